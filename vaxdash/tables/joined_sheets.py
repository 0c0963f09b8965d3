"""Several sheets of a workbook as one, where it has a sheet for each sex, region or month."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from vaxdash.errors import InputError
from vaxdash.tables.read import Bounds, table_in
from vaxdash.tables.sheet import Sheet
from vaxdash.tables.table import quoted, some

SHEET_COLUMN = "sheet"


def joined(sheets: Sequence[Sheet], known: frozenset[str], header_rows: tuple[int, int] | None) -> Sheet:
    """The first sheet's titles and header, then every sheet's rows of data, with its name in a new last column."""
    tables = [table_in(sheet, known, Bounds(header_rows)) for sheet in sheets]
    first, width = sheets[0], len(tables[0].headers)
    text = io.StringIO()
    writer = csv.writer(text)
    for number, row in enumerate(first.head()[: tables[0].header_rows[1]], 1):
        writer.writerow([*_widened(row, width), SHEET_COLUMN] if number == tables[0].header_rows[1] else row)
    for sheet, table in zip(sheets, tables, strict=True):
        if table.headers != tables[0].headers:
            raise InputError(
                f"{first.source}: the sheet {quoted(str(sheet.name))} has other columns than the first, "
                "so its rows cannot be added. Leave it out, or say which rows are the header.",
                "add_sheets",
            )
        wanted = set(table.rows.tolist())
        rows = (row for number, row in enumerate(sheet.records(), 1) if number in wanted)
        writer.writerows([*_widened(row, width), sheet.name] for row in rows)
    names = some([str(sheet.name) for sheet in sheets])
    remark = (
        f"The rows of the sheets {names} are numbered as one table, whose column {quoted(SHEET_COLUMN)} says which."
    )
    return replace(first, text=text.getvalue().encode(), remarks=(remark,), warnings=())


def _widened(row: list[str], width: int) -> list[str]:
    return [*row, *[""] * width][:width]
