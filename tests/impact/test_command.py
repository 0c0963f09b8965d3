import io
import json

import pandas as pd
import pytest

from tests.support.impact_data import run
from vaxdash import impact


def test_it_opens_on_california_with_the_promised_columns(cli):
    done = cli("impact", "--format", "csv")
    table = pd.read_csv(io.StringIO(done.out))
    assert list(table) == ["outcome", "age_group", "quantity", "value", "low", "high"]
    assert table.iloc[0, :4].tolist() == ["cases", "12+", "averted", pytest.approx(1_523_470, abs=5)]
    assert "Note: The model extrapolates" in done.err


def test_the_flags_reach_the_model(cli):
    flags = (
        "--example --model alternative --variant delta_ve --intervals draws --no-clip --lag-safe --draws 100 --seed 3"
    )
    done = cli("impact", *flags.split(), "--format", "json")
    settings = {"intervals": "draws", "clip": False, "lag_safe": True, "draws": 100, "seed": 3}
    expected = run(impact.example(), model="alternative", variant="delta_ve", **settings).table()
    assert json.loads(done.out) == expected.to_dict("records")
    assert "Synthetic" in done.err


def test_templates_can_be_run_stored_and_opened_elsewhere(cli, tmp_path):
    assert cli("impact", "--templates", tmp_path).code == 0
    assert "already exists" in cli("impact", "--templates", tmp_path).err
    result = tmp_path / "ours.json"
    made = cli("impact", "--data", tmp_path, "--name", "Exampleshire", "--draws", "100", "--save", result)
    opened = cli("impact", "--data", result)
    assert (made.code, opened.code) == (0, 0)
    assert "deaths in Exampleshire" in opened.err
    assert opened.out.splitlines()[1] == made.out.splitlines()[1]


@pytest.mark.parametrize(
    ("name", "column"),
    [("weekly", "week_start"), ("sensitivity", "variant"), ("repairs", "clip"), ("variants", "variant")],
)
def test_the_other_tables(cli, name, column):
    assert pd.read_csv(io.StringIO(cli("impact", "--show", name, "--format", "csv").out))[column].nunique() > 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model third", "'primary' or 'alternative'"),
        ("--variant nonsense", "is not an analysis"),
        ("--variant delta_ve", "belongs to the alternative model"),
        ("--data no-such-folder", "cannot be read"),
        ("--seed 4", "needs the weekly counts"),
        ("--example --draws 1000000", "draws"),
        ("--example --start 5", "like 2020-12-30"),
        ("--example --start 2030-01-01", "outside the data"),
        ("--example --end 2020-08-01", "after the last week"),
        ("--example --reference 0-40", "cannot be made from"),
        ("--example --reference 0+", "no group is left"),
        ("--example --intervals bootstrap --block-weeks 20", "at most 13"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, flags, message):
    done = cli("impact", *flags.split())
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_a_scenario_file_is_read_only_in_a_known_version(cli, tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text('{"version": 1, "model": "alternative"}')
    assert "1.4 million cases" in cli("impact", "--scenario", path).err
    path.write_text('{"version": 2}')
    assert '"version" should be the number 1' in cli("impact", "--scenario", path).err
