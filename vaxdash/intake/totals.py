"""Rows that sum the others without saying so, such as a state's row among its counties."""

from collections.abc import Mapping

import numpy as np

from vaxdash.intake.corrections import SPECIAL_LEVELS, TOTAL, VALUE_ROLES, Labelled
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import Source
from vaxdash.tables.headers import key
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import quoted

_BEYOND_CHANCE = 5
"""With fewer other regions than this, one may well be exactly as large as the rest together."""
_FEWEST_COUNTED = 20


def unmarked_totals(
    source: Source, role: Labelled, spelling: Mapping[str, str | None], levels: Levels | None
) -> list[str]:
    """The labels that stand for a total: the place's own name, or a stranger whose count is that of all the rest."""
    value = VALUE_ROLES.get(source.reading.kind)
    if value not in ("people", "deaths") or value not in source.roles:
        return []
    suspects = [
        text
        for text, level in spelling.items()
        if not text or (role == "region" and (level is None or (levels is None and level not in SPECIAL_LEVELS)))
    ]
    if not suspects:
        return []
    column, counts = source[role], parse_counts(source[value], decimal=source.corrections.decimal)
    sums = dict(zip(column.values, np.bincount(column.codes, np.nan_to_num(counts.printed)), strict=True))
    whole = sum(count for text, count in sums.items() if spelling.get(text) != TOTAL)
    present = {level for level in spelling.values() if level and level not in SPECIAL_LEVELS}
    complete = role == "region" and levels is not None and 1 < len(present) == len(levels.of(role))
    found = []
    for text in suspects:
        excess = sums[text] - (whole - sums[text])
        exact = sums[text] >= _FEWEST_COUNTED and abs(excess) <= 1e-5 * sums[text]
        close = complete and text and -0.02 * sums[text] <= excess <= 0.02 * sums[text] + counts.hidden_high.sum()
        named = text and levels and levels.place and key(text) == key(levels.place)
        if named or close or (exact and (not text or len(present) >= _BEYOND_CHANCE + (levels is None))):
            found.append(text)
            source.note("measured", f"the rows for {quoted(text or 'no ' + role)} are a total, and are not added in.")
        elif exact and levels is None and len(present) > 2:
            source.note(
                "warning",
                f"{quoted(text)} is as large as all other regions together. If it is their total, mark it so.",
            )
    return found
