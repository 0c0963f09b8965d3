"""The list in an announcement: for each line, who is in it, how many they are, and how far the doses go."""

import math
from dataclasses import dataclass

from vaxdash.age_spans import AgeSpan
from vaxdash.prioritization.plans.tiers import Filter, Tier, group_tier
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.views.announcement.names import group_name, known_name
from vaxdash.views.announcement.translator import N_, Translator, rounded
from vaxdash.views.prioritization.labels import capital
from vaxdash.views.prioritization.orders import CHILDREN_UNDER, named_ages
from vaxdash.views.prioritization.plan_list import EVERYONE, ListedLine, PlanList, listed_tiers

_WHO = {
    "everyone": (
        N_("Everyone."),
        N_("People aged {start} and over."),
        N_("People under {end}."),
        N_("People aged {start} to {end}."),
    ),
    "children": (
        N_("Children."),
        N_("Children aged {start} and over."),
        N_("Children under {end}."),
        N_("Children aged {start} to {end}."),
    ),
    "others": (
        N_("Everyone else."),
        N_("Everyone else aged {start} and over."),
        N_("Everyone else under {end}."),
        N_("Everyone else aged {start} to {end}."),
    ),
    "condition": (
        N_("People with a health condition."),
        N_("People aged {start} and over with a health condition."),
        N_("People under {end} with a health condition."),
        N_("People aged {start} to {end} with a health condition."),
    ),
    "group": (
        N_("{group}."),
        N_("{group} aged {start} and over."),
        N_("{group} under {end}."),
        N_("{group} aged {start} to {end}."),
    ),
}
"""For each kind of people: at any age, from an age, under an age, and between two."""


@dataclass(frozen=True)
class AnnouncedLine:
    who: str
    detail: str


def can_be_announced(result: Result) -> bool:
    """Whether the plan is a list whose lines go by age, group, region and having any condition."""
    tiers = listed_tiers(result)
    return tiers is not None and not any(
        part.sex or part.race_ethnicity or set(part.condition) - {"any"} or (part.group and part.condition)
        for tier in tiers
        for part in tier.any_of
    )


def line_tiers(plan: PlanList) -> list[Tier]:
    """For each of the plan's lines. One that has no tier of its own is the first groups, or else everyone left."""
    tiers = [EVERYONE if line.tier is None else (plan.tiers or ())[line.tier] for line in plan.lines]
    if tiers and plan.settings.first_tier_size > 1e-6 and plan.lines[0].tier is None:
        tiers[0] = group_tier(*plan.settings.first_groups)
    return tiers


def announced_lines(words: Translator, plan: PlanList) -> list[AnnouncedLine]:
    return [
        AnnouncedLine(
            " ".join(sentence for part in tier.any_of for sentence in _who(words, plan.settings, part, number > 0)),
            " ".join([*_order(words, plan.settings, tier), *_reach(words, line)]),
        )
        for number, (line, tier) in enumerate(zip(plan.lines, line_tiers(plan), strict=True))
    ]


def _who(words: Translator, settings: ResolvedScenario, part: Filter, follows_others: bool) -> list[str]:
    ages = named_ages(settings, part)
    if part.group:
        kind = "group"
    elif part.condition:
        kind = "condition"
    elif part == Filter() and follows_others:
        kind = "others"
    else:
        kind = "children" if ages.end <= CHILDREN_UNDER else "everyone"
    message, limits = _WHO[kind][(ages.start > 0) + 2 * (ages.end < math.inf)], _limits(words, ages)
    names = [capital(group_name(words, settings, group)) for group in part.group]
    sentences = [words.gettext(message, group=name, **limits) for name in names or [""]]
    if part.region:
        regions = words.listing([settings.table.place.region_name(key) for key in part.region])
        sentences.append(
            words.ngettext(
                "This applies only in this area: {regions}.",
                "This applies only in these areas: {regions}.",
                len(part.region),
                regions=regions,
            )
        )
    return sentences


def _limits(words: Translator, ages: AgeSpan) -> dict[str, str]:
    """A range between two ages names the last one that is in it, in years or in months."""
    if ages.start == 0 or ages.end == math.inf:
        return {
            "start": words.age(ages.start),
            "end": "" if ages.start or ages.end == math.inf else words.age(ages.end),
        }
    if ages.end % 1 or ages.end - ages.start <= 1:
        first, last = math.ceil(12 * ages.start - 0.05), math.ceil(12 * ages.end - 0.05) - 1
        return {"start": words.number(first), "end": words.months(last)}
    return {
        "start": words.age(ages.start) if ages.start % 1 else words.number(ages.start),
        "end": words.age(ages.end - 1),
    }


def _order(words: Translator, settings: ResolvedScenario, tier: Tier) -> list[str]:
    if tier is EVERYONE:
        return [words.gettext("They all have the same chance.")]
    if tier.order == "oldest_first":
        several_bands = (settings.table.total_by("age", settings.eligible) > 0).sum() > 1
        return [words.gettext("The oldest go first.")] if several_bands else []
    if tier.order == "by_region" and len(tier.regions) > 1:
        return [words.gettext("The areas are served one after another, in that order.")]
    if len(tier.any_of) > 1 or len(tier.any_of[0].group) > 1:
        return [words.gettext("These groups have the same priority.")]
    return []


def _reach(words: Translator, line: ListedLine) -> list[str]:
    share, people = line.vaccinated / line.people, max(rounded(line.people), 1)
    sentences = [words.ngettext("That is about {count} person.", "That is about {count} people.", people)]
    if share >= 1 - 1e-9:
        sentences.append(words.gettext("There are doses for all of them."))
    elif line.vaccinated < 1e-6:
        sentences.append(words.gettext("The current supply does not reach them."))
    elif line.youngest_reached:
        sentences.append(
            words.gettext(
                "There are doses for {share} of them, and they run out in the age group that starts at {age}.",
                share=words.percent(share),
                age=words.age(line.youngest_reached),
            )
        )
    else:
        sentences.append(words.gettext("There are doses for {share} of them.", share=words.percent(share)))
    if line.opening_week is not None:
        sentences.append(words.gettext("Their turn starts in week {week}.", week=words.number(line.opening_week)))
    return sentences


def list_footnotes(words: Translator, plan: PlanList) -> list[str]:
    settings, place, notes = plan.settings, plan.result.table.place, []
    if len(plan.lines) > 1:
        notes.append(words.gettext("Each person is counted once, in the first line that applies to them."))
    if settings.scenario.reserve:
        notes.append(
            words.gettext(
                "After any groups that go first, {share} of the doses are reserved for the most vulnerable areas.",
                share=words.percent(settings.scenario.reserve),
            )
        )
    if not any(part.condition for tier in line_tiers(plan) for part in tier.any_of):
        return notes
    conditions = [known_name(words, name.replace("_", " ")) for name in place.population.prevalence]
    if list(place.population.prevalence) != ["any_condition"]:
        notes.append(words.gettext("These health conditions count: {names}.", names=words.listing(conditions)))
    elif any("Clark" in source for source in place.sources):
        notes.append(
            words.gettext(
                "These health conditions count: chronic heart, blood vessel, kidney, lung, liver or neurological "
                "disease, diabetes, cancer, HIV, tuberculosis and sickle cell disease."
            )
        )
    else:
        notes.append(words.gettext("The health conditions that count are those in the local health data."))
    return notes
