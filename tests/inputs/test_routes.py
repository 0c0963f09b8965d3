import io
import logging
import subprocess
import sys
import zipfile
from threading import Event

import pytest

from tests.support.own_files import BY_AGE, POPULATION
from tests.support.uploads import envelope, events
from vaxdash.web.app import create_app
from vaxdash.web.data import fitting
from vaxdash.web.data.envelope import MAX_UPLOAD_BYTES
from vaxdash.web.data.slots import take_slot
from vaxdash.web.settings import Settings

WINDOW = {"start": "2020-03-01", "end": "2020-12-31"}


def body(deaths=BY_AGE, **options):
    files = [("population", "people.csv", POPULATION.encode()), ("deaths", "died.csv", deaths.encode())]
    return envelope(files, WINDOW | options)


@pytest.fixture(scope="module")
def server():
    return create_app(Settings(uploads=True)).server


@pytest.fixture
def client(server, tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("VAXDASH_MAX_FITS", "1")
    return server.test_client()


def fit(client, content):
    return events(client.post("/data/fit", data=content).data)


def test_a_fit_reports_its_progress_and_can_be_downloaded_imported_and_deleted(client):
    *steps, upload = fit(client, body(name="Île"))
    shares = [step["share"] for step in steps]
    assert shares == sorted(shares) and shares[-1] == 1
    saved = client.get(f"/data/download?jurisdiction={upload['id']}")
    assert saved.headers["Content-Disposition"] == 'attachment; filename="ile.vaxdash.zip"'
    copy = client.post("/data/import", data=saved.data).json
    assert (copy["name"], copy["summary"]) == ("Île", "101 deaths among 72,000 people")
    assert client.post("/data/delete", json={"id": upload["id"], "token": copy["token"]}).status_code == 422
    assert client.post("/data/delete", json={"id": upload["id"], "token": upload["token"]}).status_code == 200
    assert client.get(f"/data/download?jurisdiction={upload['id']}").status_code == 422


def test_reading_reports_each_files_problem_beside_a_bad_setting(client):
    answer = client.post("/data/read", data=body("age,deaths\n65+,-1\n", total_deaths=-5)).json
    assert answer["readings"][0]["summary"].startswith("72,000 people")
    assert 'died.csv, row 2, column "deaths"' in answer["readings"][1]["problem"]["error"]
    assert answer["problem"]["field"] == "total_deaths"


def test_no_row_of_a_line_list_reaches_the_disk_a_log_or_an_answer(client, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    rows = "".join(f"Secret {row},2020-{4 + row % 6:02}-17,{60 + row % 30},Alameda\n" for row in range(300))
    content = body(f"Report for Secret\nname,date_of_death,age,county\n{rows}Note: ask Dr Secret\n")
    answers = client.post("/data/read", data=content).text + client.post("/data/fit", data=content).text
    (stored,) = (path for path in tmp_path.rglob("*") if path.is_file() and path.stat().st_size)
    archive = zipfile.ZipFile(stored)
    kept = b"".join(map(archive.read, archive.namelist())).decode("latin-1")
    assert "Secret" not in answers + kept + caplog.text
    assert "2020-05-17" not in kept


@pytest.mark.parametrize("route", ["read", "fit", "import", "delete"])
def test_everything_is_refused_while_uploads_are_off(client, server, monkeypatch, tmp_path, route):
    monkeypatch.setitem(server.config, "VAXDASH", Settings(uploads=False))
    refused = client.post(f"/data/{route}", data=body())
    assert (refused.status_code, "VAXDASH_UPLOADS=on" in refused.json["error"]) == (403, True)
    assert not any(tmp_path.iterdir())
    assert "population.csv" in zipfile.ZipFile(io.BytesIO(client.get("/data/templates.zip").data)).namelist()


@pytest.mark.parametrize(
    "content",
    [b"", b"Secret,84\n", b"{}\n", body()[:-5], body(overrides=[1]), body(self=1), body().replace(b"deaths", b"x", 1)],
)
def test_a_malformed_request_is_refused_and_frees_its_slot(client, content):
    refused = client.post("/data/fit", data=content)
    assert (refused.status_code, "Secret" in refused.text) == (422, False)
    take_slot("fit").close()


def test_an_oversized_request_is_refused_from_its_header(client):
    refused = client.post("/data/fit", data=b"{", environ_overrides={"CONTENT_LENGTH": str(MAX_UPLOAD_BYTES + 1)})
    assert (refused.status_code, "400 MB" in refused.json["error"]) == (413, True)


def test_another_process_holds_a_slot_until_it_is_killed(client):
    hold = "from vaxdash.web.data.slots import take_slot; slot = take_slot('fit'); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        worker.stdout.readline()
        refused = client.post("/data/fit", data=body())
        worker.kill()
    assert (refused.status_code, "try again" in refused.json["error"]) == (429, True)
    assert "id" in fit(client, body())[-1]


def test_a_slow_fit_sends_heartbeats_and_stores_nothing_once_its_visitor_has_left(client, monkeypatch, tmp_path):
    resume, finished = Event(), Event()

    def slow(id, files, options, progress):
        resume.wait(30)
        try:
            progress("Fitting", 0.5)
        except Exception:
            finished.set()
            raise

    monkeypatch.setattr(fitting, "fit_files", slow)
    monkeypatch.setattr(fitting, "HEARTBEAT_SECONDS", 0.01)
    response = client.post("/data/fit", data=body())
    assert all(b'"step"' in next(response.response) for _ in range(3))
    assert take_slot("fit") is None
    response.close()
    resume.set()
    assert finished.wait(30)
    assert not (tmp_path / "uploads").exists()


def test_a_fault_in_a_fit_ends_the_answer_with_a_plain_message(client, monkeypatch):
    monkeypatch.setattr(fitting, "fit_files", lambda *arguments: 1 / 0)
    assert fit(client, body())[-1]["error"].startswith("Something went wrong")
    take_slot("fit").close()
