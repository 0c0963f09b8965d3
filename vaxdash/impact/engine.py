"""Running a model: no-vaccine series for each outcome, and what they add up to."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from vaxdash.arrays import Floats, ratio
from vaxdash.impact import alternative, primary, severity
from vaxdash.impact.cautions import cautions
from vaxdash.impact.defaults import OUTCOMES, ImpactOutcome
from vaxdash.impact.products import AGAINST, ParameterDraws
from vaxdash.impact.results import Detail, Estimate, Fit, Observed, Total, WeeklyOutcome
from vaxdash.impact.scenario import ImpactScenario
from vaxdash.impact.study import Study, plan
from vaxdash.impact.surveillance import Surveillance

_SEVERE_EFFECTIVENESS: dict[ImpactOutcome, str] = {"hospitalizations": "hosp", "deaths": "death"}


@dataclass(frozen=True, eq=False)
class Counterfactual:
    """An outcome without vaccine, by group and week of the era."""

    series: Floats
    """Central, low and high."""
    draws: Floats | None
    """Present when intervals come from each draw's total."""

    def at_least(self, observed: Floats) -> "Counterfactual":
        floor = observed[..., None]
        draws = None if self.draws is None else np.maximum(self.draws, floor)
        return Counterfactual(np.maximum(self.series, floor), draws)


def run(data: Surveillance, scenario: ImpactScenario) -> Estimate:
    study = plan(data, scenario)
    regressions = primary.calibrate(study) if scenario.model == "primary" else []
    draws = alternative.choose_draws(study)
    unclipped = _primary_cases(study, regressions) if regressions else _scaled(study, draws, "cases")
    observed_cases = data.counts["cases"][study.groups, study.era]
    cases = unclipped.at_least(observed_cases) if regressions and scenario.clip else unclipped

    totals, courses, counts, truth = {}, {}, {}, {}
    for outcome in OUTCOMES:
        positions = list(range(len(study.groups))) if outcome == "cases" else study.severe
        if outcome not in data.counts or not positions:
            continue
        groups = [study.groups[position] for position in positions]
        counterfactual = cases if outcome == "cases" else _severe(study, draws, outcome, cases)
        totals[outcome], courses[outcome] = _summarise(study, outcome, positions, counterfactual)
        counts[outcome] = _with_total(data.counts[outcome][groups, : study.stop])
        if data.truly_averted:
            averted = data.truly_averted[outcome][groups, study.era] * study.counted[positions]
            truth[outcome] = _with_total(averted).sum(axis=1)

    fits = {data.bands[group].label: _fit(each) for group, each in zip(study.groups, regressions, strict=False)}
    outside = np.flatnonzero(primary.extrapolation(study)).tolist() if regressions else []
    months, month_of = severity.months(study)
    return Estimate(
        scenario=scenario,
        place=data.name,
        synthetic=bool(data.truly_averted),
        start=data.day(study.era.start),
        end=data.day(study.stop) - timedelta(1),
        reference=data.label(study.reference) if regressions else None,
        totals=totals,
        warnings=cautions(study, totals, courses, unclipped.series[..., 0] - observed_cases),
        detail=Detail(
            courses=courses,
            months=tuple(months[month_of[study.era.start] : month_of[study.stop - 1] + 1]),
            calibration_start=data.day(study.calibration_start),
            extrapolated=tuple(data.day(study.era.start + week) for week in outside),
            fits=fits,
            effectiveness={} if regressions else _effectiveness(study, draws),
        ),
        observed=Observed(
            first_week=data.first_week,
            counts=counts,
            comparison=primary.comparison_cases(study)[: study.stop],
            truly_averted=truth,
        ),
    )


def _primary_cases(study: Study, regressions: list[primary.Regression]) -> Counterfactual:
    method = {"draws": primary.coefficient_draws, "bootstrap": primary.block_bootstrap}.get(study.scenario.intervals)
    return Counterfactual(primary.confidence_band(study, regressions), method(study, regressions) if method else None)


def _scaled(study: Study, draws: ParameterDraws, outcome: ImpactOutcome) -> Counterfactual:
    """The alternative model, with effectiveness against this outcome."""
    observed = study.data.counts[outcome][study.groups]
    if outcome == "cases":
        paths = alternative.risk_ratios(study, draws) * observed[:, study.era, None]
    else:
        ratios = alternative.risk_ratios(study, draws, _SEVERE_EFFECTIVENESS[outcome], scaled=observed > 0)
        paths = (ratios * observed[:, study.era, None])[study.severe]
    return Counterfactual(mean_and_bounds(paths), None if study.scenario.intervals == "published" else paths)


