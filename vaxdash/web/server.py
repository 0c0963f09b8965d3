"""The Flask server under the dashboard, and the checks that every request passes."""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, request

from vaxdash.version import __version__
from vaxdash.web import delivery, security
from vaxdash.web.failed_sign_ins import FailedSignIns
from vaxdash.web.limits import MAX_REQUEST_BYTES, InMemoryRequest, WorkSlots
from vaxdash.web.logs import log_requests
from vaxdash.web.refusals import add_error_handlers
from vaxdash.web.settings import Settings
from vaxdash.web.sign_in import require_sign_in


class Server(Flask):
    request_class = InMemoryRequest

    def __init__(self, settings: Settings) -> None:
        super().__init__(__name__, static_folder=None)
        self.config.update(
            DEBUG=False, MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, VAXDASH=settings, VAXDASH_WORK_SLOTS=WorkSlots()
        )
        self.extensions["failed_sign_ins"] = FailedSignIns()
        log_requests(self)
        add_error_handlers(self)
        self.before_request(_admit)
        self.after_request(delivery.prepare)
        self.add_url_rule("/healthz", "health", _health)

    def add_url_rule(self, rule: str, *arguments: Any, **options: Any) -> None:
        """Leave out Dash's catch-all route, which would answer any unknown path with 200."""
        if rule != "/<path:path>":
            super().add_url_rule(rule, *arguments, **options)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Take off the sub-path, if the proxy has not, so that routes need not know of it."""
        if base := self.config["VAXDASH"].base_path:
            path = environ.get("PATH_INFO", "")
            if path == base or path.startswith(f"{base}/"):
                environ["PATH_INFO"] = path.removeprefix(base) or "/"
            environ["SCRIPT_NAME"] = base
        return super().__call__(environ, start_response)


def _admit() -> None:
    if request.endpoint != "health":
        security.check_host()
        require_sign_in()
        security.refuse_cross_site_writes()


def _health() -> dict[str, str]:
    return {"status": "ok", "version": __version__}
