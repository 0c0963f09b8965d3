"""Scoring thousands of lists at once, where each person's gain is their own and so gains add up.

An amount's last axis is (people who would accept, share of the objective averted, share of deaths averted).
A list is a run of turns: for each of its lines and then for everyone else, one turn for each age band from the oldest.
The turns of a line that is served all at once share its mean gain per dose.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Booleans, Floats, Integers, ratio, running_total
from vaxdash.prioritization.advice.candidates import Cells, candidate_lines
from vaxdash.prioritization.advice.rule import MOST_LINES, SUPPLIES, SUPPLY_WEIGHTS, Weighed, keeps_lives
from vaxdash.prioritization.plans.tiers import group_tier
from vaxdash.prioritization.settings import Settings

BEAM = 12
"""So many of the best lists of two lines are tried with a third."""
KEPT = 24
"""Lists of each length that the search hands on."""
NOBODY = 1e-6
_ELEMENTS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class Timing:
    """Later doses do less. The worth of the first so many doses, in doses of the first day, is straight between."""

    doses: Floats
    worth: Floats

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
        self, settings: Settings, cells: Cells, by_region: Floats, first: tuple[str, ...], timing: Timing
    ) -> None:
        self.settings, self.cells, self._timing = settings, cells, timing
        self._supplies = timing.worth_of(SUPPLIES * settings.quota)
        in_first = [cells.members(group_tier(group)) for group in first]
        later = ~np.any([np.zeros(cells.shape, dtype=bool), *in_first], axis=0)
        whole = by_region.sum(axis=0)
        self.by_region, self._later = by_region * later[..., None], whole * later[..., None]
        head = np.array([np.zeros(3), *(whole[members].sum(axis=0) for members in in_first)])
        self._ahead, self._first_share = 0.0, np.zeros((2, len(SUPPLIES)))
        self._first_share, self._ahead = self.shares(head[:, None])[0], float(head[:, 0].sum())
        self.lines = candidate_lines(settings, cells, self._later[..., 0] > 0)
        self._members = np.array([cells.members(line) for line in self.lines]).reshape(-1, *cells.shape).swapaxes(0, 1)
        self._together = np.array([line.order == "together" for line in self.lines], dtype=bool)
        self.oldest_first = self.shares(self._later.sum(axis=1)[::-1, None])[0]
        """(objective and deaths, supply): what is averted with no line."""
        self.lives_floor = self.oldest_first[1]
        """By supply: the share of deaths against which lists are guarded."""

    def shares(self, turns: Floats) -> Floats:
        """(list, objective and deaths, supply), from (turn, list, amount). The first groups' part is included."""
        people = np.ascontiguousarray(turns[..., 0].T)
        edges = self._timing.worth_of(self._ahead + running_total(people))
        per_dose = turns[..., 1:].transpose(1, 2, 0) * ratio(1, people)[:, None]
        reached = np.minimum(edges[:, None], self._supplies[:, None])
        served = reached[..., 1:] - reached[..., :-1]
        return np.asarray(self._first_share + per_dose @ served.swapaxes(1, 2))

    def takes(self, lists: Integers) -> Booleans:
        """(line and then everyone else, age, list, kind), for candidates' numbers as (list, line)."""
        taken = np.empty((lists.shape[1] + 1, self.cells.shape[0], len(lists), self.cells.shape[1]), dtype=bool)
        taken[-1] = True
        for position, numbers in enumerate(lists.T):
            taken[position] = self._members[:, numbers] & taken[-1]
            taken[-1] &= ~taken[position]
        return taken

    def turns(self, lists: Integers, amounts: Floats) -> Floats:
        """(turn, list, amount), from amounts as (line and then everyone else, age, list, amount)."""
        turns = amounts[:, ::-1].copy()
        for position, numbers in enumerate(lists.T):
            together = np.broadcast_to(self._together[numbers], turns.shape[2])
            whole = turns[position].sum(axis=0)
            turns[position] *= ~together[:, None]
            turns[position, 0] += whole * together[:, None]
        return turns.reshape(turns.shape[0] * turns.shape[1], *turns.shape[2:])

    def weigh(self, lists: Integers) -> tuple[Integers, Floats]:
        """Those of (list, line) in which every line adds somebody, and their `shares`."""
        kept, shares = [lists[:0]], [np.zeros((0, 2, len(SUPPLIES)))]
        parts = 1 + len(lists) * self._later[..., 0].size // _ELEMENTS_AT_ONCE
        for part in np.array_split(lists, parts) if len(lists) else ():
            amounts = self.takes(part) @ self._later
            adds_people = (amounts[:-1, ..., 0].sum(axis=1) > NOBODY).all(axis=0)
            kept.append(part[adds_people])
            shares.append(self.shares(self.turns(kept[-1], amounts.compress(adds_people, axis=2))))
        return np.concatenate(kept), np.concatenate(shares)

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
            safe = self.keeps_lives(shares)
            found += [
                Weighed(tuple(self.lines[number] for number in lists[at]), shares[at, 0], shares[at, 1], bool(safe[at]))
                for at in self.leaders(shares, KEPT, with_ties=True)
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
