"""Both models, on data whose answer is known."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.impact_data import DOSES, OUTCOMES, PEOPLE, averted, read, run, tables
from vaxdash import impact
from vaxdash.ages import AgeBand
from vaxdash.impact import primary
from vaxdash.impact.defaults import INTERVALS, MODELS
from vaxdash.impact.products import Product, UncertainShare
from vaxdash.impact.study import plan
from vaxdash.intake.impact.example import expected_cases, simulate

FIRST = date(2031, 1, 6)


def two_groups(children, adults):
    bands = (AgeBand(0, 14), AgeBand(15))
    return impact.Surveillance("Testland", FIRST, bands, {"cases": np.array([children, adults], dtype=float)})


@pytest.fixture(scope="module")
def useless_vaccine():
    return simulate(effect=0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("outcome", ["cases", "hospitalizations", "deaths"])
def test_the_known_effect_is_recovered(model, outcome):
    estimate = run(impact.example(), model=model, clip=False)
    value, low, high = averted(estimate, outcome)
    truth = estimate.observed.truly_averted[outcome][0]
    assert low < truth < high
    assert value == pytest.approx(truth, rel=0.06)


@pytest.mark.parametrize("model", MODELS)
def test_the_known_effect_is_recovered_at_every_age_from_counts_without_noise(model):
    estimate = run(replace(impact.example(), counts={"cases": expected_cases(1)}), model=model, clip=False)
    assert estimate.totals["cases"].averted[:, 0] == pytest.approx(estimate.observed.truly_averted["cases"], rel=0.1)


@pytest.mark.parametrize("intervals", INTERVALS)
def test_the_primary_model_finds_nothing_when_vaccination_does_nothing(useless_vaccine, intervals):
    estimate = run(useless_vaccine, clip=False, intervals=intervals)
    for total in estimate.totals.values():
        assert total.averted[0, 1] < 0 < total.averted[0, 2]
        assert abs(total.reduction_pct[0, 0]) < 3


def test_the_alternative_model_finds_nothing_when_vaccination_does_nothing(useless_vaccine):
    unclipped = run(useless_vaccine, model="alternative", clip=False)
    assert unclipped.totals["cases"].averted == pytest.approx(0, abs=1e-6)
    assert abs(unclipped.totals["deaths"].reduction_pct[0, 0]) < 1
    assert averted(run(useless_vaccine, model="alternative", lag_safe=True), "deaths") == pytest.approx(0, abs=1e-6)


def test_clipping_alone_shows_a_benefit_and_says_so(useless_vaccine):
    estimate = run(useless_vaccine)
    assert averted(estimate)[1] > 0
    assert any("clipping gives" in warning for warning in estimate.warnings)
    assert any("Turn it off before you quote" in warning for warning in estimate.warnings)


def test_the_under_30_variant_runs_on_data_with_that_split():
    estimate = run(impact.example(), variant="reference_0-29")
    assert (estimate.reference, estimate.totals["cases"].groups) == ("0-29", ("30+", "30-49", "50-64", "65+"))
    assert 0 < averted(estimate)[0] < estimate.observed.truly_averted["cases"][0]
    assert any("comparison group, ages 0-29, was vaccinated" in warning for warning in estimate.warnings)


def test_adults_who_had_thrice_the_childrens_cases_and_now_have_twice_were_spared_a_third():
    children = np.array([10, 20, 30, 40, 50, 60, 70, 80, 40, 200])
    estimate = run(two_groups(children, children * ([3] * 8 + [2] * 2)), start=FIRST + timedelta(weeks=8))
    assert estimate.table()[["age_group", "quantity"]].to_numpy().tolist() == [
        ["15+", "averted"],
        ["15+", "reduction_pct"],
    ]
    assert estimate.table()["value"].tolist() == pytest.approx([240, 100 / 3])
    assert estimate.weekly()["extrapolated"].tolist() == [False, True]


def literal_alternative(cases, doses, people, per_case, effectiveness):
    """The published equations, a week at a time."""
    infections, weeks = per_case * cases, range(len(cases))
    never_infected, infected_without, ratios = [], 0, []
    for week in weeks:
        past = infections[:week].sum()
        vaccinated_after_infection = sum(doses[each] * (1 - never_infected[each]) for each in range(week))
        never_infected.append(1 - (past - vaccinated_after_infection) / (people - doses[: week + 1].sum()))
        protected = sum(never_infected[each] * doses[each] * effectiveness(week - each) for each in range(week + 1))
        ratios.append((people - infected_without) / (people - past - protected))
        infected_without += ratios[-1] * infections[week]
    return (np.array(ratios) - 1) * cases


@given(st.lists(st.tuples(st.integers(0, 200), st.integers(1, 3000)), min_size=2, max_size=15), st.floats(0, 1))
def test_the_alternative_model_equals_its_equations_written_out(weeks, completion):
    cases, doses = np.array(weeks, dtype=float).T
    data = replace(
        two_groups(cases, cases),
        first_doses={"ours": np.array([0 * doses, doses])},
        population=np.array([1e5, 1e5]),
        products={
            "ours": Product(
                "Ours",
                "O",
                completion,
                {"case": {1: UncertainShare(0.4), 3: UncertainShare(0.9), 8: UncertainShare(0.6)}},
            )
        },
        parameter_draws={name: np.full(100, 0.2) for name in ("sub_0_18", "sub_19_59", "sub_60")},
    )

    def effectiveness(since):
        return (
            0 if since < 1 else (1 - completion) * 0.4 + completion * (0.4 if since < 3 else 0.9 if since < 8 else 0.6)
        )

    expected = literal_alternative(cases, doses, 1e5, 1.25, effectiveness)
    assert run(data, model="alternative", draws=100).weekly()["averted"].to_numpy() == pytest.approx(expected, abs=1e-8)


def test_the_bootstraps_own_fit_agrees_with_statsmodels():
    first, second, *_ = primary.calibrate(plan(impact.example(), impact.ImpactScenario()))
    assert primary.refit(first, second.cases[:, None])[:, 0] == pytest.approx(second.coefficients)


def test_longer_blocks_widen_the_interval_when_errors_come_in_runs():
    weeks = np.arange(60)
    children = 1000 * (1.5 + np.sin(weeks / 2))
    data = two_groups(children, 3 * children * (1 + 0.1 * np.sin(weeks / 4.1)))
    settings = {"start": FIRST + timedelta(weeks=30), "intervals": "bootstrap", "clip": False}
    single, blocks = (np.ptp(averted(run(data, block_weeks=length, **settings))[1:]) for length in (1, 6))
    assert blocks > 1.7 * single


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("intervals", INTERVALS)
def test_intervals_leave_the_estimate_alone_and_the_curves_add_up_to_it(model, intervals):
    settings = {"model": model, "variant": "age_eligibility", "draws": 200}
    estimate, published = run(impact.example(), intervals=intervals, **settings), run(impact.example(), **settings)
    for outcome, total in estimate.totals.items():
        course = estimate.detail.courses[outcome]
        assert total.averted[:, 0] == pytest.approx(published.totals[outcome].averted[:, 0])
        assert total.averted[:, 0] == pytest.approx(course.averted[..., 0].sum(axis=1))
        assert total.averted[0] == pytest.approx(course.cumulative[-1])
        assert (total.averted[:, 1] < total.averted[:, 0]).all() and (total.averted[:, 0] < total.averted[:, 2]).all()


def test_the_same_seed_gives_the_same_numbers_and_another_gives_others():
    first, again, other = (averted(run(impact.example(), intervals="bootstrap", seed=seed))[1] for seed in (1, 1, 2))
    assert first == again != other


def test_late_reports_count_as_lives_saved_unless_lag_safe():
    late = tables()
    late[OUTCOMES].loc[late[OUTCOMES]["week_start"] >= "2021-10-03", "deaths"] = 0
    complete, incomplete = read(tables()), read(late)
    assert averted(run(incomplete), "deaths")[0] > averted(run(complete), "deaths")[0] + 50
    assert averted(run(incomplete, lag_safe=True), "deaths") == pytest.approx(
        averted(run(complete, lag_safe=True), "deaths")
    )


@pytest.mark.parametrize("model", MODELS)
def test_another_decade_gives_the_same_answer(model):
    moved, shift = tables(), date(2048, 6, 7) - date(2020, 6, 7)  # The calendar repeats after 28 years.
    for name, column in ((OUTCOMES, "week_start"), (DOSES, "week_start"), (PEOPLE, "eligible_from")):
        moved[name][column] = pd.to_datetime(moved[name][column]) + shift
    pd.testing.assert_frame_equal(run(moved, model=model).table(), run(impact.example(), model=model).table())


def test_every_variant_runs_on_the_example_and_changes_something():
    comparison = impact.sensitivity(impact.ImpactScenario(draws=200), impact.example())
    deaths = {round(averted(each, "deaths")[0], 3) for each in comparison.estimates}
    assert comparison.left_out == ()
    assert (len(comparison.estimates), len(deaths)) == (20, 19)  # The first of the starts is the main analysis's.


def test_the_settings_choose_the_weeks_and_groups():
    estimate = run(
        impact.example(),
        start="2021-01-06",
        end="2021-08-03",
        calibration_start="2020-09-01",
        reference="under 18",
        severe_from_age=50,
    )
    assert (estimate.start, estimate.end, estimate.reference) == (date(2021, 1, 3), date(2021, 8, 7), "0-17")
    assert len(estimate.detail.fits["65+"].relative) == 18
    assert estimate.totals["deaths"].groups == ("50+", "50-64", "65+")


@pytest.mark.parametrize(("intervals", "block"), [("draws", 1), ("bootstrap", 1), ("bootstrap", 6)])
def test_an_interval_has_the_width_that_uncorrelated_errors_give_in_theory(intervals, block):
    """Over m weeks at the calibration's mean, a total varies by s² m² / n from the fit, and by s² m from noise.

    The errors are a Legendre sequence: at every lag its correlation is -1 / (n - 1), which a block takes with it.
    """
    n, m = 31, 29
    squares = {week**2 % n for week in range(n)}
    errors = np.array([300.0 if week in squares else -300.0 for week in range(n)])
    unrelated = np.roll(errors, 15) - errors.mean()
    children = 10_000 + np.pad(3 * unrelated, (0, m))
    data = two_groups(children, 3 * children + np.pad(errors, (0, m)))
    estimate = run(
        data,
        calibration_start=FIRST,
        start=FIRST + timedelta(weeks=n),
        intervals=intervals,
        block_weeks=block,
        clip=False,
        draws=10_000,
    )
    scatter = errors - np.polyval(np.polyfit(children[:n], errors, 1), children[:n])
    weeks = m**2 / n + (m if intervals == "bootstrap" else 0)
    variance = (scatter @ scatter) / (n - 2) * weeks * (1 - (block - 1) / (n - 1))
    assert np.ptp(averted(estimate)[1:]) == pytest.approx(2 * 1.96 * variance**0.5, rel=0.05)


def test_a_comparison_group_that_two_rules_suggest_is_counted_once():
    cases = np.outer([1, 2, 3], np.arange(10.0, 30))
    data = impact.Surveillance("Testland", FIRST, (AgeBand(0, 14), AgeBand(15, 29), AgeBand(30)), {"cases": cases})
    comparison = impact.sensitivity(impact.ImpactScenario(start=FIRST + timedelta(weeks=12)), data)
    assert [each.scenario.variant for each in comparison.estimates].count("reference_0-29") == 1


def test_data_with_no_draws_of_their_own_are_drawn_with_seed_0():
    unseeded, seeded = (run(impact.example(), model="alternative", draws=100, seed=seed) for seed in (None, 0))
    pd.testing.assert_frame_equal(unseeded.table(), seeded.table())


@pytest.mark.parametrize("missing", [{"population": None}, {"first_doses": {}}], ids=["population", "doses"])
def test_coverage_is_unknown_without_both_people_and_doses(missing):
    estimate = run(replace(impact.example(), **missing), start="2020-12-20")
    assert estimate.weekly()["coverage"].isna().all()
    assert "adjusted_reduction_pct" not in set(estimate.table()["quantity"])


def test_the_datas_own_draws_are_used_when_there_are_enough_and_not_otherwise():
    data = replace(impact.example(), parameter_draws={"sub_19_59": np.full(200, 0.6)})
    for draws, own in ((100, True), (300, False)):
        with_theirs, without = (run(each, model="alternative", draws=draws) for each in (data, impact.example()))
        assert with_theirs.table().equals(without.table()) is not own


def test_the_share_of_averted_deaths_that_may_be_late_reports_is_that_worked_by_hand():
    """A tenth of cases die. Of the 8 * 15 - 40 deaths averted, 40 are those that the last month has not reported."""
    children = np.array([10, 20, 30, 40, 50, 60, 70, 80, *[50] * 8])
    data = two_groups(children, children * ([3] * 8 + [2] * 8))
    deaths = data.counts["cases"] * ([0.1] * 12 + [0] * 4)
    estimate = run(replace(data, counts={**data.counts, "deaths": deaths}), start="2031-03-03", lag_months=1)
    assert averted(estimate, "deaths")[0] == pytest.approx(80)
    assert any(warning.startswith("About 50% of the averted deaths") for warning in estimate.warnings)


def test_the_weekly_count_without_vaccine_is_the_observed_and_the_averted():
    weeks = impact.estimate(impact.ImpactScenario(draws=100), impact.example()).weekly()
    assert weeks["averted"].max() > 0
    np.testing.assert_allclose(weeks["without_vaccine"] - weeks["observed"], weeks["averted"], atol=1e-6)
