"""Refusals are settled by the reading, with no change to the file, and every command can save its readings."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import Workbook

from tests.support.own_files import BY_AGE, WINDOW, asked, beside, totals
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.fit.files import read_files
from vaxdash.intake.reading import InputFile, edited, with_saved
from vaxdash.tables.cell_edits import cell_address, cell_position

PEOPLE = "age,people\n0-19,3000\n20-64,6000\n65+,9000\n"


@pytest.mark.parametrize(
    ("deaths", "said"),
    [
        ("age,deaths\n0-19,1\n20-64,2O\n65+,80\n", {"cells": {"b3": "20"}}),
        ("age,deaths\n0-19,1\n20-64,-20\n65+,80\n", {"cells": {"B3": "20"}}),
        ("age,deaths\n0-19,1\n20-64,20\n20-64,see below\n65+,80\n", {"skip_rows": [4]}),
        ("age,deaths\n0-19,1\n20-64,20,revised\n65+,80\n", {"cells": {"C1": "remark"}}),
        ("age,deaths\n0-19,1\n20-64,20,revised\n65+,80\n", {"cells": {"C3": ""}}),
        ('age,deaths,remark\n0-19,1,"late\n20-64,20,\n65+,80,\n', {"quotes": "end_with_line"}),
        ("age,deaths\n0-19,1 (1%)\n20-64,20 (19.8%)\n65+,80 (79.2%)\n", {"number_in": {"deaths": "first"}}),
        ("age,cases / deaths\n0-19,500 / 1\n20-64,900 / 20\n65+,700 / 80\n", {
            "number_in": {"cases / deaths": "second"}, "columns": {"cases / deaths": "deaths"}
        }),
    ],
)  # fmt: skip
def test_a_refused_table_is_read_once_its_reading_mends_it(deaths, said):
    assert beside(PEOPLE, deaths).readings[1].error
    found = beside(PEOPLE, deaths, **said)
    assert totals(found) == (18_000, 101)
    assert totals(beside(PEOPLE, deaths, found.settings())) == (18_000, 101)


def test_a_lone_number_is_never_taken_for_the_second_of_two():
    said = {"number_in": {"both": "second"}, "columns": {"both": "deaths"}}
    deaths = "age,both\n0-19,{}\n20-64,900 / 20\n65+,700 / 80\n"
    assert '"500" has no second number' in str(beside(PEOPLE, deaths.format(500), **said).readings[1].error)
    assert totals(beside(PEOPLE, deaths.format(0), **said)) == (18_000, 100)


def test_shares_are_scaled_to_the_stated_population():
    shares = "age,people\n0-19,25\n20-64,55.5\n65+,19.5\n"
    assert asked(beside(shares, BY_AGE)) == [("total_people", "")]
    found = beside(shares, BY_AGE, of_population={"total_people": "1,200,000"})
    assert found.require()[0].population.frame["people"].tolist() == pytest.approx([300_000, 666_000, 234_000])
    assert totals(found) == (1_200_000, 101)


def test_a_sheet_for_each_sex_is_read_as_one_table():
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, scale in (("Males", 1000), ("Females", 1100)):
        sheet = book.create_sheet(name)
        for row in (["Mid-year estimates"], [], ["age", "people"], ["0-19", 3 * scale], ["20-64", 6 * scale]):
            sheet.append(row)
        for row in (["65+", 2 * scale], [], ["Source: the office of statistics, by its own methods."]):
            sheet.append(row)
    book.save(content)
    found = beside(content.getvalue(), BY_AGE, of_population={"sheet": "Males", "add_sheets": ["Females"]})
    people = found.require()[0].population.frame
    assert people.groupby("sex")["people"].sum().to_dict() == {"male": 11_000, "female": 12_100}
    assert totals(beside(content.getvalue(), BY_AGE, found.settings())) == (23_100, 101)


class TestSavedEdits:
    FIRST = "age,deaths\n0-19,1\n20-64,2O\n65+,80\n"
    CHANGED = "age,deaths\n0-19,1\n20-64,35\n65+,80\n"

    @pytest.fixture
    def saved(self):
        return beside(PEOPLE, self.FIRST, cells={"B3": "20"}).settings()

    def test_apply_where_the_row_is_as_it_was(self, saved):
        assert totals(beside(PEOPLE, self.FIRST.replace("80", "90"), saved)) == (18_000, 111)

    def test_never_reach_another_row_unasked(self, saved):
        assert asked(beside(PEOPLE, self.CHANGED, saved)) == [("changed_rows", "")]

    @pytest.mark.parametrize(("answer", "deaths"), [("forget", 116), ("apply", 101)])
    def test_follow_the_answer_which_is_not_saved(self, saved, answer, deaths):
        found = beside(PEOPLE, self.CHANGED, saved, changed_rows=answer)
        assert totals(found) == (18_000, deaths)
        assert found.readings[1].stated.changed_rows is None
        assert totals(beside(PEOPLE, self.CHANGED, found.settings())) == (18_000, deaths)

    def test_give_way_to_a_new_edit_of_the_row(self, saved):
        contents = {"population": PEOPLE, "deaths": self.CHANGED}
        people, deaths = with_saved(
            [InputFile(kind, f"{kind}.csv", text.encode()) for kind, text in contents.items()], saved.files
        )
        assert totals(read_files([people, edited(deaths, {"cells": {"B3": "7"}})], WINDOW)) == (18_000, 88)

    def test_keep_nothing_of_the_row_itself(self, saved):
        assert "2O" not in json.dumps(saved.as_json())


def test_an_edit_beyond_the_file_is_refused():
    assert "has no row 40" in str(beside(PEOPLE, BY_AGE, skip_rows=[40]).readings[1].error)


@pytest.mark.parametrize(
    ("address", "position"), [("A1", (1, 0)), ("Z9", (9, 25)), ("AA10", (10, 26)), ("ALL3", (3, 999))]
)
def test_cells_are_named_as_in_a_spreadsheet(address, position):
    assert (cell_position(address), cell_address(*position)) == (position, address)


@pytest.mark.parametrize("address", ["17C", "A0", "ALM1", ""])
def test_other_names_are_refused(address):
    with pytest.raises(ValueError, match="as in C17"):
        Corrections(cells={address: "1"})


def test_a_command_names_the_cell_and_takes_its_correction(cli, tmp_path):
    (matrix := tmp_path / "m.csv").write_text("age,0-19,20+\n0-19,8,3\n20+,l.5,6\n")
    assert "That is cell B3" in cli("contacts", matrix).err
    assert json.loads(cli("contacts", matrix, "--cell", "B3=1.5").out)["contacts"] == [[8, 3], [1.5, 6]]


def test_a_file_of_readings_of_version_1_opens(cli, tmp_path):
    (matrix := tmp_path / "later.csv").write_text("age,0-19,20+\n0-19,9,4\n20+,l.5,6\n")
    saved = Path(__file__).parents[1] / "samples" / "readings-v1.json"
    assert json.loads(cli("contacts", matrix, "--readings", saved).out)["contacts"] == [[9, 1.5], [4, 6]]


def test_a_matrix_that_omits_its_zeros_is_read_when_that_is_said(cli, tmp_path):
    (matrix := tmp_path / "m.csv").write_text("age,contact_age,contacts\n0-19,0-19,8\n0-19,20+,3\n20+,20+,6\n")
    assert "--blanks" in cli("contacts", matrix).err
    assert json.loads(cli("contacts", matrix, "--blanks", "zero").out)["contacts"] == [[8, 3], [0, 6]]


def test_the_reading_of_contacts_serves_for_a_file_of_another_name(cli, tmp_path):
    def matrix(name, scale):
        rows = [f"{row}," + ",".join(str(scale * (row + 2 * column + 1)) for column in range(4)) for row in range(4)]
        (tmp_path / name).write_text("\n".join(["age,0,1,2,3", *rows]))
        return tmp_path / name

    saved = tmp_path / "readings.json"
    cli("contacts", matrix("home.csv", 1), "--ages", "tens-from-0", "--matrix", "columns", "--save-readings", saved)
    table = json.loads(cli("contacts", matrix("work.csv", 2), "--readings", saved).out)
    assert (table["ages"], table["contacts"][0]) == (["0-9", "10-19", "20-29", "30+"], [2, 4, 6, 8])


def test_the_reading_of_hot_spots_serves_for_next_weeks_file(cli, tmp_path):
    (first := tmp_path / "1.csv").write_text("zone,qa,qb\nNairobi,900,5\nMombasa,10,700\n")
    (second := tmp_path / "2.csv").write_text("zone,qa,qb\nNairobi,9,50000\nMombasa,800,1\n")
    saved, place = tmp_path / "readings.json", ("--jurisdiction", "ken")
    cli("hot-spots", first, *place, "--column", "cases=qb", "--save-readings", saved)
    assert "nairobi" in next(iter(json.loads(cli("hot-spots", second, *place, "--readings", saved).out))).lower()


def test_the_readings_of_impact_give_the_same_estimate_again(cli, tmp_path):
    cli("impact", "--templates", folder := tmp_path / "tables")
    saved, rest = tmp_path / "readings.json", ("--format", "csv", "--model", "alternative", "--draws", "100")
    expected = cli("impact", "--data", folder, *rest).out
    assert "averted" in expected
    outcomes = folder / "outcomes_weekly.csv"
    outcomes.write_bytes(outcomes.read_bytes().replace(b",cases,", b",qa,", 1))
    assert "cases" in cli("impact", "--data", folder, *rest).err
    assert cli("impact", "--data", folder, *rest, "--column", "cases=qa", "--save-readings", saved).out == expected
    assert cli("impact", "--data", folder, *rest, "--readings", saved).out == expected


def test_a_saved_reading_never_takes_the_total_of_first_doses_for_another_product(cli, tmp_path):
    cli("impact", "--templates", folder := tmp_path / "tables")
    saved, rest = tmp_path / "readings.json", ("--data", folder, "--format", "csv", "--draws", "100")
    expected = cli("impact", *rest).out
    doses = pd.read_csv(path := folder / "vaccinations_weekly.csv")
    doses.assign(qa=doses["first_doses_twodose"] + doses["first_doses_onedose"]).to_csv(path, index=False)
    assert cli("impact", *rest, "--column", "first_doses=qa", "--save-readings", saved).out == expected != ""
    assert cli("impact", *rest, "--readings", saved).out == expected


def test_saving_readings_replaces_no_other_file(cli, tmp_path):
    (matrix := tmp_path / "m.csv").write_text(content := "age,0-19,20+\n0-19,8,3\n20+,1.5,6\n")
    assert "is no readings file" in cli("contacts", matrix, "--save-readings", matrix).err
    assert matrix.read_text() == content
