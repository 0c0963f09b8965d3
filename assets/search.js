// A box that finds one of many places as you type, by mouse or keyboard.
(() => {
  "use strict";
  const h = React.createElement;
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  // So that "U.K." is "uk", "Guinea Bissau" is "Guinea-Bissau", and "St Lucia" is "Saint Lucia".
  const comparable = (text) =>
    folded(text)
      .replace(/[.'’]/g, "")
      .replaceAll("&", " and ")
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()
      .replace(/^the /, "")
      .replace(/^st /, "saint ");

  // Names in other languages are fetched when the box is first used, which keeps them out of the page's first load.
  let translations = {};
  let fetching = null;
  function fetchTranslations() {
    const { requests_pathname_prefix: root } = JSON.parse(document.getElementById("_dash-config").textContent);
    fetching ??= fetch(`${location.origin}${root}places/names`)
      .then((response) => response.json())
      .then((names) => {
        translations = Object.fromEntries(Object.entries(names).map(([id, list]) => [id, list.map(comparable)]));
      })
      .catch(() => {
        fetching = null;
      });
    return fetching;
  }

  // Only this browser knows its uploads: the server lists them for nobody.
  function withOwnPlaces(options) {
    const uploads = window.vaxdash.dataRequests?.remembered() ?? [];
    const unlisted = uploads.filter(({ id }) => !options.some(([value]) => value === id));
    return [...unlisted.map(({ id, name }) => [id, name, "Your data", []]), ...options];
  }

  // From the best kind of match to the worst. The first three are exact.
  const MATCHES = [
    ({ label }, wanted) => label === wanted,
    ({ short }, wanted) => short.includes(wanted),
    ({ translated }, wanted) => translated.includes(wanted),
    ({ label }, wanted) => label.startsWith(wanted),
    ({ label, short }, wanted) => [label, ...short].some((name) => ` ${name}`.includes(` ${wanted}`)),
    ({ translated }, wanted) => translated.some((name) => ` ${name}`.includes(` ${wanted}`)),
    ({ label }, wanted) => label.includes(wanted),
  ];
  const EXACT_MATCHES = 3;

  // `tied` is whether the text names two places equally well, as "Georgia" and "CA" do.
  function matching(options, text) {
    const wanted = comparable(text);
    if (!text.trim()) return { found: options, tied: false };
    const ranked = options
      .map((option) => {
        const [value, label, , short] = option;
        const names = {
          label: comparable(label),
          short: [value, ...[].concat(short ?? [])].map(comparable),
          translated: translations[value] ?? [],
        };
        return { option, rank: wanted ? MATCHES.findIndex((matches) => matches(names, wanted)) : -1 };
      })
      .filter(({ rank }) => rank >= 0)
      .sort((one, other) => one.rank - other.rank);
    const [best, next] = ranked;
    return { found: ranked.map(({ option }) => option), tied: best?.rank < EXACT_MATCHES && best.rank === next?.rank };
  }

  function Search({ options: listed, value, choose, placeholder, attributes }) {
    const [typed, setTyped] = React.useState(null);
    const [moved, setMoved] = React.useState(null); // the row that the arrow keys have reached
    const [, redraw] = React.useReducer((count) => count + 1, 0);
    const options = withOwnPlaces(listed);
    const open = typed !== null;
    const { found, tied } = open ? matching(options, typed) : { found: [] };
    const active = moved ?? (tied ? -1 : 0);
    const list = `${attributes.id}-options`;
    React.useEffect(() => {
      document.getElementById(`${list}-${active}`)?.scrollIntoView({ block: "nearest" });
    }, [active]);
    const type = (text) => {
      setTyped(text);
      setMoved(null);
    };
    const pick = (option) => {
      setTyped(null);
      choose(option[0]);
    };
    async function pickBest() {
      await fetchTranslations();
      const best = matching(options, typed);
      if (best.found.length && !best.tied) pick(best.found[0]);
    }
    function onKeyDown(event) {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) event.preventDefault();
      if (step && !open) type("");
      else if (step) setMoved(Math.min(Math.max(active + step, 0), found.length - 1));
      else if (event.key === "Enter" && open && moved === null) pickBest();
      else if (event.key === "Enter" && found[active]) pick(found[active]);
      else if (event.key === "Escape") setTyped(null);
    }
    const remark = (text) => h("li", { role: "option", "aria-disabled": true }, text);
    const items = found.map((option, index) =>
      h(
        "li",
        {
          key: option[0],
          id: `${list}-${index}`,
          role: "option",
          "aria-selected": index === active,
          onClick: () => pick(option),
        },
        option[1],
        h("small", null, option[2]),
      ),
    );
    return h(
      "div",
      { className: "search" },
      h("input", {
        ...attributes,
        type: "text",
        role: "combobox",
        autoComplete: "off",
        placeholder,
        "aria-expanded": open,
        "aria-controls": open ? list : null,
        "aria-autocomplete": "list",
        "aria-activedescendant": found[active] ? `${list}-${active}` : null,
        value: typed ?? options.find(([id]) => id === value)?.[1] ?? value,
        onFocus: ({ target }) => {
          target.select();
          fetchTranslations().then(redraw);
        },
        onClick: () => open || type(""),
        onChange: ({ target }) => type(target.value),
        onBlur: () => setTyped(null),
        onKeyDown,
      }),
      open &&
        h(
          "ul",
          {
            id: list,
            role: "listbox",
            "aria-label": placeholder,
            tabIndex: -1,
            onMouseDown: (event) => event.preventDefault(),
          },
          tied && remark("Which one do you mean?"),
          items.length ? items : remark("No such place. Add it on the Data page."),
        ),
    );
  }

  Object.assign(window.vaxdash, { Search, folded });
})();
