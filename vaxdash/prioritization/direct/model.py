"""Scoring plans by direct protection alone: each person's gain is their own, so gains add up."""

import weakref
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from vaxdash.arrays import Floats, ratio, running_total
from vaxdash.cached import OnDemand, cached_property
from vaxdash.prioritization.declarations import Work
from vaxdash.prioritization.direct.curve import Curve
from vaxdash.prioritization.direct.gains import Gain, Gains
from vaxdash.prioritization.direct.intervals import sample_difference, sample_result
from vaxdash.prioritization.direct.start_days import interpolate
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import COUNTS, OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.plans.queues import Queue
from vaxdash.prioritization.protection import Protection
from vaxdash.prioritization.result import Key, Result, Samples
from vaxdash.prioritization.scenario import cache_key
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.groups import to_condition_sets


class Start(NamedTuple):
    """A day on which a product's protection starts."""

    day: float
    protection: Protection


class DirectModel:
    """Nothing here depends on the quota. With `keep`, gains stay in memory once they are worked out."""

    def __init__(self, settings: ResolvedScenario, keep: bool = False) -> None:
        self.settings, self.gains, self._keep = settings, Gains(settings), keep
        self.starts, self.weights = start_days(settings)
        self._gains: dict[tuple[Start, Outcome], Gain] = {}
        self._burden = _known_burden(settings) if keep else {}
        self._curves = weakref.WeakKeyDictionary[Queue, dict[Outcome, Curve]]()

    @cached_property
    def ranking(self) -> Gain:
        """The objective's gain for people vaccinated at the start.

        A vaccine that does nothing would tie every tier, so it is ranked as one that works.
        """
        (day, vaccine), objective = self.starts[0], self.settings.scenario.objective
        if vaccine.works:
            return next(self.gain_by_day(objective))
        working = replace(vaccine, initial={event: efficacy + 0.5 for event, efficacy in vaccine.initial.items()})
        return next(self.gains.from_day(day, [objective], working))[1]

    def _from_day(self, start: Start, outcomes: Collection[Outcome]) -> Iterator[tuple[Outcome, Gain]]:
        known = {outcome: self._gains[start, outcome] for outcome in outcomes if (start, outcome) in self._gains}
        yield from known.items()
        if missing := [outcome for outcome in outcomes if outcome not in known]:
            for outcome, gain in self.gains.from_day(start.day, missing, start.protection):
                yield outcome, self._gains.setdefault((start, outcome), gain) if self._keep else gain

    def gain_by_day(self, outcome: Outcome) -> Iterator[Gain]:
        return (next(self._from_day(start, [outcome]))[1] for start in self.starts)

    def coverage_by_day(self, plan: Plan) -> Iterator[Floats]:
        """By unit: the share of each day's gains that the plan realises."""
        return (plan.queue.weighted_coverage(plan.reach, weights) for weights in self.weights)

    def burden(self, outcomes: Collection[Outcome] = OUTCOMES) -> ByOutcome:
        if missing := [outcome for outcome in outcomes if outcome not in self._burden]:
            self._burden |= self.gains.burden(missing)
        return {outcome: self._burden[outcome] for outcome in outcomes}

    def averted(self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES) -> dict[Key, ByOutcome]:
        if self._keep and len(self.starts) == 1:
            gains = dict(self._from_day(self.starts[0], outcomes))
            return {
                key: _when_read(plan, {outcome: gains[outcome] for outcome in outcomes}) for key, plan in plans.items()
            }
        totals: dict[Key, dict[Outcome, Floats]] = {key: {} for key in plans}
        by_day = {key: self.coverage_by_day(plan) for key, plan in plans.items()}
        for start in self.starts:
            coverages = {key: next(each) for key, each in by_day.items()}
            for outcome, gain in self._from_day(start, outcomes):
                for key, coverage in coverages.items():
                    amounts = gain.realised(coverage)
                    totals[key][outcome] = totals[key][outcome] + amounts if outcome in totals[key] else amounts
        if len(self.starts) > 1:  # Interpolating between days can overshoot.
            for amounts in chain.from_iterable(by_outcome.values() for by_outcome in totals.values()):
                amounts.clip(0, out=amounts)
        return {key: {outcome: by_outcome[outcome] for outcome in outcomes} for key, by_outcome in totals.items()}

    def score(
        self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES
    ) -> tuple[ByOutcome, dict[Key, ByOutcome]]:
        return self.burden(outcomes), self.averted(plans, outcomes)

    def curves_of(self, plans: Mapping[Key, Plan], outcome: Outcome) -> dict[Key, Curve]:
        known = {key: self._curves.setdefault(plan.queue, {}) for key, plan in plans.items()}
        totals: dict[Key, list[Floats]] = {key: [] for key in plans if outcome not in known[key]}
        for gain in self.gain_by_day(outcome) if totals else ():
            for key, by_day in totals.items():
                queue = plans[key].queue
                by_day.append(running_total(queue.totals(gain.for_units(queue.rows))))
        for key, by_day in totals.items():
            known[key][outcome] = Curve(plans[key].queue.lines, plans[key].deliveries.capacity, by_day, self.weights)
        return {key: known[key][outcome] for key in plans}

    def curves(
        self, plans: Mapping[Key, Plan], quotas: Mapping[Key, Floats], outcomes: Collection[Outcome]
    ) -> dict[Outcome, dict[Key, Floats]]:
        wanted = {key: plans[key] for key in quotas}
        return {
            outcome: {key: curve.at(quotas[key]) for key, curve in self.curves_of(wanted, outcome).items()}
            for outcome in outcomes
        }

    def samples(self, result: Result, outcomes: Collection[Outcome] = OUTCOMES) -> Samples:
        return sample_result(result, outcomes)

    def lead(self, settings: ResolvedScenario, plan: Plan, other: Plan, outcome: Outcome) -> Floats:
        events = OUTCOMES[outcome].weights(settings.table)
        needed = dict.fromkeys([outcome, COUNTS["death"], *(COUNTS[event] for event in events)])
        burden, averted = self.score({0: plan, 1: other}, needed)
        gap = averted[0]["deaths"] - averted[1]["deaths"]
        gains, burdens = sample_difference(settings, burden, averted[0], averted[1], gap, [outcome])
        return ratio(gains[outcome], burdens[outcome])

    def direct_part(self, plans: Mapping[Key, Plan]) -> None:
        return None

    def with_settings(self, settings: ResolvedScenario) -> "DirectModel":
        return DirectModel(settings)

    def deaths_averted_by_risk_group(self, plan: Plan) -> Floats:
        condition_sets = len(self.settings.table.people)
        days = zip(self.gain_by_day("deaths"), self.coverage_by_day(plan), strict=True)
        return np.asarray(
            np.maximum(
                sum(gain.by_condition_set * to_condition_sets(coverage, condition_sets) for gain, coverage in days), 0
            )
        )


