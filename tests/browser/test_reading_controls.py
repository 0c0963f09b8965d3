"""Saying how a file is read, with the pages' own controls."""

import json
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.agency_files import AGENCIES, FOLDER, JAPAN
from tests.support.browsers import PHONE, download, scrolls_sideways, serious_findings, visit

pytestmark = pytest.mark.browser

PATIENCE = {"timeout": 60_000}
MOST_CHOICES = 6
ANSWERS = {
    "c13.xls": [("Age not stated", "leave-out")],
    "ch.csv.gz": [("is repeated", "2021-26"), ("number of deaths", "entries")],
    "statcan.csv.gz": [("number of people", "2025")],
    "acs.csv.gz": [("duplicate", "add"), ("United States", "leave-out")],
    "sle.xlsx": [("several sheets", "sle_admpop_adm2_2020")],
    "caf_adm2.csv.gz": [("duplicate", "add")],
    "cod_adm1.csv.gz": [('"adulte"', "20-59"), ('"agee"', "60+")],
    "scot.csv.gz": [('"Year"', "2018"), ('"HB2014"', "This column is the region")],
    "demo_pjan.csv.gz": [('"GEO"', "Italy"), ("Open-ended", "100+")],
    "at.csv.gz": [("number of people", "AnzEinwohner"), ("number of deaths", "AnzahlTot")],
    "jp_pref.csv.gz": [("empty cell", "zero"), ("look like running totals", "running-totals")],
}
"""Words of each question, and the answer to tick or type."""


def choose(page, kind, content, name):
    page.set_input_files(f"#file-{kind}", {"name": name, "mimeType": "text/csv", "buffer": content})


def read(page):
    """Wait until the files have been read as they now stand."""
    expect(page.locator("#fit-form")).to_have_attribute("data-reading", "false", **PATIENCE)


def test_every_real_file_reaches_its_true_total_in_a_few_choices(site, page, reference, subtests):
    visit(page, f"{site}/data?jurisdiction=ken")
    for agency in AGENCIES:
        with subtests.test(agency.name):
            answer_for(page, reference, agency)
        for _ in range(page.locator(".file-reading").count()):
            page.locator(".file-head").get_by_text("Remove").first.click()


def answer_for(page, reference, agency):
    content, answers = (reference / FOLDER / agency.name).read_bytes(), ANSWERS.get(agency.name, [])
    assert len(answers) + bool(agency.deaths) + len(agency.window) <= MOST_CHOICES
    choose(page, "population", *((content, agency.name) if agency.has_people else (JAPAN, "people.csv")))
    if agency.deaths and agency.has_people:
        page.get_by_role("button", name="Read its deaths too").click()
    elif agency.deaths:
        choose(page, "deaths", content, agency.name)
    for label, day in zip(("Deaths from", "Deaths to"), agency.window, strict=False):
        page.get_by_label(label).fill(day)
        page.get_by_label(label).press("Enter")
    read(page)
    for words, answer in answers:
        question = page.locator(".file-question", has=page.locator("legend", has_text=words))
        if question.get_by_placeholder("Type ages").count():
            question.get_by_placeholder("Type ages").fill(answer)
        else:
            question.locator("label", has_text=answer).first.click()
    if answers:
        page.locator(".file-questions [type=submit]").click()
    expect(page.locator("[data-kind=population] .file-summary")).to_contain_text(
        f"{agency.people:,} people", **PATIENCE
    )
    if agency.deaths:
        expect(page.locator("[data-kind=deaths] .file-summary")).to_contain_text(
            f" {agency.deaths:,} deaths", **PATIENCE
        )


