"""The Python interface to the prioritization model. Each function takes a `Scenario` and names its own columns."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from vaxdash.built_in.track_record import pooled_scores, shipped_scores
from vaxdash.diseases.profile import profiles
from vaxdash.economics.plan_value import US_DOLLARS
from vaxdash.economics.programme_cost import ProgrammeCost, programme
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.scenario_files import read_json
from vaxdash.prioritization.by_region import in_regions
from vaxdash.prioritization.direct.simulation import DrawProgress
from vaxdash.prioritization.direct.simulation import simulate as simulate_literally
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.outcomes import OUTCOMES, Outcome
from vaxdash.prioritization.questions import curves, trade_offs
from vaxdash.prioritization.questions import difference as differences
from vaxdash.prioritization.questions import epidemic as spread
from vaxdash.prioritization.questions import fairness as per_head
from vaxdash.prioritization.questions import tables as summaries
from vaxdash.prioritization.questions.doses import dose_account
from vaxdash.prioritization.questions.stretch import Stretch
from vaxdash.prioritization.result import Result, estimate
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.risk.fitting.hazards import hazard_ratios
from vaxdash.risk.table import RiskTable
from vaxdash.storage.catalog import list_jurisdictions, load_hazards, load_jurisdiction
from vaxdash.storage.models import table_for
from vaxdash.views.announcement.page import Announcement, announcement
from vaxdash.views.prioritization import cautions, recommendation, rule
from vaxdash.views.prioritization.age_patterns import under_each_pattern
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.alternatives import alternatives
from vaxdash.views.prioritization.campaign import NOT_KNOWN, stretch_finding, stretch_table
from vaxdash.views.prioritization.official_list import NO_GUIDANCE, OfficialList
from vaxdash.views.prioritization.recommendation import Recommendation
from vaxdash.views.prioritization.spread import tipping_points
from vaxdash.views.prioritization.value import PlanValue, doses_of, prices_of
from vaxdash.views.prioritization.where_to_stop import WhereToStop

DEFAULT = Scenario()


def _table(scenario: Scenario) -> RiskTable:
    return table_for(scenario)


def run(scenario: Scenario = DEFAULT) -> Result:
    """Every strategy's expected results, as arrays."""
    return evaluate(_table(scenario), scenario)


def run_chosen(scenario: Scenario) -> Result:
    """The scenario's own strategy and the lottery that it is measured against, and written tiers, to check them."""
    strategies: list[Strategy] = ["random", scenario.strategy, "tiers" if scenario.tiers else "random"]
    strategies += ["optimal"] if scenario.strategy == "optimal_spread" else []
    return evaluate(_table(scenario), scenario, list(dict.fromkeys(strategies)))


def _with_warnings(frame: pd.DataFrame, result: Result) -> pd.DataFrame:
    frame.attrs["warnings"] = cautions.warnings(result)
    return frame


def read_scenario(path: Path | str) -> Scenario:
    with plain_errors():
        return Scenario.model_validate(read_json(path))


def compare(scenario: Scenario = DEFAULT, simulate: bool = False, progress: DrawProgress | None = None) -> pd.DataFrame:
    """`strategy, outcome, burden, averted, averted_low, averted_high, percent_averted`, with `attrs["warnings"]`.

    Under transmission, `averted_direct` and `chance_best` follow. The percentage's own interval comes last.
    `simulate` uses the literal simulation, reports the mean of its draws, and calls `progress(done, total)`.
    """
    result = run(scenario)
    estimates = estimate(result, simulate_literally(result, progress) if simulate else None)
    frame = _with_warnings(summaries.comparison(result, estimates), result)
    frame.attrs["warnings"].append(f"{cautions.ASSUMES_SIZE} {cautions.interval_limits(result.settings)}")
    return frame


