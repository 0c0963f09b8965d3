"""A place's own rates of admission, in place of a profile's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.risk.groups import RiskGroups
from vaxdash.risk.profiled import ProfileRisks


def with_admission_rates(
    risks: ProfileRisks, groups: RiskGroups, rates: Sequence[tuple[str, float]], days: int
) -> ProfileRisks:
    """`rates` are admissions per 100,000 people over so many days with no vaccine, by range of ages.

    Within a range the profile's pattern stays, and deaths keep their ratio to admissions.
    """
    bands, age = groups.place.population.ages, groups.position("age")
    admissions = (groups.people * risks.hospitalization).sum(axis=0) * risks.infected(days)
    scale, taken = np.ones(len(age)), np.zeros(len(age), dtype=bool)
    for label, rate in rates:
        shares = np.array([band.share_within(AgeBand.from_label(label)) for band in bands])
        if ((shares > 0) & (shares < 1)).any() or not shares.any():
            known = listing([band.label for band in bands])
            raise InputError(
                f"Ages {label} cut a band in two. Start and end where the bands do: {known}.", "admission_rates"
            )
        within = (shares == 1)[age]
        if (taken & within).any():
            raise InputError(
                f"Ages {label} overlap another range of admission rates. Give each age once.", "admission_rates"
            )
        wanted, modelled = rate / 1e5 * groups.stratum_people[within].sum(), admissions[within].sum()
        if wanted and not modelled:
            raise InputError(
                f"This disease admits nobody at ages {label}, so no rate can be set there. Leave them out.",
                "admission_rates",
            )
        scale[within], taken = wanted / modelled if modelled else 1, taken | within
        if (np.maximum(risks.hospitalization, risks.fatality)[:, within] * scale[within] > 1 + 1e-9).any():
            message = (
                f"A rate of {rate:,g} per 100,000 at ages {label} would admit more of some groups than are infected."
            )
            raise InputError(f"{message} Check it, or raise the share who get infected.", "admission_rates")
    return replace(risks, hospitalization=risks.hospitalization * scale, fatality=risks.fatality * scale)
