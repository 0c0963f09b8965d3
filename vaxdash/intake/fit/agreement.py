"""Whether the population and the deaths can be of the same people."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.intake.columns.rows import ALL_BUT_TOTALS, only_one_named, which_rows
from vaxdash.intake.counts.units import FROM_DECIMALS
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.names import place_key
from vaxdash.intake.source import Source
from vaxdash.places.contacts import COUNTRY_BANDS
from vaxdash.places.countries import countries, of_country
from vaxdash.places.tidy import DeathsTable
from vaxdash.risk.fitting.deaths import within
from vaxdash.tables.languages import key
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_IMPLAUSIBLE = 0.05
"""Of a whole population in a year. All causes together take under 2% in every country."""
_UNUSUAL = 0.015
_OLD_AGES_FROM, _OLD_AGES_DIE = 50, 5
_FEWEST_IN_A_REGION = 30
_SUSPICIOUSLY_LOW = 5e-6
_MORE_THAN_THE_COUNTRY, _AS_MANY = 1.3, 0.1
_OTHER_AGES = 0.25
"""The most by which the share of people under any age may differ from the country's."""


def refuse_a_wider_place(source: Source, levels: PopulationLevels) -> None:
    """The deaths have a column for just what the population is limited to, with other places in it."""
    if levels.of("region") and len(levels.of("region")) > 1 and "region" in source.roles:
        return
    region = [source.roles["region"]] if source.roles.get("region") in source.reading.columns else []
    for header in [*region, *source.free()]:
        if header in source.summed_over or header in source.corrections.columns or not source.contents(header).varies:
            continue
        for own_header, scope in levels.scope.items():
            same_header = key(own_header) == key(header)
            if source.contents(header).distinct > 5_000 or (source.contents(header).numeric and not same_header):
                continue
            ours = [text for text in source.table[header].values if place_key(text) in map(place_key, scope)]
            if ours and not set(source.contents(header).labels) <= set(ours):
                problem = (
                    f"the population is only that of {some(scope)}, but these rows are also of other places, whose "
                    "deaths would be put on its people. Choose which rows to keep."
                )
                sure = len(scope) == 1 and (same_header or scope[0] == levels.place)
                proven = only_one_named(source.table[header].values, scope[0]) if sure else ""
                raise which_rows(source, header, problem, proven, "all these people are in the population")


def refuse_a_narrower_place(population: Source, deaths: Sequence[Source], levels: PopulationLevels) -> None:
    """Rows of deaths were chosen by region, and every other region's people would seem never to die."""
    header = population.roles.get("region", "")
    if header in population.summed_over or header not in population.reading.columns:
        return
    for source in deaths:
        kept = {key(name): values for name, values in source.corrections.keep.items()}
        chosen = kept.get(key(source.roles.get("region", "\0")), ())
        covered = {levels.region(text) for text in chosen}
        if chosen and ALL_BUT_TOTALS not in chosen and not covered >= set(levels.of("region")):
            problem = f"the deaths are only those of {some(chosen)}, but not so the people. Choose which rows to keep."
            ours = [text for text in population.table[header].values if levels.region(text) in covered]
            proven = ours[0] if len(ours) == len(chosen) == 1 else ""
            raise which_rows(population, header, problem, proven, "nobody died in the other regions")


def check_against_country(population: Source, levels: PopulationLevels, country: str) -> None:
    """A part of a country may have far fewer people than it, but never more; and seldom very different ages."""
    if "country" in population.corrections.accept:
        return
    name, theirs = countries()[country]["name"], of_country("people", country).sum(axis=(1, 2))
    own = levels.people.groupby("age")["people"].sum()
    bands = [AgeBand.from_label(str(label)) for label in own.index]
    expected = np.array([[source.share_within(band) for source in COUNTRY_BANDS] for band in bands]) @ theirs
    ratio, found = own.sum() / max(expected.sum(), 1), ""
    gaps = (own / own.sum() - expected / max(expected.sum(), 1)).to_numpy()[np.argsort([band.low for band in bands])]
    below = gaps.cumsum()
    if ratio > _MORE_THAN_THE_COUNTRY:
        found = f"it has {own.sum():,.0f} people, where all of {name} has about {expected.sum():,.0f} of these ages."
        found += " Check its unit, and whether some rows or columns are totals of others."
    elif np.abs(below).max() > _OTHER_AGES:
        cut = int(np.abs(below).argmax())
        age = sorted(band.low for band in bands)[cut + 1]
        share = own[[band.low < age for band in bands]].sum() / own.sum()
        found = f"{share:.0%} of its people are under {age}, against {share - below[cut]:.0%} in {name}."
        found += " Check which column holds the people, and what its ages stand for."
    if found:
        options = [Option("country", "the file is right as it is read", ("accept", ""), likely=False)]
        raise ChoiceError(f"{population.name}: {found}", "accept", options)
    if abs(1000 * ratio - 1) < _AS_MANY and population.corrections.unit is None and population.unit == 1:
        options = [
            Option("thousands", f"{1000 * own.sum():,.0f} people"),
            Option("ones", f"{own.sum():,.0f} people, in a part of the country"),
        ]
        message = f"it has a thousandth of the people of {name}, so it may count in thousands. Say its unit."
        raise ChoiceError(f"{population.name}: {message}", "unit", options)


def check_death_rate(population: Source, levels: PopulationLevels, deaths: DeathsTable, start: date, end: date) -> None:
    rows, people = within(deaths, start, end).frame, levels.people["people"]
    died, rate = rows["deaths"].sum(), rows["deaths"].sum() / people.sum()
    allowance = max((end - start).days / 365, 1) * (_OLD_AGES_DIE if levels.ages[0].low >= _OLD_AGES_FROM else 1)
    found = f"{died:,.0f} deaths among {people.sum():,.0f} people is {_share(rate)}"
    in_fractions = (people % 1 > 1e-6).mean() > 0.5
    implausible = rate > (_UNUSUAL if in_fractions else _IMPLAUSIBLE) * allowance
    if not implausible and "region" in rows and len(levels.of("region")) > 1:
        by_region = rows.groupby("region", observed=True)["deaths"].sum()
        residents = people.groupby(levels.people["region"]).sum()
        rates = (by_region[by_region >= _FEWEST_IN_A_REGION] / residents).dropna()
        if len(rates) and rates.max() > max(2 * _IMPLAUSIBLE * allowance, 2 * rate):
            region, implausible = str(rates.idxmax()), True
            among = f"the {residents[region]:,.0f} people of {quoted(region)}"
            found = f"{by_region[region]:,.0f} deaths among {among} is {_share(rates.max())}"
    inferred = any(note.text.endswith(FROM_DECIMALS) for note in population.reading.notes)
    doubtful = implausible or (inferred and rate < _SUSPICIOUSLY_LOW and 1000 * rate < _UNUSUAL / 3)
    if doubtful and population.corrections.unit is None:
        as_written = people.sum() / population.unit
        raise ChoiceError(
            f"{population.name}: {found}, which is hard to believe. Check that both files cover the same place, and "
            "that the deaths are neither cases nor running totals. If so, say the population's unit.",
            "unit",
            [
                Option("thousands", f"{1000 * as_written:,.0f} people"),
                Option("ones", f"{as_written:,.0f} people, and so many did die"),
            ],
        )
    if implausible or rate > _UNUSUAL * allowance:
        population.note(
            "warning", f"{found}, which is unusually high. Check its unit, and the deaths' place and column."
        )


def _share(rate: float) -> str:
    return f"{rate:.1%} of them" if rate >= 0.001 else f"{rate * 1e6:,.1f} in a million"
