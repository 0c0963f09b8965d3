"""Each analysis, declared once. The pages, commands, API routes, OpenAPI document and briefings are made from this.

Functions are named as `module:function` and loaded on first use, so that `vaxdash --help` loads no model.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from vaxdash.analyses import requests, rows
from vaxdash.economics.scenario import EconomicScenario
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.prioritization.scenario import Scenario
from vaxdash.scenarios import BaseScenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class AnalysisDeclaration:
    name: str
    """In its briefing's route, and in the id of its page's results."""
    path: str
    label: str
    page: str
    """A module with `layout(query)` and `register(app)`."""
    scenario: type[BaseScenario]
    briefing: str
    """Called with a scenario, the site's address, and by name the further fields of `briefing_request`."""
    briefing_request: type[BaseScenario]


@dataclass(frozen=True)
class Question:
    """A table, given by `vaxdash NAME` and by `POST /api/v1/NAME`. One that takes no request is a list to GET."""

    name: str
    function: str
    """Called with the scenario, and by name the request's further fields. Its table may have `attrs["warnings"]`."""
    summary: str
    request: type[BaseScenario] | None = Scenario
    row: type[BaseModel] | None = None
    example: Mapping[str, Any] = field(default_factory=dict)
    command: str | None = None
    """Where the command does more than print the table: the function that replaces the usual one."""

    def answer(self, request: BaseScenario | None = None) -> "pd.DataFrame":
        function: Callable[..., pd.DataFrame] = resolve_name(self.function)
        if request is None:
            return function()
        scenario, arguments = split(request)
        return function(scenario, **arguments)


ANALYSES = (
    AnalysisDeclaration(
        name="prioritize",
        path="",
        label="Prioritize",
        page="vaxdash.web.prioritize.page",
        scenario=Scenario,
        briefing="vaxdash.report.prioritization:prioritization_briefing",
        briefing_request=requests.BriefingRequest,
    ),
    AnalysisDeclaration(
        name="value",
        path="value",
        label="Value for money",
        page="vaxdash.web.economics.page",
        scenario=EconomicScenario,
        briefing="vaxdash.report.economics:economics_briefing",
        briefing_request=requests.EconomicRequest,
    ),
    AnalysisDeclaration(
        name="impact",
        path="impact",
        label="Impact so far",
        page="vaxdash.web.impact.page",
        scenario=ImpactScenario,
        briefing="vaxdash.report.impact:impact_briefing",
        briefing_request=ImpactScenario,
    ),
)

QUESTIONS = (
    Question(
        "compare",
        "vaxdash:compare",
        "Compare every strategy with no vaccination, with 95% intervals.",
        row=rows.ComparisonRow,
        example={"quota": 5_000_000},
        command="vaxdash.cli.prioritize:compare",
    ),
    Question(
        "allocate",
        "vaxdash:allocate",
        "Show who is vaccinated under one strategy.",
        requests.AllocationRequest,
        rows.AllocationRow,
        example={"by": ["age", "sex"]},
    ),
    Question(
        "recommend",
        "vaxdash.api:recommendation_table",
        "Give the plan to announce, in words, and what would change it.",
        example={"jurisdiction": "ken", "disease": "flu-1957"},
        command="vaxdash.cli.prioritize:recommend",
    ),
    Question(
        "announce",
        "vaxdash.api:announcement_table",
        "Give the plan as one page to read aloud, in any of the announcement's languages.",
        example={"jurisdiction": "sen", "language": "fr"},
        command="vaxdash.cli.announce:announce",
    ),
    Question(
        "official-list",
        "vaxdash:official_list",
        "Set the recommended list beside official guidance, and say who differs and why.",
        example={"jurisdiction": "ken"},
    ),
    Question(
        "plan-value", "vaxdash:plan_value", "Show a plan's cost less the admissions saved, and its break-even price."
    ),
    Question("plan-lines", "vaxdash:plan_lines", "Show each line's number needed to vaccinate and break-even price."),
    Question(
        "deliveries",
        "vaxdash:deliveries",
        "Show how many doses of each delivery are given, wasted, expire or are left.",
        example={"deliveries": [{"day": 0, "doses": 4_000_000, "last_day": 90}], "per_week": 100_000},
    ),
    Question(
        "stretch",
        "vaxdash:stretch",
        "Show when one dose, or a fraction of one, for more people averts more.",
        requests.StretchRequest,
    ),
    Question("epidemic", "vaxdash:epidemic", "Show the epidemic day by day under each strategy, with transmission."),
    Question("decision-map", "vaxdash:decision_map", "Show which strategy wins over R and supply, with transmission."),
    Question(
        "age-patterns",
        "vaxdash:age_patterns",
        "Show the best order for a new pathogen under each age pattern, and what the chosen plan loses.",
        example={"jurisdiction": "ken", "pathogen": {"fatality": 0.01, "infected": 0.2, "age_pattern": "sars-2003"}},
    ),
    Question("allocation-list", "vaxdash:allocation_list", "List whole people and doses by region and tier."),
    Question("timeline", "vaxdash:timeline", "Show the week in which each tier opens, at the scenario's weekly pace."),
    Question("fairness", "vaxdash:fairness", "Show doses and burden per head by race and ethnicity and vulnerability."),
    Question("by-region", "vaxdash:by_region", "Show doses and burden per head in each region."),
    Question("factor-values", "vaxdash:factor_values", "Show what each factor adds, and the best plan without race."),
    Question("first-tier-cost", "vaxdash:first_tier_cost", "Show what putting the first tier first costs."),
    Question("sensitivity", "vaxdash:sensitivity", "Show which assumptions would change the best strategy."),
    Question(
        "doses-needed",
        "vaxdash:doses_needed",
        "Show how many doses each strategy needs to avert, say, half of the deaths.",
        requests.DosesRequest,
    ),
    Question(
        "difference",
        "vaxdash:difference",
        "Compare a scenario with another on the same draws.",
        requests.DifferenceRequest,
        example={"baseline": {"strategy": "age"}},
    ),
    Question(
        "economics",
        "vaxdash.analyses.economics:summary",
        "Show the cost per QALY, break-even price, budget and outcomes of each tier.",
        requests.EconomicRequest,
        rows.EconomicsRow,
        example={"price": 50},
        command="vaxdash.cli.economics:economics",
    ),
    Question(
        "impact",
        "vaxdash.analyses.impact:totals",
        "Estimate the cases, hospitalizations and deaths that vaccination has prevented.",
        requests.ImpactRequest,
        rows.ImpactRow,
        example={"model": "alternative"},
        command="vaxdash.cli.impact:impact",
    ),
    Question("jurisdictions", "vaxdash:jurisdictions", "List the jurisdictions.", None, rows.JurisdictionRow),
    Question("diseases", "vaxdash:disease_profiles", "List the diseases' profiles.", None),
    Question(
        "track-record",
        "vaxdash:track_record",
        "Show what each method claimed for the US states, beside what later deaths bore out.",
        None,
        command="vaxdash.cli.prioritize:track_record",
    ),
)


def analysis_of(request: object) -> AnalysisDeclaration | None:
    return next((analysis for analysis in ANALYSES if isinstance(request, analysis.scenario)), None)


def split(request: BaseScenario) -> tuple[Any, dict[str, Any]]:
    """A request's plain scenario, and its further arguments by name."""
    analysis = analysis_of(request)
    assert analysis is not None
    fields = analysis.scenario.model_fields
    scenario = analysis.scenario(**{name: getattr(request, name) for name in request.model_fields_set & set(fields)})
    return scenario, {name: value for name, value in request if name not in (*fields, "version")}
