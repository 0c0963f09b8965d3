// The controls that say how one file is read: its sheet, which rows are kept, and what its labels stand for.
(() => {
  "use strict";
  const h = React.createElement;
  const { Choice, own, without } = window.vaxdash;
  const FACTORS = {
    region: "Regions",
    age: "Ages",
    sex: "Sexes",
    race_ethnicity: "Races and ethnicities",
    group: "Groups",
    condition: "Conditions",
  };
  const SPECIAL = [
    ["(unknown)", "unknown, but counted"],
    ["(total)", "a total of other rows"],
    ["(leave out)", "leave these rows out"],
  ];
  const VALUES_SHOWN = 200;
  const FEW_VALUES = 12;
  const AS_FACTOR = { region: "region", sex: "sex", race_ethnicity: "race", hispanic_origin: "Hispanic origin" };

  const shown = (text) => text || "(empty)";
  const toggled = (list, item) => (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]);
  const button = (label, onClick, more) =>
    h("button", { type: "button", className: "button", onClick, ...more }, label);

  // `items` are pairs of a value and a remark on it.
  function Ticks({ what, items, ticked, onChange }) {
    const [search, setSearch] = React.useState("");
    const matches = items.filter(([value]) => value.toLowerCase().includes(search.toLowerCase()));
    const listed = items.filter((item) => ticked.includes(item[0]) || matches.slice(0, VALUES_SHOWN).includes(item));
    const tick = ([value, remark]) =>
      h(
        "label",
        { key: value, className: "tick" },
        h("input", {
          type: "checkbox",
          checked: ticked.includes(value),
          onChange: () => onChange(toggled(ticked, value)),
        }),
        h("span", null, shown(value), " ", h("small", null, remark)),
      );
    if (items.length <= FEW_VALUES) return listed.map(tick);
    return h(
      "div",
      { className: "many-ticks" },
      h(
        "div",
        { className: "sheet-tools" },
        h("input", {
          type: "text",
          placeholder: "Search",
          "aria-label": `Search ${what}`,
          value: search,
          onChange: ({ target }) => setSearch(target.value),
        }),
        button(search ? "Tick those found" : "Tick all", () =>
          onChange([...new Set([...ticked, ...matches.map(([value]) => value)])]),
        ),
        ticked.length > 0 && button("Untick all", () => onChange([])),
      ),
      h("div", { className: "ticks" }, listed.map(tick)),
      matches.length > VALUES_SHOWN && h("p", { className: "hint" }, "Search to see the rest."),
    );
  }

  function Values({ reading, said, change }) {
    const roleOf = new Map(reading.columns);
    const rowsWith = new Map(reading.rowsWith);
    const taken = [...roleOf.values(), ...Object.values(reading.stated?.headings ?? {}).flatMap(Object.keys)];
    const free = reading.roles.map(([role]) => role).filter((role) => role in AS_FACTOR && !taken.includes(role));
    const column = ([header, values]) => {
      const kept = own(said.keep, header) ?? [];
      const dropped = own(said.drop, header) ?? [];
      const rows = (at) => {
        const count = rowsWith.get(header)[at];
        return `(${count.toLocaleString("en-US")} row${count === 1 ? "" : "s"}${dropped.includes(values[at]) ? ", left out" : ""})`;
      };
      const fits = (role) =>
        roleOf.get(header) === "ignore" &&
        (role === "region" || values.length <= (role === "race_ethnicity" ? FEW_VALUES : 4)) &&
        (role !== "hispanic_origin" || taken.includes("race_ethnicity"));
      const asFactor = (role) =>
        button(`As ${AS_FACTOR[role]}`, () => change(window.vaxdash.withRole(reading, said, [header], role)), {
          key: role,
        });
      return h(
        "div",
        { key: header, className: "values", role: "group", "aria-label": `Values of ${header}` },
        h("b", null, header),
        h(Ticks, {
          what: `the values of ${header}`,
          items: values.map((value, at) => [value, rows(at)]),
          ticked: kept,
          onChange: (next) => change({ keep: { ...said.keep, [header]: next.filter((value) => value !== "*") } }),
        }),
        h(
          "span",
          { className: "as-factor" },
          dropped.length > 0 && button("Leave none out", () => change({ drop: without(said.drop, header) })),
          free.filter(fits).map(asFactor),
        ),
      );
    };
    const listed = reading.values.filter(
      ([header, values]) =>
        own(said.keep, header) ||
        reading.problem?.field === "keep" ||
        (roleOf.get(header) === "ignore" && values.length <= FEW_VALUES),
    );
    return (
      listed.length > 0 &&
      h(
        "div",
        null,
        h("p", { className: "hint" }, "Tick values to keep only their rows, or use a column as a factor."),
        h("div", { className: "value-columns" }, listed.map(column)),
      )
    );
  }

  function Labels({ factor, labels, levels, said, change, open }) {
    const [ticked, setTicked] = React.useState([]);
    const [typed, setTyped] = React.useState("");
    const id = React.useId();
    const mine = said.labels?.[factor] ?? {};
    const words = new Map(SPECIAL);
    const opened = React.useRef(false);
    opened.current ||= open;
    function set(level) {
      const others = Object.entries(mine).filter(([label]) => !ticked.includes(label));
      const given = level === null ? [] : ticked.map((label) => [label, level]);
      change({ labels: { ...said.labels, [factor]: Object.fromEntries([...others, ...given]) } });
      setTicked([]);
    }
    const onSubmit = (event) => {
      event.preventDefault();
      if (typed.trim()) set(typed.trim());
    };
    const remark = (label, level) => (level === label ? "" : `→ ${level === null ? "?" : (words.get(level) ?? level)}`);
    return h(
      "details",
      { className: "folded", open: opened.current || undefined },
      h("summary", null, `${FACTORS[factor]} (${labels.length})`),
      h(
        "div",
        { className: "values" },
        h(Ticks, {
          what: FACTORS[factor].toLowerCase(),
          items: labels.map(([label, level]) => [label, remark(label, level)]),
          ticked,
          onChange: setTicked,
        }),
      ),
      ticked.length
        ? h(
            "form",
            { className: "sheet-tools", onSubmit },
            h(Choice, {
              label: "The ticked labels stand for",
              options: [...SPECIAL, [null, "what the file shows"], ...levels.map((level) => [level, level])],
              onChange: set,
            }),
            h(
              "div",
              { className: "choice" },
              h("label", { htmlFor: id }, factor === "age" ? "Or these ages" : "Or this name"),
              h("input", { id, type: "text", value: typed, onChange: ({ target }) => setTyped(target.value) }),
            ),
            h("button", { type: "submit", className: "button" }, "Set"),
          )
        : h("p", { className: "hint" }, "Tick labels to say what they stand for."),
    );
  }

  // `said` is what the user has stated, and `onChange` gets the whole of it again.
  function ReadingControls({ reading, said, onChange }) {
    const { CellChoices, Sheet } = window.vaxdash;
    const [history, setHistory] = React.useState([]);
    function replace(next) {
      setHistory([...history, said]);
      onChange(next);
    }
    function undo() {
      setHistory(history.slice(0, -1));
      onChange(history.at(-1));
    }
    const change = (changes) =>
      replace(Object.fromEntries(Object.entries({ ...said, ...changes }).filter(([, value]) => value !== undefined)));
    const shared = { reading, said, change };
    const sheets =
      reading.sheets.length > 1 &&
      h(Choice, {
        label: "Sheet",
        value: said.sheet ?? reading.sheet,
        options: reading.sheets.map((name) => [name, name]),
        onChange: (sheet) => replace({ sheet }),
      });
    const otherSheets = reading.sheets.filter((name) => name !== reading.sheet);
    const moreSheets =
      reading.sheet &&
      otherSheets.length > 0 &&
      h(
        "details",
        { className: "folded" },
        h("summary", null, "Add other sheets' rows"),
        h(
          "p",
          { className: "hint" },
          "For a sheet for each sex, region or month. A new column names each row's sheet.",
        ),
        h(
          "div",
          { className: "values" },
          h(Ticks, {
            what: "the sheets",
            items: otherSheets.map((name) => [name, ""]),
            ticked: said.add_sheets ?? [],
            onChange: (add_sheets) => change({ sheet: reading.sheet, add_sheets }),
          }),
        ),
      );
    const labels = Object.entries(reading.labels).map(([factor, pairs]) =>
      h(Labels, {
        key: factor,
        factor,
        labels: pairs,
        levels: reading.levels[factor] ?? [],
        open: reading.fault && reading.problem.field === "labels",
        said,
        change,
      }),
    );
    return h(
      "div",
      { className: "reading-controls" },
      reading.cells ? h(Sheet, shared, sheets) : sheets && h("div", { className: "sheet-tools" }, sheets),
      h(Values, shared),
      h(
        "div",
        { className: "reading-folds" },
        labels,
        moreSheets,
        h("details", { className: "folded" }, h("summary", null, "Units, dates and repeats"), h(CellChoices, shared)),
      ),
      h(
        "div",
        { className: "sheet-tools" },
        history.length > 0 && button("Undo", undo),
        Object.keys(said).length > 0 && button("Go back to the proposal", () => replace({})),
      ),
    );
  }

  window.vaxdash.ReadingControls = ReadingControls;
})();
