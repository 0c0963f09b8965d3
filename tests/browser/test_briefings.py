import io
import zipfile

import pytest

from tests.support.briefings import page_texts
from tests.support.browsers import PHONE, download, scrolls_sideways, settle, visit
from vaxdash.intake.impact.example import example_tables

pytestmark = pytest.mark.browser


def saved_briefing(page):
    """The first page's words, and the link."""
    page.set_default_timeout(120_000)
    archive = zipfile.ZipFile(io.BytesIO(download(page, page.locator("#briefing"))))
    lines = archive.read("README.txt").decode().splitlines()
    return page_texts(archive.read("briefing.pdf"))[0], lines[lines.index("Link:") + 1]


@pytest.mark.parametrize("path", ["/?v=1&jurisdiction=us-dc&quota=60000", "/value?v=1&jurisdiction=us-vt&price=90"])
def test_the_button_saves_the_pages_answer_and_a_link_back_to_it(site, page, path):
    page.set_viewport_size(PHONE)
    visit(page, site + path)
    answer, place = page.inner_text("#answer"), page.input_value("#jurisdiction")
    words, link = saved_briefing(page)
    assert all(line in words for line in answer.splitlines())
    assert not scrolls_sideways(page)
    visit(page, link)
    assert (page.inner_text("#answer"), page.input_value("#jurisdiction")) == (answer, place)


def test_the_impact_briefing_is_about_the_files_chosen_on_the_page(site, page):
    cases = example_tables()["outcomes_weekly.csv"].to_csv(index=False).encode()
    chosen = {"name": "cases.csv", "mimeType": "text/csv", "buffer": cases}
    visit(page, f"{site}/impact?v=1&data=own&name=Inventia&draws=100")
    page.set_input_files("#impact-files-input", chosen)
    page.wait_for_url("**files=*")
    settle(page)
    answer = page.inner_text("#answer")
    words, link = saved_briefing(page)
    assert "Inventia" in answer
    assert answer in words
    assert "observed counts" not in words
    page.get_by_label("Put the weekly counts in the briefing").check()
    assert "holds the observed counts" in saved_briefing(page)[0]

    visit(page, link)
    page.set_input_files("#impact-files-input", chosen)
    page.wait_for_selector("#cases-averted")
    assert page.inner_text("#answer") == answer
    assert page.locator("#other-files").count() == 0


def test_a_refusal_is_shown_beside_the_button(site, browser):
    page = browser.new_page()  # The usual page would fail the test on the refusal's console message.
    visit(page, f"{site}/value?v=1&price=-5")
    page.click("#briefing")
    assert "price" in page.inner_text("#briefing-problem")
    page.close()
