"""A jurisdiction as one zip file: `manifest.json`, `checks.json`, any `settings.json`, and a member for each array.

An array is little-endian float64 in C order, stored as eight planes: every value's first byte, then every second byte,
and so on, which compresses far better. Its shape follows from the manifest, so the size of every member is known
before it is unpacked.
"""

import io
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

import numpy as np
import orjson
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.errors import InputError, explain
from vaxdash.places.bands import check_bands
from vaxdash.places.limits import MAX_PEOPLE, check_size
from vaxdash.places.place import Place
from vaxdash.places.population import Population
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.jurisdiction import Check, Epidemic, Jurisdiction
from vaxdash.storage.manifest import FORMAT, FORMAT_VERSION, Manifest, StoredCheck, from_version_1

MAX_ARCHIVE_BYTES = 50_000_000
MAX_JSON_BYTES = 4_000_000
MAX_MEMBERS = 100
SUFFIX = ".vaxdash.zip"
_OF_PLACE = tuple(field.name for field in fields(Place) if field.name != "population")
_FIT_SETTINGS = "settings.json"
_JSON_OBJECT = TypeAdapter(dict[str, Any])
_CHECKS = TypeAdapter(dict[str, StoredCheck])


def to_archive(
    jurisdiction: Jurisdiction, extra: Mapping[str, bytes] | None = None, command: str | None = None
) -> bytes:
    """The same jurisdiction always gives the same bytes. They hold neither its id nor anything about access to it."""
    place, population, epidemic = jurisdiction.place, jurisdiction.place.population, jurisdiction.fitted
    manifest = Manifest(
        people=round(place.people),
        start=epidemic.start if epidemic else None,
        end=epidemic.end if epidemic else None,
        exposure_days=epidemic.window_days if epidemic else None,
        regions=population.regions,
        ages=population.levels("age"),
        sexes=population.sexes,
        races=population.races,
        groups=population.groups,
        conditions=tuple(population.prevalence),
        prior_deaths=epidemic.prior_deaths if epidemic else 0,
        unobserved_factors=epidemic.unobserved_factors if epidemic else (),
        disease=epidemic.disease if epidemic else None,
        overrides=dict(jurisdiction.overrides),
        command=command,
        **{name: getattr(place, name) for name in _OF_PLACE},
    )
    checks = {
        name: {"statement": check.statement, "columns": None if check.table is None else check.table.to_dict("list")}
        for name, check in (epidemic.checks if epidemic else {}).items()
    }
    optional = {
        "deaths": epidemic.deaths if epidemic else None,
        "vulnerability": population.vulnerability,
        "recent_ratio": epidemic.recent_ratio if epidemic else None,
    }
    members = {
        "manifest.json": manifest.model_dump_json(indent=1).encode(),
        "checks.json": orjson.dumps(checks),
        "people": pack(np.moveaxis(population.people, -1, 0)),
        "life_expectancy": pack(np.moveaxis(population.life_expectancy, -1, 0)),
        "prevalence": pack(np.array(list(population.prevalence.values()))),
        **{name: pack(values) for name, values in optional.items() if values is not None},
        **({_FIT_SETTINGS: orjson.dumps(jurisdiction.fit_settings)} if jurisdiction.fit_settings else {}),
        **(extra or {}),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def from_archive(data: bytes, id: str) -> Jurisdiction:
    """Read an archive from anywhere, refusing whatever is oversized, damaged or impossible."""
    if len(data) > MAX_ARCHIVE_BYTES:
        raise InputError(f"The file is larger than {MAX_ARCHIVE_BYTES // 10**6} MB, which no stored jurisdiction is.")
    with opened(io.BytesIO(data)) as archive:
        return read_jurisdiction(archive, id)


@contextmanager
def opened(stream: io.BufferedIOBase) -> Iterator[zipfile.ZipFile]:
    """Open an archive. Any fault met while reading it becomes one plain message."""
    try:
        with zipfile.ZipFile(stream) as archive:
            if len(archive.infolist()) > MAX_MEMBERS:
                raise ValueError("it has too many members")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError) as error:
        cause = explain(error)[0] if isinstance(error, ValidationError) else error
        raise InputError(
            f"This is not a stored jurisdiction, or it is damaged ({str(cause)[:200].rstrip('.')}). "
            "Download or export it again, and use that file unchanged."
        ) from None


def read_member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    if name not in archive.namelist():
        raise ValueError(f"it has no {name}")
    info = archive.getinfo(name)
    if info.file_size > most_bytes or info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} unpacks to more than it should")
    with archive.open(info) as member:
        return member.read(most_bytes + 1)


