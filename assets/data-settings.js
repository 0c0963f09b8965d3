// A fit's settings and parameter overrides. The state is the settings file itself.
(() => {
  "use strict";
  const h = React.createElement;
  const { Box, Choice, NumberRow, numbers, without } = window.vaxdash;

  const { tidy } = numbers;
  // In a list, whose shares are all under 100. What is no number goes to the server as typed, and gets a message.
  function share(text) {
    const { meanings } = numbers.read(text);
    return meanings.length ? tidy(meanings.at(-1) / 100) : text;
  }
  const percent = (value) => String(typeof value === "number" ? tidy(100 * value) : value);
  const items = (text) =>
    text
      .split(/[,;]/)
      .map((item) => item.trim())
      .filter(Boolean);
  function json(text) {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  }

  const NUMBERS = {
    total_deaths: { label: "Total deaths in the window", hint: "If not the total of the first table of deaths." },
    long_term_care_death_share: {
      label: "Share of deaths in long-term care",
      hint: "Used if the groups include residents.",
      high: 1,
      scale: 100,
      unit: "%",
    },
    confirmed_cases: {
      label: "Confirmed cases in the window",
      hint: "Outside long-term care. Recalibrates the fatality rate.",
    },
  };
  const MORE = {
    age_bands: [
      "The model's age bands",
      "Such as 0-19, 20-64, 65+. By default the population's.",
      items,
      (bands) => [].concat(bands).join(", "),
    ],
    seroprevalence: [
      "People with antibodies, % by age",
      "Such as 18-49: 5.4, 65+: 2.5. Only checked against.",
      (text) =>
        Object.fromEntries(
          items(text)
            .map((item) => item.split(":"))
            .map(([ages, typed = ""]) => [ages.trim(), share(typed)]),
        ),
      (shares) =>
        Object.entries(shares)
          .map(([ages, value]) => `${ages}: ${percent(value)}`)
          .join(", "),
    ],
  };

  function field(id, label, hint, problem, input) {
    const attributes = { id, "aria-invalid": problem ? true : null, "aria-describedby": `${id}-problem ${id}-hint` };
    return h(
      "div",
      { key: id, className: "control" },
      h("label", { htmlFor: id }, label),
      input(attributes),
      h("p", { id: `${id}-problem`, className: "problem", "aria-live": "polite" }, problem),
      h("p", { id: `${id}-hint`, className: "hint" }, hint),
    );
  }

  function Overrides({ overrides, parameters, problem, onChange }) {
    const row = ([name, value]) => {
      const [whole, entry] = name.split(/\.(.*)/);
      const about = parameters.find((parameter) => parameter.name === whole) ?? { description: name, unit: "unknown" };
      const commit = (text) => onChange({ ...overrides, [name]: json(text) });
      const hint = [
        h("code", { key: "name" }, name),
        ` (${about.unit}).`,
        about.value?.length < 40 && ` The default is ${about.value}.`,
      ];
      const box = (attributes) =>
        h(
          "div",
          { className: "override" },
          h(Box, { ...attributes, shown: typeof value === "string" ? value : JSON.stringify(value), commit }),
          h(
            "button",
            {
              type: "button",
              className: "button",
              "aria-label": `Remove the override of ${name}`,
              onClick: () => onChange(without(overrides, name)),
            },
            "Remove",
          ),
        );
      const mine = problem?.field === whole || problem?.error.replace("overrides: ", "").split(/[.:]/)[0] === whole;
      const label = about.description + (entry ? `: ${entry.replaceAll("_", " ")}` : "");
      return field(
        `override-${name.replace(/\W/g, "-")}`,
        label,
        hint,
        mine && problem.error.replace(/^(overrides: )?\w+: i/, "I"),
        box,
      );
    };
    const [chosen, setChosen] = React.useState();
    const free = parameters.filter(({ name }) => !(name in overrides));
    const add = () => {
      onChange({ ...overrides, [chosen.name]: JSON.parse(chosen.value) });
      setChosen();
    };
    return h(
      "div",
      { className: "folded-body" },
      h(
        "p",
        { className: "hint" },
        "The defaults shown describe COVID-19 in California in 2020. An override also wins over a named disease's value.",
      ),
      Object.entries(overrides).map(row),
      h(
        "div",
        { className: "override" },
        h(Choice, {
          label: "Parameter to override",
          value: chosen,
          options: free.map((each) => [each, each.description]),
          onChange: setChosen,
        }),
        h("button", { type: "button", className: "button", disabled: !chosen, onClick: add }, "Add"),
      ),
    );
  }

  function Fold({ title, needed, children }) {
    const fold = React.useRef();
    React.useEffect(() => {
      if (needed) fold.current.open = true;
    }, [needed]);
    return h("details", { className: "folded", ref: fold }, h("summary", null, title), children);
  }

  function FitSettings({ options, window: days, place, diseases, countries, parameters, problem, onChange, children }) {
    const set = (name, value) => onChange((now) => (value === "" ? without(now, name) : { ...now, [name]: value }));
    const problemAt = (name) =>
      problem?.field === name ? problem.error.replace(/^[\w.+-]+: (.)/, (_, c) => c.toUpperCase()) : null;
    const date = (name, label, fallback) =>
      field(
        `fit-${name}`,
        label,
        options[name] || !fallback ? null : "From the deaths' dates. You can change it.",
        problemAt(name),
        (attributes) =>
          h(Box, {
            ...attributes,
            type: "date",
            shown: options[name] ?? fallback ?? "",
            commit: (text) => set(name, text),
          }),
      );
    const text = ([name, [label, hint, parse, show]]) =>
      field(`fit-${name.replaceAll("_", "-")}`, label, hint, problemAt(name), (attributes) =>
        h(Box, {
          ...attributes,
          placeholder: name === "name" ? place || "My jurisdiction" : null,
          shown: options[name] == null ? "" : show(options[name]),
          commit: (typed) => set(name, typed.trim() && parse(typed)),
        }),
      );
    const number = ([name, { hint, ...props }]) => {
      const id = `fit-${name.replaceAll("_", "-")}`;
      return h(
        "div",
        { key: id, className: "control" },
        h(NumberRow, {
          props: { inputId: id, low: 0, high: 1e10, ...props },
          value: options[name] == null ? null : String(options[name]),
          set: (typed) => set(name, typed === null ? "" : Number.isFinite(Number(typed)) ? Number(typed) : typed),
          attributes: {
            id,
            "aria-invalid": problemAt(name) ? true : null,
            "aria-describedby": `${id}-problem ${id}-hint`,
          },
        }),
        h("p", { id: `${id}-problem`, className: "problem", "aria-live": "polite" }, problemAt(name)),
        h("p", { id: `${id}-hint`, className: "hint" }, hint),
      );
    };
    const choice = (name, label, hint, choices) =>
      field(`fit-${name}`, label, hint, problemAt(name), (attributes) =>
        h(
          "select",
          { ...attributes, value: options[name] ?? "", onChange: ({ target }) => set(name, target.value) },
          choices.map(([id, text]) => h("option", { key: id, value: id }, text)),
        ),
      );
    const overrides = options.overrides ?? {};
    const count = Object.keys(overrides).length;
    const inOverrides =
      problem?.field === "overrides" || Object.keys(overrides).some((name) => name.split(".")[0] === problem?.field);
    return h(
      React.Fragment,
      null,
      h(
        "div",
        { className: "fields" },
        text(["name", ["Name of the jurisdiction", null, String, String]]),
        choice("country", "Country", "It gives life expectancy and contacts.", [
          ["", "Not named: US life expectancy"],
          ...countries,
        ]),
        (diseases || options.disease) &&
          choice("disease", "What they died of", "It sets fatality, admissions and the vaccine.", [
            ["", "Not named: COVID-19 in 2020"],
            ...(diseases || [[options.disease, options.disease]]),
          ]),
        diseases && date("start", "Deaths from", days?.[0]),
        diseases && date("end", "Deaths to", days?.[1]),
      ),
      h(
        Fold,
        { title: "More settings", needed: problem?.field in MORE || problem?.field in NUMBERS },
        h("div", { className: "fields" }, Object.entries(NUMBERS).map(number), Object.entries(MORE).map(text)),
        children,
      ),
      h(
        Fold,
        { title: `Override parameters${count ? ` (${count})` : ""}`, needed: inOverrides },
        h(Overrides, { overrides, parameters, problem, onChange: (next) => set("overrides", next) }),
      ),
    );
  }

  window.vaxdash.FitSettings = FitSettings;
})();
