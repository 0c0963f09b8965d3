import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.browsers import PHONE, download, scrolls_sideways, serious_findings, settle, visit
from tests.support.impact_data import OUTCOMES, as_files, at, averted, daily, run, tables
from vaxdash import impact
from vaxdash.phrases import count

pytestmark = pytest.mark.browser

PATIENCE = {"timeout": 60_000}


def choose(page, files):
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": content} for name, content in files.items()]
    page.set_input_files("#impact-files-input", chosen)


def shows(page, selector, text):
    expect(page.locator(selector)).to_contain_text(text, **PATIENCE)
    settle(page)


def test_it_opens_on_california_and_its_controls_link_and_downloads_work(page, site):
    visit(page, f"{site}/impact")
    figures = [page.inner_text(f"#{outcome}-averted") for outcome in ("cases", "hospitalizations", "deaths")]
    assert figures == ["1.52 million", "72,900", "19,400"]
    assert serious_findings(page) == []
    assert download(page, page.locator("#impact-weekly button", has_text="PNG")).startswith(b"\x89PNG")
    weekly = pd.read_csv(io.BytesIO(download(page, page.locator("#impact-weekly button", has_text="CSV"))))
    assert weekly["averted"].sum() == pytest.approx(1_523_470, rel=0.002)

    page.get_by_role("link", name="What if we are wrong?").click()
    page.select_option("#model", "alternative")
    page.select_option("#variant", "delta_ve")
    shows(page, "#deaths-averted", "17,100")
    page.set_viewport_size(PHONE)
    visit(page, page.url)
    assert (page.inner_text("#deaths-averted"), page.input_value("#variant")) == ("17,100", "delta_ve")
    assert page.locator("#impact-sensitivity").is_visible() and not scrolls_sideways(page)


def test_a_department_uploads_its_files_reads_the_result_and_shares_it(page, site):
    frames = tables()
    gap = frames[OUTCOMES][~at(frames[OUTCOMES], "2021-06-06", "65+")]
    files = as_files(frames | {OUTCOMES: daily(frames[OUTCOMES])})
    expected = count(averted(run(impact.example()), "deaths")[0])
    visit(page, f"{site}/impact?view=totals&draws=100")
    page.get_by_text("Your own files", exact=True).last.click()
    choose(page, files | as_files({OUTCOMES: gap}))
    shows(page, "#impact-results .file-question", "no row for ages 65+ in the week of 2021-06-06")
    choose(page, {OUTCOMES: files[OUTCOMES]})
    shows(page, "#deaths-averted", expected)
    page.fill("#name", "<b>Exampleshire</b>")
    page.keyboard.press("Enter")
    shows(page, "#answer", "deaths in <b>Exampleshire</b> from")
    link = page.url
    page.get_by_role("link", name="Can we share it?").click()
    stored = download(page, page.get_by_role("button", name="Download the stored result"))

    visit(page, link)
    assert "Choose the same files" in page.inner_text("#answer")
    assert page.locator("#deaths-averted").count() == 0
    choose(page, files)
    shows(page, "#deaths-averted", expected)
    assert page.locator("#other-files").count() == 0
    choose(page, as_files({OUTCOMES: frames[OUTCOMES].assign(deaths=0)}))
    shows(page, "#other-files", "not the files that the link was made with")

    visit(page, f"{site}/impact?data=own&view=totals")
    assert ".json" in page.get_attribute("#impact-files-input", "accept")
    choose(page, {"shared.impact.json": stored})
    shows(page, "#answer", f"{expected} deaths in <b>Exampleshire</b>")
    page.select_option("#data", "california")
    shows(page, "#deaths-averted", "19,400")
