"""The opening screen: what it holds, how it follows a slider, and the way from it to a briefing."""

import io
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import vaxdash
from tests.support.briefings import page_texts
from tests.support.browsers import LAPTOP, PHONE, download, serious_findings, settle, visit
from tests.support.calls import CALLBACKS
from vaxdash.links import parse_query
from vaxdash.phrases import count

pytestmark = pytest.mark.browser

FIRST_SCREEN = "jurisdiction disease quota efficacy strategy plan deaths-averted strategies allocation"
OUTSIDE_THE_CHARTS = """() => {
  const found = { words: 0, smallest: Infinity };
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { data, parentElement: holder } = texts.currentNode;
    const { top, right } = holder.getBoundingClientRect();
    if (!data.trim() || holder.closest("option") || !holder.checkVisibility()) continue;
    if (top > innerHeight || right < 0) continue;
    found.smallest = Math.min(found.smallest, parseFloat(getComputedStyle(holder).fontSize));
    if (!holder.closest(".plot")) found.words += data.trim().split(/\\s+/).length;
  }
  return found;
}"""

OURS = vaxdash.Scenario(strategy="recommended")
CALLS = f"**{CALLBACKS}*"
"""Dash adds a query to their address."""


def averted(scenario, outcome="deaths"):
    rows = vaxdash.compare(scenario.replace(draws=1)).set_index(["strategy", "outcome"])
    return rows["averted"][scenario.strategy, outcome]


def shown_count(page, outcome):
    number, _, word = page.inner_text(f"#{outcome}-averted").replace(",", "").partition(" ")
    return float(number) * {"": 1, "million": 1e6}[word]


