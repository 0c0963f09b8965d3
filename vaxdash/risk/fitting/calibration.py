"""Holding the infection fatality rate (IFR) against confirmed cases and seroprevalence."""

from dataclasses import replace

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.places.place import Note
from vaxdash.places.tidy import FitSettings
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.jurisdiction import Check, Jurisdiction
from vaxdash.risk.relative_risks import group_hazards

BELIEVABLE_MULTIPLIERS = (0.2, 10.0)


def _infections(jurisdiction: Jurisdiction, deaths: float | None) -> tuple[Floats, Floats]:
    """By age: the infections that the deaths imply, in all and outside long-term care."""
    people = jurisdiction.place.population.people
    groups = group_hazards(jurisdiction, ratio(jurisdiction.epidemic.deaths, people.sum(axis=-1)))
    scale = 1.0 if deaths is None else deaths / jurisdiction.epidemic.deaths.sum()
    infections = scale * (groups.hazard * people).sum(axis=(0, 3)) / groups.infection_fatality_rate
    return infections.sum(axis=(1, 2)), infections[..., ~groups.long_term_care].sum(axis=(1, 2))


def _with_multiplier(jurisdiction: Jurisdiction, multiplier: float) -> Jurisdiction:
    return replace(jurisdiction, overrides={**jurisdiction.overrides, "ifr_multiplier": multiplier})


def implied_multiplier(jurisdiction: Jurisdiction, confirmed_cases: float, deaths: float | None = None) -> float:
    """The multiplier at which sum(deaths / IFR x clinical fraction), outside long-term care, is the confirmed cases.

    The sum is inversely proportional to the multiplier until an IFR reaches its cap of 1, so one step usually does.
    """
    assumptions = jurisdiction.assumptions
    clinical = assumptions.by_band(assumptions.clinical_fraction, jurisdiction.place.population.ages)
    multiplier = 1.0
    for _ in range(100):
        step = float(_infections(_with_multiplier(jurisdiction, multiplier), deaths)[1] @ clinical / confirmed_cases)
        multiplier *= step
        if abs(step - 1) < 1e-6:
            return float(f"{multiplier:.5g}")
        if not 1e-6 < multiplier < 1e6:
            break
    raise InputError(
        f"No fatality rate reconciles {confirmed_cases:,.0f} confirmed cases with these deaths. Give the cases for "
        "the same place and period, or leave them out.",
        "confirmed_cases",
    )


def recalibrate(jurisdiction: Jurisdiction, settings: FitSettings) -> tuple[Jurisdiction, Check, list[Note]]:
    """Adopt the multiplier that confirmed cases imply, unless one was set."""
    cases, deaths = settings.confirmed_cases, settings.deaths_among_confirmed
    if cases is None:
        used = jurisdiction.assumptions.ifr_multiplier
        return (
            jurisdiction,
            Check(f"Not available: no confirmed cases were given, so the multiplier stays at {used:g}."),
            [],
        )
    if cases > jurisdiction.place.people:
        raise InputError(f"There are more confirmed cases ({cases:,.0f}) than people. Check both.", "confirmed_cases")
    implied, deaths = (
        implied_multiplier(jurisdiction, cases, deaths),
        deaths or float(jurisdiction.epidemic.deaths.sum()),
    )
    statement = (
        f"{deaths:,.0f} deaths and {cases:,.0f} confirmed cases imply {phrases.number(implied)} times the reference "
        "fatality rate, if every case with symptoms was confirmed."
    )
    notes = []
    if "ifr_multiplier" not in jurisdiction.overrides:
        jurisdiction = _with_multiplier(jurisdiction, implied)
        notes.append(Note("estimated", statement))
        if not BELIEVABLE_MULTIPLIERS[0] <= implied <= BELIEVABLE_MULTIPLIERS[1]:
            notes.append(
                Note("warning", "That multiplier is far from 1. Check that cases and deaths cover one period.")
            )
    used = jurisdiction.assumptions.ifr_multiplier
    row = {"deaths": round(deaths, 3), "confirmed_cases": cases, "multiplier_implied": implied, "multiplier_used": used}
    table = check_table("recalibration", pd.DataFrame([row]))
    return jurisdiction, Check(f"{statement} The model uses {phrases.number(used)}.", table), notes


def seroprevalence(jurisdiction: Jurisdiction, settings: FitSettings) -> Check:
    """The share ever infected that the deaths imply, beside a survey of antibodies."""
    if not settings.seroprevalence:
        return Check("Not available: no survey of antibodies was given.")
    bands, people = jurisdiction.place.population.ages, jurisdiction.place.population.people.sum(axis=(0, 2, 3, 4))
    infected = np.minimum(_infections(jurisdiction, settings.deaths_among_confirmed)[0], people)
    rows = []
    for label, observed in settings.seroprevalence.items():
        inside = np.array([band.share_within(AgeBand.from_label(label)) for band in bands])
        if not inside @ people:
            raise InputError(
                f"The population has nobody aged {label}. Leave that seroprevalence out.", "seroprevalence"
            )
        rows.append({"age": label, "observed": observed, "modelled": round(inside @ infected / (inside @ people), 6)})
    frame = pd.DataFrame(rows)
    spans = {
        name: " to ".join(dict.fromkeys(phrases.percent(end, 1) for end in frame[name].agg(["min", "max"])))
        for name in ("modelled", "observed")
    }
    statement = (
        f"By age, the deaths imply that {spans['modelled']} had been infected. The survey found {spans['observed']}."
    )
    return Check(statement, check_table("seroprevalence", frame))
