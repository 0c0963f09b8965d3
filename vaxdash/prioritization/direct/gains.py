"""The burden over the horizon, and what one vaccination takes off it.

For a person with hazard H and mean efficacies vd, vi and vc over a horizon of T days:

    deaths     = 1 - exp(-H T (1 - vd))
    infections = deaths / IFR x (1 - vi) / (1 - vd)
    cases      = deaths / IFR x (1 - vc) / (1 - vd) x clinical fraction

DALYs and QALYs weight those three. So every outcome is deaths / (1 - vd), called the exposure here, times a weight that
is the same throughout a stratum.
"""

from collections.abc import Sequence

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.prioritization.scenario import OUTCOMES, Outcome
from vaxdash.prioritization.settings import Protection, Terms
from vaxdash.risk.table import RiskTable

DAYS_IN_YEAR = 365
DEATHS = OUTCOMES.index("deaths")


def losses_per_death(table: RiskTable) -> Floats:
    """(outcome, stratum): what one death adds to each outcome, the infection behind it aside."""
    assumptions = table.jurisdiction.assumptions
    final_illness = assumptions.fatal_illness_weight * assumptions.fatal_illness_days / DAYS_IN_YEAR
    zero = np.zeros_like(table.life_expectancy)
    return np.array([zero, zero, zero + 1, table.life_expectancy + final_illness, table.quality_adjusted_expectancy])


def weights(table: RiskTable, efficacies: Floats | None = None) -> Floats:
    """(outcome, stratum): each outcome per unit of exposure, given mean efficacies as (the three, age)."""
    assumptions = table.jurisdiction.assumptions
    death, infection, symptoms = (
        np.ones(3) if efficacies is None else (1 - efficacies).take(table.position("age"), axis=1)
    )
    infections = infection / table.infection_fatality_rate
    cases = symptoms / table.infection_fatality_rate * table.clinical_fraction
    subclinical = infections - cases
    result: Floats = losses_per_death(table) * death
    result[0], result[1] = infections, cases
    result[3] += (
        assumptions.case_weight * assumptions.case_days * cases
        + assumptions.subclinical_weight * assumptions.subclinical_days * subclinical
    ) / DAYS_IN_YEAR
    result[4] += assumptions.case_qaly_loss * (cases + assumptions.subclinical_qaly_ratio * subclinical)
    return result


def exposure(terms: Terms, hazard: Floats, efficacies: Floats | None = None) -> Floats:
    """(1 - exp(-H T (1 - vd))) / (1 - vd) for each risk group. At vd = 1 that is H T."""
    left = 1.0 if efficacies is None else np.maximum(1 - efficacies[0], 1e-100)[terms.table.position("age")]
    result: Floats = hazard * (-terms.horizon_days * terms.scenario.epidemic_size * left)
    np.expm1(result, out=result)
    result /= -left
    return result


class Outcomes:
    """A scenario's burden and gains. A simulation passes its own draw of the hazards and of who is infected."""

    def __init__(self, terms: Terms, draw: tuple[Floats, Floats, Floats] | None = None) -> None:
        table = terms.table
        self.terms = terms
        self.hazard, self.susceptible, self.infected = draw or (
            table.hazard,
            table.people * (1 - table.already_infected),
            table.people * table.already_infected,
        )
        self.risk = exposure(terms, self.hazard)
        """Each risk group's chance of death with no protection."""
        self._deaths = self.risk * self.susceptible
        self._weights = weights(table)

    def burden(self) -> Floats:
        """(outcome, stratum) with no vaccination, reinfections included."""
        natural = self.terms.past_infection.averaged(0, self.terms.horizon_days)
        reinfected = np.einsum("ks,ks->s", exposure(self.terms, self.hazard, natural), self.infected)
        burden: Floats = self._weights * self._deaths.sum(axis=0) + weights(self.terms.table, natural) * reinfected
        return burden

    def gains(
        self, start_day: float, outcomes: Sequence[Outcome] = OUTCOMES, vaccine: Protection | None = None
    ) -> Floats:
        """(outcome, state, stratum): what is averted if everyone willing is protected from `start_day`.

        People who were already infected gain nothing, and no gain is below zero. `vaccine` replaces the scenario's.
        """
        terms = self.terms
        efficacies = (vaccine or terms.vaccine).averaged(start_day, terms.horizon_days)
        remaining = exposure(terms, self.hazard, efficacies)
        remaining *= self.susceptible
        before, after = self._weights * terms.willing, weights(terms.table, efficacies) * terms.willing
        gains, scratch = np.empty((len(outcomes), *remaining.shape)), np.empty_like(remaining)
        for gain, outcome in zip(gains, outcomes, strict=True):
            np.multiply(self._deaths, before[OUTCOMES.index(outcome)], out=gain)
            gain -= np.multiply(remaining, after[OUTCOMES.index(outcome)], out=scratch)
            np.maximum(gain, 0, out=gain)
        return gains
