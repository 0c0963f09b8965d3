"""What a reader must know about one estimate. These sentences are stored, so they hold no surveillance counts."""

from collections.abc import Iterator, Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.impact import alternative, primary, severity
from vaxdash.impact.defaults import ImpactOutcome, default
from vaxdash.impact.products import AGAINST, MRNA
from vaxdash.impact.results import Total, WeeklyOutcome
from vaxdash.impact.study import Study
from vaxdash.phrases import day_text, listing, percent

_WORTH_SAYING = 0.05
"""The share of an estimate that something must account for before it gets a warning."""
_MUCH = 0.25
"""The share that clipping must account for before the estimate as a whole is in doubt."""


def cautions(
    study: Study,
    totals: Mapping[ImpactOutcome, Total],
    courses: Mapping[ImpactOutcome, WeeklyOutcome],
    unclipped: Floats,
) -> tuple[str, ...]:
    """`unclipped` is the averted cases by group and week before any week is raised to its observed count."""
    if study.scenario.model == "primary":
        own = [*_comparison(study), *_early(study, courses["cases"]), *_clipping(study, unclipped)]
    else:
        own = list(_products(study))
    return (*study.notes, *_undosed(study), *own, *_late_reports(study, totals), *_capped(totals), *study.data.notes)


def _undosed(study: Study) -> Iterator[str]:
    data = study.data
    dosed = data.vaccinated[:, : study.stop].sum(axis=1) > 0
    if len(skipped := np.flatnonzero(~dosed & (dosed.cumsum() > 0))):
        ages = listing([data.bands[group].label for group in skipped])
        yield f"The data hold no doses at ages {ages}, though younger people have some. Check that no rows are missing."


def _comparison(study: Study) -> Iterator[str]:
    cases, ages = primary.comparison_cases(study), study.data.label(study.reference)
    side = primary.extrapolation(study)
    if side.any():
        peak = cases[study.era].max() / cases[study.calibration_start : study.era.start].max()
        sides = {
            f"above the calibrated range in {np.sum(side > 0)}": side.max() > 0,
            f"below {'it' if side.max() > 0 else 'the calibrated range'} in {np.sum(side < 0)}": side.min() < 0,
        }
        were = " and ".join(text for text, occurs in sides.items() if occurs)
        reach = f" At their peak they were {peak:.1f} times its top." if side.max() > 0 else ""
        yield f"The model extrapolates: cases at ages {ages} were {were} of the {len(side)} weeks counted.{reach}"
    if study.data.vaccinated[study.reference, study.era].any():
        coverage = study.coverage(study.reference)[-1]
        share = "Part" if np.isnan(coverage) else percent(coverage, int(coverage < 0.01))
        yield f"{share} of the comparison group, ages {ages}, was vaccinated by the end, which lowers the estimate."


def _early(study: Study, course: WeeklyOutcome) -> Iterator[str]:
    averted, limit = course.averted[0, :, 0], default("low_coverage")
    early = course.coverage[0] < limit
    if averted.sum() > 0 and (share := averted[early].sum() / averted.sum()) >= _WORTH_SAYING:
        day = day_text(study.data.day(study.era.start + early.sum()))
        yield (
            f"{percent(min(share, 1))} of the averted cases fall before {day}, when under {percent(limit)} of people "
            "had a dose. Vaccination is unlikely to explain those."
        )


def _clipping(study: Study, unclipped: Floats) -> Iterator[str]:
    averted = unclipped * study.counted
    raised = (averted < 0).sum(axis=1)
    if study.scenario.clip and raised.any():
        worst = raised.argmax()
        share = np.maximum(-averted, 0).sum() / max(np.maximum(averted, 0).sum(), 1e-9)
        part = "under 0.1%" if share < 0.0005 else percent(share, 1)
        effect = "more than the whole estimate" if share > 1 else f"{part} of all averted cases"
        yield (
            f"At ages {study.data.bands[study.groups[worst]].label}, {raised[worst]} of {study.counted[worst].sum()} "
            f"weeks had more cases than predicted and count as zero. Such clipping gives {effect}."
        )
        if share >= _MUCH:
            yield "Clipping shows a benefit even where there is none. Turn it off before you quote this estimate."


def _products(study: Study) -> Iterator[str]:
    data = study.data
    unsplit = [data.bands[group].label for group in study.groups if group not in data.pfizer_shares]
    if MRNA in data.first_doses and MRNA not in data.products and unsplit:
        yield f"At ages {listing(unsplit)}, {percent(default('pfizer_share'))} of mRNA doses are taken to be Pfizer's."
    for against in {"delta_ve": ["delta"], "severe_ve": ["hosp", "death"]}.get(study.variant.name, []):
        if lacking := [each.label for each, _ in alternative.doses_by_product(study) if against not in each.stages]:
            yield f"For {listing(lacking)}, the figures for infection also stand for {AGAINST[against]}."
    if study.scenario.intervals == "bootstrap":
        yield "This model has no calibration to resample, so its intervals come from each draw's total."


def _late_reports(study: Study, totals: Mapping[ImpactOutcome, Total]) -> Iterator[str]:
    scenario, (distinct, month_of) = study.scenario, severity.months(study)
    if scenario.lag_safe or "deaths" not in totals or study.variant.name in ("literature_risk", "severe_ve"):
        return
    groups = [study.groups[position] for position in study.severe]
    cases, deaths = (study.data.counts[name][groups, study.era] for name in ("cases", "deaths"))
    unreported = severity.monthly_risks(study, "deaths")[:, month_of[study.era]] * cases - deaths
    late = (unreported * study.counted[study.severe])[:, month_of[study.era] >= len(distinct) - scenario.lag_months]
    averted = totals["deaths"].averted[0, 0]
    if averted > 0 and (share := late.sum() / averted) >= _WORTH_SAYING:
        yield (
            f"About {percent(min(share, 1))} of the averted deaths may be deaths not yet reported. The lag-safe repair "
            "leaves them out."
        )


def _capped(totals: Mapping[ImpactOutcome, Total]) -> Iterator[str]:
    outcomes_by_ages: dict[str, list[str]] = {}
    for outcome, total in totals.items():
        if len(rows := np.flatnonzero((total.adjusted_reduction_pct >= 100).any(axis=1))):
            outcomes_by_ages.setdefault(listing([total.groups[row] for row in rows]), []).append(outcome)
    if outcomes_by_ages:
        capped = "; ".join(f"{listing(outcomes)} at {ages}" for ages, outcomes in outcomes_by_ages.items())
        yield f"The reduction adjusted for coverage, or its upper bound, is capped at 100% for {capped}."
