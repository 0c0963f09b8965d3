"""A whole figure as marks on two scales."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.report.paper.charts.bars import PlacedBars, bar_key, bar_marks, place_bars
from vaxdash.report.paper.charts.formats import unmarked
from vaxdash.report.paper.charts.heatmaps import heatmap_keys, heatmap_marks
from vaxdash.report.paper.charts.marks import ChartLabel, Key, Mark
from vaxdash.report.paper.charts.overlays import is_in_data, note_label, shape_path
from vaxdash.report.paper.charts.paint import Colour
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.scatter import scatter_key, scatter_marks
from vaxdash.report.paper.charts.schema import Bars, Heatmap, PlotlyFigure, Scatter
from vaxdash.views.colours import SERIES


@dataclass(frozen=True, eq=False)
class PlotArea:
    figure: PlotlyFigure
    across: Scale
    up: Scale
    bars: Sequence[PlacedBars]
    marks: Sequence[Mark]
    """From the bottom layer to the top."""
    notes: Sequence[ChartLabel]
    """Unlike marks, they may lie outside the axes."""
    legend: Sequence[Key]

    @property
    def has_heatmap(self) -> bool:
        return any(isinstance(trace, Heatmap) for trace in self.figure.data)


def plot_of(figure: PlotlyFigure) -> PlotArea:
    layout = figure.layout
    across = Scale.of(layout.xaxis, [value for trace in figure.data for value in trace.x])
    up = Scale.of(layout.yaxis, [value for trace in figure.data for value in trace.y])
    bars = list(place_bars([trace for trace in figure.data if isinstance(trace, Bars)], layout, across, up))
    marks = list(_trace_marks(figure, bars, across, up))

    shapes = [(shape, shape_path(shape, across, up)) for shape in layout.shapes]
    every_x = [mark.x for mark in marks] + [path.x for shape, path in shapes if is_in_data(shape.xref)]
    every_y = [mark.y for mark in marks] + [path.y for shape, path in shapes if is_in_data(shape.yref)]
    padded = not any(isinstance(trace, Heatmap) for trace in figure.data)
    across = across.holding(np.hstack([np.nan, *every_x]), padded)
    up = up.holding(np.hstack([np.nan, *every_y]), padded)

    below = [shape_path(shape, across, up) for shape in layout.shapes if shape.layer == "below"]
    above = [shape_path(shape, across, up) for shape in layout.shapes if shape.layer == "above"]
    notes = [note_label(note, across, up) for note in layout.annotations]
    legend = [replace(key, text=unmarked(key.text)) for key in _keys(figure)]
    return PlotArea(figure, across, up, bars, [*below, *marks, *above], notes, legend)


def _trace_marks(figure: PlotlyFigure, bars: Sequence[PlacedBars], across: Scale, up: Scale) -> Iterator[Mark]:
    """In Plotly's order: heatmaps, bars, and then lines and markers."""
    for trace in figure.data:
        if isinstance(trace, Heatmap):
            yield from heatmap_marks(trace, across, up)
    for placed in bars:
        yield from bar_marks(placed, _usual_colour(figure, placed.trace))
    scatters = [trace for trace in figure.data if isinstance(trace, Scatter)]
    pairs = zip(scatters, [None, *scatters], strict=False)
    for trace, before in sorted(pairs, key=lambda pair: pair[0].zorder):
        yield from scatter_marks(trace, before, _usual_colour(figure, trace), across, up)


def _keys(figure: PlotlyFigure) -> Iterator[Key]:
    for trace in figure.data:
        if isinstance(trace, Heatmap):
            yield from heatmap_keys(trace)
        elif figure.layout.showlegend and trace.showlegend and trace.name:
            colour = _usual_colour(figure, trace)
            yield bar_key(trace, colour) if isinstance(trace, Bars) else scatter_key(trace, colour)


def _usual_colour(figure: PlotlyFigure, trace: Bars | Scatter) -> Colour:
    index = next(index for index, each in enumerate(figure.data) if each is trace)
    return SERIES[index % len(SERIES)]
