"""The changes of assumption that a result is tried against, each with its words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from vaxdash.phrases import count, percent
from vaxdash.prioritization.outcomes import OBJECTIVES, OUTCOMES
from vaxdash.prioritization.questions.trade_offs import Alternative
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import with_defaults
from vaxdash.risk.table import RiskTable, build_risk_table


def alternatives(table: RiskTable, scenario: Scenario) -> Iterator[Alternative]:
    """The scenario as it is, and then with one change at a time."""
    jurisdiction = table.jurisdiction
    scenario = with_defaults(scenario, table)
    now, bands = dict(scenario), jurisdiction.place.population.ages
    older = f"{next((band.low for band in bands if band.low >= 65), bands[-1].low)}+"
    quotas = (now["quota"] // 2, min(now["quota"] * 2, 10**10))
    pace = max(now["quota"] // 20, 1)
    changes: dict[str, dict[str, Any]] = {
        **{f"Aim for the fewest {OUTCOMES[each].words}": {"objective": each} for each in OBJECTIVES},
        **{f"Vaccine for {count(quota)} people": {"quota": quota} for quota in quotas},
        "Efficacy of 50%": {"efficacy": 0.5},
        f"Efficacy halved at {older}": {"efficacy_by_age": {older: now["efficacy"] / 2}},
        "No waning": {"waning_death": 0, "waning_infection": 0},
        f"Uptake of {percent(scenario.uptake / 2)} at {older}": {"uptake_by_age": {older: scenario.uptake / 2}},
        f"{count(pace)} people a week": {"per_week": pace},
        "A horizon of two years": {"horizon_days": 730},
        "An epidemic three times the size": {"epidemic_size": min(3 * scenario.epidemic_size, 20)},
        "Nobody goes first": {"first_groups": ()},
    }
    yield "As set", table, scenario
    for assumption, change in changes.items():
        if (changed := scenario.replace(**change)) != scenario:
            yield assumption, table, changed

    assumptions = jurisdiction.assumptions
    overrides: dict[str, dict[str, Any]] = {
        "Infections half as deadly, so twice as many already infected": {
            "ifr_multiplier": assumptions.ifr_multiplier / 2
        }
    }
    if any(group in assumptions.long_term_care_groups for group in table.levels("group")):
        overrides["Care residents' relative risk the same at all ages"] = {"long_term_care_risk_shape": {"0": 1}}
    for assumption, override in overrides.items():
        other = replace(jurisdiction, overrides={**jurisdiction.overrides, **override})
        yield assumption, build_risk_table(other, table.risks.regression), scenario
