"""The paper's one-way sensitivity analyses, applied to any scenario.

Each changes one input with and without the vaccine alike. Attack rates are not calibrated again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.economics import care
from vaxdash.economics.analysis import Analysis
from vaxdash.economics.defaults import ALTERNATIVE_TREES, BANDS, INCIDENCES, PAYERS, by_band, default
from vaxdash.economics.model import run_model
from vaxdash.economics.outcomes import TierResult
from vaxdash.views.economics.labels import INCIDENCE_LABELS, PAYER_LABELS, TREE_LABELS, in_sentence

Change = tuple[str, str, str, dict[str, Any]]


@dataclass(frozen=True)
class Variation:
    name: str
    subject: str
    """The input that is varied, which several variations may share."""
    label: str
    results: tuple[TierResult, ...]
    """Each tier, then everyone."""


def variations(analysis: Analysis) -> list[Variation]:
    inputs = analysis.run.inputs
    return [
        Variation(name, subject, label, run_model(replace(inputs, **fields)).results)
        for name, subject, label, fields in _changes(analysis)
    ]


def sensitivity(analysis: Analysis) -> pd.DataFrame:
    """`analysis, label, tier, icer, threshold_price, net_benefit_musd`, for `base` and each variation."""
    return variation_frame(analysis, variations(analysis))


def variation_frame(analysis: Analysis, varied: list[Variation]) -> pd.DataFrame:
    rows = [
        (each.name, each.label, result.tier, result.icer, result.threshold_price, result.net_benefit / 1e6)
        for each in [Variation("base", "", "This scenario", analysis.run.results), *varied]
        for result in each.results
    ]
    return pd.DataFrame(rows, columns=["analysis", "label", "tier", "icer", "threshold_price", "net_benefit_musd"])


def _changes(analysis: Analysis) -> Iterator[Change]:
    scenario, inputs = analysis.scenario, analysis.run.inputs
    for price in (50, 100):
        yield f"price_{price}", "price", f"Price ${price}", {"price": price}
    for efficacy in (50, 70):
        yield f"efficacy_{efficacy}", "efficacy", f"Efficacy {efficacy}%", {"efficacy": efficacy / 100}
    first_dose = {"first_dose_ratio": np.full(len(BANDS), 0.4)}
    yield "first_dose_40pct", "the first dose", "One dose gives 40% of two", first_dose
    yield "undetected_1.5", "undetected infections", "1.5 undetected per case", {"undetected_ratio": 1.5}

    # A ratio of published rates, so that rates calibrated to a user's targets move in proportion.
    published = default("attack_rates")
    calibration = inputs.attack_rate / by_band(published[scenario.incidence])
    for incidence in INCIDENCES:
        if incidence != scenario.incidence:
            label = f"Incidence: {in_sentence(INCIDENCE_LABELS[incidence])}"
            rates = calibration * by_band(published[incidence])
            yield f"incidence_{incidence}", "incidence", label, {"attack_rate": rates}
    for payer in PAYERS:
        if payer != scenario.payer or scenario.costs:
            costs = {"cost_by_level": care.cost_by_level(default("unit_costs")[payer])}
            yield f"costs_{payer}", "treatment costs", f"{PAYER_LABELS[payer]} costs", costs
    for durations, label in (("low", "Shorter illness"), ("high", "Longer illness")):
        loss = {"illness_loss_by_level": care.illness_loss_by_level(durations)}
        yield f"durations_{durations}", "the length of illness", label, loss
    for name, label, factor in (("minus_10", "10% lower", 0.9), ("plus_10", "10% higher", 1.1)):
        loss = {"death_loss": inputs.death_loss * factor}
        yield f"utility_{name}", "quality of life", f"Quality of life {label}", loss
    for tree in ALTERNATIVE_TREES:
        yield f"tree_{tree}", "the care tree", f"{TREE_LABELS[tree]}*", {"tree": care.care_tree(tree)}
