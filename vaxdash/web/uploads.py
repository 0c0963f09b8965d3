"""Choosing files on a page. They stay in the browser, and reach the server only inside a request, in memory."""

import base64
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

from dash.development.base_component import Component
from pydantic import ValidationError

from vaxdash.errors import InputError, explain
from vaxdash.intake.corrections import Corrections
from vaxdash.tables.limits import MEGABYTE, megabytes
from vaxdash.web import parts
from vaxdash.web.settings import uploads_allowed
from vaxdash.web.widgets import Widget

MAX_CALLBACK_UPLOAD_BYTES = 10 * MEGABYTE
"""For all the files of one `file_upload`, which travel with every call of a callback that reads them."""
MAX_FILES = 20

UPLOADS_OFF = (
    "Uploads are turned off on this site. Its administrator can turn them on by requiring sign-in or by setting "
    "VAXDASH_UPLOADS=on. They are also on when you run “vaxdash serve” on your own computer."
)


class Upload(Widget):
    """A labelled file input. Its `files` are a list of `name`, base64 `data` and any `corrections`."""


class ChosenFiles(dict[str, bytes]):
    """Each file's content by its name."""

    corrections: Mapping[str, Corrections] = MappingProxyType({})
    """The answers to their questions, by the name of a file or of one of its sheets."""


def file_upload(
    identifier: str, label: str, hint: str = "", multiple: bool = False, also_accept: Sequence[str] = ()
) -> Component:
    """A file input, or the reason why there is none. Pass `Input(identifier, "files")` to `uploaded_files`."""
    return Upload(
        id=identifier,
        label=label,
        hint=hint,
        multiple=multiple,
        alsoAccept=list(also_accept),
        limit=MAX_CALLBACK_UPLOAD_BYTES,
        files=[],
        children=None if uploads_allowed() else parts.notices([UPLOADS_OFF]),
    )


def uploaded_files(files: Sequence[Any] | None) -> ChosenFiles:
    """Refuses files when uploads are off, or when they are too large."""
    if not files:
        return ChosenFiles()
    require_uploads()
    try:
        contents = ChosenFiles(
            {file_name(file["name"]): base64.b64decode(file["data"], validate=True) for file in files}
        )
        answers = [pair for file in files for pair in file.get("corrections", {}).items()]
    except (TypeError, KeyError, ValueError, AttributeError):
        raise InputError("The files did not arrive whole. Choose them again.") from None
    try:
        contents.corrections = {name: Corrections.model_validate(said) for name, said in answers}
    except ValidationError as error:
        raise InputError(f"A file cannot be read as was said. {explain(error)[0]} Choose the file again.") from None
    if len(contents) > MAX_FILES or sum(map(len, contents.values())) > MAX_CALLBACK_UPLOAD_BYTES:
        raise InputError(f"Choose at most {MAX_FILES} files, of {megabytes(MAX_CALLBACK_UPLOAD_BYTES)} in all.")
    return contents


def require_uploads() -> None:
    if not uploads_allowed():
        raise InputError(UPLOADS_OFF, "uploads")


def file_name(text: str) -> str:
    """A name from the browser, short and printable."""
    return "".join(filter(str.isprintable, text))[-120:] or "file"
