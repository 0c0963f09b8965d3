"""From a scenario to each strategy's plan, and to what a model makes of those plans."""

import weakref
from collections.abc import Mapping, Sequence
from dataclasses import replace

from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.prioritization.advice.choice import Advice, choose
from vaxdash.prioritization.advice.rule import Lines
from vaxdash.prioritization.declarations import Work
from vaxdash.prioritization.direct.model import DirectModel, start_days
from vaxdash.prioritization.memory import LARGEST_BYTES, remember, remember_gains
from vaxdash.prioritization.plans.catalogue import STRATEGIES, Strategy
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.plans.queues import Queue, form_queue
from vaxdash.prioritization.plans.strategies import (
    Tiering,
    available_strategies,
    by_age_order,
    by_tiers,
    check_strategy,
    tiering,
)
from vaxdash.prioritization.plans.tiers import EVERYONE_FROM_THE_OLDEST
from vaxdash.prioritization.result import Key, Model, Result
from vaxdash.prioritization.scenario import Scenario, cache_key
from vaxdash.prioritization.scheduling import checkpoint, reserve_memory
from vaxdash.prioritization.settings import ResolvedScenario, read_settings
from vaxdash.prioritization.transmission import search
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.prioritization.transmission.outbreak import Outbreak
from vaxdash.prioritization.transmission.weights import Weights
from vaxdash.risk.table import RiskTable

_OUTBREAKS_KEPT = 3
_LISTS_KEPT = 4
_MOST_ARRAYS_BY_CONDITION_SET = 14
"""At any one time, where gains are too large to keep."""
_ARRAYS_IN_A_RESULT = 110
"""By block: each strategy's queue, coverage and outcomes."""


class _Prepared:
    """All that a new quota, or a new setting of transmission, leaves as it is."""

    def __init__(self, settings: ResolvedScenario, keep: bool) -> None:
        self.direct = DirectModel(settings, keep)
        self.queues: dict[Strategy, Queue] = {}
        self.lists: dict[tuple[tuple[str, ...], Lines], Queue] = {}


class _Outbreaks:
    """A table's last few. Neither the vaccine nor the plan changes how an epidemic starts."""

    def __init__(self, table: RiskTable) -> None:
        self._weights = Weights(table)
        self._last: dict[str, Outbreak] = {}

    def of(self, settings: ResolvedScenario) -> Outbreak:
        key = cache_key(settings.scenario, Work.SPREAD if settings.done.any() else Work.OUTBREAK)
        last = self._last
        outbreak = last.get(key) or Outbreak(settings, self._weights)
        self._last = dict([*last.items()][-_OUTBREAKS_KEPT:]) | {key: outbreak}
        return outbreak


def _outbreak(settings: ResolvedScenario) -> Outbreak:
    table = settings.table
    size = 16 * table.block_people.nbytes + 2 * table.people.nbytes
    return remember((table, "outbreaks"), size, lambda: _Outbreaks(table)).of(settings)


