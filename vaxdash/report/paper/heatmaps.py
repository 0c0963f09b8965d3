"""A heatmap of shares on paper. Each cell says its number, and nothing is palest, which suits any printer."""

from dataclasses import replace

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap

from vaxdash.report.paper.scales import share_text, title_of
from vaxdash.report.paper.sheet import LABEL, Piece, Sheet
from vaxdash.report.paper.traces import unmarked
from vaxdash.views.base import Figure
from vaxdash.views.colours import BLUES, INK, MUTED

SHADES = LinearSegmentedColormap.from_list("shares", BLUES)
TALLEST = 620.0
SMALLEST_TYPE = 4.5


def heatmap_piece(figure: Figure, width: float) -> Piece:
    across, up = figure["layout"]["xaxis"], figure["layout"]["yaxis"]
    columns = [unmarked(text) for text in across["ticktext"]]
    shares = np.array(figure["data"][0]["z"], dtype=float).reshape(len(up["ticktext"]), len(columns))
    many = len(shares) > 20
    names = [LABEL.wrap(unmarked(text), 0.36 * width, 1 if many else 2) for text in up["ticktext"]]
    left = max((LABEL.width(line) for name in [*names, [title_of(across)]] for line in name), default=0) + 6
    left = max(left, 0.24 * width)  # So that grids above one another mostly share their columns.
    lines = max(map(len, names), default=1)
    row = min(
        max(9.5, min(11.5, 390 / len(shares))) if many else max(15, lines * LABEL.leading + 3),
        TALLEST / max(len(shares), 1),
    )
    cell = (width - left) / len(columns)
    number = replace(LABEL, size=min(6.6, (cell - 2) / replace(LABEL, size=1).width("100%")))
    heading = replace(LABEL, size=6.6, colour=MUTED)
    widest = max(map(heading.width, columns))
    upright = widest + 2 > cell
    above = widest + 5 if upright else 11

    def draw(sheet: Sheet, x: float, top: float) -> None:
        sheet.text(x + left - 5, top + above - 10, [title_of(across)], heading, "right")
        every = int(np.ceil(7 / cell))
        for column, text in list(enumerate(columns))[::every]:
            middle = x + left + (column + 0.5) * cell
            if upright:
                sheet.upright_text(middle + 2.3, top + above - 3 - heading.width(text) / 2, text, heading)
            else:
                sheet.text(middle, top + 1, [text], heading, "center")
        for index, name in enumerate(names):
            sheet.text(
                x + left - 5, top + above + (index + 0.5) * row - len(name) * LABEL.leading / 2, name, LABEL, "right"
            )
        places = np.argwhere(np.isfinite(shares))
        corners = places[:, ::-1] * (cell, row) + (x + left, top + above)
        outline = np.array([(0, 0), (cell - 0.7, 0), (cell - 0.7, row - 0.7), (0, row - 0.7)])
        found = shares[np.isfinite(shares)]
        cells = list(corners[:, None] + outline)
        sheet.figure.add_artist(PolyCollection(cells, facecolors=SHADES(found), linewidths=0, transform=sheet.points))
        for (cell_x, cell_y), share in zip(corners, found, strict=True):
            if share > 1e-9 and number.size >= SMALLEST_TYPE:
                style = replace(number, colour="white" if share > 0.62 else INK)
                sheet.text(cell_x + cell / 2, cell_y + (row - number.leading) / 2, [share_text(share)], style, "center")

    return Piece(above + row * len(shares), draw)
