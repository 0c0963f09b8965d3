"""When the deaths happened: dates, periods, running totals and rows with no date."""

import re
from datetime import date
from itertools import chain

import numpy as np
import pandas as pd

from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.margins import key_columns
from vaxdash.intake.reading import Source
from vaxdash.intake.roles import FACTOR_ROLES
from vaxdash.tables.dates import day_order, parse_dates
from vaxdash.tables.headers import key, words
from vaxdash.tables.table import ChoiceError, quoted

_SAYS_RUNNING = re.compile(r"\b(cumulative|cumul|cum|running|to date)\b")
_SAYS_NEW = re.compile(r"\b(new|daily|weekly|monthly|incident)\b")
_CORRECTIONS_IN_RUNNING_TOTALS = 0.1
"""Running totals fall now and then, when deaths are struck off, but by far less than they rise."""
_MOSTLY = 0.9
_PERIODS_AGREE_DAYS = 14


def add_dates(source: Source, frame: pd.DataFrame) -> None:
    """Add `date`: each row's day, or the last day of its period."""
    columns = {role: source[role] for role in ("period_start", "date") if role in source.roles}
    if not columns:
        return
    order = source.corrections.day_first
    if order is None:
        others = (source.table[header] for header in source.unused() if "date" in key(header) or "asof" in key(header))
        order = next(
            (found for each in chain(columns.values(), others) if (found := day_order(each)) is not None), None
        )
    parsed = {role: parse_dates(column, day_first=order, allow_empty=True) for role, column in columns.items()}
    dates = parsed["date"] if "date" in parsed else _period_ends(parsed["period_start"])
    frame["date"] = frame["key date"] = dates.astype("datetime64[s]")
    if len(columns) == 2 and not np.isnat(dates).all():
        _refuse_overlapping_periods(source, frame, parsed["period_start"])
    known = np.concatenate([*parsed.values(), dates])
    known = known[~np.isnat(known)]
    if len(known) and known.min() < known.max():
        source.reading.period = (known.min().item(), known.max().item())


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
        raise ChoiceError(source["period_start"].about_row(position, problem), "keep", "COLUMN=VALUE")


def from_running_totals(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """Each date's new deaths, if the user says that the counts are running totals. Ask, if they look it."""
    header, said = source["deaths"].header, source.corrections.running_totals
    if "date" not in frame or frame["date"].nunique() < 2 or said is False:
        return frame
    named = bool(_SAYS_RUNNING.search(words(header)))
    said = said or (named and key(header) in map(key, source.corrections.columns))
    dated = frame[frame["date"].notna()].sort_values("date", kind="stable").assign(series=0)
    for factor in FACTOR_ROLES:  # Publishers rename their unknown level from time to time.
        if factor in dated:
            dated.loc[dated[factor] == UNKNOWN, f"key {factor}"] = -1
    keys = ["series", *(name for name in key_columns(dated) if name != "key date")]
    sums = dated.groupby([*keys, "date"])[["low", "high"]].transform("sum")
    dated = dated.assign(low=sums["low"], high=sums["high"]).drop_duplicates([*keys, "date"])
    steps = dated.groupby(keys)["low"].diff()
    if not said:
        rises, falls = steps.clip(lower=0).sum(), -steps.clip(upper=0).sum()
        rising = steps.count() > 1 and rises > 0 and falls <= _CORRECTIONS_IN_RUNNING_TOTALS * rises
        if named or (rising and not _SAYS_NEW.search(words(header))):
            raise ChoiceError(
                f"{source.name}, from row {source.table.rows[0]}, column {quoted(header)}: the counts only grow from "
                "date to date, like running totals, and adding those up would count each death many times. Say "
                "whether they are running totals, or keep the rows of one date.",
                "running_totals",
            )
        return frame
    source.note("measured", "the counts are running totals: the window's last, less the last one before it, is used.")
    source.reading.remarks.append("The first running total includes all deaths before its date.")
    new = steps.fillna(dated["low"])
    return dated.assign(low=new, high=new, hidden_now=dated["high"] - dated["low"]).sort_index()


def fit_to_window(source: Source, rows: pd.DataFrame, start: date, end: date) -> pd.DataFrame:
    """Settle what depends on the window. Dated rows outside it stay, for the build to count and report."""
    _warn_of_period(source, start, end, "date" in rows)
    if "reported" in rows and source.reading.period is None:
        reported = rows["reported"].max()
        if abs(reported - pd.Timestamp(end)) > pd.Timedelta(days=_PERIODS_AGREE_DAYS):
            source.note("warning", f"its counts are dated {reported:%Y-%m-%d}, and are all taken to be of the window.")
    if "date" not in rows:
        return rows
    dates = rows["date"]
    inside = dates.between(pd.Timestamp(start), pd.Timestamp(end))
    if "hidden_now" in rows:
        rows = rows.assign(high=rows["high"] + rows["hidden_now"].where(dates == dates[inside].max(), 0))
    undated, dated = rows["low"][dates.isna()].sum(), rows["low"][dates.notna()].sum()
    choice = source.corrections.undated
    if choice is None and undated > dated / 3 and "deaths" not in source.roles:
        column = source["date" if "date" in source.roles else "period_start"]
        problem = (
            f"gives no date, and nor do {undated - 1:,.0f} other rows. If these people did not die, leave undated rows "
            "out; if they did, count them."
        )
        raise ChoiceError(column.about_row(int(rows.index[dates.isna()][0]), problem), "undated", "leave_out")
    if choice == "count" or (choice is None and rows["low"][inside].sum() >= _MOSTLY * dated):
        return rows
    if undated:
        why = "" if choice else ", since the file covers more than the window"
        source.note("assumed", f"{undated:,.0f} deaths with no date are left out{why}.")
    return rows[dates.notna()]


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