def test_a_sheet_with_meaningless_headers_is_stated_saved_and_used_on_next_weeks_file(site, page):
    def sheet(more):
        rows = f"<b>East</b>,a,10,20,30,1,2,3\n,b,99,99,99,9,9,9\nWest,a,40,50,{60 + more},4,5,6\n,b,99,99,99,9,9,9\n"
        return f"age,people,of,the,year,in,this,file\nzz,yy,qa,qb,qc,ra,rb,rc\n{rows}".encode()

    def column(name):
        return page.get_by_label(f"Column {name}", exact=True)

    def say(factor, levels):
        page.get_by_label("Their headers stand for").select_option(label=factor)
        page.get_by_label("One for all, or a list").fill(levels)
        page.get_by_label("One for all, or a list").press("Enter")
        read(page)

    page.set_viewport_size(PHONE)
    visit(page, f"{site}/data?jurisdiction=ken")
    choose(page, "population", sheet(0), "week 1.csv")
    page.get_by_label("Header rows").fill("2")
    page.get_by_label("Header rows").press("Enter")
    column("zz").check()
    page.get_by_label("Empty cells take the label above").check()
    page.get_by_label("This column holds").select_option(label="region")
    read(page)
    column("zz").uncheck()
    column("qa").check()
    column("rc").click(modifiers=["Shift"])
    say("ages", "0-39, 40-64, 65+")
    say("sexes", "female, female, female, male, male, male")
    assert (serious_findings(page), scrolls_sideways(page)) == ([], False)
    page.locator(".file-question label", has_text="a 2 rows").click()
    page.get_by_role("button", name="Use this answer").click()
    summary = page.locator(".file-summary")
    expect(summary).to_have_text("231 people, by 2 regions, 3 age groups and 2 sexes.", **PATIENCE)
    expect(page.locator(".file-exhibits figure")).to_contain_text("Ages 65+ are 42.9% of the people")

    page.get_by_text("Regions (2)").click()
    page.get_by_label("<b>East</b>").check()
    page.get_by_label("The ticked labels stand for").select_option(label="leave these rows out")
    expect(summary).to_contain_text("165 people", **PATIENCE)
    page.get_by_role("button", name="Undo").click()
    expect(summary).to_contain_text("231 people", **PATIENCE)

    page.get_by_text("More settings").click()
    saved = download(page, page.get_by_role("button", name="Save settings"))
    assert json.loads(saved)["files"]["week 1.csv"]["headings"]["rb"] == {"age": "40-64", "sex": "male"}
    choose(page, "settings", saved, "settings.json")
    choose(page, "population", sheet(1000), "week 2.csv")
    expect(summary).to_contain_text("1,231 people", **PATIENCE)


def test_on_impact_columns_are_said_to_be_cases_of_some_ages(site, page):
    weeks = (date(2020, 9, 7) + timedelta(weeks=at) for at in range(40))
    rows = (f"{day},{100 + at * 7 % 23},{300 + at * 11 % 31}\n" for at, day in enumerate(weeks))
    visit(page, f"{site}/impact?data=own")
    content = ("week_start,qa,qb\n" + "".join(rows)).encode()
    page.set_input_files("input[type=file]", {"name": "weekly.csv", "mimeType": "text/csv", "buffer": content})
    for name in ("qa", "qb"):
        page.get_by_label(f"Column {name}").check()
    page.get_by_label("These 2 columns hold").select_option(label="number of cases")
    page.get_by_label("One for all, or a list").fill("0-11, 12+")
    page.get_by_role("button", name="Set", exact=True).click()
    expect(page.get_by_text("How weekly.csv is read", exact=True)).to_be_visible(**PATIENCE)
    expect(page.locator("main")).to_contain_text("12+")

    saved = download(page, page.get_by_role("button", name="Save this reading"))
    page.get_by_role("button", name="Remove weekly.csv").click()
    page.set_input_files("#impact-files-input", {"name": "next.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.get_by_text("Say how next.csv is read")).to_be_visible(**PATIENCE)
    page.get_by_label("Use a saved reading").set_input_files(
        {"name": "r.json", "mimeType": "text/json", "buffer": saved}
    )
    expect(page.get_by_text("How next.csv is read", exact=True)).to_be_visible(**PATIENCE)


def test_a_faulty_cell_far_down_is_shown_and_corrected_on_the_page(site, page):
    rows = [f"{age},{'1O00' if age == 50 else 1000}" for age in range(90)]
    rows.insert(70, "69,1000 again")
    visit(page, f"{site}/data?jurisdiction=ken")
    choose(page, "population", "\n".join(["age,people", *rows]).encode(), "people.csv")
    expect(page.locator("td[data-fault]")).to_have_text("1O00", **PATIENCE)
    expect(page.get_by_label("Cell, such as C17")).to_have_value("B52")
    page.get_by_label("Read it as").fill("1500")
    page.get_by_role("button", name="Change the cell").click()
    page.get_by_role("button", name="Leave out row 72").click()
    expect(page.locator(".file-summary")).to_contain_text("90,500 people", **PATIENCE)
    assert serious_findings(page) == []
    page.get_by_role("button", name="Restore cell B52").click()
    expect(page.locator("td[data-fault]")).to_have_text("1O00", **PATIENCE)
