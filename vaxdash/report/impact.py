"""The briefing on what vaccination has already prevented."""

import json
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from vaxdash.impact import Estimate, ImpactScenario, Surveillance, analysis, example
from vaxdash.impact.analysis import holds_real_counts
from vaxdash.impact.defaults import MODELS, ImpactOutcome
from vaxdash.impact.stored import as_shared, california
from vaxdash.links import to_query
from vaxdash.report.bundle import Briefing
from vaxdash.report.content import Block, Content, HeadlineFigure, Section, in_pairs, points, sentences
from vaxdash.report.parameters import parameter_sheet
from vaxdash.report.repeat import Repeat, flags, site_address
from vaxdash.views.impact import charts, wording
from vaxdash.views.impact import tables as impact_tables

METHOD = "Both models follow Tan et al. (2022)."
THEIR_DATA = "This result is computed from their data."
PLACEHOLDER = "your-files"
LONGEST_PRINTED_PATH = 100
HOLDS_COUNTS = (
    "This briefing holds the observed counts for each week and age group, however small: in its weekly charts, in "
    "weekly.csv and in the workbook. Check them before you share it."
)
HOLDS_NO_COUNTS = (
    "The observed weekly counts are left out, and weekly estimates are rounded to three figures. Each age group's "
    "observed total for the whole period can be worked out from the number averted and the reduction."
)
WEEKS_LEFT_OUT = "Weekly estimates that would give an observed count away are left out too."


@dataclass(frozen=True)
class DataOrigin:
    """How a reader gets the same data again."""

    query: Mapping[str, str]
    flags: Sequence[str]
    notes: Sequence[str] = ()


def origin_of(data: analysis.Data, path: str | None = None, fingerprint: str | None = None) -> DataOrigin:
    """Files are named by the `path` that they were read from, or by the page's `fingerprint` of them."""
    if data is california():
        return DataOrigin({"data": "california"}, ())
    if data is example():
        return DataOrigin({"data": "example"}, ["--example"])
    path = path if path and len(shlex.quote(path)) <= LONGEST_PRINTED_PATH else None
    note = "The files are not in this briefing. The link asks for them again"
    return DataOrigin(
        {"data": "own", "name": data.name} | ({"files": fingerprint} if fingerprint else {}),
        [f"--data {shlex.quote(path or PLACEHOLDER)}", f"--name {shlex.quote(data.name)}"],
        [f"{note}, and the command reads them from {path or f'a folder called {PLACEHOLDER}'}."],
    )


def impact_briefing(
    scenario: ImpactScenario,
    site: str | None,
    data: analysis.Data | None = None,
    origin: DataOrigin | None = None,
    with_counts: bool = False,
) -> Briefing:
    """Real surveillance counts can be small enough to identify someone, so they go in only `with_counts`."""
    data = data or california()
    compared = analysis.both_models(scenario, data)
    both, origin = compared.estimates, origin or origin_of(data)
    warnings = wording.cautions(both[0])
    if holds_real_counts(data) and with_counts:
        warnings.insert(0, HOLDS_COUNTS)
        origin = replace(origin, query={**origin.query, "with_counts": "true"}, flags=[*origin.flags, "--with-counts"])
    elif holds_real_counts(data):
        both = tuple(map(as_shared, both))
        weeks_left_out = [WEEKS_LEFT_OUT] if any(shared.detail is None for shared in both) else []
        origin = replace(origin, notes=[*origin.notes, HOLDS_NO_COUNTS, *weeks_left_out])
    estimate, *others = both
    varied, repairs = analysis.sensitivity(scenario, data), analysis.repairs(scenario, data)
    second_opinion = wording.second_opinion(others, analysis.later_starts(scenario, data))
    models, reduction = charts.models_chart(both), charts.reduction_chart(estimate)
    sensitivity, repaired = charts.sensitivity_chart(varied), charts.repairs_chart(repairs)
    repeat = _repeat(scenario, site, origin)
    weekly = _weekly(both)
    stored_note = [] if isinstance(data, Surveillance) else [wording.ESTIMATES_ONLY]

    content = Content(
        subject=f"Impact so far · {estimate.place}",
        summary=wording.describe(estimate),
        question=wording.QUESTION,
        answer=wording.answer(estimate),
        figures=[
            HeadlineFigure(label, value, "\n".join(details))
            for _, label, value, *details in wording.headlines(estimate)
        ],
        basis=wording.describe(estimate).removeprefix(wording.SYNTHETIC),
        warnings=warnings,
        front=[
            charts.weekly_chart(estimate, with_coverage=False) if estimate.detail else models,
            *points(
                ("The model", [wording.MODEL_IDEAS[scenario.model]]),
                ("Cross-check", [sentences(*compared.left_out, second_opinion, sensitivity.title)]),
                ("Limits", [f"{wording.LIMITS[0]} {wording.LIMITS[-1]}"]),
            ),
        ],
        if_room=[reduction],
        sections=[
            Section("What was prevented, by age", [impact_tables.totals_table(estimate)]),
            *([Section("Week by week", weekly)] if weekly else []),
            Section(
                "Do the models agree?",
                [
                    *points(*((model.capitalize(), [wording.MODEL_IDEAS[model]]) for model in MODELS)),
                    *([models, impact_tables.models_table(both)] if others else compared.left_out),
                ],
            ),
            Section("What if we are wrong?", [sensitivity, repaired, impact_tables.repairs_table(repairs)]),
            Section(
                "Assumptions and limits",
                points(
                    ("Cautions", warnings),
                    ("Scenario", [wording.describe(estimate), *stored_note]),
                    ("Assumed", wording.ASSUMPTIONS),
                    ("Limits", wording.LIMITS),
                    ("Left out", [*varied.left_out, *repairs.left_out]),
                ),
            ),
            repeat.section([sentences(METHOD, THEIR_DATA * (data is california()))]),
        ],
        names=[estimate.place, *warnings],
    )
    tables = {
        "totals": estimate.table(),
        **({"weekly": estimate.weekly()} if estimate.detail else {}),
        "models": compared.table(),
        "sensitivity": varied.table(),
        "repairs": repairs.table(),
        "parameters": parameter_sheet(scenario, ImpactScenario(), ("impact",)),
    }
    scenario_json = json.dumps({"version": 1} | scenario.model_dump(mode="json"), indent=2) + "\n"
    return Briefing(content, tables, scenario_json, repeat)


def _weekly(both: Sequence[Estimate]) -> list[Block]:
    estimate = both[0]
    if estimate.detail is None:
        return []
    severe: list[ImpactOutcome] = [outcome for outcome in estimate.totals if outcome != "cases"]
    return [
        charts.cumulative_chart([each for each in both if each.detail]),
        *in_pairs([charts.weekly_chart(estimate, outcome, with_coverage=False) for outcome in severe]),
    ]


def _repeat(scenario: ImpactScenario, site: str | None, origin: DataOrigin) -> Repeat:
    settings = scenario.model_dump(mode="json", exclude_defaults=True)
    return Repeat(
        f"{site_address(site)}/impact?{to_query(scenario)}&{urlencode(origin.query)}",
        ["vaxdash impact", *origin.flags, *flags(settings), "--report repeated"],
        origin.notes,
    )
