"""Each setting in turn: whatever moves a result shows in the summary, and nothing that is kept goes stale."""

import re

import pytest

from tests.support.small_places import small_place
from vaxdash import Scenario
from vaxdash.phrases import count, counted, dollars, percent
from vaxdash.prioritization import memory
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate
from vaxdash.prioritization.scenario import SETTINGS
from vaxdash.report.parameters import parameter_sheet
from vaxdash.views.prioritization.recommendation import recommend
from vaxdash.views.prioritization.value import PlanValue
from vaxdash.views.prioritization.wording import basis, effect, summary

OTHER_VALUES = {
    "quota": 40_000,
    "efficacy": 0.954,
    "strategy": "age",
    "objective": "cases",
    "draws": 30,
    "seed": 1,
    "factors": ["age", "sex"],
    "tiers": [{"any_of": [{"age": "50-64"}]}],
    "first_groups": ["prisoner"],
    "minimum_age": 50,
    "reserve": 0.5,
    "rule_floor": False,
    "uptake": 0.5,
    "uptake_by_age": {"80+": 0.1},
    "per_week": 2000,
    "delay_days": 60,
    "horizon_days": 90,
    "epidemic_size": 2,
    "efficacy_by_age": {"80+": 0.1},
    "efficacy_infection": 0.2,
    "efficacy_symptoms": 0.2,
    "waning_death": 0.8,
    "waning_infection": 0.8,
    "doses_per_person": 3,
    "price": 11,
    "administration_cost": 3,
    "disease": "flu-1918",
    "pathogen": {"fatality": 0.01, "infected": 0.2, "age_pattern": "flat"},
    "disease_values": {"admissions_per_death": 9},
    "keep_fitted_ratios": True,
    "future_risk": "past",
    "life_table": "own",
    "already_infected": 0.5,
    "efficacy_admission": 0.2,
    "waning_admission": 0.8,
    "hospital_beds": 50,
    "admission_cost": 100,
    "willingness_to_pay": 100,
    "currency": "USD",
    "transmission": False,
    "reproduction_number": 1.6,
    "weekly_growth": 0.3,
    "infected_now": 0.02,
    "weekly_infections": 2000,
    "weekly_deaths": 20,
    "efficacy_onward": 0.7,
    "all_or_nothing": True,
    "latent_days": 12,
    "doses": 90_000,
    "deliveries": "0=20000,40=30000",
    "products": {"B": {"efficacy": 0.3}},
    "wastage": 0.2,
    "interval_days": 60,
    "first_day": "2027-01-04",
    "already_vaccinated": {"65+": 0.5},
    "maximum_age": 65,
    "own_groups": [{"name": "Dialysis", "people": 3000, "ages": "20+", "severity": 3}],
    "budget": 100_000,
    "admission_rates": {"65+": 20},
    "infectious_days": 12,
    "contacts": {"ages": ["0-19", "20+"], "contacts": [[9, 4], [1, 2]]},
    "risk_by_region": {"North": 5, "Coast": 0},
}
CHOOSE_THE_TABLE = {"version", "jurisdiction", "year"}
ONLY_WORDS = {"language"}
NEEDS = {
    "factors": {"strategy": "custom", "factors": ["age"]},
    "tiers": {"strategy": "tiers", "tiers": [{"any_of": [{"age": "80+"}]}]},
    "keep_fitted_ratios": {"disease": "flu-1957"},
    "admission_rates": {"disease": "flu-1957"},
    "doses": {"quota": None},
    "deliveries": {"quota": None, "deliveries": "0=20000,80=30000"},
    "budget": {"quota": None, "price": 5},
    "products": {"quota": None, "deliveries": [{"day": 0, "doses": 50_000, "product": "B"}], "products": {"B": {}}},
    "interval_days": {"quota": None, "deliveries": [{"day": 0, "doses": 50_000, "last_day": 70}], "per_week": 2000},
    "already_vaccinated": {"transmission": True, "reproduction_number": 1.2},
    "risk_by_region": {"disease": "flu-1957"},
}


def figures(scenario):
    result = evaluate(small_place(), scenario, [scenario.strategy, "optimal"])
    estimates = estimate(result)
    averted = [number for by_outcome in estimates.averted.values() for found in by_outcome.values() for number in found]
    return [*averted, *PlanValue(result, estimates).figures["net_benefit"]], summary(result.settings)


def test_every_setting_is_declared_and_tried():
    assert (
        set(SETTINGS) | {"version"} == set(Scenario.model_fields) == set(OTHER_VALUES) | CHOOSE_THE_TABLE | ONLY_WORDS
    )


@pytest.mark.parametrize("name", OTHER_VALUES)
def test_a_changed_setting_shows_in_the_summary_and_leaves_nothing_stale(name):
    spreads = SETTINGS[name].group == "transmission" or name in ("transmission", "horizon_days", "epidemic_size")
    before = Scenario(
        **{"strategy": "recommended", "quota": 25_000, "draws": 20, "transmission": spreads} | NEEDS.get(name, {})
    )
    after = before.replace(**{name: OTHER_VALUES[name]})
    old_figures, old_summary = figures(before)
    with_what_was_kept, new_summary = figures(after)
    memory.remember.clear()
    memory.remember_gains.clear()
    assert with_what_was_kept == pytest.approx(figures(after)[0], rel=1e-9)
    assert new_summary != old_summary
    assert with_what_was_kept != old_figures or name in ("rule_floor", "hospital_beds", "currency", "first_day")


def test_the_workbook_gives_a_limit_on_dalys_in_the_scenario_s_money():
    scenario = Scenario(willingness_to_pay=900, currency="MWK")
    sheet = parameter_sheet(scenario, Scenario(), ()).set_index("name")
    assert sheet["unit"]["willingness_to_pay"] == "MWK a DALY"


@pytest.mark.parametrize(
    "settings",
    [
        {"quota": 0},
        {"quota": 1, "doses_per_person": 1},
        {"efficacy": 0},
        {"quota": 10**10},
        {"uptake": 0},
        {
            "quota": 1,
            "price": 1e13,
            "administration_cost": 0,
            "admission_cost": 0,
            "willingness_to_pay": 1,
            "efficacy": 1e-9,
        },
        {"horizon_days": 1, "per_week": 1, "quota": 2},
    ],
    ids=str,
)
def test_sentences_hold_at_the_edges(settings):
    scenario = Scenario(strategy="recommended", draws=20, **settings)
    result, found = evaluate(small_place(), scenario), recommend(small_place(), scenario)
    value = PlanValue(result, estimate(result))
    said = [effect(result), basis(result), summary(result.settings), value.sentence, found.words, found.worth]
    text = " ".join([*said, *found.lines, *found.warnings])
    assert not re.search(r"[-−]0(\.0)?%|\b1 (doses|people|days)|,\d{3},\d{3} [mb]illion|\bnan\b|n/a", text), text


def test_numbers_are_worded_at_the_edges():
    assert (percent(-1e-9, 1), counted(1, "dose"), counted(2, "person")) == ("0.0%", "1 dose", "2 people")
    assert (count(2.5e12), dollars(5.91e20), dollars(-1e-9)) == ("2.5 trillion", "over $1,000 trillion", "$0")
