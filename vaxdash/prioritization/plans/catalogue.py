"""Each strategy, declared once: its words, its look, what it ranks by and what it needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

Factor = Literal["age", "region", "sex", "race_ethnicity", "group", "condition", "condition_detail"]
Strategy = Literal[
    "random",
    "special_population",
    "age",
    "essential_worker",
    "comorbidity",
    "age_county",
    "age_special_population",
    "optimal",
    "custom",
    "tiers",
    "oldest_first",
    "most_contacts",
    "best_age_order",
    "optimal_spread",
    "recommended",
    "guidance",
]
FACTORS: tuple[Factor, ...] = get_args(Factor)


@dataclass(frozen=True)
class StrategyDeclaration:
    """In the words, `{region}` stands for what the place calls a region, and `{factors}` for those chosen."""

    label: str
    phrase: str
    """What follows "allocated"."""
    description: str
    colour: str
    """A name in the charts' palette."""
    dash: str
    factors: tuple[Factor, ...] | None = None
    """The factors whose combinations it puts in order, if that is how it works."""
    layers: tuple[Factor, ...] = ()
    """What the place's data must tell apart."""
    needs: Literal["transmission", "factors", "tiers"] | None = None
    """The setting without which it is not offered."""
    only_if_chosen: bool = False
    """Whether comparisons leave it out unless it is the scenario's own."""
    simple: bool = False
    """Whether it uses one factor at most, with no search."""
    best_by_construction: bool = False
    follows_supply: bool = False
    """Whether its order is searched for afresh at each supply."""
    drawback: str = ""
    """Why it is not the advice even where it averts more."""


_TOO_MANY_LINES = "it has a different turn for every {}, which is too long a list to announce or to check at the door"

STRATEGIES: Mapping[Strategy, StrategyDeclaration] = {
    "random": StrategyDeclaration(
        "Lottery", "by lottery", "Everyone eligible has the same chance.", "grey", "dot", factors=(), simple=True
    ),
    "special_population": StrategyDeclaration(
        "Special populations",
        "by special population",
        "The place's special populations, such as prisoners, then everyone else.",
        "pink",
        "dashdot",
        simple=True,
    ),
    "age": StrategyDeclaration(
        "Best ages first",
        "by age band, ranked by gain",
        "Age bands, in order of the good that a dose does. That need not put the oldest first.",
        "blue",
        "solid",
        factors=("age",),
        layers=("age",),
        simple=True,
    ),
    "essential_worker": StrategyDeclaration(
        "Essential workers",
        "with essential workers ahead",
        "Frontline and other essential workers, then everyone else.",
        "orange",
        "dash",
        simple=True,
    ),
    "comorbidity": StrategyDeclaration(
        "Health conditions",
        "by health condition",
        "Anyone with a long-term health condition, then everyone else.",
        "green",
        "longdashdot",
        layers=("condition",),
        simple=True,
    ),
    "age_county": StrategyDeclaration(
        "Age and {region}",
        "by age and {region}",
        "Each age band in each {region}, by the good that a dose does.",
        "vermilion",
        "longdash",
        factors=("age", "region"),
        layers=("region",),
        drawback=_TOO_MANY_LINES.format("age in every {region}"),
    ),
    "age_special_population": StrategyDeclaration(
        "Age and special population",
        "by age and special population",
        "Each age band of each occupation or setting, by the good that a dose does.",
        "sky",
        "dash",
        factors=("age", "group"),
        layers=("group",),
        drawback=_TOO_MANY_LINES.format("age in every occupation"),
    ),
    "optimal": StrategyDeclaration(
        "All risk factors",
        "by all risk factors",
        "A ceiling to measure against. It ranks by every factor, even sex, so nobody could announce it.",
        "indigo",
        "solid",
        factors=FACTORS,
        best_by_construction=True,
        drawback="it is a ceiling, which ranks people by every factor at once, sex and race too where they are known",
    ),
    "custom": StrategyDeclaration(
        "Your factors",
        "by {factors}",
        "Every combination of the factors that you chose, ranked.",
        "wine",
        "dashdot",
        needs="factors",
        drawback=_TOO_MANY_LINES.format("combination of your factors"),
    ),
    "tiers": StrategyDeclaration(
        "Your list",
        "by your list",
        "The lines that you wrote, in order, then everyone else.",
        "olive",
        "longdash",
        needs="tiers",
    ),
    "oldest_first": StrategyDeclaration(
        "Oldest first",
        "from the oldest down",
        "The plain rule that most governments use.",
        "navy",
        "longdashdot",
        factors=("age",),
        layers=("age",),
        simple=True,
    ),
    "most_contacts": StrategyDeclaration(
        "Most contacts first",
        "by most contacts",
        "Age bands, from those who meet the most people.",
        "gold",
        "solid",
        factors=("age",),
        layers=("age",),
        needs="transmission",
        simple=True,
    ),
    "best_age_order": StrategyDeclaration(
        "Best order of ages",
        "in the best order of ages",
        "The order of age bands that does most good once transmission is counted.",
        "teal",
        "dashdot",
        factors=("age",),
        layers=("age",),
        needs="transmission",
        best_by_construction=True,
        follows_supply=True,
    ),
    "optimal_spread": StrategyDeclaration(
        "Risk and spread",
        "by risk and spread",
        "Every combination of factors, ranked by its own risk and by what it spreads. It takes a moment.",
        "brown",
        "dot",
        factors=FACTORS,
        needs="transmission",
        only_if_chosen=True,
        best_by_construction=True,
        follows_supply=True,
    ),
    "recommended": StrategyDeclaration(
        "Recommended list",
        "by the recommended list",
        "The short list that does best over a range of supplies, and never by race or sex.",
        "forest",
        "solid",
        only_if_chosen=True,
        best_by_construction=True,
        follows_supply=True,
    ),
    "guidance": StrategyDeclaration(
        "Official guidance",
        "by official guidance",
        "WHO's tiers, or else the US's, with nobody ahead.",
        "plum",
        "dash",
    ),
}
