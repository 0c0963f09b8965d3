"""What an impact briefing tells of the counts that it was made from."""

import numpy as np
import pytest

from tests.support import impact_data
from tests.support.impact_data import OUTCOMES, at
from vaxdash.impact import ImpactScenario
from vaxdash.report import briefing
from vaxdash.report.content import Row
from vaxdash.views.base import Chart

SCENARIO = ImpactScenario(draws=100)


@pytest.fixture(scope="module")
def files():
    return impact_data.tables()


def curve_names(made):
    blocks = [*made.content.front, *(block for section in made.content.sections for block in section.blocks)]
    charts = [chart for block in blocks for chart in (block.charts if isinstance(block, Row) else [block])]
    return {trace.get("name") for chart in charts if isinstance(chart, Chart) for trace in chart.figure["data"]}


def test_the_weekly_counts_are_left_out_and_the_estimates_rounded(files):
    data = impact_data.read(files)
    made = briefing(SCENARIO, data=data)
    assert not {"observed", "without_vaccine"} & {column for table in made.tables.values() for column in table}
    assert not {"Observed", "Without vaccine"} & curve_names(made)
    weekly = made.tables["weekly"][["averted", "averted_low", "averted_high"]].to_numpy().ravel()
    assert weekly.max() > 1000
    assert all(float(f"{value:.3g}") == value for value in weekly)
    assert "weekly counts are left out" in " ".join(made.repeat.notes)
    assert made.tables["totals"].equals(briefing(SCENARIO, data=data, with_counts=True).tables["totals"])


def test_counts_that_are_asked_for_are_the_files_own_and_are_announced(files):
    made = briefing(SCENARIO, data=impact_data.read(files), with_counts=True)
    last, given = made.tables["weekly"].iloc[-1], files[OUTCOMES]
    assert [last["observed"]] == given.loc[at(given, str(last["week_start"]), last["age_group"]), "deaths"].tolist()
    assert "Observed" in curve_names(made)
    assert "holds the observed counts" in made.content.warnings[0]
    assert "--with-counts" in made.command
    assert "left out" not in " ".join(made.repeat.notes)


def test_weeks_whose_estimate_is_minus_their_count_are_left_out(files):
    """With so few cases, the bootstrap's lower bound for the count without vaccine is zero."""
    counts = files[OUTCOMES][["week_start", "age_group", "cases"]].copy()
    counts["cases"] = np.where(counts["age_group"] == "0-11", counts["cases"], counts["cases"] % 3)
    scenario = SCENARIO.replace(clip=False, intervals="bootstrap")
    data = impact_data.read({OUTCOMES: counts})
    whole = briefing(scenario, data=data, with_counts=True).tables["weekly"]
    assert (np.isclose(whole["averted_low"], -whole["observed"]) & (whole["observed"] > 0)).any()
    made = briefing(scenario, data=data)
    assert "weekly" not in made.tables
    assert "would give an observed count away" in " ".join(made.repeat.notes)
