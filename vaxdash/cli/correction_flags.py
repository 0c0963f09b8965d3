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
    "add-sheet": ("NAME", "Another sheet with the same header, whose rows are added. May be repeated."),
    "table": ("NUMBER", "Which of the tables that stand one below another."),
    "encoding": ("NAME", "Such as cp1250."),
    "separator": ("MARK", "comma, semicolon, tab or bar."),
    "quotes": ("CHOICE", "end-with-line closes a stray quotation mark at the end of its line."),
    "header-rows": ("ROWS", "The header's rows, as 3 or 3-5, or none."),
    "data-rows": ("ROWS", "The data's first row, or first and last, as 6-40."),
    "skip-rows": ("ROWS", "Leave out these rows, as 17,20-22."),
    "cell": ("CELL=TEXT", "Read one cell as this text, as C17=120."),
    "changed-rows": ("CHOICE", "forget or apply saved changes to cells and rows, where this file's rows differ."),
    "layout": ("LAYOUT", "plain; or blocks under headings, halves side by side, packed (Eurostat) or census (US)."),
    "carry-down": ("HEADER", "This column's empty cells take the label above them. HEADER may be none."),
    "replace": ("OLD=NEW", "Read every cell that holds OLD as NEW."),
    "number-in": ("HEADER=WHICH", "Read the first or second number of cells such as 12 (3.4%)."),
    "column": ("ROLE=HEADER", "A column's role, as deaths=Fatalities. HEADER may be none, F_* or FIRST..LAST."),
    "heading": ("FACTOR.HEADER=LEVEL", "What a column of counts stands for, as age.Adults=20-59 or sex.F_*=female."),
    "measure": ("NAME", "Which set of columns, where they repeat for several years or measures."),
    "where": (
        "HEADER=VALUE",
        "Keep only these rows. Repeat it for more values; * is all but totals; != leaves rows out.",
    ),
    "label": ("FACTOR.LABEL=LEVEL", "LEVEL may also be unknown, total or leave-out."),
    "ages": ("FORM", "years, months, lower-limits, upper-excluded, or bands numbered as fives-from-0 or tens-from-1."),
    "rows": ("KIND", "The rows are running-totals, counts or a line-list."),
    "first-total": ("CHOICE", "The first running totals are of earlier deaths, or of new ones."),
    "repeats": ("CHOICE", "add rows of counts that have the same levels, count them once, or use the latest."),
    "unit": ("UNIT", "The population is in ones, thousands or millions."),
    "total-people": ("NUMBER", "The population's numbers are shares of so many people."),
    "dates": ("ORDER", "day-first, month-first or year-first; or a form such as DDMMYY, or HEADER=DDMMYY."),
    "weeks": ("CALENDAR", "Numbered weeks are iso, or start on a sunday as the CDC's do."),
    "births": ("CHOICE", "A birth year of two digits makes someone the oldest or youngest that fits."),
    "periods": ("PERIOD", "2021-03 numbers weeks or months."),
    "decimal": ("MARK", "point or comma."),
    "blanks": ("MEANING", "An empty count of deaths is suppressed or zero."),
    "undated": ("CHOICE", "count or leave-out deaths with no date."),
    "matrix": ("CHOICE", "One person's contacts are in a matrix's rows or columns; or its rates are per-head."),
    "accept": ("CHECK", "Go on although the result disagrees with the file's totals, or with the country."),
}
SAVED_FLAGS = {
    "readings": ("FILE", "Read the tables as this saved file says. The other flags edit it."),
    "save-readings": ("FILE", "Save how every table was read, for next week's files."),
}


def with_correction_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every one of the flags, in place of its parameter `said`.

    One that has a settings file keeps its readings there, and so gets no `SAVED_FLAGS`.
    """
    signature = inspect.signature(command)
    flags = FLAGS if "save_settings" in signature.parameters else FLAGS | SAVED_FLAGS

    @wraps(command)
    def run(*arguments: Any, **given: Any) -> None:
        said = {flag: given.pop(_name(flag)) or [] for flag in flags}
        command(*arguments, said=said, **given)

    own = [parameter for parameter in signature.parameters.values() if parameter.name != "said"]
    parameters = [*own, *(_parameter(flag, *about) for flag, about in flags.items())]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _name(flag: str) -> str:
    return f"correct_{flag.replace('-', '_')}"


def _parameter(flag: str, form: str, explanation: str) -> inspect.Parameter:
    option = typer.Option(f"--{flag}", metavar=form, help=explanation, rich_help_panel=_PANEL, show_default=False)
    annotation = Annotated[list[str] | None, option]
    return inspect.Parameter(_name(flag), inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
