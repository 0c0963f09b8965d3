import numpy as np
import pandas as pd
import pytest

from tests.support.small_places import changed
from tests.support.tidy_tables import (
    BASELINE,
    DAYS,
    FACTORS,
    RATIOS,
    build,
    expected_deaths,
    line_list,
    population,
    ratios_of,
    said,
    simulated_deaths,
    summed,
    table,
)
from vaxdash.errors import InputError
from vaxdash.places.grid import margin
from vaxdash.places.raking import main_effects
from vaxdash.places.tidy import DeathsTable
from vaxdash.risk.fitting.hazards import BASELINE as BASELINE_ROW
from vaxdash.risk.fitting.hazards import fit_hazards


def test_the_fit_is_that_of_a_glm_with_every_term_in_its_design():
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    counts = simulated_deaths(scale=5)
    place = changed(build(), deaths=counts["deaths"].to_numpy(float).reshape(3, 5, 2, 2), prior_deaths=0)
    columns = [counts[factor] == level for factor, levels in RATIOS.items() for level in list(levels)[1:]]
    design = np.column_stack([np.ones(len(counts)), *columns])
    whole = GLM(
        counts["deaths"].to_numpy(), design, family=Poisson(), exposure=population()["people"].to_numpy() * DAYS
    ).fit()

    model = fit_hazards(place)
    estimated = np.diag(model.covariance) > 0
    assert model.coefficients[estimated] == pytest.approx(whole.params, abs=1e-6)
    assert model.covariance[np.ix_(estimated, estimated)] == pytest.approx(whole.cov_params(), abs=1e-6)
    assert not model.coefficients[~estimated].any()


def test_intervals_from_simulated_line_lists_cover_the_known_ratios_95_times_in_100():
    references = {"age": "60-79"}
    truth = pd.Series({(factor, level): value for factor, levels in RATIOS.items() for level, value in levels.items()})
    truth.loc["age"] = truth["age"].to_numpy() / RATIOS["age"]["60-79"]
    covered, errors = [], []
    for seed in range(100):
        place = build(DeathsTable(line_list(seed).drop(columns="date"), "list.csv", line_list=True))
        found = ratios_of(place, references).iloc[1:].dropna()
        covered += list(truth[found.index].between(found["low"], found["high"]))
        errors.append(np.log(found["value"] / truth[found.index]))
    assert len(covered) == 800
    assert 0.925 <= np.mean(covered) <= 0.975
    bias = pd.concat(errors, axis=1).mean(axis=1)
    assert bias.drop(["0-19", "20-39"], level="level").abs().max() < 0.02, "but for bands with under ten deaths"


@pytest.mark.parametrize("seed", range(3))
def test_one_way_margins_give_the_line_lists_ratios(seed):
    rows = line_list(seed).drop(columns="date")
    from_margins = ratios_of(build(*(summed(rows, factor) for factor in FACTORS)))
    assert from_margins["value"].to_numpy() == pytest.approx(ratios_of(build(rows))["value"], rel=0.005)


def test_both_ends_of_the_window_count_as_days_at_risk():
    place = build(expected_deaths(scale=100))
    assert place.window_days == DAYS
    assert ratios_of(place).loc[BASELINE_ROW, "value"] == pytest.approx(BASELINE * 100 * 1e6, rel=0.01)


def test_a_region_is_shrunk_toward_its_demography_by_two_deaths():
    people = table("region age people", ("Big", "0+", 99_000), ("Small", "0+", 1000)).frame
    place = build(table("region deaths", ("Big", 100), ("Small", 0)).frame, people=people)
    big, small = 99 * 102 / 101, 1 * 2 / 3
    assert place.deaths.ravel() == pytest.approx(np.array([big, small]) * 100 / (big + small))


def test_a_band_with_no_deaths_has_a_finite_ratio_and_interval():
    deaths = simulated_deaths(scale=0.05)
    found = ratios_of(build(deaths[deaths["age"] != "0-19"]), {"age": "80+"}).loc["age", "0-19"]
    assert 0 < found["low"] < found["value"] < found["high"] < 30 * found["low"]


def test_a_disease_of_children_is_not_shrunk_toward_covid():
    ratios = RATIOS | {"age": {"0-19": 900.0, "20-39": 100.0, "40-59": 100.0, "60-79": 200.0, "80+": 400.0}}
    place = build(expected_deaths(ratios))
    assert ratios_of(place, {"age": "40-59"}).loc[("age", "0-19"), "value"] == pytest.approx(9, rel=0.02)
    assert "Far more died at ages 0-19" in said(place, "warning")


def test_a_factor_that_no_table_has_is_assumed_and_has_no_interval():
    place = build(summed(expected_deaths(), "age"))
    found = ratios_of(place)
    assert found.loc["region", "value"].to_numpy() == pytest.approx(1)
    assert found.loc[("sex", "male"), "value"] > 1.5
    assert found.loc[["region", "sex", "race_ethnicity"], "low"].isna().all()
    assert "No table gives deaths by region" in said(place, "warning")


def test_a_region_with_nobody_in_it_is_not_the_reference():
    people = population().assign(people=lambda frame: frame["people"] * (frame["region"] != "North"))
    found = ratios_of(build(expected_deaths().query("region != 'North'"), people=people))
    assert found.loc["region", "value"].to_dict() == pytest.approx({"Centre": 1, "South": 0.3}, rel=0.01)


def test_factors_that_cannot_be_told_apart_still_give_finite_results():
    same = (population()["region"] == "North") == (population()["race_ethnicity"] == "hill")
    place = build(expected_deaths()[same], people=population()[same])
    model = fit_hazards(place)
    assert np.abs(model.covariance).max() < 10
    assert (model.daily_hazard * place.population.people.sum(axis=-1)).sum() * DAYS == pytest.approx(place.deaths.sum())


@pytest.mark.parametrize("references", [{"age": "7-9"}, {"height": "tall"}])
def test_an_unknown_reference_is_refused(references):
    with pytest.raises(InputError, match="Use"):
        ratios_of(build(), references)


def test_the_glm_and_proportional_fitting_reach_the_same_hazards_from_different_starts():
    counts = simulated_deaths(scale=5)["deaths"].to_numpy(float).reshape(3, 5, 2, 2)
    place = changed(build(), deaths=counts)
    exposure = place.population.people.sum(axis=-1) * place.window_days
    raked = main_effects(exposure, {axis: margin(counts, axis) for axis in range(4)})[0]
    np.testing.assert_allclose(fit_hazards(place).daily_hazard * exposure, raked, rtol=1e-7)
