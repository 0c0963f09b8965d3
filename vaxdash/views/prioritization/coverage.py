"""Who gets the doses: the study's Figure 4, Figure S5 and Table 2, for any strategy."""

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, number, percent
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.strategies import available_factors
from vaxdash.prioritization.questions.tables import coverage_table, cross_table, impact_by_age
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Factor
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.base import (
    Chart,
    Figure,
    TextTable,
    axis,
    cell_percent,
    ranked_bars,
    share_grid,
)
from vaxdash.views.colours import STRATEGY_STYLES
from vaxdash.views.prioritization.cautions import ASSUMES_SIZE
from vaxdash.views.prioritization.labels import capital, factor_label, level_label, region_word
from vaxdash.views.prioritization.orders import age_range, age_ranges
from vaxdash.views.prioritization.strategies import HEADLINE_OUTCOMES

HEATMAP_FACTORS: tuple[Factor, ...] = ("region", "sex", "race_ethnicity", "condition", "group")
MOST_ROWS = 40
MOST_NAMED_BANDS = 12
NOTABLE_GAP = 0.05


class Coverage:
    """The chosen strategy's allocation outside the first tier, whose coverage would hide the strategy's own pattern."""

    def __init__(self, result: Result) -> None:
        self.result, self.table = result, result.table
        self.people = self.table.block_people * ~result.settings.first
        self.vaccinated = result.vaccinated_by_block * ~result.settings.first
        self.factors = [factor for factor in HEATMAP_FACTORS if factor in available_factors(self.table)]
        if "group" in self.factors and np.count_nonzero(self.table.total_by("group", self.people)) < 2:
            self.factors.remove("group")  # All its groups are in the first tier.
        self.left_out = " The first groups are left out." if result.settings.first.any() else ""

    def _cross(self, *factors: str) -> tuple[Floats, Floats]:
        return cross_table(self.table, factors, self.people), cross_table(self.table, factors, self.vaccinated)

    def _rows(self, factor: str, people: Floats, vaccinated: Floats, pool: bool) -> tuple[list[str], Floats, Floats]:
        """The levels that hold people. The smallest of too many regions share a last row.

        Regions go by their risk of death, so that rows stay put while a slider moves.
        """
        sizes = people.reshape(len(people), -1).sum(axis=1)
        rows, pooled = np.flatnonzero(sizes), np.array([], dtype=int)
        if factor == "region":
            if pool and len(rows) > MOST_ROWS + 1:
                rows, pooled = np.split(rows[np.argsort(-sizes[rows], kind="stable")], [MOST_ROWS])
            rows = rows[np.argsort(-risk_by_region(self.result)[rows], kind="stable")]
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
        name = factor_label(factor, self.table.jurisdiction)
        cut = len(labels) < np.count_nonzero(whole[0].sum(axis=1))
        rows = " Places go from the highest risk of death to the lowest." if factor == "region" else ""
        rows += " The CSV has every place that the last row pools." if cut else ""
        return Chart(
            f"heatmap-{factor.replace('_', '-')}",
            grid_finding(self.result.settings, labels, people, vaccinated),
            f"Percent vaccinated by age and {name}.{self.left_out}{rows}",
            age_grid(self.table, labels, people, vaccinated),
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
            ranked_bars(
                labels,
                shares,
                colour,
                axis("Share vaccinated", tickformat=".0%", range=[0, 1.02]),
                hover,
                texts=map(percent, shares),
            ),
            coverage_table(self.table, [factor], *whole),
        )


def risk_by_region(result: Result) -> Floats:
    table = result.table
    return ratio(table.total_by("region", result.burden["deaths"]), table.total_by("region", table.stratum_people))


def age_grid(table: RiskTable, labels: list[str], people: Floats, vaccinated: Floats) -> Figure:
    """Many bands are named by their first year alone."""
    bands = table.place.population.ages
    many = len(bands) > MOST_NAMED_BANDS
    columns = [str(band.low) if many else band.label for band in bands]
    drawn = share_grid(labels, columns, "Age from" if many else "Age", ratio(vaccinated, people, np.nan), people)
    drawn["layout"]["meta"]["columns"] = [f"aged {band.label}" for band in bands]
    return drawn


def grid_finding(settings: ResolvedScenario, labels: list[str], people: Floats, vaccinated: Floats) -> str:
    """A title whose figures are cells of the grid: the age at which its rows differ most, or else its fullest ages."""
    shares = np.ma.masked_array(ratio(vaccinated, people), people < 1)
    if not shares.filled(0).any():
        return "No doses go beyond the first groups" if settings.people_vaccinated else "Nobody is vaccinated"
    spread = shares.max(axis=0).filled(0) - shares.min(axis=0).filled(0)
    spread *= vaccinated.max(axis=0) >= 0.02 * vaccinated.max()  # A handful of centenarians makes no finding.
    band = len(spread) - 1 - int(spread.round(2)[::-1].argmax())
    if spread[band] >= NOTABLE_GAP:
        high, low = (int(each) for each in (shares[:, band].argmax(), shares[:, band].argmin()))
        ends = [f"{cell_percent(shares[row, band])} ({labels[row]})" for row in (low, high)]
        return f"At {age_range(settings, band, band)}, coverage runs from {ends[0]} to {ends[1]}"
    by_age = ratio(vaccinated.sum(axis=0), people.sum(axis=0))
    fullest = np.flatnonzero(by_age >= by_age.max() - 0.005).tolist()
    after = "After the first groups, coverage" if settings.first.any() else "Coverage"
    return f"{after} is highest at ages {age_ranges(settings, fullest)}"


def _contrast(labels: list[str], shares: Floats, name: str) -> str:
    if not shares.any():
        return f"{capital(name)}: no doses go beyond the first groups"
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
        f"{OUTCOMES[outcome].averted_words} for each 1,000 people vaccinated at the start, after the first groups, by "
        "direct protection alone.",
        ranked_bars(
            ages,
            rates,
            STRATEGY_STYLES["age"][0],
            axis(f"{OUTCOMES[outcome].averted_words} per 1,000", rangemode="tozero"),
            hover,
            texts=map(number, rates),
        ),
        impact.assign(**{f"{outcome}_averted_per_1000": rates}),
    )
    shown: pd.DataFrame = impact[["people", *(f"{outcome}_averted" for outcome in HEADLINE_OUTCOMES)]]
    return chart, TextTable(
        "age-table",
        f"Vaccinating everyone in one age band who accepts, after the first groups. {ASSUMES_SIZE}",
        ["Age", "People", *(OUTCOMES[outcome].averted_words for outcome in HEADLINE_OUTCOMES)],
        [[age, *map(count, row)] for age, row in zip(ages, shown.to_numpy().tolist(), strict=True)],
        impact,
    )
