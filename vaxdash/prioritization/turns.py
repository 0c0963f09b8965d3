"""How the requests in one worker share it. Outside a server, none of this does anything."""

import ctypes
import gc
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from threading import Lock

from vaxdash.prioritization.memory import LARGEST_BYTES

_MOST_SECONDS_GIVING_WAY = 5

_turn = Lock()
_request: ContextVar[ExitStack | None] = ContextVar("request", default=None)
_should_wait: ContextVar[Callable[[], bool]] = ContextVar("should wait", default=lambda: False)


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
        _should_wait.set(lambda: False)  # Others may be waiting for this turn.
        request.enter_context(_turn)
        request.callback(_return_freed_memory)


def _return_freed_memory() -> None:
    """glibc would keep it for the thread that freed it, while the next request runs in another."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def giving_way(others_are_working: Callable[[], bool]) -> Iterator[None]:
    """Wraps work that can wait. For its first seconds, it pauses at each `give_way` while others work."""
    until = time.monotonic() + _MOST_SECONDS_GIVING_WAY
    token = _should_wait.set(lambda: others_are_working() and time.monotonic() < until)
    try:
        yield
    finally:
        _should_wait.reset(token)


def give_way() -> None:
    while _should_wait.get()():
        time.sleep(0.005)
