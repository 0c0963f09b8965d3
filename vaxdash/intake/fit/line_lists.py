"""Telling a list with a row for each death from a table of counts, and from a list of cases."""

import re

import numpy as np
import pandas as pd

from vaxdash.intake.columns.choosing import require, which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.counts import possible_counts, refuse_rates
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.counts.margins import key_columns
from vaxdash.intake.source import Source
from vaxdash.tables.languages import means, mentions, without, words
from vaxdash.tables.table import some

_YES = re.compile("yes|y|true|1|si|sim|oui|ja|tak|ano|да")
_NO = re.compile("no|n|false|0|nao|non|nein|nee|nej|nie|ne|нет")
_EACH_ROW = "no column counts them: each row is one death"
_PAIRS_BY_CHANCE = 8
"""A list in which so many pairs of rows should be alike has some that are."""
_TOO_EARLY_FOR_A_DEATH_YEARS = 15
_FEW_ROWS = 20
_MOST_OUTCOMES = 15


def is_line_list(source: Source, frame: pd.DataFrame) -> bool:
    """With no column of counts, a row is a death, unless the counts may be under a header that is not known."""
    keys = key_columns(frame)
    if "deaths" in source.roles:
        return set(source["deaths"].values) <= {"0", "1"} and bool(keys) and bool(frame.duplicated(keys).any())
    if source.corrections.line_list is not None:
        if not source.corrections.line_list:
            require(source, "deaths")
        return True
    repeats = frame.duplicated(keys).any()
    combinations = np.prod([frame[name].nunique() for name in keys], dtype=float)
    dated_deaths = ("date" in source.roles and mentions(source["date"].header, "deaths")) or _says_dod(source)
    candidates = [header for header in possible_counts(source) if not _identifies(source.contents(header))]
    if (
        dated_deaths
        and (repeats or len(frame) < 0.9 * combinations)
        and not _could_be_counts_by_day(source, frame, candidates)
    ):
        return True
    if len(named := [header for header in candidates if mentions(header, "deaths")]) > 1:
        raise which_column(source, "deaths", named, "" if "category" in source.roles else _EACH_ROW)
    if candidates:
        holds = f"{some(candidates, 4)} hold{'s' * (len(candidates) == 1)} numbers"
        why = f"no column was recognised as the number of deaths, but {holds}. Say which counts the deaths, if any."
        raise which_column(source, "deaths", candidates, _EACH_ROW, why)
    rates = [header for header in source.free() if is_rate(header) and source.contents(header).numeric]
    if rates and not repeats and len(frame) >= 0.9 * combinations:
        refuse_rates(source, rates)
    by_band = "age" in frame and len(source.contents(source.roles["age"]).bands) > 2
    if by_band and not repeats and len(frame) == combinations:
        why = "it has a row for each age band, as a table of counts has, but no counts. Add them, or say so."
        raise which_column(source, "deaths", [], _EACH_ROW, why)
    return True


def refuse_survivors(source: Source, frame: pd.DataFrame) -> None:
    """A list of cases looks like a list of deaths, but for the column that says who died."""
    if "deaths" in source.roles:
        return
    if source.corrections.undated == "leave_out" and "date" in frame:
        frame = frame[frame["date"].notna()]
    for header in source.free():
        if header in source.summed_over or source.contents(header).distinct > _MOST_OUTCOMES:
            continue
        values = source.table[header].take(frame.index.to_numpy()).values
        if mentions(header, "deaths", "died") and not re.sub(
            r"\b(is|patient|yn|y n|flag)\b| ", "", without(header, "deaths", "died", "counted")
        ):
            dead, alive = ([text for text in values if each.fullmatch(words(text))] for each in (_YES, _NO))
        else:
            dead = [text for text in values if means(text, "deaths", "died")]
            alive = [text for text in values if means(text, "survived")]
            if not alive and mentions(header, "outcome"):
                alive = [
                    text
                    for text in source.contents(header).labels
                    if text in values and not mentions(text, "deaths", "died")
                ]
        if dead and alive:
            problem = (
                f"rows marked {some(alive)} seem to be of people who did not die, and every row would count as a "
                "death. Choose which rows to keep."
            )
            proven = dead[0] if len(dead) == 1 and len(values) == len(alive) + 1 and len(alive) == 1 else ""
            raise which_rows(source, header, problem, proven)


def refuse_other_years(source: Source) -> None:
    """Rows that give only their year cannot be put in a window, but a year outside it shows that some are not."""
    start, end = source.context.start, source.context.end
    if start is None or end is None or not {"date", "period_start"}.isdisjoint(source.roles):
        return
    for header in source.free():
        if header in source.summed_over or mentions(header, "birth") or not source.contents(header).years:
            continue
        years = [int(float(text)) for text in source.contents(header).labels if re.fullmatch(r"\d{4}(\.0)?", text)]
        outside = [year for year in years if not start.year <= year <= end.year]
        if outside and min(years) > start.year - _TOO_EARLY_FOR_A_DEATH_YEARS:
            problem = f"some rows are of years outside the window, such as {outside[0]}. Choose which to keep."
            raise which_rows(source, header, problem, all_is="all rows count: this is not the year of death")


def _says_dod(source: Source) -> bool:
    return "date" in source.roles and words(source["date"].header) == "dod"


def _could_be_counts_by_day(source: Source, frame: pd.DataFrame, candidates: list[str]) -> bool:
    """Counts by date of death leave out their zeros, so they look like a list with no two rows alike and many ones."""
    if frame.duplicated(key_columns(frame)).any():
        return False
    combinations = np.prod([frame[name].nunique() for name in key_columns(frame)], dtype=float)
    if candidates and len(frame) ** 2 / (2 * combinations) > _PAIRS_BY_CHANCE:
        return True
    columns = map(source.contents, candidates)
    return any(mentions(column.header, "deaths", "people", "counted") or _mostly_ones(column) for column in columns)


def _mostly_ones(column: Contents) -> bool:
    return "0" not in column.values and column.share_of_rows("1".__eq__) > 0.3


def _identifies(column: Contents) -> bool:
    header = words(column.header)
    if column.rows > _FEW_ROWS and column.mostly(lambda text: text.isdecimal() and len(text) > 6):
        return True  # Far too large for counts, and not to be shown: they may be people's own numbers.
    if mentions(header, "cases") and column.distinct == column.rows > 1 and mentions(header, "counted"):
        return column.mostly(lambda text: len(text) > 3)
    if header.endswith(" id") or (header.endswith(("id", "code")) and "covid" not in header and not column.even):
        return True
    return mentions(header, "identifier", "year") and "covid" not in header and not mentions(header, "deaths")
