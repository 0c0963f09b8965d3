"""A setting lasts while it means something, what is dropped is named, Back steps back, and exports are current."""

import io
import json
import random
from urllib.parse import quote

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.browsers import settle, visit
from tests.support.calls import CALLBACKS
from vaxdash.links import parse_query

pytestmark = pytest.mark.browser

CALLS = f"**{CALLBACKS}*"
TIERS = quote(json.dumps([{"any_of": [{"age": "75+"}]}, {"any_of": [{"age": "65+"}]}, {"any_of": [{"age": "25+"}]}]))


def link(page):
    return parse_query(page.url.partition("?")[2])


def type_in(page, selector, text):
    page.locator(selector).evaluate(
        "(box) => { for (let fold = box; (fold = fold.parentElement.closest('details')); ) fold.open = true; }"
    )
    page.fill(selector, text)
    page.press(selector, "Enter")


def choose_place(page, name):
    with page.expect_navigation(wait_until="load"):
        type_in(page, "#jurisdiction", name)
    page.wait_for_selector(f"h1:has-text('{name}')")
    settle(page)


def choose_disease(page, disease):
    with page.expect_event("load"):
        page.select_option("#disease", disease)
    settle(page)


def test_a_new_disease_keeps_the_place_s_settings_and_names_the_rest_with_a_way_back(page, site):
    visit(
        page,
        f"{site}/?jurisdiction=mwi&disease=covid-2020&price=4&uptake=0.7&efficacy=0.6&strategy=tiers&tiers={TIERS}",
    )
    before = page.inner_text("#answer")
    choose_disease(page, "flu-1957")
    assert {"price", "uptake", "tiers"} <= link(page).keys() and "efficacy" not in link(page)
    expect(page.locator("#removed")).to_contain_text("Efficacy against death")
    assert page.evaluate("document.activeElement.id") == "disease"
    page.get_by_role("link", name="Undo").click()
    expect(page.locator("#answer")).to_have_text(before, use_inner_text=True)


def test_a_new_place_keeps_the_disease_s_settings_unless_it_brings_another_disease(page, site):
    visit(page, f"{site}/?jurisdiction=ken&disease=flu-1957&efficacy=0.6&objective=deaths&quota=900000")
    choose_place(page, "Malawi")
    assert (link(page)["efficacy"], link(page)["objective"]) == ("0.6", "deaths") and link(page)["quota"] != "900000"
    visit(page, f"{site}/?jurisdiction=us-vt&disease_values.admissions_per_death=9&efficacy=0.6&uptake=0.7")
    choose_place(page, "Kenya")
    assert link(page).keys() == {"v", "jurisdiction", "quota", "strategy", "uptake"}
    expect(page.locator("#removed")).to_contain_text("Disease values")


def test_arrows_move_through_the_diseases_without_loading_until_enter(page, site):
    visit(page, f"{site}/?jurisdiction=ken&disease=covid-2020")
    for _ in range(2):
        page.press("#disease", "ArrowDown")
    page.wait_for_timeout(300)
    assert link(page)["disease"] == "covid-2020"
    with page.expect_navigation(url="**flu-seasonal*"):
        page.keyboard.press("Enter")


def test_back_undoes_one_step_and_the_menu_finds_a_page_as_it_was_left(page, site):
    visit(page, f"{site}/?jurisdiction=ken")
    page.fill("#quota", "2000000")
    settle(page)
    answer = page.inner_text("#answer")
    page.get_by_role("link", name="What it costs").click()
    type_in(page, "#efficacy-box", "30")
    settle(page)
    for _ in range(2):
        page.go_back()
    expect(page.locator("#view-strategies")).to_be_visible()
    expect(page.locator("#answer")).to_have_text(answer, use_inner_text=True)
    for name in ("Methods", "Prioritize"):
        with page.expect_event("load"):
            page.get_by_role("link", name=name, exact=True).click()
        settle(page)
    assert page.inner_text("#answer") == answer


def test_a_written_list_outlasts_reset_and_a_double_click_and_comes_back_after_acip(page, site):
    visit(page, f"{site}/?jurisdiction=us-vt&view=tiers&strategy=tiers&tiers={TIERS}")
    page.get_by_role("button", name="Delete tier 1").dblclick()
    settle(page)
    written = link(page)["tiers"]
    assert len(json.loads(written)) == 2
    page.get_by_role("link", name="Reset").click()
    assert link(page)["tiers"] == written
    page.get_by_role("link", name="ACIP").click()
    page.get_by_role("link", name="Undo").click()
    settle(page)
    assert link(page)["tiers"] == written


