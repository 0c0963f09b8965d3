"""A department's own files: the forms that are read, and the messages for those that cannot be used."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.support.impact_data import DOSES, OUTCOMES, PEOPLE, PRODUCTS, at, averted, daily, read, run, tables
from vaxdash import InputError, impact
from vaxdash.intake.corrections import Corrections
from vaxdash.tables.write import workbook


@pytest.fixture
def files():
    return tables()


def assert_same_as_example(data):
    example = impact.example()
    assert (data.first_week, data.bands, data.eligible_from) == (
        example.first_week,
        example.bands,
        example.eligible_from,
    )
    np.testing.assert_equal(dict(data.counts), dict(example.counts))
    np.testing.assert_equal(dict(data.first_doses), dict(example.first_doses))
    np.testing.assert_equal(data.population, example.population)


def test_daily_files_are_added_up_to_weeks(files):
    assert_same_as_example(read(files | {OUTCOMES: daily(files[OUTCOMES]), DOSES: daily(files[DOSES])}))


def test_days_that_do_not_fill_a_week_are_left_out_with_a_note(files):
    days = daily(files[OUTCOMES])
    data = read(files | {OUTCOMES: days[days["date"].between("2020-06-10", "2021-11-03")]})
    np.testing.assert_equal(data.counts["cases"], impact.example().counts["cases"][:, 1:-1])
    assert "do not fill a week" in data.notes[0]


def test_weeks_may_be_named_by_their_last_day(files):
    ends = pd.to_datetime(files[OUTCOMES].pop("week_start")) + pd.Timedelta(days=6)
    files[OUTCOMES]["Week ending"] = ends.dt.strftime("%d/%m/%Y")
    assert_same_as_example(read(files))


def test_other_names_spellings_and_separators_are_understood(files):
    outcomes = files.pop(OUTCOMES).replace({"0-11": "Under 12", "65+": "65 and over"}).sample(frac=1, random_state=0)
    outcomes.columns = ["Week starting", "Age", "New cases", "Admissions", "Deaths"]
    assert_same_as_example(
        read(files | {"export (3).txt": "Weekly report\n\n" + outcomes.to_csv(index=False, sep=";")})
    )


def test_one_workbook_may_hold_every_table(files):
    assert_same_as_example(impact.read_data({"all.xlsx": workbook(files)}))


def test_outcomes_may_come_in_separate_files(files):
    files["deaths.csv"] = files[OUTCOMES][["week_start", "age_group"]].assign(deaths=files[OUTCOMES].pop("deaths"))
    assert_same_as_example(read(files))


def test_products_may_have_a_row_each(files):
    long = files[DOSES].melt(["week_start", "age_group"], var_name="vaccine", value_name="New first doses")
    assert_same_as_example(read(files | {DOSES: long.replace("first_doses_", "", regex=True)}))


def test_columns_of_totals_and_percentages_are_not_taken_for_products(files):
    total = files[DOSES].iloc[:, 2:].sum(axis=1)
    files[DOSES] = files[DOSES].assign(total_first_doses=total, first_doses_pct=3, cumulative_first_doses=9)
    assert_same_as_example(read(files))
    with pytest.raises(InputError, match="not the sum of the products"):
        read(files | {DOSES: files[DOSES].drop(columns="first_doses_onedose")})


def test_narrower_population_bands_are_pooled(files):
    halves = pd.DataFrame({"age_group": ["0-4", "5-11", "Total"], "population": [300_000, 400_000, 5_000_000]})
    assert_same_as_example(read(files | {PEOPLE: pd.concat([halves, files[PEOPLE][1:]])}))


def test_known_products_need_no_products_file_and_a_products_file_replaces_them(files):
    files[DOSES].columns = ["week_start", "age_group", "first_doses_Pfizer-BioNTech", "first doses J&J"]
    del files[PRODUCTS]
    known = run(files, model="alternative")
    own = run(files | {"p.csv": "product,effectiveness\nPfizer,0%\nJanssen,0%\n"}, model="alternative")
    assert list(known.detail.effectiveness) == ["Pfizer", "Janssen"]
    assert averted(known)[0] > 50_000
    assert averted(own) == pytest.approx(0, abs=1e-6)


def test_a_products_interval_is_that_of_its_draws(files):
    curve = run(files, model="alternative").detail.effectiveness["Onedose"]
    assert curve[0] == pytest.approx([0.66, 0.57, 0.75], abs=0.005)


def test_cases_alone_run_the_primary_model(files):
    data = read({"cases.csv": files[OUTCOMES].iloc[:, :3]})
    estimate = run(data, start="2020-12-20")
    assert averted(estimate) == pytest.approx(averted(run(impact.example())))
    assert set(estimate.table()["quantity"]) == {"averted", "reduction_pct"}
    assert "needs first doses" in impact.sensitivity(data=data).left_out[0]


def test_what_was_assumed_or_passed_over_is_said(files):
    outcomes = files[OUTCOMES].astype({"deaths": str}).replace({"deaths": {"1": "<5"}})
    files[OUTCOMES] = pd.concat([outcomes, outcomes[:1].assign(age_group="Unknown")])
    files[DOSES] = files[DOSES][files[DOSES]["age_group"] != "50-64"]
    files["other.csv"] = "colour,shape\nred,round\n"
    said = " ".join(run(files).warnings)
    for phrase in ("suppressed counts of deaths", "unknown age", "other.csv is not used", "no doses at ages 50-64"):
        assert phrase in said


def test_running_totals_are_asked_about_and_then_give_each_weeks_new_counts(files):
    counts = ["cases", "hospitalizations", "deaths"]
    files[OUTCOMES][counts] = files[OUTCOMES].groupby("age_group")[counts].cumsum()
    with pytest.raises(InputError, match="look like running totals"):
        read(files)
    contents = {name: table.to_csv(index=False).encode() for name, table in files.items()}
    data = impact.read_data(contents, corrections={OUTCOMES: Corrections(running_totals=True)})
    np.testing.assert_equal(data.counts["deaths"], impact.example().counts["deaths"][:, 1:])


def test_another_language_sexes_and_a_population_in_thousands_give_the_same_data(files):
    weeks = pd.to_datetime(files[OUTCOMES].pop("week_start"))
    outcomes = files[OUTCOMES].set_axis(["Altersgruppe", "Fälle", "Hospitalisierungen", "Todesfälle"], axis=1)
    women = outcomes.assign(Datum=weeks.dt.strftime("%d.%m.%Y"), Geschlecht="w")
    files[OUTCOMES] = pd.concat([women, women.assign(Geschlecht="m", Fälle=0, Hospitalisierungen=0, Todesfälle=0)])
    files[PEOPLE]["population (thousands)"] = files[PEOPLE].pop("population") // 1000
    assert_same_as_example(read(files))


def test_the_command_takes_the_corrections_of_a_fit(cli, files, tmp_path):
    files[OUTCOMES] = pd.concat([files[OUTCOMES].assign(land="Here"), files[OUTCOMES].assign(land="There", cases=1)])
    for name, table in files.items():
        table.to_csv(tmp_path / name, index=False)
    assert f"--where {OUTCOMES}:land=VALUE" in cli("impact", "--data", tmp_path).err
    chosen = cli("impact", "--data", tmp_path, "--where", "land=Here", "--draws", 100, "--format", "csv")
    assert chosen.out == cli("impact", "--example", "--draws", 100, "--format", "csv").out != ""


@pytest.mark.parametrize("name", [OUTCOMES, DOSES])
def test_a_missing_week_is_named_with_its_group(files, name):
    files[name] = files[name][~at(files[name], "2021-06-06", "30-49")]
    with pytest.raises(InputError, match=f"{name} has no row for ages 30-49 in the week of 2021-06-06"):
        read(files)


def test_a_missing_day_is_named_with_its_week_and_group(files):
    days = daily(files[OUTCOMES])
    with pytest.raises(InputError, match="days at ages 65\\+ in the week of 2021-06-06"):
        read({OUTCOMES: days[(days["date"] != "2021-06-09") | (days["age_group"] != "65+")]})


def test_vaccinations_that_stop_early_need_an_earlier_end(files):
    data = read(files | {DOSES: files[DOSES][files[DOSES]["week_start"] < "2021-10-03"]})
    with pytest.raises(InputError, match="no row for ages 12-17 in the week of 2021-10-03"):
        run(data)
    assert averted(run(data, end="2021-10-02")) == pytest.approx(averted(run(impact.example(), end="2021-10-02")))


def test_a_comparison_group_with_no_cases_is_named_with_the_week(files):
    files[OUTCOMES].loc[at(files[OUTCOMES], "2021-03-07", "0-11"), "cases"] = 0
    with pytest.raises(InputError, match="ages 0-11, has no cases in the week of 2021-03-07"):
        run(files)
    assert averted(run(files, reference="0-17"))[0] > 0
    assert averted(run(files, model="alternative"))[0] > 0


@pytest.mark.parametrize("model", ["primary", "alternative"])
def test_more_vaccinations_than_people_are_named_with_the_week_and_group(files, model):
    files[DOSES].loc[at(files[DOSES], "2021-05-02", "50-64"), "first_doses_twodose"] = 900_000
    with pytest.raises(InputError, match="ages 50-64 in the week of 2021-05-02, but the group has only 950,000 people"):
        run(files, model=model)


def test_too_short_a_calibration_is_named_with_the_week_and_group(files):
    files[OUTCOMES] = files[OUTCOMES][files[OUTCOMES]["week_start"] >= "2020-11-29"]
    with pytest.raises(InputError, match=r"too short.* ages 12-17 in the week of 2020-12-20, which leaves 3 of the 8"):
        run(files)


@pytest.mark.parametrize(
    ("week", "ages", "fault"),
    [("2020-08-02", "65+", "2020-12-20.*infected before their"), ("2021-10-31", "30-49", "2021-10-31.*newly infected")],
)
def test_more_infections_than_people_are_named_with_the_week_and_group(files, week, ages, fault):
    files[OUTCOMES].loc[at(files[OUTCOMES], week, ages), "cases"] = 800_000
    with pytest.raises(InputError, match=f"ages {re.escape(ages)} in the week of {fault}"):
        run(files, model="alternative")


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        (OUTCOMES, lambda frame: pd.concat([frame, frame[:1]]), 'row 446, columns .*"week_start".*duplicate of row 2'),
        (OUTCOMES, lambda frame: frame.assign(cases=-frame["cases"]), 'row 2, column "cases".*negative'),
        (OUTCOMES, lambda frame: frame.replace("2020-06-14", "2020-06-15"), "row 8.*another weekday"),
        (OUTCOMES, lambda frame: frame.replace("2020-06-14", "2120-06-16"), "from 1 to 520 whole weeks"),
        (OUTCOMES, lambda frame: frame.replace("12-17", "10-17"), "overlaps"),
        (OUTCOMES, lambda frame: frame.rename(columns={"cases": "x"}), 'no column "cases"'),
        (
            DOSES,
            lambda frame: frame.assign(week_start=pd.to_datetime(frame["week_start"]) + pd.Timedelta(days=1)),
            "line up",
        ),
        (DOSES, lambda frame: frame.set_axis(["week_start", "age_group", "a", "b"], axis=1), 'no column "first_doses"'),
        (
            DOSES,
            lambda frame: frame.rename(columns={"first_doses_onedose": "first_doses_x"}),
            'vaccine "x" is not known',
        ),
        (PEOPLE, lambda frame: frame.replace({"12-17": "12-20", "18-29": "21-29"}), "row 3.*does not fit within"),
        (PEOPLE, lambda frame: frame[:-1], r"no row for ages 65\+"),
        (PEOPLE, lambda frame: frame.replace("65+", "65-79"), "no row for age 80"),
        (PRODUCTS, lambda frame: frame.assign(effectiveness=55), "row 2.*more than 1"),
        (PRODUCTS, lambda frame: frame.assign(low=0.99), "not between"),
        (PRODUCTS, lambda frame: frame[frame["against"] != "cases"], "no effectiveness against cases"),
    ],
)
def test_a_faulty_table_gets_a_message_that_names_the_fault(files, name, change, message):
    with pytest.raises(InputError, match=message):
        run(files | {name: change(files[name])}, model="alternative")


def test_two_files_of_cases_are_refused(files):
    with pytest.raises(InputError, match=r"Both again\.csv and outcomes_weekly\.csv hold cases"):
        read(files | {"again.csv": files[OUTCOMES]})


def test_a_weeks_sum_on_every_days_row_is_not_added_up(files):
    days = daily(files[OUTCOMES]).rename(columns={"cases": "cases (last 7 days)"})
    with pytest.raises(InputError, match="seems to cover 7 days"):
        read(files | {OUTCOMES: days})
