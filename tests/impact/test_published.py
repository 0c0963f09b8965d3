"""Tan et al. (2022), from the authors' data."""

import gzip
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.impact_data import averted, run
from vaxdash import InputError, impact
from vaxdash.impact import rebuild
from vaxdash.impact.products import known_products, subclinical_shares
from vaxdash.impact.stored import SHIPPED, california
from vaxdash.views.impact.published import KEYS, beside_published

OURS, THEIRS = ["value", "low", "high"], ["repo_value", "repo_low", "repo_high"]


@pytest.fixture(scope="module")
def data(reference):
    return impact.read_data(reference / "data" / "impact", "California")


@pytest.fixture(scope="module")
def targets(reference):
    rows = pd.read_csv(reference / "published" / "impact.csv").drop(columns=OURS)
    return rows[~rows["note"].isin(["wrong_denominator", "inputs_unavailable"])]


def gaps(targets, table):
    """Whether each row is a count, and its gaps in its own unit and as a share."""
    rows = targets.merge(table, on=KEYS, validate="one_to_one")
    assert len(rows) == len(targets) > 0
    gap = np.abs(rows[OURS].to_numpy() - rows[THEIRS].to_numpy())
    return (rows["quantity"] == "averted").to_numpy(), gap, gap / rows[THEIRS].to_numpy()


@pytest.fixture(scope="module")
def with_their_draws(data):
    return impact.sensitivity(data=data).table()


def test_every_primary_row_is_matched_to_its_rounding(targets, with_their_draws):
    counts, gap, _ = gaps(targets[targets["model"] == "primary"], with_their_draws)
    assert gap[counts].max() <= 5
    assert gap[~counts].max() <= 0.5


@pytest.mark.parametrize(
    ("variant", "most"), [("base", 10), ("waning_natural", 21), ("literature_risk", 5), ("severe_ve", 20)]
)
def test_the_alternative_rows_are_matched_with_the_authors_draws(targets, with_their_draws, variant, most):
    counts, gap, _ = gaps(targets.query("model == 'alternative' and variant == @variant"), with_their_draws)
    assert gap[counts].max() <= most
    assert gap[~counts].max() <= 0.5


@pytest.mark.parametrize(("variant", "most"), [("age_eligibility", 0.005), ("delta_ve", 0.0051)])
def test_the_rows_whose_draws_were_not_saved_are_matched_to_half_a_percent(targets, with_their_draws, variant, most):
    counts, gap, share = gaps(targets.query("model == 'alternative' and variant == @variant"), with_their_draws)
    assert share[counts].max() <= most
    assert gap[~counts].max() <= 0.7


@pytest.mark.parametrize("seed", [0, 1])
def test_the_alternative_rows_are_matched_with_fresh_draws(data, targets, with_their_draws, seed):
    fresh = impact.sensitivity(impact.ImpactScenario(seed=seed), data).table()
    counts, gap, share = gaps(targets[targets["model"] == "alternative"], fresh)
    assert not fresh.equals(with_their_draws)
    assert share[counts, 0].max() <= 0.015
    assert share[counts, 1:].max() <= 0.05
    assert gap[~counts].max() <= 2


def test_the_rows_with_the_wrong_denominator_come_out_at_their_corrected_values(data):
    totals = run(data, variant="child_delta_1.1").totals
    assert totals["hospitalizations"].reduction_pct[:, 0] == pytest.approx([36.7, 41.0, 39.9, 31.4], abs=0.05)
    assert totals["deaths"].adjusted_reduction_pct[:, 0] == pytest.approx([65.9, 100, 78.0, 44.9], abs=0.05)


def test_the_regression_at_18_to_49(data):
    fit = run(data).detail.fits["18-49"]
    assert (fit.intercept, fit.slope, fit.dispersion) == pytest.approx((2.05842, 1.02406, 741.45), rel=1e-5)


def test_the_alternative_model_at_its_mean_parameters(data):
    shares = subclinical_shares() | {
        f"case_{product.code}{number}": share
        for product in known_products().values()
        for number, share in enumerate(product.stages["case"].values(), start=1)
    }
    fixed = replace(data, parameter_draws={name: np.full(100, share.mean) for name, share in shares.items()})
    by_age = run(fixed, model="alternative", draws=100).totals["cases"].averted[1:, 0]
    assert by_age == pytest.approx([78_587, 809_153, 320_134, 190_484], abs=1)


def test_the_repairs_in_california(data):
    assert averted(run(data, clip=False))[:2] == pytest.approx([1_518_237, 918_716], abs=1)
    assert averted(run(data, model="alternative", intervals="draws"))[1:] == pytest.approx(
        [1_194_046, 1_613_917], abs=1
    )
    assert averted(run(data, lag_safe=True), "deaths")[0] == pytest.approx(17_523, abs=1)
    assert averted(run(data, model="alternative", lag_safe=True), "deaths")[0] == pytest.approx(20_409, abs=1)


def test_californias_cases_alone_give_the_same_cases_averted(reference):
    cases = pd.read_csv(reference / "data" / "impact" / "outcomes_weekly.csv").iloc[:, :3]
    estimate = run({"cases.csv": cases})
    assert averted(estimate) == pytest.approx(averted(impact.estimate()), abs=0.01)
    assert "taken to start on 29 November 2020" in estimate.warnings[0]


def test_california_has_no_split_at_30(data):
    with pytest.raises(InputError, match=r"0-29 cannot be made from .* 18-49"):
        run(data, variant="reference_0-29")


def leaves(value):
    if isinstance(value, dict):
        value = list(value.items())
    return [leaf for item in value for leaf in leaves(item)] if isinstance(value, list | tuple) else [value]


def test_the_shipped_estimates_are_what_the_command_builds(reference, tmp_path):
    rebuild.main([str(reference / "data" / "impact"), "--out", str(tmp_path)])
    assert (tmp_path / "manifest.json").read_text() == SHIPPED.with_name("manifest.json").read_text()
    built, shipped = (
        leaves(json.loads(gzip.decompress(path.read_bytes()))["estimates"])
        for path in (tmp_path / SHIPPED.name, SHIPPED)
    )
    assert len(built) == len(shipped)
    # Another machine's last bit may tip a rounding, which moves a stored number by one in its last figure.
    different = [pair for pair in zip(built, shipped, strict=True) if pair[0] != pair[1]]
    assert all(ours == pytest.approx(theirs, rel=0.011, abs=0.011) for ours, theirs in different)
    assert sum(ours != pytest.approx(theirs, rel=1e-6) for ours, theirs in different) < 20


def test_the_shipped_estimates_hold_every_variant_and_repair_and_warn_of_their_weaknesses():
    assert len(california().estimates) == 19 * 12
    said = " ".join(impact.estimate().warnings)
    assert "above the calibrated range in 16 " in said
    assert "16% of the averted cases fall before 10 January 2021" in said
    assert "12-17, 18 of 46 weeks" in said
    assert "capped at 100%" in said
    assert "not yet reported" in said
    assert "not yet reported" not in " ".join(run(None, lag_safe=True).warnings)


def test_the_shipped_estimates_agree_with_the_printed_tables():
    rows = beside_published()
    assert rows.loc[rows["value"].isna(), "variant"].unique().tolist() == ["reference_0-29"]
    counts = rows[(rows["quantity"] == "averted") & rows["value"].notna()]
    assert counts["value"].to_numpy() == pytest.approx(counts["published"].to_numpy(), rel=0.0051, abs=5)
