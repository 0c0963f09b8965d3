"""The primary model: what the comparison group's cases say that older groups would have had.

Before vaccination, each group's weekly cases c follow a quasi-Poisson regression on the comparison group's cases x:
log E[c] = a + b ln x. The same line, continued, is the group's course without vaccine.
"""

import warnings
from dataclasses import dataclass

import numpy as np

from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.errors import InputError
from vaxdash.impact.defaults import default
from vaxdash.impact.study import Study

NORMAL_95 = 1.96
_NEWTON_STEPS = 30


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats
    """By term: of the logarithm of the age group's cases."""
    covariance: Floats
    """(term, term): of the coefficients, scaled by the dispersion."""
    dispersion: float
    design: Floats
    """(week of calibration, term): the predictors."""
    cases: Floats
    """By week of calibration: the age group's observed cases."""

    @property
    def fitted(self) -> Floats:
        return np.exp(self.design @ self.coefficients)

    @property
    def residuals(self) -> Floats:
        """Pearson residuals, centred."""
        residuals = (self.cases - self.fitted) / np.sqrt(self.fitted)
        return np.asarray(residuals - residuals.mean())

    @property
    def autocorrelation(self) -> float:
        return float(ratio(self.residuals[1:] @ self.residuals[:-1], self.residuals @ self.residuals))


def comparison_cases(study: Study) -> Floats:
    """By week of the data."""
    cases: Floats = study.data.counts["cases"][study.reference].sum(axis=0)
    if study.variant.child_factor is not None:
        cases[study.delta_start :] *= study.variant.child_factor
    return cases


def extrapolation(study: Study) -> Integers:
    """By week of the era: 1 where the comparison group's cases are above their calibrated range, and -1 below it."""
    cases = comparison_cases(study)
    calibrated, later = cases[study.calibration_start : study.era.start], cases[study.era]
    return np.asarray((later > calibrated.max()).astype(int) - (later < calibrated.min()))


def calibrate(study: Study) -> list[Regression]:
    """One regression for each modelled group."""
    _check_calibration(study)
    periods = [slice(study.calibration_start, start) for start in study.starts]
    return [
        _regress(_design(study, weeks), study.data.counts["cases"][group, weeks])
        for group, weeks in zip(study.groups, periods, strict=True)
    ]


def confidence_band(study: Study, regressions: list[Regression]) -> Floats:
    """By group and week of the era: the expected cases without vaccine, then the bounds of that mean."""
    design = _design(study, study.era)
    linear = np.array([design @ regression.coefficients for regression in regressions])
    error = np.sqrt([np.abs(((design @ regression.covariance) * design).sum(axis=1)) for regression in regressions])
    return _cases(study, linear[..., None] + error[..., None] * [0, -NORMAL_95, NORMAL_95])


def coefficient_draws(study: Study, regressions: list[Regression]) -> Floats:
    """Cases by group, week and draw, from normal draws of the coefficients.

    Groups are correlated as their residuals are. Drawing them independently would make their total look too certain.
    """
    shared = min(len(regression.cases) for regression in regressions)
    residuals = np.array([regression.residuals[:shared] for regression in regressions])
    directions = ratio(residuals, np.linalg.norm(residuals, axis=1, keepdims=True))
    noise = np.random.default_rng(study.scenario.seed or 0).standard_normal((shared, 2, study.scenario.draws))
    normal = np.tensordot(directions, noise, axes=1)
    coefficients = []
    for regression, standard in zip(regressions, normal, strict=True):
        variances, axes = np.linalg.eigh(regression.covariance)
        root = axes * np.sqrt(np.abs(variances)) @ axes.T
        coefficients.append(regression.coefficients[:, None] + root @ standard)
    return _cases(study, _design(study, study.era) @ np.array(coefficients))


