"""The command that writes a briefing, and the options with which the other analyses write theirs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxdash.analyses import split
from vaxdash.analyses.requests import BriefingRequest
from vaxdash.cli.flags import takes
from vaxdash.cli.output import warn

if TYPE_CHECKING:
    from vaxdash.report import Briefing

_PANEL = "Briefing"

ReportOption = Annotated[
    Path | None,
    typer.Option("--report", metavar="DIR", help="Write a briefing and its tables here.", rich_help_panel=_PANEL),
]
OverwriteOption = Annotated[
    bool, typer.Option("--overwrite", help="Replace an earlier briefing in that folder.", rich_help_panel=_PANEL)
]
SiteOption = Annotated[
    str | None,
    typer.Option(
        "--site",
        metavar="URL",
        help="The dashboard that the briefing's link opens. Default: that of `vaxdash serve`.",
        rich_help_panel=_PANEL,
    ),
]


def write_briefing(briefing: "Briefing", folder: Path, overwrite: bool) -> None:
    """Write the files, and print their paths."""
    paths = briefing.write(folder, overwrite)
    warn(briefing.content.warnings)
    print(*paths, sep="\n")


def report(
    request: BriefingRequest,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.", rich_help_panel=_PANEL)],
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a briefing as PDF and PNG, with its tables as CSV and a workbook, and scenario.json."""
    from vaxdash.report import briefing

    scenario, arguments = split(request)
    write_briefing(briefing(scenario, site=site, **arguments), out, overwrite)


def register(app: typer.Typer) -> None:
    app.command()(takes(BriefingRequest)(report))
