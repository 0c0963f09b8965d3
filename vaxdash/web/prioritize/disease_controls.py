"""Choosing a disease, describing a new one, and changing a profile's values."""

from typing import Any

import numpy as np
from dash.development.base_component import Component

from vaxdash.diseases.pathogen import NEW_PATHOGEN
from vaxdash.diseases.profile import age_patterns, profiles
from vaxdash.diseases.typed import FLAT
from vaxdash.links import Query, read_query, to_text
from vaxdash.phrases import number
from vaxdash.prioritization.declarations import Owner
from vaxdash.prioritization.scenario import SETTINGS, Scenario
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.by_band import Bands
from vaxdash.risk.profiled import ProfileRisks
from vaxdash.storage.store import is_built_in
from vaxdash.views.prioritization.wording import pattern_name
from vaxdash.web import controls
from vaxdash.web.prioritize.display import Display


def _kept(*owners: Owner) -> tuple[str, ...]:
    """The page's own choices, and the settings that belong to these."""
    shown = [name for name in Display.model_fields if name != "pinned"]
    return (*shown, *(name for name, about in SETTINGS.items() if about.belongs_to in owners))


KEPT_WITH_A_NEW_PLACE = _kept("disease", "neither")
KEPT_WITH_A_NEW_DISEASE = _kept("place", "neither")
KEPT_WITH_BOTH_NEW = _kept("neither")
"""Where no disease is named, a place of another kind brings its own."""
EXAMPLE = {"fatality": 0.02, "infected": 0.25, "age_pattern": "sars-2003"}
"""What the three answers start from."""
_OWN_DEATHS = "own"
_SPREADS = "pathogen.spreads_by_contact"
_KEPT_WITHOUT_SPREAD = (
    "view",
    "pinned",
    *(name for name, about in SETTINGS.items() if "transmission" not in (name, about.group)),
)
_PERCENT: dict[str, Any] = {"scale": 100, "unit": "%"}


def disease_picker(settings: ResolvedScenario) -> Component:
    fitted, basis = settings.table.jurisdiction.fitted, settings.table.basis
    options = {id: profile.name for id, profile in profiles().items()} | {NEW_PATHOGEN: "A new pathogen…"}
    if fitted is not None:
        named = settings.table.jurisdiction.fitted_profile
        own = (
            named.name if named else "COVID-19" if is_built_in(settings.table.jurisdiction.id) else "COVID-19, assumed"
        )
        options = {_OWN_DEATHS: f"{own} (deaths here, {fitted.end.year})"} | options
    instead = {_OWN_DEATHS: {}, NEW_PATHOGEN: {f"pathogen.{name}": to_text(value) for name, value in EXAMPLE.items()}}
    current = NEW_PATHOGEN if basis.pathogen else basis.disease or _OWN_DEATHS
    return controls.select("disease", "Disease", current, options, instead=instead, reload=KEPT_WITH_A_NEW_DISEASE)


def example_for(query: Query) -> str:
    """The pathogen that the controls are built for. Of the link's own, only how it spreads decides which they are."""
    given = {name: value for name, value in query.items() if name.partition(".")[0] == "pathogen"}
    pathogen = read_query(Scenario, given, lambda scenario: scenario.pathogen)[0]
    spreads = pathogen.spreads_by_contact if pathogen else query.get(_SPREADS) != "false"
    return to_text(EXAMPLE | {"spreads_by_contact": spreads})


def example_notice(asked: Scenario) -> list[str]:
    untouched = asked.pathogen is not None and asked.pathogen.model_dump(include=set(EXAMPLE)) == EXAMPLE
    return ["The pathogen's three values are only an example: type your own."] if untouched else []


def _patterns(name: str, first: dict[str, str]) -> Component:
    options = first | {each: pattern_name(each) for each in (FLAT, *age_patterns())}
    return controls.select(name, "Who dies", "" if first else None, options, other="Your own age pattern")


def pathogen_controls(settings: ResolvedScenario) -> list[Component]:
    """The three answers."""
    if settings.table.basis.pathogen is None:
        return []
    return [
        controls.number("pathogen.fatality", "Deaths per 100 infections", None, 0, 0.95, scale=100),
        controls.number("pathogen.infected", "Share who get infected", None, 0, 0.95, **_PERCENT),
        _patterns("pathogen.age_pattern", {}),
    ]


def value_controls(settings: ResolvedScenario) -> Component:
    """Each box shows the profile's own value until another is typed."""
    table, new = settings.table, settings.table.basis.pathogen is not None
    field = "pathogen" if new else "disease_values"

    def box(name: str, label: str, usual: float, most: float, **more: Any) -> Component:
        placeholder = number(usual * more.get("scale", 1)) if usual else "usual"
        return controls.number(f"{field}.{name}", label, None, 0, most, placeholder=placeholder, **more)

    stay = box("hospital_days", "Days in hospital", table.disease.hospital_days, 365)
    if not isinstance(table.risks, ProfileRisks):
        return controls.folded("Disease", box("admissions_per_death", "Admissions per death", 0, 10_000), stay)
    profile, people = table.risks.profile, Bands(table.jurisdiction).people_by_year
    infections = people * profile["attack_rate"].value
    ill = float(np.average(profile["clinical_fraction"].value, weights=infections + 1e-30))
    infected = table.people * table.risks.attack_rate + 1e-30
    fatality, admitted = (
        float(np.average(risk, weights=infected)) for risk in (table.risks.fatality, table.risks.hospitalization)
    )
    own = [
        box("infected", "Share who get infected", infected.sum() / people.sum(), 0.95, **_PERCENT),
        box("fatality", "Deaths per 100 infections", fatality, 0.95, scale=100),
        _patterns(f"{field}.age_pattern", {"": "As in this disease"}),
    ]
    of_a_new_one = [
        controls.text("pathogen.name", "Name", None, placeholder="New pathogen"),
        controls.checkbox(
            _SPREADS,
            "It spreads by contact",
            True,
            hint="Cholera and yellow fever do not.",
            reload=_KEPT_WITHOUT_SPREAD,
        ),
    ]
    return controls.folded(
        "More about the pathogen" if new else "Disease",
        *(of_a_new_one if new else own),
        controls.text(
            f"{field}.age_pattern",
            "Or type who dies",
            None,
            id="typed-pattern",
            placeholder="0-19=1, 20-59=5, 60+=40",
            hint="Relative risks by age. They are scaled to the deaths per 100 infections.",
            only="[=:]",
        ),
        box(
            "confirmed_share",
            "Infections confirmed",
            1,
            1,
            hint="Set this if your deaths are per 100 confirmed cases.",
            **_PERCENT,
        ),
        box("admissions_per_death", "Admissions per death", admitted / fatality, 10_000),
        stay,
        box("symptomatic", "Share with symptoms", ill, 1, **_PERCENT),
        box("ratio_any_condition", "Risk with a condition", profile["ratio_any_condition"].single, 100, unit="×"),
        box("ratio_care_home", "Risk in a care home", profile["ratio_care_home"].single, 100, unit="×"),
        box("ratio_health_worker", "Health workers' risk", profile["ratio_health_worker"].single, 100, unit="×"),
    )
