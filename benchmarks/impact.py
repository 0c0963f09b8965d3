"""How long the impact models take: `python -m benchmarks.impact [DATA_FOLDER]`, by default on the synthetic example.

Each repeat has a new seed, so drawing the 1,000 parameter sets is included. Imports and reading the files are not.
With `--coverage` instead, it shows how often the primary model's intervals hold the synthetic example's true effect.
"""

import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from vaxdash import impact
from vaxdash.impact.analysis import Data, variants
from vaxdash.impact.defaults import INTERVALS, MODELS
from vaxdash.intake.impact.example import expected_cases
from vaxdash.threads import use_one_thread

ONE_SECONDS = 0.2
ALL_SECONDS = 2.0
REPEATS = 5

_seeds = count(1)


def measure(work: Callable[..., object], data: Data, **settings: str) -> tuple[float, float]:
    """Median seconds, by the clock and of the processor."""
    times = []
    for _ in range(REPEATS):
        scenario = impact.ImpactScenario(seed=next(_seeds), draws=1000).replace(**settings)
        clock, processor = time.perf_counter(), time.process_time()
        work(scenario, data)
        times.append((time.perf_counter() - clock, time.process_time() - processor))
    clocks, processors = zip(*times, strict=True)
    return statistics.median(clocks), statistics.median(processors)


def coverage(repeats: int = 400) -> None:
    """Cases with Poisson noise and a further 5% error, independent between age groups but not always between weeks."""
    random, expected = np.random.default_rng(0), expected_cases(1)
    truth = impact.example().truly_averted["cases"].sum()
    for correlation in (0, 0.8):
        results = []
        for _ in range(repeats):
            error = random.standard_normal(expected.shape)
            for week in range(1, expected.shape[1]):
                error[:, week] = correlation * error[:, week - 1] + np.sqrt(1 - correlation**2) * error[:, week]
            cases = random.poisson(expected * np.exp(0.05 * error - 0.05**2 / 2)).astype(float)
            data = replace(impact.example(), counts={"cases": cases})
            scenarios = [impact.ImpactScenario(intervals=method, clip=False) for method in INTERVALS]
            results.append([impact.estimate(each, data).totals["cases"].averted[0] for each in scenarios])
        value, low, high = np.transpose(results)
        held = ((low < truth) & (truth < high)).mean(axis=1)
        shares = ", ".join(f"{method} {share:.0%}" for method, share in zip(INTERVALS, held, strict=True))
        print(f"Correlation {correlation} between weeks: bias {value.mean() / truth - 1:+.1%}; {shares}")


def main() -> int:
    use_one_thread()
    if sys.argv[1:] == ["--coverage"]:
        coverage()
        return 0
    data = impact.read_data(sys.argv[1]) if len(sys.argv) > 1 else impact.example()
    analyses = len(impact.sensitivity(data=data).estimates)
    one = partial(measure, impact.estimate, data)
    results = []
    for model in MODELS:
        times = {name: one(model=model, variant=name) for name in variants(impact.ImpactScenario(model=model), data)}
        slowest = max(times, key=times.__getitem__)
        results.append((f"{model}, base", times["base"], ONE_SECONDS))
        results.append((f"{model}, slowest variant ({slowest})", times[slowest], ONE_SECONDS))
    results.append(("primary, block bootstrap", one(intervals="bootstrap"), ONE_SECONDS))
    results.append((f"all {analyses} variants of both models", measure(impact.sensitivity, data), ALL_SECONDS))
    print(data)
    for name, (clock, processor), limit in results:
        print(f"{name:<52}{clock * 1000:7.0f} ms ({processor * 1000:.0f} ms of processor), limit {limit * 1000:.0f} ms")
    return int(any(clock > limit for _, (clock, _), limit in results))


if __name__ == "__main__":
    sys.exit(main())
