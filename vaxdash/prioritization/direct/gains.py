"""The burden over the horizon, and what one vaccination takes off it."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.cached import cached_property
from vaxdash.diseases.disease import Event
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.protection import Protection
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.exposure import Exposure
from vaxdash.risk.groups import covered_blocks, to_blocks
from vaxdash.risk.table import Risks


class Gain:
    """One outcome's gain by risk group, and its sums by block, which are all that most strategies need."""

    def __init__(self, by_condition_set: Floats) -> None:
        self.by_condition_set = by_condition_set

    @cached_property
    def by_block(self) -> Floats:
        return to_blocks(self.by_condition_set)

    def for_units(self, rows: int) -> Floats:
        return self.by_condition_set if rows == len(self.by_condition_set) else self.by_block

    def realised(self, coverage: Floats) -> Floats:
        """(block, stratum), for coverage by block or by condition set."""
        return covered_blocks(self.for_units(len(coverage)), coverage)


class Events:
    """The events expected among some people, under mean efficacies by age."""

    def __init__(
        self, settings: ResolvedScenario, risks: Risks, people: Floats, efficacies: Mapping[Event, Floats] | None = None
    ) -> None:
        self._table, age = settings.table, settings.table.position("age")
        protected = {event: efficacy[age] for event, efficacy in (efficacies or {}).items()}
        days = settings.horizon_days * settings.scenario.epidemic_size
        self.exposures = [
            Exposure(risk * people, {event: scale * (1 - protected.get(event, 0.0)) for event, scale in scales.items()})
            for risk, scales in risks.exposures(days, protected.get("death", 0.0))
        ]

    def count(self, outcome: Outcome, share: Floats | float = 1.0) -> Floats:
        """(condition set, stratum): the outcome in a share of those people, given by stratum."""
        weights = OUTCOMES[outcome].weights(self._table)
        first, *others = (
            risk * (share * sum(scales[event] * weights[event] for event in weights if event in scales))
            for risk, scales in self.exposures
            if scales.keys() & weights.keys()
        )
        return np.asarray(sum(others, first))


class Gains:
    """A simulation passes its own draw of the risks, and of the people never infected and already infected."""

    def __init__(self, settings: ResolvedScenario, draw: tuple[Risks, Floats, Floats] | None = None) -> None:
        table = settings.table
        self.settings, self.risks = settings, draw[0] if draw else table.risks
        self._drawn_people = draw[1:] if draw else None
        self.unprotected = Events(settings, self.risks, self._people(infected=False))

    def _people(self, infected: bool) -> Floats:
        if self._drawn_people:
            return self._drawn_people[infected]
        share = self.risks.already_infected
        return np.asarray(self.settings.table.people * (share if infected else 1 - share))

    def burden(self, outcomes: Iterable[Outcome] = OUTCOMES) -> dict[Outcome, Floats]:
        """(block, stratum) with no new vaccination, reinfections included."""
        natural = self.settings.past_infection.averaged(0, self.settings.horizon_days)
        again = Events(self.settings, self.risks, self._people(infected=True), natural)
        burden = {
            outcome: to_blocks(self.unprotected.count(outcome)) + to_blocks(again.count(outcome))
            for outcome in outcomes
        }
        if self.settings.done.any():
            for outcome, gain in self._of(self.settings.done, 0, list(burden), self.settings.vaccine):
                burden[outcome] -= gain.by_block
        return burden

    def from_day(
        self, start_day: float, outcomes: Iterable[Outcome], vaccine: Protection | None = None
    ) -> Iterator[tuple[Outcome, Gain]]:
        """What is averted if everyone willing is protected from that day, one outcome at a time to bound memory.

        The already infected gain nothing, and no gain is below zero. `vaccine` replaces the first product's.
        """
        return self._of(
            self.settings.willing, start_day, outcomes, vaccine or self.settings.campaign.products[0].protection
        )

    def _of(
        self, share: Floats, start_day: float, outcomes: Iterable[Outcome], vaccine: Protection
    ) -> Iterator[tuple[Outcome, Gain]]:
        settings = self.settings
        efficacies = vaccine.averaged(start_day, settings.horizon_days)
        remaining = Events(settings, self.risks, self._people(infected=False), efficacies)
        for outcome in outcomes:
            gain = self.unprotected.count(outcome, share)
            gain -= remaining.count(outcome, share)
            yield outcome, Gain(np.maximum(gain, 0, out=gain))
