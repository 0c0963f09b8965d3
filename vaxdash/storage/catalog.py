"""Finding and opening jurisdictions, built in or stored.

Every call looks at the file first, so a jurisdiction that another process replaced or deleted is never served stale.
The few opened last stay in memory.
"""

import hashlib
import io
import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.places import countries, country_regions
from vaxdash.risk.fitting.hazard_model import HazardModel
from vaxdash.risk.fitting.hazards import fit_hazards, hazard_model
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage import store
from vaxdash.storage.archive import SUFFIX, opened, read_jurisdiction, read_manifest, to_archive, unpack
from vaxdash.storage.cache import Arrays, cached_arrays
from vaxdash.storage.countries import country
from vaxdash.storage.loaded_once import loaded_once

DEFAULT_JURISDICTION = "california"
COEFFICIENTS_MEMBER = "coefficients"
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class OpenJurisdiction:
    """One version of a jurisdiction, with the key and the hazards that belong to that very version."""

    jurisdiction: Jurisdiction
    content_key: str
    coefficients: Floats | None
    """A built-in jurisdiction ships with its regression fitted, which spares the first page loading statsmodels."""

    @property
    def hazards(self) -> HazardModel:
        return _hazards(self)


@loaded_once(keep=6, weight=lambda hazards: hazards.covariance_root.nbytes / 4e6)
def _hazards(opened: OpenJurisdiction) -> HazardModel:
    def fit() -> Arrays:
        place, known = opened.jurisdiction, opened.coefficients
        return vars(fit_hazards(place) if known is None else hazard_model(place, known))

    return HazardModel(**cached_arrays(f"hazards {opened.content_key}", fit))


def open_jurisdiction(id: str, year: int | None = None) -> OpenJurisdiction:
    """One that is stored wins over a country with the same id."""
    path = store.path_of(id)
    if id in countries.countries() and not os.path.lexists(path):
        return _open_country(id, year or countries.YEARS[0])
    if year is not None:
        raise InputError("Only the built-in countries have a choice of year. Leave it out.", "year")
    try:
        return _open(id, path, _stamp(path))
    except (FileNotFoundError, NotADirectoryError):
        raise store.not_found(id) from None
    except OSError as error:
        raise InputError(f"{id!r} cannot be read: {error.strerror}. Check the data folder.", "jurisdiction") from None
    except InputError as error:
        raise InputError(f"{id!r} cannot be opened. {error}", "jurisdiction") from None


def load_jurisdiction(id: str) -> Jurisdiction:
    return open_jurisdiction(id).jurisdiction


def load_hazards(id: str) -> HazardModel:
    return open_jurisdiction(id).hazards


def content_key(id: str, year: int | None = None) -> str:
    """A digest of the stored jurisdiction, for keying what is computed from it."""
    return open_jurisdiction(id, year).content_key


def list_jurisdictions() -> pd.DataFrame:
    """`id, name, people, regions`: the study's California, what an administrator stored, the states, then countries."""
    rows = []
    for folder in (store.listed_folder(), store.BUILT_IN):
        for path in folder.glob(f"*{SUFFIX}"):
            id = path.name.removesuffix(SUFFIX)
            try:
                if path == store.path_of(id):
                    name, people, regions = _summary(path, _stamp(path))
                    place = (id != DEFAULT_JURISDICTION, folder == store.BUILT_IN, name.casefold())
                    rows.append((place, id, name, people, regions))
            except (OSError, InputError) as error:
                _log.warning("%s is not listed: %s", path, error)
    listed = [row[1:] for row in sorted(rows)]
    taken, people = {row[0] for row in listed}, countries.arrays()["people"][:, 0].sum(axis=(1, 2, 3))
    regions_known = country_regions.described()
    world = [
        (id, about["name"], round(size), regions_known[id]["regions"] if id in regions_known else 1)
        for (id, about), size in zip(countries.countries().items(), people, strict=True)
    ]
    listed += sorted((row for row in world if row[0] not in taken), key=lambda row: row[1])
    return pd.DataFrame(listed, columns=["id", "name", "people", "regions"])


@lru_cache(maxsize=32)
def _open_country(id: str, year: int) -> OpenJurisdiction:
    jurisdiction = country(id, year)
    return OpenJurisdiction(jurisdiction, hashlib.sha256(to_archive(jurisdiction)).hexdigest(), None)


def _stamp(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=1024)
def _summary(path: Path, stamp: tuple[int, ...]) -> tuple[str, int, int]:
    with path.open("rb") as stream, opened(stream) as archive:
        manifest = read_manifest(archive)
    return manifest.name, round(manifest.people), len(manifest.regions)


@loaded_once(keep=6)
def _open(id: str, path: Path, stamp: tuple[int, ...]) -> OpenJurisdiction:
    content, coefficients = path.read_bytes(), None
    with opened(io.BytesIO(content)) as archive:
        jurisdiction = read_jurisdiction(archive, id)
        if store.is_built_in(id):
            coefficients = unpack(
                archive, COEFFICIENTS_MEMBER, (1 + sum(jurisdiction.epidemic.deaths.shape),), -np.inf, np.inf
            )
    return OpenJurisdiction(jurisdiction, hashlib.sha256(content).hexdigest(), coefficients)


def load_fit_settings(id: str) -> Mapping[str, Any]:
    """The settings file that a jurisdiction was fitted with."""
    jurisdiction = load_jurisdiction(id)
    if jurisdiction.fit_settings is None:
        message = f"{jurisdiction.place.name} has no stored settings: it is built in, or an earlier vaxdash fitted it."
        raise InputError(f"{message} Fit your files again to store them.", "jurisdiction")
    return jurisdiction.fit_settings
