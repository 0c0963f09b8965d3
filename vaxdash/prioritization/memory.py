"""Keeping what a new quota does not change, so that moving its slider costs little. Memory is bounded."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar, cast

BUDGET_BYTES = 250e6
LARGEST_BYTES = 200e6
Kept = TypeVar("Kept")

_lock = Lock()
_kept: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()


def remember(key: Hashable, size: float, compute: Callable[[], Kept]) -> Kept:
    """`size` is about the bytes that keeping the value will hold, including what it refers to."""
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return cast(Kept, _kept[key][0])
    value = compute()
    if size <= LARGEST_BYTES:
        with _lock:
            _kept[key] = value, max(size, 1e6)
            while sum(size for _, size in _kept.values()) > BUDGET_BYTES:
                _kept.popitem(last=False)
    return value
