"""Giving columns their roles: as the user says, then by their headers, then by their values."""

import re
from collections.abc import Callable

from vaxdash.errors import InputError
from vaxdash.intake.columns import regions
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.names import COUNT_HEADERS, HEADERS, could_count, is_rate
from vaxdash.intake.corrections import Headed
from vaxdash.intake.kinds import COUNTED_ROLES, FACTOR_ROLES, ROLE_NAMES, Role
from vaxdash.intake.labels.names import race_of, sex_of
from vaxdash.intake.questions import NONE
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.dates import as_date
from vaxdash.tables.headers import headers_in, is_total, matching
from vaxdash.tables.languages import key, means, mentions, says_no, says_yes, spaced, words
from vaxdash.tables.numbers import looks_numeric
from vaxdash.tables.table import ChoiceError, Option, some

_TELLING_WORDS: dict[Role, str] = {"age": r"\bage\b", "sex": r"\b(sex|gender)\b", "race_ethnicity": r"\brace\b"}
"""For English headers that no synonym matches, such as `Patient age`."""
_FEWEST_SINGLE_YEARS = 60
_DAY_OF_THE_MONTH = re.compile(r"[0-3]?\d(\.0)?")
_AGE_WITH_SEX = re.compile(r"(?i)^(\d{1,3}) ?(?:y|yrs?|years)? ?[/,]? ?(m|f|male|female)$")


def by_the_user(source: Source) -> None:
    """Also spells out in `source.corrections` which headers the user's names and patterns stand for."""
    kind, said, table = source.kind, source.corrections, source.table
    named = {
        name: role for name, role in said.columns.items() if role != "ignore" or not said.whole or name in table.headers
    }
    given = {header: role for name, role in named.items() for header in headers_in(table, name, "columns")}
    headings: dict[str, dict[Headed, str]] = {}
    for name, levels in said.headings.items():
        for header in headers_in(table, name, "headings"):
            headings[header] = headings.get(header, {}) | levels
    source.corrections = said.model_copy(update={"columns": given, "headings": headings})
    if kind.value:
        given = dict.fromkeys(headings, kind.value) | given
    source.reading.columns.update(given)
    for header, role in given.items():
        if role == "ignore":
            continue
        if role not in kind.roles:
            message = f"{source.name}: a {source.reading.kind} table has no {role}. Use {', '.join(kind.roles)}."
            raise InputError(message, "columns")
        if role in source.roles and role not in (kind.value, "first_doses", *COUNTED_ROLES):
            both = some([source.roles[role], header])
            raise InputError(f"{source.name}: {both} cannot both be the {ROLE_NAMES[role]}. Choose one.", "columns")
        source.roles[role] = header


def by_name(source: Source) -> None:
    """Counts that several headers name are left for later, since they may be a wide table's."""
    for role in source.kind.roles:
        if source.wants(role) and not (role == "deaths" and source.corrections.line_list):
            found = named_as(source, role)
            if len(found) == 1 or role != source.kind.value:
                _assign(source, role, found)
    if source.proposing and source.corrections.header_rows is None:
        _refuse_record_as_header(source)


def by_values(source: Source) -> None:
    if source.kind.value == "deaths" and "sex" not in (*source.roles, *source.corrections.absent):
        _split_age_from_sex(source)
    if source.wants("sex"):
        _find_factor(source, "sex", lambda column: column.sexes, lambda column: 1 < len(column.labels) < 6)
    if source.wants("sex") and source.kind.value == "deaths" and "deaths" not in source.roles:
        _find_ticked_sex(source)
    if source.wants("age") and "category" not in source.roles:
        _find_factor(source, "age", _surely_ages, lambda column: column.ages)
    if source.wants("race_ethnicity"):
        _find_factor(source, "race_ethnicity", lambda column: _holds_races(source, column), _several_words)
    if source.wants("hispanic_origin") and "race_ethnicity" in source.roles:
        _find_ticked_origin(source)
    regions.find_regions(source)


