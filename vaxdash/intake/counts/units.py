"""Counts in thousands or millions."""

import re

import numpy as np

from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.kinds import Role
from vaxdash.intake.source import Source
from vaxdash.tables.languages import mentions, without
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import quoted

MULTIPLES = {"thousands": 1e3, "ten_thousands": 1e4, "lakhs": 1e5, "millions": 1e6, "crores": 1e7, "hundreds": 1e2}
UNITS = MULTIPLES | {"ones": 1.0}
FROM_DECIMALS = "its numbers of people have three decimals, and are read as thousands. If they are not, say the unit."
_NOT_A_UNIT = re.compile(
    r"(?i)\b(per|por|pour|pro|je|nearest|rounded|over|than)\b\D{0,12}[\d,. ]*\D{0,12}"
    r"|(\d\d|[02-9])[,. ]000|\d\s*(thousand|million)"
)
"""Such as `per thousand`, `to the nearest thousand` and `5 million`."""
_PHRASE_BREAK = re.compile(r"(?i)[()\[\]（）:：;/]|, | [-–] |\b(?=(?:in|en|em|w|v|в|x) )")
_IN_A_UNIT = re.compile(r"(?i)(in (thousands|millions|tausend|migliaia|1.?000)|e[nm] mil(es|liers|hares|lones))\b")
_WORDS_OF_A_UNIT = frozenset(("in", "en", "em", "w", "v", "в", "x", "1", "s", "osob", "чел", "человек"))


def unit_of(source: Source, role: Role) -> float:
    """As the user, the header, a title or a column of units says; else as three decimals of a person show."""
    if source.corrections.unit:
        return UNITS[source.corrections.unit]
    unit = _proposed_unit(source, role) if source.proposing else None
    source.decide(unit=unit)
    return UNITS[unit or "ones"]


def _proposed_unit(source: Source, role: Role) -> str | None:
    headers = source.spread_over or [source.roles[role]]
    corner = [header for header in source.table.headers[:1] if role == "people"]
    marks = [source.contents(header) for header in source.unused() if mentions(header, "unit") or role == "people"]
    named = headers[:1]
    places = {
        quoted(headers[0]): named,
        "as its first header says, each number": corner,
        "as its title says, each number": source.table.titles if role == "people" else (),
        "as its note says, each number": [
            note for note in source.table.footnotes if role == "people" and len(note.split()) < 9
        ],
        "as its column of units says, each number": [
            column.values[0] for column in marks if column.distinct == 1 and _could_name_a_unit(column)
        ],
    }
    for where, texts in places.items():
        for unit in MULTIPLES:
            in_the_header = texts is named and not source.spread_over and mentions(_NOT_A_UNIT.sub(" ", named[0]), unit)
            if in_the_header or any(_says(text, unit) for text in texts):
                source.note("measured", f"{where} is read as {unit.replace('_', ' ')} of {role}.")
                return unit
    if source.reading.kind != "groups" and role == "people" and _has_three_decimals(source):
        source.note("warning", FROM_DECIMALS)
        return "thousands"
    return None


def _could_name_a_unit(column: Contents) -> bool:
    """A bare 000 is a code, unless its header says that it is the unit."""
    return not column.values[0].isdecimal() or mentions(column.header, "unit")


def _says(text: str, unit: str) -> bool:
    """Whether a phrase of the text is just the unit, as in `People (thousands)`, and not in `Thousand Oaks`."""
    for phrase in _PHRASE_BREAK.split(_NOT_A_UNIT.sub(" ", text)):
        others = without(phrase, unit, "people", "deaths", "counted", "unit", "female", "male").split()
        only_the_unit = all(word in _WORDS_OF_A_UNIT or word.isdecimal() for word in others)
        if mentions(phrase, unit) and (only_the_unit or _IN_A_UNIT.match(phrase)):
            return True
    return False


def _has_three_decimals(source: Source) -> bool:
    """Estimates of people are whole or have many decimals. Whole people in thousands have just three."""
    numbers = parse_counts(source["people"], decimal=source.corrections.decimal).printed
    numbers = numbers[numbers > 0]

    def whole(scale: int) -> np.ndarray:
        return np.asarray(np.abs(numbers * scale - np.round(numbers * scale)) < 1e-4)

    return bool(len(numbers) > 2 and whole(1000).all() and whole(100).mean() <= 0.5 and whole(1).mean() <= 0.25)
