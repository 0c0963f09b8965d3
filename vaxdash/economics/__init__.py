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

from vaxdash.lazy import loader

if TYPE_CHECKING:
    from vaxdash.economics.analysis import Analysis as Analysis
    from vaxdash.economics.analysis import analyse as analyse
    from vaxdash.economics.analysis import evaluate as evaluate
    from vaxdash.economics.comparison import compare_strategies as compare_strategies
    from vaxdash.economics.frontier import options as options
    from vaxdash.economics.outcomes import TierResult as TierResult
    from vaxdash.economics.programme_cost import ProgrammeCost as ProgrammeCost
    from vaxdash.economics.programme_cost import programme as programme
    from vaxdash.economics.scenario import EconomicScenario as EconomicScenario
    from vaxdash.economics.tree_calibration import calibrate_tree as calibrate_tree
    from vaxdash.economics.uncertainty import probabilistic as probabilistic
    from vaxdash.views.economics.sensitivity import sensitivity as sensitivity
    from vaxdash.views.economics.wording import verdict as verdict

_HOMES = {
    "Analysis": "economics.analysis",
    "EconomicScenario": "economics.scenario",
    "ProgrammeCost": "economics.programme_cost",
    "TierResult": "economics.outcomes",
    "analyse": "economics.analysis",
    "calibrate_tree": "economics.tree_calibration",
    "compare_strategies": "economics.comparison",
    "evaluate": "economics.analysis",
    "options": "economics.frontier",
    "probabilistic": "economics.uncertainty",
    "programme": "economics.programme_cost",
    "sensitivity": "views.economics.sensitivity",
    "verdict": "views.economics.wording",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
