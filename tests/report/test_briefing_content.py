"""What a briefing says, and that its link, command and scenario file repeat it. Nothing is drawn here."""

import json
import shlex
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vaxdash
from tests.support import briefings, tidy_tables
from tests.support.briefings import EVERY_OPTION
from vaxdash import ACIP_TIERS, Filter, InputError, Scenario, Tier, impact
from vaxdash.economics import EconomicScenario, evaluate
from vaxdash.impact import ImpactScenario
from vaxdash.intake.impact.example import example_tables
from vaxdash.links import parse_query, read_query
from vaxdash.report import Briefing, briefing
from vaxdash.report.content import Code
from vaxdash.storage.store import save_upload
from vaxdash.web.prioritize.page import respond

VERMONT = Scenario(jurisdiction="us-vt", draws=200)


@pytest.fixture
def run_command(cli, monkeypatch, tmp_path):
    """Run a command where a briefing's scenario.json lies, and return the briefing that it would write."""
    written = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Briefing, "write", lambda self, folder, overwrite: written.append(self) or [])

    def run(command, first=None):
        if first:
            (tmp_path / "scenario.json").write_text(first.scenario_json, encoding="utf-8")
        program, *arguments = shlex.split(command)
        finished = cli(*arguments)
        assert (program, finished.code) == ("vaxdash", 0), finished.err
        return written.pop()

    return run


def from_link(model, link):
    scenario, problems = read_query(model, parse_query(urlsplit(link).query), lambda each: each, ("outcome", "data"))
    assert problems == {}
    return scenario


def assert_same_numbers(first, second):
    assert first.content.answer == second.content.answer
    for name in first.tables.keys() - {"parameters"}:
        pd.testing.assert_frame_equal(first.tables[name], second.tables[name], check_exact=True)


def test_the_tables_are_those_of_the_python_interface():
    tables = briefing(VERMONT).tables
    pd.testing.assert_frame_equal(tables["strategies"], vaxdash.compare(VERMONT))
    pd.testing.assert_frame_equal(tables["allocation-list"], vaxdash.allocation_list(VERMONT))
    pd.testing.assert_frame_equal(tables["fairness"], vaxdash.fairness(VERMONT))
    pd.testing.assert_frame_equal(briefing(EconomicScenario()).tables["summary"], evaluate(EconomicScenario()))
    pd.testing.assert_frame_equal(briefing(ImpactScenario()).tables["totals"], impact.estimate().table())


def test_the_page_at_the_link_shows_the_same_answer_and_figures():
    made = briefing(VERMONT.replace(strategy="age", uptake=0.7), outcome="deaths")
    results = respond(parse_query(urlsplit(made.link).query))
    headline = results.children[0]
    assert results.problems == {}
    listed = [
        f"{number}. {line['who']}: {line['size']} ({line['reach']})" for number, line in enumerate(headline.lines, 1)
    ]
    assert made.content.answer.splitlines() == [*listed, headline.effect]
    for printed, shown in zip(made.content.figures, headline.figures, strict=True):
        assert all(shown[part] in " ".join(printed) for part in ("share", "share_range", "amount", "amount_range"))


@pytest.mark.parametrize(
    "scenario",
    [
        EVERY_OPTION,
        EVERY_OPTION.replace(
            jurisdiction="us-vt",
            quota=90_000,
            tiers=ACIP_TIERS,
            uptake_by_age={"65+": 0.9, "20-34": 0.6},
            efficacy_by_age={"75+": 0.8},
        ),
        VERMONT.replace(first_groups=(), factors=(), strategy="custom", reserve=1e-7),
    ],
    ids=["every option", "every option as flags", "empty lists"],
)
def test_the_link_the_command_and_the_file_each_repeat_a_prioritization(scenario, run_command):
    first = briefing(scenario, outcome="cases")
    assert ("--scenario" in first.command) == (scenario.tiers != ACIP_TIERS)
    assert_same_numbers(first, briefing(from_link(Scenario, first.link)))
    assert_same_numbers(first, run_command("vaxdash report --scenario scenario.json --out again", first))
    again = run_command(first.command, first)
    assert_same_numbers(first, again)
    assert again.content.front[:-1] == first.content.front[:-1]


@pytest.mark.parametrize(
    "scenario",
    [
        EconomicScenario(price=80.5, strategy="risk", coverage_by_age={"80+": 0.9}, costs={"ward": 2e4}, draws=100),
        EconomicScenario(weekly_doses=(0, 100, 250), people=9000, draws=100),
        EconomicScenario(weekly_doses=[1e6 + week for week in range(52)], supply="low", draws=100),
    ],
)
def test_the_link_and_the_command_repeat_value_for_money(scenario, run_command):
    first = briefing(scenario)
    assert from_link(EconomicScenario, first.link) == scenario
    assert_same_numbers(first, run_command(first.command, first))


def test_value_for_money_names_the_jurisdiction_whose_people_it_uses(run_command):
    first = run_command("vaxdash economics --jurisdiction us-vt --draws 100 --report here")
    assert first.content.subject.endswith("Vermont")
    assert parse_query(urlsplit(first.link).query) == {"v": "1", "draws": "100", "jurisdiction": "us-vt"}
    assert_same_numbers(first, run_command(first.command, first))


