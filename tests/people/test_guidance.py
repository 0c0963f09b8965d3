"""Official guidance as a strategy, and beside our list."""

import pytest

import vaxdash
from vaxdash import InputError, Scenario
from vaxdash.ages import AgeBand
from vaxdash.api import run, run_chosen
from vaxdash.prioritization.plans.guidance import nearest_ages

WORKERS, PREGNANT, ILL = {"group": "health_worker"}, {"group": "pregnant"}, {"condition": "any"}
OFFICIAL = {
    "covid-2020": [[WORKERS], [{"age": "60+"}], [ILL]],
    "covid-endemic": [[{"age": "60+"}, ILL | {"age": "20+"}, PREGNANT, WORKERS], [{"age": "20+"}, ILL]],
    "flu-seasonal": [[WORKERS, ILL, {"age": "60+"}, PREGNANT], [{"age": "0-4"}]],
    "flu-2009": [
        [PREGNANT, WORKERS, {"age": "0-4"}, ILL | {"age": "5-19"}],
        [{"age": "0-24"}, ILL | {"age": "25-64"}],
        [{"age": "25-64"}],
    ],
    "rsv-adults": [[{"age": "75+"}, ILL | {"age": "60-74"}, {"age": "60-74", "group": "nursing_resident"}]],
}


@pytest.mark.parametrize("disease", OFFICIAL)
@pytest.mark.parametrize("quota", [5_000_000, 35_000_000, 50_000_000])
def test_guidance_is_its_tiers_with_no_first_groups(disease, quota):
    scenario = Scenario(jurisdiction="gbr", disease=disease, quota=quota, first_groups=["nursing_resident"])
    tiers = [{"any_of": parts} for parts in OFFICIAL[disease]]
    written = run_chosen(scenario.replace(strategy="tiers", tiers=tiers, first_groups=()))
    among_others, chosen = run(scenario), run(scenario.replace(strategy="guidance"))
    for result in (among_others, chosen):
        assert result.vaccinated("guidance") == pytest.approx(written.vaccinated())
    assert chosen.total("deaths", "random") == pytest.approx(among_others.total("deaths", "random"))


def test_a_disease_with_no_guidance_says_so():
    scenario = Scenario(jurisdiction="ken", disease="flu-1918")
    assert "guidance" not in run(scenario).plans
    for ask in (vaxdash.official_list, lambda asked: run(asked.replace(strategy="guidance"))):
        with pytest.raises(InputError, match="no official guidance"):
            ask(scenario)


@pytest.mark.parametrize(
    "ages, nearest", [("60+", "60+"), ("65+", "60+"), ("0-4", "0-9"), ("5-18", "0-19"), ("0-2", None), ("99+", "70+")]
)
def test_age_limits_move_to_the_nearest_edges(ages, nearest):
    bands = [*(AgeBand(low, low + 9) for low in range(0, 70, 10)), AgeBand(70)]
    assert nearest_ages(AgeBand.from_label(ages), bands) == nearest


def test_what_a_place_cannot_represent_is_named_until_it_is_typed():
    scenario = Scenario(jurisdiction="ken", disease="covid-endemic", strategy="guidance", quota=10**6)
    assert "also names people with weak immunity" in " ".join(vaxdash.allocate(scenario).attrs["warnings"])
    typed = scenario.replace(own_groups=[{"name": "Weak immunity", "people": 1000, "ages": "20-49"}])
    rows = vaxdash.allocate(typed, "group")
    coverage = rows.set_index("group")["coverage"]
    assert coverage["Weak immunity"] == pytest.approx(coverage["health_worker"])
    assert "also names" not in " ".join(rows.attrs["warnings"])


def test_who_differs_in_a_case_worked_by_hand():
    """Kenya has more health workers than doses, and more people over 90. WHO serves the one, and we the other."""
    scenario = Scenario(jurisdiction="ken", disease="covid-2020", quota=40_000, first_groups=(), objective="deaths")
    rows = vaxdash.official_list(scenario)
    assert vaxdash.allocate(scenario, "age")["people"][-3:].sum() > 40_000
    said = rows.attrs["warnings"][0]
    assert said.startswith("The lists differ over 40,000 people. Ours gives those doses mostly to people aged 90")
    assert "WHO's gives them mostly to health workers." in said
    shares = vaxdash.compare(scenario.replace(strategy="recommended", draws=1)).set_index(["strategy", "outcome"])
    assert rows.set_index("line").loc["Deaths averted"].tolist() == [
        f"{shares['percent_averted'][name, 'deaths']:.1f}%" for name in ("recommended", "guidance")
    ]


@pytest.mark.parametrize(
    "settings, is_said", [({}, True), ({"first_groups": ["pregnant"]}, False), ({"disease": "covid-2020"}, False)]
)
def test_the_case_for_pregnancy_is_said_to_be_understated_where_only_guidance_lists_it(settings, is_said):
    scenario = Scenario(jurisdiction="ken", draws=10, **settings)
    texts = vaxdash.official_list(scenario).attrs["warnings"], vaxdash.recommend(scenario).warnings
    for text in (*map(" ".join, texts), vaxdash.announce(scenario).text):
        assert ("understates their case" in text) == is_said
