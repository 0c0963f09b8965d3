"""The alternative model: scale each week's cases up by how many more people would have been susceptible.

With vaccine, S = N - R - Z people are susceptible, where R are immune from infection and Z from vaccination. Without,
N - R* are. The risk to each is the same, so outcomes are r = (N - R*) / S times as many, and R* grows r times as fast.

Infections are K times cases, with K constant within a draw. Whatever is linear in infections is therefore worked out
once, in cases, and R + Z for all draws is a single matrix product.
"""

from collections.abc import Iterator

import numpy as np

from vaxdash.arrays import Booleans, Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import default
from vaxdash.impact.products import MRNA, ParameterDraws, Product, UncertainShare, age_weights, subclinical_shares
from vaxdash.impact.study import Study

Term = tuple[Floats, Floats]
"""Part of R + Z: a stock by group and week, and what it is multiplied by, by group and draw."""


def choose_draws(study: Study) -> ParameterDraws:
    """The data's own draws, unless a seed is given or they are too few."""
    scenario, supplied = study.scenario, study.data.parameter_draws
    if scenario.seed is None and all(len(values) >= scenario.draws for values in supplied.values()):
        return ParameterDraws(scenario.draws, supplied=supplied)
    return ParameterDraws(scenario.draws, scenario.seed or 0)


def doses_by_product(study: Study) -> list[tuple[Product, Floats]]:
    """First doses by modelled group and week, with mRNA doses divided between their two products."""
    data = study.data
    doses = {name: counts[study.groups, : study.stop] for name, counts in data.first_doses.items()}
    if study.variant.name == "age_eligibility":
        doses = {name: counts * (np.arange(study.stop) >= study.starts[:, None]) for name, counts in doses.items()}
    if MRNA in doses and MRNA not in data.products:
        mixed = doses.pop(MRNA)
        share = np.array([[_pfizer_share(study, *pair)] for pair in zip(study.groups, study.starts, strict=True)])
        for name, part in (("pfizer", share), ("moderna", 1 - share)):
            doses[name] = doses.get(name, 0) + mixed * part
    given = {name: counts for name, counts in doses.items() if counts.any()}
    for name in given.keys() - data.products.keys():
        raise InputError(
            f'The effectiveness of the vaccine "{name[:40]}" is not known. Add a products file that gives it, or use '
            "the primary model.",
            "model",
        )
    return [(data.products[name], counts) for name, counts in given.items()]


def risk_ratios(study: Study, draws: ParameterDraws, against: str = "case", scaled: Booleans | None = None) -> Floats:
    """r by modelled group, week of the era and draw.

    `scaled` marks, by group and week of the data, where infections without vaccine are r times those observed.
    Elsewhere they equal them.
    """
    assert study.data.population is not None
    people = study.data.population[study.groups, None]
    cases = study.data.counts["cases"][study.groups, : study.stop]
    per_case = _infections_per_case(study, draws)
    products = doses_by_product(study)
    vaccinated = sum((doses for _, doses in products), 0 * cases)
    remaining = people - vaccinated.cumsum(axis=1)
    leaving = vaccinated / remaining

    recent_weeks = default("natural_protection_weeks")
    recent, old = _past_cases(cases, 0 * leaving, recent_weeks)
    recent_unvaccinated, old_unvaccinated = _past_cases(cases, leaving, recent_weeks)
    already_infected = _shifted(recent_unvaccinated + old_unvaccinated + cases, 1) / remaining
    extreme = already_infected * per_case.max(axis=1, keepdims=True)
    _refuse(study, ((extreme < 0) | (extreme > 1)) & (vaccinated > 0), "people infected before their vaccination")

    first_year, later = _natural_protection(study, draws)
    hybrid = default("hybrid_protection") if study.variant.name == "waning_natural" else 1
    terms: list[Term] = [
        (recent_unvaccinated, per_case * first_year),
        (recent - recent_unvaccinated, per_case * np.maximum(first_year, hybrid)),
        (old_unvaccinated, per_case * later),
        (old - old_unvaccinated, per_case * hybrid),
    ]
    under_delta = np.arange(study.stop) >= (study.delta_start or study.stop)
    for kind, weeks in ((against, ~under_delta), ("delta", under_delta)):
        if weeks.any():
            protected = _vaccine_protected(products, already_infected, per_case, draws, kind)
            terms += [(stock * weeks, share) for stock, share in protected]
    stocks, shares = zip(*terms, strict=True)
    susceptible = people[..., None] - np.stack(stocks, axis=2) @ np.stack(shares, axis=1)

    ratios: Floats = np.empty((len(people), study.stop - study.era.start, draws.count))
    exhausted = np.zeros(cases.shape, dtype=bool)
    infected_before = [np.zeros_like(per_case)]
    for week in range(study.stop):
        infections, at_risk = cases[:, week, None] * per_case, susceptible[:, week]
        if (none_left := at_risk <= infections).any():
            exhausted[:, week] = none_left.any(axis=1)
            _refuse(study, exhausted, "people immune or newly infected")
        long_ago = infected_before[max(week - recent_weeks, 0)]
        factor = (people - (infected_before[week] - long_ago) * first_year - long_ago * later) / at_risk
        if week >= study.era.start:
            ratios[:, week - study.era.start] = factor
        if scaled is not None:
            factor = np.where(scaled[:, week, None], factor, 1)
        infected_before.append(infected_before[week] + factor * infections)
    return ratios


