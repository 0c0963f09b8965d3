from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.support.tidy_tables import (
    build,
    expected_deaths,
    line_list,
    population,
    ratios_of,
    said,
    simulated_deaths,
    summed,
    table,
)
from vaxdash import Scenario
from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.places.tidy import DeathsTable
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.table import build_risk_table

LIGHT_PRIOR = {"overrides": {"prior_deaths": 0.1}}


def by_age(place):
    return dict(zip(place.population.levels("age"), place.deaths.sum(axis=(0, 2, 3)), strict=True))


def test_population_and_deaths_by_age_alone_are_enough_to_rank_by_age():
    place = build(summed(expected_deaths(), "age"), people=summed(population(), "age"))
    assert place.population.people.shape == (1, 5, 1, 1, 1)
    result = evaluate(build_risk_table(place, cache(lambda: fit_hazards(place))), Scenario(quota=200_000))
    assert result.total("deaths", "age") > 3 * result.total("deaths", "random") > 0
    assert "Life expectancy is that of the United States" in said(place, "assumed")


def test_tables_are_shares_of_the_first_ones_total_unless_it_is_set():
    ages, regions = summed(expected_deaths(), "age"), summed(expected_deaths(scale=2), "region")
    place = build(ages, regions)
    assert place.deaths.sum() == pytest.approx(ages["deaths"].sum())
    assert "used only as shares" in said(place, "warning")
    assert build(ages, regions, settings={"total_deaths": 999}).deaths.sum() == pytest.approx(999)


def test_a_suppressed_count_takes_its_fitted_value_within_its_limits():
    ages = table(
        "age deaths hidden_low hidden_high",
        ("0-19", 0, 1, 9),
        ("20-39", 0, 1, 9),
        ("40-59", 0, 1, 9),
        ("60+", 200, 0, 0),
    )
    deaths = by_age(build(ages.frame, people=summed(population(), "age"), settings=LIGHT_PRIOR))
    assert deaths["0-19"] < 1.2, "a midpoint would give children 5 deaths"
    assert 1.5 < deaths["20-39"] < 8
    assert deaths["40-59"] == pytest.approx(9, rel=0.02)


def test_deaths_of_unknown_level_count_and_are_reported():
    rows = line_list(scale=5).drop(columns="date")
    clean = build(rows)
    rows.loc[::5, "race_ethnicity"], rows.loc[::7, "region"], rows.loc[::50, "age"] = None, None, None
    place = build(rows)
    assert place.deaths.sum() == pytest.approx(len(rows))
    found, known = (ratios_of(each, {"age": "80+"})["value"].drop("0-19", level="level") for each in (place, clean))
    assert found.to_numpy() == pytest.approx(known, rel=0.04)
    assert f"{len(rows[::7]):,} of unknown region" in said(place, "estimated") + said(place, "warning")


def test_a_death_in_a_cell_with_nobody_in_it_still_counts():
    people = population()
    people.loc[people.index[-1], "people"] = 0
    deaths = simulated_deaths()
    assert build(deaths, people=people).deaths.sum() == pytest.approx(deaths["deaths"].sum())


def test_ages_in_years_give_the_same_fit_as_their_bands():
    rows = line_list().drop(columns="date")
    years = rows["age"].map(lambda label: AgeBand.from_label(label).low) + np.arange(len(rows)) % 20
    years[rows["age"] == "80+"] += 8
    assert build(rows.assign(age=years.astype(str))).deaths == pytest.approx(build(rows).deaths, rel=1e-6)


def test_a_band_that_cuts_the_populations_splits_it_evenly_by_year():
    people = table("age people", ("0-14", 15_000), ("15-19", 5000), ("20-29", 10_000)).frame
    deaths = table("age deaths", ("0-17", 1800), ("18-29", 2400)).frame
    flat = {"age_slope": 0, "prior_deaths": 0.1, "ifr_percent_female": {"0": 20}, "ifr_percent_male": {"0": 20}}
    place = build(deaths, people=people, settings={"overrides": flat})
    assert by_age(place) == pytest.approx({"0-14": 1500, "15-19": 300 + 400, "20-29": 2000}, rel=1e-3)
    assert "No table divides the deaths at age 15 or 20" in said(place, "assumed")