def _known_burden(settings: ResolvedScenario) -> dict[Outcome, Floats]:
    """Filled as it is worked out. Unless some are already vaccinated, it is the same under every vaccine."""
    if settings.done.any():
        return {}
    key = weakref.ref(settings.table), "burden", cache_key(settings.scenario, Work.OUTBREAK)
    return remember(key, len(OUTCOMES) * settings.table.block_people.nbytes, dict)


def _when_read(plan: Plan, gains: Mapping[Outcome, Gain]) -> ByOutcome:
    """The first screen reads few of a result's outcomes."""
    return OnDemand(gains, lambda outcome: gains[outcome].realised(plan.coverage_in_time))


def start_days(settings: ResolvedScenario) -> tuple[list[Start], Floats]:
    """The starts to evaluate, and (start, delivery): the weights that give each delivery's gain from theirs."""
    rounds, starts, weights = deliveries(settings), [], []
    for product in dict.fromkeys(rounds.product.tolist()):
        protection, own = settings.campaign.products[product].protection, rounds.product == product
        wanted, position = np.unique(rounds.start_days[own], return_inverse=True)
        days, by_day = interpolate(wanted, max(protection.rates.values()))
        starts += [Start(day, protection) for day in days.tolist()]
        weights.append(np.zeros((len(days), len(own))))
        weights[-1][:, own] = by_day[:, position]
    return starts, np.concatenate(weights)
