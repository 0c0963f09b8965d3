"""What keeps a worker bounded: the size of a request, how long it may run, and how many are worked on at once."""

import io
import selectors
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore, Condition, Event, Lock, get_ident
from typing import IO, Any

from flask import Request, current_app, request
from werkzeug.exceptions import RequestEntityTooLarge, ServiceUnavailable, UnsupportedMediaType

from vaxdash.prioritization.scheduling import pausing_while, sharing_memory, within_budget
from vaxdash.tables.limits import MEGABYTE

MAX_REQUEST_BYTES = 1 * MEGABYTE
"""A route that takes more sets `request.max_content_length` before it reads the body."""
MAX_ALLOCATION_ROWS = 250_000

WORKING = 2
WAITING = 22
PATIENCE_SECONDS = 15
HEAD_START_SECONDS = 0.6
BACKGROUND_WAITING = 24
BACKGROUND_WAIT_SECONDS = 1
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
    """A few requests work, some more queue for a slot, and the rest are refused at once.

    A page's later stages are background work, with a priority from 1, the most urgent, to 3.
    """

    def __init__(self, working: int = WORKING, waiting: int = WAITING, patience: float = PATIENCE_SECONDS) -> None:
        self._admitted = BoundedSemaphore(working + waiting)
        self._working = BoundedSemaphore(working)
        self._longest_wait_seconds = patience
        self._foreground_threads: set[int] = set()
        self._background_locks = (Lock(), Lock(), Lock())
        self._background_queue, self._work_ended = BoundedSemaphore(BACKGROUND_WAITING), Condition()
        self._starting = Lock()
        self._last_started: tuple[float, Event] | None = None

    @property
    def in_the_foreground(self) -> int:
        """The requests that hold a slot or are queueing for one."""
        return len(self._foreground_threads)

    @contextmanager
    def take(self) -> Iterator[None]:
        self._foreground_threads.add(get_ident())
        try:
            with _held(self._admitted, 0), _held(self._working, self._longest_wait_seconds), self._head_start():
                yield
        finally:
            self._foreground_threads.discard(get_ident())
            self._announce_an_end()

    @contextmanager
    def _head_start(self) -> Iterator[None]:
        """Wait until the request before this one has ended, or has had its head start.

        Two threads of NumPy hand Python's lock back and forth at every call, and take far longer than in turn.
        """
        ended = Event()
        with self._starting:
            if self._last_started:
                started, has_ended = self._last_started
                has_ended.wait(max(started + HEAD_START_SECONDS - time.monotonic(), 0))
            self._last_started = time.monotonic(), ended
        try:
            yield
        finally:
            ended.set()

    @contextmanager
    def take_background(self, priority: int) -> Iterator[bool]:
        """Yields whether the work may start. Once started, it pauses whenever more urgent work is running.

        One request of each priority runs at a time. Priority 1 takes its place at once, the others when it is quiet.
        """
        *more_urgent, own = self._background_locks[:priority]

        def must_pause() -> bool:
            return bool(self._foreground_threads) or any(lock.locked() for lock in more_urgent)

        def start() -> bool:
            return not (more_urgent and must_pause()) and own.acquire(blocking=False)

        if not (start() or self._wait_for(start)):
            yield False
            return
        try:
            with pausing_while(must_pause):
                yield True
        finally:
            own.release()
            self._announce_an_end()

    def _wait_for(self, start: Callable[[], bool]) -> bool:
        """Holding a request for a while costs less than refusing it and being asked again."""
        if not self._background_queue.acquire(blocking=False):
            return False
        try:
            with self._work_ended:
                return self._work_ended.wait_for(start, BACKGROUND_WAIT_SECONDS)
        finally:
            self._background_queue.release()

    def _announce_an_end(self) -> None:
        with self._work_ended:
            self._work_ended.notify_all()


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
    with slots.take(), within_budget(seconds, _client_has_gone), sharing_memory():
        yield


@contextmanager
def background_slot(priority: int) -> Iterator[bool]:
    slots: WorkSlots = current_app.config["VAXDASH_WORK_SLOTS"]
    with slots.take_background(priority) as found, within_budget(BUDGET_SECONDS, _client_has_gone), sharing_memory():
        yield found
