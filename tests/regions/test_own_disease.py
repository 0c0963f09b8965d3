"""Deaths from a disease of the user's own."""

import pytest

import vaxdash
from vaxdash import Scenario
from vaxdash.api import run
from vaxdash.errors import InputError
from vaxdash.storage.models import table_for
from vaxdash.views.prioritization.cautions import YOUNGER_DEATHS, data_warnings

AGES = ("0-4", "5-14", "15-64", "65+")
MALARIA = "name=Malaria,fatality=0.02,spreads_by_contact=false"


@pytest.fixture
def fit(cli, tmp_path, monkeypatch):
    """Two regions with 100,000 people of each age. The lake has nine times the hills' deaths."""
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "data"))

    def run(deaths_in_the_hills, *flags):
        cells = [(region, times, at) for region, times in (("Lake", 9), ("Hills", 1)) for at in range(len(AGES))]
        people = [f"{region},{AGES[at]},100000" for region, _, at in cells]
        deaths = [f"{region},{AGES[at]},{times * deaths_in_the_hills[at]}" for region, times, at in cells]
        (tmp_path / "people.csv").write_text("\n".join(["region,age,people", *people]))
        (tmp_path / "deaths.csv").write_text("\n".join(["region,age,deaths", *deaths]))
        files = ("--population", tmp_path / "people.csv", "--deaths", tmp_path / "deaths.csv")
        return cli("fit", "own", *files, "--start", "2023-01-01", "--end", "2023-12-31", *flags)

    return run


def test_deaths_of_children_stop_a_fit_until_the_disease_is_named(fit):
    asked = fit((80, 10, 5, 5))
    assert asked.code == 2
    assert "Which disease are these deaths from?" in asked.err
    assert "own" not in set(vaxdash.jurisdictions()["id"])
    assert fit((80, 10, 5, 5), "--disease", "covid-2020").code == 0


def test_one_child_s_death_among_many_old_people_s_may_be_chance(fit):
    assert fit((1, 0, 10, 100)).code == 0
    said = vaxdash.allocate(Scenario(jurisdiction="own")).attrs["warnings"]
    assert "Disease: COVID-19, since no other was named." in said


def test_a_fit_takes_a_pathogen_s_fatality_and_keeps_its_regional_risks(fit):
    assert fit((80, 10, 5, 5), "--pathogen", MALARIA).code == 0
    scenario = Scenario(jurisdiction="own", horizon_days=365, quota=100_000, strategy="recommended", draws=20)
    result = run(scenario)
    assert result.total_burden("deaths") == pytest.approx(1000, rel=0.01)
    assert result.total_burden("infections") == pytest.approx(result.total_burden("deaths") / 0.02)
    rates = vaxdash.by_region(scenario).set_index("region")["deaths_per_100k_before"]
    assert rates["Lake"] / rates["Hills"] == pytest.approx(9, rel=0.03)
    found = vaxdash.recommend(scenario)
    assert found.lines[0].startswith("Children under 5 in Lake")
    assert "Disease: Malaria." in found.warnings
    assert not any("COVID" in text or "transmission" in text for text in (*found.warnings, *found.overturned_by))
    with pytest.raises(InputError, match="does not spread by contact"):
        vaxdash.epidemic(scenario)


@pytest.mark.parametrize(
    ("flags", "said"),
    [(("--pathogen", MALARIA, "--disease", "flu-2009"), "not both"), (("--pathogen", "fatality=0"), "above 0")],
)
def test_a_pathogen_that_a_fit_cannot_use_is_refused(fit, flags, said):
    refused = fit((80, 10, 5, 5), *flags)
    assert refused.code == 2
    assert said in refused.err


def test_the_reference_childhood_disease_is_asked_about_and_then_puts_children_first(
    cli, reference, tmp_path, monkeypatch
):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path))
    folder = reference / "inputs" / "childhood-disease"
    files = ("--population", folder / "people.csv", "--deaths", folder / "deaths.csv")
    command = ("fit", "children", *files, "--start", "2023-01-01", "--end", "2023-12-31")
    assert "Which disease" in cli(*command).err
    (tmp_path / "x.json").write_text(
        '{"version": 1, "name": "X", "fatality": 0.01, "infected": 0.2, "age_pattern": "flat"}'
    )
    assert cli(*command, "--pathogen", tmp_path / "x.json").code == 0
    assert vaxdash.recommend(Scenario(jurisdiction="children")).lines[0].startswith("Children under 5")


def test_a_caution_about_covid_is_given_only_of_covid():
    said = {id: data_warnings(table_for(Scenario(jurisdiction="ken", disease=id))) for id in ("covid-2020", "flu-1918")}
    assert YOUNGER_DEATHS in said["covid-2020"]
    assert not any("COVID" in text for text in said["flu-1918"])
