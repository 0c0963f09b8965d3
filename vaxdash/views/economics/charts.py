"""What a scenario of the cost-effectiveness model costs, prevents and delivers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vaxdash.arrays import ratio
from vaxdash.economics.analysis import Analysis, quantities
from vaxdash.economics.defaults import WEEKS
from vaxdash.economics.outcomes import TierResult
from vaxdash.phrases import count, dollars, listing, percent
from vaxdash.views import base, colours
from vaxdash.views.base import Chart, Figure, Trace, axis, figure, label_axis, line, marker_line, values
from vaxdash.views.economics import labels
from vaxdash.views.economics.labels import (
    break_even_text,
    cost_per_qaly_text,
    in_sentence,
    price_text,
)

VERDICT_COLOURS = {
    "saves_money": colours.GREEN,
    "worth_it": colours.BLUE,
    "too_costly": colours.ORANGE,
    "never_worth_it": colours.WINE,
    "no_benefit": colours.GREY,
    "no_doses": colours.GREY,
}
STRATEGY_COLOURS = {
    "age": colours.STRATEGY_STYLES["age"][0],
    "risk": colours.STRATEGY_STYLES["comorbidity"][0],
    "occupation": colours.STRATEGY_STYLES["essential_worker"][0],
    "no_priority": colours.STRATEGY_STYLES["random"][0],
}


def in_units(amounts: ArrayLike, unit: str) -> tuple[float, str]:
    """A divisor that keeps an axis's numbers short, and the name of the resulting unit."""
    largest = np.abs(np.asarray(amounts, dtype=float)).max(initial=0)
    for size, word in ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands")):
        if largest >= 2 * size:
            return size, f"{word} of {unit}"
    return 1.0, unit


def bars(
    name: str, rows: Sequence[int], lengths: ArrayLike, colour: str, texts: Sequence[str], width: float = 0.62
) -> Trace:
    """Horizontal bars in some rows of a `label_axis`, each with its text at its end."""
    at_ends = {"text": list(texts), "textposition": "outside", "constraintext": "none", "cliponaxis": False}
    return base.horizontal_bars(rows, lengths, colour, name=name, width=width, hoverinfo="skip", **at_ends)


def bar_axis(title: str, lengths: ArrayLike, room_for_text: float) -> dict[str, Any]:
    """For `bars`, whose own texts take the place of ticks. The room is a share of the bars' range."""
    low, high = min(float(np.min(lengths)), 0.0), max(float(np.max(lengths)), 0.0)
    room = room_for_text * (high - low) or 1.0
    return axis(title, range=[low - room if low < 0 else 0.0, high + room], showticklabels=False, showgrid=False)


def tier_name(result: TierResult) -> str:
    return result.label if result.tier == "all" else f"{result.tier}. {result.label}"


def tier_frame(analysis: Analysis) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "tier": result.tier,
            "label": result.label,
            "verdict": labels.VERDICT_LABELS[result.verdict],
            **quantities(result),
        }
        for result in analysis.groups
    )


def cost_per_qaly_chart(analysis: Analysis) -> Chart:
    groups, limit = analysis.groups, analysis.scenario.willingness_to_pay
    lengths = [max(result.cost_per_qaly or 0.0, 0.0) for result in groups]
    texts = [cost_per_qaly_text(result) if result.doses else "No doses" for result in groups]
    return Chart(
        "cost-per-qaly-by-tier",
        _passing_tiers(analysis),
        "Net cost of each QALY gained, against leaving the same people unvaccinated. Shorter is better.",
        _by_verdict(groups, lengths, texts, "Dollars per QALY gained", limit, f"Limit {price_text(limit)}"),
        tier_frame(analysis)[["tier", "label", "verdict", "icer", "qalys_gained", "net_cost_musd"]],
    )


def _passing_tiers(analysis: Analysis) -> str:
    if not analysis.overall.doses:
        return "No tier gets any doses"
    passing = [result.tier for result in analysis.tiers if result.worth_it]
    if len(analysis.tiers) == 1:
        subject = "Taken together, adults are" if passing else "Taken together, adults are not"
    elif len(passing) in (0, len(analysis.tiers)):
        subject = "Every tier is" if passing else "No tier is"
    else:
        subject = f"Tiers {listing(passing)} are" if len(passing) > 1 else f"Tier {passing[0]} is"
    return f"{subject} worth vaccinating at {price_text(analysis.scenario.price)} a dose"


