"""Opening what an impact analysis is estimated from: tables of counts, or a stored result."""

import os
from collections.abc import Mapping
from pathlib import Path

from vaxdash.errors import InputError
from vaxdash.impact.analysis import Data
from vaxdash.impact.stored import SUFFIXES, read_stored
from vaxdash.intake.impact.files import read_surveillance
from vaxdash.tables.read import file_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def data_files(path: Path) -> list[Path]:
    """A file, or a folder's tables, or failing those its stored results."""
    if not path.is_dir():
        return [path]
    try:
        files = sorted(each for each in path.iterdir() if each.is_file() and not each.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its permissions.") from None
    stored = [each for each in files if each.name.lower().endswith(SUFFIXES)]
    tables = [each for each in files if each.suffix.lower() in TABLE_SUFFIXES and each not in stored]
    return [each for each in tables if not each.name.lower().startswith(("readme", "licen"))] or stored


def read_data(source: str | os.PathLike[str] | Mapping[str, bytes], name: str = "your data") -> Data:
    """Read a folder of tables, one table, a stored result, or files' contents by their names."""
    if not isinstance(source, Mapping):
        if not (paths := data_files(Path(source))):
            raise InputError(f"{source} holds no tables. Put a CSV file of cases by week and age group in it.")
        source = {path.name: file_bytes(path) for path in paths}
    stored = [file for file in source if file.lower().endswith(SUFFIXES)]
    if stored and len(source) > 1:
        raise InputError(f"{stored[0]} is opened by itself, as a stored result. Remove it, or remove the other files.")
    if stored:
        return read_stored(source[stored[0]], stored[0])
    return read_surveillance(source, " ".join(name.split())[:80] or "your data")
