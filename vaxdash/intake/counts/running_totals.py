"""From running totals to each date's new counts, across gaps and labels that are respelled midway."""

import re
from datetime import date

import pandas as pd

from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.counts.margins import key_columns
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.source import Source
from vaxdash.tables.languages import mentions, spaced
from vaxdash.tables.table import ChoiceError, Option, quoted

_CORRECTIONS = 0.1
"""Running totals fall now and then, when deaths are struck off, but by far less than they rise."""
_RISES_TO_A_FALL = 20
"""Or seldom, however far: at a mistyped date, or when a new year starts from zero."""
_FAR_ABOVE, _FEW_DEATHS = 4, 20
_SPAN = re.compile(r"(?<!within )\b(7|14) (?:d|days?|dias|jours|tagen?)\b(?! (?:of|after|from|since))")
_WEEKLY = re.compile(r"\bweekly\b")
_A_MEAN = re.compile(r"\b(av(era)?g\w*|mean|smoothed|ma|media|promedio|moyenne|mittel\w*)\b")


def gaps(source: Source, frame: pd.DataFrame) -> pd.Series:
    """The empty cells that follow a running total. They mean no news, and never that the total fell."""
    if not _said(source) or "date" not in frame:
        return pd.Series(False, frame.index)
    dated = frame.sort_values("date", kind="stable")
    begun = (dated["high"] > 0).groupby(_series(dated)).cummax()
    return frame["empty"] & begun.reindex(frame.index)


