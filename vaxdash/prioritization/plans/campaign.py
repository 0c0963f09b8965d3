"""Handing out deliveries: on which day each lot serves how many people, and what becomes of its other doses.

On each day of service, each product in turn, the most efficacious first, serves the next people whom it may be given
to, from the lot whose last day comes first. A whole course is set aside, and is started only if it can be finished.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxdash.arrays import Booleans, Floats
from vaxdash.cached import cached_property
from vaxdash.prioritization.protection import Protection

DAYS_IN_WEEK = 7
_NOBODY = 1e-6

Take = Callable[[int, float], float]
"""Serves up to so many of the next people who may have a product, and says how many there were."""


@dataclass(frozen=True, eq=False)
class ProductInUse:
    name: str
    """Empty for the scenario's own vaccine."""
    protection: Protection
    doses_per_person: int
    bands: Booleans
    """By age band: whether its eligible people may have this product."""
    price: float | None = None


class Lot(NamedTuple):
    day: int
    doses: int
    product: int
    """A position among the campaign's products."""
    last_day: int | None = None


class Step(NamedTuple):
    day: float
    """Infinite for whatever a slow pace leaves until after every day that matters."""
    product: int
    lot: int | None
    """None for doses beyond the real ones, by which results at a larger supply are found."""
    people: float


@dataclass(frozen=True, eq=False)
class Schedule:
    steps: Sequence[Step]
    """In the order of service, the real ones first."""
    expired: Booleans
    """By lot: whether its last day passed while people still waited for its doses."""

    @cached_property
    def people(self) -> float:
        return sum(step.people for step in self.steps if step.lot is not None)

    @cached_property
    def people_by_lot(self) -> Floats:
        real = [step for step in self.steps if step.lot is not None]
        return np.bincount([step.lot or 0 for step in real], [step.people for step in real], len(self.expired)).astype(
            float
        )


@dataclass(frozen=True, eq=False)
class Campaign:
    products: tuple[ProductInUse, ...]
    """The most efficacious first."""
    lots: tuple[Lot, ...]
    """In the order given. There are none where the supply is all in hand on day 0."""
    wastage: float
    interval_days: int
    per_week: int | None
    horizon_days: int

    def courses(self, doses: float, product: int = 0) -> int:
        return math.floor(doses * (1 - self.wastage) / self.products[product].doses_per_person + 1e-9)

    def last_start(self, lot: Lot) -> float:
        """The last day on which a course from the lot can be started."""
        between = self.interval_days * (self.products[lot.product].doses_per_person - 1)
        return math.inf if lot.last_day is None else lot.last_day - between

    @cached_property
    def service_days(self) -> list[float]:
        if self.per_week is None:
            return sorted({lot.day for lot in self.lots})
        last = max(self.horizon_days, *(max(lot.day, lot.last_day or 0) for lot in self.lots))
        return [*range(0, last + DAYS_IN_WEEK, DAYS_IN_WEEK), math.inf]

    @property
    def last_lot(self) -> Lot:
        return max(reversed(self.lots), key=lambda lot: lot.day)

    def serve(self, take: Take) -> Schedule:
        """Once the real doses are done, the last delivery goes on without end."""
        left = [float(self.courses(lot.doses, lot.product)) for lot in self.lots]
        in_turn = sorted(
            range(len(left)), key=lambda at: (self.lots[at].product, self.last_start(self.lots[at]), self.lots[at].day)
        )
        steps, unwanted, last = [], np.zeros(len(left), dtype=bool), self.last_lot
        for day in self.service_days:
            pace = math.inf if self.per_week is None or day == math.inf else float(self.per_week)
            for number in in_turn:
                lot = self.lots[number]
                if lot.day <= day <= self.last_start(lot) and (offered := min(left[number], pace)) > _NOBODY:
                    people = take(lot.product, offered)
                    unwanted[number] = people < offered - _NOBODY
                    left[number], pace = left[number] - people, pace - people
                    steps.append(Step(day, lot.product, number, people))
            if pace > _NOBODY and last.day <= day <= self.last_start(last):
                steps.append(Step(day, last.product, None, take(last.product, pace)))
        has_last_day = np.array([lot.last_day is not None for lot in self.lots])
        return Schedule(
            [step for step in steps if step.people > _NOBODY], has_last_day & ~unwanted & (np.array(left) > _NOBODY)
        )


def one_line_of(people: float) -> Take:
    """People who may each have any product."""
    waiting = [people]

    def take(product: int, wanted: float) -> float:
        served = min(wanted, waiting[0])
        waiting[0] -= served
        return served

    return take
