"""A `Chart` on paper, from the same figure that the page draws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from vaxdash.arrays import Floats
from vaxdash.report.paper import scales, traces
from vaxdash.report.paper.heatmaps import heatmap_piece
from vaxdash.report.paper.sheet import FINDING, LABEL, SMALL, Align, Piece, Sheet, stacked, words
from vaxdash.report.paper.traces import SCALE, Settings, numbers, unmarked
from vaxdash.views.base import Chart, Figure, Trace
from vaxdash.views.colours import BLUE, GRID, MUTED

TICK = replace(LABEL, size=6.8, colour=MUTED)
VALUE = replace(LABEL, size=6.8)
LINE = 11.0


def chart_parts(chart: Chart, width: float) -> tuple[Piece, Piece]:
    """The title and caption, and the plot: apart, so that plots side by side can start level."""
    head = stacked([words(chart.title, FINDING, width, 5), Piece(2), words(chart.caption, SMALL, width), Piece(4)])
    kinds = {trace["type"] for trace in chart.figure["data"]}
    if kinds == {"heatmap"}:
        return head, heatmap_piece(chart.figure, width)
    if not kinds <= {"bar", "scatter"}:
        raise NotImplementedError(f"A briefing cannot draw {chart.id}, which has traces of {sorted(kinds)}.")
    return head, stacked([_legend(chart.figure, width), _Plot(chart.figure, width).piece()])


def _legend(figure: Figure, width: float) -> Piece:
    named = [trace for trace in figure["data"] if trace.get("name") and trace.get("showlegend", True)]
    if not figure["layout"].get("showlegend") or not named:
        return Piece(0)
    entries, x, y = [], 0.0, 0.0
    for trace in named:
        name = VALUE.wrap(unmarked(trace["name"]), width - 20, 1)
        key = 8 if trace["type"] == "bar" or "fill" in trace or "lines" not in trace.get("mode", "lines") else 16
        if x and x + key + 4 + VALUE.width(name[0]) > width:
            x, y = 0, y + LINE
        entries.append((trace, name, key, x, y))
        x += key + 14 + VALUE.width(name[0])

    def draw(sheet: Sheet, left: float, top: float) -> None:
        for trace, name, key, x, y in entries:
            _draw_key(sheet, trace, left + x, top + y + VALUE.leading / 2, key)
            sheet.text(left + x + key + 4, top + y, name, VALUE)

    return Piece(y + LINE + 2, draw)


def _draw_key(sheet: Sheet, trace: Trace, x: float, y: float, width: float) -> None:
    if trace["type"] == "bar" or "fill" in trace:
        shade = trace.get("fillcolor") or trace.get("marker", {}).get("color", BLUE)
        fill = traces.colour(shade if isinstance(shade, str) else shade[0], trace.get("opacity", 1))
        sheet.add(Line2D([x + 4], [y], marker="s", markersize=6.5, color=fill, markeredgewidth=0))
    elif "lines" in trace.get("mode", "lines"):
        sheet.add(Line2D([x, x + width], [y, y], **traces.line_style(trace.get("line", {}))))
    else:
        sheet.add(Line2D([x + 4], [y], **traces.marker_style(trace)))


@dataclass(frozen=True)
class _Frame:
    """Where the axes lie on the sheet."""

    axes: Axes
    left: float
    top: float
    width: float
    height: float

    def x(self, value: float) -> float:
        return self.left + self.width * float((self.axes.transScale + self.axes.transLimits).transform((value, 1))[0])

    def y(self, value: float) -> float:
        share = float((self.axes.transScale + self.axes.transLimits).transform((1, value))[1])
        return self.top + self.height * (1 - share)


class _Plot:
    def __init__(self, figure: Figure, width: float) -> None:
        self.data, self.layout, self.width = figure["data"], figure["layout"], width
        self.across, self.up = self.layout["xaxis"], self.layout["yaxis"]
        self.bare = self.across.get("visible") is False
        self.bars = [trace for trace in self.data if trace["type"] == "bar"]
        self.flat = any(trace.get("orientation") == "h" for trace in self.bars)
        self.names = [LABEL.wrap(unmarked(text), 0.42 * width, 2) for text in self.up.get("ticktext", ())]
        self.above = 2.0 + LINE * bool(self.layout.get("annotations"))
        self.below = LINE * (self.across.get("showticklabels", True) + bool(scales.title_of(self.across))) + 2
        if self.bare:
            self.left, self.below, self.height = 0.0, 0.0, 0.75 * width
        elif "ticktext" in self.up:
            self.left = max((LABEL.width(line) for name in self.names for line in name), default=0) + 6
            grouped = len(self.bars) if self.layout.get("barmode", "group") == "group" else 1
            row = max(
                14.0 if len(self.names) < 9 else 11.0,
                8.5 * grouped + 4,
                max(map(len, self.names), default=1) * LABEL.leading + 3,
            )
            self.height = min(
                max(row * len(self.names), 30 if len(self.names) < 2 else 22 * min(len(self.names), 4)), 600
            )
        else:
            self.left, self.height = 48.0, min(SCALE * (self.layout["height"] - 110), 0.6 * width)

    def piece(self) -> Piece:
        return Piece(self.above + self.height + self.below, self.draw)

    def draw(self, sheet: Sheet, x: float, top: float) -> None:
        box = x + self.left, top + self.above, self.width - self.left - 10 * (not self.bare), self.height
        axes = sheet.axes(*box)
        frame = _Frame(axes, *box)
        axes.set_axis_off()
        placed = traces.draw_bars(axes, self.bars, self.layout)
        for trace in self.data:
            if trace["type"] == "scatter":
                traces.draw_scatter(axes, trace)
        labels = [label for each in placed for label in self._bar_labels(*each)]
        self._set_limits(frame, labels)
        if self.bare:
            return
        self._draw_axes(sheet, frame, grid=self.across.get("showgrid", True) and not labels)
        for shape in self.layout.get("shapes", ()):
            traces.draw_shape(axes, shape)
        for at, end, text, leftward in labels:
            start, y = frame.x(end) + (-3 - VALUE.width(text) if leftward else 3), frame.y(at) - VALUE.leading / 2
            if "shapes" in self.layout:
                sheet.box(start - 1, y, VALUE.width(text) + 2, VALUE.leading, "white", over_plots=True)
            sheet.text(start, y, [text], VALUE)
        self._draw_notes(sheet, frame)

    def _bar_labels(self, trace: Trace, at: Floats, ends: Floats) -> list[tuple[float, float, str, bool]]:
        if trace.get("orientation") != "h":
            return []
        lengths = numbers(trace["x"])
        if "text" in trace:
            texts = [unmarked(text) for text in trace["text"]]
        elif "base" in trace or self.layout.get("barmode") in ("stack", "relative"):
            return []
        else:
            texts = [scales.bar_value(self.across, length) for length in lengths]
        return [
            (row, end, text, length < 0)
            for row, end, text, length in zip(at, ends, texts, lengths, strict=True)
            if text and np.isfinite(end)
        ]

    def _set_limits(self, frame: _Frame, labels: Sequence[tuple[float, float, str, bool]]) -> None:
        axes, data = frame.axes, frame.axes.dataLim
        low, high = scales.limits(self.across, data.x0, data.x1, self.flat)
        bottom, top = scales.limits(self.up, data.y0, data.y1, bool(self.bars) and not self.flat)
        for _, end, text, leftward in [*labels, *labels]:  # Room made on one side takes a little from the other.
            share = min((VALUE.width(text) + 4) / frame.width, 0.4)
            if leftward:
                low = min(low, high - (high - end) / (1 - share))
            else:
                high = max(high, low + (end - low) / (1 - share))
        axes.set(xscale=self._scale(self.across), yscale=self._scale(self.up), xlim=(low, high), ylim=(bottom, top))
        if "scaleanchor" in self.up:
            axes.set_anchor("N")
            axes.set_aspect("equal")

    @staticmethod
    def _scale(axis: Settings) -> str:
        return "log" if axis.get("type") == "log" else "linear"

    def _draw_axes(self, sheet: Sheet, frame: _Frame, grid: bool) -> None:
        axes, bottom = frame.axes, frame.top + frame.height
        dated = any(traces.is_date(value) for trace in self.data for value in trace["x"][:1])
        for place, text in scales.ticks(self.across, axes.get_xlim(), max(int(frame.width / 52), 2), dated):
            if (zero := place == 0 and self.across.get("zeroline", True)) or grid:
                axes.axvline(place, color=MUTED if zero else GRID, lw=0.6, zorder=2.5 if zero else 0, clip_on=False)
            if self.across.get("showticklabels", True):
                sheet.text(frame.x(place), bottom + 3, [text], TICK, "center")
        title = TICK.wrap(scales.title_of(self.across), self.width, 1)
        middle = min(frame.left + frame.width / 2, frame.left + frame.width + 10 - TICK.width(title[0]) / 2)
        sheet.text(middle, bottom + self.below - LINE + 1, title, TICK, "center")
        if "ticktext" in self.up:
            for place, name in zip(self.up["tickvals"], self.names, strict=True):
                sheet.text(frame.left - 5, frame.y(place) - len(name) * LABEL.leading / 2, name, LABEL, "right")
            return
        for place, text in scales.ticks(self.up, axes.get_ylim(), max(int(frame.height / 26), 2), dated=False):
            axes.axhline(place, color=GRID if place else MUTED, lw=0.6, zorder=0, clip_on=False)
            sheet.text(frame.left - 4, frame.y(place) - TICK.leading / 2, [text], TICK, "right")
        sheet.upright_text(frame.left - self.left + 6, frame.top + frame.height / 2, scales.title_of(self.up), TICK)

    def _draw_notes(self, sheet: Sheet, frame: _Frame) -> None:
        """Annotations, and the text beside markers."""
        for note in self.layout.get("annotations", ()):
            (x,), (y,), text = numbers([note["x"]]), numbers([note["y"]]), unmarked(note["text"])
            x = frame.left + x * frame.width if note.get("xref") == "paper" else frame.x(x)
            y = frame.top + (1 - y) * frame.height if note.get("yref") == "paper" else frame.y(y)
            width = VALUE.width(text)
            x -= width * {"left": 0, "right": 1}.get(note.get("xanchor"), 0.5)
            y -= (VALUE.leading + 1) * {"bottom": 1, "top": 0}.get(note.get("yanchor"), 0.5)
            sheet.text(min(x, frame.left + frame.width + 10 - width), y, [text], VALUE)
        for trace in self.data:
            if "text" in trace.get("mode", ""):
                side = trace.get("textposition", "top center")
                align: Align = "left" if "right" in side else "right" if "left" in side else "center"
                dx, dy = {"left": 4, "right": -4, "center": 0}[align], -11 if "top" in side else -4
                for x, y, text in zip(numbers(trace["x"]), numbers(trace["y"]), trace["text"], strict=True):
                    if np.isfinite(x + y):
                        top = frame.y(y) + (2 if "bottom" in side else dy)
                        sheet.text(frame.x(x) + dx, top, [unmarked(text)], VALUE, align)
