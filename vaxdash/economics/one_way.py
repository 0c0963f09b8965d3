"""The paper's one-way sensitivity analyses, applied to any scenario.

Each changes one input with and without the vaccine alike. Attack rates are not calibrated again.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from vaxdash.economics import care
from vaxdash.economics.analysis import Analysis
from vaxdash.economics.bands import by_band
from vaxdash.economics.defaults import ALTERNATIVE_TREES, BANDS, INCIDENCES, PAYERS, default
from vaxdash.economics.model import run_model
from vaxdash.economics.outcomes import TierResult


def varied_results(analysis: Analysis) -> dict[str, tuple[TierResult, ...]]:
    """The results of each tier and then everyone, by the name of the change."""
    inputs = analysis.run.inputs
    return {name: run_model(replace(inputs, **fields)).results for name, fields in _changes(analysis)}


def _changes(analysis: Analysis) -> Iterator[tuple[str, dict[str, Any]]]:
    scenario, inputs = analysis.scenario, analysis.run.inputs
    for price in (50, 100):
        yield f"price_{price}", {"price": price}
    for efficacy in (50, 70):
        yield f"efficacy_{efficacy}", {"efficacy": efficacy / 100}
    yield "first_dose_40pct", {"first_dose_ratio": np.full(len(BANDS), 0.4)}
    yield "undetected_1.5", {"undetected_ratio": 1.5}

    # A ratio of published rates, so that rates calibrated to a user's targets move in proportion.
    published = default("attack_rates")
    calibration = inputs.attack_rate / by_band(published[scenario.incidence])
    for incidence in INCIDENCES:
        if incidence != scenario.incidence:
            yield f"incidence_{incidence}", {"attack_rate": calibration * by_band(published[incidence])}
    for payer in PAYERS:
        if payer != scenario.payer or scenario.costs:
            yield f"costs_{payer}", {"cost_by_level": care.cost_by_level(default("unit_costs")[payer])}
    for durations in ("low", "high"):
        yield f"durations_{durations}", {"illness_loss_by_level": care.illness_loss_by_level(durations)}
    for name, factor in (("minus_10", 0.9), ("plus_10", 1.1)):
        yield f"utility_{name}", {"death_loss": inputs.death_loss * factor}
    for tree in ALTERNATIVE_TREES:
        yield f"tree_{tree}", {"tree": care.care_tree(tree)}
