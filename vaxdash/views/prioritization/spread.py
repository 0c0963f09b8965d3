"""Transmission: the epidemic with and without each plan, hospital beds, and which strategy wins where."""

import numpy as np
import pandas as pd

from vaxdash.phrases import count, listing, percent
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.questions.epidemic import (
    NO_VACCINE,
    TIE,
    decision_map,
    mapped_plans,
    stretches,
    with_transmission,
)
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.views.base import Chart, Figure, axis, figure, line, markers, plain, values
from vaxdash.views.colours import INK, MUTED, PALE, STRATEGY_STYLES
from vaxdash.views.prioritization.cautions import ASSUMES_SIZE
from vaxdash.views.prioritization.labels import strategy_label

TIE_WORDS = "Within half a point"


def hospital_beds(settings: ResolvedScenario) -> float | None:
    return settings.scenario.hospital_beds or settings.table.place.hospital_beds


def bed_days(result: Result) -> str:
    """With no epidemic curve there is no peak, only a total."""
    days, beds = result.table.disease.hospital_days, hospital_beds(result.settings)
    needed, saved = result.total_burden("admissions") * days, result.total("admissions") * days
    sentence = f"With no vaccine, admissions fill {count(needed, 2)} bed days, and this plan frees {count(saved, 2)}."
    if beds is None:
        return f"{sentence} No number of hospital beds was given to compare that with."
    share = percent(needed / beds / result.settings.horizon_days, 1)
    return f"{sentence} Spread evenly, they would take {share} of the {count(beds, 2)} beds."


def _daily(result: Result, daily: pd.DataFrame, column: str, measure: str) -> Figure:
    traces = []
    for name, rows in daily.groupby("strategy", sort=False):
        strategy = next((strategy for strategy in result.plans if strategy == name), None)
        label = "No vaccine" if strategy is None else strategy_label(strategy, result.table.jurisdiction)
        colour, dash = (INK, "solid") if strategy is None else STRATEGY_STYLES[strategy]
        width = 3.5 if name in (NO_VACCINE, result.scenario.strategy) else 1.5
        amounts = rows[column].to_numpy().round(3)
        traces.append(
            line(label, rows["day"].tolist(), amounts, colour, dash, width=width, hovertemplate="Day %{x}: %{y:,.3r}")
        )
    return figure(traces, axis("Days from now"), axis(measure, rangemode="tozero"), 340, showlegend=True)


def _peaks(result: Result, daily: pd.DataFrame, column: str) -> tuple[float, float]:
    peaks = daily.groupby("strategy")[column].max()
    return float(peaks[NO_VACCINE]), float(peaks[result.scenario.strategy])


def epidemic_chart(result: Result, daily: pd.DataFrame, outcome: str) -> Chart:
    without, with_plan = _peaks(result, daily, outcome)
    title = f"This plan lowers the peak from {count(without, 2)} {outcome} a day to {count(with_plan, 2)}"
    if count(without, 2) == count(with_plan, 2):
        title = f"{outcome.capitalize()} peak at {count(without, 2)} a day, with this plan or without"
    caption = (
        f"Each is counted on the day of infection. The thick lines are no vaccine and your strategy. {ASSUMES_SIZE}"
    )
    model = result.model
    if isinstance(model, TransmissionModel) and model.outbreak.is_solved:
        caption += " R is set to infect as many people as the disease's profile does, though at other ages."
    return Chart(
        f"epidemic-{outcome}", title, caption, _daily(result, daily, outcome, f"{outcome.capitalize()} a day"), daily
    )


