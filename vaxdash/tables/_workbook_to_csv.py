"""A script: a workbook on standard input; each sheet's name and CSV on standard output, each ended by a null byte.

Its arguments are the most memory, cells and output that it may use. It imports little, so as to start quickly.
"""

import csv
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

TOO_LARGE = 3
Errors = dict[int, dict[int, str]]
"""By row and column."""
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c( [^>]*\bt="e"[^>/]*)>(.*?)</(?:\w+:)?c>', re.DOTALL)


def _text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).replace("\0", "")


def _error_cells(data: bytes) -> dict[str, Errors]:
    """Each sheet's cells such as #REF!, which the parser gives as empty. Only an .xlsx file shows them."""
    if not data.startswith(b"PK") or "xl/workbook.xml" not in (archive := zipfile.ZipFile(io.BytesIO(data))).namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    found: dict[str, Errors] = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        path = paths.get(next((value for name, value in sheet.items() if name.endswith("}id")), None))
        content = archive.read(path) if path in archive.namelist() else b""
        errors = found[sheet.get("name", "")] = {}
        for attributes, inside in _ERROR_CELL.findall(content) if b't="e"' in content else ():
            place, text = re.search(rb'\br="([A-Z]+)(\d+)"', attributes), re.search(rb"v>(#[^<]*)<", inside)
            if place and text:
                column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(place[1]))) - 1
                errors.setdefault(int(place[2]) - 1, {})[column] = text[1].decode()
    return found


def _rows(sheet: CalamineSheet, errors: Errors) -> Iterator[list[str]]:
    """Rows from the sheet's first, with a cell that is merged downwards repeated in each of its rows."""
    left = sheet.start[1] if sheet.start else 0
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merges.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, str]] = []
    for number, cells in enumerate(sheet.iter_rows()):
        row = [_text(cell) for cell in cells]
        for column, text in errors.get(number, {}).items():
            if 0 <= column - left < len(row):
                row[column - left] = text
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
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    errors = _error_cells(data)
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
            for row in _rows(sheet, errors.get(about.name, {})):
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
