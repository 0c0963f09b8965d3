"""What every chart is made of.

Figures are plain dictionaries in Plotly's schema: building `plotly.graph_objects` costs more than running the model.
"""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vaxdash.arrays import Floats
from vaxdash.tables.write import Columns
from vaxdash.views.colours import BLUES, GRID, INK, MUTED

FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'

DIAMOND = {"symbol": "diamond", "color": "white", "size": 8, "line": {"color": INK, "width": 1}}

Trace = dict[str, Any]
Figure = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Chart:
    id: str
    """Unique on its page, and the name of its downloads."""
    title: str
    """The finding, as a sentence."""
    caption: str
    """What is drawn, and how to read it."""
    figure: Figure
    columns: Columns
    """The numbers behind the figure, for the CSV."""

    @property
    def data(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns)


@dataclass(frozen=True, eq=False)
class TextTable:
    """A table ready for a reader. A cell's second line is shown smaller, which suits an interval."""

    id: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    data: pd.DataFrame | None = None
    """The unrounded numbers, for the CSV."""
    text_columns: int = 1
    """So many columns are set left, and the rest right."""
    marked: int | None = None
    """A row to highlight."""


def plain(text: str) -> str:
    """Keep a user's text from being read as Plotly's markup or as a hover template."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def values(array: ArrayLike) -> Any:
    """Numbers as lists, with None for a missing one."""
    numbers = np.asarray(array, dtype=float)
    return np.where(np.isfinite(numbers), numbers.astype(object), np.array(None)).tolist()


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": plain(title), "font": {"size": 13, "color": MUTED}, "standoff": 8},
        "gridcolor": GRID,
        "zerolinecolor": MUTED,
        "automargin": True,
        "fixedrange": True,
        "ticks": "",
        "ticklabelstandoff": 4,
        **settings,
    }


def label_axis(labels: Sequence[str], title: str = "", downward: bool = True, **settings: Any) -> dict[str, Any]:
    """An axis of names at positions 0, 1, 2 ... The page wraps long ones on a narrow screen."""
    ends = [-0.5, len(labels) - 0.5]
    return axis(
        title,
        tickvals=list(range(len(labels))),
        ticktext=[plain(label) for label in labels],
        range=ends[::-1] if downward else ends,
        showgrid=False,
        zeroline=False,
        **settings,
    )


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 340, **layout: Any) -> Figure:
    """With `showlegend=True`, the page lists the named traces above the plot."""
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "height": height,
            "margin": {"l": 56, "r": 16, "t": 12, "b": 48},
            "font": {"family": FONT, "size": 13, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1},
            "showlegend": False,
            "dragmode": False,
            **layout,
        },
    }


def line(name: str, x: Sequence[Any], y: ArrayLike, colour: str, dash: str = "solid", **settings: Any) -> Trace:
    style = {"color": colour, "dash": dash, "width": settings.pop("width", 2)}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": plain(name),
        "x": list(x),
        "y": values(y),
        "line": style,
        **settings,
    }


def band(x: Sequence[Any], low: ArrayLike, high: ArrayLike, colour: str) -> Trace:
    """A shaded interval, to be drawn under its line."""
    return {
        "type": "scatter",
        "mode": "none",
        "x": [*x, *reversed(x)],
        "y": values(high) + values(low)[::-1],
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.2,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def whiskers(middle: ArrayLike, low: ArrayLike, high: ArrayLike) -> dict[str, Any]:
    """An `error_x` or `error_y`."""
    return {
        "type": "data",
        "array": values(np.subtract(high, middle)),
        "arrayminus": values(np.subtract(middle, low)),
        "color": INK,
        "thickness": 1.2,
        "width": 4,
    }


def ranked_bars(
    labels: Sequence[str],
    lengths: ArrayLike,
    colour: str | Sequence[str],
    x: dict[str, Any],
    hover: Sequence[str],
    interval: tuple[ArrayLike, ArrayLike] | None = None,
    texts: Iterable[str] | None = None,
) -> Figure:
    """One horizontal bar for each label, from the top down.

    Bars that carry their values as `texts` need no axis, so the page draws them itself, with no chart library.
    """
    trace = horizontal_bars(range(len(labels)), lengths, colour, **hovering(hover))
    meta = {}
    if texts is not None:
        trace |= {"text": [plain(text) for text in texts], "textposition": "outside", "cliponaxis": False}
        meta = {"svgKind": "bars"}
    if interval is not None:
        trace["error_x"] = whiskers(lengths, *interval)
    row_height = 38 if len(labels) <= 14 else 20
    return figure([trace], x, label_axis(labels), height=70 + row_height * len(labels), bargap=0.3, meta=meta)


def share_grid(rows: Sequence[str], columns: Sequence[str], across: str, shares: Floats, people: Floats) -> Figure:
    """A heatmap of shares, in which nothing is palest. Each cell has its percentage, and a missing one is a gap."""
    cells = values(np.round(shares, 4))
    trace = {
        "type": "heatmap",
        "z": cells,
        "text": [[plain(cell_percent(share)[:-1]) if share else "" for share in row] for row in cells],
        "texttemplate": "%{text}",
        "customdata": np.round(people).astype(int).tolist(),
        "colorscale": [[index / (len(BLUES) - 1), colour] for index, colour in enumerate(BLUES)],
        "zmin": 0,
        "zmax": 1,
        "xgap": 1,
        "ygap": 1,
        "showscale": False,
    }
    height = 60 + (19 if len(rows) > 12 else 30) * len(rows)
    return figure(
        [trace], label_axis(columns, across, downward=False), label_axis(rows), height, meta={"svgKind": "grid"}
    )


def cell_percent(share: float) -> str:
    """Only everyone is 100%, and only nobody 0%."""
    if 0.00005 <= share < 0.005:
        return "<1%"
    return "100%" if share >= 0.9995 else f"{min(round(100 * round(share, 4)), 99)}%"


def marker_line(x: Any, text: str) -> dict[str, Any]:
    """Layout settings for a labelled vertical line, such as the current value of a control."""
    style = {"color": MUTED, "width": 1, "dash": "dot"}
    return {
        "shapes": [{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}],
        "annotations": [
            {"x": x, "yref": "paper", "y": 1, "yanchor": "bottom", "text": plain(text), "showarrow": False}
        ],
        "margin": {"l": 64, "r": 28, "t": 26, "b": 48},
    }


def lines_figure(
    traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 340, **layout: Any
) -> Figure:
    """Series along x, with a legend and one hover label for them all."""
    return figure(traces, x, y, height, showlegend=True, hovermode="x unified", **layout)


def markers(name: str, x: Sequence[Any], y: ArrayLike, style: dict[str, Any], **settings: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": plain(name),
        "x": list(x),
        "y": values(y),
        "marker": style,
    } | settings


def horizontal_bars(rows: Iterable[int], lengths: ArrayLike, colour: str | Sequence[str], **settings: Any) -> Trace:
    """Bars in some rows of a `label_axis`."""
    marker = {"color": colour if isinstance(colour, str) else list(colour)}
    return {"type": "bar", "orientation": "h", "x": values(lengths), "y": list(rows), "marker": marker, **settings}


def hovering(texts: Iterable[str]) -> dict[str, Any]:
    """A trace's settings for its own text at each point."""
    return {"hovertext": [plain(text) for text in texts], "hoverinfo": "text"}
