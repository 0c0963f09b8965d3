"""The answer to each of the page's questions."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from vaxdash.economics import Analysis, compare_strategies, options, probabilistic
from vaxdash.economics.defaults import default
from vaxdash.parameters import load_parameters
from vaxdash.views.base import Chart
from vaxdash.views.economics import charts, decision, tables
from vaxdash.views.economics.labels import OUTCOME_LABELS
from vaxdash.views.economics.sensitivity import variations
from vaxdash.views.economics.wording import describe
from vaxdash.web import controls, parts
from vaxdash.web.economics.panel import entry_values


def _plot(analysis: Analysis, chart: Chart) -> Component:
    return parts.plot(chart, describe(analysis))


def _tiers(analysis: Analysis) -> list[Component]:
    return [
        parts.side_by_side(
            _plot(analysis, charts.cost_per_qaly_chart(analysis)), _plot(analysis, charts.break_even_chart(analysis))
        ),
        parts.card("Tier by tier", parts.text_table(tables.tier_table(analysis))),
    ]


def _budget(analysis: Analysis) -> list[Component]:
    return [
        _plot(analysis, charts.budget_chart(analysis)),
        parts.card("The budget for each tier", parts.text_table(tables.budget_table(analysis))),
    ]


def _outcomes(analysis: Analysis) -> list[Component]:
    comparison = compare_strategies(analysis)
    deaths, *others = (
        _plot(analysis, charts.prevented_chart(analysis, comparison, outcome)) for outcome in OUTCOME_LABELS
    )
    return [
        deaths,
        parts.side_by_side(*others),
        parts.card("Every strategy and supply", parts.text_table(tables.strategy_table(analysis, comparison))),
    ]


def _rollout(analysis: Analysis) -> list[Component]:
    immediate = analysis.scenario.supply == "immediate" and not analysis.scenario.weekly_doses
    offer = html.P(
        ["With immediate supply, nobody waits. ", controls.change("Try a low supply", {"supply": "low"})],
        className="notice",
    )
    return [
        *([offer] if immediate else []),
        parts.side_by_side(
            _plot(analysis, charts.rollout_chart(analysis)), _plot(analysis, charts.weekly_doses_chart(analysis))
        ),
        parts.card("Where everyone is after a year", parts.text_table(tables.state_table(analysis))),
    ]


def _options(analysis: Analysis) -> list[Component]:
    ranked, limit = options(analysis), analysis.scenario.willingness_to_pay
    return [
        _plot(analysis, decision.plane_chart(ranked, limit)),
        parts.card("The options, and what beats them", parts.text_table(tables.option_table(ranked, limit))),
    ]


def _sensitivity(analysis: Analysis) -> list[Component]:
    varied = variations(analysis)
    return [
        _plot(analysis, decision.tornado_chart(analysis, varied)),
        parts.card("Every change, tier by tier", parts.text_table(tables.sensitivity_table(analysis, varied))),
    ]


def _uncertainty(analysis: Analysis) -> list[Component]:
    draws = probabilistic(analysis)
    assumed = parts.parameter_table(
        "distributions",
        "Each has this scenario's value as its mean, and is drawn independently. Price, coverage and supply are fixed.",
        load_parameters("economics_uncertainty").values(),
    )
    return [
        _plot(analysis, decision.acceptability_chart(draws)),
        _plot(analysis, decision.net_benefit_chart(draws)),
        parts.card(
            "The draws, tier by tier",
            parts.text_table(tables.uncertainty_table(draws)),
            controls.folded("The distributions that we assume", assumed),
        ),
    ]


def _calibration(analysis: Analysis) -> list[Component]:
    share = analysis.run.inputs.population.sum() / sum(default("population").values())
    published = default("death_targets")[analysis.scenario.incidence]
    start = entry_values("death_targets", {ages: round(deaths * share, 1) for ages, deaths in published.items()})
    buttons = [
        controls.change("Start from the paper's targets", start),
        controls.change("Clear the targets", entry_values("death_targets", {})),
    ]
    return [
        parts.card(
            "Attack rates can be calibrated to the deaths that you expect",
            html.P(
                "Enter a year's deaths with no vaccine under Epidemic, in the controls. Each age's attack rate is then "
                "scaled until the model gives that many."
            ),
            html.Div(buttons, className="buttons"),
            html.P(),
            parts.text_table(tables.attack_rate_table(analysis)),
        ),
        parts.card(
            "The four alternative care trees are illustrative",
            html.P(
                "They come from the paper's Latin-hypercube calibration, run on stand-ins for targets that it does not "
                "print. They show how much the tree matters, and are not the paper's own. Choose one under Epidemic."
            ),
            parts.text_table(tables.tree_table()),
        ),
    ]


VIEWS: dict[str, tuple[str, Callable[[Analysis], list[Component]]]] = {
    "tiers": ("For whom is it worth it?", _tiers),
    "budget": ("What does it cost?", _budget),
    "outcomes": ("What does it prevent?", _outcomes),
    "rollout": ("How fast?", _rollout),
    "options": ("Where should we stop?", _options),
    "sensitivity": ("What would change the verdict?", _sensitivity),
    "uncertainty": ("How sure is it?", _uncertainty),
    "calibration": ("How is it calibrated?", _calibration),
}
