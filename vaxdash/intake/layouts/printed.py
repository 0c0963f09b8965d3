"""Tables that were laid out for a printed page: in two halves side by side, or with a label only where it changes."""

from dataclasses import replace

import numpy as np

from vaxdash.intake.columns.contents import Contents
from vaxdash.tables.table import Column, TextTable, quoted

_MOST_ROWS = 200_000
_LEADING_COLUMNS = 5


def as_one_list(table: TextTable) -> TextTable:
    return table if len(table) > _MOST_ROWS else _filled_down(_halves_stacked(table))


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
    leading = [table.peek(header) for header in table.headers[:_LEADING_COLUMNS]]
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
