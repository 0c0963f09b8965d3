"""The first screen's heatmap, and the curves along which the browser moves that screen with the quota."""

from functools import partial
from typing import Any

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.views.base import Chart
from vaxdash.views.prioritization.coverage import age_grid, grid_finding, risk_by_region
from vaxdash.views.prioritization.labels import capital, level_label, region_word
from vaxdash.views.prioritization.orders import group_words
from vaxdash.views.prioritization.plan_list import goes_by_region, listed_tiers
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES

MOST_ROWS = 10
MOST_FIRST_ROWS = 4
_MOST_CORNERS = 50


class Overview:
    """Who gets doses, by age and a few rows.

    The rows are places if the strategy tells them apart, and otherwise health conditions, sexes and groups. They leave
    out the first groups, which have rows of their own in a plan that is a list.
    """

    def __init__(self, result: Result) -> None:
        self.result, table, scenario = result, result.table, result.scenario
        by_region = scenario.reserve > 0 or goes_by_region(result)
        self._first_rows, self._counted = 0, ~result.settings.first
        self.labels, self._kind, self._members = (
            self._places() if by_region and len(table.levels("region")) > 1 else self._kinds()
        )
        self._bands = len(table.levels("age"))
        self._cell = np.broadcast_to(self._kind * self._bands + table.position("age"), table.block_people.shape)
        self.people = self._rows_of(table.block_people)

    def _places(self) -> tuple[list[str], Integers, Floats]:
        """The hot spots or the largest, from the highest risk to the lowest, and then the rest together."""
        table = self.result.table
        largest = np.argsort(-table.total_by("region", table.stratum_people), kind="stable")
        if table.hot_spots is not None:
            largest = largest[np.argsort(-table.hot_spots.ratios[largest], kind="stable")]
        own = largest if len(largest) <= MOST_ROWS else largest[: MOST_ROWS - 1]
        own = own[np.argsort(-risk_by_region(self.result)[own], kind="stable")]
        labels = [table.place.region_name(table.levels("region")[region]) for region in own]
        if rest := len(largest) - len(own):
            labels.append(f"{rest} other {region_word(table.jurisdiction, True)}")
        row = np.full(len(largest), len(own))
        row[own] = np.arange(len(own))
        return labels, row[table.position("region")], np.eye(len(labels))

    def _kinds(self) -> tuple[list[str], Integers, Floats]:
        table, settings, tiers = self.result.table, self.result.settings, listed_tiers(self.result)
        factors = {factor: table.levels(factor) for factor in ("condition", "sex", "group")}
        shape = [len(levels) for levels in factors.values()]
        condition, sex, group = (
            np.array(levels)[at] for levels, at in zip(factors.values(), np.indices(shape).reshape(3, -1), strict=True)
        )
        parts = [part for tier in tiers or () for part in tier.any_of]
        later, rows = ~np.isin(group, settings.first_groups), {}
        if tiers is not None and len(settings.first_groups) <= MOST_FIRST_ROWS:
            first = self.result.advice.first if self.result.advice else settings.first_groups
            rows = {capital(group_words(settings, name)): group == name for name in first}
            self._first_rows, self._counted = len(rows), np.ones_like(settings.first)
        rows["Everyone else" if rows else "Everyone"] = later
        told_apart = {
            "condition": (condition, factors["condition"]),
            "sex": (sex, factors["sex"] if tiers is None or any(part.sex for part in parts) else ()),
            "group": (
                group,
                [
                    name
                    for name in factors["group"]
                    if name not in (NO_GROUP, *settings.first_groups)
                    and (tiers is None or any(name in part.group for part in parts))
                ],
            ),
        }
        for factor, (of_kind, levels) in told_apart.items():
            for level in levels if len(factors[factor]) > 1 else ():
                rows[level_label(factor, level)] = later & (of_kind == level)
        kind = (np.arange(shape[0])[:, None] * shape[1] + table.position("sex")) * shape[2] + table.position("group")
        return list(rows)[: MOST_ROWS + 1], kind, np.array(list(rows.values()), dtype=float)[: MOST_ROWS + 1]

    def _rows_of(self, amounts: Floats) -> Floats:
        """(row, age), from (block, stratum)."""
        later = amounts * self._counted
        by_kind = np.bincount(self._cell.ravel(), later.ravel(), self._members.shape[1] * self._bands)
        return np.asarray(self._members @ by_kind.reshape(-1, self._bands))

    def chart(self) -> Chart:
        result, vaccinated = self.result, self._rows_of(self.result.vaccinated_by_block)
        later, leaves_out_first = slice(self._first_rows, None), not self._counted.all()
        data = {
            "who": np.repeat(self.labels, self._bands),
            "age": np.tile(result.table.levels("age"), len(self.labels)),
            "people": self.people.ravel(),
            "vaccinated": vaccinated.ravel(),
            "coverage": ratio(vaccinated, self.people, np.nan).ravel(),
        }
        return Chart(
            "allocation",
            grid_finding(result.settings, self.labels[later], self.people[later], vaccinated[later]),
            "Percent vaccinated" + (", after the first groups." if leaves_out_first else "."),
            age_grid(result.table, self.labels, self.people, vaccinated),
            data,
        )

    def coverage_at(self, quotas: Floats) -> Floats:
        """(quota, row, age)."""
        table, settings, queue = (
            self.result.table,
            self.result.settings,
            self.result.plans[self.result.scenario.strategy].queue,
        )
        people = table.block_people if queue.rows <= 2 else table.people
        cell = self._cell if queue.rows <= 2 else self._cell[np.minimum(np.arange(queue.rows), 1)]
        amounts = [people * (settings.willing * self._counted)]
        (served,) = queue.served(queue.lines.reach(quotas), cell, self._members.shape[1] * self._bands, amounts)
        return ratio(self._members @ served.reshape(len(quotas), -1, self._bands), self.people)


