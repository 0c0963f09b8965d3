"""A reader who compares the printed figures reaches the printed verdict."""

import re

import pytest

from vaxdash.analyses.economics import analyse_in
from vaxdash.economics import EconomicScenario, analyse, options
from vaxdash.economics.defaults import BANDS, COST_ITEMS
from vaxdash.errors import InputError
from vaxdash.report.economics import economics_briefing
from vaxdash.views.economics import charts, tables, wording

NUDGES = (-4, -0.4, -0.006, -0.001, 0, 0.001, 0.006, 0.4, 4)


def amounts(text):
    return [float(found.replace(",", "")) for found in re.findall(r"\$(\d[\d,]*(?:\.\d+)?)", text)]


def near_the_edge():
    """Limits beside each cost per QALY, and prices beside each break-even price."""
    for result in analyse().groups:
        for nudge in NUDGES:
            yield EconomicScenario(price=max(result.break_even_price + nudge, 0))
            if result.cost_per_qaly > 0:
                yield EconomicScenario(willingness_to_pay=result.cost_per_qaly + nudge)


def test_every_figure_is_on_the_side_of_its_limit_that_the_verdict_says():
    verdicts = set()
    for scenario in near_the_edge():
        analysis = analyse(scenario)
        price, limit = round(scenario.price, 2), round(scenario.willingness_to_pay, 2)
        for _, verdict, _, _, cost, break_even in tables.tier_table(analysis).rows:
            worth_it = verdict in ("Worth it", "Saves money")
            verdicts.add(worth_it)
            assert all((amount <= limit) == worth_it for amount in amounts(cost)), (verdict, cost, limit)
            assert all((amount >= price) == worth_it for amount in amounts(break_even)), (verdict, break_even, price)
        # The last row is for all adults, as the headlines are.
        assert [figure[2] for figure in wording.headlines(analysis)[:2]] == [cost, break_even]
        assert amounts(charts.break_even_chart(analysis).title) == amounts(break_even)
        if "against a limit" in (sentence := wording.verdict(analysis)):
            assert amounts(sentence) == [price, *amounts(cost), limit]
    assert verdicts == {True, False}


@pytest.mark.parametrize("nudge", [-0.4, 0.4])
def test_the_best_option_is_the_last_whose_printed_cost_is_within_the_limit(nudge):
    ranked = options(analyse())
    limit = max(option.incremental_icer or 0 for option in ranked) + nudge
    rows = [row for row in tables.option_table(ranked, limit).rows if row[-1]]
    assert [row[1] for row in rows if amounts(row[-1])[0] <= limit][-1] == "Best at your limit"


def test_numbers_of_ones_own_are_not_given_a_places_name():
    analysis = analyse_in(EconomicScenario(population=dict.fromkeys(BANDS, 1000)), "us-tx")
    assert "Texas" not in wording.prevented(analysis) + wording.describe(analysis)
    assert "nothing here comes from Texas" in analysis.warnings[0]


def test_weekly_doses_with_points_between_thousands_are_not_taken_for_fractions():
    with pytest.raises(InputError, match="without thousands separators"):
        EconomicScenario().replace(weekly_doses="1.500, 2.500")


OWN_PRICES = {"price": 35, "administration_cost": 2, "willingness_to_pay": 300, "costs": dict.fromkeys(COST_ITEMS, 150)}


@pytest.mark.parametrize("missing", OWN_PRICES)
def test_a_country_gets_no_verdict_while_one_of_its_prices_is_american(missing):
    given = {name: value for name, value in OWN_PRICES.items() if name != missing}
    analysis = analyse_in(EconomicScenario(**given), "mwi")
    assert wording.verdict(analysis).startswith("There is no verdict for Malawi at US prices.")
    assert wording.headlines(analysis) == []
    assert "US prices of 2020" in analysis.summary().attrs["warnings"][0]


def test_one_cost_of_care_does_not_make_the_others_local():
    assert analyse_in(EconomicScenario(**OWN_PRICES | {"costs": {"ward": 150}}), "mwi").at_foreign_prices


@pytest.mark.parametrize(("place", "prices"), [("mwi", OWN_PRICES), ("usa", {}), ("us-oh", {}), ("california", {})])
def test_a_place_at_its_own_prices_gets_a_verdict(place, prices):
    assert "worth it" in wording.verdict(analyse_in(EconomicScenario(**prices), place))


def test_the_briefing_of_a_country_at_american_prices_has_no_verdict_either():
    briefing = economics_briefing(EconomicScenario(), None, "mwi")
    assert "no verdict" in briefing.content.answer
    assert briefing.content.sections[0].title == "Assumptions"
    assert "verdict" not in briefing.tables["tiers"]
    assert "price=35" in economics_briefing(EconomicScenario(**OWN_PRICES), None, "mwi").repeat.link
