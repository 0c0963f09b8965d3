"""Ages that start over under each of several headings, such as Persons, Males and Females."""

import re
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.kinds import FACTOR_ROLES, Role
from vaxdash.intake.labels.names import sex_of
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.headers import is_total, is_unknown
from vaxdash.tables.languages import mentions, words
from vaxdash.tables.table import Column, some

_MOST_ROWS = 100_000
_LEADING_COLUMNS = 4
_ALL = "Total"
_UNTITLED = "first block"
_HEADERS = {"sex": "sex heading", "region": "region heading", "race_ethnicity": "race heading", "section": "heading"}


@dataclass(frozen=True)
class _Place:
    """Where a row stands: its label in each breakdown."""

    age: str = _ALL
    sex: str = _ALL
    region: str = _ALL
    race_ethnicity: str = _ALL
    section: str = _UNTITLED


@dataclass(frozen=True)
class _Row:
    label: str
    is_age: bool
    is_heading: bool
    """It has a label and nothing else."""
    beside: tuple[str, ...]
    """Its cells in the other columns of labels."""


def from_blocks(source: Source) -> None:
    """Give each row its headings in columns of their own, which are then known as any others are."""
    table = source.table
    if len(table) > _MOST_ROWS or "age" not in source.kind.roles or not source.may_have("blocks"):
        return
    leading = table.headers[:_LEADING_COLUMNS]
    header = max(leading, key=lambda name: len(source.contents(name).bands))
    ages = source.contents(header)
    if len(ages.bands) < 2 or not any(source.contents(name).numeric for name in table.headers if name != header):
        return
    rows = _rows(source, header)
    if not _has_blocks(rows):
        return
    source.decide_on_layout("blocks")
    aside = np.array(_asides(source, rows))
    if aside.any():
        labels = [row.label for row, left_out in zip(rows, aside, strict=True) if left_out and not row.is_heading]
        source.leave_out(aside, "Rows outside the blocks of ages")
        source.note("assumed", f"rows outside its blocks of ages are left out: {some(labels, 4)}.")
        table, rows = source.table, [row for row, left_out in zip(rows, aside, strict=True) if not left_out]
    places = _places(source, rows, header)
    column = table[header]
    columns = {header: _column(column, header, [place.age for place in places])}
    counted = [place for place, row in zip(places, rows, strict=True) if not row.is_heading]
    for name, title in _HEADERS.items():
        if len({getattr(place, name) for place in counted}) > 1 and title not in table.headers:
            columns[title] = _column(column, title, [getattr(place, name) for place in places])
            source.reading.columns[title] = "ignore"
    source.table = table.with_columns(columns)
    source.leave_out(np.array([row.is_heading for row in rows]), "Headings")
    source.forget_contents()
    source.reading.remarks.append("Its rows stand in blocks, and each takes the headings above it.")


def _rows(source: Source, header: str) -> list[_Row]:
    table = source.table
    own = table[header].texts()
    is_age = table[header].where(lambda text: age_band(text) or (text and is_unknown(text)))
    filled = sum(table.peek(name).where(bool).astype(int) for name in table.headers)
    left = [table[name].texts() for name in table.headers[: table.headers.index(header)]]
    labels = own
    for cells in reversed(left):
        labels = np.where(labels == "", cells, labels)
    others = [source.contents(name) for name in table.headers if name != header]
    beside = [table[other.header].texts() for other in others if not other.numeric or other.years or other.even]
    headings = (filled == 1) & ~is_age & (labels != "")
    cells = zip(*beside, strict=True) if beside else [()] * len(table)
    return [_Row(*row) for row in zip(labels, is_age, headings, cells, strict=True)]


