"""Doses and burden per head, worked by hand."""

from math import exp

import numpy as np
import pytest

from tests.support.small_places import invented, table_of
from vaxdash import Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.fairness import by_region, fairness

PERFECT = {"efficacy": 1, "waning_death": 0, "waning_infection": 0}
NO_IMMUNITY = {"past_infection_protection": 0, "ifr_percent_female": {"0": 100}, "ifr_percent_male": {"0": 100}}


@pytest.fixture(scope="module")
def result():
    """Four regions of 100,000. The second is the most vulnerable and has the most deaths; the third has the least."""
    place = invented(
        ["20+"],
        [1e5] * 4,
        [20, 40, 10, 30],
        [30],
        regions=("A", "B", "C", "D"),
        vulnerability=np.array([1 / 3, 1, 0, 2 / 3]),
        **NO_IMMUNITY,
    )
    return evaluate(table_of(place), Scenario(quota=150_000, strategy="age_county", future_risk="past", **PERFECT))


def deaths_per_100k(a_year):
    return 1e5 * (1 - exp(-a_year / 1e5 * 182 / 365))


def test_the_quarters_run_from_the_most_vulnerable_region_to_the_least(result):
    rows = fairness(result).query("factor == 'vulnerability'")
    assert rows["level"].tolist() == ["Most vulnerable", "Second quarter", "Third quarter", "Least vulnerable"]
    assert rows["coverage"].tolist() == pytest.approx([1, 0.5, 0, 0])
    assert rows["deaths_per_100k_before"].tolist() == pytest.approx(
        [deaths_per_100k(each) for each in (40, 30, 20, 10)]
    )


def test_what_is_left_is_the_burden_less_what_is_averted(result):
    row = by_region(result).set_index("region").loc["D"]
    never_infected = 1 - 100 / 4e5
    assert row["deaths_per_100k_averted"] == pytest.approx(0.5 * never_infected * deaths_per_100k(30))
    assert row["deaths_per_100k_after"] == pytest.approx((1 - 0.5 * never_infected) * deaths_per_100k(30))


def test_adjusting_for_age_shows_a_disparity_that_crude_rates_reverse():
    """The younger race has twice the risk at each age, but a tenth of its people are old, against half."""
    people = [9e5, 5e5, 1e5, 5e5]
    deaths = np.array(people) * [2e-5, 1e-5, 2e-4, 1e-4]
    place = invented(["20-64", "65+"], people, deaths, [40, 12], races=("hispanic", "white"), **NO_IMMUNITY)
    rows = fairness(evaluate(table_of(place), Scenario(quota=6e5, strategy="oldest_first", **PERFECT))).iloc[1:]
    horizon = 182 / 365
    assert (rows["deaths_per_100k_before"] / horizon).tolist() == pytest.approx([3.8, 5.5], rel=1e-3)
    adjusted = [0.7 * 2 + 0.3 * 20, 0.7 * 1 + 0.3 * 10]
    assert (rows["deaths_per_100k_before_age_adjusted"] / horizon).tolist() == pytest.approx(adjusted, rel=1e-3)
    assert (rows["deaths_per_100k_after_age_adjusted"] / horizon).tolist() == pytest.approx([1.4, 0.7], rel=2e-3)
