"""The page's frame: the answer in a sentence, the headline figures, and one question at a time below them."""

from collections.abc import Callable
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from vaxdash.api import run, run_chosen
from vaxdash.links import Query, read_query
from vaxdash.prioritization.result import estimate
from vaxdash.prioritization.scenario import Scenario
from vaxdash.storage.models import load_risk_table
from vaxdash.views.prioritization import wording as statements
from vaxdash.views.prioritization.strategies import headlines
from vaxdash.web import parts
from vaxdash.web.briefing import with_briefing
from vaxdash.web.jurisdiction_picker import chosen_jurisdiction, jurisdiction_picker, provenance
from vaxdash.web.page import Results, analysis_layout, answer_live, chosen_view, question_bar
from vaxdash.web.prioritize import plan_views, tier_views, views
from vaxdash.web.prioritize.display import Display, Shown
from vaxdash.web.prioritize.sidebar import sidebar

VIEWS: dict[str, tuple[str, Callable[[Shown], list[Any]]]] = {
    "strategies": ("Which is best?", views.strategies),
    "who": ("Who gets the doses?", views.who),
    "supply": ("What if supply or efficacy changes?", views.supply),
    "where": ("Where?", plan_views.where),
    "when": ("When?", plan_views.when),
    "fair": ("Is it fair?", plan_views.fair),
    "cost": ("What does it cost?", plan_views.cost),
    "factors": ("Which factors matter?", plan_views.factors),
    "rule": ("What can we announce?", tier_views.rule),
    "tiers": ("Our own tiers?", tier_views.tiers),
    "compare": ("Is plan B better?", plan_views.compare),
    "robust": ("What if we are wrong?", plan_views.robust),
}
QUESTIONS = {name: question for name, (question, _) in VIEWS.items()}
EVERY_STRATEGY = ("strategies", "supply", "tiers")
"""The questions that need more than the chosen strategy."""


def layout(query: Query) -> Component:
    jurisdiction = chosen_jurisdiction(query)
    return analysis_layout(
        "prioritize",
        statements.question(jurisdiction),
        sidebar(load_risk_table(jurisdiction.id)),
        beside=with_briefing("prioritize", jurisdiction_picker(jurisdiction, keep=("view",))),
    )


def respond(query: Query) -> Results:
    view = chosen_view(query, QUESTIONS)
    model = run if view in EVERY_STRATEGY else run_chosen
    (asked, result), problems = read_query(Scenario, query, lambda each: (each, model(each)), Display.model_fields)
    own = {name: value for name, value in query.items() if name in Display.model_fields}
    display, more_problems = read_query(Display, own, lambda each: each)
    shown = Shown(asked, result, estimate(result), display)
    caveats = statements.data_warnings(result.table.jurisdiction)
    return Results(
        [
            parts.answer(statements.answer(result)),
            parts.headlines(*(parts.headline(*figure) for figure in headlines(result, shown.estimates))),
            html.P(statements.basis(result.settings), className="caption"),
            parts.notices([" ".join(caveats)] if caveats else []),
            parts.notices(statements.scenario_warnings(result), "warning"),
            question_bar(QUESTIONS, view),
            html.Div(VIEWS[view][1](shown), id=f"view-{view}", className="stack"),
            _closing(shown),
        ],
        problems | more_problems,
    )


def _closing(shown: Shown) -> Component:
    result = shown.result
    saves = [parts.save("Scenario file", "scenario.json", result.scenario.model_dump_json(indent=2))]
    return parts.before_you_quote(statements.LIMITS[::-1], provenance(result.table.jurisdiction), saves=saves)


def register(app: Dash) -> None:
    answer_live(app, "prioritize", respond)
