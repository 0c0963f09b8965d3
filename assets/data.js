// From files to a stored jurisdiction. The files stay here, and go whole with each request, so any worker can answer.
(() => {
  "use strict";
  const h = React.createElement;
  const { dataRequests: requests, without } = window.vaxdash;
  const PAUSE_MS = 150;
  const KINDS = {
    population: {
      title: "Population",
      hint: "People by age, and by region, sex or race if you have them. The US Census county file works as it is.",
    },
    deaths: {
      title: "Deaths",
      hint: "Optional. A line list with a row for each death, or one or more tables of counts, as you publish them.",
      multiple: true,
    },
    groups: {
      title: "Special populations",
      hint: "Columns group and people, by any factor: health workers, care home residents and so on.",
      multiple: true,
    },
    conditions: {
      title: "Health conditions",
      hint: "Columns condition and prevalence, by any factor, and hazard ratio if you have it.",
      multiple: true,
    },
    regions: { title: "Regions", hint: "Each region's vulnerability, or the pooled region that it joins." },
    life_expectancy: {
      title: "Life expectancy",
      hint: "Years of life left by age. Without it, those of the United States are used.",
    },
  };

  let entriesMade = 0;
  const newEntry = (kind, file, corrections = {}) => {
    entriesMade += 1;
    return { key: entriesMade, kind, file, corrections };
  };
  // A file's saved reading: by its name, or else the next of its kind that is for none of these files.
  function withSaved(entries, saved = {}) {
    const fits = (name, kind) => Object.hasOwn(saved, name) && (saved[name].kind ?? kind) === kind;
    const names = entries.map(({ kind, file }, at) =>
      [`${file.name} (${at + 1})`, file.name].find((name) => fits(name, kind)),
    );
    const spare = Object.keys(saved).filter((name) => !names.includes(name));
    return entries.map((entry, at) => {
      const next = names[at] === undefined ? spare.findIndex((name) => saved[name].kind === entry.kind) : -1;
      const name = next < 0 ? names[at] : spare.splice(next, 1)[0];
      return { ...entry, corrections: { ...saved[entry.kind], ...saved[name] } };
    });
  }

  // One request at a time; whatever changed meanwhile goes next.
  function useUnderstanding(root, entries, options, attempt) {
    const [answer, setAnswer] = React.useState({ readings: new Map() });
    const queue = React.useRef(Promise.resolve());
    const relevant = without(options, "name");
    const question = React.useMemo(() => ({}), [entries, JSON.stringify(relevant), attempt]);
    React.useEffect(() => {
      let current = true;
      const ask = async () => {
        if (!current) return;
        try {
          const found = entries.length ? await requests.read(root, entries, relevant) : { readings: [] };
          const readings = new Map(entries.map(({ key }, index) => [key, found.readings[index]]));
          if (current) setAnswer({ ...found, readings, question });
        } catch (error) {
          if (current) setAnswer((last) => ({ ...last, failure: requests.problemOf(error), question }));
        }
      };
      const timer = setTimeout(() => (queue.current = queue.current.then(ask)), PAUSE_MS);
      return () => {
        current = false;
        clearTimeout(timer);
      };
    }, [question]);
    return { ...answer, reading: entries.length > 0 && answer.question !== question };
  }

  function useFit(root) {
    const [state, setState] = React.useState({});
    async function start(entries, options) {
      const controller = new AbortController();
      const cancel = () => controller.abort(requests.refusal("The fit was cancelled."));
      const onProgress = (progress) => setState({ progress, cancel });
      onProgress({ step: "Sending the files" });
      try {
        const upload = await requests.fit(root, entries, options, onProgress, controller);
        window.vaxdash.adopt(upload);
        setState({ upload });
      } catch (error) {
        setState({ problem: requests.problemOf(controller.signal.reason ?? error) });
      }
    }
    return { ...state, start, dismiss: () => setState((now) => without(now, "problem")) };
  }

  function sizeProblem(entries, { file: each, all, files: most }) {
    const { megabytes } = window.vaxdash;
    const large = entries.find(({ file }) => file.size > each);
    if (large)
      return `${large.file.name} is larger than the limit of ${megabytes(each)}. Remove the columns that are not needed, or gzip it.`;
    if (entries.reduce((sum, { file }) => sum + file.size, 0) > all)
      return `Together the files are over the limit of ${megabytes(all)}. Gzip them.`;
    return entries.length > most ? `A fit takes at most ${most} files. Join some of them.` : null;
  }

  const step = (number, title) => h("h3", { className: "step" }, h("span", { "aria-hidden": true }, number), title);
  const button = (label, onClick, more) =>
    h("button", { type: "button", className: "button", onClick, ...more }, label);

  function FitForm({ root, refusal, diseases, countries, parameters, limits, children }) {
    const { FilePicker, FileReading, FitSettings, ImportArchive, Questions, Remembered, Save, Stored, answered } =
      window.vaxdash;
    const [entries, setEntries] = React.useState([]);
    const [options, setOptions] = React.useState({});
    const [saved, setSaved] = React.useState({}); // a settings file's corrections, for files yet to be chosen
    const [refused, setRefused] = React.useState({});
    const [attempt, setAttempt] = React.useState(0);
    const [deleted] = React.useState(() => new URLSearchParams(location.search).has("deleted"));
    const found = useUnderstanding(root, entries, options, attempt);
    const fit = useFit(root);
    const described = entries.map(({ file, ...entry }) => ({ ...entry, name: file.name }));
    window.vaxdash.useKeptFiles(
      "fit",
      entries.length ? { entries: described, options } : null,
      entries.map(({ file }) => file),
      (kept, contents) => {
        const again = ({ kind, name, corrections, example }, at) => ({
          ...newEntry(kind, new File([contents[at]], name), corrections),
          example,
        });
        setEntries(kept.entries.map(again));
        setOptions(kept.options);
      },
    );
    React.useEffect(fit.dismiss, [entries, options]);
    React.useEffect(() => void (deleted && window.vaxdash.address.amend({ deleted: null })), []);

    // The example's files and parameters must not slip into somebody's own fit.
    function add(kind, files) {
      const own = entries.filter((entry) => !entry.example);
      const replaced = (entry) =>
        entry.kind === kind && (!KINDS[kind].multiple || files.some(({ name }) => name === entry.file.name));
      const earlier = (name) => own.find((entry) => entry.kind === kind && entry.file.name === name)?.corrections;
      const added = files.map((file) => newEntry(kind, file, earlier(file.name)));
      const order = Object.keys(KINDS);
      const next = [...own.filter((entry) => !replaced(entry)), ...added].sort(
        (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind),
      );
      const problem = sizeProblem(next, limits);
      setRefused({ [kind]: problem });
      if (problem) return;
      if (own.length < entries.length) setOptions({});
      const fresh = (entry) => added.includes(entry) && !Object.keys(entry.corrections).length;
      const loaded = withSaved(next, saved ?? {});
      setEntries(next.map((entry, at) => (fresh(entry) ? loaded[at] : entry)));
    }

    function remove(entry) {
      if (entry.example && entries.length === 1) setOptions({});
      setEntries(entries.filter((other) => other !== entry));
      const input = document.getElementById(`file-${entry.kind}`);
      (input.closest("details:not([open])")?.querySelector("summary") ?? input).focus();
    }

    async function tryExample() {
      try {
        const example = await (await fetch(`${root}/data/example.json`)).json();
        const next = example.files.map(({ kind, name, text }) => ({
          ...newEntry(kind, new File([text], name)),
          example: true,
        }));
        const settings = JSON.parse(example.settings);
        setEntries(next);
        setOptions(settings);
        await fit.start(next, settings);
      } catch (error) {
        setRefused({ population: requests.problemOf(error).error });
      }
    }

    async function loadSettings([file]) {
      const settings = await file
        .slice(0, 1e6)
        .text()
        .then(JSON.parse)
        .catch(() => null);
      if (settings?.version !== 1)
        return setRefused({ settings: 'That is not a settings file: JSON with "version": 1.' });
      setRefused({});
      setSaved(settings.files);
      setOptions(without(settings, "files"));
      setEntries(withSaved(entries, settings.files ?? {}));
    }

    const picker = (kind) =>
      h(FilePicker, {
        key: kind,
        inputId: `file-${kind}`,
        label: KINDS[kind].title,
        ...KINDS[kind],
        problem: refused[kind],
        onFiles: (files) => add(kind, files),
      });
    const has = (kind) => entries.some((entry) => entry.kind === kind);
    const card = (entry) =>
      h(FileReading, {
        key: entry.key,
        entry,
        title: KINDS[entry.kind].title,
        reading: found.readings.get(entry.key),
        waiting: found.reading
          ? "Reading…"
          : found.failure
            ? "Not read yet."
            : "It will be read once the population is.",
        onChange: (corrections) =>
          setEntries((now) => now.map((other) => (other.key === entry.key ? { ...other, corrections } : other))),
        onRemove: () => remove(entry),
        onReuse: entry.kind === "population" && !has("deaths") && (() => add("deaths", [entry.file])),
      });
    const questions = entries.flatMap(({ key }) =>
      (found.readings.get(key)?.questions ?? []).map((question) => ({ ...question, owner: key })),
    );
    function answer(answers) {
      const add = (entry, [{ owner }, changes]) =>
        owner === entry.key ? { ...entry, corrections: answered(entry.corrections, changes) } : entry;
      setEntries(entries.map((entry) => answers.reduce(add, entry)));
      document.querySelector(".file-readings").focus({ preventScroll: true });
    }
    const problem = fit.problem ?? found.problem;
    const faulty = entries.find(({ key }) => found.readings.get(key)?.problem);
    const obstacle = found.reading ? null : faulty ? `First settle ${faulty.file.name}, above.` : found.problem?.error;
    const unsettled = entries
      .filter(({ key, corrections }) => found.readings.get(key)?.problem && Object.keys(corrections).length)
      .map(({ file, corrections }) => [file.name, corrections]);
    const files = { ...Object.fromEntries(unsettled), ...found.saved };
    const settingsFile = JSON.stringify({ version: 1, ...options, files }, null, 2);
    const blocked = !has("population") || Boolean(obstacle) || Boolean(fit.progress);

    const starters = h(
      "div",
      { className: "buttons" },
      !refusal &&
        button("Try the example", tryExample, {
          disabled: Boolean(fit.progress) || entries.some((entry) => !entry.example),
        }),
      h("a", { className: "button", href: `${root}/data/example.zip` }, "Download the example"),
      h("a", { className: "button", href: `${root}/data/templates.zip` }, "Download templates"),
      h("span", { className: "hint" }, "The example is a small invented country."),
    );
    const rest = entries.length > 0 && [
      step(2, "See how they were understood"),
      found.failure &&
        !found.reading &&
        h(
          "p",
          { className: "notice notice-error", role: "alert" },
          `${found.failure.error} `,
          button("Try again", () => setAttempt(attempt + 1)),
        ),
      h(Questions, { questions, onAnswer: answer }),
      h("div", { className: "file-readings", tabIndex: -1, "aria-busy": found.reading }, entries.map(card)),
      step(3, "Name it, and fit"),
      h(
        FitSettings,
        {
          options,
          window: found.window,
          place: found.place,
          diseases: has("deaths") && diseases,
          countries,
          parameters,
          problem,
          onChange: setOptions,
        },
        h(
          "div",
          { className: "fields" },
          h(FilePicker, {
            inputId: "file-settings",
            label: "Load settings",
            hint: "A settings.json that was saved here, to read new files the same way.",
            accept: ".json",
            problem: refused.settings,
            onFiles: loadSettings,
          }),
          h(
            "div",
            null,
            h(
              "p",
              { className: "hint" },
              "Keep these settings and how each file is read, for next week's files or vaxdash fit --settings.",
            ),
            h(Save, { label: "Save settings", fileName: "settings.json", content: settingsFile }),
          ),
        ),
      ),
      h(
        "div",
        { className: "buttons fit-row" },
        button(fit.upload ? "Fit again" : "Fit the model", () => blocked || fit.start(entries, options), {
          id: "fit",
          className: `button large${fit.upload ? "" : " primary"}`,
          "aria-disabled": blocked,
          "aria-describedby": "fit-status",
        }),
        fit.progress && h("progress", { value: fit.progress.share, "aria-label": "Progress of the fit" }),
        h(
          "span",
          { id: "fit-status", role: "status" },
          fit.progress ? `${fit.progress.step}…` : found.reading ? "Reading…" : obstacle,
        ),
        fit.progress && button("Cancel", fit.cancel),
      ),
      h("div", { role: "alert" }, fit.problem && h("p", { className: "notice notice-error" }, fit.problem.error)),
      fit.upload && h(Stored, { root, upload: fit.upload }),
    ];
    const form = [
      step(1, "Choose your files, as CSV or Excel"),
      h("div", { className: "fields file-pickers" }, ["population", "deaths"].map(picker)),
      h(
        "details",
        { className: "folded" },
        h("summary", null, "Add groups, conditions, regions or life expectancy"),
        h("div", { className: "fields file-pickers" }, Object.keys(KINDS).slice(2).map(picker)),
      ),
      ...(rest || []),
    ];
    return h(
      "section",
      { id: "fit-form", className: "card fit-form", "data-reading": found.reading },
      h("h2", null, "Your own jurisdiction"),
      deleted && h("p", { className: "notice", role: "status" }, "The jurisdiction was deleted."),
      starters,
      refusal ? h("p", { className: "notice" }, refusal) : h(React.Fragment, null, ...form),
      h(
        "div",
        { className: "afterwards" },
        !refusal && h(ImportArchive, { root, limit: limits.archive }),
        h(Remembered, { root }),
        children,
      ),
    );
  }

  window.vaxdash.FitForm = FitForm;
})();
