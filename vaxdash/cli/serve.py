"""`vaxdash serve`."""

import errno
import os
import socket
import sys
from threading import Thread
from typing import Annotated, Any

import typer

from vaxdash.errors import InputError


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8050,
) -> None:
    """Start the dashboard."""
    from werkzeug.serving import WSGIRequestHandler, make_server

    from vaxdash.web.settings import Settings, is_loopback
    from vaxdash.web.startup import start, warm

    class Quiet(WSGIRequestHandler):
        def log(self, *arguments: Any, **named: Any) -> None:
            """Werkzeug's lines quote each request's query."""

    settings = Settings.from_environment(local=is_loopback(host))
    with _listen(host, port) as listener:
        port = listener.getsockname()[1]
        app = start(settings, access_log=False)
        server = make_server(host, port, app.server, threaded=True, request_handler=Quiet, fd=listener.fileno())
        Thread(target=warm, daemon=True).start()
        name = f"[{host}]" if ":" in host else host
        print(f"vaxdash is at http://{name}:{port}{settings.base_path}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
        if not settings.local and not settings.sign_in:
            print(
                "Note: anybody who can reach this machine can open it. VAXDASH_PASSWORD adds sign-in.", file=sys.stderr
            )
        server.serve_forever()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, ValueError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another vaxdash. Stop that, or add --port {port % 65535 + 1}.",
                "port",
            ) from None
        if number == errno.EACCES:
            raise InputError(f"Port {port}: {os.strerror(number)}. Choose another with --port.", "port") from None
        raise InputError(f"{host[:60]!r} is not an address of this machine. Try --host 127.0.0.1.", "host") from None


def register(app: typer.Typer) -> None:
    app.command()(serve)
