"""`vaxdash serve`."""

import sys
from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8050,
) -> None:
    """Start the dashboard."""
    from werkzeug.serving import make_server

    from vaxdash.web.app import create_app
    from vaxdash.web.settings import Settings

    app = create_app(Settings.from_environment(local=host in ("127.0.0.1", "localhost", "::1")))
    server = make_server(host, port, app.server, threaded=True)
    print(f"vaxdash is at http://{host}:{server.port}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
    server.serve_forever()


def register(app: typer.Typer) -> None:
    app.command()(serve)
