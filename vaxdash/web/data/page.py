"""The Data page: bring your own files; and see what the chosen jurisdiction rests on, and how well it is fitted."""

import json
from urllib.parse import urlencode

from dash import Dash, html
from dash.development.base_component import Component
from flask import request

from vaxdash import phrases
from vaxdash.diseases.profile import profiles
from vaxdash.errors import InputError
from vaxdash.intake.reading import MAX_FILES
from vaxdash.links import Query
from vaxdash.phrases import day_text
from vaxdash.places import limits as model_limits
from vaxdash.places.countries import countries
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.archive import MAX_ARCHIVE_BYTES
from vaxdash.storage.catalog import DEFAULT_JURISDICTION, load_jurisdiction
from vaxdash.storage.store import is_upload
from vaxdash.tables import limits
from vaxdash.tables.languages import folded
from vaxdash.tables.limits import megabytes
from vaxdash.web import controls, parts
from vaxdash.web.checks import checks_section
from vaxdash.web.data.envelope import MAX_UPLOAD_BYTES
from vaxdash.web.data.routes import routes
from vaxdash.web.jurisdiction_picker import chosen_jurisdiction, jurisdiction_picker
from vaxdash.web.page import Results, answer_live
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import UPLOADS_OFF
from vaxdash.web.widgets import Widget

_STATUSES = {"measured": "Measured", "estimated": "Estimated", "assumed": "Assumed"}


class FitForm(Widget):
    """Files, how they were understood, settings and the fit. All of its state is in the browser."""


class DeleteUpload(Widget):
    """Asks for an upload's token, and deletes it."""


def layout(query: Query) -> Component:
    from vaxdash.intake.fit.settings import overridable

    form = FitForm(
        id="fit-form",
        root=request.script_root,
        refusal=None if uploads_allowed() else UPLOADS_OFF,
        parameters=[
            {
                "name": name,
                "description": parameter.description,
                "unit": parameter.unit,
                "value": json.dumps(parameter.value),
            }
            for name, parameter in overridable().items()
        ],
        diseases=[(id, profile.name) for id, profile in profiles().items()],
        countries=sorted(((id, about["name"]) for id, about in countries().items()), key=lambda each: folded(each[1])),
        limits={
            "file": limits.MAX_FILE_BYTES,
            "all": MAX_UPLOAD_BYTES,
            "files": MAX_FILES,
            "archive": MAX_ARCHIVE_BYTES,
        },
        children=_limits(),
    )
    return html.Div(
        [
            html.H1("Run it on your own data, and check the fit"),
            html.P(
                [
                    "A table of people by age is enough. Add your deaths to rank by local risk. Or skip to ",
                    html.A("the chosen jurisdiction's data and fit", href="#data-results"),
                    ".",
                ]
            ),
            form,
            html.Div(html.P("Working it out…", className="waiting"), id="data-results", className="results"),
        ],
        className="prose data-page",
    )


def register(app: Dash) -> None:
    answer_live(app, "data", respond)
    app.server.register_blueprint(routes)


def respond(query: Query) -> Results:
    try:
        jurisdiction = load_jurisdiction(query.get("jurisdiction", DEFAULT_JURISDICTION))
    except InputError as error:
        return Results([_about(chosen_jurisdiction(query))], {"jurisdiction": str(error)})
    return Results([_about(jurisdiction), checks_section(jurisdiction.id)])


def _about(jurisdiction: Jurisdiction) -> Component:
    link, regions = (
        urlencode({"jurisdiction": jurisdiction.id}),
        len(jurisdiction.place.population.regions),
    )
    lists = {
        title: [note.text for note in jurisdiction.place.notes if note.status == status]
        for status, title in _STATUSES.items()
    }
    epidemic, where = jurisdiction.fitted, f" in {regions:,} regions" if regions > 1 else ""
    deaths = f", and their deaths from {day_text(epidemic.start)} to {day_text(epidemic.end)}" if epidemic else ""
    deletable = is_upload(jurisdiction.id) and uploads_allowed()
    return html.Section(
        [
            html.H2(f"What do the numbers for {jurisdiction.place.name} rest on?"),
            html.Div(jurisdiction_picker(jurisdiction), className="toolbar"),
            html.P(f"{phrases.count(jurisdiction.place.people)} people{where}{deaths}."),
            parts.notices([note.text for note in jurisdiction.place.notes if note.status == "warning"], "warning"),
            *(
                part
                for title, texts in (lists | {"Sources": list(jurisdiction.place.sources)}).items()
                if texts
                for part in (html.H3(title), html.Ul([html.Li(text) for text in texts]))
            ),
            html.Div(
                [
                    html.A("Open its dashboard", href=f"{request.script_root}/?{link}", className="button"),
                    html.A("Download it", href=f"{request.script_root}/data/download?{link}", className="button"),
                    html.A(
                        "Settings for next week's files",
                        href=f"{request.script_root}/data/settings?{link}",
                        className="button",
                    )
                    if jurisdiction.fit_settings
                    else None,
                    html.Span("The download can be added to any other vaxdash.", className="hint"),
                ],
                className="buttons",
            ),
            DeleteUpload(key=jurisdiction.id, root=request.script_root, jurisdiction=jurisdiction.id)
            if deletable
            else None,
        ],
        id="about-jurisdiction",
        className="card",
    )


def _limits() -> Component:
    statements = [
        f"Each file: {megabytes(limits.MAX_FILE_BYTES)}, {limits.MAX_ROWS:,} rows, {limits.MAX_COLUMNS:,} columns and "
        f"{phrases.count(limits.MAX_CELLS)} cells. One fit: {MAX_FILES} files and {megabytes(MAX_UPLOAD_BYTES)}.",
        f"A gzipped file or workbook may unpack to {megabytes(limits.FREELY_UNPACKED_BYTES)}, or to "
        f"{limits.MAX_PACKING_RATIO} times its size up to {megabytes(limits.MAX_UNPACKED_BYTES)}.",
        f"A jurisdiction: {model_limits.MAX_LEVELS['regions']:,} regions, {model_limits.MAX_CELLS:,} combinations of "
        f"region, age, sex and race, and {phrases.count(model_limits.MAX_RISK_GROUPS)} risk groups.",
        "Your files stay in this browser. The server reads them in memory and keeps only the fitted model, never a "
        "row of a line list. The result is not listed for other visitors, but anyone who has its link can open it.",
    ]
    return controls.folded("Limits and privacy", html.Ul([html.Li(text) for text in statements]))
