"""The page: the list and what it prevents, and one question at a time below them.

It is answered in stages, each asked for once the last is shown: the headline with whatever is quick, its ranges if
they are slow, the rest of the open question, and the notes beside the list.
"""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from vaxdash.api import run, run_chosen
from vaxdash.links import Query, parse_query, read_query, to_text
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import read_settings
from vaxdash.storage.catalog import DEFAULT_JURISDICTION
from vaxdash.storage.models import table_for
from vaxdash.views.prioritization import cautions, wording
from vaxdash.views.prioritization.hot_spots import passed_over_notes
from vaxdash.views.prioritization.labels import capital, strategy_label
from vaxdash.views.prioritization.list_notes import as_own_list, list_notes
from vaxdash.views.prioritization.opening import Overview, curves_to_follow
from vaxdash.views.prioritization.plan_list import PlanList
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES, figures_note, headlines
from vaxdash.web import parts
from vaxdash.web.briefing import with_briefing
from vaxdash.web.callbacks import later_stage
from vaxdash.web.jurisdiction_picker import jurisdiction_picker, provenance
from vaxdash.web.page import Results, analysis_layout, answer_live, safely
from vaxdash.web.prioritize import hot_spot_controls, spread_controls
from vaxdash.web.prioritize.disease_controls import (
    KEPT_WITH_A_NEW_PLACE,
    KEPT_WITH_BOTH_NEW,
    disease_picker,
    example_for,
    example_notice,
)
from vaxdash.web.prioritize.display import Display, Shown
from vaxdash.web.prioritize.sidebar import sidebar
from vaxdash.web.prioritize.steps import MOVED, OPENING, VIEWS, open_view, step_bar
from vaxdash.web.widgets import Filled, Widget

MOST_LINES_SHOWN = 8
_NO_STAND_IN = ("disease", "pathogen", "disease_values")
"""A default in place of one of these would answer for another disease."""


class Headline(Widget):
    """The list, and the figures averted. They follow the sliders along `curves`."""


class Ranged(Widget):
    """Hands the headline its figures with their ranges, and its curves, where those come later."""


class Recommended(Widget):
    """Hands the headline the notes that stand beside the recommended list."""


def layout(query: Query) -> Component:
    """The controls depend on the place and the disease alone."""
    chosen = {name: value for name, value in query.items() if name in ("jurisdiction", "disease", "year")}
    if any(name.partition(".")[0] == "pathogen" for name in query):
        chosen = {name: value for name, value in chosen.items() if name != "disease"} | {"pathogen": example_for(query)}
    settings, problems = read_query(Scenario, chosen, lambda each: read_settings(table_for(each), each))
    jurisdiction = settings.table.jurisdiction
    pickers = html.Div(
        [
            jurisdiction_picker(jurisdiction, KEPT_WITH_A_NEW_PLACE, reloadAcrossKinds=KEPT_WITH_BOTH_NEW),
            disease_picker(settings),
        ],
        className="pickers",
    )
    later = [
        html.Div(id="prioritize-later", className="results"),
        html.Div(id="prioritize-ranges"),
        html.Div(id="prioritize-advice", hidden=True),
    ]
    return analysis_layout(
        "prioritize",
        "Who should be vaccinated first?" if "jurisdiction" in problems else wording.question(jurisdiction),
        sidebar(settings),
        beside=with_briefing("prioritize", pickers),
        below=html.Div(later, className="results"),
    )


def _show(query: Query, first_stage: bool = False) -> tuple[Shown, dict[str, str]]:
    name = open_view(query)

    def model(scenario: Scenario) -> tuple[Scenario, Result]:
        if "strategy" not in scenario.model_fields_set and ("v" not in query or "strategy" in query):
            scenario = scenario.replace(strategy="recommended")  # A link with a version and no strategy is older.
        can_wait = first_stage and (VIEWS[name].now is None or (name == OPENING and scenario.transmission))
        return scenario, (run if VIEWS[name].every_strategy and not can_wait else run_chosen)(scenario)

    (asked, result), problems = read_query(Scenario, query, model, Display.model_fields)
    own = {name: value for name, value in query.items() if name in Display.model_fields}
    display, more_problems = read_query(Display, own, lambda each: each)
    return Shown(asked, result, display), problems | more_problems


def respond(query: Query) -> Results:
    (shown, problems), name = _show(query, first_stage=True), open_view(query)
    if "jurisdiction" in problems:
        return Results([parts.answer("Choose a place to see who should go first.")], problems)
    if any(field in problems for field in _NO_STAND_IN):
        return Results([parts.answer("Correct the disease's values to see who should go first.")], problems)
    result, view = shown.result, VIEWS[name]
    warnings = cautions.scenario_warnings(result)
    children = [
        _headline(shown, name == OPENING),
        parts.notices(warnings, "warning") if warnings else None,
        _cautions(shown),
        step_bar(result.settings, name),
        view.now and html.Div(view.now(shown), id=f"view-{name}", className="stack"),
    ]
    return Results(
        children,
        problems,
        "headlined" if result.scenario.transmission else "answered",
        wording.summary(result.settings),
    )


