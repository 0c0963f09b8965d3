"""Lines, shaded areas, markers and their text."""

from collections.abc import Iterator

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.formats import filled
from vaxdash.report.paper.charts.marks import POINTS_PER_PIXEL, ChartLabel, Dot, Key, Mark, Path, for_point, stroke_of
from vaxdash.report.paper.charts.paint import Colour, faded
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.schema import Scatter
from vaxdash.report.paper.charts.whiskers import whiskers
from vaxdash.views.colours import INK

_SIDES = {"left": -1, "top": -1, "center": 0, "middle": 0, "right": 1, "bottom": 1}


def scatter_marks(trace: Scatter, before: Scatter | None, colour: Colour, across: Scale, up: Scale) -> Iterator[Mark]:
    """`before` is the scatter trace that `fill="tonexty"` reaches to."""
    x, y = across.numbers(trace.x), up.numbers(trace.y)
    line_x, line_y = _course(trace, across, up)
    stroke = stroke_of(trace.line, colour, 2, trace.opacity) if "lines" in trace.mode else None
    if trace.fill == "toself":
        yield Path(line_x, line_y, stroke, _fill(trace, colour), closed=True)
    else:
        if trace.fill != "none":
            floor = _course(before, across, up) if before and trace.fill == "tonexty" else (line_x, 0 * line_y)
            yield _between((line_x, line_y), floor, _fill(trace, colour))
        if stroke:
            yield Path(line_x, line_y, stroke)
    yield from whiskers(trace, x, y)
    for point in np.flatnonzero(np.isfinite(x + y)).tolist():
        if "markers" in trace.mode and for_point(trace.marker.opacity, point):
            yield _dot(trace, point, colour, x[point], y[point])
        if "text" in trace.mode:
            yield _label(trace, point, x[point], y[point])


def scatter_key(trace: Scatter, colour: Colour) -> Key:
    return Key(
        trace.name,
        None if trace.fill == "none" else _fill(trace, colour),
        stroke_of(trace.line, colour, 2, trace.opacity) if "lines" in trace.mode else None,
        _dot(trace, 0, colour, 0, 0) if "markers" in trace.mode else None,
    )


def _course(trace: Scatter, across: Scale, up: Scale) -> tuple[Floats, Floats]:
    x, y = across.numbers(trace.x), up.numbers(trace.y)
    if trace.line.shape == "hv":
        return x.repeat(2)[1:], y.repeat(2)[:-1]
    if trace.line.shape == "vh":
        return x.repeat(2)[:-1], y.repeat(2)[1:]
    return x, y


def _between(top: tuple[Floats, Floats], floor: tuple[Floats, Floats], fill: Colour) -> Path:
    x, y = (np.concatenate([forward, back[::-1]]) for forward, back in zip(top, floor, strict=True))
    known = np.isfinite(x + y)
    return Path(x[known], y[known], fill=fill, closed=True)


def _fill(trace: Scatter, colour: Colour) -> Colour:
    return faded(trace.fillcolor or faded(trace.line.color or colour, 0.5), trace.opacity)


def _dot(trace: Scatter, point: int, colour: Colour, x: float, y: float) -> Dot:
    marker = trace.marker
    colour = for_point(marker.color or trace.line.color or colour, point)
    opacity = trace.opacity * for_point(marker.opacity, point)
    symbol, size = for_point(marker.symbol, point), POINTS_PER_PIXEL * for_point(marker.size, point)
    if symbol.endswith("-open"):
        outline = marker.line.model_copy(update={"color": colour})
        return Dot(x, y, symbol.removesuffix("-open"), size, None, stroke_of(outline, colour, 1, opacity))
    return Dot(x, y, symbol, size, faded(colour, opacity), stroke_of(marker.line, INK, 0, opacity))


def _label(trace: Scatter, point: int, x: float, y: float) -> ChartLabel:
    fields = {"x": trace.x[point], "y": trace.y[point], "text": for_point(trace.text, point)}
    down, right = (_SIDES[word] for word in for_point(trace.textposition, point).split())
    gap = 2.5 + POINTS_PER_PIXEL * for_point(trace.marker.size, point) / 2
    return ChartLabel(
        x,
        y,
        filled(trace.texttemplate or "%{text}", fields),
        anchor=((1 - right) / 2, (1 - down) / 2),
        shift=(right * gap, down * gap),
        colour=trace.textfont.color or INK,
        bold=trace.textfont.bold,
    )
