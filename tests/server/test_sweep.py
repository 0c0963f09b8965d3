import io
import json
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import vaxdash
from vaxdash.sweep import read_sweep

SAMPLE = Path(__file__).parents[1] / "samples/sweep-v1.json"
SMALL = {"jurisdiction": "us-vt", "draws": 100}


@pytest.fixture
def sweep(cli, tmp_path):
    def run(vary):
        (tmp_path / "sweep.json").write_text(json.dumps({"version": 1, "scenario": SMALL, "vary": vary}))
        return cli("sweep", tmp_path / "sweep.json", "--format", "json")

    return run


def test_a_sweep_in_several_processes_is_compare_for_each_scenario_in_order(cli):
    finished = cli("sweep", SAMPLE, "--workers", 2, "--format", "csv")

    grid = [{"quota": quota, "efficacy": each} for quota in (50_000, 100_000) for each in (0.5, 0.6, 0.7, 0.8, 0.9)]
    expected = pd.concat([vaxdash.compare(vaxdash.Scenario(**SMALL, **point)).assign(**point) for point in grid])
    table = pd.read_csv(io.StringIO(finished.out))
    assert list(table.columns[:4]) == ["quota", "efficacy", "strategy", "outcome"]
    pd.testing.assert_frame_equal(table, expected.reset_index(drop=True), check_like=True, rtol=1e-6)
    assert "100%" in finished.err
    assert finished.err.count("100 draws") == 1


def test_steps_land_on_round_numbers_and_include_their_end():
    assert [scenario.efficacy for scenario in read_sweep(SAMPLE).scenarios[:5]] == [0.5, 0.6, 0.7, 0.8, 0.9]


def test_jurisdictions_and_lists_can_be_varied(sweep):
    rows = json.loads(sweep({"factors": [["age"], ["age", "sex"]], "jurisdiction": ["us-vt", "us-dc"]}).out)

    assert list(dict.fromkeys((row["factors"], row["jurisdiction"]) for row in rows)) == [
        ("age", "us-vt"),
        ("age", "us-dc"),
        ("age,sex", "us-vt"),
        ("age,sex", "us-dc"),
    ]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({}, "vary"),
        ({"quota": 5}, "vary.quota: give a list"),
        ({"quota": {"from": 0, "to": 9, "step": 0}}, "vary.quota.step"),
        ({"quota": {"from": 0, "to": 1e300, "step": 1e-300}}, "fewer than 10,000 steps"),
        ({"quota": list(range(200)), "seed": list(range(200))}, "40,000 scenarios, and the limit is 10,000"),
        ({"efficacy": [0.5, 95]}, "efficacy: it should be less than or equal to 1, not 95"),
        ({"strategy": ["age"]}, "covers every strategy"),
        ({"jurisdiction": ["us-vt", "atlantis"]}, "no jurisdiction 'atlantis'"),
        ({"first_groups": [["astronauts"]]}, "With first_groups=astronauts"),
        ({"disease": ["flu-1918", "flu-1957", "flu-1981"]}, "With disease=flu-1981"),
        ({"tiers": [[{"any_of": [{"region": [name]}]}] for name in ("Essex", "Atlantis")]}, "called 'Atlantis'"),
        ({"jurisdiction": ["ken"], "disease": ["flu-1918"], "factors": [["age"], ["race_ethnicity"]]}, "With jur"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_cause_before_any_scenario_is_run(sweep, vary, words, monkeypatch):
    monkeypatch.setattr("vaxdash.api.compare", lambda scenario: pytest.fail("a scenario was run"))
    finished = sweep(vary)

    assert (finished.code, finished.out) == (2, "")
    assert words in finished.err


def test_the_workers_of_a_sweep_that_is_killed_end_too(tmp_path):
    (tmp_path / "sweep.json").write_text(json.dumps({"scenario": SMALL, "vary": {"seed": list(range(100))}}))
    command = [sys.executable, "-m", "vaxdash", "sweep", tmp_path / "sweep.json", "--workers", "2"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as parent:
        while parent.poll() is None and len(children := parent.children()) < 3:  # Two workers, and Python's tracker.
            time.sleep(0.05)
        parent.kill()
    assert len(children) == 3

    deadline = time.monotonic() + 60
    while (left := list(filter(is_alive, children))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for worker in left:
        worker.kill()
    assert left == []


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
