"""gunicorn and nginx on loopback, with the settings that the project ships."""

import os
import shutil
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.support.calls import fetch
from tests.support.servers import free_port, listening

ROOT = Path(__file__).resolve().parents[2]
NGINX = shutil.which("nginx", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")


@dataclass
class Gunicorn:
    address: str
    process: psutil.Process

    @property
    def workers(self):
        return self.process.children()


@contextmanager
def gunicorn(*arguments, environment=None, cwd=ROOT):
    """Runs `gunicorn app:server`, or gunicorn with the arguments given."""
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--bind", f"127.0.0.1:{port}", *(arguments or ["app:server"])]
    with listening(command, port, environment, cwd) as process:
        fetch(f"http://127.0.0.1:{port}/healthz")
        yield Gunicorn(f"http://127.0.0.1:{port}", psutil.Process(process.pid))


@contextmanager
def nginx(folder, replicas, users):
    """The example in deploy/, with its sign-in turned on, beside a default site like Debian's. Yields its address.

    Its folders for request and response bodies are taken away, so a body that it tried to spool would fail.
    """
    port = free_port()
    (folder / "users").write_text("".join(f"{name}:{{PLAIN}}{password}\n" for name, password in users.items()))
    site = (ROOT / "deploy/nginx.conf").read_text()
    for example, here in {
        "127.0.0.1:8050": replicas[0].removeprefix("http://"),
        "127.0.0.1:8051": replicas[1].removeprefix("http://"),
        "listen 80;": f"listen 127.0.0.1:{port};",
        "server_name localhost;": "server_name 127.0.0.1;",
        "/var/log/nginx": str(folder),
        "/etc/nginx/vaxdash.htpasswd": str(folder / "users"),
        "# auth_basic": "auth_basic",
        "# set $": "set $",
    }.items():
        assert example in site
        site = site.replace(example, here)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
    default_site = f"server {{ listen 127.0.0.1:{port} default_server; server_name _; return 404; }}"
    http = f"{spools} access_log {folder}/default.log; {default_site} {site}"
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ {http} }}"
    )
    with listening([NGINX, "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"], port):
        address = f"http://127.0.0.1:{port}"
        fetch(f"{address}/")
        for kind in ("client_body", "proxy"):
            (folder / kind).rmdir()
        yield address
