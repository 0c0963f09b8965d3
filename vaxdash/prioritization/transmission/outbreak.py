"""How the epidemic spreads on its first day: its reproduction number, its level, and who meets whom.

With s the share of each band that past infection leaves open, K = u C s, and beta is R gamma over K's leading
eigenvalue. Growth g obeys R = (1 + g / sigma)(1 + g / gamma).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.parameters import load_parameters
from vaxdash.phrases import percent
from vaxdash.places.contacts import contacts_of
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.seir import DosesServed, Immunity, Mixing, integrate
from vaxdash.prioritization.transmission.weights import SPREAD, Weight, Weights
from vaxdash.risk.by_band import Bands
from vaxdash.risk.profiled import ProfileRisks

ADULT_FROM_AGE = 20
LEAST_R, MOST_R = 0.1, 10
MOST_INFECTED_NOW = 0.5


@dataclass(frozen=True, eq=False)
class Variation:
    """How runs differ from the scenario. Each multiplier has a last axis of runs, or of 1."""

    reproduction_number: Floats
    """By run: R on the first day."""
    contacts: Floats | float = 1.0
    """(setting, run): what multiplies each setting's contacts."""
    young_susceptibility: Floats | float = 1.0
    """By run: what multiplies the susceptibility of those under `ADULT_FROM_AGE`."""


