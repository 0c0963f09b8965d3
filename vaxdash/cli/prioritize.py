"""The commands that answer who should be vaccinated first."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

import vaxdash
from vaxdash import phrases
from vaxdash.cli.output import Format, FormatOption, progress_bar, show, warn
from vaxdash.cli.scenario_options import takes_scenario
from vaxdash.errors import InputError
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.plans.tiers import TierFile
from vaxdash.prioritization.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

PLAN_PANEL = "From a ranking to a plan"

_TABLE_COMMANDS = {
    "allocation_list": "List whole people and doses by region and tier.",
    "timeline": "Show the week in which each tier opens, at the pace of --per-week.",
    "fairness": "Show doses and burden per head by race and ethnicity and by vulnerability.",
    "by_region": "Show doses and burden per head in each region.",
    "factor_values": "Show what each factor adds, and the best plan that does not use race.",
    "first_tier_cost": "Show what putting the first tier first costs.",
    "sensitivity": "Show which assumptions would change the best strategy.",
}


def _report(frame: "pd.DataFrame", output_format: Format) -> None:
    warn(frame.attrs.get("warnings", ()))
    show(frame, output_format)


def compare(
    scenario: Scenario,
    simulate: Annotated[bool, typer.Option("--simulate", help="Use the literal simulation, which is slow.")] = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Compare every strategy with no vaccination, with 95% intervals."""
    if simulate:
        with progress_bar("Simulating") as progress:
            frame = vaxdash.compare(scenario, simulate=True, progress=progress)
    else:
        frame = vaxdash.compare(scenario)
    _report(frame, output_format)


def allocate(
    scenario: Scenario,
    by: Annotated[
        str, typer.Option(help="Any of age, region, sex, race_ethnicity, group, condition, condition_detail.")
    ] = "age",
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show who is vaccinated under one strategy."""
    _report(vaxdash.allocate(scenario, by), output_format)


def doses_needed(
    scenario: Scenario,
    share: Annotated[float, typer.Option(help="The share of the outcome to avert.")] = 0.5,
    outcome: Annotated[str, typer.Option(help="infections, cases, deaths, dalys or qalys.")] = "deaths",
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show how many doses each strategy needs to avert, say, half of the deaths."""
    _report(vaxdash.doses_needed(scenario, share, cast(Outcome, outcome)), output_format)


def difference(
    scenario: Scenario,
    baseline: Annotated[Path, typer.Option(metavar="FILE", help="The scenario file to compare with.")],
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Compare a scenario with another on the same draws."""
    _report(vaxdash.difference(scenario, vaxdash.read_scenario(baseline)), output_format)


def rule(
    scenario: Scenario,
    save_tiers: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the rule as a new tier file.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Find the best rule that can be announced: age limits by region, in at most three classes."""
    import pandas as pd

    found = vaxdash.announceable_rule(scenario)
    if save_tiers is not None:
        text = TierFile(tiers=found.tiers).to_json()
        try:
            with save_tiers.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"{save_tiers} cannot be written: {error.strerror}. Choose another name.") from None
    warn(found.caveats)
    if output_format is Format.TABLE:
        print(f"{found.words}\nIt keeps {phrases.percent(found.share_of_optimal, 1)} of the best possible gain.")
    else:
        rows = [(region, each.age, found.share_of_optimal) for each in found.classes for region in each.regions]
        show(pd.DataFrame(rows, columns=["region", "from_age", "share_of_optimal"], dtype=object), output_format)


def _table_command(function: str) -> Callable[..., None]:
    def command(scenario: Scenario, output_format: FormatOption = Format.TABLE) -> None:
        _report(getattr(vaxdash, function)(scenario), output_format)

    return command


def register(app: typer.Typer) -> None:
    for command in (compare, allocate):
        app.command()(takes_scenario(command))
    for planning in (rule, doses_needed, difference):
        app.command(rich_help_panel=PLAN_PANEL)(takes_scenario(planning))
    for function, summary in _TABLE_COMMANDS.items():
        name = function.replace("_", "-")
        app.command(name, help=summary, rich_help_panel=PLAN_PANEL)(takes_scenario(_table_command(function)))
