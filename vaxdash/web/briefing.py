"""The Briefing button, and the route that answers it with a zip.

A briefing is made from the scenario that the page's address holds, never from the address itself, so nothing else in
that address can reach the paper.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, Response, request
from pydantic import BaseModel, ConfigDict

from vaxdash.errors import InputError, plain_errors
from vaxdash.links import Model, Query, parse_query, read_query
from vaxdash.web.callbacks import MAX_BYTES_WITH_UPLOADS
from vaxdash.web.limits import MAX_REQUEST_BYTES, WorkSlots, read_body, work_slot
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import uploaded_files
from vaxdash.web.widgets import Widget

if TYPE_CHECKING:
    from vaxdash.report import Briefing

routes = Blueprint("briefing", __name__)

_queue = WorkSlots(working=1, waiting=4, patience=45)
"""A briefing takes seconds. One at a time leaves a work slot for the pages."""


class BriefingButton(Widget):
    """Posts the address bar, and the files of the `Upload` named by `upload`."""


def with_briefing(page: str, beside: Component | None = None, upload: str | None = None) -> Component:
    """The button, after whatever else shares the heading's line."""
    return html.Div([beside, BriefingButton(page=page, upload=upload)], className="heading-tools")


class Asked(BaseModel):
    model_config = ConfigDict(extra="forbid")

    query: str = ""
    origin: str | None = None
    """As the browser sees it. Behind a proxy, the server may not know its own address."""
    files: list[Any] = []


@routes.post("/briefing/<any(prioritize, value, impact):page>")
def download(page: str) -> Response:
    with plain_errors():
        limit = MAX_BYTES_WITH_UPLOADS if uploads_allowed() else MAX_REQUEST_BYTES
        asked = Asked.model_validate_json(read_body(limit) or b"{}")
    site = (asked.origin or request.host_url).rstrip("/") + request.script_root
    query = parse_query(asked.query)
    with _queue.take(), work_slot(), plain_errors():
        if page == "impact":
            briefing = _impact(query, site, uploaded_files(asked.files))
        else:
            briefing = _prioritize(query, site) if page == "prioritize" else _value(query, site)
        content = briefing.to_zip()
    headers = {"Content-Disposition": f'attachment; filename="{briefing.file_name}"'}
    return Response(content, mimetype="application/zip", headers=headers)


def _scenario(model: type[Model], query: Query) -> Model:
    """The page carries on with a default in place of a bad value. A briefing must not."""
    scenario, problems = read_query(model, query, lambda each: each)
    for field, message in problems.items():
        if field in model.model_fields:
            raise InputError(f"A briefing needs every value to be right. Correct this first. {message}", field)
    return scenario


def _prioritize(query: Query, site: str) -> "Briefing":
    from vaxdash.prioritization.outcomes import OUTCOMES
    from vaxdash.prioritization.scenario import Scenario
    from vaxdash.report.prioritization import prioritization_briefing

    outcome = next((each for each in OUTCOMES if each == query.get("outcome")), None)
    return prioritization_briefing(_scenario(Scenario, query), site, outcome)


def _value(query: Query, site: str) -> "Briefing":
    from vaxdash.economics import EconomicScenario
    from vaxdash.report.economics import economics_briefing

    return economics_briefing(_scenario(EconomicScenario, query), site, query.get("jurisdiction"))


def _impact(query: Query, site: str, files: dict[str, bytes]) -> "Briefing":
    from vaxdash.impact import ImpactScenario
    from vaxdash.report.impact import impact_briefing, origin_of
    from vaxdash.web.impact import sources
    from vaxdash.web.impact.panel import MAX_PAGE_DRAWS

    if (scenario := _scenario(ImpactScenario, query)).draws > MAX_PAGE_DRAWS:
        raise InputError(f"This page allows {MAX_PAGE_DRAWS:,} draws. For more, use vaxdash impact --report.", "draws")
    if (data := sources.load(query, files)) is None:
        raise InputError("Choose your files first, or other data from the Data list.", "files")
    origin = origin_of(data, fingerprint=sources.fingerprint(files))
    if sources.chosen(query, files) == sources.SITE:
        note = "The site holds these data. For the command, ask its administrator for the folder and give it as --data."
        origin = replace(origin, query={"data": sources.SITE}, notes=[note])
    return impact_briefing(scenario, site, data, origin)
