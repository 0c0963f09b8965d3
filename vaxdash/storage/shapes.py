"""Outlines of a jurisdiction's regions, for a map that needs no outside host."""

import gzip
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import orjson

from vaxdash import phrases
from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.places.place import Note
from vaxdash.resources import PRECOMPUTED
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.country_maps import RegionMap, Ring, country_map
from vaxdash.storage.store import write_whole

SHAPES = PRECOMPUTED / "shapes"
FORMAT_VERSION = 1
EARTH_RADIUS_KM = 6371
_FILE = "counties.json.gz"
_FIRST_TERRITORY = "60"
_MOST_NAMED = 12


def region_shapes(jurisdiction: Jurisdiction) -> dict[str, list[Ring]] | None:
    """Each region's closed outlines, in kilometres east and north of the centre; None unless regions are US counties.

    Counties of one region are merged. There are no holes: regions come largest first, so that drawing them in order
    leaves an enclave on top. A region whose counties are unknown is left out.
    """
    regions = tuple(
        (region, tuple(codes))
        for region, codes in jurisdiction.place.counties.items()
        if region in jurisdiction.place.population.regions
    )
    return _shapes(regions) or None if regions else None


def region_map(jurisdiction: Jurisdiction) -> RegionMap | None:
    """Of US counties, or of a country's regions."""
    counties = region_shapes(jurisdiction)
    return RegionMap(counties) if counties else country_map(jurisdiction)


def with_map_note(jurisdiction: Jurisdiction) -> Jurisdiction:
    """With a note of the regions that have no outline, as the counties that the Census drew after 2017 have none."""
    place = jurisdiction.place
    if not place.counties or len(place.population.regions) < 2:
        return jurisdiction
    known = _atlas()[1]
    drawn = {region for region, codes in place.counties.items() if all(code in known for code in codes)}
    lacking = [place.region_name(region) for region in place.population.regions if region not in drawn]
    if not lacking:
        return jurisdiction
    names = phrases.listing(
        [*lacking[:_MOST_NAMED], *([f"{len(lacking) - _MOST_NAMED} more"] * (len(lacking) > _MOST_NAMED))]
    )
    text = f"The map has no outline for {names}: its counties are those of 2017. Bars may be shown in its place."
    return replace(jurisdiction, place=replace(place, notes=(*place.notes, Note("warning", text))))


@lru_cache(maxsize=8)
def _shapes(regions: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, list[Ring]]:
    counties = _atlas()[1]
    outlines = {
        region: _outlines(arc for code in set(codes) for arc in counties.get(code, ())) for region, codes in regions
    }
    if not any(outlines.values()):
        return {}
    points = np.concatenate([ring for rings in outlines.values() for ring in rings])
    centre = centre_of(points)
    projected = {region: [project(ring, centre) for ring in rings] for region, rings in outlines.items()}
    # A city may be too small for the atlas to give it any area. It keeps its sliver, or its state would have no map.
    outer = {
        region: [ring for ring in rings if clockwise_area(ring) > 0] or rings for region, rings in projected.items()
    }
    order = sorted(
        (region for region in outer if outer[region]), key=lambda region: -sum(map(clockwise_area, outer[region]))
    )
    return {region: [[(x, y) for x, y in ring.round(1).tolist()] for ring in outer[region]] for region in order}


@cache
def _atlas() -> tuple[list[list[list[int]]], dict[str, list[int]], Floats, Floats]:
    atlas = orjson.loads(gzip.decompress((SHAPES / _FILE).read_bytes()))
    return atlas["arcs"], atlas["counties"], np.array(atlas["scale"]), np.array(atlas["translate"])


def _outlines(arcs: Iterable[int]) -> list[Floats]:
    """Join TopoJSON arcs into rings of (longitude, latitude) in radians, without the borders inside the region."""
    steps, _, scale, translate = _atlas()
    uses = Counter(arcs)
    starting_at: dict[tuple[int, ...], list[list[list[int]]]] = {}
    for arc in sorted(uses):
        if ~arc not in uses:
            path = np.cumsum(steps[max(arc, ~arc)], axis=0)[:: 1 if arc >= 0 else -1].tolist()
            starting_at.setdefault(tuple(path[0]), []).append(path)
    rings = []
    for paths in starting_at.values():
        while paths:
            ring = paths.pop()
            while ring[-1] != ring[0] and starting_at.get(tuple(ring[-1])):
                ring += starting_at[tuple(ring[-1])].pop()[1:]
            rings.append(np.radians(np.array([*ring[:-1], ring[0]]) * scale + translate))
    return rings


def centre_of(points: Floats) -> Floats:
    """The mean (longitude, latitude) in radians, which is right across the 180th meridian too."""
    return np.asarray(np.arctan2(np.sin(points).sum(axis=0), np.cos(points).sum(axis=0)))


def project(points: Floats, centre: Floats) -> Floats:
    """Lambert's azimuthal equal-area projection."""
    east, latitude = points[:, 0] - centre[0], points[:, 1]
    toward = np.cos(latitude) * np.cos(east)
    stretch = np.sqrt(2 / (1 + np.sin(centre[1]) * np.sin(latitude) + np.cos(centre[1]) * toward))
    x, y = np.cos(latitude) * np.sin(east), np.cos(centre[1]) * np.sin(latitude) - np.sin(centre[1]) * toward
    return np.asarray(EARTH_RADIUS_KM * stretch[:, None] * np.column_stack([x, y]))


def clockwise_area(ring: Floats) -> float:
    return float(ring[1:, 0] @ ring[:-1, 1] - ring[:-1, 0] @ ring[1:, 1]) / 2


def precompute_shapes(package: Path, out: Path) -> None:
    """Keep the states' counties from an unpacked copy of the npm package us-atlas, with its notice."""
    try:
        topology = orjson.loads((package / "counties-10m.json").read_bytes())
        release = orjson.loads((package / "package.json").read_bytes())["version"]
        notice = (package / "LICENSE").read_bytes()
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be read. Name the folder of the unpacked package us-atlas."
        ) from None
    counties = {}
    for county in topology["objects"]["counties"]["geometries"]:
        polygons = [county["arcs"]] if county["type"] == "Polygon" else county.get("arcs", [])
        if county["id"] < _FIRST_TERRITORY:
            counties[county["id"]] = [arc for polygon in polygons for ring in polygon for arc in ring]
    atlas = {"version": FORMAT_VERSION, **topology["transform"], "arcs": topology["arcs"], "counties": counties}
    manifest = {
        "version": FORMAT_VERSION,
        "description": "TopoJSON arcs, and the arcs around each US county by FIPS code.",
        "command": "vaxdash precompute REFERENCE_FOLDER --atlas US_ATLAS_FOLDER",
        "sources": [
            f"us-atlas {release} (ISC; see LICENSE), from the US Census Bureau's cartographic boundaries of 2017"
        ],
    }
    write_whole(out / _FILE, gzip.compress(orjson.dumps(atlas), mtime=0), overwrite=True)
    write_whole(out / "LICENSE", notice, overwrite=True)
    write_whole(out / "manifest.json", orjson.dumps(manifest, option=orjson.OPT_INDENT_2) + b"\n", overwrite=True)
