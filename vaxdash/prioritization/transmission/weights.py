"""A risk table reduced to what the SEIR equations need: a few classes of exposure in each band, and their weights.

With fitted risks, a weight is a daily rate at the table's own force of infection. With a profile it is per infection.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.diseases.disease import Event
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.outcomes import COUNTS, OUTCOMES, Outcome
from vaxdash.prioritization.plans.queues import Queue
from vaxdash.prioritization.transmission.seir import Classes
from vaxdash.risk.exposure import Exposure
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.groups import covered_blocks, to_blocks
from vaxdash.risk.table import RiskTable


@dataclass(frozen=True)
class Weight:
    """An event, times an outcome's value of it where that differs between people. With no event, it is spread."""

    event: Event | None = None
    valued_in: Outcome | None = None


SPREAD = Weight()
_ONE = np.ones(1)


class Weights:
    """`by_heads` takes everyone in a band to be exposed alike, and to spread alike."""

    def __init__(self, table: RiskTable, by_heads: bool = False) -> None:
        self.table, risks, age = table, table.risks, table.position("age")
        if isinstance(risks, FittedRisks):
            self._exposures = [Exposure(risks.hazard, risks.per_death)]
            spread = (table.people * risks.hazard).sum(axis=0) / table.stratum_people / risks.infection_fatality_rate
        else:
            spread = risks.relative_exposure
            counted = (
                spread * (table.total_by("age", risks.attack_rate) > 0)[age] if risks.attack_rate.any() else spread
            )
            self._exposures = [
                Exposure(risks.fatality, {"death": counted}),
                Exposure(risks.hospitalization, {"admission": counted}),
                Exposure(_ONE, {"infection": counted, "symptoms": counted * risks.clinical_fraction}),
            ]
        self.people = table.total_by("age", table.stratum_people)
        self.total = table.total_by("age", table.stratum_people * spread)
        mean = ratio(self.total, self.people)[age]
        self._spread = mean if by_heads else spread
        exposure = ratio(self._spread, mean, otherwise=1.0)
        cuts = load_parameters("transmission")["exposure_cuts"].value
        kept, self.class_of = np.unique(age * (len(cuts) + 1) + np.digitize(exposure, cuts), return_inverse=True)
        self.band = kept // (len(cuts) + 1)
        self.exposure = self.by_class(table.stratum_people * exposure) / self.by_class(table.stratum_people)
        self._blocks: dict[Weight, Floats] = {}
        self._totals: dict[Weight, list[Floats]] = {}

    def terms(self, outcome: Outcome) -> Iterator[tuple[Weight, float]]:
        """The weights that add up to an outcome, each with its coefficient."""
        for event, value in OUTCOMES[outcome].weights(self.table).items():
            yield (Weight(event), value) if isinstance(value, float) else (Weight(event, outcome), 1.0)

    def needed(self, outcomes: Collection[Outcome]) -> list[Weight]:
        return list(dict.fromkeys([SPREAD, *(weight for outcome in outcomes for weight, _ in self.terms(outcome))]))

    def coefficients(self, outcome: Outcome, weights: list[Weight]) -> Floats:
        terms = dict(self.terms(outcome))
        return np.array([terms.get(weight, 0.0) for weight in weights])

    def _factors(self, weight: Weight) -> tuple[Floats, Floats | float]:
        """A person's weight is a risk by (condition set, stratum), which weights share, times a scale by stratum."""
        if weight.event is None:
            return _ONE, self._spread
        risk, scales = next(exposure for exposure in self._exposures if weight.event in exposure.scales)
        value = OUTCOMES[weight.valued_in or COUNTS[weight.event]].weights(self.table)[weight.event]
        return risk, scales[weight.event] * value

    def of_everyone(self, weight: Weight, rows: int | None = None) -> Floats:
        """(block, stratum), or (condition set, stratum) if that is what `rows` counts: people x the weight."""
        by_block = rows is None or rows <= 2
        if by_block and weight in self._blocks:
            return self._blocks[weight]
        risk, scale = self._factors(weight)
        amounts = self.table.people * scale
        amounts *= risk
        return self._blocks.setdefault(weight, to_blocks(amounts)) if by_block else amounts

    def of_covered(self, weights: Sequence[Weight], coverage: Floats) -> list[Floats]:
        """For each weight, (block, stratum): how much of it lies in a share of each unit's people."""
        if len(coverage) <= 2:
            return [self.of_everyone(weight) * coverage for weight in weights]
        people, factors = self.table.people * coverage, [self._factors(weight) for weight in weights]
        risks = {id(risk): np.broadcast_to(risk, people.shape) for risk, _ in factors}
        at_risk = {key: covered_blocks(people, risk) for key, risk in risks.items()}
        return [at_risk[id(risk)] * scale for risk, scale in factors]

    def by_class(self, amounts: Floats) -> Floats:
        by_stratum = amounts if amounts.ndim == 1 else amounts.sum(axis=0)
        return np.bincount(self.class_of, by_stratum, len(self.band)).astype(float)

    def classes(self, weights: list[Weight], uninfected: float = 1.0) -> Classes:
        """`uninfected` leaves out those who are infected on the first day."""
        infected = self.table.risks.already_infected
        for weight in set(weights) - self._totals.keys():
            self._totals[weight] = [self.by_class(self.of_everyone(weight) * each) for each in (1 - infected, infected)]
        never, before = np.array([self._totals[weight] for weight in weights]).swapaxes(0, 1) * uninfected
        return Classes(self.band, self.exposure, never, before, self.total)

    def shared(self, weight: Weight, first: Floats, again: Floats) -> Floats:
        """(block, stratum): each class's events among the never and the already infected, shared among its members."""
        self.classes([weight])
        never, before = (ratio(*each) for each in zip((first, again), self._totals[weight], strict=True))
        share = (before - never).take(self.class_of)
        share *= self.table.risks.already_infected
        share += never.take(self.class_of)
        return self.of_everyone(weight) * share

    def served(self, queue: Queue, reach: Floats, weights: list[Weight], willing: Floats) -> Floats:
        """(reach, weight, class): the share of the never infected's weight that the queue has served."""
        open_to_doses = (1 - self.table.risks.already_infected) * willing
        if reach.shape[1] == 1:
            coverage = queue.weighted_coverage(reach, _ONE)
            coverage *= open_to_doses
            served = np.array([[self.by_class(each) for each in self.of_covered(weights, coverage)]])
        else:
            amounts = (self.of_everyone(weight, queue.rows) * open_to_doses for weight in weights)
            served = np.stack(queue.served(reach, self.class_of, len(self.band), amounts), axis=1)
        return ratio(served, self.classes(weights).never_infected)
