// One file on the Data page: what was read from it, and the controls that change that.
(() => {
  "use strict";
  const h = React.createElement;
  const capital = (text) => text[0].toUpperCase() + text.slice(1);

  function exhibits({ account, chart }) {
    const { Plot, Table } = window.vaxdash;
    const tells = account && (chart || account.rows.length > 2);
    return (
      (tells || chart) && h("div", { className: "file-exhibits" }, tells && h(Table, account), chart && h(Plot, chart))
    );
  }

  function FileReading({ entry, title, reading, waiting, onChange, onRemove, onReuse }) {
    const { kind, file, corrections: said } = entry;
    const problem = reading?.problem;
    const fold = React.useRef();
    const main = kind === "population" || kind === "deaths";
    const inSight = Boolean(problem) || (main && !entry.example && Boolean(reading));
    React.useEffect(() => {
      if (inSight && fold.current) fold.current.open = true;
    }, [inSight]);
    const notes = reading?.notes ?? [];
    const warnings = notes.filter(({ status }) => status === "warning").map(({ text }) => capital(text));
    const remarks = [
      ...notes.filter(({ status }) => status !== "warning").map(({ text }) => capital(text)),
      ...(reading?.remarks ?? []),
    ];
    const state = reading?.fault ? "problem" : !problem && reading?.summary ? "understood" : "pending";
    const button = (label, onClick, name) =>
      h("button", { type: "button", className: "button", "aria-label": name, onClick }, label);
    return h(
      "div",
      { className: "file-reading", "data-state": state, "data-kind": kind, role: "group", "aria-label": file.name },
      h(
        "div",
        { className: "file-head" },
        h("h4", null, h("span", { className: "file-kind" }, `${title}: `), file.name),
        onReuse && button("Read its deaths too", onReuse),
        button("Remove", onRemove, `Remove ${file.name}`),
      ),
      h("div", { role: "alert" }, reading?.fault && h("p", { className: "notice notice-error" }, reading.fault)),
      problem && !reading.fault && h("p", { className: "file-summary" }, "It waits for your answer, above."),
      !problem && h("p", { className: "file-summary" }, reading?.summary ? capital(reading.summary) : waiting),
      warnings.map((text) => h("p", { key: text, className: "notice notice-warning" }, text)),
      reading &&
        h(
          "details",
          { className: "folded", ref: fold },
          h("summary", null, "How it is read"),
          h(window.vaxdash.ReadingControls, { reading, said, onChange }),
        ),
      state === "understood" && [
        remarks.length > 0 &&
          h(
            "ul",
            { key: "remarks", className: "remarks" },
            remarks.map((text) => h("li", { key: text }, text)),
          ),
        h(React.Fragment, { key: "exhibits" }, exhibits(reading)),
      ],
    );
  }

  window.vaxdash.FileReading = FileReading;
})();
