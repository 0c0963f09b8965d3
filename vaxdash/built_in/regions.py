"""Building `precomputed/regions/` from the reference data."""

import gzip
import io
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.built_in.files import read_reference, write_manifest
from vaxdash.diseases.profile import SEXES
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.country_regions import ARCHIVE
from vaxdash.storage.shapes import centre_of, clockwise_area, project
from vaxdash.storage.store import write_whole

PUBLISHERS = {
    "cod_ps": "OCHA, UNFPA and the national statistical office (COD-PS, CC BY)",
    "eurostat": "Eurostat (CC BY)",
    "mistry2021": "Mistry et al. (2021, Apache-2.0)",
    "census_india": "the Census of India, table C-14",
}
MAP_CREDITS = {
    "ne_datamaps": "Natural Earth, about 2014",
    "ne_superset": "Apache Superset's country maps (Apache-2.0)",
    "geoboundaries": "geoBoundaries and RCMRD (CC BY 4.0)",
}
SOURCES = (
    *(
        f"People by region: {publisher}; from public copies, and turned into shares"
        for publisher in PUBLISHERS.values()
    ),
    "Seven Russian regions' totals: WorldPop (CC BY 4.0)",
    *(f"Outlines: {credit}; joined, simplified and projected" for credit in MAP_CREDITS.values()),
    "Outlines were matched to regions by name, and 149 of those matches are model-labelled",
    "The text of the Apache License 2.0 is in ../contacts/LICENSE",
)
_CAVEATS = {"IND": "These are the states of that year, with no Telangana or Ladakh."}
_UNDATED = {"mistry2021": "about 2010"}
_MAIN_LAND = 0.005
"""An island with this share of the country's area is drawn wherever it lies."""
_MAP_MARGIN = 0.1


def regional_shares(rows: pd.DataFrame, codes: list[str]) -> Floats:
    """(region, age, sex). A band is shared as the source's people in the bands that overlap it, or else as everyone."""
    region, last_age = pd.Index(codes).get_indexer(pd.Index(rows["region_id"])), rows["age_end"].fillna(np.inf)
    totals = np.bincount(region, rows["people"], len(codes))
    shares = np.empty((len(codes), len(COUNTRY_BANDS), len(SEXES)))
    for age, band in enumerate(COUNTRY_BANDS):
        overlaps = (last_age >= band.low) & (rows["age"] <= (np.inf if band.high is None else band.high))
        for position, sex in enumerate(SEXES):
            people = np.bincount(region, rows["people"] * (overlaps & rows["sex"].isin([sex, "both"])), len(codes))
            shares[:, age, position] = people / people.sum() if people.any() else totals / totals.sum()
    return shares


def projected_outlines(features: list[dict[str, Any]], names: dict[str, str]) -> dict[str, Any]:
    """Each region's outer rings, in kilometres. Far islets are left out, or the rest would be too small to read."""
    rings: dict[str, list[Floats]] = {}
    for feature in features:
        shape = feature["geometry"]
        polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
        rings[names[feature["properties"]["region_id"]]] = [np.radians(polygon[0]) for polygon in polygons]
    centre = centre_of(np.concatenate([ring for own in rings.values() for ring in own]))

    def area(ring: Floats) -> float:
        return abs(clockwise_area(ring))

    rings = {name: sorted((project(ring, centre) for ring in own), key=area)[::-1] for name, own in rings.items()}
    least = _MAIN_LAND * sum(area(ring) for own in rings.values() for ring in own)
    main = np.concatenate([ring for own in rings.values() for ring in own if ring is own[0] or area(ring) >= least])
    margin = _MAP_MARGIN * np.ptp(main, axis=0).max()
    low, high = main.min(axis=0) - margin, main.max(axis=0) + margin
    return {
        name: [(ring.round(1) + 0.0).tolist() for ring in own if ((low <= ring) & (ring <= high)).all(axis=1).any()]
        for name, own in rings.items()
    }


def precompute_regions(reference: Path, out: Path) -> None:
    listed = read_reference(reference, "data/regions/countries.csv")
    regions, people = (read_reference(reference, f"data/regions/{name}.csv.gz") for name in ("regions", "population"))
    outlines = orjson.loads(gzip.decompress((reference / "data/regions/outlines.json.gz").read_bytes()))
    members: dict[str, Any] = {"mapped": {}}
    about = {}
    for row in listed.to_dict("records"):
        code, id, has_map = row["iso3"], row["iso3"].lower(), row["map"] == "complete"
        own = regions[regions["iso3"] == code].sort_values("region")
        names = dict(zip(own["region_id"], own["region"], strict=True))
        shares = regional_shares(people[people["iso3"] == code], list(names))
        members[id] = {"names": list(names.values()), "codes": list(names), "shares": shares.round(9).tolist()}
        if has_map:
            members[f"{id}-outlines"] = projected_outlines(outlines[code]["features"], names)
            members["mapped"][id] = names
        about[id] = {
            "regions": len(names),
            "source": row["source"],
            "year": _UNDATED.get(row["source"], "") if pd.isna(row["year"]) else f"{row['year']:.0f}",
            "only_totals": row["detail"] == "totals",
            "ages_differ": bool(row["ages_differ_by_region"]),
            "caveat": _CAVEATS.get(code, ""),
            "map": row["outline_source"] if has_map else None,
        }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(f"{name}.json"), orjson.dumps(content), zipfile.ZIP_DEFLATED)
    write_whole(out / ARCHIVE, stream.getvalue(), overwrite=True)
    description = "Each region's share of its country's people by age and sex, and its outline in kilometres."
    write_manifest(out, description, SOURCES, publishers=PUBLISHERS, map_credits=MAP_CREDITS, countries=about)
