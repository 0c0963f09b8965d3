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
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.prioritization.scheduling import checkpoint

SINGLE_PRECISION_FROM_RUNS = 200
_TINY = 1e-12
_STAGES = 4
Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Classes:
    """Weight 0 is spread. The others are what an infection leads to."""

    band: Integers
    """By class: the position of its age band."""
    exposure: Floats
    """e, by class: its force of infection over its band's mean."""
    never_infected: Floats
    """A, as (weight, class): each weight summed over the class's people who were never infected."""
    already_infected: Floats
    """B, as (weight, class): the same over those who were infected before the first day."""
    total: Floats
    """By band: weight 0 summed over all its people. E and I are shares of this."""


@dataclass(frozen=True, eq=False)
class Mixing:
    contacts: Floats
    """C, as (setting, own band, band met): one person's contacts a day."""
    setting_scale: Floats
    """(setting, run): what multiplies each setting's contacts."""
    susceptibility: Floats
    """beta u, as (band, run): the chance that a contact with someone infectious infects."""
    exposed: Floats
    """E on the first day, as (band, run): the share who are infected and not yet infectious."""
    infectious: Floats
    """I on the first day, as (band, run): the share who are infectious."""
    scale: Floats
    """(band, run): the daily force of infection at which events happen at their weights' daily rates."""
    latent_days: float
    """1 / sigma."""
    infectious_days: float
    """1 / gamma."""
    fastest_growth_per_day: float = 0.0
    """Over all runs. It limits the length of a step."""

    def of_runs(self, runs: Integers | slice) -> "Mixing":
        by_run = ("setting_scale", "susceptibility", "exposed", "infectious", "scale")
        return replace(self, **{name: getattr(self, name)[:, runs] for name in by_run})


@dataclass(frozen=True, eq=False)
class Immunity:
    vaccine: Floats
    """v, as (vaccine, weight, band, run or 1): the efficacy on the day that protection starts."""
    against_infection: Floats
    """vi, as (vaccine, band, run or 1): the same against infection. It wanes as that against spread does."""
    vaccine_waning: Floats
    """r, by weight: the rate per day at which the vaccine's protection is lost."""
    past: Floats
    """m, by weight: the protection that an earlier infection gives on the first day."""
    past_waning: Floats
    """By weight: the rate per day at which that is lost."""
    leaky: bool = True


@dataclass(frozen=True, eq=False)
class DosesServed:
    start_days: Floats
    """By delivery: the day on which its protection starts."""
    served: Floats
    """k, as (delivery, weight, class, plan): the share of A that the delivery serves."""
    plan: Integers
    """By run: the position of its plan."""
    vaccine: Integers | None = None
    """By delivery: the position of its vaccine. Without it, all are of the first."""


@dataclass(frozen=True, eq=False)
class EpidemicCourse:
    unvaccinated: Floats
    """(class, run): events for each unit of A that is never served."""
    first: Floats
    """(weight, class, run): events among the never infected."""
    again: Floats
    """(weight, class, run): events among the already infected."""
    days: Floats
    """Day 0, and the end of each step."""
    cumulative: Floats
    """(day, weight, run): all events up to each of `days`."""
    survival: Floats
    """(class, run): the share of A's spread that is still uninfected at the end."""

    @property
    def events(self) -> Floats:
        return self.first + self.again


