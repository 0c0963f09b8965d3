"""The command line. Each module in `COMMAND_MODULES` adds its commands in `register(app)`.

Those modules import the models inside their commands, so that `--help` and `serve` start quickly.
"""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from vaxdash.errors import InputError, plain_errors
from vaxdash.version import __version__

COMMAND_MODULES = (
    "serve",
    "questions",
    "prioritize",
    "jurisdictions",
    "fit",
    "contacts",
    "hot_spots",
    "report",
    "sweep",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"vaxdash {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented."""


def create_cli() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in COMMAND_MODULES:
        import_module(f"vaxdash.cli.{name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with 2 and one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # A pipe on Windows could not otherwise carry every region's name.
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        with plain_errors():
            create_cli()(args=arguments, prog_name="vaxdash")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
