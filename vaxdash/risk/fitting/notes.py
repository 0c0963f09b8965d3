"""What a build found in the deaths tables, and what it had to assume, in sentences for the reader."""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from vaxdash import phrases
from vaxdash.diseases.profile import Profile
from vaxdash.parameters import load_parameters
from vaxdash.phrases import day_text
from vaxdash.places.bands import containing
from vaxdash.places.countries import countries
from vaxdash.places.grid import AGE_AXIS, FACTOR_NAMES, margin
from vaxdash.places.groups import spoken
from vaxdash.places.layout import PlaceLayout
from vaxdash.places.place import Note, Place
from vaxdash.places.population import CELL_FACTORS, NO_GROUP
from vaxdash.places.raking import CountBounds
from vaxdash.places.tidy import DeathsTable, FitSettings, Tables
from vaxdash.risk.fitting.deaths import DeathsFit, counted, within
from vaxdash.risk.jurisdiction import Jurisdiction

US_LIFE_TABLE = "Life expectancy is that of the United States in 2017, by age and sex."
FEW_DEATHS = 300
MANY_DATES = 12
TOTALS_AGREE_WITHIN = 0.25
_MARGIN_NAME = re.compile(r" \((by [a-z, ]+|in total)\)$")
"""What follows a file's name where it holds several tables."""


def factor_words(axes: Sequence[int], last: str = "and") -> str:
    return phrases.listing([FACTOR_NAMES[CELL_FACTORS[axis]].split()[0] for axis in axes], last)


def deaths_notes(
    tables: Sequence[DeathsTable], fit: DeathsFit, layout: PlaceLayout, settings: FitSettings
) -> list[Note]:
    total = float(fit.observed.sum())
    by = f", by {factor_words(fit.axes)}" if fit.axes else ""
    notes = [Note("measured", f"{total:,.0f} deaths from {day_text(settings.start)} to {day_text(settings.end)}{by}.")]
    if not any(counts.strata.axes == fit.axes for counts in fit.counts):
        notes.append(Note("estimated", "How the factors combine is estimated by raking to separate tables of deaths."))
    rescaled = set[str]()
    for table, counts in zip(tables, fit.counts, strict=True):
        notes += _table_notes(table, counts, layout, settings)
        file, low, high = _MARGIN_NAME.sub("", table.source), counts.low.sum(), counts.high.sum()
        agrees = low / (1 + TOTALS_AGREE_WITHIN) <= total <= high * (1 + TOTALS_AGREE_WITHIN)
        if not agrees and file not in rescaled:
            rescaled.add(file)
            text = f"{file}: it holds {low:,.0f} deaths, and is used only as shares of the {total:,.0f}."
            notes.append(Note("warning", text))
    aged = [
        (each.strata.age_strata, each.strata.shape[AGE_AXIS] - 1) for each in fit.counts if AGE_AXIS in each.strata.axes
    ]
    firsts = containing(layout.working.ages, [band.low for band in layout.model.ages])[1:]
    if unseen := [
        str(layout.working.ages[index].low)
        for index in firsts
        if aged and all(ages[index] == ages[index - 1] < other for ages, other in aged)
    ]:
        text = (
            f"No table divides the deaths at age {phrases.listing(unseen, 'or')}, as the model's bands do. There the "
            "rise of risk with age is assumed, and the intervals do not allow for that."
        )
        notes.append(Note("assumed", text))
    if fit.refuted_bands:
        text = (
            f"Far more died at ages {phrases.listing(fit.refuted_bands)} than the fatality rate predicts, so cases and "
            "infections there are overstated. If the deaths are from another disease, name it when fitting."
        )
        notes.append(Note("warning", text))
    if total < FEW_DEATHS:
        text = f"With only {total:,.0f} deaths, differences in risk are uncertain, and lean toward the usual pattern."
        notes.append(Note("warning", text))
    return notes


def _table_notes(whole: DeathsTable, counts: CountBounds, layout: PlaceLayout, settings: FitSettings) -> list[Note]:
    table, strata = within(whole, settings.start, settings.end), counts.strata
    deaths, notes = counted(table), []

    def say(status: Literal["measured", "estimated", "assumed", "warning"], text: str) -> None:
        notes.append(Note(status, f"{table.source}: {text}"))

    if (outside := counted(whole).sum() - deaths.sum()) >= 0.5:
        say("measured", f"{outside:,.0f} deaths outside the window are left out.")
    if "date" in table.frame and (undated := deaths[table.frame["date"].isna().to_numpy()].sum()):
        say("assumed", f"{undated:,.0f} deaths with no date are counted as within the window.")
    if "date" in table.frame and table.frame["date"].nunique() > MANY_DATES:
        first, last = table.frame["date"].min().date(), table.frame["date"].max().date()
        if (last - first) < 0.75 * (settings.end - settings.start):
            text = f"its dates run only from {day_text(first)} to {day_text(last)}."
            say("warning", f"{text} The rest of the window counts as free of deaths, which lowers the hazard.")
    unknown = {axis: deaths[strata.codes[axis] < 0].sum() for axis in strata.axes}
    if parts := [f"{count:,.0f} of unknown {factor_words([axis])}" for axis, count in unknown.items() if count]:
        text = f"among its deaths, {phrases.listing(parts)} are spread over the known levels."
        say("warning" if max(unknown.values()) > 0.2 * deaths.sum() else "estimated", text)
    if suppressed := int((counted(table, "hidden_high") > deaths + 0.5).sum()):
        say("estimated", f"suppressed counts ({suppressed:,} in all) take their fitted values, within their limits.")
    for axis in () if table.line_list else strata.axes:
        listed = np.bincount(strata.codes[axis] + 1, minlength=strata.shape[axis] + 1)[1:] > 0
        absent = np.flatnonzero(~listed & (margin(strata.total(layout.people), axis) > 0))
        if len(absent):
            names = [strata.labels[axis][index] for index in absent[:5]] + [f"{len(absent) - 5} more"] * (
                len(absent) > 5
            )
            which = "some ages" if axis == AGE_AXIS else phrases.listing(names)
            say("warning", f"there is no row for {which}, which is read as no deaths.")
    return notes


