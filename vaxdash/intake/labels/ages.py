"""Age labels as bands in years, also where a header or a second column gives them in months or days."""

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.intake.corrections import LEAVE_OUT, TOTAL, UNKNOWN, AgeForm
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import parse_age_bands, units_in_a_year
from vaxdash.tables.headers import is_total, is_unknown, matching
from vaxdash.tables.languages import means, mentions, spaced, without
from vaxdash.tables.numbers import least_total
from vaxdash.tables.table import quoted

_EVERY_AGE = AgeBand(0)
_BESIDE_A_UNIT = frozenset(("in", "en", "em", "at", "death", "completed", "patient"))
_FEWEST_LIMITS = 7
_LOWER_LIMIT = re.compile(r"\b(lower|min|from|start)\b")
_MOST_CODES = 22
_MOSTLY = 0.7
_OLDEST = 125
NUMBERED: dict[AgeForm, tuple[int, int]] = {
    "fives_from_0": (5, 0),
    "fives_from_1": (5, 1),
    "tens_from_0": (10, 0),
    "tens_from_1": (10, 1),
}
"""The years in a band, and the number of the youngest."""
_IN_A_YEAR: dict[AgeForm, int] = {"months": 12, "weeks": 52, "days": 365, "hours": 8766}


def spell_ages(source: Source, said: Collection[str]) -> dict[str, str | None]:
    """None for a label that is no age, seems a code, or is that of deaths younger than anyone in the population."""
    column, levels = source["age"], source.levels
    bands = parse_age_bands(column, skip=said, lenient=True)
    spelling = {text: _special(text) for text in column.values}
    form = source.corrections.ages
    if (
        form is None
        and source.proposing
        and source.kind.value in ("people", "deaths")
        and source.kind.value in source.roles
    ):
        bands = _bands_from_their_limits(source, bands)
    elif form:
        bands = in_stated_form(bands, form)
    if form is None and _are_codes(source, bands):
        return spelling | dict.fromkeys(bands)
    for text, band in bands.items():
        if band == _EVERY_AGE and len(set(bands.values())) > 1:
            spelling[text] = TOTAL
        elif levels is not None and band.years.stop <= levels.ages[0].low:
            spelling[text] = None if source.kind.value == "deaths" else LEAVE_OUT
        else:
            spelling[text] = band.label
    return spelling


def in_stated_form(bands: dict[str, AgeBand], form: AgeForm) -> dict[str, AgeBand]:
    """The bands that labels stand for, where they are limits or numbers of bands. The oldest is then open."""
    if form == "upper_excluded":
        wide = {text: band for text, band in bands.items() if band.high is not None and band.high > band.low}
        return bands | {text: AgeBand(band.low, band.years.stop - 2) for text, band in wide.items()}
    numbers = {text: band.low for text, band in bands.items() if band.low == band.high}
    if form in NUMBERED:
        width, first = NUMBERED[form]
        numbers = {text: width * (number - first) for text, number in numbers.items() if number >= first}
        oldest = max(numbers.values(), default=0)
        return {
            text: AgeBand(low, None if low == oldest else low + width - 1)
            for text, low in numbers.items()
            if low <= _OLDEST
        }
    if form != "lower_limits":
        return bands
    ends = {low: following - 1 for low, following in pairwise(sorted({band.low for band in bands.values()}))}
    return bands | {text: AgeBand(low, ends.get(low)) for text, low in numbers.items()}


def _are_codes(source: Source, bands: dict[str, AgeBand]) -> bool:
    """Deaths at just ages 1 to 9, and most at 9, are of bands that are numbered. Children die most at the youngest."""
    levels, column = source.levels, source["age"]
    if source.kind.value != "deaths" or levels is None or not all(text.isdecimal() for text in bands):
        return False
    highest = max((band.low for band in bands.values()), default=0)
    if not 2 < highest <= _MOST_CODES < levels.ages[-1].low or not (len(bands) > 2 or source.corrections.labels):
        return False
    upper = column.where(lambda text: text in bands and 2 * bands[text].low > highest)
    if "deaths" not in source.roles:
        return bool(upper.mean() > _MOSTLY)
    deaths = source["deaths"]
    return least_total(deaths.take(np.flatnonzero(upper)), ".") > _MOSTLY * least_total(deaths, ".")


