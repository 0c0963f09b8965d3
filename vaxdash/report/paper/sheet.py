"""One page, and the pieces that are stacked on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from vaxdash.report.paper.fonts import Style
from vaxdash.views.colours import GRID, MUTED, NAVY

WIDTH, HEIGHT = 595.0, 842.0
"""A4."""
TINT = "#eaf3f9"

BODY = Style(8.6)
SMALL = Style(7.2, MUTED)
LABEL = Style(7.2, spacing=1.15)
FINDING = Style(9.2, NAVY, bold=True, spacing=1.28)

Align = Literal["left", "center", "right"]


class Sheet:
    def __init__(self) -> None:
        self.figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72), facecolor="white")
        self.points = Affine2D().scale(1 / WIDTH, -1 / HEIGHT).translate(0, 1) + self.figure.transFigure

    def text(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        style: Style,
        align: Align = "left",
        url: str | None = None,
    ) -> None:
        for row, line in enumerate(lines):
            baseline, runs = top + (row + 0.5) * style.leading + 0.35 * style.size, style.runs(line)
            if len(runs) == 1:
                self._write(x, baseline, *runs[0][:2], style, ha=align, url=url)
                continue
            start = x - {"left": 0, "center": 0.5, "right": 1}[align] * sum(width for _, _, width in runs)
            for text, family, width in runs:
                self._write(start, baseline, text, family, style, url=url)
                start += width

    def upright_text(self, x: float, middle: float, line: str, style: Style) -> None:
        runs = style.runs(line)
        start = middle + sum(width for _, _, width in runs) / 2
        for text, family, width in runs:
            self._write(x, start, text, family, style, rotation=90, rotation_mode="anchor")
            start -= width

    def _write(self, x: float, y: float, run: str, family: str, style: Style, **settings: object) -> None:
        font = FontProperties(family=[family], weight="bold" if style.bold else "normal", size=style.size)
        text = Text(x, y, run, color=style.colour, fontproperties=font, transform=self.points, parse_math=False)
        self.figure.add_artist(text).update(settings)

    def box(self, x: float, top: float, width: float, height: float, colour: str, over_plots: bool = False) -> None:
        self.figure.add_artist(
            Rectangle(
                (x, top), width, height, color=colour, lw=0, transform=self.points, zorder=1 if over_plots else -1
            )
        )

    def rule(self, x: float, y: float, width: float, colour: str = GRID, thickness: float = 0.6) -> None:
        self.add(Line2D([x, x + width], [y, y], color=colour, lw=thickness, solid_capstyle="butt"))

    def add(self, line: Line2D) -> None:
        line.set_transform(self.points)
        self.figure.add_artist(line)

    def axes(self, x: float, top: float, width: float, height: float) -> Axes:
        return self.figure.add_axes((x / WIDTH, 1 - (top + height) / HEIGHT, width / WIDTH, height / HEIGHT))


@dataclass(frozen=True)
class Piece:
    """Something that is never split between pages."""

    height: float
    draw: Callable[[Sheet, float, float], None] | None = None
    """Takes the sheet, and the piece's left and top. Without it, the piece is a gap."""
    keep_with_next: bool = False
    continued: "Piece | None" = None
    """Goes above this piece when it starts a page, as a table's header does."""


def words(text: str, style: Style, width: float, most_lines: int | None = None) -> Piece:
    lines = style.wrap(text, width, most_lines) if text else []
    return Piece(len(lines) * style.leading, lambda sheet, x, top: sheet.text(x, top, lines, style))


def stacked(pieces: Sequence[Piece], keep_with_next: bool = False) -> Piece:
    def draw(sheet: Sheet, x: float, top: float) -> None:
        for piece in pieces:
            if piece.draw:
                piece.draw(sheet, x, top)
            top += piece.height

    return Piece(sum(piece.height for piece in pieces), draw, keep_with_next)


def beside(columns: Sequence[tuple[float, Piece]]) -> Piece:
    """Pieces in a row, each at its distance from the left."""

    def draw(sheet: Sheet, x: float, top: float) -> None:
        for offset, piece in columns:
            if piece.draw:
                piece.draw(sheet, x + offset, top)

    return Piece(max(piece.height for _, piece in columns), draw)


def panel(content: Piece, width: float, colour: str, edge: str | None = None, padding: float = 8) -> Piece:
    """Content on a tint, with a bar down its left edge."""
    height = content.height + 1.4 * padding

    def draw(sheet: Sheet, x: float, top: float) -> None:
        sheet.box(x, top, width, height, colour)
        if edge:
            sheet.box(x, top, 2.5, height, edge)
        if content.draw:
            content.draw(sheet, x + padding, top + 0.7 * padding)

    return Piece(height, draw)
