"""What each release offered to programs still holds. Each wrote its own sample, which is never written again."""

import json
from pathlib import Path

import pytest

import vaxdash
from tests.support import surface
from vaxdash.web.app import create_app
from vaxdash.web.settings import Settings

SAMPLES = Path(__file__).parents[1] / "samples"
RELEASED = json.loads((SAMPLES / "surface-v1.json").read_text())
RELEASES = {"first": RELEASED, "second": json.loads((SAMPLES / "surface-v2.json").read_text())}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


@pytest.fixture(scope="module")
def app(private_folders):
    return create_app(Settings())


def assert_callable_as_before(now, before):
    """The old arguments keep their names, places and defaults, and every new one is optional."""
    names, old = ([each.strip("*=") for each in arguments] for arguments in (now, before))
    in_order = [each.strip("=") for each in before if not each.startswith("*")]
    assert [each.strip("=") for each in now[: len(in_order)]] == in_order
    assert set(old) <= set(names)
    required = [{each.strip("*") for each in arguments if not each.endswith("=")} for arguments in (now, before)]
    assert required[0] <= required[1]


@each_release
def test_every_command_keeps_its_flags_and_arguments(release):
    commands = surface.commands()
    for name, before in release["commands"].items():
        assert set(before["flags"]) <= set(commands[name]["flags"]), name
        assert set(commands[name]["required"]) <= set(before["required"]), name
        assert commands[name]["arguments"] == before["arguments"], name


@pytest.mark.parametrize("scenario", surface.SCENARIOS)
def test_every_field_accepts_all_that_it_did(scenario):
    """Types and choices may be added, and limits widened or removed."""
    now = surface.fields()[scenario]
    for field, facts in RELEASES["second"]["fields"][scenario].items():
        limits = dict(fact.rsplit(" ", 1) for fact in now[field])
        for fact in set(facts) - set(now[field]):
            path, word, value = fact.split(" ", 2)
            if (word, value) == ("type", "integer") and f"{path} type number" in now[field]:
                continue
            assert word in (*surface.UPPER_LIMITS, *surface.LOWER_LIMITS), f"{field}{fact}"
            change = float(limits.get(f"{path} {word}", value)) - float(value)
            assert change >= 0 if word in surface.UPPER_LIMITS else change <= 0, f"{field}{fact}"


@pytest.mark.parametrize(("release", "name"), [(key, name) for key in RELEASES for name in RELEASES[key]["python"]])
def test_a_python_name_keeps_its_arguments_and_members(release, name):
    now, before = surface.python_names()[name], RELEASES[release]["python"][name]
    assert_callable_as_before(now.get("arguments", []), before.get("arguments", []))
    for member, arguments in before.get("members", {}).items():
        assert_callable_as_before(now["members"][member] or [], arguments or [])


def test_a_rule_keeps_its_attributes():
    rule = vaxdash.announceable_rule()
    assert [name for name in RELEASED["returned"]["announceable_rule"] if not hasattr(rule, name)] == []


@each_release
def test_every_route_is_still_served(app, release):
    addresses = app.server.url_map.bind("localhost")
    for route in release["routes"]:
        method, rule = route.split(" ", 1)
        briefings = [f"/briefing/{page}" for page in ("prioritize", "value", "impact")]
        if rule.startswith("/briefing/"):
            assert all(addresses.match(path, method)[0].startswith("briefing") for path in briefings)
        else:
            assert route in surface.routes(app)


@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_lands_on_its_content(app, link):
    path, _, query = link[1:].partition("?")
    assert set(RELEASED["links"][link]) <= set(surface.identifiers(app.server.test_client(), path, f"?{query}"))
