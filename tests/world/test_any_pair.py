"""Every place with every disease, a new pathogen, and a user's own values."""

import json

import numpy as np
import pandas as pd
import pytest

import vaxdash
from tests.support import tidy_tables
from tests.support.small_places import invented, small_place, table_of
from tests.support.world import KENYAS_PATHOGEN
from vaxdash import InputError, Scenario
from vaxdash.built_in.outside_checks import shipped_checks
from vaxdash.diseases.profile import profiles
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.places.countries import countries
from vaxdash.prioritization.direct.gains import Events
from vaxdash.prioritization.direct.profile_draws import draw_profile
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate
from vaxdash.risk.basis import Basis
from vaxdash.storage import archive, store
from vaxdash.storage.countries import country
from vaxdash.storage.models import load_risk_table, table_for
from vaxdash.views.prioritization import cautions


def run(strategies=None, **settings):
    scenario = Scenario(**settings)
    return evaluate(table_for(scenario), scenario, strategies)


def assert_sound(table, scenario):
    result = evaluate(table, scenario, ["optimal"])
    each_person = Events(result.settings, result.table.risks, np.ones(1))
    infected = each_person.count("infections")
    assert infected.max() <= 1
    for outcome in ("cases", "admissions", "deaths"):
        assert (each_person.count(outcome) <= infected + 1e-12).all()
    assert all(0 < result.share(outcome) < 1 for outcome in result.burden)
    for nothing in ({"quota": 0}, {"efficacy": 0}):
        averted = evaluate(result.table, scenario.replace(**nothing), ["optimal"]).averted["optimal"]
        assert not np.any(list(averted.values()))


@pytest.mark.parametrize("disease", profiles())
def test_every_country_runs_and_nobody_is_infected_twice(disease):
    assert len(countries()) == 210 and len(profiles()) == 7
    for id in countries():
        assert_sound(load_risk_table(id, Basis(disease)), Scenario(disease=disease))


@pytest.mark.parametrize("disease", profiles())
def test_every_disease_runs_on_states_and_uploads(disease):
    for table in (*(load_risk_table(id, Basis(disease)) for id in ("us-oh", "us-vt", "california")), small_place()):
        scenario = Scenario(disease=disease, draws=50)
        assert_sound(table, scenario)
        assert np.isfinite(list(estimate(evaluate(table, scenario, ["age"])).averted["age"].values())).all()


def test_one_band_worked_by_hand():
    """RSV at 85+: 1.62% fall ill; of those 29.06% are admitted, 2.072% die. A third have a condition, at 6.2 times."""
    table = table_of(invented(["85+"], [9e5], [1], [5], prevalence={"any": np.full((1, 1, 1, 1), 1 / 3)}))
    result = evaluate(table, Scenario(disease="rsv-adults", quota=300_000, strategy="comorbidity"))
    assert [result.total_burden(each) for each in ("infections", "admissions", "deaths")] == pytest.approx(
        9e5 * 0.0162 * np.array([1, 0.2906, 0.02072])
    )
    assert result.share("admissions") == pytest.approx(0.69 * 6.2 / (6.2 + 2))
    assert result.share("cases") == pytest.approx(0.621 / 3)
    larger = evaluate(table, Scenario(disease="rsv-adults", epidemic_size=2, horizon_days=364))
    assert larger.total_burden("infections") == pytest.approx(9e5 * (1 - (1 - 0.0162) ** 4))


def test_efficacy_replaces_that_against_death_at_all_ages_and_the_others_keep_their_ratios():
    usual, set_to = (run(["age"], jurisdiction="usa", efficacy=each).settings.vaccine.initial for each in (None, 0.74))
    assert (usual["death"][[0, -1]] == [0.53, 0.37]).all()
    assert set_to["death"].tolist() == [0.74] * 21 and set_to["symptoms"][-1] == pytest.approx(0.5)


