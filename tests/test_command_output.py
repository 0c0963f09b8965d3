import os
import subprocess
import sys

import pytest

from tests.support.processes import limit_file_size


def test_results_are_utf_8_whatever_the_terminals_encoding(tmp_path):
    tiers = '{"tiers": [{"name": "Ältere 老人", "any_of": [{"age": "75+"}]}]}'
    (tmp_path / "tiers.json").write_text(tiers, encoding="utf-8")
    command = [sys.executable, "-m", "vaxdash", "timeline", "--jurisdiction", "us-dc", "--strategy", "tiers"]
    finished = subprocess.run(
        [*command, "--tiers", tmp_path / "tiers.json", "--format", "csv"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert "Ältere 老人" in finished.stdout.decode()


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_fills_the_disk_is_reported_in_one_line(tmp_path, unbuffered):
    with (tmp_path / "results.csv").open("wb") as results:
        finished = subprocess.run(
            [sys.executable, "-B", "-m", "vaxdash", "diseases", "--format", "csv"],
            stdout=results,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: limit_file_size(100),
        )
    assert finished.returncode == 1
    assert finished.stderr == "Error: the output is cut short: File too large. Make room, and try again.\n"
