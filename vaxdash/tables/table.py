"""A table of text that remembers where each cell came from.

A column is held as its distinct values and a code for each row, so that parsing costs a step a value, not a step a row.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxdash.errors import InputError

Parsed = TypeVar("Parsed")
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Option:
    """One answer to a question, and what the user needs in order to judge it, such as a column's values."""

    value: str
    hint: str = ""
    answers: tuple[str, str] | None = None
    """The field and subject that it settles, where they are not the question's own."""
    likely: bool = True
    """False for what is listed only so that nothing is missing."""


class ChoiceError(InputError):
    """A question: the file can be read in more than one way.

    `field` names the correction that settles it, and `subject` the role, column or label that it is about. `example`
    is given only where the files themselves prove that answer, so it is never a guess. With `several`, more than one
    option may be chosen, and they are added up. `typed` describes an answer that may be typed in place of an option.
    """

    field: str

    def __init__(
        self,
        message: str,
        field: str,
        options: Iterable[Option] = (),
        subject: str = "",
        example: str = "",
        several: bool = False,
        typed: str = "",
    ) -> None:
        super().__init__(message, field)
        self.options = tuple(options)
        self.subject = subject
        self.example = example
        self.several = several
        self.typed = typed


class CellError(InputError):
    """A fault in one row, which a reading can mend by changing its cells or leaving it out."""

    def __init__(self, message: str, row: int, header: str | None = None) -> None:
        super().__init__(message)
        self.row = row
        self.header = header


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
    origins: NDArray[Any] | None = field(default=None, repr=False)
    """By row: the header that the cell stood under, where several columns were joined into this one."""

    def take(self, positions: Positions) -> Self:
        codes, kept = pd.factorize(self.codes[positions])
        origins = None if self.origins is None else self.origins[positions]
        values = [self.values[code] for code in kept]
        return replace(self, values=values, codes=codes, rows=self.rows[positions], origins=origins)

    def recoded(self, texts: Sequence[str], codes: Positions | None = None) -> Self:
        """With `texts[code]` in each row. By default, `texts` replace the values one for one."""
        merged, values = pd.factorize(np.array(texts, dtype=object))
        joined = replace(self, values=values.tolist(), codes=merged[self.codes if codes is None else codes])
        return joined.take(np.arange(len(joined.codes)))

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """By row: whether its cell passes the test."""
        return self.spread([bool(test(text)) for text in self.values], bool)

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
                raise self.fault(self._first_with(value), str(problem)) from None
        return parsed

    def about(self, value: str, problem: str) -> str:
        """A message about the first cell that holds `value`."""
        return self.about_row(self._first_with(value), problem)

    def _first_with(self, value: str) -> int:
        return int(np.argmax(self.codes == self.values.index(value)))

    def _header_at(self, position: int) -> str:
        return self.header if self.origins is None else str(self.origins[position])

    def fault(self, position: int, problem: str) -> CellError:
        return CellError(self.about_row(position, problem), int(self.rows[position]), self._header_at(position))

    def about_row(self, position: int, problem: str) -> str:
        """A message that names file, row, column and cell; `problem` goes on from there: "is negative. Fix it."."""
        cell = self.values[self.codes[position]]
        place = f"{self.source}, row {self.rows[position]}, column {quoted(self._header_at(position))}"
        return f"{place}: {quoted(cell) if cell else 'the empty cell'} {problem}"

    def refuse(self, wrong: NDArray[np.bool_], problem: str) -> None:
        """Raise about the first row that is `wrong`, if there is one."""
        if wrong.any():
            raise self.fault(int(wrong.argmax()), problem)


@dataclass(frozen=True, eq=False)
class CellTable:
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
    warnings: tuple[str, ...] = ()
    titles: tuple[str, ...] = field(default=(), repr=False)
    """Those of the footnotes that stand above the header."""
    stacks: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    """Each header's own cells, from the top down. There are several where the header takes several rows."""
    header_rows: tuple[int, int] = (1, 1)
    """The numbers of the header's first and last row. Both are 0 where it has none."""
    _loaded: dict[str, Column] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, header: str) -> Column:
        if header not in self._loaded:
            self._loaded[header] = self.load(header)
        return self._loaded[header]

    def peek(self, header: str) -> Column:
        """A column that is not kept in memory, for a look at one that may never be used."""
        return self._loaded.get(header) or self.load(header)

    def take(self, which: NDArray[Any]) -> Self:
        """Some of the rows, by mask or by position."""
        positions = np.flatnonzero(which) if which.dtype == bool else which
        return replace(self, rows=self.rows[positions], load=lambda header: self.peek(header).take(positions))

    def with_columns(self, columns: Mapping[str, Column]) -> Self:
        headers = tuple(dict.fromkeys([*self.headers, *columns]))
        return replace(self, headers=headers, load=lambda name: columns[name] if name in columns else self.peek(name))
