"""The direct model's draws: what each expects, and then how many happen to die.

Deaths are counted by age band, on random numbers that all strategies share.
"""

import math
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from vaxdash.arrays import Floats, ratio
from vaxdash.diseases.disease import Event
from vaxdash.prioritization.direct.draws import Stream, generator
from vaxdash.prioritization.direct.fitted_draws import draw_hazards
from vaxdash.prioritization.direct.profile_draws import draw_profile
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import COUNTS, OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.result import Result, Samples
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.scheduling import checkpoint, reserve_memory
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.groups import to_blocks
from vaxdash.risk.table import RiskTable

_NORMAL_FROM = 25
"""Expected deaths above which a skewed normal stands in for the exact count."""
_COUNTS_AT_ONCE = 8
_WORKING_ARRAYS = 20
_ELEMENTS_AT_ONCE = 2_400_000


def loss_per_death(table: RiskTable, outcome: Outcome) -> Floats:
    """By stratum: what one death adds to an outcome, the infection behind it aside."""
    return np.broadcast_to(OUTCOMES[outcome].weights(table).get("death", 0.0), table.stratum_people.shape)


def sample_result(result: Result, outcomes: Collection[Outcome]) -> Samples:
    """Strategies share their random numbers, so with many bands and draws they are sampled a few at a time."""
    strategies = list(result.averted)
    at_once = max(_ELEMENTS_AT_ONCE // (len(result.table.levels("age")) * result.scenario.draws), 1)
    parts = [
        _sample_together(result.only(*strategies[first : first + at_once]), outcomes)
        for first in range(0, max(len(strategies), 1), at_once)
    ]
    averted = {strategy: drawn for part in parts for strategy, drawn in part.averted.items()}
    return Samples(parts[0].burden, averted, {name: drawn for part in parts for name, drawn in part.shares.items()})


def _sample_together(result: Result, outcomes: Collection[Outcome]) -> Samples:
    """A share is what a draw averts over that plus what it does not, which are different people's deaths."""
    settings, amounts = result.settings, [result.burden, *result.averted.values()]
    one_array = 8 * len(amounts) * len(settings.table.levels("age")) * settings.scenario.draws
    reserve_memory(one_array * (2 * len(outcomes) + _WORKING_ARRAYS))
    expected = expected_by_draw(settings, amounts, outcomes)
    remaining = {outcome: np.maximum(amounts[0] - amounts[1:], 0) for outcome, amounts in expected.items()}
    if "deaths" in expected:
        deaths = np.array([amount["deaths"].sum(axis=0) for amount in amounts])
        totals = with_chance(settings, expected, deaths, Stream.CHANCE)
        left = with_chance(settings, remaining, np.maximum(deaths[0] - deaths[1:], 0), Stream.SURVIVING_CHANCE)
    else:
        totals, left = ({outcome: each[outcome].sum(axis=1) for outcome in each} for each in (expected, remaining))
    averted = {each: totals[each][1:] for each in totals}
    shares = {each: ratio(averted[each], averted[each] + left[each], otherwise=np.nan) for each in totals}
    return Samples.of_rows(list(result.averted), {each: totals[each][0] for each in totals}, averted, shares)


def sample_difference(
    settings: ResolvedScenario,
    burden: ByOutcome,
    ours: ByOutcome,
    theirs: ByOutcome,
    gap: Floats,
    outcomes: Collection[Outcome],
) -> tuple[ByOutcome, ByOutcome]:
    """By draw: how much more one plan averts than another, and the expected burden. `gap` is in deaths, by unit.

    With one random number for each death, the deaths that both avert cancel. What is left is two independent counts:
    those averted by one alone, and by the other alone.
    """
    ours_alone, theirs_alone = to_blocks(np.maximum(gap, 0)), to_blocks(np.maximum(-gap, 0))
    more, less = {}, {}
    for outcome in ours:
        loss = loss_per_death(settings.table, outcome)
        illness = ours[outcome] - theirs[outcome] - loss * (ours_alone - theirs_alone)
        illness[np.abs(illness) <= 2e-9 * ours[outcome]] = 0
        more[outcome] = loss * ours_alone + np.maximum(illness, 0)
        less[outcome] = loss * theirs_alone + np.maximum(-illness, 0)
    expected = expected_by_draw(settings, [burden, more, less], [*outcomes, "deaths"])
    deaths = np.array([each["deaths"].sum(axis=0) for each in (more, less)])
    parts = {outcome: amounts[1:] for outcome, amounts in expected.items()}
    counted = with_chance(settings, parts, deaths, Stream.CHANCE, independent=True)
    gains = {outcome: counted[outcome][0] - counted[outcome][1] for outcome in outcomes}
    return gains, {outcome: expected[outcome][0].sum(axis=0) for outcome in outcomes}


def expected_by_draw(
    settings: ResolvedScenario, amounts: Sequence[ByOutcome], outcomes: Collection[Outcome]
) -> ByOutcome:
    """(amount, age, draw), for deaths too if an outcome counts them.

    The first amount is a burden, and the rest are averted.
    """
    table, scenario = settings.table, settings.scenario
    weights = {outcome: OUTCOMES[outcome].weights(table) for outcome in outcomes}
    if any("death" in by_event for by_event in weights.values()):
        weights["deaths"] = OUTCOMES["deaths"].weights(table)
    if isinstance(table.risks, FittedRisks):
        size = 2 * table.people.nbytes + 4 * scenario.draws * (
            len(table.levels("region")) + table.risks.regression.daily_hazard[0].size
        )
        draw = partial(draw_hazards, table, table.risks, scenario)
        draws = remember((table, scenario.draws, scenario.seed), size, draw)
        return {outcome: draws.expected([amount[outcome].sum(axis=0) for amount in amounts]) for outcome in weights}
    ranges = draw_profile(settings, table.risks.profile, scenario.draws)

    def drawn(event: Event, weight: Floats | None = None) -> Floats:
        events = [amount[COUNTS[event]] for amount in amounts]
        result = ranges.expected(event, events if weight is None else [each * weight for each in events])
        result[1:] *= ranges.efficacy_of(settings.vaccine, event)
        return result

    plain = {event for by_event in weights.values() for event, weight in by_event.items() if isinstance(weight, float)}
    counts = {event: drawn(event) for event in plain}
    parts = {
        outcome: [counts[event] * by if isinstance(by, float) else drawn(event, by) for event, by in by_event.items()]
        for outcome, by_event in weights.items()
    }
    return {outcome: sum(others, first) for outcome, (first, *others) in parts.items()}


def with_chance(
    settings: ResolvedScenario, expected: ByOutcome, deaths: Floats, stream: Stream, independent: bool = False
) -> ByOutcome:
    """(amount, draw), with counted deaths in place of expected ones. `deaths` is (amount, stratum).

    The amounts share their chance, unless they are `independent`: made of different people's deaths.
    """
    checkpoint()
    table, by_age, bands = settings.table, settings.table.total_by_age, len(settings.table.levels("age"))
    totals = by_age(deaths)
    risk = ratio(by_age(deaths**2 / table.stratum_people), totals)
    luck = _luck(settings.scenario, stream, bands, len(deaths) if independent else 1)
    counted = count_deaths(expected["deaths"], risk[..., None], luck)
    chance, result = counted - expected["deaths"], {}
    for outcome, amounts in expected.items():
        total = (counted if outcome == "deaths" else amounts).sum(axis=1)
        if outcome != "deaths" and "death" in OUTCOMES[outcome].weights(table):
            mean_loss = ratio(by_age(deaths * loss_per_death(table, outcome)), totals)
            total += (mean_loss[:, None] @ chance)[:, 0]
        result[outcome] = np.maximum(total, 0)
    return result


class Luck:
    """Quantiles, each also as a standard normal."""

    def __init__(self, uniform: Floats) -> None:
        self.uniform, self.normal = uniform, ndtri(np.maximum(uniform, 1e-12))


def _luck(scenario: Scenario, stream: Stream, bands: int, amounts: int) -> Luck:
    """(amount, age, draw)."""
    shape = (scenario.draws, bands, amounts)
    return remember(
        (stream, scenario.seed, shape),
        16 * math.prod(shape),
        lambda: Luck(np.ascontiguousarray(generator(scenario, stream).random(shape).T)),
    )


def count_deaths(expected: Floats, risk: Floats, luck: Luck) -> Floats:
    """The count of deaths at each quantile, which rises with the expected count.

    Small counts are Poisson, exactly. Large ones are binomial with mean individual `risk`, by a Cornish-Fisher
    expansion.
    """
    uniform, normal = luck.uniform, luck.normal
    counts: Floats = expected * np.maximum(1 - risk, 0)
    np.sqrt(counts, out=counts)
    counts *= normal
    counts += expected
    counts += (1 - 2 * risk) / 6 * (normal**2 - 1)
    np.rint(counts, out=counts)
    small = expected < _NORMAL_FROM
    counts[small] = _poisson_quantiles(np.maximum(expected[small], 0), np.broadcast_to(uniform, small.shape)[small])
    return counts


def _poisson_quantiles(mean: Floats, uniform: Floats) -> Floats:
    """Take each count's probability off `uniform` until none is left. Those that are done drop out now and then."""
    counts, going, term = np.zeros(len(mean)), np.arange(len(mean)), np.exp(-mean)
    left = uniform - term
    for first in range(1, 4 * _NORMAL_FROM, _COUNTS_AT_ONCE):
        kept = np.flatnonzero(left > 0)
        if len(kept) == 0:
            break
        going, mean, term, left = going[kept], mean[kept], term[kept], left[kept]
        passed = np.empty((_COUNTS_AT_ONCE, len(kept)), dtype=bool)
        for step, flags in enumerate(passed):
            np.greater(left, 0, out=flags)
            term *= mean
            term *= 1 / (first + step)
            left -= term
        counts[going] += passed.sum(axis=0, dtype=np.uint8)
    return counts
