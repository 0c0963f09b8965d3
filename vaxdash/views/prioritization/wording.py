"""A result in words: the answer, and the scenario behind it."""

from collections.abc import Callable, Mapping
from typing import Any

from vaxdash.diseases.profile import age_patterns
from vaxdash.diseases.typed import FLAT
from vaxdash.phrases import count, listing, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import Settings, with_defaults
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.risk.basis import Basis
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.views.prioritization.labels import DALY_MEANING, disease_name, strategy_phrase
from vaxdash.views.prioritization.orders import first_tier_words, who_goes_first

EFFECT = "Vaccine for {people} prevents {share} of deaths"
AGAINST_LOTTERY = ", against {lottery} by lottery"
"""The page fills these in again while a slider moves."""


def question(jurisdiction: Jurisdiction) -> str:
    return f"Who should be vaccinated first in {jurisdiction.place.name}?"


def share_words(share: float) -> str:
    """One decimal where a whole percent would hide most of it."""
    return percent(share, 1 if 0 < abs(share) < 0.0995 else 0)


def effect_template(result: Result) -> str:
    return f"{EFFECT}{AGAINST_LOTTERY if result.scenario.strategy != 'random' else ''}."


def answer(result: Result) -> str:
    return f"{who_goes_first(result)} {effect(result)}"


def effect(result: Result) -> str:
    people = round(result.settings.people_vaccinated)
    return effect_template(result).format(
        people="1 person" if people == 1 else f"{count(people)} people",
        share=share_words(result.share("deaths")),
        lottery=share_words(result.share("deaths", "random")),
    )


def efficacy_words(settings: Settings) -> str:
    if settings.scenario.efficacy is not None:
        return percent(settings.efficacy)
    by_age = settings.table.disease.efficacy
    return f"{percent(by_age.min())} to {percent(by_age.max())} by age"


def summary(settings: Settings) -> str:
    """The scenario in a line, for an export that must stand alone."""
    table = settings.table
    parts = [
        f"{table.place.name}, {disease_name(table)}: vaccine for {settings.quota:,} people",
        f"efficacy {efficacy_words(settings)}",
        f"{settings.horizon_days} days",
        f"allocated {strategy_phrase(settings.scenario, table.jurisdiction)}",
    ]
    return ", ".join(parts + departures(settings)) + "."


def basis(result: Result) -> str:
    """The small print under the headline figures."""
    settings, model = result.settings, result.model
    used = (
        f"Over {settings.horizon_days} days, with {count(settings.doses_used)} doses and efficacy of "
        f"{efficacy_words(settings)}"
    )
    spread = []
    if isinstance(model, TransmissionModel):
        start = number(100 * model.outbreak.infected_now, 2)
        solved = "" if result.scenario.reproduction_number else f"R of {model.outbreak.reproduction_number:.2f} and "
        spread = [f"{solved}{start}% infected on the first day"]
    return f"{'; '.join([used, *departures(settings), *spread])}. {DALY_MEANING}"


def _values_words(values: Any) -> str:
    given = values.model_dump(exclude_defaults=True, exclude={"name"})
    shares = {"fatality": "{}% of those infected die", "infected": "{}% infected"}
    words = [
        text.format(number(100 * given.pop(name) * (values.confirmed_share if name == "fatality" else 1)))
        for name, text in shares.items()
        if name in given
    ]
    if pattern := given.pop("age_pattern", None):
        words.append(f"{pattern_name(pattern)[0].lower()}{pattern_name(pattern)[1:]}")
    given.pop("confirmed_share", None)
    return listing(words + ([f"{len(given)} other value{'s' * (len(given) > 1)} set"] if given else []))


def pattern_name(pattern: str | Mapping[str, float]) -> str:
    if not isinstance(pattern, str):
        return "Your own age pattern"
    return "The same risk at all ages" if pattern == FLAT else f"Ages as in {age_patterns()[pattern].name}"


def departures(settings: Settings) -> list[str]:
    """A phrase for each of the folded-away settings that is not at its default."""
    scenario, now, table = settings.scenario, dict(settings.scenario), settings.table
    by_default = Basis().settled(table.jurisdiction)
    usual = dict(with_defaults(Scenario(), table)) | {
        name: getattr(by_default, name) for name in ("future_risk", "life_table")
    }

    def by_age(shares: Mapping[str, float]) -> str:
        return listing([f"{percent(share)} at {ages}" for ages, share in shares.items()])

    wording: dict[str, Callable[[Any], str]] = {
        "pathogen": _values_words,
        "disease_values": _values_words,
        "year": "the people of {}".format,
        "objective": lambda objective: f"ranked by {OUTCOMES[objective].words}",
        "first_groups": lambda _: f"{first_tier_words(settings) or 'nobody'} first",
        "minimum_age": "from age {}".format,
        "reserve": "a reserve of {:.0%}".format,
        "uptake": "uptake {:.0%}".format,
        "uptake_by_age": lambda shares: f"uptake {by_age(shares)}",
        "per_week": "{:,} people a week".format,
        "delay_days": "protection after {} days".format,
        "epidemic_size": "an epidemic {:g} times the size".format,
        "already_infected": "{:.0%} already infected".format,
        "efficacy_by_age": lambda shares: f"efficacy {by_age(shares)}",
        "efficacy_infection": "efficacy {:.0%} against infection".format,
        "efficacy_symptoms": "efficacy {:.0%} against symptoms".format,
        "efficacy_admission": "efficacy {:.0%} against admission".format,
        "waning_death": "waning of {:.0%} against death".format,
        "waning_infection": "waning of {:.0%} against infection".format,
        "waning_admission": "waning of {:.0%} against admission".format,
        "keep_fitted_ratios": lambda _: "past deaths' ratios between regions and races",
        "future_risk": {"past": "regions' past death rates", "forecast": "regions' risk forecast"}.__getitem__,
        "life_table": {"own": "years of life as given", "common": "one life table for all races"}.__getitem__,
        "transmission": lambda _: "counting transmission",
    }
    if scenario.transmission:
        wording |= {
            "reproduction_number": "R set to {:g}".format,
            "weekly_growth": "growth of {:.0%} a week".format,
            "weekly_deaths": "{:,g} deaths a week now".format,
            "weekly_infections": "{:,.0f} infections a week now".format,
            "efficacy_onward": "efficacy {:.0%} against passing it on".format,
            "all_or_nothing": lambda _: "all-or-nothing protection",
            "contacts": lambda _: "your own contacts",
        }
    return list(filter(None, (words(now[name]) for name, words in wording.items() if now[name] != usual[name])))
