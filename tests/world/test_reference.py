"""Countries and profiles against an independent implementation."""

import pandas as pd
import pytest

import vaxdash
from tests.support.small_places import compared
from tests.support.world import without_groups
from vaxdash.api import run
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


@pytest.mark.parametrize("id, share", [("gbr", 0.35), ("deu", 0.40)])
def test_care_home_residents_come_on_top_of_risks_measured_outside_them(id, share):
    """The shares are an independent calculation's. Men of 80 and over die at the printed 10.82% of infections."""
    result = run(vaxdash.Scenario(jurisdiction=id, disease="covid-2020", year=2020))
    table, deaths = result.table, result.burden["deaths"].sum(axis=0)
    in_care = table.strata_in("group", ("nursing_resident",))
    assert deaths[in_care].sum() / deaths.sum() == pytest.approx(share, abs=0.01)
    old_men = table.strata_in("age", ("90-94",)) & table.strata_in("sex", ("male",))
    for among, risk in ((~in_care, 0.05 * 0.1082), (in_care, 3.3 * 0.05 * 3 * 0.1082)):
        assert deaths[old_men & among].sum() / table.stratum_people[old_men & among].sum() == pytest.approx(risk)


def test_a_typed_fatality_is_that_of_everyone_with_residents_in_it():
    values = {"fatality": 0.01, "infected": 0.2}
    result = run(vaxdash.Scenario(jurisdiction="gbr", disease="covid-2020", disease_values=values))
    assert result.total_burden("deaths") == pytest.approx(0.2 * 0.01 * result.table.place.people, rel=1e-3)
