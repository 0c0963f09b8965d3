"""What each compromise costs: leaving out a factor, putting groups first, or being wrong about an assumption."""

from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.prioritization.memory import LARGEST_BYTES, remember
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.plans.strategies import available_factors, available_strategies, by_factors, check_strategy
from vaxdash.prioritization.scenario import Factor, Scenario, Strategy
from vaxdash.prioritization.settings import read_settings
from vaxdash.risk.table import RiskTable

Alternative = tuple[str, RiskTable, Scenario]
"""A change of assumption: its name, and what it leads to."""
Shares = Callable[[int], dict[Strategy, float]]
"""At a quota: the percent of the objective that each strategy averts."""


def factor_values(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """The objective averted by the best plan on the scenario's factors (age, if it has none), and on their neighbours.

    `plan` is `chosen`, `add` or `drop` (one `factor`), `none`, `all`, or `all_but_race`.
    """
    check_strategy(table, scenario)
    everything = available_factors(table)
    chosen = frozenset(("age",) if scenario.factors is None else scenario.factors)
    plans: list[tuple[str, str, frozenset[Factor]]] = [("chosen", "", chosen), ("none", "", frozenset())]
    plans += [("drop" if factor in chosen else "add", factor, chosen ^ {factor}) for factor in everything]
    if "race_ethnicity" in everything:
        plans.append(("all_but_race", "", frozenset(everything) - {"race_ethnicity"}))
    plans.append(("all", "", frozenset(everything)))

    planner = Planner(table, scenario, keep=True)
    ordered = {factors: [factor for factor in everything if factor in factors] for _, _, factors in plans}
    burden, results = planner.shares(
        {key: planner.ranked(by_factors(table, factors)) for key, factors in ordered.items()}
    )
    averted = burden * np.array([results[factors] for _, _, factors in plans])
    return pd.DataFrame(
        {
            "plan": [plan for plan, _, _ in plans],
            "factor": [factor for _, factor, _ in plans],
            "factors": [",".join(ordered[factors]) for _, _, factors in plans],
            "outcome": scenario.objective,
            "averted": averted,
            "percent_averted": 100 * ratio(averted, burden),
            "change": averted - averted[0],
        }
    )


def first_tier_cost(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """What the scenario's strategy averts with its first tier (the usual one, if it has none) and with nobody first."""
    check_strategy(table, scenario)
    usual, without = (
        evaluate(table, scenario.replace(first_groups=groups), [scenario.strategy])
        for groups in (scenario.first_groups or None, ())
    )
    rows = [
        (outcome, usual.total_burden(outcome), usual.total(outcome), without.total(outcome)) for outcome in OUTCOMES
    ]
    frame = pd.DataFrame(rows, columns=["outcome", "burden", "averted_with_first_tier", "averted_without"])
    return frame.assign(cost=frame["averted_without"] - frame["averted_with_first_tier"])


def sensitivity(table: RiskTable, scenario: Scenario, alternatives: Iterable[Alternative]) -> pd.DataFrame:
    """The best strategy under each alternative.

    Strategies that are best by construction are left out. `best` is the best of the others, and `best_simple` the best
    that uses one factor. Each is judged on that row's objective.
    """
    check_strategy(table, scenario)
    strategies = [
        strategy for strategy in available_strategies(table, scenario) if not STRATEGIES[strategy].best_by_construction
    ]
    key = table, "alternatives", _without_quota(scenario)
    size = table.people.nbytes * (2 if scenario.factors is None else 200)  # Every risk group can be a tier.
    kept: dict[Hashable, Shares] = remember(key, size, dict)
    rows = []
    for assumption, changed_table, changed in alternatives:
        change = changed_table is table or assumption, _without_quota(changed)
        shares_at = kept.get(change) or _shares(changed_table, changed, strategies)
        follows_quota = changed.transmission or changed.per_week != scenario.per_week
        if size <= LARGEST_BYTES and not follows_quota:
            kept[change] = shares_at
        shares = shares_at(read_settings(changed_table, changed).quota)
        rows.append(
            {
                "assumption": assumption,
                "outcome": changed.objective,
                "best": _winner(shares, strategies),
                "best_simple": _winner(shares, [strategy for strategy in strategies if STRATEGIES[strategy].simple]),
            }
            | {f"percent_averted_{strategy}": share for strategy, share in shares.items()}
        )
    return pd.DataFrame(rows)


def _without_quota(scenario: Scenario) -> str:
    return scenario.model_dump_json(exclude={"quota", "strategy"})


def _shares(table: RiskTable, scenario: Scenario, strategies: Sequence[Strategy]) -> Shares:
    """Under transmission, or with deliveries, they hold only at the scenario's own quota."""
    planner = Planner(table, scenario)
    plans = {strategy: planner.plan(strategy) for strategy in strategies}
    if planner.transmission_model or scenario.deliveries:
        _, gains = planner.shares(plans)
        return lambda _: {strategy: 100 * gain for strategy, gain in gains.items()}
    burden = float(planner.direct.burden([scenario.objective])[scenario.objective].sum())
    curves = planner.direct.curves_of(plans, scenario.objective)
    return lambda quota: {
        strategy: 100 * ratio(curve.at(np.array([quota], float)), burden).item() for strategy, curve in curves.items()
    }


def _winner(shares: dict[Strategy, float], among: Sequence[Strategy]) -> str:
    values = [shares[strategy] for strategy in among]
    return "tie" if len(among) > 1 and max(values) - min(values) < 1e-6 else among[int(np.argmax(np.round(values, 9)))]
