// Which disease a fit's deaths are from: a profile, or one that the user describes.
(() => {
  "use strict";
  const h = React.createElement;
  const OWN = "own";
  const FATALITY = {
    label: "Deaths per 100 infections",
    hint: "It sets the numbers of cases. Your deaths say who is at risk.",
    high: 0.95,
    scale: 100,
  };

  // `field` and `numberField` are the settings form's own.
  function DiseaseChoice({ options, diseases, problemAt, onChange, field, numberField }) {
    const { Box, without } = window.vaxdash;
    const { pathogen } = options;
    const described = React.useRef({ name: "Our disease" }); // Kept while a profile is tried.
    if (pathogen) described.current = pathogen;
    const choose = (id) =>
      onChange((now) => ({
        ...without(without(now, "disease"), "pathogen"),
        ...(id === OWN ? { pathogen: described.current } : id && { disease: id }),
      }));
    const describe = (name, value) =>
      onChange((now) => ({
        ...now,
        pathogen: value === "" ? without(now.pathogen, name) : { ...now.pathogen, [name]: value },
      }));
    const select = (value, onChoice, choices) => (attributes) =>
      h(
        "select",
        { ...attributes, value, onChange: ({ target }) => onChoice(target.value) },
        choices.map(([id, text]) => h("option", { key: id, value: id }, text)),
      );
    const choice = field(
      "fit-disease",
      "What they died of",
      "It sets fatality, admissions and the vaccine.",
      problemAt("disease"),
      select(pathogen ? OWN : (options.disease ?? ""), choose, [
        ["", "Not named: COVID-19 in 2020"],
        ...(diseases || (options.disease ? [[options.disease, options.disease]] : [])),
        [OWN, "Another disease…"],
      ]),
    );
    if (!pathogen) return [choice];
    const fatalityProblem = pathogen.fatality == null ? "Enter a number above 0, up to 95." : problemAt("pathogen");
    return [
      choice,
      field("fit-pathogen-name", "Its name", null, null, (attributes) =>
        h(Box, { ...attributes, shown: pathogen.name ?? "", commit: (text) => describe("name", text.trim()) }),
      ),
      numberField("fit-pathogen-fatality", FATALITY, pathogen.fatality, fatalityProblem, (value) =>
        describe("fatality", value),
      ),
      field(
        "fit-pathogen-spread",
        "How it spreads",
        "If not by contact, differences between regions are taken as lasting.",
        null,
        select(String(pathogen.spreads_by_contact ?? true), (text) => describe("spreads_by_contact", text === "true"), [
          ["true", "By contact, like measles"],
          ["false", "Not by contact, like cholera or malaria"],
        ]),
      ),
    ];
  }

  window.vaxdash.DiseaseChoice = DiseaseChoice;
})();
