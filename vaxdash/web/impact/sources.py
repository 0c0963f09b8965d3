"""The data that a request is about. A visitor chooses among fixed names or sends files, and never names a path."""

import hashlib

from vaxdash.analyses.impact import SITE, named_data, site_name, site_path
from vaxdash.errors import InputError
from vaxdash.impact.analysis import Data
from vaxdash.intake.impact.data import input_files, read_files, tables_of
from vaxdash.intake.reader import Reader
from vaxdash.links import Query
from vaxdash.web.uploads import ChosenFiles, require_uploads

OWN = "own"


def choices() -> dict[str, str]:
    """The first is the default."""
    site = {SITE: site_name()[0].upper() + site_name()[1:]} if site_path() else {}
    return site | {"california": "California, 2020–21", "example": "Synthetic example", OWN: "Your own files"}


def fingerprint(files: ChosenFiles) -> str | None:
    """Names a set of files and answers in a link, whatever they are called and in whatever order they were chosen."""
    digests = sorted(hashlib.sha256(content).digest() for content in files.values())
    digests += sorted(said.model_dump_json(exclude_defaults=True).encode() for said in files.corrections.values())
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16] if files else None


def chosen(query: Query, files: ChosenFiles) -> str:
    """Files that the link does not know yet have just been chosen, and come first."""
    if files and query.get("files") != fingerprint(files):
        return OWN
    return query.get("data") or (OWN if "files" in query else next(iter(choices())))


def load(query: Query, files: ChosenFiles, reader: Reader | None = None) -> Data | None:
    """None while the visitor's own files are still to come. Those are read anew for each request, and never kept."""
    name = chosen(query, files)
    if name not in choices():
        raise InputError("This link is about data that this site does not have. Choose from the Data list.")
    if name == OWN:
        require_uploads()
        if not files:
            return None
        return read_files(tables_of(input_files(files), files.corrections), query.get("name", ""), reader)
    return named_data(name)
