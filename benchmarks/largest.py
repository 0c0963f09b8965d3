"""A worker's memory on jurisdictions at the stated limits: `python -m benchmarks.largest [SHAPE ...]`.

Each shape is invented, fitted, and then served by a new worker that the system allows no more than the promised memory.
Every request is sent twice at once, with different efficacies. It must be answered, or refused with its reason.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.timing import Row, report
from tests.support.calls import CALLBACKS, Reply, fetch, later_calls, results_call
from tests.support.deployments import gunicorn
from vaxdash import Scenario
from vaxdash.links import to_query


class Shape(NamedTuple):
    regions: int
    bands: int
    groups: int
    conditions_with_a_ratio: int

    @property
    def promised_mb(self) -> int:
        """As docs/deployment.md states it. Those in no group count as one more group."""
        combinations = self.regions * self.bands * 2 * (self.groups + 1)
        return round(1000 + 200 * max(combinations - 300_000, 0) / 100_000)


SHAPES = {
    "risk-groups": Shape(1666, 18, 4, 4),
    "plain-conditions": Shape(1666, 18, 4, 0),
    "age-bands": Shape(247, 121, 4, 4),
    "small-age-bands": Shape(2, 121, 4, 4),
    "groups": Shape(1666, 18, 29, 0),
    "conditions": Shape(30, 18, 4, 10),
}
WEEKLY = {"per_week": 200_000, "horizon_days": 730}
DELIVERIES = [{"day": 10 * number, "doses": 200_000, "product": "AB"[number % 2]} for number in range(60)]
REQUESTS = {
    "compare": ("compare", {}),
    "10,000 draws": ("compare", {"draws": 10_000}),
    "60 deliveries": ("compare", {"deliveries": DELIVERIES, "products": {"A": {}, "B": {"maximum_age": 65}}}),
    "a weekly pace": ("compare", WEEKLY),
    "transmission": ("compare", {"transmission": True}),
    "transmission and a weekly pace": ("compare", {"transmission": True} | WEEKLY),
    "the allocation list": ("allocation-list", WEEKLY),
    "the page": ("", {}),
}


def store(shape: Shape, folder: Path, environment: dict[str, str]) -> None:
    random, width = np.random.default_rng(0), max(90 // shape.bands, 1)
    lows = width * np.arange(shape.bands)
    labels = [f"{low}-{low + width - 1}" for low in lows[:-1]] + [f"{lows[-1]}+"]
    levels = [[f"R{number}" for number in range(shape.regions)], labels, ["female", "male"]]
    people = pd.MultiIndex.from_product(levels, names=["region", "age", "sex"]).to_frame(index=False)
    people["people"] = random.integers(500, 5000, len(people))
    risk = 2e-7 * np.exp(0.12 * people["age"].map(dict(zip(labels, lows.clip(0, 90), strict=True))))
    tables = {
        "population": people,
        "deaths": people.drop(columns="people").assign(deaths=random.poisson(people["people"] * risk)),
        "groups": pd.DataFrame({"group": [f"g{number}" for number in range(shape.groups)], "people": 20_000}),
        "conditions": pd.DataFrame(
            {
                "condition": [f"c{number}" for number in range(shape.conditions_with_a_ratio or 4)],
                "prevalence": 0.1,
                "hazard_ratio": 1.3 if shape.conditions_with_a_ratio else 1,
            }
        ),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    flags = [f"--{name}={folder / f'{name}.csv'}" for name in tables]
    flags += ["--start=2021-01-01", "--end=2021-12-31", f"--age-bands={','.join(labels)}"]
    command = [sys.executable, "-m", "vaxdash", "fit", "large", *flags]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def megabytes(process: int, measure: str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition(f"{measure}:")[2].split()[0]) / 1000


def cap(process: int, allowed_mb: float) -> None:
    """Linux can cap only what is mapped, so the buffers that libraries have mapped and never touched are added."""
    limit = round(1e6 * (allowed_mb + megabytes(process, "VmData") - megabytes(process, "RssAnon")))
    resource.prlimit(process, resource.RLIMIT_DATA, (limit, limit))


def ask(address: str, route: str, settings: dict, efficacy: float) -> list[Reply]:
    scenario = {"jurisdiction": "large", "efficacy": efficacy} | settings
    if route:
        return [fetch(f"{address}/api/v1/{route}", scenario, timeout=300)]
    query = to_query(Scenario(**scenario, strategy="recommended"))
    calls = (results_call("prioritize", query), *later_calls(query))
    return [fetch(address + CALLBACKS, call, timeout=300) for call in calls]


def measure(name: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        folders = {"VAXDASH_DATA_DIR": f"{folder}/data", "VAXDASH_CACHE_DIR": f"{folder}/cache"}
        store(SHAPES[name], Path(folder), folders)
        quiet = ("--capture-output", f"--error-logfile={folder}/log")
        with (
            gunicorn("--workers=1", *quiet, "app:server", environment=folders) as server,
            ThreadPoolExecutor(2) as pool,
        ):
            worker = server.workers[0].pid
            cap(worker, SHAPES[name].promised_mb)
            for label, request in REQUESTS.items():
                started, both = time.perf_counter(), pool.map(partial(ask, server.address, *request), (0.8, 0.9))
                statuses = sorted({reply.status_code for replies in both for reply in replies})
                yield f"{name}, {label}: {statuses} (s)", time.perf_counter() - started, None
                yield "  the worker's peak so far (MB)", megabytes(worker, "VmHWM"), SHAPES[name].promised_mb
            failures = Path(folder, "log").read_text().count("MemoryError")
            yield f"{name}: times that memory ran out", failures, 0


if __name__ == "__main__":
    sys.exit(report(row for name in sys.argv[1:] or SHAPES for row in measure(name)))
