"""Counts of deaths that are empty, suppressed, negative or more than there are people."""

import re

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.columns.counts import refuse_rates
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.corrections import TOTAL, UNKNOWN
from vaxdash.intake.counts import running_totals
from vaxdash.intake.counts.age_schemes import without_empty_bands
from vaxdash.intake.counts.margins import are_shares, bands_by_level, is_a_total, key_columns
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import overlap
from vaxdash.tables.headers import matching
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import USUAL_SUPPRESSION, parse_counts
from vaxdash.tables.table import ChoiceError, Option, quoted

_NEVER_SUPPRESSED_FROM = 5
"""Publishers hide counts under 5 at the least, so a table that prints a smaller one is not hiding them."""
_STRAY_DEATHS = 3
"""Population estimates put nobody in some small cells where a death or two was recorded."""


def with_counts(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """With `low` and `high`: the least and the most deaths that each row can stand for."""
    counts = parse_counts(source["deaths"].take(frame.index.to_numpy()), decimal=source.corrections.decimal)
    printed = np.nan_to_num(counts.printed) * source.unit
    frame = frame.assign(
        low=printed + counts.hidden_low, high=printed + counts.hidden_high, empty=np.isnan(counts.printed)
    )
    _refuse_rates(source, frame)
    frame = _without_dates_to_come(source, without_empty_bands(source, frame))
    empty = (frame["empty"] & ~running_totals.gaps(source, frame)).to_numpy()
    if empty.any() and _blanks_are_suppressed(source, frame, empty):
        frame.loc[empty, ["low", "high"]] = USUAL_SUPPRESSION
        source.account.leave_out("Suppressed counts, at their least", -empty.sum() * USUAL_SUPPRESSION[0])
    column, low = source["deaths"].take(frame.index.to_numpy()), frame["low"].to_numpy()
    negative = low < 0
    if negative.any() and "date" in frame and frame["date"].nunique() > 1 and not source.corrections.running_totals:
        series = [name for name in key_columns(frame) if name != "key date"]
        sums = frame.groupby(series)["low"].transform("sum") if series else low.sum()
        source.note("warning", f"negative counts ({negative.sum():,} rows) are read as corrections of earlier dates.")
        negative &= np.asarray(sums < 0)
    column.refuse(negative, "is negative, which a count of deaths cannot be. Correct it.")
    return frame


def _without_dates_to_come(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """A year's table has room for every week, and leaves empty those that have not come yet."""
    if "date" not in frame or not frame["empty"].any() or not source.spread_over:
        return frame
    detailed = ~frame[[name for name in FACTOR_ROLES if name in frame]].eq(TOTAL).all(axis=1)
    last = frame["date"][detailed & ~frame["empty"]].max()
    later: pd.Series = frame["date"] > last
    if later.any():
        source.account.leave_out("Dates that have only a total", frame["low"][later].sum())
        source.note("measured", f"it has no counts after {last:%Y-%m-%d}, so the later dates are not used.")
        source.reading.period = source.reading.period and (source.reading.period[0], last.date())
    return frame[~later]


def _refuse_rates(source: Source, frame: pd.DataFrame) -> None:
    """Deaths are whole, unless a header that names them, or the user, says that these are estimates."""
    headers = source.spread_over or [source.roles["deaths"]]
    named = all(mentions(header, "deaths") and not is_rate(header) for header in headers)
    some_died = frame["low"][frame["low"] > 0]
    if not named and source.corrections.line_list is not False and (some_died % 1 > 1e-6).mean() > 0.5:
        refuse_rates(source, headers)
    parts = frame[(frame["low"] > 0) & ~is_a_total(frame)]
    if source.corrections.line_list is not False and len(parts) > 1 and are_shares(parts, "low"):
        refuse_rates(source, headers)
    if not named and any(
        re.search(r"(?i)\bper (100|1,?000|million)|\brates?\b", title) for title in source.table.titles
    ):
        source.note("warning", "its title speaks of rates, but its numbers are used as counts of deaths.")


def _blanks_are_suppressed(source: Source, frame: pd.DataFrame, empty: np.ndarray) -> bool:
    meaning, hidden = source.corrections.blanks, (frame["high"] > frame["low"]).to_numpy()
    printed = frame["low"].mask(frame["empty"] | hidden).to_numpy()
    if meaning is None:
        notes = [
            text for name in matching(source.unused(), ["footnote", "notes"]) for text in source.table[name].values
        ]
        unplaced = frame[[name for name in FACTOR_ROLES if name in frame]].isin([UNKNOWN, TOTAL]).all(axis=1)
        small, zeros = ((printed > 0) & (printed < _NEVER_SUPPRESSED_FROM)).any(), (printed == 0).any()
        column = source["deaths"].take(frame.index.to_numpy())
        written = set(column.texts()[empty])
        dashes_or_pivot = written <= {"-", "–", "—", *([""] if source.spread_over else [])}
        explained = any(re.search("(?i)suppress", text) for text in (*notes, *source.table.footnotes))
        if source.proposing and explained and not hidden.any():
            meaning = "suppressed"
        elif unplaced[empty].all():
            return False
        elif source.proposing and dashes_or_pivot and (small or hidden.any()) and not zeros:
            meaning = "zero"
        else:
            problem = "could mean no deaths, or a suppressed count. Write 0 or <10 in it, or say what empty cells mean."
            options = [Option("suppressed", "from 1 to 9 deaths"), Option("zero", "no deaths")]
            raise ChoiceError(column.about_row(int(empty.argmax()), problem), "blanks", options)
    source.decide(blanks=meaning)
    taken = "suppressed counts of 1 to 9" if meaning == "suppressed" else "no deaths"
    source.note("assumed", f"empty cells ({empty.sum():,}) are read as {taken}.")
    return meaning == "suppressed"


def refuse_more_deaths_than_people(
    source: Source, rows: pd.DataFrame, factors: list[str], levels: PopulationLevels
) -> None:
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
            "population is in people, or say its unit, and that both tables cover the same place."
        )
