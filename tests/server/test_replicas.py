"""Two real gunicorn replicas that share a data folder: behind nginx under a sub-path, and when things go wrong."""

import base64
import http.client
import json
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import psutil
import pytest

from tests.support.browsers import DESKTOP, settle, visit
from tests.support.calls import fetch, opened
from tests.support.deployments import NGINX, gunicorn, nginx
from tests.support.uploads import events, example_envelope
from vaxdash.phrases import count

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="limits a running process, which only Linux can")

USER, PASSWORD = "officer", "a password for the proxy"
AS_THE_PROXY = {"X-Remote-User": USER}
AS_A_VISITOR = {"Authorization": f"Basic {base64.b64encode(f'{USER}:{PASSWORD}'.encode()).decode()}"}


@dataclass
class Replicas:
    servers: list
    folder: Path

    def post(self, number, path, body):
        return fetch(f"{self.servers[number].address}/vaxdash{path}", body, AS_THE_PROXY)

    def fit(self, number):
        """The last line of the answer, or nothing if the worker died."""
        with suppress(http.client.IncompleteRead, ConnectionError):
            return events(self.post(number, "/data/fit", example_envelope()).data)[-1]
        return {}

    def rows(self, number, jurisdiction):
        return self.post(number, "/api/v1/compare", {"jurisdiction": jurisdiction, "draws": 100}).json["rows"]

    def stored(self):
        return {path.name: path.read_bytes() for path in self.folder.glob("data/uploads/*.zip")}

    @contextmanager
    def paused(self, step, numbers):
        """Start a fit on each of these replicas, and hold it at a step. Yields their futures and their workers."""
        (self.folder / step).touch()
        with ThreadPoolExecutor() as pool:
            try:
                fits = [pool.submit(self.fit, number) for number in numbers]
                deadline = time.monotonic() + 60
                while len(waiting := list(self.folder.glob("*.waiting"))) < len(numbers):
                    assert time.monotonic() < deadline
                    time.sleep(0.01)
                yield fits, [psutil.Process(int(path.stem)) for path in waiting]
            finally:
                for path in (self.folder / step, *self.folder.glob("*.waiting")):
                    path.unlink()


@pytest.fixture(scope="module")
def replicas(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replicas")

    def replica(name):
        environment = {
            "PAUSES": str(folder),
            "VAXDASH_BASE_PATH": "/vaxdash",
            "VAXDASH_USER_HEADER": "X-Remote-User",
            "VAXDASH_DATA_DIR": str(folder / "data"),
            "VAXDASH_CACHE_DIR": str(folder / name),
        }
        log = f"--error-logfile={folder / name}.log"
        return gunicorn(
            "--workers=1", "--capture-output", log, "tests.support.pausing_app:server", environment=environment
        )

    with replica("first") as first, replica("second") as second:
        yield Replicas([first, second], folder)


@pytest.fixture(scope="module")
def earlier(replicas):
    """An upload from before any fault, and its results."""
    upload = replicas.fit(0)["id"]
    return upload, replicas.rows(0, upload)


@pytest.fixture(scope="module")
def site(replicas):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs nginx")
    with nginx(replicas.folder, [server.address for server in replicas.servers], {USER: PASSWORD}) as address:
        yield f"{address}/vaxdash"


@pytest.mark.browser
def test_a_visitor_behind_nginx_fits_the_example_and_uses_it_on_both_replicas(browser, site, replicas, earlier):
    logs = [replicas.folder / "first.log", replicas.folder / "second.log"]
    before = [log.read_text().count("_dash-update-component 200") for log in logs]
    with browser.new_page(viewport=DESKTOP, http_credentials={"username": USER, "password": PASSWORD}) as page:
        faults = []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith((f"{site}/", "blob:", "data:")) or faults.append(sent.url))

        visit(page, f"{site}/data?v=1&jurisdiction=us-vt")
        page.get_by_role("button", name="example").click()
        page.locator("#fit[aria-disabled=false]").click()
        page.locator("#stored a").first.click(timeout=60_000)
        page.wait_for_url(f"{site}/?*jurisdiction=upload-*")
        settle(page)
        page.locator("#strategy").select_option("optimal")
        settle(page)
        deaths = {row["strategy"]: row["averted"] for row in earlier[1] if row["outcome"] == "deaths"}
        assert page.locator("#deaths-averted").inner_text() == count(deaths["optimal"])

        page.locator("#strategy").select_option("random")
        settle(page)
        assert page.locator("#deaths-averted").inner_text() == count(deaths["random"])
        assert page.url.startswith(f"{site}/?")
        links = page.locator("a[href]").evaluate_all("links => links.map((link) => link.href)")
        assert [link for link in links if "127.0.0.1" in link and not link.startswith(f"{site}/")] == []
    assert faults == []
    assert all(log.read_text().count("_dash-update-component 200") > was for log, was in zip(logs, before, strict=True))


