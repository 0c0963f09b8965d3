"""California against the study's printed tables, and against an independent implementation of the same method."""

import pandas as pd
import pytest

import vaxdash
from vaxdash import Scenario
from vaxdash.api import run
from vaxdash.prioritization.plans.queues import vulnerable_regions
from vaxdash.prioritization.questions.published import beside_published, beside_published_by_age
from vaxdash.prioritization.questions.tables import allocation
from vaxdash.resources import ASSETS
from vaxdash.storage.models import load_risk_table


@pytest.fixture(scope="module")
def california():
    return load_risk_table("california")


def dalys(chosen, **settings):
    return 100 * run(Scenario(**settings)).share("dalys", chosen)


@pytest.mark.parametrize(
    "ours, theirs", [("published", "prioritization"), ("published_by_age", "prioritization_by_age")]
)
def test_the_shipped_copy_of_the_printed_tables_is_faithful(reference, ours, theirs):
    shipped = pd.read_csv(ASSETS.parent / "vaxdash" / "prioritization" / "questions" / f"{ours}.csv")
    pd.testing.assert_frame_equal(shipped, pd.read_csv(reference / "published" / f"{theirs}.csv"))


def test_every_printed_percentage_is_within_3_points_and_the_mean_gap_within_1_3(california):
    rows = beside_published(california).query("quantity == 'percent_averted'")
    gaps = (rows["ours"] - rows["value"]).abs()
    assert len(gaps) == 48
    assert gaps.max() <= 3
    assert gaps.mean() <= 1.3


def test_the_burden_with_no_vaccine_is_inside_the_studys_intervals(california):
    rows = beside_published(california).query("quantity == 'burden'")
    assert len(rows) == 4
    assert rows["ours"].between(rows["low"], rows["high"]).all()
    assert rows["ours"].tolist() == pytest.approx([1.69e6, 615_500, 14_010, 210_700], rel=0.002)


def test_table_2_agrees_as_well_as_it_did_for_the_independent_implementation(california):
    rows = beside_published_by_age(california)
    for column, limit in {"people": 0.09, "deaths_averted": 0.15, "dalys_averted": 0.15, "cases_averted": 0.23}.items():
        assert (rows[f"{column}_ours"] / rows[column] - 1).abs().max() <= limit, column


def test_dalys_averted_at_5_million_match_the_independent_implementation():
    shares = vaxdash.compare().query("outcome == 'dalys'")["percent_averted"]
    assert shares.tolist()[:8] == pytest.approx([24.9, 23.7, 36.6, 23.8, 27.2, 43.9, 36.8, 51.7], abs=0.5)


def test_age_and_county_averts_8664_deaths_with_the_expected_interval():
    row = vaxdash.compare().query("strategy == 'age_county' and outcome == 'deaths'").iloc[0]
    assert row["averted"] == pytest.approx(8664, abs=10)
    assert (row["averted_low"], row["averted_high"]) == pytest.approx((8450, 8890), abs=30)


@pytest.mark.parametrize(
    "strategy, settings, expected",
    [
        ("optimal", {"quota": 2_000_000}, 21.6),
        ("optimal", {"quota": 2_000_000, "first_groups": []}, 39.2),
        ("custom", {"factors": "age,sex"}, 38.0),
        ("custom", {"factors": "age,region,sex,group,condition"}, 45.1),
        ("custom", {"factors": "age,region,sex,group,condition_detail"}, 46.8),
        ("age", {"uptake": 0.7}, 33.2),
        ("optimal", {"uptake": 0.7}, 43.2),
        ("age", {"per_week": 500_000}, 31.1),
        ("optimal", {"per_week": 500_000}, 43.7),
        ("age", {"reserve": 0.5}, 37.6),
    ],
)
def test_check_values_are_met_within_half_a_point(strategy, settings, expected):
    assert dalys(strategy, **settings) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("efficacy, span", [(0.6, (14.9, 23.1)), (0.2, (4.9, 7.7))])
def test_single_factor_strategies_with_a_weaker_vaccine(efficacy, span):
    result = run(Scenario(efficacy=efficacy))
    shares = [
        100 * result.share("dalys", each) for each in ("special_population", "age", "essential_worker", "comorbidity")
    ]
    assert (min(shares), max(shares)) == pytest.approx(span, abs=0.5)


def test_the_best_strategy_puts_the_middle_aged_of_imperial_before_the_old_of_san_francisco():
    result = run()
    places, races = (allocation(result, [each, "age"], first_tier=False) for each in ("region", "race_ethnicity"))
    places, races = (frame.set_index(list(frame.columns[:2]))["coverage"] for frame in (places, races))
    found = [
        places["Imperial", "50-59"],
        places["San Francisco", "80+"],
        races["hispanic", "60-69"],
        races["white", "80+"],
    ]
    assert found == pytest.approx([0.83, 0.03, 0.84, 0.14], abs=0.01)


def test_below_the_first_tier_all_strategies_tie_and_the_warning_says_why():
    frame = vaxdash.compare(Scenario(quota=1_000_000))
    deaths = frame.query("outcome == 'deaths'")["averted"]
    assert deaths.max() == pytest.approx(deaths.min())
    assert any("tie" in warning and "1.83 million" in warning for warning in frame.attrs["warnings"])


def test_the_reserve_goes_to_12_regions(california):
    assert vulnerable_regions(california.jurisdiction).sum() == 12


def test_the_announceable_rule_without_its_floor_keeps_84_7_percent_and_leaves_out_22_regions():
    rule = vaxdash.announceable_rule(Scenario(rule_floor=False))
    assert 100 * rule.share_of_optimal == pytest.approx(84.7, abs=0.5)
    assert (rule.classes[0].age, len(rule.classes[0].regions)) == (None, 22)
    assert vaxdash.announceable_rule().words.startswith("80 and over everywhere.")
