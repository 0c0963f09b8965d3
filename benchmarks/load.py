"""Forty people on two workers, each changing a scenario every three seconds for a minute.

`python -m benchmarks.load [PEOPLE]` starts gunicorn on loopback with an empty cache. Each person has a place and a
disease, and one in five counts transmission. A change is timed to its answer from when it was due, so a slow one also
counts against the next. The requests that fill in the rest of the page follow, as in a browser.
"""

import gzip
import http.client
import json
import math
import random
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise
from urllib.parse import urlencode

import numpy as np

from tests.support.calls import CALLBACKS, components, fetch, frame_call, later_calls, ranges_call, results_call
from tests.support.deployments import Gunicorn, gunicorn

PEOPLE, WORKERS, CHANGES, SECONDS_APART = 40, 2, 20, 3
TARGET_95TH_MS, TARGET_WORK_MS = 500, 200
STRATEGIES = ("optimal", "age", "oldest_first", "comorbidity", "random")
CHOICES = (
    ({"jurisdiction": "california"}, 29e6),
    ({"jurisdiction": "ken", "disease": "flu-1918"}, 57e6),
    ({"jurisdiction": "us-oh", "disease": "rsv-adults"}, 9e6),
    ({"jurisdiction": "deu", "disease": "flu-seasonal"}, 84e6),
    ({"jurisdiction": "us-vt"}, 5e5),
    ({"jurisdiction": "bra", "disease": "covid-2020"}, 2e8),
    ({"jurisdiction": "ind", "disease": "flu-2009"}, 1.4e9),
    ({"jurisdiction": "us-az"}, 5e6),
)
"""A place and disease, and about how many people it has."""
HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}


def send(address: str, call: dict) -> dict | None:
    with closing(http.client.HTTPConnection(address.removeprefix("http://"), timeout=20)) as connection:
        try:
            connection.request("POST", CALLBACKS, json.dumps(call), HEADERS)
            response = connection.getresponse()
            body = response.read()
        except (OSError, http.client.HTTPException):
            return None
    return json.loads(gzip.decompress(body) if body[:1] == b"\x1f" else body) if response.status == 200 else None


def stage(address: str, call: Callable[[str], dict], scenario: dict, until: float) -> dict | None:
    """Ask until it comes or the next change is due, and then give an empty answer. None is an error."""
    tries = 0
    while time.perf_counter() < until:
        answer = send(address, call(urlencode(scenario | {"tries": tries})))
        if answer is None or answer["response"]:
            return answer
        tries += 1
        time.sleep(min(0.1 * tries, 0.5))
    return {}


def curves_held(answer: dict | None, before: str) -> str:
    for each in components(answer):
        if "figures" in each:
            return each["curvesKey"] if each.get("curves") or each["curvesKey"] == before else ""
    return before


def chosen_by(number: int) -> dict[str, object]:
    return CHOICES[number % len(CHOICES)][0] | ({"transmission": "true"} if number % 5 == 0 else {})


@dataclass
class Tab:
    """One person's browser."""

    address: str
    have: str = ""
    """The key of the curves that it holds."""

    def headline(self, scenario: dict) -> bool:
        answer = send(self.address, results_call("prioritize", urlencode(scenario | {"have": self.have})))
        self.have = curves_held(answer, self.have)
        return any("figures" in props for props in components(answer))

    def rest_of_page(self, scenario: dict, due: float, following: float) -> tuple[float, bool, bool]:
        """Milliseconds to the ranges, or NaN if the next change came first; no error; and whether everything came."""
        if "transmission" in scenario:
            ranges = stage(self.address, ranges_call, scenario | {"have": self.have}, following)
            if not ranges or time.perf_counter() > following:
                return math.nan, ranges is not None, False
            self.have = curves_held(ranges, self.have)
        to_ranges = 1000 * (time.perf_counter() - due)
        rest = [stage(self.address, lambda query, at=at: later_calls(query)[at], scenario, following) for at in (0, 1)]
        return to_ranges, None not in rest, all(rest)


def person(address: str, number: int, start: float) -> list[tuple[float, float, bool, bool]]:
    """For each change: milliseconds to the headline and to its ranges, whether it worked, and whether the rest came.

    Each comes at a random moment in its 3 seconds. Half move the quota, and the others the efficacy or the strategy.
    As in a browser, a change waits for the last one's headline, but not for its ranges or the rest of its page.
    """
    chance, changes, scenario, tab = random.Random(number), [], chosen_by(number), Tab(address)
    dues = [start + (turn + chance.random()) * SECONDS_APART for turn in range(CHANGES + 1)]
    with ThreadPoolExecutor(4) as background:
        for due, following in pairwise(dues):
            quota = ("quota", int(chance.uniform(0.05, 0.8) * CHOICES[number % len(CHOICES)][1]))
            others = [("efficacy", round(chance.uniform(0.5, 1), 3)), ("strategy", chance.choice(STRATEGIES))]
            scenario = scenario | dict([chance.choice([quota, quota, *others])])
            time.sleep(max(due - time.perf_counter(), 0))
            worked = tab.headline(scenario)
            to_headline = 1000 * (time.perf_counter() - due)
            changes.append((to_headline, worked, background.submit(tab.rest_of_page, scenario, due, following)))
    return [
        (to_headline, to_ranges, worked and no_error, filled)
        for to_headline, worked, rest in changes
        for to_ranges, no_error, filled in [rest.result()]
    ]


def processor_seconds(server: Gunicorn) -> float:
    return sum(sum(worker.cpu_times()[:2]) for worker in server.workers)


def main(crowd: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        folders = {"VAXDASH_DATA_DIR": f"{folder}/data", "VAXDASH_CACHE_DIR": f"{folder}/cache"}
        quiet = ("--capture-output", f"--error-logfile={folder}/log")
        with gunicorn(f"--workers={WORKERS}", *quiet, "app:server", environment=folders) as server:
            for query in map(urlencode, map(chosen_by, range(crowd))):  # Each opens the page.
                for call in (frame_call("", query), results_call("prioritize", query), *later_calls(query)):
                    fetch(server.address + CALLBACKS, call)
            used, start = processor_seconds(server), time.perf_counter()
            with ThreadPoolExecutor(crowd) as pool:
                people = list(pool.map(lambda seed: person(server.address, seed, start), range(crowd)))
            used = processor_seconds(server) - used
            memory = max(worker.memory_info().rss for worker in server.workers)
    times, to_ranges, worked, filled = np.concatenate(people).T
    errors, work = int((worked == 0).sum()), 1000 * used / len(times)
    median, high, slowest = np.percentile(times, [50, 95, 100])
    print(f"{len(times)} changes by {crowd} people on {WORKERS} workers, {errors} errors")
    print(f"Median {median:.0f} ms, 95th percentile {high:.0f} ms (target {TARGET_95TH_MS}), slowest {slowest:.0f} ms")
    print(f"Its ranges came before the next change for {np.isfinite(to_ranges).mean():.0%}", end=", ")
    print(f"with a 95th percentile of {np.nanpercentile(to_ranges, 95):.0f} ms")
    print(f"The whole page, with its recommendation, came before the next change for {filled.mean():.0%}")
    print(f"Server work {work:.0f} ms a change (target {TARGET_WORK_MS}); largest worker {memory / 1e6:.0f} MB")
    return int(errors > 0 or high > TARGET_95TH_MS or work > TARGET_WORK_MS)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else PEOPLE))
