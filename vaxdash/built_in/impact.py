"""Building `precomputed/impact`."""

import gzip
import hashlib
import json
from functools import partial
from pathlib import Path

from vaxdash.built_in.command import run
from vaxdash.impact.stored import FORMAT_VERSION, SHIPPED, store
from vaxdash.intake.impact.data import input_files
from vaxdash.intake.impact.files import read_surveillance
from vaxdash.storage.store import write_whole

CREDIT = (
    "Weekly cases, hospitalizations and deaths from the California Department of Public Health, and doses from the "
    "California Health and Human Services open-data portal, as aggregated by Tan et al. (2022), JAMA Network Open "
    "5(4):e228526, in github.com/sophttan/ca-vaccine-impact at commit 1a76384, with the authors' parameter draws."
)


def rebuild(data_folder: Path, folder: Path) -> None:
    """The source is a folder of California's surveillance tables, which are not distributed with vaxdash."""
    files = input_files(data_folder)
    result = store(read_surveillance(files, "California"), every_repair=True)
    manifest = {
        "version": FORMAT_VERSION,
        "command": "python -m vaxdash.impact.rebuild DATA_FOLDER",
        "files": {SHIPPED.name: "Both models' estimates for every variant and repair, without the surveillance counts"},
        "sources": [CREDIT],
        "inputs_sha256": {file.name: hashlib.sha256(file.data).hexdigest() for file in files},
    }
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / SHIPPED.name, gzip.compress(result.to_json().encode(), mtime=0), overwrite=True)
    write_whole(folder / "manifest.json", f"{json.dumps(manifest, indent=1)}\n".encode(), overwrite=True)


main = partial(run, rebuild, SHIPPED.parent)
