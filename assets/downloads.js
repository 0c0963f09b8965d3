// Saving files from the browser, and tables, which offer their own.
(() => {
  "use strict";
  const h = React.createElement;

  function download(fileName, blob) {
    const link = Object.assign(document.createElement("a"), { download: fileName, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function Save({ label, fileName, content, name }) {
    const onClick = () => download(fileName, new Blob([content], { type: "application/octet-stream" }));
    return h("button", { type: "button", className: "button", onClick, "aria-label": name }, label);
  }

  const csvButton = (id, content, title) =>
    h(Save, { label: "CSV", name: `CSV of: ${title}`, fileName: `vaxdash-${id}.csv`, content });

  function Table({ id, caption, header, rows, textColumns, marked, csv }) {
    const cell = (tag, scope, text, column) => {
      const [first, ...rest] = String(text).split("\n");
      const className = column < textColumns ? null : "figure";
      return h(tag, { key: column, scope, className }, first, rest.length > 0 && h("small", null, rest.join("\n")));
    };
    const body = rows.map((row, index) =>
      h(
        "tr",
        { key: index, className: index === marked ? "marked" : null },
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

  Object.assign(window.vaxdash, { download, csvButton, Save, Table });
})();
