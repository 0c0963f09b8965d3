"""Where the doses go and when: the map, the allocation list and the timeline."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.phrases import count, counted, number
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.campaign import DAYS_IN_WEEK
from vaxdash.prioritization.plans.plan import LAST_WEEK
from vaxdash.prioritization.questions.fairness import by_region
from vaxdash.prioritization.result import Result
from vaxdash.views.base import (
    DIAMOND,
    Chart,
    Figure,
    TextTable,
    Trace,
    axis,
    figure,
    marker_line,
    markers,
    plain,
    ranked_bars,
    values,
)
from vaxdash.views.colours import BLUES, MUTED, STRATEGY_STYLES
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.campaign import day_words
from vaxdash.views.prioritization.labels import capital, region_word

Outline = Sequence[Sequence[tuple[float, float]]]
"""A region's closed rings of points."""

MOST_LISTED_ROWS = 300
MOST_SEARCHED_ROWS = 3000
ALL_TIERS = "Total"
FEW_PEOPLE = 5000
"""A title that names a smaller place gives its size."""


def region_charts(
    result: Result, outcome: Outcome, shapes: Mapping[str, Outline] | None, credit: str = ""
) -> tuple[Chart, Chart]:
    """Coverage and burden averted by region: maps where there are shapes, and ranked bars where not."""
    frame, region = by_region(result), region_word(result.table.jurisdiction)
    keys = frame["region"].tolist()
    names = [result.table.place.region_name(key) for key in keys]

    def chart(name: str, amounts: Floats, unit: str, finding: str, measure: str) -> Chart:
        top, short = int(amounts.argmax()), unit.replace(" per 100,000", "")
        hover = [f"{place}: {number(amount)}{unit}" for place, amount in zip(names, amounts, strict=True)]
        if shapes is not None and all(key in shapes for key in keys):
            drawn = _map([shapes[key] for key in keys], amounts, short, hover)
        else:
            order = np.argsort(-amounts, kind="stable")
            colour, across = STRATEGY_STYLES[result.scenario.strategy][0], axis(measure, rangemode="tozero")
            drawn = ranked_bars(
                [names[i] for i in order],
                amounts[order],
                colour,
                across,
                [hover[i] for i in order],
                texts=[f"{number(amounts[i])}{short}" for i in order],
            )
        people = frame["people"].iloc[top]
        leader = f"{names[top]} (only {count(round(people))} people)" if people < FEW_PEOPLE else names[top]
        title = f"{leader} {finding}: {number(amounts[top], 2)}{unit}" if amounts.any() else f"{measure}: none"
        return Chart(
            name, title, f"{measure} in each {region}, the first groups included. {credit}".strip(), drawn, frame
        )

    averted = frame[f"{outcome}_per_100k_averted"].to_numpy()
    return (
        chart(
            "coverage-map",
            100 * frame["coverage"].to_numpy(),
            "%",
            "has the highest coverage",
            "Percent of people vaccinated",
        ),
        chart(
            "averted-map",
            averted,
            " per 100,000",
            f"averts the most {OUTCOMES[outcome].words} for its size",
            f"{OUTCOMES[outcome].averted_words} per 100,000 people",
        ),
    )


