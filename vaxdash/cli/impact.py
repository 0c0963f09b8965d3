"""The command that answers what vaccination has already prevented."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxdash.cli.flags import SCENARIO_PANEL, setting
from vaxdash.cli.output import Format, FormatOption, show, warn
from vaxdash.cli.report import OverwriteOption, ReportOption, SiteOption, write_briefing
from vaxdash.errors import InputError
from vaxdash.intake.scenario_files import read_json

if TYPE_CHECKING:
    from vaxdash.impact.analysis import Data


class Result(StrEnum):
    TOTALS = "totals"
    WEEKLY = "weekly"
    SENSITIVITY = "sensitivity"
    REPAIRS = "repairs"
    VARIANTS = "variants"


def impact(
    context: typer.Context,
    data: Path | None = typer.Option(
        None, metavar="DIR|FILE", help="Your tables, or a stored result. Default: California."
    ),
    example: bool = typer.Option(False, "--example", help="Use the synthetic example, whose true effect is known."),
    name: str = typer.Option("your data", metavar="TEXT", help="What to call the place in --data."),
    result: Annotated[Result, typer.Option("--show", metavar="NAME", help=f"{', '.join(Result)}.")] = Result.TOTALS,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
    save: Path | None = typer.Option(None, metavar="FILE.json", help="Store every variant's estimates, to share."),
    templates: Path | None = typer.Option(None, metavar="DIR", help="Write files to fill in, and stop."),
    scenario_file: Path | None = typer.Option(
        None, "--scenario", metavar="FILE", help="A briefing's scenario.json. Flags override it."
    ),
    model: str | None = setting("NAME", "primary (the default) or alternative."),
    variant: str | None = setting("NAME", "base (the default), or another from --show variants."),
    intervals: str | None = setting("NAME", "published (the default), draws or bootstrap."),
    clip: bool = typer.Option(
        True, help="Let no week count as less than zero averted.", rich_help_panel=SCENARIO_PANEL
    ),
    lag_safe: bool = typer.Option(
        False, help="Take severe outcomes from averted cases only.", rich_help_panel=SCENARIO_PANEL
    ),
    start: str | None = setting("DATE", "The first week counted. Default: that of the first dose."),
    end: str | None = setting("DATE", "The last week counted. Default: the last in the data."),
    calibration_start: str | None = setting("DATE", "Default: 26 weeks before the start."),
    reference: str | None = setting("AGES", "The comparison group, such as 0-11. Default: the youngest, unvaccinated."),
    delta_start: str | None = setting("DATE", "When Delta, or another strain, took over. Default: 2021-05-30."),
    lag_months: str | None = setting("NUMBER", "Last months with incomplete severe outcomes. Default: 2."),
    severe_from_age: str | None = setting("AGE", "Wholly younger groups get cases only. Default: 18."),
    block_weeks: str | None = setting("NUMBER", "The bootstrap's block length. Default: 4."),
    draws: str | None = setting("NUMBER", "Default: 1000."),
    seed: str | None = setting("NUMBER", "Draw afresh. Default: the data's own draws if it has any, or else 0."),
) -> None:
    """Estimate the cases, hospitalizations and deaths that vaccination has prevented."""
    from vaxdash.impact import ImpactScenario, analysis
    from vaxdash.views.impact import wording

    if templates is not None:
        return _write_templates(templates)
    given = {key: value for key, value in context.params.items() if key in ImpactScenario.model_fields}
    saved = {} if scenario_file is None else read_json(scenario_file)
    saved.pop("version", None)
    typed = {key for key in given if getattr(context.get_parameter_source(key), "name", "") == "COMMANDLINE"}
    scenario = ImpactScenario.model_validate(saved | {key: given[key] for key in typed})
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
    warn([*([wording.SYNTHETIC] if estimate.synthetic else []), *estimate.warnings])
    if result in (Result.SENSITIVITY, Result.REPAIRS):
        comparison = (analysis.repairs if result is Result.REPAIRS else analysis.sensitivity)(scenario, source)
        warn(comparison.left_out)
        return show(comparison.table(), output_format)
    if result is Result.VARIANTS:
        return show(analysis.variant_table(scenario, source), output_format)
    return show(estimate.weekly() if result is Result.WEEKLY else estimate.table(), output_format)


def _source(path: Path | None, use_example: bool, name: str) -> "Data":
    from vaxdash.impact import example, read_data
    from vaxdash.impact.stored import california

    if path is not None and use_example:
        raise InputError("Give either --data or --example, not both.")
    if path is not None:
        return read_data(path, name)
    return example() if use_example else california()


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
    app.command()(impact)
