"""Each draw, and each point of a curve, against the scenario that it stands for run on its own."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import expit, logit

from tests.support.small_places import small_place
from vaxdash import Scenario
from vaxdash.prioritization.direct.draws import Stream, generator
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.curves import quota_curves
from vaxdash.prioritization.result import estimate
from vaxdash.prioritization.transmission import draws
from vaxdash.storage.models import load_risk_table

EFFICACIES = {"efficacy": 0.8, "efficacy_infection": 0.5, "efficacy_onward": 0.3}
ON = Scenario(transmission=True, reproduction_number=1.3, quota=40_000, uptake=0.8, draws=3, **EFFICACIES)
PLANS = ["oldest_first", "optimal"]


@pytest.fixture
def spreads(monkeypatch):
    """All zero, until a test sets some."""
    values = dict.fromkeys(("reproduction_number", "contacts", "young_susceptibility", "efficacy"), 0.0)
    monkeypatch.setattr(draws, "load_parameters", lambda _: {"transmission_spreads": SimpleNamespace(value=values)})
    return values


def test_a_draw_is_the_scenario_at_its_own_r_and_efficacies(spreads):
    spreads.update(reproduction_number=0.1, efficacy=0.5)
    scenario, plans = ON.replace(future_risk="past"), ["oldest_first", "random"]
    result = evaluate(small_place(), scenario, plans)
    samples = estimate(result).samples
    lead = result.model.lead(result.settings, *result.plans.values(), "deaths")
    for draw, (of_r, _, of_efficacy, *_) in enumerate(generator(scenario, Stream.SPREAD).standard_normal((3, 7))):
        shifted = {name: expit(logit(value) + 0.5 * of_efficacy) for name, value in EFFICACIES.items()}
        alone = evaluate(
            small_place(), scenario.replace(reproduction_number=1.3 * np.exp(0.1 * of_r), **shifted), plans
        )
        assert samples.burden["deaths"][draw] == pytest.approx(alone.total_burden("deaths"), rel=1e-3)
        assert samples.averted["random"]["deaths"][draw] == pytest.approx(alone.total("deaths", "random"), rel=1e-3)
        assert lead[draw] == pytest.approx(alone.share("deaths", plans[0]) - alone.share("deaths", plans[1]), abs=1e-3)


def test_a_regional_shock_multiplies_that_regions_burden_and_gains(spreads, monkeypatch):
    shock = np.array([[1, 1, 1, 1], [3, 0, 0, 0], [0.5, 2, 1, 0]], dtype=float)
    monkeypatch.setattr(draws, "regional_shock", lambda *_: shock)
    result = evaluate(small_place(), ON.replace(already_infected=0.3), PLANS)
    samples = estimate(result).samples
    for drawn, amounts in (
        (samples.burden, result.burden),
        *((samples.averted[each], result.averted[each]) for each in PLANS),
    ):
        assert drawn["deaths"] == pytest.approx(shock @ result.table.total_by("region", amounts["deaths"]), rel=1e-3)


def test_a_profiles_draws_scale_deaths_and_efficacy_as_they_do_without_transmission(spreads):
    """A vaccine that stops no infection protects only those who get it, in proportion to its efficacy."""
    pathogen = {"fatality": 0.01, "infected": 0.3, "age_pattern": "flat"}
    settings = {"pathogen": pathogen, "first_groups": (), "draws": 200, "quota": 10**9, "efficacy_infection": 0}
    direct, spread = (
        estimate(evaluate(load_risk_table("deu"), Scenario(transmission=on, **settings), ["random"])).samples
        for on in (False, True)
    )
    fatality = [np.log(each.burden["deaths"] / each.burden["infections"]) for each in (direct, spread)]
    assert np.corrcoef(*fatality)[0, 1] > 0.95  # Not 1, since the two models infect different ages.
    assert spread.shares["random"]["deaths"] == pytest.approx(direct.shares["random"]["deaths"], abs=0.01)


def test_a_curve_passes_through_each_quotas_own_result():
    scenario, quotas = ON.replace(per_week=9000), [7_000, 33_333, 90_000]
    curves = quota_curves(evaluate(small_place(), scenario, PLANS), "dalys", np.array(quotas, dtype=float))
    for at, quota in enumerate(quotas):
        alone = evaluate(small_place(), scenario.replace(quota=quota), PLANS)
        assert [curves[each][at] for each in PLANS] == pytest.approx([alone.total("dalys", each) for each in PLANS])


@pytest.mark.parametrize("settings", [{"epidemic_size": 2}, {"already_infected": 0.4}], ids=str)
def test_a_solved_epidemic_has_the_infections_and_cases_of_the_direct_model(settings):
    scenario = Scenario(disease="flu-1957", **settings)
    direct, spread = (evaluate(load_risk_table("deu"), scenario.replace(transmission=on), ["random"]) for on in (0, 1))
    for outcome in ("infections", "cases"):
        assert spread.total_burden(outcome) == pytest.approx(direct.total_burden(outcome), rel=0.02)


def test_the_share_infected_now_is_the_one_given():
    result = evaluate(small_place(), ON.replace(infected_now=0.02), ["random"])
    assert result.model.outbreak.infected_now == pytest.approx(0.02)


def test_contacts_and_childrens_susceptibility_vary_as_much_as_the_parameters_say(spreads):
    spreads.update(contacts=0.2, young_susceptibility=0.4)
    result = evaluate(small_place(), ON.replace(draws=200), ["random"])
    variation = draws.draw_spread(result.model.outbreak, result.settings).variation
    assert np.log(variation.contacts).std() == pytest.approx(0.2, rel=0.15)
    assert np.log(variation.young_susceptibility).std() == pytest.approx(0.4, rel=0.15)


def test_an_epidemic_twice_the_size_starts_with_twice_as_many_infected():
    once, twice = (evaluate(small_place(), ON.replace(epidemic_size=size), ["random"]) for size in (1, 2))
    assert twice.model.outbreak.infected_now == pytest.approx(2 * once.model.outbreak.infected_now)
