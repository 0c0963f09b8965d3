import numpy as np
import pytest

from tests.support.small_places import changed
from vaxdash.storage.catalog import load_jurisdiction
from vaxdash.storage.shapes import region_shapes


def square_kilometres(rings):
    return sum(abs(x[1:] @ y[:-1] - x[:-1] @ y[1:]) / 2 for x, y in (np.transpose(ring) for ring in rings))


def extent(shapes):
    return np.ptp([point for rings in shapes.values() for ring in rings for point in ring], axis=0)


def test_colorado_has_its_true_size_and_proportions():
    shapes = region_shapes(load_jurisdiction("us-co"))
    assert len(shapes) == 64
    assert sum(map(square_kilometres, shapes.values())) == pytest.approx(269_600, rel=0.01)
    assert extent(shapes) == pytest.approx([620, 450], rel=0.03)


def test_alaska_is_in_one_piece_across_the_antimeridian():
    assert (extent(region_shapes(load_jurisdiction("us-ak"))) < 4000).all()


def test_pooled_counties_are_merged_into_one_closed_outline():
    pooled, counties = region_shapes(load_jurisdiction("california")), region_shapes(load_jurisdiction("us-ca"))
    (outline,) = pooled["Napa-Sonoma"]
    assert len(pooled) == 32
    assert outline[0] == outline[-1]
    assert square_kilometres([outline]) == pytest.approx(
        square_kilometres(counties["Napa"] + counties["Sonoma"]), rel=0.01
    )


def test_an_enclave_is_drawn_after_the_county_around_it():
    order = list(region_shapes(load_jurisdiction("us-va")))
    assert order.index("Charlottesville City") > order.index("Albemarle")


def test_a_city_too_small_for_the_atlas_does_not_cost_its_state_the_map():
    assert len(region_shapes(load_jurisdiction("us-va"))) == 95 + 38


def test_regions_that_are_not_counties_have_no_map(place):
    assert region_shapes(place) is None
    assert region_shapes(changed(place, counties={"North": ("99999",)})) is None
