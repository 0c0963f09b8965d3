"""A new pathogen's age pattern is least known and decides the order, so every pattern is tried."""

import pandas as pd

from vaxdash.diseases.profile import age_patterns
from vaxdash.diseases.typed import FLAT
from vaxdash.errors import InputError
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.result import Result
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.labels import capital
from vaxdash.views.prioritization.orders import order_words
from vaxdash.views.prioritization.wording import pattern_name


def under_each_pattern(result: Result) -> pd.DataFrame:
    """`age_pattern, best_order, percent_averted_best, percent_averted_chosen, points_lost`, for the objective.

    The chosen plan keeps its order. It is set against the best order of ages, or against its own strategy ranked
    afresh if that does better.
    """
    scenario, chosen = result.settings.asked, result.plans[result.scenario.strategy]
    if (pathogen := scenario.pathogen) is None:
        raise InputError("Age patterns are tried for a new pathogen. Give one.", "pathogen")
    by_age = "best_age_order" if scenario.transmission else "age"
    own = [] if isinstance(pathogen.age_pattern, str) else [pathogen.age_pattern]
    rows = []
    for pattern in (*own, FLAT, *age_patterns()):
        other = pathogen.model_copy(update={"age_pattern": pattern})
        planner = Planner(result.table, scenario.replace(pathogen=other, strategy=by_age))
        best = planner.plan(planner.settings.scenario.strategy)
        afresh = {} if scenario.strategy == "optimal_spread" else {"afresh": planner.plan(scenario.strategy)}
        shares = planner.shares({"ages": best, "chosen": chosen, **afresh})[1]
        words = "any order of ages" if _ties(planner, shares["ages"]) else order_words(planner.settings, best)
        most, kept = 100 * max(shares.values()), 100 * shares["chosen"]
        rows.append((pattern if isinstance(pattern, str) else "typed", words, most, kept, most - kept))
    return pd.DataFrame(
        rows, columns=["age_pattern", "best_order", "percent_averted_best", "percent_averted_chosen", "points_lost"]
    )


def _ties(planner: Planner, share: float) -> bool:
    return share - planner.shares({0: planner.plan("random")})[1][0] < 5e-4


def patterns_table(result: Result) -> tuple[str, TextTable]:
    """The finding in a sentence, and the table."""
    frame, words = under_each_pattern(result), OUTCOMES[result.scenario.objective].words
    names = [pattern_name({} if each == "typed" else each) for each in frame["age_pattern"]]
    rows = [
        [name, capital(order), f"{best:.1f}%", f"{kept:.1f}%", f"{lost:z.1f}"]
        for name, (_, order, best, kept, lost) in zip(names, frame.itertuples(index=False), strict=True)
    ]
    own = result.scenario.pathogen.age_pattern if result.scenario.pathogen else None
    worst = frame["points_lost"].max()
    return (
        f"If the age pattern is not the one you chose, this plan loses up to {worst:.1f} points",
        TextTable(
            "age-patterns",
            f"Share of {words} averted. Every pattern has the same deaths per infection overall.",
            ["Who dies", "Best order", "Best order averts", "Your plan averts", "Points lost"],
            rows,
            frame,
            text_columns=2,
            marked=names.index(pattern_name(own or {})),
        ),
    )
