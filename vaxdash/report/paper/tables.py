"""A `TextTable` on paper, one piece a row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxdash.report.paper.fonts import Style
from vaxdash.report.paper.sheet import SMALL, TINT, Piece, Sheet, stacked, words
from vaxdash.views.base import TextTable
from vaxdash.views.colours import GRID, MUTED

CELL = Style(7.6, spacing=1.25)
HEADER = Style(7, MUTED, bold=True, spacing=1.25)
SECOND_LINE = Style(6.6, MUTED, spacing=1.25)
PADDING = 4.0
MOST_LINES = 8


def table_pieces(table: TextTable, width: float) -> list[Piece]:
    widths = _column_widths(table, width)
    header = _row(table.header, HEADER, widths, table.text_columns, MUTED)
    pieces = [stacked([words(table.caption, SMALL, width), Piece(3), header], keep_with_next=bool(table.rows))]
    for index, cells in enumerate(table.rows):
        row = _row(cells, CELL, widths, table.text_columns, GRID, index == table.marked)
        together = len(table.rows) <= 12 or index < 2 or index >= len(table.rows) - 3
        pieces.append(replace(row, continued=header, keep_with_next=together and index < len(table.rows) - 1))
    return pieces


def _parts(cell: str, style: Style) -> list[tuple[str, Style]]:
    first, *rest = cell.split("\n")
    return [(first, style), *((line, SECOND_LINE) for line in rest)]


def _column_widths(table: TextTable, width: float) -> list[float]:
    """Figures are never broken if that can be helped. Headers wrap first, and then columns of text."""
    least, wanted = [], []
    for column, header in enumerate(table.header):
        body = [style.width(text) for row in table.rows for text, style in _parts(row[column], CELL)]
        word = max((HEADER.width(word) for word in header.split()), default=0)
        widest = max(body, default=0)
        least.append(max(word, min(widest, 70 if column < table.text_columns else 130)) + 2 * PADDING)
        wanted.append(max(word, widest) + 2 * PADDING)
    narrow, wide = np.array(least), np.array(wanted)
    if narrow.sum() < width < wide.sum():
        wide = narrow + (wide - narrow) * (width - narrow.sum()) / (wide - narrow).sum()
    elif narrow.sum() >= width:
        wide = narrow
    return [float(each) for each in wide * width / wide.sum()]


def _row(
    cells: Sequence[str], style: Style, widths: Sequence[float], text_columns: int, rule: str, marked: bool = False
) -> Piece:
    wrapped = [
        [(own.wrap(text, room - 2 * PADDING, MOST_LINES), own) for text, own in _parts(cell, style)[:MOST_LINES]]
        for cell, room in zip(cells, widths, strict=True)
    ]
    heights = [sum(len(lines) * own.leading for lines, own in parts) for parts in wrapped]
    height = max(heights) + 6

    def draw(sheet: Sheet, x: float, top: float) -> None:
        if marked:
            sheet.box(x, top, sum(widths), height, TINT)
        sheet.rule(x, top + height, sum(widths), rule)
        for column, (parts, room) in enumerate(zip(wrapped, widths, strict=True)):
            y = top + 3 + (max(heights) - heights[column]) * (style is HEADER)
            for lines, own in parts:
                if column < text_columns:
                    sheet.text(x + PADDING, y, lines, own)
                else:
                    sheet.text(x + room - PADDING, y, lines, own, "right")
                y += len(lines) * own.leading
            x += room

    return Piece(height, draw)
