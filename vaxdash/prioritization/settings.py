"""A scenario read against a risk table: defaults filled in, names checked, and settings laid out by stratum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from vaxdash.age_spans import AgeSpan, age_words
from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers, ratio
from vaxdash.cached import cached_property
from vaxdash.diseases.assumptions import HEALTH_WORKERS
from vaxdash.diseases.disease import EVENTS, Disease, Event
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.places.local_costs import usual_cost_of_giving
from vaxdash.places.population import EVERYONE
from vaxdash.prioritization.plans.campaign import Campaign, Schedule, one_line_of
from vaxdash.prioritization.products import age_lines, eligible_ages, product_ages, read_campaign
from vaxdash.prioritization.protection import Protection
from vaxdash.prioritization.scenario import SUPPLY_FIELDS, Scenario, Strategy
from vaxdash.prioritization.supply import VaccineProduct
from vaxdash.risk.basis import Basis
from vaxdash.risk.by_band import shares_within
from vaxdash.risk.table import RiskTable

WANING_PERIOD_DAYS = 182


@dataclass(frozen=True, eq=False)
class ResolvedScenario:
    table: RiskTable
    asked: Scenario
    """As it was given."""
    scenario: Scenario
    """With the jurisdiction's defaults in place of None."""
    quota: int
    """The people for whom there are courses, leaving out those that the pace lets expire."""
    efficacy: float
    """Against death. Where the disease's varies with age and none was set, the mean over its deaths."""
    horizon_days: int
    doses_per_person: int
    vaccine: Protection
    """The scenario's own, which those already vaccinated have had."""
    campaign: Campaign
    schedule: Schedule | None
    """Where the supply comes in deliveries. A result's is that of its own strategy."""
    past_infection: Protection
    eligible: Floats
    """By stratum: the share who are of an age to have a product."""
    done: Floats
    """By stratum: the share who are already vaccinated."""
    willing: Floats
    """By stratum: the share who are eligible, accept, and are still to be vaccinated."""
    first_groups: tuple[str, ...]
    """Those that go first under the scenario's strategy."""
    passed_over: tuple[str, ...] = ()
    """The regions to which that strategy sends nothing."""

    @cached_property
    def offered(self) -> Floats:
        """By stratum: `willing`, outside the regions that are passed over."""
        return self.willing * ~self.table.strata_in("region", self.passed_over) if self.passed_over else self.willing

    @cached_property
    def first(self) -> Booleans:
        """By stratum: whether it is in a first group."""
        return self.table.strata_in("group", self.first_groups)

    def for_strategy(self, strategy: Strategy) -> "ResolvedScenario":
        """With the groups that another strategy puts first, and the regions that it passes over."""
        groups = first_groups_of(self.table, self.asked, strategy)
        regions = regions_passed_over(self.table, self.asked, strategy)
        is_the_same = (groups, regions) == (self.first_groups, self.passed_over)
        return self if is_the_same else replace(self, first_groups=groups, passed_over=regions)

    @property
    def people_eligible(self) -> float:
        return float(self.eligible @ self.table.stratum_people)

    @property
    def people_willing(self) -> float:
        return float(self.willing @ self.table.stratum_people)

    @property
    def first_tier_size(self) -> float:
        return float((self.offered * self.first) @ self.table.stratum_people)

    @property
    def people_vaccinated(self) -> float:
        if self.schedule:
            return self.schedule.people
        return min(float(self.quota), float(self.offered @ self.table.stratum_people))

    @property
    def works(self) -> bool:
        return any(product.protection.works for product in self.campaign.products)

    @property
    def age_limits(self) -> AgeSpan:
        """Those who may have a product."""
        return eligible_ages(self.scenario)

    @property
    def ages(self) -> AgeBand:
        return self.age_limits.whole_years

    @cached_property
    def age_lines(self) -> tuple[Integers, Booleans] | None:
        return age_lines(self.campaign, self.table.total_by("age", self.eligible) > 0)

    @property
    def takes_time(self) -> bool:
        """Whether people are served on more than one day."""
        return self.scenario.per_week is not None or any(lot.day for lot in self.campaign.lots)

    @property
    def with_its_supply(self) -> Scenario:
        """As asked, with the usual supply written out if none was given."""
        return self.asked if self.scenario.quota is None else self.asked.replace(quota=self.quota)

    @property
    def doses_used(self) -> int:
        if self.schedule is None:
            return round(self.people_vaccinated) * self.doses_per_person
        people = np.diff(self.schedule.people_by_lot.cumsum().round(), prepend=0)
        return int(people @ [self.campaign.products[lot.product].doses_per_person for lot in self.campaign.lots])


