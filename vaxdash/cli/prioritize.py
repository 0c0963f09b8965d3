"""The prioritization commands that do more than print a table."""

from pathlib import Path
from typing import Annotated

import typer

import vaxdash
from vaxdash import phrases
from vaxdash.cli.flags import takes
from vaxdash.cli.output import Format, FormatOption, progress_bar, show, warn, write_file
from vaxdash.languages import ENGLISH
from vaxdash.prioritization.plans.tiers import TierFile
from vaxdash.prioritization.scenario import Scenario


@takes(Scenario)
def compare(
    scenario: Scenario,
    simulate: Annotated[bool, typer.Option("--simulate", help="Use the literal simulation, which is slow.")] = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    if simulate:
        with progress_bar("Simulating") as progress:
            frame = vaxdash.compare(scenario, simulate=True, progress=progress)
    else:
        frame = vaxdash.compare(scenario)
    show(frame, output_format)


@takes(Scenario)
def rule(
    scenario: Scenario,
    save_tiers: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the rule as a new tier file.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Find the best rule that can be announced: age limits by region, in at most three classes."""
    import pandas as pd

    found = vaxdash.announceable_rule(scenario)
    if save_tiers is not None:
        write_file(save_tiers, TierFile(tiers=found.tiers).to_json().encode())
    warn(found.caveats)
    if output_format is Format.TABLE:
        print(f"{found.words}\nIt keeps {phrases.percent(found.share_of_optimal, 1)} of the best possible gain.")
    else:
        rows = [(region, each.age, found.share_of_optimal) for each in found.classes for region in each.regions]
        show(pd.DataFrame(rows, columns=["region", "from_age", "share_of_optimal"], dtype=object), output_format)


@takes(Scenario)
def recommend(
    scenario: Scenario,
    save_tiers: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the plan as a new tier file.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    found = vaxdash.recommend(scenario)
    if save_tiers is not None:
        write_file(save_tiers, TierFile(tiers=found.tiers).to_json().encode())
        if found.scenario.first_groups != scenario.first_groups:
            groups = ",".join(found.scenario.first_groups or ())
            warn([f"These tiers follow other first groups than usual. Use them with --first-groups '{groups}'."])
    if output_format is not Format.TABLE:
        return show(found.table(), output_format)
    if scenario.language != ENGLISH:
        warn(found.announcement.warnings)
        return print(found.announcement.text)
    warn(found.warnings)
    changes = [f"- {change}" for change in found.overturned_by] or ["- None of those that were tried."]
    numbered = [f"{number}. {line}" for number, line in enumerate(found.lines, start=1)]
    return print(
        found.words, *numbered, *found.named_regions, found.worth, "Changes that would overturn it:", *changes, sep="\n"
    )


def track_record(
    rescore: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Score every state afresh on the reference data here.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each state's scores here.")] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    from vaxdash.built_in.track_record import pooled_scores, score_states, shipped_scores, write_scores

    if rescore is None:
        states = shipped_scores()
    else:
        with progress_bar("Scoring states") as progress:
            states = score_states(rescore, progress)
    if out is not None:
        write_scores(states, out)
    show(pooled_scores(states), output_format)


def register(app: typer.Typer) -> None:
    app.command()(rule)
