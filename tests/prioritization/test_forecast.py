"""The forecast of regional risk, and the other corrections that later deaths called for."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import vaxdash
from tests.support.small_places import ages_only, changed, invented, small_place, table_of
from vaxdash import Scenario
from vaxdash.places.tidy import DeathsTable, FitSettings, Tables, TidyTable
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.tables import allocation
from vaxdash.risk import forecast
from vaxdash.risk.basis import Basis
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.storage.catalog import open_jurisdiction
from vaxdash.storage.models import load_risk_table


@pytest.mark.parametrize(
    "id, region, recent, expected, position, multiplier",
    [
        ("us-ny", "Kings", 391, 491.3, 0.858, 0.644),
        ("us-ny", "Erie", 490, 225.6, 0.276, 1.668),
        ("us-mi", "Wayne", 640, 943.7, 0.912, 0.666),
        ("us-tx", "Hidalgo", 494, 311.9, 0.974, 0.472),
    ],
)
def test_a_countys_multiplier_is_that_of_an_independent_implementation(
    id, region, recent, expected, position, multiplier
):
    opened = open_jurisdiction(id)
    state, at = opened.jurisdiction, opened.jurisdiction.population.regions.index(region)
    assert state.epidemic.recent_ratio[at] == pytest.approx((recent + 10) / (expected + 10), rel=0.01)
    assert forecast.vulnerability_position(state)[at] == pytest.approx(position, abs=0.005)
    assert forecast.forecast_multipliers(state, opened.hazards.daily_hazard)[at] == pytest.approx(multiplier, rel=0.01)


@pytest.mark.parametrize(
    "id, percents",
    [("us-mi", [60.93, 61.25, 63.86]), ("us-ny", [57.48, 57.56, 60.28]), ("us-tx", [58.82, 60.29, 64.52])],
)
def test_a_states_percentages_are_those_of_an_independent_implementation(id, percents):
    result = evaluate(load_risk_table(id), Scenario(objective="deaths"), ["age", "age_county", "optimal"])
    assert [100 * result.share("deaths", each) for each in result.plans] == pytest.approx(percents, abs=0.1)


@pytest.mark.parametrize(
    "id, gain, within, ends, ends_within", [("us-tx", 200, 5, [0, 400], 40), ("us-mi", 21, 2, [-23, 78], 15)]
)
def test_the_regional_shock_widens_the_gain_from_ranking_counties(id, gain, within, ends, ends_within):
    scenario = Scenario(jurisdiction=id, objective="deaths", strategy="age_county")
    row = vaxdash.difference(scenario, scenario.replace(strategy="age")).set_index("outcome").loc["deaths"]
    assert row["difference"] == pytest.approx(gain, abs=within)
    assert [row["difference_low"], row["difference_high"]] == pytest.approx(ends, abs=ends_within)


def test_the_forecast_of_two_regions_worked_by_hand():
    """Alike but for deaths and vulnerability. With no dates kept, all deaths count as recent."""
    place = invented(["20+"], [1e5, 1e5], [90, 30], [30], regions=("A", "B"), vulnerability=np.array([0.0, 1.0]))
    weights = np.exp([0.5 * 0.25, 0.5 * 0.75]) * np.array([100 / 70, 40 / 70]) ** 0.15
    table = table_of(place)
    assert table.risks.hazard[0] * 1e5 * 365 == pytest.approx(120 * weights / weights.sum())
    assert table.under(Basis(future_risk="past")).risks.hazard[0] * 1e5 * 365 == pytest.approx([90, 30])
    unobserved = table_of(
        changed(place, unobserved_factors=("region",), population=replace(place.population, vulnerability=None))
    )
    assert unobserved.risks.hazard[0] * 1e5 * 365 == pytest.approx([60, 60])


def test_the_forecast_keeps_the_total_hazard_ratios_within_a_region_and_past_infection():
    now, past = small_place(), small_place().under(Basis(future_risk="past"))
    assert np.vdot(now.people, now.risks.hazard) == pytest.approx(np.vdot(past.people, past.risks.hazard))
    change = now.risks.hazard / past.risks.hazard
    assert (
        all(np.ptp(change[:, now.position("region") == region]) < 1e-9 for region in range(4)) and np.ptp(change) > 0.1
    )
    np.testing.assert_array_equal(now.risks.already_infected, past.risks.already_infected)


@pytest.mark.parametrize(
    "days, line_list, recent",
    [
        (["2021-03-01", "2021-10-01", "2021-10-02"], True, [10, 70]),
        (["2021-06-30", "2021-09-25", "2021-12-31"], False, [10, 70]),
        ([], False, [130, 90]),
    ],
    ids=["the last 91 days of a line list", "counts from the nearest date", "no dates"],
)
def test_recent_deaths_come_from_the_end_of_the_window(days, line_list, recent):
    people = pd.DataFrame({"region": ["A", "B"], "age": "20+", "people": 1e5})
    deaths = pd.DataFrame({"region": ["A"] * 3 + ["B"] * 3, "deaths": [100, 20, 10, 5, 15, 70]})
    deaths = deaths.assign(date=pd.to_datetime(days * 2)) if days else deaths
    tables = Tables(TidyTable(people, "people"), (DeathsTable(deaths, "deaths", line_list),))
    built = build_jurisdiction("x", tables, FitSettings("X", date(2021, 1, 1), date(2021, 12, 31)))
    assert built.epidemic.recent_ratio == pytest.approx((np.array(recent) + 10) / (sum(recent) / 2 + 10))


def test_only_published_ratios_keep_the_past_and_their_own_life_table_by_default():
    bases = [load_risk_table(id).basis for id in ("california", "us-ca")]
    assert [(each.future_risk, each.life_table) for each in bases] == [("past", "own"), ("forecast", "common")]


def test_a_common_life_table_is_the_mean_over_races_weighted_by_people():
    place = invented(["65-74"], [3e4, 1e4], [30, 10], [[14, 18]], races=("black", "hispanic"))
    assert table_of(place).life_expectancy == pytest.approx([15, 15])
    assert table_of(changed(place, keeps_life_table=True)).life_expectancy == pytest.approx([14, 18])


def test_oldest_first_serves_the_oldest_where_ranking_by_dalys_passes_them_over():
    """At 85+, twice the risk times a third of the years is less to gain."""
    table = ages_only(["20-64", "65-84", "85+"], [1e5, 1e4, 1e4], [10, 10, 20], [40, 15, 5])
    served = [
        allocation(evaluate(table, Scenario(quota=10_000, strategy=each)), ["age"]) for each in ("age", "oldest_first")
    ]
    assert [each["coverage"].round(9).tolist() for each in served] == [[0, 1, 0], [0, 0, 1]]


def test_ten_states_past_infections_are_raised_to_their_confirmed_cases(reference):
    cases = pd.read_csv(reference / "data/us/confirmed_cases.csv").set_index("state").iloc[:, 0]
    raised = []
    for code, confirmed in cases.items():
        state = open_jurisdiction(f"us-{code.lower()}").jurisdiction
        lowered = state.assumptions.ifr_multiplier < 2.641
        assert lowered == any("lower bound" in note.text for note in state.notes)
        if lowered:
            table = load_risk_table(state.id)
            assert table.risks.already_infected @ table.stratum_people == pytest.approx(confirmed, rel=0.005)
            raised.append(code)
    assert len(raised) == 10
    assert open_jurisdiction("us-ak").jurisdiction.assumptions.ifr_multiplier == pytest.approx(0.63 * 2.641, rel=0.02)
