"""From the answer to a question to the corrections that it stands for. The page and the flags both go through here."""

from typing import Any

from vaxdash.intake.corrections import LEAVE_OUT, TOTAL, UNKNOWN
from vaxdash.tables.table import Option

NONE = "none"
"""The answer that no column has a role."""
SPECIAL_OPTIONS = (
    Option("unknown", "the rows count, and are spread over the known levels"),
    Option("total", "the rows are sums of other rows"),
    Option("leave-out", "the rows are of people who are not in the population"),
)

WORDED_ANSWERS: dict[str, dict[str, dict[str, Any]]] = {
    "running_totals": {
        "running-totals": {"running_totals": True},
        "counts": {"running_totals": False, "line_list": False},
        "line-list": {"line_list": True},
    },
    "day_first": {"day-first": {"day_first": True}, "month-first": {"day_first": False}},
    "decimal": {"comma": {"decimal": ","}, "point": {"decimal": "."}},
    "undated": {"count": {"undated": "count"}, "leave-out": {"undated": "leave_out"}},
    **{
        name: {answer: {name: answer} for answer in answers}
        for name, answers in {
            "blanks": ("suppressed", "zero"),
            "periods": ("weeks", "months"),
            "repeats": ("add", "once"),
            "unit": ("ones", "thousands", "millions"),
        }.items()
    },
}
_SPECIAL_LEVELS = {"unknown": UNKNOWN, "total": TOTAL, "leave-out": LEAVE_OUT}


def changes_for(field: str, subject: str, answer: str) -> dict[str, Any]:
    """The fields of `Corrections` that an answer sets."""
    if field in WORDED_ANSWERS:
        return WORDED_ANSWERS[field][answer]
    if field == "columns" and answer == NONE:
        return {"line_list": True} if subject == "deaths" else {"absent": [subject]}
    if field == "columns":
        return {"columns": {answer: subject}}
    if field == "keep":
        return {"keep": {subject: [answer]}}
    if field == "labels":
        factor, _, label = subject.partition(".")
        return {"labels": {factor: {label: _SPECIAL_LEVELS.get(answer, answer)}}}
    return {field: [answer] if field == "measure" else answer}


def gathered(earlier: Any, later: Any) -> Any:
    """Two answers' changes as one. Lists are joined, since several rows or measures may be chosen."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        return earlier | {name: gathered(earlier.get(name), value) for name, value in later.items()}
    return [*earlier, *later] if isinstance(earlier, list | tuple) and isinstance(later, list) else later
