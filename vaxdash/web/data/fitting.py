"""A fit that reports its progress in the response to the very request that brought its files."""

import logging
from collections.abc import Iterator
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any, BinaryIO

import orjson

from vaxdash.errors import InputError
from vaxdash.intake.fit.files import fit_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.shapes import with_map_note
from vaxdash.storage.store import save_upload
from vaxdash.web.refusals import FAILURE

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 1
UNNAMED = "My jurisdiction"


class _AbandonedError(Exception):
    """The visitor has gone."""


class RunningFit:
    """Iterating gives lines of JSON: `step` and `share` at least once a second, then what was stored or an `error`.

    The fit runs in a thread, which holds the slot for exactly as long as it works. Nothing is stored for a visitor who
    has left, since nobody could find or delete it.
    """

    def __init__(self, files: list[InputFile], options: FitOptions, slot: BinaryIO) -> None:
        self._events: SimpleQueue[dict[str, Any] | Jurisdiction] = SimpleQueue()
        self._closed = Event()
        Thread(target=self._run, args=(files, options, slot), daemon=True).start()

    def __iter__(self) -> Iterator[bytes]:
        event: dict[str, Any] = {"step": "Reading the files", "share": 0}
        while "step" in event:
            yield orjson.dumps(event) + b"\n"
            try:
                news = self._events.get(timeout=HEARTBEAT_SECONDS)
            except Empty:
                continue
            try:
                event = stored(news) if isinstance(news, Jurisdiction) else news
            except Exception as error:
                event = _failure(error)
        yield orjson.dumps(event) + b"\n"

    def close(self) -> None:
        self._closed.set()

    def _run(self, files: list[InputFile], options: FitOptions, slot: BinaryIO) -> None:
        result: dict[str, Any] | Jurisdiction
        with slot:
            try:
                result = with_map_note(fit_files(UNNAMED, files, options, self._report))
            except _AbandonedError:
                return
            except Exception as error:
                result = _failure(error)
        self._events.put(result)

    def _report(self, step: str, share: float) -> None:
        if self._closed.is_set():
            raise _AbandonedError
        self._events.put({"step": step, "share": share})


def stored(jurisdiction: Jurisdiction) -> dict[str, Any]:
    upload, fitted = save_upload(jurisdiction), jurisdiction.fitted
    deaths = f"{fitted.deaths.sum():,.0f} deaths among " if fitted else ""
    return {
        "id": upload.id,
        "token": upload.delete_token,
        "name": jurisdiction.place.name,
        "summary": f"{deaths}{jurisdiction.place.people:,.0f} people",
        "warnings": [note.text for note in jurisdiction.place.notes if note.status == "warning"],
    }


def _failure(error: Exception) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"error": str(error).encode(errors="replace").decode(), "field": error.field}
    logger.error("A fit failed", exc_info=error)
    return {"error": FAILURE, "field": None}
