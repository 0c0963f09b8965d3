"""The impact models' part of the Methods page."""

from functools import cache

import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.built_in.impact import CREDIT
from vaxdash.impact.defaults import OUTCOMES
from vaxdash.impact.variants import Variant
from vaxdash.parameters import load_parameters
from vaxdash.views.impact import wording
from vaxdash.views.impact.published import beside_published
from vaxdash.web import controls, parts

MODELS = (
    "These are the two models of Tan and colleagues (2022), JAMA Network Open 5(4):e228526. Each works out the weekly "
    "cases that would have occurred had nobody been vaccinated. Where the paper and its authors' code differ, we "
    "follow the code, which made its tables.",
    "The primary model uses children too young for the vaccine as a gauge of the epidemic. Over the 26 weeks before "
    "vaccination it learns how each older group's cases followed theirs, by a quasi-Poisson regression on log scales. "
    "It then continues that relation, and the gap to the observed cases is what was averted.",
    "The alternative model needs no comparison group. Each week it counts the people still susceptible, after "
    "infections and effective doses, and those who would have been without vaccine. Cases are scaled by the ratio. "
    "Its intervals come from 1,000 draws of effectiveness and of the share of infections never reported.",
    "Both multiply cases by each month's hospitalizations and deaths per case, for adults.",
)
REPAIRS = (
    "Intervals from each draw's total. The paper adds up weekly bounds, as if all weeks and ages erred together.",
    "A block bootstrap of the primary model. Its errors come in runs of weeks, which the published interval ignores.",
    "No clipping. The paper counts a week with more cases than predicted as zero, so noise alone shows a benefit.",
    "Lag-safe hospitalizations and deaths. The paper applies a full month's risk to weeks whose reports were still "
    "incomplete, so late reports count as averted. The repair multiplies only the averted cases by the risk.",
)
ERRATA = (
    "The formula for the relative reduction leaves out the division by predicted cases, and the adjusted reduction's "
    "cap at 100% goes unmentioned.",
    "What the paper calls the primary model's prediction interval is a confidence band for the mean.",
    "eTable 1 gives 1,588,400 as the primary model's upper bound for cases at 18–49. The model gives 1,583,350.",
    "In eTable 4, at a factor of 1.1, the central reductions in hospitalizations and deaths use the denominator of the "
    "factor 0.9. For adults, they should be 37% and 32%.",
    "Table A7 misprints the distribution for one dose of Moderna against hospitalization: (109.1, 25.1) was used, "
    "not (30.2, 9.5).",
    "The risks in Table A6 are rounded too far to give eTable 7. We use the counts behind them.",
    "Janssen's distribution in Table A4 belongs to an upper limit of 0.75, where 0.77 is printed. The printed means "
    "are targets of the fit, so they can differ from the distributions' own: here 0.60 against 0.56.",
    "The text's dates for eTable 2 are each a day early. It starts Delta after June 2021, and the code on 30 May.",
    "People both infected and vaccinated are said to be 90% protected. In their first year, the code uses the "
    "protection from infection if that is higher.",
    "The published script for eTable 8's hospitalizations runs 10 draws, but the table comes from 1,000.",
)
NOT_REPRODUCED = (
    "The preprint's comparison with ages under 30 needs weekly cases split at 30, which were never released. The "
    "analysis runs on data that have the split, such as the synthetic example.",
    "The alternative model's Delta and eligibility results seem to come from draws that were not saved, so ours differ "
    "by up to 0.5%.",
    "The shares of cases at ages 18 and 60–64 were not released. Ours are inferred from the authors' saved results, "
    "and move the alternative model's estimate by 0.14% at most.",
)


def section() -> list[Component]:
    return [
        parts.card("How the impact so far is worked out", *map(html.P, MODELS)),
        parts.card(
            "What the impact models assume, and are not for", parts.bullets(wording.ASSUMPTIONS + wording.LIMITS)
        ),
        parts.card(
            "Repairs that we offer, and the models' inputs",
            html.P("The published method is the default. Each of these can be turned on beside it."),
            parts.bullets(REPAIRS),
            controls.folded(
                "Every parameter",
                parts.parameter_table(
                    "impact-parameters",
                    "Dates are defaults, which your data replace.",
                    load_parameters("impact").values(),
                ),
            ),
            html.P(f"California's estimates rest on these data: {CREDIT}", className="hint"),
        ),
        parts.card("Our impact estimates beside the paper's", *_comparison()),
        parts.card(
            "Where we cannot follow the impact paper",
            parts.bullets(NOT_REPRODUCED),
            controls.folded("Errata of the impact paper", parts.bullets(ERRATA)),
        ),
    ]


_compared = cache(beside_published)


def _comparison() -> list[Component]:
    rows = _compared()
    totals = rows[rows["quantity"] == "averted"].drop_duplicates(["model", "variant", "outcome"])
    main = totals["variant"] == "base"
    return [
        html.P(
            "Ours are computed by this code from the authors' data and draws, and have the paper's figure under them. "
            "It rounds to 10 or 100. The CSV has every printed row, by age and with the reductions."
        ),
        _table("impact-published", "Averted in California, with 95% intervals (eTable 1).", totals[main], rows),
        controls.folded(
            "Sensitivity analyses of impact", _table("impact-published-variants", "Averted.", totals[~main])
        ),
    ]


def _table(identifier: str, caption: str, totals: pd.DataFrame, data: pd.DataFrame | None = None) -> Component:
    cells: dict[str, dict[str, str]] = {}
    for row in totals.to_dict("records"):
        name = f"{wording.MODEL_LABELS[row['model']]}\n{Variant.named(row['variant']).label} ({row['table']})"
        ours, theirs = "No data" if pd.isna(row["value"]) else f"{row['value']:,.0f}", f"paper: {row['published']:,.0f}"
        if data is not None:
            ours += f"\n{row['low']:,.0f} to {row['high']:,.0f}"
            theirs += f"\n{row['published_low']:,.0f} to {row['published_high']:,.0f}"
        cells.setdefault(name, {})[row["outcome"]] = f"{ours}\n{theirs}"
    rows = [[name, *(texts.get(outcome, "") for outcome in OUTCOMES)] for name, texts in cells.items()]
    return parts.table(identifier, caption, ["Analysis", *(outcome.capitalize() for outcome in OUTCOMES)], rows, data)
