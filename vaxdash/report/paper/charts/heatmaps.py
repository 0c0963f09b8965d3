"""Heatmaps: a rectangle for each cell, with its text on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.formats import filled, formatted
from vaxdash.report.paper.charts.marks import POINTS_PER_PIXEL, ChartLabel, Key, Mark, Stroke, rectangle
from vaxdash.report.paper.charts.paint import WHITE, Colour, faded, legible_on, on_scale
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.schema import Heatmap, Value

_STEPS_IN_KEY = 5
_SEAM = 0.3
"""Cells that touch overlap by this much, or a viewer shows a hairline between them."""


def heatmap_marks(trace: Heatmap, across: Scale, up: Scale) -> Iterator[Mark]:
    cells = np.array(trace.z, dtype=float, ndmin=2)
    columns, rows = _edges(across, trace.x, cells.shape[1]), _edges(up, trace.y, cells.shape[0])
    low, high = _limits(trace)
    gap = POINTS_PER_PIXEL * max(trace.xgap, trace.ygap)
    for row, column in np.argwhere(np.isfinite(cells)).tolist():
        shade = _shade(trace, (cells[row, column] - low) / (high - low))
        left, right = columns[column : column + 2]
        bottom, top = rows[row : row + 2]
        yield rectangle((left, right), (bottom, top), shade, Stroke(WHITE, gap) if gap else Stroke(shade, _SEAM))
        if text := _cell_text(trace, row, column):
            yield ChartLabel(
                (left + right) / 2,
                (bottom + top) / 2,
                text,
                colour=trace.textfont.color or legible_on(shade),
                bold=trace.textfont.bold,
                room=(abs(right - left), abs(top - bottom)),
            )


def heatmap_keys(trace: Heatmap) -> list[Key]:
    """A few shades, in place of the colour bar."""
    if not trace.showscale:
        return []
    (low, high), bar = _limits(trace), trace.colorbar
    keys = [Key(bar.title.text)] if bar.title.text else []
    for share in np.linspace(0, 1, _STEPS_IN_KEY).tolist():
        text = formatted(low + share * (high - low), bar.tickformat or ",.3")
        keys.append(Key(text + bar.ticksuffix, _shade(trace, share)))
    return keys


def _edges(scale: Scale, given: Sequence[Value], cells: int) -> Floats:
    """Plotly takes the cells' centres, or with one number more, their edges."""
    places = scale.numbers(given) if given else np.arange(cells, dtype=float)
    if len(places) == cells + 1:
        return places
    if len(places) < 2:
        return np.concatenate([places - 0.5, places + 0.5])
    between = (places[:-1] + places[1:]) / 2
    return np.array([2 * places[0] - between[0], *between, 2 * places[-1] - between[-1]])


def _limits(trace: Heatmap) -> tuple[float, float]:
    known = [cell for row in trace.z for cell in row if cell is not None]
    low = min(known, default=0) if trace.zmin is None else trace.zmin
    high = max(known, default=1) if trace.zmax is None else trace.zmax
    return low, high if high > low else low + 1


def _shade(trace: Heatmap, share: float) -> Colour:
    return faded(on_scale(trace.colorscale, share), trace.opacity)


def _cell_text(trace: Heatmap, row: int, column: int) -> str:
    value = trace.z[row][column] or 0.0
    return filled(trace.texttemplate, {"z": value, "text": trace.text[row][column] if trace.text else ""})
