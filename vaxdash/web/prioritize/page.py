"""The page: who goes first and what that prevents, the recommendation, and one question at a time below them.

It is answered in stages, each asked for once the last is shown: the headline with whatever is quick, its ranges if
they are slow, the rest of the open question, and the recommendation.
"""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from vaxdash.api import recommend, run, run_chosen
from vaxdash.errors import InputError
from vaxdash.links import Query, parse_query, read_query, to_text
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.storage.catalog import DEFAULT_JURISDICTION
from vaxdash.storage.models import table_for
from vaxdash.views.prioritization import cautions, wording
from vaxdash.views.prioritization.labels import capital
from vaxdash.views.prioritization.opening import Overview, curves_to_follow
from vaxdash.views.prioritization.orders import who_goes_first
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES, headlines
from vaxdash.web import parts
from vaxdash.web.briefing import with_briefing
from vaxdash.web.callbacks import later_stage
from vaxdash.web.jurisdiction_picker import jurisdiction_picker, provenance
from vaxdash.web.page import Results, analysis_layout, answer_live, chosen_view, safely
from vaxdash.web.prioritize import spread_controls
from vaxdash.web.prioritize.disease_controls import EXAMPLE, KEPT_WITH_A_NEW_PLACE, disease_picker, example_notice
from vaxdash.web.prioritize.display import Display, Shown
from vaxdash.web.prioritize.sidebar import sidebar
from vaxdash.web.prioritize.steps import OPENING, QUESTIONS, VIEWS, step_bar
from vaxdash.web.widgets import Filled, Widget

LONGEST_REACH = 100
_NO_STAND_IN = ("disease", "pathogen", "disease_values")
"""A default in place of one of these would answer for another disease."""


class Headline(Widget):
    """The answer, the recommendation and the figures averted. They follow the sliders along `curves`."""


class Ranged(Widget):
    """Hands the headline its figures with their ranges, and its curves, where those come later."""


class Recommended(Widget):
    """Hands the recommendation to the headline."""


def layout(query: Query) -> Component:
    """The controls depend on the place and the disease alone."""
    chosen = {name: value for name, value in query.items() if name in ("jurisdiction", "disease", "year")}
    if any(name.partition(".")[0] == "pathogen" for name in query):
        chosen = {name: value for name, value in chosen.items() if name != "disease"} | {"pathogen": to_text(EXAMPLE)}
    settings, _ = read_query(Scenario, chosen, lambda each: read_settings(table_for(each), each))
    jurisdiction = settings.table.jurisdiction
    pickers = html.Div(
        [jurisdiction_picker(jurisdiction, KEPT_WITH_A_NEW_PLACE), disease_picker(settings)], className="pickers"
    )
    later = [
        html.Div(id="prioritize-later", className="results"),
        html.Div(id="prioritize-ranges"),
        html.Div(id="prioritize-advice", hidden=True),
    ]
    return analysis_layout(
        "prioritize",
        wording.question(jurisdiction),
        sidebar(settings),
        beside=with_briefing("prioritize", pickers),
        below=html.Div(later, className="results"),
    )


def _show(query: Query, first_stage: bool = False) -> tuple[Shown, dict[str, str]]:
    name = chosen_view(query, QUESTIONS)

    def model(scenario: Scenario) -> tuple[Scenario, Result]:
        can_wait = first_stage and (VIEWS[name].now is None or (name == OPENING and scenario.transmission))
        return scenario, (run if VIEWS[name].every_strategy and not can_wait else run_chosen)(scenario)

    (asked, result), problems = read_query(Scenario, query, model, Display.model_fields)
    own = {name: value for name, value in query.items() if name in Display.model_fields}
    display, more_problems = read_query(Display, own, lambda each: each)
    return Shown(asked, result, display), problems | more_problems


def respond(query: Query) -> Results:
    (shown, problems), name = _show(query, first_stage=True), chosen_view(query, QUESTIONS)
    if any(field in problems for field in _NO_STAND_IN):
        return Results([parts.answer("Correct the disease's values to see who should go first.")], problems)
    result, view = shown.result, VIEWS[name]
    caveats = example_notice(shown.asked) + cautions.data_warnings(result.table) + cautions.plan_cautions(result)
    if shown.asked.jurisdiction == DEFAULT_JURISDICTION and not result.table.basis.from_profile:
        caveats.append("For a decision today, choose any country and disease above.")
    children = [
        _headline(shown, name == OPENING),
        parts.notices(cautions.scenario_warnings(result), "warning"),
        html.P([html.Strong("Caution. "), " ".join(caveats)], id="cautions", className="cautions") if caveats else None,
        step_bar(result.settings, name),
        view.now and html.Div(view.now(shown), id=f"view-{name}", className="stack"),
    ]
    return Results(children, problems, reached="headlined" if result.scenario.transmission else "answered")


