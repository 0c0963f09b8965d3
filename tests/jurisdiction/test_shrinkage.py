"""Deaths by age, sex and region are drawn toward a prediction, by the formula worked here with SciPy."""

import numpy as np
import pytest
from scipy.stats import nbinom

from tests.support.tidy_tables import build, said, table

AGES, SEXES = ("0-39", "40-69", "70+"), ("female", "male")
PEOPLE = np.array([[50_000, 52_000], [30_000, 27_000], [9000, 5000]])
"""By age and sex."""


def fitted(factor, levels, deaths, prior=2):
    """The place's deaths by age and sex, and those that its fatality rates predict for the same total."""
    rows = [(age, sex, PEOPLE[row, column]) for row, age in enumerate(AGES) for column, sex in enumerate(SEXES)]
    place = build(
        table(f"{factor} deaths", *zip(levels, deaths, strict=True)).frame,
        people=table("age sex people", *rows).frame,
        settings={"overrides": {"prior_deaths": prior}},
    )
    population = place.place.population
    predicted = PEOPLE * place.assumptions.infection_fatality_rate(population.ages, population.sexes)
    return place, place.deaths.sum(axis=(0, 3)), predicted * sum(deaths) / predicted.sum()


def posterior_mean(predicted, died, prior=2):
    """Of Poisson deaths whose rate has a gamma prior, with the prediction as its mean and `prior` as its shape."""
    return predicted * (prior + died) / (prior + predicted)


def test_the_sexes_are_drawn_toward_the_fatality_rates_and_the_ages_follow_them():
    died = np.array([9, 1])
    _, deaths, predicted = fitted("sex", SEXES, died)
    expected = posterior_mean(predicted.sum(axis=0), died)
    assert deaths.sum(axis=0) == pytest.approx(10 * expected / expected.sum())
    assert deaths.sum(axis=1) == pytest.approx(predicted.sum(axis=1))


@pytest.mark.parametrize("young", [0, 3, 6, 9, 14, 20, 40])
@pytest.mark.parametrize(("older", "prior"), [((25, 60), 2), ((2, 4), 2), ((25, 60), 5)])
def test_an_age_is_drawn_toward_its_prediction_until_its_deaths_are_a_one_in_a_million_chance(young, older, prior):
    died = np.array([young, *older])
    place, deaths, predicted = fitted("age", AGES, died, prior)
    predicted = predicted.sum(axis=1)
    chance = (died + 1) * nbinom.pmf(died, prior, prior / (prior + predicted))
    trust = np.where(died > predicted, chance / (chance + 1e-6), 1)
    expected = trust * posterior_mean(predicted, died, prior) + (1 - trust) * died
    assert deaths.sum(axis=1) == pytest.approx(died.sum() * expected / expected.sum())
    assert ("Far more died at ages 0-39" in said(place, "warning")) == (trust[0] < 0.5)


def by_cell(column, cells, counts):
    return table(f"region age {column}", *((*cell, count) for cell, count in zip(cells, counts, strict=True))).frame


def test_a_region_is_drawn_toward_the_deaths_that_its_ages_have_in_the_whole_place():
    """Rates of 1 and 20 a thousand give the young region 8 + 20 deaths, and the old one 2 + 60."""
    cells = [("Young", "0-64"), ("Young", "65+"), ("Old", "0-64"), ("Old", "65+")]
    place = build(by_cell("deaths", cells, [3, 9, 7, 71]), people=by_cell("people", cells, [8000, 1000, 2000, 3000]))
    expected = {"Young": 28 * (12 + 2) / (28 + 2), "Old": 62 * (78 + 2) / (62 + 2)}
    found = dict(zip(place.place.population.regions, place.deaths.sum(axis=(1, 2, 3)), strict=True))
    assert found == pytest.approx({name: 90 * deaths / sum(expected.values()) for name, deaths in expected.items()})


def test_a_region_that_is_expected_to_have_under_one_death_is_predicted_from_its_ages_too():
    """All deaths are of the young, at one a thousand, though the fatality rates would put them among the old."""
    cells = [("Town", "0-64"), ("Town", "65+"), ("Hamlet", "0-64"), ("Hamlet", "65+")]
    place = build(by_cell("deaths", cells, [10, 0, 0, 0]), people=by_cell("people", cells, [9500, 100, 500, 900]))
    town, hamlet = 9.5 * (10 + 2) / (9.5 + 2), 0.5 * 2 / (0.5 + 2)
    assert place.deaths.sum(axis=(1, 2, 3)).min() == pytest.approx(10 * hamlet / (town + hamlet))


def test_an_age_with_nobody_gets_no_deaths_and_a_region_whose_ages_had_none_gets_some():
    cells = [("Town", "0-64"), ("Town", "65-99"), ("Town", "100+"), ("Home", "65-99")]
    place = build(by_cell("deaths", cells, [10, 0, 0, 0]), people=by_cell("people", cells, [9500, 100, 0, 900]))
    assert place.deaths.sum() == pytest.approx(10)
    assert place.deaths[:, -1].sum() == 0
    assert place.deaths.sum(axis=(1, 2, 3)).min() > 0.1
