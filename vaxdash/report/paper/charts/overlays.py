"""What a figure's layout adds to its traces: reference lines, shaded ranges and notes."""

import re

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.report.paper.charts.formats import unmarked
from vaxdash.report.paper.charts.marks import POINTS_PER_PIXEL, ChartLabel, Path, rectangle, stroke_of
from vaxdash.report.paper.charts.paint import faded
from vaxdash.report.paper.charts.scales import Scale
from vaxdash.report.paper.charts.schema import Annotation, Reference, Shape, Value
from vaxdash.views.colours import INK, MUTED

_ANCHORS = {"left": 0.0, "top": 0.0, "center": 0.5, "middle": 0.5, "right": 1.0, "bottom": 1.0}


def shape_path(shape: Shape, across: Scale, up: Scale) -> Path:
    given_x, given_y = _corners(shape.path) if shape.type == "path" else ([shape.x0, shape.x1], [shape.y0, shape.y1])
    x, y = _numbers(given_x, shape.xref, across), _numbers(given_y, shape.yref, up)
    stroke = stroke_of(shape.line, MUTED, 2, shape.opacity)
    fill = faded(shape.fillcolor, shape.opacity) if shape.fillcolor else None
    if shape.type == "rect":
        return rectangle(x.tolist(), y.tolist(), fill, stroke)
    return Path(x, y, stroke, fill, closed="Z" in shape.path)


def note_label(note: Annotation, across: Scale, up: Scale) -> ChartLabel:
    anchor_x, anchor_y = _ANCHORS[note.xanchor], _ANCHORS[note.yanchor]
    clear_x, clear_y = 2 - 4 * anchor_x, 2 - 4 * anchor_y
    return ChartLabel(
        _note_place(note.x, note.xref, across),
        _note_place(note.y, note.yref, up),
        unmarked(note.text),
        anchor=(anchor_x, anchor_y),
        shift=(clear_x + POINTS_PER_PIXEL * note.xshift, clear_y - POINTS_PER_PIXEL * note.yshift),
        colour=note.font.color or INK,
        bold=note.font.bold,
        background=note.bgcolor,
    )


def is_in_data(reference: Reference) -> bool:
    return reference in ("x", "y")


def _note_place(value: Value, reference: Reference, scale: Scale) -> float:
    """On a logarithmic axis, Plotly takes a note's place as an exponent, though a shape's as a value."""
    place = float(_numbers([value], reference, scale)[0])
    return 10**place if scale.logarithmic and is_in_data(reference) else place


def _numbers(values: list[Value], reference: Reference, scale: Scale) -> Floats:
    if is_in_data(reference):
        return scale.numbers(values)
    return np.array([scale.at_share(share) for share in np.array(values, dtype=float)])


def _corners(path: str) -> tuple[list[Value], list[Value]]:
    """The points of an SVG path of straight lines, with None where the pen lifts."""
    x: list[Value] = []
    y: list[Value] = []
    for command, rest in re.findall(r"([MLHV])([^A-Z]*)", path):
        numbers = [float(number) for number in re.findall(r"-?[\d.]+", rest)]
        if command == "M":
            x.append(None)
            y.append(None)
        if command == "H":
            x.append(numbers[-1])
            y.append(y[-1])
        elif command == "V":
            x.append(x[-1])
            y.append(numbers[-1])
        else:
            x.extend(numbers[0::2])
            y.extend(numbers[1::2])
    return x, y
