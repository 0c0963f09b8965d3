"""How sure is it: the plan on screen under other assumptions, how the list was chosen, and what R would change."""

from typing import Any

from dash import html

from vaxdash.errors import InputError
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.views.prioritization.cautions import limits, plan_cautions
from vaxdash.views.prioritization.how_sure import HowSure
from vaxdash.views.prioritization.list_notes import lists_weighed
from vaxdash.views.prioritization.plan_list import PlanList
from vaxdash.views.prioritization.spread import map_chart
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.prioritize.guidance_views import beside_guidance


def how_sure(shown: Shown) -> list[Any]:
    sure = HowSure(shown.result)
    return [
        parts.card(sure.finding, html.Div(parts.text_table(sure.table()), id="overturned-by")),
        _why_this_advice(shown),
        *_other_r(shown),
    ]


def _why_this_advice(shown: Shown) -> Any:
    ours = shown.asked.replace(strategy="recommended")
    words = PlanList(evaluate(shown.result.table, ours, ["recommended"])).words
    return parts.card(
        "Why this advice?" if shown.asked == ours else "The list that we recommend, and why",
        html.P(words, id="recommended-words"),
        *beside_guidance(shown),
        parts.text_table(lists_weighed(Planner(shown.result.table, ours, keep=True))),
    )


def _other_r(shown: Shown) -> list[Any]:
    """Without transmission it is one row of the table, unless a link asks for the map itself."""
    if shown.asked.transmission:
        return [shown.plot(map_chart(shown.result)), parts.notices(limits(shown.result.settings)[1:2])]
    if shown.display.view != "map":
        return []
    try:
        result = evaluate(shown.result.table, shown.asked.replace(transmission=True), [shown.asked.strategy])
    except InputError as error:
        return [parts.notices([f"Transmission cannot be counted. {error}"], "warning")]
    return [shown.plot(map_chart(result)), *if_switched_off(shown, plan_cautions(result))]


def if_switched_off(shown: Shown, cautions: list[str]) -> list[Any]:
    """`cautions` are those of a result with transmission."""
    if shown.asked.transmission:
        return []
    said = "This chart counts transmission, and the figures above do not."
    more = [caution for caution in cautions if caution not in plan_cautions(shown.result)]
    switch = controls.change("Count transmission everywhere", {"transmission": True})
    return [parts.notices([" ".join([said, *more])]), toolbar(switch)]
