"""Charts of the model checks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.places.grid import margin
from vaxdash.places.population import CELL_FACTORS
from vaxdash.risk.fitting.window_checks import moved_between_windows
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.views.base import (
    Chart,
    Figure,
    Trace,
    axis,
    figure,
    hovering,
    label_axis,
    line,
    markers,
    ranked_bars,
    values,
    whiskers,
)
from vaxdash.views.colours import BLUE, GREEN, MUTED, NAVY, ORANGE, PINK
from vaxdash.views.prioritization.labels import factor_label, level_label, region_word

_STYLES = ((BLUE, "circle"), (ORANGE, "diamond"), (GREEN, "square"), (PINK, "triangle-up"))
_MOST_REGION_ROWS = 40
_SCROLLS_ABOVE = 900
_FEWEST_QUOTED_DEATHS = 5


def _names(frame: pd.DataFrame) -> list[str]:
    pairs = zip(frame["factor"], frame["level"], strict=True)
    return [f"Age {level}" if factor == "age" else level_label(factor, level) for factor, level in pairs]


def _ratio(value: float) -> str:
    return f"{value:.2g}" if value < 0.1 else phrases.number(value, 2)


def _log_axis(title: str, numbers: Any) -> dict[str, Any]:
    """A logarithmic axis with a few plainly written ticks."""
    logs = np.log10([number for number in np.ravel(numbers) if 0 < number < math.inf] or [1.0])
    low, high = float(logs.min()) - 0.08, float(logs.max()) + 0.08
    span = high - low
    steps = (1, 1.5, 2, 3, 5, 7) if span < 0.8 else (1, 2, 5) if span < 1.7 else (1, 3) if span < 2.4 else (1,)
    places = [(step * 10.0**power, power) for power in range(math.floor(low), math.ceil(high) + 1) for step in steps]
    ticks = [tick for tick, _ in places]
    text = [
        "" if power % math.ceil(span / 3.6) else f"{tick:,.0f}" if tick >= 10 else f"{tick:g}" for tick, power in places
    ]
    return axis(title, type="log", range=[low, high], tickvals=ticks, ticktext=text, tickangle=0)


def _markers(name: str, x: Any, y: Any, hover: Sequence[str], style: int = 0) -> Trace:
    colour, symbol = _STYLES[style % len(_STYLES)]
    marker = {"color": colour, "symbol": symbol, "size": 8, "opacity": 0.85}
    return markers(name, values(x), y, marker, **hovering(hover))


def _forest(series: Mapping[str, pd.DataFrame]) -> Figure:
    """A row for each factor and level, and in it a ratio and interval for each series."""
    everything = pd.concat(series.values())
    rows = everything.drop_duplicates(["factor", "level"])
    places = {key: place for place, key in enumerate(zip(rows["factor"], rows["level"], strict=True))}
    traces = []
    for index, (name, frame) in enumerate(series.items()):
        shift = (index - (len(series) - 1) / 2) * 0.7 / len(series)
        hover = [
            f"{label}: {_ratio(value)}" + (f" ({_ratio(low)} to {_ratio(high)})" if low < high else "")
            for label, value, low, high in zip(_names(frame), frame["value"], frame["low"], frame["high"], strict=True)
        ]
        heights = [places[key] + shift for key in zip(frame["factor"], frame["level"], strict=True)]
        trace = _markers(name, frame["value"], heights, hover, index)
        bars = whiskers(frame["value"], frame["low"], frame["high"]) | {"color": trace["marker"]["color"], "width": 0}
        traces.append(trace | {"error_x": bars})
    rule = {"type": "line", "line": {"color": MUTED, "width": 1, "dash": "dot"}}
    shapes = [rule | {"x0": 1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1}]
    for place in np.flatnonzero(rows["factor"].ne(rows["factor"].shift()))[1:].tolist():
        shapes.append(rule | {"y0": place - 0.5, "y1": place - 0.5, "xref": "paper", "x0": 0, "x1": 1})
    x = _log_axis("Hazard ratio (log scale)", [1, *everything[["value", "low", "high"]].to_numpy().ravel()])
    height = 80 + len(rows) * (14 + 8 * len(series))
    if height > _SCROLLS_ABOVE:  # It scrolls, so the scale goes where it is seen first.
        x["side"] = "top"
    return figure(traces, x, label_axis(_names(rows)), height, shapes=shapes, showlegend=len(series) > 1)


def _against(
    series: Mapping[str, tuple[Any, Any, Sequence[str]]], x_title: str, y_title: str, least: float = 0
) -> Figure:
    """Points beside the line on which both values agree. Values under `least` are drawn there."""
    traces = []
    for index, (name, (x, y, labels)) in enumerate(series.items()):
        hover = [
            f"{label}: {_ratio(one)} against {_ratio(other)}" for label, one, other in zip(labels, y, x, strict=True)
        ]
        traces.append(_markers(name, np.maximum(x, least), np.maximum(y, least), hover, index))
    numbers = [number for trace in traces for number in (*trace["x"], *trace["y"]) if number] or [1.0]
    ends = [min(numbers), max(numbers)]
    diagonal = line("Agreement", ends, ends, NAVY, "dot", width=1, hoverinfo="skip")
    return figure([diagonal, *traces], _log_axis(x_title, ends), _log_axis(y_title, ends), 380, showlegend=True)


def _panels(jurisdiction: Jurisdiction, frame: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each panel's name, its factors in words, and its rows. Age has its own, since its ratios dwarf the others."""
    for name, factors in (("age", ["age"]), ("people", ["sex", "race_ethnicity"]), ("regions", ["region"])):
        rows = frame[frame["factor"].isin(factors)]
        if len(rows) > 1:
            yield name, " and by ".join(factor_label(factor, jurisdiction) for factor in rows["factor"].unique()), rows


