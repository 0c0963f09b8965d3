"""Whether every row of a line list is a death from the disease: it may list cases, or deaths of every cause."""

import re

import pandas as pd

from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.source import Source
from vaxdash.tables.headers import is_unknown
from vaxdash.tables.languages import means, mentions, without, words
from vaxdash.tables.table import Column, some

_YES = re.compile("yes|y|true|1|si|sim|oui|ja|tak|ano|да")
_NO = re.compile("no|n|false|0|nao|non|nein|nee|nej|nie|ne|нет")
_MOST_OUTCOMES = 15
_CODE = re.compile(r"\*?[A-Z]\d\d\.?[\dX]?")
"""Of the International Classification of Diseases."""
_AN_EPIDEMIC = re.compile(r"(?i)^\*?(U07|U10|B34\.?2|J09|J1[01]|J12\.?1)|covid|corona|influenza|gripp?e\b")
_NEARLY_ALL = 0.8
_ALL_DIED = "all these people died"
_ALL_OF_IT = "all these people died of the disease"


def refuse_survivors(source: Source, frame: pd.DataFrame) -> None:
    """A list of cases looks like a list of deaths, but for the column that says who died."""
    if "deaths" in source.roles:
        return
    if source.corrections.undated == "leave_out" and "date" in frame:
        frame = frame[frame["date"].notna()]
    dated_deaths = "date" in source.roles and mentions(source["date"].header, "deaths")
    for header in source.free():
        if header in source.summed_over or source.contents(header).distinct > _MOST_OUTCOMES:
            continue
        column = source.table[header].take(frame.index.to_numpy())
        dead, alive = _dead_and_alive(source, column)
        if dead and alive:
            problem = (
                f"rows marked {some(alive)} seem to be of people who did not die, and every row would count as a "
                "death. Choose which rows to keep."
            )
            proven = dead[0] if len(dead) == len(alive) == len(column.values) - 1 == 1 else ""
            raise which_rows(source, header, problem, proven)
        if excluded := [text for text in column.values if means(text, "excluded")]:
            problem = f"rows marked {some(excluded)} seem not to be of the disease. Choose which rows to keep."
            raise which_rows(source, header, problem, all_is=_ALL_OF_IT)
        if dated_deaths:
            continue
        if dead and column.where(dead.__contains__).mean() < _NEARLY_ALL:
            problem = f"only some rows are marked {some(dead)}, but all would count as deaths. Choose which to keep."
            raise which_rows(source, header, problem, all_is=_ALL_DIED, first=dead)
        if not dead and means(header, "fate") and _has_unread_labels(column):
            problem = "it may say who died, but every row would count as a death. Choose which rows to keep."
            raise which_rows(source, header, problem, all_is=_ALL_DIED)


def _dead_and_alive(source: Source, column: Column) -> tuple[list[str], list[str]]:
    header, values = column.header, column.values
    others = re.sub(r"\b(is|patient|yn|y n|flag)\b| ", "", without(header, "deaths", "died", "counted"))
    if mentions(header, "deaths", "died") and not others:
        dead, alive = ([text for text in values if each.fullmatch(words(text))] for each in (_YES, _NO))
        return dead, alive
    dead = [text for text in values if means(text, "deaths", "died")]
    alive = [text for text in values if means(text, "survived")]
    if not alive and mentions(header, "outcome", "fate"):
        labels = source.contents(header).labels
        alive = [text for text in labels if text in values and not mentions(text, "deaths", "died")]
    return dead, alive


def _has_unread_labels(column: Column) -> bool:
    labels = [text for text in column.values if not is_unknown(text)]
    return len(labels) > 1 and not all(mentions(text, "deaths", "died") for text in labels)


def holds_causes(source: Source, header: str) -> bool:
    column = source.contents(header)
    if mentions(header, "cause"):
        return True
    is_a_code = column.mostly(_CODE.fullmatch) and not mentions(header, "region", "residence")
    return is_a_code and any(map(_AN_EPIDEMIC.search, source.table[header].values))


def refuse_other_causes(source: Source) -> None:
    """Where the first column of causes names an epidemic disease in some rows, and other causes in many."""
    headers = [header for header in source.unused() if holds_causes(source, header)]
    if not headers or headers[0] not in source.free() or any(header in source.summed_over for header in headers):
        return
    column = source.table[headers[0]]
    named = [text for text in column.values if _AN_EPIDEMIC.search(text)]
    others = column.where(lambda text: text not in named and not is_unknown(text))
    if named and others.mean() > 1 - _NEARLY_ALL:
        problem = f"its rows are of other causes besides {some(named, 3)}. Choose which rows to keep."
        raise which_rows(source, headers[0], problem, all_is=_ALL_OF_IT, first=named)
