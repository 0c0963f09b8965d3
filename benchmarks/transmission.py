"""Transmission on California and Texas: `python -m benchmarks.transmission`.

Each is the median of several scenarios with a new quota and R.
"""

import sys
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np

import vaxdash
from benchmarks.timing import Row, milliseconds, report
from tests.support.exact_epidemic import exact_events
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.prioritization.questions.epidemic import MAP_SIZE, mapped_plans
from vaxdash.prioritization.result import estimate
from vaxdash.storage.models import table_for
from vaxdash.threads import use_one_thread

RUNS = 7
TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
RANDOM = np.random.default_rng(0)


def scenarios(place: str) -> list[vaxdash.Scenario]:
    base = vaxdash.Scenario(jurisdiction=place, transmission=True)
    return [
        base.replace(quota=int(RANDOM.integers(3e6, 12e6)), reproduction_number=RANDOM.uniform(1.05, 2))
        for _ in range(RUNS)
    ]


def timed(place: str, task: Callable[[vaxdash.Scenario], object]) -> float:
    return median(milliseconds(task, scenarios(place)))


def one_run_in_scipy(scenario: vaxdash.Scenario) -> float:
    """Its milliseconds, at the loosest tolerance that is as accurate as our integrator."""
    model = (planner := Planner(table_for(scenario), scenario)).transmission_model
    weights = model.outbreak.weights.needed([scenario.objective])
    served = model.served(planner.plan("oldest_first"), weights)
    exact = exact_events(model, served[..., 0], weights)
    ours = np.abs(model.run([served], weights).events.sum(axis=1)[:, 1] / exact - 1)[1:].max()
    for tolerance in TOLERANCES:
        if np.abs(exact_events(model, served[..., 0], weights, tolerance=tolerance) / exact - 1)[1:].max() <= ours:
            break
    return min(milliseconds(lambda _: exact_events(model, served[..., 0], weights, tolerance=tolerance), range(3)))


def measure(place: str) -> Iterator[Row]:
    first = scenarios(place)[0]
    table = table_for(first)
    simple = [each for each in evaluate(table, first).plans if each != "best_age_order"]
    results = [evaluate(table, each, simple) for each in scenarios(place)]
    rows = {
        f"{len(simple)} strategies with no search": (timed(place, lambda each: evaluate(table, each, simple)), 60),
        "their ranges": (median(milliseconds(estimate, results)), 300),
        "best_age_order": (timed(place, lambda each: Planner(table, each).plan("best_age_order")), 100),
        "optimal_spread": (timed(place, lambda each: Planner(table, each).plan("optimal_spread")), 1000),
        "the map": (timed(place, vaxdash.decision_map), 600),
    }
    size = table.people.size / table_for(vaxdash.Scenario()).people.size
    for name, (value, target) in rows.items():
        yield f"{place}: {name} (ms)", value, round(target * size)
    if place == "california":
        runs = MAP_SIZE * (1 + MAP_SIZE * len(mapped_plans(Planner(table, first))))
        slow = runs * np.mean([one_run_in_scipy(each) for each in scenarios(place)])
        yield f"Its {runs} runs in solve_ivp, over the map's time (aim: 100 or more)", slow / rows["the map"][0], None


if __name__ == "__main__":
    use_one_thread()
    sys.exit(report([*measure("california"), *measure("us-tx")]))
