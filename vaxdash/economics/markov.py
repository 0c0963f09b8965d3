"""The weekly Markov chain of five states. It has no transmission, reinfection, waning or half-cycle correction."""

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.economics.defaults import default

STATES = ("susceptible", "undetected", "detected", "recovered", "dead")


def highest_risk(other_mortality: Floats, undetected_ratio: Floats | float) -> Floats:
    """The weekly risk of detected infection at which no susceptible person is left after a week."""
    return (1 - other_mortality) / (1 + undetected_ratio)


def weekly_cases(risk: Floats, other_mortality: Floats, undetected_ratio: Floats | float) -> Floats:
    """New detected cases per member of a cohort. The first axis of `risk` is the week.

    Nobody returns to the susceptible state, so S(t+1) = S(t) (1 - (1 + u) p(t) - m) is a running product, and the
    cases S(t) p(t) need none of the other states.
    """
    still_susceptible = np.cumprod(1 - other_mortality - (1 + undetected_ratio) * risk[:-1], axis=0)
    cases: Floats = default("starting_states")["susceptible"] * risk
    cases[1:] *= still_susceptible
    return cases


def state_shares(cases: Floats, other_mortality: Floats, undetected_ratio: float, case_fatality: Floats) -> Floats:
    """The share of each cohort in each state at the start and after every week, as (week, state, cohort).

    A detected case recovers or dies after one week. An undetected one stays undetected, and immune.
    """
    shares = np.empty((len(cases) + 1, len(STATES), cases.shape[1]))
    shares[0] = [[default("starting_states").get(state, 0.0)] for state in STATES]
    surviving = 1 - other_mortality
    for week, new_cases in enumerate(cases):
        susceptible, undetected, detected, recovered, dead = shares[week]
        shares[week + 1] = (
            susceptible * surviving - (1 + undetected_ratio) * new_cases,
            undetected * surviving + undetected_ratio * new_cases,
            new_cases,
            recovered * surviving + detected * (1 - case_fatality),
            dead + other_mortality * (susceptible + undetected + recovered) + detected * case_fatality,
        )
    return shares
