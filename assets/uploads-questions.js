// One form for everything that some files leave open. No answer is chosen beforehand, unless the files prove it.
(() => {
  "use strict";
  const h = React.createElement;
  const MOST_LISTED = 8;
  const MOST_DRAWN = 200;
  const EXCLUSIVE = ["none", "*"];
  const WORDS = { none: "None", "*": "All", "": "(empty)" };

  const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

  // Corrections with an answer's changes. Lists are joined, since several rows or measures may be chosen.
  function gathered(earlier, later) {
    if (Array.isArray(earlier) && Array.isArray(later)) return [...new Set([...earlier, ...later])];
    if (!isTable(earlier) || !isTable(later)) return later;
    const own = (name) => (Object.hasOwn(earlier, name) ? earlier[name] : undefined);
    const changed = Object.entries(later).map(([name, value]) => [name, gathered(own(name), value)]);
    return { ...earlier, ...Object.fromEntries(changed) };
  }

  function Question({ question, chosen, onChange }) {
    const { text, options, several } = question;
    const name = React.useId();
    const [search, setSearch] = React.useState("");
    const found = options.filter(
      ({ value }) => chosen.includes(value) || value.toLowerCase().includes(search.toLowerCase()),
    );
    const drawn = found.filter((_, index) => index < MOST_DRAWN || index >= found.length - 3);
    function toggle(value) {
      if (!several || (EXCLUSIVE.includes(value) && !chosen.includes(value))) return onChange([value]);
      const others = chosen.filter((each) => each !== value && !EXCLUSIVE.includes(each));
      onChange(chosen.includes(value) ? others : [...others, value]);
    }
    const answer = ({ value, hint }) =>
      h(
        "label",
        { key: value, className: "file-answer" },
        h("input", {
          type: several ? "checkbox" : "radio",
          name,
          checked: chosen.includes(value),
          onChange: () => toggle(value),
        }),
        h("span", null, Object.hasOwn(WORDS, value) ? WORDS[value] : value, hint && h("small", null, ` ${hint}`)),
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
      h("div", { className: long ? "file-answers long" : "file-answers" }, drawn.map(answer)),
      drawn.length < found.length && h("p", { className: "hint" }, "Search to see the rest."),
      several && h("p", { className: "hint" }, "If you tick several, they are added up."),
    );
  }

  // `onAnswer` gets each question that was answered, with the corrections that its answer stands for.
  function Questions({ questions, onAnswer }) {
    const [answers, setAnswers] = React.useState({});
    if (!questions.length) return null;
    const idOf = ({ owner, file, key }) => `${owner} ${file} ${key}`;
    const chosenFor = (question) => answers[idOf(question)] ?? (question.proven ? [question.proven] : []);
    const answered = questions.filter((question) => chosenFor(question).length);
    function onSubmit(event) {
      event.preventDefault();
      const changesOf = (question) =>
        question.options
          .filter(({ value }) => chosenFor(question).includes(value))
          .reduce((all, { changes }) => gathered(all, changes), {});
      if (answered.length) onAnswer(answered.map((question) => [question, changesOf(question)]));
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
        { type: "submit", className: "button primary", "aria-disabled": !answered.length },
        questions.length > 1 ? "Use these answers" : "Use this answer",
      ),
    );
  }

  // The answers stay with the files of an Upload, so that they go wherever the files do.
  function UploadQuestions({ upload, questions }) {
    function onAnswer(answered) {
      const withAnswers = (file) => {
        const mine = answered.filter(
          ([{ file: name }]) => name === file.name || name.startsWith(`${file.name}, sheet`),
        );
        const add = (all, [question, changes]) => gathered(all, { [question.file]: changes });
        return mine.length ? { ...file, corrections: mine.reduce(add, file.corrections ?? {}) } : file;
      };
      const { files } = window.dash_component_api.getLayout(upload).props;
      window.dash_clientside.set_props(upload, { files: files.map(withAnswers) });
    }
    return h(Questions, { questions, onAnswer });
  }

  Object.assign(window.vaxdash, { Questions, UploadQuestions, gathered });
})();
