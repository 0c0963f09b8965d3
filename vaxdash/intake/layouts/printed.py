"""Tables that were laid out to save room: in halves side by side, with factors packed into one column, or with a
label only where it changes.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.corrections import Corrections
from vaxdash.tables.headers import header_in, headers_in, is_total
from vaxdash.tables.table import CellTable, Column, quoted

_MOST_ROWS = 200_000
_LEADING_COLUMNS = 5
_PACKED = re.compile(r"(\w+(?:,\w+)+)\\\w+")
_NUMBERS = re.compile(r"(?P<first>\d[\d,. ]*?) ?%?(?: ?[/(\[;|±] ?(?P<second>\d[\d,. ]*?) ?%?[)\]]?)?")
_FLAG = re.compile(r"^:( \w+)?$| [a-z]{1,3}$")


def as_one_list(table: CellTable, said: Corrections) -> tuple[CellTable, dict[str, Any]]:
    """The table with a row for each record, and the fields of `Corrections` that state what was done to it."""
    proposing = not said.whole and len(table) <= _MOST_ROWS
    table, layouts = _one_number_each(_replaced(table, said.replace), said.number_in), []
    for layout, rearranged in (("packed", _unpacked), ("halves", _halves_stacked)):
        wanted = proposing if said.layouts is None else layout in said.layouts
        if wanted and (plain := rearranged(table)) is not table:
            table = plain
            layouts.append(layout)
    if said.carry_down is not None:
        carried = [header_in(table, name, "carry_down") for name in said.carry_down]
    else:
        carried = _labelled_only_where_they_change(table) if proposing else []
    return _carried_down(table, carried), {"layouts": layouts or said.layouts, "carry_down": carried or None}


def _replaced(table: CellTable, replacements: Mapping[str, str]) -> CellTable:
    def load(header: str) -> Column:
        column = table.peek(header)
        return column.recoded([replacements.get(text, text) for text in column.values])

    remarks = [f"{quoted(old)} is read as {quoted(new)}." for old, new in replacements.items()]
    return replace(table, load=load, remarks=(*table.remarks, *remarks)) if replacements else table


def _one_number_each(table: CellTable, chosen: Mapping[str, str]) -> CellTable:
    """A cell with a word or sign in front stays as it is. So does a lone 0, which is both numbers."""
    columns = {}
    for name, which in chosen.items():
        for header in headers_in(table, name, "number_in"):
            found = [_NUMBERS.fullmatch(text) for text in table[header].values]
            texts = [(match and match[which]) or text for match, text in zip(found, table[header].values, strict=True)]
            lone = [bool(match and not match[which] and match["first"] != "0") for match in found]
            table[header].refuse(table[header].spread(lone, bool), "has no second number. Say what the cell holds.")
            columns[header] = table[header].recoded(texts)
    remarks = [f"The {which} number in each cell of {quoted(name)} is read." for name, which in chosen.items()]
    return replace(table.with_columns(columns), remarks=(*table.remarks, *remarks)) if columns else table


def _unpacked(table: CellTable) -> CellTable:
    """Eurostat packs the factors into a first column, writes `:` for no value, and puts flags after the numbers."""
    first, *others = table.headers
    if not (packed := _PACKED.fullmatch(first)):
        return table
    names, cells = packed[1].split(","), table[first]
    parts = [text.split(",") for text in cells.values]
    if any(len(part) != len(names) for part in parts):
        return table
    columns = {
        name: replace(cells.recoded(texts), header=name)
        for name, texts in zip(names, zip(*parts, strict=True), strict=True)
    }

    def load(header: str) -> Column:
        if header in columns:
            return columns[header]
        column = table.peek(header)
        return column.recoded([_FLAG.sub("", text) for text in column.values])

    return replace(table, headers=(*names, *others), load=load)


def _halves_stacked(table: CellTable) -> CellTable:
    """The same header twice or more, with ages in each part."""
    headers = [header for header in table.headers if table.stacks.get(header)]
    stacks = [table.stacks[header] for header in headers]
    width = len(set(stacks))
    parts = len(stacks) // max(width, 1)
    if parts < 2 or width < 2 or stacks != stacks[:width] * parts or not Contents(table[headers[0]]).ages:
        return table
    long = table.take(np.tile(np.arange(len(table)), parts))
    cells = {headers[at]: np.concatenate([table[each].texts() for each in headers[at::width]]) for at in range(width)}
    columns = {header: _holding(long[header], texts) for header, texts in cells.items()}
    remarks = (*table.remarks, "Its parts that stand side by side are read one after another.")
    stacked = replace(long.with_columns(columns), headers=tuple(columns), remarks=remarks)
    return stacked.take(np.any([texts != "" for texts in cells.values()], axis=0))


def _labelled_only_where_they_change(table: CellTable) -> list[str]:
    """The columns whose labels stand only where the ages start over, and on rows of totals."""
    leading = [table[header] for header in table.headers[:_LEADING_COLUMNS]]
    gappy = [column for column in leading if "" in column.values[1:]]
    ages = next((column for column in leading if gappy and len(Contents(column).bands) > 1), None)
    if ages is None:
        return []
    totals = np.any([column.where(is_total) for column in leading[: leading.index(ages)]], axis=0)
    ageless = ~ages.where(bool)
    starts = ages.codes == ages.codes[ageless.argmin()]
    if (ageless & ~totals).any() or starts.mean() > 0.5:
        return []
    labelled = {column.header: column.where(bool) & ~ageless for column in leading[: leading.index(ages)]}
    sparse = [column.header for column in gappy if column.header in labelled]
    return [header for header in sparse if labelled[header].sum() > 1 and starts[labelled[header]].all()]


def _carried_down(table: CellTable, headers: list[str]) -> CellTable:
    filled = {}
    for header in headers:
        column = table[header]
        above = np.maximum.accumulate(np.where(column.where(bool), np.arange(len(table)), 0))
        filled[header] = column.recoded(column.values, column.codes[above])
    remarks = [f"Empty cells of {quoted(header)} take the label above them." for header in filled]
    return replace(table.with_columns(filled), remarks=(*table.remarks, *remarks)) if filled else table


def _holding(column: Column, texts: np.ndarray) -> Column:
    return column.recoded(texts.tolist(), np.arange(len(texts)))
