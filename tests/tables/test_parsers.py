import re

import numpy as np
import pytest

from vaxdash.errors import InputError
from vaxdash.tables.age_bands import age_band, check_age_bands, parse_age_bands
from vaxdash.tables.dates import parse_dates
from vaxdash.tables.numbers import parse_counts, parse_numbers
from vaxdash.tables.read import read_table


def column(*cells, separator=","):
    rows = [f'{row}{separator}"{cell}"' for row, cell in enumerate(cells)]
    return read_table("\n".join([f"row{separator}x", *rows]).encode(), "f.csv")["x"]


def refused(row, message):
    return pytest.raises(InputError, match=re.escape(f'f.csv, row {row}, column "x": ') + f".*{message}")


def labels(*cells):
    return [band.label for band in parse_age_bands(column(*cells)).values()]


@pytest.mark.parametrize(
    ("cells", "separator", "counts", "expected"),
    [
        (["1,234", "12"], ",", True, [1234, 12]),
        (["1,234,567.5", "1.250"], ",", True, [1234567.5, 1.25]),
        (["1.234", "12"], ";", True, [1234, 12]),
        (["1.234,5", "2,125"], "\t", True, [1234.5, 2.125]),
        (["1 234", "1\u202f234", "1'234", "12,34,567"], ",", True, [1234, 1234, 1234, 1234567]),
        (["1,510"], ";", False, [1.51]),
        (["1.510"], ",", False, [1.51]),
        (["0,125", "12 %", "1E-3"], ";", False, [0.125, 0.12, 0.001]),
        (["1.003E+03", "7"], ",", True, [1003, 7]),
        (["15*", "3.0"], ",", True, [15, 3]),
    ],
)
def test_numbers_are_read_with_either_decimal_mark(cells, separator, counts, expected):
    assert list(parse_numbers(column(*cells, separator=separator), counts=counts)) == pytest.approx(expected)


def test_a_count_that_could_be_thousands_or_a_decimal_needs_a_choice():
    with refused(3, "decimal point or a thousands separator"):
        parse_numbers(column("7", "1.234"), counts=True)
    assert list(parse_numbers(column("7", "1.234"), counts=True, decimal=",")) == [7, 1234]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("-3", "negative"),
        ("", "needs a number"),
        ("inf", "not a number"),
        ("1e99", "too large"),
        ("2,5", "decimal mark"),
    ],
)
def test_a_bad_number_is_named_with_its_place(cell, message):
    with refused(3, message):
        parse_numbers(column("1.5", cell))


def test_suppressed_counts_keep_their_bounds():
    counts = parse_counts(column("<11", "*", "≤5", "1-4", "Suppressed", "12", ""))
    assert list(counts.hidden_low) == [1, 1, 1, 1, 1, 0, 0]
    assert list(counts.hidden_high) == [10, 9, 5, 4, 9, 0, 0]
    np.testing.assert_array_equal(counts.printed, [0, 0, 0, 0, 0, 12, np.nan])


DATES = (
    "2020-03-25|2020/3/25|20200325|3/25/2020|25/03/20|25.03.2020|25-Mar-20|25MAR2020|March 25, 2020|25th of March 2020|"
    "Wed, 25 Mar 2020|2020-03-25T23:10:00-08:00|3/25/2020 11:10 PM|25MAR2020:10:00:00|43915|2020 Mar 25"
)


@pytest.mark.parametrize("text", DATES.split("|"))
def test_the_usual_spellings_of_a_date(text):
    assert str(parse_dates(column(text))[0]) == "2020-03-25"


def test_a_month_or_week_gives_its_last_day():
    assert list(map(str, parse_dates(column("2020-02", "Feb 2020", "2020-W10")))) == [*["2020-02-29"] * 2, "2020-03-08"]


def test_day_and_month_are_settled_by_the_column_or_the_user_and_never_guessed():
    assert str(parse_dates(column("01/02/2020", "13/02/2020"))[0]) == "2020-02-01"
    assert str(parse_dates(column("01/02/2020"), day_first=False)[0]) == "2020-01-02"
    with refused(3, "day first or month first"):
        parse_dates(column("01/01/2020", "01/02/2020"))
    with refused(4, "not a date with the day first"):
        parse_dates(column("13/02/2020", "14/02/2020", "02/15/2020"))


@pytest.mark.parametrize(
    ("label", "spellings"),
    {
        "80+": "80+|A80+|Y_GE80|80 y más|80歳以上|.80 years and over|80 +|80 and over|"
        "80 years and older|>=80|≥ 80|80plus|Age 80 or more|80-120|[80, inf)",
        "0-9": "<10|under 10|0-9|00-09|<=9|9 and under|Less than 10 years|0 to <10",
        "0-4": "Under 5 years",
        "20-29": "20s|A20-A29|Y20-29|de 20 a 29 años|20 bis unter 30 Jahre|20代|"
        "20 to 29|20–29|20 — 29 yrs|20_29|Ages 20-29|[20,30)",
        "0": "Under 1 year|<1|3 months|0.4",
        "67": "67|67.9|67 years|6.7E+01",
    }.items(),
)
def test_the_usual_spellings_of_an_age(label, spellings):
    assert {text: age_band(text).label for text in spellings.split("|")} == dict.fromkeys(spellings.split("|"), label)


def test_over_80_starts_where_the_band_before_it_ends():
    assert labels("0-79", "over 80") == ["0-79", "80+"]
    assert labels("0-80", ">80") == ["0-80", "81+"]


@pytest.mark.parametrize("mangled", ["Oct-19", "19-Oct", "2019-10-01", "10/1/2019", "2024-10-19", "43739"])
def test_a_band_that_excel_made_a_date_is_restored_where_the_others_leave_one_reading(mangled):
    assert labels("0-9", mangled, "20+") == ["0-9", "10-19", "20+"]


def test_several_mangled_bands_are_restored_together():
    assert labels("0-4", "5-Sep", "Oct-14", "15+") == ["0-4", "5-9", "10-14", "15+"]


def test_a_mangled_band_that_fits_no_gap_is_refused():
    with refused(2, "Excel turned into a date. Retype"):
        labels("5-Sep", "20+")


@pytest.mark.parametrize(("older", "message"), [("10-20", 'overlaps "0-10"'), ("20+", "Add a row for ages 11-19")])
def test_bands_that_overlap_or_leave_a_gap_are_refused(older, message):
    ages = column("0-10", older)
    with refused(3, message):
        check_age_bands(ages, parse_age_bands(ages))
