"""Files that a spreadsheet, a paste or an export has spoiled, or that leave out what a row is."""

import random
from datetime import date, timedelta

import pandas as pd
import pytest

from tests.support.own_files import asked, beside, totals
from vaxdash.errors import InputError
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.tables.write import workbook

MARCH = FitOptions(start="2021-03-01", end="2021-03-31")
PEOPLE = "age,people\n0-39,500000\n40-79,400000\n80+,100000\n"
DEATHS = "age,deaths\n0-79,1\n80+,9\n"


def warnings(found):
    return " ".join(note.text for reading in found.readings for note in reading.notes if note.status == "warning")


def days(first, count):
    return [first + timedelta(number) for number in range(count)]


def died_on(texts):
    return "date of death,age\n" + "".join(f"{text},80\n" for text in texts)


@pytest.mark.parametrize("typed", ["%d/%m/%Y", "%m/%d/%Y"])
@pytest.mark.parametrize("count", [59, 300])
def test_days_and_months_that_a_spreadsheet_swapped_are_swapped_back(typed, count):
    cells = [day.strftime("%Y-%d-%m" if day.day <= 12 else typed) for day in days(date(2021, 2, 1), count)]
    found = beside(PEOPLE, died_on(cells), MARCH)
    assert totals(found)[1] == 31 and "swapped back" in warnings(found)


def test_a_change_of_spelling_in_the_middle_of_a_month_swaps_nothing():
    cells = [day.strftime("%Y-%m-%d" if day.day <= 12 else "%d/%m/%Y") for day in days(date(2021, 2, 1), 87)]
    found = beside(PEOPLE, died_on(cells), MARCH)
    assert totals(found)[1] == 31 and "swapped" not in warnings(found)


def test_an_extract_pasted_in_twice_draws_a_warning_and_alike_people_do_not():
    draw = random.Random(0)
    rows = sorted(f"2021-03-{draw.randint(1, 31):02},{draw.randint(60, 90)}\n" for _ in range(2000))
    assert warnings(beside(PEOPLE, "date of death,age\n" + "".join(rows), MARCH)) == ""
    overlapping = "date of death,age\n" + "".join(rows[:1200] + rows[1000:])
    assert "from row 1202, a long run of rows repeats" in warnings(beside(PEOPLE, overlapping, MARCH))


@pytest.mark.parametrize(
    ("header", "doubted"), [("age,xq", True), ("age at death,xq", False), ("age,cause", False)], ids=str
)
def test_a_list_that_never_speaks_of_death_draws_a_warning(header, doubted):
    found = beside(PEOPLE, f"{header}\n81,ab\n30,cd\n30,cd\n31,cd\n", MARCH)
    assert ("nothing in it says that these people died" in warnings(found)) == doubted


def test_a_file_named_for_deaths_is_believed_unless_a_column_sets_the_old_apart():
    assert warnings(beside(PEOPLE, "age,xq\n81,ab\n70,cd\n80,cd\n71,ab\n", MARCH)) == ""


def test_row_numbers_are_not_taken_for_counts_once_rows_are_left_out():
    deaths = "N°,age,evolution\n" + "".join(f"{row},80,{'DCD' if row % 3 else 'Favorable'}\n" for row in range(1, 10))
    assert totals(beside(PEOPLE, deaths, MARCH, keep={"evolution": ["DCD"]}))[1] == 6


@pytest.mark.parametrize(
    ("deaths", "cause"),
    [
        ("date,age,Cases (deaths)\n2021-03-05,80+,90 (3)\n2021-03-06,0-79,500 (2)\n", "two numbers"),
        ("age,deaths\n0-39,1.5\n40-79,30.2\n80+,68.3\n", "rates or shares"),
    ],
)
def test_what_is_no_count_of_deaths_is_refused(deaths, cause):
    with pytest.raises(InputError, match=cause):
        beside(PEOPLE, deaths, MARCH).require()


def test_dates_written_once_for_several_rows_are_to_be_carried_down():
    found = beside(PEOPLE, died_on(["2021-03-05", "", "", "2021-03-06", ""]), MARCH)
    assert "carry the dates down" in str(found.readings[1].error)


def test_sets_of_columns_that_each_hold_a_part_of_the_people_can_be_added_up():
    people = "age,Urban male,Urban female,Rural male,Rural female\n0-79,1000,2000,3000,4000\n80+,100,200,300,400\n"
    assert beside(people, DEATHS).readings[0].error.several
    assert totals(beside(people, DEATHS, of_population={"measure": ["urban", "rural"]}))[0] == 11_000


def test_a_subtotal_of_regions_with_one_age_mix_draws_a_warning():
    sizes = {"Aa": 11, "Bb": 17, "Upper zone": 28, "Cc": 5}
    people = "region,age,people\n" + "".join(f"{r},0-79,{900 * n}\n{r},80+,{100 * n}\n" for r, n in sizes.items())
    assert '"Upper zone" equal a sum of other regions' in warnings(beside(people, DEATHS))


def test_a_sex_ratio_is_not_the_sex():
    found = beside("age,people,Sex ratio\n0-79,9000,101.2\n80+,1000,65.2\n", DEATHS)
    assert found.readings[0].columns["Sex ratio"] == "ignore"


