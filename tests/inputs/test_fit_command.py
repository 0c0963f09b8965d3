import json
import shlex
from pathlib import Path

import pytest

import vaxdash
from tests.support.own_files import BY_AGE, POPULATION
from vaxdash import own_data
from vaxdash.storage.catalog import load_jurisdiction

DATES = ("--start", "2020-03-01", "--end", "2020-12-31")


@pytest.fixture
def fit(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)

    def fit(deaths, *flags, population=POPULATION):
        Path("people.csv").write_text(population)
        Path("died.csv").write_text(deaths)
        return cli("fit", "here", "--population", "people.csv", "--deaths", "died.csv", "--format", "json", *flags)

    return fit


def test_population_and_deaths_by_age_alone_are_enough(fit):
    done = fit(BY_AGE, *DATES, population="age,people\n0-19,9000\n20-64,20000\n65+,5000\n")
    assert json.loads(done.out) == [{"id": "here", "name": "here", "people": 34000, "regions": 1, "deaths": 101}]
    assert '"deaths" as deaths' in done.err
    assert "here" in set(vaxdash.jurisdictions()["id"])
    averted = vaxdash.compare(vaxdash.Scenario(jurisdiction="here")).set_index(["outcome", "strategy"])["averted"]
    assert averted["deaths", "age"] > averted["deaths", "random"] > 0


def test_python_fits_what_the_command_fits(fit):
    fit(BY_AGE, *DATES)
    files = [
        own_data.InputFile.from_path("population", "people.csv"),
        own_data.InputFile.from_path("deaths", "died.csv"),
    ]
    own_data.fit("there", files, own_data.FitOptions(start=DATES[1], end=DATES[3]))
    assert vaxdash.hazards("there").equals(vaxdash.hazards("here"))


def test_nothing_is_stored_by_a_check_or_replaced_unless_asked(fit):
    assert fit(BY_AGE, *DATES, "--check").code == 0
    assert not Path("data").exists()
    fit(BY_AGE, *DATES)
    refused = fit(BY_AGE, *DATES, "--name", "New")
    assert (refused.code, "--overwrite" in refused.err) == (2, True)
    assert fit(BY_AGE.replace("80", "-1"), *DATES, "--name", "New", "--overwrite").code == 2
    assert load_jurisdiction("here").name == "here"
    fit(BY_AGE, *DATES, "--name", "New", "--overwrite")
    assert load_jurisdiction("here").name == "New"


@pytest.mark.parametrize(
    ("deaths", "expected"),
    [
        (
            "state,age,deaths\n"
            + "".join(f"{s},{a},2\n" for s in ("New York", "Ohio") for a in ("0-19", "20-64", "65+")),
            6,
        ),
        (BY_AGE.replace("deaths", "Died of it"), 101),
        ("region,deaths\nAlameda,5\nSt. Marry,4\n", 9),
        ("date,age,deaths\n2020-02-13,65+,1\n2020-04-13,65+,5\n2020-05-13,65+,9\n", 8),
        ("age,dod\n70,04/05/2020\n", 1),
        ("age,deaths\n0-64,2\n65+,1.234\n", 1236),
        ("age,dod\n70,2020-04-13\n30,\n", 1),
    ],
    ids=["rows", "column", "label", "running totals", "dates", "decimal", "undated"],
)
def test_the_flags_that_an_error_suggests_settle_it(fit, deaths, expected):
    refused = fit(deaths, *DATES)
    assert (refused.code, refused.out) == (2, "")
    advice = shlex.split(refused.err.partition("For example, add ")[2])[:2]
    assert json.loads(fit(deaths, *DATES, *advice).out)[0]["deaths"] == expected


def test_a_flag_with_no_file_is_for_every_file_that_has_its_column(fit):
    done = fit("region,deaths\nAlameda,5\nSt. Mary,4\n", *DATES, "--where", "region=Alameda", "--where", "sex=male")
    assert json.loads(done.out)[0] | {"people": 27_000, "deaths": 5} == json.loads(done.out)[0]


def test_a_settings_file_of_version_1_is_read_and_flags_take_precedence(fit):
    deaths = "Year,age,Died\n2019,0-64,1\n2020,0-64,20\n2020,old,80\n"
    sample = Path(__file__).parents[1] / "samples" / "fit-settings-v1.json"
    assert (
        fit(deaths, "--settings", sample, "--set", "efficacy=0.7", "--set", "condition_hazard_ratios.gout=3").code == 0
    )
    place = load_jurisdiction("here")
    assert (place.name, place.population.levels("age")) == ("Sample County", ("0-64", "65+"))
    assert place.deaths.sum() == pytest.approx(120)
    assert place.assumptions.efficacy == 0.7
    assert {"diabetes": 2, "gout": 3, "obesity": 1.33}.items() <= place.assumptions.condition_hazard_ratios.items()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "eficacy=0.5"], "Is it efficacy?"),
        (["--set", "efficacy=2"], "less than or equal to 1"),
        (["--set", "efficacy"], "joined by ="),
        (["--start", "2021-01-01"], "before it starts"),
        (["--start", "spring"], "start: "),
        (["--where", "Nowhere=1"], 'column "Nowhere"'),
        (["--where", "age=7"], 'holds "7"'),
        (["--column", "height=age"], "is no role"),
        (["--label", "age.65+=ancient"], '"ancient" is no age'),
        (["--rows", "many"], "running-totals or counts"),
        (["--settings", "died.csv"], "not valid JSON"),
        (["--groups", "absent.csv"], "absent.csv cannot be read"),
    ],
)
def test_a_bad_flag_gets_one_clear_message(fit, flags, message):
    refused = fit(BY_AGE, *DATES, *flags)
    assert (refused.code, refused.err.count("Error:"), message in refused.err) == (2, 1, True)


def run_readme(cli, folder):
    command = next(line for line in (folder / "README.txt").read_text().splitlines() if line.startswith("vaxdash fit"))
    return cli(*command.split()[1:])


def test_the_invented_country_fits_as_its_readme_says_and_recovers_its_regions_ratios(cli, fit, tmp_path):
    assert cli("example", tmp_path).code == 0
    assert run_readme(cli, tmp_path).code == 0
    place = load_jurisdiction("aurelia")
    assert "invented" in place.name
    assert (place.assumptions.efficacy, place.assumptions.horizon_days) == (0.85, 270)
    ratios = vaxdash.hazards("aurelia").set_index("level")["value"]
    assert ratios["South"] / ratios["North"] == pytest.approx(1.9 / 0.7, rel=0.15)
    assert cli("example", tmp_path).code == 2


def test_the_templates_fit_as_they_stand(cli, fit, tmp_path):
    cli("templates", tmp_path)
    assert run_readme(cli, tmp_path).code == 0
    kinds = ("population", "groups", "conditions", "regions", "life-expectancy")
    files = [*(f"--{kind}={kind}.csv" for kind in kinds), "--deaths=deaths-by-region.csv", "--deaths=deaths-by-age.csv"]
    assert cli("fit", "margins", *files, *DATES).code == 0
    assert load_jurisdiction("margins").population.groups == ("health_worker", "nursing_resident", "none")


def test_every_listed_parameter_can_be_overridden(cli, fit):
    listed = json.loads(cli("parameters", "--format", "json").out)
    flags = [f"--set={each['name']}={json.dumps(each['value'])}" for each in listed]
    assert fit(BY_AGE, *DATES, *flags).code == 0
    assert {"efficacy", "ifr_percent_male"} <= load_jurisdiction("here").overrides.keys()
