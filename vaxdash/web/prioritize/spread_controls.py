"""The switch for transmission, and its settings in an officer's terms."""

from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, corrected
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.web import controls, parts
from vaxdash.web.prioritize.setting_controls import control_for, names_in
from vaxdash.web.questions import reading_controls, upload_problems
from vaxdash.web.uploads import file_upload, uploaded_files

_LEVELS = ("infected_now", "weekly_infections", "weekly_deaths")


def spread_controls(settings: ResolvedScenario) -> list[Component]:
    if not settings.table.disease.spreads_by_contact:
        return []
    profile, solved = settings.table.disease.profile, settings.table.basis.from_profile
    periods = {name: load_parameters("transmission")[name].value for name in ("latent_days", "infectious_days")}
    own: dict[str, dict[str, Any]] = {
        **{name: {"also": dict.fromkeys(_LEVELS)} for name in _LEVELS},
        **{name: {"usual": profile.single(name, days) if profile else days} for name, days in periods.items()},
        "weekly_growth": {"also": {"reproduction_number": None}},
        "efficacy_onward": {"usual": 0, "hint": "In someone infected despite the vaccine."},
    }
    own["infected_now"]["placeholder"] = "0.1" if solved else "from deaths"
    published = profile and profile.single("reproduction_number", 0)
    preset = {"reproduction_number": published, "weekly_growth": None}
    folded = [name for name in names_in("transmission") if name not in ("reproduction_number", "contacts")]
    more = controls.folded(
        "More about transmission",
        controls.change(f"Use the published R of {published:g}", preset) if published else None,
        *(control_for(name, **own.get(name, {})) for name in folded),
        *_own_contacts(),
    )
    need_it = [name for name, about in STRATEGIES.items() if about.needs == "transmission"]
    switch = control_for("transmission", clears=names_in("transmission"), resets={"strategy": need_it})
    number = control_for("reproduction_number", placeholder="as usual" if solved else "1", also={"weekly_growth": None})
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

    reader = Reader()
    try:
        chosen = uploaded_files(files)
        if not chosen:
            return []
        name = next(iter(chosen))
        table, notes = read_contacts(corrected(InputFile("contacts", name, chosen[name]), chosen.corrections), reader)
    except InputError as error:
        return upload_problems(error, "contacts-file")
    use = controls.change("Use these contacts", {"contacts": table.model_dump()})
    return [parts.notices(notes), reading_controls(reader.readings, "contacts-file"), html.P(use)]


def register(app: Dash) -> None:
    read, files = Output("contacts-file-read", "children"), Input("contacts-file", "files")
    app.callback(read, files, prevent_initial_call=True)(offer_contacts)
