"""Headers, refusals, limits and logs."""

import gzip
import io
import json
import logging
import mimetypes
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from flask import request

import vaxdash
from tests.support.calls import CALLBACKS, fetch, frame_call, later_calls, ranges_call
from tests.support.servers import dashboard
from vaxdash.prioritization.scheduling import OverBudgetError, within_budget
from vaxdash.web import limits
from vaxdash.web.limits import MAX_REQUEST_BYTES, WorkSlots
from vaxdash.web.logs import PrivateFormatter
from vaxdash.web.uploads import MAX_CALLBACK_UPLOAD_BYTES

GZIP = {"Accept-Encoding": "gzip"}
HTML = {"Accept": "text/html"}


@pytest.mark.parametrize("path", ["/", "/nowhere", "/healthz", "/assets/base.css", "/api/v1/jurisdictions"])
def test_every_response_has_the_security_headers(client, path):
    headers = client.get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))

    assert re.fullmatch(r"'self'( 'sha256-\S+')+", policy["script-src"])
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
    assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == ("nosniff", "strict-origin")
    assert "Strict-Transport-Security" not in headers
    assert "Strict-Transport-Security" in client.get(path, base_url="https://localhost").headers


def test_unknown_paths_give_404_as_a_page_or_as_json(client):
    page, data = client.get("/value/more", headers=HTML), client.post("/api/v2/compare", headers=HTML)

    assert page.status_code == data.status_code == client.get("/assets/nothing.js").status_code == 404
    assert client.get("/_dash-component-suites/dash/nothing.js").status_code == 404
    assert "There is no such page" in page.text
    assert "spelling" in data.json["error"]
    assert "POST" in client.get("/api/v1/compare").headers["Allow"]


def test_scripts_are_compressed_and_kept_but_results_are_never_kept(client):
    paths = re.findall(r'src="(.*(?:react-dom|plot\.js).*?)"', client.get("/").text)
    for path in (*paths, "/_dash-component-suites/plotly/package_data/plotly.min.js"):
        packed = client.get(path, headers=GZIP)
        assert gzip.decompress(packed.data) == client.get(path).data
        assert packed.cache_control.max_age >= 24 * 3600
    assert packed.headers["Vary"] == "Accept-Encoding"
    assert client.post("/api/v1/economics").cache_control.no_store


def test_a_sub_path_works_whether_or_not_the_proxy_takes_it_off(client_with):
    client = client_with(base_path="/tools/vaxdash")

    for page in (client.get("/tools/vaxdash"), client.get("/tools/vaxdash/value"), client.get("/value")):
        paths = re.findall(r'(?:src|href)="(.*?)"', page.text)
        assert paths
        assert all(path.startswith("/tools/vaxdash/") for path in paths)
    assert client.get("/tools/vaxdash/api/v1/openapi.json").json["servers"] == [{"url": "/tools/vaxdash"}]


