"""From the answer to a question to the corrections that it stands for. The page and the flags both go through here."""

import re
from typing import Any, get_args

from vaxdash.errors import InputError
from vaxdash.intake.corrections import LEAVE_OUT, MOST_EDITS, TOTAL, UNKNOWN, AgeForm, ResultCheck, TableLayout, Unit
from vaxdash.tables.table import ChoiceError, Option, quoted

NONE = "none"
"""The answer that no column has a role."""
SPECIAL_OPTIONS = (
    Option("unknown", "the rows count, and are spread over the known levels"),
    Option("total", "the rows are sums of other rows"),
    Option("leave-out", "the rows are of people who are not in the population"),
)
AGE_FORMS: dict[AgeForm, str] = {
    "years": "they are ages in years",
    "months": "they are ages in months",
    "weeks": "they are ages in weeks",
    "days": "they are ages in days",
    "hours": "they are ages in hours",
    "lower_limits": "each age starts a band, which runs to the next",
    "upper_excluded": "a band ends before its second age (5-10 is 5 to 9)",
    "fives_from_0": "they number bands of five years (0 is 0-4, 1 is 5-9)",
    "fives_from_1": "they number bands of five years (1 is 0-4, 2 is 5-9)",
    "tens_from_0": "they number bands of ten years (0 is 0-9, 1 is 10-19)",
    "tens_from_1": "they number bands of ten years (1 is 0-9, 2 is 10-19)",
}

WORDED_ANSWERS: dict[str, dict[str, dict[str, Any]]] = {
    "running_totals": {
        "running-totals": {"running_totals": True},
        "counts": {"running_totals": False, "line_list": False},
        "line-list": {"line_list": True},
    },
    "day_first": {"day-first": {"day_first": True}, "month-first": {"day_first": False}},
    "decimal": {"comma": {"decimal": ","}, "point": {"decimal": "."}},
    "separator": {
        name: {"separator": mark} for name, mark in zip(("comma", "semicolon", "tab", "bar"), ",;\t|", strict=True)
    },
    "layouts": {"plain": {"layouts": []}} | {name: {"layouts": [name]} for name in get_args(TableLayout)},
    "accept": {name: {"accept": [name]} for name in get_args(ResultCheck)},
    "undated": {"count": {"undated": "count"}, "leave-out": {"undated": "leave_out"}},
    **{
        name: {answer.replace("_", "-"): {name: answer} for answer in answers}
        for name, answers in {
            "blanks": ("suppressed", "zero"),
            "periods": ("weeks", "months"),
            "repeats": ("add", "once", "latest"),
            "unit": get_args(Unit),
            "ages": get_args(AgeForm),
            "weeks": ("iso", "sunday"),
            "births": ("oldest", "youngest"),
            "first_total": ("earlier", "new"),
            "matrix": ("rows", "columns", "per_head"),
            "quotes": ("end_with_line",),
            "changed_rows": ("forget", "apply"),
        }.items()
    },
}
_SPECIAL_LEVELS = {"unknown": UNKNOWN, "total": TOTAL, "leave-out": LEAVE_OUT}


def changes_for(field: str, subject: str, answer: str) -> dict[str, Any]:
    """The fields of `Corrections` that an answer sets."""
    if field in WORDED_ANSWERS:
        return WORDED_ANSWERS[field][answer]
    if field in ("header_rows", "data_rows"):
        return {field: _rows(answer, field)}
    if field == "carry_down":
        return {field: [] if answer == NONE else [answer]}
    if field == "skip_rows":
        return {field: _every_row(answer)}
    if field in ("date_forms", "replace", "cells", "number_in"):
        return {field: {subject: answer}}
    if field == "headings":
        factor, _, header = subject.partition(".")
        return {field: {header: {factor: answer}}}
    if field == "columns" and answer == NONE:
        return {"line_list": True} if subject == "deaths" else {"absent": [subject]}
    if field == "columns":
        return {"columns": {answer: subject}}
    if field in ("keep", "drop"):
        return {field: {subject: [answer]}}
    if field == "labels":
        factor, _, label = subject.partition(".")
        return {"labels": {factor: {label: _SPECIAL_LEVELS.get(answer, answer)}}}
    return {field: [answer] if field in ("measure", "add_sheets") else answer}


def _rows(text: str, field: str) -> tuple[int | None, int | None]:
    """From `3`, `3-5` or `none` for a header; and from `6`, `6-40` or `-40` for data."""
    if field == "header_rows" and text == NONE:
        return 0, 0
    if not (found := re.fullmatch(r"(\d{1,7})?(?: ?[-–] ?(\d{1,7})?)?", text)) or not any(found.groups()):
        raise InputError(f"{quoted(text)} is not a row's number, or two of them like 3-5.", field)
    first, last = (int(digits) if digits else None for digits in found.groups())
    return (first or last, last or first) if field == "header_rows" else (first, last)


def _every_row(text: str) -> list[int]:
    """From `17` or `17,20-22`."""
    spans = [_rows(part.strip(), "skip_rows") for part in text.split(",")]
    rows = [range(first or last or 0, (last or first or 0) + 1) for first, last in spans]
    open_ended = re.search(r"(^|,)\s*[-–]|[-–]\s*(,|$)", text)
    if open_ended or not all(0 < len(span) <= MOST_EDITS for span in rows):
        message = f"Name up to {MOST_EDITS:,} rows, like 17,20-22. To leave out more, say which rows are the data."
        raise InputError(message, "skip_rows")
    return [row for span in rows for row in span]


def changes_of(question: ChoiceError, option: Option) -> dict[str, Any]:
    return changes_for(*(option.answers or (question.field, question.subject)), option.value)


def age_form_options(*forms: AgeForm) -> list[Option]:
    return [Option(form.replace("_", "-"), AGE_FORMS[form], ("ages", "")) for form in forms]


def gathered(earlier: Any, later: Any) -> Any:
    """Two answers' changes as one. Lists are joined, since several rows or measures may be chosen."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        return earlier | {name: gathered(earlier.get(name), value) for name, value in later.items()}
    return [*earlier, *later] if isinstance(earlier, list | tuple) and isinstance(later, list) else later
