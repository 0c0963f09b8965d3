"""The Prioritize page's controls: three on top, and the rest folded away by the question that they answer."""

import math
from typing import Any

import numpy as np
from dash import html

from vaxdash.diseases.disease import Event
from vaxdash.parameters import load_parameters
from vaxdash.phrases import count, percent
from vaxdash.places.countries import YEARS, countries
from vaxdash.prioritization.plans.strategies import available_strategies
from vaxdash.prioritization.scenario import MAX_DRAWS, SPREAD_STRATEGIES
from vaxdash.prioritization.settings import Settings
from vaxdash.storage.catalog import DEFAULT_JURISDICTION
from vaxdash.storage.store import path_of
from vaxdash.views.prioritization.labels import level_label, strategy_description, strategy_label
from vaxdash.views.prioritization.wording import efficacy_words
from vaxdash.web import controls
from vaxdash.web.prioritize.disease_controls import pathogen_controls, value_controls
from vaxdash.web.prioritize.spread_controls import spread_controls

KEPT_ON_RESET = ("jurisdiction", "disease", "pathogen", "year", "view", "pinned")
STUDY_SMALL_SUPPLY = 2 / 5
"""The study's 2 million people as a share of its 5 million."""

_OBJECTIVES = {
    "dalys": "DALYs (healthy years lost)",
    "qalys": "QALYs lost (quality-adjusted years)",
    "deaths": "Deaths",
    "admissions": "Admissions to hospital",
    "cases": "Cases with symptoms",
}


def sidebar(settings: Settings) -> list[Any]:
    """`settings` holds the defaults of a place and a disease."""
    table, jurisdiction = settings.table, settings.table.jurisdiction
    everyone = max(math.ceil(settings.people_eligible), 1)
    step = 10 ** max(math.floor(math.log10(everyone / 300)), 0)
    spreading = settings.scenario.replace(transmission=True, strategy="optimal_spread")
    strategies = (*available_strategies(table, spreading), "custom", "tiers")
    youngest, fixed = settings.scenario.minimum_age, table.disease.profile is None
    by_age = (
        None if settings.scenario.efficacy is not None else f"Now {efficacy_words(settings)}. Moving it sets all ages."
    )
    return [
        controls.slider(
            "quota",
            "People to vaccinate",
            settings.quota,
            0,
            everyone,
            step,
            open_ended=True,
            always=True,
            hint=f"Of {count(everyone)}" + (f" aged {youngest} and over." if youngest else "."),
        ),
        controls.share(
            "efficacy",
            "Efficacy against death",
            round(settings.efficacy, 2),
            always=fixed,
            hint=by_age,
            unsetHint=by_age is not None,
        ),
        controls.select(
            "strategy",
            "Strategy",
            "optimal",
            {strategy: strategy_label(strategy, jurisdiction) for strategy in strategies},
            hints={strategy: strategy_description(strategy, jurisdiction) for strategy in strategies},
            needs={"custom": "factors", "tiers": "tiers"} | dict.fromkeys(SPREAD_STRATEGIES, "transmission"),
            always=True,
        ),
        *pathogen_controls(settings),
        *spread_controls(settings),
        controls.folded("The aim, and who goes first", *_priorities(settings)),
        controls.folded("Uptake and pace", *_delivery(settings)),
        controls.folded("The vaccine", *_vaccine(settings)),
        value_controls(settings),
        controls.folded("The epidemic and the place", *_epidemic(settings)),
        controls.folded("The study's scenarios", _presets(settings))
        if jurisdiction.id == DEFAULT_JURISDICTION and fixed
        else None,
        html.Div(controls.change("Reset", {}, KEPT_ON_RESET), className="buttons"),
    ]


def _source(settings: Settings, name: str) -> str:
    profile = settings.table.disease.profile
    if name in settings.table.jurisdiction.overrides and not settings.table.basis.from_profile:
        return "Default set for this place."
    if profile is None:
        return f"Default from {load_parameters('prioritization')[name].source.split(', Sci Rep')[0]}."
    return "The default is the disease's own." if name != "first_groups" else ""


def _presets(settings: Settings) -> Any:
    small = round(settings.quota * STUDY_SMALL_SUPPLY)
    presets: dict[str, dict[str, object]] = {
        f"{count(settings.quota)} people": {"quota": settings.quota},
        f"{count(small)} people": {"quota": small},
        "60% efficacy": {"efficacy": 0.6},
        "20% efficacy": {"efficacy": 0.2},
    }
    keep = (*KEPT_ON_RESET, "strategy", "factors", "tiers")
    return html.Div([controls.change(label, values, keep) for label, values in presets.items()], className="buttons")


