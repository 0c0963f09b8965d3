"""The transmission model's draws. Plans stay fixed, and beta is rescaled in each draw to give its R."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from vaxdash.arrays import Floats, ratio
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.direct.draws import Stream, generator, regional_shock
from vaxdash.prioritization.direct.profile_draws import ProfileDraws, draw_profile
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.outbreak import Outbreak, Variation
from vaxdash.prioritization.transmission.weights import Weight, Weights
from vaxdash.risk.profiled import ProfileRisks

MOST_DRAWS = 200


@dataclass(frozen=True, eq=False)
class SpreadDraws:
    weights: Weights
    variation: Variation
    efficacies: dict[str, Floats]
    """Against each event and against onward spread, (band, draw): the initial efficacy."""
    shock: Floats | None
    """(draw, region): each region's risk over its forecast."""
    profile: ProfileDraws | None

    def is_shocked(self, weight: Weight) -> bool:
        return self.profile is None or weight.event in ("death", "admission")

    def shocked(self, amounts: Sequence[Floats]) -> Floats:
        """(class, draw, amount): what the regional shock multiplies each class's total of each amount by."""
        assert self.shock is not None
        classes, regions = len(self.weights.band), self.shock.shape[1]
        index = self.weights.class_of * regions + self.weights.table.position("region")
        totals = np.column_stack([np.bincount(index, amount.sum(axis=0), classes * regions) for amount in amounts])
        totals = totals.reshape(classes, regions, -1)
        return ratio(self.shock @ totals, totals.sum(axis=1, keepdims=True), otherwise=1.0)

    def severity(self, weight: Weight) -> Floats:
        """(class, draw)."""
        if self.profile is None or weight.event is None:
            return np.ones((1, 1))
        return np.asarray(self.profile.risk[weight.event].mean(axis=1)[self.weights.band])


def draw_spread(outbreak: Outbreak, settings: ResolvedScenario) -> SpreadDraws:
    table, scenario, initial = settings.table, settings.scenario, settings.vaccine.initial
    spreads, count = load_parameters("transmission")["transmission_spreads"].value, min(scenario.draws, MOST_DRAWS)
    number, young, shift, *by_setting = generator(scenario, Stream.SPREAD).standard_normal((count, 7)).T
    variation = Variation(
        outbreak.reproduction_number * np.exp(spreads["reproduction_number"] * number),
        np.exp(spreads["contacts"] * np.array(by_setting[: len(outbreak.contacts.by_setting)])),
        np.exp(spreads["young_susceptibility"] * young),
    )
    onward, profile = np.full(len(table.levels("age")), scenario.efficacy_onward), None
    usual = {str(event): efficacy for event, efficacy in initial.items()} | {"onward": onward}
    efficacies: dict[str, Floats] = {
        name: expit(logit(efficacy)[:, None] + spreads["efficacy"] * shift) for name, efficacy in usual.items()
    }
    if isinstance(table.risks, ProfileRisks):
        profile = draw_profile(settings, table.risks.profile, count, ratios=False)
        efficacies |= {
            event: efficacy[:, None] * profile.efficacy_of(settings.vaccine, event)
            for event, efficacy in initial.items()
        }
    return SpreadDraws(outbreak.weights, variation, efficacies, regional_shock(table, scenario, count), profile)
