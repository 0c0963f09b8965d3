"""Writing files so that a full disk or a killed process never leaves part of one, or costs an earlier one."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The numbers of the errors for a full disk, a quota, and a limit on a file's size."""
_ABANDONED_AFTER_SECONDS = 3600


def write_all(files: Mapping[Path, bytes], overwrite: bool) -> None:
    """Write each file beside its place, and give them their names only once all are on the disk.

    Folders are made as needed, and a file that is replaced keeps its permissions. Raises `FileExistsError` only for a
    name that is taken when `overwrite` is off, and another `OSError` for any other failure.
    """
    drafts = {path: path.parent / f".vaxdash-{secrets.token_hex(8)}.draft" for path in files}
    named: list[Path] = []
    try:
        for folder in {path.parent for path in files}:
            _prepare(folder)
        for path, content in files.items():
            _write_draft(drafts[path], path, content)
        for path, draft in drafts.items():
            if overwrite:
                draft.replace(path)
            else:
                _claim(draft, path)
                named.append(path)
        named.clear()
    finally:
        for leftover in (*drafts.values(), *named):
            with suppress(OSError):
                leftover.unlink()


def _prepare(folder: Path) -> None:
    """Make the folder, and remove the drafts that killed processes left in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise NotADirectoryError(errno.ENOTDIR, "it is a file, not a folder", str(folder)) from None
    for draft in folder.glob(".vaxdash-*.draft"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                draft.unlink()


def _write_draft(draft: Path, path: Path, content: bytes) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"{path.name} is a folder", str(path))
    with draft.open("xb") as stream:
        with suppress(OSError):  # There may be no earlier file, and some drives have no permissions.
            shutil.copymode(path, draft)
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _claim(draft: Path, path: Path) -> None:
    """Name the draft unless the name is taken. A hard link settles a race between two processes."""
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:  # Some shared and removable drives have no hard links.
        if os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path)) from None
        draft.rename(path)
