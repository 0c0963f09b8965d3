"""The prioritization model on California: `python -m benchmarks.scenarios`.

Every scenario has a new quota, efficacy and seed, and nothing but the risk table is kept between them.
"""

import sys
from collections.abc import Iterator
from statistics import median

import numpy as np

import vaxdash
from benchmarks.timing import Row, milliseconds, report
from vaxdash.threads import use_one_thread

RUNS = 30
EVERY_OPTION = {
    "factors": "age,region,sex,group,condition_detail",
    "tiers": [{"any_of": [{"age": "70+"}, {"condition": "diabetes"}]}, {"any_of": [{"group": "frontline_worker"}]}],
    "uptake": 0.7,
    "uptake_by_age": {"60+": 0.9},
    "efficacy_by_age": {"80+": 0.8},
    "per_week": 250_000,
    "delay_days": 14,
    "reserve": 0.3,
    "epidemic_size": 1.5,
}
RANDOM = np.random.default_rng(0)


def scenarios(**settings: object) -> list[vaxdash.Scenario]:
    return [
        vaxdash.Scenario(
            quota=int(RANDOM.integers(2e6, 25e6)), efficacy=RANDOM.uniform(0.5, 1), seed=int(RANDOM.integers(1e6))
        ).replace(**settings)
        for _ in range(RUNS)
    ]


def measure() -> Iterator[Row]:
    use_one_thread()
    fast = vaxdash.compare()
    plain = milliseconds(vaxdash.compare, scenarios())
    for name, times, target in (
        ("Nine strategies, 1,000 draws", plain, 110),
        ("Eleven strategies, every option on", milliseconds(vaxdash.compare, scenarios(**EVERY_OPTION)), 300),
        ("The rule search, every option on", milliseconds(vaxdash.announceable_rule, scenarios(**EVERY_OPTION)), 1000),
    ):
        yield f"{name}: median of {RUNS} (ms)", median(times), target
        yield f"{name}: slowest (ms)", max(times), target

    results = []
    (slow,) = milliseconds(lambda each: results.append(vaxdash.compare(each, simulate=True)), [vaxdash.Scenario()])
    widths = [frame["averted_high"] - frame["averted_low"] for frame in (fast, *results)]
    yield "The literal simulation, 1,000 draws (s)", slow / 1000, None
    yield "Its time over the fast method's median (aim: 300 or more)", slow / median(plain), None
    yield "Largest gap between their intervals' widths (%)", 100 * (widths[0] / widths[1] - 1).abs().max(), 15


if __name__ == "__main__":
    sys.exit(report(measure()))
