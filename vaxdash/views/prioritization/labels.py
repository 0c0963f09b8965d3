"""The words that readers see for strategies, outcomes, factors and levels."""

from vaxdash.ages import AgeBand
from vaxdash.phrases import listing
from vaxdash.places.place import Place
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.table import RiskTable

DALY_MEANING = "A DALY (disability-adjusted life year) is a year of healthy life lost to death or illness."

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
        "pregnant": "Pregnant women",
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
    return STRATEGIES[strategy].label.format(region=_area(jurisdiction))


def strategy_phrase(scenario: Scenario, jurisdiction: Jurisdiction) -> str:
    """What follows "Vaccinating 5 million people"."""
    factors = listing([factor_label(factor, jurisdiction) for factor in scenario.factors or ()]) or "lottery"
    return STRATEGIES[scenario.strategy].phrase.format(region=_area(jurisdiction), factors=factors)


def strategy_description(strategy: Strategy, jurisdiction: Jurisdiction) -> str:
    return STRATEGIES[strategy].description.format(region=_area(jurisdiction))


def strategy_drawback(strategy: Strategy, jurisdiction: Jurisdiction) -> str:
    return STRATEGIES[strategy].drawback.format(region=_area(jurisdiction))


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


def range_word(settings: ResolvedScenario) -> str:
    """Only fitted risks, with no transmission, have a spread that comes from data throughout."""
    return "Plausible range" if settings.table.basis.from_profile or settings.scenario.transmission else "95% interval"


def ages_in_words(label: str) -> str:
    return f"{label[:-1]} and over" if label.endswith("+") else label


def tier_label(tier: Tier, minimum_age: int = 0) -> str:
    return tier.name or capital("; or ".join(_filter_label(part, minimum_age) for part in tier.any_of))


def _filter_label(part: Filter, minimum_age: int) -> str:
    words = []
    if part.age:
        ages = AgeBand.from_label(part.age)
        cut = (
            ages
            if ages.high is not None and ages.high < minimum_age
            else AgeBand(max(ages.low, minimum_age), ages.high)
        )
        words.append(f"aged {ages_in_words(cut.label)}")
    for factor in ("group", "sex", "race_ethnicity", "condition", "region"):
        levels = [level_label(factor, level) for level in getattr(part, factor)]
        if levels:
            words.append(f"{len(levels)} regions" if factor == "region" and len(levels) > 3 else listing(levels, "or"))
    return ", ".join(words) or "everyone"