def test_a_place_that_is_gone_shows_no_other_place_s_plan(page, site):
    visit(page, f"{site}/?v=1&jurisdiction=atlantis")
    expect(page.locator("#plan")).to_have_count(0)
    assert "California" not in page.inner_text("h1") and "atlantis" in page.inner_text("#problems")


def test_every_export_waits_for_the_answer_and_says_what_it_is_of(page, site):
    visit(page, f"{site}/?jurisdiction=ken")
    held, saved = [], []
    page.on("download", lambda file: saved.append(file))
    page.route(CALLS, lambda route: held.append(route))
    page.fill("#quota", "2000000")
    buttons = page.locator(".downloads button, button:has-text('Scenario file')").all()
    for button in buttons:
        button.click()
    page.wait_for_timeout(300)
    assert saved == [] and len(held) == 1
    page.unroute(CALLS)
    settle(page)
    while len(saved) < len(buttons):
        page.wait_for_event("download")
    files = {file.suggested_filename: file.path().read_bytes() for file in saved}
    assert json.loads(files["scenario.json"])["quota"] == 2_000_000 and len(files) == len(buttons)
    tables = {name: pd.read_csv(io.BytesIO(content)) for name, content in files.items() if name.endswith(".csv")}
    assert all(table["scenario"].str.contains("Kenya.*vaccine for 2,000,000 people").all() for table in tables.values())
    served = tables["vaxdash-allocation.csv"].query("who in ('Health workers', 'Everyone else')")["vaccinated"].sum()
    assert served == pytest.approx(2_000_000)


def test_after_each_step_of_a_random_walk_the_page_is_its_own_link_and_no_value_is_gone_unsaid(page, site):
    chance, fresh = random.Random(3), page.context.new_page()
    boxes = {"quota": "#quota-box", "efficacy": "#efficacy-box", "uptake": "#uptake-box", "delay_days": "#delay-days"}

    def through_the_menu():
        for name in ("Methods", "Prioritize"):
            with page.expect_event("load"):
                page.get_by_role("link", name=name, exact=True).click()
            settle(page)

    moves = {
        "place": lambda: choose_place(
            page, next(name for name in ("Malta", "Kenya") if name not in page.inner_text("h1"))
        ),
        "disease": lambda: choose_disease(
            page, "flu-1957" if link(page).get("disease") != "flu-1957" else "covid-2020"
        ),
        "step": lambda: page.get_by_role(
            "link", name=chance.choice(["The answer", "Who and where", "What it costs"])
        ).click(),
        "strategy": lambda: page.select_option("#strategy", chance.choice(["age", "random", "recommended"])),
        "reset": lambda: page.get_by_role("link", name="Reset").click(),
        "menu": through_the_menu,
        "back": page.go_back,
    }
    visit(page, f"{site}/?jurisdiction=ken&disease=flu-1957")
    typed = {}
    for move in [kind for other in chance.sample(list(moves), len(moves)) for kind in ("type", other)]:
        if move == "type":
            name = chance.choice(list(boxes))
            type_in(page, boxes[name], str(chance.randrange(20, 90)))
            typed[name] = link(page)[name]
        else:
            moves[move]()
        settle(page)
        gone = {name for name in typed if link(page).get(name) != typed[name]}
        assert not gone or move == "back" or page.locator("#removed").count(), (move, gone)
        typed = {name: value for name, value in typed.items() if name not in gone}
        visit(fresh, page.url)
        for shown in ("#answer", ".shares", "[id^=view-] h2"):
            assert fresh.locator(shown).all_inner_texts() == page.locator(shown).all_inner_texts(), (move, shown)


@pytest.mark.parametrize(
    "path, box, kept",
    [("data", "#file-population", "fit"), ("impact?v=1&data=own&draws=100", "#impact-files-input", "impact-files")],
)
def test_back_finds_the_chosen_files(page, site, path, box, kept):
    visit(page, f"{site}/{path}")
    page.set_input_files(
        box, {"name": "mine.csv", "mimeType": "text/csv", "buffer": b"age,people\n0-59,900\n60+,100\n"}
    )
    page.wait_for_function(f"() => vaxdash.address.remembered('kept {kept}')")
    with page.expect_event("load"):
        page.get_by_role("link", name="Methods", exact=True).click()
    page.go_back()
    expect(page.get_by_role("button", name="Remove mine.csv")).to_be_visible()