def test_a_large_request_is_refused_unless_it_may_hold_an_upload(client, client_with):
    call = frame_call("value") | {"padding": "x" * (MAX_CALLBACK_UPLOAD_BYTES * 4 // 3)}
    with_uploads = client_with(uploads=True)
    refused = with_uploads.post("/api/v1/compare", data=b" " * (MAX_REQUEST_BYTES + 1))

    assert (refused.status_code, "limit of 1 MB" in refused.json["error"]) == (413, True)
    assert client.post(CALLBACKS, json=call).status_code == 413
    assert with_uploads.post(CALLBACKS, json=call).status_code == 200
    assert client.post(CALLBACKS, data=gzip.compress(b"{}"), headers={"Content-Encoding": "gzip"}).status_code == 415


@pytest.mark.parametrize(
    "body",
    [
        [],
        {},
        frame_call("") | {"output": "retired.children"},
        frame_call("") | {"outputs": {"id": "other", "property": "children"}},
        frame_call("") | {"state": []},
        frame_call("") | {"inputs": [7]},
        frame_call("") | {"changedPropIds": 7},
        frame_call("", query=7),
    ],
)
def test_a_callback_that_the_page_does_not_make_is_refused(client, body):
    reply = client.post(CALLBACKS, json=body)

    assert (reply.status_code, "Load the page again" in reply.json["error"]) == (400, True)


@pytest.mark.parametrize("slots", [WorkSlots(1, waiting=0, patience=600), WorkSlots(1, waiting=1, patience=0.01)])
def test_a_busy_worker_refuses_work_and_still_passes_its_health_check(client_with, slots):
    client = client_with()
    client.application.config["VAXDASH_WORK_SLOTS"] = slots
    with slots.take():
        for reply in (client.post("/api/v1/economics"), client.post(CALLBACKS, json=frame_call("value"))):
            assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
        assert client.get("/healthz").status_code == 200
    assert client.post("/api/v1/economics").status_code == 200


def test_work_waits_for_its_turn(client_with):
    client = client_with()
    slots = client.application.config["VAXDASH_WORK_SLOTS"] = WorkSlots(1, waiting=1, patience=60)
    with ThreadPoolExecutor() as pool:
        with slots.take(), pytest.raises(TimeoutError):
            (waiting := pool.submit(client.post, "/api/v1/economics")).result(0.2)
        assert waiting.result().status_code == 200


@pytest.mark.parametrize(("head_start", "waits"), [(600, True), (0, False)])
def test_a_second_request_waits_out_the_head_start_of_the_first(monkeypatch, head_start, waits):
    monkeypatch.setattr(limits, "HEAD_START_SECONDS", head_start)
    slots = WorkSlots(working=2)

    def work():
        with slots.take():
            return "done"

    with ThreadPoolExecutor() as pool:
        with slots.take():
            second = pool.submit(work)
            assert bool(wait([second], 0.2 if waits else 60).not_done) == waits
        assert second.result(60) == "done"


def test_background_work_that_was_held_starts_when_the_worker_falls_quiet(monkeypatch):
    monkeypatch.setattr(limits, "BACKGROUND_WAIT_SECONDS", 600)
    slots = WorkSlots()

    def work():
        with slots.take_background(priority=2) as may_start:
            return may_start

    with ThreadPoolExecutor() as pool:
        with slots.take():
            assert wait([held := pool.submit(work)], 0.2).not_done
        assert held.result(60)


def test_a_failure_shows_visitors_no_traceback_and_logs_none_of_their_data(client_with, caplog, monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    client = client_with()

    @client.application.post("/faulty/<identifier>")
    def faulty(identifier):
        logging.getLogger("vaxdash").warning("%s could not be read", identifier)
        try:
            float(request.get_data())
        except ValueError as error:
            raise KeyError(request.get_data()) from error

    caplog.set_level(logging.INFO, "vaxdash.access")
    caplog.handler.setFormatter(PrivateFormatter())
    reply = client.post(f"/faulty/upload-{'5e' * 16}?region=Smallville", data="1931-04-05")

    assert (reply.status_code, "Traceback" in reply.text, client.application.debug) == (500, False, False)
    for wanted in ("in faulty", "ValueError", "KeyError", "POST /faulty/<identifier> 500"):
        assert wanted in caplog.text
    for private in ("1931-04-05", "Smallville", "5e5e"):
        assert private not in caplog.text + reply.text


def test_a_form_s_files_stay_in_memory(client):
    form = {"file": (io.BytesIO(b"x" * 900_000), "deaths.csv")}
    with client.application.test_request_context(method="POST", data=form):
        assert isinstance(request.files["file"].stream, io.BytesIO)


def test_a_busy_port_gets_a_clear_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        finished = cli("serve", "--port", taken.getsockname()[1])

    assert finished.code == 2
    assert re.fullmatch(r"Error: Port \d+ is in use.*--port \d+\.\n", finished.err)


def test_scripts_and_styles_keep_their_types_where_the_system_s_list_is_wrong(client, monkeypatch):
    mimetypes.init()
    types = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for suffix in types:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    files = re.findall(r'(?:src|href)="(/[^"?]+(\.\w+))[?"]', client.get("/").text)

    assert {suffix for _, suffix in files} == types.keys()
    assert [path for path, suffix in files if client.get(path).mimetype != types[suffix]] == []


def test_a_busy_worker_puts_off_the_rest_of_a_page_but_not_for_ever(client):
    def stage(tries):
        return client.post(CALLBACKS, json=later_calls(f"jurisdiction=us-vt&tries={tries}")[0]).json

    with client.application.config["VAXDASH_WORK_SLOTS"].take():
        assert stage(0)["sideUpdate"] == {"address": {"putOff": ["answered", "jurisdiction=us-vt&tries=0"]}}
        assert "strategy-table" in str(stage(20))
    assert "strategy-table" in str(stage(0))


def test_slow_stages_under_transmission_wait_for_quick_ones_and_not_the_reverse(client):
    slots, quick = client.application.config["VAXDASH_WORK_SLOTS"], "jurisdiction=ken&tries=0"
    slow = f"{quick}&transmission=true"

    def is_put_off(call):
        return "sideUpdate" in client.post(CALLBACKS, json=call).json

    with slots.take_background(priority=3):
        assert [is_put_off(later_calls(query)[0]) for query in (quick, slow)] == [False, True]
    with slots.take_background(priority=2):
        assert is_put_off(later_calls(slow)[0]) and not is_put_off(ranges_call(slow))


SLOW = {"jurisdiction": "ken", "disease": "flu-1918", "transmission": True, "horizon_days": 730, "per_week": 200_000}


def test_a_request_stops_at_its_deadline_with_a_remedy():
    with pytest.raises(OverBudgetError, match="Shorten the horizon"), within_budget(0.01, lambda: False):
        vaxdash.recommend(vaxdash.Scenario(**SLOW)).table()


def test_abandoned_requests_free_their_worker():
    """Each would hold one of the two slots for minutes, so the quick one would be refused."""
    body = json.dumps(SLOW).encode()
    with dashboard() as site:
        address = urlsplit(site)
        head = f"POST /api/v1/recommend HTTP/1.1\r\nHost: {address.netloc}\r\nContent-Length: {len(body)}\r\n\r\n"
        with ExitStack() as connections:
            for _ in range(4):
                connections.enter_context(socket.create_connection((address.hostname, address.port))).sendall(
                    head.encode() + body
                )
            time.sleep(1)
        assert fetch(f"{site}/api/v1/compare", {"jurisdiction": "ken", "draws": 10}).status_code == 200
