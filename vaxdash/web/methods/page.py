"""The page's frame, with one model shown at a time."""

from collections.abc import Callable

from dash import Dash, html
from dash.development.base_component import Component

from vaxdash.links import Query
from vaxdash.web.economics import methods as economics
from vaxdash.web.impact import methods as impact
from vaxdash.web.jurisdiction_picker import chosen_jurisdiction
from vaxdash.web.methods import evidence, prioritization
from vaxdash.web.page import Results, answer_live, chosen_view, question_bar

QUESTIONS = {
    "prioritize": "Whom to prioritize",
    "diseases": "Countries and diseases",
    "transmission": "Transmission",
    "value": "Value for money",
    "impact": "Impact so far",
}


def layout(query: Query) -> Component:
    waiting = html.P("Working it out…", className="answer waiting")
    return html.Div(
        [
            html.H1("Why believe these numbers, and what do they leave out?"),
            html.Div(waiting, id="methods-results", className="stack"),
        ],
        className="prose",
    )


def respond(query: Query) -> Results:
    view = chosen_view(query, QUESTIONS)
    sections: dict[str, Callable[[], list[Component]]] = {
        "prioritize": lambda: prioritization.section(chosen_jurisdiction(query)),
        "diseases": evidence.diseases,
        "transmission": evidence.transmission,
        "value": economics.section,
        "impact": impact.section,
    }
    cards = sections[view]()
    return Results([question_bar(QUESTIONS, view), html.Div(cards, id=f"view-{view}", className="stack")])


def register(app: Dash) -> None:
    answer_live(app, "methods", respond)
