"""The Data page's own addresses. Every one that takes or deletes something is refused while uploads are off."""

import io
import zipfile
from contextlib import ExitStack
from typing import Any, BinaryIO

import orjson
from flask import Blueprint, Response, abort, request
from pydantic import BaseModel
from werkzeug.exceptions import Forbidden, TooManyRequests

from vaxdash.errors import InputError, plain_errors
from vaxdash.storage import store
from vaxdash.storage.archive import MAX_ARCHIVE_BYTES, SUFFIX, from_archive, to_archive
from vaxdash.storage.catalog import load_fit_settings, load_jurisdiction
from vaxdash.tables.limits import MEGABYTE
from vaxdash.tables.write import safe_file_name
from vaxdash.web.data.envelope import MAX_UPLOAD_BYTES, file_json, open_envelope
from vaxdash.web.data.slots import take_slot
from vaxdash.web.limits import read_body, work_slot
from vaxdash.web.questions import problem_json
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.uploads import UPLOADS_OFF

routes = Blueprint("data", __name__, url_prefix="/data")


class _Deletion(BaseModel):
    id: str
    token: str


@routes.before_request
def _refuse_while_uploads_are_off() -> None:
    if request.method == "POST" and not uploads_allowed():
        raise Forbidden(UPLOADS_OFF)


@routes.get("/<any(templates, example):collection>.zip")
def starting_files(collection: str) -> Response:
    from vaxdash.intake.fit.examples import example_files, template_files

    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (example_files() if collection == "example" else template_files()).items():
            archive.writestr(name, content)
    return _attachment(output.getvalue(), f"vaxdash-{collection}.zip")


@routes.get("/example.json")
def example() -> dict[str, Any]:
    """The example as the page loads it into its form."""
    from vaxdash.intake.fit.examples import EXAMPLE_KINDS, SETTINGS_FILE, example_files

    texts = {name: content.decode("utf-8-sig") for name, content in example_files().items()}
    files = [{"kind": kind, "name": name, "text": texts[name]} for name, kind in EXAMPLE_KINDS.items()]
    return {"files": files, "settings": texts[SETTINGS_FILE]}


@routes.get("/download")
def download() -> Response:
    if "jurisdiction" not in request.args:
        abort(404)
    with work_slot():
        jurisdiction = load_jurisdiction(request.args["jurisdiction"])
        return _attachment(to_archive(jurisdiction), safe_file_name(jurisdiction.place.name) + SUFFIX)


@routes.get("/settings")
def fit_settings() -> Response:
    if "jurisdiction" not in request.args:
        abort(404)
    with work_slot():
        settings = orjson.dumps(load_fit_settings(request.args["jurisdiction"]), option=orjson.OPT_INDENT_2)
    return _attachment(settings, "settings.json", "application/json")


@routes.post("/read")
def read() -> dict[str, Any]:
    """How each file is understood; with `?cells`, also its first and last rows. The files are then forgotten."""
    from vaxdash.intake.fit.files import read_files
    from vaxdash.intake.fit.settings import FitOptions

    with _slot("read", MAX_UPLOAD_BYTES):
        files, given = open_envelope(request.stream)
        try:
            options, problem = FitOptions().changed(**given), None
        except InputError as error:
            options, problem = FitOptions(), error
        found = read_files(files, options)
    with_cells = "cells" in request.args
    return {
        "readings": [file_json(reading, position, with_cells) for position, reading in enumerate(found.readings)],
        "saved": found.settings().as_json()["files"],
        "window": found.window and [day.isoformat() for day in found.window],
        "place": found.place,
        "problem": problem_json(problem or found.problem),
    }


@routes.post("/fit")
def fit() -> Response:
    from vaxdash.intake.fit.settings import FitOptions
    from vaxdash.web.data.fitting import RunningFit

    with ExitStack() as until_started:
        slot = until_started.enter_context(_slot("fit", MAX_UPLOAD_BYTES))
        files, given = open_envelope(request.stream)
        running = RunningFit(files, FitOptions().changed(**given), slot)
        until_started.pop_all()
    return Response(running, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})


@routes.post("/import")
def import_archive() -> dict[str, Any]:
    from vaxdash.web.data.fitting import stored

    with _slot("fit", MAX_ARCHIVE_BYTES):
        return stored(from_archive(read_body(MAX_ARCHIVE_BYTES), "imported"))


@routes.post("/delete")
def delete() -> dict[str, Any]:
    with plain_errors():
        wanted = _Deletion.model_validate_json(read_body())
    store.delete_upload(wanted.id, wanted.token)
    return {"deleted": wanted.id}


def _slot(work: str, most_bytes: int) -> BinaryIO:
    """Taken before the body is read, so that the cap also bounds how many uploads are in memory."""
    request.max_content_length = most_bytes
    stream = request.stream  # Refuses an oversized request from its header alone.
    slot = take_slot(work)
    if slot is None:
        while stream.read(MEGABYTE):  # A browser that is cut off while sending never sees the reason.
            pass
        message = "The server is busy with other people's files. Yours are still here: try again in a few seconds."
        raise TooManyRequests(message, retry_after=5)
    return slot


def _attachment(content: bytes, name: str, kind: str = "application/zip") -> Response:
    return Response(content, mimetype=kind, headers={"Content-Disposition": f'attachment; filename="{name}"'})
