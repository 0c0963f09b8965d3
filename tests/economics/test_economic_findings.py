"""Worked cases: what the model concludes, and how it says so."""

import json

import numpy as np
import pytest
from plotly.utils import PlotlyJSONEncoder

from tests.support.economic_scenarios import analysed
from vaxdash import InputError
from vaxdash.economics import compare_strategies, options, probabilistic, programme, sensitivity, verdict
from vaxdash.economics.defaults import BANDS
from vaxdash.economics.frontier import FrontierOption, rank
from vaxdash.economics.uncertainty import drawn_outcomes
from vaxdash.parameters import load_parameters
from vaxdash.views.economics.charts import cost_per_qaly_chart, prevented_chart
from vaxdash.views.economics.decision import plane_chart, tornado_chart
from vaxdash.views.economics.sensitivity import variations
from vaxdash.views.economics.wording import best_choice
from vaxdash.web.economics import methods


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            {},
            "each QALY gained costs $8,210, against a limit of $50,000. But it is not worth it for ages 18",
        ),
        ({"payer": "commercial"}, "saves money as well as lives"),
        (
            {"price": 200},
            "is not worth it: each QALY gained costs $67,900, against a limit of $50,000. But it is worth",
        ),
        ({"price": 150.5}, "is not worth it: each QALY gained costs $50,013.57"),
        ({"efficacy": 0.05}, "Vaccinating all adults is not worth it at any price"),
        ({"efficacy": 0}, "not worth it at any price: it costs $10.8 billion, and the vaccine has no efficacy."),
        ({"weekly_doses": [0]}, "No doses are given, because there is no supply"),
        ({"coverage": 0}, "No doses are given, because no adult takes up the vaccine"),
    ],
)
def test_the_verdict_fits_the_scenario(fields, words):
    assert words in verdict(analysed(**fields))


def test_words_stand_in_for_ratios_that_would_mislead():
    useless, absent = analysed(efficacy=0).overall, analysed(weekly_doses=[0]).overall
    assert (useless.icer, useless.threshold_price) == ("dominated", "not possible")
    assert (absent.icer, absent.threshold_price) == ("no effect", "no doses")
    traces = cost_per_qaly_chart(analysed(strategy="risk")).figure["data"]
    assert {trace["name"]: trace["y"] for trace in traces} == {
        "Saves money": [0],
        "Worth it": [1, 3],
        "Not worth it at any price": [2],
    }


def test_options_are_dominated_by_a_better_one_or_by_a_mix():
    ranked = rank(
        [
            FrontierOption("none", 0, 0),
            FrontierOption("a", 10, 100),
            FrontierOption("b", 8, 150),
            FrontierOption("c", 11, 300),
            FrontierOption("d", 30, 500),
        ]
    )
    assert [(option.name, option.status, option.beaten_by, option.incremental_icer) for option in ranked] == [
        ("none", "efficient", (), None),
        ("a", "efficient", (), 10),
        ("b", "dominated", ("a",), None),
        ("c", "extendedly dominated", ("a", "d"), None),
        ("d", "efficient", (), 20),
    ]
    assert best_choice(ranked, 15) == "At $15 a QALY it is best to vaccinate a"


def test_one_option_can_dominate_all_the_others():
    free = options(analysed(price=0, administration_cost=0))
    assert [option.name for option in free if option.status != "dominated"] == ["All adults, in any order"]
    assert plane_chart(free, 50_000).title.startswith("At any willingness to pay it is best to vaccinate all adults")
    assert "it is best not to vaccinate" in best_choice(options(analysed(efficacy=0)), 50_000)
    assert "no cost and no gain" in best_choice(options(analysed(weekly_doses=[0])), 50_000)


def test_stopping_after_a_tier_gains_what_the_tiers_so_far_gain():
    analysis = analysed(supply="low")
    over_50 = next(option for option in options(analysis) if option.name == "Ages 50+")
    assert over_50.qalys_gained == pytest.approx(sum(tier.qalys_gained for tier in analysis.tiers[:2]))


def test_a_verdict_on_a_short_supply_names_the_tiers_that_it_does_not_cover():
    assert verdict(analysed(weekly_doses=[500_000])).endswith("No doses are left for ages 50–64 and ages 18–49.")
    assert "No doses are left" not in verdict(analysed(coverage_by_age={"50-59": 0, "60-64": 0}))


def test_strategies_that_cannot_be_told_apart_share_first_place():
    analysis = analysed()
    assert "by age or by medical risk" in prevented_chart(analysis, compare_strategies(analysis)).title


def test_the_tornado_has_a_bar_for_every_analysis_and_counts_reversals():
    analysis = analysed(willingness_to_pay=25_000)
    chart = tornado_chart(analysis, variations(analysis))
    assert sum(len(trace["x"]) for trace in chart.figure["data"]) == 19
    assert chart.title.startswith("2 of 19 changes would reverse the verdict")


def test_the_tornado_shows_net_benefit_where_vaccination_saves_money():
    analysis = analysed(payer="commercial")
    assert tornado_chart(analysis, variations(analysis)).figure["layout"]["xaxis"]["title"]["text"] == "Net benefit"
    assert "costs_medicare" in set(sensitivity(analysis)["analysis"])


