from vaxdash.economics.analysis import Analysis, analyse, evaluate
from vaxdash.economics.programme_cost import ProgrammeCost, programme
from vaxdash.economics.scenario import EconomicScenario

__all__ = ["Analysis", "EconomicScenario", "ProgrammeCost", "analyse", "evaluate", "programme"]
