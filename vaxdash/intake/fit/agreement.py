"""Whether the population and the deaths can be of the same people."""

from collections.abc import Sequence
from datetime import date

from vaxdash.intake.columns.rows import ALL_BUT_TOTALS, only_one_named, which_rows
from vaxdash.intake.counts.units import FROM_DECIMALS
from vaxdash.intake.labels.levels import Levels
from vaxdash.intake.labels.names import place_key
from vaxdash.intake.source import Source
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


def refuse_a_wider_place(source: Source, levels: Levels) -> None:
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


def refuse_a_narrower_place(population: Source, deaths: Sequence[Source], levels: Levels) -> None:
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


def check_death_rate(population: Source, levels: Levels, deaths: DeathsTable, start: date, end: date) -> None:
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
