"""What is counted. Each outcome is a weighted sum of events, so it has those events' efficacies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:  # The command line imports this module for `--help`, which must stay quick.
    from vaxdash.arrays import Floats
    from vaxdash.diseases.disease import Event
    from vaxdash.risk.table import RiskTable

Outcome = Literal["infections", "cases", "deaths", "dalys", "qalys", "admissions"]
Objective = Literal["dalys", "qalys", "deaths", "cases", "admissions"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
ByOutcome = Mapping[Outcome, "Floats"]
EventWeights = Mapping["Event", "Floats | float"]
DAYS_IN_YEAR = 365


@dataclass(frozen=True)
class Declaration:
    words: str
    """As in "averts 40% of deaths"."""
    averted_words: str
    weights: Callable[["RiskTable"], EventWeights]
    """What one of each event adds, by stratum. An infection with symptoms is both events."""


def _daly_weights(table: "RiskTable") -> EventWeights:
    illness = table.jurisdiction.assumptions
    subclinical = illness.subclinical_weight * illness.subclinical_days / DAYS_IN_YEAR
    return {
        "death": table.life_expectancy + illness.fatal_illness_weight * illness.fatal_illness_days / DAYS_IN_YEAR,
        "infection": subclinical,
        "symptoms": illness.case_weight * illness.case_days / DAYS_IN_YEAR - subclinical,
    }


def _qaly_weights(table: "RiskTable") -> EventWeights:
    illness = table.jurisdiction.assumptions
    subclinical = illness.case_qaly_loss * illness.subclinical_qaly_ratio
    return {
        "death": table.quality_adjusted_expectancy,
        "infection": subclinical,
        "symptoms": illness.case_qaly_loss - subclinical,
    }


OUTCOMES: Mapping[Outcome, Declaration] = {
    "infections": Declaration("infections", "Infections averted", lambda _: {"infection": 1.0}),
    "cases": Declaration("cases", "Cases averted", lambda _: {"symptoms": 1.0}),
    "deaths": Declaration("deaths", "Deaths averted", lambda _: {"death": 1.0}),
    "dalys": Declaration("DALYs", "DALYs averted", _daly_weights),
    "qalys": Declaration("QALYs lost", "QALYs saved", _qaly_weights),
    "admissions": Declaration("admissions", "Admissions averted", lambda _: {"admission": 1.0}),
}
COUNTS: Mapping["Event", Outcome] = {
    "death": "deaths",
    "infection": "infections",
    "symptoms": "cases",
    "admission": "admissions",
}
"""The outcome that counts each event alone."""
