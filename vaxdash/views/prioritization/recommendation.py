"""The plan to announce, for programs: its lines, what it gains, what it gives up, and what would overturn it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxdash.cached import cached_property
from vaxdash.languages import ENGLISH
from vaxdash.links import to_text
from vaxdash.phrases import listing
from vaxdash.prioritization.evaluation import Planner, evaluate
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import first_that_fits, turns_within
from vaxdash.prioritization.plans.tiers import EVERYONE_FROM_THE_OLDEST, MOST_TIERS, Tier, tiers_as_json
from vaxdash.prioritization.result import Result, ValueWithRange
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.risk.table import RiskTable
from vaxdash.views.announcement.page import Announcement, announcement
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization import cautions, wording
from vaxdash.views.prioritization.how_sure import HowSure
from vaxdash.views.prioritization.labels import range_word
from vaxdash.views.prioritization.list_notes import lines_words, list_notes, lists_weighed
from vaxdash.views.prioritization.official_list import PREGNANCY_UNDERSTATED, leaves_out_pregnancy
from vaxdash.views.prioritization.plan_list import PlanList


def _points(value: float) -> str:
    return f"{value:z.1f}".replace("-", "−")


@dataclass(frozen=True, eq=False)
class Recommendation:
    """Gains are in percentage points of the objective. Each part is worked out when it is first read."""

    _result: Result

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self._result.table, self._result.settings.asked, keep=True)

    @cached_property
    def _list(self) -> PlanList:
        return PlanList(self._result)

    @property
    def strategy(self) -> Strategy:
        return "recommended"

    @property
    def lines(self) -> tuple[str, ...]:
        """A sentence for every line, from the first groups to everyone else."""
        return tuple(line.sentence for line in self._list.lines)

    @cached_property
    def tiers(self) -> tuple[Tier, ...]:
        """The list after the first groups. Each tier is served all at once, unless that would take too many."""
        table, lines = self._result.table, (*self._planner.advice.chosen.lines, EVERYONE_FROM_THE_OLDEST)
        turns = [turn for line in lines for turn in turns_within(table, line) if turn]
        people = np.bincount(first_that_fits(table, turns).ravel(), table.block_people.ravel(), len(turns))
        plain = tuple(turn for turn, size in zip(turns, people, strict=False) if size > 0)
        return plain if len(plain) <= MOST_TIERS else lines

    @property
    def scenario(self) -> Scenario:
        """The scenario with this plan chosen. It names the first groups where other strategies have others."""
        settings = self._result.settings
        shared = settings.for_strategy("tiers").first_groups == settings.first_groups
        return settings.asked if shared else settings.asked.replace(first_groups=settings.first_groups)

    @property
    def plan(self) -> str:
        """What follows the first groups."""
        return lines_words(self._result.settings, self._planner.advice.chosen.lines)

    @property
    def reach(self) -> str:
        """Where the supply runs out."""
        if not self._result.settings.quota:
            return "There is no supply."
        short = next((line for line in self._list.lines if line.vaccinated < line.people * (1 - 1e-9)), None)
        if short is None:
            return "The supply covers everyone who accepts."
        return f"The supply runs out in line {self._list.lines.index(short) + 1} ({short.reach})."

    @property
    def words(self) -> str:
        return f"{self._list.words} {self.reach}"

    @property
    def percent_averted(self) -> float:
        return 100 * self._result.share(self._result.scenario.objective)

    @cached_property
    def _others(self) -> dict[Strategy, float]:
        names: tuple[Strategy, ...] = ("oldest_first", "optimal")
        return self._planner.shares({name: self._planner.plan(name) for name in names})[1]

    @cached_property
    def gain_over_oldest_first(self) -> ValueWithRange:
        planner, gain = self._planner, self.percent_averted / 100 - self._others["oldest_first"]
        if abs(gain) < 1e-9:
            return ValueWithRange(0, 0, 0)
        ours, theirs = planner.plan("recommended"), planner.plan("oldest_first")
        drawn = planner.model.lead(planner.settings, ours, theirs, planner.settings.scenario.objective)
        return ValueWithRange(*(100 * share for share in ValueWithRange.around(gain, drawn)))

    @property
    def given_up_against_optimal(self) -> float:
        return 100 * self._others["optimal"] - self.percent_averted

    @property
    def is_oldest_first(self) -> bool:
        """After the first groups."""
        return not self._planner.advice.chosen.lines

    @property
    def _averts(self) -> str:
        objective = self._result.scenario.objective
        return f"It averts {wording.share_averted(self._result, objective)} of {OUTCOMES[objective].words}"

    @property
    def worth(self) -> str:
        """In a sentence."""
        given_up, parts = self.given_up_against_optimal, []
        if abs(self.gain_over_oldest_first.value) >= 0.05:
            gain, low, high = self.gain_over_oldest_first
            ends = f"{range_word(self._result.settings).lower()} {_points(low)} to {_points(high)}"
            parts.append(
                f"{abs(gain):.1f} percentage points {'more' if gain > 0 else 'less'} than oldest first ({ends})"
            )
        if abs(given_up) >= 0.05:
            parts.append(
                f"{abs(given_up):.1f} points {'less' if given_up > 0 else 'more'} than ranking by all risk factors"
            )
        if not parts:
            return f"{self._averts}."
        return (
            f"{self._averts}{'. At the upper end, that is' if self._result.scenario.transmission else ':'} "
            f"{listing(parts)}."
        )

    @property
    def brief_worth(self) -> str:
        against = f", against {wording.share_words(self._others['oldest_first'])} for oldest first"
        return f"{self._averts}{'' if self.is_oldest_first or self._result.scenario.transmission else against}."

    @property
    def named_regions(self) -> list[str]:
        """The regions and the conditions that the words refer to."""
        return self._list.notes

    @cached_property
    def brief_caveats(self) -> list[str]:
        """What stands beside the list on the page."""
        return [note.text for note in list_notes(self._result)]

    @property
    def caveats(self) -> list[str]:
        return self.brief_caveats + cautions.plan_cautions(self._result)

    @cached_property
    def overturned_by(self) -> tuple[str, ...]:
        """Each other assumption under which this list loses a point or more, and the list that we would then give."""
        return HowSure(self._result).overturned_by

    @property
    def warnings(self) -> list[str]:
        pregnancy = [PREGNANCY_UNDERSTATED] if leaves_out_pregnancy(self._result) else []
        return self.brief_caveats + cautions.warnings(self._result) + pregnancy

    @cached_property
    def announcement(self) -> Announcement:
        return announcement(self._result)

    def table(self) -> pd.DataFrame:
        """One row. `tiers` is JSON, which a scenario takes as it is, and `lines` has one line of text for each."""
        gain, low, high = self.gain_over_oldest_first
        row = {
            "strategy": self.strategy,
            "words": " ".join([self.words, *self.named_regions]),
            "outcome": self._result.scenario.objective,
            "percent_averted": self.percent_averted,
            "gain_over_oldest_first": gain,
            "gain_over_oldest_first_low": low,
            "gain_over_oldest_first_high": high,
            "given_up_against_optimal": self.given_up_against_optimal,
            "overturned_by": " ".join(self.overturned_by),
            "tiers": to_text(tiers_as_json(self.tiers)),
            "lines": "\n".join(self.lines),
        }
        if self._result.scenario.language != ENGLISH:
            row["announcement"] = self.announcement.text
        frame = pd.DataFrame([row])
        frame.attrs["warnings"] = self.warnings
        return frame

    def plans_weighed(self) -> TextTable:
        return lists_weighed(self._planner)


def recommend(table: RiskTable, scenario: Scenario) -> Recommendation:
    return Recommendation(evaluate(table, scenario.replace(strategy="recommended"), ["random", "recommended"]))
