"""The door to Dash's callbacks, which Dash itself leaves without limits and answers with 500 when misused."""

from typing import Any

from dash import Dash, Output
from flask import request
from werkzeug.exceptions import BadRequest

from vaxdash.web.limits import MAX_REQUEST_BYTES, read_body, work_slot
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import MAX_CALLBACK_UPLOAD_BYTES

ENDPOINT = "/_dash-update-component"
MAX_BYTES_WITH_UPLOADS = MAX_CALLBACK_UPLOAD_BYTES * 3 // 2 + MAX_REQUEST_BYTES
"""Files travel as base64, which is a third longer."""


def guard_callbacks(app: Dash) -> None:
    dispatch = app.server.view_functions[ENDPOINT]

    def guarded() -> Any:
        read_body(MAX_BYTES_WITH_UPLOADS if uploads_allowed() else MAX_REQUEST_BYTES)
        with work_slot():
            if not _is_a_call(app):
                raise BadRequest("The server does not know this request. Load the page again.")
            return dispatch()

    app.server.view_functions[ENDPOINT] = guarded


def _is_a_call(app: Dash) -> bool:
    """Whether the body names a callback and gives each of its arguments. A tab from before an upgrade may not."""
    try:
        body = request.get_json()
        callback = app.callback_map[body["output"]]
        changed = body.get("changedPropIds", [])
        if not isinstance(changed, list) or not all(isinstance(name, str) for name in changed):
            return False
        return _is_output(body["outputs"], callback["output"]) and all(
            _is_argument(given, wanted)
            for kind in ("inputs", "state")
            for given, wanted in zip(body.get(kind, []), callback[kind], strict=True)
        )
    except (KeyError, TypeError, ValueError, RecursionError):
        return False


def _is_output(given: Any, wanted: Any) -> bool:
    if not isinstance(wanted, Output) or not isinstance(wanted.component_id, str):  # Several, or a pattern.
        return True
    return (given["id"], str(given["property"]).partition("@")[0]) == (wanted.component_id, wanted.component_property)


def _is_argument(given: Any, wanted: dict[str, str]) -> bool:
    if wanted["id"].startswith("{"):  # A pattern, which Dash matches itself.
        return True
    named = (given["id"], given["property"]) == (wanted["id"], wanted["property"])
    return named and (wanted["id"] != "address" or isinstance(given.get("value"), str | None))
