"""A contact matrix from a square table, or from a long one with a row for each pair of ages."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.names import HEADERS
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.ages import NUMBERED, in_stated_form
from vaxdash.intake.questions import age_form_options
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile
from vaxdash.intake.source import Context, Source
from vaxdash.places.contact_table import MOST_BANDS, ContactTable
from vaxdash.tables.age_bands import age_band, parse_age_bands
from vaxdash.tables.headers import is_total, matching
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import CellError, ChoiceError, Column, Option

_AGES = ("age", "contact_age")
_FRACTION = re.compile(r"\d*[.,]\d*[1-9]\d*")
_NUMBERED = re.compile(r"(?:[VX]|column )(\d\d?)")
"""As R heads the columns of a matrix that has no names, and as a table with no header is read."""
_MOST_NUMBERED = 30
_FEWEST_A_DAY = 1e-3
_SHAPES = (
    "Give a square table with the same age bands down and across, or a long one with the columns age, contact_age and "
    "contacts."
)


def read_contacts(file: InputFile, reader: Reader | None = None) -> tuple[ContactTable, list[str]]:
    """The matrix, and what was decided in reading it."""
    outcome = (reader or Reader()).read(file, Context(), _interpret)
    if outcome.reading.error or outcome.result is None:
        raise UnsettledError([outcome.reading])
    return outcome.result, outcome.reading.sentences()


def _interpret(source: Source) -> ContactTable:
    free = source.free()
    headers = [header for header, role in source.reading.columns.items() if role == "contacts" or header in free]
    across = Column(source.name, "header", headers, np.arange(len(headers)), np.ones(len(headers), dtype=np.intp))
    bands = parse_age_bands(across, lenient=True)
    stated = {header: age_band(levels.get("age", "")) for header, levels in source.corrections.headings.items()}
    if not bands and all(numbered := [_NUMBERED.fullmatch(header) for header in headers[1:]]) and len(numbered) > 2:
        stated = {header: age_band(found[1]) for header in headers if (found := _NUMBERED.fullmatch(header))} | stated
    bands |= {header: band for header, band in stated.items() if band}
    pairs = _square(source, bands) if len(bands) > 1 else _long(source)
    ages = sorted(set(pairs["age"]) | set(pairs["contact_age"]), key=lambda band: (band.low, band.years.stop))
    matrix = np.full((len(ages), len(ages)), np.nan)
    cells = tuple(pairs[role].map({band: at for at, band in enumerate(ages)}).to_numpy(int) for role in _AGES)
    matrix[cells] = 0
    np.add.at(matrix, cells, np.nan_to_num(pairs["contacts"].to_numpy(float)))
    if source.corrections.blanks == "zero":
        matrix = np.nan_to_num(matrix)
    if np.isnan(matrix).any():
        own, other = (ages[each].label for each in np.argwhere(np.isnan(matrix))[0])
        problem = f"has no contacts of ages {own} with {other}. Give every pair, or say that the others have none."
        none = Option("zero", "pairs of ages with no number have no contacts", likely=False)
        raise ChoiceError(f"{source.name} {problem}", "blanks", [none])
    if source.corrections.matrix == "columns":
        matrix = matrix.T
    ages = _as_stated(source, ages)
    if all(band.low == band.high for band in ages[:-1]):
        ages = [*(AgeBand(band.low, older.low - 1) for band, older in pairwise(ages)), AgeBand(ages[-1].low)]
        source.note("assumed", f"each age is the start of a band, so that {ages[1].low} is {ages[1].label}.")
    if len(ages) > MOST_BANDS:
        ages, matrix = _in_five_years(source, ages, matrix)
    with plain_errors():
        rounded = [[float(f"{each:.4g}") for each in row] for row in matrix]
        table = ContactTable.model_validate({"ages": [band.label for band in ages], "contacts": rounded})
    totals = matrix.sum(axis=1)
    if source.corrections.matrix == "per_head":
        source.note(
            "measured", f"{len(ages)} age bands. Each rate is multiplied by the place's people of the ages met."
        )
        return table.model_copy(update={"per_head": True})
    if totals.max() < _FEWEST_A_DAY and source.corrections.matrix is None:
        problem = f"nobody has more than {totals.max():.1g} contacts a day. Say what its numbers are."
        options = [
            Option("per-head", "contacts divided by the number of people of the ages met"),
            Option("rows", "a row is one person's contacts, on a scale of its own"),
        ]
        raise ChoiceError(f"{source.name}: {problem}", "matrix", options)
    source.note("measured", f"{len(ages)} age bands, with {totals.min():.3g} to {totals.max():.3g} contacts a day.")
    return table


def _as_stated(source: Source, ages: list[AgeBand]) -> list[AgeBand]:
    """Sixteen rows numbered from 0 are likelier bands of five years than the ages 0 to 15."""
    form, lows = source.corrections.ages, [band.low for band in ages]
    counts_up = lows == list(range(lows[0], lows[0] + len(lows))) and all(band.low == band.high for band in ages)
    if form is None and counts_up and lows[0] <= 1 and len(lows) <= _MOST_NUMBERED:
        forms = [form for form, (width, first) in NUMBERED.items() if first == lows[0] and width * len(lows) <= 130]
        problem = f"its ages run from {lows[0]} to {lows[-1]}, so they seem to number bands. Say what they stand for."
        raise ChoiceError(f"{source.name}: {problem}", "ages", age_form_options(*forms, "years"))
    stated = in_stated_form({band.label: band for band in ages}, form or "years")
    if len(stated) < len(ages):
        raise InputError(f"{source.name}: its ages do not fit what they are said to be. Choose another.", "ages")
    return list(stated.values())


def _bands(source: Source, header: str) -> list[AgeBand]:
    column = source.table[header]
    said = source.corrections.labels.get("age", {})
    bands = parse_age_bands(column, skip=said) | {text: band for text in said if (band := age_band(said[text]))}
    column.refuse(
        ~column.where(bands.__contains__), "is not an age band. Leave out the row, or say what it stands for."
    )
    return [bands[text] for text in column.texts()]


def _numbers(source: Source, header: str) -> Floats:
    said = source.corrections
    return parse_numbers(source.table[header], allow_empty=said.blanks == "zero", decimal=said.decimal)


def _square(source: Source, across: dict[str, AgeBand]) -> pd.DataFrame:
    others = [header for header in source.free() if header not in across]
    labels = source.roles.get("age") or next((each for each in others if _holds_ages(source, each)), None)
    if labels is not None:
        source.assign("age", labels)
        source.leave_out(source.table[labels].where(is_total), "Totals of other rows")
        down = _bands(source, labels)
    elif len(source.table) == len(across):
        down = list(across.values())
    else:
        raise InputError(f"{source.name} has {len(across)} columns of ages but {len(source.table)} rows. {_SHAPES}")
    source.reading.columns.update(dict.fromkeys(across, "contacts"))
    if source.corrections.matrix is None:
        source.note(
            "assumed", "each row is one person's contacts with each age. If a column is, say so or turn it round."
        )
    _refuse_repeats(source, pd.DataFrame({"age": down}))
    if len(set(across.values())) < len(across):
        raise InputError(f"{source.name} has two columns for the same ages. Say which columns are not used.")
    return pd.concat(
        pd.DataFrame({"age": down, "contact_age": [band] * len(down), "contacts": _numbers(source, header)})
        for header, band in across.items()
    )


def _holds_ages(source: Source, header: str) -> bool:
    values = [text for text in source.table[header].values if not is_total(text)]
    bands = [band for text in values if not _FRACTION.fullmatch(text) and (band := age_band(text))]
    return len(values) > 1 and 4 * len(bands) > 3 * len(values) and any(band.low == 0 for band in bands)


def _long(source: Source) -> pd.DataFrame:
    ages = [header for header in source.free() if _holds_ages(source, header) and not _named(header, "contacts")]
    _choose(source, "contact_age", ages)
    _choose(source, "age", [header for header in ages if header in source.free()])
    if "contacts" not in source.roles:
        _choose(source, "contacts", [header for header in source.free() if source.contents(header).numeric])
    pairs = pd.DataFrame({"age": _bands(source, source.roles["age"])})
    pairs["contact_age"] = pd.Series(_bands(source, source.roles["contact_age"]))
    _refuse_repeats(source, pairs)
    counted = [header for header, role in source.reading.columns.items() if role == "contacts"]
    return pairs.assign(contacts=np.nansum([_numbers(source, header) for header in counted], axis=0))


def _named(header: str, role: Role) -> bool:
    return bool(matching([header], HEADERS[role]))


def _choose(source: Source, role: Role, candidates: list[str]) -> None:
    if role in source.roles:
        return
    if not candidates:
        raise InputError(f"{source.name} is not a table of contacts by age. {_SHAPES}", "columns")
    found = [header for header in candidates if _named(header, role)] or candidates
    if len(found) > 1:
        raise which_column(source, role, found)
    source.assign(role, found[0])


def _refuse_repeats(source: Source, ages: pd.DataFrame) -> None:
    """Rows may repeat only where the user has chosen several values of a column, to be added up."""
    if (
        not ages.assign(**{f"by {header}": source.table[header].codes for header in source.summed_over})
        .duplicated()
        .any()
    ):
        return
    for header in source.free():
        if header not in source.summed_over and 1 < source.contents(header).distinct <= len(ages) / 2:
            raise which_rows(source, header, "there are several matrices. Choose one, or settings that add up to one.")
    row = source.table.rows[int(ages.duplicated().to_numpy().argmax())]
    raise CellError(f"{source.name}, row {row}: these ages come twice. Keep one matrix, by its data rows.", int(row))


def _in_five_years(source: Source, ages: list[AgeBand], matrix: Floats) -> tuple[list[AgeBand], Floats]:
    """A band's people have the mean of its years' contacts."""
    starts, joined_band = np.unique([band.low // 5 * 5 for band in ages], return_inverse=True)
    members = np.eye(len(starts))[joined_band]
    source.note("estimated", "single years of age are joined into five-year bands.")
    joined = [*(AgeBand(int(low), int(high) - 1) for low, high in pairwise(starts)), AgeBand(int(starts[-1]))]
    return joined, (members / members.sum(axis=0)).T @ matrix @ members
