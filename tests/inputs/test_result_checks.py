"""Whatever the layout, a result that cannot be right stops the fit with a question."""

import random
from datetime import date, timedelta

import pytest

from tests.support.own_files import asked, beside, sums, totals
from vaxdash.intake.fit.settings import FitOptions

AGES = [*(f"{low}-{low + 9}" for low in range(0, 80, 10)), "80+"]
PEOPLE = "age,people\n0-64,700000\n65+,200000\n"
DEATHS = "age,deaths\n0+,50\n"
MARCH = FitOptions(start="2021-03-01", end="2021-03-31")
KENYA = MARCH.changed(country="ken")


def districts(count):
    rng = random.Random(count)
    return {
        f"District {chr(65 + at % 26)}{chr(65 + at // 26)}": [rng.randrange(5_000, 90_000) for _ in AGES]
        for at in range(count)
    }


def by_region(regions):
    rows = [
        f"{name},{age},{count}\n" for name, counts in regions.items() for age, count in zip(AGES, counts, strict=True)
    ]
    return "region,age,people\n" + "".join(rows)


def with_groups(regions, groups, rounding=0):
    members = list(regions.values())
    return {
        **{
            f"Zone {at}": [sum(cell) + rounding for cell in zip(*members[at::groups], strict=True)]
            for at in range(groups)
        },
        **regions,
    }


@pytest.mark.parametrize(("count", "groups"), [(8, 3), (26, 4), (60, 15)])
def test_groups_of_scattered_regions_are_not_added_to_their_members(count, groups):
    regions = districts(count)
    found = beside(by_region(with_groups(regions, groups)), DEATHS)
    assert totals(found)[0] == sum(map(sum, regions.values()))


def test_regions_that_merely_differ_are_all_kept():
    regions = districts(60)
    assert totals(beside(by_region(regions), DEATHS))[0] == sum(map(sum, regions.values()))


def test_a_sum_to_within_rounding_is_asked_about():
    found = beside(by_region(with_groups(districts(8), 2, rounding=1)), DEATHS)
    assert asked(found) == [("labels", "region.Zone 0"), ("labels", "region.Zone 1")]


def test_urban_and_rural_rows_beside_the_provinces_are_asked_about():
    regions = districts(12)
    everyone = [sum(cell) for cell in zip(*regions.values(), strict=True)]
    urban = [count // (2 + age) for age, count in enumerate(everyone)]
    rural = [count - in_towns for count, in_towns in zip(everyone, urban, strict=True)]
    found = beside(by_region({"Nation": everyone, "Urban": urban, "Rural": rural, **regions}), DEATHS)
    assert asked(found) == [("labels", "region.Urban"), ("labels", "region.Rural")]


def test_a_population_whose_bands_are_numbered_is_asked_about():
    people = "age,people\n" + "".join(f"{number},{9000 - 300 * number}\n" for number in range(1, 19))
    assert asked(beside(people, DEATHS)) == [("ages", "")]
    table = beside(people, DEATHS, of_population={"ages": "fives_from_1"}).require()[0].population
    assert (sums(table, "age", "people")["5-9"], sums(table, "age", "people")["85+"]) == (8400, 3600)


def test_a_country_above_only_some_of_its_parts_is_asked_about():
    found = beside(by_region({"Kenya": [6_000_000] * 9, **districts(3)}), DEATHS)
    assert asked(found) == [("labels", "region.Kenya")]


def test_columns_that_miss_the_files_own_total_are_asked_about():
    table = "age,Total,a,b,c\n0-64,900,300,300,300\n65+,300,100,100,100\n".replace("00", "0000")
    assert asked(beside(table, DEATHS, of_population={"columns": dict.fromkeys("ab", "people")})) == [("accept", "")]
    assert totals(beside(table, DEATHS, of_population={"columns": dict.fromkeys("abc", "people")}))[0] == 120_000


@pytest.mark.parametrize(
    ("young", "old", "question"),
    [(54e6, 3e6, None), (540e3, 30e3, None), (108e6, 6e6, "accept"), (30e3, 540e3, "accept"), (54e3, 3e3, "unit")],
    ids=["the country", "a county", "doubled", "ages swapped", "in thousands"],
)
def test_the_people_are_compared_with_the_named_country(young, old, question):
    """Kenya has about 57 million people, of whom about 5% are 60 or over."""
    people = f"age,people\n0-59,{young:.0f}\n60+,{old:.0f}\n"
    assert asked(beside(people, DEATHS, KENYA)) == [(question, "")] * bool(question)
    assert totals(beside(people, DEATHS, KENYA, {"accept": ["country"]}))[0] == young + old


def test_running_totals_that_begin_high_are_asked_about_unless_the_window_has_room_for_them():
    deaths = "date,deaths\n" + "".join(f"2021-03-{day:02},{500 + 2 * day}\n" for day in range(1, 31))
    assert asked(beside(PEOPLE, deaths, MARCH, running_totals=True)) == [("first_total", "")]
    assert totals(beside(PEOPLE, deaths, MARCH, running_totals=True, first_total="earlier"))[1] == 58
    assert totals(beside(PEOPLE, deaths, MARCH.changed(start="2020-03-01"), running_totals=True))[1] == 560


@pytest.mark.parametrize("options", [MARCH, FitOptions()])
def test_25_days_with_a_short_year_first_are_not_25_years(options):
    days = "".join(f"{date(2021, 3, 1) + timedelta(days):%y/%m/%d},70\n" for days in range(25))
    found = beside(PEOPLE, "date of death,age\n" + days, options)
    assert (totals(found)[1], found.readings[1].period) == (25, (date(2021, 3, 1), date(2021, 3, 25)))


def test_a_birth_year_of_two_digits_does_not_make_a_centenarian_an_infant():
    deaths = "date of birth,date of death\n15/01/20,20/03/2021\n15/01/41,21/03/2021\n15/01/35,22/03/2021\n"
    assert asked(beside(PEOPLE, deaths, MARCH)) == [("births", "")]
    table = beside(PEOPLE, deaths, MARCH, births="oldest").require()[0].deaths[0]
    assert sums(table, "age") == {"101": 1, "80": 1, "86": 1}


def test_a_region_that_starts_with_a_hash_is_no_footnote():
    people = "region,age,people\nNorth,0+,5000\n#Central,0+,7000\n# From the census\n"
    assert totals(beside(people, DEATHS))[0] == 12_000


def test_every_column_is_offered_and_free_text_is_not_quoted():
    rows = "".join(f"Secret {row},{row * 7 % 5},{row * 3 % 11},{20 + row}\n" for row in range(40))
    (question,) = beside(PEOPLE, "name,a,b,age\n" + rows).readings[1].questions
    assert [option.value for option in question.options] == ["a", "b", "none", "name", "age"]
    assert "Secret" not in repr(question.options)


def test_an_answer_for_the_population_serves_the_deaths():
    people, deaths = (
        "k,age,people\nA,0-64,9000\nA,Seniors,900\nB,0-64,800\nB,Seniors,700\n",
        "k,age,deaths\nB,Seniors,4\n",
    )
    said = {"columns": {"k": "region"}, "labels": {"age": {"Seniors": "65+"}}}
    table = beside(people, deaths, of_population=said).require()[0].deaths[0]
    assert (sums(table, "region"), sums(table, "age")) == ({"B": 4}, {"65+": 4})
