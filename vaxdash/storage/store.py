"""Jurisdictions in the data folder: one file each, written whole or not at all.

What an administrator stores is listed for everybody. An upload is reachable only by its unguessable id, and deleting
it takes a separate token, of which only a hash is kept.
"""

import hashlib
import hmac
import os
import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from vaxdash.errors import InputError, plain_errors
from vaxdash.resources import PRECOMPUTED
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.archive import SUFFIX, from_archive, opened, read_member, to_archive
from vaxdash.storage.folders import data_dir, upload_space
from vaxdash.whole_files import write_all

BUILT_IN = PRECOMPUTED / "jurisdictions"
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
_UPLOAD_PREFIX = "upload-"
_TOKEN_MEMBER = "delete-token.sha256"


@dataclass(frozen=True)
class StoredUpload:
    id: str
    delete_token: str
    """Shown once. It cannot be recovered."""


def is_upload(id: str) -> bool:
    return id.startswith(_UPLOAD_PREFIX)


@cache
def built_in_ids() -> frozenset[str]:
    return frozenset(path.name.removesuffix(SUFFIX) for path in BUILT_IN.glob(f"*{SUFFIX}"))


def is_built_in(id: str) -> bool:
    return id in built_in_ids()


def listed_folder() -> Path:
    return data_dir() / "jurisdictions"


def not_found(id: str) -> InputError:
    remedy = (
        "It may have been deleted; check the link, or choose another"
        if is_upload(id)
        else "Choose one from the list, which `vaxdash jurisdictions` prints"
    )
    return InputError(f"There is no jurisdiction {id[:70]!r}. {remedy}.", "jurisdiction")


def path_of(id: str) -> Path:
    """Where a jurisdiction is, or would be."""
    if not _ID.fullmatch(id):
        raise not_found(id)
    folder = BUILT_IN if is_built_in(id) else data_dir() / "uploads" if is_upload(id) else listed_folder()
    return folder / f"{id}{SUFFIX}"


def check_new_id(id: str, overwrite: bool = False) -> None:
    """Refuse an id that cannot be stored under, before any time is spent on a fit."""
    if not _ID.fullmatch(id) or is_upload(id):
        raise InputError(
            f"{id[:70]!r} cannot be an id. Use up to 64 lower-case letters, digits, hyphens and underscores, as in "
            f"north-county, and do not start with {_UPLOAD_PREFIX!r}.",
            "id",
        )
    if is_built_in(id):
        raise InputError(f"{id!r} is a built-in jurisdiction. Choose another id.", "id")
    if not overwrite and os.path.lexists(path_of(id)):
        raise _taken(id)


def _taken(id: str) -> InputError:
    return InputError(
        f"A jurisdiction {id!r} is already stored. Choose another id, or replace it with --overwrite.", "id"
    )


def save_listed(jurisdiction: Jurisdiction, overwrite: bool = False) -> Path:
    """Store a jurisdiction under its id, for every visitor to see."""
    check_new_id(jurisdiction.id, overwrite)
    path = path_of(jurisdiction.id)
    write_whole(path, _readable_archive(jurisdiction), overwrite)
    return path


def save_upload(jurisdiction: Jurisdiction) -> StoredUpload:
    """Store a jurisdiction, unlisted, under a new id."""
    upload = StoredUpload(_UPLOAD_PREFIX + secrets.token_hex(16), secrets.token_hex(16))
    path, content = path_of(upload.id), _readable_archive(jurisdiction, {_TOKEN_MEMBER: _hashed(upload.delete_token)})
    if _bytes_in(path.parent) + len(content) > upload_space():
        raise InputError(
            "This server's space for uploads is full. Ask its administrator to delete some, or to raise "
            "VAXDASH_UPLOAD_SPACE_MB."
        )
    write_whole(path, content, overwrite=False)
    return upload


def _readable_archive(jurisdiction: Jurisdiction, extra: Mapping[str, bytes] | None = None) -> bytes:
    """Never store, least of all over a good copy, what could not be opened again."""
    with plain_errors():
        content = to_archive(jurisdiction, extra)
    from_archive(content, jurisdiction.id)
    return content


def delete_upload(id: str, token: str) -> None:
    """Delete an upload for whoever holds its token."""
    if not is_upload(id):
        raise InputError("Only an upload can be deleted here. An administrator deletes the others.", "jurisdiction")
    try:
        with path_of(id).open("rb") as stream, opened(stream) as archive:
            expected = read_member(archive, _TOKEN_MEMBER, 64)
    except FileNotFoundError:
        raise not_found(id) from None
    if not hmac.compare_digest(expected, _hashed(token.strip())):
        raise InputError("That is not this upload's delete token. Use the one shown when it was stored.", "token")
    delete(id)


def delete(id: str) -> None:
    """Delete any stored jurisdiction, as an administrator."""
    if is_built_in(id):
        raise InputError(f"{id!r} is built in and cannot be deleted.", "jurisdiction")
    try:
        path_of(id).unlink()
    except FileNotFoundError:
        raise not_found(id) from None
    except OSError as error:
        raise InputError(
            f"{id!r} could not be deleted: {error.strerror}. Check the data folder's permissions."
        ) from None


def write_whole(path: Path, content: bytes, overwrite: bool) -> None:
    """Write one of the store's files, or of those that ship with vaxdash."""
    try:
        write_all({path: content}, overwrite)
    except FileExistsError:
        raise _taken(path.name.removesuffix(SUFFIX)) from None
    except OSError as error:
        raise InputError(
            f"Nothing was stored: {error.strerror}. Check that the folder (VAXDASH_DATA_DIR, for stored "
            "jurisdictions) can be written to and has room."
        ) from None


def _hashed(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest().encode()


def _bytes_in(folder: Path) -> int:
    total = 0
    for path in folder.glob(f"*{SUFFIX}"):
        with suppress(OSError):
            total += path.stat().st_size
    return total
