"""What a reader must know about one estimate. These sentences are stored, so they hold no surveillance counts."""

from collections.abc import Iterator, Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.impact import alternative, primary
from vaxdash.impact.defaults import Outcome, day_text, default
from vaxdash.impact.products import AGAINST, MRNA
from vaxdash.impact.results import Course, Total
from vaxdash.impact.study import Study
from vaxdash.phrases import listing, number, percent

_WORTH_SAYING = 0.05
"""The share of an estimate that something must account for before it gets a warning."""


def cautions(
    study: Study, totals: Mapping[Outcome, Total], courses: Mapping[Outcome, Course], unclipped: Floats
) -> tuple[str, ...]:
    """`unclipped` is the averted cases by group and week before any week is raised to its observed count."""
    if study.scenario.model == "primary":
        own = [*_comparison(study), *_early(study, courses["cases"]), *_clipping(study, unclipped)]
    else:
        own = list(_products(study))
    return (*study.notes, *own, *_capped(totals), *study.data.notes)


def _comparison(study: Study) -> Iterator[str]:
    cases, ages = primary.comparison_cases(study), study.data.label(study.reference)
    calibrated, later = cases[study.calibration_start : study.era.start], cases[study.era]
    above, below = np.sum(later > calibrated.max()), np.sum(later < calibrated.min())
    if above or below:
        peak = f", and reached {number(later.max() / calibrated.max(), 2)} times its top" if above else ""
        yield (
            f"The model extrapolates in {above + below} of {len(later)} weeks: cases at ages {ages} were above the "
            f"range it was calibrated on in {above} and below it in {below}{peak}."
        )
    if study.data.vaccinated[study.reference, study.era].any():
        coverage = study.coverage(study.reference)[-1]
        share = "Part" if np.isnan(coverage) else percent(coverage, int(coverage < 0.01))
        yield f"{share} of the comparison group, ages {ages}, was vaccinated by the end, which lowers the estimate."


def _early(study: Study, course: Course) -> Iterator[str]:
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
        worst, share = raised.argmax(), np.maximum(-averted, 0).sum() / max(np.maximum(averted, 0).sum(), 1e-9)
        effect = "more than the whole estimate" if share > 1 else f"{percent(share, 1)} of the averted cases"
        yield (
            f"Weeks with more cases than predicted count as zero averted: {raised[worst]} of "
            f"{study.counted[worst].sum()} at ages {study.data.bands[study.groups[worst]].label}. Over all ages, this "
            f"clipping accounts for {effect}."
        )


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


def _capped(totals: Mapping[Outcome, Total]) -> Iterator[str]:
    capped = [
        f"{outcome} at {listing(groups)}"
        for outcome, total in totals.items()
        if (groups := [total.groups[row] for row in np.flatnonzero((total.adjusted_reduction_pct >= 100).any(axis=1))])
    ]
    if capped:
        yield (
            f"The reduction adjusted for coverage, or its upper bound, is capped at 100% for {'; '.join(capped)}. "
            "That is more than direct protection can explain."
        )
