"""Deliveries, products and prices, as an officer enters them."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers import PHONE, scrolls_sideways, serious_findings, settle, visit

pytestmark = pytest.mark.browser

SENEGAL = "jurisdiction=sen&disease=covid-2020&strategy=oldest_first&first_groups="


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def test_three_deliveries_typed_on_the_page_give_the_check_value_and_a_mistake_loses_nothing(page, site):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}/?{SENEGAL}&view=where")
    page.get_by_role("button", name="Doses and dates…").click()
    expect(page.locator("#supply-delay")).to_have_value("42")
    for _ in range(2):
        page.get_by_role("button", name="Add a delivery").click()
    for number, (day, doses) in enumerate([("0", "200,000"), ("60", "320000"), ("120", "680000")], start=1):
        enter(page, f"Day of delivery {number}", day)
        enter(page, f"Doses in delivery {number}", doses)
    assert page.inner_text("#deaths-averted") == "374" and "(1.2 million doses)" in page.inner_text("#answer")
    expect(page.locator("#deliveries tbody tr")).to_have_count(3)

    enter(page, "Last day of delivery 2", "30")
    expect(page.locator("#supply-problem")).to_contain_text("Delivery 2 has its last day (30) before it arrives")
    enter(page, "Last day of delivery 2", "70")
    expect(page.locator(".notice-warning").first).to_contain_text("320,000 doses will expire unused")
    page.get_by_role("button", name="Add a product").click()
    page.get_by_label("Product of delivery 2").select_option("B")
    enter(page, "Doses a person of product 1", "1")
    answer = page.inner_text("#answer")
    assert "760,000 people" in answer and not scrolls_sideways(page) and serious_findings(page) == []
    visit(page, page.url)
    assert page.inner_text("#answer") == answer and page.inner_text("#problems") == ""


def test_a_verdict_waits_for_a_local_price_and_a_budget_sets_the_supply(page, site):
    visit(page, f"{site}/?jurisdiction=deu&disease=covid-endemic&view=cost")
    expect(page.locator("#verdict")).to_contain_text("For a verdict, give your price")
    enter(page, "Price of a dose", "35")
    expect(page.locator("#view-cost")).to_contain_text("At $35 a dose, vaccination is worth its cost as far as")
    expect(page.locator("#plan-lines .marked")).to_contain_text("Worth it as far as here")
    enter(page, "Cost of giving it", "15")
    enter(page, "Or a budget, in place of the supply", "50000000")
    assert "Vaccine for 1.0 million people" in page.inner_text("#answer")
