"""Risks from a disease's profile, with no deaths to fit.

A band's risk of each event is the mean over its years of attack rate x risk per infection. Ratios then share it among
groups and conditions, with each cell's mean kept. Health workers' ratio multiplies infection, and so every event. Those
of conditions and care homes multiply only death and admission, so nobody is infected more than once.
A profile may give residents a ratio of infection too.
"""

from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.diseases.assumptions import HEALTH_WORKERS
from vaxdash.diseases.profile import Profile
from vaxdash.diseases.typed import MOST_RISK
from vaxdash.risk.by_band import Bands
from vaxdash.risk.exposure import Exposure, risk_of_death
from vaxdash.risk.groups import RiskGroups
from vaxdash.risk.jurisdiction import Jurisdiction


@dataclass(frozen=True, eq=False)
class ProfileRisks:
    profile: Profile
    attack_rate: Floats
    """By stratum: the share infected over the profile's own horizon."""
    relative_exposure: Floats
    """By stratum: the risk of infection, relative to that of others in the cell."""
    clinical_fraction: Floats
    """By stratum: the share of infections with symptoms."""
    already_infected: Floats
    """By stratum: the share infected before the first day."""
    fatality: Floats
    """(condition set, stratum): deaths per infection."""
    hospitalization: Floats
    """(condition set, stratum): admissions per infection."""

    def infected(self, days: float) -> Floats:
        """More days, or a larger epidemic, scale the hazard of infection."""
        return np.asarray(-np.expm1(np.log1p(-self.attack_rate) * days / self.profile["horizon_days"].single))

    def exposures(self, days: float, efficacy_against_death: Floats | float) -> list[Exposure]:
        infected = self.infected(days)
        hazard = -np.log1p(-np.minimum(self.fatality * infected, 1 - 1e-12))
        return [
            Exposure(risk_of_death(hazard, 1, efficacy_against_death), {"death": 1.0}),
            Exposure(self.hospitalization, {"admission": infected}),
            Exposure(np.ones_like(hazard), {"infection": infected, "symptoms": infected * self.clinical_fraction}),
        ]


def profile_risks(
    jurisdiction: Jurisdiction, groups: RiskGroups, profile: Profile, kept_hazard: Floats | None = None
) -> ProfileRisks:
    """`kept_hazard`, by cell, lends its ratios between regions and races to death and admission."""
    bands, (region, age, sex, race, _) = Bands(jurisdiction), groups.positions
    people = jurisdiction.place.population.people.sum(axis=-1)
    cell = np.ravel_multi_index((region, age, sex, race), people.shape)
    attack = profile["attack_rate"].value

    def per_infection(name: str) -> Floats:
        values = profile[name].value
        weighted = ratio(bands.mean(attack * values), bands.mean(attack), np.nan)
        return np.asarray(np.where(np.isnan(weighted), bands.mean(values), weighted)[age, sex])

    in_care = groups.strata_in("group", jurisdiction.assumptions.long_term_care_groups)

    def shared(name: str, mean: Floats, in_care_home: float, ratios: Floats, weights: Floats, most: float) -> Floats:
        """A mean that was measured outside care homes is kept there, and residents come on top of it."""
        residents = np.where(in_care, in_care_home, 1.0)
        if profile[name].outside_care_homes:
            return share_out(mean * residents, ratios, weights, 2 * cell + in_care, most)
        return share_out(mean, ratios * residents, weights, cell, most)

    exposed = np.where(groups.strata_in("group", (HEALTH_WORKERS,)), profile["ratio_health_worker"].single, 1.0)
    of_residents, people_here = profile.single("ratio_care_home_infection", 1), groups.stratum_people
    infected = shared(
        "attack_rate", bands.mean(attack)[age, sex], of_residents, exposed[None], people_here[None], MOST_RISK
    )[0]
    in_cell = ratio(np.bincount(cell, infected * people_here), np.bincount(cell, people_here))[cell]

    with_condition = np.where(groups.condition_sets_with("any"), profile["ratio_any_condition"].single, 1.0)
    frailty, of_residents = np.outer(with_condition, np.ones(len(age))), profile["ratio_care_home"].single
    kept = 1.0
    if kept_hazard is not None:
        mean = ratio((kept_hazard * people).sum(axis=(0, 3)), people.sum(axis=(0, 3)))
        kept = ratio(kept_hazard, mean[:, :, None], otherwise=1.0)[region, age, sex, race]
    infections = groups.people * np.maximum(infected, 1e-12)
    fatality, hospitalization = (
        shared("fatality", per_infection(name) * kept, of_residents, frailty, infections, 1)
        for name in ("fatality", "hospitalization")
    )
    return ProfileRisks(
        profile=profile,
        attack_rate=infected,
        relative_exposure=ratio(infected, in_cell, otherwise=1.0),
        clinical_fraction=per_infection("clinical_fraction"),
        already_infected=np.zeros(len(age)),
        fatality=fatality,
        hospitalization=hospitalization,
    )


def share_out(mean: Floats, ratios: Floats, weights: Floats, cell: Integers, most: float) -> Floats:
    """Risks in proportion to `ratios`, with each cell's `mean`. What the cap takes from some goes to the others."""

    def by_cell(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(cell, (amounts * weights).sum(axis=0))[cell])

    wanted, capped = by_cell(np.minimum(mean, most)), np.zeros(weights.shape, dtype=bool)
    while True:
        scale = ratio(wanted - most * by_cell(capped.astype(float)), by_cell(ratios * ~capped))
        risks = np.where(capped, most, ratios * scale)
        if not (risks > most).any():
            return risks
        capped |= risks > most
