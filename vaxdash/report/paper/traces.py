"""Plotly's bar and scatter traces, and its shapes, on matplotlib's axes."""

import html
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.dates import date2num
from matplotlib.transforms import blended_transform_factory

from vaxdash.arrays import Floats
from vaxdash.views.base import Trace
from vaxdash.views.colours import BLUE, INK, MUTED

SCALE = 0.62
"""Points on paper for each pixel of the page."""

Settings = Mapping[str, Any]

_DASHES = {"dash": (4, 2), "dot": (1, 2), "dashdot": (4, 2, 1, 2), "longdash": (7, 2), "longdashdot": (7, 2, 1, 2)}
_SYMBOLS = {"square": "s", "diamond": "D", "triangle": "^", "x": "X", "cross": "P"}


def unmarked(text: object) -> str:
    """The text that Plotly would show. It undoes `charts.base.plain`."""
    return html.unescape(re.sub(r"</?[bi]>", "", str(text).replace("<br>", "\n")))


def is_date(value: object) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and bool(re.match(r"\d{4}-\d\d-\d\d", value)))


def numbers(values: Sequence[Any]) -> Floats:
    """Dates become matplotlib's day numbers, and None is missing."""
    return np.array(
        [date2num(datetime.fromisoformat(str(each))) if is_date(each) else each for each in values],  # type: ignore[no-untyped-call]
        dtype=np.float64,
    )


def colour(value: str, opacity: float = 1) -> tuple[float, float, float, float]:
    if value.startswith("rgb"):
        red, green, blue, alpha = [*map(float, re.findall(r"[\d.]+", value)), 1][:4]
        return red / 255, green / 255, blue / 255, alpha * opacity
    return to_rgba(value, opacity)


def line_style(line: Settings, opacity: float = 1) -> dict[str, Any]:
    dashes = _DASHES.get(line.get("dash", "solid"))
    return {
        "color": colour(line.get("color", BLUE), opacity),
        "linewidth": SCALE * line.get("width", 2),
        "linestyle": (0, dashes) if dashes else "solid",
    }


def marker_style(trace: Trace) -> dict[str, Any]:
    marker = trace.get("marker", {})
    shade, symbol = marker.get("color", trace.get("line", {}).get("color", BLUE)), marker.get("symbol", "circle")
    edge = colour(shade if isinstance(shade, str) else shade[0], marker.get("opacity", 1))
    return {
        "marker": _SYMBOLS.get(symbol.split("-")[0], "o"),
        "markersize": SCALE * marker.get("size", 6),
        "markeredgecolor": edge,
        "markerfacecolor": "white" if symbol.endswith("-open") else edge,
        "linestyle": "none",
    }


def draw_bars(axes: Axes, traces: Sequence[Trace], layout: Settings) -> list[tuple[Trace, Floats, Floats]]:
    """Returns each trace with its bars' centres and far ends, whiskers included, for their labels."""
    mode, placed = layout.get("barmode", "group"), []
    tops: dict[float, float] = {}
    for index, trace in enumerate(traces):
        flat = trace.get("orientation") == "h"
        at, lengths = (numbers(trace[name]) for name in ("yx" if flat else "xy"))
        step = 1.0 if flat or len(set(at)) < 2 else float(np.diff(np.unique(at)).min())
        thickness = step * (1 - layout.get("bargap", 0.2))
        if mode == "group":
            thickness /= len(traces)
            at = at + (index - (len(traces) - 1) / 2) * thickness
        base = np.broadcast_to(np.array(trace.get("base", 0), dtype=float), at.shape)
        if mode in ("stack", "relative"):
            base = np.array([tops.get(each, 0) for each in at])
            tops |= dict(zip(at, base + np.nan_to_num(lengths), strict=True))
        shades = trace.get("marker", {}).get("color", BLUE)
        fill = [colour(each, trace.get("opacity", 1)) for each in ([shades] if isinstance(shades, str) else shades)]
        if len(at):
            (axes.barh if flat else axes.bar)(at, lengths, trace.get("width", thickness), base, color=fill, zorder=2)
        ends = base + lengths
        _draw_whiskers(axes, trace, *((ends, at) if flat else (at, ends)))
        if flat and (error := trace.get("error_x")):
            low, high = ends - numbers(error.get("arrayminus", error["array"])), ends + numbers(error["array"])
            ends = np.where(lengths < 0, np.fmin(ends, low), np.fmax(ends, high))
        placed.append((trace, at, ends))
    return placed


