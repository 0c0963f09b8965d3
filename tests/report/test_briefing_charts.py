"""That a chart on paper is the page's chart: its marks lie where Plotly's would, and nothing is passed over."""

import numpy as np
import pytest

from tests.support.paper import PALE_TO_DARK, bars, chart, gallery
from vaxdash.report.paper.charts.drawing import drawing
from vaxdash.report.paper.charts.formats import formatted
from vaxdash.views.base import axis, label_axis, line, plain, whiskers
from vaxdash.views.colours import INK

TO_TEN = axis(range=[0, 10], showgrid=False, zeroline=False)
TWO_ROWS = label_axis(["First", "Second"])


def marks(drawn):
    (band,) = drawing(drawn)["bands"]
    return band


def boxes(paths):
    """Left, top, right and bottom of each, in tenths of the plot."""
    points = [10 * np.concatenate(path["runs"]) for path in paths]
    return [tuple(np.hstack([each.min(axis=0), each.max(axis=0)]).round(2).tolist()) for each in points]


@pytest.mark.parametrize(
    ("barmode", "expected"),
    [
        ("group", [(0, 0.5, 2, 2.5), (0, 5.5, 4, 7.5), (0, 2.5, 3, 4.5), (0, 7.5, 1, 9.5)]),
        ("stack", [(0, 0.5, 2, 4.5), (0, 5.5, 4, 9.5), (2, 0.5, 5, 4.5), (4, 5.5, 5, 9.5)]),
        ("overlay", [(0, 0.5, 2, 4.5), (0, 5.5, 4, 9.5), (0, 0.5, 3, 4.5), (0, 5.5, 1, 9.5)]),
    ],
)
def test_bars_are_grouped_stacked_or_overlaid_lying_or_standing(barmode, expected):
    lying = chart([bars([2, 4]), bars([3, 1])], TO_TEN, TWO_ROWS, barmode=barmode)
    columns = label_axis(["First", "Second"], downward=False)
    standing = chart([bars([2, 4], False), bars([3, 1], False)], columns, TO_TEN, barmode=barmode)

    assert boxes(marks(lying)["paths"]) == expected
    assert boxes(marks(standing)["paths"]) == [(top, 10 - end, foot, 10 - start) for start, top, end, foot in expected]


def test_relative_bars_pile_up_on_each_side_of_zero():
    across = TO_TEN | {"range": [-5, 5]}
    drawn = chart([bars([2]), bars([-3]), bars([1])], across, label_axis(["Only"]), barmode="relative")
    assert [(left, right) for left, _, right, _ in boxes(marks(drawn)["paths"])] == [(5, 7), (2, 5), (7, 8)]


def test_a_bar_s_whisker_has_its_interval_and_its_length_is_written_beyond_that():
    found = marks(chart([bars([5, 2], error_x=whiskers([5, 2], [4, 1], [8, 3]))], TO_TEN, TWO_ROWS))
    assert boxes(found["paths"][2:]) == [(4, 2.5, 8, 2.5), (1, 7.5, 3, 7.5)]
    assert [(label["text"], label["x"]) for label in found["labels"]] == [("5", 0.8), ("2", 0.3)]


def test_a_bar_keeps_its_colour_opacity_pattern_and_text():
    marker = {"color": ["#000080", "rgb(255, 0, 0)"], "opacity": [1, 0.5], "pattern": {"shape": ["", "x"]}}
    trace = bars([5, 2], marker=marker, text=[plain("<b>R&D</b>"), "b"], textposition=["inside", "none"])
    found = marks(chart([trace], TO_TEN, TWO_ROWS))
    solid, hatched = (path["fill"] for path in found["paths"])

    assert (solid, hatched["shape"], hatched["colour"]) == ("#000080", "x", "#ff000080")
    assert [(label["text"], label["colour"]) for label in found["labels"]] == [("<b>R&D</b>", "#ffffff")]


def test_lines_bands_and_reference_lines_lie_at_their_values():
    traces = [line("Low", [0, 10], [1, 2], INK), line("High", [0, 10], [3, 6], INK, fill="tonexty")]
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 7, "y1": 7}
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": 4, "x1": 4}
    note = {"x": 4, "y": 1, "yref": "paper", "text": "Now", "showarrow": False}
    found = marks(chart(traces, TO_TEN, TO_TEN, shapes=[level, upright], annotations=[note]))

    assert boxes(found["paths"]) == [(0, 8, 10, 9), (0, 4, 10, 9), (0, 4, 10, 7), (0, 3, 10, 3), (4, 0, 4, 10)]
    assert [(label["text"], label["x"], label["y"]) for label in found["labels"]] == [("Now", 0.4, 0)]