def test_a_population_in_single_years_is_joined_into_five_year_bands():
    people = pd.DataFrame({"age": [str(age) for age in range(101)], "people": 1000})
    place = build(table("age deaths", ("0-64", 20), ("65+", 400)).frame, people=people)
    assert place.population.levels("age")[::17] == ("0-4", "85+")
    assert place.population.people.ravel()[[0, -1]].tolist() == [5000, 16_000]


def test_chosen_age_bands_keep_every_person():
    place = build(settings={"age_bands": (AgeBand(0, 17), AgeBand(18, 64), AgeBand(65))})
    assert place.population.levels("age") == ("0-17", "18-64", "65+")
    assert place.people == pytest.approx(population()["people"].sum())


def test_pooled_regions_add_up_their_people_and_deaths():
    place = build(regions=table("region pooled_region fips", ("North", "Rural", "6001"), ("South", "Rural", "06003")))
    assert place.population.regions == ("Centre", "Rural")
    assert place.counties == {"Rural": ("06001", "06003")}
    centre = expected_deaths().query("region == 'Centre'")["deaths"].sum()
    assert place.deaths[0].sum() == pytest.approx(centre, rel=0.002)


def test_deaths_outside_the_window_are_left_out_and_undated_ones_kept():
    rows = line_list()
    rows.loc[:9, "date"] = pd.NaT
    place = build(rows, settings={"end": date(2021, 2, 28)})
    late = (rows["date"] > "2021-02-28").sum()
    assert place.deaths.sum() == pytest.approx(len(rows) - late)
    assert f"{late:,} deaths outside the window" in said(place, "measured")
    assert "10 deaths with no date" in said(place, "assumed")


def test_a_window_much_longer_than_the_data_draws_a_warning():
    assert "dates run only from 1 January 2021" in said(
        build(line_list(), settings={"end": date(2021, 12, 31)}), "warning"
    )


def test_counts_that_lack_a_region_draw_a_warning_and_a_line_list_does_not():
    deaths = simulated_deaths().query("region != 'South'")
    assert "no row for South" in said(build(deaths), "warning")
    assert "no row" not in said(build(DeathsTable(deaths, "list.csv", line_list=True)), "warning")


@pytest.mark.parametrize(
    ("deaths", "settings", "message"),
    [
        (table("region deaths", ("Atlantis", 5)), {}, "deaths.csv: the population has no region 'Atlantis'"),
        (table("age deaths", ("0-49", 5), ("40+", 9)), {}, "0-49 and 40\\+ overlap"),
        (table("age deaths", ("80+", 1e6)), {}, "deaths but only"),
        (table("age deaths", ("80+", 0)), {}, "no deaths in the window"),
        (table("age deaths", ("80+", 5)), {"end": date(2020, 1, 1)}, "before it starts"),
        (table("age deaths", ("80+", 5)), {"total_deaths": -1}, "above zero"),
        (table("age deaths", ("80+", 5)), {"age_bands": (AgeBand(20, 64), AgeBand(65))}, "must cover"),
        (table("age deaths", ("80+", 5)), {"overrides": {"eficacy": 0.5}}, "eficacy: this is not a known setting"),
        (table("age deaths", ("80+", 5)), {"overrides": {"prior_deaths": -1}}, "prior_deaths"),
        (table("age deaths", ("80+", 5)), {"long_term_care_death_share": 34}, "long_term_care_death_share"),
        (table("age deaths", ("80+", 500)), {"confirmed_cases": 20}, "No fatality rate reconciles"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(deaths, settings, message):
    with pytest.raises(InputError, match=message):
        build(deaths.frame, settings=settings)


def test_a_file_of_several_tables_is_said_once_to_be_used_as_shares():
    doubled = [DeathsTable(summed(expected_deaths(scale=2), by), f"both.csv (by {by})") for by in ("region", "sex")]
    warned = said(build(summed(expected_deaths(), "age"), *doubled), "warning")
    assert warned.count("used only as shares") == warned.count("both.csv: it holds") == 1
