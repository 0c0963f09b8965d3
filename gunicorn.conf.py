"""gunicorn reads this when it is started in this folder, as in `gunicorn app:server`. Its flags override it."""

import os
import sys
from pathlib import Path

from vaxdash.errors import InputError
from vaxdash.web.limits import BACKGROUND_WAITING, WAITING, WORKING
from vaxdash.web.settings import Settings

try:
    _settings = Settings.from_environment()
except InputError as error:
    sys.exit(f"Error: {error}")

bind = "127.0.0.1:8050"
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
worker_class = "vaxdash.web.gunicorn_worker.HesitantWorker"
threads = WORKING + WAITING + BACKGROUND_WAITING + 8  # Some are always free for the health check and for files.
preload_app = True  # Workers share the libraries and California, and one that dies is back at once.
timeout = 120
graceful_timeout = 8  # Docker waits ten seconds.

# A link that holds written tiers outgrows the largest limit that gunicorn takes, 8,190 bytes. The proxy sets one.
limit_request_line = 0
forwarded_allow_ips = ",".join(map(str, _settings.trusted_proxies))

# Nothing is written outside the data and cache folders, so the rest of the file system can be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) and Path("/dev/shm").is_dir() else None

# vaxdash logs requests itself, without their queries.
accesslog = None
