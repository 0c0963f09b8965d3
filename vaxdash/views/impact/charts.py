"""Charts of what was averted: week by week, in total, and by model."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.impact import Comparison, Estimate
from vaxdash.impact.defaults import ImpactModel, ImpactOutcome
from vaxdash.impact.variants import Variant
from vaxdash.phrases import count, day_text, percent
from vaxdash.views import base
from vaxdash.views.base import Chart, Trace, axis, band, figure, label_axis, line, plain, values, whiskers
from vaxdash.views.colours import BLUE, GREEN, INK, ORANGE, VERMILION
from vaxdash.views.impact.wording import MODEL_LABELS, method, span

MODEL_STYLES: dict[ImpactModel, tuple[str, str]] = {"primary": (BLUE, "solid"), "alternative": (ORANGE, "dash")}
MODEL_MARKERS: dict[ImpactModel, str] = {"primary": "circle", "alternative": "diamond"}
WHOLE = "%{y:,.0f}"
_WEEKS_BEFORE = 26


def day_texts(days: Sequence[date]) -> list[str]:
    return [day.isoformat() for day in days]


def date_axis() -> dict[str, Any]:
    by_day = [{"dtickrange": [None, timedelta(weeks=3).total_seconds() * 1000], "value": "%e %b\n%Y"}]
    return axis(
        type="date", showgrid=False, tickformat="%b\n%Y", tickformatstops=by_day, tickangle=0, hoverformat="%e %b %Y"
    )


def count_axis(title: str) -> dict[str, Any]:
    return axis(title, rangemode="tozero", tickformat=",~r")


def averted_axis(outcome: ImpactOutcome) -> dict[str, Any]:
    """Short labels, such as 1.5M, which fit side by side on a phone."""
    return axis(f"{outcome.capitalize()} averted", rangemode="tozero", exponentformat="B", minexponent=1, tickangle=0)


def interval_line(name: str, days: Sequence[date], series: Floats, model: ImpactModel) -> list[Trace]:
    (colour, dash), x = MODEL_STYLES[model], day_texts(days)
    return [band(x, series[:, 1], series[:, 2], colour), line(name, x, series[:, 0], colour, dash, hovertemplate=WHOLE)]


def weekly_chart(
    estimate: Estimate, outcome: ImpactOutcome = "cases", row: int = 0, with_coverage: bool = True
) -> Chart:
    """Observed against no-vaccine counts, or for a stored result their difference. Coverage has a second axis."""
    course, total = estimate.require_detail().courses[outcome], estimate.totals[outcome]
    weeks, averted, ages, model = estimate.weeks, course.averted[row], total.groups[row], estimate.scenario.model
    if estimate.observed is None:
        traces = interval_line(f"{outcome.capitalize()} averted", weeks, averted, model)
        caption = f"{outcome.capitalize()} averted each week, with the 95% interval."
    else:
        observed = estimate.observed.counts[outcome][row, -len(weeks) - _WEEKS_BEFORE :]
        days = [weeks[-1] - timedelta(weeks=back) for back in reversed(range(len(observed)))]
        traces = [
            *interval_line("Without vaccine", weeks, observed[-len(weeks) :, None] + averted, model),
            line("Observed", day_texts(days), observed, INK, width=1.3, hovertemplate=WHOLE),
        ]
        caption = f"Weekly {outcome}, with the 95% interval. The gap between the lines is what was averted."
    if row == 0 and (outside := day_texts(estimate.require_detail().extrapolated)):
        marks = base.markers("Extrapolated week", outside, [0] * len(outside), {"color": VERMILION, "size": 5})
        traces.append(marks | {"hoverinfo": "skip", "cliponaxis": False})
    layout: dict[str, Any] = {}
    if with_coverage and np.isfinite(coverage := course.coverage[row]).all():
        traces.append(line("Vaccinated (right axis)", day_texts(weeks), coverage, GREEN, "dot", yaxis="y2"))
        ticks = axis(range=[0, 1], tickformat=".0%", tickmode="linear", dtick=0.25, showgrid=False, zeroline=False)
        layout["yaxis2"] = ticks | {"overlaying": "y", "side": "right"}
        layout["legend"] = {"x": 1.1}  # Clear of that axis in the PNG.
    title = f"Ages {ages}: {count(total.averted[row, 0])} {outcome} averted"
    if row == 0 and averted[:, 0].max() >= 0.5:
        title += f", the most in the week of {day_text(weeks[averted[:, 0].argmax()])}"
    table = estimate.weekly()
    return Chart(
        f"impact-weekly-{row}" if row else "impact-weekly",
        title,
        caption,
        base.lines_figure(
            traces, date_axis(), count_axis(f"{outcome.capitalize()} a week"), 260 if row else 340, **layout
        ),
        table[(table["outcome"] == outcome) & (table["age_group"] == ages)],
    )


def cumulative_chart(estimates: Sequence[Estimate], outcome: ImpactOutcome = "cases") -> Chart:
    """The title is about the first estimate."""
    traces, frames = [], []
    for estimate in estimates:
        series, model = estimate.require_detail().courses[outcome].cumulative, estimate.scenario.model
        traces += interval_line(MODEL_LABELS[model], estimate.weeks, series, model)
        columns = dict(zip(("cumulative_averted", "low", "high"), series.T, strict=True))
        frames.append(pd.DataFrame({"model": model, "outcome": outcome, "week_start": estimate.weeks, **columns}))
    first = estimates[0]
    so_far, total = first.require_detail().courses[outcome].cumulative[:, 0], first.totals[outcome].averted[0, 0]
    title = f"The {outcome} averted add up to {count(total)}"
    if total >= 1:
        title += f", half of them by the week of {day_text(first.weeks[np.argmax(so_far >= total / 2)])}"
    return Chart(
        "impact-cumulative",
        title,
        f"Running total of {outcome} averted, with 95% intervals.",
        base.lines_figure(traces, date_axis(), count_axis(f"{outcome.capitalize()} averted")),
        pd.concat(frames),
    )


def weekly_models_chart(estimates: Sequence[Estimate], outcome: ImpactOutcome = "cases") -> Chart:
    traces, peaks = [], {}
    for each in estimates:
        averted, model = each.require_detail().courses[outcome].averted[0], each.scenario.model
        traces += interval_line(MODEL_LABELS[model], each.weeks, averted, model)
        peaks[model] = f"{each.weeks[averted[:, 0].argmax()]:%B %Y}"
    when = " and ".join(f"{month} in the {model} model" for model, month in peaks.items())
    if len(peaks) > len(set(peaks.values())):
        when = f"{peaks['primary']} in both models"
    tables = [estimate.weekly().assign(model=estimate.scenario.model) for estimate in estimates]
    return Chart(
        "impact-models-weekly",
        f"Averted {outcome} peak in {when}",
        f"{outcome.capitalize()} averted each week, with 95% intervals.",
        base.lines_figure(traces, date_axis(), count_axis("Averted a week")),
        pd.concat([table[table["outcome"] == outcome] for table in tables]),
    )


def _bars(name: str, positions: Sequence[int], series: Floats, colour: str, hover: Sequence[str]) -> Trace:
    trace = base.horizontal_bars(positions, series[:, 0], colour, name=plain(name), error_x=whiskers(*series.T))
    return trace | base.hovering(hover)


def _by_age(traces: Sequence[Trace], x: dict[str, Any], groups: Sequence[str]) -> base.Figure:
    ages = label_axis([f"Ages {group}" for group in groups])
    return figure(traces, x, ages, 70 + 50 * len(groups), barmode="group", showlegend=True)


def models_chart(estimates: Sequence[Estimate], outcome: ImpactOutcome = "cases") -> Chart:
    """One or both models' totals, by age group."""
    groups = list(dict.fromkeys(group for estimate in estimates for group in estimate.totals[outcome].groups))
    traces = []
    for each in estimates:
        total, model = each.totals[outcome], each.scenario.model
        hover = [f"{MODEL_LABELS[model]}: {count(row[0])} ({span(row)})" for row in total.averted]
        positions = [groups.index(group) for group in total.groups]
        traces.append(_bars(MODEL_LABELS[model], positions, total.averted, MODEL_STYLES[model][0], hover))
    first, *others = (count(estimate.totals[outcome].averted[0, 0]) for estimate in estimates)
    title = f"The {estimates[0].scenario.model} model finds {first} {outcome} averted"
    table = Comparison(tuple(estimates)).table()
    return Chart(
        "impact-models",
        f"{title}, the {estimates[1].scenario.model} {others[0]}" if others else title,
        "With 95% intervals. The two models rest on different assumptions, so agreement is some reassurance.",
        _by_age(traces, averted_axis(outcome), groups),
        table[(table["outcome"] == outcome) & (table["quantity"] == "averted")],
    )


