"""Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented.

    import vaxdash
    vaxdash.compare(vaxdash.Scenario(quota=5_000_000, efficacy=0.95))

The other two models are in `vaxdash.economics` and `vaxdash.impact`, fitting in `vaxdash.own_data`, and briefings in
`vaxdash.report`. Names load on first use, so that importing the package, and `vaxdash --help`, stay quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vaxdash.errors import InputError
from vaxdash.version import __version__

if TYPE_CHECKING:
    from vaxdash.api import (
        allocate,
        allocation_list,
        announceable_rule,
        by_region,
        compare,
        difference,
        doses_needed,
        factor_values,
        fairness,
        first_tier_cost,
        hazards,
        jurisdictions,
        programme_cost,
        read_scenario,
        sensitivity,
        timeline,
    )
    from vaxdash.prioritization.scenario import Scenario
    from vaxdash.prioritization.tiers import ACIP_TIERS, Filter, Tier

__all__ = [
    "ACIP_TIERS",
    "Filter",
    "InputError",
    "Scenario",
    "Tier",
    "__version__",
    "allocate",
    "allocation_list",
    "announceable_rule",
    "by_region",
    "compare",
    "difference",
    "doses_needed",
    "factor_values",
    "fairness",
    "first_tier_cost",
    "hazards",
    "jurisdictions",
    "programme_cost",
    "read_scenario",
    "sensitivity",
    "timeline",
]

_HOMES = {
    "Scenario": "prioritization.scenario",
    "ACIP_TIERS": "prioritization.tiers",
    "Filter": "prioritization.tiers",
    "Tier": "prioritization.tiers",
}


def __getattr__(name: str) -> Any:
    if name in ("economics", "impact", "own_data", "report"):
        return import_module(f"vaxdash.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'vaxdash' has no attribute {name!r}")
    return getattr(import_module(f"vaxdash.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
