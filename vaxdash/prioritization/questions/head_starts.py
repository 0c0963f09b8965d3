"""Orders that can be announced: by age, with a few kinds of people brought forward. They use neither race nor sex."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxdash.arrays import Booleans, Floats, ratio
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.questions.tables import cross_table
from vaxdash.prioritization.settings import Settings

EVERYONE = Filter()
MOST_KINDS = 3
LEAST_WORTH_NAMING = 0.002
"""Of the gain so far."""
_TIERS_SERVED, _TIERS_BEYOND = 24, 5


class Step(NamedTuple):
    """One kind of people in one age band, less anyone whom an earlier step took."""

    kind: Filter
    band: int
    people: float


@dataclass(frozen=True, eq=False)
class Order:
    steps: Sequence[Step]
    capacity: float
    """People whom the quota covers after the first tier."""

    @property
    def covered(self) -> int:
        """How many steps the quota covers whole."""
        return int(
            np.searchsorted(np.cumsum([step.people for step in self.steps]), self.capacity * (1 + 1e-9), "right")
        )

    @property
    def share_of_next(self) -> float:
        """Of the step in which the doses run out."""
        left = self.capacity - sum(step.people for step in self.steps[: self.covered])
        return max(left, 0) / self.steps[self.covered].people if self.covered < len(self.steps) else 0.0

    @property
    def gaps(self) -> int:
        """How often the ages that are reached skip a band."""
        every = sorted({step.band for step in self.steps})
        reached = self.steps[: self.covered + (self.share_of_next > 1e-9)]
        places = sorted(every.index(step.band) for step in reached if step.kind == EVERYONE)
        return int((np.diff(places) > 1).sum())

    def tiers(self, ages: Sequence[str]) -> tuple[Tier, ...]:
        """A tier for each step that is served and a few beyond. Too many served steps are joined."""
        filters = [step.kind.model_copy(update={"age": ages[step.band]}) for step in self.steps]
        together = max(-(-self.covered // _TIERS_SERVED), 1)
        served = filters[: self.covered]
        groups = [served[start : start + together] for start in range(0, len(served), together)]
        groups += [[each] for each in filters[self.covered : self.covered + _TIERS_BEYOND]]
        return tuple(Tier(any_of=tuple(group)) for group in groups)


class HeadStarts:
    """People and gains outside the first tier, as (age, condition, group), on which orders are quick to try."""

    def __init__(self, settings: Settings, gain: Floats) -> None:
        table, later = settings.table, ~settings.first
        factors = ["age", "condition", "group"]
        self._people = cross_table(table, factors, table.block_people * settings.willing * later)
        self._gain = cross_table(table, factors, gain * later)
        self.capacity = max(settings.quota - settings.first_tier_size, 0)
        conditions, groups = (np.array(table.levels(factor)) for factor in factors[1:])
        kinds = {Filter(condition=("any",)): np.outer(conditions == "any", groups != "")}
        kinds |= {
            Filter(group=(str(each),)): np.outer(conditions != "", groups == each)
            for each in groups
            if each != NO_GROUP
        }
        self._members: dict[Filter, Booleans] = {
            kind: each for kind, each in kinds.items() if self._people[:, each].any()
        }

    def by_age(self, bands: Sequence[int]) -> Order:
        sizes = self._people.sum(axis=(1, 2))
        return Order([Step(EVERYONE, band, float(sizes[band])) for band in bands if sizes[band] > 0], self.capacity)

    def one_range(self) -> Order:
        """From an upper limit of age downward. Of limits that are all but as good as the best, the highest."""
        sizes, gains = (each.sum(axis=(1, 2)) for each in (self._people, self._gain))
        orders = [np.roll(np.arange(len(sizes))[::-1], -skipped) for skipped in range(len(sizes))]
        served = [
            ratio(self.capacity - (sizes[each].cumsum() - sizes[each]), sizes[each]).clip(0, 1) for each in orders
        ]
        worth = np.array([shares @ gains[each] for shares, each in zip(served, orders, strict=True)])
        best = int(np.argmax(worth >= worth.max() * (1 - LEAST_WORTH_NAMING)))
        reached = orders[best][served[best] > 0].tolist()
        return self.by_age([*reached, *(band for band in orders[0].tolist() if band not in reached)])

    def best(self, oldest_first: bool) -> list[tuple[tuple[Filter, ...], Order]]:
        """The order with the most useful kind brought forward, then with the two most useful, and so on."""
        chosen: tuple[Filter, ...] = ()
        found, gain = [], self._order(chosen, oldest_first)[1]
        while len(chosen) < min(MOST_KINDS, len(self._members)):
            tried = {kind: self._order((*chosen, kind), oldest_first) for kind in self._members if kind not in chosen}
            kind = max(tried, key=lambda each: tried[each][1])
            if tried[kind][1] <= gain * (1 + LEAST_WORTH_NAMING):
                break
            chosen, gain = (*chosen, kind), tried[kind][1]
            found.append((chosen, tried[kind][0]))
        return found

    def _order(self, kinds: Sequence[Filter], oldest_first: bool) -> tuple[Order, float]:
        """Steps go by gain per dose. With `oldest_first`, nobody goes before an older person of their own kind."""
        members = np.array([*(self._members[kind] for kind in kinds), np.ones(self._people.shape[1:], dtype=bool)])
        own = np.concatenate([members[:-1], ~members[None, :-1].any(axis=1)])
        people, gains = (np.einsum("acg,kcg->ka", each, own) for each in (self._people, self._gain))
        scores = ratio(gains, people)
        if oldest_first:
            scores = np.array([_never_falling(*each) for each in zip(scores, people, strict=True)])
        kind, band = np.indices(scores.shape).reshape(2, -1)
        order = np.lexsort((-kind, -band, -scores.ravel()))
        place = np.argsort(order).reshape(scores.shape)
        first_fit = np.where(members[:, None], place[:, :, None, None], place.size).min(axis=0).ravel()
        sizes, worth = (np.bincount(first_fit, each.ravel(), place.size) for each in (self._people, self._gain))
        served = ratio(self.capacity - (sizes.cumsum() - sizes), sizes).clip(0, 1)
        names = [*kinds, EVERYONE]
        steps = [
            Step(names[kind[at]], int(band[at]), size)
            for at, size in zip(order, sizes.tolist(), strict=True)
            if size > 0
        ]
        return Order(steps, self.capacity), float(served @ worth)


def _never_falling(scores: Floats, people: Floats) -> Floats:
    """Pool neighbouring bands until the score never falls with age."""
    pools: list[tuple[float, float, int]] = []
    for score, size in zip(scores.tolist(), people.tolist(), strict=True):
        size, bands = max(size, 1e-9), 1
        while pools and pools[-1][0] > score:
            earlier, earlier_size, earlier_bands = pools.pop()
            score = (score * size + earlier * earlier_size) / (size + earlier_size)
            size, bands = size + earlier_size, bands + earlier_bands
        pools.append((score, size, bands))
    return np.repeat([score for score, _, _ in pools], [bands for _, _, bands in pools])
