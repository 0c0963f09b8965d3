"""The Prioritize page in Chromium, on California: `python -m benchmarks.browser [view ...]`.

The first page is timed from starting `vaxdash serve` with an empty cache, in a browser with an empty cache too. Each
slider move is a real drag to a new place. It is timed from the release of the mouse to the first frame after the
headline and every chart of the open question, on screen or not, show the new scenario.
"""

import sys
import tempfile
import time
from collections.abc import Iterator

import numpy as np
import psutil
from playwright.sync_api import Browser, Page

from benchmarks.timing import Row, report
from tests.support.browsers import DESKTOP, SETTLED, chromium, visit
from tests.support.servers import dashboard

STARTS = 7
MOVES = 60
RANDOM = np.random.default_rng(0)

TIME_THE_NEXT_RELEASE = f"""() => {{
  const settled = {SETTLED};
  performance.clearResourceTimings();
  window.elapsed = new Promise((resolve) => addEventListener("pointerup", ({{ timeStamp }}) => {{
    const request = () => performance.getEntriesByType("resource").at(-1).duration;
    const painted = () => setTimeout(() => resolve([performance.now() - timeStamp, request()]));
    const check = () => (settled() ? requestAnimationFrame(painted) : setTimeout(check, 2));
    check();
  }}, {{ once: true }}));
}}"""


def drag(page: Page, slider: str) -> list[float]:
    """Press on the track, drag for a random while, and let go while still moving.

    Returns the milliseconds until the page shows the result, and those that the last request took.
    """
    box = page.locator(slider).bounding_box()
    start, height = box["x"] + box["width"] * RANDOM.uniform(0.15, 0.85), box["y"] + box["height"] / 2
    page.evaluate(TIME_THE_NEXT_RELEASE)
    page.mouse.move(start, height)
    page.mouse.down()
    for step in range(1, RANDOM.integers(3, 16)):
        time.sleep(0.025)
        page.mouse.move(start + 2 * step, height)
    page.mouse.up()
    return page.evaluate("window.elapsed")


def start(browser: Browser) -> float:
    """The seconds until the first page has its chart."""
    with tempfile.TemporaryDirectory() as cache, browser.new_page(viewport=DESKTOP) as page:
        started = time.perf_counter()
        with dashboard({"VAXDASH_CACHE_DIR": cache}) as site:
            visit(page, site)
            return time.perf_counter() - started


def measure(views: list[str]) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache, chromium() as browser:
        starts = np.array([start(browser) for _ in range(STARTS)])
        yield f"From the start to the first page: median of {STARTS} (s)", float(np.median(starts)), 4
        yield "  slowest (s)", float(starts.max()), 4
        page = browser.new_page(viewport=DESKTOP)
        with dashboard({"VAXDASH_CACHE_DIR": cache}) as site:
            for view in views:
                visit(page, f"{site}/?view={view}")
                times, requests = np.transpose([drag(page, ("#quota", "#efficacy")[move % 2]) for move in range(MOVES)])
                yield f"Slider release, view={view}: median of {MOVES} (ms)", float(np.median(times)), None
                yield "  of which the request to the server (ms)", float(np.median(requests)), None
                yield f"Slider release, view={view}: 95th percentile (ms)", float(np.quantile(times, 0.95)), 250
            (server,) = (child for child in psutil.Process().children() if "serve" in child.cmdline())
            yield "The server's memory afterwards (MB)", server.memory_info().rss / 1e6, 500


if __name__ == "__main__":
    sys.exit(report(list(measure(sys.argv[1:] or ["strategies", "who", "supply"]))))
