"""Each line's worth, and local prices. The check values are an independent calculation's."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import vaxdash
from tests.support.small_places import small_place
from vaxdash import InputError, Scenario
from vaxdash.api import run_chosen
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import Estimates, Samples, estimate
from vaxdash.views.prioritization.value import PlanValue, prices_of
from vaxdash.views.prioritization.where_to_stop import WhereToStop

POUNDS = {
    "price": 15,
    "administration_cost": 10,
    "admission_cost": 4000,
    "willingness_to_pay": 20_000,
    "currency": "GBP",
}
BOOSTER = Scenario(jurisdiction="gbr", disease="covid-endemic", strategy="oldest_first", first_groups=(), **POUNDS)


def valued(scenario):
    result = run_chosen(scenario)
    return PlanValue(result, estimate(result)), WhereToStop(result)


@pytest.mark.parametrize(
    "ages, expected",
    [
        ("85-89", [139, 406, 292.9]),
        ("75-79", [307, 1553, 146.9, 1666]),
        ("50-54", [1780, 10_226, 53.9, 7379]),
        ("45-49", [3980, 37_764, 10.4, 24_726]),
    ],
)
def test_the_uk_s_check_values(ages, expected):
    row = vaxdash.plan_lines(BOOSTER).set_index("ages").loc[ages]
    found = row[["needed_per_admission", "needed_per_death", "break_even_price", "net_cost_per_daly"]].tolist()
    assert found[: len(expected)] == pytest.approx(expected, rel=0.01) and (len(expected) == 4 or found[3] < 0)


def test_the_uk_stops_at_50_though_the_whole_programme_is_within_the_limit():
    value, rows = valued(BOOSTER.replace(quota=60_000_000))
    assert rows.verdict.startswith("At 15 GBP a dose, vaccination is worth its cost as far as people aged 50 to 54")
    assert "within the limit of 20,000 GBP" in value.sentence


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"strategy": "recommended", "first_groups": None, "per_week": 500_000},
        {"strategy": "optimal", "wastage": 0.1},
        {"transmission": True, "deliveries": "0=9000000,50=9000000"},
    ],
    ids=str,
)
def test_the_lines_net_benefits_add_up_to_the_programme_s(settings):
    value, rows = valued(BOOSTER.replace(draws=10, **settings))
    assert rows.frame["net_benefit"].sum() == pytest.approx(value.figures["net_benefit"].value, rel=1e-5)


@pytest.mark.parametrize("place, limit", [("mwi", 128), ("ken", 746), ("deu", 38_151)])
def test_a_country_s_limit_follows_its_income(place, limit):
    assert prices_of(run_chosen(Scenario(jurisdiction=place)).settings).willingness_to_pay == pytest.approx(
        limit, abs=0.5
    )


def test_an_admission_is_so_many_days_in_hospital_and_giving_a_dose_goes_by_income():
    """Kenya's limit of $746 is 0.35 of its GDP per head, a day is 0.0069 of that, and the disease's stay is 12 days."""
    prices = prices_of(run_chosen(Scenario(jurisdiction="ken", disease="covid-2020")).settings)
    assert [prices.admission_cost, prices.administration_cost] == pytest.approx(
        [746 / 0.35 * 0.0069 * 12, 2.65], rel=1e-3
    )


def test_no_verdict_is_given_at_another_country_s_prices(cli):
    malawi = Scenario(jurisdiction="mwi", disease="covid-2020")
    value, rows = valued(malawi)
    said = " ".join([value.sentence, *value.notes, rows.verdict, cli("plan-value", "--jurisdiction", "mwi").err])
    assert (
        "within the limit" not in said
        and "worth its cost" not in said
        and "our estimate, from GDP per head in 20" in said
    )
    value, rows = valued(malawi.replace(price=35))
    assert (
        "the limit of $128" in value.sentence
        and "$35 (as typed)" in " ".join(value.notes)
        and "US prices" not in value.sentence
    )
    unknown = evaluate(small_place(), Scenario(price=3))
    assert PlanValue(unknown, estimate(unknown)).sentence.startswith("We have no local costs")
    assert WhereToStop(unknown).rows_worth_it is None and len(WhereToStop(unknown).table().header) == 5


def with_dalys(dalys, limit):
    """The UK's 1 million doses, which cost 25 million, with these draws of DALYs averted and no admissions."""
    result = run_chosen(BOOSTER.replace(quota=10**6, admission_cost=0, willingness_to_pay=limit))
    drawn = {"oldest_first": {"admissions": 0 * dalys, "deaths": 0 * dalys, "dalys": dalys}}
    return PlanValue(result, Estimates({}, {}, {}, Samples({}, drawn, {}))), result.total("dalys")


def test_the_chance_of_being_within_the_limit_is_the_share_of_draws_that_repay_the_cost():
    """A limit of 20,000 needs 1,250 DALYs, one standard deviation under these draws' mean."""
    value, _ = with_dalys(1500 + 250 * norm.ppf((np.arange(1000) + 0.5) / 1000), 20_000)
    assert value.chance_worth_it == pytest.approx(0.8413, abs=0.001)


def test_a_verdict_never_contradicts_the_figures_beside_it():
    _, dalys = with_dalys(np.ones(5), 1)
    just_over, _ = with_dalys(np.ones(5), 25e6 / dalys - 0.3)
    own, limit = (
        float(text.split(" GBP")[0].split()[-1].replace(",", ""))
        for text in just_over.sentence.split(": ")[1].split("above")
    )
    assert own > limit
    unlikely, _ = with_dalys(np.ones(5), 2 * 25e6 / dalys)
    assert "within" not in unlikely.sentence and "too unsure to call" in unlikely.sentence


def test_a_budget_buys_and_gives_whole_courses_with_wastage(cli):
    """A course of two doses costs 2 x (9 / 0.9 + 2.5) = 25."""
    flags = (
        "--jurisdiction",
        "ken",
        "--disease",
        "covid-2020",
        "--price",
        9,
        "--administration-cost",
        2.5,
        "--wastage",
        0.1,
    )
    lines = pd.read_csv(io.StringIO(cli("plan-lines", *flags, "--budget", 1_000_010, "--format", "csv").out))
    assert lines["vaccinated"].sum() == pytest.approx(40_000)
    assert list(lines.columns[:4]) == ["line", "ages", "people", "vaccinated"]


def test_every_dose_delivered_is_paid_for_at_its_product_s_price():
    lots = [{"day": 0, "doses": 1000, "last_day": 0}, {"day": 0, "doses": 500, "product": "B"}]
    scenario = BOOSTER.replace(deliveries=lots, products={"B": {"price": 4}}, doses_per_person=2)
    assert valued(scenario)[0].figures["programme_cost"].value == 1000 * 15 + 500 * 4 + 500 * 10


def test_local_admission_rates_replace_the_profile_s_and_deaths_follow():
    usual, own = (run_chosen(BOOSTER.replace(admission_rates=rates, horizon_days=200)) for rates in ({}, {"75+": 900}))
    old = own.table.position("age") >= 15
    admissions, before = (result.burden["admissions"].sum(axis=0) for result in (own, usual))
    assert admissions[old].sum() == pytest.approx(0.009 * own.table.stratum_people[old].sum())
    assert admissions[~old] == pytest.approx(before[~old])
    assert own.burden["deaths"].sum(axis=0) / admissions == pytest.approx(usual.burden["deaths"].sum(axis=0) / before)
    with pytest.raises(InputError, match="cut a band"):
        vaxdash.compare(BOOSTER.replace(admission_rates={"77+": 900}))
