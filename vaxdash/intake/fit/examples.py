"""Templates to fill in, and a worked example: a small country whose every figure is invented."""

import json
from datetime import date, timedelta
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from vaxdash.intake.kinds import Kind
from vaxdash.tables.write import spreadsheet_csv

SETTINGS_FILE = "settings.json"
EXAMPLE_KINDS: dict[str, Kind] = {
    "population.csv": "population",
    "deaths.csv": "deaths",
    "groups.csv": "groups",
    "conditions.csv": "conditions",
    "regions.csv": "regions",
    "life-expectancy.csv": "life_expectancy",
}

_START, _END = date(2021, 1, 1), date(2021, 9, 30)
_REGIONS = pd.DataFrame(
    [
        ("Port Aurel", 1_250_000, 1.35, 0.55),
        ("North", 620_000, 0.7, 0.3),
        ("Centre", 840_000, 1.0, 0.2),
        ("South", 560_000, 1.9, 0.85),
        ("Île Verte", 130_000, 0.45, 0.65),
    ],
    columns=["region", "people", "hazard_ratio", "vulnerability"],
)
_AGES = pd.DataFrame(
    {
        "age": ["0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70-79", "80+"],
        "share": [0.15, 0.15, 0.15, 0.14, 0.13, 0.11, 0.09, 0.055, 0.025],
        "deaths_per_100000": [0.4, 0.7, 3, 8, 22, 60, 170, 450, 1300],
        "life_expectancy": [71, 62, 52, 43, 34, 25, 17, 10.5, 5.5],
        "diabetes": [0, 0.002, 0.01, 0.03, 0.07, 0.13, 0.19, 0.22, 0.2],
        "tuberculosis": [0.001, 0.002, 0.008, 0.012, 0.015, 0.018, 0.02, 0.022, 0.022],
    }
)
_MALE_HAZARD_RATIO = 1.5
_GROUPS = {
    "health_worker": {"20-39": 26_000, "40-59": 23_000, "60-69": 4_000},
    "education_worker": {"20-39": 27_000, "40-59": 29_000, "60-69": 5_000},
    "fishing_crew": {"20-39": 31_000, "40-59": 22_000, "60-69": 3_000},
    "nursing_resident": {"60-69": 1_200, "70-79": 3_300, "80+": 6_500},
}
_SETTINGS = {
    "version": 1,
    "name": "Aurelia (an invented country)",
    "start": _START.isoformat(),
    "end": _END.isoformat(),
    "long_term_care_death_share": 0.18,
    "overrides": {
        "efficacy": 0.85,
        "doses_per_person": 1,
        "horizon_days": 270,
        "ifr_multiplier": 1.6,
        "first_groups": ["health_worker"],
        "group_relative_risks.fishing_crew": {"mean": 2, "variance": 0.04, "low": 1.5, "high": 2.5, "of": "infection"},
    },
    "sources": [
        "Aurelia does not exist: its people, deaths and parameters are all invented, to show how vaxdash works."
    ],
}
_EXAMPLE_README = """\
Aurelia is an INVENTED country. Every figure in these files is made up, and no row describes a real person.

To fit it, give these files to the Data page, or run this in their folder:

vaxdash fit aurelia {flags} --settings settings.json

settings.json holds the window and the parameters in which Aurelia differs from the defaults.
"""
_TEMPLATES_README = """\
Replace the invented rows of each template with your own. Only a population and deaths are needed, and of their
columns only age and the count. Delete any other column that you do not have.

population.csv         People in each combination of region, age, sex and race or ethnicity. The levels are your own.
deaths-line-list.csv   One row a death. Give this, or
deaths-by-*.csv        counts by any of the factors. Several such tables are read as margins of the same deaths.
groups.csv             Special populations, by any of the factors. Leave a cell empty where it does not apply.
conditions.csv         The share of people with each condition, and its hazard ratio of death.
regions.csv            A vulnerability index (higher is worse), and names under which small regions are pooled.
life-expectancy.csv    Years of life left at each age.

vaxdash fit my-place --population population.csv --deaths deaths-line-list.csv --start 2021-01-01 --end 2021-09-30
"""


