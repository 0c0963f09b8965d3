"""How each strategy sorts people into tiers, after the first tier that they all share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Booleans, Integers
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.places.population import EVERYONE, NO_GROUP
from vaxdash.places.pregnancy import PREGNANT
from vaxdash.prioritization.plans.catalogue import FACTORS, STRATEGIES, Factor, Strategy
from vaxdash.prioritization.plans.guidance import guidance_for
from vaxdash.prioritization.plans.tiers import Filter, Tier, group_tier
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import bands_within, check_levels
from vaxdash.risk.groups import STRATUM_FACTORS
from vaxdash.risk.table import RiskTable

ESSENTIAL_GROUPS = ("frontline_worker", "other_essential_worker")


@dataclass(frozen=True, eq=False)
class Tiering:
    rows: int
    """Units are (block, stratum), or (condition set, stratum) where blocks are too coarse. This says which."""
    tier: Integers | None
    """Each unit's tier, or None where every unit is a tier of its own."""
    count: int
    ranked: int
    """The first so many tiers are put in order of gain per dose. The rest keep their order."""
    by_age_alone: bool = False
    first_in_order: tuple[str, ...] = ()
    """The first groups, where they go one after another rather than together."""


def _added_pregnancy(table: RiskTable) -> tuple[str, ...]:
    """Pregnant women are no special population, unless a place's own data list them as one."""
    return () if PREGNANT in table.jurisdiction.place.population.groups else (PREGNANT,)


def special_groups(table: RiskTable) -> tuple[str, ...]:
    """Prisoners, education workers and homeless people, and any group that is a jurisdiction's own."""
    others = (NO_GROUP, "health_worker", *ESSENTIAL_GROUPS, *table.jurisdiction.assumptions.long_term_care_groups)
    others += _added_pregnancy(table)
    return tuple(group for group in table.levels("group") if group not in others)


def available_factors(table: RiskTable) -> tuple[Factor, ...]:
    needed = {"condition_detail": 3}
    known = [factor for factor in FACTORS if factor != "region" or not table.regions_only_share_people]
    return tuple(factor for factor in known if len(table.levels(factor)) >= needed.get(factor, 2))


def available_strategies(table: RiskTable, scenario: Scenario) -> tuple[Strategy, ...]:
    """A factor or group that the jurisdiction lacks takes its strategies with it."""
    factors = available_factors(table)
    first = table.jurisdiction.assumptions.first_groups if scenario.first_groups is None else scenario.first_groups
    later_groups = set(table.levels("group")) - {NO_GROUP, *first, *_added_pregnancy(table)}
    has_groups = {
        "special_population": bool(special_groups(table)),
        "essential_worker": any(group in ESSENTIAL_GROUPS for group in table.levels("group")),
        "age_special_population": bool(later_groups) or not table.basis.from_profile,
        "guidance": bool((table.disease.profile or scenario.strategy == "guidance") and guidance_for(table)),
    }
    return tuple(
        name
        for name, about in STRATEGIES.items()
        if has_groups.get(name, True)
        and set(about.layers) <= set(factors)
        and (about.needs is None or getattr(scenario, about.needs) not in (None, False))
        and (name == scenario.strategy or not about.only_if_chosen)
    )


def check_strategy(table: RiskTable, scenario: Scenario) -> None:
    strategies = available_strategies(table, scenario)
    if scenario.strategy not in strategies:
        message = f"{table.place.name} lacks the data for the strategy {scenario.strategy}."
        if scenario.strategy == "guidance":
            message = "We know of no official guidance for this disease that this place's data can represent."
        raise InputError(f"{message} Choose {listing(strategies, 'or')}.", "strategy")
    check_factors(table, scenario.factors or (), "factors")


def check_factors(table: RiskTable, factors: Sequence[str], field: str) -> None:
    known = [factor for factor in FACTORS if len(table.levels(factor)) > 1 or factor == "age"]
    for factor in factors:
        if factor not in known:
            message = f"{table.place.name} has no factor called {factor[:40]!r}. Use {listing(known, 'or')}."
            raise InputError(message, field)


def ranked_factors(strategy: Strategy, scenario: Scenario) -> tuple[Factor, ...] | None:
    """The factors whose combinations a strategy puts in order, if that is how it works."""
    return scenario.factors if strategy == "custom" else STRATEGIES[strategy].factors


def fixed_tiers(table: RiskTable, strategy: Strategy, scenario: Scenario) -> tuple[Tier, ...]:
    """The tiers of a strategy that lists them. Everyone else follows."""
    if strategy == "special_population":
        return tuple(group_tier(group) for group in special_groups(table))
    if strategy == "essential_worker":
        groups = tuple(group for group in table.levels("group") if group in ESSENTIAL_GROUPS)
        return (group_tier(*groups),)
    if strategy == "comorbidity":
        return (Tier(any_of=(Filter(condition=("any",)),)),)
    if strategy == "guidance":
        return official.tiers if (official := guidance_for(table)) else ()
    return scenario.tiers or ()


def tiering(table: RiskTable, strategy: Strategy, scenario: Scenario) -> Tiering:
    if strategy == "oldest_first":
        return by_age_order(table, range(len(table.levels("age")))[::-1])
    factors = ranked_factors(strategy, scenario)
    if factors is not None:
        return by_factors(table, factors)
    tiers = fixed_tiers(table, strategy, scenario)
    return replace(by_tiers(table, tiers), ranked=len(tiers) if strategy == "special_population" else 0)


