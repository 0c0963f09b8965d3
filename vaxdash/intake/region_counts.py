"""Risks by region, from a table of recent cases or deaths."""

import re
from functools import partial

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import require, which_column
from vaxdash.intake.columns.counts import possible_counts
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.corrections import TOTAL, UNKNOWN
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.spelling import label_rows
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile
from vaxdash.intake.source import Context, Source
from vaxdash.risk.hot_spots import region_spellings
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.tables.headers import is_total
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import ChoiceError, Option, quoted, some

PRIOR_CASES = 0.5
"""Added to each region with people, so that none is ruled out by chance."""
_COUNTED: tuple[Role, ...] = ("cases", "deaths")
_FEWEST_PER_REGION = 5
_MOST_VALUES_OFFERED = 400


def read_region_counts(
    file: InputFile, jurisdiction: Jurisdiction, reader: Reader | None = None
) -> tuple[dict[str, float], list[str]]:
    """Each region's rate per head over the whole place's, from the highest; and what was decided in reading them."""
    spellings, population = region_spellings(jurisdiction), jurisdiction.in_regions.place.population
    people = pd.Series(population.people.sum(axis=(1, 2, 3, 4)), population.regions)
    levels = PopulationLevels(pd.DataFrame({"region": people.index, "people": people.to_numpy()}), spellings=spellings)
    outcome = (reader or Reader()).read(file, Context(levels), partial(_interpret, people=people[people > 0]))
    if outcome.reading.error or outcome.result is None:
        raise UnsettledError([outcome.reading])
    return outcome.result, outcome.reading.sentences()


def _interpret(source: Source, people: "pd.Series[float]") -> dict[str, float]:
    require(source, "region")
    headers = _counted_columns(source)
    frame = label_rows(source)
    frame["count"] = _counts(source, headers) if headers else 1.0
    rows, counted = frame[~frame["region"].isin([TOTAL, UNKNOWN])], some(headers) if headers else "the number of rows"
    if headers:
        _settle_repeats(source, rows, headers[0])
    counts = rows.groupby(rows["region"].astype(str))["count"].sum()
    if not counts.sum() > 0:
        raise InputError(f"{source.name}: {counted} adds up to 0 in the regions. Check the column.", "columns")
    if crowded := [str(region) for region, cases in counts.items() if cases > people.get(region, 0)]:
        message = f"{counted} is more than the people of {some(crowded, 3)}. Check that it counts cases or deaths."
        raise InputError(f"{source.name}: {message}", "columns")
    source.note("measured", f"{counts.sum():,.0f} in {len(counts)} regions, from {counted}.")
    if counts.sum() < _FEWEST_PER_REGION * len(people):
        source.note("warning", "these are so few that chance, and the half cases, decide much of the ratios.")
    unplaced, stated = (frame["count"][frame["region"] == level].sum() for level in (UNKNOWN, TOTAL))
    if unplaced:
        source.note("warning", f"{unplaced:,.0f} have no known region, and so change no ratio.")
    if (frame["region"] == TOTAL).sum() == 1 and abs(stated - unplaced - counts.sum()) > 0.01 * stated > 0:
        source.note("warning", f"its total says {stated:,.0f}. Check for a missing or a repeated row.")
    if absent := [str(region) for region in people.index if region not in counts]:
        source.note("warning", f"regions with no row ({len(absent)}) are taken to have had none: {some(absent, 6)}.")
    source.note("assumed", "half a case is added to each region. To mark one as free of the disease, set it to 0.")
    smoothed = counts.reindex(people.index, fill_value=0) + PRIOR_CASES
    ratios = (smoothed / people / (smoothed.sum() / people.sum())).sort_values(ascending=False, kind="stable")
    return {str(region): float(f"{ratio:.4g}") for region, ratio in ratios.items()}


def _counted_columns(source: Source) -> list[str]:
    """Those that the user chose, or else the one of cases, or of deaths. With none, each row is one case."""
    roles = source.reading.columns
    for role in _COUNTED:
        if role in source.corrections.columns.values():
            return [header for header in roles if roles[header] == role]
    if "cases" in source.corrections.absent:
        return []
    numbers = [*(header for header in roles if roles[header] in _COUNTED), *possible_counts(source)]
    numbers = [header for header in numbers if not mentions(header, "people") and not _is_relative(header)]
    for role in _COUNTED:
        named = [header for header in numbers if mentions(header, role)]
        if len(named) == 1:
            source.assign(role, named[0])
            return named
        if named:
            raise which_column(source, "cases", named)
    why = "no column was recognised as the number of cases or deaths. Say which it is."
    raise which_column(source, "cases", numbers, "each row is one case", why)


def _is_relative(header: str) -> bool:
    return is_rate(header) or bool(re.search(r"(?i)\b(ratios?|risks?|risques?|riesgos?|rr)\b", header))


def _counts(source: Source, headers: list[str]) -> Floats:
    """By row: the columns added up."""
    total = np.zeros(len(source.table))
    for column in (source.table[name] for name in headers):
        if _is_relative(column.header):
            message = f"{quoted(column.header)} holds rates or ratios. Give the numbers of cases or deaths."
            raise InputError(f"{source.name}: {message}", "columns")
        counts = parse_counts(column, decimal=source.corrections.decimal)
        column.refuse(counts.printed < 0, "is negative. Correct it.")
        if empty := int(np.isnan(counts.printed).sum()):
            source.note("warning", f"empty cells in {quoted(column.header)} ({empty}) are taken as 0.")
        if (counts.hidden_high > 0).any():
            source.note("estimated", "suppressed counts take the middle of their range.")
        total += np.nan_to_num(counts.printed) + (counts.hidden_low + counts.hidden_high) / 2
    return total


def _settle_repeats(source: Source, rows: pd.DataFrame, counted: str) -> None:
    """A region's rows are added up only on the user's word, since they may be running totals or hold their own sum."""
    if not rows.drop(columns="count").duplicated().any():
        return
    unused = [header for header in source.free() if header not in source.summed_over]
    for header in unused:
        labels = source.table[header].take(rows.index.to_numpy()).values
        if 1 < len(labels) <= _MOST_VALUES_OFFERED and not source.contents(header).numeric:
            if any(map(is_total, labels)):
                raise which_rows(source, header, "some rows are totals of others. Choose those that count.")
            if mentions(counted, "running") and source.contents(header).dates:
                raise which_rows(source, header, "the counts are running totals. Choose one date.")
    if source.corrections.repeats != "add":
        region = rows["region"][rows["region"].duplicated()].iloc[0]
        message = (
            f"{source.name} has several rows for {quoted(str(region))}. Say that they are to be added up, or keep one "
            "row for each region."
        )
        added = Option("add", "they are new cases of different weeks, districts or people, and not running totals")
        raise ChoiceError(message, "repeats", [added])
