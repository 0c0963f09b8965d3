"""How a briefing is set: what fits where, and that a chart on paper is the page's chart."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from tests.support import briefings
from vaxdash import Scenario, impact
from vaxdash.economics import EconomicScenario
from vaxdash.report import briefing
from vaxdash.report.paper import pages
from vaxdash.report.paper.charts import chart_parts
from vaxdash.report.paper.fonts import MISSING, Style, can_print
from vaxdash.report.paper.layout import front_pieces
from vaxdash.report.paper.sheet import Sheet
from vaxdash.report.paper.tables import table_pieces
from vaxdash.views.base import Chart, TextTable, axis, ranked_bars

CASES = {
    "Texas": lambda: briefing(Scenario(jurisdiction="us-tx", strategy="age_county", draws=200)),
    "one region": lambda: briefing(Scenario(jurisdiction="us-dc")),
    "ages only": lambda: briefing(Scenario(jurisdiction=briefings.age_only())),
    "awkward names": lambda: briefing(Scenario(jurisdiction=briefings.awkward())),
    "no vaccine": lambda: briefing(Scenario(quota=0)),
    "every option": lambda: briefing(briefings.EVERY_OPTION),
    "value": lambda: briefing(EconomicScenario(strategy="risk", supply="low", price=120, draws=100)),
    "value of nothing": lambda: briefing(EconomicScenario(coverage=0, draws=100)),
    "impact": lambda: briefing(impact.ImpactScenario()),
    "impact without weeks": lambda: briefing(
        impact.ImpactScenario(model="alternative", variant="delta_ve", clip=False)
    ),
}


def texts(sheet):
    return [each for each in sheet.figure.artists if isinstance(each, Text)]


def drawn(piece):
    sheet = Sheet()
    piece.draw(sheet, 40, 40)
    return sheet


@pytest.mark.parametrize("case", CASES)
def test_the_message_fits_one_page_and_no_text_leaves_the_paper_or_covers_other_text(case):
    content = CASES[case]().content
    front = front_pieces(content, pages.TEXT_WIDTH, pages.TEXT_HEIGHT)
    assert sum(piece.height for piece in front[:-1]) <= pages.TEXT_HEIGHT
    filled = pages.paginate(content)
    for number in range(len(filled)):
        sheet = pages.draw_page(content, filled, number)
        sheet.figure.set_dpi(216)
        renderer, written = FigureCanvasAgg(sheet.figure).get_renderer(), texts(sheet)
        boxes = np.array([each.get_window_extent(renderer).extents for each in written]) / 3
        assert (boxes[:, :2] > 15).all()
        assert (boxes[:, 2:] < (pages.WIDTH - 25, pages.HEIGHT - 15)).all()
        shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
        clashes = np.argwhere(np.triu((shared > 2.5).all(axis=2), 1))
        assert [(written[one].get_text(), written[other].get_text()) for one, other in clashes] == []


def test_bars_and_whiskers_have_the_lengths_of_the_figure_and_labels_stay_text():
    labels = ["<b>R&D</b> $x^2$", "100%{y}"]
    figure = ranked_bars(labels, [8660, -120], "#0072b2", axis("Deaths"), labels, ([8000, -200], [9000, 50]))
    sheet = drawn(chart_parts(Chart("bars", "Title", "Caption", figure, pd.DataFrame()), 400)[1])
    axes = sheet.figure.axes[0]
    assert [bar.get_width() for bar in axes.patches] == [8660, -120]
    np.testing.assert_array_equal(axes.lines[0].get_xdata(), [8000, 9000, np.nan, -200, 50, np.nan])
    assert {*labels, "8,660", "-120", "Deaths"} <= {each.get_text() for each in texts(sheet)}
    assert not any(each.get_parse_math() for each in texts(sheet))


def test_a_heatmap_prints_the_shares_of_its_table():
    made = briefing(Scenario(jurisdiction="us-vt", strategy="random", draws=10))
    chart = next(block for block in made.content.sections[1].blocks if block.id == "heatmap-sex")
    printed = [each.get_text() for each in texts(drawn(chart_parts(chart, 500)[1])) if each.get_text().endswith("%")]
    assert printed == [f"{share:.0%}" for share in made.tables["heatmap-sex"]["coverage"] if share > 0]


def test_a_kind_of_chart_that_cannot_be_drawn_is_not_passed_over():
    with pytest.raises(NotImplementedError, match="pie"):
        chart_parts(Chart("share", "", "", {"data": [{"type": "pie"}]}, pd.DataFrame()), 400)


def test_a_long_table_loses_no_row_and_repeats_its_header():
    table = TextTable("long", "Caption", ["Place", "People"], [[f"Place {row}", str(row)] for row in range(100)])
    filled = pages.fill(table_pieces(table, pages.TEXT_WIDTH))
    words = [[each.get_text() for piece in page for each in texts(drawn(piece))] for page in filled]
    assert len(words) > 1
    assert all("People" in page for page in words)
    assert [word for page in words for word in page if word.isdigit()] == [str(row) for row in range(100)]


@given(st.text("abc WM.東é", max_size=200), st.floats(20, 300))
def test_wrapping_keeps_every_letter_within_the_room(text, room):
    style = Style(9)
    lines = style.wrap(text, room)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(style.width(line) <= room + 0.02 for line in lines)


def test_a_sentence_that_starts_with_an_arabic_name_runs_left_to_right():
    assert [text for text, _, _ in Style(9).runs("شمال سيناء has 18%")] == ["شمال سيناء", " has 18%"]


def test_a_letter_that_no_font_has_is_marked():
    assert can_print("Ελλάδα Україна São Tomé")
    assert not can_print("\U0010fffd")
    assert Style(9).runs("a\U0010fffd")[0][0] == f"a{MISSING}"
