"""A scenario turned into the numbers that the model runs on."""

from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.economics import care
from vaxdash.economics.bands import by_band
from vaxdash.economics.calibration import calibrated_attack_rates
from vaxdash.economics.defaults import ADULT_BANDS, BANDS, WEEKS, RolloutStrategy, SupplyName, default
from vaxdash.economics.scenario import EconomicScenario
from vaxdash.errors import InputError

US_POPULATION = by_band(default("population"))


@dataclass(frozen=True, eq=False)
class Inputs:
    """Arrays run over age bands unless they say otherwise. An analysis is a `dataclasses.replace` of some fields."""

    strategy: RolloutStrategy
    population: Floats
    """People."""
    condition_prevalence: Floats
    """The share with a serious medical condition."""
    coverage: Floats
    """The share who want the vaccine."""
    supply: Floats
    """Doses delivered by each week, in all."""
    efficacy: float
    first_dose_ratio: Floats
    """The efficacy of one dose over that of two."""
    attack_rate: Floats
    """The share who become a detected case in the year, with no vaccine."""
    undetected_ratio: float
    other_mortality: Floats
    """The chance, each week, of dying of other causes."""
    tree: care.CareTree
    cost_by_level: Floats
    """By highest level of care: dollars for a case."""
    illness_loss_by_level: Floats
    """By highest level of care: QALYs lost to the illness."""
    death_loss: Floats
    """Discounted QALYs lost by a death."""
    price: float
    administration_cost: float
    willingness_to_pay: float


def resolve(scenario: EconomicScenario) -> Inputs:
    """Fill in what the scenario leaves to the published parameters, and calibrate to its death targets."""
    scale = 1.0 if scenario.people is None else scenario.people / US_POPULATION.sum()
    population = by_band(dict(zip(BANDS, US_POPULATION * scale, strict=True)) | scenario.population)
    if not population.any():
        raise InputError("population: every age band is empty. Give the people in at least one.", "population")
    coverage = default("coverage") if scenario.coverage is None else dict.fromkeys(ADULT_BANDS, scenario.coverage)
    supply = _own_supply(scenario.weekly_doses) if scenario.weekly_doses else named_supply(scenario.supply, population)
    inputs = Inputs(
        strategy=scenario.strategy,
        population=population,
        condition_prevalence=by_band(default("condition_prevalence")),
        coverage=by_band(coverage | scenario.coverage_by_age),
        supply=supply,
        efficacy=scenario.efficacy,
        first_dose_ratio=ratio(by_band(default("first_dose_efficacy")), default("efficacy")),
        attack_rate=by_band(default("attack_rates")[scenario.incidence]),
        undetected_ratio=scenario.undetected_ratio,
        other_mortality=by_band(default("other_mortality")),
        tree=care.care_tree(scenario.tree),
        cost_by_level=care.cost_by_level(default("unit_costs")[scenario.payer] | scenario.costs),
        illness_loss_by_level=care.illness_loss_by_level(),
        death_loss=care.death_loss(scenario.discount_rate),
        price=scenario.price,
        administration_cost=scenario.administration_cost,
        willingness_to_pay=scenario.willingness_to_pay,
    )
    if not scenario.death_targets:
        return inputs
    rates = calibrated_attack_rates(
        scenario.death_targets, inputs.attack_rate, deaths_if_all_fell_ill(inputs), inputs.undetected_ratio
    )
    return replace(inputs, attack_rate=rates)


def deaths_if_all_fell_ill(inputs: Inputs) -> Floats:
    """Each band's people times their case fatality."""
    without, with_condition = inputs.tree.case_fatality.T
    deaths: Floats = inputs.population * (without + inputs.condition_prevalence * (with_condition - without))
    return deaths


def named_supply(supply: SupplyName, population: Floats) -> Floats:
    """Doses delivered by each week: min(cap, launch * exp(growth * week)), at the same doses a head as in the US."""
    if supply == "immediate":
        return np.full(WEEKS, np.inf)
    curve = default("supply_curves")[supply]
    millions = curve["launch_million"] * np.exp(curve["growth_per_week"] * np.arange(WEEKS))
    doses: Floats = 1e6 * np.minimum(millions, default("supply_cap")[supply]) * (population.sum() / US_POPULATION.sum())
    return doses


def _own_supply(weekly_doses: tuple[float, ...]) -> Floats:
    return np.cumsum(np.pad(weekly_doses, (0, WEEKS - len(weekly_doses)), mode="edge"))
