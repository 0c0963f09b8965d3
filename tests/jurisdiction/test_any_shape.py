"""Whatever factors, bands and counts a department brings, the result can be stored, ranked and drawn."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import orjson
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.small_places import changed
from tests.support.tidy_tables import SETTINGS, build, table, with_everything
from vaxdash import InputError, Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate
from vaxdash.storage import store
from vaxdash.storage.models import load_risk_table
from vaxdash.web.checks import checks_section

LEVELS = {"region": ["A", "<b>B</b>", "%{x}"], "sex": ["female", "male", "diverse"], "race_ethnicity": ["p", "q"]}


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path))


def bands(cuts):
    starts = [0, *sorted(cuts)]
    return [f"{low}-{stop - 1}" for low, stop in pairwise(starts)] + [f"{starts[-1]}+"]


def crossed(levels):
    return pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)


@st.composite
def departments(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    cuts = st.sets(st.integers(1, 104), max_size=5)
    factors = {
        name: LEVELS[name][: draw(st.integers(1, 3))] for name in sorted(draw(st.sets(st.sampled_from(list(LEVELS)))))
    }
    people = crossed({"age": bands(draw(cuts) | {65}), **factors})
    people["people"] = random.integers(20_000, 90_000, len(people)) * (random.random(len(people)) > 0.1)
    tables = []
    for _ in range(draw(st.integers(1, 2))):
        levels = {
            name: [*each, None] for name, each in {"age": bands(draw(cuts)), **factors}.items() if draw(st.booleans())
        }
        dates = [SETTINGS.start, SETTINGS.end] if draw(st.booleans()) else [None]
        deaths = crossed({**levels, "date": pd.to_datetime(dates)})
        deaths["deaths"] = random.poisson(draw(st.sampled_from([0.3, 20])), len(deaths))
        hidden = (random.random(len(deaths)) < 0.1) * draw(st.integers(0, 1))
        tables.append(deaths.assign(hidden_low=hidden, hidden_high=9 * hidden))
    return people, tables


@settings(max_examples=15)
@given(departments())
def test_any_tables_give_finite_results_or_a_plain_refusal(department):
    people, deaths = department
    try:
        place = build(*deaths, people=people, groups=(table("group people", ("nursing_resident", 50)),))
    except InputError as refusal:
        assert any(cause in str(refusal) for cause in ("no deaths", "deaths but only", "add up to 0", "nobody of the"))
        return
    id = store.save_upload(place).id
    burden = estimate(evaluate(load_risk_table(id), Scenario(jurisdiction=id, draws=100))).burden
    assert np.isfinite(list(burden.values())).all()
    assert checks_section(id).children


def plots(component):
    return [each for each in component._traverse() if type(each).__name__ == "Plot"]


def test_every_available_check_is_drawn_and_a_users_text_stays_text():
    place = with_everything()
    renamed = changed(place, population=replace(place.population, regions=("<b>North</b>", "%{x}", "South")))
    drawn = {plot.id: plot for plot in plots(checks_section(store.save_upload(renamed).id))}
    assert {
        "hazard-ratios-age",
        "incidence-sex",
        "fitted-deaths",
        "stability-regions",
        "back-test",
        "seroprevalence",
    } <= drawn.keys()
    figure = orjson.dumps(drawn["hazard-ratios-regions"].figure).decode()
    assert "&lt;b&gt;North" in figure
    assert "<b>" not in figure
    assert "%{" not in figure


def test_california_shows_public_margins_beside_the_study_and_says_what_is_not_available():
    section = checks_section("california")
    margins = next(plot for plot in plots(section) if plot.id == "public-margins-regions")
    assert [(trace["name"], len(trace["x"])) for trace in margins.figure["data"]] == [
        ("Public counts", 32),
        ("The study", 32),
    ]
    assert "Not available: the jurisdiction was built from published" in str(section["check-overdispersion"])
