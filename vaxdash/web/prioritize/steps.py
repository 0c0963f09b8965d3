"""The page's questions, in the five steps of a decision."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.links import Query
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.web.page import aria
from vaxdash.web.prioritize import (
    announcement_views,
    cost_views,
    plan_views,
    spread_views,
    sure_views,
    tier_views,
    views,
)
from vaxdash.web.prioritize.display import Shown
from vaxdash.web.widgets import Change

Part = Callable[[Shown], list[Any]]
OPENING = "strategies"


@dataclass(frozen=True)
class View:
    question: str
    now: Part | None = None
    """Sent with the headline."""
    later: Part | None = None
    """Asked for once the headline is shown: whatever is slow, or below the first screen."""
    applies: Callable[[ResolvedScenario], bool] = lambda settings: True
    """Whether it is offered. A link to it works anyway."""
    every_strategy: bool = False


def _several(factor: str) -> Callable[[ResolvedScenario], bool]:
    return lambda settings: len(settings.table.levels(factor)) > 1


def _can_be_unfair(settings: ResolvedScenario) -> bool:
    return _several("race_ethnicity")(settings) or settings.table.place.population.vulnerability is not None


def _spreads(settings: ResolvedScenario) -> bool:
    return settings.scenario.transmission


def _has_a_choice_of_factors(settings: ResolvedScenario) -> bool:
    """With one region and one race, "Which is best?" already has a bar for each factor that could be announced."""
    return not settings.table.regions_only_share_people or _several("race_ethnicity")(settings)


def _regions_differ_in_risk(settings: ResolvedScenario) -> bool:
    return _several("region")(settings) and settings.table.basis.uses_past_deaths


STEPS: dict[str, dict[str, View]] = {
    "The answer": {
        OPENING: View("Which is best?", views.opening, views.side_by_side, every_strategy=True),
        "epidemic": View("Day by day?", later=spread_views.epidemic, applies=_spreads, every_strategy=True),
        "supply": View("With more supply?", later=views.supply, every_strategy=True),
    },
    "Who and where": {
        "who": View("Who gets the doses?", views.who, views.by_age),
        "where": View("Where, and when?", later=plan_views.where),
        "fair": View("Is it fair?", plan_views.fair, plan_views.reserve, applies=_can_be_unfair),
    },
    "Build our plan": {
        "tiers": View("Our own list?", tier_views.tiers, every_strategy=True),
        "rule": View("Limits by place?", later=tier_views.rule, applies=_regions_differ_in_risk),
        "factors": View("Which factors?", later=plan_views.factors, applies=_has_a_choice_of_factors),
        "stretch": View("One dose or two?", later=plan_views.stretch),
        "compare": View("Is plan B better?", later=plan_views.compare),
        "announce": View("How to announce it?", later=announcement_views.announce),
    },
    "How sure is it": {"robust": View("How sure is it?", later=sure_views.how_sure)},
    "What it costs": {"cost": View("What does it cost?", cost_views.cost)},
}
VIEWS = {name: view for step in STEPS.values() for name, view in step.items()}
MOVED = {"recommend": "robust", "map": "robust", "when": "where"}
"""Names in old links, and the questions that now hold their content."""


def open_view(query: Query) -> str:
    """The question that the link asks for, or else the first."""
    name = MOVED.get(query.get("view", ""), query.get("view", ""))
    return name if name in VIEWS else OPENING


def step_bar(settings: ResolvedScenario, current: str) -> Component:
    """The steps, and the open step's questions."""

    def link(label: str, name: str, is_current: bool, look: str) -> Component:
        return Change(label=label, values={"view": None if name == OPENING else name}, current=is_current, look=look)

    steps, questions = [], []
    for number, (title, step) in enumerate(STEPS.items(), start=1):
        offered = [name for name, view in step.items() if name == current or view.applies(settings)]
        steps.append(link(f"{number}. {title}", offered[0], current in step, "step"))
        if current in step and len(offered) > 1:
            questions = [link(step[name].question, name, name == current, "question") for name in offered]
    return html.Div(
        [
            html.Nav(steps, className="steps", **aria(label="Steps")),
            html.Nav(questions, className="questions", **aria(label="Questions")) if questions else None,
        ],
        className="step-bar",
    )