def test_a_profile_drops_what_was_learned_from_deaths_unless_asked():
    def by_region(**more):
        result = evaluate(
            table_of(invented(["20+"], [1e5, 1e5], [30, 10], [30], regions=("A", "B"))),
            Scenario(disease="flu-2009", future_risk="past", **more),
        )
        return result.table.total_by("region", result.burden["deaths"]), " ".join(cautions.warnings(result))

    (plain, _), (kept, warned) = by_region(), by_region(keep_fitted_ratios=True)
    assert plain[0] == pytest.approx(plain[1]) and kept == pytest.approx(plain * [1.5, 0.5])
    assert "kept from another epidemic" in warned


def test_a_countrys_people_workers_and_years_of_life_follow_its_sources(reference):
    people = pd.read_csv(reference / "data/world/population.csv.gz").query("iso3 == 'DEU' and year == 2020")
    resources = (
        pd.read_csv(reference / "data/world/resources.csv.gz").query("iso3 == 'DEU'").set_index("quantity")["value"]
    )
    years = pd.read_csv(reference / "data/world/life_expectancy.csv.gz").query(
        "iso3 == 'DEU' and year == 2020 and sex == 'male'"
    )
    germany, everyone = country("deu", 2020).place, people["people"].sum()
    workers, residents, _ = germany.population.people.sum(axis=(0, 1, 2, 3))
    assert germany.people == pytest.approx(everyone)
    assert workers == pytest.approx(
        everyone * (resources["doctors_per_10000"] + resources["nurses_midwives_per_10000"]) / 1e4
    )
    assert residents == pytest.approx(
        people.query("age >= 65")["people"].sum() * resources["care_beds_per_1000_aged_65"] / 1e3
    )
    assert germany.hospital_beds == pytest.approx(everyone * resources["hospital_beds_per_1000"] / 1e3, abs=1)
    assert germany.population.life_expectancy[0, 14, 1, 0, 0] == pytest.approx(
        years.query("age in (70, 75)")["years_left"].mean()
    )


def test_the_profiles_hold_the_published_values(reference):
    for row in (
        pd.read_csv(reference / "data/diseases/values.csv").query("disease not in ('all', 'sars-2003')").itertuples()
    ):
        quantity = profiles()[row.disease][row.quantity.replace("_hospital", "_admission")]
        at = row.age, int(row.sex == "male")
        if row.note == "six months, in whole years":
            row = row._replace(value=0.5)
        ends = [row.value] * 2 if np.isnan(row.low) else [row.low, row.high]
        assert [quantity.value[at], quantity.low[at], quantity.high[at]] == [row.value, *ends], row


def test_the_outside_checks_match_the_independent_implementation(reference):
    theirs = pd.read_csv(reference / "published/world.csv")
    has_residents = theirs["place"].map(lambda code: bool(countries().get(code.lower(), {}).get("care_beds_year")))
    apart, ours = has_residents & (theirs["disease"] == "covid-2020"), shipped_checks()["ours"]
    assert ours[~apart].tolist() == pytest.approx(theirs["ours"][~apart].tolist(), rel=0.005)
    by_age = apart & (theirs["check"] == "covid_age")  # Theirs leaves residents out, whose deaths are among the old.
    assert by_age.any() and (ours[by_age] > theirs["ours"][by_age]).all()
    assert shipped_checks()["value"].tolist() == theirs["value"].tolist()


@pytest.mark.parametrize("id", ["ken", "jpn", "us-vt"])
@pytest.mark.parametrize("pattern", ["flat", "covid-2020", "flu-1918", {"0-19": 0, "20-64": 1, "65+": 30}], ids=str)
def test_a_new_pathogen_infects_and_kills_the_shares_given_in_this_place(id, pattern):
    result = run(
        jurisdiction=id,
        pathogen={"fatality": 0.1, "confirmed_share": 0.2, "infected": 0.3, "age_pattern": pattern},
        draws=50,
    )
    infections = result.total_burden("infections")
    assert infections == pytest.approx(0.3 * result.table.place.people)
    assert result.total_burden("deaths") == pytest.approx(0.02 * infections)
    assert result.total_burden("cases") == pytest.approx(0.6 * infections)
    assert np.isfinite(list(estimate(result).shares["optimal"].values())).all()