def basis_of(scenario: Scenario) -> Basis:
    named = {region for tier in scenario.tiers or () for region in tier.regions} - {EVERYONE}
    derived: dict[str, Any] = {
        "admission_rates": tuple(scenario.admission_rates.items()),
        "horizon_days": scenario.horizon_days if scenario.admission_rates else None,
        "risk_by_region": tuple(scenario.risk_by_region.items()),
        "needs_regions": bool(named or scenario.risk_by_region) or "region" in (scenario.factors or ()),
    }
    same = {field.name: getattr(scenario, field.name) for field in fields(Basis) if field.name not in derived}
    return Basis(**same, **derived)


def first_groups_of(table: RiskTable, asked: Scenario, strategy: Strategy) -> tuple[str, ...]:
    """Official guidance has its own place for every group, so none goes ahead of it."""
    if strategy == "guidance":
        return ()
    return (
        usual_first_groups(table, strategy) if asked.first_groups is None else tuple(dict.fromkeys(asked.first_groups))
    )


def usual_first_groups(table: RiskTable, strategy: Strategy) -> tuple[str, ...]:
    """The recommended list leaves health workers out where the disease is no threat to keeping services open."""
    profile, named = table.disease.profile, set(table.jurisdiction.assumptions.first_groups)
    set_for_the_place = "first_groups" in table.jurisdiction.overrides
    if strategy == "recommended" and profile and not profile.health_workers_first and not set_for_the_place:
        named.discard(HEALTH_WORKERS)
    return tuple(group for group in table.levels("group") if group in named)


def regions_passed_over(table: RiskTable, scenario: Scenario, strategy: Strategy) -> tuple[str, ...]:
    """A list sends nothing where the disease is absent, unless the user's own list names that region."""
    if table.hot_spots is None or strategy not in ("recommended", "tiers"):
        return ()
    named = {region for tier in scenario.tiers or () for region in tier.regions} if strategy == "tiers" else set()
    ratios = zip(table.levels("region"), table.hot_spots.ratios, strict=True)
    return tuple(region for region, ratio in ratios if ratio == 0 and region not in named)


def with_defaults(scenario: Scenario, table: RiskTable) -> Scenario:
    """The scenario with the place's or the disease's value for each None that stands for one.

    A None stays where the recommended list reads it otherwise than the other strategies do.
    """
    disease, first_groups = table.disease, usual_first_groups(table, "optimal")
    defaults = {
        "quota": table.place.default_quota if all(getattr(scenario, name) is None for name in SUPPLY_FIELDS) else None,
        "efficacy": None if np.ptp(disease.efficacy) else float(disease.efficacy[0]),
        "first_groups": first_groups if usual_first_groups(table, "recommended") == first_groups else None,
        "minimum_age": disease.minimum_age,
        "horizon_days": disease.horizon_days,
        "waning_death": disease.waning["death"],
        "waning_infection": disease.waning["infection"],
        "doses_per_person": disease.doses_per_person,
        "future_risk": None if table.basis.future_risk == "past" else table.basis.future_risk,
        "life_table": table.basis.life_table,
    }
    return scenario.model_copy(update={name: defaults[name] for name in defaults if getattr(scenario, name) is None})


