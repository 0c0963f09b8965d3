"""The transmission model against an independent implementation, and against the code of Bubar et al. (2021)."""

import numpy as np
import pandas as pd
import pytest

from tests.support.world import without_groups
from vaxdash import Scenario
from vaxdash.places.contacts import contacts_of
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.prioritization.questions.epidemic import stretches, with_even_exposure, with_transmission
from vaxdash.prioritization.transmission.seir import Classes, DosesServed, Immunity, Mixing, integrate
from vaxdash.storage.models import load_risk_table

STRATEGIES = ["random", "age", "most_contacts", "age_county", "optimal"]
BANDS_OF = {"under_20": [0, 1], "20_49": [2, 3, 4], "20_plus": range(2, 9), "60_plus": [6, 7, 8], "all": range(9)}


def california(strategies, **settings):
    return evaluate(load_risk_table("california"), Scenario(transmission=True, **settings), strategies)


def test_californias_contacts_by_age():
    expected = [13.04, 16.89, 14.18, 12.77, 12.39, 11.75, 9.33, 6.95, 5.97]
    assert contacts_of(load_risk_table("california").place).totals == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(
    "number, settings, deaths, percents, searched",
    [
        (1, {}, 11_807, [69.56, 60.78, 71.33, 73.05, 83.32], 87.1),
        (1.2, {}, 58_478, [70.08, 57.15, 74.88, 71.01, 84.18], 92.5),
        (1.2, {"per_week": 500_000}, 58_478, [60.47, 53.22, 62.96, 64.07, 74.83], 80.5),
        (1.2, {"efficacy_infection": 0.4, "efficacy_onward": 0.5}, 58_478, [63.49, 53.91, 67.80, 66.88, 79.90], 88.6),
        (1.2, {"all_or_nothing": True}, 58_478, [70.49, 57.64, 75.19, 71.45, 84.47], 92.5),
        (1.5, {}, 137_219, [38.79, 44.12, 37.31, 52.17, 60.77], 67.9),
    ],
)
def test_california_matches_the_independent_implementation(number, settings, deaths, percents, searched):
    result = california([*STRATEGIES, "optimal_spread"], reproduction_number=number, **settings)
    assert result.total_burden("deaths") == pytest.approx(deaths, rel=0.005)
    assert [100 * result.share("dalys", each) for each in STRATEGIES] == pytest.approx(percents, abs=0.1)
    assert 100 * result.share("dalys", "optimal_spread") > searched - 0.1


def test_the_direct_part_matches_it_too():
    result = california(STRATEGIES)
    direct = [
        100 * each["dalys"] / result.total_burden("dalys") for each in result.model.direct_part(result.plans).values()
    ]
    assert direct == pytest.approx([24.67, 36.79, 17.50, 43.85, 51.43], abs=0.1)


def test_ranking_by_spread_loses_its_lead_if_exposure_is_even():
    """The independent implementation has 60.3% and 50.1%, from 60.8% and 67.9%."""
    result = california(["optimal", "optimal_spread"], reproduction_number=1.5)
    even = with_even_exposure(result)
    assert 0 < result.share("dalys", "optimal") - even["optimal"] < 0.01
    assert even["optimal"] - even["optimal_spread"] == pytest.approx(0.603 - 0.501, abs=0.005)


@pytest.mark.parametrize("objective, ends", [("dalys", [0.83, 1.42]), ("deaths", [1.02, 1.28])])
def test_most_contacts_beats_age_between_two_values_of_r(objective, ends):
    planner, model = with_transmission(load_risk_table("california"), Scenario(objective=objective))
    found = stretches(model, {each: planner.plan(each) for each in ("age", "most_contacts")})
    assert [each.best for each in found] == ["age", "most_contacts", "age"]
    assert [found[1].low, found[1].high] == pytest.approx(ends, abs=0.01)


@pytest.mark.parametrize(
    "id, disease, number, borrowed, deaths, percents",
    [
        ("USA", "flu-seasonal", 1.28, None, 73_038, [17.3, 24.5, 26.4]),
        ("USA", "flu-2009", 1.46, None, 24_220, [21.3, 8.9, 28.8]),
        ("JPN", "flu-1957", 1.65, None, 248_221, [18.2, 22.3, 14.1]),
        ("KEN", "new", 1.3, "South Africa", 120_166, [46.4, 28.7, 80.2]),
    ],
)
def test_profiles_match_the_independent_implementation(id, disease, number, borrowed, deaths, percents):
    table, scenario = without_groups(id, disease, transmission=True, reproduction_number=number)
    result = evaluate(table, scenario, ["random", "oldest_first", "most_contacts"])
    assert result.model.outbreak.contacts.borrowed_from == borrowed
    assert result.total_burden("deaths") == pytest.approx(deaths, rel=0.02)
    assert [100 * result.share("deaths", each) for each in result.plans] == pytest.approx(percents, abs=0.5)


