"""Counts in a column for each sex, age, region, race or date, or for each combination of them."""

import re
from dataclasses import dataclass, replace

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.counts import names_only, refuse_rates
from vaxdash.intake.columns.names import is_rate
from vaxdash.intake.kinds import Role
from vaxdash.intake.labels.names import is_neither_sex
from vaxdash.intake.layouts.headings import Heading, HeadingReader
from vaxdash.intake.source import Source
from vaxdash.tables import limits
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.headers import is_total, is_unknown
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.numbers import least_total
from vaxdash.tables.table import ChoiceError, Column, Option, quoted, some

_HEADERS = "\0header"
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_LONGEST_STALE_YEARS = 5


@dataclass
class _Set:
    """Columns that differ only in their levels."""

    roles: frozenset[Role]
    rest: str
    headings: list[Heading]

    @property
    def headers(self) -> list[str]:
        return [heading.header for heading in self.headings]


def from_wide(source: Source) -> None:
    value = source.kind.value
    chosen = [header for header, role in source.corrections.columns.items() if role == value]
    if value is None or len(chosen) == 1 or (value == "deaths" and source.corrections.line_list):
        return
    reader = HeadingReader(source)
    headings = [reader.heading(header) for header in chosen or source.free()]
    if chosen:
        _join_chosen(source, value, headings)
        return
    sets = _sets(source, headings)
    counts = [each for each in sets if value == "prevalence" or not is_rate(each.rest + "%" * ("%" in each.headers[0]))]
    if value in source.roles:
        counts = [each for each in counts if _divides_the_total(source, each, value)]
    elif sets and not counts and not any(mentions(heading.header, value) for heading in headings if not heading.levels):
        refuse_rates(source, sets[0].headers)
    picked = _picked(source, value, counts)
    for each in picked:
        if len({tuple(heading.levels.values()) for heading in each.headings}) < len(each.headings):
            why = f"its columns repeat, as in {some(each.headers, 4)}. Say which hold the {value}."
            raise which_column(source, value, each.headers, why=why)
    if picked:
        members = [heading for each in picked for heading in _with_stragglers(source, each, headings)]
        _join(source, value, members, picked[0].roles, added_up=len(picked) > 1)


def _sets(source: Source, headings: list[Heading]) -> list[_Set]:
    found: dict[tuple[frozenset[Role], str], _Set] = {}
    taken = {*source.roles, *(["date"] if "period_start" in source.roles else [])}
    for heading in headings:
        roles = frozenset(heading.levels)
        if roles and roles.isdisjoint(taken) and roles.issubset(source.kind.roles):
            found.setdefault((roles, heading.rest), _Set(roles, heading.rest, [])).headings.append(heading)
    return [each for each in found.values() if len(each.headings) > 1 and _holds_counts(source, each)]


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
    return names_only(columns.rest, value) or mentions(columns.rest, value)


def _picked(source: Source, value: Role, sets: list[_Set]) -> list[_Set]:
    """The most detailed set of columns. Where several years or measures have one, that which the user means."""
    sets = [each for each in sets if not any(each.roles < other.roles for other in sets)]
    options = [Option(each.rest or "plain", some(each.headers, 3)) for each in sets]
    if sets and (said := source.corrections.measure):
        picked = [each for each in sets if key(each.rest or "plain") in map(key, said)]
        if len(picked) < len(set(said)) or len({each.roles for each in picked}) > 1:
            raise InputError(f"{source.name} has no such columns as {some(said)}. Check the spelling.", "measure")
        return picked
    dated = {int(year[0]): each for each in sets if (year := _YEAR.search(each.rest))}
    likely = [each for each in sets if _is_the_count(each, value) or _YEAR.fullmatch(each.rest)]
    if len(likely) == 1:
        return likely
    if likely and len({each.roles for each in likely}) == len(likely) and not dated:
        return [next((each for each in likely if "age" in each.roles), likely[0])]
    end = source.context.end
    recent = [year for year in dated if end and 0 <= end.year - year <= _LONGEST_STALE_YEARS]
    if value == "people" and recent and sum(str(max(recent)) in each.rest for each in sets) == 1:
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
    return members


def _own_words(heading: Heading, columns: _Set) -> str:
    own, shared = heading.rest.split(), columns.rest.split()
    if not set(shared) <= set(own):
        return ""
    return " ".join(word for word in own if word not in shared) if shared or heading.levels else heading.header


def _could_be_a_level(source: Source, header: str, label: str) -> bool:
    if is_total(label) or is_rate(header) or header.startswith("column ") or header in source.summed_over:
        return False
    column = source.contents(header)
    return column.numeric and not (column.years or column.is_row_number or mentions(label, "identifier", "cases"))


def _join_chosen(source: Source, value: Role, headings: list[Heading]) -> None:
    shared = frozenset.intersection(*(frozenset(heading.levels) for heading in headings))
    roles = frozenset(role for role in shared if role not in source.roles and role in source.kind.roles)
    distinct = len({tuple(heading.levels[role] for role in roles) for heading in headings})
    if distinct < len(headings):
        source.note("measured", f"the columns {some([heading.header for heading in headings])} are added up.")
    _join(source, value, headings, roles if distinct > 1 else frozenset(), added_up=distinct < len(headings))


def _join(source: Source, value: Role, headings: list[Heading], roles: frozenset[Role], added_up: bool) -> None:
    table, headers = source.table, [heading.header for heading in headings]
    if len(table) * len(headers) > limits.MAX_ROWS:
        raise InputError(f"{source.name} has more than the limit of {limits.MAX_ROWS:,} counts. Keep fewer of them.")
    parts = [table[header] for header in headers]
    if value in source.roles and source.roles[value] not in headers:
        _warn_of_the_rest(source, source[value], parts)
        source.reading.columns[source.roles[value]] = "ignore"
    source.table = table.take(np.tile(np.arange(len(table)), len(headers)))
    which = np.repeat(np.arange(len(headers)), len(table))
    origins = np.array(headers, dtype=object)[which]
    blank = replace(parts[0], rows=source.table.rows, header=f"{headers[0]} … {headers[-1]}", origins=origins)
    offsets = np.cumsum([0, *(len(part.values) for part in parts)])
    cells = np.concatenate([part.codes + offset for part, offset in zip(parts, offsets, strict=False)])
    source.derive(value, blank.recoded([text for part in parts for text in part.values], cells))
    starts = any(mentions(cell, "start") for cell in table.stacks.get(table.headers[0], ()))
    for role in roles:
        labels = blank.recoded([heading.levels[role] for heading in headings], which)
        source.derive("period_start" if role == "date" and starts else role, labels)
    if added_up:
        source.table = source.table.with_columns({_HEADERS: blank.recoded(headers, which)})
        source.summed_over.append(_HEADERS)
    source.reading.columns.update(dict.fromkeys(headers, value))
    source.spread_over = headers
    source.forget_contents()


def _warn_of_the_rest(source: Source, total: Column, parts: list[Column]) -> None:
    mark = source.corrections.decimal or ("," if total.separator == ";" else ".")
    whole, added = least_total(total, mark), sum(least_total(part, mark) for part in parts)
    if source.kind.value in ("people", "deaths") and abs(whole - added) > 0.001 * whole + 0.5:
        text = f"{quoted(total.header)} adds up to {whole:,.0f}, but the columns that are used to {added:,.0f}."
        source.note("warning", text)