def _bands_from_their_limits(source: Source, bands: dict[str, AgeBand]) -> dict[str, AgeBand]:
    """Counts at just 0, 5, 10 … are of bands that start there; and at just 9, 19 … 89, 90, of bands that end there."""
    ages = sorted({band.low for band in bands.values()})
    if any(band.low != band.high for band in bands.values()):
        return bands
    if len(ages) > 1 and _LOWER_LIMIT.search(spaced(source["age"].header)):
        source.decide(ages="lower_limits")
        source.note("assumed", "each of its ages is the start of a band.")
        return in_stated_form(bands, "lower_limits")
    if len(ages) < _FEWEST_LIMITS:
        return bands
    step = ages[3] - ages[2]
    starts, ends = [age for age in ages if age != 1], [age for age in ages[:-1] if age]
    if step in (5, 10) and starts == list(range(starts[0], ages[-1] + 1, step)) and starts[0] % step == 0:
        whole = {low: AgeBand(low, following - 1) for low, following in pairwise(ages)}
    elif step in (5, 10) and ends == list(range(step - 1, ages[-1], step)) and ends[-1] + 1 == ages[-1]:
        whole = {0: _EVERY_AGE} | {high: AgeBand(high + 1 - step, high) for high in ends}
    else:
        return bands
    whole[ages[-1]] = AgeBand(ages[-1])
    source.note("assumed", f"its ages go up in steps, and stand for bands: {ages[2]} is {whole[ages[2]].label}.")
    spelled = {text: whole[band.low] for text, band in bands.items()}
    source.decide(labels={"age": {text: TOTAL if band == _EVERY_AGE else band.label for text, band in spelled.items()}})
    return spelled


def to_years(source: Source) -> None:
    """Death certificates give an infant's age in days or months, and name the unit in the header or beside the age."""
    if "age" not in source.roles or source.roles["age"].startswith("\0"):
        return
    ages = source["age"]
    form = source.corrections.ages
    if form is None and source.proposing and (in_header := _unit_in_header(ages.header)):
        form = next(name for name, count in _IN_A_YEAR.items() if count == in_header)
        source.decide(ages=form)
    per_year = np.full(len(source.table), _IN_A_YEAR.get(form or "years", 1))
    if header := source.roles.get("age_unit") or (_unit_column(source) if source.wants("age_unit") else None):
        source.assign("age_unit", header)
        units = source.table[header]
        per_year = units.spread([units_in_a_year(text) or 1 for text in units.values], int)
        source.summed_over.append(header)
    if (per_year == 1).all():
        return
    pairs, codes = np.unique(np.column_stack([ages.codes, per_year]), axis=0, return_inverse=True)
    texts = [_in_years(ages.values[code], units) for code, units in pairs]
    source.table = source.table.with_columns({"\0age as given": ages})
    source.summed_over.append("\0age as given")
    source.derive("age", ages.recoded(texts, codes.ravel()))
    source.note("measured", f"ages that {quoted(header or ages.header)} gives in months or less are turned into years.")


def _unit_in_header(header: str) -> int | None:
    """`Age (months)` names a unit. `Age on day of death` and `Age group / Week ended` do not."""
    others = set(without(header, "age", "months", "weeks", "days").split())
    if not mentions(header, "age") or " / " in header or not others <= _BESIDE_A_UNIT:
        return None
    return units_in_a_year(header)


def _unit_column(source: Source) -> str | None:
    free = source.free()
    for header in matching(free, ["age unit", "age units", "age type"]) or free:
        if mentions(header, "unit", "age"):
            column = source.contents(header)
            if column.mostly(lambda text: means(text, "years", "months", "weeks", "days", "hours")):
                return header
            if mentions(header, "unit") and 1 < len(column.labels) < 7 and source.kind.value == "deaths":
                text = f"if {quoted(header)} codes some ages as months or days, they are still read as years."
                source.note("warning", text)
    return None


def _in_years(text: str, per_year: int) -> str:
    return text if per_year == 1 else re.sub(r"\d+(?:[.,]\d+)?", lambda found: _divided(found[0], per_year), text)


def _divided(number: str, per_year: int) -> str:
    return str(int(float(number.replace(",", ".")) // (365.25 if per_year == 365 else per_year)))


def _special(label: str) -> str | None:
    if is_total(label):
        return TOTAL
    if is_unknown(label) or label in ("999", "NC"):
        return UNKNOWN
    return LEAVE_OUT if mentions(label, "summary") else None
