"""`app:server`, but a fit or a write waits while the file `fit` or `write` is in the folder PAUSES.

Each worker that waits leaves its process id there, so a test can act at exactly that moment.
"""

import os
import time
from pathlib import Path

import statsmodels.api  # noqa: F401  Loaded once, so that a worker that replaces a killed one fits at once.

from app import server
from vaxdash.web.data import fitting

__all__ = ["server"]

PAUSES = Path(os.environ["PAUSES"])
_fit_files, _fsync = fitting.fit_files, os.fsync


def wait_at(step):
    deadline = time.monotonic() + 60
    if (PAUSES / step).exists():
        (PAUSES / f"{os.getpid()}.waiting").touch()
    while (PAUSES / step).exists() and time.monotonic() < deadline:
        time.sleep(0.01)


def fit_files(name, files, options, report):
    def report_and_wait(step, share):
        report(step, share)
        if share > 0:
            wait_at("fit")

    return _fit_files(name, files, options, report_and_wait)


def fsync(descriptor):
    wait_at("write")
    _fsync(descriptor)


fitting.fit_files, os.fsync = fit_files, fsync
