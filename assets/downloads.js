// Saving files from the browser, and tables, which offer their own.
(() => {
  "use strict";
  const h = React.createElement;
  const SEARCHED_FROM = 30;
  const MOST_ROWS = 150;

  function download(fileName, blob) {
    const link = Object.assign(document.createElement("a"), { download: fileName, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  const savers = new Map(); // how to save each file, as the page now has it

  // A button's click, which waits until its part of the page answers the controls, and then saves what is there.
  function useExport(key, save) {
    const [waiting, setWaiting] = React.useState(false);
    React.useLayoutEffect(() => {
      savers.set(key, save);
      return () => savers.get(key) === save && savers.delete(key);
    });
    const onClick = async ({ currentTarget }) => {
      if (waiting) return;
      setWaiting(true);
      await window.vaxdash.address.whenCurrent(currentTarget.closest(".later, .awaited"));
      setWaiting(false);
      savers.get(key)?.();
    };
    return { type: "button", className: "button", onClick, "aria-busy": waiting || null };
  }

  // A last column says what the table is of. Lines break only outside quotes.
  function withScenario(csv) {
    const { summary } = window.vaxdash.address;
    const said = `"${["Scenario:", summary(), location.href].filter(Boolean).join(" ").replaceAll('"', '""')}"`;
    let row = 0;
    return csv.replace(/"[^"]*"|\r?\n/g, (found) =>
      found[0] === '"' ? found : `,${row++ ? said : "scenario"}${found}`,
    );
  }

  function Save({ label, fileName, content, name, inBase64 }) {
    const save = () => {
      const text = fileName.startsWith("vaxdash-") && fileName.endsWith(".csv") ? withScenario(content) : content;
      const file = inBase64 ? Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)) : text;
      download(fileName, new Blob([file], { type: "application/octet-stream" }));
    };
    return h("button", { ...useExport(fileName, save), "aria-label": name }, label);
  }

  const csvButton = (id, content, title) =>
    h(Save, { label: "CSV", name: `CSV of: ${title}`, fileName: `vaxdash-${id}.csv`, content });

  function Table({ id, caption, header, rows: all, textColumns, marked, csv }) {
    const [sought, setSought] = React.useState("");
    const { folded } = window.vaxdash;
    const found = sought
      ? all.filter((row) => folded(row.slice(0, textColumns).join(" ")).includes(folded(sought)))
      : all;
    const rows = found.slice(0, MOST_ROWS);
    const search = { type: "search", "aria-label": "Search this table", placeholder: "Search", value: sought };
    const cell = (tag, scope, text, column) => {
      const [first, ...rest] = String(text).split("\n");
      const className = column < textColumns ? null : "figure";
      return h(tag, { key: column, scope, className }, first, rest.length > 0 && h("small", null, rest.join("\n")));
    };
    const body = rows.map((row, index) =>
      h(
        "tr",
        { key: index, className: row === all[marked] || row[1] === "Total" ? "marked" : null },
        row.map((text, column) => (column ? cell("td", null, text, column) : cell("th", "row", text, column))),
      ),
    );
    return h(
      "div",
      { id, className: "table" },
      h(
        "div",
        { className: "exhibit-head" },
        h("p", { id: `${id}-caption`, className: "caption" }, caption),
        csv && h("div", { className: "downloads" }, csvButton(id, csv, caption)),
      ),
      all.length > SEARCHED_FROM &&
        h(
          "p",
          { className: "toolbar table-search" },
          h("input", { ...search, onChange: ({ target }) => setSought(target.value) }),
          h("span", { className: "hint", role: "status" }, `${rows.length} of ${all.length} rows`),
        ),
      h(
        "div",
        {
          className: rows.length > 30 ? "scroller long" : "scroller",
          tabIndex: 0,
          role: "group",
          "aria-labelledby": `${id}-caption`,
        },
        h(
          "table",
          { "aria-labelledby": `${id}-caption` },
          h(
            "thead",
            null,
            h(
              "tr",
              null,
              header.map((text, column) => cell("th", "col", text, column)),
            ),
          ),
          h("tbody", null, body),
        ),
      ),
    );
  }

  Object.assign(window.vaxdash, { download, useExport, csvButton, Save, Table });
})();
