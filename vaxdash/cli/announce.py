"""The command that prints the announcement."""

from pathlib import Path
from typing import Annotated

import typer

import vaxdash
from vaxdash.cli.flags import takes
from vaxdash.cli.output import Format, FormatOption, show, warn, write_file
from vaxdash.prioritization.scenario import Scenario


@takes(Scenario)
def announce(
    scenario: Scenario,
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write it as a new PDF.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    from vaxdash.report.paper.pages import print_announcement

    said = vaxdash.announce(scenario)
    if pdf is not None:
        write_file(pdf, print_announcement(said))
    if output_format is not Format.TABLE:
        return show(said.table(), output_format)
    warn(said.warnings)
    return print(said.text)
