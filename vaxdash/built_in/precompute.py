"""Building `precomputed/jurisdictions/` from the reference data."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from vaxdash.arrays import Floats, bisect
from vaxdash.built_in.california import build_california
from vaxdash.built_in.files import COMMAND, write_manifest
from vaxdash.built_in.united_states import ReferenceData
from vaxdash.built_in.united_states_notes import CALIFORNIA_SOURCES
from vaxdash.errors import InputError
from vaxdash.places.place import Note
from vaxdash.risk.fitted import already_infected
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.risk.relative_risks import group_hazards
from vaxdash.storage.archive import SUFFIX, pack, to_archive
from vaxdash.storage.catalog import COEFFICIENTS_MEMBER, DEFAULT_JURISDICTION
from vaxdash.storage.manifest import FORMAT, FORMAT_VERSION
from vaxdash.storage.store import write_whole

STATE_BITS = 10
"""Significant bits kept of a state's estimates: they err by at most one part in a thousand, and compress well."""
EXACT_BITS = 24


def built_in_ids(reference: ReferenceData) -> list[str]:
    return [DEFAULT_JURISDICTION, *(f"us-{code.lower()}" for code in reference.states.index)]


def build_built_in(reference: ReferenceData, id: str) -> Jurisdiction:
    if id not in built_in_ids(reference):
        raise InputError(f"{id[:40]!r} is not a built-in jurisdiction. Use california, or an id such as us-tx.")
    study = id == DEFAULT_JURISDICTION
    code = "CA" if study else id.removeprefix("us-").upper()
    built = build_california(id, reference) if study else _build_state(id, code, reference)
    place = replace(built.place, keeps_life_table=study, income_group="high", contacts=f"US-{code}")
    return _compact(replace(built, place=place), EXACT_BITS if study else STATE_BITS)


def _build_state(id: str, code: str, reference: ReferenceData) -> Jurisdiction:
    """No state can have had fewer infections than confirmed cases, so there the fatality rate is lowered."""
    tables, settings = reference.state(code)
    state, confirmed = build_jurisdiction(id, tables, settings), reference.confirmed_cases(code)
    regression, usual = fit_hazards(state), state.assumptions.ifr_multiplier

    def shortfall(multiplier: float) -> float:
        other = replace(state, overrides={**state.overrides, "ifr_multiplier": multiplier})
        infected = already_infected(other, group_hazards(other, regression.daily_hazard))
        return confirmed - float(np.vdot(infected, state.place.population.people.sum(axis=(0, 3))))

    if shortfall(usual) <= 0:
        return state
    multiplier = bisect(shortfall, usual / 10, usual)
    note = Note(
        "warning",
        f"Infections and cases here are a lower bound. The fatality rate is COVID-19's times {multiplier:.2f}, which "
        f"makes past infections no fewer than the {confirmed:,.0f} cases confirmed by 30 November 2020.",
    )
    lowered = replace(settings, overrides={"ifr_multiplier": round(multiplier, 4)}, notes=(*settings.notes, note))
    return build_jurisdiction(id, tables, lowered)


def precompute(
    reference_folder: Path, out: Path, only: Sequence[str] = (), progress: Callable[[int, int], None] | None = None
) -> None:
    """Write each built-in jurisdiction, with its fitted regression, and the folder's manifest."""
    reference = ReferenceData(reference_folder)
    ids = list(only) or built_in_ids(reference)
    for done, id in enumerate(ids, start=1):
        jurisdiction = build_built_in(reference, id)
        fitted = {COEFFICIENTS_MEMBER: pack(fit_hazards(jurisdiction).coefficients.round(10) + 0.0)}
        write_whole(out / f"{id}{SUFFIX}", to_archive(jurisdiction, fitted, COMMAND), overwrite=True)
        if progress:
            progress(done, len(ids))
    description = "Synthetic populations and fitted hazards of death. Each zip file holds a manifest of its own."
    write_manifest(out, description, CALIFORNIA_SOURCES, format=FORMAT, version=FORMAT_VERSION)


def _rounded(values: Floats, bits: int) -> Floats:
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2**bits), exponent - bits))


def _compact(jurisdiction: Jurisdiction, bits: int) -> Jurisdiction:
    """Drop digits that mean nothing, keeping every cell's people."""
    population = jurisdiction.place.population
    members, cells = population.people[..., :-1], population.people.sum(axis=-1).round(6)
    has_rest = population.people[..., -1] > 0.01 * cells  # Only then can the rest take up the members' rounding.
    members = np.where(has_rest[..., None], _rounded(members, bits), _rounded(members, EXACT_BITS))
    rest = np.where(has_rest, cells - members.sum(axis=-1), population.people[..., -1].round(6))
    population = replace(
        population,
        people=np.concatenate([members, _rounded(rest, EXACT_BITS)[..., None]], axis=-1),
        life_expectancy=_rounded(population.life_expectancy, bits),
        prevalence={name: _rounded(values, bits) for name, values in population.prevalence.items()},
    )
    ratios = jurisdiction.epidemic.recent_ratio
    deaths = _rounded(jurisdiction.epidemic.deaths, bits + 6)
    epidemic = replace(
        jurisdiction.epidemic, deaths=deaths, recent_ratio=None if ratios is None else _rounded(ratios, 16)
    )
    return replace(jurisdiction, place=replace(jurisdiction.place, population=population), fitted=epidemic)
