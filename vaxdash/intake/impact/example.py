"""A made-up place whose epidemic is simulated twice, with and without vaccine, so that the true effect is known.

Nothing here is an estimate of anything real. The simulation follows people forwards and shares no code with the models.
"""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.impact.defaults import OUTCOMES, ImpactOutcome
from vaxdash.impact.surveillance import Surveillance
from vaxdash.intake.impact.files import read_surveillance
from vaxdash.intake.reading import InputFile
from vaxdash.tables.write import csv_text

NAME = "the synthetic example"
FIRST_WEEK = date(2020, 6, 7)
WEEKS = 74

GROUPS = pd.DataFrame(
    [
        ("0-11", 700_000, 0.80, 0.53, np.nan, 0.00, 0.004, 0.0001),
        ("12-17", 400_000, 1.00, 0.53, 46, 0.55, 0.006, 0.0001),
        ("18-29", 800_000, 1.10, 0.66, 40, 0.62, 0.015, 0.0005),
        ("30-49", 1_300_000, 1.00, 0.68, 37, 0.70, 0.035, 0.0030),
        ("50-64", 950_000, 0.90, 0.72, 34, 0.78, 0.080, 0.0150),
        ("65+", 850_000, 0.75, 0.80, 28, 0.85, 0.200, 0.0750),
    ],
    columns=["ages", "people", "exposure", "reported", "eligible_week", "uptake", "hospitalizations", "deaths"],
)
PRODUCTS = pd.DataFrame(
    [
        *(("Twodose", "cases", week, value, 0.92) for week, value in ((0, 0.55), (3, 0.92), (22, 0.78))),
        *(("Twodose", "delta", week, value, 0.92) for week, value in ((0, 0.45), (3, 0.85), (22, 0.60))),
        *(("Twodose", "hospitalizations", week, value, 0.92) for week, value in ((0, 0.70), (3, 0.94))),
        *(("Twodose", "deaths", week, value, 0.92) for week, value in ((0, 0.80), (3, 0.95))),
        *(("Onedose", against, 0, value, 1) for against, value in (("cases", 0.66), ("delta", 0.55))),
        *(("Onedose", against, 0, value, 1) for against, value in (("hospitalizations", 0.75), ("deaths", 0.8))),
    ],
    columns=["product", "against", "from_week", "effectiveness", "completion"],
)
_MARKET = {"Twodose": 0.85, "Onedose": 0.15}
_WAVES = ((7, 4, 0.0016), (23, 4.5, 0.0034), (44, 5, 0.0012), (63, 5, 0.0026))
"""Each wave's peak week, width, and weekly risk of infection at the peak."""


def _first_doses() -> Floats:
    since = np.arange(WEEKS + 1) - GROUPS["eligible_week"].fillna(WEEKS).to_numpy()[:, None]
    reached = 1 - np.exp(-((since.clip(0) / 9) ** 1.5))
    return np.asarray(np.diff(reached) * (GROUPS["uptake"] * GROUPS["people"]).to_numpy()[:, None])


def _protection(effect: float) -> Floats:
    """The share of vaccinees protected, by week since the first dose."""
    protection = np.zeros(WEEKS)
    for name, market in _MARKET.items():
        stages = PRODUCTS[(PRODUCTS["product"] == name) & (PRODUCTS["against"] == "cases")]
        levels, completion = stages["effectiveness"].to_numpy(), stages["completion"].iloc[0]
        current = levels[np.searchsorted(stages["from_week"], np.arange(WEEKS), side="right") - 1]
        protection += market * (completion * current + (1 - completion) * levels[0])
    return effect * protection


def expected_cases(effect: float) -> Floats:
    """Vaccine protects a share of its recipients fully. Everybody else never infected runs the week's risk."""
    people, doses, protection = GROUPS["people"].to_numpy(float), _first_doses(), _protection(effect)
    risk = 0.0003 + sum(peak * np.exp(-0.5 * ((np.arange(WEEKS) - at) / width) ** 2) for at, width, peak in _WAVES)
    hazard = GROUPS["exposure"].to_numpy()[:, None] * risk
    infections, never_infected_vaccinees = np.zeros_like(doses), np.zeros_like(doses)
    escaped = np.ones(len(people))
    for week in range(WEEKS):
        never_infected_vaccinees[:, week] = doses[:, week] * escaped
        protected = never_infected_vaccinees[:, : week + 1] @ protection[week::-1]
        infections[:, week] = hazard[:, week] * (people - infections.sum(axis=1) - protected)
        escaped *= 1 - hazard[:, week]
    return np.asarray(infections * GROUPS["reported"].to_numpy()[:, None])


def example_tables(effect: float = 1.0, seed: int = 0) -> dict[str, pd.DataFrame]:
    """The example's files by name, which also serve as templates. `effect` scales the vaccines' effectiveness."""
    random = np.random.default_rng(seed)
    expected = expected_cases(effect)
    cases = random.poisson(expected * random.gamma(400, 1 / 400, expected.shape))
    weeks = [FIRST_WEEK + timedelta(weeks=week) for week in range(WEEKS)]
    index = pd.MultiIndex.from_product([weeks, GROUPS["ages"]], names=["week_start", "age_group"])
    outcomes = pd.DataFrame({"cases": cases.T.ravel()}, index)
    for outcome in OUTCOMES[1:]:
        outcomes[outcome] = random.binomial(cases, GROUPS[outcome].to_numpy()[:, None]).T.ravel()
    by_product = {f"first_doses_{name.lower()}": share * _first_doses().T.ravel() for name, share in _MARKET.items()}
    doses = pd.DataFrame(by_product, index).round().astype(int)
    begun = doses.sum(axis=1).groupby("age_group").cumsum() > 0
    eligible = [None if np.isnan(week) else weeks[int(week)] for week in GROUPS["eligible_week"]]
    products = PRODUCTS.assign(effectiveness=effect * PRODUCTS["effectiveness"])
    margin = 0.4 * products["effectiveness"] * (1 - products["effectiveness"])
    products.insert(4, "low", (products["effectiveness"] - margin).round(3))
    products.insert(5, "high", (products["effectiveness"] + margin).round(3))
    return {
        "outcomes_weekly.csv": outcomes.reset_index(),
        "vaccinations_weekly.csv": doses[begun].reset_index(),
        "population.csv": pd.DataFrame(
            {"age_group": GROUPS["ages"], "population": GROUPS["people"], "eligible_from": eligible}
        ),
        "products.csv": products,
    }


def simulate(effect: float = 1.0, seed: int = 0) -> Surveillance:
    files = [
        InputFile("surveillance", name, csv_text(table).encode())
        for name, table in example_tables(effect, seed).items()
    ]
    averted = expected_cases(0) - expected_cases(effect)
    truth: dict[ImpactOutcome, Floats] = {"cases": averted}
    truth |= {outcome: averted * GROUPS[outcome].to_numpy()[:, None] for outcome in OUTCOMES[1:]}
    return replace(read_surveillance(files, NAME), truly_averted=truth)


@cache
def example() -> Surveillance:
    """Synthetic data with a known effect, on which every model, variant and setting runs."""
    return simulate()
