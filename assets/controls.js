// Native, labelled form elements whose values live in the address bar.
(() => {
  "use strict";
  const h = React.createElement;
  const { address } = window.vaxdash;

  const tidy = (number) => Number(number.toPrecision(12));
  const isNumber = (text) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
  const spell = (number, scale) => tidy(number * scale).toLocaleString("en-US", { maximumSignificantDigits: 12 });

  // Commas count only as thousands separators: 0,5 is refused rather than read as 5.
  function read(text, scale) {
    const bare = text.replace(/[\s%$]/g, "");
    const digits = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare) ? bare.replaceAll(",", "") : bare;
    return isNumber(digits) ? String(tidy(Number(digits) / scale)) : text.trim();
  }

  function rangeProblem({ kind, low, high, scale = 1, open_ended: openEnded }, value) {
    if (value === null || (kind !== "slider" && kind !== "number")) return null;
    if (isNumber(value) && Number(value) >= low && (openEnded || Number(value) <= high)) return null;
    return openEnded
      ? `Enter a number, ${spell(low, scale)} or more.`
      : `Enter a number from ${spell(low, scale)} to ${spell(high, scale)}.`;
  }

  // What is typed counts on Enter, on leaving the box, or after a pause.
  function Box({ shown, commit, ...attributes }) {
    const [draft, setDraft] = React.useState(null);
    const pause = React.useRef();
    const finish = () => {
      clearTimeout(pause.current);
      if (draft !== null) commit(draft);
      setDraft(null);
    };
    const onChange = ({ target: { value } }) => {
      setDraft(value);
      clearTimeout(pause.current);
      pause.current = setTimeout(() => value.trim() && commit(value), 700);
    };
    const onKeyDown = (event) => event.key === "Enter" && finish();
    const value = draft ?? shown;
    return h("input", { type: "text", autoComplete: "off", ...attributes, value, onChange, onKeyDown, onBlur: finish });
  }

  function numberBox({ scale = 1, unit, placeholder, high }, value, set, attributes) {
    const shown = value === null ? "" : isNumber(value) ? spell(Number(value), scale) : value;
    const commit = (text) => set(text.trim() ? read(text, scale) : null);
    const className = high * scale >= 1e5 || placeholder ? "wide" : null;
    return h(
      "span",
      { className: "box" },
      unit === "$" && h("span", { className: "unit" }, unit),
      h(Box, { ...attributes, className, inputMode: "decimal", placeholder, shown, commit }),
      unit && unit !== "$" && h("span", { className: "unit" }, unit),
    );
  }

  const label = (props) => h("label", { htmlFor: props.inputId }, props.label);
  const row = (...children) => h("div", { className: "control-row" }, ...children);

  const KINDS = {
    number: (props, value, set, attributes) => [row(label(props), numberBox(props, value, set, attributes))],
    slider(props, value, set, attributes) {
      const { low, high, step, scale = 1, unit = "" } = props;
      const position = Number(isNumber(value) ? value : props.initial);
      // The last step lands on the end of the range, even where the range is no multiple of the step.
      const max = tidy(low + Math.ceil(tidy((high - low) / step)) * step);
      const box = { ...attributes, id: `${props.inputId}-box`, "aria-label": `${props.label}, as a number` };
      return [
        row(label(props), numberBox(props, value, set, box)),
        h("input", {
          ...attributes,
          type: "range",
          min: low,
          max,
          step,
          value: position >= high ? max : position,
          "aria-valuetext": `${spell(position, scale)} ${unit}`,
          onChange: (event) => set(String(Math.min(Number(event.target.value), high))),
          onPointerDown: address.hold,
          onPointerUp: address.release,
          onPointerCancel: address.release,
          onBlur: address.release,
        }),
      ];
    },
    select(props, value, set, attributes) {
      const offered = props.options.filter(
        ([option]) => !props.needs?.[option] || address.get(props.needs[option]) !== null,
      );
      const options = offered.some(([option]) => option === value)
        ? offered
        : [[value ?? "", (value && props.other) || "Choose…"], ...offered];
      return [
        label(props),
        h(
          "select",
          { ...attributes, value: value ?? "", onChange: (event) => set(event.target.value) },
          options.map(([option, text]) => h("option", { key: option, value: option }, text)),
        ),
      ];
    },
    search: (props, value, set, attributes) => [
      label(props),
      h(window.vaxdash.Search, {
        options: props.options,
        placeholder: props.placeholder,
        value,
        choose: set,
        attributes,
      }),
    ],
    checkbox(props, value, set, attributes) {
      const checked = /^(true|1|yes|on|t|y)$/i.test(value);
      const leftBehind = (name) =>
        props.clears?.includes(name.split(".")[0]) || props.resets?.[name]?.includes(address.get(name));
      const onChange = () => {
        const removed = checked ? address.names().filter(leftBehind) : [];
        set(String(!checked), Object.fromEntries(removed.map((name) => [name, null])));
      };
      return [
        h(
          "label",
          { className: "tick" },
          h("input", { ...attributes, type: "checkbox", checked, onChange }),
          props.label,
        ),
      ];
    },
    checklist(props, value, set, { id, "aria-describedby": describedBy }) {
      const chosen = (value || "").split(",");
      const toggle = (option) =>
        set(
          props.options
            .map(([each]) => each)
            .filter((each) => chosen.includes(each) !== (each === option))
            .join(","),
        );
      const ticks = props.options.map(([option, text]) =>
        h(
          "label",
          { key: option, className: "tick" },
          h("input", { type: "checkbox", checked: chosen.includes(option), onChange: () => toggle(option) }),
          text,
        ),
      );
      return [h("fieldset", { id, "aria-describedby": describedBy }, h("legend", null, props.label), ticks)];
    },
    text: (props, value, set, attributes) => [
      label(props),
      h(Box, {
        ...attributes,
        type: props.type || "text",
        placeholder: props.placeholder,
        shown: value && new RegExp(props.only ?? "").test(value) ? value : "",
        commit: (text) => set(text.trim() || null),
      }),
    ],
  };

  function Control(props) {
    const { inputId, name, always, reload, also, initialWith } = props;
    address.use(props.needs || initialWith ? null : name);
    // `initialWith` names another control, and the initial value that holds once that one has been changed.
    const [other, otherwise] = initialWith ?? [];
    const otherChanged = other && ![null, address.controls.get(other)?.initial].includes(address.get(other));
    const initial = otherChanged ? otherwise : props.initial;
    const explain = (refusal) =>
      rangeProblem(props, address.get(name)) ?? refusal?.replace(/^[\w.+-]+: (.)/, (_, first) => first.toUpperCase());
    React.useEffect(() => {
      address.controls.set(inputId, { ...props, explain });
      if (always) address.showInAddressBar();
      return () => address.controls.delete(inputId);
    }, [inputId, initial]);

    const value = address.get(name) ?? initial;
    const set = (next, more) => {
      if (reload && next === value) return;
      const usual = next === initial && !always && !also && !props.instead;
      const changes = props.instead?.[next] ?? { ...also, ...more, [name]: usual ? null : next };
      return reload ? address.load(changes, reload) : address.set(changes);
    };
    const [field, entry] = name.split(/\.(.*)/);
    const refusal = address.get(name) === null ? null : address.problem(field);
    const problem = explain(!entry || refusal?.includes(entry) ? refusal : null);
    const hint = props.unsetHint && address.get(name) !== null ? null : (props.hints?.[value] ?? props.hint);

    const wrapper = React.useRef();
    React.useEffect(() => {
      let fold = problem && wrapper.current.closest("details");
      for (; fold; fold = fold.parentElement.closest("details")) fold.open = true;
    }, [problem]);

    const attributes = {
      id: inputId,
      "aria-invalid": problem ? true : null,
      "aria-describedby": `${inputId}-problem${hint ? ` ${inputId}-hint` : ""}`,
    };
    return h(
      "div",
      { className: `control${value === initial || always ? "" : " changed"}`, ref: wrapper },
      ...KINDS[props.kind](props, value, set, attributes),
      h("p", { id: `${inputId}-problem`, className: "problem", "aria-live": "polite" }, problem || null),
      hint && h("p", { id: `${inputId}-hint`, className: "hint" }, hint),
    );
  }

  Object.assign(window.vaxdash, { Control, Box });
})();
