"""What a link says about the page itself, apart from the scenario, and what every view is drawn from."""

import hashlib
from dataclasses import dataclass
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component
from pydantic import BaseModel, ConfigDict, Field

from vaxdash.cached import cached_property
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.catalogue import STRATEGIES
from vaxdash.prioritization.questions.stretch import MOST_TIMES
from vaxdash.prioritization.result import Estimates, Result, estimate
from vaxdash.prioritization.scenario import Factor, Scenario
from vaxdash.storage.catalog import content_key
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
    times: float = Field(2, gt=1, le=MOST_TIMES)
    fraction: bool = False
    relative_efficacy: float | None = Field(None, ge=0, le=1)
    pinned: str | None = None
    """The query string of the scenario to compare with."""
    have: str = ""
    """Which curves the browser holds already. This and the next two go with requests, but never in the address."""
    tries: int | None = None
    """How often a later stage has been put off. Without it, it never is."""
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
        return estimate(self.result)

    @cached_property
    def estimates_of_outcome(self) -> Estimates:
        """Only those that a chart of the strategies needs."""
        return estimate(self.result, outcomes=[self.outcome])

    @cached_property
    def ranges_every_strategy_at_once(self) -> bool:
        """Whether the opening view's first stage has the bars' whiskers.

        A moving slider has hidden them already. They return with the table, which needs the same draws anyway.
        """
        held, needed = (key.partition("-")[0] for key in (self.display.have, self.curves_key(opening=True)))
        return not self.result.scenario.transmission and held != needed

    @property
    def outcome(self) -> Outcome:
        return self.display.outcome or self.asked.objective

    def curves_key(self, opening: bool) -> str:
        """Changes whenever the curves do that the browser follows. Its first half ignores what the sliders change."""
        scenario, place = self.result.scenario, content_key(self.asked.jurisdiction, self.asked.year)
        searched: object = self.result.settings.quota if STRATEGIES[scenario.strategy].follows_supply else None
        if advice := self.result.advice:
            searched = advice.first, advice.chosen.lines
        others = scenario.model_dump_json(exclude={"quota", "efficacy", "draws", "seed"}), opening, self.outcome, place
        halves = (
            hashlib.sha256(repr(half).encode()).hexdigest()[:12] for half in (others, (scenario.efficacy, searched))
        )
        return "-".join(halves)

    @cached_property
    def _summary(self) -> str:
        return summary(self.result.settings)

    def plot(self, chart: Chart) -> Component:
        return parts.plot(chart, self._summary)

    def outcome_control(self) -> Component:
        options: dict[str, str] = {outcome: OUTCOMES[outcome].averted_words for outcome in OUTCOMES}
        return toolbar(controls.select("outcome", "Show", self.asked.objective, options))


def toolbar(*children: Any) -> Component:
    return html.Div(list(children), className="toolbar")


def finding_card(finding: tuple[str, TextTable], *before: Any) -> Component:
    return parts.card(finding[0], *before, parts.text_table(finding[1]))
