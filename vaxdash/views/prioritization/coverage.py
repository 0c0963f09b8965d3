"""Who gets the doses: the study's Figure 4, Figure S5 and Table 2, for any strategy."""

from typing import Any

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.strategies import available_factors
from vaxdash.prioritization.questions.tables import coverage_table, cross_table, impact_by_age
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Factor
from vaxdash.risk.groups import to_blocks
from vaxdash.views.base import Chart, TextTable, axis, figure, label_axis, plain, ranked_bars, values
from vaxdash.views.colours import STRATEGY_STYLES
from vaxdash.views.prioritization.labels import capital, factor_label, level_label, region_word
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES

HEATMAP_FACTORS: tuple[Factor, ...] = ("region", "sex", "race_ethnicity", "condition", "group")
MOST_ROWS = 40


class Coverage:
    """The chosen strategy's allocation outside the first tier, whose coverage would hide the strategy's own pattern."""

    def __init__(self, result: Result) -> None:
        self.result, self.table = result, result.table
        self.people = self.table.block_people * ~result.settings.first
        self.vaccinated = to_blocks(result.vaccinated()) * ~result.settings.first
        self.factors = [factor for factor in HEATMAP_FACTORS if factor in available_factors(self.table)]
        self.left_out = " The first tier is left out." if result.settings.first.any() else ""

    def _cross(self, *factors: str) -> tuple[Floats, Floats]:
        return cross_table(self.table, factors, self.people), cross_table(self.table, factors, self.vaccinated)

    def _rows(self, factor: str, people: Floats, vaccinated: Floats, pool: bool) -> tuple[list[str], Floats, Floats]:
        """The levels that hold people. The smallest of too many regions share a last row.

        Regions go by their past death rate, so that rows stay put while a slider moves.
        """
        sizes = people.reshape(len(people), -1).sum(axis=1)
        rows, pooled = np.flatnonzero(sizes), np.array([], dtype=int)
        if factor == "region":
            if pool and len(rows) > MOST_ROWS + 1:
                rows, pooled = np.split(rows[np.argsort(-sizes[rows], kind="stable")], [MOST_ROWS])
            place = self.table.jurisdiction
            rates = ratio(
                place.epidemic.deaths.sum(axis=(1, 2, 3)), self.table.total_by("region", self.table.stratum_people)
            )
            rows = rows[np.argsort(-rates[rows], kind="stable")]
        labels = [level_label(factor, self.table.levels(factor)[row], self.table.place) for row in rows]
        if len(pooled) == 0:
            return labels, people[rows], vaccinated[rows]
        labels.append(f"{len(pooled)} smaller {region_word(self.table.jurisdiction, True)}")
        people, vaccinated = (np.concatenate([each[rows], [each[pooled].sum(axis=0)]]) for each in (people, vaccinated))
        return labels, people, vaccinated

    def _finding(self, factor: str) -> str:
        labels, people, vaccinated = self._rows(factor, *self._cross(factor), pool=False)
        labels = [f"ages {label}" for label in labels] if factor == "age" else labels
        return _contrast(labels, ratio(vaccinated, people), factor_label(factor, self.table.jurisdiction))

    def heatmap(self, factor: str, pool: bool = True) -> Chart:
        whole = self._cross(factor, "age")
        labels, people, vaccinated = self._rows(factor, *whole, pool)
        ages, name = self.table.levels("age"), factor_label(factor, self.table.jurisdiction)
        trace = {
            "type": "heatmap",
            "z": values(ratio(vaccinated, people, np.nan)),
            "text": [
                [
                    f"{plain(label)}, {age}<br>{served:,.0f} of {size:,.0f} people"
                    for age, size, served in zip(ages, sizes, row, strict=True)
                ]
                for label, sizes, row in zip(labels, people.tolist(), vaccinated.tolist(), strict=True)
            ],
            "hovertemplate": "%{text}<br>%{z:.0%} vaccinated<extra></extra>",
            "hoverongaps": False,
            "colorscale": "Viridis",
            "zmin": 0,
            "zmax": 1,
            "showscale": False,
        }
        cut = len(labels) < np.count_nonzero(whole[0].sum(axis=1))
        rows = " Places go from the highest past death rate to the lowest." if factor == "region" else ""
        rows += " The CSV has every place that the last row pools." if cut else ""
        many = len(labels) > 12
        across = label_axis(ages, "Age", downward=False, side="top" if many else "bottom", automargin=False)
        drawn = figure([trace], across, label_axis(labels), height=76 + (19 if many else 36) * len(labels))
        drawn["layout"]["shapes"] = [_cell_borders(len(ages), len(labels))]
        drawn["layout"]["margin"] |= {"t": 68, "b": 8, "r": 4} if many else {"t": 8, "b": 68, "r": 4}
        return Chart(
            f"heatmap-{factor.replace('_', '-')}",
            self._finding(factor),
            f"Share vaccinated by age and {name}; the title is for all ages.{self.left_out}{rows}",
            drawn,
            coverage_table(self.table, [factor, "age"], *whole),
        )

    def single_factor(self, factor: str, pool: bool = True) -> Chart:
        whole = self._cross(factor)
        labels, people, vaccinated = self._rows(factor, *whole, pool)
        shares, name = ratio(vaccinated, people), factor_label(factor, self.table.jurisdiction)
        hover = [
            f"{label}: {percent(share)}, {served:,.0f} of {size:,.0f} people"
            for label, share, served, size in zip(labels, shares, vaccinated, people, strict=True)
        ]
        colour = STRATEGY_STYLES[self.result.scenario.strategy][0]
        return Chart(
            "coverage",
            self._finding(factor),
            f"Share vaccinated by {name}.{self.left_out}",
            ranked_bars(labels, shares, colour, axis("Share vaccinated", tickformat=".0%", range=[0, 1.02]), hover),
            coverage_table(self.table, [factor], *whole),
        )


