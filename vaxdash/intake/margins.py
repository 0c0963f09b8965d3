"""Making sure that nobody is counted twice: duplicate rows, total rows and overlapping sets of age bands.

The frames here come from `label_rows`, and are indexed by position in the source's table. Counts lie between their
`low` and `high` columns.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.corrections import TOTAL
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import Source
from vaxdash.intake.roles import FACTOR_ROLES, offer
from vaxdash.tables.age_bands import check_age_bands, in_order, overlap
from vaxdash.tables.headers import is_total, key
from vaxdash.tables.table import ChoiceError, quoted, some

_MOST_SCHEMES = 20
_MOST_COLUMNS_TRIED = 60
_AGREE_WITHIN = 0.005


@dataclass
class Margin:
    """The rows that have levels of exactly these factors, and are totals over the rest."""

    factors: tuple[str, ...]
    rows: pd.DataFrame


def key_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame if isinstance(name, str) and name.startswith("key ")]


def refuse_duplicates(source: Source, frame: pd.DataFrame, levels: Levels | None) -> None:
    keys = key_columns(frame)
    group = frame.groupby(keys, dropna=False).ngroup().to_numpy() if keys else np.zeros(len(frame), dtype=int)
    sizes = np.bincount(group)
    if sizes.max(initial=1) == 1:
        return
    positions = frame.index.to_numpy()
    header = _telling_column(source, positions, group, sizes)
    if header is not None:
        offer(source, header)
        values = source.table[header].values
        place = key(levels.place) if levels and levels.place else None
        example = next((text for text in values if key(text) == place), None) or next(
            (text for text in values if not is_total(text)), values[0]
        )
        raise ChoiceError(
            f"{source.name}, column {quoted(header)}: the table is repeated for {some(values, 5)}. Choose which of "
            "these rows to keep. Several can be kept, and are then added up.",
            "keep",
            f"{header}={example}",
        )
    again = int(pd.Series(group).duplicated().argmax())
    first, second = source.table.rows[positions[[int(np.argmax(group == group[again])), again]]]
    columns = [source[role].header for role in (*FACTOR_ROLES, "group", "condition", "date") if role in source.roles]
    raise InputError(
        f"{source.name}, row {second}{', columns ' + some(list(dict.fromkeys(columns))) if columns else ''}: it is a "
        f"duplicate of row {first}, with the same levels. Remove one, add them up, or say which column tells "
        "them apart."
    )


def _telling_column(source: Source, positions: np.ndarray, group: np.ndarray, sizes: np.ndarray) -> str | None:
    """An unused column, such as state or year, for each of whose few values the table starts over."""
    best, most = None, 1.2 * len(sizes)
    for header in source.unused()[:_MOST_COLUMNS_TRIED]:
        column = source.table[header]
        if len(column.values) <= sizes.max() and 2 * len(column.values) <= len(positions):
            distinct = len(pd.unique(group.astype(np.int64) * len(column.values) + column.codes[positions]))
            if distinct > most:
                best, most = header, distinct
    return best


def split_margins(frame: pd.DataFrame) -> tuple[list[Margin], list[Margin]]:
    """The most detailed margins, in the file's order; and those that only sum them, coarsest first."""
    factors = [name for name in FACTOR_ROLES if name in frame]
    pattern = np.zeros(len(frame), dtype=int)
    for bit, name in enumerate(factors):
        pattern |= (frame[name] != TOTAL).to_numpy().astype(int) << bit
    found = [
        Margin(tuple(name for bit, name in enumerate(factors) if code >> bit & 1), frame[pattern == code])
        for code in pd.unique(pattern)
    ]
    sums = [margin for margin in found if any(set(margin.factors) < set(other.factors) for other in found)]
    detailed = [margin for margin in found if not any(margin is each for each in sums)]
    return detailed, sorted(sums, key=lambda margin: len(margin.factors))


