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


def rest_of_page(address: str, scenario: dict, until: float) -> list[dict | None]:
    return [stage(address, lambda query, at=at: later_calls(query)[at], scenario, until) for at in range(2)]


def chosen_by(number: int) -> dict[str, object]:
    return CHOICES[number % len(CHOICES)][0] | ({"transmission": "true"} if number % 5 == 0 else {})


def person(address: str, number: int, start: float) -> list[tuple[float, float, bool, bool]]:
    """For each change: milliseconds to the headline and to its ranges, whether it worked, and whether the rest came.

    Each comes at a random moment in its 3 seconds. Half move the quota, and the others the efficacy or the strategy.
    As in a browser, a change does not wait for the rest of the last one's page.
    """
    chance, changes, scenario, have = random.Random(number), [], chosen_by(number), ""
    dues = [start + (turn + chance.random()) * SECONDS_APART for turn in range(CHANGES + 1)]
    with ThreadPoolExecutor(4) as background:
        for due, following in pairwise(dues):
            quota = ("quota", int(chance.uniform(0.05, 0.8) * CHOICES[number % len(CHOICES)][1]))
            others = [("efficacy", round(chance.uniform(0.5, 1), 3)), ("strategy", chance.choice(STRATEGIES))]
            scenario = scenario | dict([chance.choice([quota, quota, *others])])
            time.sleep(max(due - time.perf_counter(), 0))
            answer = send(address, results_call("prioritize", urlencode(scenario | {"have": have})))
            to_headline, have = time.perf_counter() - due, curves_held(answer, have)
            if answer and "transmission" in scenario:
                answer = stage(address, ranges_call, scenario | {"have": have}, math.inf)
                have = curves_held(answer, have)
            times = 1000 * to_headline, 1000 * (time.perf_counter() - due)
            worked = any("figures" in each for each in components(answer))
            changes.append((times, worked, background.submit(rest_of_page, address, scenario, following)))
    return [(*times, worked and None not in rest.result(), all(rest.result())) for times, worked, rest in changes]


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
    print(f"With its ranges: median {np.median(to_ranges):.0f} ms, 95th percentile {np.percentile(to_ranges, 95):.0f}")
    print(f"The whole page, with its recommendation, came before the next change for {filled.mean():.0%}")
    print(f"Server work {work:.0f} ms a change (target {TARGET_WORK_MS}); largest worker {memory / 1e6:.0f} MB")
    return int(errors > 0 or high > TARGET_95TH_MS or work > TARGET_WORK_MS)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else PEOPLE))
