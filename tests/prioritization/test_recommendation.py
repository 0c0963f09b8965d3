"""The list to announce: worked cases, the specification's prototype, brute force, and the deaths that followed."""

import io
import json
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import vaxdash
from benchmarks.advice import cases, gaps
from tests.support.small_places import ages_only, invented, small_place, table_of
from vaxdash import Filter, Scenario, Tier
from vaxdash.ages import AgeBand
from vaxdash.api import run_chosen
from vaxdash.built_in.track_record import shipped_scores
from vaxdash.prioritization.advice.candidates import Cells, candidates, on_bands
from vaxdash.prioritization.advice.futures import Futures
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.prioritization.plans.tiers import TierFile
from vaxdash.storage.models import load_risk_table, table_for
from vaxdash.views.prioritization.alternatives import alternatives
from vaxdash.views.prioritization.recommendation import recommend
from vaxdash.views.prioritization.rule import announceable_rule

BANDS = ["20-49", "50-69", "70+"]
MULTIPLES, WEIGHTS = np.array([0.25, 0.5, 0.75, 1, 2]), np.array([0.15, 0.15, 0.15, 0.4, 0.15])


def with_a_condition(ratio):
    """A million in each band, a fifth with the condition. Risk is five times as high in each older band."""
    prevalence, ratios = {"illness": np.full((1, 3, 1, 1), 0.2)}, {"illness": ratio}
    place = invented(
        BANDS, [1e6] * 3, [100, 500, 2500], [40, 25, 12], prevalence=prevalence, condition_hazard_ratios=ratios
    )
    return table_of(place), Scenario(quota=10**6, objective="deaths")


def in_country(place, disease, share, **settings):
    scenario = Scenario(jurisdiction=place, disease=disease, strategy="recommended", **settings)
    return scenario.replace(quota=round(share * table_for(scenario).place.people))


def test_with_no_condition_worth_naming_the_list_is_oldest_first():
    found = recommend(*with_a_condition(1))
    assert found.lines == (
        "Everyone aged 20 and over, from the oldest down: 3.0 million people, 33% reached, to age 70.",
    )
    assert found.gain_over_oldest_first == (0, 0, 0) and found.given_up_against_optimal == pytest.approx(0, abs=1e-6)


def test_a_condition_is_brought_forward_where_it_outweighs_age():
    """At 20 times the risk, a fifth of a band has 5/6 of its deaths. So the doses go to that fifth at 70+ and at 50-69,
    and to three quarters of the rest at 70+, where oldest first takes only that band.
    """
    found = recommend(*with_a_condition(20))
    assert found.lines == (
        "People aged 70 and over with a health condition: 200,000 people, all reached.",
        "People aged 50 and over with a health condition: 200,000 people, all reached.",
        "Everyone else aged 20 and over, from the oldest down: 2.6 million people, 23% reached, into ages 70+.",
    )
    protection = 0.95 * 0.9592
    expected = 100 * protection * (500 * 5 / 6 - 2500 / 6 / 4) / 3100
    assert found.gain_over_oldest_first.value == pytest.approx(expected, rel=0.04)
    assert found.named_regions == ["Conditions that count: illness."]


@pytest.mark.parametrize(("deaths", "has_a_line"), [(1030, False), (1100, True)])
def test_a_line_must_add_a_point_to_the_score(deaths, has_a_line):
    """Putting the younger million first adds (deaths - 1,000) / all deaths x 0.625 x a protection of 0.91, since the
    supplies reach 0.625 of one band on average and twice the supply reaches both. That is 0.84 or 2.7 points."""
    table = ages_only(["20-49", "50+"], [1e6, 1e6], [deaths, 1000], [30, 30])
    found = recommend(table, Scenario(quota=10**6, objective="deaths", already_infected=0))
    assert found.is_oldest_first != has_a_line


def test_years_are_not_bought_with_lives_and_the_choice_is_named():
    """The young have half the deaths of the old, and four times the years of life to lose."""
    table = ages_only(["20-49", "50+"], [1e6, 1e6], [500, 1000], [48, 6])
    found = recommend(table, Scenario(quota=10**6, already_infected=0))
    assert found.is_oldest_first
    assert found.caveats[0].startswith("A choice of values: starting with people aged 20 to 49 would avert more DALYs")
    assert "30% of deaths, and ours" in found.caveats[0] and found.caveats[0].endswith("61% of deaths.")


