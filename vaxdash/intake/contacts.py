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
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile
from vaxdash.intake.source import Context, Source
from vaxdash.places.contact_table import MOST_BANDS, ContactTable
from vaxdash.tables.age_bands import age_band, parse_age_bands
from vaxdash.tables.headers import is_total, matching
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import Column

_AGES = ("age", "contact_age")
_FRACTION = re.compile(r"\d*[.,]\d*[1-9]\d*")
_SHAPES = (
    "Give a square table with the same age bands down and across, or a long one with the columns age, contact_age and "
    "contacts."
)


def read_contacts(file: InputFile) -> tuple[ContactTable, list[str]]:
    """The matrix, and what was decided in reading it."""
    outcome = Reader().read(file, Context(), _interpret)
    if outcome.reading.error or outcome.result is None:
        raise UnsettledError([outcome.reading])
    return outcome.result, outcome.reading.sentences()


def _interpret(source: Source) -> ContactTable:
    headers = source.free()
    across = Column(source.name, "header", headers, np.arange(len(headers)), np.ones(len(headers), dtype=np.intp))
    bands = parse_age_bands(across, lenient=True)
    pairs = _square(source, bands) if len(bands) > 1 else _long(source)
    ages = sorted(set(pairs["age"]) | set(pairs["contact_age"]), key=lambda band: (band.low, band.years.stop))
    matrix = np.full((len(ages), len(ages)), np.nan)
    cells = tuple(pairs[role].map({band: at for at, band in enumerate(ages)}).to_numpy(int) for role in _AGES)
    matrix[cells] = 0
    np.add.at(matrix, cells, pairs["contacts"].to_numpy(float))
    if np.isnan(matrix).any():
        own, other = (ages[each].label for each in np.argwhere(np.isnan(matrix))[0])
        raise InputError(f"{source.name} has no contacts of ages {own} with {other}. Give every pair, even if it is 0.")
    if all(band.low == band.high for band in ages[:-1]):
        ages = [*(AgeBand(band.low, older.low - 1) for band, older in pairwise(ages)), AgeBand(ages[-1].low)]
        source.note("assumed", f"each age is the start of a band, so that {ages[1].low} is {ages[1].label}.")
    if len(ages) > MOST_BANDS:
        ages, matrix = _in_five_years(source, ages, matrix)
    with plain_errors():
        rounded = [[float(f"{each:.4g}") for each in row] for row in matrix]
        table = ContactTable.model_validate({"ages": [band.label for band in ages], "contacts": rounded})
    totals = matrix.sum(axis=1)
    source.note("measured", f"{len(ages)} age bands, with {totals.min():.3g} to {totals.max():.3g} contacts a day.")
    return table


def _bands(source: Source, header: str) -> list[AgeBand]:
    column = source.table[header]
    bands = parse_age_bands(column)
    column.refuse(~column.where(bands.__contains__), "is not an age band. Remove the row.")
    return [bands[text] for text in column.texts()]


def _numbers(source: Source, header: str) -> Floats:
    return parse_numbers(source.table[header], decimal=source.corrections.decimal)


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
    source.note("assumed", "each row is one person's contacts with each age. If a column is, turn the table round.")
    _refuse_repeats(source, pd.DataFrame({"age": down}))
    if len(set(across.values())) < len(across):
        raise InputError(f"{source.name} has two columns for the same ages. Keep one matrix.")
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
    return pairs.assign(contacts=np.sum([_numbers(source, header) for header in counted], axis=0))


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
    if not ages.assign(**{f"by {each}": source.table[each].codes for each in source.summed_over}).duplicated().any():
        return
    for header in source.free():
        if header not in source.summed_over and 1 < source.contents(header).distinct <= len(ages) / 2:
            raise which_rows(source, header, "there are several matrices. Choose one, or settings that add up to one.")
    row = source.table.rows[int(ages.duplicated().to_numpy().argmax())]
    raise InputError(f"{source.name}, row {row}: these ages come twice. Keep one matrix.")


def _in_five_years(source: Source, ages: list[AgeBand], matrix: Floats) -> tuple[list[AgeBand], Floats]:
    """A band's people have the mean of its years' contacts."""
    starts, band = np.unique([each.low // 5 * 5 for each in ages], return_inverse=True)
    members = np.eye(len(starts))[band]
    source.note("estimated", "single years of age are joined into five-year bands.")
    joined = [*(AgeBand(int(low), int(high) - 1) for low, high in pairwise(starts)), AgeBand(int(starts[-1]))]
    return joined, (members / members.sum(axis=0)).T @ matrix @ members