def _corners(result: Result, plan: Plan, points: int) -> Floats:
    """Quotas between which the results are all but straight: where tiers end, and closely just after the first."""
    first, everyone = result.settings.first_tier_size, result.settings.people_willing
    closest = 1e-3 if result.scenario.transmission else 2e-5
    after = np.concatenate([np.geomspace(closest, 1, points), np.linspace(0, 1, points // 2)])
    quotas: list[Any] = [
        [0.0],
        first + (everyone - first) * after,
        plan.deliveries.capacity,
        [result.settings.people_vaccinated],
    ]
    if result.scenario.transmission or result.settings.takes_time:
        quotas.append(np.linspace(0, first, points // 6))
    if np.count_nonzero(sizes := plan.queue.lines.sizes.sum(axis=0)) <= _MOST_CORNERS:
        quotas.append(sizes.cumsum())
    return np.unique(np.minimum(np.concatenate(quotas), everyone).round())


def follows_efficacy(result: Result) -> bool:
    """Whether results are in proportion to the efficacy slider, to well within a percent."""
    scenario = result.scenario
    apart = (scenario.efficacy_infection, scenario.efficacy_symptoms, scenario.efficacy_admission)
    if (
        scenario.transmission
        or scenario.efficacy_by_age
        or scenario.products
        or scenario.already_vaccinated
        or any(each is not None for each in apart)
        or not scenario.efficacy
    ):
        return False
    risk = float(
        ratio(
            np.vdot(result.burden["deaths"], result.burden["deaths"] / np.maximum(result.table.block_people, 1e-9)),
            result.total_burden("deaths"),
        )
    )
    return risk < 0.015 and all(
        np.max(efficacy_ratio) <= 1 for efficacy_ratio in result.table.disease.efficacy_ratios.values()
    )


def curves_to_follow(result: Result, overview: Overview | None, shown: Outcome) -> dict[str, Any]:
    """For each line, quotas and the shares averted there. Without an `overview`, only the headline's."""
    chosen, points = result.scenario.strategy, 48
    quotas = {
        name: _corners(result, plan, points if name == chosen else points // 2) for name, plan in result.plans.items()
    }
    wanted: dict[Outcome, list[Strategy]] = {outcome: [chosen] for outcome in HEADLINE_OUTCOMES}
    wanted["deaths"].append("random")
    wanted |= {shown: list(result.plans)} if overview else {}
    direct = None
    if result.scenario.transmission:  # One run gives every outcome.
        lines = _shares(result, {name: quotas[name] for names in wanted.values() for name in names}, list(wanted))
        direct = _shares(
            result,
            {name: quotas[name] for name in wanted["deaths"] if name in (chosen, "random")},
            list(HEADLINE_OUTCOMES),
            direct_only=True,
        )
    else:
        lines = {}
        for outcome, names in wanted.items():
            lines |= _shares(result, {name: quotas[name] for name in names}, [outcome])
    return {
        "quotas": {name: supplies.tolist() for name, supplies in quotas.items()},
        "shares": lines,
        "direct": direct,
        "burden": {outcome: result.total_burden(outcome) for outcome in OUTCOMES},
        "coverage": overview and np.rint(1000 * overview.coverage_at(quotas[chosen])).astype(int).tolist(),
        "strategy": chosen,
        "shown": shown,
        "efficacy": result.scenario.efficacy if follows_efficacy(result) else None,
    }


def bar_curves(result: Result, shown: Outcome) -> dict[str, Any]:
    """The same for every strategy's bar, where those are sent apart from the headline."""
    quotas = {name: _corners(result, plan, 16) for name, plan in result.plans.items()}
    return {
        "quotas": {name: supplies.tolist() for name, supplies in quotas.items()},
        "shares": _shares(result, quotas, [shown]),
    }


def _shares(
    result: Result, quotas: dict[Strategy, Floats], outcomes: list[Outcome], direct_only: bool = False
) -> dict[Outcome, dict[Strategy, list[float]]]:
    model = result.model
    curves_of = model.curves
    if isinstance(model, TransmissionModel):  # These are only followed until the exact answer comes.
        curves_of = partial(model.curves, direct_only=direct_only, single_precision=True)
    return {
        outcome: {name: ratio(curve, result.total_burden(outcome)).round(7).tolist() for name, curve in curves.items()}
        for outcome, curves in curves_of(result.plans, quotas, outcomes).items()
    }
