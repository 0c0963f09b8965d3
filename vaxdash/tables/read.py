"""Finding the table in a file: its sheet, separator and header, without titles, empty rows and footnotes."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from vaxdash.errors import InputError
from vaxdash.tables import limits
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.body import Body
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.header_rows import find_header, header_span, holds_counts, named_stacks
from vaxdash.tables.languages import key
from vaxdash.tables.table import ChoiceError, Column, Option, TextTable, quoted, some
from vaxdash.tables.unpack import check_size, unpack

_HEAD_ROWS = 100
_MOST_TABLES = 12
_LONGEST_LINE = 1_000_000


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
) -> TextTable:
    """Read CSV or a workbook, entirely in memory. Any bytes give a table with rows, or an `InputError`.

    `source` is what messages call the file. `expected` are headers that it may have, which tell the header from a
    title, and the right sheet from the others. A sheet named `usual_sheet` is read unless `sheet` names another.
    `number` chooses among tables that stand one below another, from 1.
    """
    known = frozenset(map(key, expected))
    content = unpack(data, source)
    if isinstance(content, dict):
        sheet = sheet or next((name for name in content if usual_sheet and key(name) == key(usual_sheet)), None)
        sheet = _choose_sheet(content, sheet, known, source)
        table = _chosen_table(content[sheet], source, "", known, number)
        warnings = (*table.warnings, *_warn_of_sheets_alike(content, sheet, known))
        return replace(table, sheets=tuple(content), sheet=sheet, warnings=warnings)
    text, guessed = as_utf8(content, source, encoding)
    if re.match(rb'(?i)\s*+(<(\?xml|!doctype|html|table)|\[?\s*+\{\s*+")', text):
        raise InputError(f"{source} is a web page, XML or JSON, not a table. Save it as CSV or as a workbook.")
    table = _chosen_table(text, source, _separator(text, known), known, number)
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
        heads = {name: _head(text, ",") for name, text in sheets.items()}
        scores = {name: find_header(head, known)[1] for name, head in heads.items()}
        tables = [name for name, (recognised, _) in scores.items() if recognised > 1]
        counted = [name for name in sheets if any(map(holds_counts, heads[name]))] or list(sheets)
        names = tables or [name for name in counted if scores[name] == max(scores[each] for each in counted)]
        names += [name for name in counted if name not in names and not scores[name][0] and _lists_ages(heads[name])]
        problem = "has several sheets that could be the table"
    if len(names) != 1:
        raise SheetError(f"{source} {problem}. Choose one of {some(list(sheets))}, or save it alone.", tuple(sheets))
    return names[0]


def _warn_of_sheets_alike(sheets: dict[str, bytes], read: str, known: frozenset[str]) -> list[str]:
    """A workbook may have a sheet for each sex, region or month."""
    heads = {name: _head(text, ",") for name, text in sheets.items()}
    headers = {name: [*filter(None, head[find_header(head, known)[0]])] for name, head in heads.items() if head}
    alike = [name for name in headers if name != read and headers[name] == headers.get(read)]
    problem = f"only the sheet {quoted(read)} is read, not {some(alike, 4)}, with the same columns."
    remedy = "If they hold another sex, region or month of the same count, join them, with a column that says which."
    return [f"{problem} {remedy}"] if alike else []


def _lists_ages(head: list[list[str]]) -> bool:
    """Whether a sheet whose headers are not known may still be the one that is meant."""
    labels = {cell for row in head if holds_counts(row) for cell in row[:3] if "-" in cell}
    return sum(age_band(label) is not None for label in labels) > 3


class SheetError(ChoiceError):
    def __init__(self, message: str, sheets: tuple[str, ...]) -> None:
        super().__init__(message, "sheet", map(Option, sheets))
        self.sheets = sheets


def _records(text: bytes, separator: str, strict: bool = False) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="replace", newline="")
    lines = iter(partial(stream.readline, _LONGEST_LINE), "")
    return csv.reader(lines, delimiter=separator or ",", skipinitialspace=True, strict=strict)


def _head(text: bytes, separator: str, skipped: int = 0) -> list[list[str]]:
    head: list[list[str]] = []
    with suppress(csv.Error):
        for row in islice(
            _records(text if skipped else text[:_LONGEST_LINE], separator), skipped, skipped + _HEAD_ROWS
        ):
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
        return recognised, width > 1, sum(len(row) == width for row in head[position:]), width

    return max(",;\t|", key=merit)


def _chosen_table(text: bytes, source: str, separator: str, known: frozenset[str], wanted: int | None) -> TextTable:
    """Of tables that stand one below another, the first; unless a later one could as well be the one that is meant."""
    first, after = _parse(text, source, separator, known)
    tables = [first]
    while after and len(tables) < _MOST_TABLES:
        table, after = _parse(text, source, separator, known, after)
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
            message = f"{source} holds {len(tables)} tables, one below another. Choose one, or join them."
            raise ChoiceError(message, "table", options)
    warning = f"another table follows row {first.rows[-1]}, and is not read. To use it too, save it as its own file."
    return replace(first, warnings=(warning,))


def _parse(
    text: bytes, source: str, separator: str, known: frozenset[str], skipped: int = 0
) -> tuple[TextTable, int | None]:
    """The first table after `skipped` rows; and, if another follows, its own last row."""
    head = _head(text, separator, skipped)
    if not any(cell.strip() for row in head for cell in row):
        raise InputError(f"{source} is empty, or does not start with a table. Put the header in its first row.")
    top, bottom = header_span(head, known)
    width = max(map(len, head[top : bottom + 1]))
    header_rows = [row + [""] * (width - len(row)) for row in head[top : bottom + 1] if "".join(row).strip()]
    _check_shape(text, width, separator or ",", source)
    above = skipped + bottom + 1
    for strict in (True, False):  # Stray quotation marks are forgiven, as long as they swallow no rows.
        body = Body(source, separator or ",", header_rows, last_read=above)
        with suppress(csv.Error):
            body.read(islice(_records(text, separator, strict), above, None), above + 1, strict)
            break
    else:
        raise InputError(
            f"{source}, row {body.last_read + 1}: a quotation mark opens a cell and never closes it, or the cell is "
            "far too long. Correct that row."
        )
    if not body.numbers:
        raise InputError(f"{source} has no rows under its header. Give a table with a header and at least one row.")
    stacks, rows = named_stacks(header_rows), np.array(body.numbers, dtype=np.intp)
    positions = {name: position for position, name in enumerate(stacks)}

    def load(name: str) -> Column:
        return Column(source, name, *body.distinct(positions[name]), rows, separator)

    titles = tuple(title for row in head[:top] if (title := " ".join(row).strip()))
    passed = ", ".join(map(str, sorted(body.notes)[:5])) + (" and later" if len(body.notes) > 5 else "")
    table = TextTable(
        source,
        tuple(stacks),
        rows,
        load,
        footnotes=(*titles, *body.notes.values()),
        remarks=(f"Passed over as footnotes: row {passed}.",) if body.notes else (),
        titles=(*filter(None, [body.units]), *titles),
        stacks=stacks,
    )
    return table, body.next_table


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
