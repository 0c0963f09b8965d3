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
      [1e9, "billion"],
      [1e6, "million"],
    ]) {
      if (rounded >= size) return `${spell(value / size).replace(/^\d$/, "$&.0")} ${word}`;
    }
    return rounded < 0.005 ? "0" : spell(rounded >= 10 && rounded < 100 ? Math.round(value) : value);
  }
  const percent = (share) => `${(100 * share).toFixed(share !== 0 && Math.abs(share) < 0.0995 ? 1 : 0)}%`;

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
      coverage() {
        const [before, after, along] = between(own, quota);
        const [from, to] = [curves.coverage[before], curves.coverage[after]];
        return from.map((row, down) => row.map((cell, across) => (cell + along * (to[down][across] - cell)) / 1000));
      },
    };
  }
  address.canFollow = () => followed() !== null;

  function Advice() {
    const { plan, worth, adopt, query } = advice ?? { plan: "Working it out…", worth: "", query: "" };
    const current = address.isLatest(query) && address.moved().length === 0;
    return h(
      "div",
      { id: "recommendation", className: current ? "advice" : "advice stale" },
      h("p", null, h("strong", null, "We recommend: ", plan[0].toLowerCase() + plan.slice(1)), " ", worth),
      h(
        "div",
        { className: "buttons" },
        h(
          "button",
          {
            type: "button",
            className: "button primary",
            "aria-disabled": !current || !adopt,
            onClick: () => current && adopt && address.set(adopt),
          },
          advice && !adopt ? "Adopted" : "Adopt it",
        ),
        h(window.vaxdash.Change, { label: "Why?", values: { view: "recommend" } }),
      ),
    );
  }

  function Figure({ figure, live }) {
    const { outcome, label } = figure;
    const id = `${outcome}-averted`;
    const share = live?.share(outcome);
    const doubtful = live ? "stale" : null;
    return h(
      "div",
      { className: "headline" },
      h(
        "div",
        { className: "headline-label" },
        h("span", { id: `${id}-share`, className: "headline-value" }, live ? percent(share) : figure.share),
        " ",
        label,
      ),
      h(
        "div",
        { id: `${id}-detail`, className: "headline-detail" },
        h("div", { className: doubtful }, figure.share_range),
        h("b", { id }, live ? count(share * curves.burden[outcome]) : figure.amount),
        " ",
        h("span", { className: doubtful }, figure.amount_range),
      ),
    );
  }

  function Headline({ who, effect, template, ...first }) {
    address.use();
    const { figures, curvesKey, curves: sent } = ranged && address.isLatest(ranged.query) ? ranged : first;
    if (sent) curves = sent;
    if (sent) address.curvesKey = curvesKey;
    else if (curvesKey !== address.curvesKey) curves = address.curvesKey = null;
    const live = followed();
    const parts = live && {
      people: `${count(live.people)} people`,
      share: percent(live.share("deaths")),
      lottery: percent(live.share("deaths", "random")),
    };
    return h(
      React.Fragment,
      null,
      h(
        "p",
        { id: "answer", className: "answer who", role: "status" },
        h("strong", { className: live ? "stale" : null }, who),
        " ",
        live ? template.replace(/\{(\w+)\}/g, (_, name) => parts[name]) : effect,
      ),
      h(Advice),
      h(
        "div",
        { className: "headlines shares" },
        figures.map((figure) => h(Figure, { key: figure.outcome, figure, live })),
      ),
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

  Object.assign(window.vaxdash, { followed, percent, Awaited, Delivered, Headline, Ranged, Recommended });
})();
