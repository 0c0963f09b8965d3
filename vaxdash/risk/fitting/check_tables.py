"""The model checks that a jurisdiction can carry, and the columns of each one's table."""

import numpy as np
import pandas as pd

from vaxdash.places.population import CELL_FACTORS

TEXT_COLUMNS = ("factor", "level", "table", "window", "age")

CHECK_COLUMNS = {
    "incidence": ("factor", "level", "people", "deaths", "deaths_per_100000"),
    "fitted_against_observed": ("table", "level", "observed", "fitted"),
    "overdispersion": ("cells", "degrees_of_freedom", "pearson_chi_square", "dispersion"),
    "stability": ("window", "factor", "level", "value", "low", "high"),
    "recalibration": ("deaths", "confirmed_cases", "multiplier_implied", "multiplier_used"),
    "seroprevalence": ("age", "observed", "modelled"),
    "back_test": ("factor", "level", "people", "predicted", "observed"),
    "back_test_forecast": ("factor", "level", "people", "predicted", "observed"),
    "public_margins": ("factor", "level", "study", "value", "low", "high"),
}


def check_table(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """A check's table with its columns in order and typed. Raises `ValueError` if it has other columns or no row."""
    columns = CHECK_COLUMNS.get(name, ())
    if set(frame.columns) != set(columns) or frame.empty:
        raise ValueError(f"the check {name[:40]!r} is unknown or malformed")
    typed = frame[list(columns)].astype({column: str if column in TEXT_COLUMNS else float for column in columns})
    typed = typed.replace([np.inf, -np.inf], np.nan).reset_index(drop=True)
    incomplete = typed.drop(columns=["low", "high"], errors="ignore").isna().any(axis=None)
    if incomplete or not set(typed.get("factor", ())) <= set(CELL_FACTORS):
        raise ValueError(f"the check {name!r} has a missing value or an unknown factor")
    return typed