def by_tiers(table: RiskTable, tiers: Sequence[Tier]) -> Tiering:
    """Written tiers in their order, and then everyone else. A tier with an order of its own becomes several turns."""
    tier, bands, regions = first_that_fits(table, tiers), len(table.levels("age")), table.levels("region")
    turn, start = np.empty_like(tier), 0
    for number, written in enumerate(tiers):
        within: Integers | int = 0
        if written.order == "oldest_first":
            within = bands - 1 - table.position("age")
        elif written.order == "by_region":
            named = {region: position for position, region in enumerate(written.regions)}
            within = np.array([named.get(region, len(named)) for region in regions])[table.position("region")]
        np.copyto(turn, start + within, where=tier == number)
        start += {"together": 1, "oldest_first": bands, "by_region": len(written.regions) + 1}[written.order]
    turn[tier == len(tiers)] = start
    return Tiering(len(turn), turn, start + 1, ranked=0)


def turns_within(table: RiskTable, tier: Tier) -> tuple[Tier | None, ...]:
    """A tier as tiers that are each served all at once, with None for a turn that nobody can fit."""

    def turn(parts: list[Filter]) -> Tier | None:
        return Tier(name=tier.name, any_of=tuple(parts)) if parts else None

    if tier.order == "oldest_first":
        bands = table.place.population.ages
        within = [(part, bands_within(bands, part.age or "0+", "tiers")) for part in tier.any_of]
        return tuple(
            turn([part.model_copy(update={"age": bands[band].label}) for part, fits in within if fits[band]])
            for band in reversed(range(len(bands)))
        )
    if tier.order == "by_region":
        by_region = (
            turn([part.model_copy(update={"region": (key,)}) for part in tier.any_of if key in (part.region or (key,))])
            for key in tier.regions
        )
        return (*by_region, turn([part for part in tier.any_of if not part.region]))
    return (tier,)


def by_age_order(table: RiskTable, order: Sequence[int]) -> Tiering:
    """One tier for each age band, in the order given."""
    tier = np.broadcast_to(np.argsort(order)[table.position("age")], table.block_people.shape)
    return Tiering(len(tier), tier, len(order), ranked=0)


def by_factors(table: RiskTable, factors: Sequence[str]) -> Tiering:
    """One ranked tier for each combination of the factors."""
    shape = table.people.shape if "condition_detail" in factors else table.block_people.shape
    if "condition_detail" in factors:
        factors = [factor for factor in factors if factor != "condition"]
    tier, count = (
        combinations(table, factors, shape[0]) if len(factors) <= len(STRATUM_FACTORS) else (None, math.prod(shape))
    )
    return Tiering(
        shape[0], None if tier is None else np.broadcast_to(tier, shape), count, count, list(factors) == ["age"]
    )


def combinations(table: RiskTable, factors: Sequence[str], rows: int) -> tuple[Integers, int]:
    """Each unit's combination of levels, numbered as `itertools.product` lists them, and how many there are.

    `rows` is the number of blocks or of condition sets. The numbers broadcast to (rows, stratum).
    """
    number, count = np.zeros(table.people.shape[1], dtype=np.intp), 1
    for factor in factors:
        size = len(table.levels(factor))
        level = table.position(factor) if factor in STRATUM_FACTORS else np.minimum(np.arange(rows), size - 1)[:, None]
        number, count = number * size + level, count * size
    return number, count


def first_that_fits(table: RiskTable, tiers: Sequence[Tier]) -> Integers:
    """Each unit's first fitting tier, with everyone else after the last."""
    conditions = {name for tier in tiers for part in tier.any_of for name in part.condition}
    rows = len(table.people if conditions - {"any", "none"} else table.block_people)
    result = np.full((rows, table.people.shape[1]), len(tiers), dtype=np.intp)
    for number, tier in reversed(list(enumerate(tiers))):
        for part in tier.any_of:
            np.copyto(result, number, where=_condition_sets(table, part)[:rows, None] & _strata(table, part))
    return result


def _strata(table: RiskTable, part: Filter) -> Booleans:
    fits = bands_within(table.place.population.ages, part.age or "0+", "tiers")[table.position("age")]
    for factor in ("region", "sex", "race_ethnicity", "group"):
        levels = getattr(part, factor)
        if factor == "region" and table.jurisdiction.country and EVERYONE in levels:
            check_levels(table, factor, [region for region in levels if region != EVERYONE], "tiers")
        elif levels:
            check_levels(table, factor, levels, "tiers")
            fits &= table.strata_in(factor, levels)
    return fits


def nameable_conditions(table: RiskTable) -> tuple[str, ...]:
    return ("any", "none", *table.named_conditions) if len(table.people) > 1 else ()


def _condition_sets(table: RiskTable, part: Filter) -> Booleans:
    known = nameable_conditions(table)
    for name in part.condition:
        if name not in known:
            cause = (
                f"{name} does not change the risk of death in this model, so it counts only as part of any condition."
                if name in table.place.population.prevalence
                else f"{table.place.name} has no data on the condition {name!r}."
            )
            raise InputError(f"{cause} {f'''Use {listing(known, 'or')}.''' if known else 'Leave it out.'}", "tiers")
    if not part.condition:
        return np.ones(len(table.people), dtype=bool)
    return np.asarray(np.any([table.condition_sets_with(name) for name in part.condition], axis=0))
