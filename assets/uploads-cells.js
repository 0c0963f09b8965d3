// The choices about a file that hold for all of its cells.
(() => {
  "use strict";
  const h = React.createElement;
  const { Choice, without } = window.vaxdash;
  const DATED = ["deaths", "surveillance", "death_targets", "weekly_doses"];
  // By field: its label, its values with their words, and the kinds of table that it applies to.
  const CHOICES = {
    running_totals: [
      "The counts are",
      [
        [true, "running totals"],
        [false, "new deaths at each date"],
      ],
      DATED,
    ],
    line_list: [
      "Each row is",
      [
        [true, "one death"],
        [false, "a count of deaths"],
      ],
      DATED,
    ],
    day_first: [
      "01/02/2021 is",
      [
        [true, "1 February (day first)"],
        [false, "2 January (month first)"],
      ],
      DATED,
    ],
    blanks: [
      "An empty count is",
      [
        ["suppressed", "suppressed: 1 to 9"],
        ["zero", "zero"],
      ],
    ],
    undated: [
      "Rows with no date",
      [
        ["count", "count"],
        ["leave_out", "are left out"],
      ],
      DATED,
    ],
    periods: [
      "2021-03 is",
      [
        ["months", "March"],
        ["weeks", "the third week"],
      ],
      DATED,
    ],
    weeks: [
      "Numbered weeks start on",
      [
        ["iso", "Monday (ISO)"],
        ["sunday", "Sunday (CDC)"],
      ],
      DATED,
    ],
    first_total: [
      "The first running totals are",
      [
        ["earlier", "of earlier deaths"],
        ["new", "of deaths in the window"],
      ],
      ["deaths"],
    ],
    births: [
      "Born in 20, dead in 2021, is",
      [
        ["oldest", "101 years old"],
        ["youngest", "1 year old"],
      ],
      ["deaths"],
    ],
    matrix: [
      "One person's contacts are",
      [
        ["rows", "a row"],
        ["columns", "a column"],
        ["per_head", "a row times the people met"],
      ],
      ["contacts"],
    ],
    repeats: [
      "Rows with the same levels",
      [
        ["add", "are added up"],
        ["once", "are copies"],
        ["latest", "revise the earlier ones"],
      ],
    ],
    unit: [
      "The counts are in",
      [
        ["ones", "ones"],
        ["hundreds", "hundreds"],
        ["thousands", "thousands"],
        ["ten_thousands", "ten thousands"],
        ["lakhs", "lakhs"],
        ["millions", "millions"],
        ["crores", "crores"],
      ],
      ["population", "deaths", "groups"],
    ],
    decimal: [
      "The decimal mark is",
      [
        [".", "a point: 1,234.5"],
        [",", "a comma: 1.234,5"],
      ],
    ],
    separator: [
      "Cells are separated by",
      [
        [",", "commas"],
        [";", "semicolons"],
        ["\t", "tabs"],
        ["|", "bars"],
      ],
    ],
    layouts: [
      "The table is",
      [
        [[], "plain"],
        [["blocks"], "in blocks under headings"],
        [["halves"], "in halves side by side"],
      ],
    ],
    encoding: [
      "The encoding is",
      [
        ["cp1252", "Western"],
        ["cp1250", "Central European"],
        ["cp1251", "Cyrillic"],
        ["cp1253", "Greek"],
        ["cp1254", "Turkish"],
        ["cp1256", "Arabic"],
        ["mac_roman", "Mac Roman"],
        ["cp850", "DOS"],
        ["cp932", "Japanese"],
        ["cp949", "Korean"],
        ["gb18030", "Chinese"],
      ],
    ],
  };

  function Replacements({ said, change }) {
    const [typed, setTyped] = React.useState({ old: "", new: "" });
    const id = React.useId();
    const box = (name, label) =>
      h(
        "div",
        { className: "choice" },
        h("label", { htmlFor: id + name }, label),
        h("input", {
          id: id + name,
          type: "text",
          value: typed[name],
          onChange: ({ target }) => setTyped({ ...typed, [name]: target.value }),
        }),
      );
    function onSubmit(event) {
      event.preventDefault();
      if (typed.old.trim() !== typed.new.trim())
        change({ replace: { ...said.replace, [typed.old.trim()]: typed.new.trim() } });
    }
    const stop = (old) =>
      h(
        "button",
        {
          key: old,
          type: "button",
          className: "button",
          onClick: () => change({ replace: without(said.replace, old) }),
        },
        `Stop replacing ${old || "(empty)"}`,
      );
    return h(
      "form",
      { className: "sheet-tools", onSubmit },
      box("old", "Read every cell that holds"),
      box("new", "as"),
      h("button", { type: "submit", className: "button" }, "Replace"),
      Object.keys(said.replace ?? {}).map(stop),
    );
  }

  function CellChoices({ reading, said, change }) {
    const ages = ["The ages", reading.ageForms.map(([form, words]) => [form, words.replace(/^they /, "")])];
    const choice = ([name, [label, options]]) => {
      const find = (value) => options.find(([option]) => JSON.stringify(option) === JSON.stringify(value));
      const proposed = said[name] === undefined && find(reading.stated?.[name]);
      return h(Choice, {
        key: name,
        label,
        value: find(said[name])?.[0],
        options: [[undefined, proposed ? `as the file shows: ${proposed[1]}` : "as the file shows"], ...options],
        onChange: (value) => change({ [name]: value }),
      });
    };
    const applies = ([, [, , kinds]]) => !kinds || kinds.includes(reading.kind);
    return h(
      React.Fragment,
      null,
      h(
        "div",
        { className: "choices" },
        Object.entries({ ages, ...CHOICES })
          .filter(applies)
          .map(choice),
      ),
      h(Replacements, { said, change }),
    );
  }

  window.vaxdash.CellChoices = CellChoices;
})();
