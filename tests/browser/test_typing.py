"""Numbers and place names, as people in different countries type them."""

import json
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support import tidy_tables
from tests.support.browsers import serious_findings, settle, visit
from vaxdash.links import parse_query
from vaxdash.storage.store import save_upload

pytestmark = pytest.mark.browser

LIMIT, PRICE, EFFICACY = "willingness_to_pay", "price", "efficacy"
ASKS = None
EVERYWHERE = [
    (EFFICACY, "70,5", "0.705"),
    (EFFICACY, "70.5 %", "0.705"),
    (EFFICACY, "70.125", "0.70125"),
    (LIMIT, "700 000", "700000"),
    (LIMIT, "1.250.000", "1250000"),
    (LIMIT, "1,250,000", "1250000"),
    (LIMIT, "12,50,001", "1250001"),
    (LIMIT, "1.250,75", "1250.75"),
    (LIMIT, "$1,250.5", "1250.5"),
    (LIMIT, "70’000", "70000"),
    (LIMIT, "٧٠٬٠٠١٫٥", "70001.5"),
    (LIMIT, "२५०००", "25000"),
    (PRICE, "0,125", "0.125"),
    (PRICE, "1e2", "100"),
    (PRICE, "1 5", "1 5"),
]
BY_LANGUAGE = {
    "en-US": [(LIMIT, "700,000", "700000"), (PRICE, "40.000", ASKS), (LIMIT, "5,0000", ASKS)],
    "de-DE": [(LIMIT, "700.000", "700000"), (PRICE, "40,000", ASKS), (PRICE, "1,125", ASKS)],
    "fr-FR": [(LIMIT, "700.000", ASKS), (PRICE, "40,000", ASKS)],
    "ar-EG": [(LIMIT, "٧٠٠,٠٠٠", "700000"), (PRICE, "40.000", ASKS)],
}


def in_link(page, field):
    return parse_query(urlsplit(page.evaluate("location.href")).query).get(field)


def enter(page, field, text):
    box = f"#{field.replace('_', '-')}-box"
    page.fill(box, text)
    page.press(box, "Enter")


@pytest.mark.parametrize("language", BY_LANGUAGE)
def test_a_number_is_read_as_the_browsers_language_writes_it(site, browser, language):
    page = browser.new_page(locale=language)
    visit(page, f"{site}/value?view=calibration")
    for field, text, meant in [*BY_LANGUAGE[language], *EVERYWHERE]:
        if (language, text) == ("de-DE", "70.125"):
            meant = "701.25"  # Seventy thousand per cent, which is refused.
        before = in_link(page, field)
        enter(page, field, text)
        assert in_link(page, field) == (before if meant is ASKS else meant), text
        assert page.locator(f"#{field.replace('_', '-')}-reading button").count() == (2 if meant is ASKS else 0), text
    page.close()


def test_a_german_reader_sees_what_was_understood_and_can_edit_it(site, browser):
    page = browser.new_page(locale="de-DE")
    visit(page, f"{site}/value?price=12.5")
    assert [page.input_value(box) for box in ("#price-box", "#willingness-to-pay-box")] == ["12,5", "50.000"]
    enter(page, LIMIT, "60.000")
    assert page.inner_text("#willingness-to-pay-reading") == "Read as $60\u00a0000"
    expect(page.locator("#answer")).to_contain_text("At $12.50 a dose")
    expect(page.locator("#answer")).to_contain_text("a limit of $60,000")
    page.close()


def test_a_number_that_could_be_two_waits_for_an_answer(site, page):
    visit(page, f"{site}/value")
    enter(page, PRICE, "40.000")
    assert page.locator("#price-reading button").all_inner_texts() == ["$40\u00a0000", "$40"]
    assert (page.input_value("#price-box"), in_link(page, PRICE)) == ("40.000", None)
    assert serious_findings(page) == []
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("$40,000 a dose")
    expect(page.locator("#price-box")).to_be_focused()

    enter(page, PRICE, "41.000")
    page.fill("#price", "20")
    assert (page.input_value("#price-box"), page.inner_text("#price-reading")) == ("20", "")


def test_a_number_equal_to_the_starting_one_is_kept_until_its_box_is_emptied(site, page):
    visit(page, f"{site}/value")
    enter(page, PRICE, "35.0")
    enter(page, LIMIT, "50000")
    assert (in_link(page, PRICE), in_link(page, LIMIT)) == ("35", "50000")
    enter(page, PRICE, "")
    assert (in_link(page, PRICE), page.input_value("#price-box")) == (None, "35")


PLACES = {
    "UK": "gbr",
    "Ukr": "ukr",
    "u.k.": "gbr",
    "Britain": "gbr",
    "Turkey": "tur",
    "UAE": "are",
    "DRC": "cod",
    "Maroc": "mar",
    "Niger": "ner",
    "Deutschland": "deu",
    "Кения": "ken",
    "مصر": "egy",
    "中国": "chn",
    "guinea bissau": "gnb",
    "St Lucia": "lca",
    "The Gambia": "gmb",
    "TX": "us-tx",
}


def test_a_place_is_found_by_its_code_its_short_name_or_its_name_in_another_language(site, page):
    held = []
    page.route("**/places/names", lambda route: held.append(route))
    visit(page, f"{site}/value?view=calibration")
    assert held == []
    with page.expect_request("**/places/names"):
        page.fill("#jurisdiction", "Tchad")
    page.keyboard.press("Enter")
    held[0].continue_()
    page.wait_for_url("**jurisdiction=tcd*")
    for text, place in PLACES.items():
        page.fill("#jurisdiction", text)
        page.keyboard.press("Enter")
        assert in_link(page, "jurisdiction") == place, text


def test_a_name_that_two_places_share_opens_neither_until_one_is_chosen(site, page):
    visit(page, f"{site}/value?view=calibration")
    page.fill("#jurisdiction", "Georgia")
    expect(page.locator("#jurisdiction-options")).to_contain_text("Which one do you mean?")
    page.keyboard.press("Enter")
    settle(page)
    assert in_link(page, "jurisdiction") is None
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert in_link(page, "jurisdiction") == "geo"


def test_a_place_stored_from_this_browser_is_found(site, page):
    upload = save_upload(tidy_tables.build(tidy_tables.expected_deaths()))
    visit(page, f"{site}/data")
    page.evaluate(f"vaxdash.dataRequests.keep({json.dumps({'id': upload.id, 'name': 'Nordmark'})})")
    visit(page, site)
    page.fill("#jurisdiction", "nordm")
    with page.expect_navigation(url=f"**jurisdiction={upload.id}*"):
        page.keyboard.press("Enter")
