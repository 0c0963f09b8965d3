"""Ages and age bands in their usual spellings, including those that Excel has turned into dates."""

import re
from collections.abc import Collection, Iterable
from itertools import pairwise, permutations

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.tables.dates import MONTHS, from_serial
from vaxdash.tables.headers import is_total, is_unknown
from vaxdash.tables.languages import folded, means, mentions, pattern
from vaxdash.tables.table import Column, quoted

NOT_AN_AGE = "is not an age or an age band. Write it like 67, 20-29 or 80+."

_OLDEST = 125
_SIGNS = {"and_over": "+", "over": ">", "under": "<", "up_to": "≤", "to": "-"}
_IN_A_YEAR = {"months": 12, "weeks": 52, "days": 365, "hours": 8766}


def age_band(text: str) -> AgeBand | None:
    """The band that a label spells, if any: `80 and over`, `>=80`, `Under 5 years`, `50s`, `A60-A79`, `de 5 a 9`."""
    if text.isascii() and text.isdigit() and len(text) < 4:
        return AgeBand(int(text), int(text)) if int(text) <= _OLDEST else None
    limits = _limits(_plain(text))
    if limits is None:
        return None
    low, high = limits
    if low > _OLDEST or (high is not None and high < low):
        return None
    return AgeBand(low, None if high is not None and high >= 120 and high > low else high)


def units_in_a_year(text: str) -> int | None:
    """12 for text that speaks of months, and so on. None if it names no unit shorter than a year."""
    return next((count for unit, count in _IN_A_YEAR.items() if mentions(text, unit)), None)


def _limits(text: str) -> tuple[int, int | None] | None:
    if found := re.fullmatch(r"(\d{1,3})(?:[.,]\d+)?", text):
        return int(found[1]), int(found[1])
    if re.fullmatch(r"\d(\.\d+)?e\+0?[0-2]", text):
        return int(float(text)), int(float(text))
    if found := re.fullmatch(r"(\d{1,3}) ?(?:-+| ) ?(<)? ?(\d{1,3})", text):
        return int(found[1]), int(found[3]) - bool(found[2])
    if found := re.fullmatch(r"([\[(\]])(\d{1,3}) ?[,;-] ?(\d{1,3}|inf|\+) ?([\])\[])", text):
        high = int(found[3]) - (found[4] != "]") if found[3].isdigit() else None
        return int(found[2]) + (found[1] != "["), high
    if found := re.fullmatch(r"(\d{1,2}0) ?(?:'?s|代|대|er)( ?\+)?", text):
        return int(found[1]), None if found[2] else int(found[1]) + 9
    if found := re.fullmatch(r"(\d{1,3}) ?-? ?\+|(?:>=|≥|=>|\+) ?(\d{1,3})", text):
        return int(found[1] or found[2]), None
    if found := re.fullmatch(r"> ?(\d{1,3})", text):
        return int(found[1]) + 1, None
    if found := re.fullmatch(r"< ?(\d{1,3})|(\d{1,3}) ?<", text):
        return 0, int(found[1] or found[2]) - 1
    if found := re.fullmatch(r"(?:<=|≤) ?(\d{1,3})|(\d{1,3}) ?≤", text):
        return 0, int(found[1] or found[2])
    if re.fullmatch("infants?|newborn", text):
        return 0, 0
    found = re.fullmatch(r"(?:(<) ?|(\d+) ?- ?)?(\d{1,4}) ?(\D+)", text)
    if found and means(found[4], *_IN_A_YEAR) and (units := units_in_a_year(found[4])):
        oldest = max(int(found[3]) - bool(found[1]), 0) // units
        return 0 if found[1] else int(found[2] or found[3]) // units, oldest
    return None


