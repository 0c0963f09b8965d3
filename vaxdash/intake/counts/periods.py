"""When the deaths happened: dates, periods, the window, and rows with no date."""

from datetime import date
from itertools import chain

import numpy as np
import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.kinds import Role
from vaxdash.intake.source import Source
from vaxdash.tables.dates import Periods, day_order, names_weeks, numbered_periods, numbered_week, parse_dates, weeks_in
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.table import ChoiceError, Column, Option

_MOSTLY = 0.9
_PERIODS_AGREE_DAYS = 14
_SHORTEST_MONTH = pd.Timedelta(days=28)


def read_dates(source: Source, role: Role) -> np.ndarray:
    """A column's dates. Where it does not show whether the day comes first, the file's other dates may."""
    order = source.corrections.day_first
    if order is None:
        own = (source[each] for each in (role, "period_start", "date", "birth_date") if each in source.roles)
        named = [
            header
            for header in source.unused()
            if mentions(header, "date") or "date" in key(header) or "asof" in key(header)
        ]
        orders = map(day_order, chain(own, map(source.table.peek, named)))
        order = next((found for found in orders if found is not None), None)
    column = source[role]
    periods = _periods(source, column)
    if order is not None and (role != "birth_date" or "day_first" not in source.decided):
        source.decide(day_first=order)
    elif source.decided.get("day_first", order) != order:
        source.decide(day_first=None)
    if periods:
        source.decide(periods=periods)
    from_sunday = periods != "months" and _weeks_start_on_sunday(source, column)
    return parse_dates(column, day_first=order, allow_empty=True, periods=periods, from_sunday=from_sunday)


def _weeks_start_on_sunday(source: Source, column: Column) -> bool:
    """As the CDC's do, which shows in their header, or in a week 53 of a year that has none by the ISO's count."""
    said = source.corrections.weeks
    weeks = [week for text in column.values[:5_000] if (week := numbered_week(text))]
    if said is None and weeks and source.proposing:
        years = {year for year, number in weeks if number == 53}
        only_theirs = any(weeks_in(year, True) > weeks_in(year, False) for year in years)
        said = "sunday" if only_theirs or "mmwr" in key(column.header) else "iso"
        source.decide(weeks=said)
        days = "Sunday to Saturday" if said == "sunday" else "Monday to Sunday, as ISO weeks do"
        source.note("assumed", f"its weeks are taken to run from {days}.")
    return said == "sunday"


def _periods(source: Source, column: Column) -> Periods | None:
    """Twelve weeks cannot fill a window that is made of just those months."""
    try:
        return source.corrections.periods or numbered_periods(column)
    except ChoiceError:
        ends = parse_dates(column, day_first=True, allow_empty=True, periods="months")
        start, end = source.context.start, source.context.end
        days: list[date] = ends[~np.isnat(ends)].tolist()
        first, last = min(days), max(days)
        if start and end and start <= first and 0 <= (end - last).days < 28:
            return "months"
        raise


def add_dates(source: Source, frame: pd.DataFrame) -> None:
    """Add `date`: each row's day, or the last day of its period."""
    roles: list[Role] = [role for role in ("period_start", "date") if role in source.roles]
    if not roles:
        return
    parsed = {role: read_dates(source, role) for role in roles}
    dates = parsed["date"] if "date" in parsed else _period_ends(parsed["period_start"])
    frame["date"] = frame["key date"] = dates.astype("datetime64[s]")
    if "date" in parsed and names_weeks(source["date"]):
        _keep_parts_of_week_53_apart(source["date"], frame)
    if len(roles) == 2 and not np.isnat(dates).all():
        _refuse_overlapping_periods(source, frame, parsed["period_start"])
    known = np.concatenate([*parsed.values(), dates])
    known = known[~np.isnat(known)]
    if len(known) and known.min() < known.max():
        source.reading.period = (known.min().item(), known.max().item())


def _keep_parts_of_week_53_apart(weeks: Column, frame: pd.DataFrame) -> None:
    """Its December and January days may have a row each, under their own years."""
    years = weeks.spread([week[0] if (week := numbered_week(text)) and week[1] == 53 else 0 for text in weeks.values])
    in_january = years == frame["date"].dt.year.to_numpy()
    frame["key date"] += pd.to_timedelta(in_january.astype(int), unit="s")


def ask_about_undated(source: Source, frame: pd.DataFrame) -> None:
    """In a list of cases, those who lived have no date of death."""
    if "date" not in frame or source.corrections.undated or "deaths" in source.roles:
        return
    undated = frame["date"].isna()
    if len(frame) > undated.sum() > (~undated).sum() / 3:
        column = source["date" if "date" in source.roles else "period_start"]
        problem = f"gives no date, and nor do {undated.sum() - 1:,} other rows. Say whether these people died."
        if not undated.iloc[0] and frame["date"].dropna().is_unique and frame["date"].dropna().is_monotonic_increasing:
            problem += " If an empty cell means the date above it, neither answer is right: carry the dates down."
        options = [Option("leave-out", "they did not die"), Option("count", "they died, within the window")]
        raise ChoiceError(column.about_row(int(frame.index[undated][0]), problem), "undated", options)


