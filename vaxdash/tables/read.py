"""Finding the table in a sheet: its header and rows, without titles, empty rows and footnotes."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from vaxdash.errors import InputError
from vaxdash.tables import limits
from vaxdash.tables.body import Body
from vaxdash.tables.header_rows import header_span, holds_counts, named_stacks
from vaxdash.tables.languages import key
from vaxdash.tables.sheet import Sheet, open_sheet
from vaxdash.tables.table import CellTable, ChoiceError, Column, Option, some
from vaxdash.tables.unpack import check_size, unpack

_MOST_TABLES = 12
_MOST_TITLE_ROWS = 80


@dataclass(frozen=True)
class Bounds:
    """Where a table stands in its sheet, in rows numbered from 1. Whatever is None is found from the sheet."""

    header_rows: tuple[int, int] | None = None
    """The first and last. (0, 0) says that there is no header."""
    data_rows: tuple[int | None, int | None] = (None, None)
    number: int | None = None
    """Among tables that stand one below another, from 1."""
    skipped_rows: frozenset[int] = frozenset()
    """Rows under the header that are passed over, whatever they hold."""


def file_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size, path.name)
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def read_table(
    data: bytes,
    source: str,
    expected: Iterable[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    usual_sheet: str = "",
    number: int | None = None,
) -> CellTable:
    """Read CSV or a workbook, entirely in memory. Any bytes give a table with rows, or an `InputError`.

    `source` is what messages call the file. `expected` are headers that it may have, which tell the header from a
    title, and the right sheet from the others. A sheet named `usual_sheet` is read unless `sheet` names another.
    `number` chooses among tables that stand one below another, from 1.
    """
    known = frozenset(map(key, expected))
    opened = open_sheet(unpack(data, source), source, known, sheet, usual_sheet, encoding)
    return table_in(opened, known, Bounds(number=number))


def table_in(sheet: Sheet, known: frozenset[str], bounds: Bounds) -> CellTable:
    table = _chosen_table(sheet, known, bounds)
    return replace(
        table,
        sheets=sheet.names,
        sheet=sheet.name,
        remarks=(*table.remarks, *sheet.remarks),
        warnings=(*table.warnings, *sheet.warnings),
    )


def _chosen_table(sheet: Sheet, known: frozenset[str], bounds: Bounds) -> CellTable:
    """Of tables that stand one below another, the first; unless a later one could as well be the one that is meant."""
    source, wanted = sheet.source, bounds.number
    first, after = _parse(sheet, known, bounds)
    tables = [first]
    while after and len(tables) < _MOST_TABLES:
        table, after = _parse(sheet, known, Bounds(skipped_rows=bounds.skipped_rows), after)
        tables.append(table)
    options = [
        Option(str(number), f"from row {table.rows[0]}, with columns {some(table.headers, 4)}")
        for number, table in enumerate(tables, 1)
    ]
    if wanted is not None:
        if wanted > len(tables):
            raise ChoiceError(f"{source} has no table {wanted}. Choose another.", "table", options)
        return replace(tables[wanted - 1], remarks=(f"Of its {len(tables)} tables, only number {wanted} is read.",))
    if len(tables) == 1:
        return first
    recognised = [len(known.intersection(map(key, table.headers))) for table in tables]
    for table, score in zip(tables[1:], recognised[1:], strict=True):
        if score > recognised[0] or (score == recognised[0] and table.headers[0] == first.headers[0]):
            message = (
                f"{source} holds {len(tables)} tables, one below another. Choose one, or give data rows that span them."
            )
            raise ChoiceError(message, "table", options)
    warning = f"another table follows row {first.rows[-1]}, and is not read. To use it too, give the file again."
    return replace(first, warnings=(warning,))


def _parse(sheet: Sheet, known: frozenset[str], bounds: Bounds, skipped: int = 0) -> tuple[CellTable, int | None]:
    """The first table after `skipped` rows; and, if another follows, its own last row."""
    source, separator = sheet.source, sheet.separator
    titles, header_rows, (top, bottom) = _header(sheet, known, bounds, skipped)
    _check_shape(sheet.text, len(header_rows[0]), separator or ",", source)
    first, last = bounds.data_rows
    if first is not None and first <= bottom:
        message = f"its data cannot start in row {first}, since its header ends in row {bottom}. Change one of them."
        raise InputError(f"{source}: {message}", "data_rows")
    above = first - 1 if first else bottom
    for strict in (True, False):  # Stray quotation marks are forgiven, as long as they swallow no rows.
        body = Body(source, separator or ",", header_rows, last_read=above, end_is_stated=last is not None)
        with suppress(csv.Error):
            body.read(islice(sheet.records(strict), above, last), above + 1, strict, bounds.skipped_rows)
            break
    else:
        problem = f"{source}, row {body.last_read + 1}: a quotation mark opens a cell and never closes it"
        if sheet.row_per_line:
            raise InputError(f"{problem}, or the cell is far too long. Correct that row.")
        closes = Option("end-with-line", "no cell holds a line break, so the cell ends with its line", likely=False)
        raise ChoiceError(f"{problem}, or the cell is far too long. Say where it ends.", "quotes", [closes])
    if not body.numbers:
        raise InputError(f"{source} has no rows under its header. Give a table with a header and at least one row.")
    stacks, rows = named_stacks(header_rows), np.array(body.numbers, dtype=np.intp)
    positions = {name: position for position, name in enumerate(stacks)}

    def load(name: str) -> Column:
        return Column(source, name, *body.distinct(positions[name]), rows, separator)

    passed = ", ".join(map(str, sorted(body.notes)[:5])) + (" and later" if len(body.notes) > 5 else "")
    table = CellTable(
        source,
        tuple(stacks),
        rows,
        load,
        footnotes=(*titles, *body.notes.values()),
        remarks=(f"Passed over as footnotes: row {passed}.",) if body.notes else (),
        titles=(*filter(None, [body.units]), *titles),
        stacks=stacks,
        header_rows=(top, bottom),
    )
    if last is not None and any(map(holds_counts, sheet.head(last)[:1])):
        warning = f"its data are said to end in row {last}, but numbers follow in the next row, and are not read."
        table = replace(table, warnings=(warning,))
    return table, body.next_table


def _header(
    sheet: Sheet, known: frozenset[str], bounds: Bounds, skipped: int
) -> tuple[tuple[str, ...], list[list[str]], tuple[int, int]]:
    """The titles, the header's rows at one width, and the numbers of its first and last row."""
    if bounds.header_rows == (0, 0):
        width = max(map(len, sheet.head((bounds.data_rows[0] or 1) - 1)), default=1)
        return (), [[""] * width], (0, 0)
    if bounds.header_rows and bounds.header_rows[0] > _MOST_TITLE_ROWS:
        skipped = bounds.header_rows[0] - 1
    head = sheet.head(skipped)
    if bounds.header_rows:
        top, bottom = (number - 1 - skipped for number in bounds.header_rows)
    elif any(cell.strip() for row in head for cell in row):
        top, bottom = header_span(head, known)
    else:
        raise InputError(f"{sheet.source} is empty, or does not start with a table. Say which row is its header.")
    rows = [row for row in head[top : bottom + 1] if "".join(row).strip()]
    if not rows:
        message = f"row {skipped + top + 1} is empty, so it cannot be the header. Choose another row."
        raise InputError(f"{sheet.source}: {message}", "header_rows")
    width = max(map(len, head[top : bottom + 1]))
    titles = tuple(title for row in head[:top] if (title := " ".join(row).strip()))
    return titles, [row + [""] * (width - len(row)) for row in rows], (skipped + top + 1, skipped + bottom + 1)


def _check_shape(text: bytes, width: int, separator: str, source: str) -> None:
    lines = max(text.count(b"\n"), text.count(b"\r"))
    for what, size, limit in (
        ("rows", lines - 1, limits.MAX_ROWS),
        ("columns", width, limits.MAX_COLUMNS),
        ("cells", max(lines * width, text.count(separator.encode())), limits.MAX_CELLS),
    ):
        if size > limit:
            raise InputError(
                f"{source} has more than the limit of {limit:,} {what}. Keep only the rows and columns that are "
                "needed, or give counts instead."
            )
