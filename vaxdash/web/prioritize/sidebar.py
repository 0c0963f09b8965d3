"""The Prioritize page's controls: three on top, and the rest folded away in the groups that the settings declare."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html

from vaxdash.diseases.disease import Event
from vaxdash.links import to_text
from vaxdash.parameters import load_parameters
from vaxdash.phrases import count, percent
from vaxdash.places.countries import YEARS, countries
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.declarations import Group
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.plans.strategies import available_strategies
from vaxdash.prioritization.scenario import SETTINGS
from vaxdash.prioritization.settings import ResolvedScenario, usual_first_groups
from vaxdash.storage.catalog import DEFAULT_JURISDICTION
from vaxdash.storage.store import path_of
from vaxdash.views.prioritization.labels import level_label, strategy_description, strategy_label
from vaxdash.views.prioritization.wording import efficacy_words
from vaxdash.web import controls
from vaxdash.web.prioritize.disease_controls import pathogen_controls, value_controls
from vaxdash.web.prioritize.hot_spot_controls import hot_spot_controls
from vaxdash.web.prioritize.own_group_controls import own_groups_control
from vaxdash.web.prioritize.setting_controls import control_for, names_in
from vaxdash.web.prioritize.spread_controls import spread_controls
from vaxdash.web.prioritize.supply_controls import admission_rates, already_vaccinated, supply_control

KEPT_ON_RESET = ("jurisdiction", "disease", "pathogen", "year", "view", "pinned", "tiers")
STUDY_SMALL_SUPPLY = 2 / 5
"""The study's 2 million people as a share of its 5 million."""

_OBJECTIVES = {
    "dalys": "DALYs (healthy years lost)",
    "qalys": "QALYs lost (quality-adjusted years)",
    "deaths": "Deaths",
    "admissions": "Admissions to hospital",
    "cases": "Cases with symptoms",
}


def sidebar(settings: ResolvedScenario) -> list[Any]:
    """`settings` holds the defaults of a place and a disease."""
    is_the_study = settings.table.jurisdiction.id == DEFAULT_JURISDICTION and settings.table.disease.profile is None
    return [
        supply_control(settings),
        _efficacy(settings),
        _strategy(settings),
        *pathogen_controls(settings),
        *spread_controls(settings),
        hot_spot_controls(settings),
        _folded(settings, "Aim and priorities", "aim"),
        _folded(settings, "Uptake and pace", "pace"),
        _folded(settings, "Vaccine", "vaccine"),
        value_controls(settings),
        _folded(settings, "Epidemic and place", "epidemic"),
        controls.folded("The study's scenarios", _presets(settings)) if is_the_study else None,
        html.Div(controls.change("Reset", {}, KEPT_ON_RESET), className="buttons"),
    ]


def _folded(settings: ResolvedScenario, title: str, group: Group) -> Any:
    return controls.folded(title, *(_OWN_CONTROLS.get(name, _plain)(settings, name) for name in names_in(group)))


def _efficacy(settings: ResolvedScenario) -> Any:
    varies = settings.scenario.efficacy is None
    return controls.share(
        "efficacy",
        SETTINGS["efficacy"].label,
        round(settings.efficacy, 2),
        always=settings.table.disease.profile is None,
        hint=f"Now {efficacy_words(settings)}." if varies else None,
        unsetHint=varies,
    )


def _strategy(settings: ResolvedScenario) -> Any:
    jurisdiction = settings.table.jurisdiction
    possible = available_strategies(settings.table, settings.scenario.replace(transmission=True, strategy="guidance"))
    others = [
        name
        for name, about in STRATEGIES.items()
        if name in possible or about.needs in ("factors", "tiers") or about.only_if_chosen
    ]
    offered = sorted(others, key=lambda name: name != "recommended")
    return control_for(
        "strategy",
        "recommended",
        {name: strategy_label(name, jurisdiction) for name in offered},
        hints={name: strategy_description(name, jurisdiction) for name in offered[1:]},
        needs={name: about.needs for name, about in STRATEGIES.items() if about.needs},
        always=True,
    )


def _presets(settings: ResolvedScenario) -> Any:
    small = round(settings.quota * STUDY_SMALL_SUPPLY)
    presets: dict[str, dict[str, object]] = {
        f"{count(settings.quota)} people": {"quota": settings.quota},
        f"{count(small)} people": {"quota": small},
        "60% efficacy": {"efficacy": 0.6},
        "20% efficacy": {"efficacy": 0.2},
    }
    keep = (*KEPT_ON_RESET, "strategy", "factors")
    return html.Div([controls.change(label, values, keep) for label, values in presets.items()], className="buttons")


def _source(settings: ResolvedScenario, name: str) -> str:
    parameters = load_parameters("prioritization")
    if name not in parameters:
        return ""
    if name in settings.table.jurisdiction.overrides and not settings.table.basis.from_profile:
        return "Default set for this place."
    if settings.table.disease.profile is None:
        return f"Default from {parameters[name].source.split(', Sci Rep')[0]}."
    return "The default is the disease's own." if name != "first_groups" else ""


def _plain(settings: ResolvedScenario, name: str) -> Any:
    return control_for(name, getattr(settings.scenario, name), hint=_source(settings, name))


def first_groups_control(settings: ResolvedScenario, name: str = "first_groups", **more: Any) -> Any:
    groups = {group: level_label("group", group) for group in settings.table.levels("group") if group != NO_GROUP}
    ours, others = (usual_first_groups(settings.table, strategy) for strategy in ("recommended", "optimal"))
    with_other_strategies = None if ours == others else ["strategy", to_text(others)]
    hint = _source(settings, name)
    return control_for(name, ours, groups, hint=hint, initialWith=with_other_strategies, **more) if groups else None


