"""Driving the dashboard in Chromium."""

import os
import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

DESKTOP = {"width": 1360, "height": 900}
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 360, "height": 740}

SETTLED = """() => document.querySelector("main") && !document.querySelector(".waiting") && !document.body.dataset.state
  && !document.body.dataset.filling
  && [...document.querySelectorAll("[data-drawn=false]")].every((plot) => !plot.clientWidth)"""


@contextmanager
def chromium():
    """The browser named by VAXDASH_TEST_BROWSER, or Chromium on the PATH, or else Playwright's own."""
    on_the_path = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))  # The lightest first.
    path = os.environ.get("VAXDASH_TEST_BROWSER") or next(filter(None, on_the_path), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


def settle(page):
    """Wait until the results match the controls and every chart is drawn."""
    page.evaluate(
        f"""async () => {{
          const settled = {SETTLED};
          for (let tries = 0; !settled(); tries++) {{
            if (tries > 3000) throw new Error("the page did not settle");
            await new Promise((resolve) => setTimeout(resolve, 20));
          }}
        }}"""
    )


def visit(page, address):
    page.goto(address)
    settle(page)


def download(page, locator):
    """Click, and return the bytes of the file that is saved."""
    with page.expect_download() as saved:
        locator.click()
    return saved.value.path().read_bytes()


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    return [
        (found["id"], [node["html"][:200] for node in found["nodes"][:3]])
        for found in violations
        if found["impact"] in ("serious", "critical")
    ]


def scrolls_sideways(page):
    """False, or else elements that reach past the edge."""
    return page.evaluate(
        """() => document.documentElement.scrollWidth > innerWidth && [...document.querySelectorAll("body *")]
          .filter((each) => each.getBoundingClientRect().right > innerWidth && !each.closest(".scroller > *"))
          .slice(0, 5).map((each) => each.outerHTML.slice(0, 200)).concat(document.documentElement.scrollWidth)"""
    )
