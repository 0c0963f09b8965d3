"""The strategies as the quota or the efficacy changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.questions.curves import doses_needed, efficacy_curves, quota_curves
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.views.base import Chart, Figure, TextTable, axis, figure, line, marker_line, values
from vaxdash.views.colours import STRATEGY_STYLES
from vaxdash.views.prioritization.labels import strategy_label
from vaxdash.views.prioritization.strategies import ranking


def quota_chart(result: Result, outcome: Outcome) -> Chart:
    settings = result.settings
    marks = [settings.people_vaccinated, settings.first_tier_size]
    quotas = np.unique(np.concatenate([settings.people_willing * np.linspace(0, 1, 49) ** 1.5, marks]))
    averted = quota_curves(result, outcome, quotas)
    lead = ratio(np.max(list(averted.values()), axis=0) - averted["random"], result.total_burden(outcome))
    title = f"The choice of strategy matters most at about {count(quotas[lead.argmax()], 2)} people"
    drawn = _curves(result, quotas, averted, outcome, axis("People vaccinated"), "%{x:,.0f} people")
    drawn["layout"] |= marker_line(settings.people_vaccinated, "Now")
    if isinstance(result.model, TransmissionModel):
        chosen = result.scenario.strategy
        direct = result.model.curves(result.plans, {chosen: quotas}, [outcome], direct_only=True)[outcome][chosen]
        shares, colour = ratio(direct, result.total_burden(outcome)), STRATEGY_STYLES[chosen][0]
        hover = "%{x:,.0f} people: %{y:.1%} averted"
        drawn["data"].append(line("Its direct part", values(quotas), shares, colour, "dot", hovertemplate=hover))
    return Chart(
        "quota-curve",
        title if lead.max() >= 0.001 else "The choice of strategy makes little difference at any supply",
        "Expected results as the supply grows to everyone eligible who accepts. The thick line is your strategy, and "
        "each keeps its present order.",
        drawn,
        _long(result, "quota", quotas, averted, outcome),
    )


def efficacy_chart(result: Result, outcome: Outcome) -> Chart:
    efficacies = np.unique([0, 0.2, 0.6, 1, result.settings.efficacy])  # Direct protection is all but straight.
    if result.scenario.transmission:
        efficacies = np.union1d(efficacies, [0.1, 0.4, 0.8])
    averted = efficacy_curves(result, outcome, efficacies)
    share = ratio(averted[result.scenario.strategy][efficacies == 0.6][0], result.total_burden(outcome))
    drawn = _curves(result, efficacies, averted, outcome, axis("Efficacy against death", tickformat=".0%"), "%{x:.0%}")
    drawn["layout"] |= marker_line(result.settings.efficacy, "Now")
    return Chart(
        "efficacy-curve",
        f"With a vaccine that is 60% effective, this plan averts {_up_to(result)}{percent(float(share))} of "
        f"{OUTCOMES[outcome].words}",
        "Expected results at the current supply. Efficacy against infection and symptoms changes in step, unless you "
        "set it yourself.",
        drawn,
        _long(result, "efficacy", efficacies, averted, outcome),
    )


def doses_needed_table(result: Result, share: float, outcome: Outcome) -> tuple[str, TextTable]:
    """The finding in a sentence, and the table."""
    needed = doses_needed(result, outcome, share).sort_values("people", kind="stable", ignore_index=True)
    jurisdiction, goal = result.table.jurisdiction, f"{percent(share)} of {OUTCOMES[outcome].words}"
    rows = [
        [
            strategy_label(strategy, jurisdiction),
            *(("Out of reach", "") if pd.isna(people) else (count(people), count(doses))),
        ]
        for strategy, people, doses in needed.itertuples(index=False)
    ]
    marked = needed["strategy"].tolist().index(result.scenario.strategy)
    _, people, doses = rows[marked]
    chosen = result.scenario.strategy
    most = quota_curves(result.only(chosen), outcome, np.array([result.settings.people_willing]))[chosen][0]
    least = "at least " * result.scenario.transmission
    finding = (
        f"Averting {goal} takes {least}{doses} dose{'s' * (doses != '1')}, for {people} "
        f"{'person' if people == '1' else 'people'}"
        if doses
        else f"No supply averts {goal}: the most that this plan can avert is "
        f"{number(100 * float(ratio(most, result.total_burden(outcome))), 2)}%"
    )
    caption = f"The smallest supply that is expected to avert {goal}."
    if outcome != result.scenario.objective:
        caption += (
            f" Tiers are still ranked by {OUTCOMES[result.scenario.objective].words}, so another aim may need less."
        )
    return finding, TextTable("doses-needed", caption, ["Strategy", "People", "Doses"], rows, needed, marked=marked)


def _up_to(result: Result) -> str:
    """Under transmission a total is the upper end of what may be averted."""
    return "up to " if result.scenario.transmission else ""


def _curves(
    result: Result, x: Floats, averted: Mapping[Strategy, Floats], outcome: Outcome, x_axis: dict[str, Any], hover: str
) -> Figure:
    traces = [
        line(
            strategy_label(strategy, result.table.jurisdiction),
            values(x),
            ratio(averted[strategy], result.total_burden(outcome)),
            *STRATEGY_STYLES[strategy],
            width=3.5 if strategy == result.scenario.strategy else 2,
            hovertemplate=f"{hover}: %{{y:.1%}} averted",
        )
        for strategy in ranking(result, outcome)
    ]
    fixed = {"automargin": False, "ticklabeloverflow": "allow"}  # Measuring the labels would slow every update.
    return figure(
        traces,
        x_axis | fixed,
        axis(f"Share of {OUTCOMES[outcome].words} averted", rangemode="tozero", tickformat=".0%", **fixed),
        360,
        showlegend=True,
    )


def _long(result: Result, name: str, x: Floats, averted: Mapping[Strategy, Floats], outcome: Outcome) -> pd.DataFrame:
    amounts = np.concatenate(list(averted.values()))
    return pd.DataFrame(
        {
            "strategy": [strategy for strategy in averted for _ in x],
            name: np.tile(x, len(averted)),
            "outcome": outcome,
            "averted": amounts,
            "percent_averted": 100 * ratio(amounts, result.total_burden(outcome)),
        }
    )
