"""The plan to announce, on places where the right advice is plain, and on the deaths that followed."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import vaxdash
from tests.support.small_places import ages_only, invented, small_place, table_of
from vaxdash import Scenario
from vaxdash.built_in.track_record import shipped_scores
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.tables import impact_by_age
from vaxdash.storage.models import load_risk_table
from vaxdash.views.prioritization.recommendation import recommend
from vaxdash.views.prioritization.rule import announceable_rule

BANDS = ["20-49", "50-69", "70+"]


def with_a_condition(ratio, scale=1.0):
    """A million in each band, a fifth with the condition. Risk is five times as high in each older band."""
    people, deaths = scale * np.array([1e6] * 3), scale * np.array([100, 500, 2500])
    prevalence = {"illness": np.full((1, 3, 1, 1), 0.2)}
    place = invented(
        BANDS, people, deaths, [40, 25, 12], prevalence=prevalence, condition_hazard_ratios={"illness": ratio}
    )
    return table_of(place), Scenario(quota=round(scale * 1e6), objective="deaths")


def test_oldest_first_is_recommended_where_a_condition_adds_little():
    found = recommend(*with_a_condition(2))
    assert found.strategy == "oldest_first"
    assert found.words == "Go by age from the oldest. The supply covers ages 70 and over."
    assert found.gain_over_oldest_first == (0, 0, 0) and found.given_up_against_optimal == pytest.approx(0, abs=1e-6)


def test_a_condition_is_brought_forward_where_it_outweighs_age():
    """At 20 times the risk, a fifth of a band has 5/6 of its deaths. So the doses go to that fifth at 70+ and at 50-69,
    and to three quarters of the rest at 70+, where oldest first takes only that band.
    """
    table, scenario = with_a_condition(20)
    found = recommend(table, scenario)
    assert found.words == (
        "Go by age from the oldest, with people with a health condition brought forward. The supply covers people "
        "with a health condition aged 50 and over, and 75% of other people aged 70 and over."
    )
    protection = 0.95 * 0.9592
    assert found.gain_over_oldest_first.value == pytest.approx(
        100 * protection * (500 * 5 / 6 - 2500 / 6 / 4) / 3100, rel=0.04
    )
    assert evaluate(table, found.scenario).share("deaths") == pytest.approx(found.percent_averted / 100)


def test_the_same_gain_is_not_clear_where_it_rests_on_a_handful_of_deaths():
    assert recommend(*with_a_condition(20, scale=0.002)).strategy == "oldest_first"


def test_oldest_first_is_not_recommended_where_the_young_die_most():
    table = ages_only(["0-19", "20-39", "40-64", "65+"], [1e6] * 4, [1, 30, 3, 5], [70, 50, 30, 12])
    found = recommend(table, Scenario(quota=10**6))
    assert (found.strategy, found.words) == ("age", "Ages 20 to 39 first. The supply covers ages 20 to 39.")


def test_what_would_overturn_it_is_named_with_the_plan_that_would_follow():
    """At 85+ there are more deaths but fewer years to save."""
    table = ages_only(["20-64", "65-84", "85+"], [1e7, 1e6, 1e6], [1000, 1000, 2000], [40, 15, 5])
    found = recommend(table, Scenario(quota=10**6))
    assert found.strategy == "age"
    assert "Aim for the fewest deaths: by age from the oldest." in found.overturned_by


def test_counties_are_named_on_past_rates_but_not_on_the_forecast():
    found = vaxdash.recommend()
    assert any(part.region for tier in found.tiers for part in tier.any_of) and "overstated" in found.caveats[0]
    assert found.overturned_by[0].startswith(
        "Regions' risk is forecast, not taken from past deaths: by age from the oldest"
    )
    assert vaxdash.recommend(Scenario(jurisdiction="us-mi", objective="deaths")).strategy == "oldest_first"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "settings",
    [{}, {"per_week": 3000, "reserve": 0.3, "uptake": 0.8}, {"future_risk": "past"}, {"transmission": True}],
    ids=str,
)
def test_its_tiers_are_the_plan_use_neither_race_nor_sex_and_never_lose_to_oldest_first(seed, settings):
    table, scenario = small_place(seed, size=20_000), Scenario(quota=200_000 + 100_000 * seed, draws=200, **settings)
    found = recommend(table, scenario)
    assert not any(part.sex or part.race_ethnicity for tier in found.tiers for part in tier.any_of)
    result = evaluate(table, scenario.replace(tiers=found.tiers), ["tiers", "oldest_first"])
    assert 100 * result.share("dalys", "tiers") == pytest.approx(found.percent_averted, abs=1e-3)
    assert found.percent_averted >= 100 * result.share("dalys", "oldest_first") - 1e-3


def test_the_command_saves_tiers_that_repeat_the_plan(cli, tmp_path):
    place = ("--jurisdiction", "ken", "--disease", "flu-1918")
    (row,) = json.loads(cli("recommend", *place, "--save-tiers", tmp_path / "plan.json", "--format", "json").out)
    rows = json.loads(cli("compare", *place, "--tiers", tmp_path / "plan.json", "--format", "json").out)
    (again,) = (each for each in rows if (each["strategy"], each["outcome"]) == ("tiers", "dalys"))
    assert again["percent_averted"] == pytest.approx(row["percent_averted"])
    assert cli("recommend", *place).out.startswith(row["words"])


@pytest.mark.parametrize("id", ["us-tx", "us-ga", "us-ne"])
def test_the_rule_names_no_tiny_county(id):
    table = load_risk_table(id)
    people = dict(zip(table.levels("region"), table.total_by("region", table.stratum_people), strict=True))
    named = [
        region for each in announceable_rule(table, Scenario(future_risk="past")).classes[1:] for region in each.regions
    ]
    assert named and min(people[region] for region in named) > 10_000


def test_on_the_deaths_that_followed_the_forecast_delivers_what_it_claims(cli, reference, tmp_path):
    """The expected values are those of an independent implementation."""
    finished = cli("track-record", "--rescore", reference, "--out", tmp_path, "--format", "csv")
    scores = pd.read_csv(io.StringIO(finished.out)).set_index(["future_risk", "plan", "outcome"])
    for key, (misplaced, claimed, realised, lost) in {
        ("past", "age_county"): (13.7, 2.34, 0.36, 30),
        ("past", "optimal"): (13.7, 5.14, 3.36, 5),
        ("forecast", "age_county"): (11.2, 0.69, 0.79, 6),
        ("forecast", "optimal"): (11.2, 3.68, 3.77, 0),
    }.items():
        row = scores.loc[(*key, "deaths")]
        assert [row["claimed"], row["realised"]] == pytest.approx([claimed, realised], abs=0.1)
        assert row["percent_misplaced"] == pytest.approx(misplaced, abs=0.2)
        assert row["states"] == 49 and abs(row["states_lost"] - lost) <= 2
    assert scores.loc[("forecast", "age_county", "deaths"), "gain_interval_held"] >= 45
    assert scores.loc[("past", "age_county", "deaths"), "gain_interval_held"] == 11
    assert (scores.xs("recommended", level="plan")["realised"] >= 0).all() and scores["count_interval_held"].max() == 3
    fresh = pd.read_csv(tmp_path / "states.csv")
    assert fresh.query("future_risk == 'past' and plan == 'optimal'")["burden"].sum() == 247_574
    pd.testing.assert_frame_equal(fresh, shipped_scores(), rtol=1e-2, atol=1e-4)


@pytest.mark.parametrize("deaths, ages", [(2020, "Ages 40 to 59"), (6000, "Ages 20 to 29, then 50 to 59")])
def test_ages_are_skipped_only_for_a_clear_gain(deaths, ages):
    """Of two million doses, half go to 50-59. The rest gain 1% more at 20-29 than at 40-49, or three times as much."""
    bands = ["20-29", "30-39", "40-49", "50-59", "60+"]
    table = ages_only(bands, [1e6] * 5, [deaths, 10, 2000, 2500, 10], [30] * 5)
    found = recommend(table, Scenario(quota=2 * 10**6, objective="deaths", already_infected=0))
    assert found.plan == ages.lower()


def test_a_plan_that_is_passed_over_only_for_doubt_is_named():
    pathogen = {"fatality": 0.008, "infected": 0.35, "age_pattern": "sars-2003"}
    scenario = Scenario(jurisdiction="per", pathogen=pathogen, quota=3_000_000)
    found = vaxdash.recommend(scenario)
    gap = vaxdash.difference(scenario.replace(strategy="age"), found.scenario).set_index("outcome").loc["dalys"]
    assert found.strategy == "oldest_first" and gap["percent_difference_low"] < 0
    assert f"ages 60 to 74, averts {gap['percent_difference']:.1f} points more" in found.caveats[0]
    assert recommend(*with_a_condition(2)).caveats == []


def test_the_reach_counts_only_those_who_accept_and_what_the_first_tier_leaves():
    """Half accept. 100,000 doses go to health workers, 400,000 to the oldest, and 250,000 to half of the next band."""
    people = [[1e6, 0], [1e6, 0], [8e5, 2e5]]
    place = invented(BANDS, people, [100, 500, 2500], [40, 25, 12], groups=("none", "health_worker"))
    scenario = Scenario(quota=750_000, uptake=0.5, objective="deaths")
    found = recommend(table_of(place), scenario)
    assert found.reach == "The supply covers ages 70 and over, and 50% of people aged 50 to 69."
    assert [part.age for tier in found.tiers for part in tier.any_of][:2] == ["70+", "50-69"]
    by_age = impact_by_age(evaluate(table_of(place), scenario))
    assert by_age["people"].tolist() == pytest.approx([4e5, 5e5, 5e5])


def test_plans_have_the_conditions_that_the_manual_gives_them():
    weighed = vaxdash.recommend(Scenario(jurisdiction="us-oh", disease="rsv-adults")).plans_weighed().data
    conditions = dict(zip(weighed["plan"], weighed["conditions"], strict=True))
    assert [conditions[plan] for plan in ("By age from the oldest", "By lottery")] == [1, 2]
    assert [count for plan, count in conditions.items() if "health condition" in plan] == [2, 3]
    assert [count for plan, count in conditions.items() if "counties" in plan] in ([3], [5])


def test_the_more_useful_of_two_kinds_is_brought_forward_first():
    risks = {"miner": {"mean": 30}, "clerk": {"mean": 6}}
    people = np.tile([9e5, 5e4, 5e4], (3, 1))
    place = invented(BANDS, people, [100, 500, 2500], [40, 25, 12], groups=("none", *risks), group_relative_risks=risks)
    weighed = recommend(table_of(place), Scenario(quota=10**6, objective="deaths")).plans_weighed().data
    alone = [plan for plan in weighed["plan"] if "forward" in plan and " and " not in plan]
    assert alone and all("miner" in plan for plan in alone)


@pytest.mark.parametrize(("ratio", "brought_forward"), [(5.3, False), (6, True)])
def test_a_sure_lead_must_also_be_a_point(ratio, brought_forward):
    """A fifth of the doses can move from 70+ without the condition to 50-69 with it. That is worth
    500 (r - 5) / (4 + r) of 3,100 deaths: half a point at a ratio of 5.3, and 1.6 at 6, before efficacy."""
    found = recommend(*with_a_condition(ratio, scale=100))
    assert (found.strategy == "tiers") == brought_forward
