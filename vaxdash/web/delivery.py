"""What browsers may keep, the types of files, and compression."""

import gzip
from functools import lru_cache
from pathlib import PurePosixPath

from flask import Response, request

from vaxdash.web.settings import current_settings

_TEXT = ("application/javascript", "application/json", "image/svg+xml", "text/")
_TYPES = {".css": "text/css", ".js": "text/javascript", ".mjs": "text/javascript", ".svg": "image/svg+xml"}
"""The system's own list can be wrong, as on some Windows machines, and under `nosniff` a browser obeys it."""
_SMALLEST_WORTH_COMPRESSING = 1000
_DAY = 24 * 3600


def is_static(response: Response) -> bool:
    return request.path.startswith(("/assets/", "/_dash-component-suites/")) and response.status_code in (200, 304)


def prepare(response: Response) -> Response:
    """Scripts and styles are kept: for a year if Dash has put their version in their name. Results never are."""
    if static := is_static(response):
        response.headers["Cache-Control"] = f"private, max-age={response.cache_control.max_age or _DAY}"
        if known := _TYPES.get(PurePosixPath(request.path).suffix):
            response.mimetype = known
    else:
        response.headers["Cache-Control"] = "no-store"
    if _is_worth_compressing(response, static):
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"]:
            response.direct_passthrough = False
            content = response.get_data()
            response.set_data(_compressed_once(content) if static else gzip.compress(content, 1))
            response.content_encoding = "gzip"
    return response


def _is_worth_compressing(response: Response, static: bool) -> bool:
    """On one's own machine it would only cost time, and a stream of progress must not be held back."""
    return (
        not current_settings().local
        and response.status_code == 200
        and (static or not response.is_streamed)
        and (response.mimetype or "").startswith(_TEXT)
        and (response.content_length or 0) >= _SMALLEST_WORTH_COMPRESSING
    )


@lru_cache(maxsize=64)
def _compressed_once(content: bytes) -> bytes:
    return gzip.compress(content, 6, mtime=0)
