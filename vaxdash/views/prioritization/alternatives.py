"""The one list of other assumptions that a plan is tried against. Each starts from the user's own values."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.diseases.profile import age_patterns
from vaxdash.diseases.typed import FLAT
from vaxdash.errors import InputError
from vaxdash.phrases import counted, percent
from vaxdash.prioritization.advice.futures import R_MULTIPLES
from vaxdash.prioritization.outcomes import OBJECTIVES, OUTCOMES
from vaxdash.prioritization.questions.doses import supply_times
from vaxdash.prioritization.questions.epidemic import with_transmission
from vaxdash.prioritization.questions.trade_offs import Alternative
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import ResolvedScenario, by_age, read_settings
from vaxdash.prioritization.transmission.outbreak import LEAST_R, MOST_R
from vaxdash.risk.table import RiskTable, build_risk_table
from vaxdash.views.prioritization.labels import capital, region_word
from vaxdash.views.prioritization.wording import pattern_name

AS_SET = "As set"
OLD_FROM_AGE = 65
Changes = dict[str, dict[str, Any]]


def _older(settings: ResolvedScenario) -> AgeBand:
    bands = settings.table.place.population.ages
    return AgeBand(next((band.low for band in bands if band.low >= OLD_FROM_AGE), bands[-1].low))


def _as_ranges(settings: ResolvedScenario, shares: Floats) -> dict[str, float]:
    """Shares by band, with neighbours that are equal joined."""
    runs = groupby(zip(settings.table.place.population.ages, shares.tolist(), strict=True), lambda pair: pair[1])
    joined = ((share, [band for band, _ in run]) for share, run in runs)
    return {AgeBand(bands[0].low, bands[-1].high).label: share for share, bands in joined}


def _halved_in_the_old(settings: ResolvedScenario, shares: Floats) -> dict[str, float]:
    is_old = np.array([band.low >= _older(settings).low for band in settings.table.place.population.ages])
    return _as_ranges(settings, shares / (1 + is_old))


def _aims(*objectives: str) -> Changes:
    return {f"Aim for the fewest {OUTCOMES[aim].words}": {"objective": aim} for aim in OBJECTIVES if aim in objectives}


def _supplies(settings: ResolvedScenario) -> Changes:
    named = {"Half of every delivery": 0.5, "Twice every delivery": 2}
    if settings.schedule is None:
        quotas = {multiple: supply_times(settings, multiple)["quota"] for multiple in named.values()}
        named = {
            f"Vaccine for {counted(quota, 'person', rounded=True)}": multiple
            for multiple, quota in quotas.items()
            if quota
        }
    return {name: supply_times(settings, multiple) for name, multiple in named.items()}


def _weaker_vaccines(settings: ResolvedScenario) -> Changes:
    """An efficacy of 60% or more at all ages is tried at a round 50%, and any other at half its value."""
    scenario, against_death = settings.scenario, settings.vaccine.initial["death"]
    apart = ("efficacy_infection", "efficacy_symptoms", "efficacy_admission")
    halved = {name: value / 2 for name in apart if (value := getattr(scenario, name)) is not None}
    if not settings.works:
        return {}
    if any(product.efficacy is not None for product in scenario.products.values()):
        weakened = {
            name: product.model_copy(update={"efficacy": product.efficacy and product.efficacy / 2})
            for name, product in scenario.products.items()
        }
        own = {
            "efficacy": settings.efficacy / 2,
            "efficacy_by_age": {ages: share / 2 for ages, share in scenario.efficacy_by_age.items()},
        }
        return {"Efficacy halved": halved | own | {"products": weakened}}
    if not halved and not scenario.efficacy_by_age and against_death.min() >= 0.6:
        weaker: Changes = {"Efficacy of 50%": {"efficacy": 0.5}}
    else:
        weaker = {"Efficacy halved": halved | {"efficacy_by_age": _as_ranges(settings, against_death / 2)}}
    in_the_old = {"efficacy_by_age": _halved_in_the_old(settings, against_death)}
    return weaker | {f"Efficacy halved at {_older(settings).label}": in_the_old}


def _lower_uptake(settings: ResolvedScenario) -> Changes:
    scenario, bands = settings.scenario, settings.table.place.population.ages
    uptake = by_age(bands, scenario.uptake, scenario.uptake_by_age, "uptake_by_age")
    words = "halved" if scenario.uptake_by_age else f"of {percent(scenario.uptake / 2)}"
    return {f"Uptake {words} at {_older(settings).label}": {"uptake_by_age": _halved_in_the_old(settings, uptake)}}


def _paces(*paces: int | None) -> Changes:
    return {f"{counted(pace, 'person', rounded=True)} a week": {"per_week": pace} for pace in paces if pace}


def _other_future(settings: ResolvedScenario) -> Changes:
    table = settings.table
    if table.hot_spots is not None:
        return {"Your risks by region do not last": {"risk_by_region": {}}}
    if not table.basis.uses_past_deaths or len(table.levels("region")) == 1:
        return {}
    regions = capital(region_word(table.jurisdiction, True))
    fading = {f"{regions}' risk is forecast, not taken from past deaths": {"future_risk": "forecast"}}
    lasting = {f"{regions} keep their past death rates": {"future_risk": "past"}}
    return fading | lasting if table.basis.future_risk == "past" else lasting


def other_age_patterns(settings: ResolvedScenario) -> Changes:
    if (pathogen := settings.scenario.pathogen) is None:
        return {}
    return {
        pattern_name(pattern): {"pathogen": pathogen.model_copy(update={"age_pattern": pattern})}
        for pattern in (FLAT, *age_patterns())
    }


def _other_spread(settings: ResolvedScenario) -> Changes:
    try:
        own = with_transmission(settings.table, settings.asked)[1].outbreak.todays_reproduction_number
    except InputError:  # Settings that the direct model ignores may not suit transmission.
        return {}
    if not settings.scenario.transmission:
        return {f"Counting transmission, with an R of {own:.2f}": {"transmission": True}}
    numbers = np.clip(own * np.array([min(R_MULTIPLES), max(R_MULTIPLES)]), LEAST_R, MOST_R).tolist()
    return {f"An R of {number:.2f}": {"reproduction_number": number, "weekly_growth": None} for number in numbers}


def _applied(settings: ResolvedScenario, changes: Changes) -> Iterator[Alternative]:
    """Those that change something, and that the place allows."""
    for assumption, change in changes.items():
        if any(getattr(settings.scenario, name) != value for name, value in change.items()):
            with suppress(InputError):
                changed = settings.asked.replace(**change)
                yield assumption, read_settings(settings.table, changed).table, changed


def alternatives(table: RiskTable, scenario: Scenario) -> Iterator[Alternative]:
    """The scenario as it is, and then with one change at a time."""
    settings = read_settings(table, scenario)
    table = settings.table
    changes: Changes = {
        **_aims("dalys", "qalys", "deaths", "cases"),
        **_supplies(settings),
        **_weaker_vaccines(settings),
        "No waning": {"waning_death": 0, "waning_infection": 0},
        **_lower_uptake(settings),
        **_paces(settings.quota // 20),
        "A horizon of two years": {"horizon_days": 730},
        "An epidemic three times the size": {"epidemic_size": min(3 * scenario.epidemic_size, 20)},
        "Nobody goes first": {"first_groups": ()},
    }
    yield AS_SET, table, scenario
    yield from _applied(settings, changes)
    if not table.basis.from_profile:
        jurisdiction, assumptions = table.jurisdiction, table.jurisdiction.assumptions
        halved = {"ifr_multiplier": assumptions.ifr_multiplier / 2}
        overrides: Changes = {"Infections half as deadly, so twice as many already infected": halved}
        if assumptions.long_term_care_death_share and table.strata_in("group", assumptions.long_term_care_groups).any():
            overrides["Care residents' relative risk the same at all ages"] = {"long_term_care_risk_shape": {"0": 1}}
        for assumption, override in overrides.items():
            other = replace(jurisdiction, overrides={**jurisdiction.overrides, **override})
            yield assumption, build_risk_table(other, table.regression, table.basis), scenario
    later = _aims("admissions") | _other_future(settings) | _paces(scenario.per_week and scenario.per_week // 2)
    yield from _applied(settings, later | other_age_patterns(settings) | _other_spread(settings))
