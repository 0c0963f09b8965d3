"""What must hold of any epidemic, and the fast integrator against a slow exact one."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fixed_point

import vaxdash
from tests.support.exact_epidemic import exact_events
from tests.support.small_places import ages_only, compared, invented, small_place
from tests.support.world import without_groups
from vaxdash import InputError, Scenario
from vaxdash.places.contact_table import ContactTable
from vaxdash.places.contacts import contacts_of
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import by_age_order
from vaxdash.prioritization.questions.epidemic import daily_events, decision_map, mapped_plans
from vaxdash.prioritization.questions.tables import chance_best
from vaxdash.prioritization.result import estimate
from vaxdash.prioritization.transmission.outbreak import Variation
from vaxdash.storage.models import load_risk_table

LASTING = {"waning_death": 0, "waning_infection": 0}
ON = Scenario(transmission=True, draws=20)


@pytest.mark.parametrize(
    "settings, within",
    [
        ({"reproduction_number": 1.3}, 0.01),
        ({"reproduction_number": 2, "per_week": 9000, "delay_days": 10, "efficacy_onward": 0.4, "efficacy": 0.6}, 0.01),
        ({"reproduction_number": 1.5, "all_or_nothing": True, "per_week": 15_000, "reserve": 0.5, **LASTING}, 0.01),
        ({"reproduction_number": 1.4, "waning_death": 0.7, "waning_infection": 0.7}, 0.14),
        ({"disease": "flu-1957", "per_week": 15_000, "already_infected": 0.2}, 0.01),
    ],
    ids=str,
)
def test_the_fast_integrator_agrees_with_separate_cohorts_solved_exactly(settings, within):
    planner = Planner(small_place(), ON.replace(quota=40_000, **settings))
    model, weights = planner.transmission_model, planner.transmission_model.outbreak.weights.needed(OUTCOMES)
    served = model.served(planner.plan("optimal"), weights)
    fast = model.run([served], weights).events.sum(axis=1)[1:]
    exact = np.column_stack([exact_events(model, each[..., 0], weights)[1:] for each in (0 * served, served)])
    np.testing.assert_allclose(fast[:, 0], exact[:, 0], rtol=2e-3)
    np.testing.assert_allclose(100 * fast[:, 1] / fast[:, 0], 100 * exact[:, 1] / exact[:, 0], atol=within)


@pytest.mark.parametrize("number", [1.2, 2.5])
def test_attack_rates_solve_the_final_size_equation(number):
    table, scenario = without_groups("USA", "flu-1957", transmission=True, reproduction_number=number, horizon_days=730)
    result = evaluate(table, scenario, ["random"])
    contacts = contacts_of(table.place).by_setting.sum(axis=0)
    next_generation = number * contacts / np.linalg.eigvals(contacts).real.max()
    expected = fixed_point(
        lambda attack: 0.999 * -np.expm1(-next_generation @ (0.001 + attack)),
        np.full(21, 0.5),
        method="iteration",
        maxiter=5000,
    )
    people = table.total_by("age", table.stratum_people)
    np.testing.assert_allclose(table.total_by("age", result.burden["infections"]) / people, expected, rtol=2e-3)


@given(st.floats(0.5, 3), st.floats(0, 1), st.none() | st.integers(2000, 50_000), st.booleans())
def test_everyone_is_either_infected_or_not(number, efficacy, per_week, all_or_nothing):
    settings = {"efficacy": efficacy, "per_week": per_week, "all_or_nothing": all_or_nothing}
    planner = Planner(small_place(), ON.replace(disease="covid-2020", reproduction_number=number, **settings))
    model, source = planner.transmission_model, planner.transmission_model.outbreak.weights
    weights = source.needed(["infections"])
    course = model.run([model.served(planner.plan("age"), weights)], weights)
    people = source.by_class(source.table.stratum_people) * (1 - 0.001)
    uninfected = course.survival * people[:, None]
    np.testing.assert_allclose(uninfected + course.events[1], np.column_stack([people, people]), rtol=1e-9)


def test_with_no_effect_on_infection_or_spread_there_is_no_indirect_effect():
    frame = compared(small_place(), ON.replace(efficacy_infection=0, reproduction_number=1.4, per_week=8000))
    np.testing.assert_allclose(frame["averted"], frame["averted_direct"], rtol=1e-6, atol=1e-6)
    assert frame.query("outcome == 'deaths'")["averted"].min() > 1
    blocking = compared(small_place(), ON.replace(efficacy_infection=0, efficacy_onward=0.5, reproduction_number=1.4))
    assert (blocking["averted"] > blocking["averted_direct"] + 1e-3).all()


def test_at_a_level_epidemic_and_no_blocking_the_strategies_keep_the_direct_models_shares():
    table, scenario = load_risk_table("california"), Scenario(efficacy_infection=0)
    direct = evaluate(table, scenario)
    spread = evaluate(table, scenario.replace(transmission=True), list(direct.plans))
    assert [spread.share("dalys", each) for each in direct.plans] == pytest.approx(
        [direct.share("dalys", each) for each in direct.plans], abs=0.004
    )


@given(
    st.floats(0.9, 2.5),
    st.integers(12_000, 120_000),
    st.none() | st.integers(3000, 30_000),
    st.sampled_from(["dalys", "cases", "deaths"]),
)
def test_the_best_order_of_ages_equals_brute_force(number, quota, per_week, objective):
    planner = Planner(
        small_place(), ON.replace(reproduction_number=number, quota=quota, per_week=per_week, objective=objective)
    )
    plans = {
        order: planner.ranked(by_age_order(planner.settings.table, [*order, 0])) for order in permutations(range(1, 5))
    }
    _, shares = planner.shares({**plans, "found": planner.plan("best_age_order")})
    assert shares["found"] == pytest.approx(max(shares.values()), abs=1e-5)


@pytest.mark.parametrize("number", [0.1, 10])
@pytest.mark.parametrize("efficacy", [0, 1])
@pytest.mark.parametrize("disease", [None, "rsv-adults"])
def test_extremes_and_empty_bands_give_finite_results(number, efficacy, disease):
    table = ages_only(["0-19", "20-39", "40-64", "65+"], [1e5, 0, 1e5, 2e4], [1, 0, 20, 200], [70, 50, 30, 12])
    scenario = ON.replace(reproduction_number=number, efficacy=efficacy, disease=disease, strategy="optimal_spread")
    frame = compared(table, scenario)
    assert np.isfinite(frame.select_dtypes("number")).all(axis=None)
    assert frame["percent_averted"].between(-1e-6, 100).all() and (efficacy or frame["averted"].abs().max() < 1e-6)
    assert frame.groupby("outcome")["chance_best"].sum().tolist() == pytest.approx([1] * 6)


def first_days(**settings):
    daily = daily_events(evaluate(load_risk_table("california"), ON.replace(**settings), ["random"]))
    return daily.query("strategy == 'none'").set_index("day")


def test_on_its_first_day_the_epidemic_has_the_direct_models_rates():
    direct = evaluate(load_risk_table("california"), Scenario(horizon_days=1), ["random"])
    for outcome in ("infections", "deaths"):
        assert first_days(horizon_days=1)[outcome][0] == pytest.approx(direct.total_burden(outcome), rel=2e-3)


def test_weekly_growth_and_the_present_level_are_met():
    days = first_days(weekly_growth=0.2, weekly_infections=7000, horizon_days=15)
    assert days["infections"][7] / days["infections"][0] == pytest.approx(1.2, rel=2e-3)
    assert days["infections"][0] == pytest.approx(1000 * 1.2 ** (0.5 / 7), rel=2e-3)
    lagged = first_days(weekly_growth=0.2, weekly_deaths=70, horizon_days=2)
    assert lagged["deaths"][0] == pytest.approx(10 * 1.2 ** (23.5 / 7), rel=2e-3)
    with pytest.raises(InputError, match="infected at once"):
        first_days(weekly_deaths=10**7)


@pytest.mark.parametrize("id, disease", [("usa", "flu-seasonal"), ("ken", "covid-2020"), ("deu", "rsv-adults")])
def test_by_default_r_infects_the_profiles_share_of_people(id, disease):
    scenario = Scenario(jurisdiction=id, disease=disease, draws=1)
    direct, spread = (vaxdash.compare(each)["burden"][0] for each in (scenario, scenario.replace(transmission=True)))
    assert spread == pytest.approx(direct, rel=1e-3)


def test_the_days_add_up_to_the_totals_and_beds_hold_the_last_days_admissions():
    scenario = Scenario(jurisdiction="usa", disease="flu-2009", transmission=True, per_week=5 * 10**6, draws=1)
    daily, totals = vaxdash.epidemic(scenario), vaxdash.compare(scenario).set_index(["strategy", "outcome"])
    row = totals.loc["oldest_first", "admissions"]
    days = daily.query("strategy == 'oldest_first'")
    assert days["admissions"].sum() == pytest.approx(row["burden"] - row["averted"], rel=1e-3)
    np.testing.assert_allclose(days["beds_occupied"], days["admissions"].rolling(5, min_periods=1).sum(), rtol=1e-6)


def test_each_cell_of_the_map_is_what_that_scenario_gives():
    cells = decision_map(small_place(), ON)
    assert len(cells) == 400 and cells["reproduction_number"].agg(["min", "max"]).tolist() == [0.8, 2]
    for cell in cells.iloc[[7, 129, 255, 398]].itertuples():
        planner = Planner(small_place(), ON.replace(reproduction_number=cell.reproduction_number, quota=cell.quota))
        shares = planner.shares(mapped_plans(planner))[1]
        second, first = sorted(shares.values())[-2:]
        assert (shares[cell.best], cell.lead) == pytest.approx((first, 100 * (first - second)), abs=0.01)


def test_contacts_are_reciprocal_and_a_users_own_replace_them():
    place = small_place().place
    people = place.population.people.sum(axis=(0, 2, 3, 4))
    met = people[:, None] * contacts_of(place).by_setting.sum(axis=0)
    np.testing.assert_allclose(met, met.T)
    ten_each = 10 * np.tile([people[:2].sum(), people[2:].sum()], (2, 1)) / people.sum()
    own = ON.replace(contacts={"ages": ["0-49", "50+"], "contacts": ten_each.tolist()})
    found = Planner(small_place(), own).transmission_model.outbreak.contacts
    assert found.totals == pytest.approx([10] * 5) and found.borrowed_from is None


def test_each_draw_has_its_own_r_whatever_its_contacts():
    outbreak, random = (
        Planner(small_place(), ON.replace(disease="flu-2009")).transmission_model.outbreak,
        np.random.default_rng(0),
    )
    mixing = outbreak.mixing(Variation(np.array([0.9, 1.7]), random.lognormal(size=(4, 2)), random.lognormal(size=2)))
    for run, number in enumerate([0.9, 1.7]):
        contacts = np.tensordot(mixing.setting_scale[:, run], mixing.contacts, 1)
        assert np.linalg.eigvals(2.5 * mixing.susceptibility[:, run, None] * contacts).real.max() == pytest.approx(
            number
        )


def test_fairness_and_regions_add_up_to_the_result_under_transmission():
    scenario = Scenario(jurisdiction="us-vt", transmission=True, per_week=9000, strategy="age_county", draws=50)
    deaths = vaxdash.compare(scenario).set_index(["strategy", "outcome"]).loc["age_county", "deaths"]
    regions = vaxdash.by_region(scenario)
    assert regions["deaths_per_100k_averted"] @ regions["people"] / 1e5 == pytest.approx(deaths["averted"])
    assert deaths["averted_low"] < deaths["averted"] < deaths["averted_high"]
    gap = vaxdash.difference(scenario, scenario).set_index("outcome").loc["deaths"]
    assert gap["difference_low"] == gap["difference_high"] == 0


def test_a_one_sided_matrix_is_averaged_with_what_the_other_side_reports():
    """In two equal bands, 6 contacts one way and 2 the other become 4 each."""
    place = invented(["0-49", "50+"], [1e5, 1e5], [1, 10], [50, 20]).place
    own = ContactTable(ages=("0-49", "50+"), contacts=((1, 6), (2, 3)))
    np.testing.assert_allclose(contacts_of(place, own).by_setting[0], [[1, 4], [4, 3]])


def test_strategies_that_tie_share_the_chance_of_being_best():
    result = evaluate(small_place(), ON.replace(quota=10**9, draws=20), ["random", "age"])
    assert chance_best(estimate(result), "deaths") == {"random": 0.5, "age": 0.5}
