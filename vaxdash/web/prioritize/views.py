"""The questions that the study itself answers: which strategy, for whom, and with how much vaccine."""

from typing import Any

from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.questions.curves import QuotaCurves
from vaxdash.views.prioritization.coverage import MOST_ROWS, Coverage, age_impact
from vaxdash.views.prioritization.labels import capital, factor_label, region_word
from vaxdash.views.prioritization.strategies import (
    comparison_chart,
    comparison_table,
    doses_needed_table,
    efficacy_chart,
    quota_chart,
)
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, finding_card, toolbar


def strategies(shown: Shown) -> list[Any]:
    arguments = shown.result, shown.estimates, shown.outcome
    return [
        shown.outcome_control(),
        shown.plot(comparison_chart(*arguments)),
        parts.card("All strategies side by side", parts.text_table(comparison_table(*arguments))),
    ]


def who(shown: Shown) -> list[Any]:
    coverage, pool, table = Coverage(shown.result), not shown.display.all_regions, shown.result.table
    heatmaps = {factor: shown.plot(coverage.heatmap(factor, pool)) for factor in coverage.factors}
    regions = [heatmaps.pop("region")] if "region" in heatmaps else []
    if len(table.levels("region")) > MOST_ROWS + 1:
        label = f"Show all {len(table.levels('region'))} {region_word(table.jurisdiction, True)}"
        regions.append(toolbar(controls.checkbox("all_regions", label, False)))

    factors: dict[str, str] = {
        each: capital(factor_label(each, table.jurisdiction)) for each in ("age", *coverage.factors)
    }
    factor = shown.display.by if shown.display.by in factors else "age"
    impact_chart, impact_table = age_impact(shown.result, shown.outcome)
    return [
        *regions,
        parts.side_by_side(*heatmaps.values()),
        toolbar(controls.select("by", "Coverage by one factor", "age", factors)),
        shown.plot(coverage.single_factor(factor, pool)),
        shown.outcome_control(),
        shown.plot(impact_chart),
        parts.card("Impact by age band", parts.text_table(impact_table)),
    ]


def supply(shown: Shown) -> list[Any]:
    result, display = shown.result, shown.display
    curves = {outcome: QuotaCurves(result, outcome) for outcome in {shown.outcome, display.target_outcome}}
    needed = doses_needed_table(result, curves[display.target_outcome], display.target, display.target_outcome)
    goal = toolbar(
        controls.number("target", "How many doses to avert", 0.5, 0, 1, scale=100, unit="%"),
        controls.select("target_outcome", "of", "deaths", {outcome: OUTCOMES[outcome].words for outcome in OUTCOMES}),
    )
    return [
        shown.outcome_control(),
        shown.plot(quota_chart(result, curves[shown.outcome], shown.outcome)),
        shown.plot(efficacy_chart(result, shown.outcome)),
        finding_card(needed, goal),
    ]
