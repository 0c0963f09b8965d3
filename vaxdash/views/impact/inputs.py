"""Charts of what the impact estimates rest on: the calibration, the risks per case, and effectiveness."""

from datetime import timedelta
from itertools import cycle, islice

import numpy as np
import pandas as pd

from vaxdash.impact import Estimate
from vaxdash.impact.defaults import ImpactOutcome
from vaxdash.phrases import percent
from vaxdash.views import base
from vaxdash.views.base import Chart, axis, band, figure, line
from vaxdash.views.colours import BLUE, DASHES, INK, SERIES
from vaxdash.views.impact.charts import WHOLE, count_axis, date_axis, day_texts


def calibration_chart(estimate: Estimate) -> Chart:
    """For the primary model: how far each calibration week lay from the fitted line."""
    detail, traces, frames = estimate.require_detail(), [], []
    for (ages, fit), colour, dash in zip(detail.fits.items(), cycle(SERIES), cycle(DASHES)):
        weeks = [detail.calibration_start + timedelta(weeks=week) for week in range(len(fit.relative))]
        traces.append(line(f"Ages {ages}", day_texts(weeks), fit.relative - 1, colour, dash))
        frames.append(pd.DataFrame({"age_group": ages, "week_start": weeks, "observed_over_fitted": fit.relative}))
    table = pd.concat(frames)
    return Chart(
        "impact-calibration",
        f"Before vaccination, cases at ages {estimate.reference} predicted the rest to within "
        f"{percent((table['observed_over_fitted'] - 1).abs().median())} in a typical week",
        "Observed cases above or below the fitted line. Long runs on one side mean that errors last for weeks, which "
        "makes every interval less trustworthy, repaired or not.",
        base.lines_figure(traces, date_axis(), axis("Against the fit", tickformat="+.0%")),
        table,
    )


def fit_chart(estimate: Estimate, ages: str) -> Chart:
    """For the primary model with its counts at hand: one age group's calibration weeks, and the fit to them."""
    assert estimate.observed is not None
    detail, observed = estimate.require_detail(), estimate.observed
    fit, row = detail.fits[ages], estimate.totals["cases"].groups.index(ages)
    first = (detail.calibration_start - observed.first_week).days // 7
    period = slice(first, first + len(fit.relative))
    cases, comparison = observed.counts["cases"][row, period], observed.comparison[period]
    fitted = np.exp(fit.intercept + fit.slope * np.log(comparison))
    weeks = [detail.calibration_start + timedelta(weeks=week) for week in range(len(cases))]
    traces = [
        line("Fitted", day_texts(weeks), fitted, BLUE, hovertemplate=WHOLE),
        base.markers("Observed", day_texts(weeks), cases, {"color": INK, "size": 6}, hovertemplate=WHOLE),
    ]
    return Chart(
        f"impact-fit-{row}",
        f"Ages {ages}: the fit misses a typical week by {percent(float(np.nanmedian(np.abs(fit.relative - 1))))}",
        "Weekly cases during calibration.",
        base.lines_figure(traces, date_axis(), count_axis("Cases a week"), 240),
        pd.DataFrame({"week_start": weeks, "comparison_cases": comparison, "observed": cases, "fitted": fitted}),
    )


def risk_chart(estimate: Estimate, outcome: ImpactOutcome) -> Chart:
    """For hospitalizations or deaths, in an analysis that takes them from cases."""
    detail, scenario = estimate.require_detail(), estimate.scenario
    risks = detail.courses[outcome].risks
    assert risks is not None
    groups, months = estimate.totals[outcome].groups[-len(risks) :], day_texts(detail.months)
    younger = max(len(estimate.totals["cases"].groups) - 1 - len(groups), 0)  # So that an age keeps its colour.
    styles = [islice(cycle(each), younger, None) for each in (SERIES, DASHES)]
    traces = [
        line(f"Ages {ages}", months, risk, colour, dash, mode="lines+markers", hovertemplate="%{y:.2%}")
        for ages, risk, colour, dash in zip(groups, risks, *styles, strict=False)
    ]
    highest = risks.mean(axis=1).argmax()
    if scenario.variant == "literature_risk":
        source = "These are the constant risks from the literature."
    elif scenario.lag_months:
        source = f"Reports lag, so the data's last {scenario.lag_months} months repeat the month before."
    else:
        source = "Every month is taken to be fully reported."
    table = pd.DataFrame(risks, index=pd.Index(groups, name="age_group"), columns=pd.Index(months, name="month"))
    return Chart(
        f"impact-risk-{outcome}",
        f"The risk of {outcome.removesuffix('s')} is highest at ages {groups[highest]}, at about "
        f"{percent(risks[highest].mean(), 1)} of cases",
        f"{outcome.capitalize()} per case, by month. {source}",
        base.lines_figure(
            traces,
            date_axis() | {"hoverformat": "%B %Y"},
            axis("Share of cases", tickformat=".1~%", rangemode="tozero"),
            280,
        ),
        table.melt(value_name="risk", ignore_index=False).reset_index(),
    )


def effectiveness_chart(estimate: Estimate) -> Chart:
    """For the alternative model."""
    curves, bands, lines, frames = estimate.require_detail().effectiveness, [], [], []
    for (name, curve), colour, dash in zip(curves.items(), cycle(SERIES), cycle(DASHES)):
        weeks = list(range(len(curve)))
        edges, steps = [week + end for week in weeks for end in (0, 1)], curve.repeat(2, axis=0)
        bands.append(band(edges, steps[:, 1], steps[:, 2], colour))
        lines.append(line(name, edges, steps[:, 0], colour, dash))
        columns = dict(zip(("effectiveness", "low", "high"), curve.T, strict=True))
        frames.append(pd.DataFrame({"product": name, "weeks_since_first_dose": weeks, **columns}))
    best = max(curves, key=lambda name: curves[name][:, 0].max())
    latest = [curve[-1, 0] for curve in curves.values()]
    ends = " to ".join(dict.fromkeys([percent(min(latest)), percent(max(latest))]))
    shaded = len(curves) <= 4
    return Chart(
        "impact-effectiveness",
        f"Protection peaks at {percent(curves[best][:, 0].max())} ({best}), and is {ends} after {len(curves[best])} "
        "weeks",
        "The share of recipients whom the alternative model takes to be protected, counting those who miss a later "
        f"dose. These are inputs, not findings.{' Shading shows 95% intervals.' if shaded else ''}",
        figure(
            [*(bands if shaded else []), *lines],
            axis("Weeks since the first dose", showgrid=False),
            axis("Protected", tickformat=".0%", range=[0, 1.02]),
            showlegend=True,
        ),
        pd.concat(frames),
    )
