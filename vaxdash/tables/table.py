"""A table of text that remembers where each cell came from.

A column is held as its distinct values and a code for each row, so that parsing costs a step a value, not a step a row.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxdash.errors import InputError

Parsed = TypeVar("Parsed")
Positions = NDArray[np.intp]


class ChoiceError(InputError):
    """A file can be read in more than one way. `field` names the option that settles it, and `example` a value."""

    def __init__(self, message: str, field: str, example: str = "") -> None:
        super().__init__(message, field)
        self.example = example


def quoted(text: str) -> str:
    """A user's text for a message: short, printable and in quotation marks."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:60])
    return f'"{shown}{"…" if len(text) > 60 else ""}"'


def some(texts: Sequence[str], most: int = 8) -> str:
    """The first few of a list, for a message."""
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + rest


@dataclass(frozen=True, eq=False)
class Column:
    source: str
    header: str
    values: list[str] = field(repr=False)
    """The distinct cells, trimmed, in order of first appearance. An empty cell is the empty text."""
    codes: Positions = field(repr=False)
    """By row: the cell's position in `values`."""
    rows: Positions = field(repr=False)
    """By row: its number as a spreadsheet shows it."""
    separator: str = ","
    """The file's separator, which hints at its decimal mark. Empty for a workbook."""

    def take(self, positions: Positions) -> Self:
        codes, kept = pd.factorize(self.codes[positions])
        return replace(self, values=[self.values[code] for code in kept], codes=codes, rows=self.rows[positions])

    def spread(self, by_value: Sequence[Any], dtype: Any = object) -> NDArray[Any]:
        """One item a row, from one item a distinct value."""
        return np.array(by_value, dtype=dtype)[self.codes]

    def texts(self) -> NDArray[Any]:
        return self.spread(self.values)

    def parse(self, parser: Callable[[str], Parsed]) -> list[Parsed]:
        """Parse each distinct value. The parser's ValueError ends a sentence that starts with the cell."""
        parsed = []
        for value in self.values:
            try:
                parsed.append(parser(value))
            except ValueError as problem:
                raise InputError(self.about(value, str(problem))) from None
        return parsed

    def about(self, value: str, problem: str) -> str:
        """A message about the first cell that holds `value`."""
        return self.about_row(int(np.argmax(self.codes == self.values.index(value))), problem)

    def about_row(self, position: int, problem: str) -> str:
        """A message that names file, row, column and cell; `problem` goes on from there: "is negative. Fix it."."""
        cell = self.values[self.codes[position]]
        place = f"{self.source}, row {self.rows[position]}, column {quoted(self.header)}"
        return f"{place}: {quoted(cell) if cell else 'the empty cell'} {problem}"

    def refuse(self, wrong: NDArray[np.bool_], problem: str) -> None:
        """Raise about the first row that is `wrong`, if there is one."""
        if wrong.any():
            raise InputError(self.about_row(int(wrong.argmax()), problem))


@dataclass(frozen=True, eq=False)
class TextTable:
    """`table[header]` is a column. Columns that nobody asks for are never split into cells."""

    source: str
    headers: tuple[str, ...] = field(repr=False)
    rows: Positions = field(repr=False)
    load: Callable[[str], Column] = field(repr=False)
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    footnotes: tuple[str, ...] = field(default=(), repr=False)
    """Titles and footnotes that were passed over. They may be personal: search them, but never show them."""
    remarks: tuple[str, ...] = ()
    """What the reader decided, in sentences for the user."""
    _loaded: dict[str, Column] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, header: str) -> Column:
        if header not in self._loaded:
            self._loaded[header] = self.load(header)
        return self._loaded[header]

    def take(self, which: NDArray[Any]) -> Self:
        """Some of the rows, by mask or by position."""
        positions = np.flatnonzero(which) if which.dtype == bool else which
        return replace(self, rows=self.rows[positions], load=lambda header: self[header].take(positions))

    def with_columns(self, columns: Mapping[str, Column]) -> Self:
        headers = tuple(dict.fromkeys([*self.headers, *columns]))
        return replace(self, headers=headers, load=lambda name: columns[name] if name in columns else self[name])