def _cautions(shown: Shown) -> Component | None:
    """The one that bears most on the decision, with the rest folded away."""
    result = shown.result
    about_the_data = cautions.data_warnings(result.table)
    about_the_data.sort(key=lambda text: text != cautions.YOUNGER_DEATHS)
    if shown.asked.jurisdiction == DEFAULT_JURISDICTION and not result.table.basis.from_profile:
        about_the_data.append("For a decision today, choose any country and disease above.")
    found = [*example_notice(shown.asked), *passed_over_notes(result.settings), *cautions.plan_cautions(result)]
    found += about_the_data
    if not found:
        return None
    first: list[Any] = [html.Strong("Caution. "), found[0]]
    if len(found) == 1:
        return html.P(first, id="cautions", className="cautions")
    summary = html.Summary([*first, " ", html.U(f"{len(found) - 1} more")])
    return html.Details([summary, parts.bullets(found[1:])], id="cautions", className="cautions")


def _next_step(result: Result) -> dict[str, Any]:
    """The button beside the list."""
    changes: dict[str, object] = {"view": "tiers"}
    if result.scenario.strategy == "recommended" and result.advice:
        changes |= as_own_list(result.settings, result.advice.chosen.lines)
    elif result.scenario.strategy != "tiers":
        return {"label": "See our list", "values": {"strategy": "recommended"}}
    return {"label": "Change this list", "values": {name: to_text(value) for name, value in changes.items()}}


def _headline(shown: Shown, opening: bool) -> Component:
    """Under transmission its ranges and curves take hundreds of runs, so they follow in a stage of their own."""
    result = shown.result
    if result.scenario.transmission:
        figures = {
            "figures": [figure._asdict() for figure in headlines(result)],
            "curvesKey": shown.curves_key(opening),
        }
    else:
        figures = _with_ranges(shown, opening)
    listed, strategy = PlanList(result), result.scenario.strategy
    lines = [{"who": capital(line.brief_who), "size": line.size, "reach": line.reach} for line in listed.lines]
    has_figures = result.settings.works and result.total_burden("deaths")
    return Headline(
        title="We recommend" if strategy == "recommended" else strategy_label(strategy, result.table.jurisdiction),
        lines=lines,
        shown=MOST_LINES_SHOWN,
        notes=listed.notes,
        next=_next_step(result),
        effect=wording.effect(result),
        template=wording.effect_template(result) if has_figures else wording.effect(result),
        dosesPerPerson=result.settings.doses_per_person,
        reading=figures_note(result),
        **figures,
    )


def _with_ranges(shown: Shown, opening: bool) -> dict[str, Any]:
    result, key = shown.result, shown.curves_key(opening)
    estimates = [shown.estimates_of_outcome] if opening and shown.ranges_every_strategy_at_once else []
    missing = [
        outcome for outcome in HEADLINE_OUTCOMES if not any(outcome in estimate.burden for estimate in estimates)
    ]
    estimates.append(estimate(result.only(result.scenario.strategy), outcomes=missing))
    known = key == shown.display.have
    return {
        "figures": [figure._asdict() for figure in headlines(result, *estimates)],
        "curvesKey": key,
        "curves": None if known else curves_to_follow(result, Overview(result) if opening else None, shown.outcome),
    }


def fill(query: Query) -> Results:
    (shown, _), name = _show(query), open_view(query)
    view, result = VIEWS[name], shown.result
    rest = safely("prioritize", lambda: Results(view.later(shown) if view.later else [])).children
    saved = result.settings.with_its_supply if result.table.basis.from_profile else result.scenario
    closing = parts.before_you_quote(
        [f"{wording.basis(result)} {cautions.ASSUMES_SIZE}", *cautions.limits(result.settings)],
        provenance(result.table),
        saves=[parts.save("Scenario file", "scenario.json", saved.model_dump_json(indent=2))],
        unfolded=2,
    )
    identity: dict[str, Any] = {} if view.now else {"id": f"view-{name}"}
    if rest and (old_name := query.get("view")) in MOVED:
        rest = [html.Div(list(rest), className="stack", id=f"view-{old_name}")]
    return Results([html.Div(list(rest), className="stack", **identity) if rest else None, closing])


def notes_beside_the_list(query: Query) -> list[dict[str, Any]]:
    shown, _ = _show({**query, "view": "robust"})  # That question needs no strategy but the chosen one.
    return [
        {
            "text": note.text,
            "label": note.action,
            "values": {name: to_text(value) for name, value in note.changes.items()},
        }
        for note in list_notes(shown.result)
    ]


def register(app: Dash) -> None:
    answer_live(app, "prioritize", respond)
    spread_controls.register(app)
    hot_spot_controls.register(app)

    def ranges(query: str) -> list[Component]:
        values = parse_query(query)

        def work() -> Results:
            shown, _ = _show(values, first_stage=True)
            return Results([Ranged(query=query, **_with_ranges(shown, open_view(values) == OPENING))])

        return list(safely("prioritize", work).children)

    def later(query: str) -> Component:
        values = parse_query(query)
        children = safely("prioritize", lambda: fill(values)).children
        return Filled(query=query, view=values.get("view"), children=list(children))

    def advice(query: str) -> Component:
        notes = safely("prioritize", lambda: Results(notes_beside_the_list(parse_query(query)))).children
        return Recommended(query=query, notes=[note for note in notes if isinstance(note, dict)])

    later_stage(app, "prioritize-ranges", "headlined", ranges)
    later_stage(app, "prioritize-later", "answered", later)
    later_stage(app, "prioritize-advice", "filled", advice)