def test_short_korean_words_are_not_taken_for_western_text():
    people = "구분,남_0~79세,남_80세 이상,여_0~79세,여_80세 이상\n계,4000,400,5000,600\n".encode("cp949")
    people = people.replace("구분".encode("cp949"), b"area")
    assert ("encoding", "") in asked(beside(people, DEATHS))
    assert totals(beside(people, DEATHS, of_population={"encoding": "cp949"}))[0] == 10_000


def test_dates_that_start_with_a_short_year_are_not_read_backwards():
    cells = [day.strftime("%y/%m/%d") for day in days(date(2021, 2, 1), 87)]
    assert totals(beside(PEOPLE, died_on(cells), MARCH))[1] == 31


DAILY = "".join(f"2021-03-{day:02},{day % 4}\n" for day in range(1, 26))


@pytest.mark.parametrize(
    ("people", "deaths", "doubt"),
    [
        ("Mid-2021: Females\n\n" + PEOPLE, DEATHS, "only females"),
        (
            "race,age,people\nWhite,0+,9000\nBlack,0+,2000\nHispanic (any race),0+,1500\n",
            DEATHS,
            "under their race too",
        ),
        (PEOPLE, "age,Hospital deaths,At home\n0-79,4,1\n80+,9,3\n", 'from "Hospital deaths" alone'),
        (PEOPLE, "age,unit,deaths\n0-79,per 100 000,4\n80+,per 100 000,90\n", "used as counts"),
        (PEOPLE, "Deaths from all causes\n\n" + DEATHS, "all causes"),
        (PEOPLE, f"date,deaths\n{DAILY}2021-03-26,999\n", "in row 27, 999 is far above"),
        (PEOPLE, "age at death\n" + "99\n" * 30 + "98\n80\n", "30 people are aged 99"),
        (PEOPLE, died_on([*days(date(2021, 3, 1), 9), "1900-01-01"]), "years from the rest, as in row 11"),
    ],
)
def test_what_may_count_something_else_draws_a_warning(people, deaths, doubt):
    assert doubt in warnings(beside(people, deaths, MARCH))


def test_plain_files_draw_none():
    people = "Males and females, in hundreds\n\nage,people\n0-79,9000\n80+,1000\n"
    found = beside(people, f"date,deaths\n{DAILY}", MARCH)
    assert (totals(found), warnings(found)) == ((1_000_000, 37), "")


@pytest.mark.parametrize(
    ("people", "deaths", "role"),
    [
        (PEOPLE, "age,Observed,Expected deaths\n0-79,4,10\n80+,9,30\n", "deaths"),
        ("age,Population vaccinated,Denominator\n0-79,400,9000\n80+,900,1000\n", DEATHS, "people"),
    ],
)
def test_a_count_of_something_else_is_not_taken_for_its_header_alone(people, deaths, role):
    assert ("columns", role) in asked(beside(people, deaths, MARCH))


@pytest.mark.parametrize("code", ["100", "999", "-1"])
def test_a_number_that_stands_for_all_ages_is_not_added_in(code):
    people = "age,people\n" + "".join(f"{age},1000\n" for age in range(99)) + f"99+,1000\n{code},100000\n"
    assert totals(beside(people, DEATHS))[0] == 100_000


def test_a_sheet_that_continues_the_table_is_named():
    book = workbook({name: pd.DataFrame({"age at death": [80, 70], "sex": ["F", "M"]}) for name in ("Deaths", "More")})
    assert 'only the sheet "Deaths" is read, not "More"' in warnings(beside(PEOPLE, book))


@pytest.mark.parametrize("day", [15, 31])
def test_a_decade_of_months_dated_on_one_day_does_not_start_with_a_short_year(day):
    rows = [f"{day}/{month:02}/{year},{month}\n" for year in range(10, 22) for month in (1, 3, 5, 7)]
    assert totals(beside(PEOPLE, "date,deaths\n" + "".join(rows), MARCH))[1] == 3


def test_a_few_weeks_that_start_with_a_short_year_are_known_by_the_window():
    cells = [day.strftime("%y/%m/%d") for day in days(date(2021, 3, 1), 22)]
    assert totals(beside(PEOPLE, died_on(cells), MARCH))[1] == 22


def test_a_name_in_letters_of_full_width_is_the_same_region():
    people = "region,age,people\nＮｏｒｔｈ,0-79,5000\nNorth,80+,700\nSouth,0-79,9000\nSouth,80+,400\n"
    found = beside(people, "age,deaths\n0-79,3\n80+,9\n", MARCH)
    assert found.require()[0].population.frame.groupby("region")["people"].sum().sort_values().tolist() == [5700, 9400]


def test_rows_that_an_emptied_column_makes_alike_are_never_halved_in_silence():
    people = "region,age,people\nNorth,0-79,5000\nNorth,80+,700\nSouth,0-79,9000\nSouth,80+,400\n"
    deaths = "region,age,deaths\n,0-79,3\n,80+,9\n,0-79,3\n,80+,9\n"
    warnings = [note.text for note in beside(people, deaths, MARCH).readings[1].notes if note.status == "warning"]
    assert any("2 rows repeat others exactly" in text for text in warnings)
    assert totals(beside(people, deaths, MARCH, repeats="add")) == (15_100, 24)
