"""Proposing which columns of a wide table hold its counts, and what each one's header stands for."""

import re
from dataclasses import dataclass, replace

from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.counts import LONGEST_STALE_YEARS, names_only, refuse_rates
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.names import is_neither_sex
from vaxdash.intake.layouts.headings import Heading, HeadingReader
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band, in_order
from vaxdash.tables.headers import is_total, is_unknown
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.numbers import least_total
from vaxdash.tables.table import ChoiceError, Option, some

_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_EVERYONE = ("t", "tl", "tot")
"""As humanitarian population files write it, in `T_00_04` and `F_TL`."""


@dataclass
class _Set:
    """Columns that differ only in their levels."""

    roles: frozenset[Role]
    rest: str
    headings: list[Heading]

    @property
    def headers(self) -> list[str]:
        return [heading.header for heading in self.headings]


def proposed_headings(source: Source, value: Role, with_roles: frozenset[Role] | None = None) -> list[Heading]:
    """Among the free columns. `with_roles` looks only for those that complete the columns that the user names."""
    reader = HeadingReader(source)
    headings = [reader.heading(header) for header in source.free()]
    sets = _sets(source, headings)
    counts = [
        group for group in sets if value == "prevalence" or not is_rate(group.rest + "%" * ("%" in group.headers[0]))
    ]
    if with_roles is not None:
        counts = [group for group in counts if group.roles == with_roles]
    elif by_age := _sets_with_the_missing_ages(source, counts, headings):
        counts = by_age
    elif value in source.roles:
        counts = [group for group in counts if _divides_the_total(source, group, value)]
    elif sets and not counts and not any(mentions(heading.header, value) for heading in headings if not heading.levels):
        refuse_rates(source, sets[0].headers)
    picked = _picked(source, value, counts)
    for group in picked:
        if len({tuple(heading.levels.values()) for heading in group.headings}) < len(group.headings):
            why = f"its columns repeat, as in {some(group.headers, 4)}. Say which hold the {value}."
            raise which_column(source, value, group.headers, why=why)
    return [heading for group in picked for heading in _with_stragglers(source, group, headings)]


def _sets_with_the_missing_ages(source: Source, sets: list[_Set], headings: list[Heading]) -> list[_Set]:
    """A population must have ages. Their columns may each have a word of their own, as `Adultes_19_59` has."""
    if source.reading.kind != "population" or "age" in source.roles:
        return []
    by_age = [group for group in sets if "age" in group.roles]
    if whole := [group for group in by_age if _covers_every_age(group)]:
        return by_age if source.corrections.measure else whole
    for roles in (frozenset[Role](("age", "sex")), frozenset[Role](("age",))):
        alike = [heading for heading in headings if heading.levels.keys() == roles and not is_rate(heading.header)]
        loose = _Set(roles, "", alike)
        if _covers_every_age(loose):
            return [loose]
    return by_age


def _covers_every_age(columns: _Set) -> bool:
    bands = in_order(filter(None, (age_band(heading.levels["age"]) for heading in columns.headings)))
    starts = {band.low for band in bands}
    if len(bands) < 2 or bands[0].low or bands[-1].high is not None:
        return False
    return all(band.high is None or band.high + 1 in starts for band in bands)


def _sets(source: Source, headings: list[Heading]) -> list[_Set]:
    found: dict[tuple[frozenset[Role], str], _Set] = {}
    taken = {*source.roles, *(["date"] if "period_start" in source.roles else [])}
    for heading in headings:
        roles = frozenset(heading.levels)
        if roles and roles.isdisjoint(taken) and roles.issubset(source.kind.roles):
            found.setdefault((roles, heading.rest), _Set(roles, heading.rest, [])).headings.append(heading)
    return [group for group in found.values() if len(group.headings) > 1 and _holds_counts(source, group)]


def _holds_counts(source: Source, columns: _Set) -> bool:
    """Not a line list's ticks for each race; nor weeks that are numbered from 1, which would pass for ages."""
    ages = [heading.levels.get("age", "") for heading in columns.headings]
    if all(age.isdecimal() and int(age) > 0 for age in ages):
        return False
    contents = map(source.contents, columns.headers)
    return any(column.numeric and not set(column.labels) <= {"0", "1"} for column in contents)


