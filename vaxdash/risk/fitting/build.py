"""The one route from tidy tables to a jurisdiction: for the study's California, the US states and an upload."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from vaxdash.diseases.assumptions import Assumptions
from vaxdash.diseases.typed import new_profile
from vaxdash.errors import InputError
from vaxdash.places import countries
from vaxdash.places.build import build_place
from vaxdash.places.fit_parameters import FitParameters, split_overrides
from vaxdash.places.groups import group_names, names_in
from vaxdash.places.layout import lay_out
from vaxdash.places.limits import MAX_NAME_LENGTH, check_size
from vaxdash.places.place import Note
from vaxdash.places.population import CELL_FACTORS
from vaxdash.places.tidy import FitSettings, Tables
from vaxdash.risk.by_band import Bands
from vaxdash.risk.fitting import calibration, checks, deaths, notes
from vaxdash.risk.fitting.window_checks import DeathsByPeriod, back_tests, stability
from vaxdash.risk.forecast import recent_ratio
from vaxdash.risk.jurisdiction import Check, Epidemic, Jurisdiction

STEPS = 4


def build_jurisdiction(
    id: str, tables: Tables, settings: FitSettings, progress: Callable[[int, int], None] | None = None
) -> Jurisdiction:
    """Build the synthetic population, fit its deaths and run the model checks. `progress` gets (done, total)."""
    report = progress or (lambda done, total: None)
    report(0, STEPS)
    _check_settings(tables, settings)
    parameters, overrides = _parameters(tables, settings)
    assumptions = Assumptions.with_overrides(overrides, settings.disease)
    layout = lay_out(tables, settings.age_bands, assumptions.age_weights)
    conditions = names_in(tables.conditions, "condition")
    check_size(layout.model.shape, len(group_names(tables)), conditions, assumptions.condition_hazard_ratios)
    report(1, STEPS)

    place = build_place(
        settings.name.strip()[:MAX_NAME_LENGTH] or id, tables, layout, parameters, assumptions.age_weights
    )
    own_years = tables.life_expectancy is not None or any(
        name.startswith("life_expectancy") for name in settings.overrides
    )
    place = replace(place, quota=settings.quota, sources=settings.sources, keeps_life_table=own_years)
    place = countries.within(place, settings.country) if settings.country else place
    if tables.hazard_ratios is None and not tables.deaths:
        report(STEPS, STEPS)
        found = [*settings.notes, *place.notes, *notes.place_notes(place, tables, settings)]
        return Jurisdiction(id, replace(place, notes=tuple(dict.fromkeys(found))), overrides=overrides)
    report(2, STEPS)

    if settings.pathogen is not None:
        people = Bands(Jurisdiction(id, place, overrides=overrides)).people_by_year
        assumptions = Assumptions.with_overrides(overrides, new_profile(settings.pathogen, people))
    model, fit = deaths.DeathsModel(layout, parameters, assumptions), None
    in_window = [deaths.within(table, settings.start, settings.end) for table in tables.deaths]
    if tables.hazard_ratios is not None:
        fitted, axes = deaths.implied_deaths(tables.hazard_ratios, layout, settings.total_deaths or 0)
    else:
        fit = model.fit(in_window, settings.total_deaths)
        fitted, axes = fit.fitted, fit.axes
    deaths.refuse_more_deaths_than_people(fitted if fit is None else layout.join_ages(fit.observed), layout)
    epidemic = Epidemic(
        deaths=fitted,
        disease=settings.disease,
        pathogen=settings.pathogen,
        start=settings.start,
        end=settings.end,
        exposure_days=settings.exposure_days or (settings.end - settings.start).days + 1,
        prior_deaths=0.0 if fit is None else parameters.prior_deaths,
        unobserved_factors=tuple(
            factor for axis, factor in enumerate(CELL_FACTORS) if axis not in axes and layout.model.shape[axis] > 1
        ),
    )
    jurisdiction = Jurisdiction(id, place, epidemic, overrides)
    report(3, STEPS)

    jurisdiction, recalibration, calibration_notes = calibration.recalibrate(jurisdiction, settings)
    results = dict.fromkeys(_DEATHS_CHECKS, checks.NEEDS_COUNTS)
    if fit is not None:
        periods = DeathsByPeriod(jurisdiction, model, in_window, fit)
        results = _deaths_checks(periods, fit, settings)
        recent = periods.recent_by_region(settings.end, fit.observed)
        epidemic = replace(epidemic, recent_ratio=recent_ratio(jurisdiction, recent))
    results |= {"recalibration": recalibration, "seroprevalence": calibration.seroprevalence(jurisdiction, settings)}
    found = [] if fit is None else notes.deaths_notes(tables.deaths, fit, layout, settings)
    found += [*settings.notes, *place.notes, *calibration_notes]
    spread = results["overdispersion"]
    if spread.table is not None and spread.table["dispersion"][0] > checks.NOTABLE_DISPERSION:
        found.append(Note("warning", spread.statement))
    found += notes.default_notes(jurisdiction, tables, settings)
    report(STEPS, STEPS)
    place = replace(place, notes=tuple(dict.fromkeys(found)))
    return replace(jurisdiction, place=place, fitted=replace(epidemic, checks=results))


_DEATHS_CHECKS = (
    "incidence",
    "fitted_against_observed",
    "overdispersion",
    "stability",
    "back_test",
    "back_test_forecast",
)


def _deaths_checks(periods: DeathsByPeriod, fit: deaths.DeathsFit, settings: FitSettings) -> dict[str, Check]:
    of_fit = [
        check(periods.model, fit) for check in (checks.incidence, checks.fitted_against_observed, checks.overdispersion)
    ]
    over_time = [stability(periods), *back_tests(periods, settings.back_test_split)]
    return dict(zip(_DEATHS_CHECKS, [*of_fit, *over_time], strict=True))


def _check_settings(tables: Tables, settings: FitSettings) -> None:
    if settings.end < settings.start:
        raise InputError(f"The window ends on {settings.end}, before it starts on {settings.start}. Swap them.", "end")
    for name in ("exposure_days", "total_deaths", "confirmed_cases", "deaths_among_confirmed", "quota"):
        value = getattr(settings, name)
        if value is not None and not (math.isfinite(value) and 0 < value < 1e12):
            raise InputError(f"{name.replace('_', ' ').capitalize()} must be above zero, not {value}.", name)
    if not all(0 <= share <= 1 for share in settings.seroprevalence.values()):
        raise InputError("Seroprevalence must be a share from 0 to 1. Write 5% as 0.05.", "seroprevalence")
    if tables.hazard_ratios is not None and settings.total_deaths is None:
        raise InputError("Hazard ratios do not say how many died. Give the total deaths too.", "total_deaths")


def _parameters(tables: Tables, settings: FitSettings) -> tuple[FitParameters, dict[str, Any]]:
    borrowed: dict[str, Any] = {}
    if settings.country:
        borrowed = {"standard_population": countries.age_shares(settings.country)}
        borrowed |= countries.life_tables(settings.country)
    parameters, overrides = split_overrides({**borrowed, **settings.overrides})
    if tables.condition_hazard_ratios:
        ratios = Assumptions.with_overrides(overrides, settings.disease).condition_hazard_ratios
        if settings.pathogen is not None:  # COVID-19's ratios do not carry over.
            ratios = overrides.get("condition_hazard_ratios", {})
        if settings.disease is not None or settings.pathogen is not None:
            overrides.setdefault("any_condition_ratio", 1)
        overrides["condition_hazard_ratios"] = {**ratios, **tables.condition_hazard_ratios}
    if settings.long_term_care_death_share is not None:
        overrides["long_term_care_death_share"] = settings.long_term_care_death_share
    return parameters, Assumptions.with_overrides(overrides).model_dump(mode="json", include=set(overrides))
