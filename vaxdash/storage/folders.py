"""Where things are kept, and in how much room. The environment is read at each call, and nothing is created here."""

import os
from pathlib import Path

import platformdirs

from vaxdash.errors import InputError

DEFAULT_UPLOAD_SPACE_MB = 2000


def data_dir() -> Path:
    """What users store: back it up."""
    return Path(os.environ.get("VAXDASH_DATA_DIR") or platformdirs.user_data_path("vaxdash", appauthor=False) / "data")


def cache_dir() -> Path:
    """Only what can be computed again."""
    return Path(os.environ.get("VAXDASH_CACHE_DIR") or platformdirs.user_cache_path("vaxdash", appauthor=False))


def upload_space() -> int:
    """The bytes that visitors' jurisdictions may fill."""
    setting = os.environ.get("VAXDASH_UPLOAD_SPACE_MB") or str(DEFAULT_UPLOAD_SPACE_MB)
    if not setting.isdecimal():
        raise InputError(f"VAXDASH_UPLOAD_SPACE_MB must be a whole number of megabytes, not {setting[:40]!r}.")
    return int(setting) * 10**6
