import io
import subprocess
import sys

import orjson
import pandas as pd
import pytest

from vaxdash.storage import store


def rows(finished):
    assert finished.code == 0, finished.err
    return pd.read_csv(io.StringIO(finished.out))


def test_jurisdictions_lists_ids_names_people_and_regions(cli):
    listed = orjson.loads(cli("jurisdictions", "--format", "json").out)
    assert listed[0] == {"id": "california", "name": "California", "people": 39_167_117, "regions": 32}


def test_hazards_gives_ratios_to_the_first_or_a_chosen_level(cli):
    ratios = rows(cli("hazards", "--format", "csv"))
    assert list(ratios) == ["factor", "level", "value", "low", "high"]
    assert ratios.set_index("level")["value"]["80+"] == pytest.approx(10_000, rel=1e-4)
    chosen = rows(cli("hazards", "--reference", "age=50-59", "--format", "csv"))
    assert chosen.set_index("level")["value"]["80+"] == pytest.approx(10_000 / 580, rel=1e-4)
    assert "0.00172" in cli("hazards", "--reference", "age=50-59").out


def test_notes_and_checks_are_printed(cli):
    assert {"assumed", "source"} <= set(rows(cli("notes", "--jurisdiction", "us-vt", "--format", "csv"))["status"])
    assert not rows(cli("checks", "--format", "csv")).set_index("check")["available"]["overdispersion"]
    assert len(rows(cli("checks", "back_test", "--format", "csv"))) == 32


def test_an_export_is_imported_elsewhere_and_deleted(cli, place, tmp_path, monkeypatch):
    upload = store.save_upload(place)
    before, file = cli("hazards", "--jurisdiction", upload.id).out, tmp_path / "moved.zip"
    assert cli("export", upload.id, "--out", file).code == 0
    assert "--overwrite" in cli("export", "california", "--out", file).err

    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "elsewhere"))
    assert cli("import", "moved", file).code == 0
    assert "--overwrite" in cli("import", "moved", file).err
    assert cli("hazards", "--jurisdiction", "moved").out == before
    assert cli("delete", "moved").code == 0
    assert "moved" not in cli("jurisdictions").out


@pytest.mark.parametrize(
    "arguments",
    [
        "hazards --jurisdiction nowhere",
        "hazards --reference age",
        "checks overdispersion",
        "checks unheard-of",
        "import new missing.zip",
        "import new pyproject.toml",
        "delete nowhere",
        "precompute missing-folder",
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, arguments):
    finished = cli(*arguments.split())
    assert (finished.code, finished.out, finished.err.count("Error: ")) == (2, "", 1)


def test_opening_california_does_not_load_statsmodels():
    code = "import sys, vaxdash; vaxdash.hazards('california'); assert 'statsmodels' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
