"""Countries that a running server has not yet opened: `python -m benchmarks.countries`."""

import random
import sys
import tempfile
from collections.abc import Iterator
from statistics import median, quantiles

from benchmarks.timing import Row, milliseconds, report
from tests.support.calls import CALLBACKS, fetch, frame_call, headline_figures, results_call
from tests.support.servers import dashboard
from vaxdash import Scenario
from vaxdash.diseases.profile import profiles
from vaxdash.links import to_query
from vaxdash.places.country_regions import FOLDER as REGIONS
from vaxdash.resources import PRECOMPUTED

COUNTRIES = 40
FEWER = 20
CAMPAIGN = to_query(
    Scenario(
        strategy="recommended",
        deliveries=[{"day": 20 * number, "doses": 400_000, "product": "ABC"[number % 3]} for number in range(12)],
        products={"A": {"efficacy": 0.9}, "B": {"efficacy": 0.7, "maximum_age": 65}, "C": {"doses_per_person": 1}},
    )
)


def measure() -> Iterator[Row]:
    chance = random.Random(0)
    with tempfile.TemporaryDirectory() as cache, dashboard({"VAXDASH_CACHE_DIR": cache}) as site:

        def open_page(place: str) -> None:
            query = f"jurisdiction={place}&disease={chance.choice(list(profiles()))}"
            fetch(site + CALLBACKS, frame_call("", query))
            headline_figures(fetch(site + CALLBACKS, results_call("prioritize", query)).json)

        places = [row["id"] for row in fetch(f"{site}/api/v1/jurisdictions").json["rows"] if len(row["id"]) == 3]
        _, *times = milliseconds(open_page, chance.sample(places, COUNTRIES + 1))
        campaigns, spreading = (
            milliseconds(open_page, [f"{place}&{more}" for place in chance.sample(places, FEWER)])
            for more in (CAMPAIGN, "transmission=true&strategy=recommended")
        )
        (most_regions,) = milliseconds(open_page, ["rus"])
        (hot_spots,) = milliseconds(open_page, ["rus&risk_by_region.Moscow=3&risk_by_region.Adygea=2"])
    yield f"The controls and the answer: median of {COUNTRIES} (ms)", median(times), 100
    yield "  95th percentile (ms)", quantiles(times, n=20)[-1], 150
    yield f"12 deliveries of 3 products: 95th percentile of {FEWER} (ms)", quantiles(campaigns, n=20)[-1], 1000
    yield f"With transmission: 95th percentile of {FEWER} (ms)", quantiles(spreading, n=20)[-1], 1500
    yield "Russia, which has most regions (ms)", most_regions, 400
    yield "  with two hot spots (ms)", hot_spots, 400
    yield "The regions in the package (MB)", sum(path.stat().st_size for path in REGIONS.iterdir()) / 1e6, 5
    files = [path for folder in ("countries", "contacts") for path in (PRECOMPUTED / folder).iterdir()]
    yield "The countries and contacts in the package (MB)", sum(path.stat().st_size for path in files) / 1e6, 2


if __name__ == "__main__":
    sys.exit(report(list(measure())))
