"""Keeping what a new quota does not change, so that moving its slider costs little. Memory is bounded."""

import ctypes
import gc
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from threading import Lock
from typing import Any, TypeVar, cast

BUDGET_BYTES = 250e6
LARGEST_BYTES = 200e6
Kept = TypeVar("Kept")

_lock, _turn = Lock(), Lock()
_request: ContextVar[ExitStack | None] = ContextVar("request", default=None)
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


@contextmanager
def taking_turns() -> Iterator[None]:
    """Wraps a request. Those that `claim` much memory then run one at a time, and hand it back when they end."""
    with ExitStack() as request:
        token = _request.set(request)
        try:
            yield
        finally:
            _request.reset(token)


def claim(size: float) -> None:
    request = _request.get()
    if request is not None and size > LARGEST_BYTES:
        _request.set(None)
        request.enter_context(_turn)
        request.callback(_return_freed_memory)


def _return_freed_memory() -> None:
    """glibc would keep it for the thread that freed it, while the next request runs in another."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
