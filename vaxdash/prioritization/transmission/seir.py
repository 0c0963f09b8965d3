"""The SEIR equations, for many runs at once on the last axis.

E and I are shares of an age band, whose force of infection is lambda = beta u C I. A class is part of a band, with
exposure e. It tracks X and P, the survival of the unvaccinated and of the already infected. For each weight it has U,
the share not yet served, and V, vaccinated and uninfected, of whom Y are at risk of infection and Z of that weight:

    at a delivery of k:   V += kX   Y += kX(1 - vi)   Z += kX(1 - v)   U -= k
    X' = -e lambda X      P' = -e lambda (1 - mi) P   V' = -e lambda Y
    Y' = -e lambda f Y + ri (V - Y)                   Z' = -e lambda f Z + r (V - Z)
    F  = A(XU + Z) + BP(1 - m)                        events' = F lambda / scale
    E' = lambda sum(F) / total - sigma E              I' = sigma E - gamma I

f is Y / V for a leaky vaccine and otherwise 1. Only E, I and the integral of lambda are stepped, by Runge-Kutta. The
rest follow from that integral in closed form, with half a step's waning before and after.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.prioritization.turns import give_way

SINGLE_PRECISION_FROM_RUNS = 200
_TINY = 1e-12
Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Classes:
    """Weight 0 is spread. The others are what an infection leads to."""

    band: Integers
    exposure: Floats
    never_infected: Floats
    """A, as (weight, class)."""
    already_infected: Floats
    """B."""
    total: Floats
    """Each band's spread."""


@dataclass(frozen=True, eq=False)
class Mixing:
    contacts: Floats
    """(setting, band, band)."""
    setting_scale: Floats
    """(setting, run)."""
    susceptibility: Floats
    """beta u, as (band, run), as are the next three."""
    exposed: Floats
    infectious: Floats
    scale: Floats
    """The force of infection at which events happen at their weights' daily rates."""
    latent_days: float
    infectious_days: float
    fastest_growth: float = 0.0


@dataclass(frozen=True, eq=False)
class Immunity:
    vaccine: Floats
    """Initial efficacy, as (vaccine, weight, band, run or 1)."""
    against_infection: Floats
    """(vaccine, band, run or 1). It wanes as spread's does."""
    vaccine_waning: Floats
    """By weight, as are the next two."""
    past: Floats
    past_waning: Floats
    leaky: bool = True


@dataclass(frozen=True, eq=False)
class Supply:
    start_days: Floats
    served: Floats
    """k, as (delivery, weight, class, plan)."""
    plan: Integers
    """Each run's."""
    vaccine: Integers | None = None
    """Each delivery's. Without it, the first."""


@dataclass(frozen=True, eq=False)
class Course:
    unvaccinated: Floats
    """(class, run): events for each unit of A that is never served."""
    first: Floats
    """(weight, class, run): events among the never infected."""
    again: Floats
    """The same among the already infected."""
    days: Floats
    cumulative: Floats
    """(day, weight, run)."""
    survival: Floats
    """(class, run): the share of A's spread that is still uninfected at the end."""

    @property
    def events(self) -> Floats:
        return self.first + self.again


def integrate(
    classes: Classes,
    mixing: Mixing,
    immunity: Immunity,
    supply: Supply,
    horizon_days: float,
    longest_step: float = 7,
    follows: Integers | None = None,
) -> Course:
    """`follows` gives, for each run, the run whose force of infection it faces. That leaves only direct protection."""
    runs, band = len(supply.plan), classes.band
    kind = np.float32 if runs >= SINGLE_PRECISION_FROM_RUNS else np.float64

    def cast(values: Any) -> Array:
        """Arithmetic on arrays whose axes lie in different orders is several times as slow."""
        return np.ascontiguousarray(values, dtype=kind)

    spread = _Spread(classes, mixing, kind)
    exposure, served = cast(classes.exposure[:, None]), cast(supply.served)
    at_risk, may_be_infected = cast(1 - immunity.vaccine[:, :, band]), cast(1 - immunity.against_infection[:, band])
    per_force = cast(ratio(1, mixing.scale[band]))
    never, before = cast(classes.never_infected), cast(classes.already_infected)
    shape = (len(never), len(band), runs)
    unserved = np.ones((*shape[:2], served.shape[-1]), kind)
    vaccinated, susceptible, unprotected, first, again = np.zeros((5, *shape), kind)
    survival, recovered = np.ones((2, *shape[1:]), kind)
    unvaccinated = np.zeros_like(survival)
    days, cumulative = [0.0], [np.zeros((shape[0], runs))]
    waiting, reinfects = unserved.take(supply.plan, axis=-1), bool(before.any())

    def wane(length: float) -> None:
        lost = cast(-np.expm1(-immunity.vaccine_waning * length))
        for protected, share in ((susceptible, lost[0]), (unprotected, lost[:, None, None])):
            if share.any():
                regained = vaccinated - protected
                regained *= share
                protected += regained

    for start, end in pairwise(np.unique([0, *supply.start_days[supply.start_days < horizon_days], horizon_days])):
        for delivery in np.flatnonzero(supply.start_days == start):
            if served[delivery].any():
                new = served[delivery].take(supply.plan, axis=-1) * survival
                vaccinated += new
                vaccine = 0 if supply.vaccine is None else supply.vaccine[delivery]
                susceptible += new * may_be_infected[vaccine]
                unprotected += new * at_risk[vaccine]
                unserved -= served[delivery]
                waiting = unserved.take(supply.plan, axis=-1)
        count = math.ceil((end - start) / longest_step)
        length = (end - start) / count
        for step in range(count):
            give_way()
            wane(length / 2 if step == 0 else length)
            left = cast(1 - immunity.past * np.exp(-immunity.past_waning * (start + (step + 0.5) * length)))
            leak = susceptible / np.maximum(vaccinated, _TINY) if immunity.leaky else np.ones(shape, kind)
            terms = [
                (never[0, :, None] * survival * waiting[0], exposure),
                (never[0, :, None] * unprotected[0], exposure * leak[0]),
                *([(before[0, :, None] * left[0] * recovered, exposure * left[0])] if reinfects else []),
            ]
            force = spread.advance(terms, length)
            force = (force if follows is None else force.take(follows, axis=1))[band]

            # Each kind of person meets the integral of force x survival. Its ratio to the force tends to 1.
            dose, chances = exposure * force, force * per_force
            fall, met = _decay(dose)
            met *= chances * survival
            unvaccinated += met
            first += waiting * met
            survival += survival * fall
            leak *= dose
            fall, met = _decay(leak)
            vaccinated -= susceptible * met * dose
            met *= unprotected
            met *= chances
            first += met
            fall += 1
            susceptible *= fall
            unprotected *= fall
            if reinfects:
                fall, met = _decay(dose * left[0])
                again += left[:, None, None] * (met * chances * recovered)
                recovered += recovered * fall
            days.append(start + (step + 1) * length)
            cumulative.append((never[:, None] @ first + before[:, None] @ again)[:, 0])
        wane(length / 2)

    return Course(
        unvaccinated=unvaccinated.astype(float),
        first=classes.never_infected[..., None] * first,
        again=classes.already_infected[..., None] * again,
        days=np.array(days),
        cumulative=np.array(cumulative, dtype=float),
        survival=(survival * waiting[0] + vaccinated[0]).astype(float),
    )


