"""Opening what an impact analysis is estimated from: tables of counts, or a stored result."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from vaxdash.errors import InputError
from vaxdash.impact.analysis import Data
from vaxdash.impact.stored import SUFFIXES, read_stored
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.impact.files import read_surveillance, sheets_apart
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, corrected, with_saved

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def data_files(path: Path) -> list[Path]:
    """A file, or a folder's tables, or failing those its stored results."""
    if not path.is_dir():
        return [path]
    try:
        files = sorted(entry for entry in path.iterdir() if entry.is_file() and not entry.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its permissions.") from None
    stored = [file for file in files if file.name.lower().endswith(SUFFIXES)]
    tables = [file for file in files if file.suffix.lower() in TABLE_SUFFIXES and file not in stored]
    return [table for table in tables if not table.name.lower().startswith(("readme", "licen"))] or stored


def read_data(
    source: str | os.PathLike[str] | Mapping[str, bytes],
    name: str = "your data",
    corrections: Mapping[str, Corrections] | None = None,
) -> Data:
    """Read a folder of tables, one table, a stored result, or files' contents by their names.

    `corrections` say how to read a file, by its name.
    """
    return read_files(tables_of(input_files(source), corrections or {}), name)


def tables_of(files: Sequence[InputFile], saved: Mapping[str, Corrections]) -> list[InputFile]:
    """A file for each table, with its saved reading. One whose file is not here goes to a file that has none."""
    return with_saved(sheets_apart(corrected(file, saved) for file in files), saved)


def input_files(source: str | os.PathLike[str] | Mapping[str, bytes]) -> list[InputFile]:
    if isinstance(source, Mapping):
        return [InputFile("surveillance", name, content) for name, content in source.items()]
    if not (paths := data_files(Path(source))):
        raise InputError(f"{source} holds no tables. Put a CSV file of cases by week and age group in it.")
    return [InputFile.from_path("surveillance", path) for path in paths]


def read_files(files: Sequence[InputFile], name: str, reader: Reader | None = None) -> Data:
    stored = [file for file in files if file.name.lower().endswith(SUFFIXES)]
    if stored and len(files) > 1:
        raise InputError(f"{stored[0].name} is opened by itself, as a stored result. Remove it, or the other files.")
    if stored:
        return read_stored(stored[0].data, stored[0].name)
    return read_surveillance(files, " ".join(name.split())[:80] or "your data", reader)
