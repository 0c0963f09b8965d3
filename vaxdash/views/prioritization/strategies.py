"""The headline figures, and the strategies side by side."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.phrases import count, counted, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.questions.tables import chance_best
from vaxdash.prioritization.result import Estimates, Result, ValueWithRange
from vaxdash.prioritization.scenario import Strategy
from vaxdash.views.base import DIAMOND, Chart, TextTable, axis, markers, ranked_bars, values
from vaxdash.views.colours import STRATEGY_STYLES
from vaxdash.views.prioritization.cautions import ASSUMES_SIZE
from vaxdash.views.prioritization.labels import range_word, strategy_label
from vaxdash.views.prioritization.wording import UPPER_END, direct_share, share_averted, share_words

HEADLINE_OUTCOMES: tuple[Outcome, ...] = ("deaths", "admissions", "cases", "dalys")
IF_THIS_SIZE = "at the assumed epidemic size"


class AvertedFigure(NamedTuple):
    outcome: Outcome
    share: str
    label: str
    share_range: str
    amount: str
    amount_range: str
    direct_amount: str
    """Under transmission, the part of the amount that is among those who get a dose."""


def interval(estimate: ValueWithRange, words: Callable[[float], str] = count) -> str:
    return f"{words(estimate.low)} to {words(estimate.high)}"


def signed(value: float, figures: int = 3) -> str:
    text = count(abs(value), figures)
    return text if text == "0" else f"{'+' if value > 0 else '−'}{text}"


def direct_shares(result: Result, outcome: Outcome) -> dict[Strategy, float] | None:
    if result.direct_part is None:
        return None
    return {name: direct_share(result, outcome, name) or 0.0 for name in result.direct_part}


def short_share(share: float) -> str:
    """For a figure that stands alone."""
    return share_words(share).replace("under ", "<")


def share_span(low: float, high: float) -> str:
    ends = short_share(low), short_share(high)
    return ends[1] if ends[0] == ends[1] else f"{ends[0].removesuffix('%')}–{ends[1]}"


def headlines(result: Result, *estimates: Estimates) -> list[AvertedFigure]:
    """Each takes its range from the first estimates that have its outcome. With none, the ranges are said to follow."""
    strategy, figures = result.scenario.strategy, []
    for outcome in HEADLINE_OUTCOMES:
        share_range, amount_range = "Working out the range…", ""
        if estimates:
            found = next(estimate for estimate in estimates if outcome in estimate.burden)
            share_range = share_span(*found.shares[strategy][outcome][1:])
            amount_range = f"({interval(found.averted[strategy][outcome])})"
        share, direct = result.share(outcome), direct_share(result, outcome)
        figures.append(
            AvertedFigure(
                outcome=outcome,
                share=share_span(share if direct is None else direct, share),
                label=f"of {OUTCOMES[outcome].words} averted",
                share_range=share_range,
                amount=count(result.total(outcome)),
                amount_range=amount_range,
                direct_amount="" if direct is None else count(direct * result.total_burden(outcome)),
            )
        )
    return figures


def figures_note(result: Result) -> str:
    """How to read the headline figures."""
    ranges = f"{range_word(result.settings).lower()}s"
    if result.scenario.transmission:
        return f"From direct protection to the total, whose {ranges} are in brackets. {UPPER_END}"
    return f"Brackets are {ranges}. Counts assume the epidemic's size."


def ranking(result: Result, outcome: Outcome) -> list[Strategy]:
    """Best first. Strategies that tie keep their usual order."""
    return sorted(result.averted, key=lambda strategy: -round(result.share(outcome, strategy), 9))


def comparison_chart(result: Result, estimates: Estimates | None, outcome: Outcome) -> Chart:
    """With no estimates, the ranges are said to follow."""
    order, jurisdiction, words = ranking(result, outcome), result.table.jurisdiction, OUTCOMES[outcome].words
    labels = [strategy_label(strategy, jurisdiction) for strategy in order]
    shares = np.array([result.share(outcome, strategy) for strategy in order])
    averted = np.array([result.total(outcome, strategy) for strategy in order])
    best, worst = share_words(shares[0]), share_words(shares[-1])
    chosen = result.scenario.strategy
    name = "Our list" if chosen == "recommended" else f"“{labels[order.index(chosen)]}”"
    title = f"{name} averts {share_averted(result, outcome)} of {words}"
    if best == worst and not result.scenario.transmission:
        title = f"Every strategy averts {best} of {words}"
    labels = [
        f"{label} (ceiling)" if strategy == "optimal" and not result.scenario.transmission else label
        for strategy, label in zip(order, labels, strict=True)
    ]
    if estimates is None:
        spans, ends, note = [share_words(each) for each in shares], None, ". Working out the ranges…"
        figures = {"averted": averted, "percent_averted": 100 * shares}
    else:
        spans = [interval(estimates.shares[strategy][outcome], share_words) for strategy in order]
        drawn_amounts, drawn_shares = (
            np.array([each[strategy][outcome] for strategy in order]).T
            for each in (estimates.averted, estimates.shares)
        )
        ends, note = (drawn_shares[1], drawn_shares[2]), f", with {range_word(result.settings).lower()}s."
        names = [f"{kind}averted{end}" for kind in ("", "percent_") for end in ("", "_low", "_high")]
        figures = dict(zip(names, [*drawn_amounts, *100 * drawn_shares], strict=True))
    hover = [
        f"{label}: {span}, or {count(amount)} {IF_THIS_SIZE}"
        for label, span, amount in zip(labels, spans, averted, strict=True)
    ]
    colours = [STRATEGY_STYLES[strategy][0] for strategy in order]
    across = axis(f"Share of {words} averted", rangemode="tozero", tickformat=".0%")
    drawn = ranked_bars(labels, shares, colours, across, hover, ends, map(short_share, shares))
    drawn["layout"]["meta"] |= {"keys": order, "marked": order.index(result.scenario.strategy)}
    caption = f"In {counted(result.settings.horizon_days, 'day')}{note}"
    first = {"strategy": order, "outcome": outcome, "burden": result.total_burden(outcome)}
    data = {name: np.broadcast_to(each, len(order)) for name, each in first.items()} | figures
    if (direct := direct_shares(result, outcome)) is not None:
        parts = [direct[strategy] for strategy in order]
        drawn["data"].append(markers("Direct part", values(parts), range(len(order)), DIAMOND, hoverinfo="skip"))
        caption += " ◇ direct part."
        data["percent_averted_direct"] = 100 * np.array(parts)
    return Chart("strategies", title, caption, drawn, data)


def chance(share: float) -> str:
    """A share of draws, which never proves certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share)


