"""The first screen's heatmap, and the curves along which the browser moves that screen with the quota."""

from typing import Any

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.plans.strategies import ranked_factors
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Strategy
from vaxdash.views.base import Chart
from vaxdash.views.prioritization.coverage import age_grid, grid_finding, risk_by_region
from vaxdash.views.prioritization.labels import level_label, region_word
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES

MOST_ROWS = 10
_MOST_CORNERS = 40


class Overview:
    """Who gets doses outside the first tier, by age and a few rows.

    The rows are places if the strategy tells them apart, and otherwise health conditions, sexes and groups.
    """

    def __init__(self, result: Result) -> None:
        self.result, table, scenario = result, result.table, result.scenario
        in_tiers = scenario.strategy == "tiers" and any(
            part.region for tier in scenario.tiers or () for part in tier.any_of
        )
        by_region = in_tiers or scenario.reserve > 0 or "region" in (ranked_factors(scenario.strategy, scenario) or ())
        self.labels, self._kind, self._members = (
            self._places() if by_region and len(table.levels("region")) > 1 else self._kinds()
        )
        self._bands = len(table.levels("age"))
        self._cell = np.broadcast_to(self._kind * self._bands + table.position("age"), table.block_people.shape)
        self.people = self._rows_of(table.block_people)

    def _places(self) -> tuple[list[str], Integers, Floats]:
        """The largest, from the highest risk to the lowest, and then the rest together."""
        table = self.result.table
        largest = np.argsort(-table.total_by("region", table.stratum_people), kind="stable")
        own = largest if len(largest) <= MOST_ROWS else largest[: MOST_ROWS - 1]
        own = own[np.argsort(-risk_by_region(self.result)[own], kind="stable")]
        labels = [table.place.region_name(table.levels("region")[region]) for region in own]
        if rest := len(largest) - len(own):
            labels.append(f"{rest} other {region_word(table.jurisdiction, True)}")
        row = np.full(len(largest), len(own))
        row[own] = np.arange(len(own))
        return labels, row[table.position("region")], np.eye(len(labels))

    def _kinds(self) -> tuple[list[str], Integers, Floats]:
        table, first = self.result.table, self.result.scenario.first_groups or ()
        factors = {factor: table.levels(factor) for factor in ("condition", "sex", "group")}
        shape = [len(levels) for levels in factors.values()]
        rows = {"Everyone": np.ones(np.prod(shape))}
        for (factor, levels), index in zip(factors.items(), np.indices(shape).reshape(3, -1), strict=True):
            for number, level in enumerate(levels if len(levels) > 1 else ()):
                if factor != "group" or level not in (NO_GROUP, *first):
                    rows[level_label(factor, level)] = 1.0 * (index == number)
        kind = (np.arange(shape[0])[:, None] * shape[1] + table.position("sex")) * shape[2] + table.position("group")
        return list(rows)[: MOST_ROWS + 1], kind, np.array(list(rows.values()))[: MOST_ROWS + 1]

    def _rows_of(self, amounts: Floats) -> Floats:
        """(row, age), from (block, stratum)."""
        later = amounts * ~self.result.settings.first
        by_kind = np.bincount(self._cell.ravel(), later.ravel(), self._members.shape[1] * self._bands)
        return np.asarray(self._members @ by_kind.reshape(-1, self._bands))

    def chart(self) -> Chart:
        result, vaccinated = self.result, self._rows_of(self.result.vaccinated_by_block)
        data = {
            "who": np.repeat(self.labels, self._bands),
            "age": np.tile(result.table.levels("age"), len(self.labels)),
            "people": self.people.ravel(),
            "vaccinated": vaccinated.ravel(),
            "coverage": ratio(vaccinated, self.people, np.nan).ravel(),
        }
        return Chart(
            "allocation",
            grid_finding(result.settings, self.labels, self.people, vaccinated),
            "Percent vaccinated" + (", outside the first tier." if result.settings.first.any() else "."),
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
        amounts = [people * (settings.willing * ~settings.first)]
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
    if result.scenario.transmission or result.scenario.per_week:
        quotas.append(np.linspace(0, first, points // 6))
    if plan.queue.lines.sizes.shape[1] <= _MOST_CORNERS:
        quotas.append(plan.queue.lines.sizes.sum(axis=0).cumsum())
    return np.unique(np.minimum(np.concatenate(quotas), everyone).round())


def follows_efficacy(result: Result) -> bool:
    """Whether results are in proportion to the efficacy slider, to well within a percent."""
    scenario = result.scenario
    apart = (scenario.efficacy_infection, scenario.efficacy_symptoms, scenario.efficacy_admission)
    if (
        scenario.transmission
        or scenario.efficacy_by_age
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
    return risk < 0.015 and all(np.max(each) <= 1 for each in result.table.disease.efficacy_ratios.values())


def curves_to_follow(result: Result, overview: Overview | None, shown: Outcome) -> dict[str, Any]:
    """For each line, quotas and the shares averted there. Without an `overview`, only the headline's."""
    chosen, points = result.scenario.strategy, 48
    quotas = {
        name: _corners(result, plan, points if name == chosen else points // 2) for name, plan in result.plans.items()
    }
    wanted: dict[Outcome, list[Strategy]] = {outcome: [chosen] for outcome in HEADLINE_OUTCOMES}
    wanted["deaths"].append("random")
    wanted |= {shown: list(result.plans)} if overview else {}
    if result.scenario.transmission:  # One run gives every outcome.
        lines = _shares(result, {each: quotas[each] for names in wanted.values() for each in names}, list(wanted))
    else:
        lines = {}
        for outcome, names in wanted.items():
            lines |= _shares(result, {each: quotas[each] for each in names}, [outcome])
    return {
        "quotas": {name: each.tolist() for name, each in quotas.items()},
        "shares": lines,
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
        "quotas": {name: each.tolist() for name, each in quotas.items()},
        "shares": _shares(result, quotas, [shown]),
    }


def _shares(
    result: Result, quotas: dict[Strategy, Floats], outcomes: list[Outcome]
) -> dict[Outcome, dict[Strategy, list[float]]]:
    return {
        outcome: {name: ratio(each, result.total_burden(outcome)).round(7).tolist() for name, each in curves.items()}
        for outcome, curves in result.model.curves(result.plans, quotas, outcomes).items()
    }
