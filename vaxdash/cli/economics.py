"""The command that answers what vaccination is worth."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vaxdash.cli.flags import setting
from vaxdash.cli.output import Format, FormatOption, show, warn
from vaxdash.cli.report import OverwriteOption, ReportOption, SiteOption, write_briefing
from vaxdash.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from vaxdash.economics import Analysis, EconomicScenario


class Result(StrEnum):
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


def economics(
    context: typer.Context,
    result: Annotated[
        Result, typer.Option("--show", metavar="NAME", help=f"What to print: {', '.join(Result)}.")
    ] = Result.SUMMARY,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
    site: SiteOption = None,
    overwrite: OverwriteOption = False,
    scenario: str | None = setting("FILE", "A scenario file, as --show scenario writes it."),
    strategy: str | None = setting("NAME", "age (the default), risk, occupation or no_priority."),
    supply: str | None = setting("NAME", "immediate (the default), or an inferred curve: high, medium or low."),
    price: str | None = setting("DOLLARS", "Of a dose. Default: 35."),
    efficacy: str | None = setting("SHARE", "Of two doses. Default: 0.6."),
    payer: str | None = setting("NAME", "medicare (the default), medicaid or commercial."),
    incidence: str | None = setting("NAME", "base (the default), worst, best or younger."),
    willingness_to_pay: str | None = setting("DOLLARS", "For a QALY. Default: 50000."),
    discount_rate: str | None = setting("SHARE", "For future QALYs. Default: 0.03."),
    administration_cost: str | None = setting("DOLLARS", "To give a dose. Default: 14.44."),
    coverage: str | None = setting("SHARE", "Adults who want the vaccine. By default it rises with age."),
    coverage_by_age: str | None = setting("LIST", "Replaces --coverage at some ages, as in 18-29=0.5,80+=0.9."),
    weekly_doses: str | None = setting("FILE|LIST", "Replaces --supply: a table, or 0,5e6,8e6 (the last one repeats)."),
    jurisdiction: str | None = setting("ID", "Take the people at each age from one of `vaxdash jurisdictions`."),
    people: str | None = setting("NUMBER", "The size of a population with the US age mix."),
    population: str | None = setting("FILE|LIST", "A table of age_group and population, or 0-9=51000,10-17=42000."),
    costs: str | None = setting("LIST", "Any of physician, emergency, ward, icu, ventilator, as in ward=20000."),
    death_targets: str | None = setting("FILE|LIST", "Calibrate to a table of age_group and deaths, or to 80+=900."),
    undetected_ratio: str | None = setting("NUMBER", "Undetected infections for each detected one. Default: 1.05."),
    tree: str | None = setting("NAME", "base (the default), or an illustrative care tree such as low_mort_high_vent."),
    draws: str | None = setting("NUMBER", "Of the probabilistic analysis. Default: 1000."),
    seed: str | None = setting("NUMBER", "Of the probabilistic analysis and of --show trees. Default: 0."),
) -> None:
    """Show the cost per QALY, break-even price, budget and outcomes of each tier."""
    from vaxdash.economics import analyse, verdict
    from vaxdash.intake.economics import scenario_json

    analysis = analyse(_read_scenario(scenario, context.params))
    if report is not None:
        from vaxdash.report.economics import economics_briefing

        write_briefing(economics_briefing(analysis.scenario, site, jurisdiction), report, overwrite)
        return
    warn(analysis.warnings)
    if result is Result.SCENARIO:
        sys.stdout.write(scenario_json(analysis.scenario))
        return
    frame = _table(analysis, result)
    if output_format is Format.TABLE:
        if result is Result.SUMMARY:
            print(verdict(analysis), file=sys.stderr)
        frame = frame.map(lambda cell: f"{cell:.3g}" if isinstance(cell, float) and 0 < abs(cell) < 0.1 else cell)
    show(frame, output_format)


def _read_scenario(path: str | None, flags: dict[str, Any]) -> "EconomicScenario":
    from vaxdash.economics import EconomicScenario
    from vaxdash.intake import economics as files
    from vaxdash.tables.read import file_bytes

    scenario = EconomicScenario() if path is None else files.read_scenario(file_bytes(Path(path)), Path(path).name)
    changes = {name: text for name, text in flags.items() if name in EconomicScenario.model_fields and text is not None}
    for name, text in list(changes.items()):
        if name in files.READERS and _names_a_file(name, text):
            found = files.READERS[name](file_bytes(Path(text)), Path(text).name)
            changes[name] = found.values
            warn(found.notes)
        elif isinstance(getattr(scenario, name), dict):
            changes[name] = _entries(name, text)
    if flags["jurisdiction"] is not None:
        changes["population"] = _population_of(flags["jurisdiction"]) | changes.get("population", {})
    if "supply" in changes:
        changes.setdefault("weekly_doses", ())
    return scenario.replace(**changes)


def _population_of(identifier: str) -> dict[str, int]:
    from vaxdash.economics.own_population import borrowed_from, population_of
    from vaxdash.storage.catalog import load_jurisdiction

    jurisdiction = load_jurisdiction(identifier)
    warn([borrowed_from(jurisdiction)])
    return population_of(jurisdiction)


def _names_a_file(name: str, text: str) -> bool:
    if name == "weekly_doses":
        return bool(text.strip("0123456789eE+-.,; "))
    return bool(text) and ("=" not in text or "/" in text or "\\" in text)


def _entries(name: str, text: str) -> dict[str, str]:
    pairs = [[part.strip() for part in item.split("=")] for item in text.split(",") if item.strip()]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise InputError(f"{name}: write each entry once, as name=number, with no thousands separators.", name)
    return {pair[0]: pair[1] for pair in pairs}


def _table(analysis: "Analysis", result: Result) -> "pd.DataFrame":
    from vaxdash import economics as model
    from vaxdash.economics.frontier import option_frame

    if result is Result.TREES:
        calibration = model.calibrate_tree(analysis.scenario.seed)
        warn(["This calibration is illustrative: its targets are stand-ins.", *calibration.warnings])
        return calibration.strata
    if result in (Result.UNCERTAINTY, Result.ACCEPTABILITY):
        warn(["The distributions behind these draws are our assumptions, not the paper's."])
        draws = model.probabilistic(analysis)
        return draws.summary() if result is Result.UNCERTAINTY else draws.acceptability()
    return {
        Result.SUMMARY: analysis.summary,
        Result.STRATEGIES: lambda: model.compare_strategies(analysis),
        Result.ROLLOUT: analysis.rollout,
        Result.STATES: lambda: analysis.states(),
        Result.OPTIONS: lambda: option_frame(model.options(analysis)),
        Result.SENSITIVITY: lambda: model.sensitivity(analysis),
        Result.ATTACK_RATES: analysis.attack_rates,
    }[result]()


def register(app: typer.Typer) -> None:
    app.command()(economics)
