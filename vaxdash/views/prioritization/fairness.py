"""Whether a plan is fair, and what a reserve for vulnerable regions does."""

import numpy as np
import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.queues import vulnerable_regions
from vaxdash.prioritization.questions.curves import reserve_curve
from vaxdash.prioritization.result import Result
from vaxdash.views.base import Chart, TextTable, Trace, axis, figure, label_axis, line, marker_line, plain, values
from vaxdash.views.colours import GREEN, PALE, STRATEGY_STYLES
from vaxdash.views.prioritization.cautions import ASSUMES_SIZE
from vaxdash.views.prioritization.labels import capital, level_label, region_word

_FACTOR_WORDS = {"race_ethnicity": "race and ethnicity", "vulnerability": "vulnerability"}


def _labels(rows: pd.DataFrame) -> list[str]:
    pairs = zip(rows["factor"], rows["level"], strict=True)
    return [level_label(factor, level) if factor == "race_ethnicity" else level for factor, level in pairs]


def fairness_charts(result: Result, per_head: pd.DataFrame, outcome: Outcome) -> list[Chart]:
    """One chart for each factor in `per_head`, which comes from `prioritization.fairness.fairness`."""
    charts, words = [], OUTCOMES[outcome].words
    for factor, name in _FACTOR_WORDS.items():
        rows = per_head[per_head["factor"] == factor]
        if len(rows) < 2:
            continue
        labels = _labels(rows)
        before, after = (rows[f"{outcome}_per_100k_{when}_age_adjusted"].to_numpy() for when in ("before", "after"))
        series = (
            ("No vaccination", before, PALE),
            ("With this plan", after, STRATEGY_STYLES[result.scenario.strategy][0]),
        )
        traces: list[Trace] = [
            {
                "type": "bar",
                "orientation": "h",
                "name": label,
                "x": values(rates),
                "y": list(range(len(labels))),
                "marker": {"color": colour},
                "hovertext": [
                    plain(f"{level}, {label.lower()}: {number(rate)}")
                    for level, rate in zip(labels, rates, strict=True)
                ],
                "hoverinfo": "text",
            }
            for label, rates, colour in series
        ]
        was, now = number(np.ptp(before), 2), number(np.ptp(after), 2)
        change = (
            f"stays at {was}"
            if was == now
            else f"{'narrows' if np.ptp(after) < np.ptp(before) else 'widens'} from {was} to {now}"
        )
        across = axis(f"{capital(words)} per 100,000 people", rangemode="tozero")
        charts.append(
            Chart(
                f"fairness-{factor.replace('_', '-')}",
                f"By {name}, the gap in {words} {change} per 100,000",
                "Burden per head, as if each had the whole place's ages. The gap is the highest rate less the lowest. "
                "These rates assume the epidemic's size.",
                figure(traces, across, label_axis(labels), height=70 + 50 * len(labels), showlegend=True, bargap=0.3),
                rows,
            )
        )
    return charts


def fairness_table(result: Result, per_head: pd.DataFrame, outcome: Outcome) -> TextTable:
    words = capital(OUTCOMES[outcome].words)
    columns = [f"{outcome}_per_100k_{when}" for when in ("before", "averted", "after")]
    crude, adjusted = (per_head[[column + ending for column in columns]].to_numpy() for ending in ("", "_age_adjusted"))
    rates = [
        [f"{number(rate)}\ncrude {number(raw)}" for rate, raw in zip(*row, strict=True)]
        for row in zip(adjusted, crude, strict=True)
    ]
    doses = 100 * per_head["coverage"] * ratio(result.settings.doses_used, round(result.settings.people_vaccinated))
    rows = [
        [label, count(people), percent(coverage, 1), number(given), *row]
        for label, people, coverage, given, row in zip(
            _labels(per_head), per_head["people"], per_head["coverage"], doses, rates, strict=True
        )
    ]
    caption = "Rates are adjusted to the whole place's ages. Crude rates hide a disparity where one group is younger."
    if result.table.place.population.vulnerability is not None:
        regions = region_word(result.table.jurisdiction, True)
        caption += f" Vulnerability classes are whole {regions}, each holding about a quarter of the people."
    header = ["Who", "People", "Vaccinated", "Doses per 100 people"]
    header += [f"{words} before\nper 100,000", "Averted\nper 100,000", "After\nper 100,000"]
    return TextTable("fairness-table", caption, header, rows, per_head)


def reserve_chart(result: Result, outcome: Outcome) -> Chart:
    scenario, jurisdiction, words = result.scenario, result.table.jurisdiction, OUTCOMES[outcome].words
    example = scenario.reserve or 0.5
    reserves = np.unique([*np.arange(11) / 10, example])
    averted, vulnerable = reserve_curve(result, reserves, outcome), vulnerable_regions(jurisdiction)
    overall, within = averted.sum(axis=1), averted[:, vulnerable].sum(axis=1)
    change = float(overall[reserves == example][0] - overall[0])
    points = 100 * float(ratio(change, result.total_burden(outcome)))
    effect = f"{'raises' if change > 0 else 'lowers'} the share of {words} averted by {abs(points):.1f} points"
    where = f"{vulnerable.sum()} most vulnerable {region_word(jurisdiction, bool(vulnerable.sum() > 1))}"
    hover = {"hovertemplate": "Reserve of %{x:.0%}: %{y:+,.3r}"}
    traces = [
        line(
            "Overall", values(reserves), overall - overall[0], STRATEGY_STYLES[scenario.strategy][0], width=3, **hover
        ),
        line(f"In the {where}", values(reserves), within - within[0], GREEN, "dash", **hover),
    ]
    across = axis("Share of doses reserved", tickformat=".0%")
    up = axis(f"{OUTCOMES[outcome].averted_words}, change")
    return Chart(
        "reserve-curve",
        f"A reserve of {percent(example)} {'makes almost no difference overall' if abs(points) < 0.05 else effect}",
        f"Against no reserve. After the first tier, the reserved share of each delivery goes to the {where} "
        f"in the strategy's order, and the rest follows the strategy everywhere. {ASSUMES_SIZE}",
        figure(traces, across, up, showlegend=True, **marker_line(scenario.reserve, "Now")),
        pd.DataFrame(
            {"reserve": reserves, "outcome": outcome, "averted": overall, "averted_in_vulnerable_regions": within}
        ),
    )
