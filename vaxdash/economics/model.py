"""One run of the model: cohorts, doses, cases, and what they cost."""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.economics.cohorts import TIER_LABELS, Cohorts, split_population
from vaxdash.economics.inputs import Inputs
from vaxdash.economics.markov import highest_risk, state_shares, weekly_cases
from vaxdash.economics.outcomes import Burden, TierResult
from vaxdash.economics.rollout import Rollout, roll_out


@dataclass(frozen=True, eq=False)
class PerCase:
    """What a detected case leads to on average, in each cohort."""

    admissions: Floats
    """By cohort: the chance of admission to hospital."""
    deaths: Floats
    """By cohort: the chance of death."""
    cost: Floats
    """By cohort: the cost of care, in dollars."""
    illness_loss: Floats
    """By cohort: the QALYs lost to illness."""
    death_loss: Floats
    """QALYs lost if the patient dies."""


@dataclass(frozen=True, eq=False)
class Run:
    inputs: Inputs
    cohorts: Cohorts
    rollout: Rollout
    protection: Floats
    """The share of each cohort that is fully protected at an efficacy of 1, as (week, cohort)."""
    per_case: PerCase
    cases: Floats
    """New cases per person, as (week, without and with the vaccine, cohort)."""
    results: tuple[TierResult, ...]
    """Each tier, then everyone."""

    def people_by_state(self, vaccinated: bool = True) -> Floats:
        """Everyone's state at the start and after each week, as (week, state)."""
        mortality = self.inputs.other_mortality[self.cohorts.band]
        cases = self.cases[:, int(vaccinated)]
        return state_shares(cases, mortality, self.inputs.undetected_ratio, self.per_case.deaths) @ self.cohorts.size


def run_model(inputs: Inputs, last_tier: int | None = None) -> Run:
    """Run a year without and with the vaccine. Tiers after `last_tier` are not offered it."""
    cohorts = split_population(inputs)
    band, membership = cohorts.band, cohorts.membership
    offered = (cohorts.tier > 0) & (cohorts.tier <= (cohorts.tier_count if last_tier is None else last_tier))
    coverage = inputs.coverage[band] * offered
    rollout = roll_out(coverage @ membership[:, :-1], inputs.supply)

    # Children's tier of 0 picks the last tier's doses here, and their coverage of zero cancels them.
    first, second = (
        ratio(doses, rollout.demand)[:, cohorts.tier - 1] * coverage
        for doses in (rollout.first_doses, rollout.second_doses)
    )
    protection = (first - second) * inputs.first_dose_ratio[band] + second
    attack_rate = np.minimum(inputs.attack_rate, highest_risk(inputs.other_mortality, inputs.undetected_ratio))[band]
    risk = attack_rate * (1 - np.array([[0.0], [inputs.efficacy]]) * protection[:, None])
    cases = weekly_cases(risk, inputs.other_mortality[band], inputs.undetected_ratio)

    per_case = _per_case(inputs, cohorts)
    qalys = per_case.illness_loss + per_case.deaths * per_case.death_loss
    outcomes = np.stack([np.ones(len(band)), per_case.admissions, per_case.deaths, per_case.cost, qalys])
    without, with_vaccine = (((arm * outcomes) @ membership).T.tolist() for arm in cases.sum(axis=0))
    eligible = _with_total(membership[:, :-1].sum(axis=0))
    people = _with_total(rollout.first_doses[-1])
    doses = _with_total(rollout.first_doses[-1] + rollout.second_doses[-1])
    names = [*enumerate(TIER_LABELS[inputs.strategy], start=1), ("all", "All adults")]
    results = tuple(
        TierResult(
            tier=str(tier),
            label=label,
            eligible=eligible[row],
            people_vaccinated=people[row],
            doses=doses[row],
            unvaccinated=Burden(*without[row]),
            vaccinated=Burden(*with_vaccine[row]),
            price=inputs.price,
            administration_cost=inputs.administration_cost,
            willingness_to_pay=inputs.willingness_to_pay,
        )
        for row, (tier, label) in enumerate(names)
    )
    return Run(inputs, cohorts, rollout, protection, per_case, cases, results)


def _with_total(by_tier: Floats) -> list[float]:
    return [*by_tier.tolist(), float(by_tier.sum())]


def _per_case(inputs: Inputs, cohorts: Cohorts) -> PerCase:
    stratum = cohorts.band, cohorts.condition
    levels = inputs.tree.level_share[stratum]
    return PerCase(
        admissions=inputs.tree.admission_risk[stratum],
        deaths=inputs.tree.case_fatality[stratum],
        cost=levels @ inputs.cost_by_level,
        illness_loss=levels @ inputs.illness_loss_by_level,
        death_loss=inputs.death_loss[cohorts.band],
    )
