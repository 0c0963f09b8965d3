"""Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented.

    import vaxdash
    vaxdash.compare(vaxdash.Scenario(quota=5_000_000, efficacy=0.95))

The other two models are in `vaxdash.economics` and `vaxdash.impact`, fitting in `vaxdash.own_data`, and briefings in
`vaxdash.report`.
"""

from typing import TYPE_CHECKING

from vaxdash.errors import InputError
from vaxdash.lazy import loader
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
    from vaxdash.prioritization.plans.tiers import ACIP_TIERS, Filter, Tier
    from vaxdash.prioritization.scenario import Scenario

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

__getattr__ = loader(
    __name__,
    dict.fromkeys(__all__, "api")
    | dict.fromkeys(("ACIP_TIERS", "Filter", "Tier"), "prioritization.plans.tiers")
    | {"Scenario": "prioritization.scenario"}
    | {name: name for name in ("economics", "impact", "own_data", "report")},
)


def __dir__() -> list[str]:
    return list(__all__)
