"""Files that were once misread or refused, each beside its right reading; and real agencies' files."""

import json
import re
import shlex

import pytest

from tests.support.own_files import asked, beside, sums, totals
from vaxdash.ages import AgeBand
from vaxdash.cli.correction_flags import FLAGS
from vaxdash.cli.corrections import with_corrections
from vaxdash.errors import InputError
from vaxdash.intake.fit.files import read_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile
from vaxdash.risk.fitting.deaths import within

ANSWERS = {
    "central-european-code-page": "--encoding cp1250",
    "city-and-county-of-one-name": "--label 'deaths:region.Baltimore=Baltimore city'",
    "wrong-deaths-column-suggested": "--column deaths:deaths=none",
    "coded-test-result-passed-over": "--where deaths:RESULTADO=1",
    "named-open-age-band": "--label 'population:age.Open-ended class=80+'",
    "people-column-not-offered": "--column population:people=ZahlEinw",
    "running-totals-begin-mid-epidemic": "--first-total deaths:earlier",
    "share-column-taken-for-deaths": "--column deaths:deaths=entries",
}
"""What the files alone cannot settle. Every other case needs no answer."""
FOR_YEARS = FitOptions(start="2020-01-01", end="2026-12-31")
NATION = "age,people\n0-64,70000000\n65+,15000000\n"
BOROUGHS = "region,age,people\n" + "".join(f"{code},0+,2000000\n" for code in ("BK", "BX", "MN", "QN", "SI"))


def read_case(folder, arguments):
    flags = list(zip(arguments[::2], arguments[1::2], strict=True))
    given = dict(flags)
    files = [InputFile.from_path(kind, folder / given[f"--{kind}"]) for kind in ("population", "deaths")]
    said = {flag: [value for name, value in flags if name == f"--{flag}"] for flag in FLAGS}
    return read_files(with_corrections(files, said), FitOptions(start=given.get("--start"), end=given.get("--end")))


def deaths_in(found, factor):
    tables, settings = found.require()
    return sums(within(tables.deaths[0], settings.start, settings.end), factor)


def deaths_at(found, label):
    by_age = {AgeBand.from_label(age): count for age, count in deaths_in(found, "age").items() if age != "?"}
    return sum(count for band, count in by_age.items() if band.share_within(AgeBand.from_label(label)) == 1)


def test_every_case_ends_in_its_right_reading(reference, subtests):
    cases = sorted((reference / "inputs").rglob("expected.json"))
    assert len(cases) >= 48
    for path in cases:
        with subtests.test(path.parent.name):
            expected = json.loads(path.read_text())
            found = read_case(path.parent, expected["args"][1:])
            if "refused" in expected:
                assert expected["refused"] in str(found.readings[1].error)
                continue
            if answer := ANSWERS.get(path.parent.name):
                assert {each.example for reading in found.readings for each in reading.questions} == {""}
                offered = [
                    option.value for reading in found.readings for one in reading.questions for option in one.options
                ]
                assert re.split("[=:]", shlex.split(answer)[1])[-1] in offered
                found = read_case(path.parent, [*expected["args"][1:], *shlex.split(answer)])
            assert totals(found) == (expected["people"], expected["deaths"])
            for label, deaths in expected.get("deaths_by_age", {}).items():
                assert deaths_at(found, label) == deaths
            for factor in ("region", "sex", "race_ethnicity"):
                if by_level := expected.get(f"deaths_by_{factor}"):
                    assert deaths_in(found, factor) == by_level
            if regions := expected.get("regions"):
                assert found.require()[0].population.frame["region"].nunique() == regions
            if in_each := expected.get("deaths_in_each_region"):
                assert sorted(deaths_in(found, "region").values()) == in_each


@pytest.fixture
def agency(reference):
    return lambda name: next((reference / "data/as-published/agencies").glob(f"{name}*")).read_bytes()


@pytest.mark.parametrize(
    ("name", "population", "said", "deaths", "oldest"),
    [
        ("be_", NATION, {}, 33_582, ("85+", 15_959)),
        ("de_rki_alter", NATION, {}, 189_698, ("80+", 123_164)),
        ("de_rki_laender", NATION, {}, 189_710, None),
        ("nyc_by-group", NATION, {}, 47_147, ("75+", 25_604)),
        ("nyc_group", BOROUGHS, {"keep": {"group": ["Boroughwide"]}}, 47_146, None),
        ("uk_", NATION, {"sheet": "Covid-19 - Weekly registrations"}, 80_830, None),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_an_agencys_deaths_reach_its_own_total(agency, name, population, said, deaths, oldest):
    found = beside(population, agency(name), FOR_YEARS, **said)
    assert totals(found)[1] == deaths
    assert oldest is None or deaths_at(found, oldest[0]) == oldest[1]


def test_iso_weeks_cross_the_new_year(agency):
    window = FitOptions(start="2020-12-28", end="2021-01-10")
    assert totals(beside(NATION, agency("de_rki_alter"), window))[1] == 10_498


@pytest.mark.parametrize(
    ("name", "keep", "people"),
    [
        ("de_rki_inzidenz", {"Meldedatum": ["2021-01-01"]}, 84_358_845),
        ("it_platea", {}, 59_496_362),
        ("un_", {"Country": ["Chile"], "Year": ["2020"]}, 19_116_209),
        ("us_sc", {}, 4_903_185),  # The file's own total for Alabama in 2019.
    ],
    ids=["Germany", "Italy", "Chile", "Alabama"],
)
def test_an_agencys_people_reach_its_own_total(agency, name, keep, people):
    found = beside(agency(name), "age,deaths\n0+,900\n", of_population={"keep": keep})
    assert totals(found)[0] == people


def test_an_agencys_rates_are_refused_as_rates(agency):
    found = beside(NATION, agency("nyc_deaths-by-race-age"))
    assert not asked(found)
    with pytest.raises(InputError, match="holds rates"):
        found.require()


@pytest.mark.parametrize(("name", "cause"), [("cp1251", "encoding other than UTF-8"), ("day-first", "year first")])
def test_a_settings_file_is_refused_with_its_real_cause(reference, name, cause):
    with pytest.raises(InputError, match=cause):
        FitOptions.from_json((reference / f"inputs/other-readers/settings-{name}.json").read_bytes(), "settings.json")
