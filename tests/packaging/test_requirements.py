import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[2]


def pins(*names):
    lines = [line for name in names for line in (ROOT / name).read_text().splitlines() if line[0] not in "#-"]
    assert all("==" in line for line in lines)
    return {pin.name: next(iter(pin.specifier)).version for pin in map(Requirement, lines)}


def test_everything_that_the_project_asks_for_is_pinned_to_a_version_that_it_accepts():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for wanted, pinned in [
        (project["dependencies"], pins("requirements.txt")),
        (project["optional-dependencies"]["dev"], pins("requirements.txt", "requirements-dev.txt")),
    ]:
        assert [each.name for each in map(Requirement, wanted) if pinned[each.name] not in each.specifier] == []


def test_libraries_whose_internals_are_relied_on_stay_within_the_pinned_minor_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    accepted = {each.name: each.specifier for each in map(Requirement, project["dependencies"])}
    for name in ("dash", "typst"):
        major, minor, *_ = map(int, pins("requirements.txt")[name].split("."))
        assert list(accepted[name].filter([f"{major}.{minor - 1}.9", f"{major}.{minor + 1}.0"])) == []
