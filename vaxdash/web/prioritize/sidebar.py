"""The Prioritize page's controls: three on top, and the rest folded away by the question that they answer."""

import math
from typing import Any

from dash import html

from vaxdash.parameters import load_parameters
from vaxdash.phrases import count
from vaxdash.prioritization.plans.strategies import available_strategies
from vaxdash.prioritization.scenario import MAX_DRAWS, Scenario
from vaxdash.prioritization.settings import Settings, read_settings
from vaxdash.risk.table import RiskTable
from vaxdash.views.prioritization.labels import level_label, strategy_description, strategy_label
from vaxdash.web import controls

KEPT_ON_RESET = ("jurisdiction", "view", "pinned")
STUDY_SMALL_SUPPLY = 2 / 5
"""The study's 2 million people as a share of its 5 million."""

_OBJECTIVES = {
    "dalys": "DALYs (healthy years lost)",
    "qalys": "QALYs lost (quality-adjusted years)",
    "deaths": "Deaths",
    "cases": "Cases with symptoms",
}


def sidebar(table: RiskTable) -> list[Any]:
    settings = read_settings(table, Scenario(jurisdiction=table.jurisdiction.id))
    everyone = max(math.ceil(settings.people_eligible), 1)
    step = 10 ** max(math.floor(math.log10(everyone / 300)), 0)
    jurisdiction = table.jurisdiction
    strategies = (*available_strategies(table, settings.scenario), "custom", "tiers")
    return [
        controls.slider(
            "quota",
            "People to vaccinate",
            settings.quota,
            0,
            everyone,
            step,
            open_ended=True,
            always=True,
            hint=f"Of {count(everyone)} aged {settings.scenario.minimum_age} and over.",
        ),
        controls.share("efficacy", "Efficacy against death", settings.efficacy, always=True),
        controls.select(
            "strategy",
            "Strategy",
            "optimal",
            {strategy: strategy_label(strategy, jurisdiction) for strategy in strategies},
            hints={strategy: strategy_description(strategy, jurisdiction) for strategy in strategies},
            needs={"custom": "factors", "tiers": "tiers"},
            always=True,
        ),
        controls.folded("The study's scenarios", _presets(settings)),
        controls.folded("The aim, and who goes first", *_priorities(settings)),
        controls.folded("Uptake and pace", *_delivery(settings)),
        controls.folded("The vaccine", *_vaccine(settings)),
        controls.folded("The epidemic and the intervals", *_epidemic(settings)),
        html.Div(controls.change("Reset", {}, KEPT_ON_RESET), className="buttons"),
    ]


def _source(settings: Settings, name: str) -> str:
    if name in settings.table.jurisdiction.overrides:
        return "Default set for this jurisdiction."
    return f"Default from {load_parameters('prioritization')[name].source.split(', Sci Rep')[0]}."


def _presets(settings: Settings) -> Any:
    small = round(settings.quota * STUDY_SMALL_SUPPLY)
    presets: dict[str, dict[str, object]] = {
        f"{count(settings.quota)} people": {"quota": settings.quota},
        f"{count(small)} people": {"quota": small},
        "60% efficacy": {"efficacy": 0.6},
        "20% efficacy": {"efficacy": 0.2},
    }
    keep = (*KEPT_ON_RESET, "strategy", "factors", "tiers")
    return html.Div([controls.change(label, values, keep) for label, values in presets.items()], className="buttons")


def _priorities(settings: Settings) -> list[Any]:
    scenario, population = settings.scenario, settings.table.place.population
    groups = {group: level_label("group", group) for group in population.groups if group != "none"}
    first = controls.checklist(
        "first_groups", "Who goes first", scenario.first_groups, groups, hint=_source(settings, "first_groups")
    )
    return [
        controls.select("objective", "Rank people to avert the most", "dalys", _OBJECTIVES),
        first if groups else None,
        None
        if population.vulnerability is None
        else controls.share("reserve", "Reserve for vulnerable places", 0, hint="The study has none."),
        controls.number(
            "minimum_age",
            "Minimum age",
            scenario.minimum_age,
            0,
            120,
            unit="years",
            hint=_source(settings, "minimum_age"),
        ),
    ]


def _by_age(settings: Settings, name: str, title: str) -> Any:
    boxes = [
        controls.number(
            f"{name}.{band}",
            f"{title} at {band}",
            None,
            0,
            1,
            scale=100,
            unit="%",
            placeholder="as above",
            id=f"{name.replace('_', '-')}-{number}",
        )
        for number, band in enumerate(settings.table.levels("age"))
    ]
    return controls.folded(f"{title} by age", *boxes)


def pace_control(**settings: Any) -> Any:
    return controls.number("per_week", "People a week", None, 1, 1e10, placeholder="no limit", **settings)


def _delivery(settings: Settings) -> list[Any]:
    return [
        controls.share("uptake", "Uptake", 1, hint="The share who accept. The study assumes that everyone does."),
        _by_age(settings, "uptake_by_age", "Uptake"),
        pace_control(hint="The study vaccinates everyone on the first day."),
        controls.number("delay_days", "Delay to protection", 0, 0, 729, unit="days", hint="The study assumes none."),
    ]


def _vaccine(settings: Settings) -> list[Any]:
    scenario, assumptions = settings.scenario, settings.table.jurisdiction.assumptions

    def own_efficacy(name: str, label: str, parameter: str) -> Any:
        usual = f"Left empty, {getattr(assumptions, parameter):.0%} of the efficacy against death."
        hint = f"{usual} {_source(settings, parameter)}"
        return controls.number(name, label, None, 0, 1, scale=100, unit="%", placeholder="follows", hint=hint)

    def waning(name: str, label: str) -> Any:
        hint = f"The share of protection lost in 182 days. {_source(settings, name)}"
        return controls.number(name, label, round(getattr(scenario, name), 3), 0, 0.99, scale=100, unit="%", hint=hint)

    return [
        _by_age(settings, "efficacy_by_age", "Efficacy"),
        own_efficacy("efficacy_infection", "Efficacy against infection", "infection_efficacy_ratio"),
        own_efficacy("efficacy_symptoms", "Efficacy against symptoms", "symptom_efficacy_ratio"),
        waning("waning_death", "Waning against death"),
        waning("waning_infection", "Waning against infection and symptoms"),
        controls.number("doses_per_person", "Doses a person", scenario.doses_per_person, 1, 10),
    ]


def _epidemic(settings: Settings) -> list[Any]:
    return [
        controls.slider(
            "epidemic_size",
            "Size of the epidemic",
            1,
            0.1,
            5,
            0.1,
            unit="×",
            open_ended=True,
            hint="1 means that past death rates continue. The intervals do not cover this, so try other sizes.",
        ),
        controls.number(
            "horizon_days",
            "Horizon",
            settings.horizon_days,
            1,
            730,
            unit="days",
            hint=_source(settings, "horizon_days"),
        ),
        controls.number("draws", "Draws for the intervals", 1000, 1, MAX_DRAWS),
        controls.number("seed", "Random seed", 0, 0, 2**53),
    ]