def break_even_chart(analysis: Analysis) -> Chart:
    groups, price, threshold = analysis.groups, analysis.scenario.price, analysis.overall.threshold_price
    title = {
        "not possible": "Over all adults, even a free vaccine is not worth giving",
        "no doses": "With no doses there is no break-even price",
    }.get(str(threshold), f"Over all adults, a dose is worth up to {break_even_text(analysis.overall)}")
    lengths = [max(result.break_even_price or 0.0, 0.0) for result in groups]
    texts = [break_even_text(result) for result in groups]
    return Chart(
        "break-even-by-tier",
        title,
        f"The price at which a QALY costs {price_text(analysis.scenario.willingness_to_pay)}. “No price” means that "
        "giving even a free dose costs more than it is worth.",
        _by_verdict(groups, lengths, texts, "Break-even price, dollars a dose", price, f"Price {price_text(price)}"),
        tier_frame(analysis)[["tier", "label", "verdict", "threshold_price"]],
    )


def _by_verdict(
    groups: Sequence[TierResult], lengths: list[float], texts: list[str], title: str, mark: float, mark_text: str
) -> Figure:
    traces = [
        bars(label, rows, [lengths[row] for row in rows], VERDICT_COLOURS[verdict], [texts[row] for row in rows])
        for verdict, label in labels.VERDICT_LABELS.items()
        if (rows := [row for row, result in enumerate(groups) if result.verdict == verdict])
    ]
    layout: dict[str, Any] = marker_line(mark, mark_text)
    layout["shapes"][0] |= {"layer": "below", "opacity": 0.6}
    return figure(
        traces,
        bar_axis(title, [*lengths, mark], 0.45),
        label_axis([tier_name(result) for result in groups]),
        height=90 + 54 * len(groups),
        showlegend=True,
        barmode="overlay",
        **layout,
    )


def budget_chart(analysis: Analysis) -> Chart:
    overall = analysis.overall
    saved = overall.averted("treatment_cost")
    amounts = {
        "Buying doses": overall.doses * overall.price,
        "Giving them": overall.doses * overall.administration_cost,
        "Treatment saved": -saved,
        "Net cost": overall.net_cost,
    }
    size, unit = in_units(list(amounts.values()), "dollars")
    lengths = [amount / size for amount in amounts.values()]
    shades = (colours.BLUE, colours.BLUE, colours.GREEN, colours.NAVY)
    traces = [bars(name, [row], [lengths[row]], shades[row], [""]) for row, name in enumerate(amounts)]
    names = [
        f"{name}: {dollars(abs(amount) if name == 'Treatment saved' else amount)}" for name, amount in amounts.items()
    ]
    return Chart(
        "budget-parts",
        f"The programme needs {dollars(overall.vaccination_cost)}, and saves {dollars(saved)} in treatment",
        "Health-care costs over one year. Whoever pays for the vaccine may not be who saves on treatment.",
        figure(traces, axis(unit.capitalize()), label_axis(names), height=290, barmode="overlay"),
        pd.DataFrame({"item": list(amounts), "dollars": list(amounts.values())}),
    )