def _has_blocks(rows: list[_Row]) -> bool:
    """Whether ages repeat, but only from one block to the next; or a heading names a breakdown."""
    blocks: list[list[tuple[str, ...]]] = [[]]
    for row in rows:
        if row.is_age:
            blocks[-1].append((row.label, *row.beside))
        elif blocks[-1]:
            blocks.append([])
    blocks = [block for block in blocks if block]
    if any(len(set(block)) < len(block) for block in blocks):
        return False
    if any(row.is_heading and (_breakdown(row.label) or _sex(row.label)) for row in rows):
        return True
    repeated = len({cells for block in blocks for cells in block}) < sum(map(len, blocks))
    titled = any(not row.is_age and row.label and not is_total(row.label) for row in rows)
    return repeated and titled and len({block[0][0] for block in blocks}) == 1 and len(blocks[0]) > 1


def _asides(source: Source, rows: list[_Row]) -> list[bool]:
    """By row: whether it is in a run between headings that lists something other than a factor's levels."""
    runs: list[list[_Row]] = [[]]
    for row in rows:
        if row.is_heading:
            runs.append([])
        runs[-1].append(row)
    asides = []
    for run in runs:
        listed = [row for row in run if not row.is_heading]
        placed = any(row.is_age or _sex(row.label) in ("female", "male") for row in listed)
        placed |= any(source.levels.region(row.label) is not None for row in listed) if source.levels else False
        titled = bool(run and run[0].is_heading and _breakdown(run[0].label))
        asides += [bool(listed) and not placed and not titled and not is_total(row.label) for row in run]
    return asides


def _places(source: Source, rows: list[_Row], header: str) -> list[_Place]:
    above = [header, *reversed(source.table.titles[-2:])]
    first_sex = next((sex for title in above if (sex := _sex(title))), None)
    sexes = {_sex(row.label) for row in rows if not row.is_age} | {first_sex}
    sex_of_heading = _sex if {"female", "male"} <= sexes else lambda text: None
    here, listing, places = _Place(sex=first_sex or _ALL), "age", []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        sex, breakdown = sex_of_heading(row.label), _breakdown(row.label)
        opens_block = row.is_heading or (following is not None and following.is_age and not is_total(row.label))
        if row.is_age:
            place = (
                replace(here, age=row.label) if listing == "age" or age_band(row.label) else _listed(here, listing, row)
            )
        elif sex and (opens_block or (following is not None and following.is_age)):
            place = here = replace(here, sex=sex)
            listing = "age"
        elif breakdown and row.is_heading:
            place = here = here if breakdown == "age" else replace(here, sex=_ALL)
            listing = breakdown
        elif opens_block and (listing == "age" or row.is_heading):
            place = here = replace(here, section=row.label, sex=_ALL)
            listing = "age"
        elif is_total(row.label):
            place = here
        elif sex:
            place = replace(here, sex=sex)
        elif listing == "age" and source.levels and source.levels.region(row.label):
            place = replace(here, region=row.label)
        else:
            place = _listed(here, listing, row)
        places.append(place)
    return places


def _listed(here: _Place, listing: str, row: _Row) -> _Place:
    return replace(here, **{listing: row.label})


def _sex(heading: str) -> str | None:
    """`Males 4` and `Females - UK` carry a footnote's number, or a place."""
    found = [sex for sex in ("female", "male") if mentions(heading, sex)]
    if len(found) == 1 and not is_rate(heading):
        return found[0]
    first_words = re.sub(r"\s*[-–(\d].*", "", heading)
    everyone = is_total(first_words) or words(first_words) == "people"
    return sex_of(heading) or (_ALL if everyone and "age" not in words(heading) else None)


def _breakdown(heading: str) -> Role | None:
    """The factor in a heading such as `Deaths by age group`, unless it heads another measure."""
    found = [role for role in FACTOR_ROLES if mentions(heading, role)]
    another_measure = is_rate(heading) or mentions(heading, "cases", "hospitalizations")
    is_a_name = found == ["region"] and not re.search(r"\b(by|por|par|per|nach)\b|^\w+$", words(heading))
    return found[0] if len(found) == 1 and not another_measure and not is_a_name else None


def _column(like: Column, header: str, cells: list[str]) -> Column:
    return replace(like, header=header).recoded(cells, np.arange(len(cells)))
