"""Briefings that stand alone, with the tables behind them.

from vaxdash import Scenario, report
report.briefing(Scenario(quota=2_000_000)).write("briefing")
"""

from typing import TYPE_CHECKING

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
) -> Briefing:
    """The briefing for whichever of the three questions the scenario asks.

    `site` is the dashboard that its link opens. `outcome` is what the charts of a `Scenario` show, by default its
    objective. `data` is what an `ImpactScenario` is estimated from, by default the stored result for California.
    """
    from vaxdash.economics import EconomicScenario
    from vaxdash.impact import ImpactScenario
    from vaxdash.prioritization.scenario import Scenario
    from vaxdash.report.economics import economics_briefing
    from vaxdash.report.impact import impact_briefing
    from vaxdash.report.prioritization import prioritization_briefing

    if isinstance(scenario, Scenario) and data is None:
        return prioritization_briefing(scenario, site, outcome)
    if isinstance(scenario, EconomicScenario) and data is None and outcome is None:
        return economics_briefing(scenario, site)
    if isinstance(scenario, ImpactScenario) and outcome is None:
        return impact_briefing(scenario, site, data)
    raise InputError(
        "Give a Scenario (which may have an outcome), an EconomicScenario, or an ImpactScenario (which may have data)."
    )
