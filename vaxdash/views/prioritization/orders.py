"""Who goes first, in words."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.phrases import listing, percent
from vaxdash.prioritization.plans.strategies import special_groups
from vaxdash.prioritization.plans.tiers import Filter
from vaxdash.prioritization.questions.head_starts import EVERYONE, Order, Step
from vaxdash.prioritization.questions.recommendation import AGE_ORDERS, band_order
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, factor_label, level_label, region_word

MOST_RANGES_IN_ORDER = 3
MOST_REGIONS_NAMED = 3
MOSTLY = 0.75


def first_tier_words(settings: Settings) -> str:
    groups, in_care = (
        settings.scenario.first_groups or (),
        settings.table.jurisdiction.assumptions.long_term_care_groups,
    )
    several = sum(group in in_care for group in groups) > 1
    words = ["care-home residents" if several and group in in_care else _group_words(group) for group in groups]
    return listing(list(dict.fromkeys(words)))


def _group_words(group: str) -> str:
    label = level_label("group", group)
    return label.lower() if group.islower() else label


def after_first_tier(settings: Settings, rest: str) -> str:
    """A sentence, from what follows "then"."""
    if settings.first_tier_size == 0:
        who, comma, more = rest.partition(", then" if ", then" in rest else ", most of")
        return f"Go {rest}." if rest.startswith("by ") else f"{capital(who)} first{comma}{more}."
    first = f"{capital(first_tier_words(settings))} first"
    return f"{first}." if settings.quota <= settings.first_tier_size else f"{first}, then {rest}."


def age_range(settings: Settings, first: int, last: int) -> str:
    """From one band to another, leaving out those too young for the vaccine."""
    bands = settings.table.place.population.ages
    ages = AgeBand(max(bands[first].low, settings.scenario.minimum_age or 0), bands[last].high)
    if ages.high is None:
        return f"{ages.low} and over"
    return (
        f"under {ages.high + 1}"
        if ages.low == 0
        else f"{ages.low} to {ages.high}"
        if ages.high > ages.low
        else ages.label
    )


def age_ranges(settings: Settings, bands: Sequence[int]) -> str:
    runs = [[band for _, band in run] for _, run in groupby(enumerate(sorted(bands)), lambda each: each[1] - each[0])]
    return listing([age_range(settings, run[0], run[-1]) for run in runs])


def kind_words(kind: Filter, table: RiskTable) -> str:
    if kind.condition:
        return "people with a health condition"
    if kind.group:
        return _group_words(kind.group[0])
    if len(kind.region) > MOST_REGIONS_NAMED:
        return f"people in {len(kind.region)} listed {region_word(table.jurisdiction, True)}"
    return f"people in {listing([table.place.region_name(key) for key in kind.region])}" if kind.region else "people"


def order_words(settings: Settings, order: Order) -> str:
    """The order of the age bands that the supply reaches."""
    bands = [step.band for step in order.steps if step.kind == EVERYONE]
    count = max(sum(step.kind == EVERYONE for step in order.steps[: order.covered + (order.share_of_next > 1e-9)]), 1)
    served = bands[:count]
    if served == sorted(bands, reverse=True)[:count]:
        return "by age from the oldest"
    if count > 1 and served == sorted(bands)[:count]:
        return "by age from the youngest"
    runs: list[list[int]] = []
    for band in served:
        if runs and band in (min(runs[-1]) - 1, max(runs[-1]) + 1):
            runs[-1].append(band)
        else:
            runs.append([band])
    if len(runs) > MOST_RANGES_IN_ORDER:
        return f"ages {age_ranges(settings, served)}"
    return "ages " + ", then ".join(age_range(settings, min(run), max(run)) for run in runs)


def reach_words(settings: Settings, order: Order) -> str:
    """Whom the supply covers."""
    if order.capacity <= 0:
        return "The supply goes no further." if settings.quota else "There is no supply."
    if order.covered == len(order.steps):
        return "The supply covers everyone who accepts."
    served = order.steps[: order.covered]
    general = {step.band for step in served if step.kind == EVERYONE}
    clauses = [f"ages {age_ranges(settings, list(general))}"] if general else []
    for kind in dict.fromkeys(step.kind for step in served if step.kind != EVERYONE):
        if bands := [step.band for step in served if step.kind == kind and step.band not in general]:
            clauses.append(f"{kind_words(kind, settings.table)} aged {age_ranges(settings, bands)}")
    if order.share_of_next >= 0.005 or not clauses:
        kind, band, _ = order.steps[order.covered]
        share = percent(min(order.share_of_next, 0.99)) if order.share_of_next >= 0.005 else "under 1%"
        others = "other " if kind == EVERYONE and any(step.band == band for step in served) else ""
        clauses.append(f"{share} of {others}{kind_words(kind, settings.table)} aged {age_range(settings, band, band)}")
    return (
        "The supply covers "
        f"{', and '.join(clauses) if len(clauses) < 3 else '; '.join(clauses[:-1]) + '; and ' + clauses[-1]}."
    )


def age_order(result: Result) -> Order:
    """Of a strategy that goes by age alone."""
    settings, table = result.settings, result.table
    sizes = table.total_by("age", table.stratum_people * settings.willing * ~settings.first)
    bands = band_order(settings, result.plans[result.scenario.strategy])
    steps = [Step(EVERYONE, band, float(sizes[band])) for band in bands if sizes[band] > 0]
    return Order(steps, max(settings.quota - settings.first_tier_size, 0))


def _mostly(result: Result) -> str:
    """The fewest neighbouring bands that hold three quarters of the doses after the first tier."""
    doses = result.table.total_by("age", result.vaccinated_by_block * ~result.settings.first)
    so_far = np.append(0, doses.cumsum())
    spans = [
        (last - first, so_far[first] - so_far[last + 1], first, last)
        for first in range(len(doses))
        for last in range(first, len(doses))
        if so_far[last + 1] - so_far[first] >= MOSTLY * so_far[-1] > 0
    ]
    return f", most of them aged {age_range(result.settings, *min(spans)[2:])}" if spans else ""


def who_goes_first(result: Result) -> str:
    settings, table, strategy = result.settings, result.table, result.scenario.strategy
    if strategy in AGE_ORDERS:
        return after_first_tier(settings, order_words(settings, age_order(result)))
    factors = listing([factor_label(factor, table.jurisdiction) for factor in result.scenario.factors or ()])
    named = {
        "random": "everyone else by lottery" if settings.first_tier_size else "by lottery",
        "special_population": listing([_group_words(group) for group in special_groups(table)]),
        "essential_worker": "essential workers",
        "comorbidity": "people with a health condition",
    }
    if strategy in named:
        return after_first_tier(settings, named[strategy])
    ranked = {
        "age_county": f"people who gain most by age and {factor_label('region', table.jurisdiction)}",
        "age_special_population": "people who gain most by age and special population",
        "optimal": "people who gain most from a dose",
        "optimal_spread": "people who gain or spread most",
        "custom": f"people who gain most by {factors}" if factors else "people drawn by lottery",
        "tiers": "people in your tiers",
    }
    return after_first_tier(settings, ranked[strategy] + _mostly(result))
