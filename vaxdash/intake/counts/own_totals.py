"""Checking the counts that are read against the file's own totals, in a row or in a column."""

import re

import numpy as np
import pandas as pd

from vaxdash.intake.columns.counts import names_only
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.counts.margins import Margin, agree, key_columns
from vaxdash.intake.source import Source
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.numbers import USUAL_SUPPRESSION, least_total, looks_numeric
from vaxdash.tables.table import ChoiceError, Option, quoted

WIDE_ROW = "\0row"
"""Where several columns of counts are joined into one: the row that each count came from."""
_ASKED_BEYOND = 0.05
"""Less than this is usual where a total includes people of unknown age, or was rounded apart."""
_OF_EVERYONE = re.compile("ttl|(total)?allages|bothsexes")


def check_totals(source: Source, detailed: Margin, sums: list[Margin]) -> None:
    """`sums` are the rows of totals, coarsest first."""
    if sums and all(set(sums[0].rows[name]) >= set(detailed.rows[name]) for name in sums[0].factors):
        _against_rows(source, detailed.rows, sums[0].rows)
    if WIDE_ROW in source.table.headers and source.reading.kind != "groups":
        _against_a_column(source, detailed.rows.index.to_numpy())


def _against_rows(source: Source, rows: pd.DataFrame, totals: pd.DataFrame) -> None:
    """Subtotals may stand beside their own total, or a total may come twice."""
    labels = [name for name in key_columns(totals) if totals[name].nunique() > 1 and name != "key date"]
    largest = [totals[totals[name] == totals.groupby(name)["low"].sum().idxmax()] for name in labels]
    largest += [] if "date" in totals else [totals.nlargest(1, "low"), totals.drop_duplicates()]
    if any(agree(total, rows) for total in (totals, *largest)):
        return
    total, added = totals["low"].sum(), rows["low"].sum()
    same_dates = "date" not in rows or set(rows["date"].dropna()) == set(totals["date"].dropna())
    comparable = same_dates and totals["high"].sum() == totals["low"].sum()
    found = f"its total is {total:,.0f}, but the rows add up to {added:,.0f}."
    _report(source, found, total, added, rows["high"].sum(), comparable)


def _against_a_column(source: Source, used: np.ndarray) -> None:
    value = source.account.of
    headers = [
        header
        for header in source.unused()
        if _OF_EVERYONE.fullmatch(key(header)) or (names_only(header, value) and mentions(header, value, "how_many"))
    ]
    if not (headers := [header for header in headers if not is_rate(header) and source.contents(header).numeric]):
        return
    counts = source[value].take(used)
    mark = source.corrections.decimal or source.decided.get("decimal") or "."
    once = used[np.unique(source.table[WIDE_ROW].codes[used], return_index=True)[1]]
    totals = {header: source.unit * least_total(source.table[header].take(once), mark) for header in headers}
    added = source.unit * least_total(counts, mark)
    header = min(totals, key=lambda header: abs(totals[header] - added))
    if abs(totals[header] - added) > 0.001 * totals[header] + 0.5:
        hidden = USUAL_SUPPRESSION[1] * counts.where(lambda text: not looks_numeric(text)).sum()
        found = f"{quoted(header)} adds up to {totals[header]:,.0f}, but the columns that are used to {added:,.0f}."
        _report(source, found, totals[header], added, added + hidden, comparable=True)


def _report(source: Source, found: str, total: float, least: float, most: float, comparable: bool) -> None:
    """What is read lies from `least` to `most`, since counts may be suppressed."""
    far_apart = max(least - total, total - most) > _ASKED_BEYOND * max(total, least) + 1
    explained = source.narrowed and least < total
    if far_apart and comparable and not explained and "totals" not in source.corrections.accept:
        cause = "Some are counted twice" if least > total else "Some are not read"
        raise ChoiceError(
            f"{source.name}: {found} {cause}, or that total is of something else. Check which rows and columns are "
            "used, and what their labels stand for.",
            "accept",
            [
                Option(
                    "totals",
                    f"that total is not of these counts, and {least:,.0f} is right",
                    ("accept", ""),
                    likely=False,
                )
            ],
        )
    source.note("warning", f"{found} The latter is used.")
