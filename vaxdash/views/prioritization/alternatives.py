"""The changes of assumption that a result is tried against, each with its words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from vaxdash.diseases.profile import age_patterns
from vaxdash.diseases.typed import FLAT
from vaxdash.phrases import count, percent
from vaxdash.prioritization.outcomes import OBJECTIVES, OUTCOMES
from vaxdash.prioritization.questions.trade_offs import Alternative
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import Settings, read_settings
from vaxdash.risk.table import RiskTable, build_risk_table
from vaxdash.views.prioritization.labels import capital, region_word
from vaxdash.views.prioritization.wording import pattern_name

Changes = dict[str, dict[str, Any]]


def _older(settings: Settings) -> str:
    bands = settings.table.place.population.ages
    return f"{next((band.low for band in bands if band.low >= 65), bands[-1].low)}+"


def _aims(*objectives: str) -> Changes:
    return {
        f"Aim for the fewest {OUTCOMES[each].words}": {"objective": each} for each in OBJECTIVES if each in objectives
    }


def _supplies(settings: Settings) -> Changes:
    quotas = (settings.quota // 2, min(settings.quota * 2, 10**10))
    return {f"Vaccine for {count(quota)} people": {"quota": quota} for quota in quotas}


def _weaker_in_the_old(settings: Settings) -> Changes:
    usual = settings.scenario.efficacy
    halved = (float(settings.table.disease.efficacy[-1]) if usual is None else usual) / 2
    return {f"Efficacy halved at {_older(settings)}": {"efficacy_by_age": {_older(settings): halved}}}


def _other_future(settings: Settings) -> Changes:
    table = settings.table
    if not table.basis.uses_past_deaths or len(table.levels("region")) == 1:
        return {}
    regions = capital(region_word(table.jurisdiction, True))
    if table.basis.future_risk == "past":
        return {f"{regions}' risk is forecast, not taken from past deaths": {"future_risk": "forecast"}}
    return {f"{regions} keep their past death rates": {"future_risk": "past"}}


def _applied(settings: Settings, changes: Changes) -> Iterator[Alternative]:
    for assumption, change in changes.items():
        if (changed := settings.scenario.replace(**change)) != settings.scenario:
            yield assumption, settings.table, changed


def alternatives(table: RiskTable, scenario: Scenario) -> Iterator[Alternative]:
    """The scenario as it is, and then with one change at a time."""
    settings = read_settings(table, scenario)
    table, scenario, older, pace = settings.table, settings.scenario, _older(settings), max(settings.quota // 20, 1)
    changes: Changes = {
        **_aims("dalys", "qalys", "deaths", "cases"),
        **_supplies(settings),
        "Efficacy of 50%": {"efficacy": 0.5},
        **_weaker_in_the_old(settings),
        "No waning": {"waning_death": 0, "waning_infection": 0},
        f"Uptake of {percent(scenario.uptake / 2)} at {older}": {"uptake_by_age": {older: scenario.uptake / 2}},
        f"{count(pace)} people a week": {"per_week": pace},
        "A horizon of two years": {"horizon_days": 730},
        "An epidemic three times the size": {"epidemic_size": min(3 * scenario.epidemic_size, 20)},
        "Nobody goes first": {"first_groups": ()},
    }
    yield "As set", table, scenario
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
    yield from _applied(settings, _aims("admissions") | _other_future(settings))


def decisive_alternatives(settings: Settings) -> Iterator[Alternative]:
    """Those that can change whom to put first, rather than how much is averted."""
    changes = _other_future(settings) | _aims("dalys", "deaths", "admissions", "cases")
    changes |= _weaker_in_the_old(settings) | _supplies(settings)
    if (pathogen := settings.scenario.pathogen) is not None:
        for pattern in (FLAT, *age_patterns()):
            changes[pattern_name(pattern)] = {"pathogen": pathogen.model_copy(update={"age_pattern": pattern})}
    return _applied(settings, changes)
