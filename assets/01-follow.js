// While a slider moves, the first screen follows it along curves that the server sent, with no request.
// The exact result replaces it on release.
(() => {
  "use strict";
  const h = React.createElement;
  const { address } = window.vaxdash;

  let curves = null;
  let ranged = null;
  let advice = null;
  let delivered = null;

  // These two round as `count` and `share_words` do on the server.
  function count(value) {
    const spell = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 3 });
    const rounded = Math.abs(Number(value.toPrecision(3)));
    for (const [size, word] of [
      [1e12, "trillion"],
      [1e9, "billion"],
      [1e6, "million"],
    ]) {
      if (rounded >= size) return `${spell(value / size).replace(/^\d$/, "$&.0")} ${word}`;
    }
    return rounded < 0.005 ? "0" : spell(rounded >= 10 && rounded < 100 ? Math.round(value) : value);
  }
  function percent(share) {
    if (Math.abs(share) < 0.0005) return share > 1e-12 ? "<0.1%" : "0%";
    return `${(100 * share).toFixed(Math.abs(share) < 0.0995 ? 1 : 0)}%`;
  }
  const span = (low, high) => (low === high ? high : `${low.replace("%", "")}–${high}`);
  const inWords = (low, high) => (low === high ? high : `between ${low} and ${high}`).replaceAll("<", "under ");

  // The two points either side of a quota, and how far it is from the first to the second.
  function between(quotas, quota) {
    const after = quotas.findIndex((each) => each >= quota);
    if (after <= 0) return [after === 0 ? 0 : quotas.length - 1, after === 0 ? 0 : quotas.length - 1, 0];
    return [after - 1, after, (quota - quotas[after - 1]) / (quotas[after] - quotas[after - 1])];
  }

  // The first screen's figures at the sliders' positions, or null if the results are exact or cannot be followed.
  function followed() {
    const moved = address.moved();
    const followable = curves?.efficacy ? ["quota", "efficacy"] : ["quota"];
    if (!curves || !moved.length || !moved.every((name) => followable.includes(name))) return null;
    const now = (name) => Number(address.get(name) ?? address.controls.get(name).initial);
    const quota = now("quota");
    const scale = curves.efficacy ? now("efficacy") / curves.efficacy : 1;
    if (!(quota >= 0 && scale >= 0 && scale * curves.efficacy <= 1)) return null;
    const own = curves.quotas[curves.strategy];
    const source = (strategy) =>
      strategy in curves.quotas ? curves : delivered?.curvesKey === address.curvesKey && delivered.curves;
    return {
      people: Math.min(quota, own.at(-1)),
      shown: curves.shown,
      knows: (strategy) => Boolean(source(strategy)),
      share(outcome, strategy = curves.strategy) {
        const [before, after, along] = between(source(strategy).quotas[strategy], quota);
        const line = source(strategy).shares[outcome][strategy];
        return scale * (line[before] + along * (line[after] - line[before]));
      },
      // Under transmission, the direct part. Otherwise that is all of it.
      direct(outcome, strategy = curves.strategy) {
        if (!curves.direct) return this.share(outcome, strategy);
        const [before, after, along] = between(curves.quotas[strategy], quota);
        const line = curves.direct[outcome][strategy];
        return line[before] + along * (line[after] - line[before]);
      },
      coverage() {
        const [before, after, along] = between(own, quota);
        const [from, to] = [curves.coverage[before], curves.coverage[after]];
        return from.map((row, down) => row.map((cell, across) => (cell + along * (to[down][across] - cell)) / 1000));
      },
    };
  }
  address.canFollow = () => followed() !== null;

  // What stands beside the recommended list comes last. The notes of the list before stay, dimmed, until then.
  function Advice() {
    const current = advice && address.isLatest(advice.query) && address.moved().length === 0;
    const notes = (address.get("strategy") ?? "recommended") === "recommended" ? (advice?.notes ?? []) : [];
    return h(
      "div",
      { id: "recommendation", className: current ? "advice" : "advice stale", inert: current ? undefined : "" },
      notes.map(({ text, label, values }) =>
        h("p", { key: label }, text, " ", h(window.vaxdash.Change, { label, values, look: "inline" })),
      ),
    );
  }

  function Figure({ figure, live }) {
    const { outcome, label } = figure;
    const id = `${outcome}-averted`;
    const [direct, share] = [live?.direct(outcome), live?.share(outcome)];
    const doubtful = live ? "stale" : null;
    const least = figure.direct_amount && (live ? count(direct * curves.burden[outcome]) : figure.direct_amount);
    const range = figure.amount_range ? `(${figure.share_range})` : figure.share_range;
    return h(
      "div",
      { id: `${id}-detail`, className: "headline" },
      h(
        "div",
        null,
        h(
          "span",
          { id: `${id}-share`, className: "headline-value" },
          live ? span(percent(direct), percent(share)) : figure.share,
        ),
        " ",
        h("span", { className: `headline-detail ${doubtful}` }, range),
      ),
      h("div", { className: "headline-label" }, label),
      h(
        "div",
        { className: "headline-detail" },
        least && `${least}–`,
        h("b", { id }, live ? count(share * curves.burden[outcome]) : figure.amount),
        " ",
        h("span", { className: doubtful }, figure.amount_range.replace(" to ", "–")),
      ),
    );
  }

  function List({ lines, shown, live }) {
    const [whole, setWhole] = React.useState(false);
    const cut = !whole && lines.length > shown ? shown - 1 : lines.length;
    const item = ({ who, size, reach }, key) =>
      h(
        "li",
        { key, hidden: key >= cut },
        h("strong", null, `${who}:`),
        " ",
        h("span", { className: "size" }, size),
        " ",
        h("span", { className: live ? "reach stale" : "reach" }, `(${reach})`),
      );
    const more = { type: "button", className: "inline", onClick: () => setWhole(true) };
    return h(
      React.Fragment,
      null,
      h("ol", { id: "plan" }, lines.map(item)),
      cut < lines.length && h("button", more, `Show the other ${lines.length - cut} lines`),
    );
  }

  function Headline({ title, lines, shown, notes, next, effect, template, reading, dosesPerPerson, ...first }) {
    address.use();
    const { figures, curvesKey, curves: sent } = ranged && address.isLatest(ranged.query) ? ranged : first;
    if (sent) curves = sent;
    if (sent) address.curvesKey = curvesKey;
    else if (curvesKey !== address.curvesKey) curves = address.curvesKey = null;
    const live = followed();
    const averted = (strategy) =>
      inWords(percent(live.direct("deaths", strategy)), percent(live.share("deaths", strategy)));
    const parts = live && {
      people: live.people === 1 ? "1 person" : `${count(live.people)} people`,
      doses: live.people * dosesPerPerson === 1 ? "1 dose" : `${count(live.people * dosesPerPerson)} doses`,
      share: averted(),
      lottery: averted("random").replace("between ", "").replace(" and ", " to "),
    };
    return h(
      React.Fragment,
      null,
      h(
        "div",
        { className: "first-answer" },
        h(
          "section",
          { className: "card plan" },
          h("div", { className: "plan-head" }, h("h2", null, title), h(window.vaxdash.Change, next)),
          h(
            "div",
            { id: "answer", role: "status" },
            h(List, { lines, shown, live }),
            h("p", { className: "effect" }, live ? template.replace(/\{(\w+)\}/g, (_, name) => parts[name]) : effect),
          ),
          notes.length > 0 &&
            h(
              "details",
              { id: "plan-notes" },
              h("summary", null, "Who counts?"),
              notes.map((note) => h("p", { key: note }, note)),
            ),
        ),
        h(
          "section",
          { className: "card shares", "aria-label": "What it averts" },
          figures.map((figure) => h(Figure, { key: figure.outcome, figure, live })),
          h("p", { className: "caption" }, reading),
        ),
      ),
      h(Advice),
    );
  }

  function Ranged(props) {
    React.useEffect(() => {
      if (!address.isLatest(props.query)) return;
      ranged = props;
      address.notify();
      address.reach("answered", props.query);
    }, [props.query]);
    return null;
  }

  function Recommended(props) {
    React.useEffect(() => {
      advice = props;
      if (address.isLatest(props.query)) delete document.body.dataset.filling;
      address.notify();
    }, [props.query]);
    return null;
  }

  function Delivered(props) {
    React.useLayoutEffect(() => {
      delivered = props;
      address.notify();
    }, [props.plot]);
    return null;
  }

  function Awaited({ meanwhile, quota }) {
    address.use();
    if (meanwhile) {
      const arrived = delivered?.curvesKey === address.curvesKey && delivered.quota === quota;
      return h(window.vaxdash.Plot, arrived ? delivered.plot : meanwhile);
    }
    const waiting = h("p", { className: "card waiting" }, "Comparing the strategies…");
    return h("div", { className: "awaited" }, delivered ? h(window.vaxdash.Plot, delivered.plot) : waiting);
  }

  Object.assign(window.vaxdash, { count, followed, percent, Awaited, Delivered, Headline, Ranged, Recommended });
})();
