"""Who goes first, in words."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from vaxdash.age_spans import AgeSpan
from vaxdash.ages import AgeBand
from vaxdash.phrases import listing
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.views.prioritization.labels import level_label, region_word

MOST_RANGES_IN_ORDER = 3
MOST_HOT_SPOTS_IN_BRIEF = 8
MOST_REGIONS_IN_BRIEF = 4
CHILDREN_UNDER = 15
NOTABLE_SHARE_TOO_YOUNG = 0.05
"""A group's line names the minimum age if it shuts out more of the group than this."""
_SEXES = {"female": ("women", "girls"), "male": ("men", "boys")}


def first_tier_words(settings: ResolvedScenario) -> str:
    groups, in_care = settings.first_groups, settings.table.jurisdiction.assumptions.long_term_care_groups
    several = sum(group in in_care for group in groups) > 1
    words = [
        "care-home residents" if several and group in in_care else group_words(settings, group) for group in groups
    ]
    return listing(list(dict.fromkeys(words)))


def first_tier_eligible(settings: ResolvedScenario) -> str:
    """The first groups, with the vaccine's ages if those shut out many of them."""
    members = settings.table.stratum_people * settings.first
    is_cut = members @ (1 - settings.eligible) > NOTABLE_SHARE_TOO_YOUNG * members.sum()
    ages = named_ages(settings, Filter())
    return first_tier_words(settings) + (f" {'aged ' * (ages.start > 0)}{ages.words}" if is_cut else "")


def group_words(settings: ResolvedScenario, group: str) -> str:
    table = settings.table
    if group == NO_GROUP:
        return "people in no special population"
    homes = set(table.levels("group")) & set(table.jurisdiction.assumptions.long_term_care_groups)
    if homes == {group} == {"nursing_resident"}:
        return "care-home residents"
    label = level_label("group", group)
    return label.lower() if group.islower() else label


def _eligible(settings: ResolvedScenario, band: AgeBand) -> AgeSpan:
    """Cut at the vaccine's own age limits, unless that would leave nothing to name."""
    ages = AgeSpan.of_band(band)
    return ages if (ages & settings.age_limits).is_empty else ages & settings.age_limits


def named_ages(settings: ResolvedScenario, part: Filter) -> AgeSpan:
    """The ages that a line states. A group's line states none unless the vaccine's limits shut out many of it."""
    if part.group and part.age is None:
        members = settings.table.stratum_people * settings.table.strata_in("group", part.group)
        if members @ (1 - settings.eligible) <= NOTABLE_SHARE_TOO_YOUNG * members.sum():
            return AgeSpan()
    return _eligible(settings, AgeBand.from_label(part.age or "0+"))


def age_range(settings: ResolvedScenario, first: int, last: int) -> str:
    """From one band to another, leaving out those too young for the vaccine."""
    bands = settings.table.place.population.ages
    return _eligible(settings, AgeBand(bands[first].low, bands[last].high)).words


def age_ranges(settings: ResolvedScenario, bands: Sequence[int]) -> str:
    runs = [[band for _, band in run] for _, run in groupby(enumerate(sorted(bands)), lambda pair: pair[1] - pair[0])]
    return listing([age_range(settings, run[0], run[-1]) for run in runs])


def most_regions_in_brief(settings: ResolvedScenario) -> int:
    """Hot spots are the heart of their list, so more of them are named."""
    return MOST_REGIONS_IN_BRIEF if settings.table.hot_spots is None else MOST_HOT_SPOTS_IN_BRIEF


def tier_words(settings: ResolvedScenario, tier: Tier, follows_others: bool = False, brief: bool = False) -> str:
    """Who is eligible, as in "people aged 65 and over with a health condition". `brief` counts many regions."""
    everyone = "everyone else" if follows_others else "everyone"
    parts = [_filter_words(settings, part, everyone, brief) for part in tier.any_of]
    who = listing(parts) if settings.scenario.strategy == "guidance" else "; or ".join(parts)
    if tier.order == "oldest_first":
        return f"{who}, from the oldest down"
    if tier.order == "by_region" and len(tier.regions) > 1:
        return (
            f"{who}, {'in turn' if brief and len(tier.regions) > most_regions_in_brief(settings) else 'in that order'}"
        )
    return who


def _filter_words(settings: ResolvedScenario, part: Filter, everyone: str, brief: bool) -> str:
    table = settings.table
    ages = named_ages(settings, part)
    is_children = ages.end <= CHILDREN_UNDER
    noun = everyone if part == Filter() else "children" if is_children else "people"
    qualities = [level_label("race_ethnicity", race) for race in part.race_ethnicity]
    if part.group:
        noun = listing([group_words(settings, group) for group in part.group], "or")
    words = [listing(qualities, "or"), noun]
    if (
        len(part.sex) == 1
        and part.sex[0] in _SEXES
        and not part.group
        and (is_children or ages.start >= CHILDREN_UNDER)
    ):
        words[1] = _SEXES[part.sex[0]][is_children]
    elif part.sex:
        words.insert(0, listing([level_label("sex", sex).lower() for sex in part.sex], "or"))
    if ages != AgeSpan():
        words.append(ages.words if ages.start == 0 else f"aged {ages.words}")
    if part.condition:
        named = {"any": "a health condition", "none": "no health condition"}
        words.append("with " + listing([named.get(name, name.replace("_", " ")) for name in part.condition], "or"))
    if brief and len(part.region) > most_regions_in_brief(settings):
        words.append(f"in {len(part.region)} {region_word(table.jurisdiction, True)}")
    elif part.region:
        words.append(f"in {listing([table.place.region_name(key) for key in part.region])}")
    return " ".join(filter(None, words))


def band_order(settings: ResolvedScenario, plan: Plan) -> list[int]:
    """The order of a plan that goes by age alone, without the bands in which nobody waits."""
    table, later = settings.table, np.flatnonzero(~settings.first)
    positions = np.zeros(len(table.levels("age")))
    positions[table.position("age")[later]] = plan.queue.slot[0, later] % plan.queue.lines.sizes.shape[1]
    waiting = table.total_by("age", table.stratum_people * settings.willing * ~settings.first)
    return [int(band) for band in np.argsort(positions, kind="stable") if waiting[band] > 0]


def served_bands(settings: ResolvedScenario, plan: Plan) -> list[int]:
    """The start of that order which the supply reaches, and at least one band."""
    table, order = settings.table, band_order(settings, plan)
    waiting = table.total_by("age", table.stratum_people * settings.willing * ~settings.first)[order]
    return order[: max(int(np.sum(waiting.cumsum() - waiting < settings.quota - settings.first_tier_size - 1e-6)), 1)]


def neighbouring_runs(bands: Sequence[int]) -> list[list[int]]:
    """An order of bands, cut wherever the next one does not touch those just before it."""
    runs: list[list[int]] = []
    for band in bands:
        if runs and band in (min(runs[-1]) - 1, max(runs[-1]) + 1):
            runs[-1].append(band)
        else:
            runs.append([band])
    return runs


def order_words(settings: ResolvedScenario, plan: Plan) -> str:
    """The order of the age bands that the supply reaches."""
    bands, served = band_order(settings, plan), served_bands(settings, plan)
    if served == sorted(bands, reverse=True)[: len(served)]:
        return "by age from the oldest"
    if len(served) > 1 and served == sorted(bands)[: len(served)]:
        return "by age from the youngest"
    runs = neighbouring_runs(served)
    if len(runs) > MOST_RANGES_IN_ORDER:
        return f"ages {age_ranges(settings, served)}"
    return "ages " + ", then ".join(age_range(settings, min(run), max(run)) for run in runs)
