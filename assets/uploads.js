// Choosing files, by button, keyboard or dropping them.
(() => {
  "use strict";
  const h = React.createElement;
  const TABLES = ".csv,.tsv,.txt,.gz,.zip,.xlsx,.xlsm,.xlsb,.xls,.ods";

  const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString("en-US")} MB`;

  // The native input covers the whole area, so clicks, keys and drops need no code.
  function FilePicker({ inputId, label, hint, multiple, accept = TABLES, problem, disabled, onFiles }) {
    const onChange = ({ target }) => {
      const files = [...target.files];
      target.value = ""; // So that the same file, once corrected, can be chosen again.
      if (files.length) onFiles(files);
    };
    const describedBy = `${inputId}-hint ${inputId}-problem`;
    return h(
      "div",
      { className: "file-picker" },
      h("label", { htmlFor: inputId }, label),
      h("p", { id: `${inputId}-hint`, className: "hint" }, hint),
      h(
        "div",
        { className: "drop" },
        h("input", {
          id: inputId,
          type: "file",
          accept,
          multiple,
          disabled,
          onChange,
          "aria-describedby": describedBy,
        }),
        h("span", { "aria-hidden": true }, h("b", null, multiple ? "Choose files" : "Choose a file"), " or drop here"),
      ),
      h("p", { id: `${inputId}-problem`, className: "problem", "aria-live": "polite" }, problem || null),
    );
  }

  const encoded = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve({ name: file.name, size: file.size, data: reader.result.split(",")[1] || "" });
      reader.onerror = reject;
      reader.readAsDataURL(file);
    });

  function Upload({ id, label, hint, multiple, limit, alsoAccept = [], files = [], children, setProps }) {
    const [problem, setProblem] = React.useState(null);
    const isKept = multiple && files.length > 0; // A single file is only read into the link, which keeps it.
    window.vaxdash.useKeptFiles(id, isKept ? files : null, [], (kept) => setProps({ files: kept }));
    if (children) return h("div", { id }, children);
    const inputId = `${id}-input`;
    async function onFiles(chosen) {
      const kept = multiple ? files.filter(({ name }) => !chosen.some((file) => file.name === name)) : [];
      const size = [...kept, ...chosen].reduce((sum, file) => sum + file.size, 0);
      if (size > limit)
        return setProblem(`That is more than the limit of ${megabytes(limit)}. Gzip it, or keep fewer columns.`);
      try {
        setProps({ files: [...kept, ...(await Promise.all(chosen.map(encoded)))] });
        setProblem(null);
      } catch {
        setProblem("The browser could not open that file. Choose it again.");
      }
    }
    const remove = (name) => {
      setProps({ files: files.filter((file) => file.name !== name) });
      document.getElementById(inputId).focus();
    };
    const item = ({ name }) =>
      h(
        "li",
        { key: name },
        h("span", null, name),
        h(
          "button",
          { type: "button", className: "button", "aria-label": `Remove ${name}`, onClick: () => remove(name) },
          "Remove",
        ),
      );
    return h(
      "div",
      { id },
      h(FilePicker, { inputId, label, hint, multiple, accept: [TABLES, ...alsoAccept].join(), problem, onFiles }),
      files.length > 0 && h("ul", { className: "chosen-files" }, files.map(item)),
    );
  }

  Object.assign(window.vaxdash, { FilePicker, Upload, megabytes });
})();
