"""A result in words: the answer, what the reader must know about it, and what the model leaves out."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vaxdash.phrases import count, listing, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.plan import deliveries
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import Settings, with_defaults
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.views.prioritization.labels import DALY_MEANING, level_label, strategy_phrase

RELIABLE_DRAWS = 200

INTERVAL_LIMITS = (
    "The 95% intervals cover chance and uncertainty in who is at risk. They leave out the size of the epidemic, the "
    "vaccine's efficacy, the infection fatality rate and the assumed risk in long-term care, which can matter more."
)
LIMITS = (
    "The model compares strategies. It is not a forecast: it assumes that past death rates continue over the horizon.",
    "The model counts direct protection only. It leaves out reduced transmission, which would add to every strategy "
    "and could favour vaccinating people with many contacts.",
    "A department is assumed to reach the people in each tier, and not to know who was already infected.",
    "Only health is counted. The model does not weigh keeping services staffed, or say what is lawful or just.",
    INTERVAL_LIMITS,
)


def question(jurisdiction: Jurisdiction) -> str:
    return f"Who should be vaccinated first in {jurisdiction.place.name}?"


def answer(result: Result) -> str:
    """The deaths that the scenario's strategy prevents, and its gain over a lottery, in one sentence."""
    scenario, jurisdiction = result.scenario, result.table.jurisdiction
    people = round(result.settings.people_vaccinated)
    if people == 0:
        return "With nobody vaccinated, no deaths are prevented."
    deaths = result.total("deaths")
    whom = "1 person" if people == 1 else f"{count(people)} people"
    sentence = f"Vaccinating {whom} {strategy_phrase(scenario, jurisdiction)} prevents {_deaths(deaths)}"
    if scenario.strategy == "random" or deaths < 0.5:
        return f"{sentence}."
    gain = deaths - result.total("deaths", "random")
    if abs(gain) < 0.5:
        return f"{sentence}, the same as a lottery."
    return f"{sentence}, {number(round(abs(gain)), 2)} {'more' if gain > 0 else 'fewer'} than a lottery."


def _deaths(deaths: float) -> str:
    if deaths < 0.5:
        return "less than one death" if deaths > 0 else "no deaths"
    return "about 1 death" if deaths < 1.5 else f"about {count(round(deaths), 2)} deaths"


def first_tier_words(settings: Settings) -> str:
    return listing([level_label("group", group).lower() for group in settings.scenario.first_groups or ()])


def summary(settings: Settings) -> str:
    """The scenario in a line, for an export that must stand alone."""
    scenario, jurisdiction = settings.scenario, settings.table.jurisdiction
    parts = [
        f"{jurisdiction.place.name}: vaccine for {settings.quota:,} people",
        f"efficacy {percent(settings.efficacy)}",
        f"{settings.horizon_days} days",
        f"allocated {strategy_phrase(scenario, jurisdiction)}",
    ]
    return ", ".join(parts + departures(settings)) + "."


def basis(settings: Settings) -> str:
    """The line under the headline figures."""
    used = (
        f"Over {settings.horizon_days} days, with {count(settings.doses_used)} doses at {settings.efficacy:.0%} "
        "efficacy"
    )
    return f"{'; '.join([used, *departures(settings)])}. {DALY_MEANING}"


def departures(settings: Settings) -> list[str]:
    """A phrase for each of the folded-away settings that is not at its default."""
    scenario, now = settings.scenario, dict(settings.scenario)
    usual = with_defaults(Scenario(), settings.table)

    def by_age(shares: Mapping[str, float]) -> str:
        return listing([f"{percent(share)} at {ages}" for ages, share in shares.items()])

    wording: dict[str, Callable[[Any], str]] = {
        "objective": lambda objective: f"ranked by {OUTCOMES[objective].words}",
        "first_groups": lambda _: f"{first_tier_words(settings) or 'nobody'} first",
        "minimum_age": "from age {}".format,
        "reserve": "a reserve of {:.0%}".format,
        "uptake": "uptake {:.0%}".format,
        "uptake_by_age": lambda shares: f"uptake {by_age(shares)}",
        "per_week": "{:,} people a week".format,
        "delay_days": "protection after {} days".format,
        "epidemic_size": "an epidemic {:g} times the size".format,
        "efficacy_by_age": lambda shares: f"efficacy {by_age(shares)}",
        "efficacy_infection": "efficacy {:.0%} against infection".format,
        "efficacy_symptoms": "efficacy {:.0%} against symptoms".format,
        "waning_death": "waning of {:.0%} against death".format,
        "waning_infection": "waning of {:.0%} against infection".format,
    }
    return [words(now[name]) for name, words in wording.items() if getattr(scenario, name) != getattr(usual, name)]


def people_too_late(result: Result) -> float:
    """People within the quota whose protection would start only after the horizon."""
    return max(result.settings.people_vaccinated - float(deliveries(result.settings).capacity[-1]), 0)


def warnings(result: Result) -> list[str]:
    return scenario_warnings(result) + data_warnings(result.table.jurisdiction)


def data_warnings(jurisdiction: Jurisdiction) -> list[str]:
    return [note.text for note in jurisdiction.place.notes if note.status == "warning"]


def scenario_warnings(result: Result) -> list[str]:
    settings, table, scenario = result.settings, result.table, result.scenario
    messages = []
    if 0 < settings.quota <= settings.first_tier_size:
        messages.append(
            f"All strategies tie, because the first tier ({first_tier_words(settings)}) holds "
            f"{count(settings.first_tier_size)} people and takes every dose."
        )
    if (unused := settings.quota - settings.people_willing) >= 1:
        messages.append(
            f"Vaccine for {count(round(unused))} people goes unused: only {count(settings.people_willing)} are "
            "eligible and accept."
        )
    if (late := people_too_late(result)) >= 1:
        messages.append(
            f"At this pace, {count(round(late))} people are protected only after the {settings.horizon_days} days end, "
            "so they add nothing to these results."
        )
    infections = table.total_by("age", result.burden["infections"])
    if crowded := np.array(table.levels("age"))[infections > table.total_by("age", table.stratum_people)].tolist():
        messages.append(
            f"This epidemic implies more infections than people at ages {listing(crowded)}, so the results are "
            "overstated. Try a smaller epidemic or a shorter horizon, or check the infection fatality rate."
        )
    if scenario.draws < RELIABLE_DRAWS:
        messages.append(f"With only {scenario.draws} draws, the intervals are rough. Use 1,000.")
    return messages
