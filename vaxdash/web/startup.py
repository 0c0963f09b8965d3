"""Getting a process ready to serve. The dashboard is imported late, once the libraries' threads are limited."""

import ctypes
import gc
import logging
import sys
from typing import TYPE_CHECKING

from vaxdash.threads import use_one_thread
from vaxdash.web.logs import configure_logging
from vaxdash.web.settings import Settings

if TYPE_CHECKING:
    from dash import Dash

logger = logging.getLogger(__name__)

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def start(settings: Settings, access_log: bool) -> "Dash":
    use_one_thread()
    _tune_heap()
    configure_logging(access_log)
    gc.disable()  # Imports make no garbage, and each full collection over them stalls the start or an answer.
    try:
        from vaxdash.web.app import create_app

        return create_app(settings)
    finally:
        gc.freeze()
        gc.enable()


def _tune_heap() -> None:
    """glibc gives threads their own heaps, each of which would keep the memory of the largest request it has seen.

    It would also hand a scenario's working arrays back after each answer, and fault every page in again for the next.
    """
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_M_ARENA_MAX, 1)
        library.mallopt(_M_MMAP_THRESHOLD, 2**24)
        library.mallopt(_M_TRIM_THRESHOLD, 2**26)


def warm() -> None:
    """Load the jurisdiction of the first page. Should that fail, the page will say so when it is asked."""
    from vaxdash.storage.catalog import DEFAULT_JURISDICTION
    from vaxdash.storage.models import load_risk_table

    try:
        load_risk_table(DEFAULT_JURISDICTION)
    except Exception:
        logger.exception("%s could not be loaded", DEFAULT_JURISDICTION)
