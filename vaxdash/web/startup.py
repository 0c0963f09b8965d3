"""Getting a process ready to serve. The dashboard is imported late, once the libraries' threads are limited."""

import ctypes
import logging
import sys
from typing import TYPE_CHECKING

from vaxdash.threads import use_one_thread
from vaxdash.web.logs import configure_logging
from vaxdash.web.settings import Settings

if TYPE_CHECKING:
    from dash import Dash

logger = logging.getLogger(__name__)

_M_ARENA_MAX = -8


def start(settings: Settings, access_log: bool) -> "Dash":
    use_one_thread()
    _share_one_heap()
    configure_logging(access_log)
    from vaxdash.web.app import create_app

    return create_app(settings)


def _share_one_heap() -> None:
    """glibc gives threads their own heaps, each of which would keep the memory of the largest request it has seen."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_M_ARENA_MAX, 1)


def warm() -> None:
    """Load the jurisdiction of the first page. Should that fail, the page will say so when it is asked."""
    from vaxdash.storage.catalog import DEFAULT_JURISDICTION
    from vaxdash.storage.models import load_risk_table

    try:
        load_risk_table(DEFAULT_JURISDICTION)
    except Exception:
        logger.exception("%s could not be loaded", DEFAULT_JURISDICTION)
