"""A country's result, shared out among its regions.

Where no risk or tier tells regions apart, a country is modelled as one. Sharing out is then exact, since people of one
age, sex, group and condition have the same risk and the same turn wherever they live.
"""

from dataclasses import replace

import numpy as np

from vaxdash.cached import OnDemand
from vaxdash.prioritization.outcomes import ByOutcome
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.settings import read_settings


def in_regions(result: Result) -> Result:
    """The chosen strategy's expected values by region. Intervals must be asked of the result that was given."""
    whole, strategy = result.table, result.scenario.strategy
    if (table := whole.in_regions) is whole:
        return result
    national_strata = np.zeros(whole.place.population.people.shape[1:], dtype=np.intp)
    national_strata[tuple(whole.positions[1:])] = np.arange(len(whole.stratum_people))
    national = national_strata[tuple(table.positions[1:])]
    share = table.stratum_people / whole.stratum_people[national]

    def shared(amounts: ByOutcome) -> ByOutcome:
        return OnDemand(amounts, lambda outcome: amounts[outcome][:, national] * share)

    plan, settings = result.plans[strategy], result.settings
    order, queue = (replace(line, slot=line.slot[:, national]) for line in (plan.order, plan.queue))
    return replace(
        result,
        settings=replace(read_settings(table, settings.asked), schedule=settings.schedule, quota=settings.quota),
        plans={strategy: replace(plan, order=order, queue=queue)},
        burden=shared(result.burden),
        averted={strategy: shared(result.averted[strategy])},
    )
