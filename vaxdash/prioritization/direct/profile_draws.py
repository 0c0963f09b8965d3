"""Draws from a profile's own plausible ranges.

Each draw takes one standard normal z, shared by all ages and strategies, for each of the epidemic's size, its severity,
the efficacy, the tilt of risk toward the old, and the four ratios. A value becomes value x (end / value)^(|z| / 1.96),
where the end is the top of its range if z > 0 and otherwise the bottom.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.diseases.assumptions import HEALTH_WORKERS
from vaxdash.diseases.disease import EVENTS, Event
from vaxdash.diseases.profile import YEARS, Profile, Quantity
from vaxdash.diseases.typed import MOST_RISK
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.direct.draws import Stream, generator, regional_shock
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.protection import Protection
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.by_band import Bands
from vaxdash.risk.table import RiskTable

TILTED_FROM_AGE = 65
MOST_EFFICACY = 0.99
_OTHERS, _WORKERS, _RESIDENTS = range(3)


@dataclass(frozen=True, eq=False)
class ProfileDraws:
    """Multipliers. A kind of person is an age, a sex, a block, and health worker, resident or neither."""

    table: RiskTable
    kind: Integers
    """(block, stratum), numbered within an age band."""
    size: Floats
    """(age, draw): of infection, and so of every event."""
    risk: Mapping[Event, Floats]
    """(age, kind, draw), apart from the size."""
    efficacy: Mapping[Event, Floats]
    """(age, draw), with no cap."""
    shock: Floats | None
    """(region, draw): each region's deaths and admissions over their forecast."""

    def efficacy_of(self, vaccine: Protection, event: Event) -> Floats:
        """(age, draw): what multiplies this vaccine's efficacy."""
        return _capped(self.efficacy[event], vaccine.initial[event][:, None], MOST_EFFICACY)

    def expected(self, event: Event, amounts: Sequence[Floats]) -> Floats:
        """(amount, age, draw), from amounts by (block, stratum). The efficacy is left as it is."""
        table, risk = self.table, self.risk[event]
        result = np.empty((len(amounts), *self.size.shape))
        np.matmul(_by_age(table, self.kind, risk.shape[1], amounts).swapaxes(0, 1), risk, out=result.swapaxes(0, 1))
        result *= self.size
        if self.shock is not None and event in ("death", "admission"):
            by_region = np.array([table.total_by_age(amount, by_region=True).sum(axis=0) for amount in amounts])
            result *= ratio(by_region, by_region.sum(axis=2, keepdims=True)) @ self.shock
        return result


def _by_age(table: RiskTable, label: Integers, labels: int, amounts: Sequence[Floats]) -> Floats:
    """(amount, age, label)."""
    bands = len(table.levels("age"))
    index = np.broadcast_to(table.position("age") * labels + label, amounts[0].shape).ravel()
    totals = np.array([np.bincount(index, amount.ravel(), bands * labels) for amount in amounts], dtype=float)
    return totals.reshape(-1, bands, labels)


def age_tilt(table: RiskTable, profile: Profile) -> tuple[float, float]:
    name = "age_tilt_high_income" if table.place.income_group == "high" else "age_tilt_other"
    low, high = profile.age_tilt or load_parameters("diseases")[name].value
    return low, high


def _multiplier(normal: Floats, value: Floats, low: Floats, high: Floats) -> Floats:
    """(draw, ...)."""
    normal = normal.reshape(-1, *[1] * np.ndim(value))
    ends = np.where(normal > 0, ratio(high, value, otherwise=1.0), ratio(low, value, otherwise=1.0))
    return np.asarray(ends ** (np.abs(normal) / 1.96))


def _capped(multiplier: Floats, value: Floats, most: float) -> Floats:
    return np.minimum(multiplier, np.maximum(ratio(most, value, otherwise=np.inf), 1))


def draw_profile(settings: ResolvedScenario, profile: Profile, draws: int, ratios: bool = True) -> ProfileDraws:
    table, scenario = settings.table, settings.scenario
    key = table, "profile draws", draws, ratios, scenario.seed, scenario.horizon_days, scenario.epidemic_size
    size = draws * (400 * len(table.levels("age")) + 8 * len(table.levels("region"))) + 2 * table.people.nbytes
    return remember(key, size, lambda: _draw(settings, profile, draws, ratios))


