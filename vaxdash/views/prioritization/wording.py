"""A result in words: the answer, and the scenario behind it."""

import re
from collections.abc import Mapping

from vaxdash.arrays import ratio
from vaxdash.diseases.pathogen import DiseaseValues
from vaxdash.diseases.profile import age_patterns
from vaxdash.diseases.typed import FLAT
from vaxdash.phrases import counted, listing, number, percent, typed_percent
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import SETTINGS, Scenario, Strategy
from vaxdash.prioritization.settings import ResolvedScenario, with_defaults
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.risk.basis import Basis
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.views.prioritization.labels import DALY_MEANING, disease_name, strategy_phrase
from vaxdash.views.prioritization.orders import first_tier_words, tier_words

UPPER_END = "The total assumes that everyone mixes, and behaviour stays fixed."
MOST_TIERS_IN_SUMMARY = 3
_TAKES_THE = re.compile(
    r"^(United |Democratic Republic|Republic of|Netherlands$|Philippines$|Bahamas$|Gambia$|Maldives$|Comoros$"
    r"|District of)|^(?!The ).* (Republic|Islands)$"
)


def question(jurisdiction: Jurisdiction) -> str:
    name = jurisdiction.place.name
    return f"Who should be vaccinated first in {'the ' * bool(_TAKES_THE.search(name))}{name}?"


def share_words(share: float) -> str:
    """One decimal where a whole percent would hide most of it."""
    if abs(share) < 0.0005:
        return "under 0.1%" if share > 1e-12 else "0%"
    return percent(share, 1 if abs(share) < 0.0995 else 0)


def direct_share(result: Result, outcome: Outcome, strategy: Strategy | None = None) -> float | None:
    """Under transmission, the share of the burden that a strategy averts by protecting those who get a dose."""
    if result.direct_part is None:
        return None
    return float(ratio(result.direct_part[strategy or result.scenario.strategy][outcome], result.total_burden(outcome)))


def share_averted(result: Result, outcome: Outcome, strategy: Strategy | None = None) -> str:
    """Under transmission the total is never quoted without the direct part."""
    total, direct = share_words(result.share(outcome, strategy)), direct_share(result, outcome, strategy)
    return total if direct is None or share_words(direct) == total else f"between {share_words(direct)} and {total}"


def effect_template(result: Result) -> str:
    """The page fills this in again while a slider moves."""
    against = "" if result.scenario.strategy == "random" else ", against {lottery} by lottery"
    deaths = "the deaths still to come" if result.settings.done.any() else "deaths"
    return f"Vaccine for {{people}} ({{doses}}) prevents {{share}} of {deaths}{against}."


def effect(result: Result) -> str:
    if not (people := round(result.settings.people_vaccinated)):
        return "Nobody is vaccinated, so nothing is prevented."
    if not result.settings.works:
        return "A vaccine with no efficacy prevents nothing, whoever gets it."
    if not result.total_burden("deaths"):
        return (
            f"Nobody dies of this disease. Vaccine for {counted(people, 'person', rounded=True)} prevents "
            f"{share_averted(result, 'cases')} of cases."
        )
    return effect_template(result).format(
        people=counted(people, "person", rounded=True),
        doses=counted(result.settings.doses_used, "dose", rounded=True),
        share=share_averted(result, "deaths"),
        lottery=share_averted(result, "deaths", "random").removeprefix("between ").replace(" and ", " to "),
    )


def efficacy_words(settings: ResolvedScenario) -> str:
    if settings.scenario.efficacy is not None:
        return typed_percent(settings.efficacy)
    by_age = settings.table.disease.efficacy
    return f"{percent(by_age.min())} to {percent(by_age.max())} by age"


