// How one file was understood, and the controls that correct it.
(() => {
  "use strict";
  const h = React.createElement;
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
  const CHOICES = {
    running_totals: [
      "The counts are",
      [
        [true, "running totals"],
        [false, "new deaths at each date"],
      ],
      "deaths",
    ],
    line_list: [
      "Each row is",
      [
        [true, "one death"],
        [false, "a count of deaths"],
      ],
      "deaths",
    ],
    day_first: [
      "01/02/2021 is",
      [
        [true, "1 February (day first)"],
        [false, "2 January (month first)"],
      ],
      "deaths",
    ],
    blanks: [
      "An empty count is",
      [
        ["suppressed", "suppressed: 1 to 9"],
        ["zero", "no deaths"],
      ],
      "deaths",
    ],
    undated: [
      "Rows with no date",
      [
        ["count", "count"],
        ["leave_out", "are left out"],
      ],
      "deaths",
    ],
    periods: [
      "2021-03 is",
      [
        ["months", "March"],
        ["weeks", "the third week"],
      ],
      "deaths",
    ],
    repeats: [
      "Rows with the same levels",
      [
        ["add", "are added up"],
        ["once", "are copies"],
      ],
    ],
    unit: [
      "The counts are in",
      [
        ["ones", "ones"],
        ["thousands", "thousands"],
        ["millions", "millions"],
      ],
      "population",
    ],
    decimal: [
      "The decimal mark is",
      [
        [".", "a point: 1,234.5"],
        [",", "a comma: 1.234,5"],
      ],
    ],
    encoding: [
      "The encoding is",
      [
        ["cp1252", "Western"],
        ["cp1250", "Central European"],
        ["cp1251", "Cyrillic"],
        ["cp1253", "Greek"],
        ["cp1254", "Turkish"],
        ["cp1256", "Arabic"],
        ["mac_roman", "Mac Roman"],
        ["cp850", "DOS"],
        ["cp932", "Japanese"],
        ["cp949", "Korean"],
        ["gb18030", "Chinese"],
      ],
    ],
  };

  const without = (object, name) => Object.fromEntries(Object.entries(object ?? {}).filter(([key]) => key !== name));
  const own = (object, name) => (object && Object.hasOwn(object, name) ? object[name] : undefined);
  const shown = (text) => text || "(empty)";

  function Choice({ label, value, options, onChange, invalid }) {
    const id = React.useId();
    const position = options.findIndex(([option]) => option === value);
    return h(
      "div",
      { className: "choice" },
      h("label", { htmlFor: id }, label),
      h(
        "select",
        {
          id,
          value: position,
          "aria-invalid": invalid || null,
          onChange: ({ target }) => onChange(options[target.value][0]),
        },
        position < 0 && h("option", { value: -1 }, "Choose…"),
        options.map(([, text], index) => h("option", { key: index, value: index }, text)),
      ),
    );
  }

  const group = (legend, ...children) =>
    h("fieldset", { className: "correction" }, h("legend", null, legend), ...children);
  const grid = (children) => h("div", { className: "choices" }, children);

  function Columns({ reading, said, roles, change }) {
    const set = (header, role) => {
      const others = Object.entries(said.columns ?? {}).filter(([, other]) => role === "ignore" || other !== role);
      const absent = said.absent?.filter((each) => each !== role);
      change({ columns: { ...Object.fromEntries(others), [header]: role }, absent });
    };
    const choice = ([header, role]) =>
      h(Choice, {
        key: header,
        label: header,
        value: own(said.columns, header) ?? role,
        options: roles,
        onChange: (next) => set(header, next),
      });
    return group("What each column holds", grid(reading.columns.map(choice)));
  }

  function Values({ header, values, kept, onChange }) {
    const [search, setSearch] = React.useState("");
    const found = values.filter((value) => kept.includes(value) || value.toLowerCase().includes(search.toLowerCase()));
    const listed = found.filter((value, index) => index < VALUES_SHOWN || kept.includes(value));
    const toggle = (value) => onChange(kept.includes(value) ? kept.filter((each) => each !== value) : [...kept, value]);
    const tick = (value) =>
      h(
        "label",
        { key: value, className: "tick" },
        h("input", { type: "checkbox", checked: kept.includes(value), onChange: () => toggle(value) }),
        shown(value),
      );
    return h(
      "fieldset",
      { className: "values" },
      h("legend", null, `Keep the rows whose ${header} is`),
      values.length > 20 &&
        h("input", {
          type: "text",
          placeholder: "Search",
          "aria-label": `Search the values of ${header}`,
          value: search,
          onChange: ({ target }) => setSearch(target.value),
        }),
      h("div", { className: "ticks" }, listed.map(tick)),
      listed.length < found.length && h("p", { className: "hint" }, "Search to see the rest."),
    );
  }

  function Rows({ reading, said, change }) {
    const keep = (header, values) => change({ keep: { ...said.keep, [header]: values } });
    const unfiltered = reading.columns.filter(([header]) => !reading.values.some(([name]) => name === header));
    return group(
      "Which rows to use",
      reading.values.map(([header, values]) =>
        h(Values, {
          key: header,
          header,
          values,
          kept: own(said.keep, header) ?? [],
          onChange: (kept) => keep(header, kept),
        }),
      ),
      grid(
        h(Choice, {
          label: "Choose rows by the column",
          options: unfiltered.map(([header]) => [header, header]),
          onChange: (header) => keep(header, []),
        }),
      ),
    );
  }

  // A factor's choices are drawn only once opened: 254 counties would otherwise make 65,000 options.
  function FactorLabels({ factor, labels, levels, said, change }) {
    const unsettled = labels.some(([, level]) => level === null);
    const [open, setOpen] = React.useState(unsettled);
    React.useEffect(() => void (unsettled && setOpen(true)), [unsettled]);
    const options = [...levels.map((level) => [level, level]), ...SPECIAL];
    const mine = said.labels?.[factor];
    const set = (label, level) => change({ labels: { ...said.labels, [factor]: { ...mine, [label]: level } } });
    const choice = ([label, level]) =>
      h(Choice, {
        key: label,
        label: shown(label),
        value: own(mine, label) ?? level,
        options,
        invalid: level === null,
        onChange: (next) => set(label, next),
      });
    return h(
      "details",
      {
        className: "folded",
        open,
        onToggle: (event) => {
          event.stopPropagation();
          setOpen(event.target.open);
        },
      },
      h("summary", null, `${FACTORS[factor]} (${labels.length})`),
      open && grid(labels.map(choice)),
    );
  }

  function Labels({ reading, said, change }) {
    const factors = Object.entries(reading.labels).map(([factor, labels]) =>
      h(FactorLabels, { key: factor, factor, labels, levels: reading.levels[factor], said, change }),
    );
    return factors.length > 0 && group("What each label stands for", factors);
  }

  function option(name, said, change, asked) {
    const [label, options] = CHOICES[name];
    const all = asked ? options : [[undefined, "as the file shows"], ...options];
    return h(Choice, {
      key: name,
      label,
      value: said[name],
      options: all,
      onChange: (value) => change({ [name]: value }),
    });
  }

  function understood(reading, roles) {
    const byRole = roles
      .slice(1)
      .map(([role, name]) => [name, reading.columns.filter(([, given]) => given === role).map(([header]) => header)]);
    const item = ([name, headers]) =>
      h(
        "li",
        { key: name },
        h("code", null, headers.slice(0, 3).join(", ") + (headers.length > 3 ? ", …" : "")),
        ` ${name}`,
      );
    return h(
      "ul",
      { className: "understood", "aria-label": "Columns used" },
      byRole.filter(([, headers]) => headers.length).map(item),
    );
  }

  function exhibits({ account, chart }) {
    const { Plot, Table } = window.vaxdash;
    const tells = account && (chart || account.rows.length > 2);
    return (
      (tells || chart) && h("div", { className: "file-exhibits" }, tells && h(Table, account), chart && h(Plot, chart))
    );
  }

  // The controls that would mend a fault come out from under the fold, and stay out once it is mended.
  function FileReading({ entry, title, reading, roles, waiting, onChange, onRemove }) {
    const { kind, file, corrections: said } = entry;
    const problem = reading?.problem;
    const asked = React.useRef(new Set()).current;
    if (reading?.fault && problem.field) asked.add(problem.field);
    const change = (changes) => onChange({ ...said, ...changes });
    const shared = { reading, said, roles, change };
    const sheets = reading?.sheets.map((name) => [name, name]) ?? [];
    const sections = reading && {
      sheet:
        sheets.length > 1 &&
        grid(
          h(Choice, {
            label: "Sheet",
            value: said.sheet ?? reading.sheet,
            options: sheets,
            onChange: (sheet) => onChange({ sheet }),
          }),
        ),
      columns: reading.columns.length > 0 && h(Columns, shared),
      keep: reading.columns.length > 0 && h(Rows, shared),
      labels: h(Labels, shared),
    };
    const drawn = (out) =>
      Object.entries(sections).map(
        ([name, section]) => asked.has(name) === out && h(React.Fragment, { key: name }, section),
      );
    const choices = (out) =>
      Object.keys(CHOICES)
        .filter((name) => asked.has(name) === out && (CHOICES[name][2] ?? kind) === kind)
        .map((name) => option(name, said, change, out));
    const notes = reading?.notes.map(({ status, text }) => [status, text[0].toUpperCase() + text.slice(1)]) ?? [];
    const remarks = [
      ...notes.filter(([status]) => status !== "warning").map(([, text]) => text),
      ...(reading?.remarks ?? []),
    ];
    const state = reading?.fault ? "problem" : problem ? "pending" : reading?.summary ? "understood" : "pending";
    const reset = h(
      "button",
      { type: "button", className: "button", onClick: () => onChange({}) },
      "Undo my corrections",
    );
    return h(
      "div",
      { className: "file-reading", "data-state": state, role: "group", "aria-label": file.name },
      h(
        "div",
        { className: "file-head" },
        h("h4", null, h("span", { className: "file-kind" }, `${title}: `), file.name),
        h(
          "button",
          { type: "button", className: "button", "aria-label": `Remove ${file.name}`, onClick: onRemove },
          "Remove",
        ),
      ),
      h("div", { role: "alert" }, reading?.fault && h("p", { className: "notice notice-error" }, reading.fault)),
      problem && !reading.fault && h("p", { className: "file-summary" }, "It waits for your answer, above."),
      !problem &&
        h(
          "p",
          { className: "file-summary" },
          reading?.summary ? reading.summary[0].toUpperCase() + reading.summary.slice(1) : waiting,
        ),
      reading &&
        (problem || reading.summary) &&
        h(
          React.Fragment,
          null,
          understood(reading, roles),
          notes
            .filter(([status]) => status === "warning")
            .map(([, text]) => h("p", { key: text, className: "notice notice-warning" }, text)),
          !problem &&
            remarks.length > 0 &&
            h(
              "ul",
              { className: "remarks" },
              remarks.map((text) => h("li", { key: text }, text)),
            ),
          exhibits(reading),
          grid(choices(true)),
          drawn(true),
          h(
            "details",
            { className: "folded" },
            h("summary", null, "Correct how it is read"),
            drawn(false),
            group("How to read its cells", grid(choices(false))),
            Object.keys(said).length > 0 && reset,
          ),
        ),
    );
  }

  Object.assign(window.vaxdash, { Choice, FileReading, without });
})();
