"""A scenario applied to a data set: which groups and weeks are modelled, and against what."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Booleans, Floats, Integers, ratio
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_SIMULATED_VALUES, default
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.impact.surveillance import Surveillance
from vaxdash.impact.variants import Variant, plain_variants
from vaxdash.phrases import day_text, listing


@dataclass(frozen=True, eq=False)
class Study:
    """Weeks and groups are positions in `data`."""

    data: Surveillance
    scenario: ImpactScenario
    variant: Variant
    groups: list[int]
    starts: Integers
    """By modelled group: the first week counted."""
    stop: int
    calibration_start: int
    reference: list[int]
    delta_start: int | None
    notes: tuple[str, ...]

    @property
    def era(self) -> slice:
        """The weeks in which any group is counted."""
        return slice(int(self.starts.min()), self.stop)

    @property
    def counted(self) -> Booleans:
        """By modelled group and week of the era."""
        return np.arange(self.era.start, self.stop) >= self.starts[:, None]

    @property
    def severe(self) -> list[int]:
        """The positions among `groups` for which hospitalizations and deaths are estimated."""
        ages = [self.data.bands[group].years[-1] for group in self.groups]
        return [position for position, oldest in enumerate(ages) if oldest >= self.scenario.severe_from_age]

    def coverage(self, groups: Sequence[int]) -> Floats:
        """By week of the era: the share of these groups' people with a first dose, or NaN if that is not known."""
        data = self.data
        if data.population is None or not data.first_doses:
            return np.full(self.stop - self.era.start, np.nan)
        people = data.population[list(groups)].sum()
        return ratio(data.vaccinated[list(groups)].sum(axis=0).cumsum()[self.era], people, np.nan)


def plan(data: Surveillance, scenario: ImpactScenario) -> Study:
    variant = Variant.named(scenario.variant)
    variant.check_model(scenario.model)
    stop = data.weeks if scenario.end is None else _week(data, scenario.end, "end") + 1
    _check_doses(data, stop)
    start, notes = _start(data, scenario)
    dosed = data.vaccinated[:, :stop].sum(axis=1) > 0
    if scenario.model == "primary":
        reference = _reference(data, scenario, variant, dosed)
        others = [group for group in range(len(data.bands)) if group not in reference]
        groups = [group for group in others if group > reference[-1] or dosed[group]] or others
    else:
        reference, groups = [], _vaccinated_groups(data, dosed)
    starts = _starts(data, variant, groups, start)
    if starts.max() >= stop:
        raise InputError(
            f"Counting would start for {data.place(groups[starts.argmax()], starts.max())}, after the last week, "
            f"{data.day(stop - 1)}. Choose an earlier start or a later end.",
            "variant" if start < stop else "end",
        )
    simulates = scenario.model == "alternative" or scenario.intervals != "published"
    most = MAX_SIMULATED_VALUES // (len(groups) * stop)
    if simulates and scenario.draws > most:
        raise InputError(f"These data allow at most {most:,} draws. Ask for fewer, or use wider age groups.", "draws")
    if scenario.calibration_start is None:
        calibration_start = max(start - default("calibration_weeks"), 0)
    else:
        calibration_start = _week(data, scenario.calibration_start, "calibration_start")
    delta_start = _delta_start(data, scenario, variant, stop)
    study = Study(data, scenario, variant, groups, starts, stop, calibration_start, reference, delta_start, notes)
    if variant.name in ("literature_risk", "severe_ve") and (len(data.counts) == 1 or not study.severe):
        raise InputError("This analysis is about hospitalizations and deaths. Add them to the data.", "variant")
    return study


def offered_variants(data: Surveillance, scenario: ImpactScenario) -> list[str]:
    """The paper's analyses for the scenario's model, put in terms of these data's dates and ages."""
    main = plan(data, scenario.replace(variant="base"))
    names = plain_variants(scenario.model)
    if scenario.model == "primary":
        names += [f"start_{data.day(main.era.start + later)}" for later in range(default("later_starts") + 1)]
        if len(main.groups) > 1 and (nearest := main.groups[0]) == main.reference[-1] + 1:
            youngest, next_up = data.bands[main.reference[0]].low, data.bands[nearest]
            names += [f"reference_{AgeBand(youngest, next_up.high).label}", f"reference_{next_up.label}"]
            if next_up.years[-1] < default("young_adults_until"):
                names.append(f"reference_{youngest}-{default('young_adults_until')}")
        names += [f"child_delta_{factor:g}" for factor in default("child_delta_factors")]
    possible = []
    for name in names:
        with suppress(InputError):
            plan(data, scenario.replace(variant=name))
            possible.append(name)
    return possible