def _cell_borders(columns: int, rows: int) -> dict[str, Any]:
    """One path. Plotly's own gaps between cells would double the time that a heatmap takes to draw."""
    upright = [f"M{column + 0.5},-0.5V{rows - 0.5}" for column in range(columns - 1)]
    level = [f"M-0.5,{row + 0.5}H{columns - 0.5}" for row in range(rows - 1)]
    return {"type": "path", "path": "".join(upright + level), "line": {"color": "white", "width": 1}}


def _contrast(labels: list[str], shares: Floats, name: str) -> str:
    if not shares.any():
        return f"{capital(name)}: no doses go beyond the first tier"
    high, low = int(shares.argmax()), int(shares.argmin())
    if percent(shares[high]) == percent(shares[low]):
        return f"{capital(name)}: coverage is about {percent(shares[high])} throughout"
    return f"Coverage runs from {percent(shares[low])} ({labels[low]}) to {percent(shares[high])} ({labels[high]})"


def age_impact(result: Result, outcome: Outcome) -> tuple[Chart, TextTable]:
    impact, words = impact_by_age(result), OUTCOMES[outcome].words
    rates = ratio(1000 * impact[f"{outcome}_averted"], impact["people"])
    ages = impact["age"].tolist()
    hover = [f"{age}: {number(rate)} per 1,000 people vaccinated" for age, rate in zip(ages, rates, strict=True)]
    chart = Chart(
        "age-impact",
        f"A dose averts the most {words} at ages {ages[int(rates.argmax())]}"
        if rates.any()
        else f"No {words} are averted at any age",
        f"{OUTCOMES[outcome].averted_words} for each 1,000 people vaccinated at the start, outside the first tier.",
        ranked_bars(
            ages,
            rates,
            STRATEGY_STYLES["age"][0],
            axis(f"{OUTCOMES[outcome].averted_words} per 1,000", rangemode="tozero"),
            hover,
        ),
        impact.assign(**{f"{outcome}_averted_per_1000": rates}),
    )
    shown: pd.DataFrame = impact[["people", *(f"{each}_averted" for each in HEADLINE_OUTCOMES)]]
    return chart, TextTable(
        "age-table",
        "Expected results of vaccinating everyone in one age band who accepts, outside the first tier.",
        ["Age", "People", *(OUTCOMES[each].averted_words for each in HEADLINE_OUTCOMES)],
        [[age, *map(count, row)] for age, row in zip(ages, shown.to_numpy().tolist(), strict=True)],
        impact,
    )
