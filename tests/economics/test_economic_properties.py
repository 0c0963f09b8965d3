"""What holds in every scenario."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from plotly.utils import PlotlyJSONEncoder

from tests.support.economic_scenarios import analysed, any_scenarios, runnable_scenarios
from vaxdash import InputError
from vaxdash.economics import EconomicScenario, analyse, evaluate, options
from vaxdash.intake.economics import read_scenario, scenario_json
from vaxdash.links import parse_query, read_query, to_query
from vaxdash.views.economics import wording
from vaxdash.web.economics.views import VIEWS

SLACK = 1 + 1e-9


@given(runnable_scenarios)
def test_people_are_conserved_each_week(scenario):
    analysis = analyse(scenario)
    for vaccinated in (False, True):
        states = analysis.states(vaccinated).set_index("week")
        assert states.index.tolist() == list(range(53))
        assert states.sum(axis=1).tolist() == pytest.approx([analysis.run.inputs.population.sum()] * 53)
        assert (states >= 0).all(axis=None)
        assert states["dead"].is_monotonic_increasing
    assert states["detected"].sum() == pytest.approx(analysis.overall.vaccinated.detected_infections)


def test_without_a_vaccine_each_weeks_cases_are_the_susceptible_times_the_attack_rate():
    alone = dict.fromkeys(["0-9", "10-17", "18-29", "30-39", "40-49", "50-59", "60-64", "65-69", "70-79"], 0)
    states = analysed(population=alone | {"80+": 1_000_000}).states(vaccinated=False)
    assert states["detected"][1:].tolist() == pytest.approx((0.000483 * states["susceptible"][:-1]).tolist())


@given(runnable_scenarios)
def test_doses_never_exceed_supply_or_demand(scenario):
    run = analyse(scenario).run
    first, second = run.rollout.first_doses, run.rollout.second_doses
    assert ((first + second).sum(axis=1) <= run.inputs.supply * SLACK + 1e-300).all()
    assert (first <= run.rollout.demand).all()
    assert run.rollout.demand.sum() == pytest.approx(run.inputs.coverage @ run.inputs.population)
    assert (np.diff(first, axis=0, prepend=0) >= 0).all() and (np.diff(second, axis=0, prepend=0) >= 0).all()


@given(runnable_scenarios)
def test_second_doses_come_four_weeks_after_first_ones_for_at_most_the_completing_share(scenario):
    rollout = analyse(scenario).run.rollout
    assert not rollout.second_doses[:4].any()
    assert (rollout.second_doses[4:] <= 0.875 * rollout.first_doses[:-4] * SLACK + 1e-300).all()


@given(runnable_scenarios)
def test_a_tier_waits_until_those_before_it_are_served(scenario):
    rollout = analyse(scenario).run.rollout
    unmet_before = np.cumsum(rollout.demand - rollout.first_doses, axis=1)[:, :-1]
    assert (unmet_before[rollout.first_doses[:, 1:] > 0] <= 1e-9 * rollout.demand.sum()).all()


def test_due_second_doses_take_the_stock_before_new_first_ones():
    rollout = analysed(weekly_doses=[800, 0, 0, 0, 500, 500, 0]).rollout().query("tier == '1'").set_index("week")
    assert rollout.loc[4:6, "second_doses"].tolist() == [0, 500, 700]
    assert rollout.loc[4:6, "first_doses"].tolist() == [800, 800, 1100]


@given(runnable_scenarios)
def test_at_the_break_even_price_the_cost_per_qaly_equals_the_threshold(scenario):
    priced = [
        (row, result.break_even_price)
        for row, result in enumerate(analyse(scenario).run.results)
        if result.qalys_gained > 0.01 and 0 <= result.break_even_price <= 100_000
    ]
    assume(priced)
    for row, price in priced:
        result = analyse(scenario.replace(price=price)).run.results[row]
        assert result.cost_per_qaly == pytest.approx(scenario.willingness_to_pay, abs=0.01)


@given(runnable_scenarios)
def test_a_dominated_option_is_never_the_best_at_any_willingness_to_pay(scenario):
    ranked = options(analyse(scenario))
    for limit in (0, 5_000, 50_000, 500_000, 1e8):
        efficient = max(option.net_benefit(limit) for option in ranked if option.status == "efficient")
        assert efficient == pytest.approx(max(option.net_benefit(limit) for option in ranked))
    ratios = [option.incremental_icer for option in ranked if option.incremental_icer is not None]
    assert ratios == sorted(ratios)


@given(any_scenarios)
def test_a_scenario_survives_its_link_and_its_file(scenario):
    assert read_query(EconomicScenario, parse_query(to_query(scenario)), lambda each: each) == (scenario, {})
    assert read_scenario(scenario_json(scenario).encode()) == scenario


def shown(analysis):
    """Everything that the page says and draws about an analysis."""
    views = [view(analysis) for _, view in VIEWS.values()]
    words = [wording.verdict(analysis), wording.headlines(analysis), wording.prevented(analysis), analysis.warnings]
    return json.dumps([words, views], cls=PlotlyJSONEncoder, allow_nan=False)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=25)
@given(any_scenarios)
def test_any_valid_scenario_gives_finite_results_or_names_its_field(scenario):
    try:
        values = evaluate(scenario)["value"]
    except InputError as error:
        assert error.field == "death_targets"
    else:
        assert all(isinstance(value, str) or np.isfinite(value) for value in values)
        assert "n/a" not in shown(analyse(scenario))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "fields",
    [
        {"efficacy": 0},
        {"efficacy": 1},
        {"weekly_doses": [0]},
        {"coverage": 0},
        {"willingness_to_pay": 0},
        {"efficacy": 0, "price": 0, "administration_cost": 0},
        {"strategy": "no_priority", "people": 1},
        {"death_targets": {"80+": 2_300_000, "60-69": 0}},
    ],
)
def test_every_view_of_an_extreme_scenario_can_be_drawn(fields):
    assert "n/a" not in shown(analysed(draws=100, **fields))
