"""Where the doses go: the maps, and each region's whole doses."""

from typing import Any

from vaxdash.storage.shapes import region_map
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.doses_by_region import doses_by_region, head_count_table
from vaxdash.views.prioritization.hot_spots import hot_spots_table
from vaxdash.views.prioritization.regions import MOST_SEARCHED_ROWS, region_charts
from vaxdash.web import parts
from vaxdash.web.prioritize.display import Shown, finding_card, toolbar


def region_views(shown: Shown, allocation: AllocationList) -> list[Any]:
    """`allocation` is of a result with its regions. A very long list's workbook is left to the briefing."""
    result, listed = allocation.result, allocation.by_region()
    maps = region_charts(result, shown.outcome, *region_map(result.table.jurisdiction) or (None, ""))
    sheets = {"doses-by-region": doses_by_region(allocation), "allocation-list": listed}
    fits = len(listed) <= MOST_SEARCHED_ROWS
    workbook = [toolbar(parts.save_workbook("Workbook of doses", "doses", sheets))] if fits else []
    return [
        shown.outcome_control(),
        parts.side_by_side(*map(shown.plot, maps)),
        finding_card(head_count_table(allocation), *workbook),
        *([finding_card(hot_spots_table(result.table))] if result.table.hot_spots else []),
    ]
