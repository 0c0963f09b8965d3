"""Risks by region: a box beside each region, and a table of cases that fills them in."""

from typing import Any

from dash import Dash, Input, Output, State, html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, corrected
from vaxdash.phrases import listing, number
from vaxdash.prioritization.scenario import SETTINGS
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.hot_spots import FIELD
from vaxdash.storage.catalog import load_jurisdiction
from vaxdash.views.prioritization.hot_spots import TAKEN_AS_LASTING
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.display import Display
from vaxdash.web.questions import reading_controls, upload_problems
from vaxdash.web.uploads import file_upload, uploaded_files

MOST_BOXES = 300
_EVERYTHING_ELSE = (*(name for name in SETTINGS if name != FIELD), *Display.model_fields)


def hot_spot_controls(settings: ResolvedScenario) -> Component | None:
    jurisdiction = settings.table.jurisdiction
    place = jurisdiction.in_regions.place
    if len(place.population.regions) == 1 or not settings.table.basis.from_profile:
        return None
    boxes = [
        controls.number(
            f"{FIELD}.{key}",
            place.region_name(key),
            None,
            0,
            10**6,
            unit="×",
            placeholder="1",
            id=f"risk-in-{position}",
        )
        for position, key in enumerate(place.population.regions)
    ]
    how = "Or type each region's risk of infection: 3 is three times that in the others, and 0 is free of the disease."
    return controls.folded(
        "Hot spots",
        html.P(TAKEN_AS_LASTING, className="hint"),
        html.Data(id="hot-spots-place", value=jurisdiction.id),
        file_upload("hot-spots-file", "Recent cases or deaths by region", "A column of regions, and one of counts."),
        html.Div(id="hot-spots-file-read", role="status"),
        *([html.P(how, className="hint"), *boxes] if len(boxes) <= MOST_BOXES else []),
        html.Div(controls.change("Clear the risks by region", {}, _EVERYTHING_ELSE), className="buttons"),
    )


def offer_ratios(files: list[Any] | None, jurisdiction_id: str) -> list[Component]:
    """What was read, and a button that puts the ratios into the link. The file itself is not kept."""
    from vaxdash.intake.region_counts import read_region_counts

    reader = Reader()
    try:
        chosen = uploaded_files(files)
        if not chosen:
            return []
        name, jurisdiction = next(iter(chosen)), load_jurisdiction(str(jurisdiction_id))
        file = corrected(InputFile("region_counts", name, chosen[name]), chosen.corrections)
        ratios, notes = read_region_counts(file, jurisdiction, reader)
    except InputError as error:
        return upload_problems(error, "hot-spots-file")
    place = jurisdiction.in_regions.place
    highest = listing([f"{place.region_name(key)} ({number(ratio, 2)}×)" for key, ratio in [*ratios.items()][:3]])
    values = {f"{FIELD}.{key}": ratio for key, ratio in ratios.items()}
    return [
        parts.notices([f"The highest rates, against the whole place's, are in {highest}.", *notes]),
        reading_controls(reader.readings, "hot-spots-file"),
        html.P(controls.change("Use these risks", values, _EVERYTHING_ELSE, look="button primary")),
    ]


def register(app: Dash) -> None:
    files, place = Input("hot-spots-file", "files"), State("hot-spots-place", "value")
    app.callback(Output("hot-spots-file-read", "children"), files, place, prevent_initial_call=True)(offer_ratios)