def _severe(study: Study, draws: ParameterDraws, outcome: ImpactOutcome, cases: Counterfactual) -> Counterfactual:
    if study.variant.name == "severe_ve":
        severe = _scaled(study, draws, outcome)
    else:
        paths = None if cases.draws is None else severity.without_vaccine(study, outcome, cases.draws)
        severe = Counterfactual(severity.without_vaccine(study, outcome, cases.series), paths)
    observed = study.data.counts[outcome][study.groups, study.era][study.severe]
    return severe.at_least(observed if study.scenario.clip else 0 * observed)


def _with_total(by_group: Floats) -> Floats:
    return by_group if len(by_group) == 1 else np.concatenate([by_group.sum(axis=0, keepdims=True), by_group])


def bounds(draws: Floats) -> Floats:
    """The 2.5% and 97.5% quantiles, in place of the last axis."""
    # Sorting first is several times quicker than the selection that `quantile` does by itself.
    return np.moveaxis(np.quantile(np.sort(draws), [0.025, 0.975], axis=-1, overwrite_input=True), 0, -1)


def mean_and_bounds(draws: Floats) -> Floats:
    return np.concatenate([draws.mean(axis=-1, keepdims=True), bounds(draws)], axis=-1)


def _around(series: Floats, draws: Floats) -> Floats:
    """The central series with the draws' bounds, widened where needed to hold it: clipping lifts noisy draws."""
    central, (low, high) = series[..., 0], np.moveaxis(bounds(draws), -1, 0)
    return np.stack([central, np.minimum(low, central), np.maximum(high, central)], axis=-1)


def _summarise(
    study: Study, outcome: ImpactOutcome, positions: list[int], without: Counterfactual
) -> tuple[Total, WeeklyOutcome]:
    groups, counted = [study.groups[position] for position in positions], study.counted[positions]
    observed = study.data.counts[outcome][groups, study.era]

    def averted(paths: Floats) -> Floats:
        return _with_total((paths - observed[..., None]) * counted[..., None])

    weekly = averted(without.series)
    total, cumulative = weekly.sum(axis=1), weekly[0].cumsum(axis=0)
    if without.draws is not None:
        paths = averted(without.draws)
        total, cumulative = _around(total, paths.sum(axis=1)), _around(cumulative, paths[0].cumsum(axis=0))
        weekly = _around(weekly, paths)

    rows = [groups, *([group] for group in groups)][: len(weekly)]
    coverage = np.array([study.coverage(row) for row in rows])
    mean_coverage = np.mean(coverage, axis=1, where=_with_total(counted.astype(float)) > 0, keepdims=True)
    reduction = 100 * ratio(total, total + _with_total(observed * counted).sum(axis=1, keepdims=True), np.nan)
    risks = None
    if outcome != "cases" and study.variant.name != "severe_ve":
        month_of = severity.months(study)[1][study.era]
        risks = severity.monthly_risks(study, outcome)[:, month_of[0] : month_of[-1] + 1]
    return (
        Total(
            groups=tuple(study.data.label(row) for row in rows),
            averted=total,
            reduction_pct=reduction,
            adjusted_reduction_pct=np.minimum(100, ratio(reduction, mean_coverage, np.nan)),
        ),
        WeeklyOutcome(averted=weekly, cumulative=cumulative, coverage=coverage, risks=risks),
    )


def _fit(regression: primary.Regression) -> Fit:
    intercept, slope = regression.coefficients
    return Fit(
        intercept=intercept,
        slope=slope,
        dispersion=regression.dispersion,
        autocorrelation=regression.autocorrelation,
        relative=ratio(regression.cases, regression.fitted, np.nan),
    )


def _effectiveness(study: Study, draws: ParameterDraws) -> dict[str, Floats]:
    others = {"delta_ve": ["delta"], "severe_ve": ["hosp", "death"]}.get(study.variant.name, [])
    since_first_dose = np.arange(study.stop - study.era.start)
    curves = {}
    for product, _ in alternative.doses_by_product(study):
        for against in ("case", *others):
            weeks, levels = product.effectiveness(against, draws)
            stages = np.vstack([np.zeros(3), mean_and_bounds(levels)])
            name = f"{product.label}, {AGAINST[against]}" if others else product.label
            curves[name] = stages[np.searchsorted(weeks, since_first_dose, side="right")]
    return curves
