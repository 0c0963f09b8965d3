"""A disk cache of arrays that workers share and that survives restarts.

It never unpickles. Whatever goes wrong with it costs only the time to compute again.
"""

import hashlib
import io
import logging
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
import numpy as np
from numpy.typing import NDArray

from vaxdash.storage.folders import cache_dir
from vaxdash.version import __version__

Arrays = dict[str, NDArray[Any]]

FORMAT_VERSION = 1
SIZE_LIMIT = 1 << 30
LOCK_SECONDS = 2.0
_DIGEST_BYTES = hashlib.sha256().digest_size
_log = logging.getLogger(__name__)


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Refuses the pickled keys and values that diskcache would otherwise load from whatever is in its folder."""

    def get(self, key: Any, raw: bool) -> Any:
        if not raw:
            raise OSError("a pickled key was refused")
        return super().get(key, raw)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode not in (diskcache.core.MODE_RAW, diskcache.core.MODE_BINARY):
            raise OSError("a pickled value was refused")
        return super().fetch(mode, filename, value, read)


def cached_arrays(key: str, compute: Callable[[], Arrays]) -> Arrays:
    """The arrays stored under `key`, computed and stored if need be. The key must stand for all of their inputs."""
    name = hashlib.sha256(f"{_code_version()}\n{key}".encode()).hexdigest()
    folder = cache_dir() / f"arrays-{FORMAT_VERSION}"
    try:
        with _open(folder) as store:
            if (entry := store.get(name)) is not None:
                return _decode(name, entry)
    except Exception as error:  # Any damage at all must cost only time.
        _recover(folder, error)
    arrays = compute()
    try:
        with _open(folder) as store:
            store.set(name, _encode(name, arrays))
    except Exception as error:
        _recover(folder, error)
    return arrays


@cache
def _code_version() -> str:
    """The release, and a digest of the models and their parameters, which may be edited between releases."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for folder in ("parameters", "places", "diseases", "risk", "storage"):
        for path in sorted([*(package / folder).rglob("*.py"), *(package / folder).rglob("*.toml")]):
            digest.update(path.read_bytes())
    return f"{__version__} {digest.hexdigest()}"


def _open(folder: Path) -> Any:
    """A new connection each time, so that none crosses a thread or a fork."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    _fail_if_locked(folder / diskcache.core.DBNAME)
    return diskcache.Cache(str(folder), timeout=LOCK_SECONDS, disk=_BytesOnly, size_limit=SIZE_LIMIT)


def _fail_if_locked(database: Path) -> None:
    """diskcache waits a minute for a locked database when it opens one; computing again is quicker."""
    connection = sqlite3.connect(database, timeout=LOCK_SECONDS, isolation_level=None)
    try:
        connection.execute("BEGIN IMMEDIATE")
    finally:
        connection.close()


def _recover(folder: Path, error: Exception) -> None:
    """Start afresh if the index itself is corrupt. A bad entry is simply written over."""
    _warn_once(f"The cache in {folder} could not be used ({type(error).__name__}), so results are computed again.")
    if type(error) is sqlite3.DatabaseError:
        with suppress(OSError):
            for path in [*folder.glob(f"{diskcache.core.DBNAME}*"), *folder.glob("??/??/*.val")]:
                path.unlink(missing_ok=True)


@cache
def _warn_once(message: str) -> None:
    _log.warning("%s", message)


def _digest(name: str, payload: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(name.encode())
    digest.update(payload)
    return digest.digest()


def _encode(name: str, arrays: Arrays) -> bytes:
    """The arrays' names and then each array in NumPy's own format, followed by a checksum that covers the key."""
    stream = io.BytesIO()
    for array in (np.array(list(arrays), dtype=str), *arrays.values()):
        np.save(stream, array, allow_pickle=False)
    stream.write(_digest(name, stream.getbuffer()))
    return stream.getvalue()


def _decode(name: str, entry: bytes) -> Arrays:
    if _digest(name, memoryview(entry)[:-_DIGEST_BYTES]) != entry[-_DIGEST_BYTES:]:
        raise ValueError("an entry's checksum is wrong")
    stream = io.BytesIO(entry)
    return {str(label): np.load(stream, allow_pickle=False) for label in np.load(stream, allow_pickle=False)}
