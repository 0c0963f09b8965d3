"""Each real file reaches its publisher's total by the command, and its saved reading then needs no flag."""

import json
import shlex

import pytest

from tests.support.agency_files import AGENCIES, FOLDER, JAPAN


@pytest.mark.parametrize("agency", AGENCIES, ids=lambda agency: agency.name)
def test_a_file_reaches_its_true_total(agency, reference, cli, tmp_path):
    path, saved = reference / FOLDER / agency.name, tmp_path / "settings.json"
    (japan := tmp_path / "people.csv").write_bytes(JAPAN)
    command = ["fit", "real", "--check", "--format", "json", "--population", path if agency.has_people else japan]
    command += ["--deaths", path] if agency.deaths else []
    window = [part for pair in zip(("--start", "--end"), agency.window, strict=False) for part in pair]
    done = cli(*command, *window, *shlex.split(agency.flags), "--save-settings", saved)
    assert done.code == 0, done.err
    (found,) = json.loads(done.out)
    assert (round(found["people"]), found["regions"]) == (agency.people, agency.regions)
    assert found["deaths"] == pytest.approx(agency.deaths)
    if agency.name in ("at.csv.gz", "cod_adm1.csv.gz"):
        assert cli(*command, "--settings", saved).out == done.out
