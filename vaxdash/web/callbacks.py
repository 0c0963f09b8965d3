"""The door to Dash's callbacks, which Dash itself leaves without limits and answers with 500 when misused."""

from collections.abc import Callable
from typing import Any, get_args

from dash import Dash, Input, Output, no_update, set_props
from dash.development.base_component import Component
from flask import g, request
from werkzeug.exceptions import BadRequest

from vaxdash.links import parse_query
from vaxdash.web.limits import MAX_REQUEST_BYTES, background_slot, read_body, work_slot
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import MAX_CALLBACK_UPLOAD_BYTES
from vaxdash.web.widgets import Stage, as_json

MOST_TRIES = 8
_SWITCHED_ON = ("true", "1", "yes", "on", "t", "y")
ENDPOINT = "/_dash-update-component"
MAX_BYTES_WITH_UPLOADS = MAX_CALLBACK_UPLOAD_BYTES * 3 // 2 + MAX_REQUEST_BYTES
"""Files travel as base64, which is a third longer."""


def guard_callbacks(app: Dash) -> None:
    dispatch = app.server.view_functions[ENDPOINT]

    def guarded() -> Any:
        read_body(MAX_BYTES_WITH_UPLOADS if uploads_allowed() else MAX_REQUEST_BYTES)
        if not _is_a_call(app):
            raise BadRequest("The server does not know this request. Load the page again.")
        if priority := _background_priority():
            with background_slot(priority) as found:
                g.put_off = not found
                return dispatch()
        with work_slot():
            return dispatch()

    app.server.view_functions[ENDPOINT] = guarded


def later_stage(app: Dash, output: str, stage: Stage, work: Callable[[str], Component | list[Component]]) -> None:
    """Fill `output` once the page has reached a stage.

    A busy worker puts this off, so that everyone's headline comes first, and the browser asks again.
    """

    def answer(query: str | None) -> Any:
        if query is None:  # Dash also calls a stage when its place first appears on the page.
            return None
        if g.get("put_off"):
            set_props("address", {"putOff": [stage, query]})
            return no_update
        return as_json(work(query))

    app.callback(Output(output, "children"), Input("address", stage), prevent_initial_call=True)(answer)


def _background_priority() -> int:
    """0 for a headline, 1 for its ranges, 2 for a later stage, and 3 for a later stage under transmission."""
    for each in request.get_json().get("inputs", []):
        if isinstance(each, dict) and each.get("id") == "address" and each.get("property") in get_args(Stage):
            query = parse_query(each.get("value") or "")
            if query.get("tries") in [str(tries) for tries in range(MOST_TRIES)]:
                spreads = query.get("transmission", "").lower() in _SWITCHED_ON
                return 1 if each["property"] == "headlined" else 2 + spreads
    return 0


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
