"""The questions that the study itself answers: which strategy, for whom, and with how much vaccine."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.views.base import Chart
from vaxdash.views.prioritization.age_patterns import patterns_table
from vaxdash.views.prioritization.coverage import MOST_ROWS, Coverage, age_impact
from vaxdash.views.prioritization.curves import doses_needed_table, efficacy_chart, quota_chart
from vaxdash.views.prioritization.labels import capital, factor_label, region_word
from vaxdash.views.prioritization.list_notes import why_not
from vaxdash.views.prioritization.opening import Overview, bar_curves
from vaxdash.views.prioritization.spread import bed_days
from vaxdash.views.prioritization.strategies import comparison_chart, comparison_table
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, finding_card, toolbar
from vaxdash.web.widgets import Widget, as_json


class Awaited(Widget):
    """The place of the strategies' chart, where it comes with a later stage. `meanwhile` is it without ranges."""


class Delivered(Widget):
    """Hands over that chart, and the curves along which its bars follow the quota."""


def _following(shown: Shown, chart: Chart) -> Component:
    chart.figure["layout"]["meta"]["follows"] = True
    return shown.plot(chart)


def opening(shown: Shown) -> list[Any]:
    """Under transmission, comparing every strategy takes hundreds of runs, so the headline does not wait for it."""
    result, outcome = shown.result, shown.outcome
    bars: Component = Awaited()
    if shown.ranges_every_strategy_at_once:
        bars = _following(shown, comparison_chart(result, shown.estimates_of_outcome, outcome))
    elif not result.scenario.transmission:
        bare = _following(shown, comparison_chart(result, None, outcome))
        bars = Awaited(meanwhile=as_json(bare)["props"], quota=result.settings.quota)
    return [html.Div([bars, _following(shown, Overview(result).chart())], className="side-by-side opening")]


def _delivered(shown: Shown) -> list[Any]:
    result, outcome, key = shown.result, shown.outcome, shown.curves_key(opening=True)
    if shown.ranges_every_strategy_at_once:
        return []
    curves = remember(key, 0, lambda: bar_curves(result, outcome)) if result.scenario.transmission else None
    chart = _following(shown, comparison_chart(result, shown.estimates, outcome))
    return [Delivered(plot=as_json(chart)["props"], curves=curves, curvesKey=key, quota=result.settings.quota)]


def side_by_side(shown: Shown) -> list[Any]:
    table = parts.text_table(comparison_table(shown.result, shown.estimates, shown.outcome))
    strategies = parts.card(
        "All strategies side by side", shown.outcome_control(), table, html.P(bed_days(shown.result))
    )
    reasons = why_not(shown.result, shown.outcome)
    longer = (
        parts.card("Why we do not recommend a longer bar", parts.bullets(reasons, id="why-not")) if reasons else None
    )
    return [*_delivered(shown), longer, *_patterns(shown), strategies]


def _patterns(shown: Shown) -> list[Any]:
    return [finding_card(patterns_table(shown.result))] if shown.asked.pathogen else []


def who(shown: Shown) -> list[Any]:
    coverage, pool, table = Coverage(shown.result), not shown.display.all_regions, shown.result.table
    heatmaps = {factor: shown.plot(coverage.heatmap(factor, pool)) for factor in coverage.factors}
    regions = [heatmaps.pop("region")] if "region" in heatmaps else []
    if len(table.levels("region")) > MOST_ROWS + 1:
        label = f"Show all {len(table.levels('region'))} {region_word(table.jurisdiction, True)}"
        regions.append(toolbar(controls.checkbox("all_regions", label, False)))

    return [*regions, parts.side_by_side(*heatmaps.values())]


def by_age(shown: Shown) -> list[Any]:
    coverage, pool, table = Coverage(shown.result), not shown.display.all_regions, shown.result.table
    factors: dict[str, str] = {
        each: capital(factor_label(each, table.jurisdiction)) for each in ("age", *coverage.factors)
    }
    factor = shown.display.by if shown.display.by in factors else "age"
    impact_chart, impact_table = age_impact(shown.result, shown.outcome)
    return [
        toolbar(controls.select("by", "Coverage by one factor", "age", factors)),
        shown.plot(coverage.single_factor(factor, pool)),
        shown.outcome_control(),
        shown.plot(impact_chart),
        parts.card("Impact by age band", parts.text_table(impact_table)),
    ]


def supply(shown: Shown) -> list[Any]:
    result, display = shown.result, shown.display
    needed = doses_needed_table(result, display.target, display.target_outcome)
    goal = toolbar(
        controls.number("target", "How many doses to avert", 0.5, 0, 1, scale=100, unit="%"),
        controls.select("target_outcome", "of", "deaths", {outcome: OUTCOMES[outcome].words for outcome in OUTCOMES}),
    )
    return [
        shown.outcome_control(),
        shown.plot(quota_chart(result, shown.outcome)),
        shown.plot(efficacy_chart(result, shown.outcome)),
        finding_card(needed, goal),
    ]
