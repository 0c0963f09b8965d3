"""California and the states, as committed."""

import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import orjson
import pandas as pd
import pytest

import vaxdash
from tests.support.tidy_tables import ratios_of, said
from vaxdash.built_in.united_states import ReferenceData
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.result import estimate
from vaxdash.resources import PRECOMPUTED
from vaxdash.risk.fitting.build import build_jurisdiction
from vaxdash.risk.fitting.hazards import fit_hazards
from vaxdash.risk.table import build_risk_table
from vaxdash.storage import archive, catalog, store

IDS = sorted(path.name.removesuffix(archive.SUFFIX) for path in store.BUILT_IN.glob("*.zip"))


def test_california_and_every_state_are_built_in_within_10_megabytes():
    listed = catalog.list_jurisdictions().set_index("id")
    assert len(IDS) == 52
    assert listed.index[0] == "california"
    assert listed.loc["california", ["people", "regions"]].tolist() == [39_167_117, 32]
    assert listed.loc[IDS[1:], "regions"].sum() == 3142
    assert sum(path.stat().st_size for path in PRECOMPUTED.rglob("*")) < 10e6


def test_what_is_committed_is_what_the_command_builds(cli, reference, tmp_path):
    """Values may differ in the last digit kept, since machines round differently."""
    assert cli("precompute", reference, "--out", tmp_path).code == 0
    for folder in ("countries", "contacts", "outside_checks"):
        for path in (tmp_path / folder).iterdir():
            committed = store.BUILT_IN.parent / folder / path.name
            if path.suffix == ".npz":
                for name, values in np.load(path).items():
                    np.testing.assert_allclose(values, np.load(committed)[name], rtol=1e-4)
            elif path.suffix == ".json":
                assert path.read_bytes() == committed.read_bytes()
    built = tmp_path / "jurisdictions"
    assert sorted(path.name for path in built.iterdir()) == sorted(path.name for path in store.BUILT_IN.iterdir())
    assert (built / "manifest.json").read_bytes() == (store.BUILT_IN / "manifest.json").read_bytes()
    for id in IDS:
        with zipfile.ZipFile(built / f"{id}{archive.SUFFIX}") as new, zipfile.ZipFile(store.path_of(id)) as old:
            assert new.namelist() == old.namelist()
            assert archive.read_manifest(new) == archive.read_manifest(old), id
            for name in old.namelist()[2:]:
                shape = (old.getinfo(name).file_size // 8,)
                ours, theirs = (archive.unpack(each, name, shape, -np.inf, np.inf) for each in (new, old))
                scale = 1e-3 * theirs.max() if name == "people" else 0
                np.testing.assert_allclose(ours, theirs, rtol=2.1e-3, atol=1e-6 + 1e-3 * scale, err_msg=f"{id} {name}")
            ours, theirs = (orjson.loads(each.read("checks.json")) for each in (new, old))
            assert ours.keys() == theirs.keys()
            for name, check in theirs.items():
                assert ours[name]["statement"] == check["statement"]
                frames = (pd.DataFrame(each[name]["columns"]) for each in (ours, theirs))
                pd.testing.assert_frame_equal(*frames, rtol=1e-3, atol=2e-3)


@pytest.mark.parametrize("id", IDS)
def test_intervals_hold_their_expected_values_and_are_of_a_believable_width(id):
    place = catalog.open_jurisdiction(id)
    table, scenario = (
        build_risk_table(place.jurisdiction, lambda: place.hazards),
        vaxdash.Scenario(jurisdiction=id, draws=300),
    )
    result = evaluate(table, scenario, ["age"])
    estimates = estimate(result)
    for value, low, high in (*estimates.burden.values(), *estimates.averted["age"].values()):
        assert 0.4 < low / value < 0.995 and 1.005 < high / value < 2

    people = table.total_by("age", table.stratum_people)
    infected = table.total_by("age", table.stratum_people * table.risks.already_infected)
    overall = infected.sum() / people.sum()
    assert (infected / people < min(3 * overall, 0.4)).all(), "a fraction of a death became an epidemic"
    assert (infected / people > overall / 5).all()


@pytest.mark.parametrize("id", ["california", "us-vt", "us-tx"])
def test_the_shipped_regression_is_the_fit_of_the_shipped_deaths(id):
    place = catalog.open_jurisdiction(id)
    np.testing.assert_allclose(place.hazards.daily_hazard, fit_hazards(place.jurisdiction).daily_hazard, rtol=1e-6)


def test_each_says_what_is_measured_estimated_and_assumed_and_credits_its_sources():
    for id in IDS:
        with zipfile.ZipFile(store.path_of(id)) as content:
            manifest = archive.read_manifest(content)
        assert {note.status for note in manifest.notes} >= {"measured", "estimated", "assumed"}
        assert "5 February 2020 to 30 December 2020" in manifest.notes[0].text
        assert manifest.command.startswith("vaxdash precompute")
        assert any("CC BY 4.0" in source for source in manifest.sources)


def test_california_has_the_studys_groups_deaths_and_quota():
    place = catalog.load_jurisdiction("california")
    sizes = dict(zip(place.population.groups[:-1], place.population.people.sum(axis=(0, 1, 2, 3)), strict=False))
    assert sizes == pytest.approx(load_parameters("united_states")["california_group_sizes"].value, rel=0.002)
    assert place.deaths.sum() == pytest.approx(28_175)
    assert (place.window_days, place.default_quota) == (329, 5_000_000)
    assert place.assumptions.long_term_care_death_share == pytest.approx(8653 / 25_417)
    assert place.checks["recalibration"].table["multiplier_implied"][0] == pytest.approx(2.61, abs=0.005)


def test_california_returns_the_published_ratios_and_nearly_their_intervals(reference):
    published = pd.read_csv(reference / "published/hazard_ratios.csv").query("window_start == '2020-02-05'")
    published = published.set_index(["factor", "level"]).drop("baseline", level="factor")
    ours = ratios_of(catalog.load_jurisdiction("california")).loc[published.index]
    np.testing.assert_allclose(ours["value"], published["value"], rtol=1e-4)
    np.testing.assert_allclose(ours[["low", "high"]], published[["low", "high"]], rtol=0.1)
    assert ours.loc[("region", "Imperial"), ["low", "high"]].tolist() == pytest.approx([3.27, 4.19], abs=0.01)


def test_california_from_public_margins_agrees_with_the_study():
    checks = catalog.load_jurisdiction("california").checks
    ratios = checks["public_margins"].table.set_index(["factor", "level"])
    error = (ratios["value"] / ratios["study"] - 1).abs()
    assert np.corrcoef(np.log(ratios.loc["region", ["value", "study"]]).T)[0, 1] > 0.955
    assert error["region"].median() <= 0.10
    assert error["age"].iloc[2:].max() < 0.25
    assert error["sex"].max() < 0.05
    assert error["race_ethnicity"].max() < 0.125

    later = checks["back_test"].table
    assert later[["predicted", "observed"]].sum().tolist() == pytest.approx([6074, 9532], abs=1)
    assert np.corrcoef(later["predicted"] / later["people"], later["observed"] / later["people"])[
        0, 1
    ] == pytest.approx(0.69, abs=0.02)
    assert "12% of them by region, against 16%" in checks["back_test"].statement


def test_without_shrinking_the_adult_age_ratios_are_within_22_percent_of_the_studys(reference):
    tables, settings = ReferenceData(reference).california_from_margins()
    public = build_jurisdiction("margins", tables, replace(settings, overrides={"prior_deaths": 0.1}))
    ours, study = (ratios_of(each, {"age": "50-59"}) for each in (public, catalog.load_jurisdiction("california")))
    assert (ours["value"] / study["value"] - 1)["age"].iloc[2:].abs().max() < 0.22


def test_strategies_fitted_from_public_margins_are_near_the_studys(reference):
    place = build_jurisdiction("margins", *ReferenceData(reference).california_from_margins())
    table = build_risk_table(place, cache(lambda: fit_hazards(place)))
    published = pd.read_csv(reference / "published/prioritization.csv")
    published = published.query("quantity == 'percent_averted' and objective == 'dalys' and table in ('1', 'S7')")
    results = {
        quota: evaluate(table, vaxdash.Scenario(quota=quota, future_risk="past", life_table="own"))
        for quota in (2_000_000, 5_000_000)
    }
    gaps = [
        abs(100 * results[row.quota].share(row.outcome, row.strategy) - row.value) for row in published.itertuples()
    ]
    assert len(gaps) == 48
    assert max(gaps) < 2


def test_states_with_incomplete_reports_say_so():
    utah, new_york = catalog.load_jurisdiction("us-ut"), catalog.load_jurisdiction("us-ny")
    assert "only 73% of the state's deaths" in said(utah, "warning")
    assert utah.deaths[utah.population.regions.index("Weber")].sum() > 50
    assert "Weber" not in set(utah.checks["fitted_against_observed"].table["level"])
    assert new_york.assumptions.long_term_care_death_share == 0.36
    assert "13%" in said(new_york, "warning")
    assert "3.1% of the group prisoner" in said(catalog.load_jurisdiction("us-tx"), "estimated")
