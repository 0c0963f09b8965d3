"""What vaccination has already prevented, by the two models of Tan et al. (2022).

from vaxdash import impact
impact.estimate().table()                                # California, primary model
data = impact.read_data("our-files/")
impact.estimate(impact.ImpactScenario(model="alternative"), data).table()
"""

from typing import TYPE_CHECKING

from vaxdash.lazy import loader

if TYPE_CHECKING:
    from vaxdash.impact.analysis import Comparison as Comparison
    from vaxdash.impact.analysis import estimate as estimate
    from vaxdash.impact.analysis import repairs as repairs
    from vaxdash.impact.analysis import sensitivity as sensitivity
    from vaxdash.impact.results import Estimate as Estimate
    from vaxdash.impact.scenario import ImpactScenario as ImpactScenario
    from vaxdash.impact.stored import StoredResult as StoredResult
    from vaxdash.impact.stored import store as store
    from vaxdash.impact.surveillance import Surveillance as Surveillance
    from vaxdash.intake.impact.data import read_data as read_data
    from vaxdash.intake.impact.example import example as example

_HOMES = {
    "Comparison": "impact.analysis",
    "Estimate": "impact.results",
    "ImpactScenario": "impact.scenario",
    "StoredResult": "impact.stored",
    "Surveillance": "impact.surveillance",
    "estimate": "impact.analysis",
    "example": "intake.impact.example",
    "read_data": "intake.impact.data",
    "repairs": "impact.analysis",
    "sensitivity": "impact.analysis",
    "store": "impact.stored",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
