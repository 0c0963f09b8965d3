"""How sure it is: under each other assumption, what the plan on screen loses against the list we would then give."""

import weakref
from dataclasses import dataclass

import pandas as pd

from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.phrases import counted
from vaxdash.prioritization.advice.rule import POINT
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.memory import remember
from vaxdash.prioritization.outcomes import OUTCOMES, Objective
from vaxdash.prioritization.result import Result
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.alternatives import alternatives
from vaxdash.views.prioritization.labels import capital
from vaxdash.views.prioritization.list_notes import lines_words
from vaxdash.views.prioritization.wording import share_words


@dataclass(frozen=True)
class Trial:
    """Shares are of the trial's own objective."""

    assumption: str
    objective: Objective
    kept: float
    """What the plan on screen averts, with its order unchanged."""
    recommended: float
    instead: str
    """The list that we would then recommend."""
    with_transmission: bool

    @property
    def loss(self) -> float:
        return max(self.recommended - self.kept, 0)

    @property
    def matters(self) -> bool:
        return self.loss >= POINT


class HowSure:
    def __init__(self, result: Result) -> None:
        self.result = result

    @cached_property
    def trials(self) -> list[Trial]:
        """The scenario as set, and then the others from the greatest loss."""
        key = weakref.ref(self.result.table), "trials", self.result.scenario.model_dump_json(exclude={"draws", "seed"})
        return remember(key, 0, self._try_all)

    def _try_all(self) -> list[Trial]:
        plan = self.result.plans[self.result.scenario.strategy]
        found: list[Trial] = []
        for assumption, table, scenario in alternatives(self.result.table, self.result.settings.asked):
            try:
                planner = Planner(table, scenario.replace(strategy="recommended"), keep=not found)
                _, shares = planner.shares({"kept": planner.following(plan), "ours": planner.plan("recommended")})
            except InputError:  # Such as a level of infection that the other assumption cannot hold.
                continue
            instead = lines_words(planner.settings, planner.advice.chosen.lines)
            found.append(
                Trial(assumption, scenario.objective, shares["kept"], shares["ours"], instead, scenario.transmission)
            )
        return [found[0], *sorted(found[1:], key=lambda trial: -trial.loss * trial.matters)]

    @property
    def overturned_by(self) -> tuple[str, ...]:
        return tuple(
            f"{trial.assumption}: this plan averts {'up to ' * trial.with_transmission}{share_words(trial.kept)} of "
            f"{OUTCOMES[trial.objective].words}, "
            f"against {share_words(trial.recommended)} for {trial.instead}."
            for trial in self.trials[1:]
            if trial.matters
        )

    @property
    def finding(self) -> str:
        as_set, *others = self.trials
        if as_set.matters:
            return (
                f"Even as set, this plan averts {share_words(as_set.kept)} of {OUTCOMES[as_set.objective].words} and "
                f"our list {share_words(as_set.recommended)}"
            )
        holds = sum(not trial.matters for trial in others)
        if holds == len(others):
            return f"This plan holds under all {counted(holds, 'other assumption')} that we tried"
        return f"This plan holds under {holds or 'none'} of the {len(others)} other assumptions that we tried"

    def table(self) -> TextTable:
        rows = [
            [
                trial.assumption,
                capital(trial.instead) if trial.matters else "No change",
                f"{share_words(trial.kept)}\nof {OUTCOMES[trial.objective].words}",
                share_words(trial.recommended),
                f"{100 * trial.loss:.1f}" if trial.matters else "under 1",
            ]
            for trial in self.trials
        ]
        data = pd.DataFrame(
            [
                (
                    trial.assumption,
                    trial.objective,
                    100 * trial.kept,
                    100 * trial.recommended,
                    100 * trial.loss,
                    trial.instead,
                )
                for trial in self.trials
            ],
            columns=[
                "assumption",
                "outcome",
                "percent_averted",
                "percent_averted_recommended",
                "points_lost",
                "recommended",
            ],
        )
        counted_in_full = " With transmission, shares are the upper end."
        return TextTable(
            "sensitivity",
            "One change at a time. This plan keeps its order, and holds if it loses under one percentage point against "
            f"the list that we would then recommend. Lists are given after their first groups.{counted_in_full}",
            ["If instead", "We would recommend", "This plan averts", "That list averts", "Points lost"],
            rows,
            data,
            text_columns=2,
            marked=0,
        )
