"""Building `precomputed/jurisdictions/` from the reference data."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import orjson

from vaxdash.arrays import Floats
from vaxdash.built_in.california import build_california
from vaxdash.built_in.united_states import ReferenceData
from vaxdash.built_in.united_states_notes import CALIFORNIA_SOURCES
from vaxdash.errors import InputError
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.archive import SUFFIX, pack, to_archive
from vaxdash.storage.catalog import COEFFICIENTS_MEMBER, DEFAULT_JURISDICTION
from vaxdash.storage.manifest import FORMAT, FORMAT_VERSION
from vaxdash.storage.store import write_whole

COMMAND = "vaxdash precompute REFERENCE_FOLDER"
STATE_BITS = 10
"""Significant bits kept of a state's estimates: they err by at most one part in a thousand, and compress well."""
EXACT_BITS = 24


def built_in_ids(reference: ReferenceData) -> list[str]:
    return [DEFAULT_JURISDICTION, *(f"us-{code.lower()}" for code in reference.states.index)]


def build_built_in(reference: ReferenceData, id: str) -> Jurisdiction:
    if id not in built_in_ids(reference):
        raise InputError(f"{id[:40]!r} is not a built-in jurisdiction. Use california, or an id such as us-tx.")
    if id == DEFAULT_JURISDICTION:
        return _compact(build_california(id, reference), EXACT_BITS)
    return _compact(build_jurisdiction(id, *reference.state(id.removeprefix("us-").upper())), STATE_BITS)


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
    manifest = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "description": "Synthetic populations and fitted hazards of death. Each zip file holds a manifest of its own.",
        "command": COMMAND,
        "sources": CALIFORNIA_SOURCES,
    }
    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
    write_whole(out / "manifest.json", orjson.dumps(manifest, option=options), overwrite=True)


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
    epidemic = replace(jurisdiction.epidemic, deaths=_rounded(jurisdiction.epidemic.deaths, bits + 6))
    return replace(jurisdiction, place=replace(jurisdiction.place, population=population), epidemic=epidemic)
