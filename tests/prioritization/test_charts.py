"""Every question gives valid figures and readable words, in every kind of place and at the edges."""

import re

import plotly.graph_objects as go
import pytest
from dash.development.base_component import Component

from tests.support.small_places import ages_only, small_place
from vaxdash import Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.report.paper.charts.drawing import drawing
from vaxdash.risk.fitting.hazards import fit_hazards, hazard_ratios
from vaxdash.storage.models import load_risk_table
from vaxdash.views.base import Chart
from vaxdash.views.checks import hazard_ratio_charts
from vaxdash.views.prioritization.coverage import Coverage
from vaxdash.views.prioritization.regions import region_charts
from vaxdash.web.prioritize.display import Display, Shown
from vaxdash.web.prioritize.steps import VIEWS

PLACES = {
    "every factor": small_place,
    "ages only": lambda: ages_only(["0-19", "20-64", "65+"], [100, 1000, 200], [0.001, 0.1, 2], [70, 40, 12]),
    "one band": lambda: ages_only(["0+"], [1000], [2], [40], minimum_age=0),
    "one county": lambda: load_risk_table("us-dc"),
}
SETTINGS = [{}, {"quota": 0}, {"efficacy": 0}, {"uptake": 0}, {"quota": 10**9, "per_week": 1, "strategy": "random"}]
SETTINGS += [
    {
        "deliveries": [{"day": 400, "doses": 900, "last_day": 410}, {"day": 0, "doses": 99, "product": "B"}],
        "products": {"B": {"minimum_age": 65}},
        "first_day": "2027-03-03",
    }
]
SETTINGS += [{"pathogen": {"fatality": 0, "infected": 0.2, "age_pattern": "flat"}, "transmission": True, "uptake": 0.5}]


def components(node):
    if isinstance(node, list):
        for child in node:
            yield from components(child)
    elif isinstance(node, Component):
        yield node
        yield from components(getattr(node, "children", None))


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("place", PLACES)
def test_every_question_has_an_answer(place, settings):
    scenario = Scenario(**{"draws": 20, "strategy": "optimal" if place == "one band" else "recommended"} | settings)
    shown = Shown(scenario, evaluate(PLACES[place](), scenario), Display(pinned="quota=10"))
    for view in VIEWS.values():
        parts = list(components([part(shown) for part in (view.now, view.later) if part]))
        words = [getattr(part, name, None) for part in parts for name in ("title", "caption", "children")]
        assert not re.search(
            r"\b(nan|inf|None|n/a)\b(?! of| averted)", " ".join(each for each in words if isinstance(each, str))
        )
        for part in parts:
            if hasattr(part, "figure"):
                assert go.Figure(part.figure).data
                assert drawing(Chart(part.id, part.title, part.caption, part.figure, None))


def test_without_shapes_regions_are_ranked_bars_and_their_names_stay_text():
    result = evaluate(small_place(regions=("<b>North</b>", "%{x} & South")), Scenario())
    for chart in region_charts(result, "deaths", None):
        (bars,) = chart.figure["data"]
        assert bars["x"] == sorted(bars["x"], reverse=True)
        assert set(chart.figure["layout"]["yaxis"]["ticktext"]) == {"&lt;b&gt;North&lt;/b&gt;", "&#37;{x} &amp; South"}


def test_the_heatmap_of_texas_pools_small_counties_and_its_csv_keeps_them():
    chart = Coverage(evaluate(load_risk_table("us-tx"), Scenario(strategy="age_county"), ["age_county"])).heatmap(
        "region"
    )
    rows = chart.figure["layout"]["yaxis"]["ticktext"]
    assert (len(rows), rows[-1], chart.data["region"].nunique()) == (41, "214 smaller counties", 254)


def answer_to(view, table, **settings):
    scenario = Scenario(draws=20, **settings)
    result = evaluate(table, scenario)
    return str([part(Shown(scenario, result, Display())) for part in (VIEWS[view].now, VIEWS[view].later) if part])


def test_a_place_known_by_age_alone_is_not_told_of_tiers_or_regions_that_it_lacks():
    table = PLACES["ages only"]()
    assert "too small for a rule" in answer_to("rule", table, quota=100)
    rule = answer_to("rule", table, quota=300)
    assert "It covers 200 people and averts" in rule and "their gain is not counted" in rule and "classes" not in rule
    fair = answer_to("fair", table)
    assert "fairness cannot be judged" in fair and "needs several regions" in fair
    assert "'Invented'" in answer_to("where", table)


def test_doses_needed_says_when_the_ranking_has_another_aim():
    table = PLACES["ages only"]()
    assert "still ranked by DALYs" in answer_to("supply", table)
    assert "still ranked" not in answer_to("supply", table, objective="deaths")


def test_a_very_small_place_that_leads_the_map_is_named_with_its_size():
    for size, named in ((10, True), (2000, False)):
        coverage, _ = region_charts(evaluate(small_place(size=size), Scenario()), "deaths", None)
        assert ("(only " in coverage.title) == named


@pytest.mark.parametrize(
    ("deaths", "title"), [([0.01, 10, 100], "from 20-64 to 65+"), ([0.01, 1, 9], "too few deaths")]
)
def test_a_hazard_ratio_that_rests_on_almost_no_deaths_is_not_the_headline(deaths, title):
    place = ages_only(["0-19", "20-64", "65+"], [1e4, 1e5, 2e4], deaths, [70, 40, 12]).jurisdiction
    (chart,) = hazard_ratio_charts(place, hazard_ratios(place, fit_hazards(place)))
    assert title in chart.title