def _decay(amount: Array) -> tuple[Array, Array]:
    """exp(-x) - 1, and (1 - exp(-x)) / x."""
    negative = np.minimum(-amount, -_TINY)
    fall = np.expm1(negative)
    return fall, np.divide(fall, negative, out=negative)


class _Spread:
    """E and I, stepped by the classic Runge-Kutta method."""

    def __init__(self, classes: Classes, mixing: Mixing, kind: type) -> None:
        settings, bands, _ = mixing.contacts.shape
        self._band, self._onset, self._recovery = classes.band, 1 / mixing.latent_days, 1 / mixing.infectious_days
        self._longest = min(2 / (self._onset + self._recovery), 1 / max(mixing.fastest_growth, _TINY))
        self._to_bands: Array = (np.eye(bands)[:, classes.band] * ratio(1, classes.total)[:, None]).astype(
            kind, order="C"
        )
        alike = not np.ptp(mixing.setting_scale, axis=1).any()
        contacts = np.tensordot(mixing.setting_scale[:, 0], mixing.contacts, 1) if alike else mixing.contacts
        scale = np.ones((1, 1, 1)) if alike else mixing.setting_scale.reshape(settings, 1, -1)
        self._contacts: Array = contacts.reshape(-1, bands).astype(kind, order="C")
        self._scale: Array = (scale * mixing.susceptibility).astype(kind, order="C")
        self._state: Array = np.array([mixing.exposed, mixing.infectious, np.zeros_like(mixing.exposed)], dtype=kind)

    def advance(self, terms: list[tuple[Array, Array]], days: float) -> Array:
        """The integral of each band's force. F is a sum of terms amount x exp(-rate x that integral so far)."""
        amounts = np.array([amount for amount, _ in terms])
        rates = np.array([np.broadcast_to(-rate, amounts.shape[1:]) for _, rate in terms])
        to_bands, scratch = np.tile(self._to_bands, len(terms)), np.empty_like(amounts)

        def slope(state: Array) -> Array:
            exposed, infectious, integral = state
            result = np.empty_like(state)
            reached = (self._contacts @ infectious).reshape(len(self._scale), *exposed.shape)
            if len(reached) == 1:
                np.multiply(reached[0], self._scale[0], out=result[2])
            else:
                np.einsum("sbr,sbr->br", reached, self._scale, out=result[2])
            np.multiply(rates, integral.take(self._band, axis=0), out=scratch)
            np.exp(scratch, out=scratch)
            np.multiply(scratch, amounts, out=scratch)
            onsets = self._onset * exposed
            result[0] = result[2] * (to_bands @ scratch.reshape(-1, scratch.shape[-1])) - onsets
            result[1] = onsets - self._recovery * infectious
            return result

        count = math.ceil(days / self._longest)
        state, length = self._state, float(days / count)
        state[2] = 0
        for _ in range(count):
            first = slope(state)
            second = slope(state + length / 2 * first)
            third = slope(state + length / 2 * second)
            fourth = slope(state + length * third)
            state += length / 6 * (first + 2 * (second + third) + fourth)
            np.maximum(state, 0, out=state)
        return np.asarray(state[2].copy())
