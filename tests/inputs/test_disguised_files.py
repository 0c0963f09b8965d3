"""Rename the headers to nonsense, shuffle the columns and add decoys: the totals are right, or it asks."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from tests.support.own_files import beside, sums, totals
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.questions import NONE, changes_for, gathered
from vaxdash.risk.fitting.deaths import within

WINDOW = FitOptions(start="2021-02-01", end="2021-04-30")
REGIONS, BANDS, SEXES = ("Arden", "Brook", "Crest"), ("0-39", "40-59", "60-79", "80+"), ("F", "M")
DECOYS = {
    "ticks": lambda rng, row: rng.randint(0, 1),
    "days in hospital": lambda rng, row: rng.randint(0, 60),
    "weight": lambda rng, row: rng.randint(45, 110),
    "rate": lambda rng, row: round(rng.uniform(0, 90), 2),
    "record": lambda rng, row: rng.randint(10**5, 10**6),
    "another date": lambda rng, row: date(2021, 1, 1) + timedelta(rng.randint(0, 170)),
    "extracted": lambda rng, row: "2022-01-01",
    "year": lambda rng, row: 2021,
    "another region": lambda rng, row: rng.choice(REGIONS),
    "setting": lambda rng, row: rng.choice(["Home", "Ward"]),
}


def disguised(rng, rows, decoys):
    """The table's text, and the header that each role now has."""
    rows = [row | {name: DECOYS[name](rng, row) for name in decoys} for row in rows]
    names = rng.sample(list(rows[0]), len(rows[0]))
    nonsense = {name: "".join(rng.choices("bcdghjkqvxz", k=6)) for name in names}
    headers = {name: name if name not in decoys and rng.random() < 0.25 else nonsense[name] for name in names}
    lines = [[headers[name] for name in names], *([str(row[name]) for name in names] for row in rows)]
    return "\n".join(map(",".join, lines)), headers


def invented(rng):
    cells = [{"region": region, "age": age, "sex": sex} for region in REGIONS for age in BANDS for sex in SEXES]
    people = [cell | {"people": rng.randint(5_000, 40_000)} for cell in cells]
    days = [date(2021, 1, 3) + timedelta(weeks=week) for week in range(0, 24, 2)]
    if rng.random() < 0.5:
        return people, [cell | {"date": day, "deaths": rng.randint(0, 9)} for cell in cells for day in days]
    return people, [rng.choice(cells) | {"date": rng.choice(days), "age": rng.randint(20, 99)} for _ in range(150)]


@pytest.mark.parametrize("seed", range(40))
def test_the_totals_are_right_or_it_asks_and_true_answers_settle_it(seed):
    rng = random.Random(seed)
    people, deaths = invented(rng)
    tables = [
        disguised(rng, people, rng.sample(["rate", "record", "year", "extracted", "weight"], rng.randint(0, 2))),
        disguised(rng, deaths, rng.sample(list(DECOYS), rng.randint(0, 3))),
    ]
    said = [{}, {}]
    for _ in range(4):
        found = beside(tables[0][0], tables[1][0], WINDOW, said[0], **said[1])
        for position, reading in enumerate(found.readings):
            for question in reading.questions:
                assert question.field == "columns", question
                answer = question.example or tables[position][1].get(question.subject, NONE)
                assert answer in [option.value for option in question.options], question
                said[position] = gathered(said[position], changes_for(question.field, question.subject, answer))
        if not any(reading.questions for reading in found.readings):
            break

    died = [row for row in deaths if WINDOW.start <= row["date"] <= WINDOW.end]
    assert totals(found) == (sum(row["people"] for row in people), sum(row.get("deaths", 1) for row in died))
    table = within(found.require()[0].deaths[0], WINDOW.start, WINDOW.end)
    for factor, level_of in (("region", str), ("age", str), ("sex", {"F": "female", "M": "male"}.get)):
        expected = Counter()
        for row in died:
            expected[level_of(row[factor])] += row.get("deaths", 1)
        assert sums(table, factor) == expected
