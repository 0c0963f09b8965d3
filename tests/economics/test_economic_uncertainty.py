"""The probabilistic analysis, against its stated distributions."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.economic_scenarios import analysed
from vaxdash.economics import probabilistic, uncertainty
from vaxdash.economics.model import run_model

STATED_VARIATION = {
    "incidence": 0.3,
    "undetected_ratio": 0.2,
    "case_fatality": 0.15,
    "treatment_cost": 0.2,
    "administration_cost": 0.2,
    "illness_loss": 0.25,
    "death_loss": 0.05,
}


@pytest.fixture(scope="module")
def useless_vaccine():
    """Its only uncertain cost is that of giving it: a gamma factor with a variation of 0.2, or chi-square(50) / 50."""
    analysis = analysed(efficacy=0, price=0, administration_cost=10, draws=10_000)
    return probabilistic(analysis), 10 * analysis.overall.doses


def test_the_cost_of_giving_a_dose_has_the_mean_and_spread_of_its_gamma_distribution(useless_vaccine):
    draws, expected_cost = useless_vaccine
    factor = draws.net_cost[:, -1] / expected_cost
    assert factor.mean() == pytest.approx(1, abs=0.006)
    assert factor.std() == pytest.approx(0.2, abs=0.005)


def test_the_interval_has_the_tabulated_95_percent_points_of_chi_square(useless_vaccine):
    draws, expected_cost = useless_vaccine
    everyone = draws.summary().iloc[-1]
    ends = -1e6 * everyone[["net_benefit_musd_high", "net_benefit_musd_low"]] / expected_cost
    assert ends.tolist() == pytest.approx([32.357 / 50, 71.420 / 50], abs=0.02)


def test_every_input_is_drawn_independently_with_its_stated_mean_and_spread(monkeypatch):
    batches = []

    def record(run, sample):
        batches.append(sample)
        return np.zeros((2, len(sample["efficacy"]), len(run.results)))

    monkeypatch.setattr(uncertainty, "drawn_outcomes", record)
    probabilistic(analysed(efficacy=0.7, draws=10_000))
    drawn = {name: np.concatenate([batch[name] for batch in batches]).ravel() for name in batches[0]}
    assert np.corrcoef(list(drawn.values())) == pytest.approx(np.eye(8), abs=0.04)
    efficacy = drawn.pop("efficacy")
    assert len(efficacy) == 10_000
    assert (efficacy.mean(), efficacy.std()) == pytest.approx((0.7, (0.7 * 0.3 / 101) ** 0.5), abs=0.0015)
    assert {name: each.std() for name, each in drawn.items()} == pytest.approx(STATED_VARIATION, rel=0.03)
    assert [each.mean() for each in drawn.values()] == pytest.approx([1] * 7, abs=0.01)


def test_a_draw_equals_the_model_run_with_its_inputs():
    run = analysed(strategy="risk", supply="low").run
    factors = dict(zip(STATED_VARIATION, [1.3, 0.7, 1.1, 0.8, 1.2, 1.4, 0.9], strict=True))
    inputs = run.inputs
    expected = run_model(
        replace(
            inputs,
            efficacy=0.45,
            attack_rate=1.3 * inputs.attack_rate,
            undetected_ratio=0.7 * inputs.undetected_ratio,
            tree=replace(inputs.tree, death_risk=1.1 * inputs.tree.death_risk),
            cost_by_level=0.8 * inputs.cost_by_level,
            administration_cost=1.2 * inputs.administration_cost,
            illness_loss_by_level=1.4 * inputs.illness_loss_by_level,
            death_loss=0.9 * inputs.death_loss,
        )
    ).results
    sample = {name: np.full((1, 1), value) for name, value in (factors | {"efficacy": 0.45}).items()}
    qalys, cost = uncertainty.drawn_outcomes(run, sample)[:, 0]
    assert qalys == pytest.approx([result.qalys_gained for result in expected])
    assert cost == pytest.approx([result.net_cost for result in expected])


def test_the_chances_and_the_mean_of_four_draws_are_those_counted_by_hand():
    analysis = analysed(strategy="no_priority", willingness_to_pay=100_000)
    qalys, costs = np.array([[10, 20, 30, 40], [-1e6, 1e6, 4e6, 2e6]])[..., None].repeat(2, axis=2)
    draws = uncertainty.DrawnOutcomes(analysis, qalys, costs)
    everyone = draws.summary().iloc[-1]
    assert everyone[["net_benefit_musd", "chance_worth_it", "chance_saves_money"]].tolist() == [1, 0.75, 0.25]
    curve = draws.acceptability().query("tier == 'all'").set_index("willingness_to_pay")["chance_worth_it"]
    assert (curve.index[-1], curve[0], curve[200_000]) == (200_000, 0.25, 1)
