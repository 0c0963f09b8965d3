"""The impact estimates as tables for a reader."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.impact import Comparison, Estimate
from vaxdash.impact.defaults import OUTCOMES, ImpactOutcome
from vaxdash.impact.variants import Variant
from vaxdash.phrases import count, percent
from vaxdash.views.base import TextTable
from vaxdash.views.impact.wording import MODEL_LABELS, method, percent_span, span


def _averted(estimate: Estimate, outcome: ImpactOutcome) -> str:
    total = estimate.totals.get(outcome)
    return "n/a" if total is None else f"{count(total.averted[0, 0])}\n{span(total.averted[0])}"


def _reduction(values: Floats) -> str:
    if np.isnan(values).all():
        return "n/a"
    return f"{percent(values[0] / 100)}\n{percent_span(values)}{' (capped)' if values.max() >= 100 else ''}"


def totals_table(estimate: Estimate) -> TextTable:
    rows = [
        (
            outcome.capitalize(),
            ages,
            f"{count(total.averted[row, 0])}\n{span(total.averted[row])}",
            _reduction(total.reduction_pct[row]),
            _reduction(total.adjusted_reduction_pct[row]),
        )
        for outcome, total in estimate.totals.items()
        for row, ages in enumerate(total.groups)
    ]
    return TextTable(
        "impact-totals",
        "With 95% intervals. The adjusted reduction divides by the average share vaccinated.",
        ["Outcome", "Ages", "Averted", "Reduction", "Adjusted for coverage"],
        rows,
        estimate.table(),
        text_columns=2,
    )


def _compared(identifier: str, corner: str, names: Sequence[str], estimates: Sequence[Estimate]) -> TextTable:
    outcomes = [outcome for outcome in OUTCOMES if any(outcome in estimate.totals for estimate in estimates)]
    cells = [[_averted(estimate, outcome) for outcome in outcomes] for estimate in estimates]
    rows = [(name, *texts) for name, texts in zip(names, cells, strict=True)]
    return TextTable(
        identifier,
        "Averted at all the ages modelled, with 95% intervals.",
        [corner, *(outcome.capitalize() for outcome in outcomes)],
        rows,
        Comparison(tuple(estimates)).table(),
    )


def models_table(estimates: Sequence[Estimate]) -> TextTable:
    names = [
        f"{MODEL_LABELS[estimate.scenario.model]}\n{Variant.named(estimate.scenario.variant).label}, cases at ages "
        f"{estimate.totals['cases'].groups[0]}"
        for estimate in estimates
    ]
    return _compared("impact-models-table", "Model", names, estimates)


def analyses_table(estimates: Sequence[Estimate]) -> TextTable:
    """For the estimates of `impact.sensitivity`."""
    names = [
        f"{Variant.named(estimate.scenario.variant).label}\n{MODEL_LABELS[estimate.scenario.model]}, cases at ages "
        f"{estimate.totals['cases'].groups[0]}"
        for estimate in estimates
    ]
    return _compared("impact-analyses", "Analysis", names, estimates)


def repairs_table(comparison: Comparison) -> TextTable:
    names = [method(estimate.scenario) for estimate in comparison.estimates]
    return _compared("impact-repairs-table", "Method", names, comparison.estimates)


def fit_table(estimate: Estimate) -> TextTable:
    """For the primary model."""
    columns = ["age_group", "weeks", "intercept", "slope", "dispersion", "autocorrelation"]
    fits = [
        (ages, len(fit.relative), fit.intercept, fit.slope, fit.dispersion, fit.autocorrelation)
        for ages, fit in estimate.require_detail().fits.items()
    ]
    return TextTable(
        "impact-fits",
        f"Log cases regressed on log cases at ages {estimate.reference}. A dispersion of 1 is pure chance, and an "
        "autocorrelation near 1 means that one week's error carries into the next.",
        ["Ages", *(name.capitalize() for name in columns[1:])],
        [(ages, str(weeks), *(f"{value:,.2f}" for value in rest)) for ages, weeks, *rest in fits],
        pd.DataFrame(fits, columns=columns),
    )
