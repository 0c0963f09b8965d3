"""Our results against the printed tables of Kohli et al. (2020)."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support.economic_scenarios import analysed
from vaxdash.economics import EconomicScenario, calibrate_tree, evaluate, rebuild
from vaxdash.economics.care import FOLDER, care_tree, death_loss
from vaxdash.economics.defaults import ALTERNATIVE_TREES, BANDS, CONDITIONS, default
from vaxdash.views.economics.published import PUBLISHED, beside_published

WORDS = ("dominates", "not possible")


@pytest.fixture(scope="module")
def rows():
    compared = beside_published()
    return compared[~compared["analysis"].str.startswith("tree_")]


def tolerance(row):
    """The accuracy that the printed rounding and the inferred inputs allow, as arguments of `approx`."""
    if row.table == "2":
        return {"abs": 1}
    if row.table == "3" and row.quantity.endswith("_pct"):
        return {"abs": 0.6}
    if row.table == "3":
        return {"rel": 0.0015 if row.supply in ("none", "immediate") else 0.001 if row.strategy == "age" else 0.005}
    if row.table in ("A3", "A4"):
        return {"rel": {"all": 0.002, "0-9": 0.07, "10-17": 0.07}.get(row.age_band, 0.025)}
    if row.table == "A7":
        return {"rel": 0.06 if row.strategy == "occupation" or row.analysis == "base" else 0.05}
    return {"abs": 1}


def agrees(row):
    if row.published in WORDS or isinstance(row.ours, str):
        return row.ours == row.published
    if (row.table, row.quantity) == ("2", "icer"):
        return float(f"{row.ours:.2g}") == float(row.published)
    return row.ours == pytest.approx(float(row.published), **tolerance(row))


@pytest.mark.parametrize(("table", "size"), [("2", 23), ("3", 141), ("A3", 40), ("A4", 40), ("A7", 205), ("A8", 39)])
def test_every_reproducible_figure_of_the_table_is_reproduced(rows, table, size):
    printed = list(rows[rows["table"] == table].itertuples())
    assert len(printed) == size
    assert [row for row in printed if not agrees(row)] == []


@pytest.mark.parametrize(
    ("analysis", "fields"),
    [
        ("base", {}),
        ("price_100", {"price": 100}),
        ("efficacy_50", {"efficacy": 0.5}),
        ("costs_commercial", {"payer": "commercial"}),
        ("incidence_younger", {"incidence": "younger"}),
        ("undetected_1.5", {"undetected_ratio": 1.5}),
    ],
)
def test_setting_a_field_gives_the_same_as_its_sensitivity_analysis(rows, analysis, fields):
    expected = rows.query("table == 'A7' and strategy == 'risk' and analysis == @analysis")
    result = evaluate(EconomicScenario(strategy="risk", **fields)).query("quantity == 'icer'")
    assert result["tier"].tolist() == expected["tier"].tolist()
    assert result["value"].tolist() == pytest.approx(expected["ours"].tolist())


def test_the_headline_results_match_an_independent_implementation():
    base, scarce = analysed().overall, analysed(strategy="risk", supply="low").overall
    for burden, expected in [
        (base.unvaccinated, (264_661.7, 726_521.6, 3_604_304.6, 20_638.41)),
        (base.vaccinated, (179_841.2, 520_819.3, 2_762_698.9, 14_785.36)),
        (scarce.vaccinated, (204_298.6, 594_879.2, 3_153_114.3, 16_894.94)),
    ]:
        found = (burden.deaths, burden.hospitalizations, burden.detected_infections, burden.treatment_cost / 1e6)
        assert found == pytest.approx(expected, rel=1e-6)
    assert (base.icer, base.threshold_price) == pytest.approx((8214.56, 150.46), abs=0.005)


def test_a_death_loses_fewer_qalys_with_age_and_with_discounting():
    expected = [26.936, 25.545, 23.635, 21.021, 18.156, 14.937, 12.536, 10.748, 7.846, 3.324]
    assert death_loss(0.03) == pytest.approx(expected, abs=0.0005)
    assert (death_loss(0) > death_loss(0.03)).all()


@pytest.mark.parametrize("incidence", ["base", "worst", "best", "younger"])
def test_calibrated_attack_rates_give_the_target_deaths(incidence):
    targets = default("death_targets")[incidence]
    analysis = analysed(incidence=incidence, death_targets=targets)
    rates = analysis.attack_rates().set_index("age_band")
    assert rates["group_deaths"].tolist() == pytest.approx(rates["group_death_target"].tolist(), rel=1e-9)
    assert analysis.overall.unvaccinated.deaths == pytest.approx(sum(targets.values()), rel=1e-9)
    factor = rates["weekly_attack_rate"] / rates["published_attack_rate"]
    assert factor["60-64"] == pytest.approx(factor["65-69"])


def test_the_tree_calibration_recovers_fatality_and_brackets_it():
    calibration = calibrate_tree(seed=1)
    strata = calibration.strata
    assert calibration.warnings == []
    assert strata["best_fit"].tolist() == pytest.approx(strata["target"].tolist(), rel=0.01)
    assert (strata["low_mort_high_vent"] < strata["target"]).all()
    assert (strata["high_mort_low_vent"] > strata["target"]).all()
    for tree in calibration.trees.values():
        assert tree.level_share.sum(axis=-1) == pytest.approx(1)
        assert (np.diff(tree.death_risk) >= 0).all()
        in_hospital = (tree.level_share * tree.death_risk)[..., 1:].sum(axis=-1) / tree.case_fatality
        assert ((in_hospital >= 0.5) & (in_hospital <= 0.9)).all()
    fewer, more = (calibration.trees[f"low_mort_{use}_vent"].level_share[..., -1] for use in ("low", "high"))
    assert (fewer < more).all()


def test_a_stratum_with_no_kept_point_is_reported_and_keeps_the_published_tree():
    calibration = calibrate_tree(samples=3)
    empty = calibration.strata.query("points_kept == 0")
    assert len(calibration.warnings) == len(empty) > 0
    assert empty["best_fit"].tolist() == empty["target"].tolist()


def test_the_precomputed_files_are_what_the_command_builds(reference, tmp_path):
    rebuild.main([str(reference / "data/economics/life_table.csv"), "--out", str(tmp_path)])
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(path.name for path in FOLDER.iterdir())
    for path in tmp_path.iterdir():
        built, shipped = (pd.json_normalize(json.loads(each.read_text())) for each in (path, FOLDER / path.name))
        assert list(built) == list(shipped)
        for name in built:
            assert built[name][0] == pytest.approx(shipped[name][0], abs=2e-9)


def test_the_shipped_trees_cover_every_stratum():
    assert {care_tree(name).death_risk.shape for name in ALTERNATIVE_TREES} == {(len(BANDS), len(CONDITIONS), 4)}


def test_the_printed_results_are_copied_faithfully(reference):
    assert PUBLISHED.read_text() == (reference / "published/economics.csv").read_text()
