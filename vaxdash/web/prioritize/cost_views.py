"""What it costs: where the plan stops being worth it, at the place's own prices, and then the whole programme."""

from typing import Any

from dash import html

from vaxdash.economics.plan_value import AMOUNTS, NAMES_OF_DOLLARS, Prices
from vaxdash.errors import InputError
from vaxdash.phrases import count, counted
from vaxdash.places.local_costs import UNITED_STATES, country_of
from vaxdash.prioritization.result import estimate
from vaxdash.views.prioritization.value import AVERTED, PlanValue, ScenarioPrices, estimated_amounts
from vaxdash.views.prioritization.where_to_stop import WhereToStop
from vaxdash.web import parts
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.prioritize.supply_controls import admission_rates, only_supply

THE_OTHER_PAGE = "is a fuller model of COVID-19 in the US, with care outside hospital, QALYs and a payer's budget."


def cost(shown: Shown) -> list[Any]:
    result = shown.result
    try:
        value = PlanValue(result, estimate(result.only(result.scenario.strategy), outcomes=AVERTED))
    except InputError as error:
        return [_prices(shown, None), parts.card("Some prices are missing", html.P(str(error)))]
    rows = WhereToStop(result)
    chart = rows.chart()
    return [
        _prices(shown, value.money),
        parts.card(
            rows.verdict, html.P(" ".join([value.sentence, *rows.notes]), id="verdict"), parts.text_table(rows.table())
        ),
        chart and shown.plot(chart),
        _programme(value),
    ]


def _prices(shown: Shown, money: ScenarioPrices | None) -> Any:
    table, currency = shown.result.table, shown.asked.currency
    in_dollars = currency is None or currency.strip().upper() in NAMES_OF_DOLLARS
    usual = (
        {name: getattr(Prices(), name) for name in AMOUNTS}
        if country_of(table.place) == UNITED_STATES
        else estimated_amounts(table)
    )
    unit = "$" if in_dollars else currency
    boxes = [
        control_for(
            name,
            unit=unit,
            placeholder=count(usual[name], whole=False) if in_dollars and name in usual else "needed",
            hint=money.origin(name) if money and (name in usual or money.prices.origins[name] == "typed") else None,
        )
        for name in AMOUNTS
    ]
    budget = control_for("budget", unit=unit, placeholder="none", also=only_supply("budget"))
    return parts.card(
        "Your prices",
        html.Div([*boxes, control_for("currency", placeholder="US dollars"), budget], className="prices"),
        admission_rates(shown.result.settings, prefix="own-rates"),
    )


def _programme(value: PlanValue) -> Any:
    """Figures that need the price of a dose wait for one."""
    figures = (
        {"break-even-price": ("Break-even price of a dose", "break_even_price")}
        if value.money.allows_break_even
        else {}
    )
    if value.money.allows_verdict:
        figures |= {
            "net-cost-per-daly": ("Net cost per DALY averted", "net_cost_per_daly_averted"),
            "net-cost-per-death": ("Net cost per death averted", "net_cost_per_death_averted"),
            "programme-cost": (f"Cost of {counted(float(value.doses.bought), 'dose', rounded=True)}", "programme_cost"),
            "cost-per-daly": ("Per DALY, before savings", "cost_per_daly_averted"),
            "cost-per-death": ("Per death, before savings", "cost_per_death_averted"),
        }
    tiles = [parts.headline(id, label, *value.figure(name)) for id, (label, name) in figures.items()]
    return parts.card(
        "The whole programme",
        html.Div(tiles, className="headlines money"),
        *map(html.P, value.notes),
        html.P([html.A("Value for money", href="value"), f" {THE_OTHER_PAGE}"]),
        toolbar(parts.save_csv("CSV", "plan-value", value.table())),
    )
