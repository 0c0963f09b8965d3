// Reading and writing numbers as the browser's language does. Links always hold them as 1234.5.
(() => {
  "use strict";
  const FORMAT = { numberingSystem: "latn", maximumSignificantDigits: 12 };
  const formatter = (() => {
    try {
      return new Intl.NumberFormat(navigator.language, FORMAT);
    } catch {
      return new Intl.NumberFormat("en", FORMAT); // Some systems give a language that is no valid tag, such as "C".
    }
  })();
  const mark = (type) => formatter.formatToParts(1234567.5).find((part) => part.type === type)?.value;
  const DECIMAL = mark("decimal") === "," ? "," : ".";
  const FOREIGN_DECIMAL = DECIMAL === "." ? "," : ".";
  const GROUP = mark("group");

  const tidy = (number) => Number(number.toPrecision(12));
  const spell = (number) => formatter.format(tidy(number)).replace(/\p{Cf}/gu, "");
  // With spaces between thousands, which nobody takes for a decimal mark.
  const spellPlainly = (number) =>
    tidy(number).toLocaleString("en-US", FORMAT).replaceAll(",", "\u00a0").replace(".", DECIMAL);

  // Unicode gives each script's digits ten codes in a row, from zero.
  function latinDigit(digit) {
    let zero = digit.codePointAt(0);
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
    return (digit.codePointAt(0) - zero) % 10;
  }

  const bare = (text) =>
    text
      .normalize("NFKC")
      .replace(/\p{Nd}/gu, latinDigit)
      .replace(/[%٪$\p{Cf}]/gu, "")
      .replace("−", "-")
      .replace("٫", DECIMAL)
      .replace(/[\s'’٬]+/g, " ")
      .trim();

  // The number, if the text is one with this decimal mark. Digits are grouped in threes, or as in India's 12,34,567.
  function withDecimal(text, decimal) {
    const group = decimal === "." ? "[, ]" : "[. ]";
    const grouped = `[1-9]\\d{0,2}(?:${group}\\d{3})+|[1-9]\\d?(?:${group}\\d{2})+${group}\\d{3}`;
    const parts = new RegExp(`^([-+]?)(${grouped}|\\d*)(?:[${decimal}](\\d*))?(e[-+]?\\d+)?$`, "i").exec(text);
    if (!parts) return null;
    const [, sign, whole, fraction = "", exponent = ""] = parts;
    const number = Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
    return Number.isFinite(number) ? number : null;
  }

  // Gives `meanings`: none if the text is no number, and two if only its writer can tell. `fits` says whether a number
  // is in the box's range. `worthSaying` is whether someone who writes numbers another way could have meant another.
  function read(typed, fits = () => true) {
    const text = bare(typed);
    const [own, foreign] = [withDecimal(text, DECIMAL), withDecimal(text, FOREIGN_DECIMAL)];
    if (own === null && foreign === null) return { meanings: [] };
    if (foreign === null || own === foreign) return { meanings: [own], worthSaying: false };
    if (own === null) {
      // 5,0000 is more likely a slip for 50,000 than a way to write 5.
      const slip = /^[1-9]\d{0,2}[.,]\d{4,}$/.test(text) && Number(text.replace(/\D/, ""));
      return { meanings: slip && fits(slip) ? [slip, foreign] : [foreign], worthSaying: true };
    }
    // What is left has one mark and then three digits, as 700.000 and 1,125 do.
    if (text.includes(GROUP)) return { meanings: [own], worthSaying: GROUP !== "," };
    const [thousands, decimals] = Math.abs(own) > Math.abs(foreign) ? [own, foreign] : [foreign, own];
    const couldBeThousands = fits(thousands) || text.endsWith("00");
    return { meanings: couldBeThousands ? [thousands, decimals] : [decimals], worthSaying: true };
  }

  window.vaxdash.numbers = { read, spell, spellPlainly, tidy };
})();
