"""One sheet of a file, as rows of cells: which sheet of a workbook, and which separator of a text file."""

import csv
import io
import re
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from vaxdash.errors import InputError
from vaxdash.tables import limits
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.cell_edits import Edits, with_edits
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.header_rows import find_header, holds_counts
from vaxdash.tables.languages import key
from vaxdash.tables.table import ChoiceError, Option, quoted, some

SEPARATORS = ",;\t|"
_HEAD_ROWS = 100
_LONGEST_LINE = 1_000_000
_READ_TO_THE_END_BYTES = 10 * limits.MEGABYTE


@dataclass(frozen=True, eq=False)
class Sheet:
    source: str
    """What messages call the file."""
    text: bytes = field(repr=False)
    separator: str
    """Empty for a workbook's sheet."""
    names: tuple[str, ...] = ()
    """Of all the workbook's sheets."""
    name: str | None = None
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    edits: Edits = field(default_factory=dict, repr=False)
    row_per_line: bool = False
    """Whether a quotation mark that is still open at a line's end closes there."""

    def records(self, strict: bool = False) -> Iterator[list[str]]:
        records = self.unedited_records(strict)
        return with_edits(records, self.edits) if self.edits else records

    def unedited_records(self, strict: bool = False) -> Iterator[list[str]]:
        return _records(self.text, self.separator, strict, self.row_per_line)

    def head(self, skipped: int = 0) -> list[list[str]]:
        return [*with_edits(_head(self.text, self.separator, skipped, self.row_per_line), self.edits, skipped + 1)]

    def ends(self, first: int, last: int, also: Collection[int] = ()) -> list[tuple[int, list[str]]]:
        """So many of its first and last rows, and those numbered in `also`. A large file gives no last rows."""
        is_small = len(self.text) <= _READ_TO_THE_END_BYTES
        shown: dict[int, list[str]] = {}
        bottom: deque[tuple[int, list[str]]] = deque(maxlen=last if is_small else 0)
        with suppress(csv.Error):
            for number, row in enumerate(islice(self.records(), None if is_small else max([first, *also])), 1):
                bottom.append((number, row))
                if number <= first or number in also:
                    shown[number] = row
        return [(number, row[: limits.MAX_COLUMNS]) for number, row in sorted((shown | dict(bottom)).items())]


def open_sheet(
    content: bytes | dict[str, bytes],
    source: str,
    known: frozenset[str],
    name: str | None = None,
    usual_name: str = "",
    encoding: str | None = None,
    separator: str | None = None,
) -> Sheet:
    """`content` is as `unpack` gives it. `known` are the keys of headers that tell the right sheet from the others."""
    if isinstance(content, dict):
        name = name or next((sheet for sheet in content if usual_name and key(sheet) == key(usual_name)), None)
        name = _choose_sheet(content, name, known, source)
        warnings = tuple(_warn_of_sheets_alike(content, name, known))
        return Sheet(source, content[name], "", tuple(content), name, warnings=warnings)
    text, guessed = as_utf8(content, source, encoding)
    if re.match(rb'(?i)\s*+(<(\?xml|!doctype|html|table)|\[?\s*+\{\s*+")', text):
        raise InputError(f"{source} is a web page, XML or JSON, not a table. Save it as CSV or as a workbook.")
    remark = f"It is not UTF-8, and was read as {guessed}. If names look wrong, name its encoding."
    return Sheet(source, text, separator or _separator(text, known), remarks=(remark,) if guessed else ())


def _choose_sheet(sheets: dict[str, bytes], wanted: str | None, known: frozenset[str], source: str) -> str:
    if not sheets:
        raise InputError(f"{source} is empty. Give a table with a header and at least one row.")
    if wanted is not None:
        names = [name for name in sheets if name == wanted] or [name for name in sheets if key(name) == key(wanted)]
        problem = f"has no sheet {quoted(wanted)}"
    else:
        heads = {name: _head(text, ",") for name, text in sheets.items()}
        scores = {name: find_header(head, known)[1] for name, head in heads.items()}
        tables = [name for name, (recognised, _) in scores.items() if recognised > 1]
        counted = [name for name in sheets if any(map(holds_counts, heads[name]))] or list(sheets)
        names = tables or [name for name in counted if scores[name] == max(scores[other] for other in counted)]
        names += [name for name in counted if name not in names and not scores[name][0] and _lists_ages(heads[name])]
        problem = "has several sheets that could be the table"
    if len(names) != 1:
        raise SheetError(f"{source} {problem}. Choose one of {some(list(sheets))}.", tuple(sheets))
    return names[0]


def _warn_of_sheets_alike(sheets: dict[str, bytes], read: str, known: frozenset[str]) -> list[str]:
    """A workbook may have a sheet for each sex, region or month."""
    heads = {name: _head(text, ",") for name, text in sheets.items()}
    headers = {name: [*filter(None, head[find_header(head, known)[0]])] for name, head in heads.items() if head}
    alike = [name for name in headers if name != read and headers[name] == headers.get(read)]
    problem = f"only the sheet {quoted(read)} is read, not {some(alike, 4)}, with the same columns."
    remedy = "If they hold another sex, region or month of the same count, add those sheets to the reading."
    return [f"{problem} {remedy}"] if alike else []


def _lists_ages(head: list[list[str]]) -> bool:
    """Whether a sheet whose headers are not known may still be the one that is meant."""
    labels = {cell for row in head if holds_counts(row) for cell in row[:3] if "-" in cell}
    return sum(age_band(label) is not None for label in labels) > 3


class SheetError(ChoiceError):
    def __init__(self, message: str, sheets: tuple[str, ...]) -> None:
        super().__init__(message, "sheet", map(Option, sheets))
        self.sheets = sheets


def _records(text: bytes, separator: str, strict: bool = False, row_per_line: bool = False) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="replace", newline="")
    lines = iter(partial(stream.readline, _LONGEST_LINE), "")
    split = partial(csv.reader, delimiter=separator or ",", skipinitialspace=True)
    return (next(split([line.rstrip("\r\n")])) for line in lines) if row_per_line else split(lines, strict=strict)


def _head(text: bytes, separator: str, skipped: int = 0, row_per_line: bool = False) -> list[list[str]]:
    head: list[list[str]] = []
    records = _records(text if skipped else text[:_LONGEST_LINE], separator, row_per_line=row_per_line)
    with suppress(csv.Error):
        for row in islice(records, skipped, skipped + _HEAD_ROWS):
            head.append(row[: limits.MAX_COLUMNS + 1])
    return head


def _separator(text: bytes, known: frozenset[str]) -> str:
    if declared := re.match(rb'(?i)"?sep=([,;\t|])', text):
        return declared[1].decode()
    if re.match(rb"[\w,]+,\w+\\\w+ ?\t", text):  # Eurostat's: `sex,age,geo\time` heads one column.
        return "\t"

    def merit(separator: str) -> tuple[int, bool, int, int]:
        head = _head(text, separator)
        position, (recognised, *_) = find_header(head, known)
        width = len(head[position]) if head else 0
        if width == 1 and any(mark in head[position][0] for mark in SEPARATORS):
            recognised = 0  # A row of one word between empty cells, which another separator splits.
        return recognised, width > 1, sum(len(row) == width for row in head[position:]), width

    return max(SEPARATORS, key=merit)
