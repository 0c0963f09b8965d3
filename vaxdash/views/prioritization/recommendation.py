"""The plan to announce, in words, with what it gains, what it gives up, and what would overturn it."""

from dataclasses import dataclass

import pandas as pd

from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.links import to_text
from vaxdash.phrases import listing
from vaxdash.prioritization.outcomes import OUTCOMES
from vaxdash.prioritization.plans.strategies import available_factors
from vaxdash.prioritization.plans.tiers import Tier
from vaxdash.prioritization.questions.epidemic import TIE, stretches, with_transmission
from vaxdash.prioritization.questions.recommendation import CLEAR_LEAD, Candidate, Choice, choose
from vaxdash.prioritization.result import Estimate
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.prioritization.settings import Settings
from vaxdash.risk.table import RiskTable
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.alternatives import decisive_alternatives
from vaxdash.views.prioritization.cautions import PAST_OVERSTATES, data_warnings
from vaxdash.views.prioritization.labels import capital, range_word, region_word
from vaxdash.views.prioritization.orders import after_first_tier, kind_words, order_words, reach_words
from vaxdash.views.prioritization.wording import share_words

RULE = (
    "Of the plans that can be announced, this has the fewest conditions among those that no other beats by a point or "
    "more with confidence. No plan uses race or sex."
)


def candidate_words(settings: Settings, candidate: Candidate) -> str:
    """What follows "then"."""
    if candidate.strategy == "random":
        return "by lottery"
    ages = "by age from the oldest" if candidate.oldest_first else order_words(settings, candidate.order)
    if not candidate.brought_forward:
        return ages
    if candidate.names_regions:
        named = sum(len(kind.region) for kind in candidate.brought_forward)
        return f"{ages}, with lower age limits in {named} {region_word(settings.table.jurisdiction, named > 1)}"
    kinds = listing([kind_words(kind, settings.table) for kind in candidate.brought_forward])
    return (
        f"{ages}, with {kinds} brought forward"
        if candidate.oldest_first
        else f"by age in order of gain, with {kinds} brought forward"
    )


