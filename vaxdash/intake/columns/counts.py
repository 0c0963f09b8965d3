"""Which column holds the counts, where no header says so outright."""

import re

from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.names import COUNT_HEADERS, could_count, is_rate
from vaxdash.intake.columns.roles import named_as
from vaxdash.intake.counts.units import MULTIPLES
from vaxdash.intake.kinds import COUNTED_ROLES, Role
from vaxdash.intake.source import Source
from vaxdash.tables.headers import matching
from vaxdash.tables.languages import EPIDEMICS, mentions, spaced, without
from vaxdash.tables.numbers import least_total
from vaxdash.tables.table import quoted, some

_TELLING_WORDS = {"deaths": r"\bdeaths\b", "people": r"\b(population|pop|popestimate)\b"}
_NOT_THE_COUNT = ("people", "cases", "hospitalizations", "identifier", "year", "month", "week", "age", "region", "sex")
LONGEST_STALE_YEARS = 5
_NOT_PEOPLE = ("identifier", "year", "region")


def find_counts(source: Source) -> None:
    value = source.kind.value
    if not source.proposing:
        return
    if value and source.wants(value) and len(rivals := named_as(source, value)) > 1:
        raise which_column(source, value, rivals)
    for role in COUNTED_ROLES:
        if role == "deaths" and source.corrections.line_list:
            continue
        if source.wants(role) or _only_called_a_count(source, role):
            _find_named(source, role)
    if value == "people" and source.wants(value):
        _find_people(source)
    if value == "deaths" and _only_called_a_count(source, value):
        _doubt_a_bare_count(source, source.roles[value])
    if value == "deaths" and source.roles.get(value) in source.reading.columns:
        _doubt_all_causes(source, source.roles[value])


def _find_people(source: Source) -> None:
    """`Anzahl` counts something, but beside a larger column it is not the people."""
    columns = possible_counts(source)
    plain = [header for header in columns if names_only(header, "people")]
    if len(columns) == 1 and mentions(columns[0], "people") and not mentions(columns[0], "not_observed"):
        plain = columns
    if not plain:
        _find_the_year(source, columns)
        return
    ranked = sorted(columns, key=lambda header: -least_total(source.table[header], "."))
    larger = [header for header in ranked[: ranked.index(plain[0])] if not mentions(header, *_NOT_PEOPLE)]
    larger = [header for header in larger if not source.contents(header).even and not source.contents(header).years]
    if len(plain) > 1 or (larger and not mentions(plain[0], "people")):
        raise which_column(source, "people", list(dict.fromkeys([*larger, *plain])))
    source.assign("people", plain[0])


def _find_the_year(source: Source, columns: list[str]) -> None:
    """Of a column for each year, the latest up to the window's end."""
    years = {int(header): header for header in columns if re.fullmatch(r"(19|20)\d\d", header)}
    end = source.context.end
    if recent := [year for year in years if end and 0 <= end.year - year <= LONGEST_STALE_YEARS]:
        source.assign("people", years[max(recent)])
        source.note("assumed", f"of its years, {max(recent)} is used, the latest up to the window's end.")
    elif years:
        question = which_column(source, "people", [years[year] for year in sorted(years, reverse=True)])
        question.several = False
        raise question


def names_only(header: str, role: Role) -> bool:
    """Whether a header says no more than that it counts these, as `Número de defunciones` does."""
    return role in COUNTED_ROLES and without(header, role, "counted", *MULTIPLES) in ("", "in")


def possible_counts(source: Source) -> list[str]:
    """Every free column of numbers that could count people."""
    headers = [header for header in source.free() if not is_rate(header) and header not in source.summed_over]
    columns = [source.contents(header) for header in headers]
    numbers = [column.header for column in columns if column.numeric and not column.dates]
    return [header for header in numbers if not source.numbers_the_rows(header)]


def refuse_rates(source: Source, headers: list[str]) -> None:
    raise InputError(
        f"{source.name} holds rates or shares, not counts, in {some(headers, 4)}. Give the numbers of "
        f"{source.kind.value} that they were worked out from, or say which column holds those.",
        "columns",
    )


def _only_called_a_count(source: Source, role: Role) -> bool:
    """`Total` gives way to `Decessi`."""
    header = source.roles.get(role)
    return bool(header and header not in source.corrections.columns and matching([header], COUNT_HEADERS))


def _doubt_a_bare_count(source: Source, header: str) -> None:
    """`Total` may be of cases, with the deaths in a smaller column whose header is not known."""
    others = [source.contents(other) for other in possible_counts(source) if not mentions(other, *_NOT_THE_COUNT)]
    whole = least_total(source.table[header], ".")
    rivals = [
        column.header
        for column in others
        if column.varies
        and column.whole_numbers_in(range(10**7))
        and least_total(source.table[column.header], ".") < whole / 2
    ]
    if rivals:
        raise which_column(source, "deaths", [header, *rivals])
    said = [*source.said_of_every_row(), *source.table.titles]
    if any(mentions(text, "cases", "hospitalizations") for text in said) and not any(
        mentions(text, "deaths") for text in said
    ):
        source.note(
            "warning", f"it speaks of cases or admissions, never of deaths. Check that {quoted(header)} counts deaths."
        )


def _doubt_all_causes(source: Source, header: str) -> None:
    """`Deaths` beside a smaller `of which COVID-19` are those of every cause."""
    if header in source.corrections.columns or mentions(header, *EPIDEMICS):
        return
    rivals = [
        other
        for other in possible_counts(source)
        if mentions(other, *EPIDEMICS)
        and not without(other, *EPIDEMICS, "part", "deaths", "counted", "due_to")
        and 0 < least_total(source.table[other], ".") < least_total(source.table[header], ".")
    ]
    if rivals:
        raise which_column(source, "deaths", [header, *rivals])


def _find_named(source: Source, role: Role) -> None:
    headers = [header for header in source.free() if mentions(header, role) and could_count(header)]
    headers = [header for header in headers if not is_rate(header) and source.contents(header).numeric]
    if role == source.kind.value:
        headers = [header for header in headers if not mentions(header, "not_observed")]
    plain = [header for header in headers if names_only(header, role)]
    if role in source.roles:
        found = plain if len(plain) == 1 else []
    else:
        running = [header for header in headers if not without(header, role, "counted", "running")]
        english = [header for header in headers if re.search(_TELLING_WORDS.get(role, "$^"), spaced(header))]
        one_sex = any(mentions(header, "female", "male") for header in english)
        found = plain or running or ([] if one_sex or source.kind.value is None else english)
        if source.kind.value is None and len(found) > 1:
            found = [header for header in found if mentions(header, "new")] or found
    if len(found) > 1:
        raise which_column(source, role, found)
    for header in found:
        source.assign(role, header)
        if role == source.kind.value and without(header, role, "counted", "running", *MULTIPLES, *EPIDEMICS):
            _warn_of_a_part(source, role, header)


def _warn_of_a_part(source: Source, role: Role, header: str) -> None:
    """`Hospital deaths` may stand beside `At home`."""
    others = [other for other in possible_counts(source) if not mentions(other, *_NOT_THE_COUNT)]
    if others := [other for other in others if source.contents(other).varies and not source.contents(other).even]:
        problem = f"the {role} are taken from {quoted(header)} alone."
        source.note("warning", f"{problem} If more of them are in {some(others, 4)}, choose those columns too.")
