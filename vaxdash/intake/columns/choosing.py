"""Asking which column has a role, with each candidate's values and no guess."""

from collections.abc import Sequence

from vaxdash.errors import InputError
from vaxdash.intake.kinds import ROLE_NAMES, Role
from vaxdash.intake.questions import NONE
from vaxdash.intake.source import Source
from vaxdash.tables.languages import key, means, mentions
from vaxdash.tables.table import ChoiceError, Option, quoted, some


def which_column(source: Source, role: Role, headers: Sequence[str], if_none: str = "", why: str = "") -> ChoiceError:
    """`if_none` says what follows if no column has the role; without it, one must."""
    candidates = f"any of {some(headers)}" if len(headers) > 1 else some(headers)
    why = why or f"{candidates} could be the {ROLE_NAMES[role]}. Say which column it is."
    options = [Option(header, source.contents(header).sample + _caution(header, role)) for header in headers]
    options += [Option(NONE, if_none)] if if_none else []
    return ChoiceError(
        f"{source.name}: {why}", "columns", options, role, several=role == source.kind.value and len(headers) > 1
    )


def require(source: Source, *roles: Role) -> None:
    questions = []
    for role in (role for role in roles if role not in source.roles):
        why = f"no column was recognised as the {ROLE_NAMES[role]}."
        candidates = [header for header in source.free() if _could_be(source, role, header)]
        if not candidates:
            seen = f" Its columns are {some(list(source.reading.columns), 15)}." if source.roles else ""
            raise InputError(f"{source.name}: {why} Add one with the header {role}.{seen}", "columns")
        why += f" It could be {some(candidates)}: say which, or add a column with the header {role}."
        questions.append(which_column(source, role, candidates, why=why))
    source.ask(questions)


def header_named(source: Source, name: str, field: str) -> str:
    """The header that the user means: the exact one, or else the only one that is spelled like it."""
    headers = source.table.headers
    found = [name] if name in headers else [header for header in headers if key(header) == key(name)]
    if len(found) != 1:
        raise InputError(
            f"{source.name} has no column {quoted(name)}. Check its spelling against the header row.", field
        )
    return found[0]


def _caution(header: str, role: Role) -> str:
    if role != "deaths" or mentions(header, "deaths"):
        return ""
    others = [other for other in ("cases", "hospitalizations", "people") if mentions(header, other)]
    return f" (its header says {others[0]}, not deaths)" if others else ""


def _could_be(source: Source, role: Role, header: str) -> bool:
    """Columns of free text are never offered, since they may hold people's names."""
    contents = source.contents(header)
    if role == "age":
        return (
            contents.ages or bool(contents.bands) or (not contents.numeric and 2 * contents.distinct <= contents.rows)
        )
    if role in ("date", "period_start"):
        return bool(contents.dates or contents.serial_dates)
    if role in ("region", "group", "condition", "level"):
        return contents.names and source.kind.value != "deaths"
    if role == source.kind.value and (contents.is_row_number or (contents.years and means(header, "year"))):
        return False
    return contents.numeric and not contents.dates
