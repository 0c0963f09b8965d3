"""The data that a site offers by name, for the impact page and the API. A visitor never names a path."""

import logging
import os
from functools import lru_cache
from pathlib import Path

import pandas as pd

from vaxdash.errors import InputError
from vaxdash.impact import ImpactScenario, estimate, example, read_data
from vaxdash.impact.analysis import Data
from vaxdash.impact.stored import california
from vaxdash.intake.impact.data import data_files
from vaxdash.views.impact.wording import cautions

logger = logging.getLogger(__name__)

SITE = "site"


def totals(scenario: ImpactScenario, data: str) -> pd.DataFrame:
    found = estimate(scenario, named_data(data))
    table = found.table()
    table.attrs["warnings"] = cautions(found)
    return table


def named_data(name: str) -> Data:
    if name == SITE and not site_path():
        raise InputError("data: this site has none of its own. Choose california or example.", "data")
    if name == SITE:
        return _site_data()
    return example() if name == "example" else california()


def site_path() -> str:
    return os.environ.get("VAXDASH_IMPACT_DATA", "")


def site_name() -> str:
    return os.environ.get("VAXDASH_IMPACT_NAME") or "this site's data"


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
