"""When bootstrap.py installs, and what it says when it cannot. CI runs it for real."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import bootstrap


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project whose environment exists. Returns the list of the commands that are run in it."""
    for name in ("pyproject.toml", "requirements.txt", "requirements-dev.txt"):
        (tmp_path / name).write_text("")
    commands = []

    def run(command, **settings):
        commands.append(command)
        return subprocess.CompletedProcess(command, int("missing" in (tmp_path / "requirements.txt").read_text()))

    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap, "has_environment", lambda: True)
    monkeypatch.setattr(bootstrap, "hand_over", lambda *arguments: exit(" ".join(arguments)))
    monkeypatch.setattr(subprocess, "run", run)
    return commands


def installs_before_serving(commands):
    commands.clear()
    with pytest.raises(SystemExit, match="-m vaxdash serve --port 9000"):
        bootstrap.main("serve", "--port", "9000")
    return bool(commands)


def test_packages_are_installed_once_and_again_when_the_requirements_change(project, tmp_path):
    assert installs_before_serving(project)
    assert not installs_before_serving(project)
    (tmp_path / "requirements.txt").write_text("newer")
    assert installs_before_serving(project)


def test_a_failed_install_says_so_and_is_tried_again(project, tmp_path):
    (tmp_path / "requirements.txt").write_text("missing")
    for _ in range(2):
        with pytest.raises(SystemExit, match="could not be installed"):
            bootstrap.main("serve")


@pytest.mark.parametrize("version", [(3, 10, 14), (3, 15, 0)])
def test_a_python_that_the_pins_do_not_serve_is_refused_before_anything_is_made(project, monkeypatch, version):
    monkeypatch.setattr(bootstrap, "has_environment", lambda: False)
    monkeypatch.setattr(sys, "version_info", version)
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 to 3\.14.*3\.14 bootstrap\.py serve"):
        bootstrap.main("serve")
    assert project == []


def test_an_old_python_can_read_it_and_every_file_names_the_same_versions():
    source = Path(bootstrap.__file__)
    ast.parse(source.read_text(), feature_version=(3, 6))
    versions = "Python {}.{} to {}.{}".format(*bootstrap.OLDEST_PYTHON, *bootstrap.NEWEST_PYTHON)
    files = ("bootstrap.py", "README.md", "Dockerfile", "requirements.txt", "docs/deployment.md")
    assert [name for name in files if versions not in (source.parent / name).read_text("utf-8")] == []
