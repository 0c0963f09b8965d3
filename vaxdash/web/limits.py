"""What keeps a worker bounded: the size of a request, how long it may run, and how many are worked on at once."""

import io
import selectors
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore, Lock, get_ident
from typing import IO, Any

from flask import Request, current_app, request
from werkzeug.exceptions import RequestEntityTooLarge, ServiceUnavailable, UnsupportedMediaType

from vaxdash.prioritization.turns import giving_way, taking_turns, within_budget
from vaxdash.tables.limits import MEGABYTE

MAX_REQUEST_BYTES = 1 * MEGABYTE
"""A route that takes more sets `request.max_content_length` before it reads the body."""
MAX_ALLOCATION_ROWS = 250_000

WORKING = 2
WAITING = 22
PATIENCE_SECONDS = 15
BUDGET_SECONDS = 100
"""The longest that a model may run for one request."""


class InMemoryRequest(Request):
    """Werkzeug would write any uploaded file over 500 KB to disk, where a line list must never be."""

    def _get_file_stream(self, *arguments: Any, **named: Any) -> IO[bytes]:
        return io.BytesIO()


def read_body(limit: int = MAX_REQUEST_BYTES) -> bytes:
    """The whole body. Read it before taking a work slot, so that a slow sender holds none."""
    if request.headers.get("Content-Encoding", "identity") != "identity":
        raise UnsupportedMediaType("Send the request without compressing it.")
    request.max_content_length = limit
    body = request.get_data()
    if request.content_length is None and len(body) >= limit:  # Werkzeug cuts a chunked body short without a word.
        raise RequestEntityTooLarge
    return body


class WorkSlots:
    """A few requests work, some more wait their turn, and the rest are refused at once."""

    def __init__(self, working: int = WORKING, waiting: int = WAITING, patience: float = PATIENCE_SECONDS) -> None:
        self._admitted = BoundedSemaphore(working + waiting)
        self._working = BoundedSemaphore(working)
        self._patience = patience
        self._threads: set[int] = set()
        self._spare = (Lock(), Lock(), Lock())

    @contextmanager
    def take(self) -> Iterator[None]:
        self._threads.add(get_ident())
        try:
            with _held(self._admitted, 0), _held(self._working, self._patience):
                yield
        finally:
            self._threads.discard(get_ident())

    @contextmanager
    def take_spare_time(self, patience: int) -> Iterator[bool]:
        """Whether nothing else is working but more patient work. What runs then pauses for any that is less so.

        The least patient does not look for a quiet moment, but queues briefly behind its like.
        """
        *sooner, own = self._spare[:patience]

        def others_are_working() -> bool:
            return bool(self._threads) or any(each.locked() for each in sooner)

        if (sooner and others_are_working()) or not own.acquire(timeout=0 if sooner else 1):
            yield False
            return
        try:
            with giving_way(others_are_working):
                yield True
        finally:
            own.release()


@contextmanager
def _held(semaphore: BoundedSemaphore, seconds: float) -> Iterator[None]:
    if not semaphore.acquire(timeout=seconds):
        raise ServiceUnavailable("The server is busy. Try again in a few seconds.", retry_after=5)
    try:
        yield
    finally:
        semaphore.release()


def _client_has_gone() -> bool:
    """A connection that was closed reads as empty, where an open one has nothing to read yet."""
    connection = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
    if connection is None:
        return False
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            return bool(selector.select(0)) and not connection.recv(1, socket.MSG_PEEK)
    except ValueError:  # An encrypted connection cannot be peeked at.
        return False
    except OSError:
        return True


@contextmanager
def work_slot(seconds: float = BUDGET_SECONDS) -> Iterator[None]:
    """Hold this while running a model for a request. Callbacks already do."""
    slots: WorkSlots = current_app.config["VAXDASH_WORK_SLOTS"]
    with slots.take(), within_budget(seconds, _client_has_gone), taking_turns():
        yield


@contextmanager
def spare_time(patience: int) -> Iterator[bool]:
    slots: WorkSlots = current_app.config["VAXDASH_WORK_SLOTS"]
    with slots.take_spare_time(patience) as found, within_budget(BUDGET_SECONDS, _client_has_gone), taking_turns():
        yield found