def hazard_ratio_charts(jurisdiction: Jurisdiction, ratios: pd.DataFrame) -> list[Chart]:
    """Forest plots of the ratios that were estimated."""
    caption = "Hazard ratios with 95% intervals, adjusted for the other factors. The level with most deaths is at 1."
    caption += f" The title passes over levels with fewer than {_FEWEST_QUOTED_DEATHS} deaths."
    charts = []
    for name, _, rows in _panels(
        jurisdiction, ratios[~ratios["factor"].isin(jurisdiction.epidemic.unobserved_factors)]
    ):
        shown = rows.sort_values("value", ascending=False) if name == "regions" else rows
        drawn = _forest({"Hazard ratio": shown})
        charts.append(Chart(f"hazard-ratios-{name}", _widest_spread(jurisdiction, rows), caption, drawn, shown))
    return charts


def _widest_spread(jurisdiction: Jurisdiction, ratios: pd.DataFrame) -> str:
    """A level with almost no deaths is not quoted, since its ratio comes from the prior."""
    deaths = {
        (factor, level): total
        for index, factor in enumerate(CELL_FACTORS)
        for level, total in zip(
            jurisdiction.place.population.levels(factor), margin(jurisdiction.epidemic.deaths, index), strict=True
        )
    }
    rows = ratios[[deaths[key] >= _FEWEST_QUOTED_DEATHS for key in zip(ratios["factor"], ratios["level"], strict=True)]]
    rows = rows[rows.duplicated("factor", keep=False)]
    if rows.empty:
        words = " or ".join(factor_label(factor, jurisdiction) for factor in ratios["factor"].unique())
        return f"There are too few deaths to compare the risk by {words}"
    spreads = rows.groupby("factor")["value"].agg(lambda each: each.max() / each.min())
    widest = _names(rows[rows["factor"] == spreads.idxmax()].sort_values("value"))
    words = factor_label(str(spreads.idxmax()), jurisdiction)
    title = f"By {words}, the risk of death rises {_ratio(spreads.max())}-fold from {widest[0]} to {widest[-1]}"
    return title.replace(" Age ", " ")


def incidence_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    charts = []
    for key, rows in table.groupby("factor", sort=False):
        factor = str(key)
        if factor == "region":
            rows = rows.sort_values("deaths_per_100000", ascending=False)
        names, rates = [level_label(factor, level) for level in rows["level"]], rows["deaths_per_100000"].fillna(0)
        hover = [
            f"{name}: {phrases.number(rate)} per 100,000 ({deaths:,.0f} of {people:,.0f} people)"
            for name, rate, deaths, people in zip(names, rates, rows["deaths"], rows["people"], strict=True)
        ]
        x = axis("Deaths per 100,000 people", side="top" if len(rows) > _MOST_REGION_ROWS else "bottom")
        title = (
            f"By {factor_label(factor, jurisdiction)}, {names[int(rates.argmax())]} had the highest death rate, "
            f"{phrases.number(rates.max())} per 100,000"
        )
        caption = "Observed over the window, with no adjustment for other factors."
        charts.append(Chart(f"incidence-{factor}", title, caption, ranked_bars(names, rates, BLUE, x, hover), rows))
    return sorted(charts, key=lambda chart: chart.id == "incidence-region")


