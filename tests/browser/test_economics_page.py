"""The Value for money page, in a real browser."""

import io

import pandas as pd
import pytest

from tests.support.browsers import PHONE, download, scrolls_sideways, serious_findings, settle, visit
from vaxdash.economics import EconomicScenario
from vaxdash.intake.economics import read_scenario
from vaxdash.web.economics.page import QUESTIONS

pytestmark = pytest.mark.browser


def enter(page, box, text):
    page.locator(box).fill(text)
    page.locator(box).press("Enter")
    settle(page)


def choose_place(page, name):
    page.fill("#jurisdiction", name)
    page.press("#jurisdiction", "Enter")
    page.wait_for_selector("#jurisdiction-options", state="detached")
    settle(page)


def test_another_place_leaves_the_first_ones_counts_behind_with_a_way_back(site, page):
    ohio = "jurisdiction=us-oh&price=90&population.80%2B=500000&death_targets.80%2B=900&weekly_doses=70000"
    visit(page, f"{site}/value?v=1&jurisdiction=us-tx&price=90")
    texas = page.inner_text("#prevented"), page.inner_text("#answer")
    visit(page, f"{site}/value?v=1&{ohio}")
    before = page.inner_text("#prevented")
    assert "in Ohio" in before
    choose_place(page, "Texas")
    assert (page.inner_text("#prevented"), page.inner_text("#answer")) == texas
    assert "your people by age, your death targets and your weekly doses" in page.inner_text("#jurisdiction-dropped")
    page.get_by_role("button", name="Undo").click()
    settle(page)
    assert (page.input_value("#jurisdiction"), page.inner_text("#prevented")) == ("Ohio", before)


def test_a_link_to_a_place_that_is_gone_shows_no_other_places_verdict(site, page):
    visit(page, f"{site}/value?v=1&jurisdiction=atlantis")
    assert "atlantis" in page.inner_text("#value-results")
    assert page.locator("#answer, #budget").count() == 0


def test_the_verdict_follows_the_controls_and_the_link_repeats_it(site, page):
    visit(page, f"{site}/value")
    assert "is worth it: each QALY gained costs $8,210" in page.inner_text("#answer")
    assert page.inner_text("#break-even-price") == "$150"
    assert serious_findings(page) == []

    enter(page, "#price-box", "200")
    page.get_by_text("Tiers and supply").click()
    page.select_option("#strategy", "risk")
    settle(page)
    answer, tiers = page.inner_text("#answer"), page.inner_text("#tiers")
    assert answer.startswith("At $200 a dose, vaccinating adults is not worth it")
    assert "Not worth it at any price" in tiers

    visit(page, page.url)
    assert (page.inner_text("#answer"), page.inner_text("#tiers")) == (answer, tiers)
    saved = read_scenario(download(page, page.get_by_role("button", name="Scenario file")))
    assert saved == EconomicScenario(price=200, strategy="risk")
    chart = page.locator("#break-even-by-tier")
    assert download(page, chart.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    prices = pd.read_csv(io.BytesIO(download(page, chart.get_by_role("button", name="CSV"))))
    assert prices["threshold_price"][2] == "not possible"


def test_every_question_is_answered_on_a_phone(site, page):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}/value?supply=low")
    assert "inferred" in page.inner_text(".notice-warning")
    for view, question in QUESTIONS.items():
        page.get_by_role("link", name=question).click()
        settle(page)
        assert page.locator(f"#view-{view} tbody tr").count() > 1
        assert not scrolls_sideways(page)


def test_a_users_own_population_supply_and_targets_are_used(site, page):
    visit(page, f"{site}/value?view=calibration&efficacy=7")
    assert "efficacy" in page.inner_text("#problems").lower()
    assert page.inner_text("#cost-per-qaly") == "$8,210"
    page.get_by_role("link", name="Reset").click()
    choose_place(page, "California")
    assert "comes from California" in page.inner_text("#value-results")

    page.evaluate("document.querySelectorAll('.controls details').forEach((fold) => (fold.open = true))")
    table = b"age,population\n0-17,20000\n18-64,60000\n65+,20000\n"
    page.set_input_files("#population-file-input", {"name": "ours.csv", "mimeType": "text/csv", "buffer": table})
    page.get_by_role("link", name="Use these numbers").click()
    enter(page, "#weekly-doses", "1000, 0")
    enter(page, "[id='death-targets-80+']", "123")
    visit(page, page.url)
    assert "Your population of 100,000" in page.inner_text("#value-results")
    assert page.inner_text("#budget") == "$49,400"
    assert page.locator("#attack-rates tbody tr").last.inner_text().split()[-2:] == ["123", "123"]
