"""The transmission model the slow way: a cohort for each delivery, solved by scipy with no shortcut."""

from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from vaxdash.prioritization.plans.plan import deliveries
from vaxdash.prioritization.transmission.outbreak import Variation


def exact_events(model, served, weights, number=None, tolerance=1e-8):
    """Each weight's events, for shares served as (delivery, weight, class).

    A leaky vaccine lowers everyone's risk by an efficacy that wanes from their own dose. An all-or-nothing one leaves
    some fully protected, and is taken here not to wane.
    """
    outbreak, settings = model.outbreak, model.settings
    classes, immunity = outbreak.weights.classes(weights, outbreak.uninfected), outbreak.immunity(settings, weights)
    mixing = outbreak.mixing(Variation(np.array([number or outbreak.reproduction_number])))
    starts, band = deliveries(settings).start_days, classes.band
    transmits = mixing.susceptibility * mixing.contacts.sum(axis=0)
    efficacy, blocks = immunity.vaccine[0][:, band, 0], immunity.against_infection[0][band, 0]
    waning, bands, count = immunity.vaccine_waning, len(transmits), len(band)
    cuts = np.cumsum([bands, bands, count, count, len(starts) * count])

    def slope(day, state, begun):
        exposed, infectious, unvaccinated, recovered, cohorts, _ = np.split(state, cuts)
        cohorts, since = cohorts.reshape(-1, count), np.maximum(day - starts, 0)
        force = transmits @ infectious
        own = classes.exposure * force[band]
        left = 1 - immunity.past * np.exp(-immunity.past_waning * day)
        shielded = begun[:, None, None] * efficacy * np.exp(-np.outer(since, waning))[..., None]
        blocked = begun[:, None] * blocks * np.exp(-waning[0] * since)[:, None]
        if immunity.leaky:
            open_to, at_risk = cohorts * (1 - blocked), cohorts[:, None] * (1 - shielded)
        else:
            open_to, at_risk = all_or_nothing(cohorts, blocked, shielded)
        never = (1 - served.sum(axis=0)) * unvaccinated + (served * at_risk).sum(axis=0)
        met = classes.never_infected * never + classes.already_infected * recovered * left[:, None]
        onsets = exposed / mixing.latent_days
        return np.concatenate(
            [
                force * np.bincount(band, met[0], bands) / classes.total - onsets,
                onsets - infectious / mixing.infectious_days,
                -own * unvaccinated,
                -own * left[0] * recovered,
                (-own * open_to).ravel(),
                met @ (force / mixing.scale[:, 0])[band],
            ]
        )

    state = np.concatenate(
        [mixing.exposed[:, 0], mixing.infectious[:, 0], np.ones(cuts[-1] - 2 * bands), np.zeros(len(weights))]
    )
    at_dose = np.ones((len(starts), count))

    def all_or_nothing(cohorts, blocked, shielded):
        open_to = cohorts - blocked * at_dose
        return open_to, open_to[:, None] * (1 - shielded) / (1 - blocked[:, None])

    for start, end in pairwise(np.unique([0, *starts, settings.horizon_days])):
        at_dose[starts == start] = state[cuts[1] : cuts[2]]
        begun = 1.0 * (starts <= start)
        state = solve_ivp(slope, (start, end), state, args=(begun,), rtol=tolerance, atol=tolerance * 1e-4).y[:, -1]
    return state[cuts[-1] :]
