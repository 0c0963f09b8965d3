"""Risk tables, kept in memory for the last few jurisdictions."""

from functools import lru_cache
from threading import Lock

from vaxdash.risk.table import RiskTable, build_risk_table
from vaxdash.storage.catalog import OpenJurisdiction, open_jurisdiction

TABLES_IN_MEMORY = 4

_building = Lock()


def load_risk_table(jurisdiction_id: str) -> RiskTable:
    opened = open_jurisdiction(jurisdiction_id)
    with _building:  # Two requests for a new jurisdiction build it once.
        return _load(opened)


@lru_cache(maxsize=TABLES_IN_MEMORY)
def _load(opened: OpenJurisdiction) -> RiskTable:
    return build_risk_table(opened.jurisdiction, opened.hazards)
