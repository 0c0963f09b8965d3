"""Written tiers, the announceable rule, the timeline and the cost of compromises."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxdash
from tests.support.small_places import ages_only, gains_from, small_place
from vaxdash import ACIP_TIERS, InputError, Scenario
from vaxdash.api import run
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.tables import allocation
from vaxdash.prioritization.questions.trade_offs import factor_values, first_tier_cost, sensitivity
from vaxdash.storage.models import table_for
from vaxdash.views.prioritization.allocation_list import AllocationList
from vaxdash.views.prioritization.alternatives import alternatives
from vaxdash.views.prioritization.regions import timeline_chart
from vaxdash.views.prioritization.rule import announceable_rule

REGIONS = ("A", "B", "C", "D", "E")


def brute_force(table, scenario):
    """The most that any rule averts, by trying every age limit in every region."""
    result = evaluate(table, scenario)
    settings, gains = result.settings, gains_from(result, 0)[scenario.objective].sum(axis=0)
    sizes, capacity = table.stratum_people * settings.willing, scenario.quota - settings.first_tier_size
    age, region = table.position("age"), table.position("region")
    floor = scenario.rule_floor and sizes[(age == 4) & ~settings.first].sum() <= capacity
    rules = np.array([each for each in product(range(1, 5 if floor else 6), repeat=5) if len(set(each)) <= 3])
    included = (age >= rules[:, region]) & ~settings.first
    return gains[settings.first].sum() + (included @ gains)[included @ sizes <= capacity].max()


@given(st.integers(0, 5), st.integers(12_000, 170_000), st.booleans(), st.sampled_from(["dalys", "deaths", "cases"]))
def test_the_announceable_rule_equals_brute_force(seed, quota, floor, objective):
    table = small_place(seed, regions=REGIONS)
    scenario = Scenario(quota=quota, rule_floor=floor, objective=objective, uptake_by_age={"20-49": 0.6})
    rule = announceable_rule(table, scenario)
    assert rule.averted == pytest.approx(brute_force(table, scenario), rel=1e-9)
    assert len(rule.classes) <= 3 and rule.spare >= -1e-6 and rule.share_of_optimal <= 1 + 1e-9


def test_the_rule_opens_as_tiers_that_vaccinate_its_people_and_pass_spare_doses_down():
    table, scenario = small_place(regions=REGIONS), Scenario(quota=70_000)
    rule = announceable_rule(table, scenario)
    result = evaluate(table, scenario.replace(tiers=rule.tiers, strategy="tiers"))
    people = AllocationList(result).timeline().set_index("tier")["people"]
    assert people[1:].to_dict() == pytest.approx(
        {"The announced rule": rule.people, "The next age band down": rule.spare}
    )
    assert result.total("dalys") > rule.averted


def test_the_rule_is_put_in_words():
    table = ages_only(["0-19", "20-64", "65+"], [100, 1000, 200], [0.001, 0.1, 2], [70, 40, 12])
    assert announceable_rule(table, Scenario(quota=300)).words == "65 and over everywhere."
    assert announceable_rule(table, Scenario(quota=5000)).words == "20 and over everywhere."
    short = announceable_rule(table, Scenario(quota=100))
    assert short.words.startswith("Nobody yet") and "too small" in short.caveats[0]


def test_written_tiers_keep_their_order_even_when_it_is_the_worse_one():
    tiers = [{"any_of": [{"age": "20-49"}]}, {"any_of": [{"age": "80+"}]}]
    result = evaluate(small_place(), Scenario(quota=5000, tiers=tiers, strategy="tiers", first_groups=[]))
    assert allocation(result, ["age"])["vaccinated"].tolist() == pytest.approx([0, 5000, 0, 0, 0])


@pytest.mark.parametrize(
    "part, message",
    [
        ({"age": "70+"}, "cut the band 65-79 in two. .* 0-19, 20-49, 50-64, 65-79 and 80\\+"),
        ({"age": "50-59"}, "cut the band 50-64"),
        ({"age": "85+"}, "cut the band 80\\+"),
        ({"region": "Nort"}, "no region called 'Nort'. Try North"),
        ({"condition": "asthma"}, "only as part of any condition. Use any, none, diabetes or obesity"),
        ({"condition": "gout"}, "no data on the condition 'gout'"),
    ],
)
def test_a_tier_that_the_jurisdiction_cannot_tell_apart_is_refused(part, message):
    with pytest.raises(InputError, match=message) as refusal:
        evaluate(small_place(), Scenario(tiers=[{"any_of": [part]}]))
    assert refusal.value.field == "tiers"


def test_the_acip_phases_open_in_order_in_a_state():
    scenario = Scenario(jurisdiction="us-vt", tiers=ACIP_TIERS, strategy="tiers", quota=10**6, per_week=20_000)
    weeks = vaxdash.timeline(scenario)
    assert weeks["tier"].tolist() == ["First tier", "Phase 1b", "Phase 1c", "Everyone else"]
    before = weeks["people"].cumsum() - weeks["people"]
    assert weeks["first_week"].tolist() == (before // 20_000 + 1).tolist()
    assert weeks["last_week"].tolist() == np.ceil(weeks["people"].cumsum() / 20_000).tolist()
    halfway = timeline_chart(AllocationList(run(scenario))).data["half_done_week"]
    assert halfway.tolist() == np.ceil((before + weeks["people"] / 2) / 20_000).tolist()


def test_factor_values_are_the_results_of_the_plans_that_they_name():
    table, scenario = small_place(), Scenario(quota=30_000, factors="age,sex")
    values = factor_values(table, scenario)
    for row in values.itertuples():
        assert row.averted == pytest.approx(
            evaluate(table, scenario.replace(factors=row.factors)).total("dalys", "custom")
        )
    assert "race" not in values.set_index("plan")["factors"]["all_but_race"]


def test_the_first_tier_costs_the_best_strategy_something():
    table, scenario = small_place(), Scenario(quota=10_000)
    cost = first_tier_cost(table, scenario).set_index("outcome").loc["dalys"]
    assert cost["averted_with_first_tier"] == pytest.approx(evaluate(table, scenario).total("dalys"))
    assert cost["averted_without"] == pytest.approx(evaluate(table, scenario.replace(first_groups=[])).total("dalys"))
    assert cost["cost"] > 0


def test_in_california_aiming_at_cases_changes_the_best_simple_strategy():
    cases = vaxdash.sensitivity().set_index("assumption")["best_simple"]
    assert (cases["As set"], cases["Aim for the fewest cases"]) == ("age", "essential_worker")
    assert (
        sensitivity(small_place(), Scenario(quota=10), [("As set", small_place(), Scenario(quota=10))]).iloc[0]["best"]
        == "tie"
    )


def test_the_programme_cost_follows_the_doses_used():
    cost = vaxdash.programme_cost(Scenario(quota=1_000_000, price=10, administration_cost=5))
    deaths = vaxdash.compare(Scenario(quota=1_000_000)).query("strategy == 'optimal' and outcome == 'deaths'")
    assert cost.cost == 30e6
    assert cost.per_death_averted.value == pytest.approx(30e6 / deaths["averted"].item())


def test_sensitivity_at_a_second_quota_is_that_of_each_assumption_run_afresh():
    vaxdash.sensitivity(Scenario(jurisdiction="us-vt", quota=60_000, reserve=0.2))
    scenario = Scenario(jurisdiction="us-vt", quota=170_000, reserve=0.2)
    cases = vaxdash.sensitivity(scenario).set_index("assumption")
    for assumption, table, changed in alternatives(table_for(scenario), scenario):
        result = evaluate(table, changed)
        for strategy in ("random", "age_county"):
            expected = 100 * result.share(changed.objective, strategy)
            assert cases.loc[assumption, f"percent_averted_{strategy}"] == pytest.approx(expected), assumption
