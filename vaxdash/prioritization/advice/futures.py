"""Scoring lists under transmission, in several futures at once.

A future is a multiple of R, counted in full or by its direct part alone. The burden averted is summed over the futures
and divided by their summed burden, so that large epidemics weigh more.
"""

import math
import weakref
from collections.abc import Sequence
from hashlib import sha256

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.prioritization.advice.rule import AS_SET, SUPPLIES
from vaxdash.prioritization.declarations import Work
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.scenario import cache_key
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.prioritization.transmission.outbreak import Variation

R_MULTIPLES = (0.85, 1.0, 1.15, 1.35)
_NUDGE = 0.02
"""The share of a band that is added to a plan, to see what serving it is worth."""
_ELEMENTS_AT_ONCE = 4_000_000
_SINGLE_PRECISION_FROM_SHARE = 0.005
"""Of all people. With a smaller supply, rounding could decide between lists."""


class Futures:
    """With `cautious`, the eight futures. Without, the one in which R is as set and everything counts.

    `served` is always the share of each weight that is served, as (delivery, weight, class, plan).
    """

    def __init__(self, model: TransmissionModel, cautious: bool) -> None:
        self._model, self._cautious, self._source = model, cautious, model.outbreak.weights
        outcomes: list[Outcome] = [model.settings.scenario.objective, "deaths"]
        self._weights = self._source.needed(outcomes)
        self._coefficients = np.array([self._source.coefficients(outcome, self._weights) for outcome in outcomes])
        self.multiples = R_MULTIPLES if cautious else (1.0,)
        self._variation = Variation(model.outbreak.reproduction_number * np.array(self.multiples))
        self._shape = (len(deliveries(model.settings).start_days), len(self._weights), len(self._source.band))
        self._averted_in_full: dict[bytes, Floats] = {}
        """(weight, R), by a digest of who is served. Lists that start alike serve the same people at small supplies."""

    def _events(self, served: Floats, direct_only: bool = False) -> tuple[Floats, Floats]:
        """With no vaccine as (weight, class, R), and those that each plan averts as (weight, class, R, plan)."""
        per_plan = np.prod(self._shape[1:]) * (self._shape[0] + 10 * len(self.multiples))
        settings, averted = self._model.settings, []
        is_rough = not direct_only and settings.quota >= _SINGLE_PRECISION_FROM_SHARE * settings.table.place.people
        for part in np.array_split(
            served, min(1 + served.shape[-1] * per_plan // _ELEMENTS_AT_ONCE, served.shape[-1]), axis=-1
        ):
            course = self._model.run(
                [part], self._weights, self._variation, direct_only=direct_only, single_precision=is_rough
            )
            events = course.events.reshape(*self._shape[1:], len(self.multiples), -1)
            averted.append(events[..., :1] - events[..., 1:])
        return events[..., 0], np.concatenate(averted, axis=-1)

    @cached_property
    def _direct(self) -> tuple[Floats, Floats]:
        """The burden as (objective and deaths, R), and (weight, class, R, delivery): the direct part if all are served.

        With the epidemic held as it is, each class and each delivery adds its own part.
        """

        def run() -> tuple[Floats, Floats]:
            everyone = np.eye(self._shape[0])[:, None, None, :]
            events, averted = self._events(np.broadcast_to(everyone, (*self._shape, self._shape[0])), direct_only=True)
            return self._coefficients @ events.sum(axis=1), averted

        settings = self._model.settings
        key = weakref.ref(settings.table), "direct part", self.multiples, cache_key(settings.scenario, Work.SEARCH)
        return remember(key, 8 * math.prod(self._shape) * len(self.multiples), run)

    @property
    def worth_by_delivery(self) -> Floats:
        """What a dose of each delivery does, against one of the first."""
        totals = self._coefficients[0] @ self._direct[1].sum(axis=(1, 2))
        return ratio(totals, totals[0])

    def by_future(self, plans: Sequence[Plan], supplies: Floats) -> Floats:
        """The burden averted, as (in full and direct, objective and deaths, R, plan, supply)."""
        quotas = supplies * self._model.settings.quota
        served = np.concatenate([self._model.served(plan, self._weights, quotas) for plan in plans], axis=-1)
        digests = [sha256(column.tobytes()).digest() for column in np.moveaxis(served.round(9) + 0.0, -1, 0)]
        if new := {digest: position for position, digest in enumerate(digests) if digest not in self._averted_in_full}:
            found = self._events(served[..., list(new.values())])[1].sum(axis=1)
            self._averted_in_full.update(zip(new, np.moveaxis(found, -1, 0), strict=True))
        full = np.stack([self._averted_in_full[digest] for digest in digests], axis=-1)
        direct = np.einsum("wcrd,dwcp->wrp", self._direct[1], served, optimize=True)
        averted = np.einsum("ow,kwrp->korp", self._coefficients, np.array([full, direct]))
        return np.asarray(averted.reshape(*averted.shape[:3], len(plans), len(supplies)))

    def shares_by_future(self, plans: Sequence[Plan]) -> Floats:
        """Of the objective at the supply as set, as (in full and direct, R, plan)."""
        return ratio(self.by_future(plans, np.ones(1))[:, 0, ..., 0], self._direct[0][0, :, None])

    def shares(self, plans: Sequence[Plan]) -> Floats:
        """Over all futures, as (plan, objective and deaths, supply)."""
        averted = self.by_future(plans, SUPPLIES)
        counted = averted.mean(axis=0) if self._cautious else averted[0]
        return ratio(counted.sum(axis=1), self._direct[0].sum(axis=1)[:, None, None]).swapaxes(0, 1)

    def gains(self, around: Plan | None) -> list[Floats]:
        """For the objective and for deaths, (block, stratum): the share that serving those who accept would avert.

        It is the slope at a plan's own doses, so it only suggests lists. With no plan it is the direct part.
        """
        prices = self._coefficients[:, :, None] * self._direct[1][..., 0].sum(axis=-1)
        if around is not None:
            prices = (prices + self._slopes(around)) / 2 if self._cautious else self._slopes(around)
        settings, never_infected = self._model.settings, self._source.classes(self._weights).never_infected
        prices = ratio(ratio(prices, never_infected), self._direct[0].sum(axis=1)[:, None, None])
        open_to_doses = settings.willing * (1 - settings.table.risks.already_infected)
        amounts = [self._source.of_everyone(weight) * open_to_doses for weight in self._weights]
        return [
            np.maximum(
                sum(amount * price[self._source.class_of] for amount, price in zip(amounts, row, strict=True)), 0
            )
            for row in prices
        ]

    def _slopes(self, around: Plan) -> Floats:
        """(objective and deaths, weight, class): what serving all of a class's weight averts, at the margin."""
        band, bands = self._source.band, len(self._source.people)
        quota = SUPPLIES[AS_SET - 1] * self._model.settings.quota
        nudges = np.zeros((*self._shape, bands + 2))
        nudges[0, 0, :, 2:], nudges[0, 1:, :, 1] = _NUDGE * np.eye(bands)[band], _NUDGE
        served = self._model.served(around, self._weights, np.array([quota]))
        averted = self._events(served + nudges)[1].sum(axis=2)
        slopes = (averted[..., 1:] - averted[..., :1]) / _NUDGE
        prices = self._coefficients[:, :, None] * slopes[..., 0]
        spread = self._source.classes(self._weights).never_infected[0]
        share_of_band = ratio(spread, np.bincount(band, spread, bands)[band])
        prices[:, 0] = (self._coefficients @ slopes[..., 1:].sum(axis=1))[:, band] * share_of_band
        return np.asarray(prices)
