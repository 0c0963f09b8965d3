"""Risks by region that the user gives, typed or as a table of cases."""

import csv
import io
import json

import numpy as np
import pytest

import vaxdash
from tests.support.small_places import invented, table_of
from vaxdash import Scenario
from vaxdash.api import run
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.reading import InputFile
from vaxdash.intake.region_counts import read_region_counts
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.storage.countries import country
from vaxdash.views.prioritization.cautions import warnings

CHOLERA = {"name": "Cholera", "fatality": 0.01, "infected": 0.005, "age_pattern": "flat", "spreads_by_contact": False}
TYPED = {"nord kivu": 5, "CD62": 10, "Tanganyika": 3, "Kinshasa": 0}


def congo(**settings):
    return Scenario(jurisdiction="cod", pathogen=CHOLERA, strategy="recommended", draws=20, **settings)


def two_halves(infected, **ratios):
    """The shares infected in two regions of 1,000 people each, and the warnings."""
    place = invented(["0+"], [1000, 1000], [1, 1], [30], regions=("A", "B"))
    scenario = Scenario(pathogen=CHOLERA | {"infected": infected}, risk_by_region=ratios, strategy="random", quota=0)
    result = evaluate(table_of(place), scenario, ["random"])
    return result.table.total_by("region", result.burden["infections"]) / 1000, " ".join(warnings(result))


def test_ratios_multiply_hazards_and_keep_the_total():
    """Escaping with chance 0.8 in B is 0.8 x 0.8 in A at twice the hazard: 20% and 36% infected, 28% in all."""
    shares, said = two_halves(0.28, A=2)
    assert shares == pytest.approx([0.36, 0.2])
    assert "95%" not in said


def test_the_cap_moves_infections_elsewhere_or_else_loses_them_and_says_so():
    shares, said = two_halves(0.6, A=100)
    assert shares == pytest.approx([0.95, 0.25])
    assert "A 3.8 (not 100)" in said
    shares, said = two_halves(0.6, B=0)
    assert shares == pytest.approx([0.95, 0])
    assert "falls by 20.8%" in said


def test_a_country_s_infections_stay_the_same_at_each_age():
    plain = Scenario(jurisdiction="ken", disease="flu-1957", strategy="random")
    results = map(run, (plain, plain.replace(risk_by_region="Nairobi=3,Mombasa=2,Lamu=0")))
    before, after = (result.table.total_by("age", result.burden["infections"]) for result in results)
    np.testing.assert_allclose(after, before, rtol=1e-9)


@pytest.mark.parametrize("quota", [1_000_000, 15_000_000])
def test_the_list_names_hot_spots_in_the_order_of_their_risks(quota):
    found = vaxdash.recommend(congo(risk_by_region=TYPED, quota=quota))
    assert any("in Sud-Kivu, Nord-Kivu and Tanganyika, in that order" in line for line in found.lines)
    assert "Nothing goes to Kinshasa, marked as free of the disease." in found.named_regions


@pytest.mark.parametrize("settings", [{"quota": 10**9}, {"quota": 100_000}, {"per_week": 10**6}], ids=str)
def test_a_list_sends_nothing_where_the_disease_is_absent_but_a_lottery_does(settings):
    scenario = congo(risk_by_region=TYPED, **settings)
    everyone = vaxdash.by_region(scenario).set_index("region")["people"]
    own_list = scenario.replace(strategy="tiers", tiers=vaxdash.recommend(scenario).tiers)
    for listed in map(vaxdash.allocation_list, (scenario, own_list)):
        assert "Kinshasa" not in set(listed["region"])
        supply = settings.get("quota", round(0.128 * everyone.sum()))
        assert listed["people"].sum() == round(min(supply, everyone.drop("Kinshasa").sum()))
    assert "Kinshasa" in set(vaxdash.allocation_list(scenario.replace(strategy="random"))["region"])


@pytest.mark.parametrize(
    "products", [{"A": {}, "B": {}}, {"A": {"minimum_age": 50}, "B": {"maximum_age": 50}}], ids=str
)
def test_deliveries_too_stop_at_the_people_where_the_disease_is(products):
    deliveries = [{"day": day, "doses": 10**9, "product": name} for day, name in ((0, "A"), (20, "B"))]
    scenario = congo(risk_by_region=TYPED, deliveries=deliveries, products=products)
    regions, listed = vaxdash.by_region(scenario).set_index("region"), vaxdash.allocation_list(scenario)
    assert regions["vaccinated"]["Kinshasa"] == 0
    assert listed["people"].sum() == round(regions["people"].drop("Kinshasa").sum())
    assert listed["doses"].sum() == 2 * listed["people"].sum()


