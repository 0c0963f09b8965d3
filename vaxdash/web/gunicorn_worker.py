"""gunicorn's threaded worker, which lets an idler one take a new connection first."""

import socket
import time

from gunicorn.workers.gthread import ThreadWorker

_HESITATION_SECONDS = 0.008
"""A little longer than Python lets one thread run, so that another worker's own thread can get to the connection."""


class HesitantWorker(ThreadWorker):  # type: ignore[misc]
    """Otherwise a request goes to a worker at random, and may queue behind a slow one while another core is free."""

    def accept(self, listener: socket.socket) -> None:
        slots = getattr(self.wsgi, "config", {}).get("VAXDASH_WORK_SLOTS")
        if slots is not None and self.cfg.workers > 1:
            time.sleep(_HESITATION_SECONDS * min(slots.in_the_foreground, 2))
        super().accept(listener)
