"""The largest legal jurisdiction: `python -m benchmarks.largest ../shared/inputs/largest-jurisdiction`.

A new worker answers its first comparison, and then two at once with 10,000 draws each. The first 160 and 1,600 regions
show how the cost grows.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from benchmarks.timing import Row, milliseconds, report
from tests.support.calls import fetch
from tests.support.deployments import gunicorn

FILES = {"population": "pop.csv.gz", "deaths": "deaths.csv.gz", "regions": "regions.csv"}


def store(source: Path, folder: Path, regions: int | None, environment: dict[str, str]) -> None:
    flags = [f"--{name}={source / f'{name}.csv'}" for name in ("groups", "conditions")]
    kept = pd.read_csv(source / "regions.csv")["region"][:regions]
    for name, file in FILES.items():
        rows = pd.read_csv(source / file)
        rows[rows["region"].isin(kept)].to_csv(folder / f"{name}.csv", index=False)
        flags.append(f"--{name}={folder / f'{name}.csv'}")
    command = [sys.executable, "-m", "vaxdash", "fit", "large", *flags]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def peak_megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def measure(source: Path, regions: int | None) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        folders = {"VAXDASH_DATA_DIR": f"{folder}/data", "VAXDASH_CACHE_DIR": f"{folder}/cache"}
        store(source, Path(folder), regions, folders)
        quiet = ("--capture-output", f"--error-logfile={folder}/log")
        with gunicorn("--workers=1", *quiet, "app:server", environment=folders) as server:

            def compare(settings: dict[str, float]) -> None:
                answer = fetch(f"{server.address}/api/v1/compare", {"jurisdiction": "large"} | settings).json
                if "rows" not in answer:
                    raise RuntimeError(json.dumps(answer))

            name, both = f"{regions or 'All'} regions", [{"draws": 10_000, "efficacy": each} for each in (0.8, 0.9)]
            yield f"{name}: the first comparison (s)", milliseconds(compare, [{}])[0] / 1000, None
            with ThreadPoolExecutor(2) as pool:
                (took,) = milliseconds(lambda each: list(pool.map(compare, each)), [both])
            yield f"{name}: two at once with 10,000 draws (s)", took / 1000, None
            yield f"{name}: the worker's peak memory (MB)", peak_megabytes(server.workers[0].pid), 1000


if __name__ == "__main__":
    sys.exit(report([row for regions in (160, 1600, None) for row in measure(Path(sys.argv[1]), regions)]))
