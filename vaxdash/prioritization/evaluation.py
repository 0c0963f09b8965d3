"""From a scenario to each strategy's plan, and to what a model makes of those plans."""

from collections.abc import Mapping, Sequence

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.direct.model import DirectModel, start_days
from vaxdash.prioritization.memory import LARGEST_BYTES, remember
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.plans.queues import Queue, form_queue
from vaxdash.prioritization.plans.strategies import (
    Tiering,
    available_strategies,
    by_age_order,
    check_strategy,
    tiering,
)
from vaxdash.prioritization.result import Key, Model, Result
from vaxdash.prioritization.scenario import SPREAD_STRATEGIES, Scenario, Strategy
from vaxdash.prioritization.settings import Settings, read_settings
from vaxdash.prioritization.transmission import search
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.prioritization.transmission.outbreak import Outbreak
from vaxdash.prioritization.transmission.weights import Weights
from vaxdash.prioritization.turns import claim, give_way
from vaxdash.risk.table import RiskTable

_OUTBREAKS_KEPT = 3
_CHANGES_NO_GAIN = {
    *("quota", "strategy", "draws", "seed", "factors", "tiers", "rule_floor", "hospital_beds"),
    *("price", "administration_cost", "admission_cost", "willingness_to_pay", "currency"),
}
_CHANGES_ONLY_SPREAD = {
    *("transmission", "reproduction_number", "weekly_growth", "infected_now", "weekly_infections", "weekly_deaths"),
    *("efficacy_onward", "all_or_nothing", "latent_days", "infectious_days", "contacts"),
}


class _Prepared:
    """All that a new quota, or a new setting of transmission, leaves as it is."""

    def __init__(self, settings: Settings, keep: bool) -> None:
        self.direct = DirectModel(settings, keep)
        self.queues: dict[Strategy, Queue] = {}


class _Outbreaks:
    """A table's last few. Neither the vaccine nor the plan changes how an epidemic starts."""

    def __init__(self, table: RiskTable) -> None:
        self._weights = Weights(table)
        self._last: dict[str, Outbreak] = {}

    def of(self, settings: Settings) -> Outbreak:
        key = settings.scenario.model_dump_json(include=_CHANGES_ONLY_SPREAD | {"horizon_days", "epidemic_size"})
        last = self._last
        outbreak = last.get(key) or Outbreak(settings, self._weights)
        self._last = dict([*last.items()][-_OUTBREAKS_KEPT:]) | {key: outbreak}
        return outbreak


def _outbreak(settings: Settings) -> Outbreak:
    table = settings.table
    size = 16 * table.block_people.nbytes + 2 * table.people.nbytes
    return remember((table, "outbreaks"), size, lambda: _Outbreaks(table)).of(settings)


class Planner:
    """Makes one scenario's plans. Tiers are ranked by direct gain, whichever model scores them.

    With `keep`, the work that a new quota would not change is kept for the next scenario.
    """

    def __init__(self, table: RiskTable, scenario: Scenario, keep: bool = False) -> None:
        self.settings = settings = read_settings(table, scenario)
        size = settings.table.people.nbytes * (4.5 + 7 * len(start_days(settings)[0]))
        claim(size)
        if keep and size <= LARGEST_BYTES:
            key = settings.table, settings.scenario.model_dump_json(exclude=_CHANGES_NO_GAIN | _CHANGES_ONLY_SPREAD)
            prepared = remember(key, size, lambda: _Prepared(settings, keep=True))
        else:
            prepared = _Prepared(settings, keep=False)
        self.direct, self._queues = prepared.direct, prepared.queues
        self.spread = TransmissionModel(settings, _outbreak(settings)) if scenario.transmission else None
        self.model: Model = self.spread or self.direct

    def ranked(self, tiers: Tiering, gain: Floats | None = None) -> Plan:
        give_way()
        gain = self.direct.ranking.for_units(tiers.rows) if gain is None else gain
        return Plan(form_queue(self.settings, tiers, gain), deliveries(self.settings), self.settings.quota)

    def plan(self, strategy: Strategy) -> Plan:
        if strategy in ("custom", "tiers", *SPREAD_STRATEGIES):
            return self._new_plan(strategy)
        if strategy not in self._queues:
            self._queues[strategy] = self._new_plan(strategy).queue
        return Plan(self._queues[strategy], deliveries(self.settings), self.settings.quota)

    def _new_plan(self, strategy: Strategy) -> Plan:
        table, spread = self.settings.table, self.spread
        if spread and strategy == "most_contacts":
            return self.ranked(by_age_order(table, search.most_contacts(spread)))
        if spread and strategy == "best_age_order":
            key = (
                table,
                "best order",
                self.settings.scenario.model_dump_json(exclude=_CHANGES_NO_GAIN),
                self.settings.quota,
            )
            order = remember(key, table.people.nbytes, lambda: search.best_age_order(spread, self.settings.quota))
            return self.ranked(by_age_order(table, order))
        tiers = tiering(table, strategy, self.settings.scenario)
        if spread and strategy == "optimal_spread":
            starts = [self.plan("optimal"), self.plan("most_contacts")]
            return search.optimal_spread(spread, starts, lambda gain: self.ranked(tiers, gain))
        return self.ranked(tiers)

    def shares(self, plans: Mapping[Key, Plan]) -> tuple[float, dict[Key, float]]:
        """The objective with no vaccination, and the share of it that each plan averts."""
        objective = self.settings.scenario.objective
        burden, averted = self.model.score(plans, [objective])
        total = float(burden[objective].sum())
        return total, {key: float(ratio(each[objective].sum(), total)) for key, each in averted.items()}


def evaluate(table: RiskTable, scenario: Scenario, strategies: Sequence[Strategy] | None = None) -> Result:
    """Run the named strategies, or else all that the place and scenario allow."""
    planner = Planner(table, scenario, keep=True)
    table = planner.settings.table
    check_strategy(table, scenario)
    plans = {name: planner.plan(name) for name in strategies or available_strategies(table, scenario)}
    return Result(planner.settings, planner.model, plans, *planner.model.score(plans))
