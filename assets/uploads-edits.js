// Changing one cell of a file, or leaving out one row, as it is read. The file itself is never changed.
(() => {
  "use strict";
  const h = React.createElement;
  const { without } = window.vaxdash;

  const columnLetters = (position) =>
    (position >= 26 ? columnLetters(Math.floor(position / 26) - 1) : "") + String.fromCharCode(65 + (position % 26));
  const rowOf = (address) => Number(/^[A-Z]{1,2}([1-9]\d{0,6})$/.exec(address)?.[1]);

  // A new edit is about the row as it now stands, so it replaces those that were saved for that row.
  function withoutSaved(said, row) {
    const { cells = {}, skip_rows = [], fingerprints } = said;
    if (!fingerprints?.[row]) return { cells, skip_rows };
    return {
      cells: Object.fromEntries(Object.entries(cells).filter(([address]) => rowOf(address) !== row)),
      skip_rows: skip_rows.filter((other) => other !== row),
      fingerprints: without(fingerprints, String(row)),
    };
  }

  // `picked` is the address of the cell that was clicked or typed.
  function CellTools({ reading, said, change, picked, setPicked }) {
    const [typed, setTyped] = React.useState(null);
    const id = React.useId();
    const row = rowOf(picked);
    const cells = reading.cells.find(([number]) => number === row)?.[1] ?? [];
    const text = typed?.address === picked ? typed.text : cells.find((_, at) => columnLetters(at) + row === picked);
    const button = (label, onClick) => h("button", { key: label, type: "button", className: "button", onClick }, label);
    function onSubmit(event) {
      event.preventDefault();
      if (!row || text === undefined) return;
      const kept = withoutSaved(said, row);
      change({ ...kept, cells: { ...kept.cells, [picked]: text } });
      setTyped(null);
    }
    function skip() {
      const kept = withoutSaved(said, row);
      change({ ...kept, skip_rows: [...new Set([...kept.skip_rows, row])] });
    }
    const box = (name, label, width, value, onChange) =>
      h(
        "div",
        { className: `choice ${width}` },
        h("label", { htmlFor: id + name }, label),
        h("input", { id: id + name, type: "text", value, onChange: ({ target }) => onChange(target.value) }),
      );
    const undoing = [
      ...Object.keys(said.cells ?? {}).map((address) =>
        button(`Restore cell ${address}`, () => change({ cells: without(said.cells, address) })),
      ),
      ...(said.skip_rows ?? []).map((number) =>
        button(`Restore row ${number}`, () =>
          change({ skip_rows: said.skip_rows.filter((other) => other !== number) }),
        ),
      ),
    ];
    if (picked === null)
      return h(
        "div",
        { className: "sheet-tools" },
        button("Change a cell or leave out a row", () => setPicked("")),
        undoing,
      );
    return h(
      "form",
      { className: "sheet-tools", onSubmit },
      box("address", "Cell, such as C17", "narrow", picked, (address) => setPicked(address.trim().toUpperCase())),
      box("text", "Read it as", "", text ?? "", (next) => setTyped({ address: picked, text: next })),
      row > 0 && h("button", { type: "submit", className: "button" }, "Change the cell"),
      row > 0 && button(`Leave out row ${row}`, skip),
      undoing,
    );
  }

  Object.assign(window.vaxdash, { CellTools, columnLetters });
})();
