// A file's own rows, marked with how they are read. Ticked columns can be given a role or levels, many at once.
(() => {
  "use strict";
  const h = React.createElement;
  const { Box, CellTools, Choice, columnLetters, own, without } = window.vaxdash;
  const HEADED = [
    ["age", "ages"],
    ["sex", "sexes"],
    ["region", "regions"],
    ["race_ethnicity", "races or ethnicities"],
    ["date", "dates"],
  ];
  const COUNTS = ["people", "deaths", "cases", "hospitalizations"];
  const DATES = ["date", "period_start", "birth_date"];
  const BY_HEADER = [
    "columns",
    "headings",
    "keep",
    "drop",
    "carry_down",
    "date_forms",
    "number_in",
    "measure",
    "table",
    "whole",
  ];

  const only = (object, wanted) => Object.fromEntries(Object.entries(object ?? {}).filter(wanted));
  const byHeader = (headers, value) => Object.fromEntries(headers.map((header, at) => [header, value(header, at)]));
  const short = (role) => role.replace("number of ", "");
  const span = ([first, last] = []) => (first === last ? `${first ?? ""}` : `${first ?? ""}-${last ?? ""}`);

  // The changes that give some columns a role. A proposal's other columns of counts are stated too, so that they stay.
  function withRole(reading, said, headers, role, replacing = false) {
    const counts = (given) => given === reading.counted || (!reading.counted && COUNTS.includes(given));
    const counted = reading.columns.filter(([, given]) => counts(given));
    const touched = counts(role) || counted.some(([header]) => headers.includes(header));
    const stays = ([header, given]) =>
      !headers.includes(header) && (given !== role || role === "ignore" || (counts(role) && !replacing));
    const columns = only({ ...(touched && Object.fromEntries(counted)), ...said.columns }, stays);
    const headings = only({ ...(touched && reading.stated?.headings), ...said.headings }, ([header]) =>
      headers.includes(header) ? counts(role) : counts(own(columns, header) ?? (replacing ? null : reading.counted)),
    );
    return {
      columns: { ...columns, ...byHeader(headers, () => role) },
      headings,
      absent: said.absent?.filter((other) => other !== role),
      keep:
        role === "ignore" ? said.keep : only(said.keep, ([header, kept]) => !headers.includes(header) || kept.length),
      line_list: role === "deaths" ? undefined : said.line_list,
    };
  }

  // "0-4, 5-9, ..." runs on in bands as wide as its last, and ends open. Any other list is repeated.
  function levelsFor(headers, text) {
    const items = text
      .split(/[,;]/)
      .map((item) => item.trim())
      .filter(Boolean);
    if (!items.length) return headers;
    const last = /^(\.\.\.|…)$/.test(items.at(-1)) && /^(\d+)(?:\s*[-–]\s*(\d+))?$/.exec(items.at(-2) ?? "");
    if (!last) return headers.map((_, at) => items[at % items.length]);
    const width = Number(last[2] ?? last[1]) - Number(last[1]) + 1;
    return headers.map((_, at) => {
      const low = Number(last[1]) + width * (at - items.length + 2);
      if (at < items.length - 1) return items[at];
      return at === headers.length - 1 ? `${low}+` : `${low}-${low + width - 1}`;
    });
  }

  function Headings({ reading, said, headers, role, change }) {
    const [factor, setFactor] = React.useState("age");
    const [text, setText] = React.useState("");
    const id = React.useId();
    function set(levels) {
      const wide = Object.keys(reading.stated?.headings ?? {}).length > 0;
      const changes = withRole(reading, said, headers, role, !wide);
      const headings = byHeader(headers, (header, at) => ({ ...own(changes.headings, header), [factor]: levels[at] }));
      change({ ...changes, headings: { ...changes.headings, ...headings } });
    }
    const onSubmit = (event) => {
      event.preventDefault();
      set(levelsFor(headers, text));
    };
    const roles = reading.roles.map(([name]) => name);
    return h(
      "form",
      { className: "sheet-tools", onSubmit },
      h(Choice, {
        label: "Their headers stand for",
        value: factor,
        options: HEADED.filter(([name]) => roles.includes(name)),
        onChange: setFactor,
      }),
      h(
        "div",
        { className: "choice wide" },
        h("label", { htmlFor: id }, "One for all, or a list; empty takes the headers"),
        h("input", {
          id,
          type: "text",
          value: text,
          placeholder: { age: "20-24   or   0-4, 5-9, ...", sex: "female   or   female, male" }[factor],
          onChange: ({ target }) => setText(target.value),
        }),
      ),
      h("button", { type: "submit", className: "button" }, "Set"),
      h("button", { type: "button", className: "button", onClick: () => set(headers.map(() => "")) }, "Clear"),
    );
  }

  function ColumnTools({ reading, said, headers, change, untick }) {
    const given = new Set(reading.columns.filter(([header]) => headers.includes(header)).map(([, role]) => role));
    const role = given.size === 1 ? [...given][0] : undefined;
    const counts = (name) => name === reading.counted || (!reading.counted && COUNTS.includes(name));
    const roles = reading.roles.filter(([name]) => headers.length === 1 || name === "ignore" || counts(name));
    const others = (name) => reading.columns.some(([header, other]) => other === name && !headers.includes(header));
    const options = roles.flatMap(([name, words]) =>
      counts(name) && others(name)
        ? [
            [`only ${name}`, `${short(words)}: only these`],
            [name, `${short(words)}: with the others`],
          ]
        : [[name, words]],
    );
    const setRole = (next) => change(withRole(reading, said, headers, next.replace("only ", ""), /^only /.test(next)));
    const carried = said.carry_down ?? reading.stated?.carry_down ?? [];
    const isCarried = headers.every((header) => carried.includes(header));
    const carry = () =>
      change({ carry_down: [...carried.filter((header) => !headers.includes(header)), ...(isCarried ? [] : headers)] });
    const [header] = headers;
    const countedRole = reading.counted ?? (counts(role) ? role : null);
    const id = React.useId();
    return h(
      "div",
      { className: "sheet-ticked" },
      h(
        "div",
        { className: "sheet-tools" },
        h(Choice, {
          label: headers.length > 1 ? `These ${headers.length} columns hold` : "This column holds",
          value: role,
          options,
          onChange: setRole,
        }),
        DATES.includes(role) &&
          h(
            "div",
            { className: "choice" },
            h("label", { htmlFor: id }, "Its dates are written"),
            h(Box, {
              id,
              placeholder: "such as YY/MM/DD",
              shown: own(said.date_forms, header) ?? own(reading.stated?.date_forms, header) ?? "",
              commit: (form) =>
                change({
                  date_forms: { ...without(said.date_forms, header), ...(form.trim() && { [header]: form.trim() }) },
                }),
            }),
          ),
        !counts(role) &&
          h(
            "label",
            { className: "tick" },
            h("input", { type: "checkbox", checked: isCarried, onChange: carry }),
            "Empty cells take the label above",
          ),
        headers.length === 1 &&
          counts(role) &&
          h(Choice, {
            label: "From each cell, read",
            value: own(said.number_in, header),
            options: [
              [undefined, "all of it"],
              ["first", "the first number"],
              ["second", "the second number"],
            ],
            onChange: (which) =>
              change({ number_in: { ...without(said.number_in, header), ...(which && { [header]: which }) } }),
          }),
        headers.length === 1 &&
          !reading.values.some(([name]) => name === header) &&
          h(
            "button",
            { type: "button", className: "button", onClick: () => change({ keep: { ...said.keep, [header]: [] } }) },
            "Choose rows by it",
          ),
        h("button", { type: "button", className: "button", onClick: untick }, "Untick all"),
      ),
      countedRole &&
        reading.kind !== "contacts" &&
        [...given].every((name) => name === "ignore" || counts(name)) &&
        h(Headings, { reading, said, headers, role: countedRole, change }),
    );
  }

  function RowTools({ reading, said, change, setHeader }) {
    const id = React.useId();
    const numbers = (text) =>
      /^\s*(\d*)\s*(?:[-–]\s*(\d*))?\s*$/
        .exec(text)
        ?.slice(1)
        .map((digits) => Number(digits) || null);
    const box = (name, label, placeholder, shown, commit) =>
      h(
        "div",
        { className: "choice narrow" },
        h("label", { htmlFor: id + name }, label),
        h(Box, { id: id + name, placeholder, shown, commit }),
      );
    const spelled = (rows) => (rows?.[0] === 0 ? "none" : span(rows ?? []));
    function commitHeader(text) {
      const [first, last] = numbers(text) ?? [];
      if (/^\s*(none|0)\s*$/i.test(text)) setHeader([0, 0]);
      else if (!text.trim()) setHeader(undefined);
      else if (first && (last ?? first) >= first) setHeader([first, last ?? first]);
    }
    function commitData(text) {
      const [first, last] = numbers(text) ?? [];
      if (numbers(text) && (!last || last >= first)) change({ data_rows: first || last ? [first, last] : undefined });
    }
    return [
      box("header", "Header rows", "3-5, or none", spelled(said.header_rows ?? reading.headerRows), commitHeader),
      box("data", "Data rows", span(reading.dataRows ?? []), span(said.data_rows), commitData),
    ].map((control, at) => h(React.Fragment, { key: at }, control));
  }

  function Sheet({ reading, said, change, children }) {
    const [ticked, setTicked] = React.useState([]);
    const [search, setSearch] = React.useState("");
    const [picked, setPicked] = React.useState(null);
    const [faultRow, faultColumn] = reading.faultAt ?? [];
    const atFault = faultRow ? `${columnLetters(faultColumn ?? 0)}${faultRow}` : null;
    const edits = reading.problem ? said : (reading.stated ?? said);
    const scroller = React.useRef();
    React.useEffect(() => {
      setPicked(atFault);
      const cell = scroller.current.querySelector("[data-fault]");
      if (cell) scroller.current.scrollTo(cell.offsetLeft - 120, cell.offsetTop - 120);
    }, [atFault]);
    const anchor = React.useRef(0);
    const searchId = React.useId();
    const roleOf = new Map(reading.columns);
    const words = new Map(reading.roles);
    const at = new Map(reading.positions.map(([header, position]) => [position, header]));
    const width = Math.max(0, ...reading.cells.map(([, row]) => row.length));
    const inSheet = new Set(at.values());
    const made = reading.columns.map(([header]) => header).filter((header) => !inSheet.has(header));
    const all = [...Array.from({ length: width }, (_, position) => at.get(position)), ...made];
    const headers = all.filter((header) => ticked.includes(header) && roleOf.has(header));
    const [top, bottom] = reading.headerRows ?? said.header_rows ?? [0, 0];
    const [first, last] = reading.dataRows ?? [0, 0];

    // Other rows give other names, so what was said by name no longer holds. Undo brings it back.
    const setHeader = (rows) =>
      change({ ...byHeader(BY_HEADER, () => undefined), data_rows: undefined, header_rows: rows });
    function tick(position, event) {
      const [from, to] = [anchor.current, position].sort((a, b) => a - b);
      const range = event.nativeEvent.shiftKey ? all.slice(from, to + 1) : [all[position]];
      anchor.current = position;
      const rest = ticked.filter((header) => !range.includes(header));
      setTicked(event.target.checked ? [...rest, ...range] : rest);
    }
    function find(text) {
      setSearch(text);
      const wanted = text.trim().toLowerCase();
      setTicked(wanted ? all.filter((header) => header?.toLowerCase().includes(wanted)) : []);
    }
    const use = (header) => {
      const role = roleOf.get(header);
      if (!role || role === "ignore") return own(said.keep, header)?.length ? "filter" : "unused";
      return role === reading.counted || COUNTS.includes(role) ? "counts" : "label";
    };
    const uses = all.map(use);
    const mark = (header, position) =>
      h(
        "th",
        { key: position, scope: "col", "data-use": uses[position], "data-ticked": headers.includes(header) },
        roleOf.has(header)
          ? h(
              "label",
              null,
              h("input", {
                type: "checkbox",
                "aria-label": `Column ${header}`,
                checked: headers.includes(header),
                onChange: (event) => tick(position, event),
              }),
              h(
                "span",
                null,
                h("i", null, position < width && `${columnLetters(position)} `),
                uses[position] === "filter" ? "chooses rows" : short(words.get(roleOf.get(header))),
                h("small", null, Object.values(own(reading.stated?.headings, header) ?? {}).join(", ")),
                position >= width && h("small", null, header),
              ),
            )
          : columnLetters(position),
      );
    function part(number) {
      if (edits.skip_rows?.includes(number)) return "skipped";
      return number >= top && number <= bottom ? "header" : number >= first && number <= last ? "data" : "outside";
    }
    function cell(number, position, text) {
      const address = `${columnLetters(position)}${number}`;
      const marks = {
        "data-use": uses[position],
        "data-edited": own(edits.cells, address) === undefined ? undefined : true,
        "data-fault": (number === faultRow && (faultColumn ?? position) === position) || undefined,
        "data-picked": address === picked || undefined,
      };
      const onClick = position < width ? () => setPicked(address) : undefined;
      return h("td", { key: position, title: text, onClick, ...marks }, text);
    }
    const row = ([number, cells], index) => [
      index > 0 &&
        number > reading.cells[index - 1][0] + 1 &&
        h(
          "tr",
          { key: `before ${number}`, "data-part": "outside" },
          h("th", { scope: "row" }, "⋮"),
          h("td", { colSpan: all.length }),
        ),
      h(
        "tr",
        { key: number, "data-part": part(number) },
        h("th", { scope: "row" }, number),
        all.map((_, position) => cell(number, position, cells[position])),
      ),
    ];
    return h(
      "div",
      { className: "sheet" },
      h(
        "div",
        { className: "sheet-tools" },
        children,
        h(RowTools, { reading, said, change, setHeader }),
        roleOf.size > 8 &&
          h(
            "div",
            { className: "choice" },
            h("label", { htmlFor: searchId }, "Tick the headers that contain"),
            h("input", { id: searchId, type: "text", value: search, onChange: ({ target }) => find(target.value) }),
          ),
      ),
      h(
        "div",
        {
          className: "scroller sheet-cells",
          ref: scroller,
          tabIndex: 0,
          role: "region",
          "aria-label": `The rows of ${reading.name}`,
        },
        h(
          "table",
          null,
          h("thead", null, h("tr", null, h("th", { scope: "col" }, "Row"), all.map(mark))),
          h("tbody", null, reading.cells.flatMap(row)),
        ),
      ),
      headers.length
        ? h(ColumnTools, { reading, said, headers, change, untick: () => find("") })
        : roleOf.size > 0 && h("p", { className: "hint" }, "Tick columns to change what they hold. Shift ticks a run."),
      h(CellTools, { reading, said, change, picked, setPicked }),
    );
  }

  Object.assign(window.vaxdash, { Sheet, withRole });
})();
