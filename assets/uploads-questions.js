// One form for everything that some files leave open. No answer is chosen beforehand, unless the files prove it.
(() => {
  "use strict";
  const h = React.createElement;
  const MOST_LISTED = 8;
  const MOST_DRAWN = 200;
  const EXCLUSIVE = ["none", "*"];
  const WORDS = { none: "None of these", "*": "All", "": "(empty)" };

  const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

  // Corrections with an answer's changes. Lists are joined, since several rows or measures may be chosen.
  function gathered(earlier, later) {
    const texts = (list) => Array.isArray(list) && list.every((item) => typeof item === "string");
    if (texts(earlier) && texts(later)) return [...new Set([...earlier, ...later])];
    if (!isTable(earlier) || !isTable(later)) return later;
    const own = (name) => (Object.hasOwn(earlier, name) ? earlier[name] : undefined);
    const changed = Object.entries(later).map(([name, value]) => [name, gathered(own(name), value)]);
    return { ...earlier, ...Object.fromEntries(changed) };
  }

  // Corrections with a whole answer. A column that it gives a role takes it from any other.
  function answered(said, changes) {
    const moved = [...Object.values(changes.columns ?? {}), ...(changes.absent ?? [])];
    const isNew = said.whole && said.headings;
    const stays = ([, role]) => isNew || role === "ignore" || !moved.includes(role);
    const columns = said.columns && Object.fromEntries(Object.entries(said.columns).filter(stays));
    return gathered({ ...said, ...(columns && { columns }) }, changes);
  }

  // `chosen` holds positions among the options, or else what was typed.
  function Question({ question, chosen, onChange }) {
    const { text, several, typed } = question;
    const options = question.options.map((option, at) => ({ ...option, at }));
    const name = React.useId();
    const [search, setSearch] = React.useState("");
    const found = options.filter(
      ({ value, at }) => chosen.includes(at) || value.toLowerCase().includes(search.toLowerCase()),
    );
    const drawn = found.filter((_, index) => index < MOST_DRAWN || index >= found.length - 5);
    const exclusive = (at) => options[at].alone || EXCLUSIVE.includes(options[at].value);
    function toggle(at) {
      if (!several || (exclusive(at) && !chosen.includes(at))) return onChange([at]);
      const others = chosen.filter((other) => other !== at && !exclusive(other));
      onChange(chosen.includes(at) ? others : [...others, at]);
    }
    const answer = ({ value, hint, alone, at }) =>
      h(
        "label",
        { key: at, className: "file-answer" },
        h("input", {
          type: several ? "checkbox" : "radio",
          name,
          checked: chosen.includes(at),
          onChange: () => toggle(at),
        }),
        alone
          ? h("span", null, hint[0].toUpperCase() + hint.slice(1))
          : h("span", null, Object.hasOwn(WORDS, value) ? WORDS[value] : value, hint && h("small", null, ` ${hint}`)),
      );
    const long = options.length > MOST_LISTED;
    return h(
      "fieldset",
      { className: "file-question" },
      h("legend", null, text),
      options.length > 20 &&
        h("input", {
          type: "text",
          placeholder: "Search",
          "aria-label": "Search the answers",
          value: search,
          onChange: ({ target }) => setSearch(target.value),
        }),
      typed &&
        h("input", {
          type: "text",
          placeholder: `Type ${typed.hint}`,
          "aria-label": `Type ${typed.hint}`,
          value: chosen.find((item) => typeof item === "string") ?? "",
          onChange: ({ target }) => onChange(target.value ? [target.value] : []),
        }),
      h("div", { className: long ? "file-answers long" : "file-answers" }, drawn.map(answer)),
      drawn.length < found.length && h("p", { className: "hint" }, "Search to see the rest."),
      several && h("p", { className: "hint" }, "If you tick several, they are added up."),
    );
  }

  // `onAnswer` gets each question that was answered, with the corrections that its answer stands for.
  function Questions({ questions, onAnswer }) {
    const [answers, setAnswers] = React.useState({});
    if (!questions.length) return null;
    const idOf = ({ owner, file, key, options }) =>
      JSON.stringify([owner, file, key, options.map(({ value }) => value)]);
    const proven = ({ options, proven: value }) =>
      options.flatMap((option, at) => (value && option.value === value && !option.alone ? [at] : []));
    const chosenFor = (question) => answers[idOf(question)] ?? proven(question);
    const settled = questions.filter((question) => chosenFor(question).length);
    const withText = (changes, text) =>
      JSON.parse(JSON.stringify(changes), (_, value) => (value === "\0" ? text : value));
    function onSubmit(event) {
      event.preventDefault();
      const changesOf = (question) =>
        chosenFor(question)
          .map((item) =>
            typeof item === "string" ? withText(question.typed.changes, item) : question.options[item].changes,
          )
          .reduce((all, changes) => gathered(all, changes), {});
      if (settled.length) onAnswer(settled.map((question) => [question, changesOf(question)]));
    }
    const title = questions.length > 1 ? `${questions.length} questions about your files` : "A question about a file";
    return h(
      "form",
      { className: "file-questions", "aria-label": title, onSubmit },
      h("p", { className: "file-questions-title", role: "alert" }, title),
      questions.map((question) =>
        h(Question, {
          key: idOf(question),
          question,
          chosen: chosenFor(question),
          onChange: (chosen) => setAnswers({ ...answers, [idOf(question)]: chosen }),
        }),
      ),
      h(
        "button",
        { type: "submit", className: "button primary", "aria-disabled": !settled.length },
        questions.length > 1 ? "Use these answers" : "Use this answer",
      ),
    );
  }

  // The file is the one that `--readings` takes. A reading goes to the table of its name, or else to the next of its kind.
  function SavedReadings({ readings, onLoad }) {
    const [problem, setProblem] = React.useState(null);
    const id = React.useId();
    async function load({ target }) {
      const [file] = target.files;
      const text = await file?.text();
      target.value = "";
      if (!file) return;
      let saved = [];
      try {
        const { version, files } = JSON.parse(text);
        if (version === 1) saved = Object.entries(files).filter(([, said]) => said.kind);
      } catch {
        // It is refused below.
      }
      const spare = saved.filter(([name]) => !readings.some((reading) => reading.name === name));
      const pairs = readings.flatMap(({ name, kind }) => {
        const own = saved.find(([other, said]) => other === name && said.kind === kind);
        const next = own ? -1 : spare.findIndex(([, said]) => said.kind === kind);
        return own ? [own] : next < 0 ? [] : [[name, spare.splice(next, 1)[0][1]]];
      });
      setProblem(pairs.length ? null : `${file.name} holds no saved reading of such a table. Choose another.`);
      if (pairs.length) onLoad(pairs);
    }
    const files = Object.fromEntries(readings.map(({ name, stated }) => [name, stated]));
    return h(
      "div",
      { className: "sheet-tools saved-readings" },
      readings.every(({ problem, stated }) => stated && !problem) &&
        h(window.vaxdash.Save, {
          label: "Save this reading",
          fileName: "readings.json",
          content: JSON.stringify({ version: 1, files }, null, 2),
        }),
      h("input", { id, type: "file", accept: ".json", onChange: load }),
      h("label", { htmlFor: id, className: "button" }, "Use a saved reading"),
      h("p", { className: "problem", "aria-live": "polite" }, problem),
    );
  }

  // The answers stay with the files of an Upload, so that they go wherever the files do.
  function UploadQuestions({ upload, readings }) {
    const files = () => window.dash_component_api.getLayout(upload).props.files;
    const holds = (file, name) => name === file.name || name.startsWith(`${file.name}, sheet`);
    const saidOf = (name) => window.vaxdash.own(files().find((file) => holds(file, name))?.corrections, name) ?? {};
    const opened = React.useRef(new Set()).current; // A fault opens its file's controls, and they stay open.
    for (const { name, fault } of readings) if (fault) opened.add(name);
    const [, redraw] = React.useReducer((count) => count + 1, 0);
    function change(pairs) {
      const changed = (file) => {
        const mine = pairs.filter(([name]) => holds(file, name));
        return mine.length ? { ...file, corrections: { ...file.corrections, ...Object.fromEntries(mine) } } : file;
      };
      window.dash_clientside.set_props(upload, { files: files().map(changed) });
      redraw();
    }
    function onAnswer(answers) {
      const said = new Map();
      for (const [{ file }, changes] of answers) said.set(file, answered(said.get(file) ?? saidOf(file), changes));
      change([...said]);
    }
    const controls = (reading) =>
      h(
        "details",
        { key: reading.name, className: "folded upload-reading", open: opened.has(reading.name) || undefined },
        h("summary", null, `${reading.problem ? "Say how" : "How"} ${reading.name} is read`),
        h(window.vaxdash.ReadingControls, {
          reading,
          said: saidOf(reading.name),
          onChange: (said) => change([[reading.name, said]]),
        }),
      );
    return h(
      "div",
      { className: "upload-readings" },
      h(Questions, { questions: readings.flatMap(({ questions }) => questions), onAnswer }),
      readings.map(controls),
      h(SavedReadings, { readings, onLoad: change }),
    );
  }

  Object.assign(window.vaxdash, { Questions, UploadQuestions, answered });
})();
