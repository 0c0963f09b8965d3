"""Logs that hold nothing of what visitors send: no query, no body, no upload's id, and no exception's message."""

import logging
import re
import time
import traceback
from typing import Any

from flask import Flask, Response, g, request

from vaxdash.web.delivery import is_static
from vaxdash.web.settings import switch

ACCESS = logging.getLogger("vaxdash.access")

_QUERY_OR_UPLOAD = re.compile(r"(?<=\?)\S+|(?<=upload-)[0-9a-f]{8,}")


class PrivateFormatter(logging.Formatter):
    """A library's exception often quotes the value that it failed on, so only its type and its place are kept."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s [%(process)d] %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z")
        self._with_messages = switch("LOG_MESSAGES")

    def format(self, record: logging.LogRecord) -> str:
        record = logging.makeLogRecord(vars(record) | {"exc_text": None})  # Another handler may have filled it in.
        return _QUERY_OR_UPLOAD.sub("...", super().format(record))

    def formatException(self, ei: Any) -> str:  # noqa: N802
        if self._with_messages:
            return super().formatException(ei)
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and not any(error is earlier for earlier in chain):
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\n".join(
            f"Traceback (most recent call last):\n{''.join(traceback.format_tb(error.__traceback__))}"
            f"{type(error).__name__} (set VAXDASH_LOG_MESSAGES=on to log its message)"
            for error in reversed(chain)
        )


def configure_logging(access: bool) -> None:
    """Send this process's logs to standard error. `access` adds a line for each request."""
    logging.basicConfig()
    for handler in (*logging.getLogger().handlers, *logging.getLogger("gunicorn.error").handlers):
        handler.setFormatter(PrivateFormatter())
    ACCESS.setLevel(logging.INFO if access else logging.WARNING)


def log_requests(server: Flask) -> None:
    @server.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @server.after_request
    def finish(response: Response) -> Response:
        """The route's pattern stands in for the path, which is the visitor's text."""
        if request.endpoint != "health" and not is_static(response):
            milliseconds = 1000 * (time.perf_counter() - g.get("started", time.perf_counter()))
            route = f"{request.method} {request.url_rule}" if request.url_rule else "(no such route)"
            user = f" {g.user[:100]!r}" if "user" in g else ""
            ACCESS.info("%s%s %s %d %.0f ms", request.remote_addr, user, route, response.status_code, milliseconds)
        return response
