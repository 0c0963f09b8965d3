import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.browsers import download, serious_findings, settle, visit

pytestmark = pytest.mark.browser

CHOLERA = "pathogen.fatality=0.01&pathogen.infected=0.005&pathogen.age_pattern=flat"


def table(text):
    return {"name": f"{text.split()[0].replace(',', '-')}.csv", "mimeType": "text/csv", "buffer": text.encode()}


def test_kenya_s_officer_gets_a_map_and_a_workbook(site, page):
    visit(page, f"{site}/?jurisdiction=ken&quota=2000000&view=where")
    expect(page.locator("#coverage-map")).to_contain_text("no view on any territory")
    book = openpyxl.load_workbook(io.BytesIO(download(page, page.get_by_role("button", name="Workbook of doses"))))
    _, *counties = book["doses-by-region"].values
    assert (len(counties), sum(county[2] for county in counties)) == (47, 2_000_000)


def test_a_table_of_cases_and_a_typed_zero_shape_the_list(site, page):
    visit(page, f"{site}/?jurisdiction=cod&{CHOLERA}")
    page.get_by_text("More about the pathogen").click()
    with page.expect_navigation():
        page.get_by_label("It spreads by contact").click()
    settle(page)
    expect(page.get_by_label("Count transmission")).to_have_count(0)
    page.get_by_text("Hot spots", exact=True).click()
    page.set_input_files("#hot-spots-file-input", table("province,cases\nNord Kivu,4000\nTanganika,5000\nKwilu,3\n"))
    page.get_by_role("radio", name="Tanganyika").check()
    page.get_by_role("button", name="Use this answer").click()
    page.get_by_role("link", name="Use these risks").click()
    expect(page.locator("#plan")).to_contain_text("in Tanganyika and Nord-Kivu, in that order")
    page.get_by_label("Kinshasa").fill("0")
    page.get_by_label("Kinshasa").press("Enter")
    expect(page.locator("#cautions summary")).to_contain_text("Nothing goes to Kinshasa")
    settle(page)
    assert serious_findings(page) == []


def test_the_data_page_asks_what_children_died_of(site, page):
    visit(page, f"{site}/data")
    page.set_input_files("#file-population", table("age,people\n0-4,90000\n5-14,90000\n15-64,200000\n65+,20000\n"))
    page.set_input_files("#file-deaths", table("age,deaths\n0-4,400\n5-14,50\n15-64,30\n65+,20\n"))
    page.get_by_label("Deaths from").fill("2023-01-01")
    page.get_by_label("Deaths to").fill("2023-12-31")
    page.get_by_label("Deaths to").press("Enter")
    expect(page.locator("#fit-status")).to_be_empty(timeout=60_000)
    page.locator("#fit").click()
    expect(page.locator("#fit-disease-problem")).to_contain_text("Which disease", timeout=60_000)
    page.get_by_label("What they died of").select_option("own")
    page.get_by_label("Deaths per 100 infections").fill("2")
    page.get_by_label("Deaths per 100 infections").press("Enter")
    expect(page.locator("#fit-status")).to_be_empty(timeout=60_000)
    page.locator("#fit").click()
    page.locator("#stored h4").press("Tab", timeout=60_000)
    page.keyboard.press("Enter")
    expect(page.locator("#plan")).to_contain_text("under 5", timeout=60_000)
