"""The command line of a function that builds one folder of `precomputed/`."""

import argparse
from collections.abc import Callable
from pathlib import Path

from vaxdash.errors import InputError


def run(rebuild: Callable[[Path, Path], None], folder: Path, arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=rebuild.__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--out", type=Path, default=folder)
    options = parser.parse_args(arguments)
    try:
        rebuild(options.source, options.out)
    except InputError as error:
        parser.error(str(error))
