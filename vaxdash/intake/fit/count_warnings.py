"""Warnings for a file that can be read, but may not count what its reading takes it to."""

import re

import numpy as np
import pandas as pd

from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.source import Source
from vaxdash.tables.languages import EPIDEMICS, mentions
from vaxdash.tables.table import quoted, some

_FAR = np.timedelta64(3 * 365, "D")
_STRAYS_AT_MOST = 0.3
_MISSING_CODES = (999, 9999, 99999, 888, 8888)
_FEWEST_ROWS = 20
_STANDS_OUT = 5
_SURELY_SOME_DEATHS = 10
_PER_HEAD = re.compile(r"(?i)\b(per|por|pour|je) (100|1[,. ]?000|million)|^rates?$")


def warn_of_one_sex(source: Source, role: Role) -> None:
    if "sex" in source.roles:
        return
    said = [*source.table.titles, source.table.sheet or "", source.roles[role], *source.said_of_every_row()]
    sexes = [sex for sex in ("female", "male") if any(mentions(text, sex) for text in said)]
    if len(sexes) == 1:
        problem = f"it seems to count only {sexes[0]}s, but its {role} are used as everyone's."
        source.note("warning", f"{problem} Give both sexes, in a column for the sex.")


def warn_of_overlapping_races(source: Source) -> None:
    """The US Census lists Hispanic people under their race, and again apart."""
    labels = source["race_ethnicity"].values if "race_ethnicity" in source.roles else []
    apart = [text for text in labels if re.search(r"(?i)hispanic.*any race", text)]
    if apart and not any(re.search(r"(?i)\b(no[nt]\W?hispanic|nh)\b", text) for text in labels):
        problem = f"the people under {quoted(apart[0])} may be counted under their race too."
        source.note("warning", f"{problem} If so, give the other races without them.")


def warn_of_a_level_with_no_deaths(
    source: Source, rows: pd.DataFrame, factors: list[str], levels: PopulationLevels
) -> None:
    """A sex or race that the file never names may be marked in another column."""
    for factor in (factor for factor in factors if factor in ("sex", "race_ethnicity")):
        shares = levels.people.groupby(factor)["people"].sum() / levels.people["people"].sum()
        expected = shares.drop(list(set(rows[factor])), errors="ignore") * rows["low"].sum()
        if missing := [str(level) for level in expected.index[expected >= _SURELY_SOME_DEATHS]]:
            problem = f"it has no row for {some(missing)}, who are fitted as if none of them died."
            source.note("warning", f"{problem} Check its labels, and whether another column marks them.")


def warn_of_another_measure(source: Source) -> None:
    said = source.said_of_every_row()
    if rate := next((text for text in said if _PER_HEAD.search(text)), None):
        source.note("warning", f"every row says {quoted(rate)}, but its numbers are used as counts of deaths.")
    said += [*source.table.titles, source.roles["deaths"]]
    if any(mentions(text, "all_causes") for text in said) and not mentions(said[-1], *EPIDEMICS):
        source.note("warning", "it speaks of deaths from all causes, but all are taken to be from the disease.")


def warn_of_a_code_among_counts(source: Source, frame: pd.DataFrame) -> None:
    coded = frame["low"].isin(_MISSING_CODES)
    if coded.any() and (~coded).sum() >= _FEWEST_ROWS:
        position = frame.index[coded][0]
        if frame["low"][position] > _STANDS_OUT * frame["low"][~coded].max():
            problem = "is far above the other counts, and is used. If it marks a suppressed count, write * there."
            column = source["deaths"]
            source.note("warning", f"in row {column.rows[position]}, {frame['low'][position]:.0f} {problem}")


def warn_of_a_code_among_ages(source: Source, frame: pd.DataFrame) -> None:
    if "age" in frame:
        rows = frame["age"].value_counts()
        if rows.get("99", 0) >= max(_STANDS_OUT * rows.get("98", 0), _FEWEST_ROWS):
            problem = f"{rows['99']:,} people are aged 99, far more than are 98."
            source.note("warning", f"{problem} If 99 is a code for an unknown age, say so.")


def warn_of_stray_dates(source: Source, frame: pd.DataFrame) -> None:
    """A slip in the year, or a register's stand-in such as 1 January 1900, would leave a death outside the window."""
    if "date" not in frame:
        return
    dated = frame["date"].dropna()
    days = np.unique(dated.to_numpy())
    if not (gaps := np.diff(days) > _FAR).any():
        return
    spell = np.append(0, gaps.cumsum())[np.searchsorted(days, dated.to_numpy())]
    strays = dated[spell != np.bincount(spell).argmax()]
    if len(strays) <= _STRAYS_AT_MOST * len(dated):
        row = source.table.rows[strays.index[0]]
        problem = f"some dates ({len(strays):,} rows) are years from the rest, as in row {row}."
        source.note("warning", f"{problem} Correct any slips, and empty the cells that stand for an unknown date.")
