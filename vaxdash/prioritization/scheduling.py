"""How the requests in one worker share it. Outside a server, none of this does anything."""

import ctypes
import gc
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from threading import Lock

from vaxdash.prioritization.memory import LARGEST_BYTES, remember, remember_gains

_MOST_SECONDS_PAUSING = 8
_SECONDS_BETWEEN_CHECKS = 0.05
_CLEARING_FROM_BYTES = 400e6

_large_request_lock = Lock()
_request: ContextVar[ExitStack | None] = ContextVar("request", default=None)
_must_pause: ContextVar[Callable[[], bool]] = ContextVar("must pause", default=lambda: False)
_check_budget: ContextVar[Callable[[], None]] = ContextVar("check budget", default=lambda: None)


@contextmanager
def sharing_memory() -> Iterator[None]:
    """Wraps a request. Those that call `reserve_memory` with a large size run one at a time, and then free it."""
    with ExitStack() as request:
        token = _request.set(request)
        try:
            yield
        finally:
            _request.reset(token)


def reserve_memory(size: float) -> None:
    """Say that about so many bytes are needed. For very many, what the worker has kept is dropped first."""
    request = _request.get()
    if request is not None and size > LARGEST_BYTES:
        _request.set(None)
        _must_pause.set(lambda: False)  # Others may be waiting for this lock.
        request.enter_context(_large_request_lock)
        request.callback(_return_freed_memory)
        if size > _CLEARING_FROM_BYTES:
            remember.clear()
            remember_gains.clear()
            _return_freed_memory()


def _return_freed_memory() -> None:
    """glibc would keep it for the thread that freed it, while the next request runs in another."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def pausing_while(must_pause: Callable[[], bool]) -> Iterator[None]:
    """Wraps work that can wait. For its first seconds, it pauses at each `checkpoint` while `must_pause` says so."""
    until = time.monotonic() + _MOST_SECONDS_PAUSING
    token = _must_pause.set(lambda: must_pause() and time.monotonic() < until)
    try:
        yield
    finally:
        _must_pause.reset(token)


class OverBudgetError(Exception):
    """A request has run for too long, or nobody waits for its answer any more."""


@contextmanager
def within_budget(seconds: float, client_has_gone: Callable[[], bool]) -> Iterator[None]:
    """Wraps a request, which then stops at the first `checkpoint` after its deadline or after its client has gone."""
    deadline, next_look = time.monotonic() + seconds, 0.0

    def check() -> None:
        nonlocal next_look
        if (now := time.monotonic()) >= next_look:
            next_look = now + _SECONDS_BETWEEN_CHECKS
            if now > deadline or client_has_gone():
                raise OverBudgetError(
                    f"This took over the {seconds:g} seconds that the server allows. Shorten the horizon, drop the "
                    "weekly pace or switch transmission off, or use the command line, which has no limit."
                )

    token = _check_budget.set(check)
    try:
        check()
        yield
    finally:
        _check_budget.reset(token)


def checkpoint() -> None:
    """Long calculations call this often. It is where a request pauses for others, or is stopped."""
    _check_budget.get()()
    while _must_pause.get()():
        time.sleep(0.005)
        _check_budget.get()()
