// The address bar is the page's only state. Controls write to it, and the server answers it.
// Dash loads assets in name order, and the other scripts use this one.
(() => {
  "use strict";
  const h = React.createElement;
  const GIVE_UP_WAITING_MS = 2000;
  const NO_ANSWER_MS = 20000;

  const ONE_STEP_MS = 1000; // Changes of one control that come quicker than this are one step of the history.
  const NOT_WORK = ["v", "view", "strategy", "pinned"];
  const WRITTEN = { tiers: "Your list", deliveries: "Deliveries" };

  // The page opens on the recommended list, but a link with a version and no strategy is from before it did.
  function fromAddressBar() {
    const found = new URLSearchParams(location.search);
    const { requests_pathname_prefix: root } = JSON.parse(document.getElementById("_dash-config").textContent);
    const isPrioritize = [root, root.slice(0, -1)].includes(location.pathname);
    if (isPrioritize && found.has("v") && !found.has("strategy")) found.set("strategy", "optimal");
    if (found.get("v") === "1") found.delete("v");
    return found;
  }

  // What one page of this tab leaves for the next. A browser may refuse to keep it.
  function remembered(key, value) {
    try {
      if (value === undefined) return JSON.parse(sessionStorage.getItem(`vaxdash ${key}`));
      sessionStorage.setItem(`vaxdash ${key}`, JSON.stringify(value));
    } catch {}
    return null;
  }

  let values = fromAddressBar();
  const arrival = remembered("arrival");
  remembered("arrival", null);
  let removed = arrival?.removed ?? null; // the work that the last change took away, and how to get it back
  let lastStep = { names: null, at: 0 };
  let summary = "";
  let problems = {};
  let sent = null; // the query that the server is working on
  let sentAt = 0;
  let answered = values; // what the results on the page belong to
  let held = false; // whether a slider is being dragged
  let report = () => {};
  let latestAnswer = null;
  let revision = 0;
  let timers = [];
  const listeners = new Set();
  const controls = new Map(); // the mounted controls' latest properties, by input id

  const notify = () => {
    revision += 1;
    for (const listener of listeners) listener();
  };
  const subscribe = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };

  function spell(source) {
    const full = new URLSearchParams({ v: "1" });
    controls.forEach(({ always, name, initial, unless }) => {
      if (always && !unless?.some((other) => source.has(other))) full.set(name, initial);
    });
    for (const [name, value] of source) full.set(name, value);
    return full.toString().replaceAll("%2C", ",");
  }

  // With the `names` that a user changed, it is a step that Back undoes.
  function showInAddressBar(names) {
    const query = `?${spell(values)}`;
    const goesOn = names === lastStep.names && names !== "view" && performance.now() - lastStep.at < ONE_STEP_MS;
    if (names) lastStep = { names, at: performance.now() };
    remembered(location.pathname, query);
    try {
      const isStep = names && !goesOn && query !== location.search;
      history[isStep ? "pushState" : "replaceState"](null, "", `${query}${location.hash}`);
    } catch {
      setTimeout(showInAddressBar, 1000); // Safari limits how often the address may change.
    }
  }

  addEventListener("popstate", () => {
    values = fromAddressBar();
    removed = null;
    lastStep = { names: null, at: 0 };
    remembered(location.pathname, location.search);
    send(true);
    notify();
  });

  // A value that the link holds only because it always does is not the user's.
  const isTyped = (name) =>
    !NOT_WORK.includes(name) &&
    ![...controls.values()].some(
      (control) => control.always && control.name === name && control.initial === values.get(name),
    );

  // The user's values that `next` lacks, and their written lists that it replaces, as the reader knows them.
  function workLost(next, replaced) {
    const lost = [...values.keys()].filter(
      (name) =>
        isTyped(name) &&
        !replaced.includes(name) &&
        (!next.has(name) || (name in WRITTEN && next.get(name) !== values.get(name))),
    );
    const labels = lost.map((name) => {
      const field = name.split(".")[0];
      const own = name === field && [...controls.values()].find((control) => control.name === name)?.label;
      return WRITTEN[name] ?? (own || field[0].toUpperCase() + field.slice(1).replaceAll("_", " "));
    });
    return labels.length ? { labels: [...new Set(labels)], undo: `?${spell(values)}` } : null;
  }

  function settle() {
    sent = null;
    timers.forEach(clearTimeout);
    delete document.body.dataset.state;
  }

  // One request at a time: a moving slider sends its newest value as soon as the last one is answered.
  let lastSent = values.toString();
  function send(force) {
    const query = values.toString();
    if (held && address.canFollow()) {
      document.body.dataset.state = "following";
      return;
    }
    if (query === lastSent && sent === null) settle();
    if ((sent !== null && !force) || query === lastSent) return;
    settle();
    lastSent = query;
    sent = address.curvesKey ? `${query}&have=${address.curvesKey}` : query;
    document.body.dataset.state = "working";
    timers = [
      setTimeout(() => send(true), GIVE_UP_WAITING_MS),
      setTimeout(() => (document.body.dataset.state = "unanswered"), NO_ANSWER_MS),
    ];
    sentAt = performance.now();
    report({ query: sent });
  }

  // A later stage waits for the last one to be painted, and is dropped if the reader has moved on by then.
  let turn = 0;
  function askFor(stage, query, tries = 0) {
    document.body.dataset.filling = stage;
    const ask = () => {
      if (!isLatest(query)) return;
      if (held || sent !== null) setTimeout(ask, 100);
      else report({ [stage]: `${query}&tries=${tries}&turn=${turn++}` });
    };
    requestAnimationFrame(() => setTimeout(ask));
  }

  function changed(changes, keep) {
    const next = new URLSearchParams(keep ? [...values].filter(([name]) => keep.includes(name.split(".")[0])) : values);
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) next.delete(name);
      else next.set(name, value);
    }
    if (next.get("v") === "1") next.delete("v");
    return next;
  }

  const isLatest = (query) => query.replace(/&tries=\d+&turn=\d+$/, "") === latestAnswer;

  const address = {
    isLatest,
    // Asks for what follows a stage, unless the reader has moved on.
    reach: (stage, query) => isLatest(query) && askFor(stage, latestAnswer),
    controls,
    showInAddressBar,
    notify,
    curvesKey: null,
    canFollow: () => false,
    // The names whose values differ from those that the results belong to.
    moved: () =>
      [...new Set([...values.keys(), ...answered.keys()])].filter(
        (name) => name !== "have" && values.get(name) !== answered.get(name),
      ),
    names: () => [...values.keys()],
    get: (name) => values.get(name),
    problem: (name) => problems[name],
    link: (changes, keep) => `?${spell(changed(changes, keep))}`,
    // Draws a component again when one value or its problem changes, or with no name when anything does.
    use: (name) =>
      React.useSyncExternalStore(subscribe, () =>
        name ? `${values.get(name)} ${problems[name.split(".")[0]]}` : revision,
      ),
    // With `announce`, whatever it takes away besides the values in that list is named, with a way back.
    set(changes, keep, announce) {
      const next = changed(changes, keep);
      const lost = announce && workLost(next, Array.isArray(announce) ? announce : []);
      if (lost || !("view" in changes)) removed = lost || null;
      values = next;
      send(performance.now() - sentAt > GIVE_UP_WAITING_MS);
      if (!held) showInAddressBar(Object.keys(changes).join() || "all");
      notify();
    },
    hold() {
      held = true;
    },
    // A slider that is let go need not wait for the answer to where it was.
    release() {
      if (!held) return;
      held = false;
      send(true);
      showInAddressBar(`drag ${performance.now()}`);
    },
    // For a change that needs other controls, such as a new jurisdiction.
    load(changes, keep, focus) {
      const next = changed(changes, keep);
      for (const name of values.keys()) {
        if (!isTyped(name) && !NOT_WORK.includes(name) && !(name in changes)) next.delete(name);
      }
      const chosen = ["jurisdiction", "disease", "year"];
      remembered("arrival", { focus, removed: workLost(next, chosen) });
      location.assign(`?${next}`);
    },
    // The control that had the focus when it loaded this page.
    focused: arrival?.focus,
    summary: () => summary,
    remembered,
    // Whether this page was reached by Back, Forward or the top menu.
    isReturn: Boolean(arrival?.byMenu) || performance.getEntriesByType("navigation")[0]?.type === "back_forward",
    // For a value that the page sets itself, which is no step of the history.
    amend(changes) {
      values = changed(changes);
      send(performance.now() - sentAt > GIVE_UP_WAITING_MS);
      showInAddressBar();
      notify();
    },
    // Resolves once a part of the page belongs to the controls. A `late` part comes with a later stage.
    whenCurrent: (late) =>
      new Promise((resolve) => {
        const check = () => {
          const { state, filling } = document.body.dataset;
          if (state || held || (late && ["headlined", "answered"].includes(filling))) setTimeout(check, 20);
          else resolve();
        };
        check();
      }),
  };

  function Address({ setProps, putOff: [stage, asked] = [] }) {
    report = setProps;
    React.useEffect(() => {
      if (!asked) return;
      const tries = Number(new URLSearchParams(asked).get("tries")) + 1;
      setTimeout(() => isLatest(asked) && askFor(stage, latestAnswer, tries), Math.min(100 * tries, 500));
    }, [asked]);
    React.useEffect(() => {
      setProps({ path: location.pathname, query: values.toString() });
    }, []);
    return null;
  }

  // A message starts with a field's name, or an entry's such as costs.ward. A reader knows it by its control's label.
  function inWords(field, message) {
    const known = [...controls.values()];
    const control = known.find(({ name }) => name === field || message.startsWith(`${name}: `));
    if (control) return `${control.label}. ${control.explain(message)}`;
    if (!known.some(({ name }) => name.startsWith(`${field}.`))) return message;
    const words = field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");
    return message.replace(`${field}:`, `${words}:`);
  }

  function Answered({ query, problems: found, reached, summary: said }) {
    React.useLayoutEffect(() => {
      problems = found;
      summary = said;
      answered = new URLSearchParams(query);
      latestAnswer = query;
      notify();
      if (reached) askFor(reached, query);
      else delete document.body.dataset.filling;
      document.body.toggleAttribute("data-refused", !reached);
      if (query === sent) settle();
      send();
    }, [query, found]);
    address.use();
    const stood = !["jurisdiction", "disease", "pathogen", "disease_values"].some((name) => name in found) || reached;
    const messages = Object.entries(found).map(([field, message]) => h("li", { key: field }, inWords(field, message)));
    return h(
      "div",
      { id: "problems", role: "alert", "data-query": query },
      removed &&
        h(
          "p",
          { id: "removed", className: "notice notice-warning" },
          `Removed: ${removed.labels.join("; ")}. `,
          h("a", { href: removed.undo, className: "button" }, "Undo"),
        ),
      messages.length > 0 &&
        h(
          "div",
          { className: "notice notice-error" },
          stood || !document.getElementById("prioritize-results")
            ? "These results use the default in place of each value that could not be used:"
            : "This could not be used:",
          h("ul", null, messages),
        ),
    );
  }

  // Another question's content is not shown while this one's is awaited.
  function Filled({ query, view, children }) {
    address.use("view");
    React.useEffect(() => {
      address.reach("filled", query);
    }, [query]);
    if (view !== values.get("view")) return h("p", { className: "answer waiting" }, "Working it out…");
    return h("div", { className: "stack later" }, children);
  }

  function ShownWith({ name, children }) {
    address.use(name);
    const off = name && !/^(true|1|yes|on|t|y)$/i.test(values.get(name));
    return h("div", { className: "folded-body shown-with", hidden: off }, children);
  }

  function Change({ label, values: changes, keep, current, look, hint }) {
    address.use();
    const onClick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      address.set(changes, keep, true);
    };
    const href = address.link(changes, keep);
    return h("a", { href, onClick, className: look || "button", title: hint, "aria-current": current || null }, label);
  }

  // Each page is found as it was left. If the place has changed since, it opens on that place instead.
  function PageLink({ label, href, current, takesPlace }) {
    address.use();
    const target = new URL(href, location.href);
    const left = current ? `?${spell(values)}` : remembered(target.pathname);
    const place = takesPlace && values.get("jurisdiction");
    const isElsewhere = place && place !== new URLSearchParams(left ?? "").get("jurisdiction");
    const fresh = new URLSearchParams(target.search);
    fresh.delete("v");
    if (place) fresh.set("jurisdiction", place);
    const onClick = () => {
      const removed = { labels: ["this page's settings for the earlier place"], undo: left };
      remembered("arrival", { byMenu: true, removed: left && isElsewhere ? removed : null });
    };
    const query = left && !isElsewhere ? left : fresh.size ? `?${fresh}` : "";
    return h("a", { href: target.pathname + query, onClick, "aria-current": current ? "page" : "false" }, label);
  }

  window.vaxdash = Object.assign(window.vaxdash || {}, {
    address,
    Address,
    Answered,
    Filled,
    ShownWith,
    Change,
    PageLink,
  });
})();
