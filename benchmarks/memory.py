"""One worker's resident memory while every built-in jurisdiction's page is opened twice.

`python -m benchmarks.memory` starts gunicorn on loopback with an empty cache. Exits with 1 if a target is missed.
"""

import sys
import tempfile

from tests.support.calls import CALLBACKS, fetch, frame_call, headline_figures, results_call
from tests.support.deployments import Gunicorn, gunicorn

TARGET_CALIFORNIA_MB = 500
ALLOWED_GROWTH = 0.1


def megabytes_after_visit(server: Gunicorn, jurisdiction: str) -> float:
    query = f"jurisdiction={jurisdiction}"
    fetch(server.address + CALLBACKS, frame_call("", query))
    answer = fetch(server.address + CALLBACKS, results_call("prioritize", query)).json
    if not headline_figures(answer):
        raise RuntimeError(f"{jurisdiction} gave no figures")
    return float(server.workers[0].memory_info().rss / 1e6)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        folders = {"VAXDASH_DATA_DIR": f"{folder}/data", "VAXDASH_CACHE_DIR": f"{folder}/cache"}
        quiet = ("--capture-output", f"--error-logfile={folder}/log")
        with gunicorn("--workers=1", *quiet, "app:server", environment=folders) as server:
            places = [row["id"] for row in fetch(f"{server.address}/api/v1/jurisdictions").json["rows"]]
            california = max(megabytes_after_visit(server, "california") for _ in range(10))
            first, second = ([megabytes_after_visit(server, place) for place in places] for _ in range(2))
    print(f"California alone: {california:.0f} MB (target {TARGET_CALIFORNIA_MB})")
    for name, sizes in (("First", first), ("Second", second)):
        print(f"{name} round of {len(places)}: at most {max(sizes):.0f} MB, and {sizes[-1]:.0f} MB at its end")
    growth = max(max(second) / max(first), second[-1] / first[-1]) - 1
    print(f"Growth from the first round to the second: {growth:+.1%} (allowed {ALLOWED_GROWTH:.0%})")
    return int(california > TARGET_CALIFORNIA_MB or growth > ALLOWED_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
