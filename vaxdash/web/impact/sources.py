"""The data that a request is about. A visitor chooses among fixed names or sends files, and never names a path."""

import hashlib
import logging
import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from vaxdash.errors import InputError
from vaxdash.impact import example, read_data
from vaxdash.impact.analysis import Data
from vaxdash.impact.stored import california
from vaxdash.intake.impact.data import data_files
from vaxdash.links import Query
from vaxdash.web.uploads import require_uploads

logger = logging.getLogger(__name__)

OWN = "own"
SITE = "site"


def site_path() -> str:
    return os.environ.get("VAXDASH_IMPACT_DATA", "")


def site_name() -> str:
    return os.environ.get("VAXDASH_IMPACT_NAME") or "this site's data"


def choices() -> dict[str, str]:
    """The first is the default."""
    site = {SITE: site_name()[0].upper() + site_name()[1:]} if site_path() else {}
    return site | {"california": "California, 2020–21", "example": "Synthetic example", OWN: "Your own files"}


def fingerprint(files: Mapping[str, bytes]) -> str | None:
    """Names a set of files in a link, whatever they are called and in whatever order they were chosen."""
    digests = sorted(hashlib.sha256(content).digest() for content in files.values())
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16] if files else None


def chosen(query: Query, files: Mapping[str, bytes]) -> str:
    """Files that the link does not know yet have just been chosen, and come first."""
    if files and query.get("files") != fingerprint(files):
        return OWN
    return query.get("data") or (OWN if "files" in query else next(iter(choices())))


def load(query: Query, files: Mapping[str, bytes]) -> Data | None:
    """None while the visitor's own files are still to come. Those are read anew for each request, and never kept."""
    name = chosen(query, files)
    if name not in choices():
        raise InputError("This link is about data that this site does not have. Choose from the Data list.")
    if name == OWN:
        require_uploads()
        return read_data(files, query.get("name", "")) if files else None
    if name == SITE:
        return _site_data()
    return example() if name == "example" else california()


def _site_data() -> Data:
    path = Path(site_path())
    try:
        versions = tuple((file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in data_files(path))
        return _read_site(path, site_name(), versions)
    except (OSError, InputError) as error:
        # The reason may quote the server's paths or a cell of the files.
        logger.warning(
            "VAXDASH_IMPACT_DATA cannot be used (%s). Try it with vaxdash impact --data.", type(error).__name__
        )
        raise InputError(
            "This site's data cannot be read. Its administrator can see why by running “vaxdash impact --data” on the "
            "folder in VAXDASH_IMPACT_DATA."
        ) from None


@lru_cache(maxsize=1)
def _read_site(path: Path, name: str, versions: object) -> Data:
    return read_data(path, name)
