"""Lists with one line that names regions, which are served whole, one at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio, running_total
from vaxdash.prioritization.advice.additive import NOBODY, AdditiveScorer
from vaxdash.prioritization.advice.candidates import AGE_RANGES, ANY_AGE, on_bands
from vaxdash.prioritization.advice.rule import (
    MOST_LINES,
    SUPPLIES,
    SUPPLY_WEIGHTS,
    Lines,
    Weighed,
    best_of_each_length,
    margin,
)
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.settings import bands_within

MOST_REGIONS = 20
WORTH_OF_A_NAME = 0.02
"""What each region must add to the score to be named, as a share of the margin within which a shorter list wins."""
_TIE = 1e-12


def lists_naming_regions(scorer: AdditiveScorer, others: Sequence[Weighed]) -> list[Weighed]:
    """The line is tried at every place in the best of the other lists, and after each line that goes by age alone."""
    allowed = margin(max(listed.score for listed in others))
    table = scorer.cells.table
    if table.hot_spots is not None:
        if not _from_the_hottest(scorer):
            return []
    elif table.regions_only_share_people or _gain_from_knowing_regions(scorer) <= allowed / 2:
        return []
    shorter = [listed for listed in others if listed.keeps_lives and len(listed.lines) < MOST_LINES]
    starts = {listed.lines: range(len(listed.lines) + 1) for listed in best_of_each_length(shorter, 2)}
    for line in scorer.lines:
        if line.order == "oldest_first":
            starts.setdefault((line,), range(1, 2))
    bands = table.place.population.ages
    labels = list(dict.fromkeys(label for ages in (ANY_AGE, *AGE_RANGES) for label in on_bands(ages, bands)))
    return [
        listed
        for lines, positions in starts.items()
        for listed in _with_regions(scorer, lines, positions, labels, WORTH_OF_A_NAME * allowed)
    ]


def _from_the_hottest(scorer: AdditiveScorer) -> list[int]:
    """The regions that the user's own risks single out, in the order of those risks and then of gain per dose."""
    if (hot_spots := scorer.cells.table.hot_spots) is None:
        return []
    people, gain = scorer.by_region.sum(axis=(1, 2)).T[:2]
    order = np.lexsort((-ratio(gain, people), -hot_spots.ratios))
    return [int(region) for region in order if hot_spots.standing_out[region] and people[region] > NOBODY][
        :MOST_REGIONS
    ]


def _gain_from_knowing_regions(scorer: AdditiveScorer) -> float:
    """How much more a perfect ranking scores with the region than without."""

    def perfect(amounts: Floats) -> float:
        people, gain = amounts[..., 0].ravel(), amounts[..., 1].ravel()
        order = np.argsort(-ratio(gain, people))
        supplies = SUPPLIES * scorer.settings.quota - scorer.settings.first_tier_size
        return float(np.interp(supplies, running_total(people[order]), running_total(gain[order])) @ SUPPLY_WEIGHTS)

    return perfect(scorer.by_region) - perfect(scorer.by_region.sum(axis=0))


def _with_regions(
    scorer: AdditiveScorer, lines: Lines, positions: range, labels: list[str | None], price_of_a_name: float
) -> Iterator[Weighed]:
    table, hottest = scorer.cells.table, _from_the_hottest(scorer)
    ranges = np.array([bands_within(table.place.population.ages, label or ANY_AGE.label, "tiers") for label in labels])
    numbers = np.array([scorer.lines.index(line) for line in lines], dtype=np.intp)
    takes = scorer.takes(numbers).swapaxes(0, 1).astype(float)
    by_region = (takes @ scorer.by_region).swapaxes(1, 2)  # (region, line and then everyone else, age, amount)
    whole, bands = by_region.sum(axis=0), ranges.shape[1]
    for position in positions:
        still_waiting = by_region * (np.arange(len(lines) + 1) >= position)[:, None, None]
        offered = (ranges.astype(float) @ still_waiting.sum(axis=1)).swapaxes(0, 1)  # (range, region, amount)
        order = np.tile(hottest, (len(labels), 1)) if hottest else _worth_naming(offered)
        most = order.shape[1]
        prices = np.full(most, price_of_a_name)
        if table.hot_spots is not None:  # A hot spot is named unless that lowers the score, even beyond the supply.
            prices[table.hot_spots.ratios[hottest] > 1] = -_TIE
        removed = (still_waiting[order] * ranges[:, None, None, :, None]).cumsum(axis=1)
        left = (whole - removed).reshape(-1, *whole.shape).transpose(1, 2, 0, 3)
        turns = scorer.turns(numbers, left * (left[..., :1] > NOBODY))
        named = np.take_along_axis(offered, order[..., None], axis=1)
        own_turns = (named[:, None] * np.tri(most)[..., None]).reshape(-1, most, 3).swapaxes(0, 1)
        shares = scorer.shares(np.concatenate([turns[: position * bands], own_turns, turns[position * bands :]]))
        adds_people = (named[..., 0] > NOBODY).cumprod(axis=1).astype(bool).ravel()
        adds_people &= (left[:-1, ..., 0].sum(axis=1) > NOBODY).all(axis=0)
        net = shares[:, 0] @ SUPPLY_WEIGHTS - np.tile(prices.cumsum(), len(labels))
        safe = scorer.keeps_lives(shares)
        for among in (np.flatnonzero(adds_people & safe), np.flatnonzero(adds_people & ~safe)):
            if len(among):
                best = int(among[net[among].argmax()])
                ages, last = divmod(best, most)
                regions = tuple(table.levels("region")[region] for region in order[ages, : last + 1])
                line = Tier(any_of=(Filter(age=labels[ages], region=regions),), order="by_region")
                listed = (*lines[:position], line, *lines[position:])
                yield Weighed(listed, shares[best, 0], shares[best, 1], bool(safe[best]))


def _worth_naming(offered: Floats) -> Integers:
    """(range, turn): regions from the highest gain per dose, for amounts as (range, region, amount).

    Where there are too many to name, those are kept that gain most above the mean, so that no hamlet takes a place.
    """
    people, gain = offered[..., 0], offered[..., 1]
    above_mean = gain - people * ratio(gain.sum(axis=1), people.sum(axis=1))[:, None]
    kept = np.argsort(-above_mean, axis=1, kind="stable")[:, :MOST_REGIONS]
    per_dose = np.take_along_axis(ratio(gain, people), kept, axis=1)
    return np.take_along_axis(kept, np.argsort(-per_dose, axis=1, kind="stable"), axis=1)
