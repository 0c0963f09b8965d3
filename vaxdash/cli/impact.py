"""The command that answers what vaccination has already prevented."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from vaxdash.cli.correction_flags import Said, with_correction_flags
from vaxdash.cli.flags import Form, takes
from vaxdash.cli.output import Format, FormatOption, show, warn, write_file, write_files
from vaxdash.cli.report import OverwriteOption, ReportOption, SiteOption, write_briefing
from vaxdash.errors import InputError
from vaxdash.impact.scenario import ImpactScenario

if TYPE_CHECKING:
    from vaxdash.impact.analysis import Data

ImpactTable = Literal["totals", "weekly", "sensitivity", "repairs", "variants"]


@with_correction_flags
@takes(ImpactScenario, variant=Form("NAME", "--show variants lists them."))
def impact(
    scenario: ImpactScenario,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR|FILE", help="Your tables, or a stored result. Default: California.")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="Use synthetic data, whose true effect is known.")] = False,
    name: Annotated[str, typer.Option(metavar="TEXT", help="What to call the place in --data.")] = "your data",
    result: Annotated[
        ImpactTable, typer.Option("--show", metavar="NAME", help=f"{', '.join(get_args(ImpactTable))}.")
    ] = "totals",
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
    save: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Store every variant's estimates.")] = None,
    templates: Annotated[Path | None, typer.Option(metavar="DIR", help="Write files to fill in, and stop.")] = None,
    with_counts: Annotated[
        bool, typer.Option("--with-counts", help="Put your observed weekly counts in it.", rich_help_panel="Briefing")
    ] = False,
    *,
    said: Said,
) -> None:
    from vaxdash.analyses.impact import named_data
    from vaxdash.impact import analysis
    from vaxdash.views.impact import wording

    if templates is not None:
        return _write_templates(templates)
    if data is not None and example:
        raise InputError("Give either --data or --example, not both.")
    source = _read(data, name, said) if data else named_data("example" if example else "california")
    estimate = analysis.estimate(scenario, source)
    if save is not None:
        if save.suffix.lower() != ".json":
            raise InputError(f"--save writes JSON. End the name with .json, as in {save.stem}.json.")
        write_file(save, analysis.shareable(source, scenario).to_json().encode(), overwrite=True)
    if report is not None:
        from vaxdash.report.impact import impact_briefing, origin_of

        origin = origin_of(source, None if data is None else str(data))
        return write_briefing(impact_briefing(scenario, site, source, origin, with_counts), report, overwrite)
    if output_format is Format.TABLE:
        print(wording.answer(estimate), file=sys.stderr)
    warn(wording.cautions(estimate))
    if result in ("sensitivity", "repairs"):
        comparison = (analysis.repairs if result == "repairs" else analysis.sensitivity)(scenario, source)
        warn(comparison.left_out)
        return show(comparison.table(), output_format)
    if result == "variants":
        return show(analysis.variant_table(scenario, source), output_format)
    return show(estimate.weekly() if result == "weekly" else estimate.table(), output_format)


def _read(path: Path, name: str, said: Said) -> "Data":
    """A sheet is chosen first. Any other flag may name a sheet of a workbook that holds several tables."""
    from vaxdash.cli.corrections import with_corrections
    from vaxdash.cli.saved_readings import load_readings, read_as_said
    from vaxdash.intake.impact.data import input_files, read_files, tables_of
    from vaxdash.intake.impact.files import impact_reader

    tables = tables_of(with_corrections(input_files(path), {"sheet": said["sheet"]}), load_readings(said))
    rest = {**said, "sheet": [], "readings": []}
    return read_as_said(tables, rest, lambda files, reader: read_files(files, name, reader), impact_reader())


def _write_templates(folder: Path) -> None:
    from vaxdash.intake.impact.example import example_tables
    from vaxdash.tables.write import spreadsheet_csv

    tables = example_tables()
    if taken := [name for name in tables if (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} already exists. Choose an empty folder.")
    write_files({folder / name: spreadsheet_csv(table) for name, table in tables.items()})
    print(*(f"Wrote {folder / name}" for name in tables), sep="\n", file=sys.stderr)
    warn(["The templates hold the synthetic example. Replace its rows, and delete the files that you do not need."])
