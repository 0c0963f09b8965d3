"""The study's California, with the checks that public counts and the study's own windows allow."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.built_in.united_states import END, ReferenceData
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.check_tables import check_table
from vaxdash.risk.fitting.hazards import fit_hazards, hazard_ratios
from vaxdash.risk.fitting.window_checks import stability_check, window_label
from vaxdash.risk.jurisdiction import Check, Jurisdiction

REFERENCE_LEVELS = {"age": "50-59"}
"""Children's deaths are few, and suppressed in public counts, so they make a poor reference."""


def build_california(id: str, reference: ReferenceData) -> Jurisdiction:
    study = build_jurisdiction(id, *reference.california())
    public = build_jurisdiction(id, *reference.california_from_margins())
    reported = public.epidemic.deaths.sum()
    remark = f" The study's line list is confidential, so this is from a fit to {reported:,.0f} reported deaths."
    checks = {
        **study.epidemic.checks,
        **{
            name: replace(public.epidemic.checks[name], statement=public.epidemic.checks[name].statement + remark)
            for name in ("incidence", "fitted_against_observed", "back_test", "back_test_forecast")
        },
        "stability": _published_stability(reference.published_hazard_ratios()),
        "public_margins": _public_margins(study, public),
    }
    return replace(study, fitted=replace(study.epidemic, checks=checks))


def _published_stability(published: pd.DataFrame) -> Check:
    ratios = published[published["factor"] != "baseline"].copy()
    ratios["window"] = [window_label(date.fromisoformat(start), END) for start in ratios.pop("window_start")]
    return stability_check(ratios, " These are the study's own fits, to windows that overlap.")


def _public_margins(study: Jurisdiction, public: Jurisdiction) -> Check:
    theirs, ours = (hazard_ratios(each, fit_hazards(each), REFERENCE_LEVELS) for each in (study, public))
    frame = ours.assign(study=theirs["value"]).iloc[1:].round(6)
    regions = frame[frame["factor"] == "region"]
    correlation = np.corrcoef(np.log(regions[["value", "study"]]).T)[0, 1]
    error = (regions["value"] / regions["study"] - 1).abs()[regions["low"].notna()].median()
    statement = (
        f"Fitted to public counts alone, the regions' log hazard ratios correlate with the study's at {correlation:.2f}"
        f", and half are within {phrases.percent(error)}. The states are built in this way."
    )
    return Check(statement, check_table("public_margins", frame))
