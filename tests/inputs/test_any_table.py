from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.own_files import understand
from vaxdash.errors import InputError
from vaxdash.intake.fit.files import fit_understood

AGES = ["0-19", "20-64", "65+", "70", "0+", "Oct-19", "125"]
COUNTS = ["0", "1", "7", "40", "0.5", "<5", "-1", "1.234"]
DAYS = ["2020-04-01", "2020-05-01", "2020-06-13", "2019-01-01", "3/4/2020"]
CELLS = {
    "age": AGES,
    "sex": ["F", "M", "X"],
    "county": ["Alameda", "St. Mary", "Out of state", "Elsewhere"],
    "race": ["White", "Latino", "Asian"],
    "ethnicity": ["Hispanic", "No"],
    "fips": ["6001", "6003"],
    "date": DAYS,
    "start date": DAYS,
    "category": ["Age", "Sex"],
    "level": [*AGES, "F"],
    "group": ["miners", "teachers", "none"],
    "condition": ["gout", "asthma"],
    "pooled_region": ["Bay", "Alameda"],
    "state": ["A", "B"],
    **dict.fromkeys(["deaths", "people", "prevalence", "hr", "svi", "ex", "male", "female", "0-64", "65+"], COUNTS),
}
USUAL = {
    "population": ["age", "people"],
    "deaths": ["deaths", "age"],
    "groups": ["group", "people"],
    "conditions": ["condition", "prevalence"],
    "regions": ["county", "svi"],
    "life_expectancy": ["age", "ex"],
}
CORRECTIONS = [
    {},
    {},
    {"running_totals": True},
    {"line_list": True},
    {"blanks": "suppressed"},
    {"undated": "leave_out"},
]


def any_table(random):
    kind = random.choice([*USUAL, "deaths", "deaths"])
    usual = [header for header in USUAL[kind] if random.random() < 0.85]
    headers = list(dict.fromkeys([*usual, *random.sample(list(CELLS), random.randint(not usual, 3))]))
    rows = [
        [
            random.choice(
                CELLS[header][: random.choice([3, 3, 9])] if random.random() < 0.9 else ["", "Total", "Unknown"]
            )
            for header in headers
        ]
        for _ in range(random.randint(1, 4))
    ]
    return kind, "\n".join(",".join(row) for row in [headers, *rows]), random.choice(CORRECTIONS)


@settings(max_examples=80)
@given(st.randoms(use_true_random=True))
def test_any_table_gives_a_jurisdiction_or_a_clear_error(random):
    kind, text, corrections = any_table(random)
    try:
        place = fit_understood("test", understand(kind, text, **corrections))
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert 0 < place.deaths.sum() <= place.people + 0.5