def _by_age(settings: ResolvedScenario, name: str) -> Any:
    title = SETTINGS[name].label
    boxes = [
        controls.number(
            f"{name}.{band}",
            f"{title} at {band}",
            None,
            0,
            1,
            scale=100,
            unit="%",
            placeholder="as above",
            id=f"{name.replace('_', '-')}-{number}",
        )
        for number, band in enumerate(settings.table.levels("age"))
    ]
    return controls.folded(f"{title} by age", *boxes)


def pace_control(**more: Any) -> Any:
    return control_for("per_week", placeholder="no limit", **more)


def _own_efficacy(event: Event) -> Callable[[ResolvedScenario, str], Any]:
    def control(settings: ResolvedScenario, name: str) -> Any:
        usual = np.mean(settings.table.disease.efficacy_ratios[event])
        return control_for(
            name, placeholder="follows", hint=f"Left empty, about {usual:.0%} of the efficacy against death."
        )

    return control


def _waning(settings: ResolvedScenario, name: str) -> Any:
    usual, also = getattr(settings.scenario, name), ", against symptoms too" * (name == "waning_infection")
    hint = f"The share of protection lost in 182 days{also}. {_source(settings, name)}"
    return control_for(name, usual and round(usual, 3), placeholder="as usual", hint=hint)


def _epidemic_size(settings: ResolvedScenario, name: str) -> Any:
    hint = "1 means that past death rates continue. The intervals do not cover this, so try other sizes."
    hint = "1 is the disease's usual size." if settings.table.basis.from_profile else hint
    return controls.slider(name, SETTINGS[name].label, 1, 0.1, 5, 0.1, unit="×", open_ended=True, hint=hint)


def _already_infected(settings: ResolvedScenario, name: str) -> Any:
    usual = np.average(settings.table.risks.already_infected, weights=settings.table.stratum_people)
    return control_for(name, placeholder=percent(float(usual)))


def _several(settings: ResolvedScenario, *factors: str) -> bool:
    return any(len(settings.table.levels(factor)) > 1 for factor in factors)


def _fitted_ratios(settings: ResolvedScenario, name: str) -> Any:
    applies = settings.table.jurisdiction.fitted is not None and settings.table.basis.from_profile
    return control_for(name) if applies and _several(settings, "region", "race_ethnicity") else None


def _future_risk(settings: ResolvedScenario, name: str) -> Any:
    table = settings.table
    if table.jurisdiction.fitted is None or not _several(settings, "region"):
        return None
    options = {"forecast": "Forecast", "past": "Past death rates, as in the study"}
    mixed = {"": "Past rates, but the forecast for our list"} if table.basis.future_risk == "past" else {}
    hint = "Past rates mostly did not persist. Choose them to repeat results from before the forecast."
    if table.jurisdiction.regional_risks_last:
        mixed, hint = {}, "A disease tied to places keeps its past rates. The forecast was learned from COVID-19."
    chooser = control_for(
        name, "" if mixed else table.basis.future_risk, mixed | options, hint=hint, instead={"": {name: None}}
    )
    return controls.shown_with("keep_fitted_ratios" if table.basis.from_profile else None, chooser)


def _life_table(settings: ResolvedScenario, name: str) -> Any:
    if not _several(settings, "race_ethnicity") and not settings.table.place.keeps_life_table:
        return None
    options = {"common": "The same for all races", "own": "As given, by race"}
    hint = "Tables by race make some people's deaths count for less."
    return control_for(name, settings.table.basis.life_table, options, hint=hint)


def _year(settings: ResolvedScenario, name: str) -> Any:
    place = settings.table.jurisdiction.id
    if place not in countries() or path_of(place).exists():
        return None
    return control_for(name, YEARS[0], {str(year): str(year) for year in YEARS}, reload=("view", "pinned", *SETTINGS))


def _reserve(settings: ResolvedScenario, name: str) -> Any:
    return (
        None if settings.table.place.population.vulnerability is None else controls.share(name, SETTINGS[name].label, 0)
    )


_OWN_CONTROLS: dict[str, Callable[[ResolvedScenario, str], Any]] = {
    "objective": lambda _, name: control_for(name, "dalys", _OBJECTIVES),
    "first_groups": first_groups_control,
    "reserve": _reserve,
    "uptake": lambda _, name: controls.share(name, SETTINGS[name].label, 1, hint="The share who accept."),
    "uptake_by_age": _by_age,
    "per_week": lambda *_: pace_control(hint="Left empty, everyone is vaccinated on the first day."),
    "efficacy_by_age": _by_age,
    "efficacy_infection": _own_efficacy("infection"),
    "efficacy_symptoms": _own_efficacy("symptoms"),
    "efficacy_admission": _own_efficacy("admission"),
    **dict.fromkeys(("waning_death", "waning_infection", "waning_admission"), _waning),
    "epidemic_size": _epidemic_size,
    "already_infected": _already_infected,
    "hospital_beds": lambda settings, name: control_for(
        name, settings.table.place.hospital_beds, placeholder="unknown"
    ),
    "keep_fitted_ratios": _fitted_ratios,
    "future_risk": _future_risk,
    "life_table": _life_table,
    "year": _year,
    "already_vaccinated": already_vaccinated,
    "admission_rates": admission_rates,
    "maximum_age": lambda _, name: control_for(name, placeholder="none", hint="Only people under this age."),
    "own_groups": own_groups_control,
}
"""For settings whose control depends on the place or the disease, or is more than a box."""
