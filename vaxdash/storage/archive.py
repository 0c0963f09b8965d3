"""A jurisdiction as one zip file: `manifest.json`, `checks.json`, and a member for each array.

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
from vaxdash.storage.manifest import FORMAT, FORMAT_VERSION, Manifest, StoredCheck

MAX_ARCHIVE_BYTES = 50_000_000
MAX_JSON_BYTES = 4_000_000
MAX_MEMBERS = 100
SUFFIX = ".vaxdash.zip"
_CHECKS = TypeAdapter(dict[str, StoredCheck])


def to_archive(
    jurisdiction: Jurisdiction, extra: Mapping[str, bytes] | None = None, command: str | None = None
) -> bytes:
    """The same jurisdiction always gives the same bytes. They hold neither its id nor anything about access to it."""
    population = jurisdiction.place.population
    manifest = Manifest(
        name=jurisdiction.place.name,
        people=round(jurisdiction.place.people),
        start=jurisdiction.epidemic.start,
        end=jurisdiction.epidemic.end,
        exposure_days=jurisdiction.epidemic.window_days,
        regions=population.regions,
        ages=population.levels("age"),
        sexes=population.sexes,
        races=population.races,
        groups=population.groups,
        conditions=tuple(population.prevalence),
        counties=dict(jurisdiction.place.counties),
        region_names=dict(jurisdiction.place.region_names),
        quota=jurisdiction.place.quota,
        prior_deaths=jurisdiction.epidemic.prior_deaths,
        unobserved_factors=jurisdiction.epidemic.unobserved_factors,
        overrides=dict(jurisdiction.overrides),
        notes=jurisdiction.place.notes,
        sources=jurisdiction.place.sources,
        command=command,
    )
    checks = {
        name: {"statement": check.statement, "columns": None if check.table is None else check.table.to_dict("list")}
        for name, check in jurisdiction.epidemic.checks.items()
    }
    members = {
        "manifest.json": manifest.model_dump_json(indent=1).encode(),
        "checks.json": orjson.dumps(checks),
        "people": pack(np.moveaxis(population.people, -1, 0)),
        "life_expectancy": pack(np.moveaxis(population.life_expectancy, -1, 0)),
        "prevalence": pack(np.array(list(population.prevalence.values()))),
        "deaths": pack(jurisdiction.epidemic.deaths),
        **({} if population.vulnerability is None else {"vulnerability": pack(population.vulnerability)}),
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
    fields = orjson.loads(read_member(archive, "manifest.json", MAX_JSON_BYTES))
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise ValueError("its manifest is of another format")
    if fields.get("version") != FORMAT_VERSION:
        raise InputError(
            f"This jurisdiction is stored in version {str(fields.get('version'))[:20]} of the format, and this vaxdash "
            f"reads version {FORMAT_VERSION}. Upgrade vaxdash."
        )
    return Manifest.model_validate(fields)


def read_jurisdiction(archive: zipfile.ZipFile, id: str) -> Jurisdiction:
    manifest = read_manifest(archive)
    shape, groups = manifest.shape, len(manifest.groups)
    check_size(
        shape, groups, manifest.conditions, Assumptions.with_overrides(manifest.overrides).condition_hazard_ratios
    )
    ages = tuple(AgeBand.from_label(label) for label in manifest.ages)
    check_bands(ages, "The stored jurisdiction", gaps_allowed=False)

    def by_group(name: str, most: float) -> Floats:
        values = np.ascontiguousarray(np.moveaxis(unpack(archive, name, (groups, *shape), 0, most), 0, -1))
        values.flags.writeable = False
        return values

    people, deaths = by_group("people", MAX_PEOPLE), unpack(archive, "deaths", shape, 0, MAX_PEOPLE)
    if not 1e-6 < deaths[people.any(axis=-1)].sum() <= people.sum() <= MAX_PEOPLE * 1.001:
        raise ValueError("it has no deaths, or more deaths than people")
    prevalence = unpack(archive, "prevalence", (len(manifest.conditions), *shape), 0, 1)
    ranked = "vulnerability" in archive.namelist()
    population = Population(
        regions=manifest.regions,
        ages=ages,
        sexes=manifest.sexes,
        races=manifest.races,
        groups=manifest.groups,
        people=people,
        life_expectancy=by_group("life_expectancy", 1e6),
        prevalence=dict(zip(manifest.conditions, prevalence, strict=True)),
        vulnerability=unpack(archive, "vulnerability", shape[:1], 0, 1) if ranked else None,
    )
    checks = _CHECKS.validate_json(read_member(archive, "checks.json", MAX_JSON_BYTES))
    place = Place(
        name=manifest.name,
        population=population,
        quota=manifest.quota,
        counties=manifest.counties,
        region_names=manifest.region_names,
        notes=manifest.notes,
        sources=manifest.sources,
    )
    epidemic = Epidemic(
        deaths=deaths,
        start=manifest.start,
        end=manifest.end,
        exposure_days=manifest.exposure_days,
        prior_deaths=manifest.prior_deaths,
        unobserved_factors=manifest.unobserved_factors,
        checks={name: _check(name, check) for name, check in checks.items()},
    )
    return Jurisdiction(id, place, epidemic, manifest.overrides)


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
