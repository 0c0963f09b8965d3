"""Any plan as a numbered list: who is in each line, how many they are, and how far the supply goes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxdash.age_spans import age_words
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.cached import cached_property
from vaxdash.phrases import count, counted, listing, percent
from vaxdash.prioritization.plans.catalogue import Strategy
from vaxdash.prioritization.plans.plan import people_by_week
from vaxdash.prioritization.plans.strategies import first_that_fits, fixed_tiers, ranked_factors
from vaxdash.prioritization.plans.tiers import EVERYONE_FROM_THE_OLDEST, Filter, Tier
from vaxdash.prioritization.result import Result
from vaxdash.risk.groups import to_blocks
from vaxdash.views.prioritization.hot_spots import passed_over_notes
from vaxdash.views.prioritization.labels import capital, factor_label, region_word
from vaxdash.views.prioritization.orders import (
    age_range,
    age_ranges,
    first_tier_eligible,
    most_regions_in_brief,
    neighbouring_runs,
    served_bands,
    tier_words,
)

EVERYONE = Tier(any_of=(Filter(),))
MOST_RUNS_OF_AGES = 4
MOSTLY = 0.75
_SOMEBODY = 1e-6
_WORLD_CONDITIONS = (
    "Conditions that count: chronic cardiovascular, kidney, lung, liver or neurological disease, diabetes, cancer, "
    "HIV, tuberculosis and sickle "
    "cell disease (Clark et al. 2020)."
)


@dataclass(frozen=True)
class ListedLine:
    who: str
    """As in "people aged 65 and over with a health condition"."""
    brief_who: str
    """The same, with many regions counted rather than named."""
    people: float
    """Those who are eligible and accept, less anyone in an earlier line."""
    vaccinated: float
    youngest_reached: float | None = None
    """In a line that goes from the oldest down and in which the supply runs out: the age at which its band starts."""
    opening_week: int | None = None
    """With a pace, counted from 1."""
    tier: int | None = None
    """Which of the plan's tiers it is, counted from 0."""
    last_band: str = ""
    """The ages of the band in which the supply runs out, if it does so part of the way through."""

    @property
    def reach(self) -> str:
        share = float(ratio(self.vaccinated, self.people))
        if share >= 1 - 1e-9:
            words = "all reached"
        elif self.vaccinated < _SOMEBODY:
            words = "not reached"
        else:
            words = f"{'under 1%' if share < 0.005 else percent(min(share, 0.99))} reached"
        down_to = "" if self.youngest_reached is None else f", to age {age_words(self.youngest_reached)}"
        down_to = f", into ages {self.last_band}" if self.last_band else down_to
        return words + down_to + ("" if self.opening_week is None else f", from week {self.opening_week}")

    @property
    def size(self) -> str:
        return count(max(round(self.people), 1))

    @property
    def sentence(self) -> str:
        return f"{capital(self.who)}: {counted(max(round(self.people), 1), 'person', rounded=True)}, {self.reach}."


def listed_tiers(result: Result) -> tuple[Tier, ...] | None:
    """The chosen plan's tiers, if it is made of any. Only the recommended list's include the first groups."""
    scenario = result.scenario
    if scenario.strategy == "recommended":
        assert result.advice is not None
        return result.advice.whole(result.advice.chosen.lines)
    if scenario.strategy in ("oldest_first", "random"):
        return (EVERYONE_FROM_THE_OLDEST,) if scenario.strategy == "oldest_first" else ()
    is_ranked = ranked_factors(scenario.strategy, scenario) is not None
    return None if is_ranked else fixed_tiers(result.table, scenario.strategy, scenario)


def goes_by_region(result: Result) -> bool:
    ranked = ranked_factors(result.scenario.strategy, result.scenario) or ()
    return "region" in ranked or any(tier.regions for tier in listed_tiers(result) or ())


