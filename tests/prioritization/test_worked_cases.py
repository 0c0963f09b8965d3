"""Results that can be checked with a calculator."""

from math import exp, log

import numpy as np
import pytest

from tests.support.small_places import ages_only, invented, small_place, table_of
from vaxdash import InputError, Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.tables import allocation
from vaxdash.risk.basis import Basis
from vaxdash.views.prioritization import cautions
from vaxdash.views.prioritization import wording as statements
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.plan_list import PlanList

FLAT = {"ifr_percent_female": {"0": 10}, "ifr_percent_male": {"0": 10}, "ifr_multiplier": 1}


@pytest.fixture(scope="module")
def town():
    """Hazards of 1 and 10 a million a day over the 365 days of the window, and a fatality rate of 10%."""
    return ages_only(["0-19", "20-59", "60-69"], [1e4, 1e5, 1e4], [0.365, 36.5, 36.5], [70, 40, 15], **FLAT)


def test_vaccinating_one_band_averts_what_the_equations_give(town):
    def mean(initial, start, end):
        rate = -log(end / start) / 182
        return initial * (1 - exp(-rate * 182)) / (rate * 182)

    vd, vi, vc = mean(0.95, 98.2, 90.4), mean(0.85, 92.4, 69.7), mean(0.90, 92.4, 69.7)
    before, after = 1 - exp(-1e-5 * 182), 1 - exp(-1e-5 * 182 * (1 - vd))
    susceptible = 1e4 - 36.5 / 0.1
    deaths = susceptible * (before - after)
    infections = susceptible * (before - after * (1 - vi) / (1 - vd)) / 0.1
    cases = susceptible * (before - after * (1 - vc) / (1 - vd)) / 0.1 * 0.63
    expected = {
        "deaths": deaths,
        "infections": infections,
        "cases": cases,
        "dalys": deaths * (15 + 0.21 * 18 / 365) + (0.053 * 10 * cases + 0.005 * 7 * (infections - cases)) / 365,
        "qalys": deaths * (5 * 0.824 + 10 * 0.786) + 0.007 * (cases + 0.07 * (infections - cases)),
    }
    result = evaluate(town, Scenario(quota=10_000, strategy="age"))
    assert {outcome: result.total(outcome) for outcome in expected} == pytest.approx(expected, rel=1e-6)


def test_a_perfect_lasting_vaccine_leaves_only_reinfections_and_children(town):
    perfect = {"efficacy": 1, "efficacy_infection": 1, "efficacy_symptoms": 1, "waning_death": 0, "waning_infection": 0}
    result = evaluate(town, Scenario(quota=10**6, **perfect))
    deaths = (1e5 - 365) * (1 - exp(-182e-6)) + (1e4 - 365) * (1 - exp(-182e-5))
    assert (result.total("deaths"), result.total("infections")) == pytest.approx((deaths, 10 * deaths), rel=1e-6)


def test_the_scenarios_efficacy_leaves_the_protection_from_past_infection_alone(town):
    burdens = [evaluate(town, Scenario(efficacy=each, waning_death=each / 2)).burden for each in (0.2, 0.9)]
    np.testing.assert_equal(*burdens)


def test_the_last_tier_is_shared_and_what_nobody_takes_is_reported(town):
    assert allocation(evaluate(town, Scenario(quota=35_000)), ["age"])["coverage"].tolist() == pytest.approx(
        [0, 0.25, 1]
    )
    assert "Vaccine for 40,000 people goes unused" in cautions.warnings(evaluate(town, Scenario(quota=150_000)))[0]


def test_a_minimum_age_inside_a_band_splits_it_evenly_by_year(town):
    result = evaluate(town, Scenario(quota=10**6, minimum_age=15))
    assert allocation(result, ["age"])["coverage"].tolist() == pytest.approx([0.25, 1, 1])
    assert "Aged 15-19" in AllocationList(result).by_region()["tier"].tolist()


def test_a_minimum_age_inside_an_open_band_splits_it_by_the_standard_population():
    weights = {"0": 0.5, "20": 0.25, "30": 0.25}
    place = ages_only(["0-9", "10+"], [100, 900], [0.01, 2], [70, 40], standard_population=weights)
    assert evaluate(place, Scenario(quota=1000)).settings.people_vaccinated == pytest.approx(900 * 0.5 / 0.75)


def test_week_k_is_protected_from_day_7k_plus_the_delay(town):
    paced = evaluate(town, Scenario(quota=10_000, per_week=4000, delay_days=10)).total("deaths")
    weeks = [Scenario(quota=people, delay_days=day) for people, day in ((4000, 10), (4000, 17), (2000, 24))]
    assert paced == pytest.approx(sum(evaluate(town, week).total("deaths") for week in weeks))


def test_people_whom_the_horizon_does_not_reach_are_reported(town):
    result = evaluate(town, Scenario(quota=10_000, per_week=100))
    assert cautions.people_too_late(result) == 10_000 - 26 * 100
    assert "7,400 people are protected only after" in cautions.warnings(result)[0]


def test_efficacy_by_age_can_change_who_goes_first(town):
    result = evaluate(town, Scenario(quota=10_000, efficacy_by_age={"60+": 0.1}))
    assert allocation(result, ["age"])["vaccinated"].tolist() == pytest.approx([0, 10_000, 0])


