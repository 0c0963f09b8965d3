"""The recommended list beside official guidance: what each averts, who differs and why, and what is not counted."""

from itertools import zip_longest

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats
from vaxdash.cached import cached_property
from vaxdash.diseases.assumptions import HEALTH_WORKERS
from vaxdash.phrases import counted, listing
from vaxdash.places.pregnancy import PREGNANT
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.plans.guidance import PlacedGuidance, guidance_for
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.risk.added_groups import code_name
from vaxdash.risk.table import RiskTable
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.guidance_notes import guidance_notes
from vaxdash.views.prioritization.labels import capital
from vaxdash.views.prioritization.orders import age_ranges, group_words
from vaxdash.views.prioritization.plan_list import PlanList, listed_tiers
from vaxdash.views.prioritization.wording import UPPER_END, share_averted

PREGNANCY_UNDERSTATED = (
    "Official guidance gives pregnant women priority, and this list does not. The model understates their case: it "
    "counts neither harm to the pregnancy nor protection of the newborn."
)
NO_GUIDANCE = "We know of no official guidance for this disease to set beside our list."
MOSTLY = 0.75


def leaves_out_pregnancy(result: Result) -> bool:
    """Whether guidance names pregnant women and the scenario's own list does not."""
    official = guidance_for(result.table)
    if official is None or result.scenario.strategy == "guidance":
        return False
    ours = [group for tier in listed_tiers(result) or () for part in tier.any_of for group in part.group]
    is_listed = PREGNANT in map(code_name, (*ours, *result.settings.first_groups))
    return not is_listed and any(named.group == PREGNANT for tier in official.guidance.tiers for named in tier)


