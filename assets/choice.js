// A labelled list to choose from, whose options may be any values.
(() => {
  "use strict";
  const h = React.createElement;

  const without = (object, name) => Object.fromEntries(Object.entries(object ?? {}).filter(([key]) => key !== name));
  const own = (object, name) => (object && Object.hasOwn(object, name) ? object[name] : undefined);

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

  Object.assign(window.vaxdash, { Choice, own, without });
})();
