"""What vaccination has already prevented, by the two models of Tan et al. (2022).

from vaxdash import impact
impact.estimate().table()                                # California, primary model
data = impact.read_data("our-files/")
impact.estimate(impact.ImpactScenario(model="alternative"), data).table()
"""

from typing import TYPE_CHECKING

from vaxdash.impact.analysis import Comparison, estimate, repairs, sensitivity
from vaxdash.impact.results import Estimate
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.impact.stored import StoredResult, store
from vaxdash.impact.surveillance import Surveillance
from vaxdash.lazy import loader

if TYPE_CHECKING:
    from vaxdash.intake.impact.data import read_data
    from vaxdash.intake.impact.example import example

__all__ = [
    "Comparison",
    "Estimate",
    "ImpactScenario",
    "StoredResult",
    "Surveillance",
    "estimate",
    "example",
    "read_data",
    "repairs",
    "sensitivity",
    "store",
]

__getattr__ = loader(__name__, {"read_data": "intake.impact.data", "example": "intake.impact.example"})
