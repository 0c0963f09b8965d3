"""Risk tables, kept in memory for the last few jurisdictions and on disk for other workers and restarts."""

from functools import lru_cache
from threading import Lock

from vaxdash.prioritization.risk_table import RiskTable, build_risk_table
from vaxdash.storage.cache import cached_arrays
from vaxdash.storage.catalog import content_key, load_hazards, load_jurisdiction

TABLES_IN_MEMORY = 4

_building = Lock()


def load_risk_table(jurisdiction_id: str) -> RiskTable:
    key = content_key(jurisdiction_id)
    with _building:  # Two requests for a new jurisdiction build it once.
        return _load(jurisdiction_id, key)


@lru_cache(maxsize=TABLES_IN_MEMORY)
def _load(jurisdiction_id: str, key: str) -> RiskTable:
    jurisdiction = load_jurisdiction(jurisdiction_id)
    arrays = cached_arrays(
        f"risk-table/{key}", lambda: build_risk_table(jurisdiction, load_hazards(jurisdiction_id)).arrays()
    )
    return RiskTable(jurisdiction, **arrays)
