"""When bootstrap.py installs, and what it says when it cannot. CI runs it for real."""

import subprocess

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
