"""A file as it is given, and the report of how it was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Self

import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.accounts import Account
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.kinds import Kind, Role
from vaxdash.places.place import Note
from vaxdash.tables.read import file_bytes
from vaxdash.tables.table import ChoiceError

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


def corrected(file: InputFile, saved: Mapping[str, Corrections]) -> InputFile:
    """With the saved corrections for the file's kind, then those for its name, then its own."""
    merged = Corrections()
    for layer in filter(None, (saved.get(file.kind), saved.get(file.name), file.corrections)):
        merged = merged.with_changes(layer.model_dump(exclude_defaults=True))
    return replace(file, corrections=merged)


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
    place: str | None = None
    """The jurisdiction's name, where the file gives it."""
    period: tuple[date, date] | None = None
    remarks: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    error: InputError | None = None
    """The first thing in the way: a fault, or the first of the questions."""
    questions: list[ChoiceError] = field(default_factory=list)
    account: Account | None = None
    deaths: pd.DataFrame | None = field(default=None, repr=False)
    """Those that are used, by whichever of `age` and `date` the file has."""

    def sentences(self) -> list[str]:
        """Its notes and remarks, each naming the file."""
        return [*(note.text for note in self.notes), *(f"{self.name}: {remark}" for remark in self.remarks)]

    @property
    def problems(self) -> list[InputError]:
        fault = [self.error] if self.error and not any(self.error is each for each in self.questions) else []
        return [*fault, *sorted(self.questions, key=lambda question: question.field == "labels")]
