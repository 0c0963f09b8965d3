import pytest

from tests.support.tidy_tables import with_everything


@pytest.fixture(autouse=True)
def empty_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("VAXDASH_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def place():
    return with_everything()