def to_new_counts(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """Each date's new deaths, if the user says that the counts are running totals. Ask, if they look it."""
    if "date" not in frame or frame["date"].nunique() < 2 or source.corrections.running_totals is False:
        return frame
    said = _said(source)
    refuse_rolling_sums(source, source["deaths"].header, frame["date"])
    silent = gaps(source, frame) if said else frame["empty"]
    dated = frame[frame["date"].notna() & ~silent].sort_values("date", kind="stable")
    dated = dated.assign(series=_series(dated))
    sums = dated.groupby(["series", "date"])[["low", "high"]].transform("sum")
    dated = dated.assign(low=sums["low"], high=sums["high"]).drop_duplicates(["series", "date"])
    steps = dated.groupby("series")["low"].diff()
    if not said:
        ask_if_running(source, source["deaths"].header, steps)
        source.decide(running_totals=False)
        return frame
    source.decide(running_totals=True)
    source.note("measured", "the counts are running totals: the window's last, less the last one before it, is used.")
    _warn_of_early_ends_and_falls(source, dated, steps)
    new = steps.fillna(dated["low"])
    source.account.leave_out("Running totals that later ones include", frame["low"].sum() - new.sum())
    opening = steps.isna() & (dated["date"] == dated["date"].min())
    if _opens_with_earlier_deaths(source, dated, steps, opening):
        source.account.leave_out("Deaths before the first date", new[opening].sum())
        new = new.mask(opening, 0)
    else:
        source.reading.remarks.append("The first running total includes all deaths before its date.")
    _warn_of_late_starts(source, dated, steps, opening)
    return dated.assign(low=new, high=new, hidden_now=dated["high"] - dated["low"]).sort_index()


def _opens_with_earlier_deaths(source: Source, dated: pd.DataFrame, steps: pd.Series, opening: pd.Series) -> bool:
    """Asks where the first totals are far more than can have died since the window began, at the pace that follows."""
    if source.corrections.first_total:
        return source.corrections.first_total == "earlier"
    days = dated["date"].drop_duplicates()
    first, start = days.iloc[0], pd.Timestamp(source.context.start or days.iloc[0])
    if first < start or len(days) < 2:
        return False
    rises = steps.groupby(dated["date"]).sum().cumsum().iloc[1:]
    a_day = (rises / (rises.index - first).days).max()
    total, room = dated["low"][opening].sum(), (days.iloc[1] - start).days
    if total <= _FAR_ABOVE * a_day * room + _FEW_DEATHS or rises.iloc[0] < -total / 2:
        return False
    raise ChoiceError(
        f"{source.name}: its running totals begin on {first:%Y-%m-%d} at {total:,.0f}, and then rise by at most "
        f"{a_day:,.1f} a day, so most of those died before the window. Say whether they did, or start the window after "
        "that date.",
        "first_total",
        [Option("earlier", "only the later rises count"), Option("new", "they all died within the window")],
    )


def _warn_of_late_starts(source: Source, dated: pd.DataFrame, steps: pd.Series, opening: pd.Series) -> None:
    """One region's totals may join the file midway."""
    largest_rise = steps.groupby(dated["series"]).transform("max")
    start, end = (pd.Timestamp(day) for day in (source.context.start or date.min, source.context.end or date.max))
    late = steps.isna() & ~opening & dated["date"].between(start, end)
    if (late := late & (dated["low"] > 10 * largest_rise + _FEW_DEATHS)).any():
        row = source.table.rows[dated.index[late][0]]
        problem = (
            f"some running totals begin late and high, as in row {row}, and their first {dated['low'][late].sum():,.0f}"
        )
        source.note("warning", f"{problem} deaths all count in the window, though they may be from before it.")


def ask_if_running(source: Source, header: str, steps: pd.Series) -> None:
    """`steps` are the changes from each date to the next."""
    rises, falls = steps.clip(lower=0).sum(), -steps.clip(upper=0).sum()
    rising = steps.count() > 1 and rises > 0 and falls <= _CORRECTIONS * rises
    rising |= (steps > 0).sum() > _RISES_TO_A_FALL * max((steps < 0).sum(), 1)
    if mentions(header, "running") or (rising and not mentions(header, "new")):
        raise ChoiceError(
            f"{source.name}, from row {source.table.rows[0]}, column {quoted(header)}: the counts look like running "
            "totals, and adding those up would count everyone many times. Say whether they are, or keep the rows of "
            "one date.",
            "running_totals",
            [Option("running-totals", "each count includes the earlier ones"), Option("counts", "each count is new")],
        )


def refuse_rolling_sums(source: Source, header: str, dates: pd.Series) -> None:
    """A week's count on every day's row holds each day seven times. A mean does no harm."""
    span = _SPAN.search(spaced(header))
    days = int(span[1]) if span else 7 if mentions(header, "rolling") or _WEEKLY.search(spaced(header)) else 0
    apart = dates.dropna().drop_duplicates().sort_values().diff().median()
    if days and pd.notna(apart) and 2 * apart.days <= days and not _A_MEAN.search(spaced(header)):
        raise ChoiceError(
            f"{source.name}, column {quoted(header)}: each count seems to cover {days} days, but the rows are closer "
            f"together, so adding them up would count everyone many times. Give each day's own count, or keep one date "
            f"in every {days}.",
            "running_totals",
            [Option("counts", "each count is new: no two rows cover the same day")],
        )


def _said(source: Source) -> bool:
    """Choosing a column whose header says so is saying so."""
    header, said = source["deaths"].header, source.corrections
    if said.running_totals is not None:
        return said.running_totals
    return header in said.columns and mentions(header, "running")


def _series(dated: pd.DataFrame) -> pd.Series:
    """Which running total each row belongs to. A label that starts after another of its level ends continues it."""
    factors = [factor for factor in FACTOR_ROLES if factor in dated]
    keys = dated[[name for name in key_columns(dated) if name != "key date"]].assign(every=0)
    for factor in factors:  # Publishers rename their unknown level from time to time.
        keys.loc[dated[factor] == UNKNOWN, f"key {factor}"] = -1
    labelled = keys.groupby(list(keys)).ngroup()
    levels = keys.assign(**{f"key {factor}": dated[factor].astype(object) for factor in factors})
    spans = pd.DataFrame({"level": levels.groupby(list(levels)).ngroup(), "date": dated["date"]}).groupby(labelled)
    found = spans.agg(level=("level", "first"), first=("date", "min"), last=("date", "max")).sort_values("first")
    continued = {}
    for _, rivals in found[found.duplicated("level", keep=False)].groupby("level"):
        ends: dict[int, pd.Timestamp] = {}
        for label, first, last in zip(rivals.index, rivals["first"], rivals["last"], strict=True):
            ended = [series for series, end in ends.items() if end < first]
            continued[label] = max(ended, key=ends.__getitem__, default=label)
            ends[continued[label]] = last
    return labelled.replace(continued)


def _warn_of_early_ends_and_falls(source: Source, dated: pd.DataFrame, steps: pd.Series) -> None:
    lasts = dated.drop_duplicates("series", keep="last")
    until = min(dated["date"].max(), pd.Timestamp(source.context.end or dated["date"].max()))
    until = dated["date"][dated["date"] <= until].max()
    early = lasts[(lasts["date"] < until) & (lasts["low"] > 0)]
    if len(early):
        row = early.iloc[0]
        which = ", ".join(str(row[factor]) for factor in FACTOR_ROLES if factor in early and row[factor][0] != "(")
        others = f", and so do {len(early) - 1:,} others" * (len(early) > 1)
        text = f"the counts for {which or 'one level'} end early, on {row['date']:%Y-%m-%d}{others}."
        source.note("warning", f"{text} Their last totals are used, so any later deaths are missing.")
    if -steps.clip(upper=0).sum() > _CORRECTIONS * steps.clip(lower=0).sum():
        source.note("warning", "its running totals often fall. Check that they are running totals, and never restart.")
