"""The questions that turn a ranking into a plan that can be carried out."""

from typing import Any

from dash import html

from vaxdash.api import plan_cost
from vaxdash.economics.programme_cost import DEFAULT_ADMINISTRATION_COST, DEFAULT_PRICE
from vaxdash.errors import InputError
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.phrases import count, dollars
from vaxdash.prioritization.plans.strategies import available_factors
from vaxdash.prioritization.questions.difference import difference
from vaxdash.prioritization.questions.fairness import fairness
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK, Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.storage.shapes import region_shapes
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.fairness import fairness_charts, fairness_table, reserve_chart
from vaxdash.views.prioritization.labels import capital, factor_label
from vaxdash.views.prioritization.regions import allocation_table, region_charts, timeline_chart, timeline_table
from vaxdash.views.prioritization.trade_offs import difference_table, factor_chart, first_tier_table, sensitivity_table
from vaxdash.views.prioritization.wording import summary
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, finding_card, toolbar
from vaxdash.web.prioritize.sidebar import pace_control


def where(shown: Shown) -> list[Any]:
    result = shown.result
    listed = finding_card(allocation_table(AllocationList(result)))
    if len(result.table.levels("region")) == 1:
        return [listed]
    maps = region_charts(result, shown.outcome, region_shapes(result.table.jurisdiction))
    return [shown.outcome_control(), parts.side_by_side(*map(shown.plot, maps)), listed]


def when(shown: Shown) -> list[Any]:
    pace = [pace_control(id="timeline-pace")]
    if shown.asked.per_week is None and (tenth := shown.result.settings.quota // 10) > 0:
        pace.append(controls.change(f"Try {count(tenth)} a week", {"per_week": tenth}))
    allocation = AllocationList(shown.result)
    by_region = shown.asked.per_week is not None and len(shown.result.table.levels("region")) > 1
    return [
        toolbar(*pace),
        shown.plot(timeline_chart(allocation)),
        parts.card("When each place opens each tier", parts.text_table(timeline_table(allocation)))
        if by_region
        else None,
    ]


def factors(shown: Shown) -> list[Any]:
    table = shown.result.table
    options: dict[str, str] = {
        each: capital(factor_label(each, table.jurisdiction)) for each in available_factors(table)
    }
    chart, without_race = factor_chart(shown.result)
    chooser = [
        controls.checklist("factors", "Factors that the plan may use", ["age"], options, also={"strategy": "custom"})
    ]
    if without_race:
        blind = {"strategy": "custom", "factors": [each for each in options if each != "race_ethnicity"]}
        chooser += [html.P(without_race), toolbar(controls.change("Use every factor but race", blind))]
    cost = first_tier_table(shown.result)
    return [parts.card("Choose the factors", *chooser), shown.plot(chart), cost and finding_card(cost)]


def fair(shown: Shown) -> list[Any]:
    result, per_head = shown.result, fairness(shown.result)
    children = [
        shown.outcome_control(),
        parts.side_by_side(*map(shown.plot, fairness_charts(result, per_head, shown.outcome))),
        parts.card(
            "Who gets the doses, and who gains", parts.text_table(fairness_table(result, per_head, shown.outcome))
        ),
    ]
    if result.table.place.population.vulnerability is None:
        advice = ["To try a reserve, add each region's vulnerability on the Data page."]
        if len(result.table.levels("region")) == 1:
            advice = ["A reserve needs several regions, and this jurisdiction has one."]
        if len(per_head) == 1:
            advice.insert(0, "These data have no race, ethnicity or vulnerability, so fairness cannot be judged.")
        return [*children, parts.notices([" ".join(advice)])]
    reserve = controls.share("reserve", "Share of doses to reserve", 0, id="fair-reserve")
    return [
        *children,
        parts.card("A reserve for the most vulnerable places", reserve),
        shown.plot(reserve_chart(result, shown.outcome)),
    ]


def compare(shown: Shown) -> list[Any]:
    settings, pinned = shown.result.settings, shown.display.pinned
    current = shown.asked.replace(quota=settings.quota, efficacy=settings.efficacy)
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
        finding_card(difference_table(gaps, shown.outcome), plans, toolbar(pin, back, unpin)),
        shown.outcome_control(),
    ]


def robust(shown: Shown) -> list[Any]:
    return [finding_card(sensitivity_table(shown.result))]


def cost(shown: Shown) -> list[Any]:
    costs = plan_cost(shown.result, shown.estimates)
    doses = shown.result.settings.doses_used
    rates = {
        "daly": ("Per DALY averted", costs.per_daly_averted),
        "death": ("Per death averted", costs.per_death_averted),
    }
    return [
        parts.headlines(
            parts.headline("programme-cost", "Programme cost", dollars(costs.cost), f"for {count(doses)} doses"),
            *(
                parts.headline(
                    f"cost-per-{name}", label, rate.text, rate.interval_text and f"95% interval {rate.interval_text}"
                )
                for name, (label, rate) in rates.items()
            ),
        ),
        parts.card(
            costs.sentence,
            toolbar(
                controls.number("price", "Price of a dose", DEFAULT_PRICE, 0, 100_000, unit="$"),
                controls.number(
                    "administration_cost", "Cost of giving it", DEFAULT_ADMINISTRATION_COST, 0, 100_000, unit="$"
                ),
            ),
            html.P(f"{costs.left_out} The defaults are 2020 US dollars, from Kohli et al. (2020)."),
        ),
    ]
