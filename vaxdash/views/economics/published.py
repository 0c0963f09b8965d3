"""The paper's printed results beside ours.

`published.csv` holds Tables 2, 3, A3, A4, A7 and A8 of Kohli M, Maschio M, Becker D and Weinstein MC (2020), "The
potential public health and economic value of a hypothetical COVID-19 vaccine in the United States", preprint. Some
cells of Table A7's occupation rows were not legible, and are left out.
"""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from vaxdash.economics.analysis import Analysis, analyse, quantities
from vaxdash.economics.comparison import compare_strategies
from vaxdash.economics.defaults import default
from vaxdash.economics.one_way import varied_results
from vaxdash.economics.scenario import EconomicScenario

PUBLISHED = Path(__file__).with_name("published.csv")


def beside_published() -> pd.DataFrame:
    """Each printed value as text in `published`, and in `ours` what the model gives now.

    Percentage changes in the cost per QALY are left out: the paper worked them out from rounded figures.
    """
    rows = pd.read_csv(PUBLISHED, dtype=str, keep_default_na=False).rename(columns={"value": "published"})
    rows = rows[rows["quantity"] != "icer_change_pct"].reset_index(drop=True)
    by_supply = compare_strategies(analyse()).set_index(["strategy", "supply"]).to_dict("index")

    @cache
    def by_analysis(strategy: str) -> dict[tuple[str, str], dict[str, float | str]]:
        base = analyse(EconomicScenario().replace(strategy=strategy))
        runs = {"base": base.run.results} | varied_results(base)
        return {(name, result.tier): quantities(result) for name, results in runs.items() for result in results}

    @cache
    def rates(analysis: str, calibrated: bool) -> pd.DataFrame:
        return _incidence(analysis.removeprefix("incidence_"), calibrated).attack_rates()

    def ours(row: Any) -> object:
        if row.table == "3":
            return by_supply[row.strategy, row.supply][row.quantity]
        if row.table == "A3":
            deaths = rates(row.analysis, False).groupby("age_group")["group_deaths"].first()
            return deaths.sum() if row.age_band == "all" else deaths[row.age_band]
        if row.table == "A4":
            return rates(row.analysis, True).set_index("age_band")["weekly_attack_rate"][row.age_band]
        return by_analysis(row.strategy)[row.analysis, row.tier][row.quantity]

    return rows.assign(ours=pd.Series([ours(row) for row in rows.itertuples()], dtype=object))


def _incidence(incidence: str, calibrated: bool) -> Analysis:
    targets = default("death_targets")[incidence] if calibrated else {}
    return analyse(EconomicScenario().replace(incidence=incidence, death_targets=targets))
