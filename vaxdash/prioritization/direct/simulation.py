"""The literal simulation, which the fast intervals are held against.

Each draw recomputes every risk group's hazard, rounds its size to whole people at random, and draws who was already
infected and who dies. Each death then has one random number, which decides the strategies that avert it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.prioritization.direct.draws import Stream, generator
from vaxdash.prioritization.direct.fitted_draws import HazardDraws, draw_hazards
from vaxdash.prioritization.direct.gains import Events, Gains
from vaxdash.prioritization.direct.intervals import loss_per_death
from vaxdash.prioritization.direct.model import DirectModel
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.result import Result, Samples
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.table import RiskTable

DrawProgress = Callable[[int, int], None]


def simulate(result: Result, progress: DrawProgress | None = None) -> Samples:
    table, settings, model = result.table, result.settings, DirectModel(result.settings)
    if not isinstance(table.risks, FittedRisks):
        raise InputError("The literal simulation needs risks fitted to deaths, not a disease's profile. Leave it out.")
    if settings.done.any():
        raise InputError("The literal simulation cannot count people who are already vaccinated. Leave it out.")
    count, one_person = settings.scenario.draws, np.ones(1)
    draws, random = draw_hazards(table, table.risks, settings.scenario), generator(settings.scenario, Stream.SIMULATION)
    coverages = {strategy: list(model.coverage_by_day(plan)) for strategy, plan in result.plans.items()}
    natural = settings.past_infection.averaged(0, settings.horizon_days)
    losses = {outcome: loss_per_death(table, outcome) for outcome in OUTCOMES}
    totals = {key: {outcome: np.zeros(count) for outcome in OUTCOMES} for key in (None, *coverages)}

    for number in range(count):
        hazard = table.risks.hazard * _hazard_multiplier(table, draws, number)
        risks = replace(table.risks, hazard=hazard)
        people = (table.people + random.random(table.people.shape)).astype(np.int64)
        infected = random.binomial(people, risks.already_infected)
        gains = Gains(settings, (risks, (people - infected).astype(float), infected.astype(float)))
        risk, risk_again = (Events(settings, risks, one_person, each).count("deaths") for each in (None, natural))
        dead, dead_again = random.binomial(people - infected, risk), random.binomial(infected, risk_again.clip(0, 1))
        expected_burden = {outcome: amounts.sum(axis=0) for outcome, amounts in gains.burden().items()}
        for outcome, total in _with_chance(expected_burden, (dead + dead_again).sum(axis=0), losses).items():
            totals[None][outcome][number] = total

        groups = np.flatnonzero(dead)
        condition_set, stratum = np.divmod(np.repeat(groups, dead.ravel()[groups]), dead.shape[1])
        expected = {strategy: {outcome: np.zeros(dead.shape[1]) for outcome in OUTCOMES} for strategy in coverages}
        saved = {strategy: np.zeros(len(condition_set)) for strategy in coverages}
        for index, (day, protection) in enumerate(model.starts):
            for outcome, gain in gains.from_day(day, OUTCOMES, protection):
                for strategy, by_day in coverages.items():
                    coverage = by_day[index]
                    expected[strategy][outcome] += np.einsum("ks,ks->s", gain.for_units(len(coverage)), coverage)
                    if outcome == "deaths":
                        covered = coverage[np.minimum(condition_set, len(coverage) - 1), stratum]
                        saved[strategy] += gain.by_condition_set[condition_set, stratum] * covered
        luck = random.random(len(condition_set)) * (risk * (people - infected))[condition_set, stratum]
        for strategy, amounts in expected.items():
            counted = np.bincount(stratum[luck < saved[strategy]], minlength=dead.shape[1]).astype(float)
            for outcome, total in _with_chance(amounts, counted, losses).items():
                totals[strategy][outcome][number] = total
        if progress is not None:
            progress(number + 1, count)
    burden, averted = totals[None], {strategy: totals[strategy] for strategy in coverages}
    shares = {
        key: {outcome: ratio(averted[key][outcome], burden[outcome], np.nan) for outcome in burden} for key in averted
    }
    return Samples(burden, averted, shares)


def _hazard_multiplier(table: RiskTable, draws: HazardDraws, number: int) -> Floats:
    """By stratum. The drawn relative risks are rescaled so that they leave each cell's mean hazard as it was."""
    region, age, sex, race, group = table.positions
    cell = np.ravel_multi_index((region, age, sex, race), draws.correction.shape)
    risk, deaths = draws.relative_risk[group, number], draws.deaths
    rescaled = risk * ratio(np.bincount(cell, deaths), np.bincount(cell, deaths * risk))[cell]
    of_cell = draws.region[region, number] * draws.demography[age, sex, race, number] * draws.correction.ravel()[cell]
    return np.asarray(of_cell * rescaled)


def _with_chance(expected: ByOutcome, counted: Floats, losses: ByOutcome) -> dict[Outcome, float]:
    """Totals, with counted deaths in place of expected ones. Cases and infections stay as expected."""
    chance = counted - expected["deaths"]
    totals = {outcome: max(float(amounts.sum() + losses[outcome] @ chance), 0) for outcome, amounts in expected.items()}
    return totals | {"deaths": float(counted.sum())}
