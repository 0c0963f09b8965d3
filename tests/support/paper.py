"""Charts of every form that paper draws, and ways to measure a printed page."""

import io

import numpy as np
import pandas as pd
import pypdfium2
from PIL import Image

from vaxdash.report.content import Content, HeadlineFigure
from vaxdash.views import colours
from vaxdash.views.base import Chart, axis, band, figure, label_axis, line, marker_line, whiskers

PALE_TO_DARK = [[0, "#ffffff"], [1, "#000080"]]
HEAD, FOOT = 56 / 842, 54 / 842


def chart(traces, across=None, up=None, title="A finding", **layout):
    drawn = figure(traces, across or axis(), up or axis(), **layout)
    return Chart("trial", title, "How to read it.", drawn, pd.DataFrame())


def content(*front, **changes):
    usual = {
        "subject": "Trial",
        "summary": "A scenario.",
        "question": "Who first?",
        "answer": "The oldest.",
        "figures": [HeadlineFigure("Deaths averted", "8,960", "95% interval 8,740 to 9,180")] * 3,
        "basis": "Over 182 days.",
        "warnings": [],
        "front": front,
        "sections": [],
    }
    return Content(**usual | changes)


def bars(lengths, lying=True, **settings):
    places = list(range(len(lengths)))
    x, y = (lengths, places) if lying else (places, lengths)
    return {"type": "bar", "orientation": "h" if lying else "v", "x": x, "y": y, **settings}


def heatmap(rows, columns=9):
    shares = np.outer(np.linspace(1, 0.3, rows), np.linspace(0, 1, columns))
    trace = {"type": "heatmap", "z": shares.tolist(), "colorscale": PALE_TO_DARK, "zmin": 0, "zmax": 1}
    trace |= {"text": [[f"{share:.0%}" for share in row] for row in shares], "texttemplate": "%{text}"}
    ages = [f"{10 * column}-{10 * column + 9}" for column in range(columns)]
    places = [f"Place {row}" for row in range(rows)]
    across = label_axis(ages, "Age", downward=False, side="top")
    return chart([trace | {"showscale": False, "xgap": 1, "ygap": 1}], across, label_axis(places))


def gallery():
    """One chart of each form."""
    names, steps = ["Oldest first", "Most contacts first", "Lottery"], [1.0, 1.5, 2.0, 2.5]
    hatched = {"color": colours.SKY, "pattern": {"shape": "/"}, "line": {"color": colours.BLUE, "width": 1}}
    dotted = {"color": colours.ORANGE, "opacity": [1, 0.6, 0.3], "pattern": {"shape": ".", "fillmode": "overlay"}}

    def pair(lying, barmode):
        first = bars([60, 30, 2], lying, name="Direct", text=["60%", "30%", "2%"], marker={"color": colours.BLUE})
        second = bars([10, 35, 20], lying, name="Indirect", marker=hatched if lying else dotted)
        middle = [70, 65, 22] if barmode == "stack" else [10, 35, 20]
        second |= {"texttemplate": "%{value:.0f}%", "textposition": "outside"}
        second["error_x" if lying else "error_y"] = whiskers(middle, np.subtract(middle, 4), np.add(middle, 6))
        amounts, labels = axis("Deaths averted", ticksuffix="%"), label_axis(names, downward=lying)
        axes = (amounts, labels) if lying else (labels, amounts)
        return chart([first, second], *axes, barmode=barmode, showlegend=True)

    references = marker_line(1.2, "Your R")
    references["shapes"].append({"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 0.5, "y1": 0.5})
    note = {"xref": "paper", "x": 1, "y": 0.5, "xanchor": "right", "yanchor": "bottom", "showarrow": False}
    references["annotations"].append(note | {"text": "Half"})
    curves = [
        band(steps, [0.5, 0.5, 0.4, 0.3], [0.7, 0.7, 0.6, 0.5], colours.BLUE),
        line(names[0], steps, [0.6, 0.6, 0.5, 0.4], colours.BLUE),
        line(names[1], steps, [0.9, 0.5, 0.2, 0.1], colours.ORANGE, "dash"),
    ]
    stepped = [[0, colours.SKY], [0.5, colours.SKY], [0.5, colours.ORANGE], [1, colours.ORANGE]]
    winners = [
        {"type": "heatmap", "x": steps, "y": [0.1, 0.3], "z": [[0, 0, 0, 0], [1, 1, 0, 0]], "colorscale": stepped}
        | {"zmin": -0.5, "zmax": 1.5, "showscale": False},
        *(
            {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "name": name}
            | {"marker": {"color": colour, "symbol": "square", "size": 12}}
            for name, colour in zip(names, (colours.SKY, colours.ORANGE), strict=False)
        ),
        {"type": "scatter", "mode": "markers+text", "x": [1.2], "y": [0.25], "text": ["You"]}
        | {"textposition": "top center", "marker": {"color": "black", "size": 12, "symbol": "star"}},
    ]
    return [
        *(pair(lying, barmode) for lying in (True, False) for barmode in ("group", "stack")),
        chart(curves, axis("R"), axis("Averted", tickformat=".0%"), showlegend=True, **references),
        chart(winners, axis("R"), axis("Supply", tickformat=".0%"), showlegend=True),
    ]


def fullness(image):
    """The share of a page, between its head and its foot, down to the last of its ink."""
    pixels = np.array(Image.open(io.BytesIO(image)).convert("L"))
    body = pixels[round(HEAD * len(pixels)) : -round(FOOT * len(pixels))]
    return np.flatnonzero(body.min(axis=1) < 200).max() / len(body)


def misplaced_text(pdf):
    """Text that covers other text, or that leaves the page's margins."""
    faults = []
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        boxes = np.array([text.get_rect(index) for index in range(text.count_rects())])
        shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
        covered = np.triu((shared > 2).all(axis=2), 1).any(axis=1)
        outside = (boxes[:, :2] < (38, 12)).any(axis=1) | (boxes[:, 2:] > np.subtract(page.get_size(), (38, 12))).any(1)
        faults += [text.get_text_bounded(*box) for box in boxes[covered | outside]]
    return faults


def left_to_right(pdf, letters):
    """These letters, each of which is once on the first page, in the order in which they stand there."""
    text = pypdfium2.PdfDocument(pdf)[0].get_textpage()
    places = {text.get_text_range(index, 1): text.get_charbox(index)[0] for index in range(text.count_chars())}
    return "".join(sorted(letters, key=places.__getitem__))
