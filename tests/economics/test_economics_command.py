"""`vaxdash economics`, and the files that it reads."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

from vaxdash import InputError
from vaxdash.cli.economics import EconomicsTable
from vaxdash.economics import EconomicScenario, evaluate
from vaxdash.intake import economics as files
from vaxdash.intake.reading import InputFile
from vaxdash.storage.catalog import load_jurisdiction

SAMPLE = Path(__file__).parents[1] / "samples/economic-scenario-v1.json"


def read(field, content):
    return files.read_tables([InputFile(field, "mine.csv", content)])[field]


def scenario_from(cli, *flags):
    finished = cli("economics", "--show", "scenario", *flags)
    assert finished.code == 0, finished.err
    return files.read_scenario(finished.out.encode())


def test_csv_is_unrounded_and_notes_go_to_standard_error(cli):
    finished = cli("economics", "--strategy", "risk", "--supply", "low", "--price", 50, "--format", "csv")
    expected = evaluate(EconomicScenario(strategy="risk", supply="low", price=50))
    printed = pd.read_csv(io.StringIO(finished.out), dtype=str)
    assert printed.to_dict("list") == expected.map(str).to_dict("list")
    assert finished.err == f"Note: {expected.attrs['warnings'][0]}\n" and "inferred" in finished.err


def test_json_keeps_numbers_as_numbers_and_words_as_words(cli):
    rows = json.loads(cli("economics", "--format", "json").out)
    ratios = {row["tier"]: row["value"] for row in rows if row["quantity"] == "icer"}
    assert (ratios["1"], ratios["all"]) == ("dominates", pytest.approx(8214.56, abs=0.01))


@pytest.mark.parametrize("result", [each for each in EconomicsTable if each is not EconomicsTable.SCENARIO])
def test_every_result_prints_as_a_table_and_as_json(cli, result):
    table, rows = (cli("economics", "--show", result, "--draws", 100, *more) for more in ([], ["--format", "json"]))
    assert len(table.out.splitlines()) == len(json.loads(rows.out)) + 1 > 2


def test_small_rates_are_not_rounded_to_zero(cli):
    assert "0.000483" in cli("economics", "--show", "attack-rates").out


def test_a_version_1_file_opens_and_flags_override_it(cli):
    saved = scenario_from(cli, "--scenario", SAMPLE)
    assert (saved.price, saved.weekly_doses, saved.costs) == (50, (0, 100_000, 250_000), {"ward": 20_000})
    changed = scenario_from(cli, "--scenario", SAMPLE, "--price", 20, "--supply", "high")
    assert changed == saved.replace(price=20, supply="high", weekly_doses=())


def test_a_jurisdiction_lends_its_people(cli):
    population = scenario_from(cli, "--jurisdiction", "california").population
    assert sum(population.values()) == pytest.approx(load_jurisdiction("california").population.people.sum(), abs=5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--efficacy", "60"], "efficacy: it should be less than or equal to 1"),
        (["--price", "nan"], "price:"),
        (["--strategy", "oldest"], "'age', 'risk'"),
        (["--draws", "1000000"], "draws:"),
        (["--costs", "bed=1"], "'bed' is not known. Use physician"),
        (["--costs", "ward=20,000"], "no thousands separators"),
        (["--weekly-doses", "1,000,000"], "without thousands separators"),
        (["--weekly-doses", ",".join("1" * 53)], "covers 52 weeks, not 53"),
        (["--coverage-by-age", "0-9=1"], "'0-9' is not known"),
        (["--population", "missing.csv"], "missing.csv cannot be read"),
        (["--death-targets", "0-9=1e9"], "Lower the target"),
        (["--jurisdiction", "atlantis"], "atlantis"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, flags, words):
    finished = cli("economics", *flags)
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert words in finished.err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"{", "is not JSON"),
        (b"[1]", "settings by name"),
        (b'{"version": 2}', "Upgrade vaxdash"),
        (b'{"quota": 5}', "quota: this is not a known setting"),
        (b'{"price": true}', "cannot be true or false"),
    ],
)
def test_a_bad_scenario_file_is_explained(content, words):
    with pytest.raises(InputError, match=words):
        files.read_scenario(content)


@pytest.mark.parametrize(
    "typed", ["1000,2500", "1000, 2500", "1,000 2,500", "1,000; 2,500", "1e3\n2500\n", "[1000, 2500]"]
)
def test_weekly_doses_can_be_typed_or_pasted(typed):
    assert EconomicScenario(weekly_doses=typed).weekly_doses == (1000, 2500)


def test_own_files_reach_the_scenario(cli, tmp_path):
    tables = {
        "population": "Ours\nAge;Population\nUnder 18;22.000\n18 to 64;60.000\n65+;18.000\nTotal;100.000",
        "death-targets": "age,deaths\n60-64,4\n65-69,6\n80+,30\n",
        "weekly-doses": 'Week,Doses\n1,"1,000"\n3,500\n',
    }
    flags = []
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-16")
        flags += [f"--{name}", tmp_path / f"{name}.csv"]
    scenario = scenario_from(cli, *flags)
    assert sum(scenario.population.values()) == pytest.approx(100_000, abs=3)
    assert scenario.population["80+"] == round(18_000 * 13_209_091 / 56_051_566)
    assert scenario.death_targets == {"60-69": 10, "80+": 30}
    assert scenario.weekly_doses == (1000, 0, 500, *[0] * 49)


def test_its_tables_take_the_corrections_of_a_fit(cli, tmp_path):
    rows = [
        f"{year},{sex},{age},{year - 2000}" for year in (2010, 2020) for sex in "MH" for age in ("0-79", "80 y más")
    ]
    (tmp_path / "p.csv").write_text("\n".join(["Año,Sexo,Edad,Población (en miles)", *rows]), encoding="utf-8")
    (tmp_path / "d.csv").write_text("week,cumulative doses\n1,5\n2,12\n")
    flags = ["--population", tmp_path / "p.csv", "--weekly-doses", tmp_path / "d.csv"]
    refused = cli("economics", *flags)
    assert all(advice in refused.err for advice in ("population:Año=VALUE", "weekly_doses:doses=HEADER"))
    answers = ["--where", "Año=2020", "--column", "doses=cumulative doses", "--rows", "running-totals"]
    scenario = scenario_from(cli, *flags, *answers)
    assert (scenario.population["80+"], scenario.weekly_doses[:3]) == (40_000, (5, 7, 0))


def test_dated_deliveries_are_added_up_by_week():
    found = read("weekly_doses", b"date,doses\n2021-01-04,5\n2021-01-08,5\n2021-01-18,7\n")
    assert found.values[:4] == (10, 0, 7, 0)


def test_single_years_of_age_add_up_to_the_bands():
    found = read("population", b"age,people\n" + b"".join(b"%d,10\n" % age for age in range(105)))
    assert (found.values["10-17"], found.values["80+"], found.notes) == (80, 250, ())


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [
        ("population", "age,population\n0-49,5\n0-49,6\n50+,1", "row 3.*duplicate of row 2"),
        ("population", "age,population\n0-49,5\n60+,1", "leaves a gap"),
        ("population", "age,population\n0-49,5\nunknown,1", "must place everyone"),
        ("population", "age,population\n0-49,-5\n50+,1", "is negative"),
        ("death_targets", "age,deaths\n65+,5", "do not make up the model's group 60-69"),
        ("death_targets", "age,deaths\nTotal,5", "only a total"),
        ("weekly_doses", "week,doses\n1,5\n53,5", "after the model's 52 weeks"),
        ("weekly_doses", "week,doses\n1,5\n1,5", "duplicate of row 2"),
        ("weekly_doses", "week,vials\n1,5", 'number of doses.*"vials"'),
    ],
)
def test_a_bad_table_is_explained(field, text, words):
    with pytest.raises(InputError, match=words):
        read(field, text.encode())