def named_as(source: Source, role: Role) -> list[str]:
    """The free columns whose header is an English name of the role."""
    table, free = source.table, source.free()
    if role == "region":
        return regions.named_regions(source)
    if role in ("category", "level"):
        return []
    counted = role in ("people", "deaths")
    names = [*HEADERS.get(role, ()), *source.kind.more_headers.get(role, ())]
    if counted and source.kind.value is None:
        names = [name for name in names if name not in COUNT_HEADERS]
    found = matching(filter(could_count if counted else _could_be_a_factor, free), names)
    if counted:  # `freq` may as well head shares.
        found = [header for header in found if not (matching([header], COUNT_HEADERS) and _no_counts(source, header))]
    if role == "date":
        return [header for header in found if not source.contents(header).mostly(_DAY_OF_THE_MONTH.fullmatch)]
    if role == "deaths":
        return [header for header in found if not (matching([header], COUNT_HEADERS) and _identifies(source, header))]
    if role == "hispanic_origin":
        return [
            header
            for header in found
            if "race_ethnicity" in source.roles
            and ("hispanic" in key(header) or any(race_of(text) == "hispanic" for text in table[header].values[:50]))
        ]
    return found


def _assign(source: Source, role: Role, found: list[str], if_none: str = "") -> None:
    if len(found) > 1:
        raise which_column(source, role, found, if_none)
    for header in found:
        source.assign(role, header)


def _find_factor(
    source: Source, role: Role, proves: Callable[[Contents], bool], allows: Callable[[Contents], bool]
) -> None:
    """A header that hints at the factor needs values that allow it. Any other needs values that prove it."""
    ages_across = sum(bool(re.search(r"\d", header)) and mentions(header, "age") for header in source.table.headers) > 2
    free = [header for header in source.free() if _could_be_a_factor(header)]
    free = [header for header in free if not _heads_counts(source, header, role, ages_across)]
    if role == "age" and "birth_date" in source.roles:
        free = [header for header in free if not source.contents(header).is_row_number]
    free = [header for header in free if not mentions(header, "summary")]  # Such as a sex ratio, or a median age.
    free = [header for header in free if not is_rate(header) or proves(source.contents(header))]
    english = [header for header in free if re.search(_TELLING_WORDS[role], spaced(header))]
    unfiltered = [source.contents(header) for header in free if header not in source.summed_over] if not english else []
    hinted = [column.header for column in unfiltered if _hints_at(column, role, allows)]
    hinted = [header for header in hinted if not mentions(header, "unit")]
    proven = [column.header for column in unfiltered if proves(column)]
    found = english or [header for header in hinted if means(header, role)] or hinted or proven
    if len(found) > 1 and (surer := [header for header in found if header in proven]):
        found = surer
    _assign(source, role, found, f"no column is the {ROLE_NAMES[role]}")


def _hints_at(column: Contents, role: Role, allows: Callable[[Contents], bool]) -> bool:
    """A column that is plainly called the age is one, even in codes that must then be asked about."""
    plainly = role == "age" and means(column.header, role) and column.varies
    return plainly or (mentions(column.header, role) and allows(column))


def _split_age_from_sex(source: Source) -> None:
    """A line list may write `67/M`. Without an F among them, the M could be months."""
    for header in source.free() if source.wants("age") else filter(None, [source.roles.get("age")]):
        contents = source.contents(header)
        if contents.mostly(_AGE_WITH_SEX.fullmatch) and any(text[-1] in "Ff" for text in contents.labels):
            column = source.table[header]
            source.reading.columns[header] = "age"
            source.derive("age", column.recoded([_AGE_WITH_SEX.sub(r"\1", text) for text in column.values]))
            source.derive("sex", column.recoded([_AGE_WITH_SEX.sub(r"\2", text) for text in column.values]))
            return


def _find_ticked_sex(source: Source) -> None:
    """A line list may have a column `male` of ones and zeros."""
    headers = [header for header in source.free() if means(header, "female", "male")]
    if len(headers) == 1 and set(source.contents(headers[0]).labels) == {"0", "1"}:
        ticked, other = ("male", "female") if means(headers[0], "male") else ("female", "male")
        source.assign("sex", headers[0])
        labels = {"1": ticked, "0": other} | source.corrections.labels.get("sex", {})
        source.corrections = source.corrections.with_changes({"labels": {"sex": labels}})


