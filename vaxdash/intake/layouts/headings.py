"""What the header of a wide table's column says: its levels, and what else is left."""

import re
from dataclasses import dataclass
from functools import cache

from vaxdash.intake.columns.date_spellings import month_headers
from vaxdash.intake.columns.names import could_count
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.names import place_key, race_of, sex_of
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band, units_in_a_year
from vaxdash.tables.dates import are_serial_dates, as_date
from vaxdash.tables.languages import mentions, spaced

_FILLER = re.compile(r"(?i)(?<![a-z])(population|pop|people|deaths?|count|tot|total|covid\W?19)(?![a-z])")
_TOKEN = re.compile(r"\d+|[+<>≥≤]|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_MOST_TOKENS = 14
_WITHIN_A_CELL: tuple[Role, ...] = ("sex", "region", "age")


@dataclass(frozen=True)
class Heading:
    header: str
    levels: dict[Role, str]
    rest: str
    """Its other words, such as a year or a measure."""


class HeadingReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._level = cache(self._level_named)
        self._said: dict[str, set[str]] = {
            role: {label.casefold() for label in labels} for role, labels in source.corrections.labels.items()
        }
        elsewhere = [] if source.levels or "region" in source.roles else source.context.labels_elsewhere()
        self._elsewhere = {place_key(text) for column in elsewhere if not column.numeric for text in column.labels}
        numbers = [stack[-1] for stack in source.table.stacks.values() if stack and stack[-1].isdecimal()]
        self._serials = set(numbers) if are_serial_dates(numbers) else set()
        self._months = month_headers(source) if "date" in source.kind.roles else {}
        self._initials = [text for header in source.table.headers for text in _TOKEN.findall(header) if len(text) == 1]

    def heading(self, header: str) -> Heading:
        levels: dict[Role, str] = {}
        cells = tuple(self._months.get(cell, cell) for cell in self.source.table.stacks.get(header, (header,)))
        rest = []
        if "date" in self.source.kind.roles and (
            dates := [cell for cell in cells if as_date(cell) or cell in self._serials]
        ):
            levels["date"] = dates[0]
            cells = tuple(cell for cell in cells if cell not in dates and not cell.isdecimal())
        for cell in cells:
            rest.append(self._take_levels(cell, levels))
        return Heading(header, levels, spaced(" ".join(rest)))

    def _take_levels(self, cell: str, levels: dict[Role, str]) -> str:
        """Add the levels that a cell names, and return the rest of it."""
        label = _FILLER.sub("", cell).strip(" _") or cell
        for role in ("sex", "age", "region"):
            if role not in levels and (level := self._level(role, label)):
                levels[role] = level
                return " ".join(_FILLER.findall(cell))
        for role in _WITHIN_A_CELL:
            if role not in levels and role not in self.source.roles:
                cell = self._take_level(role, cell, levels)
        label = _FILLER.sub("", cell).strip(" _")
        if "race_ethnicity" not in levels and could_count(label) and race_of(label):
            levels["race_ethnicity"] = label
            return " ".join(_FILLER.findall(cell))
        return cell

    def _take_level(self, role: Role, cell: str, levels: dict[Role, str]) -> str:
        masked = re.sub(r"(?i)covid\W?19", lambda found: " " * len(found[0]), cell)
        tokens = list(_TOKEN.finditer(masked))[:_MOST_TOKENS]
        spans = [(first.start(), last.end()) for at, first in enumerate(tokens) for last in tokens[at:]]
        says_age = mentions(cell, "age")
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            text = masked[start:end]
            if role == "age" and not (says_age or _surely_an_age(text, levels)):
                continue
            if not (role == "region" and text.isdecimal()) and (level := self._level(role, text)):
                levels[role] = level
                return f"{cell[:start]} {cell[end:]}"
        return cell

    def _level_named(self, role: Role, text: str) -> str | None:
        if text.casefold() in self._said.get(role, ()):
            return text
        if role == "sex":
            return sex_of(text, self._initials)
        if role == "age":
            return text if age_band(text) else None
        levels = self.source.levels
        return text if (levels.region(text) if levels else place_key(text) in self._elsewhere) else None


def _surely_an_age(text: str, levels: dict[Role, str]) -> bool:
    """Within a longer header, `2` may be a dose and `7 days` a period."""
    return not units_in_a_year(text) and (not text.isdecimal() or "sex" in levels)
