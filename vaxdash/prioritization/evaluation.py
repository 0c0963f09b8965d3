"""From a scenario to each strategy's plan, and to what a model makes of those plans."""

from collections.abc import Mapping, Sequence

from vaxdash.prioritization.direct.model import DirectModel
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.plans.queues import form_queue
from vaxdash.prioritization.plans.strategies import Tiering, available_strategies, check_strategy, tiering
from vaxdash.prioritization.result import Key, Model, Result
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import read_settings
from vaxdash.risk.table import RiskTable


class Planner:
    """Makes one scenario's plans. Tiers are ranked by direct gain, whichever model scores them."""

    def __init__(self, table: RiskTable, scenario: Scenario) -> None:
        self.settings = read_settings(table, scenario)
        self.direct = DirectModel(self.settings)
        self.model: Model = self.direct

    def ranked(self, tiers: Tiering) -> Plan:
        queue = form_queue(self.settings, tiers, self.direct.ranking.for_units(tiers.rows))
        return Plan(queue, deliveries(self.settings), self.settings.quota)

    def plan(self, strategy: Strategy) -> Plan:
        return self.ranked(tiering(self.settings.table, strategy, self.settings.scenario))

    def gains(self, plans: Mapping[Key, Plan]) -> dict[Key, float]:
        """How much of the objective each plan averts."""
        objective = self.settings.scenario.objective
        return {key: float(each[objective].sum()) for key, each in self.model.averted(plans, [objective]).items()}

    def burden(self) -> float:
        objective = self.settings.scenario.objective
        return float(self.model.burden([objective])[objective].sum())


def evaluate(table: RiskTable, scenario: Scenario, strategies: Sequence[Strategy] | None = None) -> Result:
    """Run the named strategies, or else all that the place and scenario allow."""
    check_strategy(table, scenario)
    planner = Planner(table, scenario)
    plans = {name: planner.plan(name) for name in strategies or available_strategies(table, scenario)}
    return Result(planner.settings, planner.model, plans, planner.model.burden(), planner.model.averted(plans))