def read_manifest(archive: zipfile.ZipFile) -> Manifest:
    values = orjson.loads(read_member(archive, "manifest.json", MAX_JSON_BYTES))
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise ValueError("its manifest is of another format")
    if values.get("version") not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"This jurisdiction is stored in version {str(values.get('version'))[:20]} of the format, and this vaxdash "
            f"reads up to version {FORMAT_VERSION}. Upgrade vaxdash."
        )
    manifest = Manifest.model_validate(values)
    return from_version_1(manifest) if manifest.version == 1 else manifest


def read_jurisdiction(archive: zipfile.ZipFile, id: str) -> Jurisdiction:
    manifest = read_manifest(archive)
    shape, groups = manifest.shape, len(manifest.groups)
    check_size(
        shape,
        groups,
        manifest.conditions,
        Assumptions.with_overrides(manifest.overrides, manifest.disease).condition_hazard_ratios,
    )
    ages = tuple(AgeBand.from_label(label) for label in manifest.ages)
    check_bands(ages, "The stored jurisdiction", gaps_allowed=False)

    def by_group(name: str, most: float) -> Floats:
        values = np.ascontiguousarray(np.moveaxis(unpack(archive, name, (groups, *shape), 0, most), 0, -1))
        values.flags.writeable = False
        return values

    def by_region(name: str, least: float, most: float) -> Floats | None:
        return unpack(archive, name, shape[:1], least, most) if name in archive.namelist() else None

    people = by_group("people", MAX_PEOPLE)
    if not 0 < people.sum() <= MAX_PEOPLE * 1.001:
        raise ValueError("it has no people, or more than there are")
    prevalence = unpack(archive, "prevalence", (len(manifest.conditions), *shape), 0, 1)
    population = Population(
        regions=manifest.regions,
        ages=ages,
        sexes=manifest.sexes,
        races=manifest.races,
        groups=manifest.groups,
        people=people,
        life_expectancy=by_group("life_expectancy", 1e6),
        prevalence=dict(zip(manifest.conditions, prevalence, strict=True)),
        vulnerability=by_region("vulnerability", 0, 1),
    )
    checks = _CHECKS.validate_json(read_member(archive, "checks.json", MAX_JSON_BYTES))
    place = Place(population=population, **{name: getattr(manifest, name) for name in _OF_PLACE})
    settings = None
    if _FIT_SETTINGS in archive.namelist():
        text = read_member(archive, _FIT_SETTINGS, MAX_JSON_BYTES)
        _JSON_OBJECT.validate_json(text)  # It refuses what is nested too deep to be written again.
        settings = orjson.loads(text)
    if manifest.start is None or manifest.end is None:
        return Jurisdiction(id, place, overrides=manifest.overrides, fit_settings=settings)
    deaths = unpack(archive, "deaths", shape, 0, MAX_PEOPLE)
    if not 1e-6 < deaths[people.any(axis=-1)].sum() <= people.sum():
        raise ValueError("it has no deaths, or more deaths than people")
    epidemic = Epidemic(
        deaths=deaths,
        recent_ratio=by_region("recent_ratio", 1e-20, 1e20),
        disease=manifest.disease,
        start=manifest.start,
        end=manifest.end,
        exposure_days=manifest.exposure_days,
        prior_deaths=manifest.prior_deaths,
        unobserved_factors=manifest.unobserved_factors,
        checks={name: _check(name, check) for name, check in checks.items()},
    )
    return Jurisdiction(id, place, epidemic, manifest.overrides, settings)


def _check(name: str, stored: StoredCheck) -> Check:
    return Check(stored.statement, None if stored.columns is None else check_table(name, pd.DataFrame(stored.columns)))


def pack(values: Floats) -> bytes:
    return np.ascontiguousarray(values, dtype="<f8").reshape(-1, 1).view(np.uint8).T.tobytes()


def unpack(archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], least: float, most: float) -> Floats:
    """A read-only array, since every thread shares it."""
    size = 8 * math.prod(shape)
    planes = read_member(archive, name, size)
    if len(planes) != size:
        raise ValueError(f"{name} does not have the size that the manifest implies")
    values = np.frombuffer(np.frombuffer(planes, np.uint8).reshape(8, -1).T.tobytes(), "<f8").reshape(shape)
    if not ((least <= values) & (values <= most)).all():
        raise ValueError(f"{name} holds an impossible value")
    return values
