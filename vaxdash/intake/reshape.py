"""Wide and long layouts, brought to one column a factor and one of values."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.corrections import VALUE_ROLES, Role
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import Source
from vaxdash.intake.roles import FACTOR_ROLES, require
from vaxdash.intake.vocabulary import HEADERS, NOT_A_COUNT, race_of, sex_of
from vaxdash.tables import limits
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.headers import is_total, is_unknown, key, matching
from vaxdash.tables.numbers import looks_numeric, parse_counts
from vaxdash.tables.table import Column, some

WIDE_VALUES, _WIDE_LEVELS = "\0value", "\0header"
"""Columns that are made here have names that no header can have."""

_FILLER = re.compile(r"(?i)(?<![a-z])(population|pop|people|deaths?|count|tot|total)(?![a-z])")


def reshape(source: Source, levels: Levels | None) -> None:
    _from_wide(source, levels)
    if "category" in source.roles:
        _from_long(source)


def recoded(column: Column, texts: list[str], codes: np.ndarray) -> Column:
    """The column with `texts[code]` in each row."""
    merged, values = pd.factorize(np.array(texts, dtype=object))
    return replace(column, values=values.tolist(), codes=merged[codes]).take(np.arange(len(codes)))


def _label(header: str) -> str:
    return _FILLER.sub("", header).strip(" _") or header


def _level_headers(source: Source, headers: list[str], levels: Levels | None) -> tuple[Role | None, list[str]]:
    """The factor whose levels head some columns, such as Male and Female, and those columns."""
    labels = {header: _label(header) for header in headers if "%" not in header}
    counts = {header: label for header, label in labels.items() if not NOT_A_COUNT.search(header.lower())}
    found: dict[Role, list[str]] = {
        "sex": [header for header, label in counts.items() if sex_of(label)],
        "age": [header for header, label in labels.items() if age_band(label)],
        "race_ethnicity": [header for header, label in counts.items() if race_of(label)],
        "region": [header for header, label in counts.items() if levels and levels.region(label)],
    }
    if source.reading.kind == "deaths":
        found["date"] = [header for header in headers if re.fullmatch(r"\d+[-/.]\d+[-/.]\d+( [\d:]+)?", header)]
    for role, across in found.items():
        if role not in source.roles and len(across) > 1:
            cells = [text for header in across[:20] for text in source.table[header].values[:50]]
            if not any(looks_numeric(text) and text not in ("0", "1") for text in cells):
                continue  # Such as a line list's ticks for each race.
            if role in ("race_ethnicity", "region") and VALUE_ROLES[source.reading.kind] not in source.roles:
                across = [
                    header for header, label in counts.items() if not is_total(label) and _holds_counts(source, header)
                ]
            rest = [header for header, label in counts.items() if is_unknown(label) and header not in across]
            return role, across + (rest if role != "date" else [])
    return None, []


def _holds_counts(source: Source, header: str) -> bool:
    numbers = [text for text in source.table[header].values[:50] if looks_numeric(text)]
    return bool(numbers) and not header.startswith("column ")


def _from_wide(source: Source, levels: Levels | None) -> None:
    value = VALUE_ROLES[source.reading.kind]
    said = {key(header): role for header, role in source.corrections.columns.items()}
    chosen = [header for header in source.table.headers if said.get(key(header)) == value]
    if len(chosen) == 1 or source.corrections.line_list:
        return
    role, across = _level_headers(source, chosen or [name for name in source.unused() if key(name) not in said], levels)
    if chosen and len(across) < len(chosen):
        role, across = None, chosen
        source.note("measured", f"the columns {some(chosen)} are added up.")
    if not across or (not chosen and value in source.roles and role in ("race_ethnicity", "region")):
        return
    table = source.table
    if len(table) * len(across) > limits.MAX_ROWS:
        raise InputError(f"{source.name} has more than the limit of {limits.MAX_ROWS:,} counts. Keep fewer of them.")
    parts = [table[header] for header in across]
    for part in parts:
        parse_counts(part, decimal=source.corrections.decimal)  # Now, while a message can still name the column.
    long = table.take(np.tile(np.arange(len(table)), len(across)))
    blank = replace(parts[0], rows=long.rows, header=f"{across[0]} … {across[-1]}")
    offsets = np.cumsum([0, *(len(part.values) for part in parts)])
    cells = np.concatenate([part.codes + offset for part, offset in zip(parts, offsets, strict=False)])
    names = [_label(header) if role else header for header in across]
    source.table = long.with_columns(
        {
            WIDE_VALUES: recoded(blank, [text for part in parts for text in part.values], cells),
            _WIDE_LEVELS: recoded(blank, names, np.repeat(np.arange(len(across)), len(table))),
        }
    )
    if value in source.roles:
        source.reading.columns[source.roles[value]] = "ignore"
    source.reading.columns.update(dict.fromkeys(across, value))
    source.roles[value] = WIDE_VALUES
    if role:
        source.roles[role] = _WIDE_LEVELS
    else:
        source.summed_over.append(_WIDE_LEVELS)


def _from_long(source: Source) -> None:
    """Rows such as `Gender, Female` give one factor each, and are totals over the others."""
    require(source, "level")
    factors = {
        category: next((role for role in FACTOR_ROLES if matching([category], HEADERS[role])), None)
        for category in source["category"].values
    }
    if others := [category for category, role in factors.items() if role is None and not is_total(category)]:
        source.note("measured", f"rows for {some(others)} are left out, as the model has no such factor.")
    usable = source["category"].spread([role is not None for role in factors.values()], bool)
    usable &= ~source["level"].spread([is_total(text) for text in source["level"].values], bool)
    if not usable.any():
        raise InputError(f"{source.name}: no rows by region, age, sex or race are left. Choose other rows.", "keep")
    source.table = source.table.take(usable)
    category, level = source["category"], source["level"]
    for role in dict.fromkeys(factors[text] for text in category.values):
        if role is not None:
            mine = category.spread([factors[text] == role for text in category.values], bool)
            column = recoded(level, [*level.values, "Total"], np.where(mine, level.codes, len(level.values)))
            source.table = source.table.with_columns({f"\0{role}": column})
            source.roles[role] = f"\0{role}"
