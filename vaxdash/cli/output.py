"""Results to standard output; warnings and progress to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import orjson
import typer
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from vaxdash import phrases
from vaxdash.errors import InputError
from vaxdash.whole_files import OUT_OF_ROOM, write_all

if TYPE_CHECKING:
    import pandas as pd


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="CSV and JSON are unrounded.")]


def show(frame: "pd.DataFrame", output_format: Format) -> None:
    """Print a result, after any warnings that it carries. JSON is a list of rows, with null for a missing value."""
    warn(frame.attrs.get("warnings", ()))
    if output_format is Format.CSV:
        from vaxdash.tables.write import csv_text

        sys.stdout.write(csv_text(frame))
    elif output_format is Format.JSON:
        print(orjson.dumps(frame.to_dict("records"), default=str, option=orjson.OPT_SERIALIZE_NUMPY).decode())
    else:
        table = Table(box=None, header_style="bold", pad_edge=False)
        for name, dtype in frame.dtypes.items():
            table.add_column(Text(str(name)), justify="right" if dtype.kind in "fiu" else "left")
        for row in frame.itertuples(index=False):
            table.add_row(*(Text(_cell(value)) for value in row))
        Console(width=10_000).print(table)  # Never cut a number to fit the terminal.


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else phrases.number(value)
    return f"{value:,}" if isinstance(value, int) and not isinstance(value, bool) else str(value)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Note: {message}", file=sys.stderr)


def write_files(files: Mapping[Path, bytes], overwrite: bool = False) -> None:
    """Write all of the files or none. Where a name is a symbolic link, the file that it leads to is replaced."""
    targets = {Path(os.path.realpath(path)) if overwrite else path: content for path, content in files.items()}
    where = next(iter(files)) if len(files) == 1 else next(iter(files)).parent
    try:
        write_all(targets, overwrite)
    except OSError as error:
        remedy = "Make room, or write elsewhere" if error.errno in OUT_OF_ROOM else "Choose another name"
        raise InputError(f"{where} cannot be written: {error.strerror}. Nothing was changed. {remedy}.") from None


def write_file(path: Path, content: bytes, overwrite: bool = False) -> None:
    write_files({path: content}, overwrite)
    print(f"Wrote {path}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, moved by calling the yielded function with (done, total)."""
    with Progress(console=Console(stderr=True)) as progress:
        task = progress.add_task(label, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)