def test_a_row_of_costs_says_which_regions_its_people_are_in():
    rows = vaxdash.plan_lines(congo(risk_by_region=TYPED))["line"]
    assert sum(row.endswith("in Nord-Kivu, Sud-Kivu and Tanganyika") for row in rows) == 1


def test_a_small_gain_keeps_its_line_of_regions():
    """Lamu has 0.3% of Kenyans, so doubling its risk is worth far less than the point that a line usually needs."""
    scenario = Scenario(jurisdiction="ken", pathogen=CHOLERA, objective="deaths", risk_by_region={"Lamu": 2})
    assert any("in Lamu" in line for line in vaxdash.recommend(scenario).lines)


def test_a_table_gives_rates_per_head_with_half_a_case_added():
    people = vaxdash.by_region(congo()).set_index("region")["people"]
    table = "Province;Cas de choléra;Décès\nNord Kivu;900;9\nSud-Kivu;87;20\nTotal;987;29\n"
    ratios, notes = read_region_counts(InputFile("region_counts", "cas.csv", table.encode()), country("cod"))
    overall = (987 + 26 / 2) / people.sum()
    for region, cases in (("Nord-Kivu", 900.5), ("Sud-Kivu", 87.5), ("Kinshasa", 0.5)):
        assert ratios[region] == pytest.approx(cases / people[region] / overall, rel=1e-3)
    assert any("no row (24)" in note for note in notes)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("province,week,cases\nIturi,1,5\nIturi,2,9\nKwilu,1,1\nKwilu,2,4\n", "several rows"),
        ("province,cases\nIturi,0\nKwilu,0\n", "adds up to 0"),
        ("province,cases per 100000\nIturi,3.5\nKwilu,1.5\n", "number of cases|rates"),
        ("province,cases\nIturi,-3\nKwilu,9\n", "negative"),
        ("province,confirmed cases,suspected cases\nIturi,10,100\nKwilu,1,300\n", "Say which column"),
    ],
)
def test_a_doubtful_table_is_not_guessed_at(table, said):
    with pytest.raises(InputError, match=said):
        read_region_counts(InputFile("region_counts", "cases.csv", table.encode()), country("cod"))


def test_a_strange_name_in_a_table_is_asked_about_and_its_cases_then_count(cli, tmp_path):
    (table := tmp_path / "cases.csv").write_text("province,cases\nTanganika,5000\nIturi,400\nKwilu,3\n")
    place = ("--jurisdiction", "cod")
    asked = cli("by-region", *place, "--risk-by-region", table)
    assert asked.code == 2
    assert 'Is it "Tanganyika"?' in asked.err
    answered = cli("hot-spots", table, *place, "--label", "region.Tanganika=Tanganyika")
    assert next(iter(json.loads(answered.out))) == "Tanganyika"
    (risks := tmp_path / "risks.json").write_text(answered.out)
    cholera = ("--pathogen", "fatality=0.01,infected=0.005,age_pattern=flat")
    rows = csv.DictReader(
        io.StringIO(cli("by-region", *place, *cholera, "--risk-by-region", risks, "--format", "csv").out)
    )
    assert max(rows, key=lambda row: float(row["infections_per_100k_before"]))["region"] == "Tanganyika"


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"jurisdiction": "cod", "risk_by_region": "Nord-Kivo=3"}, "Did you mean Nord-Kivu"),
        ({"jurisdiction": "cod", "risk_by_region": "Ituri=3,CD54=2"}, "two risks"),
        ({"jurisdiction": "cod", "risk_by_region": "Ituri=1,5"}, "point for decimals"),
        ({"jurisdiction": "mlt", "risk_by_region": "MT001=0,MT002=0"}, "nowhere"),
        ({"jurisdiction": "usa", "risk_by_region": "Texas=2"}, "one region"),
        ({"jurisdiction": "us-de", "risk_by_region": "Kent=2"}, "Name a disease"),
    ],
)
def test_ratios_that_cannot_be_used_are_refused_with_a_remedy(settings, said):
    with pytest.raises(InputError, match=said) as refusal, plain_errors():
        vaxdash.by_region(Scenario(**settings))
    assert refusal.value.field == "risk_by_region"


def test_a_name_with_commas_and_dots_survives_a_flag_and_a_link():
    scenario = Scenario(jurisdiction="col", risk_by_region="Bogotá, D.C.=3,Antioquia=0.5")
    assert scenario.risk_by_region == {"Bogotá, D.C.": 3, "Antioquia": 0.5}
    assert read_query(Scenario, parse_query(to_query(scenario)), lambda read: read) == (scenario, {})
