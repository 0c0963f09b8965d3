"""From cases to hospitalizations and deaths."""

from datetime import date, timedelta

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.impact.defaults import ImpactOutcome, default
from vaxdash.impact.products import age_weights
from vaxdash.impact.study import Study


def months(study: Study) -> tuple[list[date], Integers]:
    """The first day of each month of the data, and each week's month: that of its middle day."""
    firsts = [(study.data.day(week) + timedelta(3)).replace(day=1) for week in range(study.data.weeks)]
    distinct = sorted(set(firsts))
    return distinct, np.array([distinct.index(first) for first in firsts])


def monthly_risks(study: Study, outcome: ImpactOutcome) -> Floats:
    """Outcomes per case, by group with severe outcomes and by month.

    The last months, whose reports are incomplete, take the risk of the month before them. A month without cases takes
    the group's overall risk.
    """
    data, (distinct, month_of) = study.data, months(study)
    groups = [study.groups[position] for position in study.severe]
    if study.variant.name == "literature_risk":
        studied, severe = default("literature_cases"), default(f"literature_{outcome}")
        published = [severe[ages] / studied[ages] for ages in studied]
        return np.array([[age_weights(data.bands[group], studied) @ published] * len(distinct) for group in groups])
    membership = month_of[:, None] == np.arange(len(distinct))
    severe, cases = (data.counts[name][groups] @ membership for name in (outcome, "cases"))
    overall = ratio(severe.sum(axis=1), cases.sum(axis=1))
    risks = np.where(cases > 0, ratio(severe, cases), overall[:, None])
    last_complete = max(len(distinct) - 1 - study.scenario.lag_months, 0)
    return risks[:, np.minimum(np.arange(len(distinct)), last_complete)]


def without_vaccine(study: Study, outcome: ImpactOutcome, cases_without: Floats) -> Floats:
    """Outcomes from no-vaccine cases, both by group, week of the era and series or draw."""
    groups = [study.groups[position] for position in study.severe]
    risk = monthly_risks(study, outcome)[:, months(study)[1][study.era], None]
    if not study.scenario.lag_safe:
        return risk * cases_without[study.severe]
    observed, cases = (study.data.counts[name][groups, study.era, None] for name in (outcome, "cases"))
    return np.asarray(observed + risk * (cases_without[study.severe] - cases))
