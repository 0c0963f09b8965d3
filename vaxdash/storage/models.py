"""Risk tables, kept in memory for the last few jurisdictions."""

from vaxdash.prioritization.scenario import Scenario
from vaxdash.prioritization.settings import basis_of
from vaxdash.risk.basis import Basis
from vaxdash.risk.table import RiskTable, build_risk_table
from vaxdash.storage.catalog import OpenJurisdiction, open_jurisdiction
from vaxdash.storage.loaded_once import loaded_once

LARGE_FROM_CELLS = 1000
"""A country's table is a few kilobytes, and must not push out a state's."""
_BYTES_OF_A_LARGE_STATE = 15e6


def load_risk_table(jurisdiction_id: str, basis: Basis | None = None, year: int | None = None) -> RiskTable:
    opened = open_jurisdiction(jurisdiction_id, year)
    settled = (basis or Basis()).settled(opened.jurisdiction)
    small = opened.jurisdiction.place.population.people[..., 0].size < LARGE_FROM_CELLS
    return (_small if small else _large)(opened, settled)


def table_for(scenario: Scenario) -> RiskTable:
    return load_risk_table(scenario.jurisdiction, basis_of(scenario), scenario.year)


def _build(opened: OpenJurisdiction, basis: Basis) -> RiskTable:
    return build_risk_table(opened.jurisdiction, lambda: opened.hazards, basis)


def _weight(table: RiskTable) -> float:
    return (table.people.nbytes + 3 * table.positions.nbytes) / _BYTES_OF_A_LARGE_STATE


_small, _large = loaded_once(keep=16)(_build), loaded_once(keep=4, weight=_weight)(_build)