def test_a_heatmap_s_cells_follow_its_scale_its_limits_and_its_template():
    trace = {"type": "heatmap", "z": [[0, 1, None, 3]], "x": [0, 2, 4, 8], "colorscale": PALE_TO_DARK}
    found = marks(chart([trace | {"zmin": 0, "zmax": 2, "text": [list("abcd")], "texttemplate": "%{text} %{z:.0%}"}]))

    assert [path["fill"] for path in found["paths"]] == ["#ffffff", "#8080c0", "#000080"]
    assert [(left, right) for left, _, right, _ in boxes(found["paths"])] == [(0, 1.82), (1.82, 3.64), (6.36, 10)]
    assert [label["text"] for label in found["labels"]] == ["a 0%", "b 100%", "d 300%"]
    assert [found["labels"][cell]["colour"] for cell in (0, 2)] == [INK, "#ffffff"]


def test_a_heatmap_of_categories_has_its_legend_and_its_marker():
    drawn = drawing(gallery()[-1])
    (band,) = drawn["bands"]
    key = {entry["dot"]["fill"]: entry["text"] for entry in drawn["legend"]}

    assert [key[path["fill"]][0] for path in band["paths"]] == list("OOOOMMOO")
    assert [(dot["x"], dot["y"]) for dot in band["dots"]] == [pytest.approx((0.225, 0.375))]


@pytest.mark.parametrize(
    ("values", "settings", "expected"),
    [
        ([0, 3e6], {}, ["0", "1M", "2M", "3M"]),
        ([0, 0.3], {"tickformat": ".0%"}, ["0%", "10%", "20%", "30%"]),
        ([1, 100], {"type": "log"}, ["1", "10", "100"]),
        (["2020-12-20", "2021-11-01"], {}, ["Jan 2021", "Apr 2021", "Jul 2021", "Oct 2021"]),
        (["North", "South"], {}, ["North", "South"]),
    ],
)
def test_an_axis_is_labelled_at_round_values(values, settings, expected):
    drawn = drawing(chart([line("", values, [0, 1], INK)], axis(**settings)), share_of_width=0.45)
    assert [tick["text"] for tick in drawn["across"]["ticks"]] == expected


def test_numbers_are_written_as_d3_writes_them():
    cases = {"$,.0f": "$12,346", ",.3~r": "12,300", ".2s": "12k", "+.1f": "+12345.6", ",d": "12,346"}
    assert {specifier: formatted(12345.6, specifier) for specifier in cases} == cases
    assert (formatted(-0.05, ".1~%"), formatted(-0.001, ".0%")) == ("−5%", "0%")


@pytest.mark.parametrize(
    ("drawn", "named"),
    [
        (chart([{"type": "pie"}]), "pie"),
        (chart([bars([1], offsetgroup="a")]), "offsetgroup"),
        (chart([bars([1], marker={"cornerradius": 3})]), "marker.cornerradius"),
        (chart([bars([1], marker={"color": "teal"})]), "a colour is written as"),
        (chart([bars([1], texttemplate="%{customdata}")]), "customdata"),
        (chart([bars([1])], barnorm="percent"), "layout.barnorm"),
        (chart([bars([1])], axis(tickformat=".2e")), ".2e"),
        (chart([line("", [0], [0], INK, fill="tonextx")]), "fill"),
        (chart([line("", [0], [0], INK, yaxis="y2")]), "yaxis"),
    ],
)
def test_what_paper_does_not_know_is_an_error_that_names_it(drawn, named):
    with pytest.raises(NotImplementedError, match=f"'trial'.*{named}.*schema.py"):
        drawing(drawn)


def test_hovering_and_meta_change_nothing():
    hovering = bars([1], hovertemplate="%{x}", customdata=[1], xhoverformat=".0f", meta={"any": "thing"})
    assert drawing(chart([hovering], hovermode="x", meta=1)) == drawing(chart([bars([1])]))
