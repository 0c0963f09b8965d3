"""The Prioritize page in Chromium, on California: `python -m benchmarks.browser [--against CHECKOUT] [view ...]`.

The first page is timed from starting `vaxdash serve` with an empty cache, in a browser with an empty cache too. Each
move is a real drag of the quota to a new place. A release is timed to the first frame after the headline is exact and
every chart on screen is drawn. `--against` times another checkout of vaxdash in the same way.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks.timing import Row, report
from tests.support.browsers import LAPTOP, chromium, settle, visit
from tests.support.calls import CALLBACKS, fetch, results_call
from tests.support.servers import dashboard
from vaxdash.web.prioritize.steps import VIEWS as QUESTIONS

STARTS, MOVES = 5, 20
VIEWS = ["strategies", *(name for name in QUESTIONS if name not in ("strategies", "epidemic"))]
"""The epidemic needs transmission."""
RANDOM = np.random.default_rng(0)

SHOWN = """() => {
  const inView = (each) => each?.clientWidth && each.getBoundingClientRect().top < innerHeight - 40;
  const { state, filling } = document.body.dataset;
  return document.querySelector("#answer") && !state && !document.querySelector(".waiting")
    && !(filling === "answered" && [...document.querySelectorAll(".awaited, #prioritize-later > *")].some(inView))
    && ![...document.querySelectorAll("[data-drawn=false]")].some(inView);
}"""
TIME_THE_NEXT_DRAG = f"""() => {{
  const shown = {SHOWN};
  const painted = (since) => new Promise((resolve) =>
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - since))));
  const frames = [];
  const onMove = ({{ timeStamp }}) => frames.push(painted(timeStamp));
  addEventListener("pointermove", onMove);
  window.elapsed = new Promise((resolve) => addEventListener("pointerup", ({{ timeStamp }}) => {{
    removeEventListener("pointermove", onMove);
    const when = (ready) => new Promise((go) => {{
      const check = () => (ready() ? go(painted(timeStamp)) : setTimeout(check, 2));
      setTimeout(check);
    }});
    const ranged = () => shown() && !document.querySelector("#strategies .caption")?.textContent.endsWith("…");
    resolve(Promise.all([when(shown), when(ranged), ...frames]));
  }}, {{ once: true }}));
}}"""


def drag(page: Page) -> list[float]:
    """The milliseconds from the release to the result and to its whiskers, then from each move to the next frame."""
    box = page.locator("#quota").bounding_box()
    start, height = box["x"] + box["width"] * RANDOM.uniform(0.15, 0.85), box["y"] + box["height"] / 2
    page.mouse.move(start, height)
    page.evaluate(TIME_THE_NEXT_DRAG)
    page.mouse.down()
    for step in range(1, RANDOM.integers(3, 16)):
        time.sleep(0.025)
        page.mouse.move(start + 2 * step, height)
    page.mouse.up()
    times = page.evaluate("window.elapsed")
    settle(page)
    return times


def start(browser: Browser, checkout: str | None) -> float:
    """The seconds until the first page has its answer and charts."""
    with tempfile.TemporaryDirectory() as cache, browser.new_page(viewport=LAPTOP) as page:
        started = time.perf_counter()
        with dashboard({"VAXDASH_CACHE_DIR": cache}, checkout) as site:
            page.goto(site, wait_until="domcontentloaded")
            page.evaluate(f"async () => {{ while (!({SHOWN})()) await new Promise((go) => setTimeout(go, 10)); }}")
            return time.perf_counter() - started


def new_quotas(page: Page, site: str) -> list[float]:
    """The milliseconds of the request that a new quota sends, from a plain client."""
    visit(page, site)
    have, times = page.evaluate("vaxdash.address.curvesKey"), []
    page.goto("about:blank")  # An open page goes on to load its chart library, on the cores that the server needs.
    for quota in RANDOM.integers(2e6, 25e6, 3 * MOVES):
        call = results_call("prioritize", f"quota={quota}" + (f"&have={have}" if have else ""))
        started = time.perf_counter()
        fetch(site + CALLBACKS, call)
        times.append(1000 * (time.perf_counter() - started))
    return times


def high(times: object) -> float:
    return float(np.quantile(times, 0.95))


def measure(browser: Browser, views: list[str], checkout: str | None = None) -> Iterator[Row]:
    yield "From the start to the first page (s)", high([start(browser, checkout) for _ in range(STARTS)]), 2.5
    with (
        tempfile.TemporaryDirectory() as cache,
        dashboard({"VAXDASH_CACHE_DIR": cache}, checkout) as site,
        browser.new_page(viewport=LAPTOP) as page,
    ):
        yield "A new quota's request (ms)", high(new_quotas(page, site)), None
        for view in views:
            visit(page, f"{site}/?view={view}" + "&pinned=strategy%3Dage" * (view == "compare"))
            drags, opening = [drag(page) for _ in range(MOVES)], view == "strategies"
            if opening:
                yield "A frame after a move (ms)", high(np.concatenate([each[2:] for each in drags])), 50
                yield "Release to the bars' whiskers (ms)", high([each[1] for each in drags]), None
            yield f"Release, view={view} (ms)", high([each[0] for each in drags]), 250 if opening else None


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--against")
    parser.add_argument("views", nargs="*", default=VIEWS)
    asked = parser.parse_args()
    with chromium() as browser:
        rows = list(measure(browser, asked.views))
        if asked.against:
            others = measure(browser, asked.views, asked.against)
            rows = [
                (f"{name}; the other checkout: {other:.3g}", value, target)
                for (name, value, target), (_, other, _) in zip(rows, list(others), strict=True)
            ]
    print("At the 95th percentile:")
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
