"""The page's questions. Each view is drawn only while it is open."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.impact import Estimate, ImpactScenario, analysis
from vaxdash.impact.defaults import MODELS, ImpactOutcome
from vaxdash.intake.impact.example import example_tables
from vaxdash.tables.write import safe_file_name, spreadsheet_csv
from vaxdash.views.base import Chart
from vaxdash.views.impact import charts, wording
from vaxdash.views.impact import inputs as impact_inputs
from vaxdash.views.impact import tables as impact_tables
from vaxdash.web import parts

TABLES = {
    "outcomes_weekly.csv": (
        "Required",
        "week_start or date, age_group, cases; optionally hospitalizations and deaths, dated by the case. It needs at "
        "least 8 weeks from before vaccination, and an age group that was not vaccinated.",
    ),
    "vaccinations_weekly.csv": (
        "For coverage and the alternative model",
        "week_start or date, age_group, and new first doses in a column for each product, such as first_doses_pfizer. "
        "Or give the columns product and first_doses.",
    ),
    "population.csv": ("For coverage and the alternative model", "age_group, population; optionally eligible_from."),
    "products.csv": (
        "For products other than Pfizer, Moderna and Janssen",
        "product, against, from_week (after the first dose), effectiveness; optionally low, high and completion.",
    ),
}


@dataclass(frozen=True)
class ShownImpact:
    data: analysis.Data
    scenario: ImpactScenario
    models: analysis.Comparison
    outcome: ImpactOutcome

    @property
    def estimate(self) -> Estimate:
        return self.models.estimates[0]

    @property
    def both(self) -> list[Estimate]:
        """The chosen model first."""
        return [estimate for estimate in self.models.estimates if self.outcome in estimate.totals]

    def plot(self, chart: Chart, estimate: Estimate | None = None) -> Component:
        return parts.plot(chart, wording.describe(estimate or self.estimate))


def weeks(shown: ShownImpact) -> list[Any]:
    estimate, rows = shown.estimate, range(len(shown.estimate.totals[shown.outcome].groups))
    total, *by_age = (shown.plot(charts.weekly_chart(estimate, shown.outcome, row)) for row in rows)
    pointer = f"{wording.ESTIMATES_ONLY} The synthetic example and your own files have both curves."
    note = html.P(pointer, className="caption") if estimate.observed is None else None
    return [total, note, parts.side_by_side(*by_age)]


def models(shown: ShownImpact) -> list[Any]:
    both = shown.both
    detailed = [each for each in both if each.detail is not None]
    return [
        parts.notices(shown.models.left_out),
        shown.plot(charts.models_chart(both, shown.outcome)),
        shown.plot(charts.weekly_models_chart(detailed, shown.outcome)) if detailed else None,
        parts.card(
            "The models side by side",
            *(html.P([html.B(f"{wording.MODEL_LABELS[model]}. "), wording.MODEL_IDEAS[model]]) for model in MODELS),
            parts.text_table(impact_tables.models_table(both)),
        ),
    ]


def totals(shown: ShownImpact) -> list[Any]:
    detailed = [each for each in shown.both if each.detail is not None] if shown.estimate.detail else []
    return [
        shown.plot(charts.cumulative_chart(detailed, shown.outcome)) if detailed else None,
        shown.plot(charts.reduction_chart(shown.estimate, shown.outcome)),
        parts.card("Totals by age", parts.text_table(impact_tables.totals_table(shown.estimate))),
    ]


def sensitivity(shown: ShownImpact) -> list[Any]:
    analyses = analysis.sensitivity(shown.scenario, shown.data)
    return [
        shown.plot(charts.sensitivity_chart(analyses, shown.outcome)),
        parts.notices(analyses.left_out),
        parts.card("Every analysis", parts.text_table(impact_tables.analyses_table(analyses.estimates))),
    ]


def repairs(shown: ShownImpact) -> list[Any]:
    methods = analysis.repairs(shown.scenario, shown.data)
    return [
        shown.plot(charts.repairs_chart(methods, shown.outcome)),
        parts.notices(methods.left_out),
        parts.card(
            "The published method and its repairs",
            html.P(
                "A repaired interval is not a safer one. In our simulations, the primary model's published interval "
                "held the true effect more often than either repair, and all three failed more often when errors "
                "lasted for weeks. None allows for the model's own bias."
            ),
            html.P("To use one throughout this page, open “Repairs to the method” among the controls."),
            parts.text_table(impact_tables.repairs_table(methods)),
        ),
    ]


def inputs(shown: ShownImpact) -> list[Any]:
    estimate, children = shown.estimate, [parts.notices(shown.models.left_out)]
    courses = estimate.require_detail().courses
    for each in shown.models.estimates:
        if each.detail is None:
            continue
        if each.detail.fits:
            by_age = [impact_inputs.fit_chart(each, ages) for ages in each.detail.fits] if each.observed else []
            children += [
                shown.plot(impact_inputs.calibration_chart(each), each),
                parts.side_by_side(*(shown.plot(chart, each) for chart in by_age)),
                parts.card("The primary model's regressions", parts.text_table(impact_tables.fit_table(each))),
            ]
        if each.detail.effectiveness:
            children.append(shown.plot(impact_inputs.effectiveness_chart(each), each))
    severe = [outcome for outcome, course in courses.items() if course.risks is not None]
    return [*children, parts.side_by_side(*(shown.plot(impact_inputs.risk_chart(estimate, each)) for each in severe))]


def share(shown: ShownImpact) -> list[Any]:
    stored = analysis.shareable(shown.data, shown.scenario)
    file_name = f"{safe_file_name(stored.name)}.impact.json"
    return [
        parts.card(
            "Share the estimates without the counts",
            html.P(
                "A link to California or the example holds everything. A link to your own files holds the settings and "
                "a fingerprint, so its reader needs the same files."
            ),
            html.P(
                "A stored result holds every analysis, and no weekly counts. It opens under “Your own files”. "
                "Totals and rough weekly counts can be worked out from it, so review it if your counts are small."
            ),
            html.Div(parts.save("Download the stored result", file_name, stored.to_json()), className="buttons"),
            html.P(["In a terminal: ", html.Code(f"vaxdash impact --data {file_name}")], className="hint"),
        )
    ]


@cache
def _templates() -> dict[str, str]:
    return {name: spreadsheet_csv(table).decode() for name, table in example_tables().items()}


def files_guide() -> Component:
    return parts.card(
        "Use your own data",
        html.P(
            "Open “Your own files” among the controls, and choose CSV or Excel files with your own age groups and "
            "dates, by week or by day. Cases alone are enough for the primary model. The files stay in this tab: the "
            "server reads them for each answer and keeps nothing."
        ),
        parts.table(
            "impact-tables",
            "Tables are recognised by their columns, so the files may have any name.",
            ["Table", "Columns"],
            [(f"{name}\n{need}", columns) for name, (need, columns) in TABLES.items()],
            text_columns=2,
        ),
        html.P("The templates hold the synthetic example. Replace its rows with yours.", className="hint"),
        html.Div([parts.save(name, name, text) for name, text in _templates().items()], className="buttons"),
    )


VIEWS: dict[str, tuple[str, Callable[[ShownImpact], list[Any]]]] = {
    "weeks": ("When, and at what ages?", weeks),
    "models": ("Do the models agree?", models),
    "totals": ("How does it add up?", totals),
    "sensitivity": ("What if we are wrong?", sensitivity),
    "repairs": ("What do the repairs change?", repairs),
    "inputs": ("What does it rest on?", inputs),
    "files": ("Our own data?", lambda shown: [files_guide()]),
    "share": ("Can we share it?", share),
}
BY_OUTCOME = ("weeks", "models", "totals", "sensitivity", "repairs")
"""The views that show one outcome at a time."""