def _week(data: Surveillance, day: date, field: str) -> int:
    if not 0 <= (week := data.week_of(day)) < data.weeks:
        raise InputError(
            f"{day} is outside the data, whose weeks start from {data.first_week} to {data.day(data.weeks - 1)}. "
            "Choose a day in one of those weeks.",
            field,
        )
    return week


def _check_doses(data: Surveillance, stop: int) -> None:
    so_far = data.vaccinated[:, :stop].cumsum(axis=1)
    for week, group in np.argwhere(np.isnan(so_far).T)[:1]:
        raise InputError(
            f"The vaccinations have no row for {data.place(group, week)}. Add the missing weeks, with 0 if nobody was "
            "vaccinated, or end the analysis before that week."
        )
    if data.population is None:
        return
    for week, group in np.argwhere(((so_far >= data.population[:, None]) & (so_far > 0)).T)[:1]:
        raise InputError(
            f"First doses reach {so_far[group, week]:,.0f} for {data.place(group, week)}, but the group has only "
            f"{data.population[group]:,.0f} people. Give each week's new first doses, not running totals or all doses, "
            "and check the population."
        )


def _start(data: Surveillance, scenario: ImpactScenario) -> tuple[int, tuple[str, ...]]:
    if scenario.start is not None:
        return _week(data, scenario.start, "start"), ()
    if (dosed := np.nansum(data.vaccinated, axis=0) > 0).any():
        return int(dosed.argmax()), ()
    if data.eligible_from:
        day, reason = min(data.eligible_from.values()), "when the first group became eligible"
    else:
        day, reason = default("start"), "as in the published study"
    if not 0 < data.week_of(day) < data.weeks:
        raise InputError(
            "These data do not show when vaccination began. Add a file of vaccinations, or give the date: as “Count "
            "from” under “Dates, ages and draws” on the page, or as --start.",
            "start",
        )
    note = f"The data hold no doses, so vaccination is taken to start on {day_text(day)}, {reason}. Set your own start."
    return data.week_of(day), (note,)


def _starts(data: Surveillance, variant: Variant, groups: list[int], start: int) -> Integers:
    if variant.name != "age_eligibility":
        return np.full(len(groups), start if variant.start is None else _week(data, variant.start, "variant"))
    if missing := [data.bands[group].label for group in groups if group not in data.eligible_from]:
        raise InputError(
            f"Ages {listing(missing)} have no date of eligibility. Add eligible_from to the population file.", "variant"
        )
    return np.array([max(data.week_of(data.eligible_from[group]), 0) for group in groups])


def _reference(data: Surveillance, scenario: ImpactScenario, variant: Variant, dosed: Booleans) -> list[int]:
    everyone = range(len(data.bands))
    wanted = variant.reference or (AgeBand.from_label(scenario.reference) if scenario.reference else None)
    field = "variant" if variant.reference else "reference"
    if wanted is None:
        reached = set(np.flatnonzero(dosed).tolist()) or set(data.eligible_from) or set(everyone)
        chosen = list(takewhile(lambda group: group not in reached, everyone)) or [0]
    else:
        chosen = [group for group in everyone if data.bands[group].share_within(wanted) == 1]
        if not chosen or data.label(chosen) != wanted.label:
            raise InputError(
                f"Ages {wanted.label} cannot be made from these age groups: "
                f"{listing([band.label for band in data.bands])}. Choose whole groups, or split the data at that age.",
                field,
            )
    if len(chosen) == len(data.bands):
        raise InputError(
            f"With ages {data.label(chosen)} as the comparison group, no group is left to compare with it. The primary "
            "model needs at least two age groups.",
            field,
        )
    return chosen


def _vaccinated_groups(data: Surveillance, dosed: Booleans) -> list[int]:
    if not dosed.any() or data.population is None:
        raise InputError(
            "The alternative model needs first doses and each age group's population. Add those files, or use the "
            "primary model.",
            "model",
        )
    groups = np.flatnonzero(dosed).tolist()
    if missing := [data.bands[group].label for group in groups if np.isnan(data.population[group])]:
        raise InputError(f"The population file has no row for ages {listing(missing)}. Add it.", "model")
    return groups


def _delta_start(data: Surveillance, scenario: ImpactScenario, variant: Variant, stop: int) -> int | None:
    given = None if scenario.delta_start is None else _week(data, scenario.delta_start, "delta_start")
    if variant.name != "delta_ve" and variant.child_factor is None:
        return None
    week = data.week_of(default("delta_start")) if given is None else given
    if not 0 < week < stop:
        raise InputError("This analysis needs the date, within the data, when the new strain took over.", "variant")
    return week
