"""From a file's bytes to delimited text: gzip, zip and workbooks, within limits and without touching the disk."""

import gzip
import io
import json
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO

from vaxdash.errors import InputError
from vaxdash.tables import limits

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError, OverflowError)
_TOO_LARGE = (3, -6, -9)
"""How the converter ends when it meets a limit: by its own check, or by a failed allocation."""


def check_size(size: int, source: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{source} is larger than the limit of {limits.megabytes(limits.MAX_FILE_BYTES)}. Remove the columns that "
            "are not needed, or gzip it."
        )


def may_be_a_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"))


def unpack(data: bytes, source: str) -> bytes | dict[str, bytes]:
    """The file's text, still encoded; or, for a workbook, each visible sheet that has cells, as UTF-8 CSV."""
    check_size(len(data), source)
    allowed = min(limits.MAX_UNPACKED_BYTES, max(limits.FREELY_UNPACKED_BYTES, limits.MAX_PACKING_RATIO * len(data)))
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), allowed, source)
        is_workbook = data.startswith(b"\xd0\xcf\x11\xe0")
        if data.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(member.file_size for member in archive.infolist()) > allowed:
                raise _unpacks_too_far(source, allowed)
            is_workbook = not _WORKBOOK_PARTS.isdisjoint(archive.namelist())
            if not is_workbook:
                data = _bounded(archive.open(_only_member(archive, source)), allowed, source)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{source} is damaged, cut short or locked. Save or download it again.") from None
    return _sheets(data, allowed, source) if is_workbook else data


def _only_member(archive: zipfile.ZipFile, source: str) -> zipfile.ZipInfo:
    members = [item for item in archive.infolist() if not item.is_dir() and not item.filename.startswith("__MACOSX")]
    if len(members) != 1 or members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{source} is not a plain zip of one table. Unpack it, and give the table itself.")
    return members[0]


def _bounded(stream: IO[bytes] | gzip.GzipFile, allowed: int, source: str) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(limits.MEGABYTE):
        unpacked.write(block)
        if unpacked.tell() > allowed:
            raise _unpacks_too_far(source, allowed)
    return unpacked.getvalue()


def _unpacks_too_far(source: str, allowed: int) -> InputError:
    return InputError(
        f"{source} unpacks to more than {limits.megabytes(allowed)}, the limit for a file of its size. Save only the "
        "rows and columns that are needed, as CSV."
    )


def _sheets(data: bytes, allowed: int, source: str) -> dict[str, bytes]:
    """Convert in a process of its own: a tiny workbook can make the parser ask for gigabytes, and abort."""
    bounds = (limits.WORKBOOK_MEMORY_BYTES, limits.MAX_CELLS, allowed)
    command = [sys.executable, "-P", str(Path(__file__).with_name("_workbook_to_csv.py")), *map(str, bounds)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(f"{source} takes too long to open. Save the sheet that is needed as CSV.") from None
    if done.returncode in _TOO_LARGE:
        raise InputError(
            f"{source} unpacks to more cells than can be read. Delete any stray cells far from the table, or save the "
            "sheet that is needed as CSV."
        )
    if done.returncode:
        raise InputError(f"{source} is not a workbook that can be opened. Remove any password, or save it as CSV.")
    parts = done.stdout.split(b"\0")[:-1]
    return {json.loads(name): text for name, text in zip(parts[::2], parts[1::2], strict=True)}