def _find_ticked_origin(source: Source) -> None:
    """Beside the race, a column `Latino` of yes and no."""
    headers = [header for header in source.free() if race_of(spaced(header)) == "hispanic"]
    for header in [header for header in headers if not re.search(r"(?i)\bno[nt]", spaced(header))][:1]:
        if source.contents(header).mostly(lambda text: says_yes(text) or says_no(text)):
            source.assign("hispanic_origin", header)


def _heads_counts(source: Source, header: str, role: Role, ages_across: bool) -> bool:
    """Such as `Age 20-29` or `Sex: male`, which name one level."""
    if role == "age":
        one_level = bool(re.search(r"\d", header)) and (age_band(header) is not None or ages_across)
    else:
        one_level = mentions(header, "female", "male") if role == "sex" else race_of(header) is not None
    return one_level and source.contents(header).numeric


def _surely_ages(column: Contents) -> bool:
    """Bands that run into adult life, or every single year from birth."""
    if not (column.ages or 2 * len(column.bands) >= len(column.labels) > 5) or column.dates:
        return False
    starts = sorted({band.low for text in column.labels if (band := age_band(text))})
    if len(column.bands) > 1 or (column.bands and len(starts) > 5):
        return starts[-1] >= 40
    every_year = starts == list(range(len(starts))) and len(starts) > _FEWEST_SINGLE_YEARS
    return every_year and (column.even or (column.is_row_number and column.distinct < 127))


def _holds_races(source: Source, column: Contents) -> bool:
    if not 1 < len(column.labels) < 30 or column.numeric:
        return False
    known = set(map(key, source.levels.of("race_ethnicity"))) if source.levels else set()
    usual = {race_of(text) for text in column.labels} - {None, "other", "multiple"}
    return column.mostly(lambda text: key(text) in known) or (len(usual) > 2 and column.mostly(race_of))


def _several_words(column: Contents) -> bool:
    return 1 < len(column.labels) < 30 and not column.numeric and column.distinct < column.rows


def _could_be_a_factor(header: str) -> bool:
    return not re.search(r"\b(rate|adjusted|unit|type)s?\b", words(header))


def _no_counts(source: Source, header: str) -> bool:
    """Whether it is empty or holds fractions under 100, where another column holds whole numbers."""
    column = source.contents(header)
    shares = not column.labels or (
        column.mostly(lambda text: re.fullmatch(r"(\d\d?|100)([.,]\d+)?", text), 1)
        and not column.whole_numbers_in(range(101))
    )
    others = (source.contents(other) for other in source.free() if other != header)
    return shares and any(other.whole_numbers_in(range(10**9)) and not other.is_row_number for other in others)


def _identifies(source: Source, header: str) -> bool:
    """Many counts of deaths are never all different; record numbers are."""
    column = source.contents(header)
    return source.numbers_the_rows(header) or column.distinct == column.rows > 100


def _refuse_record_as_header(source: Source) -> None:
    """Before a first row is lost, or a message quotes a header that is really somebody's record."""
    if (
        not {*FACTOR_ROLES, "fips", "group", "condition", "date"}.isdisjoint(source.roles)
        and not source.corrections.columns
    ):
        return
    numbers = [header for header in source.table.headers if looks_numeric(header)]
    for header in source.table.headers:
        if is_total(header) or is_rate(header):
            continue
        dated = as_date(header) and source.contents(header).dates
        is_a_band = age_band(header) and not looks_numeric(header) and not mentions(header, "age")
        banded = is_a_band and source.contents(header).bands
        sexed = sex_of(header) and source.contents(header).sexes
        lone_number = numbers == [header] and not re.fullmatch(r"0|(19|20)\d\d", header)
        if dated or banded or sexed or (lone_number and not source.roles):
            message = (
                f"{source.name} has no header row that can be recognised. Say which row it is, or that it has none."
            )
            row = str(source.table.header_rows[0])
            options = [Option(NONE, "the first row is data", likely=False), Option(row, "this row is the header")]
            source.reading.columns, source.reading.positions = {}, {}  # They may be somebody's record.
            raise ChoiceError(message, "header_rows", options)
