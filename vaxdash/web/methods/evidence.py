"""The parts of the Methods page that set our results beside what happened, or what others estimated."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.ages import AgeBand
from vaxdash.api import run_chosen
from vaxdash.arrays import Floats
from vaxdash.built_in.outside_checks import shipped_checks
from vaxdash.built_in.track_record import pooled_scores, shipped_scores
from vaxdash.diseases.profile import QUANTITIES, SEXES, Profile, Quantity, profiles
from vaxdash.parameters import load_parameters
from vaxdash.phrases import count
from vaxdash.places.countries import countries, manifest
from vaxdash.prioritization.scenario import Scenario
from vaxdash.views.prioritization.where_to_stop import WhereToStop
from vaxdash.web import controls, parts

_METHODS = {"past": "Past death rates", "forecast": "Forecast"}
_PLANS = {"age_county": "Age and county", "optimal": "All risk factors", "recommended": "The recommended plan"}
_AGAINST = {"age": "best ages first", "oldest_first": "oldest first"}
_PLACES = {"WORLD": "World", "SUB_SAHARAN": "Sub-Saharan Africa"}
_MEASURES = {"percent_of_deaths": "percent of deaths", "admissions_per_death": "admissions per death"}
WIDE_OF_THE_MARK = 1.5

FORECAST = (
    "Past death rates by county turned out to be a poor guide to later ones. So a region's future risk now starts from "
    "the ages and sexes of those who live there. The most vulnerable region is put 1.6 times above the least, and "
    "twice the expected deaths in the last 13 weeks adds 11%. The intervals allow each region a large surprise."
)
UNTESTED = (
    "January to June 2021 was one of three periods used to fit the forecast's constants, so this is not a test on "
    "unseen data.",
    "Only the spread of deaths among counties is tested. The gains from race, sex, groups and conditions were never "
    "tested: the realised figures take them on trust, and so does the recommendation wherever it brings a group "
    "forward.",
    "It is one disease, in US counties, with the CDC's index of vulnerability.",
    "Real vaccination began in this period, and changed who died.",
)
PROFILES = (
    "A disease's profile gives the share infected and the risks per infection, by age. Those are laid over the "
    "place's own people and life table, so no file of deaths is needed. Health workers' ratio raises infection. Those "
    "of conditions and care homes raise only death and admission, except that residents were also infected more by "
    "COVID-19 in 2020.",
    "The ranges come from each value's own low and high, and from a tilt of risk toward or away from the old. Many "
    "ends are assumed, so we call them plausible ranges. Shares averted are much surer than counts.",
)
TRANSMISSION = (
    "With transmission on, an SEIR model by age makes the epidemic, after Bubar and colleagues, Science (2021), "
    "doi:10.1126/science.abe6959. Each strategy keeps its order, and gains what it prevents in other people. The "
    "direct part is what it would avert if the epidemic ran as it does with no vaccine.",
    "Contacts are from Mistry and colleagues (2021), for every US state and 34 countries. Any other place borrows "
    "those of the country nearest in ages. Matrices are themselves models: in one comparison, another published "
    "matrix picked the same winner in 51 of 60 epidemics, and moved percentages by 3 points typically and 59 at worst.",
    "Where risks are fitted to deaths, past differences in infection are taken for lasting differences in exposure. At "
    "an R of 1 the epidemic slowly burns out, so it is a little smaller than without transmission. A published R with "
    "no prior immunity usually overshoots.",
)


def track_record() -> list[Component]:
    scores = pooled_scores(shipped_scores())
    rows = [
        [
            f"{_PLANS[row['plan']]}\nover {_AGAINST[row['against']]}, in "
            f"{'DALYs' if row['outcome'] == 'dalys' else 'deaths'}",
            _METHODS[row["future_risk"]],
            f"{row['claimed']:.1f}",
            f"{row['realised']:.1f}",
            *(
                f"{row[name]} of {row['states']}"
                for name in ("states_lost", "gain_interval_held", "count_interval_held")
            ),
        ]
        for row in scores.to_dict("records")
    ]
    header = [
        "Plan",
        "Regions' risk",
        "Claimed\npoints",
        "Realised\npoints",
        "States where it lost",
        "Gain inside its interval",
        "Count inside its interval",
    ]
    caption = "Plans made from deaths to December 2020, scored on each county's deaths of January to June 2021."
    past, forecast = (scores.query(f"plan == 'age_county' and future_risk == '{each}'").iloc[0] for each in _METHODS)
    return [
        parts.card(
            f"Ranking counties by past deaths claimed {past['claimed']:.1f} points and delivered "
            f"{past['realised']:.1f}. The forecast claimed {forecast['claimed']:.1f} and delivered "
            f"{forecast['realised']:.1f}",
            html.P(FORECAST),
            parts.table("track-record", caption, header, rows, scores, text_columns=2),
        ),
        parts.card("What this does not show", parts.bullets(UNTESTED)),
    ]


def diseases() -> list[Component]:
    checks = shipped_checks()
    by_age = checks["check"] == "covid_age"
    income = checks["place"].str.lower().map({id: about["income_group"] for id, about in countries().items()})
    gaps = [(checks["ours"] - checks["value"])[by_age & ((income == "high") == rich)] for rich in (True, False)]
    ages = (
        f"Older people's share of COVID-19 deaths in 2020: in {len(gaps[0])} high-income countries we are "
        f"{abs(gaps[0].mean()):.0f} point {'high' if gaps[0].mean() > 0 else 'low'} on average. In {len(gaps[1])} "
        f"others we are {gaps[1].mean():.0f} points high, and high in {(gaps[1] > 0).sum()} of them. There, going by "
        "age may avert less than shown."
    )
    return [
        parts.card("Any country, any disease", *map(html.P, PROFILES), parts.bullets(manifest()["sources"])),
        parts.card(
            "Against outside estimates, totals are good to a factor of two or three",
            _checks_table("outside-checks", checks[~by_age]),
            html.P(ages),
            html.P(_booster_check(), id="booster-check"),
            controls.folded("Each country's deaths by age", _checks_table("outside-checks-by-age", checks[by_age])),
        ),
        parts.card(
            "Every value, with its source",
            *(
                controls.folded(profile.name, html.P(profile.caution), _values_table(profile))
                for profile in profiles().values()
            ),
            controls.folded(
                "A new pathogen, and all diseases",
                parts.parameter_table("diseases-parameters", "", load_parameters("diseases").values()),
            ),
        ),
    ]


def _booster_check() -> str:
    """A miss of another kind: where to stop, against the UK's committee."""
    prices = {
        "price": 15,
        "administration_cost": 10,
        "admission_cost": 4000,
        "willingness_to_pay": 20_000,
        "currency": "£",
    }
    booster = Scenario().replace(
        jurisdiction="gbr", disease="covid-endemic", strategy="oldest_first", first_groups=(), **prices
    )
    rows = WhereToStop(run_chosen(booster))
    youngest = AgeBand.from_label(rows.frame["ages"][(rows.rows_worth_it or 1) - 1]).low
    return (
        f"A miss: for a COVID-19 booster in the UK at £25 a dose bought and given, we stop at age {youngest}. Its own "
        "committee stopped at 75 in November 2024, from its own rates of admission. Ours are the US's of 2023-24, "
        "which "
        "halved a year later."
    )


