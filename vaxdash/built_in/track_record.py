"""Scoring the states' plans against the county deaths that followed their window.

What a plan realised is what it averts in each county, times that county's actual deaths over its modelled ones.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.built_in.files import read_reference, write_manifest
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.plans.plan import Plan
from vaxdash.prioritization.result import Result, ValueWithRange, estimate
from vaxdash.prioritization.scenario import Scenario
from vaxdash.resources import PRECOMPUTED
from vaxdash.storage.models import table_for
from vaxdash.storage.store import write_whole

FOLDER = PRECOMPUTED / "track_record"
COMMAND = "vaxdash track-record --rescore REFERENCE_FOLDER --out precomputed/track_record"
START, END = "2020-12-31", "2021-06-30"
LEFT_OUT = ("DC", "UT")
"""One has a single region, and the other does not report by county."""
_COMPARISON = ["future_risk", "plan", "against", "outcome"]


def score_states(reference: Path, progress: Callable[[int, int], None] | None = None) -> pd.DataFrame:
    """A row for each state and comparison. Gains are shares of the burden."""
    deaths = read_reference(reference, "data/us/county_deaths.csv.gz").pivot_table("deaths", ["state", "fips"], "date")
    later = (deaths[END] - deaths[START]).clip(lower=0)
    states, rows = [state for state in later.index.unique("state") if state not in LEFT_OUT], []
    for done, state in enumerate(states, start=1):
        rows += [{"state": state, **row} for row in _score_state(f"us-{state.lower()}", later[state].to_dict())]
        if progress:
            progress(done, len(states))
    return pd.DataFrame(rows)


def _score_state(id: str, by_county: dict[str, float]) -> Iterator[dict[str, Any]]:
    for future_risk in ("past", "forecast"):
        scenario = Scenario(jurisdiction=id).replace(objective="deaths", future_risk=future_risk)
        table = table_for(scenario)
        actual = np.array(
            [sum(by_county.get(code, 0) for code in table.place.counties[key]) for key in table.levels("region")]
        )
        planner = Planner(table, scenario, keep=True)
        for strategy in ("age_county", "optimal"):
            scores = _score(planner, planner.plan(strategy), planner.plan("age"), actual)
            yield {"future_risk": future_risk, "plan": strategy, "against": "age", **scores}
        for objective in ("deaths", "dalys") if future_risk == "forecast" else ():
            advising = Planner(table, scenario.replace(objective=objective), keep=True)
            scores = _score(advising, advising.plan("recommended"), advising.plan("oldest_first"), actual)
            yield {"future_risk": future_risk, "plan": "recommended", "against": "oldest_first", **scores}


def _score(planner: Planner, plan: Plan, other: Plan, actual: Floats) -> dict[str, Any]:
    settings, table, objective = planner.settings, planner.settings.table, planner.settings.scenario.objective
    burden, averted = planner.model.score({0: plan, 1: other}, dict.fromkeys([objective, "deaths"]))
    modelled, expected = table.total_by("region", burden["deaths"]), table.total_by("region", burden[objective])
    ours, theirs = (table.total_by("region", averted[each][objective]) for each in (0, 1))
    scale = ratio(actual, modelled)
    gain = ValueWithRange.around(
        float((ours - theirs).sum() / expected.sum()), planner.model.lead(settings, plan, other, objective)
    )
    result = Result(settings, planner.model, {"tiers": plan}, burden, {"tiers": averted[0]})
    _, fewest, most = estimate(result, outcomes=[objective]).averted["tiers"][objective]
    return {
        "outcome": objective,
        "burden": expected @ scale,
        "misplaced": np.abs(modelled / modelled.sum() - actual / actual.sum()).sum() / 2,
        "claimed": gain.value,
        "claimed_low": gain.low,
        "claimed_high": gain.high,
        "realised": (ours - theirs) @ scale / (expected @ scale),
        "count_held": fewest <= ours @ scale <= most,
    }


def pooled_scores(states: pd.DataFrame) -> pd.DataFrame:
    """Each state counts by its actual burden. Gains are in percentage points."""
    rows = []
    for labels, each in states.groupby(_COMPARISON, sort=False):
        pooled = {
            name: 100 * np.average(each[name], weights=each["burden"]) for name in ("claimed", "realised", "misplaced")
        }
        counts = {
            "states": len(each),
            "states_lost": (each["realised"] < -1e-9).sum(),
            "gain_interval_held": each["realised"]
            .between(each["claimed_low"] - 1e-9, each["claimed_high"] + 1e-9)
            .sum(),
            "count_interval_held": each["count_held"].sum(),
        }
        pooled["percent_misplaced"] = pooled.pop("misplaced")
        rows.append(dict(zip(_COMPARISON, labels, strict=True)) | pooled | counts)
    return pd.DataFrame(rows)


def shipped_scores() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "states.csv")


def write_scores(states: pd.DataFrame, out: Path) -> None:
    write_whole(out / "states.csv", states.to_csv(index=False, float_format="%.6g", lineterminator="\n").encode(), True)
    description = "Each state's claimed gains, and those realised on its county deaths of January to June 2021."
    write_manifest(out, description, ["Deaths by county: Johns Hopkins University CSSE"], command=COMMAND)