def reduction_chart(estimate: Estimate, outcome: ImpactOutcome = "cases") -> Chart:
    total, traces = estimate.totals[outcome], []
    for name, series, colour in (
        ("Reduction", total.reduction_pct, MODEL_STYLES[estimate.scenario.model][0]),
        ("Adjusted for coverage", total.adjusted_reduction_pct, GREEN),
    ):
        if np.isfinite(series).any():
            hover = [f"{name}: {percent(row[0] / 100)}{' (capped)' if row[0] >= 100 else ''}" for row in series]
            traces.append(_bars(name, range(len(series)), series, colour, hover))
    share, table = total.reduction_pct[0, 0] / 100, estimate.table()
    return Chart(
        "impact-reduction",
        f"{outcome.capitalize()} were {percent(abs(share))} {'higher' if share < 0 else 'lower'} than without vaccine",
        "With 95% intervals. The adjusted figure divides by the average share vaccinated, and is capped at 100%. It is "
        "not vaccine effectiveness.",
        _by_age(traces, axis("Reduction", ticksuffix="%", rangemode="tozero"), total.groups),
        table[(table["outcome"] == outcome) & (table["quantity"] != "averted")],
    )


def _points(
    comparison: Comparison, outcome: ImpactOutcome, labels: Sequence[str], name: str, title: str, caption: str
) -> Chart:
    """One point and interval a row."""
    traces = []
    for model, (colour, _) in MODEL_STYLES.items():
        rows = [row for row, each in enumerate(comparison.estimates) if each.scenario.model == model]
        if not rows:
            continue
        series = np.array([comparison.estimates[row].totals[outcome].averted[0] for row in rows])
        style = {"color": colour, "size": 10, "symbol": MODEL_MARKERS[model]}
        trace = base.markers(MODEL_LABELS[model], values(series[:, 0]), rows, style)
        trace["error_x"] = whiskers(*series.T) | {"color": colour, "thickness": 2}
        traces.append(trace | base.hovering(f"{count(each[0])} ({span(each)})" for each in series))
    table = comparison.table()
    x, y = averted_axis(outcome), label_axis(labels)
    drawn = figure(traces, x, y, 70 + 36 * len(labels), showlegend=True)
    return Chart(name, title, caption, drawn, table[table["outcome"] == outcome])


