"""Every risk group's size and hazard: all that the engine reads, and the same for every scenario.

A stratum is a cell with one special-population group. A risk group is a stratum in one condition state, so arrays over
risk groups are (state, stratum). Strata are ordered by age, region, sex, race and group, and empty ones are left out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxdash.ages import at_ages
from vaxdash.arrays import Booleans, Floats, Integers, ratio
from vaxdash.places.population import CELL_FACTORS
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.relative_risks import group_hazards

STRATUM_FACTORS = (*CELL_FACTORS, "group")


@dataclass(frozen=True, eq=False)
class RiskTable:
    jurisdiction: Jurisdiction
    positions: Integers
    """(factor, stratum): each stratum's level of `STRATUM_FACTORS`."""
    people: Floats
    """(state, stratum)."""
    hazard: Floats
    """(state, stratum): deaths per person-day."""
    already_infected: Floats
    """By stratum, as are the next four."""
    infection_fatality_rate: Floats
    clinical_fraction: Floats
    life_expectancy: Floats
    quality_adjusted_expectancy: Floats
    cell_hazard: Floats
    """The regression's daily hazard, by cell."""
    covariance_root: Floats
    """The symmetric square root of the regression coefficients' covariance."""
    log_hazard_variance: Floats
    """By cell: x'Sx."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Everything but the jurisdiction, for a cache."""
        return {field.name: getattr(self, field.name) for field in fields(self)[1:]}

    @cached_property
    def named_conditions(self) -> tuple[str, ...]:
        return _named_conditions(self.jurisdiction)

    @cached_property
    def block_people(self) -> Floats:
        return to_blocks(self.people)

    @cached_property
    def stratum_people(self) -> Floats:
        people: Floats = self.people.sum(axis=0)
        return people

    def position(self, factor: str) -> Integers:
        """Each stratum's level of a cell factor or of `group`."""
        positions: Integers = self.positions[STRATUM_FACTORS.index(factor)]
        return positions

    def levels(self, factor: str) -> tuple[str, ...]:
        if factor == "condition":
            return ("none", "any")[: len(self.people)]
        if factor != "condition_detail":
            return self.jurisdiction.place.population.levels(factor)
        named = [
            "+".join(name for bit, name in enumerate(self.named_conditions) if state >> bit & 1)
            for state in range(2 ** len(self.named_conditions))
        ]
        return ("none", *named[1:], "other")[: len(self.people)]

    def states_with(self, condition: str) -> Booleans:
        """Which states have `any` condition, `none`, or one of `named_conditions`."""
        states = np.arange(len(self.people))
        if condition in ("any", "none"):
            return np.asarray((states > 0) == (condition == "any"))
        return (states >> self.named_conditions.index(condition) & 1).astype(bool)

    def strata_in(self, factor: str, levels: tuple[str, ...]) -> Booleans:
        return np.isin(self.levels(factor), levels)[self.position(factor)]

    def total_by(self, factor: str, amounts: Floats) -> Floats:
        """Sum amounts by stratum to the levels of one factor."""
        return np.bincount(self.position(factor), amounts, len(self.levels(factor))).astype(float)


def to_blocks(amounts: Floats) -> Floats:
    """Sum the states, the last axis but one, to two blocks: no condition, and any."""
    if amounts.shape[-2] <= 2:
        return amounts
    return np.stack([amounts[..., 0, :], amounts[..., 1:, :].sum(axis=-2)], axis=-2)


def to_states(shares: Floats, states: int) -> Floats:
    """Give each state its block's share. Shares that are already by state pass through."""
    return shares if len(shares) == states else shares[np.minimum(np.arange(states), 1)]


def build_risk_table(jurisdiction: Jurisdiction, model: HazardModel) -> RiskTable:
    sizes = model.daily_hazard.shape
    offsets = np.cumsum([1, *sizes[:-1]])
    columns = [np.zeros(sizes, dtype=int), *(np.indices(sizes) + offsets.reshape(-1, 1, 1, 1, 1))]
    eigenvalues, eigenvectors = np.linalg.eigh(model.covariance)
    return RiskTable(
        jurisdiction=jurisdiction,
        cell_hazard=model.daily_hazard,
        covariance_root=(eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))) @ eigenvectors.T,
        log_hazard_variance=np.sum([model.covariance[one, other] for one in columns for other in columns], axis=0),
        **risk_groups(jurisdiction, model.daily_hazard),
    )


def risk_groups(jurisdiction: Jurisdiction, daily_hazard: Floats) -> dict[str, Any]:
    """The fields of a `RiskTable` that depend on the jurisdiction's assumptions."""
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    age, region, sex, race, group = np.nonzero(population.people.swapaxes(0, 1))
    strata = (region, age, sex, race, group)
    groups = group_hazards(jurisdiction, daily_hazard)

    past_deaths = (groups.hazard * population.people).sum(axis=(0, 3)) * jurisdiction.epidemic.window_days
    infected = ratio(past_deaths / groups.infection_fatality_rate, population.people.sum(axis=(0, 3)))

    shares, hazard_ratios = _condition_states(
        jurisdiction, {name: prevalence[strata[:4]] for name, prevalence in population.prevalence.items()}, len(age)
    )
    life_expectancy = np.asarray(population.life_expectancy[strata], dtype=float)
    midpoints = np.array([band.midpoint for band in population.ages])[age]
    years = np.arange(int((midpoints + life_expectancy).max()) + 2)
    quality_lived = np.cumsum([0, *at_ages(assumptions.quality_of_life, years[:-1].tolist())])
    return {
        "positions": np.array(strata),
        "people": shares * population.people[strata],
        "hazard": np.outer(hazard_ratios, groups.hazard[strata] / (hazard_ratios @ shares)),
        "already_infected": np.minimum(infected, 1.0)[age, sex, group],
        "infection_fatality_rate": groups.infection_fatality_rate[age, sex, group],
        "clinical_fraction": assumptions.by_band(assumptions.clinical_fraction, population.ages)[age],
        "life_expectancy": life_expectancy,
        "quality_adjusted_expectancy": np.interp(midpoints + life_expectancy, years, quality_lived)
        - np.interp(midpoints, years, quality_lived),
    }


def _named_conditions(jurisdiction: Jurisdiction) -> tuple[str, ...]:
    """The conditions that change the risk of death. The rest matter only as "has a condition"."""
    hazard_ratios = jurisdiction.assumptions.condition_hazard_ratios
    return tuple(name for name in jurisdiction.place.population.prevalence if hazard_ratios.get(name, 1) != 1)


def _condition_states(
    jurisdiction: Jurisdiction, prevalence: Mapping[str, Floats], count: int
) -> tuple[Floats, Floats]:
    """Each state's share of each stratum, and its hazard ratio.

    Bit k of a state's number says whether it has the kth named condition. State 0 has no condition at all, and a last
    state holds people whose only conditions are unnamed.
    """
    named = _named_conditions(jurisdiction)
    shares, hazard_ratios = np.ones((1, count)), np.ones(1)
    for name in named:
        shares = np.concatenate([shares * (1 - prevalence[name]), shares * prevalence[name]])
        hazard_ratios = np.append(hazard_ratios, hazard_ratios * jurisdiction.assumptions.condition_hazard_ratios[name])
    if unnamed := [1 - share for name, share in prevalence.items() if name not in named]:
        free = np.prod(unnamed, axis=0)
        shares = np.vstack([shares[0] * free, *shares[1:], shares[0] * (1 - free)])
        hazard_ratios = np.append(hazard_ratios, 1.0)
    return shares, hazard_ratios
