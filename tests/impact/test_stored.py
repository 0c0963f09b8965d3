"""Stored results: what they keep, what they leave out, and what is refused."""

import gzip
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.impact_data import OUTCOMES, averted, read, run, tables
from vaxdash import InputError, impact

SAMPLE = Path(__file__).parents[1] / "samples" / "impact-result-v1.json"
SETTINGS = {"draws": 100, "end": "2021-09-01"}


@pytest.fixture(scope="module")
def text():
    return impact.store(impact.example(), impact.ImpactScenario(lag_safe=True, **SETTINGS)).to_json()


@pytest.fixture(scope="module")
def opened(text):
    return impact.read_data({"result.json": text.encode()})


@pytest.mark.parametrize(
    "choices", [{}, {"model": "alternative", "variant": "delta_ve", "lag_safe": True}, {"intervals": "bootstrap"}]
)
def test_a_stored_result_gives_the_estimates_that_it_was_made_with(opened, choices):
    stored, live = run(opened, **choices), run(impact.example(), **choices, **SETTINGS)
    pd.testing.assert_frame_equal(stored.table(), live.table(), atol=0.0051, rtol=0)
    assert (stored.warnings, stored.scenario, stored.synthetic) == (live.warnings, live.scenario, True)


def test_it_holds_weekly_estimates_but_neither_observed_nor_no_vaccine_counts(text, opened):
    stored, live = run(opened).weekly(), run(impact.example(), **SETTINGS).weekly()
    assert stored["averted"].to_numpy() == pytest.approx(live["averted"].to_numpy(), rel=0.005)
    assert set(live) - set(stored) == {"observed", "without_vaccine"}
    assert "observed" not in text


def test_a_result_too_large_to_open_again_keeps_every_total_and_the_weeks_that_matter_most(text, opened, monkeypatch):
    monkeypatch.setattr("vaxdash.impact.stored.MAX_BYTES", len(text) // 3)
    smaller = impact.store(impact.example(), impact.ImpactScenario(lag_safe=True, **SETTINGS)).to_json()
    again = impact.read_data({"result.json": smaller.encode()})

    for whole, thinned in zip(opened.estimates, again.estimates, strict=True):
        pd.testing.assert_frame_equal(whole.table(), thinned.table())
    for choices in ({"lag_safe": True}, {}, {"model": "alternative"}):
        pd.testing.assert_frame_equal(run(again, **choices).weekly(), run(opened, **choices).weekly())


def test_a_result_as_large_as_the_first_release_could_write_opens(text, opened):
    again = impact.read_data({"result.json": text.encode().ljust(45_000_000)})
    assert len(again.estimates) == len(opened.estimates)


def test_a_bound_that_would_equal_minus_the_observed_count_is_not_stored():
    cases = tables()[OUTCOMES].iloc[:, :3]
    cases["cases"] = np.random.default_rng(0).binomial(cases["cases"], np.where(cases["age_group"] == "0-11", 1, 0.005))
    stored = impact.store(read({"small.csv": cases}), impact.ImpactScenario(draws=100))
    assert run(stored).detail is not None
    assert run(stored, intervals="bootstrap", clip=False).detail is None


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"start": "2021-01-03"}, "start"),
        ({"variant": "reference_0-29"}, "variant"),
        ({"variant": "delta_ve"}, "variant"),
    ],
)
def test_what_a_stored_result_cannot_answer_is_refused_by_name(settings, field):
    with pytest.raises(InputError) as refusal:
        run(None, **settings)
    assert refusal.value.field == field


def test_the_sample_of_version_1_opens():
    estimate = run(impact.read_data(SAMPLE))
    assert (estimate.place, estimate.reference) == ("Sampleton", "0-11")
    assert averted(estimate)[0] == pytest.approx(
        estimate.weekly().query("age_group == '50+'")["averted"].sum(), rel=0.005
    )
    assert list(run(impact.read_data(SAMPLE), model="alternative").detail.effectiveness) == ["Twodose", "Onedose"]


def changed(change):
    document = json.loads(SAMPLE.read_text())
    change(document)
    return json.dumps(document).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: SAMPLE.read_bytes()[:500], "cut short"),
        (lambda: b"[1, 2]", "not a stored impact result"),
        (lambda: gzip.compress(b" " * 30_000_000, 1), "too large"),
        (lambda: changed(lambda document: document.update(version=2)), "version 2 of the format.*Upgrade"),
        (lambda: changed(lambda document: document["estimates"][0]["totals"]["cases"]["averted"].pop()), "damaged"),
        (lambda: changed(lambda document: document["estimates"][0].update(end="2022-01-01")), "damaged"),
        (lambda: changed(lambda document: document["estimates"][0]["totals"]["cases"].update(averted={})), "damaged"),
    ],
)
def test_a_file_that_is_not_a_sound_result_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        impact.read_data({"result.json": content()})


def test_a_variant_as_published_keeps_its_weekly_estimates(opened):
    assert len(impact.estimate(impact.ImpactScenario(variant="literature_risk"), opened).weekly()) > 100
