"""Keeping what a new quota does not change, so that moving its slider costs little. Memory is bounded."""

from collections.abc import Callable, Hashable
from operator import itemgetter
from threading import Lock
from typing import Any, TypeVar, cast

from cachetools import LRUCache

LARGEST_BYTES = 200e6
_OTHER_BYTES = 100e6
_LEAST_BYTES = 0.2e6
Kept = TypeVar("Kept")


class WorkCache:
    """Results that were used last, up to a total size."""

    def __init__(self, budget_bytes: float) -> None:
        self._lock = Lock()
        self._entries = LRUCache[Hashable, tuple[Any, float]](budget_bytes, getsizeof=itemgetter(1))

    def __call__(self, key: Hashable, size: float, compute: Callable[[], Kept]) -> Kept:
        """`size` is about the bytes that keeping the value will hold, including what it refers to."""
        with self._lock:
            if key in self._entries:
                return cast(Kept, self._entries[key][0])
        value = compute()
        if size <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = value, max(size, _LEAST_BYTES)
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()


remember_gains = WorkCache(LARGEST_BYTES)
"""Every new efficacy adds a large entry here, which would otherwise push out what all of a place's scenarios share."""
remember = WorkCache(_OTHER_BYTES)