def _having(comparison: Comparison, outcome: ImpactOutcome) -> Comparison:
    return Comparison(tuple(estimate for estimate in comparison.estimates if outcome in estimate.totals))


def sensitivity_chart(comparison: Comparison, outcome: ImpactOutcome = "cases") -> Chart:
    """For `impact.sensitivity`: every analysis of both models."""
    comparison = _having(comparison, outcome)
    totals = [estimate.totals[outcome] for estimate in comparison.estimates]
    labels = [
        Variant.named(each.scenario.variant).label
        + ("" if total.groups[0] == totals[0].groups[0] else f" (for {total.groups[0]})")
        for each, total in zip(comparison.estimates, totals, strict=True)
    ]
    central = [total.averted[0, 0] for total in totals]
    title = f"Across {len(totals)} analyses, {count(min(central))} to {count(max(central))} {outcome} were averted"
    caption = (
        f"One change a row, with 95% intervals. Totals are for ages {totals[0].groups[0]} unless stated. "
        "A later start also shortens the period counted."
    )
    return _points(comparison, outcome, labels, "impact-sensitivity", title, caption)


def repairs_chart(comparison: Comparison, outcome: ImpactOutcome = "cases") -> Chart:
    """For `impact.repairs`: the published method, each repair, and all together."""
    comparison = _having(comparison, outcome)
    first, last = (comparison.estimates[end].totals[outcome].averted[0] for end in (0, -1))
    labels = [
        "All repairs" if estimate.scenario.lag_safe and not estimate.scenario.clip else method(estimate.scenario)
        for estimate in comparison.estimates
    ]
    title = f"With {labels[-1].lower()}, {count(last[0])} {outcome} were averted, against {count(first[0])} without"
    if count(last[0]) == count(first[0]):
        title = f"With {labels[-1].lower()}, the estimate stays at {count(last[0])} {outcome} averted"
    caption = "The published method beside our repairs to it, with 95% intervals."
    return _points(comparison, outcome, labels, "impact-repairs", title, caption)
