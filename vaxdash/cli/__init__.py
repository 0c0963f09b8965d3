"""The command line. Each module in `COMMAND_MODULES` adds its commands in `register(app)`.

Those modules import the models inside their commands, so that `--help` and `serve` start quickly.
"""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import Annotated

import typer

from vaxdash.errors import InputError, plain_errors
from vaxdash.version import __version__
from vaxdash.whole_files import OUT_OF_ROOM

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
_STANDING_ALONE = ("serve", "fit")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"vaxdash {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented."""


def create_cli(command: str = "") -> typer.Typer:
    """With every command, unless the one that is about to run needs no other. Making them all takes a second."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in [command] if command in _STANDING_ALONE else COMMAND_MODULES:
        import_module(f"vaxdash.cli.{name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with 2 and one message, and output that could not be written with 1."""
    _prepare_output()
    command = next(iter(sys.argv[1:] if arguments is None else arguments), "")
    try:
        try:
            with plain_errors(), _collecting_seldom() if command == "fit" else nullcontext():
                create_cli(command)(args=arguments, prog_name="vaxdash")
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        reader_left = isinstance(error, BrokenPipeError)
        if not reader_left and (error.errno not in OUT_OF_ROOM or error.filename):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more as it exits.
        sys.exit(1 if reader_left else f"Error: the output is cut short: {error.strerror}. Make room, and try again.")


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Importing libraries and reading rows make millions of objects and few cycles, which Python looks for in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _prepare_output() -> None:
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if sys.stdout is sys.__stdout__ and isinstance(sys.stdout.buffer, io.RawIOBase):
        # Unbuffered, as in the image, Python would drop the rest of a write that fills the disk, and say nothing.
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(sys.stdout.buffer), line_buffering=True)
    # A pipe on Windows could not otherwise carry every region's name.
    sys.stdout.reconfigure(encoding="utf-8", errors="replace")
