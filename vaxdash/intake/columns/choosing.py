"""Asking which column has a role. Every column is offered, the likeliest first, and so is none."""

from collections.abc import Sequence

from vaxdash.errors import InputError
from vaxdash.intake.kinds import FACTOR_ROLES, ROLE_NAMES, Role
from vaxdash.intake.questions import NONE
from vaxdash.intake.source import Source
from vaxdash.tables.languages import means, mentions
from vaxdash.tables.table import ChoiceError, Option, some

_MOST_DESCRIBED = 60
_ELSEWHERE = "it is in the headers of several columns, or the header is another row"


def which_column(source: Source, role: Role, likely: Sequence[str], if_none: str = "", why: str = "") -> ChoiceError:
    """`if_none` says what follows if no column has the role."""
    candidates = f"any of {some(likely)}" if len(likely) > 1 else some(likely)
    why = why or f"{candidates} could be the {ROLE_NAMES[role]}. Say which column it is."
    others = [header for header in source.reading.columns if header not in likely]
    others.sort(key=lambda header: source.reading.columns[header] != "ignore")
    described = {*likely, *others[:_MOST_DESCRIBED]}
    options = [
        Option(header, _hint(source, header, role) if header in described else "", likely=header in likely)
        for header in (*likely, *others)
    ]
    none = Option(NONE, if_none or ("each row is one death" if role == "deaths" else _ELSEWHERE), likely=bool(if_none))
    options.insert(len(likely) if if_none else len(options), none)
    return ChoiceError(f"{source.name}: {why}", "columns", options, role, several=role == source.kind.value)


def require(source: Source, *roles: Role) -> None:
    questions = []
    for role in (role for role in roles if role not in source.roles):
        if role in source.corrections.absent:
            across = "If it is in the headers, say what each column of counts stands for. " * (role in FACTOR_ROLES)
            message = f"it needs the {ROLE_NAMES[role]}, and no column is said to hold it. {across}"
            raise InputError(f"{source.name}: {message}If the wrong row is the header, say which it is.", "headings")
        candidates = [header for header in source.free() if _could_be(source, role, header)]
        could_be = f"It could be {some(candidates)}: say" if candidates else "Say"
        why = f"no column was recognised as the {ROLE_NAMES[role]}. {could_be} which it is."
        questions.append(which_column(source, role, candidates, why=why))
    source.ask(questions)


def _hint(source: Source, header: str, role: Role) -> str:
    """A few of its values; but none of free text, or of long numbers in a list of deaths, which may be people's own."""
    contents = source.contents(header)
    own_numbers = source.kind.value == "deaths" and contents.mostly(lambda text: text.isdecimal() and len(text) > 6)
    plain = (contents.numeric and not own_numbers) or contents.dates or contents.ages
    if not (plain or 2 * contents.distinct <= contents.rows or source.kind.value != "deaths"):
        return f"{contents.distinct:,} different values"
    counted = [other for other in ("cases", "hospitalizations", "people") if mentions(header, other)]
    misleads = role == "deaths" and counted and not mentions(header, "deaths")
    return contents.sample + (f" (its header says {counted[0]}, not deaths)" if misleads else "")


def _could_be(source: Source, role: Role, header: str) -> bool:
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
