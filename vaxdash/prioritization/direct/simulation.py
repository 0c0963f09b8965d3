"""The literal simulation, which the fast intervals are held against.

Each draw recomputes every risk group's hazard, rounds its size to whole people at random, and draws who was already
infected and who dies. Each death then has one random number, which decides the strategies that avert it.
"""

from collections.abc import Callable

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.draws import Draws, Stream, draw_parameters, generator
from vaxdash.prioritization.direct.gains import DEATHS, Outcomes, exposure, losses_per_death
from vaxdash.prioritization.direct.intervals import Estimate, Estimates
from vaxdash.prioritization.direct.model import Gains, Result
from vaxdash.prioritization.scenario import OUTCOMES
from vaxdash.risk.table import RiskTable

Progress = Callable[[int, int], None]


def simulate(result: Result, progress: Progress | None = None) -> Estimates:
    """The mean and 95% interval of the simulated draws, for the allocations in `result`."""
    samples = simulate_draws(result, progress)
    burden, *averted = (Estimate.around(each.mean(axis=0), each) for each in samples.swapaxes(0, 1))
    return Estimates(burden, dict(zip(result.queues, averted, strict=True)))


def simulate_draws(result: Result, progress: Progress | None = None) -> Floats:
    """(draw, the burden and then each strategy, outcome)."""
    table, terms, engine = result.table, result.terms, result.engine
    draws, random = draw_parameters(table, terms.scenario), generator(terms.scenario, Stream.SIMULATION)
    coverages = [list(engine.coverage_by_day(queue)) for queue in result.queues.values()]
    natural = terms.past_infection.averaged(0, terms.horizon_days)
    left_by_infection = 1 - natural[0, table.position("age")]
    losses = losses_per_death(table)
    stratum_deaths = np.einsum("ks,ks->s", table.people, table.hazard)

    samples = np.zeros((terms.scenario.draws, 1 + len(coverages), len(OUTCOMES)))
    for number, sample in enumerate(samples):
        hazard = table.hazard * _hazard_multiplier(table, draws, number, stratum_deaths)
        people = (table.people + random.random(table.people.shape)).astype(np.int64)
        infected = random.binomial(people, table.already_infected)
        outcomes = Outcomes(terms, (hazard, (people - infected).astype(float), infected.astype(float)))
        dead = random.binomial(people - infected, outcomes.risk)
        dead_again = random.binomial(infected, np.minimum(exposure(terms, hazard, natural) * left_by_infection, 1))
        sample[0] = _with_chance(outcomes.burden(), (dead + dead_again).sum(axis=0), losses)

        groups = np.flatnonzero(dead)
        state, stratum = np.divmod(np.repeat(groups, dead.ravel()[groups]), dead.shape[1])
        expected, saved = np.zeros((len(coverages), *losses.shape)), np.zeros((len(coverages), len(state)))
        for index, day in enumerate(engine.rollout.days):
            gains = Gains(outcomes.gains(day))
            gain = gains.by_state[DEATHS, state, stratum]
            for strategy, by_day in enumerate(coverages):
                coverage = by_day[index]
                expected[strategy] += np.einsum("oks,ks->os", gains.for_units(len(coverage)), coverage)
                saved[strategy] += gain * coverage[np.minimum(state, len(coverage) - 1), stratum]
        at_stake = outcomes.risk[state, stratum] * outcomes.susceptible[state, stratum]
        for strategy, averted in enumerate(random.random(len(state)) * at_stake < saved):
            counted = np.bincount(stratum[averted], minlength=dead.shape[1]).astype(float)
            sample[1 + strategy] = _with_chance(expected[strategy], counted, losses)
        if progress is not None:
            progress(number + 1, len(samples))
    return samples


def _hazard_multiplier(table: RiskTable, draws: Draws, number: int, deaths: Floats) -> Floats:
    """By stratum. The drawn relative risks are rescaled so that they leave each cell's mean hazard as it was."""
    region, age, sex, race, group = table.positions
    cell = np.ravel_multi_index((region, age, sex, race), table.cell_hazard.shape)
    risk = draws.relative_risk[number, group]
    rescaled = risk * ratio(np.bincount(cell, deaths), np.bincount(cell, deaths * risk))[cell]
    of_cell = draws.region[number, region] * draws.demography[number, age, sex, race] * draws.correction.ravel()[cell]
    return np.asarray(of_cell * rescaled)


def _with_chance(expected: Floats, counted: Floats, losses: Floats) -> Floats:
    """Totals by outcome, with counted deaths in place of expected ones. Cases and infections stay as expected."""
    totals: Floats = expected.sum(axis=1) + losses @ (counted - expected[DEATHS])
    totals[DEATHS] = counted.sum()
    return np.maximum(totals, 0)
