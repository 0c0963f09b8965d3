"""The words that readers see for strategies, outcomes, factors and levels."""

from vaxdash.phrases import listing
from vaxdash.places.place import Place
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable

DALY_MEANING = "A DALY (disability-adjusted life year) is a year of healthy life lost to death or illness."

_STRATEGIES = {
    "random": ("Lottery", "by lottery", "Everyone eligible has the same chance."),
    "special_population": (
        "Special populations",
        "by special population",
        "The place's special populations, such as prisoners, then everyone else.",
    ),
    "age": (
        "Ages ranked by gain",
        "by age band, ranked by gain",
        "Age bands, in order of the good that a dose does. That need not put the oldest first.",
    ),
    "essential_worker": (
        "Essential workers",
        "with essential workers ahead",
        "Frontline and other essential workers, then everyone else.",
    ),
    "comorbidity": (
        "Health conditions",
        "by health condition",
        "Anyone with a long-term health condition, then everyone else.",
    ),
    "age_county": (
        "Age and {region}",
        "by age and {region}",
        "Each age band in each {region}, by the good that a dose does.",
    ),
    "age_special_population": (
        "Age and special population",
        "by age and special population",
        "Each age band of each occupation or setting, by the good that a dose does.",
    ),
    "optimal": (
        "All risk factors",
        "by all risk factors",
        "Every combination of factors, ranked. The most direct protection, but hard to carry out.",
    ),
    "custom": ("Your factors", "by {factors}", "Every combination of the factors that you chose, ranked."),
    "tiers": ("Your tiers", "by your tiers", "The tiers that you wrote, in order, then everyone else."),
    "oldest_first": ("Oldest first", "from the oldest down", "The plain rule that most governments use."),
    "most_contacts": ("Most contacts first", "by most contacts", "Age bands, from those who meet the most people."),
    "best_age_order": (
        "Best order of ages",
        "in the best order of ages",
        "The order of age bands that does most good once transmission is counted.",
    ),
    "optimal_spread": (
        "Risk and spread",
        "by risk and spread",
        "Every combination of factors, ranked by its own risk and by what it spreads. It takes a moment.",
    ),
}

_FACTORS = {
    "race_ethnicity": "race and ethnicity",
    "group": "special population",
    "condition": "any health condition",
    "condition_detail": "specific conditions",
}

_LEVELS = {
    "sex": {"female": "Female", "male": "Male"},
    "race_ethnicity": {"hispanic": "Hispanic", "black": "Black", "white": "White", "other": "Other"},
    "condition": {"none": "No condition", "any": "Any condition"},
    "condition_detail": {"none": "No condition", "other": "Other conditions only"},
    "group": {
        "health_worker": "Health workers",
        "prisoner": "Prisoners",
        "education_worker": "Education workers",
        "homeless": "Homeless people",
        "frontline_worker": "Frontline workers",
        "other_essential_worker": "Other essential workers",
        "nursing_resident": "Nursing home residents",
        "assisted_living_resident": "Assisted living residents",
        "none": "No special population",
    },
}


def capital(text: str) -> str:
    """Capitalise the first letter, and leave DALYs as they are."""
    return text[:1].upper() + text[1:]


def region_word(jurisdiction: Jurisdiction, plural: bool = False) -> str:
    """`region` unless the regions are single US counties."""
    if jurisdiction.place.counties and all(len(counties) == 1 for counties in jurisdiction.place.counties.values()):
        return "counties" if plural else "county"
    return "regions" if plural else "region"


def _area(jurisdiction: Jurisdiction) -> str:
    """The study calls its strategy "age and county", though it pools the smallest counties."""
    return "county" if jurisdiction.place.counties else "region"


def strategy_label(strategy: Strategy, jurisdiction: Jurisdiction) -> str:
    return _STRATEGIES[strategy][0].format(region=_area(jurisdiction))


def strategy_phrase(scenario: Scenario, jurisdiction: Jurisdiction) -> str:
    """What follows "Vaccinating 5 million people"."""
    factors = listing([factor_label(factor, jurisdiction) for factor in scenario.factors or ()]) or "lottery"
    return _STRATEGIES[scenario.strategy][1].format(region=_area(jurisdiction), factors=factors)


def strategy_description(strategy: Strategy, jurisdiction: Jurisdiction) -> str:
    return _STRATEGIES[strategy][2].format(region=_area(jurisdiction))


def factor_label(factor: str, jurisdiction: Jurisdiction) -> str:
    return _area(jurisdiction) if factor == "region" else _FACTORS.get(factor, factor)


def level_label(factor: str, level: str, place: Place | None = None) -> str:
    if factor in ("region", "age"):
        return place.region_name(level) if place and factor == "region" else level
    if level in _LEVELS[factor]:
        return _LEVELS[factor][level]
    if factor == "condition_detail":
        return capital(level.replace("_", " ").replace("+", " + "))
    is_code_name = level.islower() and level.isidentifier()
    return capital(level.replace("_", " ")) if is_code_name else level


def disease_name(table: RiskTable) -> str:
    """A fit that names no disease is modelled as the study's."""
    return table.disease.profile.name if table.disease.profile else "COVID-19"


def range_word(settings: Settings) -> str:
    """Only fitted risks, with no transmission, have a spread that comes from data throughout."""
    return "Plausible range" if settings.table.basis.from_profile or settings.scenario.transmission else "95% interval"


def ages_in_words(label: str) -> str:
    return f"{label[:-1]} and over" if label.endswith("+") else label


def tier_label(tier: Tier) -> str:
    return tier.name or capital("; or ".join(_filter_label(part) for part in tier.any_of))


def _filter_label(part: Filter) -> str:
    words = [f"aged {ages_in_words(part.age)}"] if part.age else []
    for factor in ("group", "sex", "race_ethnicity", "condition", "region"):
        levels = [level_label(factor, level) for level in getattr(part, factor)]
        if levels:
            words.append(f"{len(levels)} regions" if factor == "region" and len(levels) > 3 else listing(levels, "or"))
    return ", ".join(words) or "everyone"
