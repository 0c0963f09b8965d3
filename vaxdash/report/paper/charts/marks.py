"""What every chart comes down to. Places are in the axes' units, and sizes in points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.paint import Colour, faded
from vaxdash.report.paper.charts.schema import PlotlyLine
from vaxdash.views.colours import INK

POINTS_PER_PIXEL = 0.62
LABEL_GAP = 3.0

Single = TypeVar("Single", bound=str | float)
Item = TypeVar("Item")


@dataclass(frozen=True)
class Stroke:
    colour: Colour
    width: float
    dash: str = "solid"


@dataclass(frozen=True)
class Hatch:
    shape: str
    colour: Colour
    background: Colour
    size: float
    solidity: float


@dataclass(frozen=True, eq=False)
class Path:
    """NaN lifts the pen."""

    x: Floats
    y: Floats
    stroke: Stroke | None = None
    fill: Colour | Hatch | None = None
    closed: bool = False


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    symbol: str
    size: float
    fill: Colour | None
    stroke: Stroke | None


@dataclass(frozen=True)
class ChartLabel:
    x: float
    y: float
    text: str
    anchor: tuple[float, float] = (0.5, 0.5)
    """The point of the text that lies at its place, in shares of its size from its top left."""
    shift: tuple[float, float] = (0, 0)
    """Rightward and downward."""
    colour: Colour = INK
    bold: bool = False
    background: Colour | None = None
    room: tuple[float, float] | None = None
    """The width and height of the cell or bar that it must fit in."""
    otherwise: "ChartLabel | None" = None
    """Shown if it does not fit. Without this it shrinks, and is left out if it would be too small to read."""


Mark = Path | Dot | ChartLabel


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    text: str
    fill: Colour | Hatch | None = None
    stroke: Stroke | None = None
    dot: Dot | None = None


def stroke_of(line: PlotlyLine, colour: Colour, pixels: float, opacity: float = 1) -> Stroke | None:
    """The colour and the width in pixels stand in where the line names none."""
    width = pixels if line.width is None else line.width
    if not width:
        return None
    return Stroke(faded(line.color or colour, opacity), POINTS_PER_PIXEL * width, line.dash)


def rectangle(
    across: Sequence[float], up: Sequence[float], fill: Colour | Hatch | None, stroke: Stroke | None = None
) -> Path:
    return Path(np.array(across)[[0, 1, 1, 0]], np.array(up)[[0, 0, 1, 1]], stroke, fill, closed=True)


def for_point(setting: Single | list[Item], point: int) -> Single | Item:
    """Plotly takes most settings once for a trace, or once for each of its points."""
    return setting[point] if isinstance(setting, list) else setting
