"""The flags that correct how a file is read, declared once for every command that reads tables."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any

import typer

Said = Mapping[str, list[str]]
"""The values given for each flag."""

_PANEL = "How files are read. Start a value with a file's name or kind, as in deaths:, to apply it to that alone"
FLAGS = {
    "sheet": ("NAME", "The workbook's sheet."),
    "table": ("NUMBER", "Which of the tables that stand one below another."),
    "encoding": ("NAME", "Such as cp1250."),
    "column": ("ROLE=HEADER", "A column's role, as deaths=Fatalities or ignore=Sex. HEADER may be none."),
    "measure": ("NAME", "Which set of columns, where they repeat for several years or measures."),
    "where": ("HEADER=VALUE", "Keep only these rows. Repeat it for more values; * is all but totals."),
    "label": ("FACTOR.LABEL=LEVEL", "LEVEL may also be unknown, total or leave-out."),
    "rows": ("KIND", "The rows are running-totals, counts or a line-list."),
    "repeats": ("CHOICE", "add rows of counts that have the same levels, or count them once."),
    "unit": ("UNIT", "The population is in ones, thousands or millions."),
    "dates": ("ORDER", "day-first or month-first."),
    "periods": ("PERIOD", "2021-03 numbers weeks or months."),
    "decimal": ("MARK", "point or comma."),
    "blanks": ("MEANING", "An empty count of deaths is suppressed or zero."),
    "undated": ("CHOICE", "count or leave-out deaths with no date."),
}


def with_correction_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every one of the flags, in place of its parameter `said`."""

    @wraps(command)
    def run(*arguments: Any, **given: Any) -> None:
        said = {flag: given.pop(f"correct_{flag}") or [] for flag in FLAGS}
        command(*arguments, said=said, **given)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "said"]
    parameters = [*own, *(_parameter(flag, *about) for flag, about in FLAGS.items())]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _parameter(flag: str, form: str, explanation: str) -> inspect.Parameter:
    option = typer.Option(f"--{flag}", metavar=form, help=explanation, rich_help_panel=_PANEL, show_default=False)
    annotation = Annotated[list[str] | None, option]
    return inspect.Parameter(f"correct_{flag}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
