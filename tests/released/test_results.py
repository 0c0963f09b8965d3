"""The results of version 1.0, for a spread of scenarios. These are snapshots: they show no change, not correctness."""

import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from tests.support import surface
from vaxdash.storage import store
from vaxdash.storage.archive import from_archive, to_archive

SAMPLES = Path(__file__).parents[1] / "samples"
CASES = json.loads((SAMPLES / "results-v1.json").read_text())
AS_RELEASED = {"future_risk": "past", "life_table": "own"}
"""Version 1.0 had no other choice."""
AURELIA = SAMPLES / "aurelia-v1.vaxdash.zip"


@pytest.fixture(scope="module", autouse=True)
def aurelia(tmp_path_factory):
    """A data folder as version 1.0 left it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VAXDASH_DATA_DIR", str(tmp_path_factory.mktemp("released")))
        store.listed_folder().mkdir()
        (store.listed_folder() / "aurelia.vaxdash.zip").write_bytes(AURELIA.read_bytes())
        yield


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['call']} {list(case['settings'].items())[:1]}")
def test_a_result_is_unchanged(case):
    """New rows and columns come after the old ones."""
    as_released = {} if "econom" in case["call"] or case["call"] in ("impact", "hazards") else AS_RELEASED
    before, now = pd.DataFrame(case["result"]), surface.result(case["call"], case["settings"] | as_released)
    assert list(now.columns[: before.shape[1]]) == list(before.columns)
    for column, values in case["result"].items():
        # Intervals are summed in single precision, and count whole deaths.
        tolerance = 1e-3 if column.endswith(("_low", "_high")) else 1e-6
        expected = [pytest.approx(each, rel=tolerance, abs=1e-6) if type(each) is float else each for each in values]
        assert surface.plain(now[column][: len(before)]) == expected, column


def test_a_stored_jurisdiction_opens_whole(tmp_path):
    opened = from_archive(AURELIA.read_bytes(), "aurelia")
    attributes = json.loads((SAMPLES / "surface-v1.json").read_text())["returned"]["fit"]
    assert [name for name in attributes if not hasattr(opened, name)] == []
    (tmp_path / "again.zip").write_bytes(to_archive(opened))
    with zipfile.ZipFile(AURELIA) as before, zipfile.ZipFile(tmp_path / "again.zip") as after:
        for name in set(before.namelist()) - {"manifest.json"}:
            assert after.read(name) == before.read(name), name
        old, new = (json.loads(each.read("manifest.json")) for each in (before, after))
    del old["version"]
    assert {name: new[name] for name in old} == old