@cache
def example_files() -> dict[str, bytes]:
    """The invented country's files by name. Its deaths are drawn at random, with a fixed seed."""
    cells = _REGIONS.merge(_AGES, how="cross").merge(pd.DataFrame({"sex": ["female", "male"]}), how="cross")
    male, decade = cells["sex"] == "male", cells["age"].str.extract(r"(\d+)")[0].astype(int)
    male_share = 0.51 - 0.12 * (decade / 80) ** 2
    cells["people"] = (cells["people"] * cells["share"] * male_share.where(male, 1 - male_share)).round().astype(int)
    risk = cells["deaths_per_100000"] / 1e5 * cells["hazard_ratio"] * np.where(male, _MALE_HAZARD_RATIO, 1) * 0.7
    random = np.random.RandomState(2021)  # The generator whose stream NumPy promises never to change.
    deaths = cells.loc[cells.index.repeat(random.poisson(cells["people"] * risk))]
    days = random.beta(2, 2, len(deaths)) * ((_END - _START).days + 1)
    deaths = deaths.assign(
        age=decade[deaths.index].to_numpy() + random.randint(0, 10, len(deaths)),
        date_of_death=[_START + timedelta(int(day)) for day in days],
    )
    groups = [(group, age, people) for group, ages in _GROUPS.items() for age, people in ages.items()]
    conditions = _AGES.melt("age", ["diabetes", "tuberculosis"], "condition", "prevalence")
    conditions["hazard_ratio"] = conditions["condition"].map({"diabetes": 1.5, "tuberculosis": 2.2})
    frames = [
        cells[["region", "age", "sex", "people"]],
        deaths[["date_of_death", "region", "age", "sex"]].sort_values("date_of_death", kind="stable"),
        pd.DataFrame(groups, columns=["group", "age", "people"]),
        conditions[["condition", "age", "prevalence", "hazard_ratio"]],
        _REGIONS[["region", "vulnerability"]],
        _AGES[["age", "life_expectancy"]],
    ]
    flags = " ".join(f"--{kind.replace('_', '-')} {name}" for name, kind in EXAMPLE_KINDS.items())
    return {
        **dict(zip(EXAMPLE_KINDS, map(spreadsheet_csv, frames), strict=True)),
        SETTINGS_FILE: json.dumps(_SETTINGS, indent=2).encode() + b"\n",
        "README.txt": _EXAMPLE_README.format(flags=flags).encode(),
    }


@cache
def template_files() -> dict[str, bytes]:
    """A short table of each kind, by name. They fit as they stand."""
    ages = {"0-19": 2400, "20-49": 3800, "50-64": 1900, "65-79": 1300, "80+": 400}
    population = [
        (region, age, sex, race, ages[age] * size)
        for (region, size), age, sex, race in product(
            {"North": 3, "South": 2}.items(), ages, ("female", "male"), ("hispanic", "white", "black", "other")
        )
    ]
    tables: dict[str, tuple[str, list[tuple[object, ...]]]] = {
        "population": ("region age sex race_ethnicity people", [*population]),
        "deaths-line-list": (
            "date_of_death region age sex race_ethnicity",
            [
                ("2021-01-14", "North", 84, "female", "white"),
                ("2021-02-03", "South", 67, "male", "hispanic"),
                ("2021-03-22", "South", 58, "male", "unknown"),
            ],
        ),
        "deaths-by-age": ("age deaths", [*zip(ages, ("<5", 25, 71, 165, 238), strict=True)]),
        "deaths-by-region": ("region deaths", [("North", 260), ("South", 240)]),
        "groups": (
            "group region age people",
            [
                ("health_worker", "North", "", 9000),
                ("health_worker", "South", "", 5000),
                ("nursing_resident", "", "65-79", 600),
                ("nursing_resident", "", "80+", 1100),
            ],
        ),
        "conditions": (
            "condition age prevalence hazard_ratio",
            [("diabetes", "20-49", 0.04, 1.51), ("diabetes", "50-64", 0.15, 1.51), ("diabetes", "65+", 0.22, 1.51)],
        ),
        "regions": ("region vulnerability pooled_region", [("North", 0.3, ""), ("South", 0.8, "")]),
        "life-expectancy": ("age life_expectancy", [(0, 79), (20, 60), (50, 32), (65, 19), (80, 9), (100, 2)]),
    }
    frames = {name: pd.DataFrame(rows, columns=header.split()) for name, (header, rows) in tables.items()}
    files = {f"{name}.csv": spreadsheet_csv(frame) for name, frame in frames.items()}
    return {**files, "README.txt": _TEMPLATES_README.encode()}
