"""A file as it is given, and the report of how it was understood."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, Self

import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.accounts import Account
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.edits import without_saved_edits_of
from vaxdash.intake.kinds import COUNTED_ROLES, Kind, Role
from vaxdash.places.place import Note
from vaxdash.tables.read import file_bytes
from vaxdash.tables.sheet import Sheet
from vaxdash.tables.table import CellError, ChoiceError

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
        if layer.kind in (None, file.kind):
            merged = _overlaid(merged, layer.model_dump(exclude_defaults=True))
    return replace(file, corrections=merged)


def edited(file: InputFile, changes: dict[str, Any]) -> InputFile:
    """With these fields of its corrections changed."""
    return replace(file, corrections=_overlaid(file.corrections, changes))


def _overlaid(earlier: Corrections, changes: dict[str, Any]) -> Corrections:
    later = Corrections.model_validate(changes)
    kept = without_saved_edits_of(_without_roles_of(earlier, later), later)
    return kept.with_changes(changes | {"skip_rows": sorted({*kept.skip_rows, *later.skip_rows})})


def _without_roles_of(earlier: Corrections, later: Corrections) -> Corrections:
    """A role that is given to another column, or to none, is taken from the one that had it.

    But a column that is new to a wide table's whole reading joins its other counts.
    """
    wide = earlier.whole and bool(earlier.headings)
    new = {name for name in later.columns if wide and name not in earlier.columns and not re.search(r"\*|\.\.", name)}
    moved: set[str] = {role for name, role in later.columns.items() if name not in new or role not in COUNTED_ROLES}
    moved = {*moved, *later.absent, *(["deaths"] if later.line_list else [])} - {"ignore"}
    columns = {header: role for header, role in earlier.columns.items() if role not in moved}
    if later.measure:
        columns = {header: role for header, role in columns.items() if role not in ("ignore", *COUNTED_ROLES)}
    kept = set(columns)
    if wide and not later.measure:
        columns = {header: columns.get(header, "ignore") for header in earlier.columns}
    headings = {
        header: levels
        for header, levels in earlier.headings.items()
        if later.columns.get(header) != "ignore" and (header in kept or header not in earlier.columns)
    }
    line_list = None if "deaths" in later.columns.values() else earlier.line_list
    return earlier.model_copy(update={"columns": columns, "headings": headings, "line_list": line_list})


def with_saved(files: Sequence[InputFile], saved: Mapping[str, Corrections]) -> list[InputFile]:
    """As `corrected`. A saved reading whose file is not among these goes to the next of its kind that has none."""
    spare, own = dict(saved), {}
    for position, file in enumerate(files, 1):
        for name in (_numbered(file.name, position), file.name, file.kind):
            if name in saved and saved[name].kind in (None, file.kind):
                own[position] = saved[name]
                spare.pop(name, None)
                break
    result = []
    for position, file in enumerate(files, 1):
        unclaimed = next((name for name, said in spare.items() if said.kind == file.kind), None)
        found = own.get(position) or (spare.pop(unclaimed) if unclaimed is not None else None)
        result.append(corrected(file, saved if found is None else {**saved, file.name: found}))
    return result


def _numbered(name: str, position: int) -> str:
    return f"{name} ({position})"


def saved_readings(readings: Iterable["Reading"]) -> dict[str, Corrections]:
    """By file, as a settings file holds them. A file that is given twice has a number the second time."""
    saved: dict[str, Corrections] = {}
    for position, reading in enumerate(readings, 1):
        if reading.stated and not reading.error:
            saved[_numbered(reading.name, position) if reading.name in saved else reading.name] = reading.stated
    return saved


@dataclass
class Reading:
    """How a file was understood, as far as it could be read. Only `notes` and `stated` are stored with a fit."""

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
    rows_with: dict[str, list[int]] = field(default_factory=dict)
    """How many rows have each of those values."""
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
    people: pd.DataFrame | None = field(default=None, repr=False)
    """A population's, by `age`."""
    stated: Corrections | None = None
    """What was said and what was proposed, as one whole reading. It is only a start while there is an `error`."""
    cells: Sheet | None = field(default=None, repr=False)
    """The sheet itself, for the page to show to whoever sent it."""
    positions: dict[str, int] = field(default_factory=dict)
    """Each header's column in the sheet, from 0."""
    header_rows: tuple[int, int] | None = None
    data_rows: tuple[int, int] | None = None
    """The numbers of the first and last row that were read."""

    def sentences(self) -> list[str]:
        """Its notes and remarks, each naming the file."""
        return [*(note.text for note in self.notes), *(f"{self.name}: {remark}" for remark in self.remarks)]

    def column_of(self, fault: CellError) -> int | None:
        """Its column in the sheet, from 0. None if it has none, or the sheet's columns were rearranged."""
        rearranged = self.stated and {"halves", "packed"} & set(self.stated.layouts or ())
        return None if rearranged or fault.header is None else self.positions.get(fault.header)

    @property
    def problems(self) -> list[InputError]:
        fault = [self.error] if self.error and not any(self.error is question for question in self.questions) else []
        return [*fault, *sorted(self.questions, key=lambda question: question.field == "labels")]
