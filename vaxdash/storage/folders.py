"""Where things are kept. The environment is read at each call, and nothing is created here."""

import os
from pathlib import Path

import platformdirs


def data_dir() -> Path:
    """What users store: back it up."""
    return Path(os.environ.get("VAXDASH_DATA_DIR") or platformdirs.user_data_path("vaxdash", appauthor=False) / "data")


def cache_dir() -> Path:
    """Only what can be computed again."""
    return Path(os.environ.get("VAXDASH_CACHE_DIR") or platformdirs.user_cache_path("vaxdash", appauthor=False))
