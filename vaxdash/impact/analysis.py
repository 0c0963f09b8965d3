"""The questions that the page, the command line and Python ask, of counts or of a stored result alike."""

from dataclasses import dataclass

import pandas as pd

from vaxdash.errors import InputError
from vaxdash.impact.defaults import MODELS, ImpactModel
from vaxdash.impact.engine import run
from vaxdash.impact.results import Estimate
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.impact.stored import StoredResult, california, store
from vaxdash.impact.study import offered_variants
from vaxdash.impact.surveillance import Surveillance
from vaxdash.impact.variants import Variant

Data = Surveillance | StoredResult


def holds_real_counts(data: Data | None) -> bool:
    """False for a stored result, which has no counts, and for simulated data."""
    return isinstance(data, Surveillance) and not data.truly_averted


def estimate(scenario: ImpactScenario | None = None, data: Data | None = None) -> Estimate:
    """One model's estimate. Without `data`, it is the stored one for California."""
    scenario, data = scenario or ImpactScenario(), data or california()
    return data.find(scenario) if isinstance(data, StoredResult) else run(data, scenario)


def variants(scenario: ImpactScenario | None = None, data: Data | None = None) -> list[str]:
    """The sensitivity analyses of the scenario's model that these data allow."""
    scenario, data = scenario or ImpactScenario(), data or california()
    return data.variants(scenario.model) if isinstance(data, StoredResult) else offered_variants(data, scenario)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Several estimates, and why others could not be made."""

    estimates: tuple[Estimate, ...]
    left_out: tuple[str, ...] = ()

    def table(self) -> pd.DataFrame:
        """The columns of `Estimate.table`, after `model, variant, intervals, clip, lag_safe`."""
        names = ["model", "variant", "intervals", "clip", "lag_safe"]
        settings = [tuple(getattr(estimate.scenario, name) for name in names) for estimate in self.estimates]
        tables = pd.concat([estimate.table() for estimate in self.estimates], keys=settings, names=[*names, None])
        return tables.reset_index(level=names).reset_index(drop=True)


def _compare(scenarios: list[ImpactScenario], data: Data | None, left_out: list[str]) -> Comparison:
    estimates = []
    for scenario in scenarios:
        try:
            estimates.append(estimate(scenario, data))
        except InputError as error:
            left_out.append(f"{Variant.named(scenario.variant).label}, {scenario.model} model, is left out. {error}")
    if not estimates:
        raise InputError(left_out[0] if left_out else "There is nothing to compare.")
    return Comparison(tuple(estimates), tuple(dict.fromkeys(left_out)))


def sensitivity(scenario: ImpactScenario | None = None, data: Data | None = None) -> Comparison:
    """Every variant of both models, with the scenario's repairs and settings."""
    scenario, scenarios, left_out = scenario or ImpactScenario(), [], []
    for model in MODELS:
        main = scenario.replace(model=model, variant="base")
        try:
            estimate(main, data)
            scenarios += [main.replace(variant=name) for name in variants(main, data)]
        except InputError as error:
            left_out.append(f"The {model} model is left out. {error}")
    return _compare(scenarios, data, left_out)


def repairs(scenario: ImpactScenario | None = None, data: Data | None = None) -> Comparison:
    """The scenario by the published method, then with each repair alone, then with all of them."""
    published = (scenario or ImpactScenario()).replace(intervals="published", clip=True, lag_safe=False)
    methods = ["draws", "bootstrap"] if published.model == "primary" else ["draws"]
    scenarios = [
        published,
        *(published.replace(intervals=method) for method in methods),
        published.replace(clip=False),
        published.replace(lag_safe=True),
        published.replace(intervals=methods[-1], clip=False, lag_safe=True),
    ]
    return _compare(scenarios, data, [])


def both_models(scenario: ImpactScenario, data: Data) -> Comparison:
    """The scenario's estimate, then the other model's: of the same variant if it has that, or else of the main one."""
    chosen = estimate(scenario, data)
    other: ImpactModel = "alternative" if scenario.model == "primary" else "primary"
    variant = scenario.variant if other in Variant.named(scenario.variant).models else "base"
    try:
        return Comparison((chosen, estimate(scenario.replace(model=other, variant=variant), data)))
    except InputError as error:
        return Comparison((chosen,), (f"The other model is left out. {error}",))


def later_starts(scenario: ImpactScenario, data: Data) -> list[Estimate]:
    """The primary model's estimates with the count starting in each of the following weeks."""
    if scenario.model != "primary":
        return []
    main = scenario.replace(intervals="published")
    try:
        names = [name for name in variants(main, data) if Variant.named(name).start]
        return list(_compare([main.replace(variant=name) for name in names], data, []).estimates)
    except InputError:
        return []


def variant_table(scenario: ImpactScenario, data: Data) -> pd.DataFrame:
    rows = [(name, Variant.named(name).label) for name in variants(scenario, data)]
    return pd.DataFrame(rows, columns=["variant", "description"])


def shareable(data: Data, scenario: ImpactScenario) -> StoredResult:
    return data if isinstance(data, StoredResult) else store(data, scenario)