def default_notes(jurisdiction: Jurisdiction, tables: Tables, settings: FitSettings) -> list[Note]:
    """Every default that the jurisdiction fell back on, and every parameter that it changed."""
    population, assumptions = jurisdiction.place.population, jurisdiction.assumptions
    notes = []
    for factor in jurisdiction.epidemic.unobserved_factors:
        pattern = "follows the fatality rate" if factor in ("age", "sex") else "is taken to be the same in each"
        text = f"No table gives deaths by {FACTOR_NAMES[factor]}, so the risk {pattern}."
        notes.append(Note("warning" if factor in ("region", "age") else "assumed", text))
    notes += place_notes(jurisdiction.place, tables, settings)
    if jurisdiction.fitted_profile is not None:
        return notes + _named_disease_notes(jurisdiction, jurisdiction.fitted_profile)
    if not {"ifr_multiplier", "ifr_percent_female", "ifr_percent_male"} & jurisdiction.overrides.keys():
        text = (
            f"The fatality rate is COVID-19's in 2020, times {assumptions.ifr_multiplier:g} as recalibrated for "
            "California. It sets the numbers of cases and infections."
        )
        notes.append(Note("assumed", text))
    elif "ifr_multiplier" not in jurisdiction.overrides:
        text = (
            f"The fatality rates given are multiplied by California's {assumptions.ifr_multiplier:g}. Set "
            "ifr_multiplier to 1 to use them as they are."
        )
        notes.append(Note("warning", text))
    in_care = set(assumptions.long_term_care_groups) & set(population.groups)
    if in_care and "long_term_care_death_share" not in jurisdiction.overrides:
        share = phrases.percent(assumptions.long_term_care_death_share or 0)
        notes.append(
            Note("assumed", f"Long-term-care residents had {share} of the deaths, as in the whole US in 2020.")
        )
    if not in_care and "long_term_care_death_share" in jurisdiction.overrides:
        groups = phrases.listing(assumptions.long_term_care_groups, "or")
        notes.append(Note("warning", f"The long-term-care share of deaths is not used: there is no group {groups}."))
    known = {*assumptions.group_relative_risks, *assumptions.long_term_care_groups, NO_GROUP}
    if unrated := [name for name in population.groups if name not in known]:
        text = (
            f"No relative risk is known for {spoken(unrated)}, so it is 1. The parameter group_relative_risks sets it."
        )
        notes.append(Note("assumed", text))
    if unrated := [name for name in population.prevalence if name not in assumptions.condition_hazard_ratios]:
        notes.append(Note("assumed", f"No hazard ratio was given for {spoken(unrated)}, so it is 1."))
    names = [name for name, value in settings.overrides.items() if not _is_default(name, value)]
    changed = f", except {phrases.listing(sorted(names))}" if names else ""
    notes.append(Note("assumed", f"Other parameters are those of the California study, for COVID-19 in 2020{changed}."))
    return notes


def place_notes(place: Place, tables: Tables, settings: FitSettings) -> list[Note]:
    own_years = {"life_expectancy_female", "life_expectancy_male"} <= settings.overrides.keys()
    borrows_years = tables.life_expectancy is None and not own_years
    name = countries()[settings.country]["name"] if settings.country else None
    applies = {
        US_LIFE_TABLE: borrows_years and name is None,
        f"Life expectancy is that of {name} as a whole, from the UN's figures.": borrows_years and name is not None,
        f"Within each age band, ages are spread as in {name}.": name is not None,
        "No special populations were given, so no group is vaccinated first.": len(place.population.groups) == 1,
    }
    return [Note("assumed", text) for text in applies if applies[text]]


def _named_disease_notes(jurisdiction: Jurisdiction, profile: Profile) -> list[Note]:
    changed = phrases.listing(sorted(name.replace("_", " ") for name in jurisdiction.overrides))
    texts = [
        f"Fatality, admissions, the vaccine and the ratios of groups and conditions are those of “{profile.name}”"
        + (f", except {changed}." if changed else "."),
        "People whom these deaths imply were infected are taken to be protected."
        if profile.leaves_immunity
        else "The infections behind these deaths are not taken to protect anyone."
        if jurisdiction.epidemic.pathogen
        else "The disease returns each year, so the infections behind these deaths are not taken to protect anyone.",
    ]
    if jurisdiction.regional_risks_last and len(jurisdiction.place.population.regions) > 1:
        texts.append("It does not spread by contact, so the differences between regions are taken as lasting.")
    return [Note("assumed", text) for text in texts]


def _is_default(name: str, value: Any) -> bool:
    return bool({**load_parameters("prioritization"), **load_parameters("fitting")}[name].value == value)
