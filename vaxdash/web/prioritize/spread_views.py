"""The questions about transmission."""

from typing import Any

from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.epidemic import DAILY, daily_events
from vaxdash.prioritization.result import Result
from vaxdash.views.prioritization.cautions import limits, plan_cautions
from vaxdash.views.prioritization.spread import beds_chart, epidemic_chart, map_chart
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Shown, toolbar


def _if_switched_off(shown: Shown, result: Result) -> list[Any]:
    if shown.asked.transmission:
        return []
    said = "This question counts transmission, and the figures above do not."
    borrowed = [each for each in plan_cautions(result) if each not in plan_cautions(shown.result)]
    switch = controls.change("Count transmission everywhere", {"transmission": True})
    return [parts.notices([" ".join([said, *borrowed])]), toolbar(switch)]


def epidemic(shown: Shown) -> list[Any]:
    result = (
        shown.result
        if shown.asked.transmission
        else evaluate(shown.result.table, shown.asked.replace(transmission=True))
    )
    daily, outcome = daily_events(result), shown.display.daily
    choices: dict[str, str] = {each: each.capitalize() for each in DAILY}
    beds = controls.number(
        "hospital_beds",
        "Hospital beds",
        result.table.place.hospital_beds,
        1,
        1e10,
        placeholder="unknown",
        id="chart-beds",
    )
    return [
        *_if_switched_off(shown, result),
        toolbar(controls.select("daily", "Show", "infections", choices), beds),
        shown.plot(epidemic_chart(result, daily, outcome)),
        shown.plot(beds_chart(result, daily)),
    ]


def decision_map(shown: Shown) -> list[Any]:
    result = (
        evaluate(shown.result.table, shown.asked.replace(transmission=True), [shown.asked.strategy])
        if not shown.asked.transmission
        else shown.result
    )
    return [
        shown.plot(map_chart(result)),
        *_if_switched_off(shown, result),
        parts.notices(limits(result.settings)[1:2]),
    ]
