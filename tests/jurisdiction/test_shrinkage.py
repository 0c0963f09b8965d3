"""Deaths by age, sex and region are drawn toward a prediction, by the formula worked here with SciPy."""

import numpy as np
import pytest
from scipy.stats import nbinom

from tests.support.tidy_tables import build, said, table

PRIOR = 2
AGES, SEXES = ("0-39", "40-69", "70+"), ("female", "male")
PEOPLE = np.array([[50_000, 52_000], [30_000, 27_000], [9000, 5000]])
"""By age and sex."""


def fitted(factor, levels, deaths):
    """The place's deaths by age and sex, and those that its fatality rates predict for the same total."""
    rows = [(age, sex, PEOPLE[row, column]) for row, age in enumerate(AGES) for column, sex in enumerate(SEXES)]
    place = build(
        table(f"{factor} deaths", *zip(levels, deaths, strict=True)).frame, people=table("age sex people", *rows).frame
    )
    population = place.place.population
    predicted = PEOPLE * place.assumptions.infection_fatality_rate(population.ages, population.sexes)
    return place, place.deaths.sum(axis=(0, 3)), predicted * sum(deaths) / predicted.sum()


def posterior_mean(predicted, died):
    """Of Poisson deaths whose rate has a gamma prior, with the prediction as its mean and a shape of two."""
    return predicted * (PRIOR + died) / (PRIOR + predicted)


def test_the_sexes_are_drawn_toward_the_fatality_rates_and_the_ages_follow_them():
    died = np.array([9, 1])
    _, deaths, predicted = fitted("sex", SEXES, died)
    expected = posterior_mean(predicted.sum(axis=0), died)
    assert deaths.sum(axis=0) == pytest.approx(10 * expected / expected.sum())
    assert deaths.sum(axis=1) == pytest.approx(predicted.sum(axis=1))


@pytest.mark.parametrize("young", [0, 3, 10, 14, 17, 20, 24, 40])
def test_an_age_is_drawn_toward_its_prediction_until_its_deaths_are_a_one_in_a_million_chance(young):
    died = np.array([young, 25, 60])
    place, deaths, predicted = fitted("age", AGES, died)
    predicted = predicted.sum(axis=1)
    chance = (died + 1) * nbinom.pmf(died, PRIOR, PRIOR / (PRIOR + predicted))
    trust = np.where(died > predicted, chance / (chance + 1e-6), 1)
    expected = trust * posterior_mean(predicted, died) + (1 - trust) * died
    assert deaths.sum(axis=1) == pytest.approx(died.sum() * expected / expected.sum())
    assert ("Far more died at ages 0-39" in said(place, "warning")) == (trust[0] < 0.5)


def test_a_region_is_drawn_toward_the_deaths_that_its_ages_have_in_the_whole_place():
    """Rates of 1 and 20 a thousand give the young region 9 + 20 deaths, and the old one 1 + 60."""
    cells = [("Young", "0-64"), ("Young", "65+"), ("Old", "0-64"), ("Old", "65+")]

    def by_cell(column, counts):
        return table(f"region age {column}", *((*cell, count) for cell, count in zip(cells, counts, strict=True))).frame

    place = build(by_cell("deaths", [4, 6, 6, 74]), people=by_cell("people", [9000, 1000, 1000, 3000]))
    expected = {"Young": 29 * 12 / 31, "Old": 61 * 82 / 63}
    found = dict(zip(place.place.population.regions, place.deaths.sum(axis=(1, 2, 3)), strict=True))
    assert found == pytest.approx({name: 90 * deaths / sum(expected.values()) for name, deaths in expected.items()})
