"""Pregnancy, and groups that a user types."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vaxdash
from tests.support.small_places import small_place
from vaxdash import InputError, Scenario
from vaxdash.api import run_chosen
from vaxdash.built_in.pregnancy import precompute_pregnancy
from vaxdash.errors import plain_errors
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.resources import PRECOMPUTED
from vaxdash.risk.table import build_risk_table
from vaxdash.storage.models import table_for

WEAK = {"name": "Weak immunity", "people": 500_000, "ages": "20+", "severity": 5}


def people_in(group, **settings):
    rows = vaxdash.allocate(Scenario(**settings), "group").set_index("group")
    return rows["people"].get(group, 0)


def risk(result, outcome, **levels):
    table = result.table
    among = np.all([table.strata_in(factor, (level,)) for factor, level in levels.items()], axis=0)
    return result.burden[outcome].sum(axis=0)[among].sum() / table.stratum_people[among].sum()


@pytest.mark.parametrize("country, millions", [("ken", 1.18), ("usa", 2.81)])
def test_the_number_of_pregnant_women(country, millions):
    assert people_in("pregnant", jurisdiction=country) / 1e6 == pytest.approx(millions, abs=0.005)


def test_pregnancies_follow_the_reference_data_in_another_year(reference, tmp_path):
    shares, people = (pd.read_csv(reference / f"data/world/{name}.csv.gz") for name in ("pregnancy", "population"))
    women = people.query("iso3 == 'NER' and year == 2020 and sex == 'female'").merge(shares)
    expected = (women["people"] * women["share_pregnant"]).sum()
    assert people_in("pregnant", jurisdiction="ner", year=2020) == pytest.approx(expected, rel=1e-5)
    precompute_pregnancy(reference, tmp_path)
    assert (tmp_path / "shares.json").read_bytes() == (PRECOMPUTED / "pregnancy/shares.json").read_bytes()


def test_a_state_has_pregnant_women_only_with_a_named_disease():
    assert people_in("pregnant", jurisdiction="us-vt") == 0
    assert people_in("pregnant", jurisdiction="us-vt", disease="flu-seasonal") > 0


def test_pregnancy_adds_no_strategy_by_special_population():
    strategies = set(vaxdash.compare(Scenario(jurisdiction="ken", draws=1))["strategy"])
    assert not strategies & {"special_population", "age_special_population"}


@pytest.mark.parametrize(
    "disease, admission, death",
    [
        ("flu-seasonal", 3.4, 1),
        *((f"flu-{year}", 5.3, 2) for year in (1918, 1957, 2009)),
        ("covid-2020", 1.7, 1.7),
        ("covid-endemic", 1.7, 1.7),
        ("rsv-adults", 1, 1),
    ],
)
def test_pregnancy_multiplies_admission_and_death_but_not_infection(disease, admission, death):
    result = run_chosen(Scenario(jurisdiction="ken", disease=disease))
    for outcome, times in (("admissions", admission), ("deaths", death), ("infections", 1)):
        pregnant, others = (
            risk(result, outcome, age="45-49", sex="female", group=name) for name in ("pregnant", "none")
        )
        assert pregnant == pytest.approx(times * others)


def test_pregnant_womens_share_of_us_deaths_in_2009():
    """An independent prototype gave 1.7%, to one decimal. We give 1.78%."""
    result = run_chosen(Scenario(jurisdiction="usa", disease="flu-2009"))
    deaths = result.table.total_by("group", result.burden["deaths"])
    assert deaths[result.table.levels("group").index("pregnant")] / deaths.sum() == pytest.approx(0.017, abs=0.001)


@pytest.mark.parametrize(
    "place, disease, tolerance",
    [("gbr", "covid-2020", 1e-9), ("ken", "flu-1918", 1e-9), ("us-vt", "flu-2009", 1e-9), ("us-vt", None, 1e-3)],
)
def test_added_groups_leave_each_age_and_sex_its_burden(place, disease, tolerance):
    """A fit keeps each cell's hazard, of which deaths are not quite a straight line."""
    groups = [WEAK | {"people": 9000, "severity": 2}, {"name": "Contacts", "people": 5000, "infection": 9}]
    scenario = Scenario(jurisdiction=place, disease=disease, own_groups=groups)
    added = table_for(scenario)
    nowhere = replace(added.jurisdiction, place=replace(added.jurisdiction.place, contacts=None))
    plain = build_risk_table(nowhere, added.regression, replace(added.basis, own_groups=()))
    assert len(added.levels("group")) - len(plain.levels("group")) == (3 if disease else 2)
    results = evaluate(added, scenario, ["random"]), evaluate(plain, scenario.replace(own_groups=()), ["random"])
    for outcome in OUTCOMES:
        after, before = (
            np.bincount(2 * result.table.position("age") + result.table.position("sex"), result.burden[outcome].sum(0))
            for result in results
        )
        assert after == pytest.approx(before, rel=tolerance), outcome


