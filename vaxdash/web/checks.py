"""The model checks of one jurisdiction, as a section of the Data page."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.risk.fitting.hazards import commonest_levels, hazard_ratios
from vaxdash.risk.fitting.window_checks import back_test_of, window_label
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.catalog import open_jurisdiction
from vaxdash.views import checks as charts
from vaxdash.views.base import Chart
from vaxdash.web import parts

Draw = Callable[[Jurisdiction, pd.DataFrame], list[Chart]]

CHECKS: dict[str, tuple[str, Draw | None]] = {
    "incidence": ("Who died? Observed rates", charts.incidence_charts),
    "fitted_against_observed": ("Does the fit match the deaths?", charts.fit_charts),
    "overdispersion": ("Are the intervals wide enough? Overdispersion", None),
    "stability": ("Did the ratios hold still over time?", charts.stability_charts),
    "back_test": ("Would it have predicted later deaths? The back-test", charts.back_test_charts),
    "back_test_forecast": ("Would the forecast have placed them better?", charts.back_test_charts),
    "recalibration": ("Does the fatality rate agree with confirmed cases?", None),
    "seroprevalence": ("Does it agree with antibody surveys?", charts.seroprevalence_charts),
    "public_margins": ("Do public counts give the study's ratios?", charts.public_margin_charts),
}
"""Each check's question, and what draws its table."""

RATIOS = (
    "Poisson regression gives each factor's effect on the risk of death with the others held equal. The model's "
    "risks start from these ratios."
)


def checks_section(jurisdiction_id: str) -> Component:
    """Each check's finding, or why it is not available, with its charts folded beneath."""
    opened = open_jurisdiction(jurisdiction_id)
    jurisdiction = opened.jurisdiction
    if jurisdiction.fitted is None:
        return parts.card(
            "There is no fit to check",
            html.P(f"{jurisdiction.place.name} has no deaths of its own, so its risks come from a disease's profile."),
        )
    found = {"back_test_forecast": back_test_of(jurisdiction, "forecast"), **jurisdiction.fitted.checks}
    footnote = f"{jurisdiction.place.name}, {window_label(jurisdiction.epidemic.start, jurisdiction.epidemic.end)}."
    ratios = hazard_ratios(jurisdiction, opened.hazards, commonest_levels(jurisdiction))
    entries = [
        _entry(
            "ratios",
            "Who is most at risk? Hazard ratios",
            RATIOS,
            charts.hazard_ratio_charts(jurisdiction, ratios),
            footnote,
        )
    ]
    for name, (question, draw) in CHECKS.items():
        if check := found.get(name):
            drawn = draw(jurisdiction, check.table) if draw and check.table is not None else []
            drawn = (
                [replace(each, id=f"forecast-{each.id}") for each in drawn] if name == "back_test_forecast" else drawn
            )
            entries.append(_entry(name, question, check.statement, drawn, footnote))
    heading = html.H2(f"How well does the model fit {jurisdiction.place.name}?")
    return html.Section([heading, *entries], id="model-checks", className="card checks")


def _entry(name: str, question: str, finding: str, drawn: Sequence[Chart], footnote: str) -> Component:
    children: list[Component] = [html.H3(question), html.P(finding)]
    if drawn:
        plots = html.Div([parts.plot(chart, footnote) for chart in drawn], className="folded-body")
        label = html.Summary("Chart" if len(drawn) == 1 else f"Charts ({len(drawn)})")
        children.append(html.Details([label, plots], className="folded", open=name == "ratios"))
    return html.Div(children, id=f"check-{name}", className="check")
