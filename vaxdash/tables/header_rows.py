"""Which of a file's first rows are its header, and the columns' names where that takes several rows."""

import re
from collections import Counter
from itertools import pairwise

from vaxdash.tables.age_bands import age_band
from vaxdash.tables.body import only_tags_columns, trimmed
from vaxdash.tables.dates import are_serial_dates
from vaxdash.tables.headers import is_error, is_unknown
from vaxdash.tables.languages import key
from vaxdash.tables.numbers import looks_like_a_count, looks_numeric

Rows = list[list[str]]
_MOST_HEADER_ROWS = 4
_YEAR = re.compile(r"(19|20)\d\d")


def find_header(head: Rows, known: frozenset[str]) -> tuple[int, tuple[int, bool]]:
    """The first row with the most expected headers; with none, the first that is as full as the rows usually are.

    Below a full row, a row of counts is never the header, and a word that recurs in its column is a value.
    """
    filled = [[cell for cell in row if cell.strip()] for row in head]
    widths = Counter(len(cells) for cells in filled if cells)
    usual = max(widths, key=lambda width: (widths[width] * width, width), default=1)
    uses = Counter(place for row in set(map(tuple, head)) for place in enumerate(row))
    scores, below_a_full_row = [], False
    for row, cells in zip(head, filled, strict=True):
        names = cells if 2 * len(cells) > usual else []
        if below_a_full_row and names:
            names = [cell for place, cell in enumerate(row) if uses[place, cell] == 1]
        recognised = len(known.intersection(key(cell[:80]) for cell in names))
        if recognised and below_a_full_row and (holds_counts(row) or only_tags_columns(row)):
            recognised = 0
        scores.append((recognised, len(cells) >= usual))
        below_a_full_row |= len(cells) >= usual
    best = max(scores, default=(0, False))
    position = scores.index(best) if scores else 0
    if best[0] == 0 and position and holds_counts(head[position]):  # A header may leave its first cells empty.
        above = next((at for at in reversed(range(position)) if filled[at]), position)
        gapless = len(head[above]) >= len(head[position]) and 2 * len(filled[above]) >= usual > 1
        position = above if gapless and any(cell.strip() for cell in head[above][1:]) else position
    return position, best


def header_span(head: Rows, known: frozenset[str]) -> tuple[int, int]:
    """The header's first and last row."""
    filled = [at for at, row in enumerate(head) if any(cell.strip() for cell in row)]
    filled = [at for at in filled if at == filled[0] or not only_tags_columns(head[at])]
    found = find_header(head, known)[0]
    top, bottom = _span([head[at] for at in filled], filled.index(found) if found in filled else 0)
    return filled[top], filled[bottom]


def _span(head: Rows, found: int) -> tuple[int, int]:
    top = bottom = found
    records = [row for row in head[top + 1 :] if holds_counts(row)][:20]
    numbers = Counter(place for row in records for place, cell in enumerate(row) if looks_numeric(cell.strip()))
    numeric = [place for place, count in numbers.items() if 2 * count > len(records)]
    if _labels_under_codes(head[top : top + 2], numeric):
        return top + 1, top + 1
    while bottom - top + 1 < _MOST_HEADER_ROWS and bottom + 2 < len(head) and _continues(head, bottom, numeric):
        bottom += 1
    used = {place for row in records for place, cell in enumerate(row) if cell.strip()}
    while bottom - top + 1 < _MOST_HEADER_ROWS and top and _completes(head[top - 1], head[top : bottom + 1], used):
        top -= 1
    return top, bottom


def named_stacks(rows: Rows) -> dict[str, tuple[str, ...]]:
    """Each column's header cells, by a name that no other column has."""
    named: dict[str, tuple[str, ...]] = {}
    for position, stack in enumerate(_stacks(rows)):
        name = " / ".join(stack)[:200] or f"column {position + 1}"
        while name in named:
            name = f"{name} (column {position + 1})"
        named[name] = stack
    return named


def _stacks(rows: Rows) -> list[tuple[str, ...]]:
    """An upper cell that is merged, or followed by empty ones, also stands above the columns to its right."""
    stacks, carried = [], [""] * len(rows)
    for position in range(max(map(len, rows))):
        cells = [trimmed(row[position]) if position < len(row) else "" for row in rows]
        first = next((depth for depth, cell in enumerate(cells) if cell), None)
        carried = cells if first is None else carried[:first] + cells[first:]
        stacks.append(tuple(dict.fromkeys(filter(None, carried))))
    return stacks


def holds_counts(row: list[str]) -> bool:
    """Whether it has numbers, other than those that head columns: years, ages, or weeks in order."""
    cells = [cell.strip() for cell in row if cell.strip()]
    numbers = [cell for cell in cells if looks_numeric(cell)]
    if all(map(_YEAR.fullmatch, numbers)):
        return False
    if are_serial_dates(numbers):
        return False
    if not all(cell.isdecimal() and len(cell) < 4 for cell in numbers):
        return True
    steps = [int(later) - int(earlier) for earlier, later in pairwise(numbers)]
    in_order = len(steps) > 1 and max(steps.count(1), steps.count(5)) >= 0.8 * len(steps)
    return not in_order and sum(cell not in numbers and age_band(cell) is not None for cell in cells[:9]) < 2


def _labels_under_codes(rows: Rows, numeric: list[int]) -> bool:
    """Whether a row of codes, such as `S0101_C01_001E`, stands above one that names each column in words."""
    if len(rows) < 2 or len(rows[0]) != len(rows[1]) or len(numeric) < 2 or max(numeric) >= len(rows[0]):
        return False
    codes, labels = ([row[place].strip() for place in numeric] for row in rows)
    coded = all(re.fullmatch(r"[A-Za-z][\w.]*\d[\w.]*", code) for code in codes)
    worded = all(re.search(r"[^\W\d]{3}", label) and not is_unknown(label) for label in labels)
    return coded and worded and len(set(labels)) == len(labels)


def _continues(head: Rows, bottom: int, numeric: list[int]) -> bool:
    """Whether the next row has words above the columns of numbers."""
    row = [cell.strip() for cell in head[bottom + 1]]
    if holds_counts(row):
        return False
    cells = [row[place] for place in numeric if place < len(row) and row[place]]
    named = [cell for cell in cells if not (is_unknown(cell) or is_error(cell) or looks_like_a_count(cell))]
    named = cells if are_serial_dates(cells) else named
    above = [head[bottom][place].strip() if place < len(head[bottom]) else "" for place in numeric]
    if len(set(above)) < len(above) or "" in above:
        return len(cells) > 1 and (bool(named) or all(map(_YEAR.fullmatch, cells)) or len(cells) > 5)
    numbered = 2 * sum(map(looks_numeric, above)) > len(above)
    return len(named) > 1 and 2 * len(named) > len(numeric) and (numbered or not row[0])


def _completes(upper: list[str], rows: Rows, used: set[int]) -> bool:
    """Whether the row above tells apart columns that the header repeats, or names one that it leaves empty."""
    if not any(cell.strip() for cell in upper[1:]):
        return False

    def unnamed(header: Rows) -> int:
        stacks = [stack for place, stack in enumerate(_stacks(header)) if place in used]
        return len(stacks) - len(set(filter(None, stacks)))

    return unnamed([upper, *rows]) < unnamed(rows)
