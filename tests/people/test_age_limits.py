"""Ages in months, a maximum age, and settings by age that cut a band."""

import pytest

import vaxdash
from vaxdash import InputError, Scenario
from vaxdash.api import run_chosen

KENYA = Scenario(jurisdiction="ken", quota=10**8, strategy="random")


@pytest.mark.parametrize(
    "settings, under_5, from_5_to_9",
    [
        ({}, 0.9, 1),
        ({"disease": "covid-endemic"}, 0.9, 1),
        ({"minimum_age": 0}, 1, 1),
        ({"minimum_age": 0, "maximum_age": 1}, 0.2, 0),
        ({"maximum_age": 5}, 0.9, 0),
        ({"minimum_age": 6.5, "maximum_age": 9}, 0, 0.5),
        ({"minimum_age": 0, "uptake_by_age": {"2-6": 0.5}}, 0.7, 0.8),
        ({"maximum_age": 1, "uptake_by_age": {"0": 0.5}}, 0.05, 0),
    ],
)
def test_a_limit_admits_its_share_of_a_band(settings, under_5, from_5_to_9):
    coverage = vaxdash.allocate(KENYA.replace(**settings), "age")["coverage"]
    assert list(coverage[:2]) == pytest.approx([under_5, from_5_to_9])


def test_an_efficacy_for_part_of_a_band_counts_for_its_share():
    result = run_chosen(KENYA.replace(minimum_age=0, efficacy=0.5, efficacy_by_age={"0-1": 0}))
    averted, burden = (
        result.table.total_by("age", amounts["deaths"]) for amounts in (result.averted["random"], result.burden)
    )
    assert list(averted[:2] / burden[:2]) == pytest.approx([0.3, 0.5], rel=1e-3)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({}, "aged 6 months and over"),
        ({"maximum_age": 5}, "aged 6 months to 4 years"),
        ({"maximum_age": 1}, "aged 6 months to under 1"),
        ({"minimum_age": 18, "maximum_age": 65}, "aged 18 to 64"),
    ],
)
def test_the_words_name_the_limits(settings, words):
    assert words in vaxdash.recommend(KENYA.replace(**settings)).lines[-1]


@pytest.mark.parametrize("settings", [{"maximum_age": 0.5}, {"minimum_age": 60, "maximum_age": 50}])
def test_a_maximum_that_leaves_nobody_is_refused_by_its_field(settings):
    with pytest.raises(InputError, match="Raise it") as refusal:
        run_chosen(KENYA.replace(**settings))
    assert refusal.value.field == "maximum_age"


def test_a_typed_group_inside_the_limits_is_wholly_eligible_even_in_a_band_that_they_cut():
    scenario = KENYA.replace(minimum_age=18, own_groups=[{"name": "Recruits", "people": 5000, "ages": "18-19"}])
    assert vaxdash.allocate(scenario, "group").set_index("group")["vaccinated"]["Recruits"] == pytest.approx(5000)
