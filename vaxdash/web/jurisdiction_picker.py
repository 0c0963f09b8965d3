"""Choosing a place, and saying what its numbers rest on."""

from collections.abc import Collection
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Blueprint

from vaxdash.errors import InputError
from vaxdash.links import Query
from vaxdash.places.countries import countries
from vaxdash.places.names import short_names, translated_names
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable
from vaxdash.storage import store
from vaxdash.storage.archive import SUFFIX
from vaxdash.storage.catalog import DEFAULT_JURISDICTION, list_jurisdictions, load_jurisdiction
from vaxdash.views.prioritization import cautions
from vaxdash.web import controls

routes = Blueprint("places", __name__)

PLACEHOLDER = "Any country or US state"
PlaceOption = tuple[str, str, str, list[str]]
"""A place's id, its name, what kind of place it is, and its codes and short names."""


def chosen_jurisdiction(query: Query) -> Jurisdiction:
    """The link's jurisdiction, or the default where it cannot be opened. The results say so."""
    try:
        return load_jurisdiction(query.get("jurisdiction", DEFAULT_JURISDICTION))
    except InputError:
        return load_jurisdiction(DEFAULT_JURISDICTION)


@routes.get("/places/names")
def names_in_other_languages() -> dict[str, list[str]]:
    """The search box asks for these when it is first used."""
    return translated_names()


def _option(id: str, name: str, world: Collection[str]) -> PlaceOption:
    if id == DEFAULT_JURISDICTION:
        return id, f"{name} (the study)", "US state", []
    if store.is_built_in(id):
        return id, name, "US state", [id.removeprefix("us-")]
    if id in world:
        return id, name, "Country or area", short_names(id)
    return id, name, "Your data", []


def place_options(current: Jurisdiction | None) -> list[PlaceOption]:
    """An upload is offered only to the visitor whose link names it, or whose browser remembers it."""
    listed, stored = list_jurisdictions(), {path.name for path in store.listed_folder().glob(f"*{SUFFIX}")}
    world = {id for id in countries() if id + SUFFIX not in stored}
    names = dict(zip(listed["id"], listed["name"], strict=True))
    if current is not None and current.id not in names:
        names = {current.id: current.place.name} | names
    return [_option(id, name, world) for id, name in names.items()]


def jurisdiction_picker(current: Jurisdiction, keep: tuple[str, ...] = (), **settings: Any) -> Component:
    options = place_options(current)
    return controls.search(
        "jurisdiction", "Place", DEFAULT_JURISDICTION, options, placeholder=PLACEHOLDER, reload=keep, **settings
    )


def provenance(table: RiskTable) -> Component:
    found = cautions.notes(table)
    notes = [
        html.Li([html.Strong(f"{status.capitalize()}. "), note.text])
        for status in ("measured", "estimated", "assumed")
        for note in found
        if note.status == status
    ]
    return controls.folded(f"{cautions.based_on(table)}: what is measured, estimated and assumed", html.Ul(notes))
