import pytest

from vaxdash.web.app import create_app
from vaxdash.web.settings import Settings


@pytest.fixture
def client_with():
    """A client of a new dashboard in this process, with these settings."""
    return lambda **settings: create_app(Settings(**settings)).server.test_client()


@pytest.fixture(scope="session")
def client(private_folders):
    return create_app(Settings()).server.test_client()