def test_nobody_gets_past_nginx_or_around_it_without_signing_in(site, replicas):
    assert fetch(f"{site}/", headers=AS_THE_PROXY).status_code == 401
    assert fetch(f"{replicas.servers[0].address}/vaxdash/").status_code == 403


@pytest.mark.parametrize("regions", [900, 20_000])
def test_a_long_link_opens_and_is_not_logged(site, replicas, regions):
    tiers = [{"any_of": [{"region": [f"County number {number} of the state" for number in range(regions)]}]}]
    link = f"{site}/?{urlencode({'tiers': json.dumps(tiers)})}"

    assert len(link) > 32_000
    assert fetch(link, headers=AS_A_VISITOR).status_code == 200
    assert [path.name for path in replicas.folder.glob("*.log") if "tiers=" in path.read_text()] == []


def test_a_large_upload_passes_nginx_without_touching_its_disk(site):
    reply = fetch(f"{site}/data/read", example_envelope() + b" " * 20_000_000, AS_A_VISITOR)

    assert (reply.status_code, reply.json["problem"]) == (200, None)


def test_an_oversized_request_is_refused_with_the_limit(site, replicas):
    direct = f"{replicas.servers[0].address}/vaxdash"
    announced = fetch(f"{direct}/data/fit", b"", AS_THE_PROXY | {"Content-Length": "401000000"})
    unannounced = fetch(f"{direct}/api/v1/compare", iter([b"{}", b" " * 1_000_000]), AS_THE_PROXY)

    assert (announced.status_code, "400 MB" in announced.json["error"]) == (413, True)
    assert (unannounced.status_code, "1 MB" in unannounced.json["error"]) == (413, True)


def test_no_log_holds_an_upload_s_id_or_a_query(site, replicas, earlier):
    assert fetch(f"{site}/data/download?jurisdiction={earlier[0]}", headers=AS_A_VISITOR).status_code == 200
    assert fetch(f"{site}/?jurisdiction={earlier[0]}").status_code == 401

    logs = "".join(path.read_text() for path in replicas.folder.glob("*.log"))
    assert "'officer' GET /data/download 200" in logs
    assert earlier[0].removeprefix("upload-") not in logs
    assert "jurisdiction=" not in logs


def test_progress_comes_through_nginx_while_the_fit_is_still_running(site, replicas):
    (replicas.folder / "fit").touch()
    with opened(f"{site}/data/fit", example_envelope(), AS_A_VISITOR) as response:
        first, before = json.loads(response.readline()), replicas.stored()
        (replicas.folder / "fit").unlink()
        last = events(response.read())[-1]
    for path in replicas.folder.glob("*.waiting"):
        path.unlink()

    assert "step" in first
    assert replicas.stored().keys() - before.keys() == {f"{last['id']}.vaxdash.zip"}


def test_two_fits_at_once_are_both_stored_and_a_third_is_refused_on_every_replica(replicas, earlier):
    with replicas.paused("fit", [0, 1]) as (fits, _):
        for number in (0, 1):
            refused = replicas.post(number, "/data/fit", example_envelope())
            assert (refused.status_code, "try again" in refused.json["error"]) == (429, True)
            assert replicas.rows(number, earlier[0]) == earlier[1]
    first, second = (fit.result()["id"] for fit in fits)

    assert first != second
    assert replicas.rows(1, first) == replicas.rows(0, second) == earlier[1]


@pytest.mark.parametrize("step", ["fit", "write"])
def test_workers_killed_in_the_middle_lose_nothing_and_give_back_their_slots(replicas, earlier, step):
    before = replicas.stored()
    with replicas.paused(step, [0, 1]) as (fits, workers):
        for worker in workers:
            worker.kill()
        assert ["id" in fit.result() for fit in fits] == [False, False]

    assert replicas.stored() == before
    assert replicas.rows(0, earlier[0]) == replicas.rows(1, replicas.fit(0)["id"]) == earlier[1]


def test_a_full_disk_refuses_a_fit_clearly_and_changes_no_number(replicas, earlier):
    expected, before = replicas.rows(1, "us-dc"), replicas.stored()
    (worker,) = replicas.servers[0].workers
    usual = worker.rlimit(psutil.RLIMIT_FSIZE)
    worker.rlimit(psutil.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        assert "Nothing was stored" in replicas.fit(0)["error"]
        assert replicas.rows(0, "us-dc") == expected
    finally:
        worker.rlimit(psutil.RLIMIT_FSIZE, usual)

    assert replicas.stored() == before
    assert replicas.rows(0, replicas.fit(0)["id"]) == earlier[1]


def test_a_worker_that_starts_on_a_corrupted_cache_gives_the_same_numbers(replicas, earlier):
    files = [path for path in (replicas.folder / "first").rglob("*") if path.is_file()]
    assert files
    for path in files:
        path.write_bytes(path.read_bytes()[::-1])
    (worker,) = replicas.servers[0].workers
    worker.kill()
    worker.wait(30)

    assert replicas.rows(0, earlier[0]) == earlier[1]
    assert "could not be used" in (replicas.folder / "first.log").read_text()
