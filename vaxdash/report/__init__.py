"""Briefings that stand alone, with the tables behind them.

from vaxdash import Scenario, report
report.briefing(Scenario(quota=2_000_000)).write("briefing")
"""

from inspect import signature
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from vaxdash.analyses import analysis_of
from vaxdash.errors import InputError
from vaxdash.report.bundle import Briefing

if TYPE_CHECKING:
    from vaxdash.economics import EconomicScenario
    from vaxdash.impact import ImpactScenario, StoredResult, Surveillance
    from vaxdash.prioritization.outcomes import Outcome
    from vaxdash.prioritization.scenario import Scenario

__all__ = ["Briefing", "briefing"]


def briefing(
    scenario: "Scenario | EconomicScenario | ImpactScenario",
    *,
    site: str | None = None,
    outcome: "Outcome | None" = None,
    data: "Surveillance | StoredResult | None" = None,
    jurisdiction: str | None = None,
    with_counts: bool = False,
) -> Briefing:
    """The briefing for whichever of the three questions the scenario asks.

    `site` is the dashboard that its link opens. `outcome` is what the charts of a `Scenario` show, by default its
    objective. `data` is what an `ImpactScenario` is estimated from, by default the stored result for California.
    `jurisdiction` gives an `EconomicScenario` its people. `with_counts` adds the observed weekly counts in `data`.
    """
    analysis = analysis_of(scenario)
    if analysis is None:
        raise InputError("Give a Scenario, an EconomicScenario, or an ImpactScenario.")
    write = resolve_name(analysis.briefing)
    optional = {"outcome": outcome, "data": data, "jurisdiction": jurisdiction, "with_counts": with_counts or None}
    given = {name: value for name, value in optional.items() if value is not None}
    for name in given.keys() - signature(write).parameters.keys():
        raise InputError(f"The briefing for {analysis.scenario.__name__} takes no {name}. Leave it out.", name)
    made: Briefing = write(scenario, site, **given)
    return made
