"""The Briefing button, the route that answers it with a zip, and the route of the announcement's PDF.

A briefing is made from the scenario that the page's address holds, never from the address itself, so nothing else in
that address can reach the paper.
"""

from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, Response, request
from pydantic import BaseModel, ConfigDict

from vaxdash.analyses import ANALYSES, AnalysisDeclaration, split
from vaxdash.errors import InputError, plain_errors
from vaxdash.links import Query, parse_query, read_query
from vaxdash.web.callbacks import MAX_BYTES_WITH_UPLOADS
from vaxdash.web.limits import MAX_REQUEST_BYTES, WorkSlots, read_body, work_slot
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import uploaded_files
from vaxdash.web.widgets import Widget

routes = Blueprint("briefing", __name__)

_BY_NAME = {analysis.name: analysis for analysis in ANALYSES}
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


@routes.post(f"/briefing/<any({', '.join(_BY_NAME)}):page>")
def download(page: str) -> Response:
    analysis = _BY_NAME[page]
    with plain_errors():
        limit = MAX_BYTES_WITH_UPLOADS if uploads_allowed() else MAX_REQUEST_BYTES
        asked = Asked.model_validate_json(read_body(limit) or b"{}")
    site = (asked.origin or request.host_url).rstrip("/") + request.script_root
    query = parse_query(asked.query)
    with _queue.take(), work_slot(), plain_errors():
        scenario, arguments = _read_link(analysis, query)
        if from_files := getattr(import_module(analysis.page), "briefing_arguments", None):
            arguments |= from_files(scenario, query, uploaded_files(asked.files))
        briefing = resolve_name(analysis.briefing)(scenario, site, **arguments)
        content = briefing.to_zip()
    headers = {"Content-Disposition": f'attachment; filename="{briefing.file_name}"'}
    return Response(content, mimetype="application/zip", headers=headers)


@routes.get("/announcement.pdf")
def announcement_pdf() -> Response:
    from vaxdash.api import announce
    from vaxdash.report.paper.pages import print_announcement

    with _queue.take(), work_slot(), plain_errors():
        scenario, _ = _read_link(_BY_NAME["prioritize"], request.args.to_dict())
        content = print_announcement(announce(scenario))
    headers = {"Content-Disposition": f'attachment; filename="announcement-{scenario.language}.pdf"'}
    return Response(content, mimetype="application/pdf", headers=headers)


def _read_link(analysis: AnalysisDeclaration, query: Query) -> tuple[Any, dict[str, Any]]:
    """The page carries on with a default in place of a bad value. A briefing must not, unless it only chose a chart."""
    asked, problems = read_query(analysis.briefing_request, query, lambda each: each)
    for field, message in problems.items():
        if field in analysis.briefing_request.model_fields and field != "outcome":
            raise InputError(f"A briefing needs every value to be right. Correct this first. {message}", field)
    return split(asked)