def parse_age_bands(column: Column, *, skip: Collection[str] = (), lenient: bool = False) -> dict[str, AgeBand]:
    """The band of each distinct label. Totals, unknown ages and the labels in `skip` are left out of the answer.

    With `lenient`, so are labels that spell no age, for the caller to ask about.
    """
    labels = [
        text for text in column.values if not (text in skip or text == "999" or is_total(text) or is_unknown(text))
    ]
    bands = {text: band for text in labels if (band := age_band(text))}
    ends = {band.high for band in bands.values()}
    for text, band in bands.items():  # After 70-79, people write "over 80" for 80 and over.
        if re.match(r">(?!=)", _plain(text)) and band.low - 2 in ends and band.low - 1 not in ends:
            bands[text] = AgeBand(band.low - 1)
    readings = {text: _before_excel(text) for text in labels if text not in bands}
    for text, candidates in readings.items():
        if not candidates and not lenient:
            raise InputError(column.about(text, NOT_AN_AGE))
    readings = {text: candidates for text, candidates in readings.items() if candidates}
    neighbours = [*bands.values(), *(band for candidates in readings.values() for band in candidates)]
    starts, stops = {band.low for band in neighbours}, {0, *(band.years.stop for band in neighbours)}
    for text, candidates in readings.items():
        fitting = [band for band in candidates if band.low in stops and band.years.stop in starts]
        if len(fitting) != 1 or fitting[0] in bands.values():
            problem = "looks like an age band that Excel turned into a date. Retype it with a word, like 10 to 19."
            raise InputError(column.about(text, problem))
        bands[text] = fitting[0]
    return {text: bands[text] for text in labels if text in bands}


def check_age_bands(column: Column, bands: dict[str, AgeBand], *, allow_gaps: bool = False) -> None:
    """Refuse bands that overlap or leave a gap."""
    labels = {band: text for text, band in bands.items()}
    for younger, older in pairwise(in_order(labels)):
        if overlap(younger, older):
            problem = f"overlaps {quoted(labels[younger])}, so people would count twice. Keep one set of age bands."
            raise InputError(column.about(labels[older], problem))
        if older.low > younger.years.stop and not allow_gaps:
            gap = AgeBand(younger.years.stop, older.low - 1).label
            problem = f"leaves a gap after {quoted(labels[younger])}. Add a row for ages {gap}, even if it holds 0."
            raise InputError(column.about(labels[older], problem))


def in_order(bands: Iterable[AgeBand]) -> list[AgeBand]:
    return sorted(set(bands), key=lambda band: (band.low, band.high is None, band.high))


def overlap(one: AgeBand, other: AgeBand) -> bool:
    return (one.high is None or other.low <= one.high) and (other.high is None or one.low <= other.high)


def _plain(text: str) -> str:
    """Digits and signs, in place of any language's words."""
    text = re.sub("[‐‑‒–—−~〜]", "-", folded(text[:60])).replace("_", " ").replace("&", "and").lstrip(". ")
    text = re.sub(r"\ba(?=\d)(?<!\da)", "", text) if re.match(r"a\d", text) else text
    text = re.sub(r"(?<=\d)\s*(?:years?|anos|ans|anni)\b", " ", text)
    text = pattern(*_SIGNS, "years").sub(_sign, " ".join(text.split()))
    return " ".join(re.sub(r"[*†]|(?<!\d)\.|\(\s*\)", " ", text).split())


def _sign(word: re.Match[str]) -> str:
    return next((sign for concept, sign in _SIGNS.items() if pattern(concept).fullmatch(word[0])), " ")


def _before_excel(text: str) -> set[AgeBand]:
    """The bands that Excel could have turned into this date: 10-19 into Oct-19, or 5-9 into 5-Sep or 9 May."""
    text = text.lower().removesuffix(" 00:00:00")
    if re.fullmatch(r"[2-6]\d{4}", text):
        text = from_serial(int(text)).isoformat()
    pieces = [str(MONTHS.get(piece, piece)) for piece in re.split(r"[-/. ]+", text)]
    if not 2 <= len(pieces) <= 3 or not all(re.fullmatch(r"[0-9]{1,4}", piece) for piece in pieces):
        return set()
    if len(pieces) == 2 and not re.search("[a-z]", text):
        return set()
    numbers = [int(piece) % 100 for piece in pieces]
    if len(pieces) == 2:
        pairs = list(permutations(numbers))
    else:  # Excel filled in either the current year, or the first of the month.
        year = numbers.pop(0 if len(pieces[0]) == 4 else 2)
        pairs = [*permutations(numbers), *((month, year) for month, day in permutations(numbers) if day == 1)]
    return {AgeBand(low, high) for low, high in pairs if low < high and low <= 12}