class Outbreak:
    def __init__(self, settings: ResolvedScenario, weights: Weights | None = None) -> None:
        self.settings, self.weights = settings, weights or Weights(settings.table)
        table, scenario, parameters = settings.table, settings.scenario, load_parameters("transmission")
        profile, bands = table.disease.profile, table.place.population.ages
        self.contacts = contacts_of(table.place, scenario.contacts)
        if not (self.contacts.totals * self.weights.people).any():
            raise InputError("Nobody here has any contacts in this matrix. Check its ages.", "contacts")
        self.latent_days, self.infectious_days = (
            getattr(scenario, name) or (profile.single(name, usual) if profile else usual)
            for name, usual in ((name, parameters[name].value) for name in ("latent_days", "infectious_days"))
        )
        if profile is None:
            steps = {int(age): value for age, value in parameters["susceptibility"].value.items()}
            self._susceptibility = table.jurisdiction.assumptions.by_band(steps, bands)
        elif "susceptibility" in profile.quantities:
            self._susceptibility = Bands(table.jurisdiction).mean(profile["susceptibility"].value).mean(axis=1)
        else:
            self._susceptibility = np.ones(len(bands))
        self._adult = np.array([band.low >= ADULT_FROM_AGE for band in bands])
        self._from_profile = isinstance(table.risks, ProfileRisks)

    @property
    def is_solved(self) -> bool:
        """Whether R is whatever infects the profile's share of people."""
        return self._from_profile and self._given_reproduction_number() is None

    def _given_reproduction_number(self) -> float | None:
        scenario = self.settings.scenario
        if scenario.weekly_growth is None:
            return scenario.reproduction_number or (
                scenario.pathogen.reproduction_number if scenario.pathogen else None
            )
        growth = math.log1p(scenario.weekly_growth) / 7
        factors = (1 + growth * self.latent_days, 1 + growth * self.infectious_days)
        if min(factors) <= 0 or not LEAST_R <= math.prod(factors) <= MOST_R:
            message = f"This weekly growth implies an R outside {LEAST_R} to {MOST_R}. Write +20% a week as 0.2."
            raise InputError(message, "weekly_growth")
        return math.prod(factors)

    @cached_property
    def reproduction_number(self) -> float:
        return self._solve() if self.is_solved else self._given_reproduction_number() or 1.0

    def growth_per_day(self, reproduction_number: Floats) -> Floats:
        """The rate of exponential growth at each reproduction number."""
        onset, recovery = 1 / self.latent_days, 1 / self.infectious_days
        root = np.sqrt((onset - recovery) ** 2 + 4 * onset * recovery * reproduction_number)
        return np.asarray((root - onset - recovery) / 2)

    @cached_property
    def infected_now(self) -> float:
        """The share of people who are exposed or infectious on the first day."""
        mixing = self.mixing(Variation(np.array([self.reproduction_number])))
        return float(np.average((mixing.exposed + mixing.infectious)[:, 0], weights=self.weights.people))

    @property
    def uninfected(self) -> float:
        """A profile's epidemic is made of whole people. A fitted one is a multiple of the table's daily rates."""
        return 1 - self.infected_now if self._from_profile else 1.0

    @property
    def _is_with_those_vaccinated(self) -> bool:
        """An R or a growth that the user gives is today's. Any other is found as if nobody were vaccinated."""
        scenario = self.settings.scenario
        return (
            bool(scenario.already_vaccinated) and (scenario.reproduction_number or scenario.weekly_growth) is not None
        )

    def _spared(self, weight: Weight) -> Floats:
        """By class: how much of a weight is taken away on the first day by the doses already given."""
        settings, source = self.settings, self.weights
        if not settings.done.any():
            return np.zeros(len(source.band))
        efficacy = self.immunity(settings, [SPREAD, weight]).vaccine[-1, int(weight != SPREAD), source.band, 0]
        protected = settings.done * (1 - settings.table.risks.already_infected)
        return np.asarray(source.by_class(source.of_everyone(weight) * protected) * efficacy)

    @property
    def todays_reproduction_number(self) -> float:
        """With those already vaccinated protected."""
        if self._is_with_those_vaccinated or not self.settings.done.any():
            return self.reproduction_number
        number = np.array([self.reproduction_number])
        as_given = self.settings.scenario.model_copy(update={"reproduction_number": self.reproduction_number})
        today = Outbreak(replace(self.settings, scenario=as_given), self.weights).mixing(Variation(number))
        return self.reproduction_number * float(
            self.mixing(Variation(number)).susceptibility.sum() / today.susceptibility.sum()
        )

    def mixing(self, variation: Variation) -> Mixing:
        number, by_setting = variation.reproduction_number, self.contacts.by_setting
        scale = np.broadcast_to(variation.contacts, (len(by_setting), len(number)))
        susceptibility = self._susceptibility[:, None] * np.where(
            self._adult[:, None], 1, variation.young_susceptibility
        )
        susceptibility = np.broadcast_to(susceptibility, (len(self._adult), len(number)))
        classes, past = self.weights.classes([SPREAD]), self.settings.past_infection.initial["infection"]
        open_share = 1 - past * ratio(np.bincount(classes.band, classes.already_infected[0], len(past)), classes.total)
        contacts = np.einsum("sr,sab->rab", scale, by_setting) * susceptibility.T[:, :, None]
        if self._is_with_those_vaccinated:
            open_share = open_share - ratio(np.bincount(classes.band, self._spared(SPREAD), len(past)), classes.total)
        value, vector = _leading(contacts * open_share)
        beta, growth = number / self.infectious_days / value, self.growth_per_day(number)
        if self._from_profile:
            force_scale, exposed = np.ones_like(vector), np.full_like(vector, 0.5)
            infectious = exposed
        else:
            counted = self._adult & (self.weights.people > 0)
            counted = counted if (self.weights.people * counted @ vector).all() else self.weights.people > 0
            force_scale = vector * self.weights.total[counted].sum() / (self.weights.people * counted @ vector)
            exposed = open_share[:, None] * force_scale / (growth + 1 / self.latent_days)
            infectious = exposed / self.latent_days / (growth + 1 / self.infectious_days)
        force = ratio(beta * np.einsum("rab,br->ar", contacts, infectious), force_scale)
        level = self._level(force, exposed + infectious, growth)
        return Mixing(
            contacts=by_setting,
            setting_scale=scale,
            susceptibility=susceptibility * beta,
            exposed=exposed * level,
            infectious=infectious * level,
            scale=force_scale,
            latent_days=self.latent_days,
            infectious_days=self.infectious_days,
            fastest_growth_per_day=float(growth.max()),
        )

    def _level(self, force: Floats, infected: Floats, growth: Floats) -> Floats:
        """By run: what multiplies a start with this force, relative to the weights, and this share infected."""
        scenario, parameters = self.settings.scenario, load_parameters("transmission")
        share = np.average(infected, axis=0, weights=self.weights.people)

        def a_week(weight: Weight) -> Floats:
            classes = self.weights.classes([weight])
            left = 1 - self.settings.past_infection.initial[weight.event or "infection"][classes.band]
            at_risk = classes.never_infected[0] - self._spared(weight) + left * classes.already_infected[0]
            return np.asarray(7 * at_risk @ force[classes.band])

        if scenario.weekly_deaths is not None:
            deaths_to_come = scenario.weekly_deaths * np.exp(parameters["days_to_death"].value * growth)
            field, level = "weekly_deaths", ratio(deaths_to_come, a_week(Weight("death")), otherwise=np.inf)
        elif scenario.weekly_infections is not None:
            field, level = "weekly_infections", ratio(scenario.weekly_infections, a_week(Weight("infection")), np.inf)
        elif scenario.infected_now is not None:
            field, level = "infected_now", scenario.infected_now / share
        else:
            usual = parameters["infected_now"].value if self._from_profile else 1.0
            field, level = None, np.full_like(share, usual * (1 if self.is_solved else scenario.epidemic_size))
        if field and len(share) == 1 and level[0] * share[0] > MOST_INFECTED_NOW:
            message = f"At this level over {percent(MOST_INFECTED_NOW)} of people would be infected at once."
            raise InputError(f"{message} Lower it, or check the fatality rate.", field)
        return np.asarray(np.minimum(level, 1 / infected.max(axis=0)))

    @property
    def infections_asked_for(self) -> float:
        """Those that a solved R is meant to give."""
        table = self.settings.table
        assert isinstance(table.risks, ProfileRisks)
        infected = table.risks.infected(self.settings.horizon_days * self.settings.scenario.epidemic_size)
        return float(infected * (1 - table.risks.already_infected) @ table.stratum_people)

    def _solve(self) -> float:
        """Each round tries 24 values at once, and narrows to the two around the answer."""
        wanted, horizon, weights = self.infections_asked_for, self.settings.horizon_days, [SPREAD, Weight("infection")]
        numbers = np.geomspace(LEAST_R, MOST_R / 2, 24)
        nobody = DosesServed(
            np.zeros(0), np.zeros((0, 2, len(self.weights.band), 1)), np.zeros(len(numbers), dtype=np.intp)
        )
        for _ in range(2):
            mixing = self.mixing(Variation(numbers))
            classes = self.weights.classes(weights, 1 - float(np.median(mixing.exposed + mixing.infectious)))
            first = integrate(classes, mixing, self.immunity(self.settings, weights), nobody, horizon).first
            infections = np.maximum.accumulate(first[1].sum(axis=0))
            found = np.interp(np.log1p(wanted), np.log1p(infections), numbers)
            above = np.searchsorted(infections, wanted).clip(1, 23)
            numbers = np.linspace(numbers[above - 1], numbers[above], 24)
        return float(found)

    @staticmethod
    def immunity(settings: ResolvedScenario, weights: list[Weight], drawn: dict[str, Floats] | None = None) -> Immunity:
        """The vaccines are the campaign's products, and then the scenario's own, which the already vaccinated have had.

        `drawn` replaces that one's initial efficacies, `onward` among them, with arrays of (band, run). The products'
        move in proportion.
        """
        vaccine, past = settings.vaccine, settings.past_infection
        events = [weight.event or "infection" for weight in weights]
        onward = (drawn or {}).get("onward", settings.scenario.efficacy_onward)
        by_weight, against_infection = [], []
        for protection in (*(product.protection for product in settings.campaign.products), vaccine):
            initial = {event: efficacy[:, None] for event, efficacy in protection.initial.items()}
            if drawn:
                initial = {
                    event: np.minimum(initial[event] * ratio(drawn[event], vaccine.initial[event][:, None], 1.0), 1)
                    for event in initial
                }
            spread = 1 - (1 - initial["infection"]) * (1 - onward * protection.onward_share)
            by_weight.append([spread, *(initial[event] for event in events[1:])])
            against_infection.append(initial["infection"])
        return Immunity(
            vaccine=np.array(by_weight),
            against_infection=np.array(against_infection),
            vaccine_waning=np.array([vaccine.rates[event] for event in events]),
            past=np.array([past.initial[event].mean() for event in events]),
            past_waning=np.array([past.rates[event] for event in events]),
            leaky=not settings.scenario.all_or_nothing,
        )


def _leading(matrices: Floats) -> tuple[Floats, Floats]:
    """Of (run, band, band) with no negative entry: the leading eigenvalues, and eigenvectors as (band, run).

    Squaring again and again is far quicker than `eig` on hundreds of small matrices. The added diagonal stops cycles.
    """
    distinct = matrices if np.ptp(matrices, axis=0).any() else matrices[:1]
    power = distinct / distinct.max(axis=(1, 2), keepdims=True) + 0.1 * np.eye(matrices.shape[1])
    for _ in range(14):
        power = power @ power
        power /= power.max(axis=(1, 2), keepdims=True)
        power[power < 1e-100] = 0
    vector = power.sum(axis=2, keepdims=True)
    value = (distinct @ vector).sum(axis=(1, 2)) / vector.sum(axis=(1, 2))
    return np.broadcast_to(value, len(matrices)), np.broadcast_to(vector[..., 0].T, matrices.shape[1::-1])
