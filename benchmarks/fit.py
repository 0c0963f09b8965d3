"""`vaxdash fit` on large line lists: `python -m benchmarks.fit`.

Each time is that of the whole command in a new process: starting, reading, fitting, checking and storing. The invented
population has 58 counties, 18 age bands, 2 sexes and 4 races. Each death has an age in years and a month-first date,
among eight unrelated columns such as a name and an address.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.timing import Row, report

SIZES = (100_000, 1_000_000)
RUNS = 3


def write_files(folder: Path) -> None:
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(0)
    levels = {
        "county": [f"District {number}" for number in range(1, 59)],
        "age": range(0, 90, 5),
        "sex": ["F", "M"],
        "race": ["Hispanic", "White", "Black", "Other"],
    }
    cells = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    cells["people"] = random.integers(2_000, 8_000, len(cells))
    bands = cells["age"].map(lambda low: f"{low}-{low + 4}" if low < 85 else "85+")
    cells.assign(age=bands).to_csv(folder / "population.csv", index=False)
    days = pd.date_range("2020-02-05", "2020-12-30").strftime("%m/%d/%Y")
    for size in SIZES:
        deaths = cells.sample(size, replace=True, weights=cells["people"] * np.exp(0.07 * cells["age"]), random_state=1)
        deaths = deaths.drop(columns="people").reset_index(drop=True)
        number = deaths.index.astype(str)
        deaths.assign(
            age=deaths["age"] + random.integers(0, 5, size),
            date_of_death=random.choice(days, size),
            record_id=number,
            surname="Surname" + number,
            given_name="Given" + number,
            address=number + " Long Street, Apartment 2",
            zip_code=random.integers(90_000, 96_000, size),
            reported_on=random.choice(days, size),
            setting=random.choice(["Hospital", "Home", "Nursing home"], size),
            cause="U07.1",
        ).to_csv(folder / f"deaths-{size}.csv", index=False)


def fit(folder: Path, size: int) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and peak megabytes."""
    flags = f"--population population.csv --deaths deaths-{size}.csv --start 2020-02-05 --end 2020-12-30"
    command = [sys.executable, "-m", "vaxdash", "fit", "large", "--overwrite", "--format", "json", *flags.split()]
    command += ["--disease", "covid-2020"]  # The invented children die too often for it to be taken for granted.
    environment = os.environ | {"VAXDASH_DATA_DIR": str(folder / "data"), "VAXDASH_CACHE_DIR": str(folder / "cache")}
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = process.stdout.read()
    usage = os.wait4(process.pid, 0)[2]
    elapsed = time.perf_counter() - started
    if round(json.loads(output)[0]["deaths"]) != size:
        raise RuntimeError("the fit lost or invented deaths")
    return elapsed, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        with ProcessPoolExecutor(1) as pool:  # A child's peak memory starts from its parent's, so keep this one small.
            pool.submit(write_files, Path(name)).result()
        medians = []
        for size, target in zip(SIZES, (5, 50), strict=True):
            wall, processor, memory = sorted(fit(Path(name), size) for _ in range(RUNS))[RUNS // 2]
            megabytes = (Path(name) / f"deaths-{size}.csv").stat().st_size / 1e6
            medians.append(wall)
            yield f"{size:,} deaths ({megabytes:.0f} MB): median of {RUNS} (s)", wall, target
            yield "  processor time (s)", processor, None
            yield "  peak memory (MB)", memory, None
        yield "The larger time over the smaller", medians[1] / medians[0], 10


if __name__ == "__main__":
    sys.exit(report(measure()))
