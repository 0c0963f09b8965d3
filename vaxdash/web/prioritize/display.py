"""What a link says about the page itself, apart from the scenario, and what every view is drawn from."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component
from pydantic import BaseModel, ConfigDict, Field

from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.result import Estimates, Result, estimate
from vaxdash.prioritization.scenario import Factor, Scenario, Strategy
from vaxdash.views.base import Chart, TextTable
from vaxdash.views.prioritization.wording import summary
from vaxdash.web import controls, parts


class Display(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    view: str = ""
    outcome: Outcome | None = None
    """What the charts show. Left out, the objective."""
    target: float = Field(0.5, ge=0, le=1)
    target_outcome: Outcome = "deaths"
    by: Factor = "age"
    daily: Literal["infections", "admissions", "deaths"] = "infections"
    all_regions: bool = False
    pinned: str | None = None
    """The query string of the scenario to compare with."""
    have: str = ""
    """Which curves the browser holds already. This and the next go with requests, but never in the address."""
    turn: str = ""
    """Makes a later stage's request differ from the last, which Dash would not send again."""


@dataclass(frozen=True)
class Shown:
    asked: Scenario
    """As the link gives it, without the jurisdiction's defaults."""
    result: Result
    display: Display

    @cached_property
    def estimates(self) -> Estimates:
        """Kept, because under transmission each stage of the page would repeat hundreds of runs."""
        result = self.result
        if not result.scenario.transmission:
            return estimate(result)
        key = result.table, result.scenario.model_dump_json(exclude={"strategy"}), tuple(result.plans)
        return remember(key, result.table.people.nbytes, lambda: estimate(result))

    def estimates_of(self, outcomes: Collection[Outcome], *strategies: Strategy) -> Estimates:
        """At least these, by the quickest way. With no strategy named, of all."""
        if self.result.scenario.transmission:
            return self.estimates
        return estimate(self.result.only(*strategies) if strategies else self.result, outcomes=outcomes)

    @property
    def outcome(self) -> Outcome:
        return self.display.outcome or self.asked.objective

    def plot(self, chart: Chart) -> Component:
        return parts.plot(chart, summary(self.result.settings))

    def outcome_control(self) -> Component:
        options: dict[str, str] = {outcome: OUTCOMES[outcome].averted_words for outcome in OUTCOMES}
        return toolbar(controls.select("outcome", "Show", self.asked.objective, options))


def toolbar(*children: Any) -> Component:
    return html.Div(list(children), className="toolbar")


def finding_card(finding: tuple[str, TextTable], *before: Any) -> Component:
    return parts.card(finding[0], *before, parts.text_table(finding[1]))
