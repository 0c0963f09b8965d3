"""A scenario's results, and what its reader must know about them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxdash.economics.bands import GROUP_OF_BAND
from vaxdash.economics.calibration import unvaccinated_deaths
from vaxdash.economics.cautions import cautions
from vaxdash.economics.defaults import BANDS, TARGET_GROUPS, WEEKS, default
from vaxdash.economics.inputs import deaths_if_all_fell_ill, resolve
from vaxdash.economics.markov import STATES
from vaxdash.economics.model import Run, run_model
from vaxdash.economics.outcomes import TierResult
from vaxdash.economics.scenario import EconomicScenario

HEALTH_OUTCOMES = ("deaths", "hospitalizations", "detected_infections")


@dataclass(frozen=True, eq=False)
class Analysis:
    scenario: EconomicScenario
    run: Run
    """The model's working arrays, which may change between versions."""
    people_from: str | None = None
    """The name of the jurisdiction that gave the scenario its population."""
    own_bands: tuple[str, ...] = ()
    """The age bands in which the user's own numbers replace that jurisdiction's."""
    at_foreign_prices: bool = False
    """Whether US prices stand in for those of a place that is not known to be in the US. It then gets no verdict."""

    @property
    def place_name(self) -> str | None:
        """The jurisdiction whose people are counted, unless the user's own numbers replace them all."""
        return self.people_from if len(self.own_bands) < len(BANDS) else None

    @property
    def tiers(self) -> tuple[TierResult, ...]:
        return self.run.results[:-1]

    @property
    def overall(self) -> TierResult:
        return self.run.results[-1]

    @property
    def groups(self) -> tuple[TierResult, ...]:
        """The tiers and then everyone, or everyone alone where there is one tier."""
        return self.run.results if len(self.tiers) > 1 else (self.overall,)

    @property
    def warnings(self) -> list[str]:
        return list(cautions(self))

    def summary(self) -> pd.DataFrame:
        """`tier, quantity, value`, with the warnings in `attrs["warnings"]`."""
        rows = [(result.tier, *pair) for result in self.run.results for pair in quantities(result).items()]
        frame = pd.DataFrame(rows, columns=["tier", "quantity", "value"])
        frame.attrs["warnings"] = self.warnings
        return frame

    def rollout(self) -> pd.DataFrame:
        """The doses that each tier has had by the end of each week, counted from 1."""
        rollout = self.run.rollout
        return pd.DataFrame(
            {
                "week": np.repeat(np.arange(1, WEEKS + 1), len(self.tiers)),
                "tier": [result.tier for result in self.tiers] * WEEKS,
                "demand": np.tile(rollout.demand, WEEKS),
                "first_doses": rollout.first_doses.ravel(),
                "second_doses": rollout.second_doses.ravel(),
            }
        )

    def states(self, vaccinated: bool = True) -> pd.DataFrame:
        """People in each of the five states at the start (week 0) and after each week. `dead` is from any cause."""
        return pd.DataFrame(self.run.people_by_state(vaccinated), columns=list(STATES)).reset_index(names="week")

    def attack_rates(self) -> pd.DataFrame:
        """Each band's weekly attack rate, and its age group's deaths without a vaccine beside any target."""
        inputs = self.run.inputs
        deaths = unvaccinated_deaths(inputs.attack_rate, deaths_if_all_fell_ill(inputs), inputs.undetected_ratio)
        groups = [TARGET_GROUPS[group] for group in GROUP_OF_BAND]
        return pd.DataFrame(
            {
                "age_band": BANDS,
                "people": inputs.population,
                "weekly_attack_rate": inputs.attack_rate,
                "published_attack_rate": list(default("attack_rates")[self.scenario.incidence].values()),
                "age_group": groups,
                "group_deaths": deaths[GROUP_OF_BAND],
                "group_death_target": [self.scenario.death_targets.get(group, np.nan) for group in groups],
            }
        )


def analyse(scenario: EconomicScenario | None = None) -> Analysis:
    """Run a scenario, by default the paper's base case. Raises `InputError` for death targets that cannot be met."""
    scenario = scenario or EconomicScenario()
    return Analysis(scenario, run_model(resolve(scenario)))


def evaluate(scenario: EconomicScenario | None = None) -> pd.DataFrame:
    """A scenario's results as `tier, quantity, value`, with its warnings in `attrs["warnings"]`.

    `icer` and `threshold_price` hold a word, such as `dominates` or `not possible`, where a number would mislead.
    """
    return analyse(scenario).summary()


def quantities(result: TierResult) -> dict[str, float | str]:
    """A tier's results under their names in exports. Those that end in `_musd` are millions of dollars."""
    values = {"eligible": result.eligible, "people_vaccinated": result.people_vaccinated, "doses": result.doses}
    for outcome in HEALTH_OUTCOMES:
        before, after = getattr(result.unvaccinated, outcome), getattr(result.vaccinated, outcome)
        values[outcome] = after
        values[f"{outcome}_averted"] = result.averted(outcome)
        values[f"{outcome}_change_pct"] = 100 * (after / before - 1) if before else 0.0
    dollars = {
        "treatment_cost": result.vaccinated.treatment_cost,
        "vaccination_cost": result.vaccination_cost,
        "total_cost": result.vaccinated.treatment_cost + result.vaccination_cost,
        "treatment_cost_saved": result.averted("treatment_cost"),
        "net_cost": result.net_cost,
        "net_benefit": result.net_benefit,
    }
    values |= {f"{name}_musd": amount / 1e6 for name, amount in dollars.items()}
    return {
        "icer": result.icer,
        "threshold_price": result.threshold_price,
        "qalys_gained": result.qalys_gained,
        **values,
    }
