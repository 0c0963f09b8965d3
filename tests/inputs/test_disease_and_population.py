"""A population with no deaths, and deaths from a named disease."""

import json
from pathlib import Path

import pytest

from tests.support.calls import CALLBACKS, results_call
from vaxdash.storage.countries import country
from vaxdash.storage.models import load_risk_table
from vaxdash.web.app import create_app


def data_page(place):
    return create_app().server.test_client().post(CALLBACKS, json=results_call("data", f"jurisdiction={place}")).text


@pytest.fixture
def files(tmp_path):
    (tmp_path / "people.csv").write_text("age,people\n0-17,200000\n18-64,600000\n65+,200000\n")
    (tmp_path / "deaths.csv").write_text("age,deaths\n0-17,2\n18-64,18\n65+,180\n")
    return ["--population", tmp_path / "people.csv"], ["--deaths", tmp_path / "deaths.csv"]


def burden(cli, *flags):
    rows = json.loads(cli("compare", *flags, "--draws", 1, "--format", "json").out)
    return {row["outcome"]: row["burden"] for row in rows}


def test_a_population_alone_takes_any_disease(cli, files):
    cli("fit", "only-people", *files[0], "--overwrite")
    pathogen = "fatality=0.01,infected=0.2,age_pattern=flat"
    assert burden(cli, "--jurisdiction", "only-people", "--pathogen", pathogen)["deaths"] == pytest.approx(2000)
    assert "only-people" in cli("jurisdictions").out
    assert "1.0 million people." in data_page("only-people")


def test_a_countrys_data_page_opens():
    assert "no deaths of its own" in data_page("ken")


def test_deaths_from_a_named_disease_take_its_symptomatic_share(cli, files):
    """In seasonal influenza 66.9% of infections cause symptoms."""
    window = ("--start", "2024-10-01", "--end", "2025-03-31")
    cli("fit", "flu-town", *files[0], *files[1], *window, "--disease", "flu-seasonal", "--overwrite")
    found = burden(cli, "--jurisdiction", "flu-town")
    assert found["cases"] / found["infections"] == pytest.approx(0.669)
    assert found["deaths"] == pytest.approx(200, rel=0.02)


def test_the_samples_of_stored_formats_open(cli):
    samples = Path(__file__).parents[1] / "samples"
    for name in ("population", "influenza"):
        assert cli("import", f"sample-{name}", samples / f"{name}-v2.vaxdash.zip", "--overwrite").code == 0
    found = burden(cli, "--jurisdiction", "sample-population", "--pathogen", samples / "pathogen-v1.json")
    assert (found["infections"], found["deaths"]) == pytest.approx((200_000, 2000))
    found = burden(cli, "--jurisdiction", "sample-influenza")
    assert (found["deaths"], found["cases"] / found["infections"]) == pytest.approx((200, 0.669), rel=0.02)


def test_a_countrys_own_people_give_its_results_once_the_country_is_named(cli, tmp_path):
    population = country("nga").place.population
    rows = [
        f"{band.label},{sex},{population.people[0, age, at].sum():.0f}\n"
        for age, band in enumerate(population.ages)
        for at, sex in enumerate(population.sexes)
    ]
    (tmp_path / "people.csv").write_text("age,sex,people\n" + "".join(rows))
    for id, flags in (("named", ["--country", "Nigeria"]), ("unnamed", [])):
        cli("fit", id, "--population", tmp_path / "people.csv", *flags, "--overwrite")
    built_in, named, unnamed = (
        burden(cli, "--jurisdiction", id, "--disease", "flu-1918")["dalys"] for id in ("nga", "named", "unnamed")
    )
    assert named == pytest.approx(built_in, rel=0.01) and unnamed > 1.2 * built_in
    assert "Life expectancy is that of Nigeria" in data_page("named")


def test_people_of_no_stated_sex_have_the_mean_of_both_life_tables(cli, files):
    tables = [f"life_expectancy_{sex}={json.dumps({0: years})}" for sex, years in (("female", 30), ("male", 20))]
    cli("fit", "mean", *files[0], "--set", tables[0], "--set", tables[1], "--overwrite")
    assert load_risk_table("mean").life_expectancy == pytest.approx(25)