def _period_ends(starts: np.ndarray) -> np.ndarray:
    distinct = np.unique(starts[~np.isnat(starts)])
    if len(distinct) < 2:
        return starts
    step = np.diff(distinct).min()
    monthly = step // np.timedelta64(1, "D") in range(28, 32) and (distinct == distinct.astype("datetime64[M]")).all()
    following = starts.astype("datetime64[M]") + np.timedelta64(1, "M") if monthly else starts + step
    ends: np.ndarray = following.astype("datetime64[D]") - np.timedelta64(1, "D")
    return ends


def _refuse_overlapping_periods(source: Source, frame: pd.DataFrame, starts: np.ndarray) -> None:
    """Months beside their year count a death twice. Periods that share one start are running totals."""
    periods = pd.DataFrame({"start": starts, "end": frame["date"]}).dropna().drop_duplicates().sort_values("start")
    overlapping = periods["start"].to_numpy()[1:] < periods["end"].to_numpy()[:-1]
    if overlapping.any() and periods["start"].nunique() > 1:
        position = int(periods.index[int(overlapping.argmax()) + 1])
        problem = "starts inside another row's period, so deaths would count twice. Keep one kind of period."
        raise InputError(source["period_start"].about_row(position, problem), "keep")


def fit_to_window(source: Source, rows: pd.DataFrame, start: date, end: date) -> pd.DataFrame:
    """Settle what depends on the window. Dated rows outside it stay, for the build to count and report."""
    _warn_of_period(source, start, end, "date" in rows)
    if "reported" in rows and source.reading.period is None:
        reported = rows["reported"].max()
        if pd.notna(reported) and abs(reported - pd.Timestamp(end)) > pd.Timedelta(days=_PERIODS_AGREE_DAYS):
            source.note("warning", f"its counts are dated {reported:%Y-%m-%d}, and are all taken to be of the window.")
    if "date" not in rows:
        return rows
    dates = rows["date"]
    inside = dates.between(pd.Timestamp(start), pd.Timestamp(end))
    _warn_of_cut_periods(source, rows, start, end)
    if "hidden_now" in rows:
        rows = rows.assign(high=rows["high"] + rows["hidden_now"].where(dates == dates[inside].max(), 0))
    undated, dated = rows["low"][dates.isna()].sum(), rows["low"][dates.notna()].sum()
    choice = source.corrections.undated
    if undated and choice is None and not source.proposing:
        options = [Option("count", "they died within the window"), Option("leave-out", "they may not have")]
        raise ChoiceError(f"{source.name}: {undated:,.0f} deaths have no date. Say if they count.", "undated", options)
    counted = choice == "count" or (choice is None and rows["low"][inside].sum() >= _MOSTLY * dated)
    if undated and "undated" not in source.decided:
        source.decide(undated="count" if counted else "leave_out")
    if counted:
        return rows
    if undated:
        why = "" if choice else ", since the file covers more than the window"
        source.note("assumed", f"{undated:,.0f} deaths with no date are left out{why}.")
    return rows[dates.notna()]


def _warn_of_cut_periods(source: Source, rows: pd.DataFrame, start: date, end: date) -> None:
    """A month counts wholly on its last day, which matters where the window ends within it."""
    ends = pd.Series(rows["date"].dropna().unique()).sort_values()
    if len(ends) < 2 or ("deaths" not in source.roles and "month" not in source.roles):
        return
    if ends.diff().min() < _SHORTEST_MONTH or not ends.dt.is_month_end.all():
        return
    for edge, inside, fate in (
        (start, start.day > 1, "all count"),
        (end, not pd.Timestamp(end).is_month_end, "are all left out"),
    ):
        deaths = rows["low"][rows["date"] == pd.Timestamp(edge) + pd.offsets.MonthEnd(0)].sum()
        if inside and deaths and not pd.Timestamp(edge).is_month_end:
            source.note("warning", f"the window cuts through {edge:%B %Y}, whose {deaths:,.0f} deaths {fate}.")


def _warn_of_period(source: Source, start: date, end: date, dated: bool) -> None:
    if source.reading.period is None:
        return
    first, last = source.reading.period
    early, late = (start - first).days, (last - end).days
    if not dated and max(abs(early), abs(late)) > 0:
        text = f"its counts are for {first} to {last}, and are all taken to be of the window."
        source.note("warning" if max(abs(early), abs(late)) > _PERIODS_AGREE_DAYS else "assumed", text)
    elif -late > max(_PERIODS_AGREE_DAYS, (end - start).days / 4):
        source.note("warning", "its last date is well before the window's end, which lowers the fitted hazard.")
