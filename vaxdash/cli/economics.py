"""The command that answers what vaccination is worth."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vaxdash.analyses import split
from vaxdash.analyses.requests import EconomicRequest
from vaxdash.cli.correction_flags import Said, with_correction_flags
from vaxdash.cli.flags import Form, entries, names_a_file, takes
from vaxdash.cli.output import Format, FormatOption, show, warn
from vaxdash.cli.report import OverwriteOption, ReportOption, SiteOption, brief
from vaxdash.economics.defaults import COST_ITEMS, SUPPLIES

if TYPE_CHECKING:
    import pandas as pd

    from vaxdash.economics import Analysis


class EconomicsTable(StrEnum):
    SUMMARY = "summary"
    STRATEGIES = "strategies"
    ROLLOUT = "rollout"
    STATES = "states"
    OPTIONS = "options"
    SENSITIVITY = "sensitivity"
    UNCERTAINTY = "uncertainty"
    ACCEPTABILITY = "acceptability"
    ATTACK_RATES = "attack-rates"
    TREES = "trees"
    SCENARIO = "scenario"


def _read_tables(values: dict[str, Any], given: dict[str, Any]) -> None:
    """Put the numbers of each table in place of its path."""
    from vaxdash.cli.saved_readings import read_as_said
    from vaxdash.intake.economics import TABLE_FIELDS, read_tables
    from vaxdash.intake.reading import InputFile

    files = [InputFile.from_path(kind, values[kind]) for kind in TABLE_FIELDS if isinstance(values.get(kind), Path)]
    for name, found in read_as_said(files, given["said"], read_tables).items():
        warn(found.notes)
        values[name] = found.values


def _by_age(name: str, text: str) -> object:
    return Path(text) if names_a_file(text) else entries(name, text)


def _by_week(name: str, text: str) -> object:
    only_numbers = not text.strip("0123456789eE+-.,; ")
    return text if only_numbers else Path(text)


@with_correction_flags
@takes(
    EconomicRequest,
    _read_tables,
    supply=Form("NAME", f"One of {', '.join(SUPPLIES)}.", displaces="weekly_doses"),
    jurisdiction=Form("ID", "See `vaxdash jurisdictions`.", displaces="population"),
    weekly_doses=Form("FILE|LIST", "A table, or 0,5e6,8e6.", _by_week),
    population=Form("FILE|LIST", "A table of age_group and population, or 0-9=51000,10-17=42000.", _by_age),
    death_targets=Form("FILE|LIST", "A table of age_group and deaths, or 80+=900.", _by_age),
    coverage_by_age=Form("LIST", "For example 18-29=0.5,80+=0.9.", entries),
    costs=Form("LIST", f"Any of {', '.join(COST_ITEMS)}, as in ward=20000.", entries),
)
def economics(
    request: EconomicRequest,
    result: Annotated[
        EconomicsTable, typer.Option("--show", metavar="NAME", help=f"What to print: {', '.join(EconomicsTable)}.")
    ] = EconomicsTable.SUMMARY,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
    *,
    said: Said,
) -> None:
    from vaxdash.analyses.economics import analyse_in
    from vaxdash.economics import verdict
    from vaxdash.intake.economics import scenario_json

    if report is not None:
        return brief(request, report, site, overwrite)
    scenario, arguments = split(request)
    analysis = analyse_in(scenario, **arguments)
    warn(analysis.warnings)
    if result is EconomicsTable.SCENARIO:
        return print(scenario_json(analysis.scenario), end="")
    frame = _table(analysis, result)
    frame.attrs.clear()  # Its warnings have been given.
    if output_format is Format.TABLE:
        if result is EconomicsTable.SUMMARY:
            print(verdict(analysis), file=sys.stderr)
        frame = frame.map(lambda cell: f"{cell:.3g}" if isinstance(cell, float) and 0 < abs(cell) < 0.1 else cell)
    return show(frame, output_format)


def _table(analysis: "Analysis", result: EconomicsTable) -> "pd.DataFrame":
    from vaxdash import economics as model
    from vaxdash.economics.frontier import option_frame

    if result is EconomicsTable.TREES:
        calibration = model.calibrate_tree(analysis.scenario.seed)
        warn(["This calibration is illustrative: its targets are stand-ins.", *calibration.warnings])
        return calibration.strata
    if result in (EconomicsTable.UNCERTAINTY, EconomicsTable.ACCEPTABILITY):
        warn(["The distributions behind these draws are our assumptions, not the paper's."])
        draws = model.probabilistic(analysis)
        return draws.summary() if result is EconomicsTable.UNCERTAINTY else draws.acceptability()
    return {
        EconomicsTable.SUMMARY: analysis.summary,
        EconomicsTable.STRATEGIES: lambda: model.compare_strategies(analysis),
        EconomicsTable.ROLLOUT: analysis.rollout,
        EconomicsTable.STATES: analysis.states,
        EconomicsTable.OPTIONS: lambda: option_frame(model.options(analysis)),
        EconomicsTable.SENSITIVITY: lambda: model.sensitivity(analysis),
        EconomicsTable.ATTACK_RATES: analysis.attack_rates,
    }[result]()
