"""A profile's ranges and ratios, in cases that can be worked by hand."""

import numpy as np
import pytest

from tests.support.small_places import invented, small_place, table_of
from vaxdash import Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate
from vaxdash.storage.models import load_risk_table

FLAT = {"fatality": 0.01, "infected": 0.2, "age_pattern": "flat"}


def in_kenya(pathogen=FLAT, **settings):
    return evaluate(load_risk_table("ken"), Scenario(pathogen=pathogen, **settings), ["random"])


def test_an_epidemic_twice_the_size_is_two_chances_of_infection_in_every_draw():
    once, twice = (
        estimate(result).samples.burden["infections"] / result.table.place.people
        for result in (in_kenya(draws=50), in_kenya(draws=50, epidemic_size=2))
    )
    assert twice == pytest.approx(1 - (1 - once) ** 2, rel=0.005)


def test_r_alone_gives_the_final_size():
    """z = 1 - exp(-2z) at 0.7968."""
    result = in_kenya({"fatality": 0.01, "reproduction_number": 2, "age_pattern": "flat"})
    assert result.total_burden("infections") / result.table.place.people == pytest.approx(0.7968, rel=0.002)


def test_a_new_pathogens_efficacy_is_as_uncertain_upward_as_downward():
    result = in_kenya(quota=10**9, draws=4000)
    share, low, high = estimate(result).shares["random"]["infections"]
    assert high - share == pytest.approx(share - low, abs=0.015) and high - share > 0.1


def test_a_cap_on_the_frailest_keeps_everyones_fatality():
    result = evaluate(small_place(), Scenario(disease="covid-2020", disease_values={"fatality": 0.1}), ["random"])
    risks, people = result.table.risks, result.table.people
    assert risks.fatality.max() == 1
    assert np.average(risks.fatality, weights=people * risks.attack_rate) == pytest.approx(0.1, rel=0.005)


def test_kept_ratios_follow_the_forecast_between_regions():
    table = table_of(invented(["20+"], [1e6, 1e6], [3000, 1000], [30], regions=("East", "West")))
    fitted, kept = (
        table.total_by("region", evaluate(table, scenario, ["random"]).burden["deaths"])
        for scenario in (Scenario(), Scenario(pathogen=FLAT, keep_fitted_ratios=True))
    )
    assert kept[0] / kept[1] == pytest.approx(fitted[0] / fitted[1], rel=0.005)


def test_a_typed_share_already_infected_keeps_the_odds_between_ages():
    before, after = (
        evaluate(small_place(), Scenario(already_infected=share), ["random"]).table.risks.already_infected
        for share in (None, 0.4)
    )
    within = (before > 1e-6) & (before < 0.99)
    odds_ratios = (after / (1 - after))[within] / (before / (1 - before + 1e-300))[within]
    assert odds_ratios == pytest.approx(odds_ratios[0])


def test_the_efficacy_shown_for_a_vaccine_that_varies_with_age_is_its_mean_over_deaths():
    result = evaluate(load_risk_table("deu"), Scenario(disease="flu-seasonal"), ["random"])
    by_age, deaths = result.table.disease.efficacy, result.table.total_by("age", result.burden["deaths"])
    assert np.ptp(by_age) > 0 and result.settings.efficacy == pytest.approx(np.average(by_age, weights=deaths))


def test_a_fitted_diseases_ratio_for_any_condition_multiplies_the_hazard():
    prevalence = {"illness": np.full((1, 1, 1, 1), 0.2)}
    table = table_of(invented(["20+"], [1e6], [1000], [30], prevalence=prevalence, any_condition_ratio=3))
    without, with_it = table.risks.hazard[:, 0]
    assert with_it == pytest.approx(3 * without)