@pytest.mark.parametrize("ratio, infections", [("severity", 1), ("infection", 5 / 1.04)])
def test_one_percent_of_a_band_at_a_ratio_of_5_has_4_81_times_its_mean_risk(ratio, infections):
    plain = Scenario(jurisdiction="ken", disease="covid-2020")
    band = vaxdash.allocate(plain, "age").set_index("age")["people"]["5-9"]
    group = {"name": "Mine", "people": band / 100, "ages": "5-9", ratio: 5}
    result = run_chosen(plain.replace(own_groups=[group]))
    times = {
        outcome: risk(result, outcome, group="Mine", sex="male") / risk(result, outcome, age="5-9", sex="male")
        for outcome in ("deaths", "admissions", "infections")
    }
    assert times == pytest.approx({"deaths": 4.81, "admissions": 4.81, "infections": infections}, abs=0.005)


def test_in_a_fit_severity_raises_deaths_and_not_infections():
    result = evaluate(small_place(), Scenario(own_groups=[WEAK | {"people": 100, "ages": "20-49"}]), ["random"])
    cell = {factor: result.table.levels(factor)[0] for factor in ("region", "sex", "race_ethnicity")}
    for outcome, times in (("deaths", 5), ("infections", 1)):
        mine, others = (risk(result, outcome, group=name, age="20-49", **cell) for name in (WEAK["name"], "none"))
        assert mine / others == pytest.approx(times, rel=0.01)


def test_a_typed_group_can_go_first_be_a_line_or_be_in_a_tier():
    scenario = Scenario(jurisdiction="ken", quota=500_000, own_groups=[WEAK | {"severity": 100}], first_groups=())
    assert vaxdash.recommend(scenario).lines[0] == "Weak immunity: 500,000 people, all reached."
    tiers = [{"any_of": [{"group": WEAK["name"]}]}]
    for changes in ({"first_groups": [WEAK["name"]], "strategy": "random"}, {"strategy": "tiers", "tiers": tiers}):
        rows = vaxdash.allocate(scenario.replace(**changes), "group").set_index("group")
        assert rows["vaccinated"][WEAK["name"]] == pytest.approx(500_000)


@pytest.mark.parametrize("disease", ["flu-seasonal", None])
def test_a_ratio_that_would_pass_certainty_is_capped_with_a_warning(disease):
    scenario = Scenario(jurisdiction="us-vt", disease=disease, strategy="random")
    for severity, is_capped in ((1.1, False), (1000, True)):
        rows = vaxdash.allocate(scenario.replace(own_groups=[WEAK | {"people": 100, "severity": severity}]))
        assert ("It is capped" in " ".join(rows.attrs["warnings"])) == is_capped


@pytest.mark.parametrize(
    "groups, words",
    [
        ([WEAK | {"ages": "90+"}], "only .* people aged 90\\+ here are in no other group. Make it smaller"),
        ([WEAK | {"people": 2e7}, WEAK | {"name": "Second", "people": 2e7}], "“Second” has 20,000,000 people"),
        ([WEAK, WEAK], "already in use"),
        ([WEAK | {"name": "Health workers"}], "already in use"),
        ([WEAK | {"name": " "}], "needs a name"),
        ([WEAK | {"ages": "old"}], "not an age band"),
        ([WEAK | {"name": str(number)} for number in range(6)], "at most 5"),
    ],
)
def test_a_group_that_cannot_be_is_refused_by_its_field(groups, words):
    with pytest.raises(InputError, match=words) as refusal, plain_errors():
        run_chosen(Scenario(jurisdiction="ken", own_groups=groups))
    assert refusal.value.field == "own_groups"
