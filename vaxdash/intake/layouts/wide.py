"""Counts in a column for each sex, age, region, race or date, or for each combination, joined into one column."""

from dataclasses import replace
from typing import cast

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.counts.own_totals import WIDE_ROW
from vaxdash.intake.kinds import COUNTED_ROLES, ROLE_NAMES, Role
from vaxdash.intake.layouts.headings import Heading, HeadingReader
from vaxdash.intake.layouts.wide_proposal import proposed_headings
from vaxdash.intake.source import Source
from vaxdash.tables import limits
from vaxdash.tables.age_bands import age_band, overlap
from vaxdash.tables.languages import key, mentions
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_HEADERS = "\0header"


def from_wide(source: Source) -> None:
    said = source.corrections
    chosen = [role for role in said.columns.values() if role in COUNTED_ROLES]
    several = [role for header, role in said.columns.items() if chosen.count(role) > (header not in said.headings)]
    value = source.kind.value or next(iter(several), None)
    if value is None and said.headings:
        message = f"say what {some(list(said.headings), 3)} count, by giving them a role."
        raise InputError(f"{source.name}: {message}", "columns")
    if value is None or (value == "deaths" and said.line_list):
        return
    if source.kind.value is None and len(set(several)) > 1:
        message = "only one kind of count can have several columns. Give the file again for the other."
        raise InputError(f"{source.name}: {message}", "columns")
    if headings := _headings(source, value):
        _join(source, value, headings)


def _headings(source: Source, value: Role) -> list[Heading]:
    """The columns that the user names, with what their headers show unless that is stated. Or else those proposed."""
    said = source.corrections
    chosen = [header for header, role in said.columns.items() if role == value]
    named = {*chosen, *(header for header in said.headings if header not in said.columns)}
    headers = [header for header in source.table.headers if header in named]
    if not headers:
        return proposed_headings(source, value) if source.proposing or said.measure else []
    stated = {header: cast("dict[Role, str]", said.headings.get(header, {})) for header in headers}
    if len(headers) == 1 and not any(stated.values()):
        return []
    if not source.proposing:
        return _with_new_columns(source, value, [Heading(header, stated[header], "") for header in headers])
    reader = HeadingReader(source)
    shown = {header: reader.heading(header).levels for header in headers}
    shared = set.intersection(*({*shown[header], *stated[header]} for header in headers))
    roles = {role for role in shared if role not in source.roles and role in source.kind.roles}
    if chosen and len({tuple(shown[header].get(role) for role in roles) for header in headers}) == 1:
        roles = set()
    roles.update(*stated.values())
    headings = []
    for header in headers:
        levels = shown[header] | stated[header]
        headings.append(Heading(header, {role: levels[role] for role in sorted(roles) if levels.get(role)}, ""))
    if chosen:
        return headings
    others = proposed_headings(source, value, frozenset(headings[0].levels))
    return headings if any(_overlap(own, other) for own in headings for other in others) else [*headings, *others]


def _overlap(one: Heading, other: Heading) -> bool:
    """Whether two columns could count the same people."""

    def alike(role: Role) -> bool:
        labels = one.levels.get(role, ""), other.levels.get(role, "")
        bands = [band for label in labels if role == "age" and (band := age_band(label))]
        return overlap(*bands) if len(bands) == 2 else key(labels[0]) == key(labels[1])

    return all(map(alike, one.levels))


def _with_new_columns(source: Source, value: Role, headings: list[Heading]) -> list[Heading]:
    """A table with a column for each date gains one every week. Any other new column of numbers is asked about."""
    new = [header for header in source.free() if header not in source.summed_over and source.contents(header).numeric]
    if not source.corrections.kind or not new:  # Only a saved reading lists the columns that it does not use.
        return headings
    reader, roles = HeadingReader(source), set(headings[0].levels)
    known = {reader.heading(heading.header).rest for heading in headings}
    dated: Role = "period_start" if "period_start" in roles else "date"
    questions = []
    for heading in map(reader.heading, new):
        levels = {dated if role == "date" else role: level for role, level in heading.levels.items()}
        if dated in roles and levels.keys() == roles and heading.rest in known:
            headings = [*headings, replace(heading, levels=levels)]
            continue
        options = [
            Option(heading.header, "it is not used", ("columns", "ignore")),
            Option(heading.header, f"it holds more {value}", ("columns", value)),
        ]
        message = f"{source.name}: its column {quoted(heading.header)} is not in the saved reading. Say if it counts."
        questions.append(ChoiceError(message, "columns", options, heading.header))
    source.ask(questions)
    return headings


def _join(source: Source, value: Role, headings: list[Heading]) -> None:
    table, headers = source.table, [heading.header for heading in headings]
    roles = list(dict.fromkeys(role for heading in headings for role in heading.levels))
    _refuse_missing_levels(source, headings, roles)
    if len(table) * len(headers) > limits.MAX_ROWS:
        raise InputError(f"{source.name} has more than the limit of {limits.MAX_ROWS:,} counts. Keep fewer of them.")
    if source.roles.get(value, headers[0]) not in headers:
        source.reading.columns[source.roles[value]] = "ignore"
    source.reading.columns.update(dict.fromkeys(headers, value))
    starts = source.proposing and any(mentions(cell, "start") for cell in table.stacks.get(table.headers[0], ()))
    names: dict[Role, Role] = {role: "period_start" if role == "date" and starts else role for role in roles}
    source.decide(headings={own.header: {names[role]: own.levels[role] for role in roles} for own in headings})

    parts = [table[header] for header in headers]
    source.table = table.take(np.tile(np.arange(len(table)), len(headers)))
    which = np.repeat(np.arange(len(headers)), len(table))
    origins = np.array(headers, dtype=object)[which]
    blank = replace(parts[0], rows=source.table.rows, header=f"{headers[0]} … {headers[-1]}", origins=origins)
    offsets = np.cumsum([0, *(len(part.values) for part in parts)])
    cells = np.concatenate([part.codes + offset for part, offset in zip(parts, offsets, strict=False)])
    source.derive(value, blank.recoded([text for part in parts for text in part.values], cells))
    for role in roles:
        source.derive(names[role], blank.recoded([heading.levels[role] for heading in headings], which))
    if len({tuple(heading.levels[role] for role in roles) for heading in headings}) < len(headings):
        source.note("measured", f"the columns {some(headers)} are added up.")
        source.table = source.table.with_columns({_HEADERS: blank.recoded(headers, which)})
        source.summed_over.append(_HEADERS)
    numbered = list(map(str, range(len(table))))
    source.table = source.table.with_columns(
        {WIDE_ROW: blank.recoded(numbered, np.tile(np.arange(len(table)), len(headers)))}
    )
    source.spread_over = headers
    source.forget_contents()


def _refuse_missing_levels(source: Source, headings: list[Heading], roles: list[Role]) -> None:
    for role in roles:
        name = ROLE_NAMES[role]
        if role not in source.kind.roles:
            raise InputError(f"{source.name}: a table of this kind has no {name}. Remove it.", "headings")
        if role in source.roles:
            both = f"both the column {quoted(source.roles[role])} and its headers are said to give the {name}."
            raise InputError(f"{source.name}: {both} Choose one.", "headings")
        if lacking := [heading.header for heading in headings if not heading.levels.get(role)]:
            problem = f"its other columns of counts stand for one {name} each. Say which for {some(lacking, 4)} too."
            raise InputError(f"{source.name}: {problem}", "headings")
