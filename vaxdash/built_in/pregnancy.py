"""Building `precomputed/pregnancy/` from the reference data."""

from pathlib import Path

import orjson

from vaxdash.built_in.files import read_reference, write_manifest
from vaxdash.places.pregnancy import SOURCE
from vaxdash.storage.store import write_whole

BAND_YEARS = 5


def precompute_pregnancy(reference: Path, out: Path) -> None:
    shares: dict[str, dict[str, dict[str, float]]] = {}
    for (code, year), rows in read_reference(reference, "data/world/pregnancy.csv.gz").groupby(["iso3", "year"]):
        steps = dict(sorted(zip(rows["age"].tolist(), rows["share_pregnant"].tolist(), strict=True)))
        steps[max(steps) + BAND_YEARS] = 0
        shares.setdefault(str(code).lower(), {})[str(year)] = {str(age): share for age, share in steps.items()}
    write_whole(out / "shares.json", orjson.dumps(shares, option=orjson.OPT_APPEND_NEWLINE), overwrite=True)
    description = (
        "The share of women who are pregnant on any one day, by country, year and the age at which each step starts: "
        "births times 40 weeks. Pregnancies with no live birth are left out."
    )
    write_manifest(out, description, [SOURCE])
