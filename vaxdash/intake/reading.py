"""A file on its way to a tidy table, and the report of how it was understood."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Literal, Self

from vaxdash.errors import InputError
from vaxdash.intake.corrections import Corrections, Kind, Role
from vaxdash.places.place import Note
from vaxdash.tables.read import file_bytes
from vaxdash.tables.table import Column, TextTable

MAX_FILES = 20


@dataclass(frozen=True)
class InputFile:
    """One table, as the bytes of a CSV file or workbook."""

    kind: Kind
    name: str
    data: bytes = field(repr=False)
    corrections: Corrections = field(default_factory=Corrections)

    @classmethod
    def from_path(cls, kind: Kind, path: str | Path, corrections: Corrections | None = None) -> Self:
        return cls(kind, Path(path).name, file_bytes(Path(path)), corrections or Corrections())


@dataclass
class Reading:
    """How a file was understood, as far as it could be read. Only `notes` are stored with a jurisdiction."""

    kind: Kind
    name: str
    summary: str = ""
    columns: dict[str, Role] = field(default_factory=dict)
    labels: dict[str, dict[str, str | None]] = field(default_factory=dict)
    """For each factor, the level that each label was taken for; None where the user must say."""
    levels: dict[str, list[str]] = field(default_factory=dict)
    """For each factor, the levels that a label can be taken for."""
    values: dict[str, list[str]] = field(default_factory=dict)
    """The distinct values of each column that rows are, or must be, chosen by."""
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    period: tuple[date, date] | None = None
    remarks: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    error: InputError | None = None


@dataclass
class Source:
    """The working state of one file. Each step narrows `table` or adds to `reading`."""

    table: TextTable
    roles: dict[Role, str]
    """The header that has each role."""
    corrections: Corrections
    reading: Reading
    summed_over: list[str] = field(default_factory=list)
    """Headers that tell rows apart without being a factor."""

    @property
    def name(self) -> str:
        return self.reading.name

    def __getitem__(self, role: Role) -> Column:
        return self.table[self.roles[role]]

    def unused(self) -> list[str]:
        return [header for header, role in self.reading.columns.items() if role == "ignore"]

    def note(self, status: Literal["measured", "estimated", "assumed", "warning"], text: str) -> None:
        note = Note(status, f"{self.name}: {text}")
        if note not in self.reading.notes:
            self.reading.notes.append(note)