def fit_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    series = {
        f"By {str(name).replace('region', region_word(jurisdiction))}": (
            rows["fitted"],
            rows["observed"],
            list(rows["level"]),
        )
        for name, rows in table.groupby("table", sort=False)
    }
    close = (table["observed"] - table["fitted"]).abs() <= np.maximum(
        0.2 * table["fitted"], 2 * np.sqrt(table["fitted"].abs())
    )
    title = f"{close.sum()} of {len(table)} counts lie within 20% of the fit, or within chance"
    caption = "Each point is a count of deaths. Those under 0.5 are drawn at 0.5."
    return [Chart("fitted-deaths", title, caption, _against(series, "Fitted deaths", "Observed deaths", 0.5), table)]


def stability_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    charts = []
    for name, words, frame in _panels(jurisdiction, table):
        moved = moved_between_windows(frame)
        title = f"{moved.sum()} of {len(moved)} ratios by {words} moved by more than chance"
        caption, shown = (
            "Hazard ratios with 95% intervals, fitted to each period. The reference level stays at 1.",
            frame,
        )
        if frame["level"].nunique() > _MOST_REGION_ROWS:
            surest = (frame["high"] / frame["low"]).fillna(1).groupby(frame["level"]).max().nsmallest(25).index
            shown, caption = (
                frame[frame["level"].isin(surest)],
                f"{caption} The 25 most precise are drawn; the CSV has all.",
            )
        series = {str(window): rows for window, rows in shown.groupby("window", sort=False)}
        charts.append(Chart(f"stability-{name}", title, caption, _forest(series), frame))
    return charts


def back_test_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    series = {
        f"By {factor_label(str(factor), jurisdiction)}": (rows["predicted"], rows["observed"], _names(rows))
        for factor, rows in table.groupby("factor", sort=False)
    }
    first = table[table["factor"] == table["factor"].iloc[0]]
    predicted, observed = first["predicted"].sum(), first["observed"].sum()
    title = f"The earlier period predicts {predicted:,.0f} later deaths; there were {observed:,.0f}"
    caption = "Above the line, more died than predicted. Counts under 0.5 are drawn at 0.5."
    return [Chart("back-test", title, caption, _against(series, "Predicted deaths", "Observed deaths", 0.5), table)]


def seroprevalence_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    traces = []
    for index, (name, column) in enumerate((("Implied by deaths", "modelled"), ("Antibody survey", "observed"))):
        hover = [f"{name}: {phrases.percent(share, 1)}" for share in table[column]]
        trace = _markers(name, table[column], range(len(table)), hover, index)
        traces.append(trace | {"marker": trace["marker"] | {"size": 12}})
    above = int((table["modelled"] > table["observed"]).sum())
    title = f"The model has more infections than the survey in {above} of {len(table)} age bands"
    x = axis("People ever infected", tickformat=".0%", rangemode="tozero")
    drawn = figure(traces, x, label_axis([f"Age {age}" for age in table["age"]]), 80 + 40 * len(table), showlegend=True)
    return [Chart("seroprevalence", title, "Deaths divided by the fatality rate, beside antibodies.", drawn, table)]


def public_margin_charts(jurisdiction: Jurisdiction, table: pd.DataFrame) -> list[Chart]:
    charts = []
    for name, words, frame in _panels(jurisdiction, table):
        study = frame.assign(value=frame["study"], low=np.nan, high=np.nan)
        gap = (frame["value"] / frame["study"] - 1).abs()[frame["low"].notna()].median()
        title = f"Half of the ratios by {words} are within {phrases.percent(gap)} of the study's"
        caption = "Hazard ratios fitted to public counts, with 95% intervals, beside those from the line list."
        drawn = _forest({"Public counts": frame, "The study": study})
        charts.append(Chart(f"public-margins-{name}", title, caption, drawn, frame))
    return charts