def block_bootstrap(study: Study, regressions: list[Regression]) -> Floats:
    """Cases by group, week and draw, from a circular block bootstrap of Pearson residuals.

    Each draw refits the line to rebuilt calibration weeks, and adds further blocks of residuals to its prediction as
    outcome noise. All groups take their blocks from the same weeks, which keeps the correlation between them.
    """
    block, draws = study.scenario.block_weeks, study.scenario.draws
    lengths = [len(regression.cases) for regression in regressions]
    if 2 * block > min(lengths):
        raise InputError(
            f"Blocks of {block} weeks are too long for {min(lengths)} weeks of calibration. Use at most "
            f"{min(lengths) // 2}.",
            "block_weeks",
        )
    era, longest = _design(study, study.era), max(lengths)
    random = np.random.default_rng(study.scenario.seed or 0)

    def blocks(pool: int) -> Integers:
        """By week, of the longest calibration and then of the era, and by draw: a week among the first `pool`."""
        firsts = random.integers(pool, size=((longest + len(era)) // block + 1, 1, draws))
        return ((firsts + np.arange(block)[:, None]) % pool).reshape(-1, draws)

    paths = []
    shared = blocks(longest)
    for regression, weeks in zip(regressions, lengths, strict=True):
        chosen = np.where(shared < weeks, shared, blocks(weeks))  # A shorter calibration replaces the weeks it lacks.
        residuals = regression.residuals[chosen] * np.sqrt(weeks / (weeks - 2))
        before, after = residuals[:weeks], residuals[-len(era) :]
        fitted = regression.fitted[:, None]
        coefficients = refit(regression, np.maximum(fitted + np.sqrt(fitted) * before, 0))
        expected = _cases(study, era @ coefficients)
        paths.append(np.maximum(expected + np.sqrt(expected) * after, 0))
    return np.array(paths)


def refit(regression: Regression, cases: Floats) -> Floats:
    """The coefficients for each column of `cases`, by Newton's method on all columns at once."""
    centre = regression.design[:, 1].mean()
    x = regression.design[:, 1] - centre
    intercept, slope = regression.coefficients[:, None] * np.ones(cases.shape[1])
    intercept = intercept + slope * centre
    for _ in range(_NEWTON_STEPS):
        mean = np.exp(intercept + x[:, None] * slope)
        score, slope_score = (cases - mean).sum(axis=0), x @ (cases - mean)
        total, first, second = mean.sum(axis=0), x @ mean, x**2 @ mean
        determinant = total * second - first**2
        steps = ratio([second * score - first * slope_score, total * slope_score - first * score], determinant)
        intercept, slope = np.array([intercept, slope]) + steps.clip(-1, 1)
        if np.abs(steps).max() < 1e-8:
            break
    return np.array([intercept - slope * centre, slope])


def _design(study: Study, weeks: slice) -> Floats:
    logarithm = np.log(comparison_cases(study)[weeks])
    return np.column_stack([np.ones_like(logarithm), logarithm])


def _cases(study: Study, logarithm: Floats) -> Floats:
    if not logarithm.max() < np.log(1e13):
        raise InputError(
            f"Cases at ages {study.data.label(study.reference)} from the week of "
            f"{study.data.day(study.calibration_start)} are too few or too even to predict the other groups from. "
            "Calibrate on more weeks, or use wider age groups."
        )
    return np.exp(logarithm)


def _regress(design: Floats, cases: Floats) -> Regression:
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    with warnings.catch_warnings(action="ignore"):  # A perfect fit is reported as separation.
        result = GLM(cases, design, family=Poisson()).fit()
    dispersion = float(result.pearson_chi2 / result.df_resid)
    return Regression(result.params, result.cov_params() * dispersion, dispersion, design, cases)


def _check_calibration(study: Study) -> None:
    data, first, fewest = study.data, study.calibration_start, default("fewest_calibration_weeks")
    comparison, ages = comparison_cases(study), data.label(study.reference)
    for group, start in zip(study.groups, study.starts, strict=True):
        if start - first < fewest:
            chosen = "calibration_start" if study.scenario.calibration_start else "start"
            raise InputError(
                f"The calibration period is too short: counting starts for {data.place(group, start)}, which leaves "
                f"{max(start - first, 0)} of the {fewest} weeks needed from {data.day(first)} to compare them with "
                f"ages {ages}. Give earlier weeks, or start later.",
                chosen if study.variant.name == "base" else "variant",
            )
    for week in first + np.flatnonzero(comparison[first : study.stop] == 0)[:1]:
        raise InputError(
            f"The comparison group, ages {ages}, has no cases in the week of {data.day(week)}, so nothing can be "
            "predicted from it. Choose a wider comparison group or dates that leave that week out, or use the "
            "alternative model."
        )
    for group, start in zip(study.groups, study.starts, strict=True):
        period = f"from the week of {data.day(first)} to that of {data.day(start - 1)}"
        if np.ptp(comparison[first:start]) == 0:
            raise InputError(
                f"The comparison group, ages {ages}, has the same number of cases every week {period}. Calibrate on "
                "weeks in which cases rose or fell."
            )
        if np.count_nonzero(data.counts["cases"][group, first:start]) < 3:
            raise InputError(
                f"Ages {data.bands[group].label} have cases in fewer than three weeks {period}, too few to calibrate "
                "on. Merge them with another age group, or calibrate on more weeks."
            )
