"""Value for money: what does vaccination cost, and up to what price is it worth it?"""

from functools import partial

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from vaxdash.economics import Analysis, EconomicScenario, analyse
from vaxdash.economics.own_population import borrowed_from, population_of
from vaxdash.errors import InputError
from vaxdash.intake.economics import READERS, scenario_json
from vaxdash.links import Query, read_query
from vaxdash.storage.catalog import load_jurisdiction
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
    for field in READERS:
        files, offer = Input(upload_id(field), "files"), Output(f"{upload_id(field)}-read", "children")
        app.callback(offer, files, prevent_initial_call=True)(partial(offer_file, field))


def read_link(query: Query) -> tuple[Analysis, list[str], dict[str, str]]:
    """A link's analysis, every warning about it, and a message for each value that could not be used."""
    population, notes, refusal = _jurisdiction_population(query.get("jurisdiction"))
    analysis, problems = read_query(
        EconomicScenario,
        query,
        lambda scenario: analyse(scenario.replace(population=population | scenario.population)),
        ignore=("view", "jurisdiction"),
    )
    return analysis, [*notes, *analysis.warnings], problems | refusal


def respond(query: Query) -> Results:
    analysis, warnings, problems = read_link(query)
    view = chosen_view(query, QUESTIONS)
    return Results(
        [
            parts.answer(wording.verdict(analysis)),
            parts.headlines(*(parts.headline(*figure) for figure in wording.headlines(analysis))),
            html.P(wording.prevented(analysis), id="prevented", className="caption"),
            parts.notices(warnings, "warning"),
            question_bar(QUESTIONS, view),
            html.Div(VIEWS[view][1](analysis), id=f"view-{view}", className="stack"),
            _closing(analysis),
        ],
        problems,
    )


def _jurisdiction_population(identifier: str | None) -> tuple[dict[str, int], list[str], dict[str, str]]:
    """The people of the link's jurisdiction, with a note about them or else the reason why there are none."""
    if not identifier:
        return {}, [], {}
    try:
        jurisdiction = load_jurisdiction(identifier)
    except InputError as error:
        return {}, [], {"jurisdiction": str(error)}
    return population_of(jurisdiction), [borrowed_from(jurisdiction)], {}


def _closing(analysis: Analysis) -> Component:
    saves = [
        parts.save_csv("Results as CSV", "economics", analysis.summary()),
        parts.save("Scenario file", "economics.json", scenario_json(analysis.scenario)),
    ]
    return parts.before_you_quote((*wording.LIMITS, *wording.ASSUMPTIONS), saves=saves)