def read_settings(table: RiskTable, scenario: Scenario) -> ResolvedScenario:
    table = table.under(basis_of(scenario))
    place, assumptions = table.place, table.jurisdiction.assumptions
    bands, age = place.population.ages, table.position("age")
    asked, scenario = scenario, with_defaults(scenario, table)
    values = dict(scenario)
    if scenario.delay_days >= values["horizon_days"]:
        message = f"Protection would start after the horizon of {scenario.horizon_days} days ends. Shorten the delay."
        raise InputError(message, "delay_days")
    if scenario.reserve > 0 and place.population.vulnerability is None:
        message = f"{place.name} has no vulnerability index, so it can have no reserve. Set the reserve to 0."
        raise InputError(message, "reserve")
    if scenario.transmission and not table.disease.spreads_by_contact:
        message = "This disease does not spread by contact, so transmission cannot be counted. Leave it switched off."
        raise InputError(message, "transmission")
    check_levels(table, "group", asked.first_groups or (), "first_groups")
    natural = np.full(len(bands), assumptions.past_infection_protection)
    _check_ages(scenario)
    eligible = _eligible(table, eligible_ages(scenario))
    uptake = _among_the_eligible(table, scenario, scenario.uptake, "uptake_by_age")[age]
    done = _already_vaccinated(table, scenario)
    willing = eligible * np.maximum(uptake - done, 0)
    campaign = read_campaign(scenario, bands, lambda: _deaths_by_age(table), lambda own: vaccine_protection(table, own))
    schedule = campaign.serve(one_line_of(float(willing @ table.stratum_people))) if campaign.lots else None
    return ResolvedScenario(
        table=table,
        asked=asked,
        scenario=scenario,
        quota=_people_supplied(table, scenario, campaign, schedule),
        efficacy=_mean_efficacy(table) if scenario.efficacy is None else scenario.efficacy,
        horizon_days=values["horizon_days"],
        doses_per_person=values["doses_per_person"],
        vaccine=vaccine_protection(table, scenario),
        campaign=campaign,
        schedule=schedule,
        past_infection=_protection(_against_each(table.disease, natural), table.disease.waning),
        eligible=eligible,
        done=done,
        willing=willing,
        first_groups=first_groups_of(table, asked, asked.strategy),
        passed_over=regions_passed_over(table, asked, asked.strategy),
    )


def _check_ages(scenario: Scenario) -> None:
    if (ages := product_ages(scenario, VaccineProduct())).is_empty:
        raise InputError(
            f"Nobody is eligible: the maximum age is at or under the minimum of {age_words(ages.start)}. Raise it, or "
            "lower the minimum age.",
            "maximum_age",
        )
    for name, product in scenario.products.items():
        if (ages := product_ages(scenario, product)).is_empty:
            message = f"The maximum age of {name} is at or under its minimum of {age_words(ages.start)}."
            raise InputError(f"{message} Change one of them.", "products")


def _people_supplied(table: RiskTable, scenario: Scenario, campaign: Campaign, schedule: Schedule | None) -> int:
    if schedule is not None:
        return round(schedule.people)
    if scenario.doses is not None:
        return min(campaign.courses(scenario.doses), 10**10)
    if scenario.budget is not None and scenario.price is not None:
        giving = (
            usual_cost_of_giving(table.place) if scenario.administration_cost is None else scenario.administration_cost
        )
        course = campaign.products[0].doses_per_person * (scenario.price / (1 - scenario.wastage) + giving)
        return min(math.floor(scenario.budget / course + 1e-9), 10**10) if course else 10**10
    return scenario.quota or 0


def _already_vaccinated(table: RiskTable, scenario: Scenario) -> Floats:
    """By stratum."""
    groups = {
        name: share
        for name, share in scenario.already_vaccinated.items()
        if not name[:1].isdigit() or name in table.levels("group")
    }
    ages = {label: share for label, share in scenario.already_vaccinated.items() if label not in groups}
    check_levels(table, "group", list(groups), "already_vaccinated")
    try:
        shares = by_age(table.place.population.ages, 0.0, ages, "already_vaccinated")[table.position("age")]
    except InputError as error:
        raise InputError(str(error), "already_vaccinated") from None
    for name, share in groups.items():
        shares[table.strata_in("group", (name,))] = share
    return shares


def vaccine_protection(table: RiskTable, scenario: Scenario) -> Protection:
    """For a scenario whose defaults are filled in."""
    bands, values = table.place.population.ages, dict(scenario)
    usual = table.disease.efficacy if scenario.efficacy is None else scenario.efficacy
    initial = _against_each(table.disease, _among_the_eligible(table, scenario, usual, "efficacy_by_age"))
    for event in EVENTS:
        if (own := values.get(f"efficacy_{event}")) is not None:
            initial[event] = np.full(len(bands), own)
    death, other = values["waning_death"], values["waning_infection"]
    admission = scenario.waning_admission
    if admission is None:
        admission = table.disease.waning["admission"] if table.disease.profile else death
    return _protection(initial, {"death": death, "infection": other, "symptoms": other, "admission": admission})


