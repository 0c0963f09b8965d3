"""Risks of infection by region that the user gave, for a disease that is tied to places.

A person with hazard of infection h, in a region with ratio r, has the risk min(1 - exp(-k r h), 0.95). For each age
band, k is whatever leaves the whole place's infections as they were.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from vaxdash.arrays import Booleans, Floats, ratio
from vaxdash.diseases.typed import MOST_RISK
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.places.country_regions import regions_of
from vaxdash.places.region_names import region_matcher
from vaxdash.risk.groups import RiskGroups
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.profiled import ProfileRisks

FIELD = "risk_by_region"
_MOST_LOG_SCALE = 60.0


@dataclass(frozen=True, eq=False)
class HotSpots:
    ratios: Floats
    """By region: the risk of infection relative to a region that was not named."""
    named: Booleans
    """By region: whether the user gave its ratio."""
    capped: Booleans
    """By region: whether anyone's risk there was cut to 0.95."""
    infections_kept: float
    """The share of the whole place's infections that the regions with the disease can hold."""

    @property
    def standing_out(self) -> Booleans:
        """By region: whether the user's figures give a reason to serve it ahead of others."""
        lowest_present = self.ratios[self.ratios > 0].min() if self.named.all() else 1
        return self.ratios > max(min(lowest_present, 1), self.ratios.min())


def region_spellings(jurisdiction: Jurisdiction) -> dict[str, str]:
    """The key of the region that each name and code stands for."""
    place = jurisdiction.in_regions.place
    keys = place.population.regions
    if len(keys) == 1:
        raise InputError(
            f"{place.name} is one region here, so it can have no risks by region. Leave them out, or bring its people "
            "by region on the Data page.",
            FIELD,
        )
    codes = {code: key for key in keys for code in place.counties.get(key, ()) if len(place.counties[key]) == 1}
    if jurisdiction.country:
        codes = dict(zip(regions_of(jurisdiction.country).codes, keys, strict=True))
    return codes | {place.region_name(key): key for key in keys} | {key: key for key in keys}


def by_key(jurisdiction: Jurisdiction, given: Mapping[str, float]) -> dict[str, float]:
    """The ratios under the regions' own keys. A name that is no region's is asked about."""
    find, place = region_matcher(region_spellings(jurisdiction)), jurisdiction.place
    names = {place.region_name(key).casefold(): place.region_name(key) for key in place.population.regions}
    found: dict[str, float] = {}
    questions = []
    for text, value in given.items():
        if (key := find(text)) is None:
            close = [names[name] for name in get_close_matches(text.casefold(), names, 3, 0.5)]
            guess = f" Did you mean {listing(close, 'or')}?" if close else " Which region is it?"
            questions.append(f"{place.name} has no region called “{text[:60]}”.{guess}")
        elif key in found:
            raise InputError(f"{place.region_name(key)} has two risks, one of them as “{text[:60]}”. Keep one.", FIELD)
        else:
            found[key] = value
    if questions:
        remedy = f"`vaxdash by-region --jurisdiction {jurisdiction.id}` lists the regions."
        raise InputError(" ".join([*questions[:5], remedy]), FIELD)
    return found


def with_hot_spots(
    jurisdiction: Jurisdiction, groups: RiskGroups, risks: ProfileRisks, given: Mapping[str, float]
) -> tuple[ProfileRisks, HotSpots]:
    known, regions = by_key(jurisdiction, given), groups.levels("region")
    ratios, people, age = (
        np.array([known.get(key, 1.0) for key in regions]),
        groups.stratum_people,
        groups.position("age"),
    )
    if not ratios[groups.position("region")].any():
        raise InputError("Every region has a risk of 0, so the disease is nowhere. Raise at least one.", FIELD)
    hazard = -np.log1p(-risks.attack_rate) * (ratios / ratios.max())[groups.position("region")]
    wanted = groups.total_by_age(people * risks.attack_rate)

    def risk_at(log_scale: Floats) -> Floats:
        return np.asarray(np.minimum(-np.expm1(-hazard * np.exp(log_scale)[age]), MOST_RISK))

    low, high = np.full(len(wanted), -1.0), np.full(len(wanted), _MOST_LOG_SCALE)
    for _ in range(48):  # Bisection, for every age at once.
        middle = (low + high) / 2
        too_few = groups.total_by_age(people * risk_at(middle)) < wanted
        low, high = np.where(too_few, middle, low), np.where(too_few, high, middle)
    attack_rate = risk_at(high)
    cut = (attack_rate >= MOST_RISK) & (risks.attack_rate < MOST_RISK * (1 - 1e-9))
    hot_spots = HotSpots(
        ratios=ratios,
        named=np.isin(regions, list(known)),
        capped=groups.total_by("region", cut.astype(float)) > 0,
        infections_kept=float(ratio(people @ attack_rate, wanted.sum(), otherwise=1.0)),
    )
    relative = ratio(attack_rate, risks.attack_rate, otherwise=1.0) * (ratios > 0)[groups.position("region")]
    return replace(risks, attack_rate=attack_rate, relative_exposure=risks.relative_exposure * relative), hot_spots