def _map(outlines: Sequence[Outline], amounts: Floats, unit: str, hover: Sequence[str]) -> Figure:
    """Filled outlines, since Plotly's own maps fetch from its servers. `owners` has each ring's region."""
    step = _round_step(float(amounts.max()) / len(BLUES))
    shades = np.minimum(amounts // step, len(BLUES) - 1).astype(int)
    rings = [[np.array(ring) for ring in outline] for outline in outlines]
    largest = [max(own, key=lambda ring: np.ptp(ring, axis=0).prod()) for own in rings]
    low, high = (np.array([extreme(ring, axis=0) for ring in largest]) for extreme in (np.min, np.max))
    # A city inside a county is drawn after it.
    inside = np.any(np.all((low[:, None] > low) & (high[:, None] < high), axis=2), axis=1)

    traces: list[Trace] = []
    owners = []
    for on_top in (False, True):
        for shade in range(shades.max() + 1):
            members = np.flatnonzero((shades == shade) & (inside == on_top)).tolist()
            gap = np.full((1, 2), np.nan)
            points = np.concatenate([gap, *(part for each in members for ring in rings[each] for part in (ring, gap))])
            if len(members) or not on_top:
                owners.append([each for each in members for _ in rings[each]])
                traces.append(
                    {
                        "type": "scatter",
                        "mode": "lines",
                        "x": values(points[:, 0]),
                        "y": values(points[:, 1]),
                        "fill": "toself",
                        "fillcolor": BLUES[shade],
                        "line": {"color": MUTED, "width": 0.5},
                        "name": f"{shade * step:,g} to {(shade + 1) * step:,g}{unit}",
                        "showlegend": not on_top,
                        "hoverinfo": "skip",
                    }
                )
    across, up = axis(visible=False), axis(visible=False, scaleanchor="x")
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    meta = {"svgKind": "map", "owners": owners, "hover": list(hover)}
    return figure(traces, across, up, height=420, margin=margin, showlegend=True, meta=meta)


def _round_step(least: float) -> float:
    if least <= 0:
        return 1.0
    power = 10.0 ** np.floor(np.log10(least))
    return float(
        next(power * each for each in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if power * each >= least * (1 - 1e-9))
    )


def allocation_table(allocation: AllocationList) -> tuple[str, TextTable]:
    """The finding in a sentence, and the list to send out, with a total for each region."""
    listed, jurisdiction = allocation.by_region(), allocation.result.table.jurisdiction
    by_region: dict[str, list[tuple[str, int, int]]] = {}
    for region, tier, people, doses, eligible, *source in listed.itertuples(index=False):
        is_own_name = any(tier == written.name for written in allocation.result.scenario.tiers or ())
        who = f"{tier}\n{eligible}" if is_own_name else eligible
        if source:
            product, _, day = source
            who += f"\n{product or 'Doses'} delivered on {day_words(allocation.result.settings, day)}"
        by_region.setdefault(region, []).append((who, people, doses))
    caption, brief = "Whole people, adding up exactly to the doses used.", len(listed) > MOST_SEARCHED_ROWS
    rows = []
    for region, tiers in by_region.items():
        total = (ALL_TIERS, sum(row[1] for row in tiers), sum(row[2] for row in tiers))
        shown = [total] if brief else [total, *tiers]
        rows += [
            [jurisdiction.place.region_name(region), tier, f"{people:,}", f"{doses:,}"] for tier, people, doses in shown
        ]
    if brief:
        caption += f" The CSV has each place's tiers, {len(listed):,} rows in all."
    elif allocation.grouped:
        caption += " This strategy has too many tiers to list, so nobody could check them at the door."
    place = capital(region_word(jurisdiction)) if len(by_region) > 1 else "Place"
    return (
        f"The list to send out: {counted(listed['doses'].sum(), 'dose')} for "
        f"{counted(listed['people'].sum(), 'person')}",
        TextTable(
            "allocation-list", caption, [place, "Who is eligible", "People", "Doses"], rows, listed, text_columns=2
        ),
    )


def _cut_short(rows: pd.DataFrame) -> str:
    cut = len(rows) > MOST_LISTED_ROWS
    return f" These are the first {MOST_LISTED_ROWS} rows; the CSV has all {len(rows):,}." if cut else ""


def timeline_table(allocation: AllocationList) -> TextTable:
    weeks = allocation.timeline(by_region=True)
    rows = [
        [
            allocation.result.table.place.region_name(region),
            tier,
            count(round(people)),
            *("Later" if np.isnan(week) else f"{week:.0f}" for week in span),
        ]
        for region, tier, people, *span in weeks.head(MOST_LISTED_ROWS).itertuples(index=False)
    ]
    header = [
        capital(region_word(allocation.result.table.jurisdiction)),
        "Tier",
        "People",
        "Opens in week",
        "Last week",
    ]
    return TextTable("weeks", f"Tiers that get no doses are left out.{_cut_short(weeks)}", header, rows, weeks, 2)


def timeline_chart(allocation: AllocationList) -> Chart:
    weeks, settings = allocation.timeline(halfway=True), allocation.result.settings
    shown: pd.DataFrame = weeks.dropna(subset="first_week")
    first, last = shown["first_week"].to_numpy(), shown["last_week"].fillna(LAST_WEEK).to_numpy()
    labels = shown["tier"].tolist()
    hover = [
        f"{tier}: {count(people)} people, weeks {start:.0f} to {end:.0f}"
        for tier, people, start, end in zip(labels, shown["people"], first, last, strict=True)
    ]
    end = float(last.max(initial=1))
    across = axis("Week", range=[0.5, end + 0.5], tickangle=0, **({"dtick": 1 + (end > 6)} if end <= 12 else {}))
    drawn = ranked_bars(labels, last - first + 1, STRATEGY_STYLES[settings.scenario.strategy][0], across, hover)
    drawn["data"][0]["base"] = values(first - 0.5)
    halfway = values(shown["half_done_week"])
    drawn["data"].append(markers("Half done", halfway, range(len(labels)), DIAMOND, hoverinfo="skip"))
    if end > (useful := -((settings.scenario.delay_days - settings.horizon_days) // DAYS_IN_WEEK)):
        drawn["layout"] |= marker_line(useful + 0.5, "Horizon")
    if not labels:
        title = "Nobody is vaccinated, so no tier opens"
    elif not settings.takes_time:
        title = "With no limit on the pace, every tier opens in the first week"
    else:
        ending = "over ten years" if weeks["last_week"].isna().any() else f"{end:.0f} week{'s' * (end > 1)}"
        title = f"The rollout takes {ending}, and “{labels[-1]}” opens in week {first[-1]:.0f}"
    if (start := settings.scenario.first_day) is not None:
        opens = [start + timedelta(weeks=week - 1) if week > 0 else None for week in weeks["first_week"]]
        weeks = weeks.assign(first_week_starts=[day.isoformat() if day else "" for day in opens])
        dated = [
            f"{label} (from {day_words(settings, DAYS_IN_WEEK * (int(week) - 1))})"
            for label, week in zip(labels, first, strict=True)
        ]
        drawn["layout"]["yaxis"]["ticktext"] = [plain(label) for label in dated]
    caption = "From the first to the last week in which each tier gets doses, in any place. At ◇ it has half of them."
    return Chart("timeline", title, caption, drawn, weeks)
