"""The strategies side by side: now, and as the quota or the efficacy changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.questions.curves import QuotaCurves, efficacy_curves
from vaxdash.prioritization.questions.tables import comparison
from vaxdash.prioritization.result import Estimate, Estimates, Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.views.base import Chart, Figure, TextTable, axis, figure, line, marker_line, ranked_bars, values
from vaxdash.views.colours import STRATEGY_STYLES
from vaxdash.views.prioritization.labels import strategy_label

HEADLINE_OUTCOMES: tuple[Outcome, ...] = ("deaths", "cases", "dalys")


def interval(estimate: Estimate) -> str:
    return f"{count(estimate.low)} to {count(estimate.high)}"


def signed(value: float, figures: int = 3) -> str:
    text = count(abs(value), figures)
    return text if text == "0" else f"{'+' if value > 0 else '−'}{text}"


def headlines(result: Result, estimates: Estimates) -> list[tuple[str, str, str, str]]:
    """For each headline figure: an id, a label, the figure and its details."""
    chosen = estimates.averted[result.scenario.strategy]
    return [
        (
            f"{outcome}-averted",
            OUTCOMES[outcome].averted_words,
            count(result.total(outcome)),
            f"95% interval {interval(chosen[outcome])}\n"
            f"{percent(result.share(outcome))} of {count(result.total_burden(outcome))} with no vaccine",
        )
        for outcome in HEADLINE_OUTCOMES
    ]


def ranking(result: Result, outcome: Outcome) -> list[Strategy]:
    """Best first. Strategies that tie keep their usual order."""
    return sorted(result.averted, key=lambda strategy: -round(result.share(outcome, strategy), 9))


def comparison_chart(result: Result, estimates: Estimates, outcome: Outcome) -> Chart:
    order, jurisdiction, words = ranking(result, outcome), result.table.jurisdiction, OUTCOMES[outcome].words
    labels = [strategy_label(strategy, jurisdiction) for strategy in order]
    averted, low, high = np.array([estimates.averted[strategy][outcome] for strategy in order]).T
    best, worst = (percent(result.share(outcome, strategy)) for strategy in (order[0], order[-1]))
    lottery = percent(result.share(outcome, "random"))
    title = f"“{labels[0]}” averts the most {words}: {best}, against {lottery} for a lottery"
    if best == worst:
        title = f"Every strategy averts about {best} of {words}"
    hover = [
        f"{label}: {count(result.total(outcome, strategy))} ({interval(estimates.averted[strategy][outcome])})"
        for strategy, label in zip(order, labels, strict=True)
    ]
    colours = [STRATEGY_STYLES[strategy][0] for strategy in order]
    return Chart(
        "strategies",
        title,
        f"{OUTCOMES[outcome].averted_words} over {result.settings.horizon_days} days, with 95% intervals. With no "
        f"vaccination there would be {count(result.total_burden(outcome))} {words} "
        f"({interval(estimates.burden[outcome])}).",
        ranked_bars(
            labels, averted, colours, axis(OUTCOMES[outcome].averted_words, rangemode="tozero"), hover, (low, high)
        ),
        comparison(estimates),
    )


def comparison_table(result: Result, estimates: Estimates, outcome: Outcome) -> TextTable:
    order, people = ranking(result, outcome), result.settings.people_vaccinated
    shown = HEADLINE_OUTCOMES if outcome in HEADLINE_OUTCOMES else (*HEADLINE_OUTCOMES, outcome)
    rows, records = [], []
    for strategy in order:
        estimate, deaths = estimates.averted[strategy], result.total("deaths", strategy)
        gains = {each: result.total(each, strategy) - result.total(each, "random") for each in OUTCOMES}
        per_death = people / deaths if deaths > 0 else np.nan
        rows.append(
            [
                strategy_label(strategy, result.table.jurisdiction),
                *(
                    f"{count(result.total(each, strategy))} ({percent(result.share(each, strategy))})\n"
                    f"{interval(estimate[each])}"
                    for each in shown
                ),
                "–"
                if strategy == "random"
                else f"{signed(gains['deaths'], 2)} deaths\n{signed(gains['dalys'], 2)} DALYs",
                count(per_death),
            ]
        )
        record: dict[str, Any] = {"strategy": strategy, "people_vaccinated_per_death_averted": per_death}
        for each in OUTCOMES:
            names = (f"{each}_averted", f"{each}_averted_low", f"{each}_averted_high", f"{each}_gain_over_lottery")
            record |= dict(zip(names, (*estimate[each], gains[each]), strict=True))
        records.append(record)
    return TextTable(
        "strategy-table",
        "Each strategy against no vaccination: the amount averted, its share of the total, and its 95% interval.",
        [
            "Strategy",
            *(OUTCOMES[each].averted_words for each in shown),
            "Gain over a lottery",
            "People vaccinated per death averted",
        ],
        rows,
        pd.DataFrame(records),
        marked=order.index(result.scenario.strategy),
    )


def quota_chart(result: Result, curves: QuotaCurves, outcome: Outcome) -> Chart:
    settings = result.settings
    marks = [settings.people_vaccinated, settings.first_tier_size]
    quotas = np.unique(np.concatenate([settings.people_willing * np.linspace(0, 1, 49) ** 1.5, marks]))
    averted = {strategy: curves.averted(strategy, quotas) for strategy in result.plans}
    lead = ratio(averted["optimal"] - averted["random"], result.total_burden(outcome))
    title = f"The choice of strategy matters most at about {count(quotas[lead.argmax()], 2)} people"
    drawn = _curves(result, quotas, averted, outcome, axis("People vaccinated"), "%{x:,.0f} people")
    drawn["layout"] |= marker_line(settings.people_vaccinated, "Now")
    return Chart(
        "quota-curve",
        title if lead.max() >= 0.001 else "The choice of strategy makes little difference at any supply",
        "Expected results as the supply grows to everyone eligible who accepts. The thick line is your strategy.",
        drawn,
        _long(result, "quota", quotas, averted, outcome),
    )


def efficacy_chart(result: Result, outcome: Outcome) -> Chart:
    efficacies = np.unique([0, 0.2, 0.6, 1, result.settings.efficacy])  # The curves are all but straight.
    averted = efficacy_curves(result, outcome, efficacies)
    share = ratio(averted[result.scenario.strategy][efficacies == 0.6][0], result.total_burden(outcome))
    drawn = _curves(result, efficacies, averted, outcome, axis("Efficacy against death", tickformat=".0%"), "%{x:.0%}")
    drawn["layout"] |= marker_line(result.settings.efficacy, "Now")
    return Chart(
        "efficacy-curve",
        f"With a vaccine that is 60% effective, this plan averts {percent(float(share))} of {OUTCOMES[outcome].words}",
        "Expected results at the current supply. Efficacy against infection and symptoms changes in step, unless you "
        "set it yourself.",
        drawn,
        _long(result, "efficacy", efficacies, averted, outcome),
    )


def doses_needed_table(result: Result, curves: QuotaCurves, share: float, outcome: Outcome) -> tuple[str, TextTable]:
    """The finding in a sentence, and the table."""
    needed = curves.doses_needed(share).sort_values("people", kind="stable", ignore_index=True)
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
    most = curves.averted(result.scenario.strategy, np.array([result.settings.people_willing]))[0]
    finding = (
        f"Averting {goal} takes {doses} doses, for {people} people"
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


def _curves(
    result: Result, x: Floats, averted: Mapping[Strategy, Floats], outcome: Outcome, x_axis: dict[str, Any], hover: str
) -> Figure:
    traces = [
        line(
            strategy_label(strategy, result.table.jurisdiction),
            values(x),
            averted[strategy],
            *STRATEGY_STYLES[strategy],
            width=3.5 if strategy == result.scenario.strategy else 2,
            hovertemplate=f"{hover}: %{{y:,.3r}} averted",
        )
        for strategy in ranking(result, outcome)
    ]
    fixed = {"automargin": False, "ticklabeloverflow": "allow"}  # Measuring the labels would slow every update.
    return figure(
        traces, x_axis | fixed, axis(OUTCOMES[outcome].averted_words, rangemode="tozero", **fixed), 360, showlegend=True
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
