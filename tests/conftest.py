import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", max_examples=30, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

REFERENCE = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep tests, and the servers that they start, away from the user's own data and cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VAXDASH_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("VAXDASH_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder of reference data, which may not be redistributed and so lies beside the checkout."""
    if not (REFERENCE / "data").is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail("the reference data is missing, and CI must not skip the tests that need it")
        pytest.skip("needs the reference data, which is not distributed with the project")
    return REFERENCE


@pytest.fixture(scope="session")
def browser():
    """One for all tests, since Playwright can be started only once in a thread."""
    from tests.support.browsers import chromium

    with chromium() as instance:
        yield instance


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `vaxdash ...` in this process."""
    from vaxdash.cli import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Finished(stop.value.code or 0, *capsys.readouterr())

    return run
