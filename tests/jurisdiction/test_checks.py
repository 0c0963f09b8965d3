from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.small_places import table_of
from tests.support.tidy_tables import (
    DAYS,
    FACTORS,
    RATIOS,
    build,
    expected_deaths,
    line_list,
    population,
    said,
    simulated_deaths,
    summed,
    table,
)
from vaxdash.places.tidy import DeathsTable, FitSettings, Tables, TidyTable
from vaxdash.risk.basis import Basis
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.window_checks import misplaced
from vaxdash.views.prioritization.cautions import data_warnings


def test_observed_incidence_is_deaths_over_people():
    deaths = simulated_deaths()
    found = build(deaths).checks["incidence"].table.set_index("level")
    for factor in FACTORS:
        rates = 1e5 * deaths.groupby(factor)["deaths"].sum() / population().groupby(factor)["people"].sum()
        assert found.loc[rates.index, "deaths_per_100000"].to_numpy() == pytest.approx(rates, abs=0.002)


def test_incidence_is_shown_on_the_tables_own_bands_when_those_are_wider():
    found = build(table("age deaths", ("0-59", 100), ("60+", 900)).frame).checks["incidence"].table
    assert found.set_index("level")["deaths"].to_dict() == {"0-59": 100, "60+": 900}


def test_an_interaction_shows_as_a_gap_between_fitted_and_observed():
    deaths = expected_deaths()
    deaths.loc[(deaths["age"] == "40-59") & (deaths["sex"] == "male"), "deaths"] *= 3
    found = build(deaths).checks["fitted_against_observed"].table.set_index("level")
    assert found.loc["40-59, female", "fitted"] > 1.5 * found.loc["40-59, female", "observed"]
    assert found.loc["North", "fitted"] == pytest.approx(found.loc["North", "observed"], rel=0.01)


def test_dispersion_is_one_for_poisson_deaths_and_flagged_when_they_cluster():
    dispersions = [build(simulated_deaths(seed)).checks["overdispersion"].table["dispersion"][0] for seed in range(20)]
    assert np.mean(dispersions) == pytest.approx(1, abs=0.15)
    clustered = simulated_deaths(scale=0.25).assign(deaths=lambda frame: 4 * frame["deaths"])
    assert "vary more than the model allows" in said(build(clustered), "warning")


def test_checks_that_cannot_be_run_say_why():
    checks = build(summed(expected_deaths(), "age"), summed(expected_deaths(), "sex")).checks
    reasons = {name: check.statement for name, check in checks.items() if check.table is None}
    assert all(reason.startswith("Not available: ") for reason in reasons.values())
    assert reasons.keys() == {
        "overdispersion",
        "stability",
        "back_test",
        "back_test_forecast",
        "recalibration",
        "seroprevalence",
    }
    assert "margins" in reasons["overdispersion"]
    assert "dates" in reasons["back_test"]


def test_a_steady_epidemic_predicts_its_own_later_deaths():
    place = build(line_list(scale=5))
    assert said(place, "warning") == ""
    found = place.checks["back_test"].table.query("factor == 'region'")
    assert found["predicted"].to_numpy() == pytest.approx(found["observed"], rel=0.1)


def test_an_epidemic_that_moves_south_fails_the_back_test_and_the_stability_check():
    southern = RATIOS | {"region": RATIOS["region"] | {"South": 3.0}}
    rows = pd.concat([line_list(1, days=range(67), scale=0.67), line_list(2, southern, range(67, 100), 0.33)])
    place = build(rows, settings={"back_test_split": date(2021, 3, 8)})
    checks = place.checks
    warned = data_warnings(table_of(place).under(Basis(future_risk="past")))
    assert any("no better than population" in each for each in warned)
    assert not any(
        "no better than population" in each
        for each in data_warnings(table_of(place).under(Basis(future_risk="forecast")))
    )
    south = checks["back_test"].table.set_index("level").loc["South"]
    assert south["observed"] / south["predicted"] == pytest.approx(5, rel=0.2)
    ratios = checks["stability"].table.pivot(index="window", columns="level", values="value")
    assert (ratios["South"] / ratios["North"]).sort_values().to_numpy() == pytest.approx([0.6, 0.6, 3], rel=0.25)
    assert "2 of 2 by region, 0 of 4 by age" in checks["stability"].statement, "the South is the reference"


def test_monthly_counts_are_split_at_the_end_of_a_month():
    ages = summed(expected_deaths(scale=1 / DAYS), "age")
    months = {"2021-01-31": 31, "2021-02-28": 28, "2021-03-31": 31}
    rows = pd.concat(ages.assign(deaths=ages["deaths"] * days, date=pd.Timestamp(end)) for end, days in months.items())
    check = build(rows, settings={"end": date(2021, 3, 31)}).checks["back_test"]
    assert "28 February 2021" in check.statement
    assert check.table["predicted"].sum() == pytest.approx(check.table["observed"].sum(), rel=1e-3)


def test_confirmed_cases_recalibrate_the_fatality_rate():
    one_percent = {"ifr_percent_female": {"0": 1}, "ifr_percent_male": {"0": 1}, "clinical_fraction": {"0": 0.5}}
    settings = {
        "total_deaths": 1000,
        "confirmed_cases": 25_000,
        "seroprevalence": {"0+": 0.02},
        "overrides": one_percent,
    }
    place = build(settings=settings)
    assert place.assumptions.ifr_multiplier == pytest.approx(2)
    assert place.checks["seroprevalence"].table["modelled"][0] == pytest.approx(50_000 / place.people, rel=1e-3)

    fixed = build(settings=settings | {"overrides": one_percent | {"ifr_multiplier": 1}})
    assert fixed.checks["recalibration"].table.iloc[0].tolist() == pytest.approx([1000, 25_000, 2, 1])


def test_a_line_list_leaves_no_cell_count_or_date_behind():
    """Two line lists with the same margins leave the same deaths, whichever cells they fell in."""
    first = simulated_deaths()
    second = first.copy()
    cells = second.query("age == '80+' and race_ethnicity == 'hill' and region != 'South'").index
    second.loc[cells, "deaths"] += [5, -5, -5, 5]
    assert build(second).deaths == pytest.approx(build(first).deaths, rel=1e-6)


def test_the_checks_sentences_give_the_rate_and_the_share_misplaced():
    """Each sex has 300 deaths at one age and 100 at the other, so main effects put 200 in each cell."""
    people = pd.DataFrame(
        {"sex": ["female", "female", "male", "male"], "age": ["60-69", "70-79"] * 2, "people": 100_000}
    )
    deaths = people.drop(columns="people").assign(deaths=[300, 100, 100, 300])
    settings = FitSettings("Two", date(2020, 1, 1), date(2020, 12, 31), overrides={"prior_deaths": 0.1})
    tables = Tables(TidyTable(people, "people"), (DeathsTable(deaths, "deaths"),))
    checks = build_jurisdiction("two", tables, settings).checks
    assert "200 in 100,000 people died" in checks["incidence"].statement
    assert "25.0% by" in checks["fitted_against_observed"].statement
    assert misplaced(pd.DataFrame({"observed": [300, 100], "predicted": [5, 5]}), "predicted") == 0.25
