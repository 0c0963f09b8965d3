"""The rows under a header, without empty rows, footnotes and any further table."""

import csv
import re
import unicodedata
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile

import numpy as np
import pandas as pd

from vaxdash.tables.headers import is_error, is_total, is_unknown
from vaxdash.tables.numbers import looks_like_a_count
from vaxdash.tables.table import CellError, Positions

_BLOCK_ROWS = 2_000
_NOTE = re.compile(
    r"(?i)(#|//)\s*[a-z]{2}(?!.*[!?]$)|[*†‡]+\s*\w+ \w|(data )?(source|note|footnote)s?\s*\d?:|---$|_{4,}$"
)
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x01-\x08\x0e-\x1b\x7f-\x9f\u200b\u200e\u200f\u2060\u00ad\u202a-\u202e]")
_UNIT = re.compile(r"(?i)[-–=_ ]*|[(\[][^\d]*[)\]]|%|n|years?|persons|people|count|number|date|text|yyyy-mm-dd")
_UNTIDY = ("  ", " \0", "\0 ", '="', "\0'")


@dataclass
class Body:
    """The rows under a header. Each block of a column is one string, so a million names take little memory."""

    source: str
    separator: str
    header_rows: list[list[str]]
    blocks: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    notes: dict[int, str] = field(default_factory=dict)
    last_read: int = 0
    end_is_stated: bool = False
    """If so, no other table starts within these rows, and only a row with one cell can be a note."""
    units: str = ""
    """A row of units under the header."""
    next_table: int | None = None
    """The row after which another table follows, with its titles."""

    @property
    def header(self) -> list[str]:
        return self.header_rows[-1]

    def read(self, records: Iterator[list[str]], first: int, strict: bool, skipped_rows: Container[int]) -> None:
        width, block = len(self.header), []
        doubtful: list[tuple[int, list[str]]] = []  # Footnotes, unless a row of the table follows them.
        after_gap, other_header = False, False
        last_row: list[str] = []
        for number, row in enumerate(records, start=first):
            self.last_read = number
            if number in skipped_rows or (not self.numbers and only_tags_columns(row)):
                continue
            if not strict and any(self._swallows_rows(cell) for cell in row):
                self.last_read -= 1
                raise csv.Error
            if after_gap or doubtful or len(row) != width or row.count("") >= max(width - 1, 1) or _NOTE.match(row[0]):
                filled = [cell for cell in row if cell.strip()]
                if not filled:
                    after_gap = True
                    continue
                if row in self.header_rows:
                    continue
                if self.end_is_stated and len(filled) > 1:
                    block.append(self._fitted(number, row))
                    self.numbers.append(number)
                    continue
                if other_header and any(map(_is_number, filled)):
                    self.next_table = self.numbers[-1]
                    self.notes = {at: note for at, note in self.notes.items() if at < self.next_table}
                    doubtful = []
                    break
                if (after_gap or doubtful) and self._heads_another_table(row, last_row):
                    other_header = after_gap = True
                    doubtful.append((number, row))
                    continue
                regular = len(filled) == len(row) == width > 1 and any(map(_is_number, filled))
                if _is_a_note(row, filled, width, regular) or _is_a_unit(row, filled, last_row):
                    self.notes[number] = " ".join(filled)
                    after_gap = True
                    continue
                counted = len(filled) > 1 and _is_number(filled[-1])
                if not regular and not counted and (doubtful or _is_prose(row, filled, width, after_gap)):
                    doubtful.append((number, row))
                    if len(filled) == 1 or len(doubtful) < 20:
                        continue
                    row = doubtful.pop()[1]
                row = self._fitted(number, row)
            if number == first and all(map(_UNIT.fullmatch, row)):
                self.units = " ".join(row)
                continue
            if row in self.header_rows:
                continue
            for earlier, cells in doubtful:
                block.append(self._fitted(earlier, cells))
                self.numbers.append(earlier)
            doubtful, after_gap, other_header, last_row = [], False, False, row
            block.append(row)
            self.numbers.append(number)
            if len(block) >= _BLOCK_ROWS:
                self._store(block)
        self._store(block)
        self.notes.update({number: " ".join(row) for number, row in doubtful})

    def _heads_another_table(self, row: list[str], last_row: list[str]) -> bool:
        """Whether a row after a gap is all words, some of them where this table has digits."""
        cells = [cell.strip() for cell in row]
        filled = [cell for cell in cells if cell]
        if len(filled) < 2 or not last_row or is_total(filled[0]):
            return False
        if any(_is_number(cell) and not re.fullmatch(r"(19|20)\d\d", cell) for cell in filled):
            return False
        worded = [
            bool(re.search(r"[^\W\d]{3}", cell))
            and not (is_unknown(cell) or is_error(cell) or looks_like_a_count(cell))
            for cell in cells
        ]
        if any(word and _is_number(above) for word, above in zip(worded, last_row, strict=False)):
            return True
        return all(worded[: len(filled)]) and sum(bool(re.match(r"\d", above)) for above in last_row) > 1

    def _swallows_rows(self, cell: str) -> bool:
        return ("\n" in cell or "\r" in cell) and (self.separator in cell or len(self.header) < 3)

    def _fitted(self, number: int, row: list[str]) -> list[str]:
        width = len(self.header)
        if any(cell.strip() for cell in row[width:]):
            raise CellError(
                f"{self.source}, row {number}, column {width + 1}: the row has more cells than the header. A name or "
                "number in it may hold the separator. Correct its cells, or give the column a header.",
                number,
            )
        return row[:width] + [""] * (width - len(row))

    def _store(self, block: list[list[str]]) -> None:
        if block:
            self.blocks.append(["\0".join(cells) for cells in zip(*block, strict=True)])
            block.clear()

    def distinct(self, position: int) -> tuple[list[str], Positions]:
        """A column's different cells, trimmed, and each row's place among them."""
        joined = "\0".join(block[position] for block in self.blocks)
        codes, cells = pd.factorize(np.array(joined.split("\0"), dtype=object))
        padded = f"\0{joined}\0"
        if joined.isascii() and joined.replace("\0", "").isprintable() and not any(mark in padded for mark in _UNTIDY):
            return cells.tolist(), codes
        merged, values = pd.factorize(np.array([trimmed(cell) for cell in cells], dtype=object))
        return values.tolist(), merged[codes]


