"""Doses, deliveries, products and people already vaccinated. The check values are an independent calculation's."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxdash
from tests.support.small_places import ages_only, small_place
from vaxdash import InputError, Scenario
from vaxdash.api import run_chosen
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.plans.queues import vulnerable_regions
from vaxdash.prioritization.questions.doses import FATES, dose_account
from vaxdash.prioritization.questions.stretch import Stretch
from vaxdash.views.prioritization import cautions
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.plan_list import PlanList

PLAIN = {"disease": "covid-2020", "strategy": "oldest_first", "first_groups": ()}
SENEGAL = Scenario(jurisdiction="sen", **PLAIN)
THREE = "0=200000,60=320000,120=680000"
TWO_PRODUCTS = {
    "deliveries": [{"day": 0, "doses": 400_000}, {"day": 0, "doses": 400_000, "product": "B"}],
    "products": {"B": {"efficacy": 0.7, "maximum_age": 65, "doses_per_person": 1}},
}
EXPIRING = {"deliveries": [{"day": 0, "doses": 400_000, "last_day": 90}], "per_week": 10_000}


@pytest.mark.parametrize(
    "settings, remaining, averted",
    [
        ({"doses": 1_200_000}, 1220.5, 732.9),
        ({"deliveries": THREE}, 1220.5, 541.5),
        ({"deliveries": THREE, "delay_days": 42}, 1220.5, 374.0),
        ({"deliveries": THREE, "per_week": 30_000}, 1220.5, 471.2),
        ({"doses": 1_200_000, "already_vaccinated": {"65+": 0.6}}, 754.6, 378.0),
        ({"doses": 1_200_000, "already_vaccinated": {"65+": 0.6}, "uptake": 0.7}, 754.6, 171.8),
        (TWO_PRODUCTS, 1220.5, 546.1),
        (EXPIRING, 1220.5, 281.7),
    ],
    ids=str,
)
def test_senegal_s_check_values(settings, remaining, averted):
    result = run_chosen(SENEGAL.replace(**settings))
    assert [result.total_burden("deaths"), result.total("deaths")] == pytest.approx([remaining, averted], rel=0.005)


def test_doses_that_will_expire_are_counted_and_warned_of():
    account = vaxdash.deliveries(SENEGAL.replace(**EXPIRING))
    assert account[["people", "given", "expired", "unused"]].to_numpy().tolist() == [[90_000, 180_000, 220_000, 0]]
    warnings = " ".join(account.attrs["warnings"])
    assert "220,000 doses will expire unused" in warnings and "A usual delay to protection is 42 days" in warnings


@pytest.mark.parametrize(
    "settings", [{}, {"per_week": 3000, "delay_days": 20}, {"transmission": True, "reserve": 0.4}], ids=str
)
def test_one_product_on_day_0_is_the_quota(settings):
    plain = evaluate(small_place(), Scenario(quota=36_000, strategy="recommended", **settings))
    for supply in ({"doses": 80_000}, {"deliveries": "0=80000"}):
        result = evaluate(small_place(), Scenario(wastage=0.1, strategy="recommended", **supply, **settings))
        for strategy in plain.plans:
            assert result.total("dalys", strategy) == pytest.approx(plain.total("dalys", strategy), rel=1e-6)


AGES = {
    "young": {"maximum_age": 50, "efficacy": 0.6, "doses_per_person": 1},
    "old": {"minimum_age": 65, "efficacy": 0.99},
}
LOTS = st.builds(
    lambda day, doses, product, life: {"day": day, "doses": doses, "product": product, "last_day": life and day + life},
    st.integers(0, 250),
    st.integers(0, 120_000),
    st.sampled_from([None, *AGES]),
    st.none() | st.integers(1, 120),
)


@given(
    st.lists(LOTS, min_size=1, max_size=5),
    st.none() | st.integers(300, 30_000),
    st.sampled_from([0, 0.13]),
    st.sampled_from(["oldest_first", "random", "optimal", "comorbidity"]),
    st.sampled_from([0, 0, 0.6]),
)
def test_every_dose_is_accounted_for_and_nobody_is_served_twice_early_or_at_the_wrong_age(
    lots, pace, wastage, strategy, reserve
):
    scenario = Scenario(
        deliveries=lots,
        products=AGES,
        per_week=pace,
        wastage=wastage,
        strategy=strategy,
        reserve=reserve,
        uptake=0.9,
        already_vaccinated={"80+": 0.5},
    )
    result = evaluate(small_place(), scenario, [strategy])
    settings, table, plan = result.settings, result.table, result.plans[strategy]
    account, listed = dose_account(settings), AllocationList(result).by_region()
    assert account[list(FATES)].sum(axis=1).tolist() == [lot["doses"] for lot in lots] and (
        account[list(FATES)] >= 0
    ).all(axis=None)
    assert (
        listed.groupby("delivery")["doses"].sum().reindex(account["delivery"], fill_value=0).tolist()
        == account["given"].tolist()
    )
    assert result.vaccinated().sum() == pytest.approx(account["people"].sum(), abs=1)
    assert (result.vaccinated() <= table.people * settings.willing * (1 + 1e-9)).all()
    people, so_far, before = table.people * settings.willing, 0, np.zeros(5)
    people = people if plan.queue.rows > 2 else table.block_people * settings.willing
    for step in (step for step in plan.schedule.steps if step.lot is not None):
        lot, so_far = lots[step.lot], so_far + step.people
        by_age = table.total_by(
            "age", people * plan.queue.weighted_coverage(plan.queue.lines.reach(np.array([so_far])), np.ones(1))
        )
        barred = {None: [0], "young": [0, 2, 3, 4], "old": [0, 1, 2]}[lot["product"]]
        assert (by_age - before)[barred] == pytest.approx(0, abs=1e-3) and (by_age - before).sum() == pytest.approx(
            step.people, abs=1e-3
        )
        assert (
            lot["day"]
            <= step.day
            <= (math.inf if lot["last_day"] is None else lot["last_day"] - 28 * (lot["product"] != "young"))
        )
        assert pace is None or step.day == math.inf or step.people <= pace
        before = by_age


@pytest.mark.parametrize("reserve", [0.1, 0.5, 1])
def test_a_reserve_holds_with_products_for_different_ages(reserve):
    """Where no age limit bites, the doses go as those of one product do. Where one does, the share is still met."""
    shared = {"reserve": reserve, "strategy": "oldest_first", "first_groups": ["health_worker"], "minimum_age": 0}
    lots = [{"day": 0, "doses": 2_000_000}, {"day": 0, "doses": 4_000_000, "product": "B"}]
    one, adults, under_60 = (
        run_chosen(Scenario(**shared, **supply))
        for supply in (
            {"quota": 3_000_000},
            {"deliveries": lots, "products": {"B": {"minimum_age": 10}}},
            {"deliveries": lots, "products": {"B": {"maximum_age": 60}}},
        )
    )
    assert adults.settings.age_lines is not None
    assert adults.vaccinated() == pytest.approx(one.vaccinated(), abs=1e-3)
    table, later = under_60.table, under_60.vaccinated() * ~under_60.settings.first
    vulnerable = table.total_by("region", later)[vulnerable_regions(table.jurisdiction)].sum()
    assert under_60.vaccinated().sum() == pytest.approx(3_000_000)
    assert vulnerable >= reserve * later.sum() - 1
    assert table.total_by("age", under_60.vaccinated())[6:].sum() <= 1_000_001


def test_the_better_product_goes_first_and_within_one_the_earliest_last_day():
    lots = [
        {"day": 0, "doses": 2000, "product": "weak"},
        {"day": 0, "doses": 2000},
        {"day": 0, "doses": 2000, "last_day": 60},
    ]
    scenario = Scenario(deliveries=lots, products={"weak": {"efficacy": 0.5}}, per_week=1000)
    steps = evaluate(small_place(), scenario, ["optimal"]).settings.schedule.steps
    assert [(step.day, step.lot) for step in steps[:3]] == [(0, 2), (7, 1), (14, 0)]


def test_a_line_opens_in_the_week_of_the_delivery_that_reaches_it():
    tiers = [{"any_of": [{"age": "80+"}]}, {"any_of": [{"age": "65-79"}]}]
    result = run_chosen(SENEGAL.replace(deliveries="0=20000,60=900000", strategy="tiers", tiers=tiers))
    assert [line.opening_week for line in PlanList(result).lines] == [1, 9, None]


def test_a_product_s_limit_inside_a_band_is_rounded_inward_and_said():
    products = {"B": {"minimum_age": 62}}
    result = run_chosen(SENEGAL.replace(deliveries=TWO_PRODUCTS["deliveries"], products=products))
    assert any("given to nobody aged 60 to 64" in text for text in cautions.warnings(result))


def test_under_transmission_the_already_vaccinated_are_a_first_delivery_that_every_run_has():
    """With R solved without them, the burden that remains is that left by vaccinating them now."""
    scenario = SENEGAL.replace(transmission=True, disease="flu-1957")
    old = vaxdash.allocate(scenario).set_index("age")["people"]["65-69":].sum()
    first, both = (run_chosen(scenario.replace(quota=round(old + more))) for more in (0, 2e6))
    after = run_chosen(scenario.replace(quota=2_000_000, already_vaccinated={"65+": 1}))
    assert after.total_burden("deaths") == pytest.approx(first.total_burden("deaths") - first.total("deaths"), rel=1e-4)
    assert after.total("deaths") == pytest.approx(both.total("deaths") - first.total("deaths"), rel=1e-4)
    assert (after.burden["deaths"] >= 0).all()


def test_a_given_r_is_today_s_with_the_already_vaccinated_protected():
    """Half are immune for good, so the other half have an epidemic of the usual final size."""
    vaccine = {"efficacy": 1, "all_or_nothing": True, "horizon_days": 730, "infected_now": 1e-5, "quota": 0}
    pathogen = {"fatality": 0.001, "infected": 0.5, "age_pattern": "flat"}
    scenario = Scenario(
        pathogen=pathogen, transmission=True, reproduction_number=1.5, already_vaccinated={"0+": 0.5}, **vaccine
    )
    result = evaluate(ages_only(["0+"], [1e6], [2], [40]), scenario, ["optimal"])
    assert result.total_burden("infections") == pytest.approx(5e5 * 0.5828, rel=0.005)


def test_under_transmission_each_product_has_its_own_efficacy():
    scenario = SENEGAL.replace(transmission=True, disease="flu-1957")
    named = scenario.replace(
        deliveries=[{"day": 10, "doses": 4_000_000, "product": "B"}], products={"B": {"efficacy": 0.4}}
    )
    plain = scenario.replace(doses=4_000_000, efficacy=0.4, delay_days=10)
    assert run_chosen(named).total("deaths") == pytest.approx(run_chosen(plain).total("deaths"))


@pytest.mark.parametrize(
    "settings, field, words",
    [
        ({"deliveries": "0=200,000"}, "deliveries", "day=doses"),
        ({"deliveries": [{"day": 0, "doses": 5, "product": "Z"}]}, "deliveries", "unknown product 'Z'"),
        ({"deliveries": [{"day": 30, "doses": 5, "last_day": 10}]}, "deliveries", "before it arrives"),
        ({"deliveries": "0=5", "quota": 3}, "quota", "given twice"),
        ({"deliveries": ",".join(["0=5"] * 61)}, "deliveries", "at most 60"),
        ({"products": {"B": {"maximum_age": 10}}}, "products", "under its minimum"),
        ({"already_vaccinated": {"nurses": 0.5}}, "already_vaccinated", "no group called 'nurses'"),
        ({"budget": 1000}, "budget", "needs the price"),
    ],
)
def test_a_mistake_names_its_setting(settings, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        vaxdash.compare(SENEGAL.replace(**settings))
    assert refusal.value.field == field


def test_a_campaign_survives_its_link_and_its_flags(cli):
    scenario = SENEGAL.replace(
        **TWO_PRODUCTS, first_day="2027-03-03", already_vaccinated={"65+": 0.6, "health_worker": 0.8}
    )
    assert read_query(Scenario, parse_query(to_query(scenario)), lambda read: read) == (scenario, {})
    flags = (
        "--jurisdiction",
        "sen",
        "--disease",
        "covid-2020",
        "--deliveries",
        THREE,
        "--already-vaccinated",
        "65+=0.6",
    )
    rows = json.loads(cli("allocation-list", *flags, "--strategy", "recommended", "--format", "json").out)
    assert sum(row["doses"] for row in rows) == 1_200_000 and {row["day"] for row in rows} == {0, 60, 120}


@pytest.mark.parametrize(
    "place, people, expected",
    [("ind", 20e6, (0.723, 0.515)), ("ind", 150e6, (0.878, 0.813)), ("nga", 2e6, (0.756, 0.560))],
)
def test_one_dose_or_a_fifth_breaks_even_at_the_check_values(place, people, expected):
    scenario = Scenario(jurisdiction=place, quota=people, objective="deaths", **PLAIN)
    assert [vaxdash.stretch(scenario, times)["break_even"][0] for times in (2, 5)] == pytest.approx(expected, abs=0.005)


def test_the_break_even_is_one_over_n_with_equal_risks_and_higher_for_a_leaky_vaccine():
    table, pathogen = ages_only(["0+"], [1e6], [2], [40]), {"fatality": 1e-6, "infected": 0.5, "age_pattern": "flat"}
    direct = Scenario(pathogen=pathogen, quota=100_000, efficacy=1, strategy="random", objective="cases")
    spreading = direct.replace(transmission=True, reproduction_number=2, horizon_days=730, infected_now=1e-5)
    found = [
        Stretch(evaluate(table, scenario), 5).break_even
        for scenario in (direct, spreading.replace(all_or_nothing=True), spreading)
    ]
    assert found == pytest.approx([0.2, 0.2, 0.331], abs=0.002)
    assert math.isnan(Stretch(evaluate(table, direct.replace(quota=10**6)), 2).break_even)


def test_fewer_visits_raise_the_pace_and_a_smaller_dose_does_not():
    scenario = SENEGAL.replace(quota=260_000, per_week=10_000)
    assert math.isnan(vaxdash.stretch(scenario, 2, fraction=True)["break_even"][0])
    row = vaxdash.stretch(scenario, 2, relative_efficacy=0.8).iloc[0]
    by_hand = run_chosen(scenario.replace(quota=520_000, per_week=20_000, efficacy=0.8 * 0.95))
    assert row["percent_averted_stretched"] == pytest.approx(100 * by_hand.share("dalys"))
