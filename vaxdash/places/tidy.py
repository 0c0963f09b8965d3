"""What a jurisdiction is built from: clean, aggregated tables, and the settings of the fit.

In every table the factor columns are any of `region`, `age`, `sex` and `race_ethnicity`. They hold text, spelled as
in the population table, which alone decides the levels and their order. `age` holds `AgeBand` labels (`20-29`, `80+`,
`7`); each table may have bands of its own, as long as they do not overlap. The sexes `female` and `male` have their
own fatality rates. Numbers are finite and not negative. Rows with the same levels are added up.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.places.place import Note

if TYPE_CHECKING:
    from vaxdash.diseases.pathogen import Pathogen


@dataclass(frozen=True, eq=False)
class TidyTable:
    frame: pd.DataFrame
    source: str
    """What messages and notes call it: usually the file's name."""


@dataclass(frozen=True, eq=False)
class DeathsTable(TidyTable):
    """`deaths` by any of the factors. A line list arrives here already counted.

    A missing value in a factor column is an unknown level. Optional columns:

    - `hidden_low` and `hidden_high`: the least and the most that suppressed cells add to the row's `deaths`.
    - `date` (datetime64): the day of the deaths, or the last day of their period; never running totals. Rows outside
      the window are left out and reported. Rows with no date count, and are reported. A dated row may be negative (a
      correction).
    """

    line_list: bool = False
    """A level that a line list lacks had no deaths. In a table of counts, it draws a warning."""


@dataclass(frozen=True, eq=False)
class Tables:
    population: TidyTable
    """`people` by `age` and any other factors. No missing values; the bands leave no gap."""
    deaths: tuple[DeathsTable, ...] = ()
    """Margins of one another. The first gives the total, unless the settings do."""
    groups: tuple[TidyTable, ...] = ()
    """`people` by `group` and any factors. The first table that names a group gives its size; the others are shares.

    A factor column that is missing in all of a group's rows does not apply to that group.
    """
    conditions: tuple[TidyTable, ...] = ()
    """`prevalence` (0 to 1) by `condition` and any factors, missing as in `groups`.

    The first table that names a condition gives its pattern, with zero at ages that it leaves out. Later tables scale
    the odds until the mean of each of their rows is met.
    """
    regions: TidyTable | None = None
    """`region`, and any of `vulnerability` (any scale, higher is worse), `pooled_region` and `fips` (five digits).

    `name` is what readers see in place of the key in `region`. Values may be missing, and so may regions.
    """
    condition_hazard_ratios: Mapping[str, float] = field(default_factory=dict)
    """From a conditions table's `hazard_ratio` column. They are added to the default ratios."""
    life_expectancy: TidyTable | None = None
    """`life_expectancy` (years left) by `age` and any factors. Ages between its rows are interpolated."""
    group_affinities: TidyTable | None = None
    """`relative_share` by `group` and any factors: where spreading a group starts from, relative to the people."""
    hazard_ratios: TidyTable | None = None
    """`factor`, `level` and `value`: published ratios that stand in for `deaths`. They need `total_deaths`."""


@dataclass(frozen=True, eq=False)
class FitSettings:
    name: str
    start: date
    end: date
    """Deaths on `start` and on `end` both count."""
    exposure_days: int | None = None
    """The days at risk behind the deaths, where they are not all the days from `start` to `end`."""
    total_deaths: float | None = None
    long_term_care_death_share: float | None = None
    confirmed_cases: float | None = None
    """Outside long-term care. Recalibrates the fatality rate, unless `overrides` sets `ifr_multiplier`."""
    deaths_among_confirmed: float | None = None
    """Deaths in all settings over the period of `confirmed_cases` and `seroprevalence`, if that is not the window."""
    seroprevalence: Mapping[str, float] = field(default_factory=dict)
    """The share with antibodies, by age band label. Only compared with the model."""
    age_bands: tuple[AgeBand, ...] | None = None
    """The model's bands. By default the population's, with single years joined into five-year bands."""
    back_test_split: date | None = None
    """The last day that the back-test is fitted to. By default about two thirds into the window."""
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """Any parameter of `prioritization.toml` or `fitting.toml`, as JSON values."""
    quota: int | None = None
    disease: str | None = None
    """The profile that the deaths are from."""
    country: str | None = None
    """The built-in one that the place is in."""
    notes: tuple[Note, ...] = ()
    """What reading the files found, to be listed with what the build finds."""
    sources: tuple[str, ...] = ()
    """Credits for the data."""
    pathogen: "Pathogen | None" = None
    """In place of `disease`: one that the user described."""
