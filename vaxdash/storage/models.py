"""Risk tables, kept in memory for the last few jurisdictions."""

from vaxdash.risk.table import RiskTable, build_risk_table
from vaxdash.storage.catalog import OpenJurisdiction, open_jurisdiction
from vaxdash.storage.loaded_once import loaded_once

TABLES_IN_MEMORY = 4


def load_risk_table(jurisdiction_id: str) -> RiskTable:
    return _load(open_jurisdiction(jurisdiction_id))


@loaded_once(keep=TABLES_IN_MEMORY)
def _load(opened: OpenJurisdiction) -> RiskTable:
    return build_risk_table(opened.jurisdiction, opened.hazards)
