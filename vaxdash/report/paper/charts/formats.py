"""The text that Plotly would show: its markup, its number formats and its templates."""

import html
import re
from collections.abc import Mapping

_NUMBER_FORMAT = re.compile(
    r"(?P<sign>\+?)(?P<currency>\$?)(?P<comma>,?)(\.(?P<digits>\d+))?(?P<trim>~?)(?P<kind>[fd%rs]?)"
)
_FIELD = re.compile(r"%\{([^:}]*)(?::([^}]*))?\}")
_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))


def unmarked(text: object) -> str:
    """Undoes `views.base.plain`. Bold and italic are dropped."""
    if text is None:
        return ""
    if isinstance(text, float):
        return formatted(text, "")
    return html.unescape(re.sub(r"</?[bi]>", "", str(text).replace("<br>", "\n")))


def formatted(number: float, specifier: str) -> str:
    """A number in one of d3's formats, such as `.0%` or `$,.3~r`."""
    parts = _NUMBER_FORMAT.fullmatch(specifier)
    if parts is None:
        raise NotImplementedError(f"the number format {specifier!r} is unknown")
    kind, size, unit = parts["kind"], abs(number), ""
    digits = 0 if kind == "d" else int(parts["digits"] or 6)
    if kind == "%":
        size, unit = 100 * size, "%"
    if kind in ("r", "s", ""):
        size = float(f"{size:.{digits}g}")
        if kind == "s":
            divisor, unit = next((prefix for prefix in _PREFIXES if size >= prefix[0]), (1, ""))
            size /= divisor
        exponent = int(f"{size:e}".partition("e")[2])
        digits = max(digits - 1 - exponent, 0)
    figures = f"{size:{parts['comma']}.{digits}f}"
    if "." in figures and (parts["trim"] or not kind):
        figures = figures.rstrip("0").rstrip(".")
    is_negative = number < 0 and figures.strip("0.,") != ""
    sign = "−" if is_negative else parts["sign"]
    return f"{sign}{parts['currency']}{figures}{unit}"


def filled(template: str, fields: Mapping[str, object]) -> str:
    """A `texttemplate` for one point."""

    def spell(field: re.Match[str]) -> str:
        name, specifier = field.groups("")
        if name not in fields:
            raise NotImplementedError(f"a texttemplate can hold {', '.join(fields)}, but not {name}")
        value = fields[name]
        if isinstance(value, float):
            return formatted(value, specifier)
        return "" if value is None else str(value)

    return unmarked(_FIELD.sub(spell, template))
