"""The Prioritize and Methods pages, as a reader uses them."""

import io

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import vaxdash
from tests.support.browsers import PHONE, download, scrolls_sideways, serious_findings, settle, visit
from vaxdash.phrases import count
from vaxdash.web.prioritize.steps import VIEWS

pytestmark = pytest.mark.browser


def headline(page):
    settle(page)
    return [page.inner_text(f"#{outcome}-averted") for outcome in ("cases", "deaths", "dalys")]


def computed(**settings):
    scenario = vaxdash.Scenario(**{"strategy": "recommended"} | settings)
    averted = vaxdash.compare(scenario).set_index(["strategy", "outcome"])["averted"]
    return [count(averted[scenario.strategy, outcome]) for outcome in ("cases", "deaths", "dalys")]


def type_in(page, selector, text):
    page.fill(selector, text)
    page.press(selector, "Enter")
    settle(page)


def test_the_controls_change_the_figures_and_the_link_restores_them(page, site):
    visit(page, site)
    title = page.inner_text("#strategies h2")
    page.fill("#quota", "8000000")
    type_in(page, "#efficacy-box", "60")
    page.select_option("#strategy", "age_county")
    page.click("text=Uptake and pace")
    page.click("text=Uptake by age")
    page.get_by_label("Uptake at 80+").fill("50")
    page.keyboard.press("Enter")
    expected = computed(quota=8_000_000, efficacy=0.6, strategy="age_county", uptake_by_age={"80+": 0.5})
    assert headline(page) == expected
    assert page.inner_text("#strategies h2") != title

    visit(page, page.url)
    assert headline(page) == expected
    assert [page.input_value(each) for each in ("#quota-box", "#efficacy", "#strategy")] == [
        "8,000,000",
        "0.6",
        "age_county",
    ]
    expect(page.get_by_text("uptake 50% at 80+")).to_be_visible()

    page.click("text=The study's scenarios")
    page.get_by_role("link", name="2.0 million people").click()
    assert headline(page) == computed(quota=2_000_000, strategy="age_county")
    page.get_by_role("link", name="Reset").click()
    assert headline(page) == computed()


def test_it_works_by_keyboard_and_keeps_the_focus(page, site):
    visit(page, site)
    for _ in range(16):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.id") == "quota":
            break
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    assert headline(page) == computed(quota=5_050_000)
    page.keyboard.press("End")
    settle(page)
    assert "90% of deaths, against 90% by lottery" in page.inner_text("#answer")
    page.get_by_role("link", name="Who and where").press("Enter")
    page.get_by_role("link", name="Is it fair?").press("Enter")
    page.locator("#fair-reserve").press("ArrowRight")
    settle(page)
    assert page.evaluate("document.activeElement.id") == "fair-reserve"
    assert "reserve=0.01" in page.url


def test_a_bad_value_gets_a_message_beside_its_control_and_the_rest_is_kept(page, site):
    visit(page, f"{site}/?v=1&quota=lots&efficacy=0.6&strategy=<b>x</b>&delay_days=400")
    expect(page.locator("#quota-problem")).to_have_text("Enter a number, 0 or more.")
    expect(page.locator("#strategy-problem")).to_contain_text("<b>x</b>")
    expect(page.locator("#delay-days-problem")).to_be_visible()
    assert headline(page) == computed(efficacy=0.6)
    type_in(page, "#efficacy-box", "half")
    expect(page.locator("#efficacy-problem")).to_have_text("Enter a number from 0 to 100.")
    type_in(page, "#quota-box", "3,000,000")
    expect(page.locator("#quota-problem")).to_be_empty()

    visit(page, f"{site}/?jurisdiction=atlantis")
    expect(page.locator("#jurisdiction-problem")).to_contain_text("atlantis")


def test_the_slider_and_presets_follow_the_jurisdiction(page, site):
    visit(page, f"{site}/?quota=9000000")
    with page.expect_navigation(url="**jurisdiction=us-vt*"):
        type_in(page, "#jurisdiction", "verm")
    assert headline(page) == computed(jurisdiction="us-vt")
    assert 400_000 < int(page.get_attribute("#quota", "max")) < 600_000
    page.click("text=what is measured, estimated and assumed")
    expect(page.get_by_text("Assumed.").first).to_be_visible()


def test_every_chart_downloads_as_png_and_csv(page, site):
    visit(page, f"{site}/?view=who&strategy=age")
    expect(page.locator("[id^=heatmap-]")).to_have_count(5)
    for chart in page.locator("figure").all():
        picture = Image.open(io.BytesIO(download(page, chart.get_by_role("button", name="PNG"))))
        assert picture.width > 1000 and len(picture.getcolors(10**6)) > 50
        assert len(pd.read_csv(io.BytesIO(download(page, chart.get_by_role("button", name="CSV"))))) > 1
    sexes = pd.read_csv(io.BytesIO(download(page, page.locator("#heatmap-sex").get_by_role("button", name="CSV"))))
    assert sexes.query("age == '80+'")["coverage"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize("view", VIEWS)
def test_each_question_is_accessible_and_fits_a_phone(page, site, view):
    page.set_viewport_size(PHONE)
    tiers = '[{"any_of":[{"age":"65%2B","group":["prisoner"]}]}]'
    visit(page, f"{site}/?jurisdiction=us-vt&view={view}&per_week=9000&tiers={tiers}&pinned=jurisdiction%3Dus-vt")
    expect(page.locator(f"#view-{view} h2").first).to_be_visible()
    expect(page.locator(".notice-error")).to_have_count(0)
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert not scrolls_sideways(page)
    assert serious_findings(page) == []


@pytest.mark.parametrize("view", ["prioritize", "diseases", "transmission", "value", "impact"])
def test_the_methods_page_sets_results_beside_each_paper(page, site, view):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}/methods?view={view}")
    page.locator(".question[aria-current]").click()
    assert page.url == f"{site}/methods?v=1" + f"&view={view}" * (view != "prioritize")
    settle(page)
    assert page.locator(f"#view-{view} table").count() >= 1
    if view == "prioritize":
        expect(page.locator("#study-table-1")).to_contain_text(f"{computed(strategy='optimal')[1]} (")
        expect(page.locator("#study-table-1")).to_contain_text("study 9,200 (65%)")
    assert not scrolls_sideways(page)
    assert serious_findings(page) == []


@pytest.mark.parametrize("path", ["/", "/value", "/data"])
def test_a_long_name_in_the_jurisdiction_picker_does_not_widen_a_phone(page, site, path):
    page.set_viewport_size(PHONE)
    visit(page, f"{site}{path}")
    page.locator("#jurisdiction").evaluate(
        """(picker, name) => (picker.add ? picker.add(new Option(name)) : (picker.value = name))""",
        "Very long name " * 8,
    )
    assert not scrolls_sideways(page)
