"""A table of deaths: a line list, a cross-table, or several margins in one file."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import require, which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.counts import possible_counts
from vaxdash.intake.columns.dates import ages_from_births
from vaxdash.intake.columns.names import STATE_HEADERS, could_count
from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.counts import margins, periods, running_totals
from vaxdash.intake.counts.age_schemes import settle_ages
from vaxdash.intake.counts.death_counts import refuse_more_deaths_than_people, with_counts
from vaxdash.intake.counts.margins import TOTALS, Margin
from vaxdash.intake.counts.own_totals import check_totals
from vaxdash.intake.counts.repeats import without_repeats
from vaxdash.intake.counts.units import unit_of
from vaxdash.intake.fit import causes, count_warnings, line_lists, outcomes
from vaxdash.intake.fit.agreement import refuse_a_wider_place
from vaxdash.intake.fit.undated import refuse_other_years, refuse_unread_dates
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.spelling import label_rows
from vaxdash.intake.source import Source
from vaxdash.places.tidy import DeathsTable
from vaxdash.tables.age_bands import age_band, overlap
from vaxdash.tables.headers import matching
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import quoted, some


@dataclass
class Deaths:
    """A file that has been understood, and waits for the window."""

    source: Source
    margins: list[Margin]
    line_list: bool


def read_deaths(source: Source, allow_gaps: bool = False) -> Deaths:
    if "birth_date" in source.roles and "age" not in source.roles and "date" in source.roles:
        ages_from_births(source)
    _ask_for_ages(source)
    only_a_total = "deaths" in source.roles and (
        "date" in source.roles or "category" in source.roles or not source.unused()
    )
    only_a_total |= "date" in source.roles and bool(possible_counts(source))
    if not only_a_total and not any(role in source.roles for role in FACTOR_ROLES):
        require(source, "age")
    if source.levels:
        refuse_a_wider_place(source, source.levels)
    frame = label_rows(source)
    periods.add_dates(source, frame)
    line_list = line_lists.is_line_list(source, frame)
    if "deaths" not in source.roles:
        source.decide(line_list=True)
    if "date" not in frame:
        refuse_unread_dates(source, line_list)
    count_warnings.warn_of_stray_dates(source, frame)
    detailed = _read_line_list(source, frame) if line_list else _read_counts(source, frame, allow_gaps)
    for margin in detailed:
        margin.factors = tuple(factor for factor in margin.factors if (margin.rows[factor] != UNKNOWN).any())
        if "date" in frame and margin.rows["date"].nunique() < (1 if line_list else 2):
            margin.rows = margin.rows.rename(columns={"date": "reported"})  # One date is a report's, not the deaths'.
    found = Deaths(source, detailed, line_list)
    source.reading.summary = _summary(found, detailed[0].rows["low"].sum(), "")
    return found


def deaths_tables(deaths: Deaths, levels: PopulationLevels, start: date, end: date) -> list[DeathsTable]:
    source, tables = deaths.source, list[DeathsTable]()
    for margin in deaths.margins:
        rows = periods.fit_to_window(source, margin.rows, start, end)
        factors = margins.shared_factors(source, margin, levels)
        dates = rows["date"] if "date" in rows else pd.Series(pd.NaT, rows.index, "datetime64[s]")
        inside = rows[dates.isna() | dates.between(pd.Timestamp(start), pd.Timestamp(end))]
        if not inside["high"].sum() > 0:
            span = " Its dates run from {} to {}.".format(*source.reading.period) if source.reading.period else ""
            raise InputError(
                f"{source.name} has no deaths from {start} to {end}.{'' if deaths.line_list else span} Check the "
                "window, and which rows and columns are used.",
                "start",
            )
        refuse_more_deaths_than_people(source, inside, factors, levels)
        count_warnings.warn_of_a_level_with_no_deaths(source, inside, factors, levels)
        if source.reading.deaths is None or ("age" in margin.factors and "age" not in source.reading.deaths):
            source.reading.deaths = _by_age_and_date(inside, margin.factors)
        if not tables:
            _account_for_the_window(deaths, rows, inside)
            if source.corrections.kind and (later := rows["low"][dates > pd.Timestamp(end)].sum()):  # A saved reading.
                source.note(
                    "warning", f"{later:,.0f} deaths after {end} are left out. Move the window's end to use them."
                )
            source.reading.summary = _summary(deaths, inside["low"].sum(), " in the window" * ("date" in rows))
        by = [*factors, *(["date"] if "date" in rows else [])]
        frame = margins.tidy(Margin(margin.factors, rows), by, ["low", "high"])
        for factor in factors:
            frame[factor] = frame[factor].astype("category")
            frame[factor] = frame[factor].where(frame[factor] != UNKNOWN).cat.remove_unused_categories()
        frame = frame.assign(deaths=frame["low"], hidden_low=0.0, hidden_high=frame["high"] - frame["low"])
        name = f"{source.name} ({_by(margin)})" if len(deaths.margins) > 1 else source.name
        tables.append(DeathsTable(frame.drop(columns=["low", "high"]), name, deaths.line_list))
    return tables


def _account_for_the_window(deaths: Deaths, rows: pd.DataFrame, inside: pd.DataFrame) -> None:
    account = deaths.source.account
    if "date" in rows:
        given = deaths.margins[0].rows
        account.leave_out(
            "With no date", given["low"][~given.index.isin(rows.index)].sum() if len(given) > len(rows) else 0
        )
        outside = rows["date"].notna() & ~rows["date"].isin(inside["date"])
        account.leave_out("Outside the window", rows["low"][outside].sum())
    account.used = float(inside["low"].sum())
    account.suppressed = float((inside["high"] - inside["low"]).sum())
    deaths.source.reading.account = account


def _by_age_and_date(rows: pd.DataFrame, factors: tuple[str, ...]) -> pd.DataFrame | None:
    by = [name for name in ("age", "date") if name in factors or (name == "date" and name in rows)]
    if not by:
        return None
    return rows.groupby(by, observed=True, dropna=False)["low"].sum().rename("deaths").reset_index()


def _ask_for_ages(source: Source) -> None:
    """Whole numbers up to 120 may be ages under any header, or may be anything else."""
    if not source.wants("age") or "category" in source.roles:
        return
    columns = [source.contents(header) for header in source.free() if header not in source.summed_over]
    unnamed = [
        column
        for column in columns
        if not mentions(column.header, "identifier", "deaths", "cases", "hospitalizations", "people", "rate", "week")
    ]
    dates = source.contents(source.roles["date"]) if "date" in source.roles else None
    if "deaths" in source.roles or (dates and dates.distinct == dates.rows > 50):
        unnamed = [column for column in unnamed if column.bands or column.even]
    candidates = [column.header for column in unnamed if _could_be_ages(column)]
    if candidates:
        raise which_column(source, "age", candidates, "no column is the age")


def _could_be_ages(column: Contents) -> bool:
    if not column.ages or not column.varies or column.is_row_number:
        return False
    return column.share_of_rows(lambda text: (band := age_band(text)) and band.low >= 30) >= 0.3


def _widen_ages(source: Source, margin: Margin) -> None:
    """A line list may give some ages in years and others in bands. The years go into those bands."""
    if "age" not in margin.factors:
        return
    bands = margins.bands_by_level(margin.rows)
    wide = [band for band in bands.values() if band.low != band.high]
    wider = {
        level: band.label
        for level, year in bands.items()
        if year.low == year.high
        for band in wide
        if overlap(year, band)
    }
    if wider:
        margin.rows = margin.rows.assign(age=margin.rows["age"].map(lambda level: wider.get(level, level)))
    settle_ages(source, Margin(margin.factors, margin.rows[["age"]]), allow_gaps=True)


def _warn_of_unused_columns(source: Source) -> None:
    """A list may hold several states' or countries' deaths, or those of every cause."""
    of_causes = [header for header in source.free() if causes.holds_causes(source, header)][:1]
    for header in [*matching(source.unused(), [*STATE_HEADERS[:2], "country"]), *of_causes]:
        if header not in source.summed_over and len(source.table[header].values) > 1:
            source.offer(header)
            source.note("warning", f"its rows differ in {quoted(header)}, and all are counted.")


def _read_line_list(source: Source, frame: pd.DataFrame) -> list[Margin]:
    if "deaths" not in source.roles:
        dated_only = source.corrections.undated == "leave_out" and "date" in frame
        kept = (frame[frame["date"].notna()] if dated_only else frame).index.to_numpy()
        outcomes.refuse_survivors(source, kept)
        causes.refuse_rows_ruled_out(source, kept)
    causes.refuse_other_causes(source)
    refuse_other_years(source)
    periods.ask_about_undated(source, frame)
    source.open_account("deaths")
    frame["low"] = frame["high"] = parse_numbers(source["deaths"]) if "deaths" in source.roles else 1.0
    frame = line_lists.once_for_each_person(source, frame)
    records = max(margins.split_margins(frame)[0], key=lambda margin: len(margin.rows))
    source.account.leave_out(TOTALS, frame["low"].drop(records.rows.index).sum())
    _widen_ages(source, records)
    _warn_of_unused_columns(source)
    outcomes.warn_unless_all_died(source, frame)
    count_warnings.warn_of_a_code_among_ages(source, frame)
    line_lists.warn_of_rows_pasted_again(source, frame)
    return [records]


def _read_counts(source: Source, frame: pd.DataFrame, allow_gaps: bool) -> list[Margin]:
    source.unit = unit_of(source, "deaths")
    source.open_account("deaths")
    frame = with_counts(source, without_repeats(source, frame))
    refuse_other_years(source)
    count_warnings.warn_of_one_sex(source, "deaths")
    count_warnings.warn_of_another_measure(source)
    count_warnings.warn_of_a_code_among_counts(source, frame)
    others = [header for header in source.unused() if mentions(header, "deaths") and could_count(header)]
    if others := [header for header in others if source.contents(header).numeric]:
        taken = quoted(source["deaths"].header)
        source.reading.remarks.append(f"Deaths are taken from {taken}, not {some(others, 3)}.")
    detailed, sums = margins.split_margins(running_totals.to_new_counts(source, frame))
    for margin in (*detailed, *sums):
        settle_ages(
            source, margin, allow_gaps=allow_gaps or margin.rows is not detailed[0].rows or _omits_zeros(margin)
        )
    finest = detailed[0]
    for margin in reversed(sums):
        if margin.factors and set(margin.factors) < set(finest.factors) and len(detailed) == 1:
            _add_unlisted(source, finest, margin)
    check_totals(source, finest, sums)
    suppressed = (finest.rows["high"] > finest.rows["low"]).any()
    exact = [margin for margin in sums if suppressed and _pins_down(margin, finest)]
    used, *breakdowns = [*exact, *detailed]
    for margin in (*sums, *detailed):
        if margin is not used:
            reason = TOTALS if any(margin is each for each in sums) else "Other breakdowns of the same deaths"
            source.account.leave_out(reason, margin.rows["low"].sum())
    return [used, *breakdowns]


def _omits_zeros(margin: Margin) -> bool:
    """Whether a missing age is likelier a band with no deaths than a lost row."""
    rows = margin.rows
    if "age" not in margin.factors or sum(band.low == band.high for band in margins.bands_by_level(rows).values()) > 2:
        return True
    combinations = np.prod([rows[name].nunique() for name in margins.key_columns(rows)], dtype=float)
    return bool((rows["high"] > 0).all() and len(rows) < combinations)


def _add_unlisted(source: Source, finest: Margin, subtotals: Margin) -> None:
    """Publishers give only the subtotal of a small county. Its deaths count, with their other levels unknown."""
    by = [factor for factor in subtotals.factors if factor != "age"]
    if len(by) < len(subtotals.factors):
        return
    listed = pd.MultiIndex.from_frame(finest.rows[by].astype(object))
    alone = subtotals.rows[~pd.MultiIndex.from_frame(subtotals.rows[by].astype(object)).isin(listed)]
    if alone["high"].sum() > 0:
        unknown = {factor: UNKNOWN for factor in finest.factors if factor not in by}
        finest.rows = pd.concat([finest.rows, alone.assign(**unknown)])
        source.account.leave_out(TOTALS, -alone["low"].sum())
        source.note("measured", "levels that have only a subtotal are counted by it.")


def _pins_down(subtotals: Margin, finest: Margin) -> bool:
    """Subtotals that lie within the bounds of the suppressed rows tell more than those rows do."""
    low, high = (subtotals.rows[limit].sum() for limit in ("low", "high"))
    complete = all(set(subtotals.rows[factor]) >= set(finest.rows.get(factor, ())) for factor in subtotals.factors)
    return bool(complete and finest.rows["low"].sum() <= low and high <= finest.rows["high"].sum())


def _by(margin: Margin) -> str:
    return f"by {phrases.listing([name.split('_')[0] for name in margin.factors])}" if margin.factors else "in total"


def _summary(deaths: Deaths, total: float, when: str) -> str:
    layout = "A line list, one row a death" if deaths.line_list else "Counts"
    least = "at least " if (deaths.margins[0].rows["high"] > deaths.margins[0].rows["low"]).any() else ""
    by = "; ".join(_by(margin) for margin in deaths.margins if margin.factors or len(deaths.margins) == 1)
    return f"{layout}: {least}{total:,.0f} death{'s' * int(total != 1)}{when}, {by}."
