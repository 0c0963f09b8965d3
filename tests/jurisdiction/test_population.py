import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.tidy_tables import (
    build,
    population,
    said,
    table,
)
from vaxdash.ages import AgeBand
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.errors import InputError
from vaxdash.places.limits import check_size
from vaxdash.places.tidy import TidyTable


def test_a_group_meets_each_of_its_tables_and_takes_its_size_from_the_first():
    by_region = table("group region people", ("health_worker", "North", 1000), ("health_worker", "South", 3000))
    by_sex = table("group age sex people", ("health_worker", None, "female", 75), ("health_worker", None, "male", 25))
    by_age = table("group age people", ("health_worker", "20-39", 0.4), ("health_worker", "40-59", 0.6))
    workers = build(groups=(by_region, by_sex, by_age)).population.people[..., 0]
    assert workers.sum(axis=(1, 2, 3)) == pytest.approx([1000, 0, 3000])
    assert workers.sum(axis=(0, 1, 3)) == pytest.approx([3000, 1000])
    assert workers.sum(axis=(0, 2, 3)) == pytest.approx([0, 1600, 2400, 0, 0])


def test_groups_given_without_ages_are_not_spread_over_children():
    place = build(groups=(table("group people", ("nursing_resident", 10_000), ("miner", 10_000)),))
    residents, miners, _ = place.population.people.sum(axis=(0, 2, 3)).T
    assert residents[0] == miners[0] == miners[-1] == 0
    assert residents[-2:].sum() > 8000
    assert "No ages were given for nursing resident and miner" in said(place, "assumed")
    assert "No relative risk is known for miner" in said(place, "assumed")


@settings(max_examples=10)
@given(st.lists(st.floats(1, 3e6), min_size=1, max_size=3))
def test_groups_never_exceed_a_cell_and_any_loss_is_reported(sizes):
    place = build(groups=(table("group people", *((f"g{index}", size) for index, size in enumerate(sizes))),))
    people = place.population.people
    assert people.min() >= 0
    assert people.sum(axis=-1).ravel() == pytest.approx(population()["people"])
    lost = people[..., :-1].sum() < 0.999 * sum(sizes)
    assert lost == any("scaled down" in note.text for note in place.notes)


def test_a_regions_odds_are_scaled_until_its_adult_prevalence_is_met():
    pattern = table("condition age prevalence", ("diabetes", "20-59", 0.1), ("diabetes", "60+", 0.3))
    place = build(conditions=(pattern, table("condition region prevalence", ("diabetes", "North", 0.25))))
    prevalence, people = place.population.prevalence["diabetes"], place.population.people[..., 0]
    assert np.average(prevalence[0, 1:], weights=people[0, 1:]) == pytest.approx(0.25)
    odds = prevalence / (1 - prevalence)
    assert odds[0, 4] / odds[0, 1] == pytest.approx((0.3 / 0.7) / (0.1 / 0.9))
    assert prevalence[1, :, 0, 0] == pytest.approx([0, 0.1, 0.1, 0.3, 0.3])


def test_a_conditions_own_hazard_ratio_joins_the_defaults():
    conditions = table("condition prevalence", ("malaria", 0.1), ("gout", 0.1), ("diabetes", 0.1))
    place = build(conditions=(conditions,), condition_hazard_ratios={"malaria": 2.5})
    assert place.assumptions.condition_hazard_ratios["malaria"] == 2.5
    assert place.assumptions.condition_hazard_ratios["diabetes"] == 1.51
    assert "No hazard ratio was given for gout" in said(place, "assumed")


def test_life_expectancy_is_weighted_by_the_groups_own_ages():
    people = table("age people", ("70-79", 3000), ("80-89", 1000)).frame
    place = build(
        table("deaths", (50,)).frame,
        people=people,
        groups=(table("group age people", ("nursing_resident", "80-89", 500)),),
        life_expectancy=table("age life_expectancy", ("70", 15), ("90", 5)),
        settings={"age_bands": (AgeBand(70, 89),)},
    )
    assert place.population.life_expectancy.ravel() == pytest.approx([7.75, (3000 * 12.75 + 500 * 7.75) / 3500])


def test_vulnerability_is_ranked_within_the_jurisdiction():
    place = build(regions=table("region vulnerability", ("North", 70), ("Centre", None), ("South", 3)))
    assert place.population.vulnerability.tolist() == [1, 0.5, 0]
    assert "Vulnerability is missing for Centre" in said(place, "assumed")


def test_any_parameter_can_be_overridden_and_the_notes_say_so():
    overrides = {"minimum_age": 12, "life_expectancy_female": {"0": 60, "100": 10}, "ifr_percent_male": {"0": 0.5}}
    place = build(settings={"overrides": overrides})
    assert place.assumptions.minimum_age == 12
    assert place.population.life_expectancy[0, 1, 0, 0, 0] == pytest.approx(60 - 29.5 / 2, abs=0.2)
    assert "except ifr_percent_male, life_expectancy_female and minimum_age" in said(place, "assumed")
    assert "Set ifr_multiplier to 1" in said(place, "warning")


def test_texas_fits_the_limits_with_five_year_bands_and_every_group_and_condition():
    ratios = Assumptions.with_overrides().condition_hazard_ratios
    check_size((254, 18, 2, 4), 9, list(ratios), ratios)
    with pytest.raises(InputError, match="the limit is 6,000,000"):
        check_size((254, 18, 2, 4), 9, [*ratios, "gout"], ratios | {"gout": 2})


def test_too_many_conditions_are_refused_before_anything_is_built():
    names = [f"condition {index}" for index in range(20)]
    with pytest.raises(InputError, match="1,048,577 sets of conditions"):
        build(
            conditions=(table("condition prevalence", *((name, 0.1) for name in names)),),
            condition_hazard_ratios=dict.fromkeys(names, 2),
        )


def test_too_many_regions_are_refused_unless_they_are_pooled():
    people = pd.DataFrame({"region": [f"tract {index}" for index in range(2001)], "age": "0+", "people": 100})
    deaths = table("deaths", (50,)).frame
    with pytest.raises(InputError, match="2,001 regions"):
        build(deaths, people=people)
    pooled = TidyTable(people[["region"]].assign(pooled_region=["East", "West", "Middle"] * 667), "regions.csv")
    assert build(deaths, people=people, regions=pooled).population.regions == ("East", "Middle", "West")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"groups": (table("group people", ("miner", 1e8)),)}, "the population only"),
        ({"conditions": (table("condition prevalence", ("gout", 12)),)}, "Write 12% as 0.12"),
        ({"life_expectancy": table("age life_expectancy", ("0", 80))}, "at least two ages"),
        ({"people": table("age people", ("0-9", 5), ("20+", 5)).frame}, "between 0-9 and 20\\+"),
    ],
)
def test_an_impossible_table_is_refused_with_its_cause(tables, message):
    with pytest.raises(InputError, match=message):
        build(**tables)