class Bubar:
    """The study's own set-up: one class a band, no waning, and full protection from a past infection."""

    def __init__(self, reference):
        self.ages = pd.read_csv(reference / "data/bubar/ages.csv")
        self.contacts = pd.read_csv(reference / "data/bubar/contacts.csv", index_col=0).to_numpy()
        self.published = pd.read_csv(reference / "published/transmission.csv")

    def served(self, strategy, supplies, per_day):
        """(delivery, band, supply)."""
        people, chosen = self.ages["people"].to_numpy(), np.isin(range(9), BANDS_OF[strategy])
        given = np.minimum.outer(per_day * np.arange(1, np.ceil(0.7 / per_day) + 1), supplies) * people.sum()
        first, rest = 0.7 * people[chosen].sum(), max(0.7 * people[~chosen].sum(), 1)
        shares = np.where(chosen[:, None], given[:, None] / first, (given[:, None] - first) / rest)
        return np.diff(0.7 * shares.clip(0, 1), axis=0, prepend=0)

    def burdens(self, case, served):
        """(infections, deaths and years of life, run), with no vaccination first."""
        ages, at_once = self.ages, case["per_day"] == 1
        people, open_to = ages["people"].to_numpy(float), ages["susceptibility"].to_numpy()
        seed = 1 / people if at_once else np.full(9, 0.0025)
        past = ages["seroprevalence_nyc"].to_numpy() * (case["past_infection"] == "nyc")
        weights = people * np.array([np.ones(9), np.ones(9), ages["ifr"], ages["ifr"] * ages["life_years"]])
        infection, onward, death = (
            ages["efficacy_by_age"].to_numpy() if each == "by_age" else np.full(9, float(each))
            for each in (case["efficacy_infection"], case["efficacy_onward"], case["efficacy_death"])
        )
        beta = case["r0"] / 5 / np.linalg.eigvals(open_to[:, None] * self.contacts).real.max()
        served = np.concatenate([np.zeros((len(served), 9, 1)), served], axis=-1)
        runs = served.shape[-1]

        def by_run(values):
            return np.tile(values[:, None], runs)

        course = integrate(
            Classes(np.arange(9), np.ones(9), weights * (1 - past - 2 * seed), 0 * weights, people),
            Mixing(
                self.contacts[None],
                np.ones((1, runs)),
                by_run(beta * open_to),
                by_run(seed),
                by_run(seed),
                np.ones((9, runs)),
                3,
                5,
            ),
            Immunity(
                np.array([1 - (1 - infection) * (1 - onward), infection, death, death])[None, ..., None],
                infection[None, :, None],
                np.zeros(4),
                np.ones(4),
                np.zeros(4),
                leaky=case["vaccine"] == "leaky",
            ),
            DosesServed(np.arange(len(served)), np.repeat(served[:, None], 4, axis=1), np.arange(runs)),
            357 if at_once else 365,
        )
        return course.events[1:].sum(axis=1) + (weights[1:] @ (2 * seed))[:, None]


@pytest.fixture(scope="module")
def bubar(reference):
    return Bubar(reference)


def test_the_89_runs_of_bubars_code_are_reproduced(bubar):
    rows = bubar.published.query("source == 'authors_code'").to_dict("records")
    assert len(rows) == 89
    for row in rows:
        nobody = row["strategy"] == "none"
        served = bubar.served("all" if nobody else row["strategy"], [0 if nobody else row["supply"]], row["per_day"])
        before, after = bubar.burdens(row, served).T
        if nobody:
            per_100 = 100 / bubar.ages["people"].sum()
            assert before * [per_100, per_100, 1] == pytest.approx(
                [row[each] for each in ("infections", "deaths", "yll")], rel=0.005
            )
        else:
            theirs = [row[f"percent_{each}_averted"] for each in ("infections", "deaths", "yll")]
            assert 100 * (1 - after / before) == pytest.approx(
                theirs, abs=2 if row["efficacy_infection"] == "0" else 0.7
            ), row


def test_each_winner_in_bubars_maps_is_within_a_tenth_of_a_point_of_our_best(bubar):
    same = cells = 0
    for _, rows in bubar.published.query("source == 'authors_saved'").groupby(["r0", "per_day"]):
        case, supplies = rows.iloc[0], np.arange(1, 51) / 100
        served = np.concatenate([bubar.served(each, supplies, case["per_day"]) for each in BANDS_OF], axis=-1)
        burdens = bubar.burdens(case, served)
        percents = 100 * (1 - burdens[:, 1:] / burdens[:, :1]).reshape(3, len(BANDS_OF), -1)
        for row in rows.itertuples():
            ours = percents[["infections", "deaths", "yll"].index(row.best_for)]
            ours = ours[:, round(100 * row.supply) - 1 : round(100 * row.supply_to)]
            gaps = ours.max(axis=0) - ours[list(BANDS_OF).index(row.strategy)]
            assert gaps.max() < 0.1, row
            same, cells = same + (gaps < 1e-3).sum(), cells + len(gaps)
    assert cells == 5700 and same >= 5690
