"""Value for money: what does vaccination cost, and up to what price is it worth it?"""

from functools import partial
from urllib.parse import urlencode

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from vaxdash.analyses import split
from vaxdash.analyses.economics import analyse_in
from vaxdash.analyses.requests import EconomicRequest
from vaxdash.economics import Analysis
from vaxdash.intake.economics import TABLE_FIELDS, scenario_json
from vaxdash.links import Query, read_query
from vaxdash.views.economics import wording
from vaxdash.web import parts
from vaxdash.web.briefing import with_briefing
from vaxdash.web.economics.panel import offer_file, panel, population_picker, upload_id
from vaxdash.web.economics.views import VIEWS
from vaxdash.web.page import Results, analysis_layout, answer_live, chosen_view, question_bar

QUESTIONS = {name: question for name, (question, _) in VIEWS.items()}


def layout(query: Query) -> Component:
    beside = with_briefing("value", population_picker(query.get("jurisdiction", "")))
    return analysis_layout("value", wording.QUESTION, panel(), beside=beside)


def register(app: Dash) -> None:
    answer_live(app, "value", respond)
    for field in TABLE_FIELDS:
        files, offer = Input(upload_id(field), "files"), Output(f"{upload_id(field)}-read", "children")
        app.callback(offer, files, prevent_initial_call=True)(partial(offer_file, field))


def _analyse(request: EconomicRequest) -> Analysis:
    scenario, arguments = split(request)
    return analyse_in(scenario, **arguments)


def respond(query: Query) -> Results:
    analysis, problems = read_query(EconomicRequest, query, _analyse)
    if "jurisdiction" in problems:
        return Results([parts.notices([problems["jurisdiction"]], "error")])
    view, priced = chosen_view(query, QUESTIONS), not analysis.at_foreign_prices
    step_five = "./?view=cost" if priced else f"./?{urlencode({'jurisdiction': query['jurisdiction']})}&view=cost"
    return Results(
        [
            parts.answer(wording.verdict(analysis)),
            parts.headlines(*(parts.headline(*figure) for figure in wording.headlines(analysis))),
            html.P(wording.prevented(analysis), id="prevented", className="caption"),
            parts.notices(analysis.warnings, "warning"),
            question_bar(QUESTIONS, view) if priced else None,
            html.Div(VIEWS[view][1](analysis), id=f"view-{view}", className="stack") if priced else None,
            html.P(
                [
                    "For any country, disease and plan, and where to stop, see step 5 of ",
                    html.A("Prioritize", href=step_five),
                    ".",
                ],
                className="caption",
            ),
            _closing(analysis),
        ],
        problems,
    )


def _closing(analysis: Analysis) -> Component:
    saves = [
        parts.save_csv("Results as CSV", "economics", analysis.summary()),
        parts.save("Scenario file", "economics.json", scenario_json(analysis.scenario)),
    ]
    return parts.before_you_quote((*wording.LIMITS, *wording.ASSUMPTIONS), saves=saves)
