// The announcement's text, with buttons that copy it and save it as a PDF.
(() => {
  "use strict";
  const h = React.createElement;

  function Copyable({ text, language, query }) {
    const { download, useExport } = window.vaxdash;
    const [status, setStatus] = React.useState("");
    const shown = React.useRef();
    React.useEffect(() => setStatus(""), [text]);
    const copy = async () => {
      try {
        await navigator.clipboard.writeText(text);
        setStatus("Copied.");
      } catch {
        getSelection().selectAllChildren(shown.current); // A page served without HTTPS has no clipboard.
        setStatus("The text is selected. Copy it with your keyboard or menu.");
      }
    };
    const save = async () => {
      setStatus("Making the PDF…");
      const { requests_pathname_prefix: root } = JSON.parse(document.getElementById("_dash-config").textContent);
      const answer = await fetch(`${location.origin}${root}announcement.pdf?${query}`).catch(() => null);
      if (!answer?.ok) return setStatus("The PDF could not be made. The server may be busy, so try again.");
      download(`announcement-${language}.pdf`, await answer.blob());
      return setStatus("Saved.");
    };
    return h(
      "div",
      { className: "copyable" },
      h(
        "div",
        { className: "toolbar" },
        h("button", useExport("announcement-text", copy), "Copy the text"),
        h("button", useExport("announcement-pdf", save), "Save as PDF"),
        h("span", { className: "hint", role: "status" }, status),
      ),
      h("div", { id: "announcement", className: "announcement", lang: language, ref: shown }, text),
    );
  }

  Object.assign(window.vaxdash, { Copyable });
})();