def only_tags_columns(row: list[str]) -> bool:
    """A row under the header: hashtags of the Humanitarian Exchange Language, or a census table's column numbers."""
    cells = [cell.strip("( )") for cell in dropwhile(lambda cell: not cell, row)]
    numbered = len(cells) > 4 and cells == [str(at + 1) for at in range(len(cells))]
    return numbered or (any(row) and all(re.fullmatch(r"#[a-z]\w*( ?\+\w+)*", cell) for cell in row if cell))


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[\d.,]+", cell.strip()) is not None


def _is_a_note(row: list[str], filled: list[str], width: int, regular: bool) -> bool:
    """A mark starts a note, unless the row goes on as the table's do: a region may be named `#Central`."""
    if not _NOTE.match(filled[0]):
        return False
    if filled[0][0] in "#/":
        return len(row) != width or not any(re.match(r"[\d<]", cell) for cell in filled[1:])
    return not regular or filled[0][0] not in "*†‡"


def _is_a_unit(row: list[str], filled: list[str], last_row: list[str]) -> bool:
    """A row that only says `Years` under a number, where the unit changes."""
    if len(filled) > 1 or not filled[0].isalpha() or not _UNIT.fullmatch(filled[0]):
        return False
    position = row.index(filled[0])
    return 0 < position < len(last_row) and _is_number(last_row[position])


def _is_prose(row: list[str], filled: list[str], width: int, after_gap: bool) -> bool:
    """Whether an irregular row reads as a footnote, rather than as a row with empty cells."""
    text = filled[0].strip()
    if after_gap and len(filled) == len(row) == 2 and re.fullmatch(r"\d\d?", text) and len(filled[1].split()) > 3:
        return True  # A numbered footnote.
    if not re.search(r"[^\W\d]{3}", text) or re.match(r"\d+ (and|or|to|years)\b", text):
        return False
    sentence = len(text.split()) > 6 or ": " in text or (text[-1] in ".:" and " " in text)
    wordy = after_gap and len(text.split()) > 3 and all(re.search(r"[^\W\d]{3}", cell) for cell in filled)
    return sentence or wordy or (len(filled) == 1 and width > 1 and (after_gap or (len(row) == 1 and " " in text)))


def trimmed(cell: str) -> str:
    """Without stray spaces, and without the marks that keep a spreadsheet from changing a cell."""
    if not (cell.isascii() and cell.isprintable()):
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell))
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and (cell[1:2].isdigit() or cell[1:2] in tuple("=+-@")) else cell
