// The button that saves a briefing of what the page shows.
(() => {
  "use strict";
  const h = React.createElement;
  const NO_ANSWER = "The server did not answer. Check your connection, and try again.";
  const HINT = "A PDF and images to hand over, with the tables behind them, in one zip file";

  async function fetchBriefing(page, upload) {
    const { requests_pathname_prefix: root } = JSON.parse(document.getElementById("_dash-config").textContent);
    const files = (upload && window.dash_component_api.getLayout(upload)?.props.files) || [];
    const response = await fetch(`${location.origin}${root}briefing/${page}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ query: location.search, origin: location.origin, files }),
    });
    if (!response.ok) return (await response.json()).error || NO_ANSWER;
    const [, fileName] = /filename="(.+)"/.exec(response.headers.get("Content-Disposition"));
    window.vaxdash.download(fileName, await response.blob());
    return null;
  }

  function BriefingButton({ page, upload }) {
    const [busy, setBusy] = React.useState(false);
    const [refusal, setRefusal] = React.useState(null);
    window.vaxdash.address.use();
    async function onClick() {
      if (busy) return;
      const query = location.search;
      setBusy(true);
      setRefusal(null);
      const message = await fetchBriefing(page, upload).catch(() => NO_ANSWER);
      setRefusal({ message, query });
      setBusy(false);
    }
    // Not `disabled`, which would take the keyboard's focus away.
    const button = {
      id: "briefing",
      type: "button",
      className: "button primary",
      title: HINT,
      "aria-disabled": busy,
      onClick,
    };
    button.onBlur = () => setRefusal(null);
    const message = refusal?.query === location.search && refusal.message;
    return h(
      "div",
      { className: "briefing" },
      h("button", button, h("span", { "aria-live": "polite" }, busy ? "Preparing it…" : "Download briefing")),
      message && h("p", { id: "briefing-problem", className: "notice notice-error", role: "alert" }, message),
    );
  }

  Object.assign(window.vaxdash, { BriefingButton });
})();
