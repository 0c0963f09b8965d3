"""The picture behind a chart's PNG button."""

import pytest

from tests.support.browsers import download, visit

pytestmark = pytest.mark.browser

KEEP_WHAT_IS_DRAWN = """() => {
  const toImage = Plotly.toImage;
  Plotly.toImage = async (figure, options) => {
    document.body.append(Object.assign(document.createElement("div"), { id: "kept" }));
    await Plotly.newPlot("kept", figure);
    return toImage(figure, options);
  };
}"""
BOXES = "(elements) => elements.map((element) => element.getBoundingClientRect().toJSON())"


def test_a_bars_figure_stands_clear_of_its_whisker(site, page):
    visit(page, f"{site}/?jurisdiction=us-vt&quota=100000")
    button = page.locator("#strategies").get_by_role("button", name="PNG")
    download(page, button)  # Loads Plotly.
    page.evaluate(KEEP_WHAT_IS_DRAWN)
    download(page, button)
    whiskers = page.locator("#kept .xerror").evaluate_all(BOXES)
    figures = page.locator("#kept .bartext, #kept .annotation-text").evaluate_all(BOXES)
    edge = page.locator("#kept .main-svg").first.evaluate("(picture) => picture.getBoundingClientRect().right")
    assert len(whiskers) == len(figures) > 3
    for whisker, figure in zip(whiskers, figures, strict=True):
        assert figure["top"] < whisker["top"] < figure["bottom"]
        assert whisker["right"] < figure["left"] < figure["right"] < edge