def test_a_typed_fatality_of_zero_kills_nobody_at_those_ages():
    result = run(jurisdiction="ken", disease="flu-1918", disease_values={"fatality_by_age": "0-19=0"})
    deaths, infections = (result.table.total_by("age", result.burden[each]) for each in ("deaths", "infections"))
    assert not deaths[:4].any() and deaths[4:].all() and infections[:4].all()


def test_a_profiles_overall_values_can_be_changed_and_its_age_pattern_stays():
    usual, changed = (
        run(jurisdiction="bra", disease="flu-1957", disease_values=each)
        for each in (None, {"infected": 0.1, "fatality": 0.004})
    )
    assert changed.total_burden("infections") == pytest.approx(0.1 * changed.table.place.people, rel=1e-4)
    assert changed.total_burden("deaths") / changed.total_burden("infections") == pytest.approx(0.004, rel=1e-4)
    shares = [
        each.table.total_by("age", each.burden["deaths"]) / each.total_burden("deaths") for each in (usual, changed)
    ]
    np.testing.assert_allclose(*shares, rtol=1e-3)


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"disease": "measles"}, "no disease 'measles'. Use covid-2020"),
        ({"disease": "flu-2009", "pathogen": KENYAS_PATHOGEN}, "not both"),
        ({"pathogen": KENYAS_PATHOGEN | {"age_pattern": "rsv-adults"}}, "no age pattern"),
        ({"pathogen": KENYAS_PATHOGEN | {"age_pattern": "0-19=1, 30+=2"}}, "leaves out age 20"),
        ({"pathogen": KENYAS_PATHOGEN | {"age_pattern": "0-89=0, 90+=1"}}, "cannot be above"),
        ({"pathogen": {"fatality": 0.01, "age_pattern": "flat"}}, "give either infected"),
        ({"jurisdiction": "us-oh", "year": 2020}, "Only the built-in countries"),
        ({"jurisdiction": "us-vt", "disease_values": {"fatality": 0.1}}, "Name a disease"),
    ],
)
def test_what_cannot_be_modelled_is_refused_with_a_remedy(settings, message):
    with pytest.raises(InputError, match=message):
        vaxdash.compare(Scenario(jurisdiction="ken").replace(**settings))


def test_a_pathogen_travels_in_the_link_the_file_and_the_flags(cli, tmp_path):
    pathogen = {"version": 1, **KENYAS_PATHOGEN, "name": "X & Y", "age_pattern": {"0-59": 1, "60+": 9}}
    scenario = Scenario(jurisdiction="ken", pathogen=pathogen)
    assert read_query(Scenario, parse_query(to_query(scenario)), lambda each: each) == (scenario, {})
    (tmp_path / "x.json").write_text(json.dumps(pathogen))
    printed = cli("compare", "--jurisdiction", "ken", "--pathogen", tmp_path / "x.json", "--format", "json")
    assert json.loads(printed.out) == vaxdash.compare(scenario).to_dict("records")


def test_under_each_age_pattern_the_chosen_order_keeps_its_doses():
    """With the same risk at all ages, a tenth of the people at 70% efficacy is 7% of deaths, in any order."""
    quota = round(country("ken").people / 10)
    rows = vaxdash.age_patterns(
        Scenario(jurisdiction="ken", pathogen=KENYAS_PATHOGEN, quota=quota, objective="deaths", first_groups=[])
    ).set_index("age_pattern")
    assert rows.loc["flat", ["percent_averted_best", "percent_averted_chosen"]].tolist() == pytest.approx(
        [7, 7], abs=0.01
    )
    assert rows.loc["flat", "best_order"] == "any order of ages"
    assert rows.loc["sars-2003", ["percent_averted_chosen", "points_lost"]].tolist() == pytest.approx(
        [28.04, 0], abs=0.3
    )
    assert rows.loc["flu-1918", "points_lost"] > 3


def test_the_caution_for_poorer_countries_stands_where_it_applies():
    warned = {
        id: cautions.YOUNGER_DEATHS
        in vaxdash.compare(Scenario(jurisdiction=id, disease="covid-2020")).attrs["warnings"]
        for id in ("nga", "ven", "jpn", "us-oh")
    }
    assert warned == {"nga": True, "ven": True, "jpn": False, "us-oh": False}


