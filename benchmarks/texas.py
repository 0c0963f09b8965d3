"""The largest built-in jurisdiction: `python -m benchmarks.texas`. Exits with 1 if a target is missed.

Opening counts everything from a new process with an empty cache to the risk table: imports, the stored population, the
hazards and the cache's writes. Each scenario is new, and has all nine strategies with intervals from 1,000 draws.
"""

import os
import resource
import statistics
import sys
import tempfile
import time

SCENARIOS = 15


def measure() -> list[tuple[str, float, float]]:
    """Each measure's name, value and target."""
    started = time.perf_counter()
    import vaxdash
    from vaxdash.storage.models import load_risk_table
    from vaxdash.threads import use_one_thread

    use_one_thread()
    load_risk_table("us-tx")
    opening = time.perf_counter() - started

    times = []
    for index in range(SCENARIOS + 1):
        scenario = vaxdash.Scenario(
            jurisdiction="us-tx", quota=2_000_000 + 311_111 * index, efficacy=0.95 - index / 100
        )
        started = time.perf_counter()
        vaxdash.compare(scenario)
        times.append(time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        ("Opening (s)", opening, 5),
        ("Opening and the first scenario (s)", opening + times[0], 5),
        (f"A scenario, median of {SCENARIOS} (s)", statistics.median(times[1:]), 0.7),
        (f"A scenario, slowest of {SCENARIOS} (s)", max(times[1:]), 0.7),
        ("Peak memory (MB)", peak / 1e6, 1000),
    ]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VAXDASH_CACHE_DIR"] = folder
        results = measure()
    print(f"{'Texas, 254 counties':<38}{'measured':>9}{'target':>8}")
    for name, value, target in results:
        print(f"{name:<38}{value:>9.2f}{target:>8g}{'  MISSED' * (value > target)}")
    return int(any(value > target for _, value, target in results))


if __name__ == "__main__":
    sys.exit(main())
