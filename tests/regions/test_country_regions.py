"""Countries' regions: their people, their doses and their maps."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import vaxdash
from tests.support.small_places import small_place
from vaxdash import Scenario
from vaxdash.api import run_chosen
from vaxdash.built_in.regions import precompute_regions
from vaxdash.places import country_regions
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.fairness import by_region
from vaxdash.report.prioritization import prioritization_briefing
from vaxdash.storage.countries import country
from vaxdash.storage.models import table_for
from vaxdash.storage.shapes import clockwise_area, region_map
from vaxdash.tables.write import workbook

TWO_PRODUCTS = {
    "deliveries": [{"day": 0, "doses": 400_000, "product": "A"}, {"day": 30, "doses": 900_000, "product": "B"}],
    "products": {"A": {}, "B": {"maximum_age": 64, "efficacy": 0.6}},
}
OLDEST_FIRST = {"strategy": "oldest_first", "first_groups": (), "minimum_age": 0}


@pytest.mark.parametrize(
    ("id", "quota", "region", "people", "vaccinated"),
    [
        ("ken", 2_000_000, "Nairobi", 5_421_009, 69_420),
        ("ken", 2_000_000, "Murang'a", 1_279_190, 91_310),
        ("bra", 20_000_000, "São Paulo", 46_616_030, 4_763_187),
        ("ita", 5_000_000, "Liguria", 1_536_305, 176_734),
    ],
)
def test_a_region_gets_what_was_worked_out_apart_from_this_code(id, quota, region, people, vaccinated):
    scenario = Scenario(jurisdiction=id, quota=quota, **OLDEST_FIRST)
    for frame in (vaxdash.allocate(scenario, "region"), vaxdash.by_region(scenario)):
        row = frame.set_index("region").loc[region]
        assert (row["people"], row["vaccinated"]) == pytest.approx((people, vaccinated), rel=1e-3)


def test_every_country_s_regions_add_up_to_its_people_at_each_age_and_sex():
    listed, regions = vaxdash.jurisdictions().set_index("id")["regions"], 0
    for id in country_regions.described():
        whole = country(id)
        people = whole.in_regions.place.population.people
        np.testing.assert_allclose(people.sum(axis=0), whole.place.population.people[0], rtol=1e-12, err_msg=id)
        assert listed[id] == len(people)
        regions += len(people)
    assert (len(country_regions.described()), regions) == (152, 2421)


@pytest.mark.parametrize(
    "settings",
    [
        {"strategy": "recommended", "per_week": 200_000},
        {"strategy": "optimal", "transmission": True},
        {"strategy": "oldest_first", "quota": None, **TWO_PRODUCTS},
    ],
    ids=str,
)
def test_sharing_out_a_national_result_equals_modelling_every_region(settings):
    scenario = Scenario(jurisdiction="dnk", disease="covid-2020", uptake=0.8, **{"quota": 1_500_000} | settings)
    national = run_chosen(scenario)
    modelled = evaluate(table_for(scenario).in_regions, scenario, [scenario.strategy])
    assert national.table.levels("region") == ("all",)
    assert modelled.total("dalys") == pytest.approx(national.total("dalys"), rel=1e-6)
    shared, direct = (by_region(result).set_index("region") for result in (in_regions(national), modelled))
    np.testing.assert_allclose(shared, direct, rtol=1e-5)


def test_kenya_s_workbook_has_whole_doses_for_each_county_that_add_up():
    scenario = Scenario(jurisdiction="ken", quota=2_000_001, doses_per_person=2, draws=20, **OLDEST_FIRST)
    book = openpyxl.load_workbook(io.BytesIO(workbook(prioritization_briefing(scenario, None).tables)))
    header, *rows = book["doses-by-region"].values
    counties = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert len(counties) == 47
    for column in ("doses", "doses_by_head_count"):
        assert all(type(county[column]) is int for county in counties.values())
        assert sum(county[column] for county in counties.values()) == 4_000_002
    kenyans = country("ken").place.people
    assert counties["Nairobi"]["doses_by_head_count"] == pytest.approx(4_000_002 * 5_421_009 / kenyans, abs=2)
    assert counties["Nairobi"]["doses"] == pytest.approx(2 * 69_420, abs=3)
    in_tiers = sum(row[3] for row in book["allocation-list"].values if row[0] == "Nairobi")
    assert in_tiers == counties["Nairobi"]["doses"]


def test_tiers_may_name_a_county_or_all_and_no_strategy_only_repeats_age():
    def scenario(*regions):
        tiers = [{"any_of": [{"region": region}]} for region in regions]
        plan = {"strategy": "tiers", "tiers": tiers, "first_groups": ()}
        return Scenario(jurisdiction="ken", quota=6_000_000, minimum_age=0, draws=20, **plan)

    everywhere = vaxdash.allocate(scenario("all"), "region")["coverage"]
    assert everywhere.to_numpy() == pytest.approx(6e6 / country("ken").place.people)
    coverage = vaxdash.allocate(scenario("Nairobi", "all"), "region").set_index("region")["coverage"]
    assert coverage["Nairobi"] == pytest.approx(1)
    assert coverage["Lamu"] == pytest.approx((6e6 - 5_421_009) / (country("ken").place.people - 5_421_009), rel=1e-4)
    assert "age_county" not in set(vaxdash.compare(scenario("Nairobi"))["strategy"])
    assert vaxdash.difference(scenario("all"), scenario("Nairobi"))["difference"].abs().max() > 0


@pytest.mark.parametrize(
    ("id", "square_km", "widest_km"), [("rus", 17.1e6, 9000), ("fji", 15_007, 1000), ("ken", 582_000, 1200)]
)
def test_a_map_has_its_country_s_area_and_is_not_torn_at_the_180th_meridian(id, square_km, widest_km):
    """Fiji's outline is coarse and lacks its small islands, so its area is the source's, on a flat grid of degrees."""
    rings = [np.array(ring) for outline in region_map(country(id)).outlines.values() for ring in outline]
    assert sum(abs(clockwise_area(ring)) for ring in rings) == pytest.approx(square_km, rel=0.1)
    assert np.ptp(np.concatenate(rings), axis=0).max() < widest_km


def test_only_a_complete_map_is_drawn():
    assert [region_map(country(id)) for id in ("idn", "cod", "usa")] == [None] * 3
    assert "no view on any territory" in region_map(country("ind")).credit


def test_an_upload_gets_the_map_of_the_country_that_its_regions_match():
    def outlines(*regions, **place):
        upload = small_place(regions=regions).jurisdiction
        found = region_map(replace(upload, place=replace(upload.place, **place)))
        return found and found.outlines

    kenya = region_map(country("ken")).outlines
    assert outlines("NAIROBI", "Muranga County", "KE001", "Kwale", "Lamu")["KE001"] == kenya["Mombasa"]
    assert outlines("Nairobi", "Mombasa", "Kwale", "Lamu", "Atlantis") is None
    assert outlines("Northern", "Central", "Southern") is None
    assert outlines("Northern", "Central", "Southern", contacts="MWI") is not None


def test_the_precomputed_regions_are_what_the_command_builds(reference, tmp_path):
    precompute_regions(reference, tmp_path)
    for name in ("regions.zip", "manifest.json"):
        assert (tmp_path / name).read_bytes() == (country_regions.FOLDER / name).read_bytes()
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 5e6
