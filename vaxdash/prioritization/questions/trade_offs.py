"""What each compromise costs: leaving out a factor, putting groups first, or being wrong about an assumption."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, percent
from vaxdash.prioritization.direct.model import Engine
from vaxdash.prioritization.plans.strategies import available_factors, available_strategies, by_factors, check_strategy
from vaxdash.prioritization.scenario import OBJECTIVES, OUTCOMES, Factor, Scenario, Strategy
from vaxdash.prioritization.settings import with_defaults
from vaxdash.risk.table import RiskTable, risk_groups
from vaxdash.views.prioritization.labels import OUTCOME_WORDS

SIMPLE_STRATEGIES: tuple[Strategy, ...] = ("random", "special_population", "age", "essential_worker", "comorbidity")


def factor_values(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """The objective averted by the best plan on the scenario's factors (age, if it has none), and on their neighbours.

    `plan` is `chosen`, `add` or `drop` (one `factor`), `none`, `all`, or `all_but_race`.
    """
    check_strategy(table, scenario)
    everything = available_factors(table)
    chosen = frozenset(("age",) if scenario.factors is None else scenario.factors)
    plans: list[tuple[str, str, frozenset[Factor]]] = [("chosen", "", chosen), ("none", "", frozenset())]
    plans += [("drop" if factor in chosen else "add", factor, chosen ^ {factor}) for factor in everything]
    if "race_ethnicity" in everything:
        plans.append(("all_but_race", "", frozenset(everything) - {"race_ethnicity"}))
    plans.append(("all", "", frozenset(everything)))

    engine = Engine(table, scenario, [scenario.objective])
    ordered = {factors: [factor for factor in everything if factor in factors] for _, _, factors in plans}
    results = engine.averted({key: engine.queue(by_factors(table, factors)) for key, factors in ordered.items()})
    averted = np.array([results[factors].sum() for _, _, factors in plans])
    return pd.DataFrame(
        {
            "plan": [plan for plan, _, _ in plans],
            "factor": [factor for _, factor, _ in plans],
            "factors": [",".join(ordered[factors]) for _, _, factors in plans],
            "outcome": scenario.objective,
            "averted": averted,
            "percent_averted": _percent_averted(engine, averted),
            "change": averted - averted[0],
        }
    )


def first_tier_cost(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """What the scenario's strategy averts with its first tier (the usual one, if it has none) and with nobody first."""
    check_strategy(table, scenario)
    totals = []
    for groups in (scenario.first_groups or None, ()):
        engine = Engine(table, scenario.replace(first_groups=groups))
        totals.append(engine.averted({0: engine.strategy_queue(scenario.strategy)})[0].sum(axis=1))
    return pd.DataFrame(
        {
            "outcome": OUTCOMES,
            "burden": engine.outcomes.burden().sum(axis=1),
            "averted_with_first_tier": totals[0],
            "averted_without": totals[1],
            "cost": totals[1] - totals[0],
        }
    )


def sensitivity(table: RiskTable, scenario: Scenario) -> pd.DataFrame:
    """The best strategy under one changed assumption at a time, after a first row for the scenario as it is.

    `optimal` always wins, so it is left out: `best` is the best of the others, and `best_simple` the best that uses
    one factor. Each is judged on that row's objective.
    """
    check_strategy(table, scenario)
    strategies = [each for each in available_strategies(table, scenario) if each != "optimal"]
    rows = []
    for assumption, changed_table, changed in _alternatives(table, scenario):
        engine = Engine(changed_table, changed, [changed.objective])
        results = engine.averted({strategy: engine.strategy_queue(strategy) for strategy in strategies})
        percents = _percent_averted(engine, np.array([results[strategy].sum() for strategy in strategies]))
        shares = dict(zip(strategies, percents.tolist(), strict=True))
        rows.append(
            {
                "assumption": assumption,
                "outcome": changed.objective,
                "best": _winner(shares, strategies),
                "best_simple": _winner(shares, [each for each in strategies if each in SIMPLE_STRATEGIES]),
            }
            | {f"percent_averted_{strategy}": share for strategy, share in shares.items()}
        )
    return pd.DataFrame(rows)


def _winner(shares: dict[Strategy, float], among: Sequence[Strategy]) -> str:
    values = [shares[strategy] for strategy in among]
    return "tie" if len(among) > 1 and max(values) - min(values) < 1e-6 else among[int(np.argmax(values))]


def _percent_averted(engine: Engine, averted: Floats) -> Floats:
    return 100 * ratio(averted, engine.outcomes.burden()[OUTCOMES.index(engine.wanted[0])].sum())


def _alternatives(table: RiskTable, scenario: Scenario) -> Iterator[tuple[str, RiskTable, Scenario]]:
    jurisdiction = table.jurisdiction
    scenario = with_defaults(scenario, jurisdiction)
    now, bands = dict(scenario), jurisdiction.place.population.ages
    older = f"{next((band.low for band in bands if band.low >= 65), bands[-1].low)}+"
    quotas = (now["quota"] // 2, min(now["quota"] * 2, 10**10))
    pace = max(now["quota"] // 20, 1)
    changes: dict[str, dict[str, Any]] = {
        **{f"Aim for the fewest {OUTCOME_WORDS[each]}": {"objective": each} for each in OBJECTIVES},
        **{f"Vaccine for {count(quota)} people": {"quota": quota} for quota in quotas},
        "Efficacy of 50%": {"efficacy": 0.5},
        f"Efficacy halved at {older}": {"efficacy_by_age": {older: now["efficacy"] / 2}},
        "No waning": {"waning_death": 0, "waning_infection": 0},
        f"Uptake of {percent(scenario.uptake / 2)} at {older}": {"uptake_by_age": {older: scenario.uptake / 2}},
        f"{count(pace)} people a week": {"per_week": pace},
        "A horizon of two years": {"horizon_days": 730},
        "An epidemic three times the size": {"epidemic_size": min(3 * scenario.epidemic_size, 20)},
        "Nobody goes first": {"first_groups": ()},
    }
    yield "As set", table, scenario
    for assumption, change in changes.items():
        if (changed := scenario.replace(**change)) != scenario:
            yield assumption, table, changed

    assumptions = jurisdiction.assumptions
    overrides: dict[str, dict[str, Any]] = {
        "Infections half as deadly, so twice as many already infected": {
            "ifr_multiplier": assumptions.ifr_multiplier / 2
        }
    }
    if any(group in assumptions.long_term_care_groups for group in table.levels("group")):
        overrides["Care residents' relative risk the same at all ages"] = {"long_term_care_risk_shape": {"0": 1}}
    for assumption, override in overrides.items():
        other = replace(jurisdiction, overrides={**jurisdiction.overrides, **override})
        yield assumption, replace(table, jurisdiction=other, **risk_groups(other, table.cell_hazard)), scenario