def _pfizer_share(study: Study, group: int, start: int) -> float:
    """From the period that begins nearest to when the group is counted."""
    periods = study.data.pfizer_shares.get(group)
    if not periods:
        return float(default("pfizer_share"))
    return periods[min(periods, key=lambda day: abs(day - study.data.day(start)))]


def _infections_per_case(study: Study, draws: ParameterDraws) -> Floats:
    """K by group and draw."""
    data, ages = study.data, default("subclinical")
    subclinical = np.array([draws.of(name, share, name) for name, share in subclinical_shares().items()])
    weights = [data.subclinical_weights.get(group, age_weights(data.bands[group], ages)) for group in study.groups]
    return np.asarray(np.array(weights) @ (1 / (1 - subclinical)))


def _natural_protection(study: Study, draws: ParameterDraws) -> tuple[Floats, Floats]:
    """By draw: in the first year after an infection, and later."""
    if study.variant.name != "waning_natural":
        return np.ones(1), np.ones(1)
    shapes = default("natural_protection")
    return (
        draws.of("e1", UncertainShare.beta(*shapes["first_year"]), "natural"),
        draws.of("e2", UncertainShare.beta(*shapes["later"]), "natural"),
    )


def _past_cases(cases: Floats, leaving: Floats, recent_weeks: int) -> tuple[Floats, Floats]:
    """Each week's stock of earlier cases, recent and old, when a share `leaving` of them is taken out every week."""
    remaining, recent, old = cases.copy(), np.zeros_like(cases), np.zeros_like(cases)
    for week in range(cases.shape[1]):
        remaining[:, :week] *= 1 - leaving[:, week, None]
        boundary = max(week - recent_weeks, 0)
        recent[:, week], old[:, week] = remaining[:, boundary:week].sum(axis=1), remaining[:, :boundary].sum(axis=1)
    return recent, old


def _vaccine_protected(
    products: list[tuple[Product, Floats]],
    already_infected: Floats,
    per_case: Floats,
    draws: ParameterDraws,
    against: str,
) -> Iterator[Term]:
    """Z. Each stage adds its change in effectiveness for all who have reached it, less those infected beforehand."""
    for product, doses in products:
        weeks, levels = product.effectiveness(against, draws)
        everybody, infected = doses.cumsum(axis=1), (doses * already_infected).cumsum(axis=1)
        for week, change in zip(weeks, np.diff(levels, axis=0, prepend=0), strict=True):
            yield _shifted(everybody, week), np.broadcast_to(change, per_case.shape)
            yield _shifted(infected, week), -per_case * change


def _shifted(values: Floats, weeks: int) -> Floats:
    return np.pad(values, ((0, 0), (weeks, 0)))[:, : values.shape[1]]


def _refuse(study: Study, impossible: Booleans, what: str) -> None:
    for week, position in np.argwhere(impossible.T)[:1]:
        raise InputError(
            f"For {study.data.place(study.groups[position], week)}, the alternative model counts more {what} than "
            "there can be. It allows no reinfection, so it fails when nearly everybody has been infected or "
            "vaccinated. Check the population, end the analysis before that week, or use the primary model."
        )
