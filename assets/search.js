// A box that finds one of many options as you type, by mouse or keyboard.
(() => {
  "use strict";
  const h = React.createElement;
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  // An exact name or id comes first, then names that start with the text.
  function matching(options, text) {
    const wanted = folded(text.trim());
    const rank = ([value, label, , others]) => {
      if (folded(label) === wanted || value === wanted) return 0;
      if (folded(label).startsWith(wanted)) return 1;
      return folded(`${label} ${others}`).includes(wanted) ? 2 : 3;
    };
    return wanted
      ? options.filter((option) => rank(option) < 3).sort((one, other) => rank(one) - rank(other))
      : options;
  }

  function Search({ options, value, choose, placeholder, attributes }) {
    const [typed, setTyped] = React.useState(null);
    const [active, setActive] = React.useState(0);
    const open = typed !== null;
    const found = open ? matching(options, typed) : [];
    const list = `${attributes.id}-options`;
    React.useEffect(() => {
      document.getElementById(`${list}-${active}`)?.scrollIntoView({ block: "nearest" });
    }, [active]);
    const type = (text) => {
      setTyped(text);
      setActive(0);
    };
    const pick = (option) => {
      setTyped(null);
      choose(option[0]);
    };
    function onKeyDown(event) {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) event.preventDefault();
      if (step && !open) type("");
      else if (step) setActive(Math.min(Math.max(active + step, 0), found.length - 1));
      else if (event.key === "Enter" && found[active]) pick(found[active]);
      else if (event.key === "Escape") setTyped(null);
    }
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
        value: typed ?? options.find(([each]) => each === value)?.[1] ?? value,
        onFocus: ({ target }) => target.select(),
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
          items.length
            ? items
            : h("li", { role: "option", "aria-disabled": true }, "No such place. Add it on the Data page."),
        ),
    );
  }

  Object.assign(window.vaxdash, { Search, folded });
})();