def _checks_table(identifier: str, checks: pd.DataFrame) -> Component:
    rows = []
    for row in checks.to_dict("records"):
        place = _PLACES.get(row["place"]) or countries()[row["place"].lower()]["name"]
        measure = _MEASURES.get(row["quantity"]) or row["quantity"].replace("_no_", " with no ").replace(
            "_percent_", ", percent "
        ).replace("_", " ")
        published = count(row["value"], whole=False) + (
            "" if pd.isna(row["low"]) else f"\n{count(row['low'])} to {count(row['high'])}"
        )
        times = row["ours"] / row["value"]
        outside = not pd.isna(row["low"]) and not row["low"] <= row["ours"] <= row["high"]
        missed = outside or (pd.isna(row["low"]) and max(times, 1 / times) > WIDE_OF_THE_MARK)
        what = f"{profiles()[row['disease']].name}: {measure}" + (
            "" if row["ages"] == "all" else f", ages {row['ages']}"
        )
        rows.append(
            [
                f"{what}\n{place}, {row['year']}. {row['source']}",
                row["independent"].capitalize(),
                count(row["ours"], whole=False),
                published,
                f"{times:.2f}" + "\na miss" * missed,
            ]
        )
    caption = "A miss is outside the published range or, where there is none, out by more than half."
    return parts.table(
        identifier, caption, ["Check", "Independent?", "Ours", "Published", "Ratio"], rows, checks, text_columns=2
    )


def _steps(quantity: Quantity, sex: int) -> str:
    ends: Sequence[Floats] = [each[:, sex] for each in (quantity.value, quantity.low, quantity.high)]
    starts = np.flatnonzero(np.diff(ends[0], prepend=-1)).tolist()

    def at(age: int) -> str:
        value, low, high = (
            f"{end[age]:.3g}" if end[age] >= 1e-3 else f"{end[age]:.7f}".rstrip("0").rstrip(".") for end in ends
        )
        return value if low == high else f"{value} ({low} to {high})"

    return at(0) if len(starts) == 1 else "; ".join(f"from {age}: {at(age)}" for age in starts)


def _values_table(profile: Profile) -> Component:
    rows = []
    for name, each in profile.quantities.items():
        alike = np.array_equal(each.value[:, 0], each.value[:, 1])
        value = (
            _steps(each, 0)
            if alike
            else " ".join(f"{sex.capitalize()}, {_steps(each, index)}." for index, sex in enumerate(SEXES))
        )
        status = each.status + (f"\nrange {each.range_status}" if each.range_status else "")
        rows.append((QUANTITIES[name], status, value, f"{each.source}\n{each.note}".strip()))
    header = ["Value", "Status", "By age, with its range", "Source"]
    caption = f"Evidence: {profile.evidence}. From {profile.measured_in}."
    return parts.table(
        f"{profile.id}-values", caption, header, rows, pd.DataFrame(rows, columns=header), text_columns=4
    )


def transmission() -> list[Component]:
    table = parts.parameter_table(
        "transmission-parameters",
        "Where a disease has its own, that is used.",
        load_parameters("transmission").values(),
    )
    return [parts.card("How transmission is counted", *map(html.P, TRANSMISSION)), parts.card("Its parameters", table)]
