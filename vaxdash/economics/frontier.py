"""The cost-effectiveness plane: programmes that exclude one another, and which of them are never the best choice."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Literal

import pandas as pd

from vaxdash.economics.analysis import Analysis
from vaxdash.economics.defaults import RolloutStrategy
from vaxdash.economics.model import run_model

NO_VACCINE = "No vaccine"
PROGRAMMES: dict[RolloutStrategy, tuple[str, ...]] = {
    "age": ("Ages 65+", "Ages 50+", "All adults, by age"),
    "risk": ("Ages 65+ and nursing homes", "Ages 50+ and younger adults at risk", "All adults, by medical risk"),
    "occupation": (
        "Critical workers",
        "Critical workers and ages 65+",
        "Critical workers and ages 50+",
        "All adults, workers first",
    ),
    "no_priority": ("All adults, in no order",),
}
"""Who is offered the vaccine when a strategy stops after its first tier, its second, and so on."""

FrontierStatus = Literal["efficient", "dominated", "extendedly dominated"]


@dataclass(frozen=True)
class FrontierOption:
    name: str
    qalys_gained: float
    net_cost: float
    same_as: tuple[str, ...] = ()
    """Other programmes with the same cost and effect."""
    status: FrontierStatus = "efficient"
    beaten_by: tuple[str, ...] = ()
    """An option that gives as much for no more, or the two options of which a mix does."""
    incremental_icer: float | None = None
    """The cost of each extra QALY over the next cheaper efficient option."""

    def net_benefit(self, willingness_to_pay: float) -> float:
        return willingness_to_pay * self.qalys_gained - self.net_cost


def options(analysis: Analysis) -> list[FrontierOption]:
    """No vaccine, and each strategy stopped after each of its tiers, at the scenario's supply. Cheapest first."""
    candidates = [FrontierOption(NO_VACCINE, 0.0, 0.0)]
    for strategy, names in PROGRAMMES.items():
        for last_tier, name in enumerate(names, start=1):
            overall = run_model(replace(analysis.run.inputs, strategy=strategy), last_tier).results[-1]
            candidates.append(FrontierOption(name, overall.qalys_gained, overall.net_cost))
    everyone = {names[-1] for names in PROGRAMMES.values()}
    distinct = _merged(candidates)
    for position, option in enumerate(distinct):
        if {option.name, *option.same_as} == everyone:
            distinct[position] = replace(option, name="All adults, in any order", same_as=())
    return rank(distinct)


def rank(candidates: Sequence[FrontierOption]) -> list[FrontierOption]:
    """Sort by cost, and find the efficient frontier: the lower convex hull of cost against QALYs."""
    ordered = sorted(candidates, key=lambda option: (option.net_cost, -option.qalys_gained))
    judged: dict[str, FrontierOption] = {}
    frontier: list[FrontierOption] = []
    for option in ordered:
        if frontier and option.qalys_gained <= frontier[-1].qalys_gained:
            judged[option.name] = replace(option, status="dominated", beaten_by=(frontier[-1].name,))
            continue
        while len(frontier) > 1 and _icer(frontier[-2], frontier[-1]) > _icer(frontier[-1], option):
            frontier.pop()
        frontier.append(option)
    for cheaper, dearer in pairwise(frontier):
        judged[dearer.name] = replace(dearer, incremental_icer=_icer(cheaper, dearer))
        for option in ordered[ordered.index(cheaper) + 1 : ordered.index(dearer)]:
            mix = replace(option, status="extendedly dominated", beaten_by=(cheaper.name, dearer.name))
            judged.setdefault(option.name, mix)
    return [judged.get(option.name, option) for option in ordered]


def best_option(ranked: Sequence[FrontierOption], willingness_to_pay: float) -> FrontierOption:
    efficient = [option for option in ranked if option.status == "efficient"]
    return max(efficient, key=lambda option: option.net_benefit(willingness_to_pay))


def option_frame(ranked: Sequence[FrontierOption]) -> pd.DataFrame:
    """One row for each option. Money is in dollars."""
    return pd.DataFrame(
        asdict(option) | {"same_as": "; ".join(option.same_as), "beaten_by": "; ".join(option.beaten_by)}
        for option in ranked
    )


def _icer(cheaper: FrontierOption, dearer: FrontierOption) -> float:
    return (dearer.net_cost - cheaper.net_cost) / (dearer.qalys_gained - cheaper.qalys_gained)


def _merged(candidates: Sequence[FrontierOption]) -> list[FrontierOption]:
    """Make one option of those that differ only by rounding error, so that none of them dominates the others."""
    distinct: list[FrontierOption] = []
    for option in candidates:
        for position, earlier in enumerate(distinct):
            same_gain = math.isclose(option.qalys_gained, earlier.qalys_gained)
            if same_gain and math.isclose(option.net_cost, earlier.net_cost):
                distinct[position] = replace(earlier, same_as=(*earlier.same_as, option.name))
                break
        else:
            distinct.append(option)
    return distinct
