"""A scenario under every strategy and supply."""

from dataclasses import replace

import pandas as pd

from vaxdash.economics.analysis import Analysis, quantities
from vaxdash.economics.defaults import STRATEGIES, SUPPLIES
from vaxdash.economics.inputs import named_supply
from vaxdash.economics.model import run_model


def compare_strategies(analysis: Analysis) -> pd.DataFrame:
    """Everyone's results for each strategy and supply, after a row for `no_vaccine`. A user's own supply is `own`."""
    inputs = analysis.run.inputs
    supplies = {"own": inputs.supply} if analysis.scenario.weekly_doses else {}
    supplies |= {name: named_supply(name, inputs.population) for name in SUPPLIES}
    runs = {("no_vaccine", "none"): run_model(inputs, last_tier=0)} | {
        (strategy, name): run_model(replace(inputs, strategy=strategy, supply=supply))
        for name, supply in supplies.items()
        for strategy in STRATEGIES
    }
    return pd.DataFrame(
        {"strategy": strategy, "supply": supply, **quantities(run.results[-1])}
        for (strategy, supply), run in runs.items()
    )
