"""The scenario in files, links and flags, and the commands that take it."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

import vaxdash
from vaxdash import Scenario
from vaxdash.intake.scenario_files import read_tiers
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK

SAMPLES = Path(__file__).parents[1] / "samples"
VERMONT = ("--jurisdiction", "us-vt")


def frame_of(finished):
    assert finished.code == 0, finished.err
    return pd.read_csv(io.StringIO(finished.out))


def from_link(text):
    return read_query(Scenario, parse_query(text), lambda scenario: scenario)


def test_version_1_scenario_and_tier_files_open_whole():
    scenario = vaxdash.read_scenario(SAMPLES / "scenario-v1.json")
    assert scenario.model_dump(mode="json", exclude_unset=True) == json.loads(
        (SAMPLES / "scenario-v1.json").read_text()
    )
    tiers = read_tiers(SAMPLES / "tiers-v1.json")
    assert tiers[1].any_of[1] == vaxdash.Filter(age="45-64", condition=("diabetes", "heart_failure"))
    assert set(vaxdash.compare(scenario.replace(tiers=tiers))["strategy"]) >= {"custom", "tiers", "optimal"}


def test_a_link_holds_the_values_themselves():
    link = to_query(Scenario(quota=5_000_000, efficacy=0.95), ALWAYS_IN_LINK)
    assert link == "v=1&quota=5000000&efficacy=0.95&strategy=optimal"


@pytest.mark.parametrize("changes", [{}, {"first_groups": []}, {"factors": []}, {"first_groups": ["a,b", "é&="]}])
def test_any_scenario_survives_its_link(changes):
    scenario = vaxdash.read_scenario(SAMPLES / "scenario-v1.json").replace(tiers=vaxdash.ACIP_TIERS, **changes)
    assert from_link(to_query(scenario)) == (scenario, {})


def test_a_bad_value_in_a_link_loses_only_itself():
    scenario, problems = from_link("v=1&quota=lots&efficacy=0.6&tiers=[{&strategy=tiers&colour=red")
    assert scenario == Scenario(efficacy=0.6)
    assert set(problems) == {"quota", "tiers", "strategy", "colour"}


def test_a_scenario_is_frozen_and_hashable():
    scenario = Scenario(quota=5e6, uptake_by_age={"80+": 0.5})
    assert len({scenario, Scenario(quota="5e6", uptake_by_age={"80+": 0.5})}) == 1
    with pytest.raises(ValueError, match="frozen"):
        scenario.quota = 1


def test_compare_prints_the_promised_columns_unrounded(cli):
    printed = frame_of(cli("compare", "--quota", 2_000_000, "--efficacy", 0.6, "--format", "csv"))
    assert ",".join(list(printed)[:7]) == "strategy,outcome,burden,averted,averted_low,averted_high,percent_averted"
    pd.testing.assert_frame_equal(printed, vaxdash.compare(Scenario(quota=2_000_000, efficacy=0.6)), check_exact=True)


def test_flags_override_the_file(cli):
    path = SAMPLES / "scenario-v1.json"
    flags = ("--quota", 60_000, "--no-first-tier", "--uptake-by-age", "85+=0.5", "--by", "age,region")
    rows = json.loads(cli("allocate", "--scenario", path, *flags, "--format", "json").out)
    scenario = vaxdash.read_scenario(path).replace(quota=60_000, first_groups=[], uptake_by_age={"85+": 0.5})
    assert rows == vaxdash.allocate(scenario, ["age", "region"]).to_dict("records")
    assert list(rows[0]) == ["age", "region", "people", "vaccinated", "coverage"]


def test_simulate_shows_progress_on_standard_error_alone(cli):
    finished = cli("compare", *VERMONT, "--simulate", "--draws", 10, "--format", "csv")
    assert len(frame_of(finished)) == 9 * 6
    assert "Simulating" in finished.err and "intervals are rough" in finished.err


@pytest.mark.parametrize(
    "command",
    [
        "allocation-list",
        "timeline",
        "fairness",
        "by-region",
        "factor-values",
        "first-tier-cost",
        "sensitivity",
        "doses-needed",
    ],
)
def test_each_planning_command_gives_what_python_gives(cli, command):
    flags = (command, *VERMONT, "--tiers", "acip", "--per-week", 10_000)
    expected = getattr(vaxdash, command.replace("-", "_"))(
        Scenario(jurisdiction="us-vt", tiers=vaxdash.ACIP_TIERS, per_week=10_000)
    )
    printed = frame_of(cli(*flags, "--format", "csv"))
    numbers = expected.select_dtypes("number").astype(float)
    assert list(printed) == list(expected)
    pd.testing.assert_frame_equal(printed[numbers.columns].astype(float), numbers)
    assert len(cli(*flags).out.splitlines()) == len(json.loads(cli(*flags, "--format", "json").out)) + 1


def test_the_rule_is_saved_as_tiers_and_never_over_another_file(cli, tmp_path):
    path = tmp_path / "rule.json"
    assert "and over everywhere" in cli("rule", *VERMONT, "--save-tiers", path).out
    assert read_tiers(path) == vaxdash.announceable_rule(Scenario(jurisdiction="us-vt")).tiers
    assert cli("rule", *VERMONT, "--quota", 0, "--save-tiers", tmp_path / "none.json").code == 0
    assert cli("rule", *VERMONT, "--save-tiers", path).code == 2


def test_difference_compares_with_a_scenario_file(cli):
    gaps = frame_of(
        cli("difference", *VERMONT, "--quota", 0, "--baseline", SAMPLES / "scenario-v1.json", "--format", "csv")
    )
    assert gaps["difference"].tolist() == pytest.approx((-gaps["baseline_averted"]).tolist())


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["compare", "--efficacy", "95"], "efficacy: it should be less than or equal to 1"),
        (["compare", "--efficacy", "nan"], "efficacy"),
        (["compare", "--quota", "-1"], "quota"),
        (["compare", "--quota", "0.5"], "whole number"),
        (["compare", "--draws", "1000000"], "10000"),
        (["compare", "--strategy", "oldest"], "'age'"),
        (["compare", "--strategy", "custom"], "needs factors"),
        (["compare", "--jurisdiction", "atlantis"], "atlantis"),
        (["compare", "--scenario", "absent.json"], "cannot be read"),
        (["compare", "--tiers", SAMPLES / "tiers-v1.json"], "cut the band 60-69"),
        (["compare", "--uptake-by-age", "0.5"], "ages=share"),
        (["compare", "--uptake-by-age", "60+=0.5,80+=0.9"], "overlap"),
        (["compare", "--delay-days", "200"], "Shorten the delay"),
        (["allocate", "--by", "county"], "region"),
        (["allocate", "--by", "age,age"], "once"),
        (["doses-needed", "--share", "50"], "from 0 to 1"),
        (["difference", "--baseline", SAMPLES / "scenario-v1.json"], "one jurisdiction"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, arguments, message):
    finished = cli(*arguments)
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert message in finished.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_file_saved_by_windows_opens(tmp_path, encoding):
    (tmp_path / "s.json").write_text('{"quota": 7}\r\n', encoding=encoding)
    assert vaxdash.read_scenario(tmp_path / "s.json").quota == 7


@pytest.mark.parametrize(
    "text, message",
    [('{"quota": 1,}', "line 1, column"), ("[]", "one JSON object"), ('{"version": 2}', "newer vaxdash")],
)
def test_a_broken_scenario_file_says_what_to_do(tmp_path, text, message):
    (tmp_path / "s.json").write_text(text)
    with pytest.raises(vaxdash.InputError, match=message):
        vaxdash.read_scenario(tmp_path / "s.json")