def _points(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")


@dataclass(frozen=True, eq=False)
class Recommendation:
    """Gains are in percentage points of the objective. Each part is worked out when it is first read."""

    _asked: Scenario
    _choice: Choice

    @property
    def strategy(self) -> Strategy:
        """`tiers`, unless the plan is one of the named strategies."""
        return self._choice.chosen.strategy

    @property
    def tiers(self) -> tuple[Tier, ...]:
        """The plan at this quota, after the first tier."""
        return self._choice.tiers

    @property
    def scenario(self) -> Scenario:
        """The scenario with this plan adopted."""
        return self._asked.replace(
            strategy=self.strategy, **({"tiers": self.tiers} if self.strategy == "tiers" else {})
        )

    @property
    def plan(self) -> str:
        """What follows the first tier."""
        return candidate_words(self._choice.settings, self._choice.chosen)

    @property
    def reach(self) -> str:
        return "" if self.strategy == "random" else reach_words(self._choice.settings, self._choice.chosen.order)

    @property
    def words(self) -> str:
        return f"{after_first_tier(self._choice.settings, self.plan)} {self.reach}".strip()

    @property
    def percent_averted(self) -> float:
        return 100 * self._choice.shares[self._choice.chosen]

    @cached_property
    def gain_over_oldest_first(self) -> Estimate:
        return Estimate(*(100 * each for each in self._choice.lead_over(next(iter(self._choice.shares)).plan)))

    @cached_property
    def given_up_against_optimal(self) -> float:
        planner = self._choice.planner
        return 100 * planner.shares({0: planner.plan("optimal")})[1][0] - self.percent_averted

    @property
    def is_oldest_first(self) -> bool:
        return self._choice.chosen is next(iter(self._choice.shares))

    @property
    def worth(self) -> str:
        """In a sentence."""
        settings, given_up = self._choice.settings, self.given_up_against_optimal
        sentence = (
            f"It averts {share_words(self.percent_averted / 100)} of {OUTCOMES[settings.scenario.objective].words}"
        )
        parts = []
        if not self.is_oldest_first:
            gain, low, high = map(_points, self.gain_over_oldest_first)
            parts.append(f"{gain} points more than oldest first ({range_word(settings).lower()} {low} to {high})")
        if abs(given_up) >= 0.05:
            parts.append(
                f"{_points(abs(given_up))} points {'less' if given_up > 0 else 'more'} than ranking by all risk factors"
            )
        return f"{sentence}: {listing(parts)}." if parts else f"{sentence}."

    @property
    def brief_worth(self) -> str:
        share, words = share_words(self.percent_averted / 100), OUTCOMES[self._asked.objective].words
        oldest = share_words(next(iter(self._choice.shares.values())))
        return f"It averts {share} of {words}" + (
            "." if self.is_oldest_first else f", against {oldest} for oldest first."
        )

    @property
    def brief_caveats(self) -> list[str]:
        if self._choice.chosen.names_regions and self._untested():
            return ["That gap rests on past death rates, and is overstated."]
        _, lead = self._passed_over()
        return [f"Another plan may avert {_points(lead)} points more."] if lead else []

    def _passed_over(self) -> tuple[Candidate, float]:
        """The plan that averts most, and its lead in points if only the doubt about it kept it from being chosen."""
        shares = self._choice.shares
        best = max(shares, key=shares.__getitem__)
        lead = shares[best] - shares[self._choice.chosen]
        return best, 100 * lead if lead >= CLEAR_LEAD else 0

    @property
    def named_regions(self) -> list[str]:
        """The lists that the words refer to."""
        table = self._choice.settings.table
        return [
            f"{capital(kind_words(kind, table))}: {listing([table.place.region_name(key) for key in kind.region])}."
            for kind in self._choice.chosen.brought_forward
            if "listed" in kind_words(kind, table) and kind.region
        ]

    @property
    def caveats(self) -> list[str]:
        best, lead = self._passed_over()
        other = (
            f"Another plan, {candidate_words(self._choice.settings, best)}, averts {_points(lead)} points more on the "
            "central figures. It is not recommended because the range of that lead includes zero."
        )
        return self._untested() + ([other] if lead else [])

    def _untested(self) -> list[str]:
        table, chosen = self._choice.settings.table, self._choice.chosen
        if chosen.names_regions and table.basis.uses_past_deaths and not table.has_regional_shock:
            return [PAST_OVERSTATES.format(region_word(table.jurisdiction, True))]
        if chosen.brought_forward and not chosen.names_regions:
            return [
                "Gains from groups and conditions rest on published ratios, and were never tested against later deaths."
            ]
        return []

    @cached_property
    def overturned_by(self) -> tuple[str, ...]:
        """Each change of assumption under which another kind of plan would be recommended, and that plan."""
        found = []
        for assumption, table, scenario in decisive_alternatives(self._choice.settings):
            other = choose(table, scenario, keep=scenario.quota != self._choice.settings.quota)
            words = candidate_words(other.settings, other.chosen)
            if other.chosen.kind != self._choice.chosen.kind or (
                not other.chosen.oldest_first and words != self.plan and scenario.quota == self._choice.settings.quota
            ):
                found.append(f"{assumption}: {words}.")
        return (*found, *self._unless_spread())

    def _unless_spread(self) -> list[str]:
        settings, chosen = self._choice.settings, self._choice.chosen
        if "age" not in available_factors(settings.table):
            return []
        try:
            planner, model = with_transmission(settings.table, settings.scenario)
            rival: Strategy = "oldest_first" if chosen.strategy == "most_contacts" else "most_contacts"
            found = stretches(model, {"tiers": chosen.plan, rival: planner.plan(rival)})
        except InputError:  # Settings that the direct model ignores may not suit transmission.
            return []
        spans = [
            f"{each.low:.2f} to {each.high:.2f}" for each in found if each.best == rival and each.largest_lead >= TIE
        ]
        condition = "R" if settings.scenario.transmission else "Counting transmission, with R"
        words = "by age from the oldest" if rival == "oldest_first" else "the ages with most contacts first"
        return [f"{condition} from {listing(spans, 'or')}: {words}."] if spans else []

    @property
    def warnings(self) -> list[str]:
        return self.caveats + data_warnings(self._choice.settings.table)

    def table(self) -> pd.DataFrame:
        """One row. `tiers` is JSON, which a scenario takes as it is."""
        gain, low, high = self.gain_over_oldest_first
        row = {
            "strategy": self.strategy,
            "words": " ".join([self.words, *self.named_regions]),
            "outcome": self._choice.settings.scenario.objective,
            "percent_averted": self.percent_averted,
            "gain_over_oldest_first": gain,
            "gain_over_oldest_first_low": low,
            "gain_over_oldest_first_high": high,
            "given_up_against_optimal": self.given_up_against_optimal,
            "overturned_by": " ".join(self.overturned_by),
            "tiers": to_text([tier.model_dump(mode="json", exclude_defaults=True) for tier in self.tiers]),
        }
        frame = pd.DataFrame([row])
        frame.attrs["warnings"] = self.warnings
        return frame

    def plans_weighed(self) -> TextTable:
        choice, words = self._choice, OUTCOMES[self._choice.settings.scenario.objective].words
        plans: dict[str, Candidate] = {}
        for each in (choice.chosen, *choice.shares):
            plans.setdefault(capital(candidate_words(choice.settings, each)), each)
        rows = [(name, each.conditions, 100 * choice.shares[each]) for name, each in plans.items()]
        rows.sort(key=lambda row: (row[1], -row[2]))
        return TextTable(
            "plans-weighed",
            f"{RULE} All follow the first tier.",
            ["Plan", "Conditions", f"{capital(words)} averted"],
            [[name, str(conditions), f"{share:.1f}%"] for name, conditions, share in rows],
            pd.DataFrame(rows, columns=["plan", "conditions", "percent_averted"]),
            marked=[row[0] for row in rows].index(next(iter(plans))),
        )


def recommend(table: RiskTable, scenario: Scenario) -> Recommendation:
    return Recommendation(scenario, choose(table, scenario))
