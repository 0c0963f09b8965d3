"""The probabilistic analysis. Its distributions are our assumptions, set out in `economics_uncertainty.toml`.

Intervals are on net benefit. A cost per QALY has none, since a ratio that can change sign has no meaningful order.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vaxdash.arrays import Floats
from vaxdash.economics.analysis import Analysis
from vaxdash.economics.markov import highest_risk, weekly_cases
from vaxdash.economics.model import Run
from vaxdash.parameters import load_parameters

DRAWS_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class DrawnOutcomes:
    """Both arrays are (draw, each tier and then everyone)."""

    analysis: Analysis
    qalys_gained: Floats
    net_cost: Floats

    def chance_worth_it(self, willingness_to_pay: ArrayLike) -> Floats:
        """The share of draws with a net benefit above zero, as (willingness to pay, tier)."""
        chances = [(each * self.qalys_gained > self.net_cost).mean(axis=0) for each in np.ravel(willingness_to_pay)]
        return np.array(chances)

    def summary(self) -> pd.DataFrame:
        """Each tier's mean net benefit with its 95% interval, and its chances of being worth it and of saving money."""
        threshold = self.analysis.scenario.willingness_to_pay
        net_benefit = (threshold * self.qalys_gained - self.net_cost) / 1e6
        low, high = np.quantile(net_benefit, [0.025, 0.975], axis=0)
        worth_it, saves_money = self.chance_worth_it([threshold, 0])
        return pd.DataFrame(
            {
                "tier": [result.tier for result in self.analysis.run.results],
                "net_benefit_musd": net_benefit.mean(axis=0),
                "net_benefit_musd_low": low,
                "net_benefit_musd_high": high,
                "chance_worth_it": worth_it,
                "chance_saves_money": saves_money,
            }
        )

    def acceptability(self) -> pd.DataFrame:
        """The acceptability curve, from zero to $150,000 a QALY or to twice the willingness to pay."""
        threshold = self.analysis.scenario.willingness_to_pay
        thresholds = np.union1d(np.linspace(0, max(150_000, 2 * threshold), 61), [threshold])
        tiers = [result.tier for result in self.analysis.run.results]
        return pd.DataFrame(
            {
                "willingness_to_pay": np.repeat(thresholds, len(tiers)),
                "tier": tiers * len(thresholds),
                "chance_worth_it": self.chance_worth_it(thresholds).ravel(),
            }
        )


def probabilistic(analysis: Analysis) -> DrawnOutcomes:
    """Run the model for the scenario's `draws`, from its `seed`. Price, coverage and supply are not varied."""
    draws, efficacy = analysis.scenario.draws, analysis.scenario.efficacy
    spread = {name: parameter.value for name, parameter in load_parameters("economics_uncertainty").items()}
    sample_size = spread.pop("efficacy")
    generator = np.random.default_rng(analysis.scenario.seed)
    sample = {name: generator.gamma(variation**-2, variation**2, (draws, 1)) for name, variation in spread.items()}
    sample["efficacy"] = (  # Drawn last, so that moving it leaves the other draws as they were.
        generator.beta(efficacy * sample_size, (1 - efficacy) * sample_size, (draws, 1))
        if 0 < efficacy < 1
        else np.full((draws, 1), efficacy)
    )
    batches = [
        drawn_outcomes(analysis.run, {name: values[start : start + DRAWS_AT_ONCE] for name, values in sample.items()})
        for start in range(0, draws, DRAWS_AT_ONCE)
    ]
    qalys_gained, net_cost = np.concatenate(batches, axis=1)
    return DrawnOutcomes(analysis, qalys_gained, net_cost)


def drawn_outcomes(run: Run, sample: dict[str, Floats]) -> Floats:
    """QALYs gained and net cost, each as (draw, tier). `sample` has a column of efficacies, and of each factor."""
    inputs, band, per_case = run.inputs, run.cohorts.band, run.per_case
    mortality, undetected = inputs.other_mortality[band], inputs.undetected_ratio * sample["undetected_ratio"]
    attack_rate = np.minimum(inputs.attack_rate[band] * sample["incidence"], highest_risk(mortality, undetected))
    without, with_vaccine = (
        weekly_cases(attack_rate * (1 - efficacy * run.protection[:, None]), mortality, undetected).sum(axis=0)
        for efficacy in (0.0, sample["efficacy"])
    )
    averted = np.maximum(without - with_vaccine, 0.0)
    fatality = np.minimum(per_case.deaths * sample["case_fatality"], 1.0)
    loss = per_case.illness_loss * sample["illness_loss"] + fatality * per_case.death_loss * sample["death_loss"]
    membership = run.cohorts.membership
    saved = (averted * per_case.cost * sample["treatment_cost"]) @ membership
    per_dose = inputs.price + inputs.administration_cost * sample["administration_cost"]
    return np.stack([(averted * loss) @ membership, per_dose * [result.doses for result in run.results] - saved])
