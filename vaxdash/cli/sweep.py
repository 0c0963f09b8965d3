"""`vaxdash sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from vaxdash.cli.output import Format, FormatOption, progress_bar, show, warn

MOST_WARNINGS = 20


def sweep(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help='JSON such as {"version": 1, "vary": {"efficacy": [0.7, 0.95]}}.')
    ],
    workers: Annotated[int | None, typer.Option(min=1, max=256, help="Processes. Default: one for each core.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Compare the strategies over a grid of scenarios, as one table."""
    from vaxdash.sweep import read_sweep, run_sweep

    grid = read_sweep(file)
    with progress_bar(f"Comparing {len(grid.scenarios):,} scenarios") as progress:
        table = run_sweep(grid, workers, progress)
    warnings = table.attrs.pop("warnings")
    warn(warnings[:MOST_WARNINGS])
    if len(warnings) > MOST_WARNINGS:
        warn([f"There are {len(warnings) - MOST_WARNINGS:,} more notes. `vaxdash compare` shows a scenario's own."])
    show(table, output_format)


def register(app: typer.Typer) -> None:
    app.command()(sweep)
