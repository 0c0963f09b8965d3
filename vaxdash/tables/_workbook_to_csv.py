"""A script: a workbook on standard input; each sheet's name and CSV on standard output, each ended by a null byte.

Its arguments are the most memory, cells and output that it may use. It imports little, so as to start quickly.
"""

import csv
import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

TOO_LARGE = 3


def _text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).replace("\0", "")


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    """Rows from the sheet's first, with a cell that is merged downwards repeated in each of its rows."""
    left = sheet.start[1] if sheet.start else 0
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merges.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, str]] = []
    for number, cells in enumerate(sheet.iter_rows()):
        row = [_text(cell) for cell in cells]
        carried = [merge for merge in carried if merge[1] >= number]
        for column, _, text in carried:
            row[column] = text
        carried += [(column, end, row[column]) for column, end in merges.get(number, ()) if 0 <= column < len(row)]
        yield row


def main(memory: int, cells: int, size: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would put the rows on disk.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    with open(sys.stdout.fileno(), "w", encoding="utf-8", errors="replace", newline="", closefd=False) as output:
        writer = csv.writer(output)
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
                continue
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end is None:
                continue
            cells -= (sheet.end[0] + 1) * sheet.width
            if cells < 0:
                sys.exit(TOO_LARGE)
            output.write(json.dumps(about.name) + "\0")
            for row in _rows(sheet):
                size -= writer.writerow(row)
                if size < 0:
                    sys.exit(TOO_LARGE)
            output.write("\0")


if __name__ == "__main__":
    try:
        main(*map(int, sys.argv[1:]))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except CalamineError as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else 1)