def _divides_the_total(source: Source, columns: _Set, value: Role) -> bool:
    """Beside a column of all deaths, `Male` and `Female` could as well be cases."""
    if not columns.roles.isdisjoint({"region", "race_ethnicity"}) or not _is_the_count(columns, value):
        return False
    if value not in ("people", "deaths"):
        return True
    mark = source.corrections.decimal or ("," if source[value].separator == ";" else ".")
    parts = sum(least_total(source.table[header], mark) for header in columns.headers)
    whole = least_total(source[value], mark)
    return "date" in columns.roles or "age" in columns.roles or 0.8 * whole <= parts <= 1.05 * whole


def _is_the_count(columns: _Set, value: Role) -> bool:
    if value not in ("people", "deaths"):
        return not columns.rest or key(value) in key(columns.rest) or is_rate(columns.rest)
    return columns.rest in _EVERYONE or names_only(columns.rest, value) or mentions(columns.rest, value)


def _picked(source: Source, value: Role, sets: list[_Set]) -> list[_Set]:
    """The most detailed set of columns. Where several years or measures have one, that which the user means."""
    sets = [group for group in sets if not any(group.roles < other.roles for other in sets)]
    options = [Option(group.rest or "plain", some(group.headers, 3)) for group in sets]
    if sets and (said := source.corrections.measure):
        picked = [group for group in sets if key(group.rest or "plain") in map(key, said)]
        if len(picked) < len(set(said)) or len({group.roles for group in picked}) > 1:
            raise InputError(f"{source.name} has no such columns as {some(said)}. Check the spelling.", "measure")
        return picked
    dated = {int(year[0]): group for group in sets if (year := _YEAR.search(group.rest))}
    likely = [group for group in sets if _is_the_count(group, value) or _YEAR.fullmatch(group.rest)]
    if len(likely) == 1:
        return likely
    if value == "people" and len(sets) == 1 and "age" in sets[0].roles and _covers_every_age(sets[0]):
        return sets
    if likely and len({group.roles for group in likely}) == len(likely) and not dated:
        return [next((group for group in likely if "age" in group.roles), likely[0])]
    end = source.context.end
    recent = [year for year in dated if end and 0 <= end.year - year <= LONGEST_STALE_YEARS]
    if value == "people" and recent and sum(str(max(recent)) in group.rest for group in sets) == 1:
        source.note("assumed", f"of its years, {max(recent)} is used, the latest up to the window's end.")
        return [dated[max(recent)]]
    if len(sets) > 1 or (sets and len(sets[0].headings) > 3):
        message = f"{source.name}: say which of its sets of columns holds the {value.replace('_', ' ')}."
        several = value == "deaths" or (value == "people" and not dated)
        if several and len(sets) > 1:
            message += " If each holds a part of them, choose all those parts, and they are added up."
        raise ChoiceError(message, "measure", options, several=several)
    return []


def _with_stragglers(source: Source, columns: _Set, headings: list[Heading]) -> list[Heading]:
    """Also the set's columns with one level that is unknown, or not understood. That label is then asked about."""
    order = [heading.header for heading in headings]
    first, last = order.index(columns.headers[0]), order.index(columns.headers[-1])
    bands = [age_band(heading.levels.get("age", "")) for heading in columns.headings]
    open_ended = any(band and band.high is None for band in bands)
    members = []
    for position, heading in enumerate(headings):
        missing = columns.roles - heading.levels.keys()
        if heading in columns.headings:
            members.append(heading)
        elif len(missing) == 1 and heading.levels.keys() < columns.roles and (label := _own_words(heading, columns)):
            (role,) = missing
            among = first < position < last or (position == last + 1 and not open_ended)
            belongs = {"age": among, "sex": is_neither_sex(label), "date": False}.get(role, True)
            if (is_unknown(label) or belongs) and _could_be_a_level(source, heading.header, label):
                members.append(replace(heading, levels={**heading.levels, role: label}))
                last += position == last + 1 and len(columns.roles) > 1
    return members


def _own_words(heading: Heading, columns: _Set) -> str:
    own, shared = heading.rest.split(), columns.rest.split()
    if not set(shared) <= set(own):
        return ""
    return " ".join(word for word in own if word not in shared) if shared or heading.levels else heading.header


def _could_be_a_level(source: Source, header: str, label: str) -> bool:
    if (
        is_total(label)
        or label in _EVERYONE
        or is_rate(header)
        or header.startswith("column ")
        or header in source.summed_over
    ):
        return False
    column = source.contents(header)
    return column.numeric and not (column.years or column.is_row_number or mentions(label, "identifier", "cases"))
