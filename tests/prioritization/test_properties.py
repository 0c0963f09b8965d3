"""What must hold for any scenario."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.support.small_places import compared, gains_from, small_place
from vaxdash import Scenario
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OBJECTIVES, OUTCOMES
from vaxdash.prioritization.plans.catalogue import FACTORS
from vaxdash.prioritization.plans.catalogue import STRATEGIES as EVERY_STRATEGY
from vaxdash.prioritization.plans.queues import vulnerable_regions
from vaxdash.prioritization.questions.curves import doses_needed, efficacy_curves, quota_curves, reserve_curve
from vaxdash.prioritization.questions.fairness import by_region, fairness
from vaxdash.prioritization.questions.tables import allocation
from vaxdash.risk.groups import to_condition_sets
from vaxdash.views.prioritization.allocation_list import AllocationList

STRATEGIES = [
    name
    for name, about in EVERY_STRATEGY.items()
    if not about.follows_supply and about.needs != "transmission" and name != "guidance"
]
TIERS = [
    {"any_of": [{"age": "80+"}, {"condition": "diabetes", "region": "North"}]},
    {"any_of": [{"age": "65+"}, {"group": "prisoner"}]},
]
shares = st.integers(0, 20).map(lambda step: step / 20)
quotas = st.integers(0, 180_000)
places = st.integers(0, 3).map(small_place)


def scenarios(**fixed):
    fields = {
        "quota": quotas,
        "efficacy": shares,
        "objective": st.sampled_from(OBJECTIVES),
        "strategy": st.sampled_from(STRATEGIES),
        "factors": st.lists(st.sampled_from(FACTORS)),
        "tiers": st.just(TIERS),
        "uptake": st.just(1) | shares,
        "uptake_by_age": st.just({}) | st.fixed_dictionaries({"65+": shares}),
        "reserve": st.just(0) | shares,
        "per_week": st.none() | st.integers(500, 50_000),
        "delay_days": st.integers(0, 30),
        "first_groups": st.sampled_from([None, (), ("prisoner",)]),
        "minimum_age": st.sampled_from([None, 0, 12, 65]),
        "epidemic_size": st.sampled_from([1, 0.5, 3]),
    }
    return st.builds(Scenario, **(fields | {name: st.just(value) for name, value in fixed.items()}))


def totals(result):
    return np.array([[result.total(outcome, strategy) for outcome in OUTCOMES] for strategy in result.averted])


def assert_no_less(more, less):
    assert (more >= less * (1 - 1e-7) - 1e-9).all()


@given(places, scenarios())
def test_people_vaccinated_equal_the_quota_or_everyone_willing_and_never_exceed_a_groups_uptake(table, scenario):
    result = evaluate(table, scenario)
    old = table.position("age") >= 3
    willing = (
        table.people
        * result.settings.eligible
        * np.where(old, scenario.uptake_by_age.get("65+", scenario.uptake), scenario.uptake)
    )
    for strategy in STRATEGIES:
        vaccinated = result.vaccinated(strategy)
        assert vaccinated.sum() == pytest.approx(min(scenario.quota, willing.sum()), abs=1e-6)
        assert (vaccinated >= 0).all() and (vaccinated <= willing * (1 + 1e-12)).all()
        for outcome in OUTCOMES:
            assert_no_less(result.burden[outcome], result.averted[strategy][outcome])


@given(places, scenarios(), st.sampled_from(["quota", "efficacy"]))
def test_zero_quota_or_efficacy_averts_nothing(table, scenario, field):
    frame = compared(table, scenario.replace(draws=20, **{field: 0}))
    assert not frame[["averted", "averted_low", "averted_high", "percent_averted"]].to_numpy().any()


@given(places, scenarios(), quotas)
def test_more_doses_never_avert_less(table, scenario, extra):
    more = scenario.replace(quota=scenario.quota + extra)
    assert_no_less(totals(evaluate(table, more)), totals(evaluate(table, scenario)))


@given(places, scenarios(), st.integers(100, 50_000))
def test_a_slower_pace_never_averts_more(table, scenario, pace):
    slower = scenario.replace(per_week=min(pace, scenario.per_week or pace))
    assert_no_less(totals(evaluate(table, scenario)), totals(evaluate(table, slower)))


@given(places, scenarios(per_week=None, reserve=0))
def test_optimal_equals_a_linear_program_and_nothing_beats_it(table, scenario):
    result = evaluate(table, scenario)
    settings = result.settings
    gains = gains_from(result, scenario.delay_days)[scenario.objective]
    sizes, first = table.people * settings.willing, np.broadcast_to(settings.first, gains.shape)
    first_share = min(scenario.quota / max(sizes[first].sum(), 1e-9), 1)
    program = linprog(
        -gains[~first], A_ub=[sizes[~first]], b_ub=[max(scenario.quota - sizes[first].sum(), 0)], bounds=(0, 1)
    )
    best = result.total(scenario.objective, "optimal")
    assert best == pytest.approx(first_share * gains[first].sum() - program.fun, rel=1e-6, abs=1e-5)
    assert_no_less(np.array(best), totals(result)[:, list(OUTCOMES).index(scenario.objective)])


@given(places, scenarios(per_week=None, reserve=0), st.sampled_from(FACTORS))
def test_allowing_another_factor_never_lowers_the_objective(table, scenario, factor):
    wider = scenario.replace(factors=(*scenario.factors, factor))
    assert_no_less(*(np.array(evaluate(table, each).total(each.objective, "custom")) for each in (wider, scenario)))


@given(places, scenarios(efficacy=1, waning_death=0, waning_infection=0, draws=50))
def test_a_perfect_vaccine_that_never_wanes_gives_finite_results(table, scenario):
    assert np.isfinite(compared(table, scenario).select_dtypes("number")).all(axis=None)


@given(places, scenarios(reserve=0))
def test_a_reserve_of_nothing_changes_nothing(table, scenario):
    result = evaluate(table, scenario)
    assert reserve_curve(result, np.zeros(1), "deaths").sum() == pytest.approx(result.total("deaths"), abs=1e-9)


@given(places, scenarios(), shares)
def test_the_reserved_share_reaches_the_vulnerable_regions(table, scenario, reserve):
    result = evaluate(table, scenario.replace(reserve=reserve))
    settings = result.settings
    there = vulnerable_regions(table.jurisdiction)[table.position("region")] & ~settings.first
    due = min(
        reserve * max(settings.people_vaccinated - settings.first_tier_size, 0),
        (table.people * settings.willing)[:, there].sum(),
    )
    assert result.vaccinated()[:, there].sum() >= due - 1e-6


@given(places, scenarios(strategy="tiers", first_groups=(), reserve=0, uptake=1, uptake_by_age={}, minimum_age=0))
def test_overlapping_tiers_count_nobody_twice(table, scenario):
    overlapping = [
        {"any_of": [{"age": "80+"}, {"age": "65+", "sex": "male"}]},
        {"any_of": [{"age": "65+"}, {"age": "80+"}]},
    ]
    apart = [
        {"any_of": [{"age": "80+"}, {"age": "65-79", "sex": "male"}]},
        {"any_of": [{"age": "65-79", "sex": "female"}]},
    ]
    one, other = (evaluate(table, scenario.replace(tiers=tiers)).vaccinated() for tiers in (overlapping, apart))
    np.testing.assert_allclose(one, other)
    assert one.sum() == pytest.approx(min(scenario.quota, table.people.sum()))


@given(places, scenarios(), st.integers(1000, 8000), st.sampled_from([0, 0.25, 0.9]))
def test_a_paced_rollout_equals_the_sum_over_its_weeks(table, scenario, per_week, waning):
    scenario = scenario.replace(per_week=per_week, waning_infection=waning)
    result = evaluate(table, scenario, [scenario.strategy])
    queue, exact, covered = result.plans[scenario.strategy].queue, np.zeros(len(OUTCOMES)), 0
    for week in range(26):
        reach = queue.lines.reach(np.array([float(min(per_week * (week + 1), scenario.quota))]))
        now = to_condition_sets(queue.weighted_coverage(reach, np.ones(1)), len(table.people))
        exact += [np.vdot(gain, now - covered) for gain in gains_from(result, 7 * week + scenario.delay_days).values()]
        covered = now
    np.testing.assert_allclose(totals(result)[0], exact, rtol=1e-4, atol=1e-9)


@given(places, scenarios(), quotas, shares)
def test_curves_pass_through_what_the_engine_gives_there(table, scenario, quota, efficacy):
    result, strategy = evaluate(table, scenario), scenario.strategy
    on_curve = quota_curves(result, "deaths", np.array([0.0, quota]))[strategy]
    assert on_curve == pytest.approx([0, evaluate(table, scenario.replace(quota=quota)).total("deaths")], abs=1e-7)
    on_curve = efficacy_curves(result, scenario.objective, np.array([efficacy]))[strategy][0]
    elsewhere = evaluate(table, scenario.replace(efficacy=efficacy))
    assert on_curve == pytest.approx(elsewhere.total(scenario.objective), rel=1e-3, abs=1e-7)


@given(places, scenarios(), shares)
def test_the_doses_needed_are_enough_and_one_person_fewer_is_not(table, scenario, share):
    needed = doses_needed(evaluate(table, scenario), "deaths", share).dropna().set_index("strategy")["people"]

    def averts(quota):
        return evaluate(table, scenario.replace(quota=quota), [scenario.strategy]).share("deaths")

    if scenario.strategy not in needed:
        assert averts(10**9) < share
    else:
        people = int(needed[scenario.strategy])
        assert averts(people) >= share - 1e-9
        assert people == 0 or averts(people - 1) < share


@given(places, scenarios())
def test_the_allocation_list_holds_whole_people_who_add_up_exactly(table, scenario):
    result = evaluate(table, scenario)
    listed = AllocationList(result).by_region()
    assert listed["people"].dtype.kind == "i" and (listed["people"] > 0).all()
    assert listed["people"].sum() == round(result.settings.people_vaccinated)
    assert listed["doses"].sum() == result.settings.doses_used
    exact = allocation(result, ["region"]).set_index("region")["vaccinated"]
    assert (listed.groupby("region")["people"].sum().reindex(exact.index, fill_value=0) - exact).abs().max() < 1


@given(places, scenarios())
def test_each_breakdown_adds_up_to_the_whole(table, scenario):
    result = evaluate(table, scenario)
    for rows in (by_region(result), *(rows for _, rows in fairness(result).groupby("factor"))):
        assert rows["vaccinated"].sum() == pytest.approx(result.settings.people_vaccinated, abs=1e-6)
        assert (rows["deaths_per_100k_averted"] * rows["people"]).sum() / 1e5 == pytest.approx(result.total("deaths"))
