"""Choosing a place, and saying what its numbers rest on."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.links import Query
from vaxdash.places.countries import countries
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable
from vaxdash.storage import store
from vaxdash.storage.archive import SUFFIX
from vaxdash.storage.catalog import DEFAULT_JURISDICTION, list_jurisdictions, load_jurisdiction
from vaxdash.views.prioritization import cautions
from vaxdash.web import controls


def chosen_jurisdiction(query: Query) -> Jurisdiction:
    """The link's jurisdiction, or the default where it cannot be opened. The results say so."""
    try:
        return load_jurisdiction(query.get("jurisdiction", DEFAULT_JURISDICTION))
    except InputError:
        return load_jurisdiction(DEFAULT_JURISDICTION)


def _option(id: str, name: str, world: dict[str, dict[str, list[str]]]) -> Sequence[str]:
    if id == DEFAULT_JURISDICTION:
        return id, f"{name} (the study)", "US state", ""
    if store.is_built_in(id):
        return id, name, "US state", ""
    if id in world:
        return id, name, "Country or area", " ".join(world[id]["other_names"])
    return id, name, "Your data", ""


def jurisdiction_picker(current: Jurisdiction, keep: tuple[str, ...] = ()) -> Component:
    """An upload is offered only to the visitor whose link names it."""
    listed, stored = list_jurisdictions(), {path.name for path in store.listed_folder().glob(f"*{SUFFIX}")}
    world = {id: country for id, country in countries().items() if id + SUFFIX not in stored}
    names = dict(zip(listed["id"], listed["name"], strict=True))
    names = ({} if current.id in names else {current.id: current.place.name}) | names
    options = [_option(id, name, world) for id, name in names.items()]
    return controls.search(
        "jurisdiction", "Place", DEFAULT_JURISDICTION, options, placeholder="Any country or US state", reload=keep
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