def test_a_jurisdiction_with_some_numbers_of_ones_own_is_repeated_from_the_scenario_file(run_command):
    scenario = EconomicScenario(population={"80+": 5}, weekly_doses=range(1000, 1052), draws=100)
    first = briefing(scenario, jurisdiction="us-vt")
    again = run_command(first.command, first)
    assert "scenario.json" in first.command
    assert again.content.subject == first.content.subject
    assert_same_numbers(first, again)


def test_the_link_the_command_and_the_file_each_repeat_an_impact(run_command):
    scenario = ImpactScenario(model="alternative", clip=False, lag_safe=True, intervals="draws")
    first = briefing(scenario)
    assert from_link(ImpactScenario, first.link) == scenario
    assert_same_numbers(first, run_command(first.command))
    assert_same_numbers(first, run_command("vaxdash impact --scenario scenario.json --report again", first))
    overridden = run_command("vaxdash impact --scenario scenario.json --clip --report again", first)
    assert json.loads(overridden.scenario_json) == json.loads(first.scenario_json) | {"clip": True}


def test_version_1_of_the_impact_scenario_file_opens(run_command):
    sample = Path(__file__).parents[1] / "samples" / "impact-scenario-v1.json"
    made = run_command(f"vaxdash impact --scenario {shlex.quote(str(sample))} --report here")
    assert made.command == "vaxdash impact --model alternative --no-clip --report repeated"


def test_the_command_quotes_a_folder_and_a_name_of_ones_own(run_command, tmp_path):
    (tmp_path / "our $data").mkdir()
    example_tables()["outcomes_weekly.csv"].to_csv(tmp_path / "our $data" / "cases.csv", index=False)
    first = run_command("""vaxdash impact --data 'our $data' --name "Côte d'Azur" --draws 100 --report here""")
    assert "Côte d'Azur" in first.content.answer
    assert_same_numbers(first, run_command(first.command))


@settings(max_examples=8)
@given(st.text(max_size=30))
def test_any_name_of_a_tier_survives_the_link_and_the_file(name):
    tiers = (Tier(name=name, any_of=(Filter(age="65+"),)),)
    made = briefing(Scenario(jurisdiction="us-dc", strategy="tiers", tiers=tiers, draws=10))
    assert from_link(Scenario, made.link).tiers == tiers
    assert Scenario.model_validate_json(made.scenario_json).tiers == tiers


def test_a_link_too_long_to_print_is_left_to_the_readme():
    tiers = [Tier(name=f"{'Long ' * 20}{number}", any_of=(Filter(age="65+"),)) for number in range(30)]
    made = briefing(VERMONT.replace(tiers=tiers))
    blocks = made.content.sections[-1].blocks
    assert "README.txt" in blocks[0]
    assert not any(isinstance(block, Code) and block.url for block in blocks)
    assert from_link(Scenario, made.link).tiers == tuple(tiers)


def test_the_link_keeps_a_sub_path():
    assert briefing(VERMONT, site="https://health.example/tools/vax/").link.startswith(
        "https://health.example/tools/vax/?v=1&"
    )


@pytest.mark.parametrize(
    "site", ["health.example", "https://me:secret@health.example", "file:///x", "http://a/?b=c", "http://["]
)
def test_a_site_that_is_no_plain_address_is_refused(site):
    with pytest.raises(InputError, match="dashboard's address"):
        briefing(VERMONT, site=site)


def test_an_upload_is_explained():
    upload = save_upload(tidy_tables.build())
    assert "cannot delete it" in " ".join(briefing(Scenario(jurisdiction=upload.id)).repeat.notes)


def test_the_parameters_sheet_says_which_value_is_in_force():
    sheet = briefing(Scenario(efficacy=0.8, uptake_by_age={"70+": 0.9}, draws=10)).tables["parameters"]
    rows = {(row.kind, row.name, row.entry): row for row in sheet.itertuples()}
    assert rows["scenario", "efficacy", ""][4:8] == (0.8, "share", "This scenario", "chosen")
    assert rows["scenario", "quota", ""][4:8] == (5_000_000, "people", "The default", "default")
    assert rows["scenario", "uptake_by_age", "70+"].value == 0.9
    assert rows["parameter, replaced by the scenario", "efficacy", ""].value == 0.95
    assert rows["override", "long_term_care_death_share", ""].value == pytest.approx(0.34, abs=0.01)
    assert ("parameter, replaced by an override", "long_term_care_death_share", "") in rows
    assert sheet[["source", "status", "description"]].map(bool).all(axis=None)


def test_data_without_race_or_vulnerability_say_that_fairness_is_unknown():
    sections = briefing(Scenario(jurisdiction=briefings.age_only())).content.sections
    assert "cannot show whether it is fair" in next(each for each in sections if each.title == "Is it fair?").blocks[0]


@pytest.mark.parametrize("wrong", [{"outcome": "votes"}, {"data": impact.example()}])
def test_an_option_that_does_not_fit_is_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        briefing(VERMONT, **wrong)
