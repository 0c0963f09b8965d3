"""What the page sends and gets back.

A request is one line of JSON, then the files' bytes one after another. That needs no decoding, so a large line list is
in memory once, and nothing on the way is tempted to spool it to disk.
"""

import io
from typing import IO, Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.kinds import FitKind
from vaxdash.intake.reading import MAX_FILES, InputFile, Reading
from vaxdash.tables.limits import MEGABYTE
from vaxdash.tables.unpack import check_size
from vaxdash.views.accounts import account_table
from vaxdash.views.deaths_read import deaths_chart, people_chart
from vaxdash.web import parts
from vaxdash.web.questions import reading_json
from vaxdash.web.uploads import file_name

MAX_UPLOAD_BYTES = 400 * MEGABYTE
"""For all the files of a fit."""
_MAX_HEAD_BYTES = MEGABYTE


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: FitKind
    name: str
    size: Annotated[int, Field(ge=0)]
    corrections: Corrections = Corrections()


class _Head(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: Literal[1]
    files: Annotated[list[_File], Field(max_length=MAX_FILES)]
    options: dict[str, Any] = {}


def open_envelope(stream: IO[bytes]) -> tuple[list[InputFile], dict[str, Any]]:
    """The files, and the fit's options before validation."""
    reader = io.BufferedReader(stream) if isinstance(stream, io.RawIOBase) else stream
    line = reader.readline(_MAX_HEAD_BYTES)
    if not line.startswith(b"{") or not line.endswith(b"}\n"):  # A validation error would quote what came instead.
        raise InputError("The request must start with a line of JSON that lists the files. Reload the page.")
    with plain_errors():
        head = _Head.model_validate_json(line)
    files = []
    for file in head.files:
        name = file_name(file.name)
        check_size(file.size, name)
        data = reader.read(file.size)
        if len(data) < file.size:
            raise InputError(f"{name} did not arrive whole. Choose it again.")
        files.append(InputFile(file.kind, name, data, file.corrections))
    return files, head.options


def file_json(reading: Reading, position: int, with_cells: bool) -> dict[str, Any]:
    return reading_json(reading, with_cells) | ({} if reading.error else _exhibits(reading, position))


def _exhibits(reading: Reading, position: int) -> dict[str, Any]:
    """The properties of the table that accounts for a file's counts, and of the chart of its deaths."""
    exhibits: dict[str, Any] = {}
    if reading.account:
        exhibits["account"] = parts.text_table(account_table(reading.account, f"account-{position}"))
    if reading.deaths is not None:
        exhibits["chart"] = parts.plot(deaths_chart(reading.deaths, f"deaths-read-{position}"))
    if reading.people is not None:
        exhibits["chart"] = parts.plot(people_chart(reading.people, f"people-read-{position}"))
    return {
        name: {prop: getattr(exhibit, prop) for prop in exhibit.available_properties}
        for name, exhibit in exhibits.items()
    }
