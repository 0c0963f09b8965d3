"""The questions that turn a ranking into a plan that can be carried out."""

import math
from dataclasses import replace
from typing import Any

from dash import html

from vaxdash.errors import InputError
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.phrases import counted
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.plans.strategies import available_factors
from vaxdash.prioritization.questions.difference import difference
from vaxdash.prioritization.questions.fairness import fairness
from vaxdash.prioritization.questions.stretch import MOST_TIMES, Stretch
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK, Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.campaign import deliveries_table, stock_chart, stretch_chart
from vaxdash.views.prioritization.fairness import fairness_charts, fairness_table, reserve_chart
from vaxdash.views.prioritization.labels import capital, factor_label
from vaxdash.views.prioritization.regions import allocation_table, timeline_chart, timeline_table
from vaxdash.views.prioritization.trade_offs import difference_table, factor_chart, first_tier_table
from vaxdash.views.prioritization.wording import summary
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, finding_card, toolbar
from vaxdash.web.prioritize.region_views import region_views
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.prioritize.sidebar import pace_control

EXAMPLE_WEEKS = 10


def where(shown: Shown) -> list[Any]:
    result = in_regions(shown.result)
    allocation = AllocationList(result)
    listed = finding_card(allocation_table(allocation))
    if len(result.table.levels("region")) == 1:
        return [listed, *_when(shown)]
    return [*region_views(shown, allocation), listed, *_when(shown)]


def _when(shown: Shown) -> list[Any]:
    """With no pace there is no timeline, so one is assumed, and said. The order stays as it is."""
    result, pace = shown.result, [pace_control(id="timeline-pace")]
    example = max(math.ceil(result.settings.people_vaccinated / EXAMPLE_WEEKS), 1)
    stock = []
    if result.settings.schedule is not None:
        stock = [finding_card(deliveries_table(result.settings)), shown.plot(stock_chart(result.settings))]
    elif shown.asked.per_week is None:
        result = replace(result, settings=read_settings(result.table, shown.asked.replace(per_week=example)))
        said = (
            "The figures above take everyone to be vaccinated at once. This shows "
            f"{counted(example, 'person', rounded=True)} a week."
        )
        pace += [controls.change("Use this pace", {"per_week": example}), html.P(said, className="hint")]
    allocation = AllocationList(result)
    by_region = len(result.table.levels("region")) > 1
    return [
        *stock,
        toolbar(*pace),
        parts.plot(timeline_chart(allocation), summary(result.settings)),
        parts.card("When each place opens each tier", parts.text_table(timeline_table(allocation)))
        if by_region
        else None,
    ]


def factors(shown: Shown) -> list[Any]:
    table = shown.result.table
    options: dict[str, str] = {
        factor: capital(factor_label(factor, table.jurisdiction)) for factor in available_factors(table)
    }
    chart, without_race = factor_chart(shown.result)
    chooser = [control_for("factors", ["age"], options, also={"strategy": "custom"})]
    if without_race:
        blind = {"strategy": "custom", "factors": [option for option in options if option != "race_ethnicity"]}
        chooser += [html.P(without_race), toolbar(controls.change("Use every factor but race", blind))]
    cost = first_tier_table(shown.result)
    return [parts.card("Choose the factors", *chooser), shown.plot(chart), cost and finding_card(cost)]


def fair(shown: Shown) -> list[Any]:
    result, per_head = shown.result, fairness(shown.result)
    return [
        shown.outcome_control(),
        parts.side_by_side(*map(shown.plot, fairness_charts(result, per_head, shown.outcome))),
        parts.card(
            "Who gets the doses, and who gains", parts.text_table(fairness_table(result, per_head, shown.outcome))
        ),
    ]


def reserve(shown: Shown) -> list[Any]:
    result = shown.result
    if result.table.place.population.vulnerability is None:
        advice = ["To try a reserve, add each region's vulnerability on the Data page."]
        if len(result.table.levels("region")) == 1:
            advice = ["A reserve needs several regions, and this place has one."]
        if len(result.table.levels("race_ethnicity")) == 1:
            advice.insert(0, "These data have no race, ethnicity or vulnerability, so fairness cannot be judged.")
        return [parts.notices([" ".join(advice)])]
    if result.settings.age_lines is not None:
        return [parts.notices(["A reserve cannot be kept with products that are for different ages."])]
    slider = controls.share("reserve", "Share of doses to reserve", 0, id="fair-reserve")
    return [
        parts.card("A reserve for the most vulnerable places", slider),
        shown.plot(reserve_chart(result, shown.outcome)),
    ]


def compare(shown: Shown) -> list[Any]:
    settings, pinned = shown.result.settings, shown.display.pinned
    current = settings.with_its_supply.replace(
        efficacy=shown.asked.efficacy if settings.table.basis.from_profile else settings.scenario.efficacy,
    )
    pin = controls.change("Pin this plan", {"pinned": to_query(current, ALWAYS_IN_LINK)}, look="button primary")
    if pinned is None:
        how = html.P("Pin the plan that you have now. Then change any control, and see the difference that it makes.")
        return [parts.card("Compare two plans", how, toolbar(pin))]
    unpin = controls.change("Unpin", {"pinned": None})
    try:
        baseline, problems = read_query(Scenario, parse_query(pinned), lambda scenario: scenario)
        if problems:
            raise InputError(" ".join(problems.values()))
        gaps = difference(settings.table, shown.asked, baseline)
    except InputError as error:
        refusal = parts.notices([f"The pinned plan cannot be used. {error}"], "error")
        return [parts.card("Compare two plans", refusal, toolbar(pin, unpin))]
    back = controls.change("Go back to the pinned plan", parse_query(pinned), keep=("view", "pinned"))
    plans = html.P(
        [
            html.Strong("This plan. "),
            summary(settings),
            html.Br(),
            html.Strong("Pinned. "),
            summary(read_settings(settings.table, baseline)),
        ]
    )
    return [
        finding_card(difference_table(settings, gaps, shown.outcome), plans, toolbar(pin, back, unpin)),
        shown.outcome_control(),
    ]


def stretch(shown: Shown) -> list[Any]:
    display = shown.display
    chooser = toolbar(
        controls.number("times", "Times as many people", 2, 1, MOST_TIMES),
        controls.checkbox("fraction", "By smaller doses, not fewer visits", False),
        controls.number("relative_efficacy", "Efficacy kept, if you know it", None, 0, 1, scale=100, unit="%"),
    )
    stretched = Stretch(shown.result, display.times, display.fraction)
    return [chooser, shown.plot(stretch_chart(stretched, display.relative_efficacy))]