def test_first_groups_go_by_gain_and_each_line_has_its_people_share_and_week():
    """Half accept. At 100,000 a week, residents and workers take the first two weeks, and half of the third."""
    people = [[6e5, 4e5, 0], [1e6, 0, 0], [9e5, 0, 1e5]]
    place = invented(
        BANDS, people, [100, 500, 2500], [40, 25, 12], groups=("none", "health_worker", "nursing_resident")
    )
    scenario = Scenario(quota=950_000, uptake=0.5, per_week=100_000, objective="deaths")
    found = recommend(table_of(place), scenario)
    assert found.lines == (
        "Care-home residents: 50,000 people, all reached, from week 1.",
        "Health workers: 200,000 people, all reached, from week 1.",
        "Everyone else aged 20 and over, from the oldest down: 1.25 million people, 56% reached, into ages 50–69, from "
        "week 3.",
    )
    short = recommend(table_of(place), scenario.replace(quota=100_000, per_week=None))
    assert [line.rpartition(", ")[2] for line in short.lines] == ["all reached.", "25% reached.", "not reached."]
    assert "take the whole supply" in short.caveats[0]


def test_a_reserve_starts_after_the_last_first_group():
    scenario = Scenario(quota=30_000, reserve=0.5, strategy="recommended")
    result = evaluate(small_place(size=20_000), scenario, ["recommended"])
    by_group = dict(zip(result.table.levels("group"), result.table.total_by("group", result.vaccinated()), strict=True))
    residents = result.table.total_by("group", result.table.stratum_people * result.settings.willing)[3]
    assert by_group["nursing_resident"] == pytest.approx(residents)
    assert by_group["health_worker"] == pytest.approx(30_000 - residents)


def test_hot_spots_are_named_in_order_and_served_whole():
    regions, deaths = tuple("ABCDEFGH"), np.outer([10, 10, 300, 10, 900, 10, 10, 10], [1, 1.1])
    table = table_of(invented(["20-49", "50+"], np.full((8, 2), 1e5), deaths, [30, 30], regions=regions))
    scenario = Scenario(quota=300_000, objective="deaths", future_risk="past", already_infected=0)
    found = recommend(table, scenario)
    assert found.lines[0] == "People aged 20 and over in E and C, in that order: 400,000 people, 75% reached."
    doses = table.total_by("region", evaluate(table, found.scenario, ["recommended"]).vaccinated())
    assert doses == pytest.approx([0, 0, 1e5, 0, 2e5, 0, 0, 0])


def test_california_s_regions_are_chosen_on_the_forecast_unless_past_rates_are_asked_for():
    usual, forecast, past = (vaxdash.recommend(Scenario(future_risk=basis)) for basis in (None, "forecast", "past"))
    assert usual.tiers == forecast.tiers != past.tiers
    assert any(tier.regions for tier in past.tiers) and any("overstated" in text for text in past.caveats)
    saved = Scenario.model_validate_json(run_chosen(usual.scenario).scenario.model_dump_json())
    assert vaxdash.recommend(saved).tiers == usual.tiers


def test_a_limit_inside_a_band_is_rounded_both_ways():
    bands = [AgeBand(0, 19), AgeBand(20, 59), AgeBand(60, 69), AgeBand(70)]
    assert on_bands(AgeBand(65), bands) == ["60+", "70+"]
    assert on_bands(AgeBand(20, 64), bands) == ["20-59", "20-69"]
    assert on_bands(AgeBand(0, 4), bands) == ["0-19"]


@pytest.mark.parametrize(
    "place, disease, share, lines",
    [
        ("gbr", "covid-2020", 0.05, "care-home residents, then people aged 80 and over"),
        (
            "gbr",
            "rsv-adults",
            0.2,
            "people aged 85 and over, then people aged 65 and over with a health condition, then people aged 60 and "
            "over with a health condition",
        ),
        (
            "usa",
            "flu-2009",
            0.05,
            "people aged 15 to 39 with a health condition, then people under 50 with a health condition",
        ),
        ("mlt", "flu-2009", 0.2, "people under 50 with a health condition, then people aged 15 to 39"),
        (
            "ken",
            "flu-1918",
            0.2,
            "people aged 15 to 39 with a health condition, then children under 5, then people aged 15 to 39",
        ),
    ],
)
def test_the_lists_of_an_independent_prototype_are_found(place, disease, share, lines):
    from_birth = {"minimum_age": 0} if disease.startswith("flu") else {}
    plan = vaxdash.recommend(in_country(place, disease, share, first_groups=(), **from_birth)).plan
    assert plan.replace(" aged 20 and over", "") == lines


@pytest.mark.parametrize("case", cases(sample=30), ids=str)
def test_no_list_trails_a_lottery_or_breaks_the_guard_on_lives(case):
    found = gaps(*case)
    assert found["behind_lottery"] <= 1 and found["deaths_behind_oldest"] <= 1 and found["behind_ceiling"] >= -1e-9


