"""The announceable rule, in words and as tiers."""

from dataclasses import dataclass

from vaxdash.phrases import listing
from vaxdash.prioritization.plans.tiers import Tier
from vaxdash.prioritization.questions.rule import AgeLimits, RuleClass, best_age_limits
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import capital, region_word


@dataclass(frozen=True)
class Rule(AgeLimits):
    words: str
    """One line for each class."""
    caveats: tuple[str, ...]
    tiers: tuple[Tier, ...]
    """The rule, then the next band down for the spare doses."""


def announceable_rule(table: RiskTable, scenario: Scenario) -> Rule:
    limits = best_age_limits(table, scenario)
    caveats = {
        "The quota is too small to offer the oldest age band a dose everywhere.": limits.short_of_floor,
        "There were too many rules to try them all, so a slightly better one may exist.": not limits.proven_best,
        "The rule is chosen as if everyone were vaccinated at once, with no reserve. Open it as tiers to see it under "
        "your settings.": bool(scenario.per_week or scenario.deliveries or scenario.reserve),
        "The rule is chosen by direct protection. Open it as tiers to count transmission.": scenario.transmission,
    }
    tiers = {"The announced rule": limits.filters(), "The next age band down": limits.filters(further=1)}
    return Rule(
        **vars(limits),
        words=_in_words(limits.classes, table),
        caveats=tuple(caveat for caveat, applies in caveats.items() if applies),
        tiers=tuple(Tier(name=name, any_of=filters) for name, filters in tiers.items() if filters),
    )


def _in_words(classes: tuple[RuleClass, ...], table: RiskTable) -> str:
    def where(regions: tuple[str, ...]) -> str:
        named = listing([table.place.region_name(key) for key in regions])
        return named if len(regions) <= 4 else f"these {len(regions)} {region_word(table.jurisdiction, True)}: {named}"

    widest, *rest = classes
    clauses = [f"{each.age} and over in {where(each.regions)}" for each in rest]
    if widest.age is not None:
        clauses.insert(0, f"{widest.age} and over everywhere")
    elif rest:
        others = len(widest.regions)
        clauses.append(f"nobody yet in the other {others} {region_word(table.jurisdiction, others > 1)}")
    return "\n".join(f"{capital(clause)}." for clause in clauses) or "Nobody yet: no whole age band fits the supply."
