"""The command that answers what vaccination has already prevented."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxdash.cli.flags import Form, takes
from vaxdash.cli.output import Format, FormatOption, show, warn
from vaxdash.cli.report import OverwriteOption, ReportOption, SiteOption, write_briefing
from vaxdash.errors import InputError
from vaxdash.impact.scenario import ImpactScenario

if TYPE_CHECKING:
    from vaxdash.impact.analysis import Data


class Result(StrEnum):
    TOTALS = "totals"
    WEEKLY = "weekly"
    SENSITIVITY = "sensitivity"
    REPAIRS = "repairs"
    VARIANTS = "variants"


def impact(
    scenario: ImpactScenario,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR|FILE", help="Your tables, or a stored result. Default: California.")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="Use synthetic data, whose true effect is known.")] = False,
    name: Annotated[str, typer.Option(metavar="TEXT", help="What to call the place in --data.")] = "your data",
    result: Annotated[Result, typer.Option("--show", metavar="NAME", help=f"{', '.join(Result)}.")] = Result.TOTALS,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
    save: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Store every variant's estimates.")] = None,
    templates: Annotated[Path | None, typer.Option(metavar="DIR", help="Write files to fill in, and stop.")] = None,
) -> None:
    """Estimate the cases, hospitalizations and deaths that vaccination has prevented."""
    from vaxdash.impact import analysis
    from vaxdash.views.impact import wording

    if templates is not None:
        return _write_templates(templates)
    source = _source(data, example, name)
    estimate = analysis.estimate(scenario, source)
    if save is not None:
        if save.suffix.lower() != ".json":
            raise InputError(f"--save writes JSON. End the name with .json, as in {save.stem}.json.")
        _write(save, analysis.shareable(source, scenario).to_json().encode())
    if report is not None:
        from vaxdash.report.impact import impact_briefing, origin_of

        origin = origin_of(source, None if data is None else str(data))
        return write_briefing(impact_briefing(scenario, site, source, origin), report, overwrite)
    if output_format is Format.TABLE:
        print(wording.answer(estimate), file=sys.stderr)
    warn(wording.cautions(estimate))
    if result in (Result.SENSITIVITY, Result.REPAIRS):
        comparison = (analysis.repairs if result is Result.REPAIRS else analysis.sensitivity)(scenario, source)
        warn(comparison.left_out)
        return show(comparison.table(), output_format)
    if result is Result.VARIANTS:
        return show(analysis.variant_table(scenario, source), output_format)
    return show(estimate.weekly() if result is Result.WEEKLY else estimate.table(), output_format)


def _source(path: Path | None, use_example: bool, name: str) -> "Data":
    from vaxdash.analyses.impact import named_data
    from vaxdash.impact import read_data

    if path is not None and use_example:
        raise InputError("Give either --data or --example, not both.")
    if path is not None:
        return read_data(path, name)
    return named_data("example" if use_example else "california")


def _write_templates(folder: Path) -> None:
    from vaxdash.intake.impact.example import example_tables
    from vaxdash.tables.write import spreadsheet_csv

    tables = example_tables()
    if taken := [name for name in tables if (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} already exists. Choose an empty folder.")
    for name, table in tables.items():
        _write(folder / name, spreadsheet_csv(table))
    warn(["The templates hold the synthetic example. Replace its rows, and delete the files that you do not need."])


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
    print(f"Wrote {path}", file=sys.stderr)


def register(app: typer.Typer) -> None:
    with_flags = takes(ImpactScenario, variant=Form("NAME", "--show variants lists them."))
    app.command()(with_flags(impact))
