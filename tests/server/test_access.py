"""Who gets in, and who may upload."""

from ipaddress import ip_network

import pytest

from vaxdash.errors import InputError
from vaxdash.web import failed_sign_ins
from vaxdash.web.settings import Settings

PASSWORD = "señal de prueba larga"
PROXY = {"user_header": "X-Remote-User", "trusted_proxies": (ip_network("192.0.2.0/28"),)}
USER = {"X-Remote-User": "officer"}


def statuses(client):
    """The status of every route but the health check, and of a path that has none."""
    asked = [("GET", "/nowhere"), ("GET", "/assets/base.css")]
    for rule in client.application.url_map.iter_rules():
        asked += [(method, rule.rule) for method in rule.methods if rule.rule != "/healthz"]
    assert len(asked) > 30
    return {client.open(path, method=method).status_code for method, path in asked}


def may_upload(client, **request):
    return client.post("/data/delete", json={"id": "upload-0", "token": "0"}, **request).status_code != 403


def test_a_password_covers_every_route_but_the_health_check(client_with):
    client = client_with(password=PASSWORD)

    assert statuses(client) == {401}
    assert client.get("/").headers["WWW-Authenticate"].startswith("Basic ")
    assert client.get("/healthz").status_code == 200
    assert client.get("/", auth=("anybody", PASSWORD)).status_code == 200
    assert client.get("/", auth=("anybody", PASSWORD[:-1])).status_code == 401
    for garbled in ("Basic", "Basic ñ", "Basic ////", "Bearer token", "Digest password=x"):
        assert client.get("/", headers={"Authorization": garbled}).status_code == 401


@pytest.fixture
def sign_in(client_with, monkeypatch):
    """Tries a password at some second of a clock that otherwise stands still."""
    client = client_with(password=PASSWORD, trusted_proxies=PROXY["trusted_proxies"])

    def attempt(password, second=0, peer="198.51.100.1", forwarded=""):
        monkeypatch.setattr(failed_sign_ins, "monotonic", lambda: second)
        sent = {"headers": {"X-Forwarded-For": forwarded}, "environ_base": {"REMOTE_ADDR": peer}}
        return client.get("/assets/icon.svg", auth=("anybody", password), **sent)

    return attempt


def test_after_ten_wrong_passwords_an_address_gets_one_try_in_six_seconds(sign_in):
    assert [sign_in(f"guess {number}").status_code for number in range(11)] == [401] * 10 + [429]
    refused = sign_in(PASSWORD, second=2)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "4")
    assert "Wait 4 s" in refused.json["error"]
    assert sign_in(PASSWORD, peer="198.51.100.2").status_code == 200
    assert [sign_in(word, second=6).status_code for word in (PASSWORD, "one more", "and another")] == [200, 401, 429]


def test_a_tab_that_repeats_an_old_password_locks_nobody_out(sign_in):
    assert {sign_in("the old password").status_code for _ in range(20)} == {401}
    assert sign_in(PASSWORD).status_code == 200


@pytest.mark.parametrize(
    ("peer", "forwarded", "status"),
    [
        ("192.0.2.3", "203.0.113.{}", 401),
        ("192.0.2.3", "203.0.113.{}, 198.51.100.1", 429),
        ("198.51.100.1", "203.0.113.{}", 429),
        ("2001:db8::{}", "", 429),
    ],
)
def test_visitors_are_told_apart_only_by_what_they_cannot_choose(sign_in, peer, forwarded, status):
    tries = [sign_in(str(each), peer=peer.format(each), forwarded=forwarded.format(each)) for each in range(11)]
    assert tries[-1].status_code == status


def test_a_proxy_s_header_counts_only_from_the_proxy(client_with):
    client = client_with(**PROXY)

    def status(peer, headers):
        return client.get("/", headers=headers, environ_base={"REMOTE_ADDR": peer}).status_code

    assert statuses(client) == {403}
    assert client.get("/healthz").status_code == 200
    assert status("192.0.2.3", USER) == status("::ffff:192.0.2.3", USER) == 200
    assert status("192.0.2.3", {"X-Remote-User": " "}) == 403
    assert status("192.0.2.99", USER | {"X-Forwarded-For": "192.0.2.3"}) == 403


