"""Whether the rows of a line list are all of one disease: it may hold other causes, or those who tested negative."""

import re
from collections import Counter

import numpy as np

from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.source import Source
from vaxdash.tables.headers import is_unknown
from vaxdash.tables.languages import EPIDEMICS, means, mentions, pattern, says_no, says_yes, spaced, without
from vaxdash.tables.table import Column, some

_CODE = re.compile(r"\*?[A-Z]\d\d\.?[\dX]?")
"""Of the International Classification of Diseases."""
_CODES = {"covid": r"U07|U10|B34\.?2", "influenza": r"J09|J1[01]", "rsv": r"J12\.?1"}
_NEARLY_ALL = 0.8
_MOST_RESULTS = 15
_ALL_OF_IT = "all these people died of the disease"


def _epidemic_named(cause: str) -> str | None:
    """One name for each disease, however it is spelled or coded."""
    for name, codes in _CODES.items():
        if re.match(rf"(?i)\*?({codes})", cause) or (name in EPIDEMICS and mentions(cause, name)):
            return name
    other = pattern("other_epidemic").search(spaced(cause))
    return other[0] if other else None


def holds_causes(source: Source, header: str) -> bool:
    if mentions(header, "cause"):
        return True
    is_a_code = source.contents(header).mostly(_CODE.fullmatch) and not mentions(header, "region", "residence")
    return (is_a_code or means(header, "disease")) and any(map(_epidemic_named, source.table[header].values))


def refuse_other_causes(source: Source) -> None:
    """Where the first column of causes names an epidemic disease in some rows, and other causes in many."""
    headers = [header for header in source.unused() if holds_causes(source, header)]
    if not headers or headers[0] not in source.free() or any(header in source.summed_over for header in headers):
        return
    column = source.table[headers[0]]
    diseases, rows = {text: _epidemic_named(text) for text in column.values}, Counter[str | None]()
    for text, count in zip(column.values, np.bincount(column.codes), strict=True):
        rows[diseases[text]] += 0 if is_unknown(text) else count
    commonest = next((disease for disease, _ in rows.most_common() if disease), None)
    if commonest and rows.total() - rows[commonest] > (1 - _NEARLY_ALL) * len(column.codes):
        named = [text for text in column.values if diseases[text] == commonest]
        problem = f"its rows are of other causes besides {some(named, 3)}. Choose which rows to keep."
        raise which_rows(source, headers[0], problem, all_is=_ALL_OF_IT, first=named)


def refuse_rows_ruled_out(source: Source, kept: np.ndarray) -> None:
    chosen_by_a_result = any(mentions(header, "test", "classification") for header in source.summed_over)
    for column in source.few_valued(_MOST_RESULTS, kept):
        header = column.header
        if excluded := _not_of_the_disease(column):
            problem = f"rows marked {some(excluded)} seem not to be of the disease. Choose which rows to keep."
            others = [text for text in column.values if text not in excluded]
            raise which_rows(source, header, problem, all_is=_ALL_OF_IT, first=others)
        if not chosen_by_a_result and _holds_coded_results(column):
            problem = "it seems to hold test results in codes, and negative ones would count too. Choose which to keep."
            raise which_rows(source, header, problem, all_is=_ALL_OF_IT)
        if _says_only(header, "duplicate") and (copies := list(filter(says_yes, column.values))):
            problem = f"rows marked {some(copies)} seem to be copies of others. Choose which rows to keep."
            raise which_rows(source, header, problem, all_is="each row is another death")


def _holds_coded_results(column: Column) -> bool:
    codes = [text for text in column.values if not is_unknown(text)]
    named = mentions(column.header, "test", "classification") and not mentions(
        column.header, "date", "days", "how_many"
    )
    return named and len(codes) > 1 and all(len(text) <= 2 for text in codes)


def _not_of_the_disease(column: Column) -> list[str]:
    """A negative test for anything else, or a "no" to any other question, says nothing of this."""
    found = [text for text in column.values if means(text, "excluded")]
    if _says_only(column.header, *EPIDEMICS, "test"):
        found += [text for text in column.values if means(text, "negative")]
    if _says_only(column.header, "covid") and any(map(says_yes, column.values)):
        found += filter(says_no, column.values)
    return found


def _says_only(header: str, *concepts: str) -> bool:
    return mentions(header, *concepts) and without(header, *concepts, "deaths", "due_to") in ("", "is", "19")
