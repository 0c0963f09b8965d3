"""Building `precomputed/economics`."""

import hashlib
import json
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.built_in.command import run
from vaxdash.economics.care import FOLDER, FORMAT_VERSION, CareTree
from vaxdash.economics.defaults import ALTERNATIVE_TREES, BANDS, CONDITIONS, default
from vaxdash.economics.tree_calibration import calibrate_tree
from vaxdash.storage.store import write_whole
from vaxdash.tables.read import file_bytes

SEED = 0
DECIMALS = 9


def quality_adjusted_survival(life_table: pd.DataFrame) -> dict[str, list[float]]:
    """For a person at each band's age at death, the chance of being alive in each year ahead times that year's utility.

    It is the mean of the two sexes, and is not discounted.
    """
    by_decade = default("utility_looked_up") | default("utility_unverified")
    utilities = {int(age): value for age, value in by_decade.items()}
    survivors = life_table.set_index("age")
    curves = {}
    for band, age in default("age_at_death").items():
        ahead = survivors.loc[age:]
        decades = np.clip(ahead.index // 10 * 10, min(utilities), max(utilities))
        by_sex = [
            ahead[f"lx_{sex}"] / ahead[f"lx_{sex}"].iloc[0] * [utilities[decade][sex] for decade in decades]
            for sex in ("male", "female")
        ]
        curves[band] = np.mean(by_sex, axis=0).round(DECIMALS).tolist()
    return curves


def _by_stratum(tree: CareTree) -> dict[str, Any]:
    parts = {}
    for part in ("level_share", "death_risk"):
        by_band = zip(BANDS, getattr(tree, part).round(DECIMALS).tolist(), strict=True)
        parts[part] = {band: dict(zip(CONDITIONS, rows, strict=True)) for band, rows in by_band}
    return parts


def rebuild(life_table: Path, folder: Path) -> None:
    """The source is a life table with the columns age, lx_male and lx_female: survivors at each age from 0 to 100."""
    content = file_bytes(life_table)
    calibration = calibrate_tree(SEED)
    trees = {name: _by_stratum(calibration.trees[name]) for name in ALTERNATIVE_TREES}
    manifest = {
        "command": "python -m vaxdash.economics.rebuild life_table.csv",
        "files": {
            "survival.json": "Quality-adjusted survival in each year ahead, from each age band's age at death",
            "trees.json": "Four illustrative care trees, from a Latin-hypercube calibration",
        },
        "sources": [
            "National Center for Health Statistics, United States Life Tables 2017 (NVSR 68-7), Tables 2 and 3",
            "Hanmer et al. (2006), Med Decis Making 26:391; second-hand, and unverified under 40 and at 50-59",
            "Kohli et al. (2020), The potential public health and economic value of a hypothetical COVID-19 vaccine in "
            "the United States, Table A2",
        ],
        "life_table_sha256": hashlib.sha256(content).hexdigest(),
        "seed": SEED,
        "warnings": calibration.warnings,
    }
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "survival.json", {"values": quality_adjusted_survival(pd.read_csv(life_table))})
    _write(folder / "trees.json", {"values": trees})
    _write(folder / "manifest.json", manifest)


def _write(path: Path, content: dict[str, Any]) -> None:
    """Indented JSON, with each list of numbers on one line."""
    text = json.dumps({"version": FORMAT_VERSION, **content}, indent=1)
    text = re.sub(r"\[[-\d\s.,e]+\]", lambda numbers: json.dumps(json.loads(numbers[0])), text)
    write_whole(path, f"{text}\n".encode(), overwrite=True)


main = partial(run, rebuild, FOLDER)
