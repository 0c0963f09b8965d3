"""Opening a file, giving each column its role, and keeping the rows that the user chose."""

import re
from collections.abc import Iterable
from itertools import chain

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.corrections import ROLE_NAMES, ROLES, VALUE_ROLES, Kind, Role
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import InputFile, Reading, Source
from vaxdash.intake.vocabulary import (
    COUNT_HEADERS,
    HEADERS,
    NOT_A_COUNT,
    STATE_HEADERS,
    place_key,
    race_of,
    sex_of,
)
from vaxdash.tables.headers import is_total, is_unknown, key, matching, words
from vaxdash.tables.numbers import looks_numeric
from vaxdash.tables.read import SheetError, read_table
from vaxdash.tables.table import ChoiceError, Column, TextTable, quoted, some

MOST_VALUES_OFFERED = 1_500
FACTOR_ROLES: tuple[Role, ...] = ("region", "age", "sex", "race_ethnicity")
_TELLING_WORDS: dict[Role, str] = {
    "deaths": r"\bdeaths\b",
    "people": r"\b(population|pop|popestimate)\d*\b",
    "age": r"\bage\b",
    "sex": r"\b(sex|gender)\b",
    "race_ethnicity": r"\brace\b",
    "region": r"\b(county|region)\b(?!.*\b(fips|code)\b)",
    "date": r"\bdate\b.*\bdeath\b|\bdeath\b.*\bdate\b",
}
"""For headers that no synonym matches, such as `Patient age` or `Population 2019`."""


def open_table(file: InputFile, also_expected: Iterable[str] = ()) -> TextTable:
    said = file.corrections
    expected = chain(*(HEADERS[role] for role in ROLES[file.kind]), said.columns, also_expected, ["male", "female"])
    return read_table(file.data, file.name, expected, said.sheet, said.encoding, file.kind)


def open_source(file: InputFile, reading: Reading, levels: Levels | None) -> Source:
    try:
        table = open_table(file)
    except SheetError as error:
        reading.sheets = error.sheets
        raise
    reading.sheets, reading.sheet, reading.remarks = table.sheets, table.sheet, list(table.remarks)
    reading.columns = dict.fromkeys(table.headers, "ignore")
    source = Source(table, {}, file.corrections, reading)
    _keep_chosen_rows(source)
    _assign_roles(source, file.kind, levels)
    _drop_marked_totals(source)
    return source


def require(source: Source, *roles: Role) -> None:
    for role in roles:
        if role not in source.roles:
            raise ChoiceError(
                f"{source.name}: no column was recognised as the {ROLE_NAMES[role]}. Name its header {role}, or say "
                f"which column it is.{_columns_seen(source)}",
                "columns",
                f"{role}=HEADER",
            )


def offer(source: Source, header: str) -> None:
    """Let the page list a column's values to choose rows by."""
    source.reading.values.setdefault(header, source.table[header].values[:MOST_VALUES_OFFERED])


def is_row_number(column: Column) -> bool:
    if len(column.values) < len(column.codes) or not all(re.fullmatch("[0-9]{1,15}", text) for text in column.values):
        return False
    return len(column.values) > 3 and bool((np.diff([int(text) for text in column.values]) == 1).all())


def _identifies(column: Column) -> bool:
    """Many counts of deaths are never all different; record numbers are."""
    return is_row_number(column) or len(column.values) == len(column.codes) > 100


def _columns_seen(source: Source) -> str:
    """A file with no header has a record in its place, which a message must not repeat."""
    headers = source.table.headers
    trusted = source.roles and not any(re.match(r"\d", header) for header in headers)
    return f" Its columns are {some(headers, 15)}." if trusted else ""


def _named(source: Source, name: str, field: str) -> str:
    headers = source.table.headers
    for header in [name] if name in headers else [header for header in headers if key(header) == key(name)]:
        return header
    raise InputError(f"{source.name} has no column {quoted(name)}. Check its spelling against the header row.", field)


def _keep_chosen_rows(source: Source) -> None:
    chosen = {_named(source, name, "keep"): values for name, values in source.corrections.keep.items()}
    for header in chosen:
        offer(source, header)
    for header, wanted in chosen.items():
        if not wanted:
            continue
        column, kept = source.table[header], set()
        for value in wanted:
            found = [text for text in column.values if text.casefold() == value.strip().casefold()]
            found = found or [text for text in column.values if place_key(text) == place_key(value)]
            if not found and value == "*":
                found = [text for text in column.values if not is_total(text)]
            if not found:
                raise InputError(
                    f"{source.name}, column {quoted(header)}: none of the rows left holds {quoted(value)}. Check its "
                    "spelling, and the other choices of rows.",
                    "keep",
                )
            kept.update(found)
        source.table = source.table.take(column.spread([text in kept for text in column.values], bool))
        source.summed_over.append(header)
        which = "not a total" if "*" in wanted else some(wanted)
        source.note("measured", f"only rows whose {quoted(header)} is {which} are used.")


