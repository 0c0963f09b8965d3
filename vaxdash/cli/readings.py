"""How each file was read, for a terminal."""

import sys

from vaxdash.intake.columns.rows import FEW_VALUES
from vaxdash.intake.reading import Reading
from vaxdash.tables.languages import key
from vaxdash.tables.table import quoted
from vaxdash.views.accounts import account_table
from vaxdash.views.deaths_read import deaths_lines, people_lines

_MOST_LABELS_PRINTED = 12
_MOST_COLUMNS_PRINTED = 12


def print_reading(reading: Reading) -> None:
    used = [f"{quoted(header)} as {role}" for header, role in reading.columns.items() if role != "ignore"]
    lines = [f"{reading.name}: {reading.summary}", f"Columns: {_first(used, _MOST_COLUMNS_PRINTED)}"]
    for factor, labels in reading.labels.items():
        changed = [
            f"{quoted(text)} as {level}" for text, level in labels.items() if text and text.replace("–", "-") != level
        ]
        if changed:
            lines.append(f"Labels of {factor}: {_first(changed, _MOST_LABELS_PRINTED)}")
    lines += reading.remarks
    lines += _unused_values(reading)
    if reading.account:
        rows = account_table(reading.account).rows
        width = max(len(count) for _, count in rows)
        lines += [f"  {count:>{width}}  {reason}" for reason, count in rows]
    if reading.deaths is not None:
        lines += deaths_lines(reading.deaths)
    if reading.people is not None:
        lines += people_lines(reading.people)
    print(*lines, sep="\n  ", file=sys.stderr)


def _unused_values(reading: Reading) -> list[str]:
    """They may mark rows that should not count."""
    lines = []
    chosen = {key(header) for header in (*reading.stated.keep, *reading.stated.drop)} if reading.stated else set()
    for header, values in reading.values.items():
        if reading.columns.get(header) == "ignore" and key(header) not in chosen and len(values) <= FEW_VALUES:
            counted = (f"{quoted(text)} {rows:,}" for text, rows in zip(values, reading.rows_with[header], strict=True))
            lines.append(f"  {quoted(header)}: {', '.join(counted)}")
    title = "Rows by the values of unused columns. Keep some with --where, or make a factor of one with --column."
    return [title, *lines[:_MOST_COLUMNS_PRINTED]] if lines else []


def _first(parts: list[str], most: int) -> str:
    return ", ".join(parts[:most]) + (", …" if len(parts) > most else ".")