def test_an_epidemic_with_more_infections_than_people_draws_a_warning(town):
    (warning,) = cautions.scenario_warnings(evaluate(town, Scenario(epidemic_size=20, horizon_days=730)))
    assert "more infections than people at ages 60-69" in warning


def test_strategies_that_need_missing_factors_are_left_out_and_refused(town):
    assert list(evaluate(town, Scenario()).averted) == ["random", "age", "optimal", "oldest_first"]
    with pytest.raises(InputError, match="Choose random, age, optimal or oldest_first"):
        evaluate(town, Scenario(strategy="age_county"))
    with pytest.raises(InputError, match="no vulnerability index"):
        evaluate(town, Scenario(reserve=0.1))


def test_risk_groups_keep_each_cells_hazard_and_give_residents_their_share_of_deaths():
    table = small_place().under(Basis(future_risk="past"))
    deaths = (table.people * table.risks.hazard).sum(axis=0)
    by_cell = np.zeros_like(table.risks.regression.daily_hazard)
    np.add.at(by_cell, tuple(table.positions[:4]), deaths)
    np.testing.assert_allclose(
        by_cell, table.risks.regression.daily_hazard * table.jurisdiction.population.people.sum(axis=-1)
    )
    assert deaths[table.strata_in("group", ("nursing_resident",))].sum() / deaths.sum() == pytest.approx(0.1)


def test_condition_states_carry_each_prevalence_and_hazard_ratio():
    table = small_place()
    assert table.levels("condition_detail") == ("none", "diabetes", "obesity", "diabetes+obesity", "other")
    np.testing.assert_allclose(table.risks.hazard[:, -1] / table.risks.hazard[0, -1], [1, 1.51, 1.33, 1.51 * 1.33, 1])
    prevalence = {
        name: each[tuple(table.positions[:4])] for name, each in table.jurisdiction.population.prevalence.items()
    }
    shares = table.people / table.stratum_people
    np.testing.assert_allclose(shares[table.condition_sets_with("diabetes")].sum(axis=0), prevalence["diabetes"])
    np.testing.assert_allclose(shares[0], np.prod([1 - each for each in prevalence.values()], axis=0))


@pytest.mark.parametrize(
    "settings, sentence",
    [
        (
            {"quota": 0, "strategy": "random"},
            "Everyone aged 20 and over, by lottery. Nobody is vaccinated, so nothing is prevented.",
        ),
        (
            {"quota": 1, "strategy": "age"},
            "First ages 60 to 69; then other ages. Vaccine for 1 person (2 doses) prevents under 0.1% of deaths, "
            "against under 0.1% by lottery.",
        ),
        (
            {"quota": 10_000, "efficacy_by_age": {"60+": 0}, "strategy": "age"},
            "First ages 20 to 59; then other ages. Vaccine for 10,000 people (20,000 doses) prevents 4.6% of deaths, "
            "against 4.2% by lottery.",
        ),
    ],
)
def test_the_answer_reads_as_a_sentence(town, settings, sentence):
    result = evaluate(town, Scenario(**settings))
    assert f"{PlanList(result).words} {statements.effect(result)}" == sentence


@pytest.mark.parametrize(
    "settings, said",
    [
        ({"efficacy": 0.1, "efficacy_infection": 0.99}, "99% against infection but only 10% against death"),
        (
            {"efficacy_by_age": {"60+": 0.2}, "efficacy_symptoms": 0.95},
            "95% against symptoms but only 20% against death",
        ),
        ({"efficacy_infection": 0.8, "efficacy_symptoms": 0.3}, "80% against infection but only 30% against symptoms"),
        ({"efficacy": 0.1}, None),
        ({"efficacy_by_age": {"0-19": 0}, "efficacy_infection": 0.5}, None),
    ],
)
def test_efficacies_that_contradict_each_other_draw_a_warning(town, settings, said):
    found = cautions.scenario_warnings(evaluate(town, Scenario(**settings)))
    assert [said in each for each in found] == ([True] if said else [])


def test_admissions_are_deaths_times_the_ratio_of_2020_and_no_more_than_infections(town):
    """At 60-69, 5.3% of women and 7% of men are admitted, and 0.508% and 1.0235% die."""
    result = evaluate(town, Scenario(quota=10_000, strategy="oldest_first"))
    assert result.total("admissions") / result.total("deaths") == pytest.approx((5.3 + 7) / (0.508 + 1.0235))
    capped = evaluate(town, Scenario(disease_values={"admissions_per_death": 50}))
    assert capped.total("admissions") / capped.total("deaths") == pytest.approx(10)


def test_places_that_tie_share_the_doses_rather_than_going_in_the_order_of_their_names():
    table = table_of(invented(["20+"], [1e5, 2e5, 1e5], [10, 20, 10], [30], regions=("A", "B", "C")))
    for strategy in ("age_county", "optimal"):
        served = allocation(evaluate(table, Scenario(quota=1e5, strategy=strategy, future_risk="past")), ["region"])
        assert served["coverage"].tolist() == pytest.approx([0.25] * 3)
