"""The switch for transmission, and its settings in an officer's terms."""

from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.intake.reading import InputFile, corrected
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.scenario import SPREAD_STRATEGIES
from vaxdash.prioritization.settings import Settings
from vaxdash.web import controls, parts
from vaxdash.web.questions import upload_problems
from vaxdash.web.uploads import file_upload, uploaded_files

_PERCENT: dict[str, Any] = {"scale": 100, "unit": "%"}
_LEVELS = ("infected_now", "weekly_infections", "weekly_deaths")
_FIELDS = (
    "reproduction_number",
    "weekly_growth",
    *_LEVELS,
    "efficacy_onward",
    "all_or_nothing",
    "latent_days",
    "infectious_days",
    "contacts",
)


def spread_controls(settings: Settings) -> list[Component]:
    profile, solved = settings.table.disease.profile, settings.table.basis.from_profile

    def level(name: str, label: str, most: float, **more: Any) -> Component:
        return controls.number(name, label, None, 0, most, also=dict.fromkeys(_LEVELS), **more)

    def period(name: str, label: str) -> Component:
        usual = load_parameters("transmission")[name].value
        return controls.number(name, label, profile.single(name, usual) if profile else usual, 0.5, 60, unit="days")

    published = profile and profile.single("reproduction_number", 0)
    preset = (
        controls.change(
            f"Use the published R of {published:g}", {"reproduction_number": published, "weekly_growth": None}
        )
        if published
        else None
    )
    hint = "Left empty, R infects as many as the disease usually does." if solved else "At 1 the epidemic is level."
    more = controls.folded(
        "More about transmission",
        controls.number(
            "weekly_growth",
            "Growth a week, in place of R",
            None,
            -0.99,
            1000,
            also={"reproduction_number": None},
            **_PERCENT,
        ),
        preset,
        level("infected_now", "Infected now", 0.5, placeholder="0.1" if solved else "from deaths", **_PERCENT),
        level("weekly_infections", "Or infections a week", 1e10),
        level("weekly_deaths", "Or deaths a week", 1e10),
        controls.number(
            "efficacy_onward",
            "Efficacy against passing it on",
            0,
            0,
            1,
            hint="In someone infected despite the vaccine.",
            **_PERCENT,
        ),
        controls.checkbox("all_or_nothing", "It protects some fully, and others not at all", False),
        period("latent_days", "Until infectious"),
        period("infectious_days", "Infectious for"),
        *_own_contacts(),
    )
    switch = controls.checkbox(
        "transmission", "Count transmission", False, clears=_FIELDS, resets={"strategy": SPREAD_STRATEGIES}
    )
    number = controls.number(
        "reproduction_number",
        "R today",
        None,
        0.1,
        10,
        placeholder="solved" if solved else "1",
        hint=hint,
        also={"weekly_growth": None},
    )
    return [switch, controls.shown_with("transmission", number, more)]


def _own_contacts() -> list[Component]:
    hint = "A square table of ages, or columns age, contact_age and contacts."
    return [
        file_upload("contacts-file", "Your own contact matrix", hint),
        html.Div(id="contacts-file-read", role="status"),
        controls.shown_with("contacts", controls.change("Go back to the built-in contacts", {"contacts": None})),
    ]


def offer_contacts(files: list[Any] | None) -> list[Component]:
    """What was read, and a button that puts the matrix into the link. The file itself is not kept."""
    from vaxdash.intake.contacts import read_contacts

    try:
        chosen = uploaded_files(files)
        if not chosen:
            return []
        name = next(iter(chosen))
        table, notes = read_contacts(corrected(InputFile("contacts", name, chosen[name]), chosen.corrections))
    except InputError as error:
        return upload_problems(error, "contacts-file")
    return [parts.notices(notes), html.P(controls.change("Use these contacts", {"contacts": table.model_dump()}))]


def register(app: Dash) -> None:
    read, files = Output("contacts-file-read", "children"), Input("contacts-file", "files")
    app.callback(read, files, prevent_initial_call=True)(offer_contacts)
