"""Twenty people on two workers, each changing a California scenario every three seconds for a minute.

`python -m benchmarks.load` starts gunicorn on loopback with an empty cache. Every scenario is new. A change is timed
from when it was due, so a slow answer also counts against the next. Exits with 1 if a target is missed.
"""

import gzip
import http.client
import json
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

import numpy as np

from tests.support.calls import CALLBACKS, fetch, frame_call, results_call
from tests.support.deployments import Gunicorn, gunicorn

PEOPLE, WORKERS, CHANGES, SECONDS_APART = 20, 2, 20, 3
TARGET_95TH_MS, TARGET_WORK_MS = 500, 200
STRATEGIES = ("optimal", "age_county", "age", "essential_worker", "comorbidity", "random")
HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}


def change(connection: http.client.HTTPConnection, chance: random.Random) -> bool:
    """Whether a new scenario got its figures."""
    scenario = {
        "quota": chance.randrange(500_000, 25_000_000),
        "efficacy": round(chance.uniform(0.5, 1), 3),
        "strategy": chance.choice(STRATEGIES),
    }
    try:
        connection.request("POST", CALLBACKS, json.dumps(results_call("prioritize", urlencode(scenario))), HEADERS)
        response = connection.getresponse()
        body = response.read()
        return response.status == 200 and b'"deaths-averted"' in gzip.decompress(body)
    except (OSError, http.client.HTTPException):
        return False


def person(address: str, seed: int, start: float) -> list[tuple[float, bool]]:
    """The milliseconds that each change took, and whether it worked. Each comes at a random moment in its 3 seconds."""
    chance, changes = random.Random(seed), []
    for turn in range(CHANGES):
        due = start + (turn + chance.random()) * SECONDS_APART
        time.sleep(max(due - time.perf_counter(), 0))
        with closing(http.client.HTTPConnection(address.removeprefix("http://"), timeout=20)) as connection:
            worked = change(connection, chance)
        changes.append((1000 * (time.perf_counter() - due), worked))
    return changes


def processor_seconds(server: Gunicorn) -> float:
    return sum(sum(worker.cpu_times()[:2]) for worker in server.workers)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        folders = {"VAXDASH_DATA_DIR": f"{folder}/data", "VAXDASH_CACHE_DIR": f"{folder}/cache"}
        quiet = ("--capture-output", f"--error-logfile={folder}/log")
        with gunicorn(f"--workers={WORKERS}", *quiet, "app:server", environment=folders) as server:
            for _ in range(PEOPLE):  # Each opens the page.
                fetch(server.address + CALLBACKS, frame_call(""))
                fetch(server.address + CALLBACKS, results_call("prioritize"))
            used, start = processor_seconds(server), time.perf_counter()
            with ThreadPoolExecutor(PEOPLE) as pool:
                people = list(pool.map(lambda seed: person(server.address, seed, start), range(PEOPLE)))
            used = processor_seconds(server) - used
            memory = max(worker.memory_info().rss for worker in server.workers)
    times, worked = np.concatenate(people).T
    errors, work = int((worked == 0).sum()), 1000 * used / len(times)
    median, high, slowest = np.percentile(times, [50, 95, 100])
    print(f"{len(times)} changes by {PEOPLE} people on {WORKERS} workers, {errors} errors")
    print(f"Median {median:.0f} ms, 95th percentile {high:.0f} ms (target {TARGET_95TH_MS}), slowest {slowest:.0f} ms")
    print(f"Server work {work:.0f} ms a change (target {TARGET_WORK_MS}); largest worker {memory / 1e6:.0f} MB")
    return int(errors > 0 or high > TARGET_95TH_MS or work > TARGET_WORK_MS)


if __name__ == "__main__":
    sys.exit(main())
