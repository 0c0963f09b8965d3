from datetime import date

import pytest

from tests.support.own_files import BY_AGE, WINDOW, notes, sums, tidy, understand
from vaxdash.errors import InputError
from vaxdash.intake.fit.files import fit_understood
from vaxdash.intake.fit.settings import FitOptions

LINE_LIST = """Record,Name,Date of death,County,Age,Gender,Race
71,Ann Secret,2020-04-13,Alameda County,84,F,Latino
94,Bob Secret,2020-05-01,ALAMEDA,84,M,Asian
12,Cy Secret,2020-06-20,Saint Mary,50,U,"White, non-Hispanic"
"""
RUNNING = "date,age,deaths\n" + "".join(
    f"2020-{month:02}-15,{age},{count * scale}\n"
    for age, scale in (("0-64", 1), ("65+", 10))
    for month, count in ((1, 1), (2, 2), (6, 5), (12, 9))
)


def deaths(text, **corrections):
    return tidy("deaths", text, **corrections)[0]


def total(text, **corrections):
    return fit_understood("test", understand("deaths", text, **corrections)).deaths.sum()


def test_a_line_list_is_counted_in_the_populations_own_levels():
    table = deaths(LINE_LIST)
    assert table.line_list
    assert sums(table, "region") == {"Alameda": 2, "St. Mary": 1}
    assert sums(table, "sex") == {"female": 1, "male": 1, "?": 1}
    assert sums(table, "race_ethnicity") == {"hispanic": 1, "other": 1, "white": 1}


def test_the_reading_shows_each_column_and_label_and_the_user_can_correct_them():
    reading = understand("deaths", LINE_LIST).readings[1]
    assert (reading.columns["County"], reading.columns["Name"]) == ("region", "ignore")
    assert reading.labels["race_ethnicity"]["Asian"] == "other"
    corrected = deaths(LINE_LIST, labels={"race_ethnicity": {"asian": "white"}}, columns={"Gender": "ignore"})
    assert sums(corrected, "race_ethnicity") == {"hispanic": 1, "white": 2}
    assert "sex" not in corrected.frame


def test_hispanic_origin_in_a_column_of_its_own_comes_before_race():
    text = "age,race,ethnicity\n70,White,Hispanic or Latino\n70,White,Not Hispanic or Latino\n70,Black,Unknown\n"
    assert sums(deaths(text), "race_ethnicity") == {"hispanic": 1, "white": 1, "other": 1}


def test_regions_may_be_fips_codes_that_lost_their_zero():
    assert sums(deaths("fips,deaths\n6001,7\n6003.0,2\n"), "region") == {"Alameda": 7, "St. Mary": 2}


def test_a_line_list_may_mix_years_with_an_open_band_and_end_with_a_total():
    assert sums(deaths("id,age\na,95\nb,90+\nc,40\nTotal,3\n"), "age") == {"40": 1, "90+": 2}


def test_record_numbers_and_zip_codes_are_not_counts_and_an_age_in_days_is_an_infants():
    assert sums(deaths("CaseID,age,age unit,zip\n1043,70,Years,94110\n2210,71,Days,94111\n"), "age") == {
        "70": 1,
        "0": 1,
    }


def test_deaths_by_date_alone_give_the_total():
    assert total("date,deaths\n2020-02-01,5\n2020-04-02,3\n") == pytest.approx(3)


def test_counts_of_one_date_far_from_the_windows_end_draw_a_warning():
    assert "dated 2019-05-01" in notes("deaths", "age,date,deaths\n0-64,2019-05-01,4\n65+,2019-05-01,9\n")


def test_a_column_of_ones_and_zeros_marks_who_died():
    assert sums(deaths("age,deaths\n70,1\n70,1\n70,0\n"), "age") == {"70": 2}


def test_counts_under_an_unknown_header_are_not_taken_for_a_line_list():
    text = BY_AGE.replace("deaths", "qty")
    with pytest.raises(InputError, match='"qty" holds numbers'):
        deaths(text)
    assert total(text, columns={"qty": "deaths"}) == pytest.approx(101)
    assert total(text, line_list=True) == pytest.approx(3)


def test_a_list_of_cases_is_not_taken_for_a_list_of_deaths():
    text = "age,date_of_death\n70,2020-04-13\n30,\n31,\n"
    with pytest.raises(InputError, match=r"row 3.*gives no date"):
        deaths(text)
    assert total(text, undated="leave_out") == pytest.approx(1)
    assert total(text, undated="count") == pytest.approx(3)


