"""Reading the reference data, and writing what is computed from it."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import orjson
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.storage.store import write_whole

COMMAND = "vaxdash precompute REFERENCE_FOLDER"


def read_reference(folder: Path, name: str) -> pd.DataFrame:
    if not (folder / name).is_file():
        raise InputError(f"{folder / name} is missing. Name the folder that holds data/ and published/.")
    return pd.read_csv(folder / name, dtype={"fips": str, "region_id": str})


def write_arrays(path: Path, **arrays: Floats) -> None:
    """As `numpy.savez_compressed` in single precision, but the same arrays always give the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, values in arrays.items():
            member = io.BytesIO()
            np.save(member, values.astype(np.float32))
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED)
    write_whole(path, stream.getvalue(), overwrite=True)


def write_manifest(folder: Path, description: str, sources: Sequence[str], **more: object) -> None:
    manifest = {"version": 1, "description": description, "command": COMMAND, "sources": sources, **more}
    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
    write_whole(folder / "manifest.json", orjson.dumps(manifest, option=options), overwrite=True)
