"""The epidemic day by day."""

from typing import Any

from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.epidemic import DAILY, daily_events
from vaxdash.views.prioritization.cautions import plan_cautions
from vaxdash.views.prioritization.spread import beds_chart, epidemic_chart
from vaxdash.web import controls
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.prioritize.sure_views import if_switched_off


def epidemic(shown: Shown) -> list[Any]:
    result = (
        shown.result
        if shown.asked.transmission
        else evaluate(shown.result.table, shown.asked.replace(transmission=True))
    )
    daily, outcome = daily_events(result), shown.display.daily
    choices: dict[str, str] = {each: each.capitalize() for each in DAILY}
    beds = control_for("hospital_beds", result.table.place.hospital_beds, placeholder="unknown", id="chart-beds")
    return [
        *if_switched_off(shown, plan_cautions(result)),
        toolbar(controls.select("daily", "Show", "infections", choices), beds),
        shown.plot(epidemic_chart(result, daily, outcome)),
        shown.plot(beds_chart(result, daily)),
    ]
