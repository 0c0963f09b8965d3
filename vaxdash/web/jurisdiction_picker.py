"""Choosing a jurisdiction, and saying what its numbers rest on."""

from dash import html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.links import Query
from vaxdash.phrases import day_text
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.catalog import DEFAULT_JURISDICTION, list_jurisdictions, load_jurisdiction
from vaxdash.web import controls


def chosen_jurisdiction(query: Query) -> Jurisdiction:
    """The link's jurisdiction, or the default where it cannot be opened. The results say so."""
    try:
        return load_jurisdiction(query.get("jurisdiction", DEFAULT_JURISDICTION))
    except InputError:
        return load_jurisdiction(DEFAULT_JURISDICTION)


def jurisdiction_picker(current: Jurisdiction, keep: tuple[str, ...] = ()) -> Component:
    """An upload is offered only to the visitor whose link names it."""
    listed = list_jurisdictions()
    options = dict(zip(listed["id"], listed["name"], strict=True))
    options[DEFAULT_JURISDICTION] += " (the study)"
    options = ({} if current.id in options else {current.id: current.place.name}) | options
    return controls.select("jurisdiction", "Jurisdiction", DEFAULT_JURISDICTION, options, reload=keep)


def provenance(jurisdiction: Jurisdiction) -> Component:
    start, end = day_text(jurisdiction.epidemic.start), day_text(jurisdiction.epidemic.end)
    notes = [
        html.Li([html.Strong(f"{status.capitalize()}. "), note.text])
        for status in ("measured", "estimated", "assumed")
        for note in jurisdiction.place.notes
        if note.status == status
    ]
    return controls.folded(
        f"Based on deaths from {start} to {end}: what is measured, estimated and assumed", html.Ul(notes)
    )
