"""Our results beside those printed by Chapman et al. (2022), Sci Rep, doi:10.1038/s41598-022-06971-5.

`published.csv` holds their Table 1, Table S7 and the no-vaccination totals in their text; `published_by_age.csv` holds
their Table 2.
"""

from pathlib import Path

import pandas as pd

from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.tables import impact_by_age
from vaxdash.prioritization.scenario import Scenario
from vaxdash.risk.table import RiskTable

_HERE = Path(__file__).parent


def beside_published(california: RiskTable) -> pd.DataFrame:
    """Each printed `value`, `low` and `high`, with `ours` computed now."""
    printed = pd.read_csv(_HERE / "published.csv")
    results = {quota: evaluate(california, Scenario(quota=quota)) for quota in printed["quota"].unique().tolist()}
    ours = []
    for row in printed.to_dict("records"):
        result, outcome, strategy = results[row["quota"]], row["outcome"], row["strategy"]
        if row["quantity"] == "burden":
            ours.append(result.total_burden(outcome))
        else:
            averted = row["quantity"] == "averted"
            ours.append(result.total(outcome, strategy) if averted else 100 * result.share(outcome, strategy))
    return printed.assign(ours=ours)


def beside_published_by_age(california: RiskTable) -> pd.DataFrame:
    """Table 2, with our value of each column beside it as `<column>_ours`."""
    printed = pd.read_csv(_HERE / "published_by_age.csv")
    ours = impact_by_age(evaluate(california, Scenario(), ["age"]))[list(printed.columns)]
    return printed.merge(ours, on="age", suffixes=("", "_ours"))