def comparison_table(result: Result, estimates: Estimates, outcome: Outcome) -> TextTable:
    order, people = ranking(result, outcome), result.settings.people_vaccinated
    shown = HEADLINE_OUTCOMES if outcome in HEADLINE_OUTCOMES else (*HEADLINE_OUTCOMES, outcome)
    direct, words = direct_shares(result, outcome), OUTCOMES[outcome].words
    chances = chance_best(estimates, outcome)
    rows, records = [], []
    for strategy in order:
        averted, shares = estimates.averted[strategy], estimates.shares[strategy]
        gains = {outcome: result.total(outcome, strategy) - result.total(outcome, "random") for outcome in OUTCOMES}
        per_death = float(ratio(people, averted["deaths"].value, np.nan))
        cells = [
            f"{share_words(shares[each].value)}\n{count(averted[each].value)}\n{interval(averted[each])}"
            for each in shown
        ]
        if direct is None:
            cells.append(
                "–"
                if strategy == "random"
                else f"{signed(gains['deaths'], 2)} deaths\n{signed(gains['dalys'], 2)} DALYs"
            )
        else:
            cells += [share_words(direct[strategy]), chance(chances[strategy])]
        rows.append([strategy_label(strategy, result.table.jurisdiction), *cells, count(per_death)])
        record: dict[str, Any] = {"strategy": strategy, "people_vaccinated_per_death_averted": per_death}
        for each in OUTCOMES:
            names = (f"{each}_averted", f"{each}_averted_low", f"{each}_averted_high", f"{each}_gain_over_lottery")
            record |= dict(zip(names, (*averted[each], gains[each]), strict=True))
        records.append(record)
    more = (
        ["Gain over a lottery"]
        if direct is None
        else [f"Direct part\nof {words}", f"Chance of being best\nfor {words}"]
    )
    return TextTable(
        "strategy-table",
        f"The share averted, then the count with its {range_word(result.settings).lower()}. {ASSUMES_SIZE}",
        ["Strategy", *(OUTCOMES[each].averted_words for each in shown), *more, "People vaccinated per death averted"],
        rows,
        pd.DataFrame(records),
        marked=order.index(result.scenario.strategy),
    )
