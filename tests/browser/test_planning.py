"""The tier editor, the map and the comparison."""

import io
import json

import pandas as pd
import pytest
from playwright.sync_api import expect

import vaxdash
from tests.support.browsers import download, settle, visit
from vaxdash.links import parse_query
from vaxdash.phrases import count

pytestmark = pytest.mark.browser

VERMONT = vaxdash.Scenario(jurisdiction="us-vt")


def assert_shows(page, scenario):
    settle(page)
    averted = vaxdash.compare(scenario).set_index(["strategy", "outcome"])["averted"]
    assert page.inner_text("#dalys-averted") == count(averted[scenario.strategy, "dalys"])


def test_tiers_written_in_the_editor_are_ranked_reordered_saved_and_opened(page, site, tmp_path):
    visit(page, f"{site}/?jurisdiction=us-vt&view=tiers")
    page.get_by_label("Order within tier 1").select_option("together")
    page.get_by_label("Youngest age, tier 1, line 1").select_option("75")
    page.get_by_role("button", name="Add a tier").click()
    page.get_by_label("Youngest age, tier 2, line 1").select_option("20")
    page.get_by_label("Oldest age, tier 2, line 1").select_option("64")
    page.get_by_label("Limit to, tier 2, line 1").select_option("group:frontline_worker")
    page.get_by_label("Name of tier 2").fill("<i>Staff</i> & =co")
    page.keyboard.press("Enter")
    old = {"any_of": [{"age": "75+"}]}
    staff = {"name": "<i>Staff</i> & =co", "any_of": [{"age": "20-64", "group": ["frontline_worker"]}]}
    assert_shows(page, VERMONT.replace(strategy="tiers", tiers=[old, staff]))
    expect(page.locator("#strategies")).to_contain_text("Your list")

    page.get_by_role("button", name="Move up tier 2").click()
    assert_shows(page, VERMONT.replace(strategy="tiers", tiers=[staff, old]))
    saved = download(page, page.get_by_role("button", name="Save as a file"))
    assert json.loads(saved) == {"version": 1, "tiers": [staff, old]}

    page.get_by_role("link", name="ACIP").click()
    assert_shows(page, VERMONT.replace(strategy="tiers", tiers=vaxdash.ACIP_TIERS))
    for _ in range(2):
        page.get_by_role("button", name="Delete tier 1").click()
    assert_shows(page, VERMONT.replace(strategy="recommended"))

    (tmp_path / "tiers.json").write_bytes(saved)
    page.set_input_files("#tier-editor input[type=file]", tmp_path / "tiers.json")
    expect(page.get_by_label("Name of tier 1")).to_have_value(staff["name"])
    page.get_by_role("link", name="Who and where").click()
    page.get_by_role("link", name="Where, and when?").click()
    page.locator("#timeline").scroll_into_view_if_needed()  # Charts off the screen wait, and Plotly is then fetched.
    expect(page.locator("#timeline .ytick").nth(1)).to_have_text(staff["name"], timeout=60_000)


def test_the_rule_opens_as_tiers_with_one_click(page, site):
    visit(page, f"{site}/?jurisdiction=us-vt&view=rule")
    rule = vaxdash.announceable_rule(VERMONT)
    assert page.inner_text("#rule-words") == rule.words
    page.get_by_role("link", name="Open it as tiers").click()
    assert_shows(page, VERMONT.replace(strategy="tiers", tiers=rule.tiers))


def test_ticking_a_factor_makes_it_the_strategy(page, site):
    visit(page, f"{site}/?jurisdiction=us-vt&view=factors")
    page.locator("#factors").get_by_label("Sex").check()
    assert_shows(page, VERMONT.replace(strategy="custom", factors="age,sex"))
    assert "by age and sex" in page.inner_text("#answer")


def test_the_map_is_drawn_offline_names_its_regions_and_comes_with_the_list(page, site):
    visit(page, f"{site}/?v=1&view=where")
    regions = page.locator("#coverage-map .region")
    assert regions.count() == 32
    boxes = {each.text_content().partition(":")[0]: each.locator("path").bounding_box() for each in regions.all()}
    assert boxes["Imperial"]["x"] > boxes["San Diego"]["x"] and boxes["Imperial"]["y"] > boxes["Riverside"]["y"]
    regions.filter(has_text="Imperial").hover()
    coverage = vaxdash.allocate(by=["region"]).set_index("region")["coverage"]["Imperial"]
    expect(page.locator("#coverage-map text:visible")).to_have_text(f"Imperial: {coverage:.1%}")
    listed = pd.read_csv(io.BytesIO(download(page, page.locator("#allocation-list button"))))
    assert (listed["people"].sum(), listed["doses"].sum()) == (5_000_000, 10_000_000)


def test_a_pinned_plan_is_compared_with_the_next_and_survives_the_link(page, site):
    visit(page, f"{site}/?view=compare&strategy=age")
    page.get_by_role("link", name="Pin this plan").click()
    expect(page.locator("#view-compare h2")).to_contain_text("give the same results")
    page.select_option("#strategy", "age_county")
    visit(page, page.url)
    rows = vaxdash.compare().query("outcome == 'dalys'").set_index("strategy")
    gain = 100 * (rows["averted"]["age_county"] - rows["averted"]["age"]) / rows["burden"]["age"]
    expect(page.locator("#view-compare h2")).to_contain_text(f"averts {gain:.1f} points more of the DALYs")
    expect(page.locator("#view-compare h2")).to_contain_text("better is over 99%")
    page.get_by_role("link", name="Go back to the pinned plan").click()
    assert parse_query(page.url.partition("?")[2])["strategy"] == "age"


def test_a_contact_matrix_is_read_used_and_kept_in_the_link(page, site):
    visit(page, f"{site}/?jurisdiction=ken&transmission=true")
    page.click("text=More about transmission")
    square = b"age,0-19,20+\n0-19,9,4\n20+,4,7\n"
    page.set_input_files("#contacts-file-input", {"name": "c.csv", "mimeType": "text/csv", "buffer": square})
    page.get_by_role("link", name="Use these contacts").click()
    visit(page, page.url)
    contacts = {"ages": ["0-19", "20+"], "contacts": [[9, 4], [4, 7]]}
    assert_shows(
        page, vaxdash.Scenario(jurisdiction="ken", transmission=True, contacts=contacts, strategy="recommended")
    )
    assert "borrowed" not in page.text_content("#cautions")