@pytest.mark.parametrize(
    "settings", [{}, {"per_week": 20_000}, {"transmission": True, "reproduction_number": 1.3}], ids=str
)
def test_no_list_of_two_lines_beats_the_search_by_more_than_the_margin(settings):
    """Each list is scored whole by the model, and not by the search's quick score."""
    table = small_place(1, size=20_000, regions=("Only",))
    scenario = Scenario(quota=120_000, disease="flu-1918", first_groups=("health_worker",), **settings)
    planner = Planner(table, scenario, keep=True)
    cells = Cells(planner.settings)
    lines, _ = candidates(cells, np.ones(cells.shape, dtype=bool))
    lists = [(), planner.advice.chosen.lines, *((line,) for line in lines), *permutations(lines, 2)]
    plans = dict(enumerate(planner.listed(("health_worker",), listed) for listed in lists))
    if planner.transmission_model:
        dalys, deaths = Futures(planner.transmission_model, cautious=True).shares(list(plans.values())).swapaxes(0, 1)
    else:
        curves = planner.model.curves(plans, dict.fromkeys(plans, MULTIPLES * 120_000), ["dalys", "deaths"])
        dalys, deaths = (np.array(list(curves[name].values())) / planner.direct.burden()[name].sum() for name in curves)
    keeps_lives, scores = (deaths >= deaths[0] - 0.01).all(axis=1), dalys @ WEIGHTS
    assert keeps_lives[1] and scores[1] >= scores[keeps_lives].max() - 0.01 and scores[1] > scores[0] + 0.01


def test_the_eight_futures_are_the_scenario_at_four_values_of_r_in_full_and_direct():
    scenario = in_country("ita", "flu-1957", 0.2, transmission=True, reproduction_number=1.4, per_week=900_000)
    found = vaxdash.recommend(scenario)
    fixed = scenario.replace(
        strategy="tiers", first_groups=(), tiers=Planner(table_for(scenario), scenario).advice.whole(())
    )
    averted = burden = 0
    for multiple in (0.85, 1, 1.15, 1.35):
        result = evaluate(table_for(fixed), fixed.replace(reproduction_number=1.4 * multiple), ["tiers"])
        averted += result.total("dalys") + result.direct_part["tiers"]["dalys"]
        burden += 2 * result.total_burden("dalys")
    assert found.plans_weighed().data["percent_averted"][0] == pytest.approx(100 * averted / burden, rel=2e-3)


def test_under_transmission_neighbours_get_alike_advice_and_a_bolder_list_is_a_bet():
    italy, britain = (
        vaxdash.recommend(in_country(place, "covid-2020", 0.2, transmission=True)) for place in ("ita", "gbr")
    )
    assert {italy.plan, britain.plan} <= {"oldest first", "people aged 80 and over"}
    assert italy.worth.startswith("It averts between")
    influenza = vaxdash.recommend(in_country("gbr", "flu-seasonal", 0.2, transmission=True))
    assert influenza.caveats[0].startswith("A bolder list starts with") and "against our" in influenza.caveats[0]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "settings",
    [{}, {"reserve": 0.3, "uptake": 0.8}, {"future_risk": "past"}, {"transmission": True}, {"disease": "rsv-adults"}],
    ids=str,
)
def test_its_scenario_and_its_tiers_are_the_plan_and_use_neither_race_nor_sex(seed, settings):
    table, scenario = small_place(seed, size=20_000), Scenario(quota=200_000 + 100_000 * seed, **settings)
    found = recommend(table, scenario)
    assert not any(part.sex or part.race_ethnicity for tier in found.tiers for part in tier.any_of)
    result = evaluate(table, found.scenario.replace(tiers=found.tiers), ["tiers", "recommended"])
    for strategy in result.plans:
        assert 100 * result.share("dalys", strategy) == pytest.approx(found.percent_averted, abs=1e-6)


def test_a_list_on_single_years_of_age_can_be_saved():
    table = ages_only(
        [*map(str, range(110)), "110+"], [1e4] * 111, np.geomspace(0.1, 100, 111), [20] * 111, minimum_age=0
    )
    found = recommend(table, Scenario(quota=200_500, objective="deaths"))
    tiers = TierFile.model_validate_json(TierFile(tiers=found.tiers).to_json()).tiers
    assert 100 * evaluate(table, found.scenario.replace(tiers=tiers)).share("deaths", "tiers") == pytest.approx(
        found.percent_averted
    )


def test_a_tier_with_an_order_of_its_own_is_its_turns_written_out():
    ordered = [
        Tier(any_of=[Filter(age="65+", region=["South", "North"])], order="by_region"),
        Tier(any_of=[Filter(age="50+")], order="oldest_first"),
    ]
    written = [Tier(any_of=[Filter(age="65+", region=region)]) for region in ("South", "North")]
    written += [Tier(any_of=[Filter(age=band)]) for band in ("80+", "65-79", "50-64")]
    for quota in (15_000, 30_000, 60_000):
        first, second = (
            evaluate(small_place(), Scenario(quota=quota, strategy="tiers", tiers=tiers))
            for tiers in (ordered, written)
        )
        assert first.vaccinated() == pytest.approx(second.vaccinated())


