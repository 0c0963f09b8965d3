"""Every question gives valid figures and readable words, in every kind of place and at the edges."""

import re

import plotly.graph_objects as go
import pytest
from dash.development.base_component import Component

from tests.support.small_places import ages_only, small_place
from vaxdash import Scenario
from vaxdash.charts.prioritization.coverage import Coverage
from vaxdash.charts.prioritization.regions import region_charts
from vaxdash.prioritization.engine import evaluate
from vaxdash.prioritization.uncertainty import estimate
from vaxdash.storage.models import load_risk_table
from vaxdash.web.prioritize.display import Display, Shown
from vaxdash.web.prioritize.page import VIEWS

PLACES = {
    "every factor": small_place,
    "ages only": lambda: ages_only(["0-19", "20-64", "65+"], [100, 1000, 200], [0.001, 0.1, 2], [70, 40, 12]),
    "one band": lambda: ages_only(["0+"], [1000], [2], [40], minimum_age=0),
    "one county": lambda: load_risk_table("us-dc"),
}
SETTINGS = [{}, {"quota": 0}, {"efficacy": 0}, {"uptake": 0}, {"quota": 10**9, "per_week": 1, "strategy": "random"}]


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
    scenario = Scenario(draws=20, **settings)
    result = evaluate(PLACES[place](), scenario)
    shown = Shown(scenario, result, estimate(result), Display(pinned="quota=10"))
    for _, view in VIEWS.values():
        parts = list(components(view(shown)))
        words = [getattr(part, name, None) for part in parts for name in ("title", "caption", "children")]
        assert not re.search(
            r"\b(nan|inf|None|n/a)\b(?! of| averted)", " ".join(each for each in words if isinstance(each, str))
        )
        for part in parts:
            if hasattr(part, "figure"):
                assert go.Figure(part.figure).data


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