def integrate(
    classes: Classes,
    mixing: Mixing,
    immunity: Immunity,
    supply: DosesServed,
    horizon_days: float,
    longest_step: float = 7,
    follows: Integers | None = None,
    single_precision: bool | None = None,
) -> EpidemicCourse:
    """`follows` gives, for each run, the run whose force of infection it faces. That leaves only direct protection.

    Single precision is twice as quick, and off by about a millionth of the burden. By default large batches use it.
    """
    runs, band = len(supply.plan), classes.band
    is_single = runs >= SINGLE_PRECISION_FROM_RUNS if single_precision is None else single_precision
    kind = np.float32 if is_single else np.float64

    def cast(values: Any) -> Array:
        """Arithmetic on arrays whose axes lie in different orders is several times as slow."""
        return np.ascontiguousarray(values, dtype=kind)

    leaders, leader_of = (slice(None), None) if follows is None else np.unique(follows, return_inverse=True)
    spread = _Spread(classes, mixing.of_runs(leaders), kind)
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
            checkpoint()
            wane(length / 2 if step == 0 else length)
            left = cast(1 - immunity.past * np.exp(-immunity.past_waning * (start + (step + 0.5) * length)))
            leak = susceptible / np.maximum(vaccinated, _TINY) if immunity.leaky else np.ones(shape, kind)
            terms = [(never[0, :, None] * survival[:, leaders] * waiting[0][:, leaders], exposure)]
            if (among_vaccinated := unprotected[0][:, leaders]).any():
                terms.append((never[0, :, None] * among_vaccinated, exposure * leak[0][:, leaders]))
            if reinfects:
                terms.append((before[0, :, None] * left[0] * recovered[:, leaders], exposure * left[0]))
            force = spread.advance(terms, length)
            force = (force if leader_of is None else force.take(leader_of, axis=1))[band]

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

    return EpidemicCourse(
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
        self._longest = min(2 / (self._onset + self._recovery), 1 / max(mixing.fastest_growth_per_day, _TINY))
        self._to_bands: Array = (np.eye(bands)[:, classes.band] * ratio(1, classes.total)[:, None]).astype(
            kind, order="C"
        )
        alike = not np.ptp(mixing.setting_scale, axis=1).any()
        contacts = np.tensordot(mixing.setting_scale[:, 0], mixing.contacts, 1) if alike else mixing.contacts
        scale = np.ones((1, 1, 1)) if alike else mixing.setting_scale.reshape(settings, 1, -1)
        self._contacts: Array = contacts.reshape(-1, bands).astype(kind, order="C")
        self._scale: Array = (scale * mixing.susceptibility).astype(kind, order="C")
        self._rows: Array = np.zeros((3 + 2 * _STAGES, *mixing.exposed.shape), kind)
        """E, I and the integral of lambda at a step's start, and then each stage's lambda and new infections."""
        self._rows[:2] = mixing.exposed, mixing.infectious

    def advance(self, terms: list[tuple[Array, Array]], days: float) -> Array:
        """The integral of each band's force. F is a sum of terms amount x exp(-rate x that integral so far)."""
        amounts = np.array([amount for amount, _ in terms], order="C")
        rates, scratch = np.empty((2, *amounts.shape), amounts.dtype)
        for falling, (_, rate) in zip(rates, terms, strict=True):
            np.negative(rate, out=falling)
        to_bands = np.concatenate([self._to_bands] * len(terms), axis=1)
        rows, by_term = self._rows, scratch.reshape(-1, scratch.shape[-1])
        flat_rows, state = rows.reshape(len(rows), -1), np.empty_like(rows[:3])
        flat_state, infectious, integral = state.reshape(3, -1), state[1], state[2]
        count = math.ceil(days / self._longest)
        *stages, whole_step = _runge_kutta_weights(self._onset, self._recovery, float(days / count), rows.dtype)
        rows[2] = 0
        for _ in range(count):
            for weights, force, infections in zip(stages, rows[3::2], rows[4::2], strict=True):
                np.dot(weights[1:], flat_rows[: weights.shape[1]], out=flat_state[1:])
                reached = np.dot(self._contacts, infectious)
                if len(self._scale) == 1:
                    np.multiply(reached, self._scale[0], out=force)
                else:
                    np.einsum("sbr,sbr->br", reached.reshape(-1, *force.shape), self._scale, out=force)
                np.multiply(rates, integral.take(self._band, axis=0), out=scratch)
                np.exp(scratch, out=scratch)
                scratch *= amounts
                np.multiply(force, np.dot(to_bands, by_term), out=infections)
            np.dot(whole_step, flat_rows, out=flat_state)
            np.maximum(state, 0, out=rows[:3])
        return np.asarray(rows[2].copy())


@lru_cache(256)
def _runge_kutta_weights(onset: float, recovery: float, days: float, kind: np.dtype[Any]) -> list[Array]:
    """For each stage and then for the step's end: E, I and the integral, as weights on the rows known by then.

    The equations are linear but for lambda and the new infections, so one small product stands for many sums.
    """
    rows = np.eye(3 + 2 * _STAGES)
    start, slopes, states = rows[:3], [], [rows[:3]]
    for stage, part_of_step in enumerate((0.5, 0.5, 1.0, 0.0)):
        (exposed, infectious, _), (force, infections) = states[-1], rows[3 + 2 * stage : 5 + 2 * stage]
        slopes.append(np.array([infections - onset * exposed, onset * exposed - recovery * infectious, force]))
        states.append(start + part_of_step * days * slopes[-1])
    states[-1] = start + days / 6 * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3])
    return [state[:, : 3 + 2 * stage].astype(kind, order="C") for stage, state in enumerate(states)]