def drag_to(page, slider, along):
    """Press at this share of the track, and keep the button down."""
    box = page.locator(slider).bounding_box()
    page.mouse.move(box["x"] + along * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    return float(page.input_value(slider))


def bars_saved(page):
    saved = download(page, page.locator("#strategies").get_by_role("button", name="CSV"))
    return pd.read_csv(io.BytesIO(saved), index_col="strategy")


def tab_to(page, identifier, key="Tab"):
    for _ in range(40):
        page.keyboard.press(key)
        if page.evaluate("document.activeElement.id") == identifier:
            return
    pytest.fail(f"{identifier} cannot be reached by keyboard")


@pytest.mark.parametrize(
    "query", ["", "jurisdiction=ken&disease=flu-1918&transmission=true", "jurisdiction=us-oh&disease=rsv-adults"]
)
def test_a_laptop_shows_the_whole_answer_with_no_scrolling(page, site, query):
    page.set_viewport_size(LAPTOP)
    visit(page, f"{site}/?{query}")
    for identifier in FIRST_SCREEN.split():
        expect(page.locator(f"#{identifier}")).to_be_in_viewport(ratio=1)
    found = page.evaluate(OUTSIDE_THE_CHARTS)
    assert found["smallest"] >= 13 and found["words"] <= (290 if "transmission" in query else 220)
    assert page.locator("#answer ol#plan li").last.inner_text().startswith("Everyone else")
    assert serious_findings(page) == []


def test_the_bare_address_opens_on_the_recommended_list_and_an_old_link_on_the_ceiling(page, site):
    visit(page, site)
    assert page.url == f"{site}/?v=1&quota=5000000&efficacy=0.95&strategy=recommended"
    assert "choose any country and disease" in page.text_content("#cautions")
    assert page.inner_text("#deaths-averted") == count(averted(OURS))
    expect(page.locator("#why-not")).to_contain_text("it is a ceiling")
    page.get_by_role("link", name="Lift it").click()
    expect(page.locator("#deaths-averted")).to_have_text(count(averted(OURS.replace(first_groups=()))))
    visit(page, f"{site}/?v=1&quota=5000000")
    assert page.input_value("#strategy") == "optimal"
    assert page.inner_text("#deaths-averted") == count(averted(vaxdash.Scenario()))


def test_change_this_list_opens_it_as_it_is_and_says_what_a_change_costs(page, site):
    visit(page, f"{site}/?jurisdiction=gbr&disease=rsv-adults")
    ours = page.inner_text("#plan"), page.inner_text("#deaths-averted")
    page.get_by_role("link", name="Change this list").click()
    expect(page.locator("#view-tiers h2").first).to_have_text("Your list averts about as much as ours")
    assert (page.inner_text("#plan"), page.inner_text("#deaths-averted")) == ours
    expect(page.locator(".tier-reach").first).to_contain_text(
        "People aged 85 and over: 1.63 million people, all reached"
    )
    page.get_by_label("Youngest age, tier 1, line 1").select_option("60")
    expect(page.locator("#view-tiers h2").first).to_contain_text("fewer DALYs")
    expect(page.locator("#plan")).to_contain_text("People aged 60 and over")


@pytest.mark.parametrize(
    "settings",
    [
        {"strategy": "optimal"},
        {"strategy": "age_county", "per_week": 400_000},
        {"jurisdiction": "ken", "transmission": True, "strategy": "optimal"},
        {"jurisdiction": "sen", "disease": "covid-2020", "objective": "deaths", "strategy": "recommended"},
    ],
    ids=str,
)
def test_with_the_server_held_back_the_headline_follows_the_quota_within_a_percent(page, site, settings):
    scenario = vaxdash.Scenario(**settings)
    visit(page, f"{site}/?" + "&".join(f"{name}={str(value).lower()}" for name, value in settings.items()))
    held, drawn = [], page.inner_html("#allocation svg")
    page.route(CALLS, lambda route: held.append(route))
    for along in (0.08, 0.23, 0.41, 0.77):
        quota = int(drag_to(page, "#quota", along))
        expect(page.locator("#answer")).to_contain_text(count(quota))
        for outcome in ("deaths", "cases"):
            assert shown_count(page, outcome) == pytest.approx(
                averted(scenario.replace(quota=quota), outcome), rel=0.01
            )
    assert held == [] and page.inner_html("#allocation svg") != drawn
    page.mouse.up()
    page.wait_for_function("() => document.body.dataset.state === 'working'")
    page.wait_for_timeout(300)
    assert len(held) == 1
    held[0].continue_()
    page.unroute(CALLS)
    settle(page)
    assert page.inner_text("#deaths-averted") == count(averted(scenario.replace(quota=quota)))


def test_under_transmission_a_figure_is_never_shown_with_another_scenario_s_range(page, site):
    visit(page, f"{site}/?jurisdiction=ken&transmission=true")
    held, detail = [], page.locator("#deaths-averted-detail")
    page.route(
        CALLS,
        lambda route: held.append(route) if "prioritize-ranges" in route.request.post_data else route.continue_(),
    )
    page.select_option("#strategy", "most_contacts")
    scenario = vaxdash.Scenario(jurisdiction="ken", transmission=True, strategy="most_contacts")
    row = vaxdash.compare(scenario).set_index(["strategy", "outcome"]).loc["most_contacts", "deaths"]
    expect(page.locator("#deaths-averted")).to_have_text(count(row["averted"]))
    expect(detail).to_contain_text("Working out the range")
    page.wait_for_timeout(300)
    held[0].continue_()
    expect(detail).to_contain_text(f"({count(row['averted_low'])} to {count(row['averted_high'])})")


def test_a_new_quota_s_bars_never_carry_the_last_one_s_ranges(page, site):
    visit(page, f"{site}/?v=1")
    held, caption = [], page.locator("#strategies .caption")
    page.route(
        CALLS, lambda route: held.append(route) if "prioritize-later" in route.request.post_data else route.continue_()
    )
    for along in (0.35, 0.6):
        quota = int(drag_to(page, "#quota", along))
        page.mouse.up()
        rows = vaxdash.compare(vaxdash.Scenario(quota=quota)).query("outcome == 'dalys'").set_index("strategy")
        expect(caption).to_contain_text("Working out the ranges")
        assert bars_saved(page)["averted"].to_dict() == pytest.approx(rows["averted"].to_dict())
        assert page.locator("#strategies svg path").count() == 0
        page.wait_for_timeout(300)
        held.pop().continue_()
        expect(caption).to_contain_text("with 95%")
        assert bars_saved(page)["averted_low"].to_dict() == pytest.approx(rows["averted_low"].to_dict())
        assert page.locator("#strategies svg path").count() > 0


def test_the_headline_follows_efficacy_too(page, site):
    visit(page, site)
    efficacy = drag_to(page, "#efficacy", 0.3)
    expect(page.locator("#deaths-averted-detail .stale").first).to_be_visible()
    assert shown_count(page, "deaths") == pytest.approx(averted(OURS.replace(efficacy=efficacy)), rel=0.01)


def test_on_a_phone_the_plan_comes_first_and_the_figures_are_in_view_with_either_slider(page, site):
    page.set_viewport_size(PHONE)
    visit(page, site)
    expect(page.locator("#plan")).to_be_in_viewport(ratio=1)
    assert page.locator("#plan").bounding_box()["y"] < page.locator("#quota").bounding_box()["y"]
    for slider in ("#quota", "#efficacy"):
        page.locator(slider).scroll_into_view_if_needed()
        expect(page.locator("#deaths-averted-share")).to_be_in_viewport()


def test_the_keyboard_alone_leads_to_a_briefing_for_kenya_and_a_new_pathogen(page, site):
    visit(page, site)
    tab_to(page, "jurisdiction")
    page.keyboard.type("keny")
    with page.expect_navigation(url="**jurisdiction=ken*"):
        page.keyboard.press("Enter")
    settle(page)
    assert page.evaluate("document.activeElement.id") == "jurisdiction"
    tab_to(page, "disease")
    with page.expect_navigation(url="**pathogen*"):
        page.keyboard.press("End")
        page.keyboard.press("Enter")
    settle(page)
    for identifier, text in (("pathogen-fatality", "1.5"), ("pathogen-infected", "40")):
        tab_to(page, identifier)
        page.keyboard.type(text)
    tab_to(page, "pathogen-age-pattern")
    page.keyboard.press("Home")
    settle(page)
    pathogen = {"fatality": 0.015, "infected": 0.4, "age_pattern": "flat"}
    assert page.inner_text("#deaths-averted") == count(averted(OURS.replace(jurisdiction="ken", pathogen=pathogen)))
    answer = page.inner_text("#answer")

    tab_to(page, "briefing", "Shift+Tab")
    with page.expect_download(timeout=120_000) as saved:
        page.keyboard.press("Enter")
    archive = zipfile.ZipFile(io.BytesIO(saved.value.path().read_bytes()))
    first_page = page_texts(archive.read("briefing.pdf"))[0]
    assert (
        all(line in first_page for line in answer.splitlines())
        and "Kenya" in first_page
        and "California" not in first_page
    )
    lines = archive.read("README.txt").decode().splitlines()
    visit(page, lines[lines.index("Link:") + 1])
    assert parse_query(page.url.partition("?")[2])["jurisdiction"] == "ken"
    assert (page.inner_text("#answer"), page.input_value("#pathogen-fatality")) == (answer, "1.5")


def test_a_stage_that_is_put_off_is_asked_for_again(page, site):
    def put_off_at_first(route):
        asked = route.request.post_data_json["inputs"][0]
        if "tries=0" not in (asked.get("value") or ""):
            return route.continue_()
        update = {"address": {"putOff": [asked["property"], asked["value"]]}}
        return route.fulfill(json={"multi": True, "response": {}, "sideUpdate": update})

    page.route(CALLS, put_off_at_first)
    visit(page, f"{site}/?jurisdiction=ken&transmission=true")
    expect(page.locator("#strategies")).to_contain_text("Most contacts first")
    expect(page.locator("#recommendation")).not_to_have_class("advice stale")
