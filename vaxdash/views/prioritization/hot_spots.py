"""What is said of the risks by region that the user gave."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxdash.arrays import Floats, ratio
from vaxdash.phrases import count, counted, listing, number, percent
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.profiled import ProfileRisks
from vaxdash.risk.table import RiskTable
from vaxdash.views.base import TextTable
from vaxdash.views.prioritization.labels import capital, region_word

_LASTING = "Your risks by region are taken as lasting, which suits a disease tied to places."
TAKEN_AS_LASTING = f"{_LASTING} For COVID-19 in US counties, past differences mostly did not last."
MOST_NAMED = 4


def _named(table: RiskTable, keys: Sequence[str]) -> str:
    if len(keys) > MOST_NAMED:
        return f"{len(keys)} {region_word(table.jurisdiction, True)}"
    return listing([table.place.region_name(key) for key in keys])


def passed_over_notes(settings: ResolvedScenario) -> list[str]:
    """Beside a list."""
    if not settings.passed_over:
        return []
    return [f"Nothing goes to {_named(settings.table, settings.passed_over)}, marked as free of the disease."]


def hot_spot_cautions(settings: ResolvedScenario) -> list[str]:
    if settings.table.hot_spots is None:
        return []
    one_pool = "With transmission, all regions mix in one pool: a hot spot has no outbreak of its own."
    lasting = TAKEN_AS_LASTING if settings.table.disease.spreads_by_contact else _LASTING
    return [lasting, *[one_pool] * settings.scenario.transmission]


def _infected(table: RiskTable) -> tuple[Floats, Floats]:
    """By region: the share infected over the disease's own horizon, and that share over the whole place's."""
    assert isinstance(table.risks, ProfileRisks)
    infections = table.total_by("region", table.stratum_people * table.risks.attack_rate)
    shares = ratio(infections, table.total_by("region", table.stratum_people))
    return shares, ratio(shares, infections.sum() / table.place.people)


def _resulting_ratios(table: RiskTable) -> Floats:
    """By region: the share infected, on the scale of the ratios given. The ratio nearest to 1 is kept."""
    assert table.hot_spots is not None
    shares, given = _infected(table)[0], table.hot_spots.ratios
    infected = shares > 0
    if not infected.any():
        return given
    anchor = given == given[infected][np.abs(np.log(given[infected])).argmin()]
    people = table.total_by("region", table.stratum_people)
    return np.asarray(shares / np.average(shares[anchor], weights=people[anchor]) * given[anchor][0])


def hot_spot_warnings(settings: ResolvedScenario) -> list[str]:
    table, hot_spots, messages = settings.table, settings.table.hot_spots, []
    if hot_spots is None:
        return []
    if hot_spots.infections_kept < 1 - 1e-4:
        lost = percent(1 - hot_spots.infections_kept, 1)
        messages.append(
            f"The {region_word(table.jurisdiction, True)} with the disease cannot hold all of its infections, so the "
            f"total falls by {lost}. The share who get infected is of the whole place: lower it."
        )
    elif hot_spots.capped.any():
        resulting = _resulting_ratios(table)
        capped = sorted(np.flatnonzero(hot_spots.capped), key=lambda region: -hot_spots.ratios[region])
        changes = [
            f"{table.place.region_name(table.levels('region')[region])} {number(resulting[region], 2)} "
            f"(not {hot_spots.ratios[region]:g})"
            for region in capped[:MOST_NAMED]
        ]
        messages.append(
            f"No risk of infection may pass 95%, so some ratios come out lower: {listing(changes)}. "
            "Check the share who get infected, which is of the whole place."
        )
    wanted = min(settings.quota, settings.people_willing)
    if settings.passed_over and (unused := wanted - settings.people_vaccinated) >= 1:
        messages.append(
            f"Vaccine for {counted(round(unused), 'person', rounded=True)} is held back: where the disease is, those "
            f"who are eligible and accept number only {count(settings.people_vaccinated)}."
        )
    return messages


def hot_spots_table(table: RiskTable) -> tuple[str, TextTable]:
    """The finding in a sentence, and each region's ratio as given and as it results."""
    assert table.hot_spots is not None
    (shares, against_everyone), given = _infected(table), table.hot_spots.ratios
    frame = pd.DataFrame(
        {
            "region": table.levels("region"),
            "ratio_given": given,
            "ratio_resulting": _resulting_ratios(table),
            "share_infected": shares,
        }
    ).sort_values("ratio_given", ascending=False, kind="stable")
    rows = [
        [table.place.region_name(key), f"{typed:g}", number(resulting, 2), f"{number(100 * share, 2)}%"]
        for key, typed, resulting, share in frame[table.hot_spots.named[frame.index]].itertuples(index=False)
    ]
    if (others := ~table.hot_spots.named).any() and (
        people := table.total_by("region", table.stratum_people)[others]
    ).any():
        share = float(np.average(shares[others], weights=people))
        rows.append([f"All other {region_word(table.jurisdiction, True)}", "1", "1", f"{number(100 * share, 2)}%"])
    top = int(shares.argmax())
    finding = (
        f"In {table.place.region_name(table.levels('region')[top])}, infection is {number(against_everyone[top], 2)} "
        "times as likely as in the whole place"
    )
    caption = (
        "Your ratios multiply the hazard of infection, and the whole place's infections stay the same at each age. "
        f"Where many are infected, the ratios of people infected come out closer to 1. {TAKEN_AS_LASTING}"
    )
    header = [capital(region_word(table.jurisdiction)), "Your ratio", "Ratio that results", "Infected, with no vaccine"]
    return finding, TextTable("hot-spots", caption, header, rows, frame)
