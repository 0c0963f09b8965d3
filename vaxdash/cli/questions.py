"""A command for each question in `vaxdash.analyses`."""

from pkgutil import resolve_name

import typer

from vaxdash.analyses import QUESTIONS, Question
from vaxdash.cli.flags import Command, takes
from vaxdash.cli.output import Format, FormatOption, show
from vaxdash.scenarios import BaseScenario


def _printing(question: Question) -> Command:
    def listing(output_format: FormatOption = Format.TABLE) -> None:
        show(question.answer(), output_format)

    def asking(request: BaseScenario, output_format: FormatOption = Format.TABLE) -> None:
        show(question.answer(request), output_format)

    return listing if question.request is None else takes(question.request)(asking)


def register(app: typer.Typer) -> None:
    for question in QUESTIONS:
        command = resolve_name(question.command) if question.command else _printing(question)
        app.command(question.name, help=question.summary)(command)
