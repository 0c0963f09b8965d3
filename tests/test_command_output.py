import os
import subprocess
import sys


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