def allocate(scenario: Scenario = DEFAULT, by: Sequence[str] | str = ("age",)) -> pd.DataFrame:
    """The factors in `by`, then `people, vaccinated, coverage`, with `attrs["warnings"]`."""
    result = run_chosen(scenario)
    factors = [factor.strip() for factor in by.split(",")] if isinstance(by, str) else by
    return _with_warnings(summaries.allocation(result, factors), result)


def allocation_list(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`region, tier, people, doses, eligible`, in whole people who add up to those vaccinated."""
    result = run_chosen(scenario)
    return _with_warnings(AllocationList(in_regions(result)).by_region(), result)


def timeline(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`tier, people, first_week, last_week`, with weeks counted from 1."""
    result = run_chosen(scenario)
    return _with_warnings(AllocationList(result).timeline(), result)


def fairness(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """Coverage, and each outcome per 100,000 before and after, by race and ethnicity and by vulnerability."""
    result = run_chosen(scenario)
    return _with_warnings(per_head.fairness(result), result)


def by_region(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """The columns of `fairness` for each region, and then `vaccinated_by_head_count`."""
    result = run_chosen(scenario)
    return _with_warnings(per_head.by_region(result), result)


def doses_needed(scenario: Scenario = DEFAULT, share: float = 0.5, outcome: Outcome = "deaths") -> pd.DataFrame:
    """`strategy, people, doses` to avert a share of an outcome. They are missing where no quota is enough."""
    if not 0 <= share <= 1:
        raise InputError("The share to avert must be from 0 to 1, such as 0.5.", "share")
    if outcome not in OUTCOMES:
        raise InputError(f"The outcome must be one of {', '.join(OUTCOMES)}.", "outcome")
    return curves.doses_needed(run(scenario), outcome, share)


def programme_cost(scenario: Scenario = DEFAULT) -> ProgrammeCost:
    """The cost of buying and giving the doses, in all and for each death and DALY averted."""
    result = run_chosen(scenario)
    prices = prices_of(result.settings)
    if prices.currency != US_DOLLARS:
        raise InputError("programme_cost speaks of US dollars. For another currency, use plan_value.", "currency")
    chosen, doses = estimate(result).averted[scenario.strategy], doses_of(result.settings, prices)
    given = result.settings.doses_used
    per_dose_given = float(doses.purchase) / given if given else prices.price
    return programme(given, chosen["deaths"], chosen["dalys"], per_dose_given, prices.administration_cost)


def plan_value(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`quantity, value, low, high, currency, prices`: the cost less the admissions saved, and the break-even price."""
    result = run_chosen(scenario)
    value = PlanValue(result, estimate(result))
    frame = _with_warnings(value.table(), result)
    frame.attrs["warnings"] += value.notes
    return frame


def plan_lines(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`line, ages, people, vaccinated, needed_per_admission, needed_per_death, break_even_price, net_cost_per_daly`.

    Then each row's net benefit if all of it is vaccinated, and that of those whom the supply reaches.
    """
    result = run_chosen(scenario)
    rows = WhereToStop(result)
    frame = _with_warnings(rows.exported(), result)
    frame.attrs["warnings"] += [f"{rows.verdict}.", *rows.notes, *rows.money.notes]
    return frame


def deliveries(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`delivery, day, product, last_day, doses, people, given, wasted, expired, unused`, in whole doses."""
    result = run_chosen(scenario)
    return _with_warnings(dose_account(result.settings), result)


def stretch(
    scenario: Scenario = DEFAULT, times: float = 2, fraction: bool = False, relative_efficacy: float | None = None
) -> pd.DataFrame:
    """One row, starting `times, break_even`: the relative efficacy above which reaching more people averts more."""
    if relative_efficacy is not None and not 0 <= relative_efficacy <= 1:
        raise InputError("The relative efficacy must be from 0 to 1, such as 0.8.", "relative_efficacy")
    result = run_chosen(scenario)
    stretched = Stretch(result, times, fraction)
    frame = _with_warnings(stretch_table(stretched, relative_efficacy), result)
    frame.attrs["warnings"] += [f"{stretch_finding(stretched)}.", NOT_KNOWN]
    return frame


def recommend(scenario: Scenario = DEFAULT) -> Recommendation:
    """The plan to announce: its `lines`, `tiers` and `scenario`, what it gains, and what it is `overturned_by`."""
    return recommendation.recommend(_table(scenario), scenario)


def announce(scenario: Scenario = DEFAULT) -> Announcement:
    """One page in the scenario's language, as `text`. With no strategy named, it is of the recommended list."""
    if scenario.strategy == DEFAULT.strategy:
        scenario = scenario.replace(strategy="recommended")
    return announcement(run_chosen(scenario))


def announcement_table(scenario: Scenario) -> pd.DataFrame:
    return announce(scenario).table()


def official_list(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`line, ours, official`, and then what each averts. `attrs["warnings"]` says who differs and why."""
    compared = OfficialList.of(_table(scenario), scenario)
    if compared is None:
        raise InputError(f"{NO_GUIDANCE} Choose another disease, or write the tiers yourself.", "disease")
    frame = compared.frame()
    frame.attrs["warnings"] = [compared.difference, *compared.not_counted, *compared.notes]
    return frame


def recommendation_table(scenario: Scenario) -> pd.DataFrame:
    return recommend(scenario).table()


def epidemic(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`strategy, day, infections, admissions, deaths, beds_occupied`, with transmission, and for `none` too."""
    result = run(scenario.replace(transmission=True))
    return _with_warnings(spread.daily_events(result), result)


def decision_map(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """`reproduction_number, quota, best, lead, tie`: which simple strategy wins, with transmission."""
    result = run_chosen(scenario.replace(transmission=True))
    frame = _with_warnings(spread.decision_map(result.table, scenario), result)
    frame.attrs["warnings"].append(f"{tipping_points(result)}.")
    return frame


def age_patterns(scenario: Scenario) -> pd.DataFrame:
    """For a new pathogen: the best order under each age pattern, and what the chosen plan loses there."""
    return under_each_pattern(run_chosen(scenario))


def disease_profiles() -> pd.DataFrame:
    """`id, name, evidence, measured_in, caution` of the built-in profiles."""
    columns = ["id", "name", "evidence", "measured_in", "caution"]
    return pd.DataFrame(
        [[getattr(profile, name) for name in columns] for profile in profiles().values()], columns=columns
    )


def track_record() -> pd.DataFrame:
    """What each method claimed for the US states, beside what their deaths of January to June 2021 bore out."""
    return pooled_scores(shipped_scores())


def announceable_rule(scenario: Scenario = DEFAULT) -> rule.Rule:
    """The best rule of age limits by region, with its words and its tiers."""
    return rule.announceable_rule(_table(scenario), scenario)


def factor_values(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """What adding or dropping each factor does to the objective, and the best plan that does not use race."""
    return trade_offs.factor_values(_table(scenario), scenario)


def first_tier_cost(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """What is averted with the first tier and without it."""
    return trade_offs.first_tier_cost(_table(scenario), scenario)


def sensitivity(scenario: Scenario = DEFAULT) -> pd.DataFrame:
    """The best strategy under one changed assumption at a time."""
    return trade_offs.sensitivity(_table(scenario), scenario, alternatives(_table(scenario), scenario))


def difference(scenario: Scenario, baseline: Scenario) -> pd.DataFrame:
    """How much more `scenario` averts than `baseline` on the same draws, with its interval and `chance_better`."""
    return differences.difference(_table(scenario), scenario, baseline)


def jurisdictions() -> pd.DataFrame:
    """`id, name, people, regions` of the built-in places and those that an administrator has fitted."""
    return list_jurisdictions()


def hazards(jurisdiction: str = "california") -> pd.DataFrame:
    """`factor, level, value, low, high`: the fitted hazard ratios."""
    return hazard_ratios(load_jurisdiction(jurisdiction), load_hazards(jurisdiction))