def test_draws_with_every_factor_at_one_give_the_deterministic_result():
    run = analysed(strategy="occupation", supply="medium").run
    sample = {name: np.ones((1, 1)) for name in load_parameters("economics_uncertainty")}
    qalys, cost = drawn_outcomes(run, sample | {"efficacy": np.full((1, 1), 0.6)})[:, 0]
    assert qalys == pytest.approx([result.qalys_gained for result in run.results])
    assert cost == pytest.approx([result.net_cost for result in run.results])


def test_draws_centre_on_the_scenario_and_repeat_with_their_seed():
    analysis = analysed(price=150.46)
    draws = probabilistic(analysis)
    assert draws.qalys_gained.mean(axis=0) == pytest.approx([each.qalys_gained for each in analysis.run.results], 0.04)
    everyone = draws.summary().iloc[-1]
    assert everyone["net_benefit_musd_low"] < 0 < everyone["net_benefit_musd_high"]
    assert 0.35 < everyone["chance_worth_it"] < 0.55
    assert draws.acceptability().groupby("tier")["chance_worth_it"].is_monotonic_increasing.all()
    assert draws.summary().equals(probabilistic(analysis).summary())
    assert not draws.summary().equals(probabilistic(analysed(price=150.46, seed=1)).summary())


def test_a_smaller_population_of_the_same_ages_has_the_same_cost_per_qaly():
    whole, small = (analysed(strategy="occupation", supply="low", people=people) for people in (None, 3_325_549))
    assert [tier.icer for tier in small.tiers] == pytest.approx([tier.icer for tier in whole.tiers])
    assert small.overall.doses == pytest.approx(whole.overall.doses / 100)


def test_own_costs_replace_the_payers():
    commercial = {"physician": 129, "emergency": 1312, "ward": 34_890, "icu": 74_866, "ventilator": 114_842}
    assert analysed(costs=commercial).overall == analysed(payer="commercial").overall


def test_coverage_by_age_replaces_the_coverage_of_all_adults():
    analysis = analysed(coverage=0, coverage_by_age={"80+": 0.5}, population={"80+": 1000})
    assert analysis.overall.people_vaccinated == 500
    assert "so those are the numbers for the whole United States" in analysis.warnings[-1]


def test_an_age_without_a_target_keeps_its_rate_and_a_target_of_zero_has_no_cases():
    rates = analysed(death_targets={"0-9": 0}).attack_rates()
    assert rates["weekly_attack_rate"].tolist() == [0, *rates["published_attack_rate"][1:]]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"people": 1000, "death_targets": {"80+": 500}}, "death_targets", "ages 80+ cannot have 500 deaths"),
        ({"population": dict.fromkeys(BANDS, 0)}, "population", "every age band is empty"),
    ],
)
def test_an_impossible_scenario_names_its_field(fields, field, words):
    with pytest.raises(InputError) as refusal:
        analysed(**fields)
    assert refusal.value.field == field and words in str(refusal.value)


def test_a_programme_costs_its_doses_and_the_dearer_end_comes_from_fewer_averted():
    cost = programme(1000, (10, 5, 20), (100, 0, 200), price=40, administration_cost=10)
    assert cost.sentence == "The programme costs $50,000: $500 per DALY averted and $5,000 per death averted."
    assert cost.per_death_averted.interval_text == "$2,500 to $10,000"
    assert cost.per_daly_averted.interval_text == "$250 or more"
    assert "leaves out the treatment costs" in cost.left_out


def test_a_programme_that_averts_nothing_or_gives_nothing_says_so():
    assert programme(100, (0, 0, 0), (0, 0, 0)).sentence == "The programme costs $4,940 and averts no deaths or DALYs."
    idle = programme(0, (0, 0, 0), (0, 0, 0))
    assert (idle.sentence, idle.per_death_averted.text) == ("The programme costs nothing.", "None averted")
    with pytest.raises(InputError, match="price"):
        programme(1, (1, 1, 1), (1, 1, 1), price=float("nan"))


def test_the_methods_section_labels_doubtful_inputs_and_sets_ours_beside_the_papers():
    section = methods.section()
    doubtful = next(
        table for card in section for table in card.children if getattr(table, "id", "") == "economics-doubtful"
    )
    assert {row[1] for row in doubtful.rows} == {"inferred", "fitted", "unverified"}
    assert "$8,210\\npaper: $8,200" in json.dumps(section, cls=PlotlyJSONEncoder)


def test_a_fraction_of_a_death_averted_has_a_cost_and_a_negative_price_has_none():
    assert programme(10, (0.5, 0.25, 1), (1, 1, 1), price=10, administration_cost=0).per_death_averted.value == 200
    with pytest.raises(InputError, match="price"):
        programme(10, (1, 1, 1), (1, 1, 1), price=-0.5)


def test_the_notes_on_a_short_supply_give_its_doses_and_the_share_left_out():
    """All 2,000 doses go as first doses within four weeks, to 2,000 of the 8,000 adults who want one."""
    population = dict.fromkeys(BANDS, 1000)
    notes = analysed(population=population, coverage=1, weekly_doses=[1500, 500, 0]).warnings
    assert notes[0].endswith("2,000 doses in the year, with 1,500 in week 1 and 0 in every week from week 3.")
    assert notes[1] == "Supply runs short: 75% of those who want a dose get none in the year."
    assert not any("total that you gave" in note for note in notes)
    assert "total that you gave is not used" in analysed(population=population, people=5).warnings[-1]
