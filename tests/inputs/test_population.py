import pytest

from tests.support.own_files import notes, sums, tidy, understand
from vaxdash.errors import InputError

CLEAN = """region,age,sex,people
Alameda,0-64,female,1200
Alameda,0-64,male,1100
Alameda,65+,female,300
Alameda,65+,male,200
"""


def rows(text, **corrections):
    frame = tidy("population", text, **corrections).frame
    return sorted(frame[sorted(frame)].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("region,age,sex,people", "County,Age Group,GENDER,Population"),
        CLEAN.replace("people", "count").replace("female", "F").replace("male", "M"),
        CLEAN.replace("people", "Population 2019").replace("Alameda", "Alameda County"),
        CLEAN.replace("Alameda,65+,male", " ALAMEDA ,65 and over,Men"),
        CLEAN.replace(",", ";").replace("1200", "1.200").replace("300", "300,0"),
        CLEAN.replace("1200", '"1,200"'),
        CLEAN + "Alameda,All ages,female,1500\nAlameda,All ages,male,1300\nTotal,,,2800\n",
        "region,age,Female,Male,Total\nAlameda,0-64,1200,1100,2300\nAlameda,65+,300,200,500\n",
        "region,sex,Under 65,65+\nAlameda,female,1200,300\nAlameda,male,1100,200\n",
    ],
    ids=[
        "synonyms",
        "F and M",
        "County",
        "case",
        "decimal commas",
        "thousands",
        "totals",
        "sexes across",
        "ages across",
    ],
)
def test_a_population_as_people_save_it_gives_the_clean_result(text):
    assert rows(text) == rows(CLEAN)
    assert rows(CLEAN)[0] == ("0-64", 1100, "Alameda", "male")


def test_columns_with_unknown_headers_take_the_roles_that_the_user_gives():
    text = CLEAN.replace("age,sex,people", "klasse,sex,zielen")
    with pytest.raises(InputError, match=r'recognised as the number of people.*"zielen"'):
        rows(text)
    assert rows(text, columns={"klasse": "age", "Zielen": "people"}) == rows(CLEAN)


def test_a_table_that_repeats_for_each_year_needs_a_choice_of_rows():
    text = "year,age,people\n" + "".join(f"{y},{age},{y}\n" for y in (2019, 2020) for age in ("0-19", "20-64", "65+"))
    with pytest.raises(InputError, match='column "year": the table is repeated for "2019", "2020"'):
        rows(text)
    assert rows(text, keep={"Year": [2020]})[0] == ("0-19", 2020)


def test_a_states_row_among_its_counties_is_not_counted_twice():
    text = "county,age,people\nVermont,0+,2100\n" + "".join(f"C{size},0+,{size}00\n" for size in range(1, 7))
    assert sum(sums(tidy("population", text), "region", "people").values()) == 2100


def test_one_of_three_regions_may_be_as_large_as_the_other_two():
    text = "region,age,people\nNorth,0+,500\nCentre,0+,300\nSouth,0+,200\n"
    assert sums(tidy("population", text), "region", "people") == {"North": 500, "Centre": 300, "South": 200}
    assert '"North" is as large as all other regions together' in notes("population", text)


def test_regions_with_different_bands_are_not_taken_for_two_schemes_of_the_same_people():
    with pytest.raises(InputError, match="overlaps"):
        rows("region,age,people\nNorth,0-64,80\nNorth,65+,20\nSouth,0-59,80\nSouth,60+,20\n")


def test_a_population_in_thousands_is_read_as_its_header_says():
    assert rows("age,Population (thousands)\n0+,1.5\n") == [("0+", 1500)]


def test_fips_codes_get_their_leading_zero_back():
    tables = understand("population", "fips,age,people\n6001,0+,10\n06003,0+,20\n").require()[0]
    assert sums(tables.population, "region", "people") == {"06001": 10, "06003": 20}
    assert list(tables.regions.frame["fips"]) == ["06001", "06003"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("65+", "60+", 'row 4, column "age": "60\\+" overlaps "0-64".*Keep one set'),
        ("65+", "70+", 'row 4, column "age": "70\\+" leaves a gap.*Add a row for ages 65-69'),
        ("300", "-300", 'row 4, column "people": "-300" is negative. Correct'),
        ("300", "", 'row 4, column "people": the empty cell needs a number'),
        ("65+,male", "65+,F", 'row 5, columns "region", "age", "sex": it is a duplicate of row 4.*Remove one'),
        ("65+,male", "65+,unknown", 'row 5, column "sex": "unknown" is no level'),
        ("65+,male", "Oct-19,male", 'row 5, column "age": "Oct-19" looks like an age band that Excel'),
    ],
)
def test_a_fault_is_named_by_file_row_column_and_remedy(old, new, message):
    with pytest.raises(InputError, match=f"population.csv, {message}"):
        rows(CLEAN.replace(old, new))
