"""Saving how files were read, and reading later files the same way."""

import json
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from vaxdash.cli.correction_flags import Said
from vaxdash.cli.corrections import advising, with_corrections
from vaxdash.cli.output import write_files
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, saved_readings, with_saved
from vaxdash.intake.scenario_files import read_json

Result = TypeVar("Result")


def read_as_said(
    files: Sequence[InputFile],
    said: Said,
    read: Callable[[list[InputFile], Reader], Result],
    reader: Reader | None = None,
) -> Result:
    """Apply `--readings` and then the other flags, read the files, and write `--save-readings`."""
    reader = reader or Reader()
    with advising():
        result = read(with_corrections(with_saved(files, load_readings(said)), said), reader)
    for path in map(Path, said.get("save-readings", ())):
        readings = {name: reading.as_json() for name, reading in saved_readings(reader.readings).items()}
        if not readings:
            raise InputError("--save-readings has nothing to save, since no table was read. Give one, or leave it out.")
        if path.exists() and not _is_a_readings_file(path):
            raise InputError(f"{path} exists, and is no readings file. Choose another name.")
        save_json({"version": 1, "files": readings}, path, "--readings")
    return result


def load_readings(said: Said) -> dict[str, Corrections]:
    saved: dict[str, Corrections] = {}
    for path in said.get("readings", ()):
        files = read_json(path).get("files")
        if not files:
            raise InputError(f"{Path(path).name} holds no readings. Give a file that --save-readings or a page wrote.")
        with plain_errors():
            saved |= TypeAdapter(dict[str, Corrections]).validate_python(files)
    return saved


def save_json(saved: Mapping[str, Any], path: Path, flag: str) -> None:
    """`flag` is the one that takes the file."""
    write_files({path: (json.dumps(saved, indent=2, ensure_ascii=False) + "\n").encode()}, overwrite=True)
    print(f"Saved. Read next week's files the same way with {flag} {path}", file=sys.stderr)


def _is_a_readings_file(path: Path) -> bool:
    try:
        return read_json(path).keys() == {"version", "files"}
    except InputError:
        return False
