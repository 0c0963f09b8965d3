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
    return evaluate(table_of(place), Scenario(quota=150_000, strategy="age_county", **PERFECT))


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
