// Groups that no census has, typed in the sidebar.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, asLink, Box, namesIn, NumberRow } = window.vaxdash;
  const PROBLEM = "own-groups-problem";

  const listIn = (name) => (address.get(name) === null ? null : namesIn(address.get(name)));
  const asNumber = (text) => (text === null ? undefined : Number.isFinite(Number(text)) ? Number(text) : text);
  const button = (text, onClick, more) => h("button", { type: "button", className: "inline", onClick, ...more }, text);
  const plainly = (message) =>
    message?.replace(/^own_groups\.(\d+)\.(\w+):/, (_, at, field) => `Group ${Number(at) + 1}, ${field}:`);

  // The changes that keep the first groups and the user's own list pointing at a group that takes another name.
  function renamed(from, to) {
    const swap = (names) => [names].flat().map((name) => (name === from ? to : name));
    const [first, tiers] = [listIn("first_groups"), listIn("tiers")];
    const inTier = (tier) => ({
      ...tier,
      any_of: tier.any_of.map((part) => (part?.group ? { ...part, group: swap(part.group) } : part)),
    });
    return {
      ...(first?.includes(from) && { first_groups: asLink(swap(first)) }),
      ...(tiers?.every((tier) => Array.isArray(tier?.any_of)) && { tiers: JSON.stringify(tiers.map(inTier)) }),
    };
  }

  function Group({ groups, index, usualFirst }) {
    const group = groups[index];
    const id = `own-group-${index + 1}`;
    const first = listIn("first_groups") ?? usualFirst;
    const others = first.filter((name) => name !== group.name);
    const goesFirst = others.length < first.length;
    const update = (changes, more) =>
      address.set({ own_groups: JSON.stringify(groups.with(index, { ...group, ...changes })), ...more });
    const rename = (text) => {
      const name = text.trim().replace(/\s+/g, " ");
      const isShared = groups.some((other) => other !== group && [name, group.name].includes(other.name));
      if (name) update({ name }, isShared ? null : renamed(group.name, name));
    };
    const remove = (event) => {
      if (event.detail > 1) return;
      const left = groups.toSpliced(index, 1);
      const changes = { own_groups: left.length ? JSON.stringify(left) : null };
      address.set({ ...changes, ...(goesFirst && { first_groups: asLink(others) }) }, null, true);
    };
    const attributes = (field, label) => ({
      id: `${id}-${field}`,
      "aria-label": `${label} of group ${index + 1}`,
      "aria-describedby": PROBLEM,
    });
    const number = (field, label, props) =>
      h(NumberRow, {
        props: { inputId: `${id}-${field}`, label, ...props },
        value: group[field] === undefined ? null : String(group[field]),
        set: (text) => update({ [field]: asNumber(text) }),
        attributes: attributes(field, label),
      });
    const ratio = { low: 0.01, high: 1000, unit: "×", placeholder: "1" };
    const toggle = () => address.set({ first_groups: asLink(goesFirst ? others : [...others, group.name]) });
    return h(
      "fieldset",
      null,
      h("legend", null, `Group ${index + 1} `, button("Remove", remove, { "aria-label": `Remove group ${index + 1}` })),
      h(Box, { ...attributes("name", "Name"), maxLength: 60, shown: String(group.name ?? ""), commit: rename }),
      number("people", "People", { low: 1, high: 1e10 }),
      h(
        "div",
        { className: "control-row" },
        h("label", { htmlFor: `${id}-ages` }, "Ages"),
        h(Box, {
          ...attributes("ages", "Ages"),
          size: 7,
          placeholder: "all",
          shown: String(group.ages ?? ""),
          commit: (text) => update({ ages: text.replace(/\s/g, "") || undefined }),
        }),
      ),
      number("infection", "Risk of infection", ratio),
      number("severity", "Severity", ratio),
      h(
        "label",
        { className: "tick" },
        h("input", { type: "checkbox", checked: goesFirst, onChange: toggle }),
        "Goes first",
      ),
    );
  }

  function OwnGroups({ label, most, people, usualFirst }) {
    address.use();
    const groups = (listIn("own_groups") ?? []).filter((group) => group && typeof group === "object");
    const add = () => {
      let number = groups.length + 1;
      while (groups.some(({ name }) => name === `Group ${number}`)) number += 1;
      address.set({ own_groups: JSON.stringify([...groups, { name: `Group ${number}`, people }]) });
    };
    return h(
      "div",
      { id: "own-groups", className: "supply control", role: "group", "aria-label": label },
      groups.map((_, index) => h(Group, { key: index, groups, index, usualFirst })),
      h("p", { id: PROBLEM, className: "problem", "aria-live": "polite" }, plainly(address.problem("own_groups"))),
      h("div", { className: "buttons" }, button("Add a group of your own", add, { disabled: groups.length >= most })),
      h(
        "p",
        { className: "hint" },
        "Such as people with weak immunity. Risks are relative to others of their age. Severity is the risk of death " +
          "and admission once infected.",
      ),
    );
  }

  Object.assign(window.vaxdash, { OwnGroups });
})();
