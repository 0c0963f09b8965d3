"""The Census, state and federal files, unedited. The totals are their publishers'."""

import pytest

from tests.support.own_files import sums
from vaxdash.errors import InputError
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.fit.files import fit_understood, read_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile

CENSUS = "cc-est2019-alldata-06.csv.gz"
COUNTIES = "covid19cases_test.csv.gz"
DEMOGRAPHICS = "covid19casesdemographics.csv.gz"
BY_SEX = "cdc_deaths_by_sex_age_state_2021-01-21.csv.gz"
BY_RACE = "cdc_deaths_by_race_age_state_2021-01-13.csv.gz"
CALIFORNIA = {"keep": {"State": ["California"]}}


@pytest.fixture
def read(reference):
    def read(*deaths, **census):
        files = [
            InputFile.from_path(
                "deaths" if name != CENSUS else "population",
                reference / "data/as-published" / name,
                Corrections(**said),
            )
            for name, said in [(CENSUS, census), *deaths]
        ]
        return read_files(files, FitOptions(start="2020-02-05", end="2020-12-30"))

    return read


def test_the_census_file_and_daily_county_deaths_need_no_choice_at_all(read):
    place = fit_understood("test", read((COUNTIES, {})))
    assert (place.name, place.people, len(place.population.regions)) == ("California", 39_512_223, 58)
    assert place.counties["Alameda"] == ("06001",)
    assert place.deaths.sum() == pytest.approx(32_567)


def test_one_county_and_year_of_the_census_file_can_be_chosen(read):
    found = read((COUNTIES, {"keep": {"area": ["Alameda"]}}), keep={"YEAR": ["1"], "CTYNAME": ["Alameda"]})
    tables, settings = found.require()
    assert (settings.name, tables.population.frame["people"].sum()) == ("Alameda County", 1_510_271)
    assert sums(tables.population, "race_ethnicity", "people")["hispanic"] == 173_273 + 166_616


@pytest.mark.parametrize("said", [{"running_totals": True}, {"keep": {"report_date": ["2020-12-30"]}}])
def test_the_states_running_totals_give_three_margins(read, said):
    found = read((DEMOGRAPHICS, said))
    assert len(found.require()[0].deaths) == 3
    assert fit_understood("test", found).deaths.sum() == pytest.approx(24_738)


def test_federal_tables_count_one_age_scheme_and_keep_blanks_as_suppressed(read):
    found = read(
        (BY_SEX, CALIFORNIA), (BY_RACE, CALIFORNIA), (BY_SEX, {"keep": {"State": ["New York", "New York City"]}})
    )
    _, by_sex, by_age, by_race, new_york, *_ = found.require()[0].deaths
    assert sums(by_sex, "sex") == {"female": 11_668, "male": 15_954, "?": 0}
    low = by_age.frame["deaths"].sum()
    assert low < 27_622 < low + by_age.frame["hidden_high"].sum() < low + 50
    assert sums(by_race, "age")["75-84"] == 2423 + 31 + 743 + 424 + 43 + 26 + 2439 + 12
    assert new_york.frame["deaths"].sum() == 38_905


def test_each_file_that_needs_a_choice_says_which(read):
    found = read((BY_SEX, {}), (BY_RACE, {}), (DEMOGRAPHICS, {}))
    choices = [(reading.error.field, reading.error.example) for reading in found.readings[1:]]
    assert choices == [("keep", "California"), ("keep", "California"), ("running_totals", "")]
    with pytest.raises(InputError, match='column "State"'):
        found.require()
