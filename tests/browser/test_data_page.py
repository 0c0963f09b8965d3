import io
import json
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support.browsers import PHONE, download, scrolls_sideways, serious_findings, settle, visit
from tests.support.own_files import BY_AGE, POPULATION
from tests.support.servers import dashboard

pytestmark = pytest.mark.browser

PATIENCE = {"timeout": 60_000}
TWO_STATES = "State,County,Race,Deaths\n" + "".join(
    f"{state},{county},{race},{deaths}\n"
    for state, deaths in (("Here", 10), ("There", 99))
    for county in ("Alameda", "<b>Uptown</b>")
    for race in ("White", "Latino", "Asian")
)


def choose(page, kind, content, name=None):
    content = content.encode() if isinstance(content, str) else content
    page.set_input_files(f"#file-{kind}", {"name": name or f"{kind}.csv", "mimeType": "text/csv", "buffer": content})


def give_window(page):
    page.get_by_label("Deaths from").fill("2020-03-01")
    page.get_by_label("Deaths to").fill("2020-12-31")
    page.get_by_label("Deaths to").press("Enter")
    expect(page.locator("#fit-status")).to_be_empty(**PATIENCE)


def test_the_example_goes_from_one_key_to_a_dashboard_and_can_be_moved_and_deleted(site, page):
    visit(page, f"{site}/data")
    assert (
        "deaths.csv" in zipfile.ZipFile(io.BytesIO(download(page, page.get_by_text("Download the example")))).namelist()
    )
    page.get_by_role("button", name="Try the example").press("Enter")
    expect(page.locator("#stored h4")).to_be_focused(**PATIENCE)
    expect(page.locator("#model-checks h2").first).to_contain_text("Aurelia (an invented country)", **PATIENCE)
    token, link = page.inner_text("#delete-token"), page.url
    archive = download(page, page.get_by_role("link", name="Download it"))
    assert token not in link
    assert "jurisdiction=upload-" in page.get_by_role("link", name="Prioritize", exact=True).get_attribute("href")

    page.locator("#stored h4").press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("435,000 people", **PATIENCE)

    visit(page, link)
    page.get_by_text("Delete it").click()
    expect(page.get_by_label("Delete token")).to_have_value(token)
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("The jurisdiction was deleted.")).to_be_visible(**PATIENCE)
    visit(page, link)
    expect(page.locator("#problems")).to_contain_text("may have been deleted")

    page.get_by_text("Add a jurisdiction that is already fitted").click()
    choose(page, "archive", archive, "aurelia.vaxdash.zip")
    expect(page.locator("#stored")).to_contain_text("among 3,400,000 people", **PATIENCE)


def test_on_a_phone_a_file_that_needs_choices_is_corrected_and_fitted(site, page):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}/data")
    choose(page, "population", POPULATION)
    choose(page, "deaths", TWO_STATES)
    deaths = page.get_by_role("group", name="deaths.csv", exact=True)
    form = page.get_by_role("form", name="2 questions about your files")
    expect(form).to_contain_text('row 5, column "County": "<b>Uptown</b>"', **PATIENCE)
    expect(page.locator("#fit")).to_be_disabled()
    expect(form.locator("input:checked")).to_have_count(0)
    assert serious_findings(page) == []
    form.get_by_label("St. Mary").check()
    form.get_by_role("checkbox", name="Here 6 rows", exact=True).press("Space")
    form.get_by_role("button", name="Use these answers").press("Enter")
    expect(deaths).to_contain_text("60 deaths, by region and race", **PATIENCE)
    give_window(page)
    expect(deaths.locator(".file-exhibits tbody td")).to_have_text(["654", "− 594", "60"])

    page.get_by_text("Override parameters").click()
    page.get_by_label("Parameter to override").select_option(label="Initial efficacy against death")
    page.get_by_role("button", name="Add", exact=True).click()
    efficacy = page.get_by_role("textbox", name="Initial efficacy against death")
    efficacy.fill("7")
    expect(page.locator("#override-efficacy-problem")).to_contain_text("less than or equal to 1", **PATIENCE)
    for summary in (deaths.get_by_text("Units, dates and repeats"), page.get_by_text("More settings")):
        summary.click()
    assert serious_findings(page) == []
    efficacy.fill("0.7")
    expect(page.locator("#fit-status")).to_be_empty(**PATIENCE)
    saved = json.loads(download(page, page.get_by_role("button", name="Save settings")))
    assert (saved["overrides"], saved["files"]["deaths.csv"]["keep"]) == ({"efficacy": 0.7}, {"State": ["Here"]})

    page.locator("#fit").press("Enter")
    expect(page.locator("#stored")).to_contain_text("60 deaths among 72,000 people", **PATIENCE)
    expect(page.locator("#about-jurisdiction")).to_contain_text("except efficacy", **PATIENCE)
    settle(page)
    assert not scrolls_sideways(page)


def test_an_answer_that_breaks_off_says_so_and_keeps_the_files(site, page):
    visit(page, f"{site}/data")
    choose(page, "population", POPULATION)
    choose(page, "deaths", BY_AGE)
    give_window(page)
    expect(page.locator("[data-kind=deaths] figure")).to_contain_text("Ages 65+ have 79% of the deaths")
    page.route("**/data/fit", lambda route: route.fulfill(body='{"step": "Fitting", "share": 0.5}\n'), times=1)
    page.click("#fit")
    expect(page.get_by_text("The connection to the server was lost")).to_be_visible(**PATIENCE)
    page.click("#fit")
    expect(page.locator("#stored")).to_contain_text("101 deaths", **PATIENCE)


def test_the_value_page_asks_about_its_files_in_the_same_form(site, page):
    visit(page, f"{site}/value")
    people = b"year,age,people\n2019,80+,500\n2020,80+,700\n2019,70-79,100\n2020,70-79,200\n"
    page.evaluate("document.querySelectorAll('details').forEach((fold) => { fold.open = true; })")
    page.set_input_files("#population-file-input", {"name": "p.csv", "mimeType": "text/csv", "buffer": people})
    page.get_by_role("radio", name="2020").check()
    page.get_by_role("button", name="Use this answer").click()
    expect(page.locator("#population-file-read")).to_contain_text("p.csv adds up to 900.", **PATIENCE)


def test_with_uploads_off_under_a_sub_path_the_page_says_how_to_turn_them_on(page):
    with dashboard({"VAXDASH_BASE_PATH": "/health"}) as site:
        visit(page, f"{site}/health/data?jurisdiction=us-vt")
        expect(page.locator("#fit-form")).to_contain_text("VAXDASH_UPLOADS=on")
        expect(page.locator("input[type=file]")).to_have_count(0)
        expect(page.locator("#about-jurisdiction h2")).to_contain_text("Vermont")
        assert download(page, page.get_by_role("link", name="Download templates")).startswith(b"PK")