def agree(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether two sets of rows can hold the same count."""
    low, high = max(one["low"].sum(), other["low"].sum()), min(one["high"].sum(), other["high"].sum())
    return bool(low <= high + _AGREE_WITHIN * abs(high))


def warn_of_totals(source: Source, detailed: Margin, sums: list[Margin]) -> None:
    if sums and not sums[0].factors and not agree(sums[0].rows, detailed.rows):
        total, added = sums[0].rows["low"].sum(), detailed.rows["low"].sum()
        source.note("warning", f"its total is {total:,.0f}, but the rows add up to {added:,.0f}. The rows are used.")


def bands_by_level(rows: pd.DataFrame) -> dict[str, AgeBand]:
    return {level: AgeBand.from_label(level) for level in rows["age"].unique() if level[0].isdigit()}


def settle_ages(source: Source, margin: Margin, *, allow_gaps: bool) -> None:
    """Keep one set of bands where several complete sets hold the same count. Refuse any other overlap."""
    if "age" not in margin.factors:
        return
    rows, bands = margin.rows, bands_by_level(margin.rows)
    ordered = in_order(bands.values())
    if "low" in rows and len(ordered) < 150 and any(overlap(*pair) for pair in pairwise(ordered)):
        schemes = sorted(islice(_schemes(ordered, ordered[0].low), _MOST_SCHEMES), key=len, reverse=True)
        parts = [rows[rows["age"].isin([band.label for band in scheme])] for scheme in schemes]
        others = [name for name in key_columns(rows) if name != "key age"]
        strata = (
            {len(part[others].drop_duplicates()) for part in (rows[rows["age"].isin(list(bands))], *parts)}
            if others
            else {1}
        )
        if set().union(*schemes) == set(ordered) and len(strata) == 1 and all(agree(parts[0], part) for part in parts):
            spare = [band.label for band in ordered if band not in schemes[0]]
            margin.rows = rows = rows[~rows["age"].isin(spare)]
            source.note("measured", f"ages {', '.join(spare)} repeat other age bands, and are not counted twice.")
    column = source["age"].take(rows.index.to_numpy())
    levels = rows["age"].to_numpy()[np.unique(column.codes, return_index=True)[1]]
    try:
        kept = {text: bands[level] for text, level in zip(column.values, levels, strict=True) if level in bands}
        check_age_bands(column, kept, allow_gaps=allow_gaps)
    except InputError as error:
        if "overlaps" not in str(error) or source.roles["age"] not in source.reading.columns:
            raise
        offer(source, column.header)
        raise ChoiceError(str(error), "keep", f"{column.header}={column.values[0]}") from None


def _schemes(bands: list[AgeBand], start: int, budget: list[int] | None = None) -> Iterator[list[AgeBand]]:
    """Every run of bands from `start` to the oldest age, with no gap and no overlap."""
    budget = budget or [5_000]
    oldest = bands[-1].high if all(band.high is not None for band in bands) else None
    for band in bands:
        if band.low == start and budget[0] > 0:
            budget[0] -= 1
            if band.high == oldest:
                yield [band]
            elif band.high is not None:
                yield from ([band, *rest] for rest in _schemes(bands, band.high + 1, budget))


def tidy(margin: Margin, by: list[str], values: list[str], mean: bool = False) -> pd.DataFrame:
    """One row for each combination of `by`, in the file's order."""
    if not by:
        return pd.DataFrame([margin.rows[values].mean() if mean else margin.rows[values].sum()])
    grouped = margin.rows.groupby(by, observed=True, dropna=False, sort=False)[values]
    return (grouped.mean() if mean else grouped.sum()).reset_index()


def shared_factors(source: Source, margin: Margin, levels: Levels) -> list[str]:
    """The margin's factors that the population has too."""
    for factor in margin.factors:
        if not levels.of(factor) and margin.rows[factor].nunique() > 1:
            text = f"the population is not divided by {factor.split('_')[0]}, so its rows are combined over that."
            source.note("warning" if factor == "region" else "measured", text)
    return [factor for factor in margin.factors if levels.of(factor)]
