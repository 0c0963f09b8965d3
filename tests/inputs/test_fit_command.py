import json
import re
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
    ("deaths", "answer", "expected"),
    [
        (
            "state,age,deaths\n" + "".join(f"{s},{a},2\n" for s in ("New York", "Ohio") for a in ("0-64", "65+")),
            "Ohio",
            4,
        ),
        (BY_AGE.replace("deaths", "Died of it"), "Died of it", 101),
        ("age,ward\n70,3\n70,3\n80,2\n", "none", 3),
        ("region,deaths\nAlameda,5\nSt. Marry,4\n", "St. Mary", 9),
        ("date,age,deaths\n2020-02-13,65+,1\n2020-04-13,65+,5\n2020-05-13,65+,9\n", "running-totals", 8),
        ("age,dod\n70,04/05/2020\n", "day-first", 1),
        ("date,age,deaths\n2020-02,65+,7\n2020-09,65+,1\n2020-10,65+,2\n", "weeks", 3),
        ("age,deaths\n0-64,2\n65+,1.234\n", "comma", 1236),
        ("age,dod\n70,2020-04-13\n30,\n", "leave-out", 1),
        (BY_AGE + "65+,80\n", "once", 101),
        ("age,deaths\n0+,1\n\nage,fatalities\n0+,3\n", "2", 3),
        (",2019,,2020,\nage,male,female,male,female\n0-64,9,9,2,3\n65+,9,9,4,5\n", "2020", 14),
    ],
    ids=[
        "rows",
        "column",
        "none",
        "label",
        "running",
        "dates",
        "periods",
        "decimal",
        "undated",
        "repeats",
        "table",
        "measure",
    ],
)
def test_advice_lists_the_answers_and_is_refused_until_one_is_filled_in(fit, deaths, answer, expected):
    refused = fit(deaths, *DATES)
    assert (refused.code, refused.out) == (2, "")
    advice, blank = re.search(r"Answer with (.*), with one of these for (\w+)", refused.err).groups()
    flag, value = shlex.split(advice)
    assert f"\n     {answer}" in refused.err
    assert fit(deaths, *DATES, flag, value).code == 2
    assert json.loads(fit(deaths, *DATES, flag, value.removesuffix(blank) + answer).out)[0]["deaths"] == expected


def test_one_run_reports_every_question_and_a_proven_flag_can_be_pasted(fit):
    refused = fit("age,date,deaths\nold,01/02/2020,3\nyoung,03/04/2020,2\n80+,03/04/2020,\n")
    assert [line[:2] for line in refused.err.splitlines() if line[1:2] == "."] == ["1.", "2.", "3.", "4."]
    deaths, alameda = "region,age\nAlameda,70\nAlameda,70\nSt. Mary,80\n", ["--where", "population:region=Alameda"]
    advice = shlex.split(fit(deaths, *DATES, *alameda).err.partition("Add ")[2].splitlines()[0])
    assert json.loads(fit(deaths, *DATES, *alameda, *advice).out)[0]["deaths"] == 2


def test_the_account_and_the_deaths_by_age_come_before_the_fit(fit):
    said = fit("date,age,deaths\n2020-01-05,65+,9\n2020-04-05,65+,6\n2020-04-12,0-64,2\n", *DATES).err
    lines = [" ".join(line.split()) for line in said.partition("Fitting")[0].splitlines()]
    assert lines[-6:-3] == ["17 In the file", "− 9 Outside the window", "8 Used"]
    assert lines[-2:] == ["0-64 2 ▃", "65+ 6 █"]


def test_regions_that_the_map_lacks_are_named(fit):
    population = "county,fips,age,people\nChugach,02063,0+,7000\nJuneau,02110,0+,32000\n"
    said = fit("county,deaths\nChugach,2\nJuneau,9\n", *DATES, population=population).err
    assert "no outline for Chugach:" in said
    assert "no outline" not in fit(BY_AGE, *DATES, "--check").err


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
