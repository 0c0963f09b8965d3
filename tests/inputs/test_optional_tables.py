import pytest

from tests.support.own_files import WINDOW, notes, sums, tidy, understand
from vaxdash.errors import InputError
from vaxdash.intake.fit.files import fit_understood


def test_groups_take_their_usual_names_and_may_be_margins_of_one_another():
    text = "Group,County,Age,Count\nHealth care workers,Alameda,,90\nHCW,St. Mary,,10\nHCW,,20-64,100\nMiners,,,7\n"
    by_region, by_age, miners = tidy("groups", text)
    assert sums(by_region, "region", "people") == {"Alameda": 90, "St. Mary": 10}
    assert sums(by_age, "group", "people") == {"health_worker": 100}
    assert miners.frame.to_dict("records") == [{"people": 7, "group": "Miners"}]


def test_a_group_is_spelled_as_the_overridden_parameters_spell_it():
    options = WINDOW.changed(overrides={"group_relative_risks.fishing_crew.mean": 2})
    place = fit_understood("test", understand("groups", "group,people\nFishing crew,50\n", options))
    assert place.assumptions.group_relative_risks[place.population.groups[0]].mean == 2
    assert place.assumptions.group_relative_risks["prisoner"].mean == 5.5


@pytest.mark.parametrize(
    ("header", "cells"),
    [("prevalence", ("0.005", "0.2")), ("prevalence", ("0.5%", "20%")), ("Prevalence (%)", ("0.5", "20"))],
)
def test_prevalence_may_be_a_share_or_a_percentage(header, cells):
    text = f"condition,age,{header},HR\nDiabetes,20-64,{cells[0]},1.9\nDiabetes,65+,{cells[1]},\n"
    tables = understand("conditions", text).require()[0]
    assert sums(tables.conditions[0], "age", "prevalence") == pytest.approx({"20-64": 0.005, "65+": 0.2})
    assert tables.condition_hazard_ratios == {"diabetes": 1.9}


@pytest.mark.parametrize("header", ["hazard_ratio", "Risk ratio", "Relative risk"])
def test_a_condition_s_own_ratio_is_used(header):
    tables = understand("conditions", f"condition,prevalence,{header}\ngout,0.1,1.4\n").require()[0]
    assert tables.condition_hazard_ratios == {"gout": 1.4}


def test_regions_are_ranked_and_pooled_and_keep_the_populations_county_codes():
    ranked = fit_understood("test", understand("regions", "County,SVI\nAlameda County,0.9\nSt Mary,0.2\n"))
    assert list(ranked.population.vulnerability) == [1, 0]
    pooled = fit_understood("test", understand("regions", "region,pooled_region\nAlameda,Bay\nSt. Mary,bay\n"))
    assert pooled.counties == {"Bay": ("06001", "06003")}


def test_a_life_table_replaces_the_default():
    place = fit_understood("test", understand("life_expectancy", "age,Female,Male\n0,30,30\n100,30,30\n"))
    assert place.population.life_expectancy == pytest.approx(30)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("groups", "group,people\nminers,5\n,6\n", 'row 3, column "group": the empty cell names no group'),
        ("groups", "group,region,people\nminers,Atlantis,5\n", 'row 2, column "region": "Atlantis" is not a region'),
        ("conditions", "condition,prevalence\nasthma,0.1\nobesity,0.3\ngout,12\n", "row 4.*more than everyone"),
        ("conditions", "condition,sex,prevalence,hr\ngout,F,0.1,2\ngout,M,0.1,3\n", "row 3.*one ratio"),
        ("regions", "region,vulnerability\nAlameda,1\nalameda,2\n", "row 3.*duplicate of row 2"),
    ],
)
def test_a_fault_is_named_by_file_row_and_column(kind, text, message):
    with pytest.raises(InputError, match=f"{kind}.csv, {message}"):
        tidy(kind, text)


def test_expected_ages_at_death_are_not_taken_for_years_left():
    with pytest.raises(InputError, match="take their present age off"):
        tidy("life_expectancy", "age,life expectancy\n0-19,80\n20-64,81\n65+,85\n")


def test_a_rank_of_deprivation_may_run_either_way():
    text = "region,deprivation rank\nAlameda,1\nSt. Mary,2\n"
    assert '"St. Mary" has the highest' in notes("regions", text, columns={"deprivation rank": "vulnerability"})
