"""Which programme to choose, and how firm the verdict is: the plane, the tornado and the probabilistic analysis."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from vaxdash.economics.analysis import Analysis
from vaxdash.economics.frontier import FrontierOption, option_frame
from vaxdash.economics.outcomes import TierResult
from vaxdash.economics.uncertainty import DrawnOutcomes
from vaxdash.phrases import count, dollars
from vaxdash.views import base, colours
from vaxdash.views.base import Chart, Trace, axis, figure, label_axis, line, marker_line, ranked_bars
from vaxdash.views.economics.charts import bar_axis, bars, in_units, tier_name
from vaxdash.views.economics.labels import (
    chance_text,
    cost_per_qaly_text,
    price_text,
)
from vaxdash.views.economics.sensitivity import OneWayVariation, variation_frame
from vaxdash.views.economics.wording import best_choice

_STATUS_STYLES = {
    "efficient": ("", colours.BLUE),
    "extendedly dominated": (" (dominated by a mix)", colours.ORANGE),
    "dominated": (" (dominated)", colours.GREY),
}


def plane_chart(ranked: Sequence[FrontierOption], willingness_to_pay: float) -> Chart:
    """The result of `options`. Each is lettered in that order, and named in the legend."""
    cost_size, cost_unit = in_units([option.net_cost for option in ranked], "dollars")
    qaly_size, qaly_unit = in_units([option.qalys_gained for option in ranked], "QALYs")
    x = np.array([option.qalys_gained for option in ranked]) / qaly_size
    y = np.array([option.net_cost for option in ranked]) / cost_size
    width, height = float(x.max()) or 1.0, float(np.ptp(y)) or 1.0
    efficient = [index for index, option in enumerate(ranked) if option.status == "efficient"]
    slope, top = willingness_to_pay * qaly_size / cost_size, y.max() + 0.1 * height
    reach = top / slope if slope * 1.08 * width > top else 1.08 * width
    traces = [
        line("Efficient frontier", x[efficient].tolist(), y[efficient], colours.BLUE, hoverinfo="skip"),
        line(f"{price_text(willingness_to_pay)} a QALY", [0, reach], [0, reach * slope], colours.MUTED, "dot")
        | {"hoverinfo": "skip"},
    ]
    for index, option in enumerate(ranked):
        remark, colour = _STATUS_STYLES[option.status]
        near = (abs(x[:index] - x[index]) < 0.04 * width) & (abs(y[:index] - y[index]) < 0.04 * height)
        on_frontier = option.status == "efficient"
        crowd = sum((ranked[other].status == "efficient") == on_frontier for other in range(index) if near[other])
        places = ("bottom right", "top right") if on_frontier else ("top left", "bottom left")
        letter = ascii_uppercase[index]
        style = {"color": colour, "size": 11, "line": {"color": "white", "width": 1}}
        point = base.markers(f"{letter}. {option.name}{remark}", [float(x[index])], [y[index]], style)
        point |= {
            "mode": "markers+text",
            "text": [letter],
            "textposition": places[crowd % 2],
            "zorder": int(on_frontier),
        }
        point |= base.hovering([f"{option.name}: {count(option.qalys_gained)} QALYs, {dollars(option.net_cost)}"])
        traces.append(point)
    return Chart(
        "plane",
        best_choice(ranked, willingness_to_pay),
        "Each strategy stopped after each of its tiers, at this supply. Lower and further right is better. An option "
        "is dominated when another, or a mix of two others, gains as much for less.",
        figure(
            traces,
            axis(f"Health gained, {qaly_unit}", range=[-0.08 * width, 1.12 * width]),
            axis(f"Net cost, {cost_unit}", range=[float(y.min() - 0.08 * height), float(top)]),
            height=460,
            showlegend=True,
        ),
        option_frame(ranked),
    )


def tornado_chart(analysis: Analysis, varied: Sequence[OneWayVariation]) -> Chart:
    """The result of `variations`, for everyone. Net benefit stands in for a cost per QALY that is not a number."""
    base = analysis.overall
    as_ratio = not isinstance(base.icer, str) and all(variant.results[-1].qalys_gained for variant in varied)

    def measure(result: TierResult) -> float:
        return max(result.cost_per_qaly or 0.0, 0.0) if as_ratio else result.net_benefit

    def spell(result: TierResult) -> str:
        return cost_per_qaly_text(result) if as_ratio else dollars(result.net_benefit)

    change = {variant.name: measure(variant.results[-1]) - measure(base) for variant in varied}
    swing = {
        variant.subject: float(
            np.ptp([0, *(change[other.name] for other in varied if other.subject == variant.subject)])
        )
        for variant in varied
    }
    ordered = sorted(varied, key=lambda each: (-swing[each.subject], each.subject, -abs(change[each.name])))
    lengths = np.array([change[each.name] for each in ordered])
    worse = lengths > 0 if as_ratio else lengths < 0
    texts = [spell(each.results[-1]).replace("Saves money", "Saves") for each in ordered]
    traces = []
    for name, side, colour in (("Better value", ~worse, colours.BLUE), ("Worse value", worse, colours.ORANGE)):
        if rows := np.flatnonzero(side).tolist():
            traces.append(bars(name, rows, lengths[rows], colour, [texts[row] for row in rows]))
    flips = sum(variant.results[-1].worth_it != base.worth_it for variant in varied)
    holds = f"{flips} of {len(varied)} changes would" if flips else f"None of {len(varied)} changes would"
    most = f"; {ordered[0].subject} spans the widest range" if lengths.any() else ""
    measured = "Cost per QALY" if as_ratio else "Net benefit"
    meaning = "" if as_ratio else " Net benefit is the QALYs gained, valued at your limit, less the net cost."
    return Chart(
        "tornado",
        f"{holds} reverse the verdict for all adults{most}",
        f"Each bar changes one input, and runs from this scenario's figure to the new one.{meaning} "
        "* marks an illustrative care tree.",
        figure(
            traces,
            bar_axis(measured, [*lengths, -1e-9], 0.6),
            label_axis([each.label for each in ordered]),
            height=74 + 40 * len(ordered),
            showlegend=True,
            barmode="overlay",
            **marker_line(0, f"Now: {spell(base)}"),
        ),
        variation_frame(analysis, varied),
    )


def acceptability_chart(draws: DrawnOutcomes) -> Chart:
    analysis, curve = draws.analysis, draws.acceptability()
    limit = analysis.scenario.willingness_to_pay
    traces: list[Trace] = []
    for index, result in enumerate(analysis.groups):
        points = curve[curve["tier"] == result.tier]
        style = (colours.GREY, "solid") if result.tier == "all" else (colours.SERIES[index], colours.DASHES[index])
        traces.append(
            line(tier_name(result), points["willingness_to_pay"].tolist(), 100 * points["chance_worth_it"], *style)
            | {"hovertemplate": "%{y:.0f}%"}
        )
    traces.insert(0, traces.pop())  # Everyone's line goes under those of the tiers.
    traces[0]["line"]["width"] = 5
    chance = chance_text(float(draws.chance_worth_it(limit)[0, -1]))
    return Chart(
        "acceptability",
        f"At {price_text(limit)} a QALY, vaccinating all adults is worth it in {chance} of draws",
        f"The acceptability curve, from {analysis.scenario.draws:,} draws. Their distributions are our assumptions, "
        "not the paper's.",
        base.lines_figure(
            traces,
            axis("Willingness to pay, dollars a QALY", hoverformat="$,.0f"),
            axis("Chance of being worth it", range=[-2, 103], ticksuffix="%"),
            **marker_line(limit, "Your limit"),
        ),
        curve,
    )


def net_benefit_chart(draws: DrawnOutcomes) -> Chart:
    groups = draws.analysis.groups
    summary = draws.summary().tail(len(groups))
    mean, low, high = (1e6 * summary[f"net_benefit_musd{end}"].to_numpy() for end in ("", "_low", "_high"))
    size, unit = in_units([low, high], "dollars")
    hover = [
        f"{dollars(each)} ({dollars(least)} to {dollars(most)})"
        for each, least, most in zip(mean, low, high, strict=True)
    ]
    return Chart(
        "net-benefit",
        f"The net benefit for all adults is {hover[-1]}",
        "The QALYs gained, valued at your limit, less the net cost: the mean and 95% interval of the draws. Above zero "
        "is worth it.",
        ranked_bars(
            [tier_name(result) for result in groups],
            mean / size,
            [colours.SKY if each > 0 else colours.ORANGE for each in mean],
            axis(f"Net benefit, {unit}"),
            hover,
            (low / size, high / size),
        ),
        summary,
    )
