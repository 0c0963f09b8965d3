"""Counts of deaths that are empty, suppressed, negative or more than there are people."""

import re

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.corrections import TOTAL, UNKNOWN
from vaxdash.intake.levels import Levels
from vaxdash.intake.margins import bands_by_level, key_columns
from vaxdash.intake.reading import Source
from vaxdash.intake.reshape import WIDE_VALUES
from vaxdash.intake.roles import FACTOR_ROLES
from vaxdash.tables.age_bands import overlap
from vaxdash.tables.headers import matching
from vaxdash.tables.numbers import USUAL_SUPPRESSION, parse_counts
from vaxdash.tables.table import ChoiceError, quoted

_NEVER_SUPPRESSED_FROM = 5
"""Publishers hide counts under 5 at the least, so a table that prints a smaller one is not hiding them."""
_STRAY_DEATHS = 3
"""Population estimates put nobody in some small cells where a death or two was recorded."""


def add_counts(source: Source, frame: pd.DataFrame) -> None:
    """Add `low` and `high`: the least and the most deaths that each row can stand for."""
    column = source["deaths"]
    counts = parse_counts(column, decimal=source.corrections.decimal)
    empty = np.isnan(counts.printed)
    low, high = np.nan_to_num(counts.printed) + counts.hidden_low, np.nan_to_num(counts.printed) + counts.hidden_high
    if empty.any() and _blanks_are_suppressed(source, frame, counts.printed, counts.hidden_high > 0):
        low[empty], high[empty] = USUAL_SUPPRESSION
    frame["low"], frame["high"] = low, high
    negative = low < 0
    if negative.any() and "date" in frame and frame["date"].nunique() > 1 and not source.corrections.running_totals:
        series = [name for name in key_columns(frame) if name != "key date"]
        sums = frame.groupby(series)["low"].transform("sum") if series else low.sum()
        source.note("warning", f"negative counts ({negative.sum():,} rows) are read as corrections of earlier dates.")
        negative &= np.asarray(sums < 0)
    column.refuse(negative, "is negative, which a count of deaths cannot be. Correct it.")


def _blanks_are_suppressed(source: Source, frame: pd.DataFrame, printed: np.ndarray, hidden: np.ndarray) -> bool:
    empty, meaning = np.isnan(printed), source.corrections.blanks
    if meaning is None:
        notes = [
            text for name in matching(source.unused(), ["footnote", "notes"]) for text in source.table[name].values
        ]
        unplaced = frame[[name for name in FACTOR_ROLES if name in frame]].isin([UNKNOWN, TOTAL]).all(axis=1)
        small, zeros = ((printed > 0) & (printed < _NEVER_SUPPRESSED_FROM)).any(), (printed[~hidden] == 0).any()
        written = set(source["deaths"].texts()[empty])
        dashes_or_pivot = written <= {"-", "–", "—", *([""] if source.roles["deaths"] == WIDE_VALUES else [])}
        explained = any(re.search("(?i)suppress", text) for text in (*notes, *source.table.footnotes))
        if explained and not hidden.any():
            meaning = "suppressed"
        elif unplaced[empty].all() or (dashes_or_pivot and (small or hidden.any()) and not zeros):
            meaning = "zero"
        else:
            problem = "could mean no deaths, or a suppressed count. Write 0 or <10 in it, or say what empty cells mean."
            raise ChoiceError(source["deaths"].about_row(int(empty.argmax()), problem), "blanks", "suppressed")
    taken = "suppressed counts of 1 to 9" if meaning == "suppressed" else "no deaths"
    source.note("assumed", f"empty cells ({empty.sum():,}) are read as {taken}.")
    return meaning == "suppressed"


def refuse_more_deaths_than_people(source: Source, rows: pd.DataFrame, factors: list[str], levels: Levels) -> None:
    """Compare each combination of levels with everyone who could be in it."""
    rows = rows[~rows[factors].isin([UNKNOWN]).any(axis=1)]
    if not factors or rows.empty:
        return
    deaths = rows.assign(position=rows.index).groupby(factors, observed=True)
    found = deaths.agg(deaths=("low", "sum"), position=("position", "first")).reset_index()
    found = found[found["deaths"] > (_STRAY_DEATHS if len(factors) > 1 else 0)].astype(dict.fromkeys(factors, str))
    people = levels.people.groupby(factors, as_index=False)[["people"]].sum()
    if "age" in factors and len(found):
        own = [*levels.ages[:-1], AgeBand(levels.ages[-1].low)]
        pairs = [
            (level, original.label)
            for level, band in bands_by_level(found).items()
            for original, widened in zip(levels.ages, own, strict=True)
            if overlap(band, widened)
        ]
        people = people.rename(columns={"age": "own"}).merge(pd.DataFrame(pairs, columns=["age", "own"]))
        people = people.groupby(factors, as_index=False)[["people"]].sum()
    found = found.merge(people, how="left", on=factors).fillna({"people": 0})
    for row in found[found["deaths"] > found["people"] + 0.5].head(1).to_dict("records"):
        column = next(source[role] for role in ("deaths", *FACTOR_ROLES) if role in source.roles)
        raise InputError(
            f"{source.name}, row {column.rows[row['position']]}, column {quoted(column.header)}: there are more deaths "
            f"({row['deaths']:,.0f}) than people ({row['people']:,.0f}) with this row's levels. Check that the "
            "population is in people, not thousands, and that both tables cover the same place."
        )