def test_a_stored_jurisdiction_wins_over_a_country_with_its_id(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_DATA_DIR", str(tmp_path))
    ours = archive.from_archive(archive.to_archive(tidy_tables.build()), "ken")
    store.save_listed(ours)
    assert vaxdash.jurisdictions().query("id == 'ken'")["name"].tolist() == [ours.name]
    assert load_risk_table("ken").place.name == ours.name
    store.delete("ken")
    assert load_risk_table("ken").place.name == "Kenya"


def test_a_country_exported_and_imported_gives_the_same_results():
    copy = store.save_upload(archive.from_archive(archive.to_archive(country("jpn")), "copy")).id
    pd.testing.assert_frame_equal(
        *(vaxdash.compare(Scenario(jurisdiction=each, transmission=True, draws=20)) for each in ("jpn", copy))
    )


def test_a_plans_value_worked_by_hand():
    prices = {
        "price": 300,
        "administration_cost": 100,
        "admission_cost": 50_000,
        "willingness_to_pay": 90_000,
        "currency": "KES",
    }
    scenario = Scenario(
        jurisdiction="ken", pathogen=KENYAS_PATHOGEN | {"age_pattern": "flat"}, quota=10**6, strategy="random", **prices
    )
    admissions, dalys = (
        1e6 * 0.2 * 0.05 * 0.7,
        vaxdash.compare(scenario).set_index(["strategy", "outcome"])["averted"]["random", "dalys"],
    )
    value = vaxdash.plan_value(scenario).set_index("quantity")
    assert value["value"]["net_cost"] == pytest.approx(2e6 * 400 - admissions * 50_000)
    assert value["value"]["net_cost_per_death_averted"] == pytest.approx((8e8 - 3.5e8) / 1400, rel=1e-3)
    assert value["value"]["break_even_price"] == pytest.approx((3.5e8 + dalys * 90_000) / 2e6 - 100)
    assert (value["low"] <= value["value"]).all() and value["low"]["net_cost"] < 0 < value["high"]["net_cost"]
    with pytest.raises(InputError, match="To work in KES, also give the cost of an admission"):
        vaxdash.plan_value(scenario.replace(admission_cost=None))
    assert any(
        "Left at US values" in each for each in vaxdash.plan_value(Scenario(jurisdiction="ken")).attrs["warnings"]
    )


def test_kept_ratios_leave_each_age_its_deaths():
    def by_age(**more):
        result = evaluate(small_place(), Scenario(disease="flu-2009", future_risk="past", **more), ["age"])
        return result.table.total_by("age", result.burden["deaths"])

    assert by_age(keep_fitted_ratios=True) == pytest.approx(by_age(), rel=0.01)


def test_a_profiles_range_of_dalys_is_that_of_its_deaths_times_the_years_lost():
    """Illness adds under 1% at this fatality."""
    table = table_of(invented(["20+"], [1e6], [100], [30]))
    pathogen = {"fatality": 0.1, "infected": 0.2, "age_pattern": "flat"}
    burden = estimate(evaluate(table, Scenario(pathogen=pathogen), ["random"])).burden
    assert list(burden["dalys"]) == pytest.approx([30 * each for each in burden["deaths"]], rel=0.01)


def test_uncertain_ratios_move_risk_between_people_but_keep_each_ages_total():
    result = run(["random"], jurisdiction="deu", disease="flu-seasonal")
    table = result.table
    drawn, plain = (draw_profile(result.settings, table.risks.profile, 50, ratios) for ratios in (True, False))
    deaths = result.burden["deaths"]
    residents = deaths * table.strata_in("group", table.jurisdiction.assumptions.long_term_care_groups)
    moved, still = (each.expected("death", [deaths, residents]) for each in (drawn, plain))
    np.testing.assert_allclose(moved[0], still[0], rtol=0.01)
    assert np.std(moved[1].sum(axis=0) / still[1].sum(axis=0)) > 0.02


def test_a_typed_share_already_infected_is_met():
    table = evaluate(small_place(), Scenario(already_infected=0.4), ["age"]).table
    assert np.average(table.risks.already_infected, weights=table.stratum_people) == pytest.approx(0.4)