def test_the_window_follows_the_dates_unless_it_is_given():
    assert understand("deaths", LINE_LIST, FitOptions()).window == (date(2020, 4, 13), date(2020, 6, 20))
    assert total(LINE_LIST, options=FitOptions(start="2020-05-01", end="2020-06-20")) == pytest.approx(2)
    with pytest.raises(InputError, match=r"no dates\. Give the start and end"):
        deaths(BY_AGE, options=FitOptions())


def test_suppressed_counts_become_bounds():
    table = deaths("age,deaths\n0-19,*\n20-64,<11\n65+,80\n")
    assert sums(table, "age") == {"0-19": 1, "20-64": 1, "65+": 80}
    assert sums(table, "age", "hidden_high") == {"0-19": 8, "20-64": 9, "65+": 0}


def test_an_empty_count_is_suppressed_if_a_footnote_says_so_and_is_otherwise_asked_about():
    text = BY_AGE.replace(",1\n", ",\n")
    assert sums(deaths(text + "Note: small counts are suppressed\n"), "age", "hidden_high")["0-19"] == 8
    with pytest.raises(InputError, match=r'row 2, column "deaths".*no deaths, or a suppressed count'):
        deaths(text)
    assert total(text, blanks="zero") == pytest.approx(100)


@pytest.mark.parametrize(
    "text",
    [
        "factor,level,deaths\nAge,0-64,21\nAge,65+,80\nAge,Total,101\nGender,F,41\nGender,M,60\nVaccinated,Yes,3\n",
        "age,sex,deaths\n0-64,All,21\n65+,All,80\nAll,F,41\nAll,M,60\nAll,All,101\n",
        "age,sex,deaths\n0-64,,21\n65+,,80\n,F,41\n,M,60\n",
    ],
    ids=["category and level", "All", "empty cells"],
)
def test_margins_stacked_in_one_file_are_separate_tables(text):
    by_age, by_sex = tidy("deaths", text)
    assert (sums(by_age, "age"), sums(by_sex, "sex")) == ({"0-64": 21, "65+": 80}, {"female": 41, "male": 60})


@pytest.mark.parametrize("row", ["Total,90", "Statewide,90", "Freedonia,90", ",90"])
def test_a_total_row_is_not_added_in_whatever_it_is_called(row):
    assert sums(deaths(f"county,deaths\nAlameda,70\nSt Mary,20\n{row}\n"), "region") == {"Alameda": 70, "St. Mary": 20}


def test_a_total_that_is_near_its_rows_draws_a_warning_and_one_far_from_them_a_question():
    assert "its total is 104, but the rows add up to 101" in notes("deaths", BY_AGE + "Total,104\n")
    with pytest.raises(InputError, match="its total is 150, but the rows add up to 101"):
        notes("deaths", BY_AGE + "Total,150\n")
    assert "its total is 150, but the rows add up to 101" in notes("deaths", BY_AGE + "Total,150\n", accept=["totals"])


def test_a_region_with_only_a_subtotal_still_counts():
    table = deaths("region,age,deaths\nAlameda,0-64,5\nAlameda,65+,20\nAlameda,All,25\nSt. Mary,All,4\n")
    assert sums(table, "age") == {"0-64": 5, "65+": 20, "?": 4}


def test_two_age_schemes_count_once_if_they_agree_and_are_refused_if_not():
    assert total(BY_AGE + "0-49,11\n50+,90\n") == pytest.approx(101)
    with pytest.raises(InputError, match="overlaps"):
        deaths(BY_AGE + "0-49,11\n50+,20\n")
    assert total(BY_AGE + "0-49,11\n50+,20\n", keep={"age": ["0-49", "50+"]}) == pytest.approx(31)


def test_several_columns_of_deaths_need_a_choice_and_may_be_added_up():
    text = "age,Confirmed deaths,Probable deaths\n0-64,20,2\n65+,80,5\n"
    with pytest.raises(InputError, match='any of "Confirmed deaths", "Probable deaths"'):
        deaths(text)
    assert total(text, columns={"Confirmed deaths": "deaths", "Probable deaths": "deaths"}) == pytest.approx(107)


def test_rows_that_differ_only_in_a_chosen_column_are_added_up():
    text = "setting,age,deaths\n" + "".join(
        f"{setting},{age},{count}\n"
        for setting, count in (("Home", 2), ("Ward", 3), ("All", 5))
        for age in ("0-19", "20-64", "65+")
    )
    assert total(text, keep={"setting": ["*"]}) == total(text, keep={"setting": ["All"]}) == pytest.approx(15)


