"""The fast intervals, held against the literal simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson, truncnorm

import vaxdash
from tests.support.small_places import invented, small_place, table_of
from vaxdash import Scenario
from vaxdash.prioritization.direct.intervals import Luck, count_deaths
from vaxdash.prioritization.direct.simulation import simulate
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.questions.difference import difference
from vaxdash.prioritization.result import estimate
from vaxdash.storage.models import load_risk_table


def as_array(samples):
    """(draw, the burden and then each strategy, outcome)."""
    return np.array([list(each.values()) for each in (samples.burden, *samples.averted.values())]).transpose(2, 0, 1)


def both_methods(table, scenario):
    result = evaluate(table, scenario)
    expected = [[amounts.sum() for amounts in each.values()] for each in (result.burden, *result.averted.values())]
    return np.array(expected), as_array(result.model.samples(result)), as_array(simulate(result))


def assert_means_agree(expected, *methods):
    for draws in methods:
        error = draws.std(axis=0) / np.sqrt(len(draws))
        assert (np.abs(draws.mean(axis=0) - expected) <= 4 * error).all()


def widths(draws):
    return np.ptp(np.quantile(draws, [0.025, 0.975], axis=0), axis=0)


@pytest.mark.parametrize(
    "size, settings",
    [(20_000, {}), (2000, {}), (20_000, {"per_week": 250_000, "reserve": 0.5, "uptake": 0.8, "efficacy": 0.6})],
    ids=["thousands of deaths", "hundreds of deaths", "with constraints"],
)
def test_means_agree_within_monte_carlo_error_and_widths_within_15_percent(size, settings):
    expected, fast, literal = both_methods(small_place(size=size), Scenario(draws=1500, future_risk="past", **settings))
    assert_means_agree(expected, fast, literal)
    np.testing.assert_allclose(widths(fast), widths(literal), rtol=0.15)


def test_the_methods_agree_under_the_regional_shock_and_on_the_shares_averted():
    result = evaluate(small_place(size=5000), Scenario(draws=1500), ["age", "age_county"])
    fast, literal = result.model.samples(result), simulate(result)
    np.testing.assert_allclose(as_array(fast).mean(axis=0), as_array(literal).mean(axis=0), rtol=0.01)
    np.testing.assert_allclose(widths(as_array(fast)), widths(as_array(literal)), rtol=0.15)
    for strategy in result.plans:
        shares = [np.column_stack(list(each.shares[strategy].values())) for each in (fast, literal)]
        np.testing.assert_allclose(*map(widths, shares), rtol=0.15)


def test_the_methods_agree_on_california():
    """Standard deviations stand in for widths, which so few draws would measure too roughly."""
    expected, fast, literal = both_methods(load_risk_table("california"), Scenario(draws=400))
    assert_means_agree(expected, fast, literal)
    np.testing.assert_allclose(fast.std(axis=0), literal.std(axis=0), rtol=0.15)


def test_the_difference_between_two_plans_has_the_spread_that_the_simulation_gives():
    table, scenario = small_place(size=20_000), Scenario(draws=1500, future_risk="past")
    literal = as_array(simulate(evaluate(table, scenario, ["optimal", "age_county"])))
    gains, found = literal[:, 1] - literal[:, 2], difference(table, scenario, scenario.replace(strategy="age_county"))
    assert_means_agree(found["difference"].to_numpy(), gains)
    np.testing.assert_allclose(found["difference_high"] - found["difference_low"], widths(gains), rtol=0.15)
    np.testing.assert_allclose(found["chance_better"], (gains > 0).mean(axis=0), atol=0.05)


def test_a_plan_does_not_differ_from_itself_and_more_doses_are_never_worse():
    table, scenario = small_place(), Scenario(quota=30_000)
    same = difference(table, scenario, scenario)
    assert not same[["difference", "difference_low", "difference_high", "chance_better", "chance_worse"]].any(axis=None)
    more = difference(table, scenario.replace(quota=40_000), scenario)
    assert (more["difference"] > 0).all() and not more["chance_worse"].any()


@pytest.mark.parametrize("mean, allowed", [(0.0, 0), (0.02, 0), (3.7, 0), (24.9, 0), (25.0, 1), (4000.0, 1)])
def test_counts_of_deaths_are_poisson_quantiles(mean, allowed):
    uniform = np.linspace(0.001, 0.999, 500)
    counts = count_deaths(np.full(500, mean), np.zeros(500), Luck(uniform))
    assert np.abs(counts - poisson.ppf(uniform, mean)).max() <= allowed


def test_in_a_tiny_place_intervals_are_whole_deaths_that_hold_the_expected_value():
    estimates = estimate(evaluate(small_place(size=20), Scenario()))
    for each in estimates.averted.values():
        assert all(0 <= low <= value <= high for value, low, high in each.values())
    value, low, high = estimates.averted["optimal"]["deaths"]
    assert low == 0 and value < 2 <= high


def test_the_seed_alone_decides_the_interval_and_never_the_expected_value():
    first, again, other = (estimate(evaluate(small_place(), Scenario(seed=seed))).averted["age"] for seed in (1, 1, 2))
    assert first["dalys"] == again["dalys"] != other["dalys"]
    assert [first[each][0] for each in OUTCOMES] == [other[each][0] for each in OUTCOMES]


def test_a_groups_uncertain_relative_risk_sets_the_interval_of_vaccinating_it():
    """A group of 1 in 100 with relative risk r has r / (r + 99) of the deaths. Chance is next to nothing here."""
    risk = {"mean": 2, "variance": 0.09, "low": 1.5, "high": 3}
    place = invented(["20+"], [1e8, 99e8], [1e7], [30], groups=("miner", "none"), group_relative_risks={"miner": risk})
    result = evaluate(table_of(place), Scenario(quota=10**8, draws=3000), ["special_population", "optimal"])
    _, low, high = estimate(result).averted["optimal"]["deaths"]
    ends = truncnorm.ppf([0.025, 0.975], -0.5 / 0.3, 1 / 0.3, loc=2, scale=0.3)
    expected = result.total("deaths") * (ends / (ends + 99)) / (2 / 101)
    assert [low, high] == pytest.approx(expected, rel=0.025)


def test_two_plans_that_save_different_people_differ_by_two_poisson_counts():
    """Each averts about 300 deaths, so the gap has a standard deviation of 25. The fitted hazards add 2."""
    regions = ("East", "West")
    table = table_of(invented(["20+"], [1e7, 1e7], [40_000, 40_000], [30], regions=regions))
    scenario = Scenario(quota=10**7, future_risk="past", draws=4000, epidemic_size=0.1, horizon_days=30)
    east, west = (scenario.replace(strategy="tiers", tiers=[{"any_of": [{"region": [each]}]}]) for each in regions)
    gap = difference(table, east, west).set_index("outcome").loc["deaths"]
    width = 2 * 1.96 * np.sqrt(gap["averted"] + gap["baseline_averted"])
    assert gap["difference_high"] - gap["difference_low"] == pytest.approx(width, rel=0.08)


def test_the_share_averted_is_binomial_among_few_deaths():
    table = table_of(invented(["20+"], [1e7], [40_000], [30]))
    result = evaluate(table, Scenario(quota=8 * 10**6, draws=4000, epidemic_size=0.1, horizon_days=30), ["random"])
    share, low, high = estimate(result).shares["random"]["deaths"]
    assert high - low == pytest.approx(
        2 * 1.96 * np.sqrt(share * (1 - share) / result.total_burden("deaths")), rel=0.08
    )


def test_strategies_sampled_one_at_a_time_get_the_same_intervals(monkeypatch):
    scenario = Scenario(jurisdiction="ken", draws=200)
    together = vaxdash.compare(scenario)
    monkeypatch.setattr("vaxdash.prioritization.direct.intervals._ELEMENTS_AT_ONCE", 1)
    pd.testing.assert_frame_equal(vaxdash.compare(scenario), together)
