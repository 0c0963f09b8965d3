"""Bars: side by side, stacked or overlaid, lying or standing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.phrases import count, percent
from vaxdash.report.paper.charts.formats import filled
from vaxdash.report.paper.charts.marks import (
    LABEL_GAP,
    POINTS_PER_PIXEL,
    ChartLabel,
    Hatch,
    Key,
    Mark,
    for_point,
    rectangle,
    stroke_of,
)
from vaxdash.report.paper.charts.paint import WHITE, Colour, faded, legible_on
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.schema import Axis, Bars, PlotlyLayout
from vaxdash.report.paper.charts.whiskers import interval, whiskers
from vaxdash.views.colours import INK

_ALONG_THE_BAR = {"start": 0.0, "middle": 0.5, "end": 1.0}


@dataclass(frozen=True, eq=False)
class PlacedBars:
    """One trace, with its neighbours allowed for."""

    trace: Bars
    centres: Floats
    thicknesses: Floats
    starts: Floats
    ends: Floats
    stacked: bool
    texts: Sequence[str]

    @property
    def lying(self) -> bool:
        return self.trace.orientation == "h"


def place_bars(traces: Sequence[Bars], layout: PlotlyLayout, across: Scale, up: Scale) -> Iterator[PlacedBars]:
    stacked = layout.barmode in ("stack", "relative")
    places = [up.numbers(trace.y) if trace.orientation == "h" else across.numbers(trace.x) for trace in traces]
    slot = _spacing(places) * (1 - layout.bargap)
    piles: dict[tuple[float, bool], float] = defaultdict(float)
    for index, (trace, centres) in enumerate(zip(traces, places, strict=True)):
        along, values = (across, trace.x) if trace.orientation == "h" else (up, trace.y)
        lengths, thickness = along.numbers(values), slot
        starts = np.zeros(len(lengths)) + (trace.base or 0)
        if layout.barmode == "group":
            thickness = slot / len(traces)
            centres = centres + (index - (len(traces) - 1) / 2) * thickness
        elif stacked and trace.base is None:
            for point, length in enumerate(np.nan_to_num(lengths)):
                pile = (centres[point], layout.barmode == "relative" and length < 0)
                starts[point] = piles[pile]
                piles[pile] += length
        thicknesses = np.zeros(len(lengths)) + (trace.width or thickness * (1 - layout.bargroupgap))
        says_its_length = trace.orientation == "h" and trace.base is None and not stacked
        texts = _texts(trace, lengths, along.axis if says_its_length else None)
        yield PlacedBars(trace, centres, thicknesses, starts, starts + lengths, stacked, texts)


def _spacing(places: Sequence[Floats]) -> float:
    every = np.concatenate([np.empty(0), *places])
    steps = np.diff(np.unique(every[np.isfinite(every)]))
    return float(steps.min()) if steps.size else 1.0


def _texts(trace: Bars, lengths: Floats, axis: Axis | None) -> list[str]:
    """Paper has no hover, so given an axis, a bar with no text says its own length."""
    if axis and not trace.text and not trace.texttemplate:
        return [length_text(length, axis) for length in lengths]
    template = trace.texttemplate or "%{text}"
    return [
        filled(template, {"x": x, "y": y, "value": length, "text": for_point(trace.text or "", point)})
        for point, (x, y, length) in enumerate(zip(trace.x, trace.y, lengths, strict=True))
    ]


def length_text(length: float, axis: Axis) -> str:
    if np.isnan(length):
        return ""
    if axis.tickformat.endswith("%"):
        return share_text(length)
    return f"{axis.tickprefix}{count(length)}{axis.ticksuffix}"


def share_text(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else percent(share)


def bar_marks(bars: PlacedBars, colour: Colour) -> Iterator[Mark]:
    trace = bars.trace
    outline = stroke_of(trace.marker.line, INK, 0, trace.opacity)
    for point in np.flatnonzero(np.isfinite(bars.ends + bars.centres)).tolist():
        along = (bars.starts[point], bars.ends[point])
        half = bars.thicknesses[point] / 2
        sides = (bars.centres[point] - half, bars.centres[point] + half)
        fill = _fill(trace, point, colour)
        yield rectangle(along, sides, fill, outline) if bars.lying else rectangle(sides, along, fill, outline)
        if bars.texts[point] and for_point(trace.textposition, point) != "none":
            yield _label(bars, point, fill)
    x, y = (bars.ends, bars.centres) if bars.lying else (bars.centres, bars.ends)
    yield from whiskers(trace, x, y)


def bar_key(trace: Bars, colour: Colour) -> Key:
    return Key(trace.name, _fill(trace, 0, colour), stroke_of(trace.marker.line, INK, 0))


def _fill(trace: Bars, point: int, colour: Colour) -> Colour | Hatch:
    marker, pattern = trace.marker, trace.marker.pattern
    colour = for_point(marker.color or colour, point)
    opacity = trace.opacity * for_point(marker.opacity, point)
    shape = for_point(pattern.shape, point)
    if not shape:
        return faded(colour, opacity)
    if pattern.fillmode == "overlay":
        background = pattern.bgcolor or colour
        lines = faded(pattern.fgcolor or legible_on(background), pattern.fgopacity or 0.5)
    else:
        background = pattern.bgcolor or WHITE
        lines = faded(pattern.fgcolor or colour, pattern.fgopacity or 1)
    size = POINTS_PER_PIXEL * pattern.size
    return Hatch(shape, faded(lines, opacity), faded(background, opacity), size, pattern.solidity)


def _label(bars: PlacedBars, point: int, fill: Colour | Hatch) -> ChartLabel:
    trace, start, end = bars.trace, bars.starts[point], bars.ends[point]
    position = for_point(trace.textposition, point)
    low, high = interval(trace.error_x if bars.lying else trace.error_y, bars.ends)
    reach = np.fmin(end, low[point]) if end < start else np.fmax(end, high[point])
    outside = _label_at(bars, point, reach, side=1)
    has_own_text = bool(trace.text or trace.texttemplate)
    if position == "outside" or not has_own_text:
        return replace(outside, background=WHITE)
    along = _ALONG_THE_BAR[trace.insidetextanchor]
    length, thickness = abs(end - start), bars.thicknesses[point]
    hatched = isinstance(fill, Hatch)
    return replace(
        _label_at(bars, point, start + along * (end - start), side=1 - 2 * along),
        colour=trace.textfont.color or (INK if isinstance(fill, Hatch) else legible_on(fill)),
        background=WHITE if hatched else None,
        room=(length, thickness) if bars.lying else (thickness, length),
        otherwise=outside if position == "auto" and not bars.stacked else None,
    )


def _label_at(bars: PlacedBars, point: int, along: float, side: float) -> ChartLabel:
    """The text lies beyond its place for a side of 1, on it for 0, and back towards the bar's start for -1."""
    side *= -1 if bars.ends[point] < bars.starts[point] else 1
    font, centre = bars.trace.textfont, bars.centres[point]
    label = ChartLabel(centre, along, bars.texts[point], colour=font.color or INK, bold=font.bold)
    if bars.lying:
        return replace(label, x=along, y=centre, anchor=((1 - side) / 2, 0.5), shift=(side * LABEL_GAP, 0))
    return replace(label, anchor=(0.5, (1 + side) / 2), shift=(0, -side * LABEL_GAP))
