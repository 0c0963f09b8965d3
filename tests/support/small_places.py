"""Invented jurisdictions, small enough to work through by hand or by brute force."""

from dataclasses import fields, replace
from datetime import date
from functools import cache

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.places.place import Place
from vaxdash.places.population import Population
from vaxdash.prioritization.direct.gains import Gains
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.questions.tables import comparison
from vaxdash.prioritization.result import estimate
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.jurisdiction import Epidemic, Jurisdiction
from vaxdash.risk.table import build_risk_table

WINDOW = {"start": date(2020, 1, 1), "end": date(2020, 12, 31)}
GROUP_SHARES = {
    "health_worker": 0.04,
    "prisoner": 0.02,
    "frontline_worker": 0.1,
    "nursing_resident": 0.01,
    "none": 0.83,
}


def table_of(jurisdiction):
    return build_risk_table(jurisdiction, cache(lambda: fit_hazards(jurisdiction)))


@cache
def small_place(seed=0, size=2000, regions=("North", "Centre", "South", "Coast")):
    """Four regions with every factor. `size` is about the people in a cell."""
    random = np.random.default_rng(seed)
    ages = tuple(map(AgeBand.from_label, ("0-19", "20-49", "50-64", "65-79", "80+")))
    shape = (len(regions), len(ages), 2, 2)
    cells = size * random.uniform(0.3, 1.7, shape)
    by_age = np.array([1e-6, 1e-4, 8e-4, 3e-3, 1e-2])[:, None, None]
    adult = np.array([0, 1, 1, 1, 1])[:, None, None]
    population = Population(
        regions=regions,
        ages=ages,
        sexes=("female", "male"),
        races=("hispanic", "white"),
        groups=tuple(GROUP_SHARES),
        people=cells[..., None] * np.array(list(GROUP_SHARES.values())),
        life_expectancy=np.array([70, 46, 26, 14, 6.0])[:, None, None, None] * random.uniform(0.9, 1.1, (*shape, 5)),
        prevalence={name: adult * random.uniform(0.05, 0.3, shape) for name in ("diabetes", "obesity", "asthma")},
        vulnerability=random.permutation(len(regions)) / max(len(regions) - 1, 1),
    )
    deaths = cells * by_age * random.uniform(0.4, 2, (len(regions), 1, 1, 1)) * np.outer([1, 1.6], [1.8, 1])
    overrides = {"long_term_care_death_share": 0.1}
    return table_of(Jurisdiction("invented", Place("Invented", population), Epidemic(deaths, **WINDOW), overrides))


def ages_only(bands, people, deaths, life_expectancy, **overrides):
    """One region, with nothing known but age."""
    return table_of(invented(bands, people, deaths, life_expectancy, **overrides))


def changed(jurisdiction, **changes):
    """A copy with other values for any fields of the jurisdiction, its place or its epidemic."""
    parts = {}
    for name in ("place", "fitted"):
        part = getattr(jurisdiction, name)
        parts[name] = replace(
            part, **{each.name: changes.pop(each.name) for each in fields(part) if each.name in changes}
        )
    return replace(jurisdiction, **parts, **changes)


def gains_from(result, day):
    """Each outcome's gain by (condition set, stratum), if everyone willing is protected from that day."""
    return {outcome: gain.by_condition_set for outcome, gain in Gains(result.settings).from_day(day, OUTCOMES)}


def invented(bands, people, deaths, years_left, *, regions=("all",), races=("all",), groups=("none",), **more):
    """A jurisdiction from arrays that reshape to (region, age, race, group) and (region, age, race).

    `more` holds fields of the population, and overrides.
    """
    shape = (len(regions), len(bands), 1, len(races))
    own = {name: more.pop(name) for name in ("vulnerability", "prevalence") if name in more}
    years = np.array(years_left, dtype=float).reshape(1, len(bands), 1, -1, 1)
    population = Population(
        regions,
        tuple(map(AgeBand.from_label, bands)),
        ("all",),
        races,
        groups,
        np.array(people, dtype=float).reshape(*shape, len(groups)),
        np.broadcast_to(years, (*shape, len(groups))),
        **{"prevalence": {}} | own,
    )
    epidemic = Epidemic(np.array(deaths, dtype=float).reshape(shape), **WINDOW)
    return Jurisdiction("invented", Place("Invented", population), epidemic, more)


def compared(table, scenario):
    result = evaluate(table, scenario)
    return comparison(result, estimate(result))