def _deaths_by_age(table: RiskTable) -> Floats:
    return table.total_by("age", table.people * table.risks.exposures(table.disease.horizon_days, 0.0)[0].risk)


def _mean_efficacy(table: RiskTable) -> float:
    deaths = _deaths_by_age(table)
    return float(np.average(table.disease.efficacy, weights=deaths if deaths.any() else None))


def _eligible(table: RiskTable, limits: AgeSpan) -> Floats:
    """By stratum. A typed group whose ages cut a band is in just its own part of that band."""
    bands, weights, age = table.place.population.ages, table.jurisdiction.assumptions.age_weights, table.position("age")
    shares = shares_within(bands, limits, weights)[age]
    for own in table.basis.own_groups:
        ages, members = AgeSpan.of_band(AgeBand.from_label(own.ages)), table.strata_in("group", (own.name,))
        eligible, everyone = (shares_within(bands, span, weights) for span in (ages & limits, ages))
        shares[members] = ratio(eligible, everyone)[age[members]]
    return shares


def _among_the_eligible(table: RiskTable, scenario: Scenario, usual: Floats | float, field: str) -> Floats:
    """By band: the mean of a setting by age. A range that cuts a band counts for its share of the eligible in it."""
    bands, weights = table.place.population.ages, table.jurisdiction.assumptions.age_weights
    values, limits = np.full(len(bands), usual, dtype=float), eligible_ages(scenario)
    spans: list[AgeSpan] = []
    covered, total = np.zeros((2, len(bands)))
    for label, value in getattr(scenario, field).items():
        span = AgeSpan.of_band(AgeBand.from_label(label))
        if not all((span & other).is_empty for other in spans):
            raise InputError(f"Ages {label} overlap another range in {field}. Give each age once.", field)
        spans.append(span)
        both, eligible, in_range = (shares_within(bands, ages, weights) for ages in (span & limits, limits, span))
        share = np.where(eligible > 0, ratio(both, eligible), in_range)
        covered, total = covered + share, total + share * value
    return np.asarray(total + (1 - covered).clip(0, 1) * values)


def _against_each(disease: Disease, against_death: Floats) -> dict[Event, Floats]:
    return {
        event: np.minimum(against_death * efficacy_ratio, 1)
        for event, efficacy_ratio in disease.efficacy_ratios.items()
    }


def _protection(initial: Mapping[Event, Floats], lost: Mapping[Event, float]) -> Protection:
    return Protection(initial, {event: -math.log1p(-share) / WANING_PERIOD_DAYS for event, share in lost.items()})


def by_age(bands: Sequence[AgeBand], everyone: Floats | float, exceptions: Mapping[str, float], field: str) -> Floats:
    shares, taken = np.full(len(bands), everyone, dtype=float), np.zeros(len(bands), dtype=bool)
    for label, share in exceptions.items():
        within = bands_within(bands, label, field)
        if (taken & within).any():
            raise InputError(f"Ages {label} overlap another range in {field}. Give each age once.", field)
        shares[within] = share
        taken |= within
    return shares


@lru_cache(4096)
def bands_within(bands: tuple[AgeBand, ...], label: str, field: str) -> Booleans:
    """Which bands make up a range of ages. A limit that falls inside a band is refused."""
    ages = AgeBand.from_label(label)
    limits = [ages.low] if ages.high is None else [ages.low, ages.high + 1]
    for band in bands:
        if any(band.low < limit and (band.high is None or limit <= band.high) for limit in limits):
            known = listing([band.label for band in bands])
            message = f"Ages {label} cut the band {band.label} in two. Start and end where the bands do: {known}."
            raise InputError(message, field)
    return np.array([band.share_within(ages) == 1 for band in bands])


def check_levels(table: RiskTable, factor: str, names: Sequence[str], field: str) -> None:
    known = table.levels(factor)
    for name in names:
        if name not in known:
            choices = known if len(known) <= 12 else get_close_matches(name, known, cutoff=0)
            message = f"{table.place.name} has no {factor} called {name!r}. Try {listing(choices, 'or')}."
            raise InputError(message, field)