def test_against_rsv_only_our_list_leaves_health_workers_out_of_the_first_groups():
    scenario = Scenario(jurisdiction="fra", disease="rsv-adults", quota=2 * 10**6, draws=50)
    lines = vaxdash.recommend(scenario).lines
    assert lines[0].startswith("Care-home residents") and not any("Health workers" in line for line in lines)
    usual, with_ours = vaxdash.compare(scenario), vaxdash.compare(scenario.replace(strategy="recommended"))
    assert with_ours["averted"][: len(usual)].tolist() == pytest.approx(usual["averted"].tolist())
    assert set(with_ours["strategy"][len(usual) :]) == {"recommended"}


def test_what_would_overturn_it_is_named_with_its_loss_and_the_list_that_would_follow():
    """The old have as many deaths and a third of the years to save. With their efficacy halved, the young save more."""
    table = ages_only(["20-64", "65+"], [1e6, 1e6], [900, 1000], [30, 10])
    found = recommend(table, Scenario(quota=10**6, objective="deaths", already_infected=0))
    assert found.is_oldest_first
    assert (
        "Efficacy halved at 65+: this plan averts 24% of deaths, against 43% for people aged 20 to 64."
        in found.overturned_by
    )
    assert not any(change.startswith("No waning") for change in found.overturned_by)


def test_other_assumptions_start_from_the_user_s_own_values():
    scenario = Scenario(efficacy=0.3, efficacy_by_age={"80+": 0.2}, uptake_by_age={"20-49": 0.6})
    changed = {name: other for name, _, other in alternatives(small_place(), scenario)}
    assert changed["Efficacy halved"].efficacy_by_age == {"0-79": 0.15, "80+": 0.1}
    assert changed["Efficacy halved at 65+"].efficacy_by_age == {"0-64": 0.3, "65-79": 0.15, "80+": 0.1}
    assert changed["Uptake halved at 65+"].uptake_by_age == {"0-19": 1, "20-49": 0.6, "50-64": 1, "65+": 0.5}


def test_the_command_saves_tiers_that_repeat_the_plan_and_warns_as_the_page_does(cli, tmp_path):
    place = ("--jurisdiction", "sen", "--disease", "covid-2020", "--quota", 600_000)
    (row,) = json.loads(cli("recommend", *place, "--save-tiers", tmp_path / "plan.json", "--format", "json").out)
    rows = json.loads(cli("compare", *place, "--tiers", tmp_path / "plan.json", "--format", "json").out)
    (again,) = (each for each in rows if (each["strategy"], each["outcome"]) == ("tiers", "dalys"))
    assert again["percent_averted"] == pytest.approx(row["percent_averted"])
    assert row["lines"].startswith("Health workers") and row["lines"].splitlines()[-1].startswith("Everyone else")
    slow = cli("recommend", *place, "--per-week", 10_000)  # 26 weeks reach 260,000.
    assert "340,000 people are protected only after" in slow.err and "\n1. Health workers" in slow.out


def test_the_list_to_send_out_says_who_is_eligible():
    brazil = Scenario(jurisdiction="bra", disease="flu-seasonal")
    listed, served = (
        vaxdash.allocation_list(brazil),
        vaxdash.allocate(brazil, "age,condition").set_index(["age", "condition"]),
    )
    only_with = [
        age
        for age in ("50-54", "55-59", "60-64", "65-69")
        if served["coverage"][age, "none"] < 0.05 < served["coverage"][age, "any"]
    ]
    assert only_with
    for age in only_with:
        largest = listed[listed["tier"].str.contains(age)].nlargest(1, "people").iloc[0]
        assert "Any condition" in largest["tier"] and "with a health condition" in largest["eligible"]
    ohio = vaxdash.allocation_list(
        Scenario(jurisdiction="us-oh", disease="rsv-adults", quota=2_800_000, strategy="recommended")
    )
    assert ohio["tier"].str.contains("60 to 64").any() and not ohio["tier"].str.contains("55").any()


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
    assert (scores.xs("recommended", level="plan")["realised"].round(9) >= 0).all() and scores[
        "count_interval_held"
    ].max() == 3
    fresh = pd.read_csv(tmp_path / "states.csv")
    assert fresh.query("future_risk == 'past' and plan == 'optimal'")["burden"].sum() == 247_574
    pd.testing.assert_frame_equal(fresh, shipped_scores(), rtol=1e-2, atol=1e-4)