class Planner:
    """Makes one scenario's plans. Tiers are ranked by direct gain, whichever model scores them.

    With `keep`, the work that a new quota would not change is kept for the next scenario.
    """

    def __init__(self, table: RiskTable, scenario: Scenario, keep: bool = False) -> None:
        self.settings = settings = read_settings(table, scenario)
        by_condition_set, by_block = settings.table.people.nbytes, settings.table.block_people.nbytes
        size = max(by_condition_set, 3 * by_block) * (4.5 + 7 * len(start_days(settings)[0]))
        reserve_memory(min(size, _MOST_ARRAYS_BY_CONDITION_SET * by_condition_set) + _ARRAYS_IN_A_RESULT * by_block)
        if keep and size <= LARGEST_BYTES:
            key = settings.table, cache_key(settings.scenario, Work.GAINS)
            prepared = remember_gains(key, size, lambda: _Prepared(settings, keep=True))
        else:
            prepared = _Prepared(settings, keep=size <= LARGEST_BYTES)
        self._keep, self._prepared, self.direct = keep, prepared, prepared.direct
        self.transmission_model = TransmissionModel(settings, _outbreak(settings)) if scenario.transmission else None
        self.model: Model = self.transmission_model or self.direct

    def ranked(self, tiers: Tiering, gain: Floats | None = None) -> Plan:
        """After the first tier that all strategies share, apart from the recommended list."""
        checkpoint()
        gain = self.direct.ranking.for_units(tiers.rows) if gain is None else gain
        return self._plan_of(form_queue(self.settings.for_strategy("optimal"), tiers, gain))

    def _plan_of(self, queue: Queue) -> Plan:
        return Plan.of(self.settings, queue)

    def listed(self, first: tuple[str, ...], lines: Lines) -> Plan:
        """The first groups one after another, the lines, and everyone else from the oldest down."""
        last = self._prepared.lists
        if (queue := last.get((first, lines))) is None:
            tiers = replace(by_tiers(self.settings.table, (*lines, EVERYONE_FROM_THE_OLDEST)), first_in_order=first)
            queue = form_queue(replace(self.settings, first_groups=first), tiers, self.direct.ranking.by_block)
            queue = queue.passing_over(self.settings.for_strategy("recommended"))
            self._prepared.lists = dict([*last.items()][-_LISTS_KEPT:]) | {(first, lines): queue}
        return self._plan_of(queue)

    def following(self, plan: Plan) -> Plan:
        """Another scenario's order for the same place, with this one's uptake, pace and supply."""
        table, queue = self.settings.table, plan.order
        people = table.people if queue.rows > len(table.block_people) else table.block_people
        sizes = queue.totals(people * self.settings.willing)
        return self._plan_of(replace(queue, lines=replace(queue.lines, sizes=sizes)))

    @cached_property
    def advice(self) -> Advice:
        return self._advise(cautious=True)

    @cached_property
    def bolder_advice(self) -> Advice:
        """Under transmission: what the same rule picks if R is as set and all of the effect is counted."""
        return self._advise(cautious=False)

    def _advise(self, cautious: bool) -> Advice:
        """Past death rates by region mostly fade, so the list goes by the forecast unless they were chosen."""
        table, asked = self.settings.table, self.settings.asked.model_copy(update={"strategy": "recommended"})

        def search() -> Advice:
            uses_past_rates = table.basis.uses_past_deaths and table.basis.future_risk == "past"
            taken_as_lasting = asked.future_risk == "past" or table.jurisdiction.regional_risks_last
            if not uses_past_rates or taken_as_lasting or len(table.levels("region")) == 1:
                return choose(self, cautious=cautious)
            basis = replace(table.basis, future_risk="forecast")
            forecast = remember((table, "forecast"), 3 * table.people.nbytes, lambda: table.under(basis))
            return choose(Planner(forecast, asked.replace(future_risk="forecast"), self._keep), self, cautious)

        key = weakref.ref(table), "advice", cautious, cache_key(asked, Work.SEARCH), self.settings.quota
        return remember(key, 0, search)

    def plan(self, strategy: Strategy) -> Plan:
        if strategy == "recommended":
            return self.listed(self.advice.first, self.advice.chosen.lines)
        if STRATEGIES[strategy].needs:
            return self._new_plan(strategy)
        if strategy not in self._prepared.queues:
            self._prepared.queues[strategy] = self._new_plan(strategy).order
        return self._plan_of(self._prepared.queues[strategy])

    def _new_plan(self, strategy: Strategy) -> Plan:
        table, transmission_model = self.settings.table, self.transmission_model
        if transmission_model and strategy == "most_contacts":
            return self.ranked(by_age_order(table, search.most_contacts(transmission_model)))
        if transmission_model and strategy == "best_age_order":
            model = transmission_model.with_settings(self.settings.for_strategy(strategy))
            key = weakref.ref(table), "best order", cache_key(self.settings.scenario, Work.SEARCH), self.settings.quota
            order = remember(key, 0, lambda: search.best_age_order(model, self.settings.quota))
            return self.ranked(by_age_order(table, order))
        tiers = tiering(table, strategy, self.settings.scenario)
        if transmission_model and strategy == "optimal_spread":
            starts = [self.plan("optimal"), self.plan("most_contacts")]
            return search.optimal_spread(transmission_model, starts, lambda gain: self.ranked(tiers, gain))
        own = self.settings.for_strategy(strategy)
        queue = (
            form_queue(own, tiers, self.direct.ranking.by_block) if strategy == "guidance" else self.ranked(tiers).order
        )
        return self._plan_of(queue.passing_over(own))

    def shares(self, plans: Mapping[Key, Plan]) -> tuple[float, dict[Key, float]]:
        """The objective with no vaccination, and the share of it that each plan averts."""
        objective = self.settings.scenario.objective
        burden, averted = self.model.score(plans, [objective])
        total = float(burden[objective].sum())
        return total, {key: float(ratio(amounts[objective].sum(), total)) for key, amounts in averted.items()}


def evaluate(table: RiskTable, scenario: Scenario, strategies: Sequence[Strategy] | None = None) -> Result:
    """Run the named strategies, or else all that the place and scenario allow."""
    planner = Planner(table, scenario, keep=True)
    table = planner.settings.table
    check_strategy(table, scenario)
    plans = {name: planner.plan(name) for name in strategies or available_strategies(table, scenario)}
    advice = planner.advice if "recommended" in plans else None
    settings = planner.settings
    own = plans.get(scenario.strategy)
    if own and own.schedule is not settings.schedule:  # Who gets which product, and how many, depends on the queue.
        settings = replace(settings, schedule=own.schedule, quota=round(own.quota))
    return Result(settings, planner.model, plans, *planner.model.score(plans), advice)