def _assign_roles(source: Source, kind: Kind, levels: Levels | None) -> None:
    given = {_named(source, name, "columns"): role for name, role in source.corrections.columns.items()}
    source.reading.columns.update(given)
    for header, role in given.items():
        if role != "ignore" and role not in ROLES[kind]:
            raise InputError(f"{source.name}: a {kind} table has no {role}. Use {', '.join(ROLES[kind])}.", "columns")
        if role in source.roles and role != VALUE_ROLES.get(kind):
            both = some([source.roles[role], header])
            raise InputError(f"{source.name}: {both} cannot both be the {ROLE_NAMES[role]}. Choose one.", "columns")
        if role != "ignore":
            source.roles[role] = header

    def free() -> list[str]:
        return [header for header in source.unused() if header not in given]

    def assign(role: Role, found: list[str]) -> None:
        if len(found) > 1:
            message = f"{source.name}: any of {some(found)} could be the {ROLE_NAMES[role]}. Say which column it is."
            raise ChoiceError(message, "columns", f"{role}={found[0]}")
        for header in found:
            source.roles[role], source.reading.columns[header] = header, role

    wanted = [role for role in ROLES[kind] if not (role == "deaths" and source.corrections.line_list)]
    for role in wanted:
        if role not in source.roles:
            assign(role, _candidates(source, role, free(), levels))
    if not given:
        _refuse_record_as_header(source)
    for role in wanted:
        if role not in source.roles and role in _TELLING_WORDS and not (role == "region" and "fips" in source.roles):
            found = [header for header in _plausible(role, free()) if re.search(_TELLING_WORDS[role], _spaced(header))]
            if not (
                role in ("people", "deaths") and any(sex_of(word) for text in found for word in words(text).split())
            ):
                assign(role, found)
    if "fips" in source.roles and (
        "region" not in source.roles
        or (levels and _matched(source["region"], levels) < _matched(source["fips"], levels))
    ):
        source.roles["region"] = source.roles["fips"]


def _refuse_record_as_header(source: Source) -> None:
    """Before any message can quote a header that is really the first row of a line list."""
    telling = {*FACTOR_ROLES, "fips", "category", "group", "condition"}
    if telling.isdisjoint(source.roles) and any(header[0].isdigit() for header in source.table.headers):
        raise ChoiceError(
            f"{source.name} has no header row that can be recognised. Add one that names the columns, such as region, "
            "age and sex, or say which column is which.",
            "columns",
            "age=HEADER",
        )


def _spaced(header: str) -> str:
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def _plausible(role: Role, headers: list[str]) -> list[str]:
    if role in ("people", "deaths"):
        return [header for header in headers if "%" not in header and not NOT_A_COUNT.search(words(header))]
    return [header for header in headers if not re.search(r"\b(rate|adjusted|unit|type)s?\b", words(header))]


def _candidates(source: Source, role: Role, free: list[str], levels: Levels | None) -> list[str]:
    table = source.table
    if role == "region":
        return _region_column(source, free, levels)
    found = matching(_plausible(role, free), HEADERS[role])
    if role == "deaths":
        return [header for header in found if not (matching([header], COUNT_HEADERS) and _identifies(table[header]))]
    if role == "hispanic_origin":
        return [
            header
            for header in found
            if "race_ethnicity" in source.roles
            and ("hispanic" in key(header) or any(race_of(text) == "hispanic" for text in table[header].values[:50]))
        ]
    if role == "category":
        names = [name for factor in FACTOR_ROLES for name in HEADERS[factor]]
        return [header for header in found if matching(table[header].values[:50], names)]
    if role == "level":
        return found if "category" in source.roles else []
    return found


def _region_column(source: Source, free: list[str], levels: Levels | None) -> list[str]:
    """Of several kinds of place, the population takes the finest, and other tables the one that matches it."""
    table = source.table
    places = [header for name in HEADERS["region"] for header in matching(free, [name])]
    places = [header for header in places if key(header) != "area" or not looks_numeric(table[header].values[0])]
    states = [header for name in STATE_HEADERS for header in matching(free, [name])]
    if levels is None:
        places = places or [header for header in states if len(table[header].values) > 1]
        return sorted(places, key=lambda header: -len(table[header].values))[:1]
    if not levels.of("region"):
        return [header for header in places if len(table[header].values) > 1][:1]
    places += [header for header in states if _matched(table[header], levels) > 0.5]
    return sorted(places, key=lambda header: -_matched(table[header], levels))[:1]


def _matched(column: Column, levels: Levels) -> float:
    """The share of a column's places that the population has."""
    labels = [text for text in column.values[:300] if not is_unknown(text) and not is_total(text)]
    return sum(levels.region(text) is not None for text in labels) / max(len(labels), 1)


def _drop_marked_totals(source: Source) -> None:
    """Totals that are marked outside the factors: in a first column of notes, of row numbers or of dates."""
    first = source.table.headers[0]
    if source.reading.columns[first] in ("ignore", "date", "period_start", "fips") and first not in source.summed_over:
        column = source.table[first]
        marked = column.spread(
            [text.lower().rstrip(":") in ("total", "totals", "grand total") for text in column.values], bool
        )
        last_only = marked.sum() == 1 and marked[-1]
        if marked.any() and not marked.all() and (last_only or first in source.roles.values() or key(first) == "notes"):
            source.table = source.table.take(~marked)
