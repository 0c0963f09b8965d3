"""Finding the table in a file: its sheet, separator and header, without titles, empty rows and footnotes."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from vaxdash.errors import InputError
from vaxdash.tables import limits
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.headers import key
from vaxdash.tables.table import ChoiceError, Column, TextTable, quoted, some
from vaxdash.tables.unpack import check_size, unpack

_HEAD_ROWS = 100
_BLOCK_ROWS = 2_000
_LONGEST_LINE = 1_000_000
_NOTE = re.compile(r"(?i)(#|//)\s*[a-z]{2}(?!.*[!?]$)|[*†‡]+\s*\w+ \w|(data )?(source|note|footnote)s?\s*\d?:|---$")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x01-\x08\x0e-\x1b\x7f-\x9f\u200b\u200e\u200f\u2060\u00ad\u202a-\u202e]")
_UNIT = re.compile(r"(?i)[-–=_ ]*|[(\[][^\d]*[)\]]|%|n|years?|persons|people|count|number|date|text|yyyy-mm-dd")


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
) -> TextTable:
    """Read CSV or a workbook, entirely in memory. Any bytes give a table with rows, or an `InputError`.

    `source` is what messages call the file. `expected` are headers that it may have, which tell the header from a
    title, and the right sheet from the others. A sheet named `usual_sheet` is read unless `sheet` names another.
    """
    known = frozenset(map(key, expected))
    content = unpack(data, source)
    if isinstance(content, dict):
        sheet = sheet or next((name for name in content if usual_sheet and key(name) == key(usual_sheet)), None)
        sheet = _choose_sheet(content, sheet, known, source)
        return replace(_parse(content[sheet], source, "", known), sheets=tuple(content), sheet=sheet)
    text, guessed = as_utf8(content, source, encoding)
    if re.match(rb'(?i)\s*(<(\?xml|!doctype|html|table)|\[?\s*\{\s*")', text):
        raise InputError(f"{source} is a web page, XML or JSON, not a table. Save it as CSV or as a workbook.")
    table = _parse(text, source, _separator(text, known), known)
    if guessed:
        remark = f"It is not UTF-8, and was read as {guessed}. If names look wrong, save it as CSV UTF-8."
        return replace(table, remarks=(*table.remarks, remark))
    return table


def _choose_sheet(sheets: dict[str, bytes], wanted: str | None, known: frozenset[str], source: str) -> str:
    if not sheets:
        raise InputError(f"{source} is empty. Give a table with a header and at least one row.")
    if wanted is not None:
        names = [name for name in sheets if name == wanted] or [name for name in sheets if key(name) == key(wanted)]
        problem = f"has no sheet {quoted(wanted)}"
    else:
        scores = {name: _find_header(_head(text, ","), known)[1] for name, text in sheets.items()}
        tables = [name for name, (recognised, _) in scores.items() if recognised > 1]
        names = tables or [name for name in sheets if scores[name] == max(scores.values())]
        problem = "has several sheets that could be the table"
    if len(names) != 1:
        raise SheetError(f"{source} {problem}. Choose one of {some(list(sheets))}, or save it alone.", tuple(sheets))
    return names[0]


class SheetError(ChoiceError):
    def __init__(self, message: str, sheets: tuple[str, ...]) -> None:
        super().__init__(message, "sheet", sheets[0])
        self.sheets = sheets


def _records(text: bytes, separator: str, strict: bool = False) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="replace", newline="")
    lines = iter(partial(stream.readline, _LONGEST_LINE), "")
    return csv.reader(lines, delimiter=separator or ",", skipinitialspace=True, strict=strict)


def _head(text: bytes, separator: str) -> list[list[str]]:
    head: list[list[str]] = []
    with suppress(csv.Error):
        for row in islice(_records(text[:_LONGEST_LINE], separator), _HEAD_ROWS):
            head.append(row[: limits.MAX_COLUMNS + 1])
    return head


def _separator(text: bytes, known: frozenset[str]) -> str:
    if declared := re.match(rb'(?i)"?sep=([,;\t|])', text):
        return declared[1].decode()

    def merit(separator: str) -> tuple[int, bool, int, int]:
        head = _head(text, separator)
        position, (recognised, *_) = _find_header(head, known)
        width = len(head[position]) if head else 0
        return recognised, width > 1, sum(len(row) == width for row in head[position:]), width

    return max(",;\t|", key=merit)


def _find_header(head: list[list[str]], known: frozenset[str]) -> tuple[int, tuple[int, bool]]:
    """The first row with the most expected headers; with none, the first that is as full as the rows usually are."""
    filled = [[cell for cell in row if cell.strip()] for row in head]
    widths = Counter(len(cells) for cells in filled if cells)
    usual = max(widths, key=lambda width: (widths[width] * width, width), default=1)
    scores = []
    for cells in filled:
        recognised = len(known.intersection(key(cell[:80]) for cell in cells)) if 2 * len(cells) > usual else 0
        scores.append((recognised, len(cells) >= usual))
    best = max(scores, default=(0, False))
    return scores.index(best) if scores else 0, best


@dataclass
class _Body:
    """The rows under a header. Each block of a column is one string, so a million names take little memory."""

    source: str
    separator: str
    header: list[str]
    blocks: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    notes: dict[int, str] = field(default_factory=dict)
    last_read: int = 0

    def read(self, records: Iterator[list[str]], first: int, strict: bool) -> None:
        width, block = len(self.header), []
        doubtful: list[tuple[int, list[str]]] = []  # Footnotes, unless a row of the table follows them.
        after_gap = False
        for number, row in enumerate(records, start=first):
            self.last_read = number
            if not strict and any(self._swallows_rows(cell) for cell in row):
                self.last_read -= 1
                raise csv.Error
            if after_gap or len(row) != width or row.count("") >= max(width - 1, 1) or _NOTE.match(row[0]):
                filled = [cell for cell in row if cell.strip()]
                if not filled:
                    after_gap = True
                    continue
                regular = len(filled) == len(row) == width > 1 and any(map(_is_number, filled))
                if _NOTE.match(filled[0]) and (not regular or filled[0][0] not in "*†‡"):
                    self.notes[number] = " ".join(filled)
                    after_gap = True
                    continue
                if not regular and (doubtful or _is_prose(row, filled, width, after_gap)):
                    doubtful.append((number, row))
                    if len(filled) == 1 or len(doubtful) < 20:
                        continue
                    row = doubtful.pop()[1]
                row = self._fitted(number, row)
            if row == self.header or (number == first and all(map(_UNIT.fullmatch, row))):
                continue
            for earlier, cells in doubtful:
                block.append(self._fitted(earlier, cells))
                self.numbers.append(earlier)
            doubtful, after_gap = [], False
            block.append(row)
            self.numbers.append(number)
            if len(block) >= _BLOCK_ROWS:
                self._store(block)
        self._store(block)
        self.notes.update({number: " ".join(row) for number, row in doubtful})

    def _swallows_rows(self, cell: str) -> bool:
        return ("\n" in cell or "\r" in cell) and (self.separator in cell or len(self.header) < 3)

    def _fitted(self, number: int, row: list[str]) -> list[str]:
        width = len(self.header)
        if any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{self.source}, row {number}, column {width + 1}: the row has more cells than the header. Put "
                "quotation marks around any name or number that holds the separator, or give the column a header."
            )
        return row[:width] + [""] * (width - len(row))

    def _store(self, block: list[list[str]]) -> None:
        if block:
            self.blocks.append(["\0".join(cells) for cells in zip(*block, strict=True)])
            block.clear()

    def cells(self, position: int) -> list[str]:
        return "\0".join(block[position] for block in self.blocks).split("\0")


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[\d.,]+", cell.strip()) is not None


def _is_prose(row: list[str], filled: list[str], width: int, after_gap: bool) -> bool:
    """Whether an irregular row reads as a footnote, rather than as a row with empty cells."""
    text = filled[0].strip()
    if not re.search(r"[^\W\d]{3}", text) or re.match(r"\d+ (and|or|to|years)\b", text):
        return False
    sentence = len(text.split()) > 6 or ": " in text or (text[-1] in ".:" and " " in text)
    wordy = after_gap and len(text.split()) > 3 and all(re.search(r"[^\W\d]{3}", cell) for cell in filled)
    return sentence or wordy or (len(filled) == 1 and width > 1 and (after_gap or (len(row) == 1 and " " in text)))


def _parse(text: bytes, source: str, separator: str, known: frozenset[str]) -> TextTable:
    head = _head(text, separator)
    if not any(cell.strip() for row in head for cell in row):
        raise InputError(f"{source} is empty, or does not start with a table. Put the header in its first row.")
    position, _ = _find_header(head, known)
    header = head[position]
    _check_shape(text, len(header), separator or ",", source)
    for strict in (True, False):  # Stray quotation marks are forgiven, as long as they swallow no rows.
        body = _Body(source, separator or ",", header, last_read=position + 1)
        with suppress(csv.Error):
            body.read(islice(_records(text, separator, strict), position + 1, None), position + 2, strict)
            break
    else:
        raise InputError(
            f"{source}, row {body.last_read + 1}: a quotation mark opens a cell and never closes it, or the cell is "
            "far too long. Correct that row."
        )
    if not body.numbers:
        raise InputError(f"{source} has no rows under its header. Give a table with a header and at least one row.")
    names, rows = _names(header), np.array(body.numbers, dtype=np.intp)

    def load(name: str) -> Column:
        codes, cells = pd.factorize(np.array(body.cells(names[name]), dtype=object))
        merged, values = pd.factorize(np.array([_trimmed(cell) for cell in cells], dtype=object))
        return Column(source, name, values.tolist(), merged[codes], rows, separator)

    titles = [" ".join(row) for row in head[:position]]
    skipped = ", ".join(map(str, sorted(body.notes)[:5])) + (" and later" if len(body.notes) > 5 else "")
    remarks = (f"Passed over as footnotes: row {skipped}.",) if body.notes else ()
    return TextTable(source, tuple(names), rows, load, footnotes=(*titles, *body.notes.values()), remarks=remarks)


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


def _names(header: list[str]) -> dict[str, int]:
    """Each column's position, by a name that no other has."""
    names: dict[str, int] = {}
    for position, cell in enumerate(header):
        name = _trimmed(cell)[:200] or f"column {position + 1}"
        while name in names:
            name = f"{name} (column {position + 1})"
        names[name] = position
    return names


def _trimmed(cell: str) -> str:
    """Without stray spaces, and without the marks that keep a spreadsheet from changing a cell."""
    if not (cell.isascii() and cell.isprintable()):
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell))
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and (cell[1:2].isdigit() or cell[1:2] in tuple("=+-@")) else cell