def _draw(settings: ResolvedScenario, profile: Profile, draws: int, ratios: bool) -> ProfileDraws:
    table, bands = settings.table, Bands(settings.table.jurisdiction)
    random = generator(settings.scenario, Stream.PROFILE)
    size, severity, efficacy, tilt, *of_ratios = random.standard_normal((draws, 7)).T
    of_ratios.append(random.standard_normal(draws))
    attack = profile["attack_rate"]

    def ends(quantity: Quantity, weights: Floats | float = 1.0) -> list[Floats]:
        return [bands.mean(each * weights) for each in (quantity.value, quantity.low, quantity.high)]

    infected = [end.mean(axis=1) for end in ends(attack)]
    days = settings.horizon_days * settings.scenario.epidemic_size / profile["horizon_days"].single
    drawn = infected[0] * _capped(_multiplier(size, *infected), infected[0], MOST_RISK)
    larger = ratio(1 - (1 - drawn) ** days, 1 - (1 - infected[0]) ** days, otherwise=1.0)

    kind, infection, frailty = _ratio_draws(table, profile, np.array(of_ratios) * ratios)
    root = np.sqrt(_multiplier(tilt, np.array(1.0), *np.array(age_tilt(table, profile))))[:, None, None]
    risk: dict[Event, Floats] = {"infection": infection, "symptoms": infection}
    severe: dict[Event, str] = {"death": "fatality", "admission": "hospitalization"}
    for event, name in severe.items():
        value, low, high = ends(profile[name], attack.value)
        older = np.array(YEARS)[:, None] >= TILTED_FROM_AGE
        old = ratio(bands.mean(profile[name].value * attack.value * older), value)
        worse = _multiplier(severity, value, low, high) * (old * root + (1 - old) / root)
        risk[event] = _capped(worse, ratio(value, bands.mean(attack.value)), MOST_RISK)[..., None, None] * frailty

    def draws_last(values: Floats) -> Floats:
        return np.ascontiguousarray(np.moveaxis(values, 0, -1))

    vaccine = {
        event: draws_last(_multiplier(efficacy, *(end.mean(axis=1) for end in ends(profile[f"efficacy_{event}"]))))
        for event in EVENTS
    }
    by_kind = {
        event: draws_last(np.broadcast_to(multiplier, frailty.shape).reshape(*larger.shape, -1))
        for event, multiplier in risk.items()
    }
    shock = regional_shock(table, settings.scenario, draws)
    return ProfileDraws(table, kind, draws_last(larger), by_kind, vaccine, None if shock is None else shock.T)


def _ratio_draws(table: RiskTable, profile: Profile, normals: Floats) -> tuple[Integers, Floats, Floats]:
    """Each unit's kind, and (draw, age, sex, block, role): multipliers of infection, and of death and admission.

    They keep the mean of each age and sex, over the people among whom the profile's risk was measured.
    """
    blocks, sexes = len(table.block_people), len(table.levels("sex"))
    role = np.where(table.strata_in("group", (HEALTH_WORKERS,)), _WORKERS, _OTHERS)
    role[table.strata_in("group", table.jurisdiction.assumptions.long_term_care_groups)] = _RESIDENTS
    kind = (table.position("sex") * blocks + np.arange(blocks)[:, None]) * 3 + role
    people = _by_age(table, kind, sexes * blocks * 3, [table.block_people]).reshape(-1, sexes, blocks, 3)

    def applied(name: str, normal: Floats, to: Floats) -> tuple[Floats, Floats]:
        """The point ratio, and the draws' multipliers of it."""
        quantity = profile.quantities.get(name, Quantity.of(1))
        drawn = _multiplier(normal, quantity.value[0, :1], quantity.low[0, :1], quantity.high[0, :1])
        return quantity.single**to, drawn[..., None, None, None] ** to

    def mean_kept(name: str, *ratios: tuple[Floats, Floats]) -> Floats:
        point, drawn = (math.prod(ratio_and_draws[part] for ratio_and_draws in ratios) for part in (0, 1))
        before = people * point * np.where(in_care, not profile[name].outside_care_homes, 1)
        after = (before * drawn).sum(axis=(3, 4), keepdims=True)
        return np.asarray(drawn * ratio(before.sum(axis=(2, 3), keepdims=True), after, otherwise=1.0))

    in_care = 1.0 * (np.arange(3) == _RESIDENTS)
    worker = applied("ratio_health_worker", normals[0], 1.0 * (np.arange(3) == _WORKERS))
    frail = applied("ratio_care_home", normals[1], in_care)
    condition = applied("ratio_any_condition", normals[2], np.arange(float(blocks))[:, None])
    exposed = applied("ratio_care_home_infection", normals[3], in_care)
    return kind, mean_kept("attack_rate", worker, exposed), mean_kept("fatality", worker, exposed, frail, condition)
