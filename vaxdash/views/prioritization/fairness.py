"""Whether a plan is fair, and what a reserve for vulnerable regions does."""

import numpy as np
import pandas as pd

from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.queues import vulnerable_regions
from vaxdash.prioritization.questions.curves import reserve_curve
from vaxdash.prioritization.result import Result
from vaxdash.views.base import Chart, TextTable, Trace, axis, figure, label_axis, line, marker_line, plain, values
from vaxdash.views.colours import GREEN, PALE, STRATEGY_STYLES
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
        before, after = (rows[f"{outcome}_per_100k_{when}"].to_numpy() for when in ("before", "after"))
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
                "Expected burden per head, not adjusted for age. The gap is the highest rate less the lowest.",
                figure(traces, across, label_axis(labels), height=70 + 50 * len(labels), showlegend=True, bargap=0.3),
                rows,
            )
        )
    return charts


def fairness_table(result: Result, per_head: pd.DataFrame, outcome: Outcome) -> TextTable:
    words = capital(OUTCOMES[outcome].words)
    rates = per_head[[f"{outcome}_per_100k_{when}" for when in ("before", "averted", "after")]].to_numpy()
    doses = 100 * per_head["coverage"] * result.settings.doses_per_person
    rows = [
        [label, count(people), percent(coverage, 1), number(given), *map(number, row)]
        for label, people, coverage, given, row in zip(
            _labels(per_head), per_head["people"], per_head["coverage"], doses, rates, strict=True
        )
    ]
    caption = "Doses and burden per head."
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
    effect = f"averts {count(abs(change), 2)} {'more' if change > 0 else 'fewer'} {words} overall"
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
        f"A reserve of {percent(example)} {'changes nothing overall' if count(change) == '0' else effect}",
        f"Against no reserve. After the first tier, the reserved share of each delivery goes to the {where} "
        "in the strategy's order, and the rest follows the strategy everywhere.",
        figure(traces, across, up, showlegend=True, **marker_line(scenario.reserve, "Now")),
        pd.DataFrame(
            {"reserve": reserves, "outcome": outcome, "averted": overall, "averted_in_vulnerable_regions": within}
        ),
    )
