"""A disease's official guidance, as tiers on one place's age bands and groups."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass

from vaxdash.ages import AgeBand
from vaxdash.diseases.disease import STUDY_DISEASE
from vaxdash.diseases.guidance import Guidance, Named
from vaxdash.diseases.profile import load_profile
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.plans.tiers import Filter, Tier
from vaxdash.risk.added_groups import code_name
from vaxdash.risk.table import RiskTable

CARE_HOME = "care_home"


@dataclass(frozen=True)
class PlacedGuidance:
    guidance: Guidance
    tiers: tuple[Tier, ...]
    left_out: tuple[Named, ...]
    """Those whom the place's data cannot tell apart."""
    moved: tuple[tuple[str, str], ...]
    """Each range of ages that cuts a band, and the range that stands for it."""


def guidance_for(table: RiskTable) -> PlacedGuidance | None:
    """None where the disease has none, or the place can represent none of it."""
    return remember((weakref.ref(table), "guidance"), 0, lambda: _placed(table))


def _placed(table: RiskTable) -> PlacedGuidance | None:
    guidance = (table.disease.profile or load_profile(STUDY_DISEASE)).guidance
    if guidance is None:
        return None
    tiers, left_out, moved = [], [], {}
    for tier in guidance.tiers:
        parts = []
        for named in tier:
            ages, groups = (
                nearest_ages(AgeBand.from_label(named.ages), table.place.population.ages),
                _groups(table, named),
            )
            if ages is None or (named.group and not groups) or (named.with_condition and len(table.people) == 1):
                left_out.append(named)
                continue
            if ages != named.ages and named.ages != "0+":
                moved[named.ages] = ages
            condition = ("any",) if named.with_condition else ()
            parts.append(Filter(age=None if named.ages == "0+" else ages, group=groups, condition=condition))
        if parts:
            tiers.append(Tier(any_of=tuple(parts)))
    return PlacedGuidance(guidance, tuple(tiers), tuple(left_out), tuple(moved.items())) if tiers else None


def _groups(table: RiskTable, named: Named) -> tuple[str, ...]:
    wanted = table.jurisdiction.assumptions.long_term_care_groups if named.group == CARE_HOME else (named.group,)
    return tuple(group for group in table.levels("group") if group in wanted or code_name(group) in wanted)


def nearest_ages(ages: AgeBand, bands: Sequence[AgeBand]) -> str | None:
    """Each limit moves to the nearest edge of a band, and in a tie to the lower. None if no band is left.

    So ranges that meet still meet. Only where that would leave no band does an upper limit's tie go up.
    """
    edges = [band.low for band in bands] + ([] if bands[-1].high is None else [bands[-1].high + 1])

    def nearest(limit: int, tie: int) -> int:
        return min(range(len(edges)), key=lambda edge: (abs(edges[edge] - limit), tie * edge))

    first = nearest(ages.low, 1)
    ends = [len(bands)] if ages.high is None else [nearest(ages.high + 1, tie) for tie in (1, -1)]
    return next((AgeBand(edges[first], bands[end - 1].high).label for end in ends if end > first), None)
