"""What vaccination is worth: the Markov cohort model of Kohli et al. (2020).

    from vaxdash.economics import EconomicScenario, analyse, evaluate, probabilistic

    scenario = EconomicScenario(price=50, strategy="risk", supply="low")
    evaluate(scenario)                   # tier, quantity, value
    analysis = analyse(scenario)
    analysis.overall.break_even_price
    probabilistic(analysis).summary()    # net benefit, with its interval

The names in `__all__` are public. `docs/value-for-money.md` describes them.
"""

from typing import TYPE_CHECKING

from vaxdash.economics.analysis import Analysis, analyse, evaluate
from vaxdash.economics.comparison import compare_strategies
from vaxdash.economics.frontier import options
from vaxdash.economics.one_way import sensitivity
from vaxdash.economics.outcomes import TierResult
from vaxdash.economics.programme_cost import ProgrammeCost, programme
from vaxdash.economics.scenario import EconomicScenario
from vaxdash.economics.tree_calibration import calibrate_tree
from vaxdash.economics.uncertainty import probabilistic
from vaxdash.lazy import loader

if TYPE_CHECKING:
    from vaxdash.views.economics.wording import verdict

__all__ = [
    "Analysis",
    "EconomicScenario",
    "ProgrammeCost",
    "TierResult",
    "analyse",
    "calibrate_tree",
    "compare_strategies",
    "evaluate",
    "options",
    "probabilistic",
    "programme",
    "sensitivity",
    "verdict",
]

__getattr__ = loader(__name__, {"verdict": "views.economics.wording"})
