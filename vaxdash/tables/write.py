"""CSV and workbooks in which text stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Columns = pd.DataFrame | Mapping[str, NDArray[Any]]
"""Arrays by name spare a small table the time that a frame takes to build."""

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?%?")
_LONGEST_CELL = 32_767
"""Excel counts some letters twice."""
_RANGE = re.compile(r"\d{1,3}-\d{1,3}")


def csv_text(frame: pd.DataFrame) -> str:
    """CSV for scripts: unrounded, and unchanged but for an apostrophe before text that could run as a formula."""
    return _csv(frame, _defused, "\n")


def spreadsheet_csv(frame: Columns) -> bytes:
    """CSV for Excel: a byte-order mark keeps the accents, and an en dash keeps 10-19 from becoming October 2019."""

    def safe(text: str) -> str:
        return text.replace("-", "–") if _RANGE.fullmatch(text) else _defused(text)

    return _csv(frame, safe, "\r\n").encode("utf-8-sig", "replace")


def workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """An Excel workbook, built in memory, in which no text is a formula or a link, and none is cut."""
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as book:
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        for title, frame in zip(_sheet_titles(list(sheets)), sheets.values(), strict=True):
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, (name, values) in enumerate(_columns_that_fit(frame)):
                sheet.write_string(0, column, str(name), bold)
                for row, value in enumerate(values, start=1):
                    if pd.api.types.is_scalar(value) and pd.isna(value):
                        continue
                    if isinstance(value, bool | np.bool_):
                        sheet.write_boolean(row, column, bool(value))
                    elif isinstance(value, int | float | np.number) and np.isfinite(float(value)):
                        sheet.write_number(row, column, value)
                    elif isinstance(value, date):
                        sheet.write_datetime(row, column, value, day)
                    else:
                        sheet.write_string(row, column, str(value))
            sheet.autofit(420)
    return output.getvalue()


def _columns_that_fit(frame: pd.DataFrame) -> Iterator[tuple[object, Sequence[Any]]]:
    """Text that is too long for a cell goes on in further columns, each headed as continued."""
    for name, column in frame.items():
        pieces = [_pieces(value) for value in column]
        for number, values in enumerate(list(zip_longest(*pieces)) or [()]):
            yield (f"{name} (continued)" if number else name), values


def _pieces(value: object) -> list[object]:
    if not isinstance(value, str) or len(value.encode("utf-16-le", "replace")) <= 2 * _LONGEST_CELL:
        return [value]
    size = _LONGEST_CELL if value.isascii() else _LONGEST_CELL // 2
    return [value[start : start + size] for start in range(0, len(value), size)]


def safe_file_name(text: str) -> str:
    """Lower-case ASCII words joined by hyphens, fit for any file system or HTTP header. Add the extension after."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.sub(r"[^a-z0-9_]+", "-", plain.lower())[:80].strip("-") or "vaxdash"


def _defused(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # A bare return is not quoted, and would start a row.
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _csv(frame: Columns, change: Callable[[str], str], line_end: str) -> str:
    """Every chart carries its CSV, and on tables this small `DataFrame.to_csv` would take longer than the model."""
    change, columns = cache(change), []
    for _, column in frame.items():
        values = (column.astype(str) if column.dtype.kind == "M" else column).tolist()
        if column.dtype.kind not in "biufM":
            values = [change(value) if isinstance(value, str) else value for value in values]
        columns.append([None if value is pd.NA or value != value else value for value in values])
    output = io.StringIO()
    writer = csv.writer(output, lineterminator=line_end)
    writer.writerow([change(str(name)) for name in frame])
    writer.writerows(zip(*columns, strict=True))
    return output.getvalue()


def _sheet_titles(names: list[str]) -> list[str]:
    """Excel wants titles that differ, of at most 31 characters, without some punctuation."""
    titles: list[str] = []
    for name in names:
        title = stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or "Sheet"
        copy = 1
        while title.lower() in (taken.lower() for taken in titles):
            copy += 1
            title = f"{stem[:26]} ({copy})"
        titles.append(title)
    return titles