class OfficialList:
    """Both lists under one scenario. Each has its own first groups, so the two are run apart."""

    def __init__(self, table: RiskTable, asked: Scenario, official: PlacedGuidance) -> None:
        strategies: tuple[Strategy, ...] = ("recommended", "guidance")
        self.ours, self.theirs = (evaluate(table, asked.replace(strategy=name), [name]) for name in strategies)
        self._official, self._author = official, official.guidance.author

    @classmethod
    def of(cls, table: RiskTable, asked: Scenario) -> "OfficialList | None":
        official = guidance_for(table)
        return None if official is None else cls(table, asked, official)

    @property
    def _outcomes(self) -> list[Outcome]:
        return list(dict.fromkeys([self.ours.scenario.objective, "deaths", "admissions"]))

    @property
    def finding(self) -> str:
        objective = self.ours.scenario.objective
        ours, theirs = (share_averted(result, objective) for result in (self.ours, self.theirs))
        if ours == theirs:
            return f"Our list and {self._author}'s both avert {ours} of {OUTCOMES[objective].words}"
        return f"Our list averts {ours} of {OUTCOMES[objective].words}, and {self._author}'s {theirs}"

    def frame(self) -> pd.DataFrame:
        rows = [[cell.replace("\n", ": ") for cell in row] for row in self._rows]
        return pd.DataFrame(rows, columns=["line", "ours", "official"])

    @cached_property
    def _rows(self) -> list[list[str]]:
        results = (self.ours, self.theirs)
        lists = [
            [f"{capital(line.who)}\n{line.size}, {line.reach}" for line in PlanList(result).lines] for result in results
        ]
        rows = [[str(position), *pair] for position, pair in enumerate(zip_longest(*lists, fillvalue=""), start=1)]
        rows += [
            [f"{capital(OUTCOMES[outcome].words)} averted", *(share_averted(result, outcome) for result in results)]
            for outcome in self._outcomes
        ]
        return rows

    def table(self) -> TextTable:
        """In two columns, which fit a phone."""
        header = ["Our list", f"{self._author}, {self._official.guidance.year}"]
        caption = f"Both lists have the same supply. {UPPER_END if self.ours.scenario.transmission else ''}".strip()
        rows = [
            [cell and (f"{label}. {cell}" if label.isdigit() else f"{label}: {cell}") for cell in cells]
            for label, *cells in self._rows
        ]
        return TextTable("official-list", caption, header, rows, self.frame(), text_columns=2)

    @cached_property
    def difference(self) -> str:
        """Who gets a dose under one list and not under the other, and how their risks compare."""
        table, objective = self.ours.table, self.ours.scenario.objective
        change = self.ours.vaccinated_by_block - self.theirs.vaccinated_by_block
        gained, lost = change.clip(min=0), (-change).clip(min=0)
        if min(gained.sum(), lost.sum()) < 0.5:
            return "At this supply, both lists reach the same people."
        burden = self.ours.burden[objective] / np.maximum(table.block_people, 1e-12)
        ours, theirs = (float((burden * people).sum() / people.sum()) for people in (gained, lost))
        words = OUTCOMES[objective].words
        who = (
            f"The lists differ over {counted(max(round(gained.sum()), 1), 'person', rounded=True)}. Ours gives those "
            f"doses mostly to {self._mostly(gained)}. {self._author}'s gives them mostly to {self._mostly(lost)}."
        )
        if ours > 1.05 * theirs:
            times = f"{ours / theirs:.{int(ours < 10 * theirs)}f}" if ours < 100 * theirs else "over 100"
            return f"{who} Unvaccinated, those whom ours adds would have {times} times as many {words} per head."
        spread = "counts whom they would infect, " if self.ours.scenario.transmission else ""
        return (
            f"{who} Unvaccinated, those whom ours adds would have no more {words} per head. Ours {spread}keeps "
            "any groups that go first by policy, and must also serve a quarter to twice the supply."
        )

    def _mostly(self, people: Floats) -> str:
        """The fewest kinds of people that hold three quarters of `people`, which is (block, stratum).

        A group is a kind if either list names it. The rest go by age, and by condition where only that sets them apart.
        """
        table, settings = self.ours.table, self.ours.settings
        tiers = (*(listed_tiers(self.ours) or ()), *self._official.tiers)
        groups = tuple(dict.fromkeys(group for tier in tiers for part in tier.any_of for group in part.group))
        by_group = dict(zip(table.levels("group"), table.total_by("group", people), strict=True))
        rest = table.total_by_age(people * ~table.strata_in("group", groups))  # (block, age)
        moves = rest > 1e-6
        in_one_block = (moves.sum(axis=0) == 1) & (len(rest) > 1) & (table.total_by_age(table.block_people) > 0).all(0)
        by_age = {
            "": rest.sum(axis=0) * ~in_one_block,
            " with no health condition": rest[0] * in_one_block,
            " with a health condition": rest[-1] * in_one_block,
        }
        kinds = {group_words(settings, group): by_group[group] for group in groups}
        for condition, amounts in by_age.items():
            bands = np.flatnonzero(amounts > 0.1 * amounts.max()).tolist()
            kinds[f"people aged {age_ranges(settings, bands)}{condition}"] = amounts.sum()
        names = [list(kinds)[position] for position in _largest(np.array(list(kinds.values())))]
        return ", and to ".join(names)

    @property
    def not_counted(self) -> list[str]:
        named = {named.group for tier in self._official.guidance.tiers for named in tier}
        reasons = ["keeping health services open"] if HEALTH_WORKERS in named else []
        reasons += [] if self.ours.scenario.transmission else ["the protection of other people"]
        reasons += ["how easily a group is reached"]
        general = f"Guidance may weigh what this model does not count: {listing(reasons)}."
        return [general, *[PREGNANCY_UNDERSTATED] * leaves_out_pregnancy(self.ours)]

    @property
    def notes(self) -> list[str]:
        return guidance_notes(self._official)


def _largest(amounts: Floats) -> list[int]:
    """The positions of the fewest amounts that make up most of the total, from the largest."""
    order = np.argsort(-amounts, kind="stable")
    return [int(position) for position in order[: np.searchsorted(amounts[order].cumsum(), MOSTLY * amounts.sum()) + 1]]
