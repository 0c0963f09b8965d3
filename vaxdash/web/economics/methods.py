"""The cost-effectiveness model's part of the Methods page."""

from collections.abc import Mapping
from functools import cache

import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.economics import analyse
from vaxdash.parameters import load_parameters
from vaxdash.phrases import dollars
from vaxdash.views.economics import labels, wording
from vaxdash.views.economics.labels import icer_text, price_text, threshold_text
from vaxdash.views.economics.published import beside_published
from vaxdash.views.economics.sensitivity import variations
from vaxdash.web import controls, parts

MODEL = (
    "This is the Markov cohort model of Kohli, Maschio, Becker and Weinstein (2020), “The potential public health and "
    "economic value of a hypothetical COVID-19 vaccine in the United States”. We worked from the preprint, which came "
    "with no code, and have not compared it with the version published in 2021.",
    "People are grouped by age, by whether they have a serious medical condition, and by tier. In each of 52 weeks a "
    "person is susceptible, has had an undetected infection, has a detected one, has recovered, or is dead. Each "
    "week's doses go first to those whose second dose is due, and then to the tiers in order.",
    "A detected case is treated at home, on a ward, in intensive care or on a ventilator. That care tree sets its "
    "cost, its chance of death and the QALYs lost. A death loses the quality-adjusted years that the person could "
    "have expected, from the United States Life Tables for 2017 (National Center for Health Statistics).",
    "The cost per QALY is the cost of vaccinating, less the treatment saved, over the QALYs gained. The break-even "
    "price makes that equal to your limit. The probabilistic analysis, the choice of where to stop, and the use of "
    "your own population and costs are our additions.",
)

ERRATA = (
    "The text excludes people who have recovered from vaccination, but the printed vaccination cost needs them "
    "included. We include them.",
    "Table 3's hospital costs include outpatient care. We call them treatment costs.",
    "The medium and low supplies are given the same year-end total, 413.3 million. Demand is met before it matters.",
    "Table A4's best-case rate at 40–49 is 0.0145%, where its death target implies 0.0142%. We keep the printed rate.",
    "Table A2 passes the calibration's own limits twice: 87% die on a ventilator at 80+ with a condition (limit 79%), "
    "and 96% of deaths at 60–69 without one are in hospital (limit 90%).",
    "Table A7's single-dose efficacy of 40% matches only when read as 40% of the efficacy of two doses.",
    "The analysis of undetected infections is said to change the starting states, but matches with them unchanged.",
    "Table A8's footnote on impossible prices has its inequality the wrong way round.",
    "The abstract's 32% of deaths prevented belongs to immediate supply. High supply gives 31%.",
    "Table A3's deaths for the younger scenario add up to one more than their total.",
)

NOT_REPRODUCED = (
    "The care tree's calibration and its four alternatives, whose targets are not printed. Ours use stand-ins taken "
    "from the finished tree, so they are illustrative and their agreement is no evidence.",
    "The supply curves, whose figure was not available. Ours are fitted to the age strategy's rows of Table 3, so "
    "those rows agree by construction.",
    "The death targets and starting states, which the paper derives from forecasts. We take them as printed.",
)

PARAMETER_FILES = ("economics", "economics_conventions", "economics_calibration", "economics_uncertainty")


def section() -> list[Component]:
    parameters = [parameter for name in PARAMETER_FILES for parameter in load_parameters(name).values()]
    doubtful = [each for each in parameters if each.status in ("inferred", "fitted", "unverified")]
    others = [each for each in parameters if each not in doubtful]
    return [
        parts.card("How value for money is worked out", *map(html.P, MODEL)),
        parts.card(
            "What the cost-effectiveness model assumes, and is not for",
            parts.bullets(wording.ASSUMPTIONS + wording.LIMITS),
        ),
        parts.card(
            "Its inputs, and how far to trust them",
            parts.parameter_table(
                "economics-doubtful",
                "These inputs are not in the paper. Inferred and fitted ones were chosen to match its results; "
                "unverified ones were never checked against their source.",
                doubtful,
            ),
            controls.folded(
                "Every other input",
                parts.parameter_table("economics-parameters", "Printed, looked up, derived and assumed.", others),
            ),
        ),
        parts.card("Our cost-effectiveness results beside the paper's", *_comparison()),
        parts.card(
            "Where we cannot follow that paper",
            parts.bullets(NOT_REPRODUCED),
            controls.folded("Errors that we found in it", parts.bullets(ERRATA)),
        ),
    ]


_compared = cache(beside_published)


def _comparison() -> list[Component]:
    rows = _compared()
    tier = rows["strategy"].map(labels.STRATEGY_LABELS) + (", tier " + rows["tier"]).replace(
        ", tier all", ", all adults"
    )
    supply = (
        rows["strategy"].map(labels.STRATEGY_LABELS) + "\nSupply: " + rows["supply"].map(labels.SUPPLY_LABELS)
    ).fillna("No vaccine")
    changes = {"base": "Base case"} | {variation.name: variation.label for variation in variations(analyse())}
    in_table, base = rows["table"], rows["analysis"] == "base"
    ratios = {"icer": "Cost per QALY", "threshold_price": "Break-even price"}
    by_tier = rows.assign(row=tier, column=rows["quantity"])[in_table.isin(["2", "A8"]) & base]
    by_supply = rows.assign(row=supply, column=rows["quantity"])[in_table == "3"]
    by_change = rows.assign(row=rows["analysis"].map(changes), column=rows["tier"])
    age_tiers = {"1": "Ages 65+", "2": "Ages 50–64", "3": "Ages 18–49", "all": "All adults"}
    return [
        html.P(
            "Our figures are computed by the running model, with the paper's under each. It rounds a cost per QALY to "
            "two figures. Some of our inputs were chosen to match Tables 2, 3 and A8, so the sensitivity analyses are "
            "the more independent check. The CSV has every figure that we compared."
        ),
        _table("economics-by-tier", "Tables 2 and A8: immediate supply.", "Strategy", by_tier, ratios, rows),
        controls.folded(
            "Outcomes by strategy and supply",
            _table("economics-by-supply", "Table 3.", "Strategy", by_supply, labels.OUTCOME_LABELS),
        ),
        controls.folded(
            "Sensitivity analyses",
            _table(
                "economics-by-change",
                "Table A7: cost per QALY under the age strategy. * marks an illustrative care tree.",
                "Change",
                by_change[(in_table == "A7") & (rows["strategy"] == "age")],
                age_tiers,
            ),
        ),
    ]


def _table(
    identifier: str,
    caption: str,
    corner: str,
    cells: pd.DataFrame,
    columns: Mapping[str, str],
    data: pd.DataFrame | None = None,
) -> Component:
    """Lay out `cells` by their `row` and `column`."""
    texts = {
        (cell["row"], cell["column"]): f"{_spell(cell['ours'], cell['quantity'])}\n"
        f"paper: {_spell(cell['published'], cell['quantity'])}"
        for cell in cells.to_dict("records")
        if cell["column"] in columns
    }
    rows = [[row, *(texts.get((row, column), "") for column in columns)] for row in dict.fromkeys(cells["row"])]
    return parts.table(identifier, caption, [corner, *columns.values()], rows, data)


def _spell(value: float | str, quantity: str) -> str:
    if value in ("dominates", "not possible"):
        return icer_text("dominates") if value == "dominates" else threshold_text(value)
    if quantity == "icer":
        return dollars(float(value))
    return price_text(float(value)) if quantity == "threshold_price" else f"{float(value):,.0f}"
