"""How each file was read, for a terminal."""

import sys

from vaxdash.intake.reading import Reading
from vaxdash.tables.table import quoted
from vaxdash.views.accounts import account_table
from vaxdash.views.deaths_read import deaths_lines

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
    if reading.account:
        rows = account_table(reading.account).rows
        width = max(len(count) for _, count in rows)
        lines += [f"  {count:>{width}}  {reason}" for reason, count in rows]
    if reading.deaths is not None:
        lines += deaths_lines(reading.deaths)
    print(*lines, sep="\n  ", file=sys.stderr)


def _first(parts: list[str], most: int) -> str:
    return ", ".join(parts[:most]) + (", …" if len(parts) > most else ".")
