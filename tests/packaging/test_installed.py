"""Installed outside the checkout, the dashboard runs with its assets and data."""

import io
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support.calls import CALLBACKS, RESULTS, components, fetch, later_calls, results_call
from tests.support.deployments import ROOT, gunicorn
from tests.support.servers import free_port, listening


def python(*arguments, **settings):
    return subprocess.run(
        [sys.executable, *arguments], check=True, stdout=subprocess.PIPE, text=True, **settings
    ).stdout


def install(source, folder):
    """Beside the two files that start it, where Python finds it before the checkout's own."""
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    python("-m", "pip", "install", *options, "--target", folder, source)
    for name in ("app.py", "gunicorn.conf.py"):
        shutil.copy(ROOT / name, folder)
    found = python("-c", "import vaxdash.resources as where; print(where.ASSETS); print(where.PRECOMPUTED)", cwd=folder)
    assert all(line.startswith(str(folder.resolve())) for line in found.splitlines())


def check_dashboard(address):
    files = re.findall(r'(?:src|href)="(/assets/.*?)"', fetch(f"{address}/").data.decode())
    assert len(files) > 5
    assert {fetch(address + path).status_code for path in files} == {200}
    inputs = {each["output"]: each["inputs"] for each in fetch(f"{address}/_dash-dependencies").json}
    for name in (RESULTS[""], RESULTS["value"], RESULTS["impact"]):
        query = "draws=100&jurisdiction=us-vt" if name == "prioritize" else "draws=100"
        answer = fetch(address + CALLBACKS, results_call(name, query, inputs[f"{name}-results.children"][1:])).json
        assert any("figure" in found for found in components(answer))
    assert b"coverage-map" in fetch(address + CALLBACKS, later_calls("jurisdiction=us-vt&view=where")[0]).data
    kenya = {"jurisdiction": "ken", "disease": "flu-1918", "transmission": True, "draws": 10}
    assert all(row["averted_direct"] > 0 for row in fetch(f"{address}/api/v1/compare", kenya).json["rows"])


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_from_a_wheel_under_gunicorn(tmp_path):
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    install(next(tmp_path.glob("*.whl")), tmp_path / "site")

    with gunicorn("--workers=1", "app:server", cwd=tmp_path / "site") as server:
        check_dashboard(server.address)
        briefing = fetch(f"{server.address}/briefing/prioritize", {"query": "jurisdiction=ken&strategy=recommended"})
        assert zipfile.ZipFile(io.BytesIO(briefing.data)).read("briefing.pdf").startswith(b"%PDF")
        assert fetch(f"{server.address}/data/delete", {}).status_code == 403


@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="needs git and a clone")
def test_from_a_git_url_with_python_app_py(tmp_path):
    install(f"git+{ROOT.as_uri()}", tmp_path)

    port = free_port()
    with listening([sys.executable, "app.py", "--port", str(port)], port, cwd=tmp_path):
        check_dashboard(f"http://127.0.0.1:{port}")
