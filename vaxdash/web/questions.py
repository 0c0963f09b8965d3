"""How a file was read, and its open questions, as the controls on any page take them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.intake.kinds import KINDS, ROLE_NAMES
from vaxdash.intake.questions import AGE_FORMS, changes_for, changes_of
from vaxdash.intake.reader import UnsettledError
from vaxdash.intake.reading import Reading
from vaxdash.tables.table import CellError, ChoiceError
from vaxdash.web import parts
from vaxdash.web.widgets import Widget

_ROWS_OF_DATA, _MOST_FIRST_ROWS, _LAST_ROWS = 14, 150, 6
_LONGEST_CELL = 120
_TYPED = "\0"


class UploadQuestions(Widget):
    """Asks about the files of an `Upload`, shows their sheets, and keeps the answers with them."""


def reading_json(reading: Reading, with_cells: bool) -> dict[str, Any]:
    """Mappings go as pairs, since JavaScript would reorder keys that are numbers."""
    kind = KINDS[reading.kind]
    return {
        "name": reading.name,
        "kind": reading.kind,
        "summary": reading.summary,
        "roles": [(role, ROLE_NAMES[role]) for role in ("ignore", *kind.roles)],
        "counted": kind.value,
        "ageForms": list(AGE_FORMS.items()),
        "columns": list(reading.columns.items()),
        "positions": list(reading.positions.items()),
        "labels": {factor: list(labels.items()) for factor, labels in reading.labels.items()},
        "levels": reading.levels,
        "values": list(reading.values.items()),
        "rowsWith": list(reading.rows_with.items()),
        "sheets": reading.sheets,
        "sheet": reading.sheet,
        "stated": reading.stated and reading.stated.as_json(),
        "headerRows": reading.header_rows,
        "dataRows": reading.data_rows,
        "cells": _cells(reading) if with_cells else None,
        "remarks": reading.remarks,
        "notes": [asdict(note) | {"text": note.text.removeprefix(f"{reading.name}: ")} for note in reading.notes],
        "problem": problem_json(reading.error),
        "faultAt": _fault_at(reading),
        "fault": _fault(reading),
        "questions": [_question(reading, problem) for problem in reading.problems if isinstance(problem, ChoiceError)],
    }


def _fault(reading: Reading) -> str | None:
    return next((str(problem) for problem in reading.problems if not isinstance(problem, ChoiceError)), None)


def problem_json(error: InputError | None) -> dict[str, Any] | None:
    return None if error is None else {"error": str(error), "field": error.field}


def _cells(reading: Reading) -> list[tuple[int, list[str]]] | None:
    """The sheet's first and last rows, which go back only to the browser that sent them."""
    if reading.cells is None:
        return None
    first = min((reading.data_rows or (_ROWS_OF_DATA,))[0] + _ROWS_OF_DATA, _MOST_FIRST_ROWS)
    around_faults = {
        error.row + step for error in reading.problems if isinstance(error, CellError) for step in (-1, 0, 1)
    }
    shown = reading.cells.ends(first, _LAST_ROWS, {*around_faults, *list(reading.cells.edits)[:_MOST_FIRST_ROWS]})
    return [(number, [cell[:_LONGEST_CELL] for cell in row]) for number, row in shown]


def _fault_at(reading: Reading) -> tuple[int, int | None] | None:
    """The row from 1, and the column from 0 if that is known."""
    fault = next((error for error in reading.problems if isinstance(error, CellError)), None)
    return None if fault is None else (fault.row, reading.column_of(fault))


def _question(reading: Reading, question: ChoiceError) -> dict[str, Any]:
    """Each option carries the corrections that it stands for. In a typed answer's, a null stands for the text."""
    options = [
        {
            "value": option.value,
            "hint": option.hint,
            "changes": changes_of(question, option),
            "alone": option.answers is not None,
        }
        for option in question.options
    ]
    typed = (
        {"hint": question.typed, "changes": changes_for(question.field, question.subject, _TYPED)}
        if question.typed
        else None
    )
    return {
        "file": reading.name,
        "key": f"{question.field} {question.subject}",
        "text": str(question),
        "several": question.several,
        "proven": question.example,
        "options": options,
        "typed": typed,
    }


def upload_problems(error: InputError, upload: str, readings: Sequence[Reading] = ()) -> list[Component]:
    """The faults of an upload's files, one form for all their questions, and the controls that say how each is read.

    `readings` are for an error that came only after the files were read.
    """
    if not isinstance(error, UnsettledError):
        return [parts.notices([str(error)], "error"), *([reading_controls(readings, upload)] if readings else [])]
    faults = [fault for reading in error.readings if (fault := _fault(reading))]
    return [parts.notices(faults, "error"), reading_controls(error.readings, upload)]


def reading_controls(readings: Iterable[Reading], upload: str) -> Component:
    """Each file's sheet with the controls that change its reading, any questions, and saving the readings."""
    return UploadQuestions(upload=upload, readings=[reading_json(reading, with_cells=True) for reading in readings])