def _priorities(settings: Settings) -> list[Any]:
    scenario, population = settings.scenario, settings.table.place.population
    groups = {group: level_label("group", group) for group in population.groups if group != "none"}
    first = controls.checklist(
        "first_groups", "Who goes first", scenario.first_groups, groups, hint=_source(settings, "first_groups")
    )
    return [
        controls.select("objective", "Rank people to avert the most", "dalys", _OBJECTIVES),
        first if groups else None,
        None if population.vulnerability is None else controls.share("reserve", "Reserve for vulnerable places", 0),
        controls.number(
            "minimum_age",
            "Minimum age",
            scenario.minimum_age,
            0,
            120,
            unit="years",
            hint=_source(settings, "minimum_age"),
        ),
    ]


def _by_age(settings: Settings, name: str, title: str) -> Any:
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


def pace_control(**settings: Any) -> Any:
    return controls.number("per_week", "People a week", None, 1, 1e10, placeholder="no limit", **settings)


def _delivery(settings: Settings) -> list[Any]:
    return [
        controls.share("uptake", "Uptake", 1, hint="The share who accept."),
        _by_age(settings, "uptake_by_age", "Uptake"),
        pace_control(hint="Left empty, everyone is vaccinated on the first day."),
        controls.number("delay_days", "Delay to protection", 0, 0, 729, unit="days"),
    ]


def _vaccine(settings: Settings) -> list[Any]:
    scenario, disease = settings.scenario, settings.table.disease

    def own_efficacy(name: str, label: str, event: Event) -> Any:
        hint = f"Left empty, about {np.mean(disease.efficacy_ratios[event]):.0%} of the efficacy against death."
        return controls.number(name, label, None, 0, 1, scale=100, unit="%", placeholder="follows", hint=hint)

    def waning(name: str, label: str) -> Any:
        hint = f"The share of protection lost in 182 days. {_source(settings, name)}"
        return controls.number(name, label, round(getattr(scenario, name), 3), 0, 0.99, scale=100, unit="%", hint=hint)

    return [
        _by_age(settings, "efficacy_by_age", "Efficacy"),
        own_efficacy("efficacy_infection", "Efficacy against infection", "infection"),
        own_efficacy("efficacy_symptoms", "Efficacy against symptoms", "symptoms"),
        own_efficacy("efficacy_admission", "Efficacy against admission", "admission"),
        waning("waning_death", "Waning against death"),
        waning("waning_infection", "Waning against infection and symptoms"),
        controls.number(
            "waning_admission", "Waning against admission", None, 0, 0.99, scale=100, unit="%", placeholder="as usual"
        ),
        controls.number("doses_per_person", "Doses a person", scenario.doses_per_person, 1, 10),
    ]


def _epidemic(settings: Settings) -> list[Any]:
    table = settings.table
    return [
        controls.slider(
            "epidemic_size",
            "Size of the epidemic",
            1,
            0.1,
            5,
            0.1,
            unit="×",
            open_ended=True,
            hint="1 is the disease's usual size."
            if table.basis.from_profile
            else "1 means that past death rates continue. The intervals do not cover this, so try other sizes.",
        ),
        controls.number(
            "horizon_days",
            "Horizon",
            settings.horizon_days,
            1,
            730,
            unit="days",
            hint=_source(settings, "horizon_days"),
        ),
        controls.number(
            "already_infected",
            "Already infected",
            None,
            0,
            0.99,
            scale=100,
            unit="%",
            placeholder=percent(float(np.average(table.risks.already_infected, weights=table.stratum_people))),
        ),
        controls.number("hospital_beds", "Hospital beds", table.place.hospital_beds, 1, 1e10, placeholder="unknown"),
        *_place(settings),
        controls.number("draws", "Draws for the intervals", 1000, 1, MAX_DRAWS),
        controls.number("seed", "Random seed", 0, 0, 2**53),
    ]


def _place(settings: Settings) -> list[Any]:
    table, fitted = settings.table, settings.table.jurisdiction.fitted
    several = {factor: len(table.levels(factor)) > 1 for factor in ("region", "race_ethnicity")}
    found = []
    if fitted is not None and table.basis.from_profile and any(several.values()):
        found.append(
            controls.checkbox("keep_fitted_ratios", "Keep past deaths' ratios between regions and races", False)
        )
    if fitted is not None and several["region"]:
        options = {"forecast": "Forecast", "past": "Past death rates, as in the study"}
        hint = "Past rates mostly did not persist. Choose them to repeat results from before the forecast."
        shown_with = "keep_fitted_ratios" if table.basis.from_profile else None
        found.append(
            controls.shown_with(
                shown_with,
                controls.select("future_risk", "Risk by region", table.basis.future_risk, options, hint=hint),
            )
        )
    if several["race_ethnicity"] or table.place.keeps_life_table:
        options = {"common": "The same for all races", "own": "As given, by race"}
        hint = "Tables by race make some people's deaths count for less."
        found.append(controls.select("life_table", "Years of life", table.basis.life_table, options, hint=hint))
    if table.jurisdiction.id in countries() and not path_of(table.jurisdiction.id).exists():
        years = {str(year): str(year) for year in YEARS}
        found.append(
            controls.select(
                "year", "People and life table of", YEARS[0], years, reload=(*KEPT_ON_RESET, "transmission")
            )
        )
    return found
