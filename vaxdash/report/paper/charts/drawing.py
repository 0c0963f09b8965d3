"""A chart as the data that templates/chart.typ reads. Places are shares of the plot, from its top left."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import ValidationError

from vaxdash.report.paper.charts.description import description
from vaxdash.report.paper.charts.formats import unmarked
from vaxdash.report.paper.charts.marks import POINTS_PER_PIXEL, ChartLabel, Dot, Path, Stroke
from vaxdash.report.paper.charts.plot import PlotArea, plot_of
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.schema import PlotlyFigure
from vaxdash.report.paper.charts.ticks import Tick, ticks
from vaxdash.views.base import Chart

TypstData = dict[str, Any]

MOST_UNBROKEN_ROWS = 16
ROWS_IN_BAND = 4
"""A chart with more rows is cut into bands of about this many, between which a page may end."""

_PIXELS_AROUND_PLOT = 110
_LETTERS_BESIDE_ROW = 70
_SLACK = 1e-6


def drawing(chart: Chart, share_of_width: float = 1) -> TypstData:
    try:
        return _drawing(chart, plot_of(PlotlyFigure.model_validate(chart.figure)), share_of_width)
    except ValidationError as error:
        cause = "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()[:4])
    except NotImplementedError as error:
        cause = str(error)
    raise NotImplementedError(
        f"A briefing cannot draw the chart {chart.id!r} ({cause}). Change the chart, or declare the property in "
        "vaxdash/report/paper/charts/schema.py and draw it."
    )


def _drawing(chart: Chart, plot: PlotArea, share_of_width: float) -> TypstData:
    layout = plot.figure.layout
    height = max(POINTS_PER_PIXEL * (layout.height - _PIXELS_AROUND_PLOT), 70)
    ticks_across = ticks(plot.across, most=round(9 * share_of_width))
    ticks_up = ticks(plot.up, most=max(int(height / 24), 3))
    grid = list(_grid(plot, ticks_across, ticks_up))
    spans = [abs(scale.end - scale.start) for scale in (plot.up, plot.across)]
    return {
        "title": chart.title,
        "caption": chart.caption,
        "description": description(chart.title, plot),
        "legend": [asdict(key) for key in plot.legend],
        "height": height,
        "aspect": spans[0] / spans[1] if layout.yaxis.scaleanchor else None,
        "is_heatmap": plot.has_heatmap,
        "row_height": _row_height(plot),
        "across": {
            "title": _title(plot.across),
            "on_top": layout.xaxis.side == "top",
            "ticks": _tick_data(ticks_across, plot.across),
        },
        "up": {"title": _title(plot.up)},
        "bands": [_band(plot, up, grid, ticks_up) for up in _bands(plot.up, share_of_width)],
        "may_break": _lines_of_names(plot.up, share_of_width) > MOST_UNBROKEN_ROWS,
    }


def _title(scale: Scale) -> str:
    return unmarked(scale.axis.title.text) if scale.axis.visible else ""


def _tick_data(found: Sequence[Tick], scale: Scale) -> list[TypstData]:
    if not (scale.axis.visible and scale.axis.showticklabels):
        return []
    placed = [{"at": scale.share(tick.number), "text": tick.text} for tick in found if _is_on(scale, tick.number)]
    return sorted(placed, key=lambda tick: tick["at"])


def _row_height(plot: PlotArea) -> float | None:
    """The least for each name down the side. None where that axis holds numbers."""
    rows = len(plot.up.names)
    if not rows:
        return None
    side_by_side = len(plot.bars) if plot.figure.layout.barmode == "group" else 1
    usual = 20 if rows <= 4 else 14.5 if rows <= MOST_UNBROKEN_ROWS else 11
    return max(usual, 9.5 * side_by_side + 4 if side_by_side > 1 else 0)


def _grid(plot: PlotArea, ticks_across: Sequence[Tick], ticks_up: Sequence[Tick]) -> Iterator[Path]:
    """Bars that say their own lengths need no lines across them."""
    says_lengths = any(bars.lying and any(bars.texts) and not bars.stacked for bars in plot.bars)
    for scale, other, found in ((plot.across, plot.up, ticks_across), (plot.up, plot.across, ticks_up)):
        axis = scale.axis
        if not axis.visible or scale.names or plot.has_heatmap:
            continue
        lines = {tick.number: axis.gridcolor for tick in found if axis.showgrid and not says_lengths}
        if axis.zeroline and not scale.logarithmic:
            lines[0] = axis.zerolinecolor
        ends = np.array([other.at_share(0), other.at_share(1)])
        for number, colour in lines.items():
            places, stroke = np.full(2, number), Stroke(colour, 0.6)
            yield Path(places, ends, stroke) if scale is plot.across else Path(ends, places, stroke)


def _lines_of_names(up: Scale, share_of_width: float) -> int:
    return sum(1 + int(len(name) / (_LETTERS_BESIDE_ROW * share_of_width)) for name in up.names)


def _bands(up: Scale, share_of_width: float) -> list[Scale]:
    """Scales that run from the top down, as places on paper do. With a long name, each row takes its own height."""
    top, bottom, rows = up.end, up.start, len(up.names)
    cuts = []
    if _lines_of_names(up, share_of_width) > rows:
        cuts = [row - 0.5 for row in range(1, rows)]
    elif rows > MOST_UNBROKEN_ROWS:
        cuts = [row - 0.5 for row in range(ROWS_IN_BAND, rows - 2, ROWS_IN_BAND)]
    edges = sorted([top, *cuts, bottom], reverse=top > bottom)
    return [replace(up, start=start, end=end) for start, end in pairwise(edges)]


def _band(plot: PlotArea, down: Scale, grid: Sequence[Path], ticks_up: Sequence[Tick]) -> TypstData:
    across = plot.across
    paths = [mark for mark in (*grid, *plot.marks) if isinstance(mark, Path)]
    points = [mark for mark in plot.marks if not isinstance(mark, Path)]
    shown = [mark for mark in points if _is_on(across, mark.x) and _is_on(down, mark.y)]
    notes = [note for note in plot.notes if _is_on(down, _nearest_on(plot.up, note.y))]
    labels = [mark for mark in (*shown, *notes) if isinstance(mark, ChartLabel)]
    return {
        "rows": abs(down.end - down.start),
        "ticks": _tick_data(ticks_up, down),
        "paths": [data for path in paths if (data := _path_data(path, across, down))],
        "dots": [asdict(dot) | _place(dot, across, down) for dot in shown if isinstance(dot, Dot)],
        "labels": [_label_data(label, across, down) for label in labels],
    }


def _is_on(scale: Scale, number: float) -> bool:
    return -_SLACK <= scale.share(number) <= 1 + _SLACK


def _nearest_on(scale: Scale, number: float) -> float:
    return scale.at_share(float(np.clip(scale.share(number), 0, 1)))


def _place(mark: Dot | ChartLabel, across: Scale, down: Scale) -> TypstData:
    return {"x": across.share(mark.x), "y": down.share(mark.y)}


def _label_data(label: ChartLabel, across: Scale, down: Scale) -> TypstData:
    data = vars(label) | _place(label, across, down)
    if label.room:
        width, height = label.room
        data["room"] = [_extent(across, label.x, width), _extent(down, label.y, height)]
    if label.otherwise:
        data["otherwise"] = _label_data(label.otherwise, across, down)
    return data


def _extent(scale: Scale, start: float, length: float) -> float:
    return abs(scale.share(start + length) - scale.share(start))


def _path_data(path: Path, across: Scale, down: Scale) -> TypstData | None:
    """None if no part of it lies in the band."""
    points = np.column_stack([across.shares(path.x), down.shares(path.y)]).round(5)
    known = np.isfinite(points).all(axis=1)
    if not known.any() or (points[known].max(axis=0) < 0).any() or (points[known].min(axis=0) > 1).any():
        return None
    runs = [run[np.isfinite(run).all(axis=1)] for run in np.split(points, np.flatnonzero(~known))]
    style = asdict(replace(path, x=np.empty(0), y=np.empty(0)))
    return {
        "runs": [run.tolist() for run in runs if len(run) > 1],
        **{name: style[name] for name in ("stroke", "fill", "closed")},
    }
