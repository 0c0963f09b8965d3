"""The strategies that need the transmission model to find their order."""

from collections.abc import Callable, Sequence
from itertools import chain, permutations

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.transmission.model import TransmissionModel

RERANKINGS = 6
_NUDGE = 0.002
_WORTH_A_MOVE = 1e-6
_ELEMENTS_AT_ONCE = 8_000_000
MOST_BLOCKS = 24
"""With more bands than this, neighbours move together, from the oldest. The work grows as the cube of the blocks."""


def most_contacts(model: TransmissionModel) -> list[int]:
    return [int(band) for band in np.argsort(-model.outbreak.contacts.totals, kind="stable")]


class AgeOrders:
    """Scores many orders of the age bands in one batch, with no reserve."""

    def __init__(self, model: TransmissionModel) -> None:
        settings, source = model.settings, model.outbreak.weights
        self._model, self._weights = model, source.needed([settings.scenario.objective])
        never, later = 1 - settings.table.risks.already_infected, ~settings.first
        self._first, self._later = (
            np.array(
                [
                    ratio(source.by_class(each * settings.willing * part), source.by_class(each))
                    for each in (source.of_everyone(weight) * never for weight in self._weights)
                ]
            )
            for part in (settings.first, later)
        )
        self.sizes = settings.table.total_by("age", settings.table.stratum_people * settings.willing * later)

    def burdens(self, orders: Integers, quota: float) -> Floats:
        """The objective left by each order, given as (order, position)."""
        per_order = self._later.size * (len(deliveries(self._model.settings).start_days) + 10)
        parts = np.array_split(orders, min(1 + len(orders) * per_order // _ELEMENTS_AT_ONCE, len(orders)))
        return np.concatenate([self._burdens(part, quota) for part in parts])

    def _burdens(self, orders: Integers, quota: float) -> Floats:
        model, first_size = self._model, self._model.settings.first_tier_size
        supplies = np.minimum(deliveries(model.settings).capacity, quota)
        ahead = np.zeros((len(orders), len(self.sizes)))
        np.put_along_axis(ahead, orders, self.sizes[orders].cumsum(axis=1) - self.sizes[orders], axis=1)
        coverage = ratio((supplies - first_size)[:, None] - ahead[:, None], self.sizes).clip(0, 1).round(9)
        distinct, index = np.unique(coverage, axis=0, return_inverse=True)
        in_first = ratio(supplies, first_size).clip(0, 1)[:, None, None, None] * self._first[..., None]
        so_far = in_first + distinct.transpose(1, 2, 0)[:, None, model.outbreak.weights.band] * self._later[..., None]
        course = model.run([np.diff(so_far, axis=0, prepend=0)], self._weights)
        return np.asarray(model.totals(course, model.settings.scenario.objective, self._weights)[1:][index.ravel()])


def best_age_order(model: TransmissionModel, quota: float) -> list[int]:
    """From oldest first and from most contacts, make the best move of one band to another place until none helps."""
    scores = AgeOrders(model)
    bands = [int(band) for band in np.flatnonzero(scores.sizes)]
    others = [band for band in range(len(scores.sizes)) if band not in bands]
    if len(bands) < 2:
        return bands + others
    blocks = [block[::-1].tolist() for block in np.array_split(np.array(bands), min(len(bands), MOST_BLOCKS))]
    block_of = {band: number for number, block in enumerate(blocks) for band in block}

    def in_bands(order: Sequence[int]) -> list[int]:
        return list(chain.from_iterable(blocks[number] for number in order))

    by_contacts = tuple(dict.fromkeys(block_of[band] for band in most_contacts(model) if band in block_of))
    searching, finished = {tuple(range(len(blocks))[::-1]), by_contacts}, []
    while searching:
        moves = [_moves(order) for order in sorted(searching)]
        tried = np.array([in_bands(order) for order in np.concatenate(moves).tolist()])
        burdens, searching = scores.burdens(tried, quota).reshape(len(moves), -1), set()
        for orders, left in zip(moves, burdens, strict=True):
            if left.min() < left[0] * (1 - _WORTH_A_MOVE):
                searching.add(tuple(orders[left.argmin()].tolist()))
            else:
                finished.append((float(left[0]), orders[0].tolist()))
    return [*in_bands(min(finished, key=lambda found: found[0])[1]), *others]


def _moves(order: Sequence[int]) -> Integers:
    """The order itself, and then every move."""
    orders = [list(order)]
    for start, end in permutations(range(len(order)), 2):
        moved = list(order)
        moved.insert(end, moved.pop(start))
        orders.append(moved)
    return np.array(orders)


def optimal_spread(model: TransmissionModel, starts: Sequence[Plan], rank: Callable[[Floats], Plan]) -> Plan:
    """Rank every risk group by what serving it is worth at the margin, and again at the new margin. Keep the best seen.

    `rank` makes a plan from gains by risk group. The result is good, but not proven best.
    """
    settings, source = model.settings, model.outbreak.weights
    weights, condition_sets = source.needed([settings.scenario.objective]), len(settings.table.people)
    coefficients, classes = source.coefficients(settings.scenario.objective, weights), source.classes(weights)
    never, count = (1 - settings.table.risks.already_infected) * settings.willing, len(source.band)
    nudges = np.zeros((len(weights), count, count + 2))
    nudges[0, :, 1:-1], nudges[1:, :, -1] = _NUDGE * np.eye(count), _NUDGE
    plans, prices, best = list(starts), None, (np.inf, starts[0])
    for turn in range(RERANKINGS + 1):
        served = [model.served(plan, weights) for plan in plans]
        used = np.diff(np.minimum(plans[0].deliveries.capacity, plans[0].quota), prepend=0) > 0
        spread_evenly = ratio(used, used.sum())[:, None, None, None] * nudges
        events = model.run([each + spread_evenly for each in served], weights).events[..., 1:]
        events = (coefficients[:, None, None] * events).reshape(len(weights), count, len(plans), -1)
        totals = events.sum(axis=(0, 1))
        best = min(best, *zip(totals[:, 0], plans, strict=True), key=lambda each: each[0])
        if turn < RERANKINGS:
            falls = events[..., 0] - events[..., -1]
            falls[0] = (totals[:, :1] - totals[:, 1:-1]).T
            latest = ratio(ratio(falls, totals[:, 0]), classes.never_infected[..., None])
            prices = latest if prices is None else (prices + latest) / 2
            plans = []
            for price in np.moveaxis(prices, -1, 0):
                terms = (
                    source.of_everyone(each, condition_sets) * (price[index, source.class_of] * never)
                    for index, each in enumerate(weights)
                )
                plans.append(rank(np.maximum(sum(terms), 0)))
    return best[1]