def beds_chart(result: Result, daily: pd.DataFrame) -> Chart:
    without, with_plan = _peaks(result, daily, "beds_occupied")
    drawn, beds = _daily(result, daily, "beds_occupied", "Beds occupied"), hospital_beds(result.settings)
    title = f"At the peak, patients fill {count(with_plan, 2)} beds with this plan and {count(without, 2)} without"
    caption = (
        f"Admissions of the last {result.table.disease.hospital_days:g} days. Those already in hospital are left out."
    )
    if beds is None:
        caption += " The number of beds here is not known: type it to see it drawn."
    else:
        caption += f" With no vaccine the peak is {percent(without / beds)} of all {count(beds, 2)} beds."
        if beds < 8 * without:
            ends = [0, int(daily["day"].max())]
            drawn["data"].append(line("All hospital beds", ends, [beds, beds], MUTED, "dot", hovertemplate="%{y:,.3r}"))
    return Chart("beds", title, caption, drawn, daily[["strategy", "day", "beds_occupied"]])


def tipping_points(result: Result) -> str:
    """Every R at which the lead changes, at the scenario's supply."""
    planner, model = with_transmission(result.table, result.scenario)
    plans = mapped_plans(planner)
    found = stretches(model, plans)
    if all(each.largest_lead < TIE for each in found):
        return "At this supply, no strategy leads by half a point at any R"
    labels = {str(strategy): strategy_label(strategy, result.table.jurisdiction) for strategy in plans}
    if len(found) == 1:
        return (
            f"At this supply, “{labels[found[0].best]}” wins at every R from {found[0].low:.1f} to {found[0].high:.1f}"
        )
    clauses = [f"“{labels[each.best]}” to {each.high:.2f}" for each in found[1:-1]]
    first = f"At this supply, “{labels[found[0].best]}” wins up to an R of {found[0].high:.2f}"
    return listing([first, *clauses, f"“{labels[found[-1].best]}” above that"])


def map_chart(result: Result) -> Chart:
    cells, (_, model) = decision_map(result.table, result.scenario), with_transmission(result.table, result.scenario)
    cells = cells.drop_duplicates(["reproduction_number", "quota"])
    styles = {
        str(name): (strategy_label(name, result.table.jurisdiction), STRATEGY_STYLES[name][0]) for name in STRATEGIES
    }
    winners = cells["best"].where(~cells["tie"], TIE_WORDS)
    shown = {name: styles.get(name, (TIE_WORDS, PALE)) for name in winners.unique()}
    numbers, quotas = (cells[column].unique() for column in ("reproduction_number", "quota"))
    shape = (-1, len(cells) // len(numbers))
    hover = [
        f"{plain(styles[best][0])} leads by {lead:.1f} points"
        for best, lead in zip(cells["best"], cells["lead"], strict=True)
    ]
    trace = {
        "type": "heatmap",
        "x": values(numbers),
        "y": values(quotas),
        "z": np.reshape([list(shown).index(name) + 0.5 for name in winners], shape).T.tolist(),
        "zmin": 0,
        "zmax": len(shown),
        "text": np.reshape([f"{lead:.0f}" if lead >= 0.5 else "" for lead in cells["lead"]], shape).T.tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 10},
        "colorscale": [
            [(index + end) / len(shown), colour] for index, (_, colour) in enumerate(shown.values()) for end in (0, 1)
        ],
        "showscale": False,
        "hovertext": np.reshape(hover, shape).T.tolist(),
        "hovertemplate": "R %{x:.2f}, %{y:,.0f} people<br>%{hovertext}<extra></extra>",
        "showlegend": False,
    }
    keys = [markers(label, [None], [np.nan], {"color": colour, "symbol": "square"}) for label, colour in shown.values()]
    style = {"color": "white", "size": 13, "line": {"color": INK, "width": 3}}
    now = markers(
        "Your scenario",
        [model.outbreak.reproduction_number],
        [result.settings.people_vaccinated],
        style,
        hoverinfo="name",
    )
    across, up = axis("R on the first day", showgrid=False), axis("People vaccinated", showgrid=False)
    return Chart(
        "decision-map",
        tipping_points(result),
        f"The simple strategy that averts the most {OUTCOMES[result.scenario.objective].words} with transmission, and "
        "its lead over the next, in points.",
        figure([trace, *keys, now], across, up, 460, showlegend=True),
        cells,
    )