def _headline(shown: Shown, opening: bool) -> Component:
    """Under transmission its ranges and curves take hundreds of runs, so they follow in a stage of their own."""
    result = shown.result
    if result.scenario.transmission:
        figures = {"figures": [each._asdict() for each in headlines(result)], "curvesKey": shown.curves_key(opening)}
    else:
        figures = _with_ranges(shown, opening)
    return Headline(
        who=who_goes_first(result), effect=wording.effect(result), template=wording.effect_template(result), **figures
    )


def _with_ranges(shown: Shown, opening: bool) -> dict[str, Any]:
    result, key = shown.result, shown.curves_key(opening)
    estimates = [shown.estimates_of_outcome] if opening and shown.ranges_every_strategy_at_once else []
    missing = [outcome for outcome in HEADLINE_OUTCOMES if not any(outcome in each.burden for each in estimates)]
    estimates.append(estimate(result.only(result.scenario.strategy), outcomes=missing))
    known = key == shown.display.have
    return {
        "figures": [figure._asdict() for figure in headlines(result, *estimates)],
        "curvesKey": key,
        "curves": None if known else curves_to_follow(result, Overview(result) if opening else None, shown.outcome),
    }


def fill(query: Query) -> Results:
    (shown, _), name = _show(query), chosen_view(query, QUESTIONS)
    view, result = VIEWS[name], shown.result
    rest = safely("prioritize", lambda: Results(view.later(shown) if view.later else [])).children
    saved = shown.asked.replace(quota=result.settings.quota) if result.table.basis.from_profile else result.scenario
    closing = parts.before_you_quote(
        [f"{wording.basis(result)} {cautions.ASSUMES_SIZE}", *cautions.limits(result.settings)],
        provenance(result.table),
        saves=[parts.save("Scenario file", "scenario.json", saved.model_dump_json(indent=2))],
        unfolded=2,
    )
    identity: dict[str, Any] = {} if view.now else {"id": f"view-{name}"}
    return Results([html.Div(list(rest), className="stack", **identity) if rest else None, closing])


def advise(query: Query) -> dict[str, Any]:
    (asked, found), _ = read_query(Scenario, query, lambda each: (each, recommend(each)), Display.model_fields)
    adopted = found.scenario.model_dump(mode="json", exclude_defaults=True, include={"tiers"}) | {
        "strategy": found.strategy
    }
    follows_first_tier = read_settings(table_for(asked), asked).first_tier_size > 0
    return {
        "plan": f"After the first tier, {found.plan}." if follows_first_tier else f"{capital(found.plan)}.",
        "worth": " ".join(
            [found.reach if len(found.reach) <= LONGEST_REACH else "", found.brief_worth, *found.brief_caveats]
        ),
        "adopt": None if found.scenario == asked else {name: to_text(value) for name, value in adopted.items()},
    }


def register(app: Dash) -> None:
    answer_live(app, "prioritize", respond)
    spread_controls.register(app)

    def ranges(query: str) -> list[Component]:
        values = parse_query(query)

        def work() -> Results:
            shown, _ = _show(values, first_stage=True)
            return Results([Ranged(query=query, **_with_ranges(shown, chosen_view(values, QUESTIONS) == OPENING))])

        return list(safely("prioritize", work).children)

    def later(query: str) -> Component:
        values = parse_query(query)
        children = safely("prioritize", lambda: fill(values)).children
        return Filled(query=query, view=values.get("view"), children=list(children))

    def advice(query: str) -> Component:
        try:
            return Recommended(query=query, **advise(parse_query(query)))
        except InputError as error:
            return Recommended(query=query, plan="None can be given.", worth=str(error), adopt=None)

    later_stage(app, "prioritize-ranges", "headlined", ranges)
    later_stage(app, "prioritize-later", "answered", later)
    later_stage(app, "prioritize-advice", "filled", advice)
