"""Whether every row of a line list is a death: it may list cases."""

import re

import numpy as np
import pandas as pd

from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.counts.margins import bands_by_level
from vaxdash.intake.source import Source
from vaxdash.tables.headers import is_unknown
from vaxdash.tables.languages import means, mentions, says_no, says_yes, without, words
from vaxdash.tables.table import Column, some

_MOST_OUTCOMES = 15
_NEARLY_ALL = 0.8
_FEW = 0.005
_YEARS_APART = 20
_ALL_DIED = "all these people died"


def refuse_survivors(source: Source, kept: np.ndarray) -> None:
    """A list of cases looks like a list of deaths, but for the column that says who died."""
    dated_deaths = "date" in source.roles and mentions(source["date"].header, "deaths")
    for column in source.few_valued(_MOST_OUTCOMES, kept):
        header = column.header
        dead, alive = _dead_and_alive(source, column)
        if dead and alive:
            problem = (
                f"rows marked {some(alive)} seem to be of people who did not die, and every row would count as a "
                "death. Choose which rows to keep."
            )
            proven = dead[0] if len(dead) == len(alive) == len(column.values) - 1 == 1 else ""
            raise which_rows(source, header, problem, proven, first=dead)
        if dated_deaths:
            continue
        if dead and column.where(dead.__contains__).mean() < _NEARLY_ALL:
            problem = f"only some rows are marked {some(dead)}, but all would count as deaths. Choose which to keep."
            raise which_rows(source, header, problem, all_is=_ALL_DIED, first=dead)
        if not dead and holds_outcomes(header) and _has_unread_labels(column):
            problem = "it may say who died, but every row would count as a death. Choose which rows to keep."
            raise which_rows(source, header, problem, all_is=_ALL_DIED)


def _dead_and_alive(source: Source, column: Column) -> tuple[list[str], list[str]]:
    header, values = column.header, column.values
    others = re.sub(r"\b(is|patient|yn|y n|flag)\b| ", "", without(header, "deaths", "died", "counted"))
    if mentions(header, "deaths", "died") and not others:
        return list(filter(says_yes, values)), list(filter(says_no, values))
    dead = [text for text in values if means(text, "deaths", "died")]
    alive = [text for text in values if means(text, "survived")]
    if not alive and mentions(header, "outcome", "fate"):
        labels = source.contents(header).labels
        alive = [text for text in labels if text in values and not mentions(text, "deaths", "died")]
    return dead, alive


def _has_unread_labels(column: Column) -> bool:
    labels = [text for text in column.values if not is_unknown(text)]
    return len(labels) > 1 and not all(mentions(text, "deaths", "died") for text in labels)


def warn_unless_all_died(source: Source, frame: pd.DataFrame) -> None:
    """Who died may be in a code or a language that is not known, or nowhere in the file."""
    if source.summed_over or "deaths" in source.roles:
        return
    columns = [source.contents(header) for header in source.free()]
    said = [*source.table.headers, *source.table.titles, source.table.sheet or ""]
    said += [text for column in columns if column.distinct <= _MOST_OUTCOMES for text in column.values]
    if any(mentions(text, "deaths", "died", "cause") or words(text) == "dod" for text in said):
        return
    marks = [
        column.header for column in columns if column.varies and column.distinct <= min(_MOST_OUTCOMES, column.rows / 2)
    ]
    like_cases = any(mentions(header, "cases", "other_event") for header in source.table.headers)
    if mentions(source.name, "deaths"):
        marks, like_cases = [header for header in marks if _sets_the_old_apart(source.table[header], frame)], False
    if marks or like_cases:
        for header in marks:
            source.offer(header)
        where = f" That may be said in {some(marks, 4)}." if marks else ""
        problem = "nothing in it says that these people died, but each row counts as a death."
        source.note("warning", f"{problem} If it lists cases, keep only the rows of those who died.{where}")


def _sets_the_old_apart(column: Column, frame: pd.DataFrame) -> bool:
    """As a column does that says who died, in most epidemics."""
    if "age" not in frame:
        return False
    lows = {level: band.low for level, band in bands_by_level(frame).items()}
    ages = frame["age"].astype(object).map(lows).groupby(column.codes[frame.index]).agg(["median", "size"])
    medians = ages["median"][ages["size"] >= _FEW * len(frame)]
    return bool(medians.max() - medians.min() >= _YEARS_APART)


def holds_outcomes(header: str) -> bool:
    """Such as `Outcome (1 = alive, 2 = dead)`."""
    return means(header.partition("(")[0], "fate") or (
        mentions(header, "survived") and mentions(header, "deaths", "died")
    )