def test_running_totals_are_refused_until_the_user_says_what_they_are():
    with pytest.raises(InputError, match=r'deaths.csv, from row 2, column "deaths": .* running totals'):
        deaths(RUNNING)
    assert total(RUNNING, running_totals=True) == pytest.approx(99 - 22)
    assert total(RUNNING, running_totals=False) == pytest.approx(55 + 99)
    assert total(RUNNING, keep={"date": ["2020-12-15"]}) == pytest.approx(99)


def test_running_totals_may_have_a_column_for_each_date():
    text = "county,2/15/20,6/15/20,12/15/20\nAlameda,2,5,30\nSt. Mary,0,3,4\n"
    assert total(text, running_totals=True) == pytest.approx(32)


def test_a_week_counts_where_its_last_day_is():
    text = "week_start,age,deaths\n2020-02-17,65+,9\n2020-02-24,65+,4\n2020-03-02,65+,2\n"
    assert total(text, options=WINDOW) == pytest.approx(6)


def test_a_dated_count_may_correct_an_earlier_one():
    assert total("date,age,deaths\n2020-04-01,65+,9\n2020-04-02,65+,-1\n") == pytest.approx(8)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "region,deaths\nAlameda,5\nSt. Marry,5\n",
            'row 3, column "region": "St. Marry" is not a region.*Is it "St. Mary"',
        ),
        ("race,deaths\nWhte,5\n", 'row 2, column "race": "Whte" is not a race'),
        (BY_AGE.replace("20\n", "-20\n"), 'row 3, column "deaths": "-20" is negative.*Correct it'),
        (
            BY_AGE.replace("80", "24001"),
            r'row 4, column "deaths": there are more deaths \(24,001\) than people \(24,000\)',
        ),
        (BY_AGE + "65 and over,80\n", 'row 5, columns "age": it is a duplicate of row 4'),
        (BY_AGE.replace("20-64,20\n", ""), 'row 3, column "age": "65\\+" leaves a gap'),
        ("age,dod\n70,04/05/2020\n", 'row 2, column "dod": "04/05/2020" could be day first or month first'),
        (
            "start date,end date,age,deaths\n2020-03-01,2020-12-31,65+,9\n2020-04-01,2020-04-30,65+,4\n",
            'row 3, column "start date": "2020-04-01" starts inside another row',
        ),
    ],
    ids=["region", "race", "negative", "more than people", "duplicate", "gap", "day or month", "periods overlap"],
)
def test_a_fault_is_named_by_file_row_column_and_remedy(text, message):
    with pytest.raises(InputError, match=f"deaths.csv, {message}"):
        deaths(text)


@pytest.mark.parametrize(
    "text",
    [
        LINE_LIST.replace(",50,", ",fifty,"),
        LINE_LIST.replace("Saint Mary", "Atlantis"),
        LINE_LIST.replace("Bob Secret", "Secret, Bob"),
        LINE_LIST.replace("Bob", '"Bob'),
        LINE_LIST.partition("\n")[2],
        LINE_LIST.replace("Record", "Number"),
    ],
    ids=["age", "region", "extra cell", "open quote", "no header", "record numbers taken for counts"],
)
def test_no_message_repeats_more_of_a_line_list_than_the_offending_cell(text):
    found = understand("deaths", text)
    said = str(found.readings[1].error or found.ready[1].notes)
    assert not any(cell in said for cell in ("Secret", "2020-0", "84"))


@pytest.mark.parametrize(("header", "dead", "alive"), [("Outcome", "Died", "Recovered"), ("death_yn", "Yes", "No")])
def test_a_list_of_cases_is_not_counted_as_deaths(header, dead, alive):
    cases = f"age,{header}\n84,{dead}\n70,{dead}\n30,{alive}\n70,{alive}\n"
    with pytest.raises(InputError, match="did not die"):
        deaths(cases)
    assert total(cases, keep={header: [dead]}) == pytest.approx(2)
    assert total(cases, keep={header: [dead, alive]}) == pytest.approx(4)


def test_columns_about_the_dead_and_survivors_already_left_out_raise_no_question():
    assert total("age,Died in hospital,Case status\n84,Yes,Confirmed\n70,No,Probable\n") == pytest.approx(2)
    cases = "age,outcome,date of death\n30,Alive,\n84,Died,2020-04-13\n70,Died,2020-05-13\n"
    assert total(cases, undated="leave_out") == pytest.approx(2)