def prevented_chart(analysis: Analysis, comparison: pd.DataFrame, outcome: str = "deaths") -> Chart:
    """One of `OUTCOME_LABELS`, from the result of `compare_strategies`."""
    noun, column = labels.OUTCOME_LABELS[outcome].lower(), f"{outcome}_averted"
    vaccinating = comparison[comparison["strategy"] != "no_vaccine"]
    supplies = list(dict.fromkeys(vaccinating["supply"]))
    traces = []
    for strategy, label in labels.STRATEGY_LABELS.items():
        averted = vaccinating.loc[vaccinating["strategy"] == strategy, column].tolist()
        texts = [count(each) for each in averted]
        traces.append(bars(label, range(len(supplies)), averted, STRATEGY_COLOURS[strategy], texts, width=0.19))
    shown = "own" if analysis.scenario.weekly_doses else analysis.scenario.supply.replace("immediate", "low")
    at_supply = vaccinating[vaccinating["supply"] == shown]
    averted_by_strategy = dict(zip(at_supply["strategy"], at_supply[column], strict=True))
    return Chart(
        f"{noun}-by-strategy",
        _best_strategy(averted_by_strategy, "your own" if shown == "own" else shown, noun),
        f"{noun.capitalize()} prevented in a year, of {count(comparison[outcome].iloc[0])} with no vaccine. "
        "Inferred supplies are fitted to the paper's results, not to real deliveries.",
        figure(
            traces,
            bar_axis(f"{noun.capitalize()} prevented", vaccinating[column], 0.3),
            label_axis([labels.SUPPLY_LABELS[supply] for supply in supplies], "Supply"),
            height=70 + 88 * len(supplies),
            showlegend=True,
            barmode="group",
            bargap=0.2,
        ),
        comparison[["strategy", "supply", outcome, column, f"{outcome}_change_pct"]],
    )


def _best_strategy(averted: Mapping[str, float], supply: str, noun: str) -> str:
    """Strategies within half a percent of the best share its place: the model cannot tell them apart."""
    most, fewest = max(averted.values()), min(averted.values())
    best = [in_sentence(labels.STRATEGY_LABELS[name]) for name, amount in averted.items() if amount >= 0.995 * most]
    if len(best) == len(averted):
        return f"With {supply} supply, every strategy prevents about {count(most)} {noun}"
    order = listing(best, "or").replace("critical", "with critical").replace("no priority", "with no priority")
    gap = f"{count(most)}, against {count(fewest)} at worst"
    return f"With {supply} supply, vaccinating {order} prevents the most {noun}: {gap}"


def rollout_chart(analysis: Analysis) -> Chart:
    rollout, weeks = analysis.run.rollout, list(range(WEEKS + 1))
    served = np.vstack([np.zeros(len(rollout.demand)), ratio(rollout.first_doses, rollout.demand)])
    traces = [
        line(tier_name(result), weeks, 100 * served[:, index], colours.SERIES[index], colours.DASHES[index], width=2.5)
        | {"hovertemplate": "%{y:.0f}%"}
        for index, result in enumerate(analysis.tiers)
        if rollout.demand[index] > 0
    ]
    met = ratio(rollout.first_doses.sum(axis=1), rollout.demand.sum())
    if met[-1] == 0:
        title = "Nobody is vaccinated"
    elif np.isclose(met[-1], 1):
        title = f"Everyone who wants a first dose has it by week {np.isclose(met, 1).argmax() + 1}"
    else:
        title = f"By the end of the year, {percent(met[-1], 1)} of those who want a first dose have had it"
    return Chart(
        "rollout",
        title,
        "First doses given, as a share of the people in each tier who want one.",
        base.lines_figure(traces, axis("Week", range=[0, WEEKS]), axis("Demand met", range=[0, 103], ticksuffix="%")),
        analysis.rollout(),
    )


def weekly_doses_chart(analysis: Analysis) -> Chart:
    rollout, weeks = analysis.run.rollout, list(range(1, WEEKS + 1))
    first, second = (np.diff(doses.sum(axis=1), prepend=0) for doses in (rollout.first_doses, rollout.second_doses))
    size, unit = in_units(first + second, "doses")
    traces = [
        {"type": "bar", "name": name, "x": weeks, "y": values(doses / size), "marker": {"color": colour}}
        | {"hovertemplate": "%{y:,.3~r}"}
        for name, doses, colour in (("First doses", first, colours.NAVY), ("Second doses", second, colours.SKY))
    ]
    return Chart(
        "weekly-doses",
        f"The busiest week needs {count((first + second).max())} doses" if first.any() else "No doses are given",
        "Second doses that are due are given before any more first ones.",
        base.lines_figure(
            traces,
            axis("Week", range=[0, WEEKS + 1]),
            axis(unit.capitalize(), rangemode="nonnegative"),
            barmode="stack",
        ),
        pd.DataFrame({"week": weeks, "first_doses": first, "second_doses": second}),
    )
