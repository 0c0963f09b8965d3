"""Tables that were laid out to save room: in halves side by side, with factors packed into one column, or with a
label only where it changes.
"""

import re
from dataclasses import replace

import numpy as np

from vaxdash.intake.columns.contents import Contents
from vaxdash.tables.table import Column, TextTable, quoted

_MOST_ROWS = 200_000
_LEADING_COLUMNS = 5
_PACKED = re.compile(r"(\w+(?:,\w+)+)\\\w+")
_FLAG = re.compile(r"^:( \w+)?$| [a-z]{1,3}$")


def as_one_list(table: TextTable) -> TextTable:
    return table if len(table) > _MOST_ROWS else _filled_down(_halves_stacked(_unpacked(table)))


def _unpacked(table: TextTable) -> TextTable:
    """Eurostat packs the factors into a first column, writes `:` for no value, and puts flags after the numbers."""
    first, *others = table.headers
    if not (packed := _PACKED.fullmatch(first)):
        return table
    names, cells = packed[1].split(","), table[first]
    parts = [text.split(",") for text in cells.values]
    if any(len(each) != len(names) for each in parts):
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


def _halves_stacked(table: TextTable) -> TextTable:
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


def _filled_down(table: TextTable) -> TextTable:
    """A label that stands only where the ages start over holds for the rows below it."""
    leading = [table[header] for header in table.headers[:_LEADING_COLUMNS]]
    gappy = [column for column in leading if "" in column.values[1:]]
    ages = next((column for column in leading if gappy and len(Contents(column).bands) > 1), None)
    if ages is None or "" in ages.values:
        return table
    starts = ages.codes == 0
    filled = {}
    for column in gappy:
        labelled = column.where(bool)
        before_the_ages = table.headers.index(column.header) < table.headers.index(ages.header)
        if before_the_ages and labelled.sum() > 1 and starts[labelled].all() and starts.mean() <= 0.5:
            above = np.maximum.accumulate(np.where(labelled, np.arange(len(table)), 0))
            filled[column.header] = column.recoded(column.values, column.codes[above])
    remarks = [f"Empty cells of {quoted(header)} take the label above them." for header in filled]
    return replace(table.with_columns(filled), remarks=(*table.remarks, *remarks)) if filled else table


def _holding(column: Column, texts: np.ndarray) -> Column:
    return column.recoded(texts.tolist(), np.arange(len(texts)))
