"""How long the cost-effectiveness model takes: `python -m benchmarks.economics`. Exits with 1 if a target is missed."""

import statistics
import sys
import timeit
from collections.abc import Callable

from vaxdash.economics import EconomicScenario, analyse, evaluate, probabilistic
from vaxdash.economics.defaults import default
from vaxdash.views.economics.decision import tornado_chart
from vaxdash.views.economics.sensitivity import variations

REPEATS = 15
SCENARIO = EconomicScenario(strategy="occupation", supply="low", draws=1000)
"""The strategy with the most tiers and cohorts, and the longest rollout."""
CALIBRATED = SCENARIO.replace(death_targets=default("death_targets")["base"])


def tornado() -> object:
    analysis = analyse(SCENARIO)
    return tornado_chart(analysis, variations(analysis))


def draws() -> object:
    drawn = probabilistic(analyse(SCENARIO))
    return drawn.summary(), drawn.acceptability()


TARGETS: list[tuple[str, Callable[[], object], int]] = [
    ("A scenario with its tier ratios", lambda: evaluate(SCENARIO), 20),
    ("The same, calibrated to death targets", lambda: evaluate(CALIBRATED), 20),
    ("The tornado", tornado, 150),
    ("1,000 probabilistic draws", draws, 1000),
]


def main() -> int:
    print(f"{'Wall time in ms, of ' + str(REPEATS) + ' runs':<40}{'median':>8}{'slowest':>9}{'target':>8}")
    missed = False
    for name, task, target in TARGETS:
        task()  # Reads the parameter files.
        times = [1000 * seconds for seconds in timeit.repeat(task, number=1, repeat=REPEATS)]
        median = statistics.median(times)
        missed |= median > target
        print(f"{name:<40}{median:>8.1f}{max(times):>9.1f}{target:>8}{'  MISSED' * (median > target)}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
