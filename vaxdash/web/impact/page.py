"""Impact so far: what has vaccination already prevented?"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from dash import Dash, Input, html
from dash.development.base_component import Component

from vaxdash.analyses.impact import SITE
from vaxdash.errors import InputError
from vaxdash.impact import Estimate, ImpactScenario, analysis
from vaxdash.impact.defaults import ImpactOutcome
from vaxdash.intake.impact.files import impact_reader
from vaxdash.intake.reading import Reading
from vaxdash.links import Query, read_query
from vaxdash.views.impact import wording
from vaxdash.web import controls, parts
from vaxdash.web.briefing import with_briefing
from vaxdash.web.impact import sources
from vaxdash.web.impact.panel import MAX_PAGE_DRAWS, UPLOAD, FilesInLink, fit_controls, panel
from vaxdash.web.impact.views import BY_OUTCOME, VIEWS, ShownImpact, files_guide
from vaxdash.web.page import Results, analysis_layout, answer_live, chosen_view, question_bar
from vaxdash.web.questions import reading_controls, upload_problems
from vaxdash.web.uploads import ChosenFiles, uploaded_files

QUESTIONS = {name: question for name, (question, _) in VIEWS.items()}
PAGE_SETTINGS = ("view", "data", "files", "name", "outcome", "with_counts")


def layout(query: Query) -> Component:
    beside = with_briefing("impact", upload=UPLOAD)
    return analysis_layout("impact", wording.QUESTION, panel(), beside=beside)


def register(app: Dash) -> None:
    answer_live(app, "impact", respond, Input(UPLOAD, "files"))


def briefing_arguments(scenario: ImpactScenario, query: Query, files: ChosenFiles) -> dict[str, Any]:
    """The data that the page shows, and how a reader of the briefing gets them again."""
    from vaxdash.report.impact import origin_of

    _check_draws(scenario)
    if (data := sources.load(query, files)) is None:
        raise InputError("Choose your files first, or other data from the Data list.", "files")
    origin = origin_of(data, fingerprint=sources.fingerprint(files))
    if sources.chosen(query, files) == SITE:
        note = "The site holds these data. For the command, ask its administrator for the folder and give it as --data."
        origin = replace(origin, query={"data": SITE}, notes=[note])
    return {"data": data, "origin": origin, "with_counts": query.get("with_counts", "").lower() in controls.SWITCHED_ON}


def _check_draws(scenario: ImpactScenario) -> None:
    if scenario.draws > MAX_PAGE_DRAWS:
        raise InputError(f"draws: this page allows {MAX_PAGE_DRAWS:,}. For more, use vaxdash impact.", "draws")


def respond(query: Query, uploads: Sequence[Any] | None = None) -> Results:
    files = uploaded_files(uploads)
    own, data, scenario = sources.chosen(query, files) == sources.OWN, None, None
    problems: Mapping[str, str] = {}
    reader = impact_reader()
    try:
        if (data := sources.load(query, files, reader)) is None:
            children = _awaiting_files(query)
        else:
            shown, problems = read_query(ImpactScenario, query, partial(_work_out, query, data), PAGE_SETTINGS)
            scenario, children = shown.scenario, _results(shown, chosen_view(query, QUESTIONS), reader.readings)
    except InputError as error:
        children = [*upload_problems(error, UPLOAD, reader.readings), files_guide() if own else None]
    link = FilesInLink(fingerprint=sources.fingerprint(files), shown=own, input=f"{UPLOAD}-input")
    return Results([link, fit_controls(data, scenario, own), *children], problems)


def _awaiting_files(query: Query) -> list[Any]:
    if "files" not in query:
        return [parts.answer("Choose your files to see what vaccination has prevented."), files_guide()]
    sentence = "This link is about files that are not part of it. Choose the same files to see its result."
    return [parts.answer(sentence), files_guide()]


def _work_out(query: Query, data: analysis.Data, scenario: ImpactScenario) -> ShownImpact:
    _check_draws(scenario)
    models = analysis.both_models(scenario, data)
    outcome: ImpactOutcome = next(
        (each for each in models.estimates[0].totals if each == query.get("outcome")), "cases"
    )
    return ShownImpact(data, scenario, models, outcome)


def _results(shown: ShownImpact, view: str, readings: Sequence[Reading]) -> list[Any]:
    estimate = shown.estimate
    later_starts = analysis.later_starts(shown.scenario, shown.data)
    try:
        content = [_outcome_control(estimate) if view in BY_OUTCOME else None, *VIEWS[view][1](shown)]
    except InputError as error:
        content = [parts.notices([str(error)])]
    warnings = parts.bullets(estimate.warnings, className="notice notice-warning") if estimate.warnings else None
    return [
        parts.notices([wording.SYNTHETIC] if estimate.synthetic else []),
        parts.answer(wording.answer(estimate)),
        parts.headlines(*(parts.headline(*figure) for figure in wording.headlines(estimate))),
        html.P(
            wording.second_opinion(shown.models.estimates[1:], later_starts), id="second-opinion", className="caption"
        ),
        html.Div(warnings, id="impact-warnings"),
        reading_controls(readings, UPLOAD) if readings else None,
        question_bar(QUESTIONS, view),
        html.Div(content, id=f"view-{view}", className="stack"),
        _closing(shown),
    ]


def _outcome_control(estimate: Estimate) -> Component:
    options = {str(outcome): outcome.capitalize() for outcome in estimate.totals}
    return html.Div(controls.select("outcome", "Show", "cases", options), className="toolbar")


def _closing(shown: ShownImpact) -> Component:
    return parts.before_you_quote(
        (*wording.LIMITS, *wording.ASSUMPTIONS),
        html.P(wording.describe(shown.estimate), className="caption"),
        saves=[parts.save_csv("Results as CSV", "impact", shown.estimate.table())],
    )