@pytest.mark.parametrize(
    ("settings", "sent", "allowed"),
    [
        ({}, {}, False),
        ({"uploads": True}, {}, True),
        ({"password": PASSWORD}, {"auth": ("", PASSWORD)}, True),
        ({"password": PASSWORD, "uploads": False}, {"auth": ("", PASSWORD)}, False),
        ({"local": True}, {}, True),
        ({"local": True, "uploads": False}, {}, False),
        ({"local": True, "base_path": "/vaxdash"}, {}, False),
    ],
)
def test_uploads_need_one_s_own_machine_or_sign_in_or_the_administrator_s_word(client_with, settings, sent, allowed):
    assert may_upload(client_with(**settings), **sent) is allowed


def test_any_sign_of_a_proxy_turns_uploads_off_on_one_s_own_machine(client_with):
    client = client_with(local=True, allowed_hosts=("health.example",))

    assert not may_upload(client, headers={"X-Forwarded-For": "192.0.2.3"})
    assert not may_upload(client, headers={"Host": "health.example"})
    assert not may_upload(client, headers={"Origin": "https://health.example", "Sec-Fetch-Site": "same-origin"})
    assert not may_upload(client, environ_overrides={"SERVER_PROTOCOL": "HTTP/1.0"})


def test_on_loopback_only_this_machine_s_names_are_answered(client_with):
    client = client_with(local=True, allowed_hosts=("health.example",))

    for host in ("localhost:8050", "127.0.0.1:8050", "[::1]:8050", "Health.example"):
        assert client.get("/", headers={"Host": host}).status_code == 200
    for host in ("other.example:8050", "127.0.0.1.other.example", "localhost.other.example"):
        assert "VAXDASH_ALLOWED_HOSTS" in client.get("/", headers={"Host": host}).json["error"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "https://health.example", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:9000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost", "Sec-Fetch-Site": "same-site"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_scripts_and_our_own_page_may_post_and_other_sites_may_not(client, headers, status):
    assert client.post("/api/v1/economics", headers=headers).status_code == status


def test_a_link_from_another_site_opens(client):
    assert client.get("/?v=1&quota=5", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_settings_come_from_the_environment(monkeypatch, tmp_path):
    (tmp_path / "password").write_text(f"{PASSWORD}\n", encoding="utf-8")
    monkeypatch.setenv("VAXDASH_PASSWORD_FILE", str(tmp_path / "password"))
    monkeypatch.setenv("VAXDASH_BASE_PATH", "tools/vaxdash/")
    monkeypatch.setenv("VAXDASH_ALLOWED_HOSTS", "Health.example:8443, second.example")
    settings = Settings.from_environment()

    assert (settings.password, settings.base_path) == (PASSWORD, "/tools/vaxdash")
    assert settings.allowed_hosts == ("health.example", "second.example")
    assert PASSWORD not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PASSWORD", ""),
        ("PASSWORD", "short"),
        ("PASWORD", PASSWORD),
        ("PASSWORD_FILE", "no-such-file"),
        ("USER_HEADER", ""),
        ("TRUSTED_PROXIES", "*"),
        ("ALLOWED_HOSTS", "*.example"),
        ("UPLOADS", "no"),
        ("BASE_PATH", "/a b"),
        ("MAX_FITS", "0"),
        ("MAX_FITS", "two"),
        ("MAX_FIT", "2"),
        ("UPLOAD_SPACE_MB", "2GB"),
        ("LOG_MESSAGES", "yes"),
        ("IMPACT_DATA", "no-such-folder"),
        ("DATA_DIR", __file__),
    ],
)
def test_an_unclear_setting_stops_the_server_rather_than_leaving_it_open(monkeypatch, name, value):
    monkeypatch.setenv(f"VAXDASH_{name}", value)
    with pytest.raises(InputError, match=f"VAXDASH_{name}"):
        Settings.from_environment()
