"""Changes to single cells and rows of a sheet, which are made in reading it and never to the file."""

import csv
import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice

from vaxdash.tables import limits

Edits = Mapping[int, Mapping[int, str]]
"""The new text, by row from 1 and then by column from 0."""


def cell_position(address: str) -> tuple[int, int]:
    """The row from 1 and the column from 0, of an address such as C17."""
    found = re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,6})", address)
    column = sum(26**power * (ord(letter) - 64) for power, letter in enumerate(found[1][::-1])) if found else 0
    if not found or column > limits.MAX_COLUMNS:
        raise ValueError("name a cell as a spreadsheet does, by its column's letter and its row, as in C17.")
    return int(found[2]), column - 1


def cell_address(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell  # Only a refusal needs it.

    return str(xl_rowcol_to_cell(row - 1, column))


def by_row(cells: Mapping[str, str]) -> Edits:
    edits: dict[int, dict[int, str]] = {}
    for address, text in cells.items():
        row, column = cell_position(address)
        edits.setdefault(row, {})[column] = text
    return edits


def with_edits(records: Iterable[list[str]], edits: Edits, first: int = 1) -> Iterator[list[str]]:
    """`first` is the number of the first record. An edit beyond a row's end lengthens it."""
    for number, row in enumerate(records, first):
        for column, text in edits.get(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        yield row


def fingerprints(records: Iterable[list[str]], rows: Collection[int]) -> dict[int, str]:
    """A short digest of each of these rows that exists. It tells whether another file has the same row there."""
    found = {}
    with suppress(csv.Error):
        for number, row in enumerate(islice(records, max(rows, default=0)), 1):
            if number in rows:
                found[number] = hashlib.sha256("\0".join(row).rstrip("\0").encode()).hexdigest()[:8]
    return found
