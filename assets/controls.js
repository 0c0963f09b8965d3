// Native, labelled form elements whose values live in the address bar.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, numbers } = window.vaxdash;

  const { tidy } = numbers;
  const isNumber = (text) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
  const spell = (number, scale) => numbers.spell(number * scale);
  const holdsNumber = ({ kind }) => kind === "slider" || kind === "number";
  const inRange = ({ low, high, open_ended: openEnded }, number) => number >= low && (openEnded || number <= high);

  function rangeProblem(props, value) {
    const { low, high, scale = 1, open_ended: openEnded } = props;
    if (value === null || !holdsNumber(props) || (isNumber(value) && inRange(props, Number(value)))) return null;
    return openEnded
      ? `Enter a number, ${spell(low, scale)} or more.`
      : `Enter a number from ${spell(low, scale)} to ${spell(high, scale)}.`;
  }

  // A link joins names by commas, or holds them as JSON if one of them has a comma.
  function namesIn(text) {
    try {
      if (text?.startsWith("[")) return JSON.parse(text);
    } catch {
      return [];
    }
    return (text ?? "").split(",").filter(Boolean);
  }
  const asLink = (names) => (names.some((name) => /,|^[[{]/.test(name)) ? JSON.stringify(names) : names.join(","));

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

  // A label and a box for a number, and under them what was understood, or a question where it could be two numbers.
  // `value` and what `set` is given are as in a link. Text that is no number is passed on as it is, to be refused.
  function NumberRow({ props, value, set, attributes }) {
    const { scale = 1, unit, placeholder, high } = props;
    const [reading, setReading] = React.useState(null);
    const current = reading?.value === value ? reading : null; // It lapses when something else changes the value.
    React.useEffect(() => {
      if (!current) setReading(null);
    }, [value]);
    const accept = (number, worthSaying) => {
      const next = String(tidy(number / scale));
      set(next);
      setReading(worthSaying ? { value: next, meanings: [number] } : null);
    };
    const commit = (text) => {
      const { meanings, worthSaying } = numbers.read(text, (number) => inRange(props, number / scale));
      if (meanings.length > 1) setReading({ value, meanings, text });
      else if (meanings.length) accept(meanings[0], worthSaying);
      else {
        setReading(null);
        set(text.trim() || null);
      }
    };
    const asking = current?.meanings.length > 1;
    const withUnit = (number) =>
      `${unit === "$" ? unit : ""}${numbers.spellPlainly(number)}${unit === "%" ? unit : ""}`;
    const answer = (number) => {
      const onClick = () => {
        accept(number, true);
        document.getElementById(attributes.id).focus();
      };
      return h("button", { key: number, type: "button", className: "button", onClick }, withUnit(number));
    };
    const spelled = value === null ? "" : isNumber(value) ? spell(Number(value), scale) : value;
    const shown = asking ? current.text : spelled;
    const readingId = `${props.inputId}-reading`;
    const box = h(Box, {
      ...attributes,
      "aria-invalid": asking || attributes["aria-invalid"],
      "aria-describedby": `${readingId} ${attributes["aria-describedby"]}`,
      className: high * scale >= 1e5 || placeholder || shown.length > 5 ? "wide" : null,
      inputMode: "decimal",
      placeholder,
      shown,
      commit,
    });
    const unitMark = h("span", { className: "unit" }, unit);
    return h(
      React.Fragment,
      null,
      row(
        label(props),
        h("span", { className: "box" }, unit === "$" && unitMark, box, unit !== "$" && unit && unitMark),
      ),
      h(
        "p",
        { id: readingId, className: asking ? "understood asking" : "understood", "aria-live": "polite" },
        asking && h("span", null, "Not used yet. Which do you mean?"),
        asking ? current.meanings.map(answer) : current && `Read as ${withUnit(current.meanings[0])}`,
      ),
    );
  }

  // Where a choice loads the page again, keys only move through the list, until Enter or leaving it.
  function Select({ value, choose, waits, ...attributes }) {
    const [draft, setDraft] = React.useState(null);
    const keyedAt = React.useRef(-Infinity);
    const finish = () => {
      if (draft !== null) choose(draft);
    };
    const onKeyDown = (event) => {
      if (event.key === "Escape") setDraft(null);
      else if (event.key !== "Enter") keyedAt.current = event.timeStamp;
      else if (draft !== null) {
        event.preventDefault();
        finish();
      }
    };
    const onChange = ({ target, timeStamp }) => {
      if (waits && timeStamp - keyedAt.current < 150) setDraft(target.value);
      else choose(target.value);
    };
    return h("select", { ...attributes, value: draft ?? value, onChange, onKeyDown, onBlur: finish });
  }

  const label = (props) => h("label", { htmlFor: props.inputId }, props.label);
  const row = (...children) => h("div", { className: "control-row" }, ...children);

  const KINDS = {
    number: (props, value, set, attributes) => [h(NumberRow, { props, value, set, attributes })],
    slider(props, value, set, attributes) {
      const { low, high, step, scale = 1, unit = "" } = props;
      const position = Number(isNumber(value) ? value : props.initial);
      // The last step lands on the end of the range, even where the range is no multiple of the step.
      const max = tidy(low + Math.ceil(tidy((high - low) / step)) * step);
      const box = { ...attributes, id: `${props.inputId}-box`, "aria-label": `${props.label}, as a number` };
      return [
        h(NumberRow, { props, value, set, attributes: box }),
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
          Select,
          { ...attributes, value: value ?? "", choose: set, waits: Boolean(props.reload) },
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
      const chosen = namesIn(value);
      // A choice that another control made, such as a typed group, stays.
      const toggle = (option) => {
        const known = new Set([...props.options.map(([offered]) => offered), ...chosen]);
        set(asLink([...known].filter((offered) => chosen.includes(offered) !== (offered === option))));
      };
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
      if (address.focused === inputId) document.getElementById(inputId).focus();
      return () => address.controls.delete(inputId);
    }, [inputId, initial]);

    const value = address.get(name) ?? initial;
    const [dropped, setDropped] = React.useState(null);
    // The changes that remove the fields in `drops`. What they held is kept for Undo.
    const drop = () => {
      const names = address.names().filter((other) => other.split(".")[0] in props.drops);
      const words = [...new Set(names.map((other) => props.drops[other.split(".")[0]]))];
      const before = Object.fromEntries([name, ...names].map((other) => [other, address.get(other)]));
      if (names.length) setDropped({ words, before });
      return Object.fromEntries(names.map((other) => [other, null]));
    };
    const undo = () => {
      address.set({ ...drop(), ...dropped.before });
      setDropped(null);
      document.getElementById(inputId).focus();
    };
    const bringsItsDisease = (place) => {
      if (!props.reloadAcrossKinds || address.names().some((other) => /^(disease$|pathogen)/.test(other))) return false;
      const kinds = [value, place].map((id) => props.options.find(([option]) => option === id)?.[2]);
      return kinds[0] !== kinds[1] || kinds[0] === "Your data";
    };
    const set = (next, more) => {
      if (reload && next === value) return;
      // A number stays in the link even at its starting value, which may only sum up values by age, or be another place's.
      const usual = next === initial && !always && !also && !props.instead && !holdsNumber(props);
      const changes = props.instead?.[next] ?? { ...also, ...more, [name]: usual ? null : next };
      if (reload) return address.load(changes, bringsItsDisease(next) ? props.reloadAcrossKinds : reload, inputId);
      return address.set(
        props.drops && next !== value ? { ...changes, ...drop() } : changes,
        null,
        !props.drops && [name],
      );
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
      dropped &&
        h(
          "p",
          { id: `${inputId}-dropped`, className: "notice notice-warning dropped", role: "status" },
          `Removed with the earlier choice: ${new Intl.ListFormat("en-GB").format(dropped.words)}. `,
          h("button", { type: "button", className: "button", onClick: undo }, "Undo"),
        ),
    );
  }

  Object.assign(window.vaxdash, { Control, Box, NumberRow, namesIn, asLink });
})();
