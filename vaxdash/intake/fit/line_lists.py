"""Telling a list with a row for each death from a table of counts."""

import re

import numpy as np
import pandas as pd

from vaxdash.intake.columns.choosing import require, which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.counts import possible_counts, refuse_rates
from vaxdash.intake.columns.names import could_count, is_rate
from vaxdash.intake.counts.margins import key_columns
from vaxdash.intake.fit.outcomes import holds_outcomes
from vaxdash.intake.source import Source
from vaxdash.tables.headers import is_unknown
from vaxdash.tables.languages import mentions, words
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_EACH_ROW = "no column counts them: each row is one death"
_PAIRS_BY_CHANCE = 8
"""A list in which so many pairs of rows should be alike has some that are."""
_FEW_ROWS = 20
_MOST_ROWS_EACH = 10
_ALIKE = 0.9
_TWO_NUMBERS = re.compile(r"\d[\d,.]* ?(/ ?\d[\d,.]*|\(\d[\d,.]* ?%?\))")
_RUN = 40
"""So many unlike rows do not come twice in the same order by chance."""


def is_line_list(source: Source, frame: pd.DataFrame) -> bool:
    """With no column of counts, a row is a death, unless the counts may be under a header that is not known."""
    keys = key_columns(frame)
    if "deaths" in source.roles:
        return set(source["deaths"].values) <= {"0", "1"} and bool(keys) and bool(frame.duplicated(keys).any())
    if source.corrections.line_list is not None or not source.proposing:
        if not source.corrections.line_list:
            require(source, "deaths")
        return True
    repeats = frame.duplicated(keys).any()
    combinations = np.prod([frame[name].nunique() for name in keys], dtype=float)
    dated_deaths = ("date" in source.roles and mentions(source["date"].header, "deaths")) or _says_dod(source)
    _refuse_two_numbers_in_a_cell(source)
    candidates = [header for header in possible_counts(source) if not _identifies(source.contents(header))]
    candidates = [header for header in candidates if not _codes_outcomes(source.contents(header))]
    counts = [header for header in candidates if _says_how_many_died(source.contents(header))]
    candidates = counts or candidates
    if (
        dated_deaths
        and not counts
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


def _says_how_many_died(column: Contents) -> bool:
    """Unlike the number of a certificate, or the days until death."""
    header = column.header
    named = mentions(header, "deaths") and mentions(header, "how_many")
    return (
        named and not mentions(header, "identifier", "days", "week", "age") and column.varies and _mostly_ones(column)
    )


def _codes_outcomes(column: Contents) -> bool:
    """Ones and zeros can count the deaths. Other codes cannot."""
    return holds_outcomes(column.header) and not set(column.labels) <= {"0", "1"}


def _refuse_two_numbers_in_a_cell(source: Source) -> None:
    for header in source.free():
        if mentions(header, "deaths") and not mentions(header, "date") and could_count(header.replace("%", "")):
            column = source.contents(header)
            if not column.dates and column.mostly(_TWO_NUMBERS.fullmatch):
                problem = f"its cells hold two numbers, as in {column.sample}. Say which is the number of deaths."
                options = [Option("first", likely=False), Option("second", likely=False)]
                raise ChoiceError(f"{source.name}, column {quoted(header)}: {problem}", "number_in", options, header)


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


def once_for_each_person(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """A list may have a row for each of a person's tests or conditions, under one number."""
    keys, said = key_columns(frame), source.corrections.repeats
    for header in source.free() if len(keys) > 1 and said != "add" else ():
        column = source.contents(header)
        if not mentions(header, "person") or not column.rows / _MOST_ROWS_EACH < column.distinct < column.rows:
            continue
        numbers = source.table.peek(header)
        rows = frame[keys].assign(number=numbers.codes)
        again = rows["number"].duplicated() & ~numbers.where(is_unknown)
        if not again.any() or rows.duplicated()[again].mean() < _ALIKE:
            continue
        if said == "once":
            source.account.leave_out("Further rows of one person", frame["low"][again].sum())
            return frame[~again]
        raise ChoiceError(
            f"{source.name}, row {numbers.rows[again.argmax()]}, column {quoted(header)}: this row and "
            f"{again.sum() - 1:,} others repeat an earlier row's number and levels. Say what such rows are.",
            "repeats",
            [Option("once", "one person has several rows, and counts once"), Option("add", "each is another death")],
        )
    return frame


def warn_of_rows_pasted_again(source: Source, frame: pd.DataFrame) -> None:
    """Extracts that overlap repeat a stretch of rows, in order. People who merely are alike do not."""
    if len(frame) < 2 * _RUN or not (keys := key_columns(frame)):
        return
    rows = pd.util.hash_pandas_object(frame[keys], index=False).to_numpy()
    runs = np.correlate(rows, np.random.default_rng(0).integers(1, 2**63, _RUN, dtype=np.uint64))
    again = np.flatnonzero(pd.Series(runs).duplicated())
    changes = np.append(0, np.cumsum(rows[1:] != rows[:-1]))
    again = again[changes[again + _RUN - 1] - changes[again] > _RUN / 4]
    if len(again) == 0 or len(set(rows[again[0] :][:_RUN])) < _RUN / 4:
        return
    if not any(source.contents(header).distinct == len(source.table) for header in source.unused()):
        first = source.table.rows[frame.index[again[0]]]
        problem = f"from row {first}, a long run of rows repeats earlier ones in the same order, and all are counted."
        source.note("warning", f"{problem} If they were pasted in twice, remove the copies.")
