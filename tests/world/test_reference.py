"""Countries and profiles against an independent implementation."""

import pandas as pd
import pytest

from tests.support.small_places import compared
from tests.support.world import without_groups
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate

STRATEGY_OF = {"lottery": "random", "age": "age", "age_and_condition": "custom"}


def test_totals_percentages_and_ranges_match_for_eight_pairs(reference):
    published = pd.read_csv(reference / "published/world_reference.csv")
    assert len(published) == 96
    for (id, disease), rows in published.groupby(["iso3", "disease"]):
        ours = compared(*without_groups(id, disease, factors="age,condition", draws=4000)).set_index(
            ["strategy", "outcome"]
        )
        estimates = estimate(evaluate(*without_groups(id, disease, draws=4000), ["age"]))
        for row in rows.itertuples():
            if row.quantity == "no_vaccine":
                value, *ends = estimates.burden[row.outcome]
                assert value == pytest.approx(row.value, rel=0.005), row
            else:
                found = ours.loc[STRATEGY_OF[row.quantity.removeprefix("percent_averted_")], row.outcome]
                assert found["percent_averted"] == pytest.approx(row.value, abs=0.3), row
                ends = [found["percent_averted_low"], found["percent_averted_high"]]
            assert ends == pytest.approx([row.low, row.high], rel=0.25), row


@pytest.mark.parametrize(
    "id, disease, dalys",
    [
        ("USA", "flu-seasonal", 791_800),
        ("NGA", "covid-2020", 162_600),
        ("JPN", "covid-endemic", 871_300),
        ("IND", "flu-1918", 288_350_000),
        ("DEU", "rsv-adults", 64_200),
    ],
)
def test_dalys_with_no_vaccine_match(id, disease, dalys):
    assert evaluate(*without_groups(id, disease), ["age"]).total_burden("dalys") == pytest.approx(dalys, rel=0.01)
