"""Scoring plans by direct protection alone: each person's gain is their own, so gains add up."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.prioritization.direct.gains import Gain, Gains
from vaxdash.prioritization.direct.intervals import sample
from vaxdash.prioritization.direct.start_days import interpolate
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.result import Key, Result, Samples
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.groups import to_blocks, to_states


class DirectModel:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.gains = settings, Gains(settings)
        self.days, self.weights = interpolate(deliveries(settings).start_days, max(settings.vaccine.rates.values()))

    @cached_property
    def ranking(self) -> Gain:
        """The objective's gain for people vaccinated at the start.

        A vaccine that does nothing would tie every tier, so it is ranked as one that works.
        """
        vaccine = self.settings.vaccine
        if not vaccine.works:
            vaccine = replace(vaccine, initial={event: each + 0.5 for event, each in vaccine.initial.items()})
        return next(self.gains.from_day(self.days[0], [self.settings.scenario.objective], vaccine))[1]

    def gain_by_day(self, outcome: Outcome) -> Iterator[Gain]:
        return (next(self.gains.from_day(day, [outcome]))[1] for day in self.days)

    def coverage_by_day(self, plan: Plan) -> Iterator[Floats]:
        """By unit: the share of each day's gains that the plan realises."""
        return (plan.queue.weighted_coverage(plan.reach, weights) for weights in self.weights)

    def burden(self, outcomes: Collection[Outcome] = OUTCOMES) -> ByOutcome:
        return self.gains.burden(outcomes)

    def averted(self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES) -> dict[Key, ByOutcome]:
        shape = self.settings.table.block_people.shape
        totals = {key: {outcome: np.zeros(shape) for outcome in outcomes} for key in plans}
        by_day = {key: self.coverage_by_day(plan) for key, plan in plans.items()}
        for day in self.days:
            coverages = {key: next(each) for key, each in by_day.items()}
            for outcome, gain in self.gains.from_day(day, outcomes):
                for key, coverage in coverages.items():
                    totals[key][outcome] += to_blocks(gain.for_units(len(coverage)) * coverage)
        for each in (amounts for by_outcome in totals.values() for amounts in by_outcome.values()):
            np.maximum(each, 0, out=each)
        return dict(totals)

    def samples(self, result: Result) -> Samples:
        burden, *averted = sample(self.settings, [result.burden, *result.averted.values()])
        return Samples(burden, dict(zip(result.averted, averted, strict=True)))

    def deaths_averted_by_risk_group(self, plan: Plan) -> Floats:
        states = len(self.settings.table.people)
        days = zip(self.gain_by_day("deaths"), self.coverage_by_day(plan), strict=True)
        return np.asarray(np.maximum(sum(gain.by_state * to_states(coverage, states) for gain, coverage in days), 0))
