"""Age bands that overlap, because a file gives the same people in more than one set of bands."""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.counts.margins import AGREE_WITHIN, Margin, agree, bands_by_level, key_columns
from vaxdash.intake.questions import age_form_options
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import check_age_bands, in_order, overlap
from vaxdash.tables.table import ChoiceError

_MOST_SCHEMES = 60
_MOST_BANDS = 200


def bands_overlap(rows: pd.DataFrame) -> bool:
    bands = in_order(bands_by_level(rows).values()) if "age" in rows else []
    return any(overlap(*pair) for pair in pairwise(bands))


def without_empty_bands(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """A file may give cases in fine bands, and leave their deaths empty beside a coarse band that has them."""
    if not frame["empty"].any() or not bands_overlap(frame):
        return frame
    bands = bands_by_level(frame)
    given = set(frame["age"][~frame["empty"]])
    filled = [band for level, band in bands.items() if level in given]
    empty = [level for level, band in bands.items() if level not in given and _is_covered(band, filled)]
    if empty:
        source.note("measured", f"ages {', '.join(empty)} have no counts, and other bands cover them.")
    return frame[~frame["age"].isin(empty)]


def settle_ages(source: Source, margin: Margin, *, allow_gaps: bool) -> None:
    """Keep one complete set of bands where all the others only repeat it. Refuse any other overlap."""
    if "age" not in margin.factors:
        return
    bands = bands_by_level(margin.rows)
    overlapping = "low" in margin.rows and len(bands) < _MOST_BANDS and bands_overlap(margin.rows)
    if overlapping and (spare := _spare_bands(margin.rows, bands, source.reading.kind == "population")):
        repeated = margin.rows["age"].isin(spare)
        source.account.leave_out("Age bands that repeat others", margin.rows["low"][repeated].sum())
        source.note("measured", f"ages {', '.join(spare)} repeat other age bands, and are not counted twice.")
        margin.rows = margin.rows[~repeated]
    column = source["age"].take(margin.rows.index.to_numpy())
    levels = margin.rows["age"].to_numpy()[np.unique(column.codes, return_index=True)[1]]
    try:
        kept = {text: bands[level] for text, level in zip(column.values, levels, strict=True) if level in bands}
        check_age_bands(column, kept, allow_gaps=allow_gaps)
    except InputError as error:
        raise _with_a_way_forward(source, str(error), in_order(bands.values())) from None


def _with_a_way_forward(source: Source, message: str, bands: list[AgeBand]) -> InputError:
    """For bands that overlap or leave a gap."""
    if source.corrections.ages is None and all(band.low == band.high for band in bands[:-1]):
        return ChoiceError(f"{message} Or say what the ages stand for.", "ages", age_form_options("lower_limits"))
    if all(younger.high == older.low for younger, older in pairwise(bands)):
        return ChoiceError(f"{message} Or say what the ages stand for.", "ages", age_form_options("upper_excluded"))
    if any(overlap(*pair) for pair in pairwise(bands)) and source.roles["age"] in source.reading.columns:
        source.offer(source.roles["age"])
        return InputError(message, "keep")
    return InputError(f"{message} Or say which ages its labels stand for.", "labels")


def _is_covered(band: AgeBand, others: list[AgeBand]) -> bool:
    return set(band.years) <= {year for other in others for year in other.years}


def _spare_bands(rows: pd.DataFrame, bands: dict[str, AgeBand], of_people: bool) -> list[str]:
    """The bands outside the finest complete scheme that accounts for every one of them."""
    ordered = in_order(bands.values())
    by_band = {band: rows[rows["age"] == level] for level, band in bands.items()}
    others = [name for name in key_columns(rows) if name != "key age"]

    def rows_of(scheme: list[AgeBand]) -> pd.DataFrame:
        return rows[rows["age"].isin([band.label for band in scheme])]

    def strata(part: pd.DataFrame) -> int:
        return len(part[others].drop_duplicates()) if others else 1

    found = sorted(islice(_schemes(ordered, ordered[0].low), _MOST_SCHEMES), key=len, reverse=True)
    schemes = [(scheme, part) for scheme in found if strata(part := rows_of(scheme)) == strata(rows_of(ordered))]
    for scheme, part in schemes:
        in_agreeing = {band for other, rest in schemes if agree(part, rest) for band in other}
        spare = [band for band in ordered if band not in scheme]
        if all(_repeats(band, scheme, by_band, band in in_agreeing, of_people) for band in spare):
            return [band.label for band in spare]
    return []


def _repeats(
    band: AgeBand, scheme: list[AgeBand], rows: dict[AgeBand, pd.DataFrame], in_agreeing: bool, of_people: bool
) -> bool:
    """Whether the scheme's counts already hold a band's.

    A band that cuts the scheme's cannot be checked exactly. Among deaths it may be another source's, so it must belong
    to a second complete scheme with the same total.
    """
    touched = [other for other in scheme if overlap(band, other)]
    inside = [other for other in touched if other.share_within(band) == 1]
    if inside and inside == touched:
        return agree(rows[band], pd.concat([rows[other] for other in inside]))
    least = sum(rows[other]["low"].sum() for other in inside) * (1 - AGREE_WITHIN)
    most = sum(rows[other]["high"].sum() for other in touched) * (1 + AGREE_WITHIN)
    within = least <= rows[band]["high"].sum() and rows[band]["low"].sum() <= most
    return bool(touched and within and (in_agreeing or of_people or rows[band]["high"].sum() == 0))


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
