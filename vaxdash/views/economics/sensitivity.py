"""The one-way sensitivity analyses, with the words for each."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from vaxdash.economics.analysis import Analysis
from vaxdash.economics.one_way import varied_results
from vaxdash.economics.outcomes import TierResult
from vaxdash.views.economics.labels import INCIDENCE_LABELS, PAYER_LABELS, TREE_LABELS, in_sentence

_WORDS = {
    "price_50": ("price", "Price $50"),
    "price_100": ("price", "Price $100"),
    "efficacy_50": ("efficacy", "Efficacy 50%"),
    "efficacy_70": ("efficacy", "Efficacy 70%"),
    "first_dose_40pct": ("the first dose", "One dose gives 40% of two"),
    "undetected_1.5": ("undetected infections", "1.5 undetected per case"),
    "durations_low": ("the length of illness", "Shorter illness"),
    "durations_high": ("the length of illness", "Longer illness"),
    "utility_minus_10": ("quality of life", "Quality of life 10% lower"),
    "utility_plus_10": ("quality of life", "Quality of life 10% higher"),
    **{f"incidence_{key}": ("incidence", f"Incidence: {in_sentence(text)}") for key, text in INCIDENCE_LABELS.items()},
    **{f"costs_{name}": ("treatment costs", f"{text} costs") for name, text in PAYER_LABELS.items()},
    **{f"tree_{name}": ("the care tree", f"{text}*") for name, text in TREE_LABELS.items()},
}


@dataclass(frozen=True)
class OneWayVariation:
    name: str
    subject: str
    """The input that is varied, which several variations may share."""
    label: str
    results: tuple[TierResult, ...]
    """Each tier, then everyone."""


def variations(analysis: Analysis) -> list[OneWayVariation]:
    return [OneWayVariation(name, *_WORDS[name], results) for name, results in varied_results(analysis).items()]


def sensitivity(analysis: Analysis) -> pd.DataFrame:
    """`analysis, label, tier, icer, threshold_price, net_benefit_musd`, for `base` and each variation."""
    return variation_frame(analysis, variations(analysis))


def variation_frame(analysis: Analysis, varied: Sequence[OneWayVariation]) -> pd.DataFrame:
    rows = [
        (each.name, each.label, result.tier, result.icer, result.threshold_price, result.net_benefit / 1e6)
        for each in [OneWayVariation("base", "", "This scenario", analysis.run.results), *varied]
        for result in each.results
    ]
    return pd.DataFrame(rows, columns=["analysis", "label", "tier", "icer", "threshold_price", "net_benefit_musd"])
