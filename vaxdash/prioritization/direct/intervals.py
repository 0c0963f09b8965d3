"""The direct model's draws: what each expects, and then how many happen to die.

Deaths are counted by age band, on random numbers that all strategies share.
"""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from vaxdash.arrays import Floats, ratio
from vaxdash.diseases.disease import Event
from vaxdash.prioritization.direct.draws import Stream, generator
from vaxdash.prioritization.direct.fitted_draws import draw_hazards
from vaxdash.prioritization.direct.profile_draws import draw_profile
from vaxdash.prioritization.memory import LARGEST_BYTES, remember
from vaxdash.prioritization.outcomes import COUNTS, OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.result import Result, Samples
from vaxdash.prioritization.settings import Settings
from vaxdash.prioritization.turns import give_way
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.groups import to_blocks
from vaxdash.risk.table import RiskTable

_NORMAL_FROM = 25
"""Expected deaths above which a skewed normal stands in for the exact count."""


def loss_per_death(table: RiskTable, outcome: Outcome) -> Floats:
    """By stratum: what one death adds to an outcome, the infection behind it aside."""
    return np.broadcast_to(OUTCOMES[outcome].weights(table).get("death", 0.0), table.stratum_people.shape)


def sample_result(result: Result, outcomes: Collection[Outcome]) -> Samples:
    """A share is what a draw averts over that plus what it does not, which are different people's deaths."""
    settings, amounts = result.settings, [result.burden, *result.averted.values()]
    expected = expected_by_draw(settings, amounts, outcomes)
    deaths = np.array([each["deaths"].sum(axis=0) for each in amounts])
    totals = with_chance(settings, expected, deaths, Stream.CHANCE)
    remaining = {outcome: np.maximum(each[..., :1] - each[..., 1:], 0) for outcome, each in expected.items()}
    left = with_chance(settings, remaining, np.maximum(deaths[0] - deaths[1:], 0), Stream.SURVIVING_CHANCE)
    averted = {each: totals[each][:, 1:] for each in outcomes}
    shares = {each: ratio(averted[each], averted[each] + left[each], otherwise=np.nan) for each in outcomes}
    return Samples.of_columns(list(result.averted), {each: totals[each][:, 0] for each in outcomes}, averted, shares)


def sample_difference(
    settings: Settings,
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
    expected = expected_by_draw(settings, [burden, more, less], outcomes)
    deaths = np.array([each["deaths"].sum(axis=0) for each in (more, less)])
    parts = {outcome: each[..., 1:] for outcome, each in expected.items()}
    counted = with_chance(settings, parts, deaths, Stream.CHANCE, independent=True)
    gains = {outcome: counted[outcome][:, 0] - counted[outcome][:, 1] for outcome in outcomes}
    return gains, {outcome: expected[outcome][..., 0].sum(axis=1) for outcome in outcomes}


def expected_by_draw(settings: Settings, amounts: Sequence[ByOutcome], outcomes: Collection[Outcome]) -> ByOutcome:
    """(draw, age, amount), for deaths too. The first amount is a burden, and the rest are averted."""
    table, scenario, wanted = settings.table, settings.scenario, dict.fromkeys([*outcomes, "deaths"])
    if isinstance(table.risks, FittedRisks):
        size = 2 * table.people.nbytes + 4 * scenario.draws * (
            len(table.levels("region")) + table.risks.regression.daily_hazard[0].size
        )
        draw = partial(draw_hazards, table, table.risks, scenario)
        draws = remember((table, scenario.draws, scenario.seed), size, draw) if size < LARGEST_BYTES / 2 else draw()
        found: dict[Outcome, Floats] = {}
        for batch in [list(wanted)] if len(amounts) <= 2 else [[each] for each in wanted]:
            together = draws.expected(np.array([each[outcome].sum(axis=0) for outcome in batch for each in amounts]))
            found |= zip(batch, np.split(together, len(batch), axis=2), strict=True)
        return found
    ranges = remember(
        (table, "profile draws", scenario.model_dump_json(exclude={"quota", "strategy"})),
        scenario.draws * (400 * len(table.levels("age")) + 8 * len(table.levels("region"))) + 2 * table.people.nbytes,
        partial(draw_profile, settings, table.risks.profile, scenario.draws),
    )
    averted = np.sign(np.arange(len(amounts)))

    def part(event: Event, weight: Floats | float) -> Floats:
        return ranges.expected(event, np.array([each[COUNTS[event]] for each in amounts]) * weight, averted)

    return {
        outcome: np.sum([part(*each) for each in OUTCOMES[outcome].weights(table).items()], axis=0)
        for outcome in wanted
    }


def with_chance(
    settings: Settings, expected: ByOutcome, deaths: Floats, stream: Stream, independent: bool = False
) -> ByOutcome:
    """(draw, amount), with counted deaths in place of expected ones. `deaths` is (amount, stratum).

    The amounts share their chance, unless they are `independent`: made of different people's deaths.
    """
    give_way()
    table, bands = settings.table, settings.table.strata_by_age
    totals = np.array([deaths[:, band].sum(axis=1) for band in bands])

    def mean_over_deaths(values: Floats) -> Floats:
        """(age, amount)."""
        return ratio([deaths[:, band] @ values[band] for band in bands], totals)

    risk = ratio([deaths[:, band] ** 2 @ (1 / table.stratum_people[band]) for band in bands], totals)
    shape = (settings.scenario.draws, len(bands), len(deaths) if independent else 1)
    counted = count_deaths(expected["deaths"], risk, generator(settings.scenario, stream).random(shape))
    chance, result = counted - expected["deaths"], {}
    for outcome, each in expected.items():
        by_chance = np.einsum("dap,ap->dp", chance, mean_over_deaths(loss_per_death(table, outcome)))
        result[outcome] = counted.sum(axis=1) if outcome == "deaths" else np.maximum(each.sum(axis=1) + by_chance, 0)
    return result


def count_deaths(expected: Floats, risk: Floats, uniform: Floats) -> Floats:
    """The count of deaths at each quantile in `uniform`, which rises with the expected count.

    Small counts are Poisson, exactly. Large ones are binomial with mean individual `risk`, by a Cornish-Fisher
    expansion.
    """
    normal = ndtri(np.maximum(uniform, 1e-12))
    spread = np.sqrt(expected * np.maximum(1 - risk, 0))
    counts: Floats = np.rint(expected + spread * normal + (1 - 2 * risk) * (normal**2 - 1) / 6)
    counts = np.where(expected < _NORMAL_FROM, 0.0, counts).ravel()
    left = np.flatnonzero((expected < _NORMAL_FROM) & (expected > 0))
    mean = expected.ravel()[left]
    term = np.exp(-mean)
    remainder = np.broadcast_to(uniform, expected.shape).ravel()[left] - term
    for count in range(1, 4 * _NORMAL_FROM):
        going = remainder > 0
        if not going.any():
            break
        left, mean = left[going], mean[going]
        counts[left] = count
        term = term[going] * mean / count
        remainder = remainder[going] - term
    return counts.reshape(expected.shape)
