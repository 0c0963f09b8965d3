"""A file's open questions, as the form on any page takes them."""

from typing import Any

from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.intake.questions import changes_for
from vaxdash.intake.reader import UnsettledError
from vaxdash.intake.reading import Reading
from vaxdash.tables.table import ChoiceError
from vaxdash.web import parts
from vaxdash.web.widgets import Widget


class UploadQuestions(Widget):
    """Asks about the files of an `Upload`, and keeps the answers with them."""


def questions_json(reading: Reading) -> list[dict[str, Any]]:
    """Each option carries the corrections that it stands for."""
    return [
        {
            "file": reading.name,
            "key": f"{question.field} {question.subject}",
            "text": str(question),
            "several": question.several,
            "proven": question.example,
            "options": [
                {
                    "value": each.value,
                    "hint": each.hint,
                    "changes": changes_for(question.field, question.subject, each.value),
                }
                for each in question.options
            ],
        }
        for question in reading.problems
        if isinstance(question, ChoiceError)
    ]


def upload_problems(error: InputError, upload: str) -> list[Component]:
    """The faults of an upload's files, and one form for all their questions."""
    if not isinstance(error, UnsettledError):
        return [parts.notices([str(error)], "error")]
    problems = [problem for reading in error.readings for problem in reading.problems]
    faults = [str(problem) for problem in problems if not isinstance(problem, ChoiceError)]
    questions = [question for reading in error.readings for question in questions_json(reading)]
    return [parts.notices(faults, "error"), UploadQuestions(upload=upload, questions=questions)]