def draw_scatter(axes: Axes, trace: Trace) -> None:
    x, y, mode, opacity = numbers(trace["x"]), numbers(trace["y"]), trace.get("mode", "lines"), trace.get("opacity", 1)
    line = trace.get("line", {})
    if fill := trace.get("fill"):
        shade = colour(trace.get("fillcolor", line.get("color", BLUE)), opacity)
        if fill == "toself":
            rings = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x + y)))
            whole = [ring[np.isfinite(ring).all(axis=1)] for ring in rings if len(ring) > 2]
            edge = line_style(line) if "lines" in mode else {"color": "none", "linewidth": 0}
            axes.add_collection(
                PolyCollection(whole, facecolors=[shade], edgecolors=[edge["color"]], linewidths=edge["linewidth"])
            )
            return
        if fill != "tozeroy":
            raise NotImplementedError(f"A briefing cannot draw the fill {fill}.")
        axes.fill_between(x, y, color=shade, linewidth=0)
    if "lines" in mode:
        steps = {"hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}.get(line.get("shape"), "default")
        axes.plot(x, y, drawstyle=steps, **line_style(line, opacity))
    _draw_whiskers(axes, trace, x, y)
    if "markers" in mode and trace.get("marker", {}).get("opacity") != 0:
        shades, order = trace.get("marker", {}).get("color"), 4 + trace.get("zorder", 0)
        if isinstance(shades, list):
            for point, shade in enumerate(shades):
                own = trace | {"marker": trace["marker"] | {"color": shade}}
                axes.plot(x[point], y[point], zorder=order, **marker_style(own))
        else:
            axes.plot(x, y, zorder=order, **marker_style(trace))


def _draw_whiskers(axes: Axes, trace: Trace, x: Floats, y: Floats) -> None:
    for name, middle, other in (("x", x, y), ("y", y, x)):
        if error := trace.get(f"error_{name}"):
            low, high = middle - numbers(error.get("arrayminus", error["array"])), middle + numbers(error["array"])
            along = np.column_stack([low, high, np.full(len(low), np.nan)]).ravel()
            points = (along, other.repeat(3)) if name == "x" else (other.repeat(3), along)
            cap = "|" if name == "x" else "_"
            axes.plot(*points, color=error.get("color", INK), lw=0.7, marker=cap, markersize=3.5, mew=0.7, zorder=3)


def draw_shape(axes: Axes, shape: Settings) -> None:
    """A line or a rectangle. It does not widen the axes."""
    across, up = (shape.get(f"{name}ref") == "paper" for name in "xy")
    transform = blended_transform_factory(*(axes.transAxes if paper else axes.transData for paper in (across, up)))
    x, y = (numbers([shape[f"{name}0"], shape[f"{name}1"]]) for name in "xy")
    order = 1 if shape.get("layer") == "below" else 3
    if shape["type"] == "line":
        style = line_style({"color": MUTED} | shape.get("line", {}))
        axes.plot(x, y, transform=transform, scalex=False, scaley=False, zorder=order, **style)
    else:
        corners = np.column_stack([x[[0, 1, 1, 0]], y[[0, 0, 1, 1]]])
        shade = colour(shape.get("fillcolor", MUTED), shape.get("opacity", 1))
        rectangle = PolyCollection([corners], facecolors=[shade], linewidths=0, transform=transform, zorder=order - 1)
        axes.add_collection(rectangle, autolim=False)