def summary(settings: ResolvedScenario) -> str:
    """The scenario in a line, for an export that must stand alone."""
    table, scenario = settings.table, settings.scenario
    allocated = f"allocated {strategy_phrase(scenario, table.jurisdiction)}"
    if scenario.strategy == "tiers" and scenario.tiers:
        named = [tier_words(settings, tier, brief=True) for tier in scenario.tiers[:MOST_TIERS_IN_SUMMARY]]
        more = len(scenario.tiers) - len(named)
        allocated += f" ({'; then '.join([*named, *[counted(more, 'more line')] * bool(more)])})"
    parts = [
        f"{table.place.name}, {disease_name(table)}: vaccine for {counted(settings.quota, 'person')}"
        + ("" if scenario.doses is None else f" from {counted(scenario.doses, 'dose')}"),
        f"efficacy {efficacy_words(settings)}",
        counted(settings.horizon_days, "day"),
        allocated,
    ]
    return ", ".join(parts + departures(settings)) + "."


def basis(result: Result) -> str:
    """The small print under the headline figures."""
    settings, model = result.settings, result.model
    used = (
        f"Over {counted(settings.horizon_days, 'day')}, with {counted(settings.doses_used, 'dose', rounded=True)} and "
        f"efficacy of {efficacy_words(settings)}"
    )
    spread = []
    if isinstance(model, TransmissionModel):
        start, in_all = model.outbreak.infected_now, result.total_burden("infections") / result.table.place.people
        solved = "" if result.scenario.reproduction_number else f"R of {model.outbreak.reproduction_number:.2f}, "
        spread = [
            f"{solved}{number(100 * start, 2)}% infected on the first day, and {share_words(in_all)} in all with no "
            "vaccine"
        ]
    return f"{'; '.join([used, *departures(settings), *spread])}. {DALY_MEANING}"


def _values_words(values: DiseaseValues, size_follows_r: bool) -> str:
    given = values.model_dump(exclude_defaults=True, exclude={"name", "confirmed_share"})
    if size_follows_r:
        given.pop("infected", None)
    words = []
    for name, value in given.items():
        if name == "fatality":
            words.append(f"{typed_percent(value * values.confirmed_share)} of those infected die")
        elif name == "infected":
            words.append(f"{typed_percent(value)} infected")
        elif name == "age_pattern" and isinstance(value, str):
            words.append(pattern_name(value)[0].lower() + pattern_name(value)[1:])
        elif name == "spreads_by_contact":
            words.append("no spread by contact")
        elif isinstance(value, dict):
            words.append(
                f"{name.replace('_', ' ')} ({', '.join(f'{ages}: {amount:g}' for ages, amount in value.items())})"
            )
        else:
            words.append(f"{name.replace('_', ' ')} {value:g}")
    return listing(words)


def pattern_name(pattern: str | Mapping[str, float]) -> str:
    if not isinstance(pattern, str):
        return "Your own age pattern"
    if pattern == FLAT:
        return "The same risk at all ages"
    name = age_patterns()[pattern].name
    return f"Ages as in {name if name[1].isupper() else name[0].lower() + name[1:]}"


def departures(settings: ResolvedScenario) -> list[str]:
    """A phrase for each setting that is in use and not at its usual value."""
    scenario, table = settings.scenario, settings.table
    by_default = Basis().settled(table.jurisdiction)
    usual = dict(with_defaults(Scenario(), table)) | {"life_table": by_default.life_table}
    usual["future_risk"] = None if by_default.future_risk == "past" else by_default.future_risk
    size_follows_r = scenario.transmission and bool(scenario.reproduction_number or scenario.weekly_growth is not None)
    phrases = []
    for name, about in SETTINGS.items():
        value = getattr(scenario, name)
        if value == usual[name] or (about.group == "transmission" and not scenario.transmission):
            continue
        if name == "first_groups":
            phrases.append(f"{first_tier_words(settings) or 'nobody'} first")
        else:
            phrases.append(_values_words(value, size_follows_r) if about.group == "disease" else about.in_words(value))
    return list(filter(None, phrases))
