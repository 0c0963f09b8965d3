"""Real servers on loopback."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, environment=None, cwd=None):
    """Run a command until the block ends, once it listens on the port. Yields the process."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, env=os.environ | (environment or {}), cwd=cwd, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 90
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"the server did not start:\n{log.read()}")
                time.sleep(0.02)
            yield process
        finally:
            process.terminate()
            process.wait(30)
            log.seek(0)
            print(log.read())


@contextmanager
def dashboard(environment=None, checkout=None):
    """`vaxdash serve`. From another `checkout`, if given. Yields its address, with no slash at the end."""
    port = free_port()
    with listening([sys.executable, "-m", "vaxdash", "serve", "--port", str(port)], port, environment, checkout):
        yield f"http://127.0.0.1:{port}"
