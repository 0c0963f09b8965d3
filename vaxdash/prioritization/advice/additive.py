"""Scoring thousands of lists at once, where each person's gain is their own and so gains add up.

An amount's last axis is (people who would accept, share of the objective averted, share of deaths averted).
A list is a run of turns: for each of its lines and then for everyone else, one turn for each age band from the oldest.
The turns of a line that is served all at once share its mean gain per dose.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Booleans, Floats, Integers, running_total
from vaxdash.prioritization.advice.candidates import Cells, candidates
from vaxdash.prioritization.advice.rule import MOST_LINES, SUPPLIES, SUPPLY_WEIGHTS, Weighed, keeps_lives
from vaxdash.prioritization.plans.tiers import group_tier
from vaxdash.prioritization.settings import ResolvedScenario

BEAM = 12
"""So many of the best lists of two lines are tried with a third."""
KEPT = 24
"""Lists of each length that the search hands on."""
NOBODY = 1e-6
_ELEMENTS_AT_ONCE = 30_000
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Timing:
    """Later doses do less. The worth of the first so many doses, in doses of the first day, is straight between."""

    doses: Floats
    """From 0, and then by delivery: the people served by its end."""
    worth: Floats
    """At each of those: how many people served on the first day would do as much."""

    @classmethod
    def of(cls, capacity: Floats, weights: Floats, everyone: float) -> "Timing":
        """From the people served by the end of each delivery, and what a dose of that delivery is worth."""
        doses = np.append(0, np.minimum(capacity, max(everyone, 1)))
        return cls(doses, running_total(np.diff(doses) * weights))

    def worth_of(self, doses: Floats) -> Floats:
        is_one_round = len(self.doses) == 2 and self.worth[-1] == self.doses[-1]
        return np.minimum(doses, self.doses[-1]) if is_one_round else np.interp(doses, self.doses, self.worth)


class AdditiveScorer:
    """`by_region` is the amounts as (region, age, kind, amount), and `first` the first groups in their order."""

    def __init__(
        self, settings: ResolvedScenario, cells: Cells, by_region: Floats, first: tuple[str, ...], timing: Timing
    ) -> None:
        self.settings, self.cells, self._timing = settings, cells, timing
        self._supplies = timing.worth_of(SUPPLIES * settings.quota)
        in_first = [cells.layout.members(group_tier(group)) for group in first]
        later = ~np.any([np.zeros(cells.shape, dtype=bool), *in_first], axis=0)
        whole = by_region.sum(axis=0)
        self.by_region, self._later = by_region * later[..., None], whole * later[..., None]
        self.lines, self._members = candidates(cells, self._later[..., 0] > 0)
        self._together = np.array([line.order == "together" for line in self.lines], dtype=bool)
        self._kind_sets, self._kind_set = _numbered_rows(self._members.swapaxes(0, 1))
        head = np.array([np.zeros(3), *(whole[members].sum(axis=0) for members in in_first)])
        self._ahead, self._first_share = float(head[:, 0].sum()), self._added_by(np.zeros(1), head.T[..., None])
        self.oldest_first = self.shares(self._later.sum(axis=1)[::-1, None])[0]
        """(objective and deaths, supply): what is averted with no line."""
        self.lives_floor = self.oldest_first[1]
        """By supply: the share of deaths against which lists are guarded."""

    def shares(self, turns: Floats) -> Floats:
        """(list, objective and deaths, supply), from (turn, list, amount). The first groups' part is included."""
        averted = self._first_share + self._added_by(np.full(turns.shape[1], self._ahead), turns.transpose(2, 0, 1))
        return np.moveaxis(averted, -1, 0)

    def _added_by(self, people_ahead: Floats, turns: Floats) -> Floats:
        """(objective and deaths, supply, list): what turns avert, as (amount, turn, list), behind so many people."""
        people = turns[0]
        edges = np.empty((len(people) + 1, len(people_ahead)))
        edges[0] = people_ahead
        for turn, size in enumerate(people):  # Along a first axis, this is several times as quick as `cumsum`.
            np.add(edges[turn], size, out=edges[turn + 1])
        edges = self._timing.worth_of(edges)
        per_dose = turns[1:] / np.maximum(people, _TINY)
        averted = np.empty((2, len(self._supplies), len(people_ahead)))
        for number, supply in enumerate(self._supplies):
            reached = np.minimum(edges, supply)
            np.einsum("atl,tl->al", per_dose, reached[1:] - reached[:-1], out=averted[:, number])
        return averted

    def takes(self, numbers: Integers) -> Booleans:
        """(line and then everyone else, age, kind), for the numbers of one list's lines."""
        taken = np.ones((len(numbers) + 1, *self.cells.shape), dtype=bool)
        for position, number in enumerate(numbers):
            taken[position] = self._members[number] & taken[-1]
            taken[-1] &= ~taken[position]
        return taken

    def turns(self, numbers: Integers, amounts: Floats) -> Floats:
        """(turn, variant, amount), from one list's amounts as (line and then everyone else, age, variant, amount)."""
        turns = amounts[:, ::-1].copy()
        for position in np.flatnonzero(self._together[numbers]):
            turns[position, 0] = turns[position].sum(axis=0)
            turns[position, 1:] = 0
        return turns.reshape(turns.shape[0] * turns.shape[1], *turns.shape[2:])

    def weigh(self, lists: Integers) -> tuple[Integers, Floats]:
        """Those of (list, line) in which every line adds somebody, and their `shares`."""
        parts = np.array_split(lists, 1 + len(lists) * self.cells.shape[0] // _ELEMENTS_AT_ONCE)
        kept, shares = zip(*map(self._weigh, parts), strict=True)
        return np.concatenate(kept), np.concatenate(shares)

    def _weigh(self, lists: Integers) -> tuple[Integers, Floats]:
        """Goes down all the lists together, a line at a time.

        Few different sets of kinds are ever left waiting at an age, so each (age, list) only holds its set's number.
        """
        waiting_sets = np.ones((1, self.cells.shape[1]), dtype=bool)
        waiting = np.zeros((self.cells.shape[0], len(lists)), dtype=np.intp)
        ahead, averted = np.full(len(lists), self._ahead), self._first_share.repeat(len(lists), axis=-1)
        for position in range(lists.shape[1]):
            pairs, waiting = _renumbered(
                waiting * len(self._kind_sets) + self._kind_set.take(lists[:, position], axis=1)
            )
            before, called = waiting_sets[pairs // len(self._kind_sets)], self._kind_sets[pairs % len(self._kind_sets)]
            by_age, waiting_sets = self._amounts(before & called, waiting), before & ~called
            line = by_age.sum(axis=1, keepdims=True)
            added = self._added_by(ahead, line)
            in_turns = np.flatnonzero(~self._together[lists[:, position]])
            added[..., in_turns] = self._added_by(ahead[in_turns], by_age.take(in_turns, axis=-1)[:, ::-1])
            kept = np.flatnonzero(line[0, 0] > NOBODY)
            lists, waiting = lists[kept], waiting.take(kept, axis=-1)
            ahead, averted = (ahead + line[0, 0])[kept], (averted + added).take(kept, axis=-1)
        reached = np.flatnonzero(self._timing.worth_of(ahead) < self._supplies.max())
        everyone_else = self._amounts(waiting_sets, waiting.take(reached, axis=-1))
        averted[..., reached] += self._added_by(ahead[reached], everyone_else[:, ::-1])
        return lists, np.moveaxis(averted, -1, 0)

    def _amounts(self, kind_sets: Booleans, which: Integers) -> Floats:
        """(amount, age, list), for sets as (set, kind) and the number of one for each (age, list)."""
        by_set: Floats = np.moveaxis(self._later, -1, 0) @ kind_sets.T.astype(float)
        return by_set.reshape(3, -1).take(which + len(kind_sets) * np.arange(len(which))[:, None], axis=1)

    def keeps_lives(self, shares: Floats) -> Booleans:
        return keeps_lives(self.settings.scenario.objective, shares[..., 1, :], self.lives_floor)

    def leaders(self, shares: Floats, count: int, with_ties: bool = False) -> Integers:
        """The positions of the best lists that keep lives, and then of the best that do not."""
        scores, safe = shares[:, 0] @ SUPPLY_WEIGHTS, self.keeps_lives(shares)
        falling = -(scores / (np.abs(scores).max(initial=0) or 1)).round(9)
        found = []
        for among, wanted in ((np.flatnonzero(safe), count), (np.flatnonzero(~safe), count // 2)):
            best, first = np.unique(falling[among], return_index=True)
            found.append(among[first[:wanted]])
            if with_ties and len(best):
                found.append(among[falling[among] == best[0]][1:KEPT])
        return np.concatenate(found)

    def search(self) -> list[Weighed]:
        """Every list of up to two lines is tried. A third line is tried at every place in the best of those."""
        numbers = range(len(self.lines))
        found = [Weighed((), self.oldest_first[0], self.oldest_first[1], keeps_lives=True)]
        lists = np.array(numbers, dtype=np.intp)[:, None]
        for length in range(1, MOST_LINES + 1):
            lists, shares = self.weigh(lists)
            if length == MOST_LINES and len(lists):  # Each line of the best is swapped for every other.
                leading = lists[self.leaders(shares, 2)]
                shorter = np.concatenate([np.delete(leading, position, axis=1) for position in range(length)])
                more_lists, more_shares = self.weigh(self._with_one_more(shorter))
                lists, shares = np.concatenate([lists, more_lists]), np.concatenate([shares, more_shares])
            best = self.leaders(shares, KEPT, with_ties=True)
            found += [
                Weighed(tuple(self.lines[number] for number in listed), objective, deaths, bool(safe))
                for listed, (objective, deaths), safe in zip(
                    lists[best].tolist(), shares[best], self.keeps_lives(shares[best]), strict=True
                )
            ]
            if length == 1:
                lists = np.indices((len(numbers), len(numbers)), dtype=np.intp).reshape(2, -1).T
            elif length < MOST_LINES:
                lists = self._with_one_more(lists[self.leaders(shares, BEAM)])
        return found

    def _with_one_more(self, lists: Integers) -> Integers:
        """Each list with every candidate at every place."""
        repeated, added = lists.repeat(len(self.lines), axis=0), np.tile(np.arange(len(self.lines)), len(lists))
        return np.concatenate([np.insert(repeated, at, added, axis=1) for at in range(lists.shape[1] + 1)])


def _numbered_rows(flags: Booleans) -> tuple[Booleans, Integers]:
    """The distinct rows along the last axis, and each row's position among them."""
    rows = np.ascontiguousarray(flags).reshape(-1, flags.shape[-1])
    _, first, position = np.unique(rows.view(f"V{rows.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return rows[first], position.reshape(flags.shape[:-1])


def _renumbered(codes: Integers) -> tuple[Integers, Integers]:
    """As `np.unique` with its inverse, for small whole numbers and without a sort."""
    occurs = np.bincount(codes.ravel()) > 0
    return np.flatnonzero(occurs), (occurs.cumsum() - 1).take(codes)
