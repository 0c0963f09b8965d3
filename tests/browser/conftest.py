import pytest

from tests.support.browsers import DESKTOP
from tests.support.servers import dashboard


@pytest.fixture(scope="session")
def site(private_folders):
    """The address of a running dashboard."""
    with dashboard() as address:
        yield address


@pytest.fixture
def page(browser):
    """A browser tab. The test fails on a console error, or on a request to anywhere but loopback."""
    context = browser.new_context(viewport=DESKTOP)
    tab = context.new_page()
    faults = []
    local = ("http://127.0.0.1:", "blob:", "data:")
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield tab
    context.close()
    assert faults == []
