// Stored uploads: what a fit or an import gave, those of this browser, and deleting one.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, dataRequests: requests } = window.vaxdash;

  const query = (id) => `?jurisdiction=${encodeURIComponent(id)}`;

  // The rest of the page, and the links to the other pages, follow the new jurisdiction. The files stay in the form.
  function adopt(upload) {
    requests.keep(upload);
    address.set({ jurisdiction: upload.id });
  }

  function Stored({ root, upload: { id, name, token, summary, warnings } }) {
    const heading = React.useRef();
    React.useEffect(() => heading.current.focus(), [id]);
    return h(
      "div",
      { id: "stored", className: "stored" },
      h("h4", { ref: heading, tabIndex: -1 }, `${name} is ready: ${summary}.`),
      warnings.map((text) => h("p", { key: text, className: "notice notice-warning" }, text)),
      h(
        "div",
        { className: "buttons" },
        h("a", { className: "button primary large", href: `${root}/${query(id)}` }, "Open the dashboard"),
        h("a", { href: "#data-results" }, "Check the fit first"),
      ),
      h(
        "p",
        { className: "hint" },
        "Bookmark the dashboard: only its link leads to it. To delete it from another browser you will need this token, which is shown only now: ",
        h("code", { id: "delete-token" }, token),
      ),
    );
  }

  function Remembered({ root }) {
    const uploads = requests.remembered();
    const item = ({ id, name, at }) =>
      h(
        "li",
        { key: id },
        h("a", { href: `${root}/data${query(id)}` }, name),
        `, ${new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })}`,
      );
    return (
      uploads.length > 0 &&
      h(
        "details",
        { className: "folded" },
        h("summary", null, `Stored from this browser (${uploads.length})`),
        h("ul", null, uploads.map(item)),
      )
    );
  }

  function ImportArchive({ root, limit }) {
    const [state, setState] = React.useState({});
    async function onFiles([file]) {
      try {
        if (file.size > limit)
          throw requests.refusal(
            `That is more than ${window.vaxdash.megabytes(limit)}, which no stored jurisdiction is.`,
          );
        const upload = await (await requests.post(`${root}/data/import`, file)).json();
        adopt(upload);
        setState({ upload });
      } catch (error) {
        setState({ problem: requests.problemOf(error).error });
      }
    }
    const picker = {
      inputId: "file-archive",
      label: "Stored jurisdiction",
      hint: "A file ending in .vaxdash.zip, downloaded from this or another vaxdash.",
      accept: ".zip",
    };
    return h(
      "details",
      { className: "folded" },
      h("summary", null, "Add a jurisdiction that is already fitted"),
      h(
        "div",
        { className: "folded-body" },
        h(window.vaxdash.FilePicker, { ...picker, problem: state.problem, onFiles }),
        state.upload && h(Stored, { root, upload: state.upload }),
      ),
    );
  }

  function DeleteUpload({ root, jurisdiction: id }) {
    const [token, setToken] = React.useState(
      () => requests.remembered().find((upload) => upload.id === id)?.token ?? "",
    );
    const [problem, setProblem] = React.useState(null);
    async function onSubmit(event) {
      event.preventDefault();
      try {
        await requests.post(`${root}/data/delete`, JSON.stringify({ id, token }));
        requests.forget(id);
        location.assign(`${root}/data?deleted`);
      } catch (error) {
        setProblem(requests.problemOf(error).error);
      }
    }
    const box = {
      id: "token",
      type: "text",
      autoComplete: "off",
      value: token,
      "aria-invalid": problem ? true : null,
      "aria-describedby": "token-problem token-hint",
    };
    return h(
      "details",
      { className: "folded" },
      h("summary", null, "Delete it"),
      h(
        "form",
        { className: "control deletion", onSubmit },
        h("label", { htmlFor: "token" }, "Delete token"),
        h(
          "div",
          { className: "override" },
          h("input", { ...box, onChange: ({ target }) => setToken(target.value) }),
          h("button", { className: "button" }, "Delete for good"),
        ),
        h("p", { id: "token-problem", className: "problem", "aria-live": "polite" }, problem),
        h(
          "p",
          { id: "token-hint", className: "hint" },
          "It was shown when this jurisdiction was stored. Every link to it will stop working.",
        ),
      ),
    );
  }

  Object.assign(window.vaxdash, { adopt, Stored, Remembered, ImportArchive, DeleteUpload });
})();
