// The editor for written tiers. Like every control, it keeps its value in the address bar.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, Box } = window.vaxdash;
  const MOST_TIERS = 100;
  const MOST_FILTERS = 20;

  const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
  const wellFormed = (tiers) =>
    Array.isArray(tiers) &&
    tiers.every((tier) => isObject(tier) && Array.isArray(tier.any_of) && tier.any_of.every(isObject));
  function parse(text) {
    try {
      return JSON.parse(text);
    } catch {
      return null;
    }
  }

  const ORDERS = { together: "All at once", oldest_first: "From the oldest down", by_region: "A place at a time" };

  function save(tiers, start, announce) {
    if (tiers.length) address.set({ ...start, tiers: JSON.stringify(tiers), strategy: "tiers" }, null, announce);
    else address.set({ tiers: null, ...(address.get("strategy") === "tiers" && { strategy: null }) }, null, announce);
  }

  // A new tier goes ahead of a last one that takes in everyone, after which it would hold nobody.
  function withNewTier(tiers, tier) {
    const takesEveryone = tiers.at(-1)?.any_of.some((filter) => JSON.stringify(filter) === "{}");
    return takesEveryone ? [...tiers.slice(0, -1), tier, tiers.at(-1)] : [...tiers, tier];
  }

  const replaced = (list, index, item) => list.flatMap((each, at) => (at !== index ? [each] : item ? [item] : []));
  const button = (text, name, onClick, more) =>
    h("button", { type: "button", className: "button", "aria-label": name, onClick, ...more }, text);

  function Ages({ age, bands, place, onChange }) {
    const [, low = String(bands[0][0]), open = age ? "" : "+", last] =
      /^(\d+)(\+)?(?:[-–](\d+))?$/.exec(age ?? "") ?? [];
    const high = open ? "" : (last ?? low);
    const choose = (from, to) => {
      const unlimited = to === "" || Number(to) < Number(from);
      onChange(unlimited ? (Number(from) === bands[0][0] ? undefined : `${from}+`) : `${from}-${to}`);
    };
    const select = (name, value, limits, change) =>
      h(
        "select",
        { "aria-label": `${name}, ${place}`, value, onChange: (event) => change(event.target.value) },
        [...new Set([...limits, value])].map((limit) => h("option", { key: limit, value: limit }, limit || "any age")),
      );
    const ends = bands.filter(([, end]) => end !== null && end >= Number(low)).map(([, end]) => String(end));
    return h(
      "span",
      { className: "buttons" },
      "Aged",
      select(
        "Youngest age",
        low,
        bands.map(([start]) => String(start)),
        (from) => choose(from, high),
      ),
      "to",
      select("Oldest age", high, [...ends, ""], (to) => choose(low, to)),
    );
  }

  function Filter({ filter, bands, factors, place, onChange, removable }) {
    const chosen = (name) => [filter[name] ?? []].flat().map(String);
    const setLevels = (name, levels) => onChange({ ...filter, [name]: levels.length ? levels : undefined });
    const chips = factors.flatMap(({ name, levels }) =>
      chosen(name).flatMap((level, index) => {
        const label = levels.find(([each]) => each === level)?.[1] ?? level;
        const remove = () =>
          setLevels(
            name,
            chosen(name).filter((each) => each !== level),
          );
        return [
          h("span", { key: `${name} ${level} word` }, index ? "or" : "and"),
          button(`${label} ×`, `Remove ${label}, ${place}`, remove, {
            key: `${name} ${level}`,
            className: "button chip",
          }),
        ];
      }),
    );
    const add = ({ target: { value } }) => {
      const [name, level] = value.split(/:(.*)/s);
      setLevels(name, [...chosen(name), level]);
    };
    const groups = factors.map(({ name, label, levels }) =>
      h(
        "optgroup",
        { key: name, label },
        levels
          .filter(([level]) => !chosen(name).includes(level))
          .map(([level, text]) => h("option", { key: level, value: `${name}:${level}` }, text)),
      ),
    );
    const narrow = { className: "narrow", "aria-label": `Limit to, ${place}`, value: "", onChange: add };
    return h(
      "div",
      { className: "filter buttons" },
      h(Ages, { age: filter.age, bands, place, onChange: (age) => onChange({ ...filter, age }) }),
      chips,
      factors.length > 0 && h("select", narrow, h("option", { value: "" }, "Limit to…"), groups),
      removable && button("Remove", `Remove ${place}`, (event) => event.detail < 2 && onChange(null)),
    );
  }

  function Tier({ tiers, index, fresh, store, reach, ...choices }) {
    const tier = tiers[index];
    const name = `tier ${index + 1}`;
    const update = (changes) => store(replaced(tiers, index, { ...tier, ...changes }));
    const move = (to) => store(tiers.map((each, at) => (at === index ? tiers[to] : at === to ? tier : each)));
    const filters = tier.any_of.map((filter, at) =>
      h(Filter, {
        ...choices,
        key: at,
        filter,
        place: `${name}, line ${at + 1}`,
        removable: tier.any_of.length > 1,
        onChange: (changed) => update({ any_of: replaced(tier.any_of, at, changed) }),
      }),
    );
    const commit = (text) => update({ name: text || undefined });
    const namesRegions = tier.any_of.some((filter) => filter.region?.length) || tier.order === "by_region";
    const order = h(
      "select",
      {
        "aria-label": `Order within ${name}`,
        value: tier.order ?? "together",
        onChange: ({ target: { value } }) => update({ order: value === "together" ? undefined : value }),
      },
      Object.entries(ORDERS)
        .filter(([value]) => value !== "by_region" || namesRegions)
        .map(([value, text]) => h("option", { key: value, value }, text)),
    );
    return h(
      "fieldset",
      null,
      h("legend", null, `Tier ${index + 1}`),
      h("p", { className: address.moved().length ? "tier-reach stale" : "tier-reach" }, reach),
      h(
        "div",
        { className: "tier-head buttons" },
        h(Box, {
          "aria-label": `Name of ${name}`,
          placeholder: "Name",
          maxLength: 200,
          shown: String(tier.name ?? ""),
          commit,
        }),
        order,
        button("Up", `Move up ${name}`, () => move(index - 1), { disabled: index === 0 }),
        button("Down", `Move down ${name}`, () => move(index + 1), { disabled: index === tiers.length - 1 }),
        button("Delete", `Delete ${name}`, (event) => event.detail < 2 && store(replaced(tiers, index, null), true)),
      ),
      filters,
      button("Or other people…", `Or other people in ${name}`, () => update({ any_of: [...tier.any_of, fresh] }), {
        disabled: tier.any_of.length >= MOST_FILTERS,
      }),
    );
  }

  function TierEditor({ id, bands, factors, start, reaches }) {
    address.use();
    const [fileProblem, setFileProblem] = React.useState(null);
    // Our list is shown until the first change, which makes it the user's own.
    const ours = start && !address.moved().includes("tiers") && address.get("strategy") !== "tiers" ? start : null;
    const store = (changed, announce) => save(changed, ours, announce);
    const stored = parse(ours?.tiers ?? address.get("tiers"));
    const tiers = wellFormed(stored) ? stored : [];
    const fresh = { age: `${bands.at(-1)[0]}+` };
    const open = async ({ target }) => {
      const [file] = target.files;
      const content = file.size < 2e6 && parse(await file.text());
      const usable = content && (content.version ?? 1) === 1 && wellFormed(content.tiers);
      setFileProblem(usable ? null : `${file.name} is not a tier file of version 1. Choose one that this page saved.`);
      if (usable) store(content.tiers, true);
      target.value = "";
    };
    return h(
      "div",
      { id },
      h(
        "ol",
        { className: "tiers" },
        tiers.map((_, index) =>
          h(
            "li",
            { key: index },
            h(Tier, {
              tiers,
              index,
              fresh,
              store,
              bands,
              factors,
              reach: reaches[index] ?? "Nobody is left for this tier.",
            }),
          ),
        ),
      ),
      h("p", { className: "problem", "aria-live": "polite" }, fileProblem ?? address.problem("tiers")),
      h(
        "div",
        { className: "buttons" },
        button("Add a tier", null, () => store(withNewTier(tiers, { any_of: [fresh] })), {
          className: "button primary",
          disabled: tiers.length >= MOST_TIERS,
        }),
        h(
          "label",
          { className: "button file-button" },
          "Open a file",
          h("input", { type: "file", accept: ".json", onChange: open }),
        ),
      ),
    );
  }

  Object.assign(window.vaxdash, { TierEditor });
})();
