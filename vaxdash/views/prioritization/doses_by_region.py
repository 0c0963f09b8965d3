"""Each region's whole doses, beside the share by head count that its governor will expect."""

import numpy as np
import pandas as pd

from vaxdash.arrays import ratio
from vaxdash.phrases import counted, percent
from vaxdash.places.country_regions import how_shared
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.allocation_list import AllocationList, whole_numbers
from vaxdash.views.prioritization.labels import capital, region_word

NOTABLE_GAP = 0.05
"""Of a region's share by head count."""


def doses_by_region(allocation: AllocationList) -> pd.DataFrame:
    """`region, people, vaccinated, doses, doses_by_head_count`, in whole numbers that match the allocation list."""
    table, regions = allocation.result.table, list(allocation.result.table.levels("region"))
    people = table.total_by("region", table.stratum_people)
    sent = allocation.by_region().groupby("region")[["people", "doses"]].sum().reindex(regions, fill_value=0)
    doses = int(sent["doses"].sum())
    return pd.DataFrame(
        {
            "region": regions,
            "people": whole_numbers(people, round(people.sum())),
            "vaccinated": sent["people"].to_numpy(),
            "doses": sent["doses"].to_numpy(),
            "doses_by_head_count": whole_numbers(doses * people / people.sum(), doses),
        }
    )


def head_count_table(allocation: AllocationList) -> tuple[str, TextTable]:
    """The finding in a sentence, and the regions from the most doses."""
    frame, jurisdiction = doses_by_region(allocation), allocation.result.table.jurisdiction
    names = [jurisdiction.place.region_name(key) for key in frame["region"]]
    people, doses, expected = (frame[name].to_numpy() for name in ("people", "doses", "doses_by_head_count"))
    gaps, region = ratio(doses - expected, expected), region_word(jurisdiction)
    rows = [
        [names[at], f"{people[at]:,}", f"{doses[at]:,}", f"{expected[at]:,}", _signed(gaps[at])]
        for at in np.argsort(-doses, kind="stable")
    ]
    most, least = int((doses - expected).argmax()), int((doses - expected).argmin())
    if not doses.any():
        finding = f"No {region} gets any doses"
    elif (np.abs(doses - expected) <= np.maximum(NOTABLE_GAP * expected, 1)).all():
        finding = f"Every {region} gets about its share by head count"
    else:
        more, fewer = (int(abs(doses[at] - expected[at])) for at in (most, least))
        finding = (
            f"Against a share by head count, {names[most]} gains most ({counted(more, 'dose', rounded=True)}) and "
            f"{names[least]} gives up most ({counted(fewer, 'dose', rounded=True)})"
        )
    caption = f"Whole doses, {doses.sum():,} in all. {how_shared(jurisdiction.country) if jurisdiction.country else ''}"
    header = [capital(region), "People", "Doses", "By head count", "Difference"]
    return finding, TextTable("doses-by-region", caption.strip(), header, rows, frame)


def _signed(share: float) -> str:
    size = percent(abs(share))
    return size if size == percent(0) else f"{'+' if share > 0 else '−'}{size}"
