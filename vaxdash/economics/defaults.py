"""The model's fixed dimensions, and its parameters."""

from typing import Any, Literal, get_args

from vaxdash.parameters import load_parameters

RolloutStrategy = Literal["age", "risk", "occupation", "no_priority"]
SupplyName = Literal["immediate", "high", "medium", "low"]
Payer = Literal["medicare", "medicaid", "commercial"]
Incidence = Literal["base", "worst", "best", "younger"]
Tree = Literal["base", "low_mort_low_vent", "low_mort_high_vent", "high_mort_low_vent", "high_mort_high_vent"]

STRATEGIES: tuple[RolloutStrategy, ...] = get_args(RolloutStrategy)
SUPPLIES: tuple[SupplyName, ...] = get_args(SupplyName)
PAYERS: tuple[Payer, ...] = get_args(Payer)
INCIDENCES: tuple[Incidence, ...] = get_args(Incidence)
ALTERNATIVE_TREES: tuple[Tree, ...] = get_args(Tree)[1:]


def default(name: str) -> Any:
    """The value of a parameter in `economics.toml`."""
    return load_parameters("economics")[name].value


WEEKS: int = default("weeks")
BANDS: tuple[str, ...] = tuple(default("population"))
ADULT_BANDS: tuple[str, ...] = tuple(default("coverage"))
CONDITIONS = ("without", "with")
CARE_LEVELS = ("ambulatory", "ward", "icu", "ventilator")
COST_ITEMS: tuple[str, ...] = tuple(default("unit_costs")["medicare"])

TARGET_GROUPS: tuple[str, ...] = tuple(default("death_targets")["base"])
"""The age groups of both calibrations. They are the bands, with 60-64 and 65-69 as one."""
