"""The attack rates at which a year without a vaccine gives a wanted number of deaths."""

from collections.abc import Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.economics.bands import GROUP_OF_BAND, by_band
from vaxdash.economics.defaults import BANDS, TARGET_GROUPS, WEEKS, default
from vaxdash.economics.markov import highest_risk, weekly_cases
from vaxdash.errors import InputError

HALVINGS = 70


def unvaccinated_deaths(attack_rate: Floats, deaths_if_all_fell_ill: Floats, undetected_ratio: float) -> Floats:
    """COVID-19 deaths in a year, in each of `TARGET_GROUPS`."""
    risk = np.broadcast_to(attack_rate, (WEEKS, len(BANDS)))
    cases = weekly_cases(risk, by_band(default("other_mortality")), undetected_ratio).sum(axis=0)
    return np.bincount(GROUP_OF_BAND, cases * deaths_if_all_fell_ill).astype(float)


def calibrated_attack_rates(
    targets: Mapping[str, float], start: Floats, deaths_if_all_fell_ill: Floats, undetected_ratio: float
) -> Floats:
    """Scale each group's rates in `start` by the one factor that meets its target. Other groups keep their rates.

    Deaths rise with the factor, so bisection finds it. Multiplying by target / deaths again and again
    reaches the same rates but crawls once most of a group is infected.
    """

    def deaths(factors: Floats) -> Floats:
        return unvaccinated_deaths(start * factors[GROUP_OF_BAND], deaths_if_all_fell_ill, undetected_ratio)

    low, high = np.zeros(len(TARGET_GROUPS)), np.full(len(TARGET_GROUPS), np.inf)
    np.minimum.at(high, GROUP_OF_BAND, highest_risk(by_band(default("other_mortality")), undetected_ratio) / start)
    wanted = np.array([targets.get(group, 0.0) for group in TARGET_GROUPS])
    for group, target, most in zip(TARGET_GROUPS, wanted, deaths(high), strict=True):
        if target > most:
            raise InputError(
                f"death_targets: ages {group} cannot have {target:,.10g} deaths. Infecting everyone of that age gives "
                f"{int(most):,}. Lower the target, or check the population.",
                "death_targets",
            )
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_few = deaths(middle) < wanted
        low, high = np.where(too_few, middle, low), np.where(too_few, high, middle)
    factors = np.where([group in targets for group in TARGET_GROUPS], low, 1.0)
    rates: Floats = start * factors[GROUP_OF_BAND]
    return rates
