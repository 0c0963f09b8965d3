"""A cap on heavy work that holds across workers and replicas.

A slot is a lock on a file in the data folder, which the system releases when its process dies.
"""

import os
import sys
from typing import BinaryIO

from vaxdash.errors import InputError
from vaxdash.storage.folders import data_dir

DEFAULT_MAX_FITS = 2


def max_fits() -> int:
    setting = os.environ.get("VAXDASH_MAX_FITS") or str(DEFAULT_MAX_FITS)
    if not setting.isdecimal() or not 0 < int(setting) <= 100:
        raise InputError(f"VAXDASH_MAX_FITS must be a whole number from 1 to 100, not {setting[:40]!r}.")
    return int(setting)


def take_slot(work: str) -> BinaryIO | None:
    """A free slot for this kind of work, held until it is closed; or None, at once, if all are taken."""
    folder = data_dir() / "locks"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for number in range(max_fits()):
            slot = (folder / f"{work}-{number}.lock").open("ab")
            try:
                _lock(slot)
            except OSError as error:
                slot.close()
                if not isinstance(error, BlockingIOError | PermissionError):
                    raise
            else:
                return slot
    except OSError as error:
        raise InputError(
            f"The server cannot use its data folder: {error.strerror}. Its administrator should check that "
            "VAXDASH_DATA_DIR can be written to, has room and supports file locks."
        ) from None
    return None


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