class PlanList:
    """The scenario's own strategy. A line that holds nobody is left out."""

    def __init__(self, result: Result) -> None:
        self.result, self.settings, self.tiers = result, result.settings, listed_tiers(result)
        self._queue = result.plans[result.scenario.strategy].queue

    @cached_property
    def lines(self) -> list[ListedLine]:
        result, settings, table = self.result, self.settings, self.result.table
        number, names = self._numbered()
        by_condition_set = len(number) > len(table.block_people)
        people = (table.people if by_condition_set else table.block_people) * settings.offered
        vaccinated = result.vaccinated() if by_condition_set else result.vaccinated_by_block
        bands = len(table.levels("age"))
        cell = (number * bands + table.position("age")).ravel()
        sizes, served = (
            np.bincount(cell, amounts.ravel(), (len(names) + 1) * bands).reshape(-1, bands)
            for amounts in (people, vaccinated)
        )
        present = [line for line in range(len(sizes)) if sizes[line].sum() > _SOMEBODY]
        if result.scenario.strategy == "special_population":
            present.sort(
                key=lambda line: (
                    self._queue.slot[(number == line) & (people > 0)].min() % self._queue.lines.sizes.shape[1]
                )
            )
        weeks = self._opening_weeks(number, len(sizes))
        lines: list[ListedLine] = []
        for line in present:
            name = names[line - 1] if line else first_tier_eligible(settings)
            goes_down = isinstance(name, Tier) and name.order == "oldest_first"
            runs_out = _SOMEBODY < served[line].sum() < sizes[line].sum() * (1 - 1e-9)
            youngest, last_band = None, ""
            if goes_down and runs_out and len(self._queue.lines.sizes) == 1:
                last = int(np.argmax(served[line] > _SOMEBODY / bands))
                band = table.place.population.ages[last]
                youngest = max(band.low, settings.age_limits.start)
                if served[line, last] < sizes[line, last] * (1 - 1e-9):
                    last_band = AgeBand(int(youngest), band.high).label.replace("-", "–")
            who, brief = (self._words(name, bool(lines), brief) for brief in (False, True))
            tier = line - 1 if 0 < line <= len(self.tiers or ()) else None
            lines.append(
                ListedLine(
                    who,
                    brief,
                    float(sizes[line].sum()),
                    float(served[line].sum()),
                    youngest,
                    weeks[line],
                    tier,
                    last_band,
                )
            )
        return lines

    def _words(self, name: Tier | str, follows_others: bool, brief: bool) -> str:
        if isinstance(name, str):
            return name
        words = tier_words(self.settings, name, follows_others, brief)
        if name is EVERYONE:
            return f"{words}, by lottery"
        return f"{name.name}: {words}" if name.name else words

    def _numbered(self) -> tuple[Integers, Sequence[Tier | str]]:
        """Each unit's line, where 0 is a first tier that is served together, and the tier or words of the others."""
        result, table, strategy = self.result, self.result.table, self.result.scenario.strategy
        factors = ranked_factors(strategy, result.scenario)
        names: list[Tier | str]
        if self.tiers is not None:
            number, names = first_that_fits(table, self.tiers), [*self.tiers, EVERYONE]
        elif factors == ("age",):
            line_of_band, names = self._runs_of_ages(strategy)
            number = np.broadcast_to(line_of_band[table.position("age")], table.block_people.shape)
        else:
            number, names = (
                np.zeros(table.block_people.shape, dtype=np.intp),
                [self._ranked_words() if factors else EVERYONE],
            )
        return (number + 1) * (~self.settings.first | (strategy == "recommended")), names

    def _runs_of_ages(self, strategy: Strategy) -> tuple[Integers, list[Tier | str]]:
        served = served_bands(self.settings, self.result.plans[strategy])
        runs = neighbouring_runs(served)
        if len(runs) > MOST_RUNS_OF_AGES:
            runs[MOST_RUNS_OF_AGES - 1 :] = [[band for run in runs[MOST_RUNS_OF_AGES - 1 :] for band in run]]
        line_of_band = np.full(len(self.result.table.levels("age")), len(runs))
        names: list[Tier | str] = []
        for line, run in enumerate(runs):
            line_of_band[run] = line
            start = f", starting with {age_range(self.settings, run[0], run[0])}" if len(run) > 1 else ""
            names.append(f"ages {age_ranges(self.settings, run)}{start}")
        return line_of_band, [*names, "other ages"]

    def _ranked_words(self) -> str:
        scenario, jurisdiction = self.result.scenario, self.result.table.jurisdiction
        ranked = ranked_factors(scenario.strategy, scenario) or ()
        factors = listing([factor_label(factor, jurisdiction) for factor in ranked])
        by = {"optimal": "by all risk factors", "optimal_spread": "by risk and spread"}.get(
            scenario.strategy, f"by {factors}"
        )
        return f"{'everyone else' if self.settings.first_tier_size else 'everyone'}, ranked {by}{self._mostly()}"

    def _mostly(self) -> str:
        """The fewest neighbouring bands that hold three quarters of the doses after the first groups."""
        doses = self.result.table.total_by("age", self.result.vaccinated_by_block * ~self.settings.first)
        so_far = np.append(0, doses.cumsum())
        spans = [
            (last - first, so_far[first] - so_far[last + 1], first, last)
            for first in range(len(doses))
            for last in range(first, len(doses))
            if so_far[last + 1] - so_far[first] >= MOSTLY * so_far[-1] > 0
        ]
        return f" (most doses go to ages {age_range(self.settings, *min(spans)[2:])})" if spans else ""

    def _opening_weeks(self, number: Integers, lines: int) -> list[int | None]:
        queue, table = self._queue, self.result.table
        if not self.settings.takes_time:
            return [None] * lines
        reach = queue.lines.reach(people_by_week(self.settings))
        people: Floats = table.people if queue.rows > len(table.block_people) else to_blocks(table.people)
        label = number[np.minimum(np.arange(queue.rows), len(number) - 1)]
        (served,) = queue.served(reach, label, lines, [people * self.settings.willing])
        return [int(np.argmax(line)) + 1 if line.any() else None for line in served.T > _SOMEBODY]

    @property
    def words(self) -> str:
        """The whole list in a sentence."""
        who = [line.brief_who for line in self.lines]
        if len(who) < 2:
            return f"{capital(who[0])}." if who else "Nobody is eligible and accepts."
        return f"First {'; then '.join(who)}."

    @property
    def notes(self) -> list[str]:
        """What the brief lines leave unsaid: the regions that they count, and the conditions that count."""
        table, notes = self.result.table, []
        named = [self.tiers[line.tier] for line in self.lines if self.tiers and line.tier is not None]
        for part in (
            part for tier in named for part in tier.any_of if len(part.region) > most_regions_in_brief(self.settings)
        ):
            regions = listing([table.place.region_name(key) for key in part.region])
            notes.append(f"The {len(part.region)} {region_word(table.jurisdiction, True)} are {regions}.")
        notes += passed_over_notes(self.settings)
        if any("any" in part.condition for tier in named for part in tier.any_of):
            conditions = list(table.place.population.prevalence)
            if conditions != ["any_condition"]:
                notes.append(f"Conditions that count: {listing([name.replace('_', ' ') for name in conditions])}.")
            elif any("Clark" in source for source in table.place.sources):
                notes.append(_WORLD_CONDITIONS)
            else:
                notes.append("The conditions that count are those behind this place's own figures for any condition.")
        return notes
