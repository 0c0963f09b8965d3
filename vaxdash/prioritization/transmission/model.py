"""Scoring plans with transmission. A plan's gain is the epidemic without it less the epidemic with it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.prioritization.outcomes import OUTCOMES, ByOutcome, Outcome
from vaxdash.prioritization.plans.plan import Plan, deliveries
from vaxdash.prioritization.result import Key, Result, Samples
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.transmission.draws import draw_spread
from vaxdash.prioritization.transmission.outbreak import Outbreak, Variation
from vaxdash.prioritization.transmission.seir import DosesServed, EpidemicCourse, integrate
from vaxdash.prioritization.transmission.weights import Weight


@dataclass(frozen=True, eq=False)
class TransmissionModel:
    settings: ResolvedScenario
    outbreak: Outbreak
    _drawn: dict[tuple[Outcome, int, int], dict[Plan, Floats]] = field(default_factory=dict)

    def served(self, plan: Plan, weights: list[Weight], quotas: Floats | None = None) -> Floats:
        """k, as (delivery, weight, class, quota). Without `quotas`, the plan's own."""
        supplies = np.minimum.outer(plan.deliveries.capacity, [plan.quota] if quotas is None else quotas)
        distinct, index = np.unique(supplies.ravel(), return_inverse=True)
        so_far = self.outbreak.weights.served(
            plan.queue, plan.queue.lines.reach(distinct), weights, self.settings.willing
        )
        return np.moveaxis(np.diff(so_far[index.reshape(supplies.shape)], axis=0, prepend=0), 1, -1)

    def run(
        self,
        served: Sequence[Floats],
        weights: list[Weight],
        variation: Variation | None = None,
        efficacies: dict[str, Floats] | None = None,
        longest_step: float = 7,
        direct_only: bool = False,
        single_precision: bool | None = None,
    ) -> EpidemicCourse:
        """Every plan under every variation, ordered by variation. In each, no vaccination comes before the plans."""
        outbreak, rounds = self.outbreak, deliveries(self.settings)
        starts, vaccines = rounds.start_days, rounds.product
        nobody = np.zeros((len(starts), len(weights), len(outbreak.weights.band), 1))
        shares = np.concatenate([nobody, *served], axis=-1)
        if self.settings.done.any():
            before = np.broadcast_to(self._done(weights)[None, ..., None], (1, *shares.shape[1:]))
            starts, shares = np.append(0, starts), np.concatenate([before, shares])
            vaccines = np.append(len(self.settings.campaign.products), vaccines)
        mixing = outbreak.mixing(variation or Variation(np.array([outbreak.reproduction_number])))
        variant, plan = np.divmod(np.arange(mixing.exposed.shape[1] * shares.shape[-1]), shares.shape[-1])
        drawn = efficacies and {name: each[:, variant] for name, each in efficacies.items()}
        return integrate(
            outbreak.weights.classes(weights, outbreak.uninfected),
            mixing.of_runs(variant),
            outbreak.immunity(self.settings, weights, drawn),
            DosesServed(starts, shares, plan, vaccines),
            self.settings.horizon_days,
            longest_step,
            follows=variant * shares.shape[-1] if direct_only else None,
            single_precision=single_precision,
        )

    def _done(self, weights: list[Weight]) -> Floats:
        """(weight, class): the share of the never infected's weight that is already vaccinated."""
        source, protected = self.outbreak.weights, self.settings.done * (1 - self.settings.table.risks.already_infected)
        amounts = [source.by_class(source.of_everyone(weight) * protected) for weight in weights]
        return ratio(amounts, source.classes(weights).never_infected)

    def totals(self, course: EpidemicCourse, outcome: Outcome, weights: list[Weight]) -> Floats:
        """By run."""
        return np.asarray(self.outbreak.weights.coefficients(outcome, weights) @ course.events.sum(axis=1))

    def score(
        self, plans: Mapping[Key, Plan], outcomes: Collection[Outcome] = OUTCOMES
    ) -> tuple[ByOutcome, dict[Key, ByOutcome]]:
        weights = self.outbreak.weights.needed(outcomes)
        course = self.run([self.served(plan, weights) for plan in plans.values()], weights)
        source, never = (
            self.outbreak.weights,
            self.outbreak.weights.classes(weights, self.outbreak.uninfected).never_infected,
        )
        unvaccinated = never[..., None] * course.unvaccinated

        # The share of each class's events that the doses already given prevent. It is taken from those who had them.
        spared = 1 - ratio(course.first[..., 0], unvaccinated[..., 0], otherwise=1.0)
        had_doses = self.settings.done * (1 - self.settings.table.risks.already_infected)

        def among(weight: Weight, coverage: Floats, by_class: Floats) -> Floats:
            (covered,) = source.of_covered([weight], coverage)
            return np.asarray(covered * ratio(by_class, source.by_class(covered)).take(source.class_of))

        def by_unit(first: Floats, again: Floats) -> list[Floats]:
            amounts = [source.shared(weights[at], first[at], again[at]) for at in range(1, len(weights))]
            for at in range(1, len(weights)) if had_doses.any() else ():
                amounts[at - 1] -= among(weights[at], had_doses[None], spared[at] * first[at])
            return amounts

        def named(amounts: list[Floats]) -> ByOutcome:
            by_weight = dict(zip(weights[1:], amounts, strict=True))
            terms = {
                outcome: [
                    by_weight[each] if times == 1 else times * by_weight[each] for each, times in source.terms(outcome)
                ]
                for outcome in outcomes
            }
            return {outcome: sum(others, first) for outcome, (first, *others) in terms.items()}

        averted = {}
        for run, (key, plan) in enumerate(plans.items(), 1):
            amounts = by_unit(*(each[..., 0] - each[..., run] for each in (unvaccinated, course.again)))
            left_by_earlier_doses = unvaccinated[..., run] * (1 - spared * had_doses.any())
            coverage, saved = self._protected(course, run, plan), left_by_earlier_doses - course.first[..., run]
            covered = source.of_covered(weights[1:], coverage)
            for weight, amount, protected, by_class in zip(weights[1:], amounts, covered, saved[1:], strict=True):
                served = source.by_class(protected)
                amount += protected * ratio(by_class, served).take(source.class_of)
                if had_doses.any():  # In a smaller epidemic a leaky vaccine does more for those who had it before.
                    amount += among(weight, had_doses[None], by_class * (served == 0))
            averted[key] = named(amounts)
        return named(by_unit(unvaccinated[..., 0], course.again[..., 0])), averted

    def _protected(self, course: EpidemicCourse, run: int, plan: Plan) -> Floats:
        """By unit. What a class's doses save goes to those who got them, and more the more epidemic was to come."""
        so_far = course.cumulative[:, 0, run]
        to_come = 1 - np.interp(plan.deliveries.start_days, course.days, ratio(so_far, so_far[-1]))
        open_to_doses = self.settings.willing * (1 - self.settings.table.risks.already_infected)
        return np.asarray(plan.queue.weighted_coverage(plan.reach, to_come + 1e-9) * open_to_doses)

    def direct_part(self, plans: Mapping[Key, Plan]) -> dict[Key, dict[Outcome, float]]:
        """What each plan would avert if the epidemic ran as it does with no vaccine."""
        weights = self.outbreak.weights.needed(OUTCOMES)
        course = self.run([self.served(plan, weights) for plan in plans.values()], weights, direct_only=True)
        totals = {outcome: self.totals(course, outcome, weights) for outcome in OUTCOMES}
        return {
            key: {outcome: float(total[0] - total[run]) for outcome, total in totals.items()}
            for run, key in enumerate(plans, 1)
        }

    def curves(
        self,
        plans: Mapping[Key, Plan],
        quotas: Mapping[Key, Floats],
        outcomes: Collection[Outcome],
        direct_only: bool = False,
        single_precision: bool | None = None,
    ) -> dict[Outcome, dict[Key, Floats]]:
        weights = self.outbreak.weights.needed(outcomes)
        served = [self.served(plans[key], weights, quotas[key]) for key in quotas]
        course = self.run(served, weights, direct_only=direct_only, single_precision=single_precision)
        ends, found = np.cumsum([len(supplies) for supplies in quotas.values()])[:-1], {}
        for outcome in outcomes:
            totals = self.totals(course, outcome, weights)
            found[outcome] = dict(zip(quotas, np.split(totals[0] - totals[1:], ends), strict=True))
        return found

    def by_draw(self, settings: ResolvedScenario, plans: Sequence[Plan], outcomes: Collection[Outcome]) -> ByOutcome:
        """(no vaccination and then each plan, draw): the burden. `settings` gives the draws and the seed."""
        source, drawn = self.outbreak.weights, draw_spread(self.outbreak, settings)
        weights, infected = source.needed(outcomes), settings.table.risks.already_infected
        course = self.run([self.served(plan, weights) for plan in plans], weights, drawn.variation, drawn.efficacies)
        shape = (len(source.band), -1, len(plans) + 1)
        coverages = (
            [] if drawn.shock is None else [plan.coverage() * settings.willing * (1 - infected) for plan in plans]
        )
        totals = [np.zeros(1)]
        for index, weight in enumerate(weights[1:], 1):
            first, again = course.first[index].reshape(shape), course.again[index].reshape(shape)
            if drawn.shock is not None and drawn.is_shocked(weight):
                everyone = source.of_everyone(weight)
                never = everyone * (1 - infected)
                unvaccinated = (source.by_class(never) * self.outbreak.uninfected)[:, None] * course.unvaccinated
                protected = [source.of_covered([weight], coverage)[0] for coverage in coverages]
                saved = (unvaccinated.reshape(shape) - first) * drawn.shocked([never, *protected])
                first = unvaccinated.reshape(shape) * drawn.shocked([never]) - saved
                again = again * drawn.shocked([everyone * infected])
            totals.append(((first + again) * drawn.severity(weight)[..., None]).sum(axis=0))
        return {
            outcome: np.tensordot(source.coefficients(outcome, weights)[1:], np.array(totals[1:]), 1).T
            for outcome in outcomes
        }

    def samples(self, result: Result, outcomes: Collection[Outcome] = OUTCOMES) -> Samples:
        totals = self.by_draw(result.settings, list(result.plans.values()), outcomes)
        averted = {outcome: total[0] - total[1:] for outcome, total in totals.items()}
        shares = {outcome: ratio(averted[outcome], total[0], np.nan) for outcome, total in totals.items()}
        burden = {outcome: total[0] for outcome, total in totals.items()}
        return Samples.of_rows(list(result.plans), burden, averted, shares)

    def lead(self, settings: ResolvedScenario, plan: Plan, other: Plan, outcome: Outcome) -> Floats:
        """The recommendation compares many pairs, so each plan is run once."""
        known = self._drawn.setdefault((outcome, settings.scenario.draws, settings.scenario.seed), {})
        if new := [each for each in (plan, other) if each not in known]:
            burden, *left = self.by_draw(settings, new, [outcome])[outcome]
            known |= {each: ratio(amount, burden) for each, amount in zip(new, left, strict=True)}
        return known[other] - known[plan]

    def with_settings(self, settings: ResolvedScenario) -> "TransmissionModel":
        return TransmissionModel(settings, self.outbreak)
