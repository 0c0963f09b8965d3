"""The command that writes a briefing, and the options with which the other analyses write theirs."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxdash.analyses import split
from vaxdash.analyses.requests import BriefingRequest
from vaxdash.cli.flags import takes
from vaxdash.cli.output import warn
from vaxdash.scenarios import BaseScenario

if TYPE_CHECKING:
    from vaxdash.report import Briefing

_option = partial(typer.Option, rich_help_panel="Briefing")

ReportOption = Annotated[Path | None, _option("--report", metavar="DIR", help="Write a briefing and its tables here.")]
OverwriteOption = Annotated[bool, _option("--overwrite", help="Replace an earlier briefing in that folder.")]
SiteOption = Annotated[
    str | None, _option("--site", metavar="URL", help="The dashboard that its link opens. Default: `vaxdash serve`'s.")
]


def write_briefing(briefing: "Briefing", folder: Path, overwrite: bool) -> None:
    """Write the files, and print their paths."""
    paths = briefing.write(folder, overwrite)
    warn(briefing.warnings)
    print(*paths, sep="\n")


def brief(
    request: BaseScenario,
    out: Annotated[Path, _option(metavar="DIR", help="The folder to write into.")],
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a briefing as PDF and PNG, with its tables as CSV and a workbook, and scenario.json."""
    from vaxdash.report import briefing

    scenario, arguments = split(request)
    write_briefing(briefing(scenario, site=site, **arguments), out, overwrite)


def register(app: typer.Typer) -> None:
    app.command("report")(takes(BriefingRequest)(brief))
