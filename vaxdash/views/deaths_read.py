"""The people or deaths that a file was read to hold, by age and date: a last look before they are fitted."""

from itertools import pairwise

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.views.base import Chart, axis, figure, ranked_bars, values
from vaxdash.views.colours import BLUE, BLUES, GREY

_MOST_BANDS = 6
_BAND_STARTS = (0, 40, 60, 70, 80, 90)
_PEOPLE_STARTS = (0, 20, 40, 60, 80)
_MOST_BARS = 110
_MOST_LETTERS = 53
_SHADES = ("#c6dfee", *BLUES[2:], "#06182e")
_HEIGHTS = "▁▂▃▄▅▆▇█"
_UNKNOWN, _ALL = "Unknown age", "All ages"


def people_chart(people: pd.DataFrame, identifier: str) -> Chart:
    """`people` is by `age`."""
    by_age = _people_by_age(people)
    hover = [f"{label}: {count:,.0f} people" for label, count in by_age.items()]
    bars = ranked_bars(list(by_age.index), by_age, BLUE, axis("People"), hover)
    title = f"Ages {by_age.index[-1]} are {by_age.iloc[-1] / by_age.sum():.1%} of the people"
    table = by_age.rename_axis("age").reset_index()
    return Chart(identifier, title, "People by age, as they were read. Check them against what you know.", bars, table)


def people_lines(people: pd.DataFrame) -> list[str]:
    by_age = _people_by_age(people)
    bars = (
        f"  {label:<12}{count:>14,.0f}  {'█' * round(30 * count / by_age.max())}" for label, count in by_age.items()
    )
    return ["People by age", *map(str.rstrip, bars)]


def _people_by_age(people: pd.DataFrame) -> pd.Series:
    return people.groupby(_bands(people, _PEOPLE_STARTS), observed=True)["people"].sum().rename(index=str)


def deaths_chart(deaths: pd.DataFrame, identifier: str) -> Chart:
    """`deaths` is by `age`, `date` or both. Older is darker."""
    by_age, (grid, period) = _by_age(deaths), _by_age_and_period(deaths, _MOST_BARS)
    top = str(by_age.idxmax())
    title = f"Ages {top} have {by_age.max() / by_age.sum():.0%} of the deaths" if top[0].isdigit() else "The deaths"
    if grid is None:
        hover = [f"{label}: {count:,.0f} deaths" for label, count in by_age.items()]
        bars = ranked_bars(list(by_age.index), by_age, BLUE, axis("Deaths"), hover)
        caption = "Deaths by age, as they were read. The file has no dates."
        return Chart(identifier, title, caption, bars, by_age.rename("deaths").rename_axis("age").reset_index())
    ages = [label for label in grid if label != _UNKNOWN]
    shades = np.linspace(0, len(_SHADES) - 1, len(ages)).round().astype(int) if len(ages) > 1 else [3]
    colours = {label: _SHADES[shade] for label, shade in zip(ages, shades, strict=False)}
    days = [f"{day:%Y-%m-%d}" for day in grid.index]
    traces = [
        {
            "type": "bar",
            "name": label,
            "x": days,
            "y": values(grid[label]),
            "marker": {"color": colours.get(label, GREY)},
        }
        for label in grid
    ]
    peak = grid.sum(axis=1).idxmax()
    title += f"{', and deaths' if top[0].isdigit() else ''} peak in {peak:%B %Y}"
    plot = figure(
        traces, axis(type="date"), axis(f"Deaths {period}"), 240, barmode="stack", bargap=0.1, showlegend=True
    )
    caption = "Deaths in the window by age and date, as they were read. Check them against what you know."
    return Chart(identifier, title, caption, plot, grid.rename_axis("period_end").reset_index())


def deaths_lines(deaths: pd.DataFrame) -> list[str]:
    """The same for a terminal: each band's total, and its course through time."""
    by_age, (grid, period) = _by_age(deaths), _by_age_and_period(deaths, _MOST_LETTERS)
    lines = ["Deaths by age"]
    if grid is not None:
        lines[0] += f", and {period} from {deaths['date'].min():%Y-%m-%d} to {deaths['date'].max():%Y-%m-%d}"
    for label, count in by_age.items():
        if grid is None:
            drawn = "█" * round(30 * count / max(by_age.max(), 1))
        else:
            steps = np.ceil(len(_HEIGHTS) * grid[label].clip(lower=0) / max(grid.to_numpy().max(), 1)).astype(int)
            drawn = "".join(f" {_HEIGHTS}"[step] for step in steps)
        lines.append(f"  {label:<12}{count:>10,.0f}  {drawn}".rstrip())
    return lines


def _by_age(deaths: pd.DataFrame) -> pd.Series:
    return deaths.groupby(_bands(deaths), observed=True)["deaths"].sum().rename(index=str)


def _by_age_and_period(deaths: pd.DataFrame, most: int) -> tuple[pd.DataFrame | None, str]:
    if "date" not in deaths or deaths["date"].nunique() < 2:
        return None, ""
    dates = deaths["date"]
    span, step = (dates.max() - dates.min()).days, dates.drop_duplicates().sort_values().diff().min().days
    periods = (
        ("D", "a day", 1),
        ("W", "a week", 7),
        ("ME", "a month", 31),
        ("QE", "a quarter", 92),
        ("YE", "a year", 366),
    )
    rule, period, _ = next((period for period in periods if step <= period[2] and span < most * period[2]), periods[-1])
    grid = deaths.groupby([dates, _bands(deaths)], observed=False)["deaths"].sum().unstack(fill_value=0)
    return grid.rename(columns=str).resample(rule).sum(), period


def _bands(deaths: pd.DataFrame, usual_starts: tuple[int, ...] = _BAND_STARTS) -> pd.Series:
    """Each row's band, among few enough to tell apart. No band of the file is cut."""
    if "age" not in deaths:
        return pd.Series(_ALL, deaths.index)
    levels = deaths["age"].astype(str)
    bands = {level: AgeBand.from_label(level) for level in levels.unique() if level[0].isdigit()}
    starts = sorted({band.low for band in bands.values()})
    if len(starts) > _MOST_BANDS or (bands and all(band.low == band.high for band in bands.values())):
        whole = [age for age in range(126) if not any(band.low < age <= band.years[-1] for band in bands.values())]
        starts = sorted({next((age for age in whole if age >= start), starts[-1]) for start in usual_starts})
        starts = [start for start in starts if start <= max(band.low for band in bands.values())]
        joined = [*(AgeBand(low, following - 1) for low, following in pairwise(starts)), AgeBand(starts[-1])]
        bands = {level: [each for each in joined if each.low <= band.low][-1] for level, band in bands.items()}
    labels = levels.map(lambda level: bands[level].label if level in bands else _UNKNOWN)
    order = [band.label for band in sorted(set(bands.values()), key=lambda band: band.low)]
    return labels.astype(pd.CategoricalDtype([*order, *([_UNKNOWN] if (labels == _UNKNOWN).any() else [])]))
