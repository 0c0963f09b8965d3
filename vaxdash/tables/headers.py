"""Matching headers and labels whatever their case, accents, spacing and punctuation."""

import re
from collections.abc import Collection, Iterable, Mapping
from fnmatch import fnmatchcase

from vaxdash.errors import InputError
from vaxdash.tables.languages import key, means, words
from vaxdash.tables.table import CellTable, quoted, some

AGE_HEADERS = (
    *("age", "age group", "age band", "age range", "age category", "age class", "ages", "age groups", "agegrp"),
    *("age cat", "age years", "age in years", "age yrs", "age at death", "age group years", "age bracket"),
    *("ten year age groups", "five year age groups", "single year ages", "edad", "grupo de edad", "altersgruppe"),
)
MISSING = frozenset(("", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "--", "–", "—", ".", "..", "?"))
"""How files write an empty cell, in lower case."""

ERROR_CELL = "is a spreadsheet's error, where a formula failed. Mend the formula, or type the value in."

_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#[¡¿][\w/]+[!?]|#N/[AD]|#NV|Err:\d+")
_TOTAL = re.compile(
    r"(grand |sub ?)?totals?( .*)?|.* (sub ?)?total|all|overall|sum|persons"
    r"|(state|nation|city|county|borough|country) ?wide"
    r"|both( sexes| genders)?|all (ages?|age groups|sexes|genders|persons|people|counties|regions|areas|districts"
    r"|groups|races?( .*)?|ethnicities|origins)|.* all ages ?\d?"
)
_UNKNOWN = re.compile(
    r"(.* )?(unknown|missing)( .*)?|unk|unspecified|unassigned|undetermined|unreported|unallocated|pending|refused"
    r"|declined|blank|under investigation|no data|(\w+ )?not (stated|reported|available|specified|known|recorded|given)"
)


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(words(label)) is not None or means(label, "total")


def is_unknown(label: str) -> bool:
    return label.lower() in MISSING or _UNKNOWN.fullmatch(words(label)) is not None or means(label, "unknown")


def is_error(cell: str) -> bool:
    """Whether a spreadsheet wrote this in place of a formula's result, as it writes #REF!."""
    return _ERROR.fullmatch(cell) is not None


def matching(headers: Iterable[str], names: Iterable[str]) -> list[str]:
    """The headers that spell the earliest of `names` that any does. A remark in brackets may follow the name."""
    spellings = {header: (key(header), key(re.sub(r"[(\[].*[)\]]$", "", header))) for header in headers}
    for name in map(key, names):
        if found := [header for header, keys in spellings.items() if name in keys]:
            return found
    return []


def header_in(table: CellTable, name: str, field: str) -> str:
    """The header that the user means: the exact one, or else the only one that is spelled like it."""
    found = [name] if name in table.headers else [header for header in table.headers if key(header) == key(name)]
    if len(found) != 1:
        message = f"{table.source} has no column {quoted(name)}. Check its spelling, and which row is the header."
        raise InputError(message, field)
    return found[0]


def headers_in(table: CellTable, name: str, field: str) -> list[str]:
    """As `header_in`, but a * stands for any text, and `A..B` for the columns from A to B."""
    headers = table.headers
    first, dots, last = name.partition("..")
    if name not in headers and dots and first in headers and last in headers:
        return list(headers[headers.index(first) : headers.index(last) + 1])
    if name not in headers and "*" in name:
        pattern = re.sub(r"[\[?]", r"[\g<0>]", name)
        if found := [header for header in headers if fnmatchcase(header, pattern)]:
            return found
    return [header_in(table, name, field)]


def find_columns(
    table: CellTable, synonyms: Mapping[str, Iterable[str]], required: Collection[str] = ()
) -> dict[str, str]:
    """The header for each name in `synonyms` that the table has, under that name or another, best first."""
    found: dict[str, str] = {}
    for name, others in synonyms.items():
        headers = matching([header for header in table.headers if header not in found.values()], [name, *others])
        if len(headers) > 1:
            raise InputError(
                f"{table.source}: columns {some(headers)} could each be {name}. Change the header cell of one."
            )
        if headers:
            found[name] = headers[0]
    for name in required:
        if name not in found:
            # With no header recognised, the first row may be somebody's record, so it is not repeated.
            seen = f" Its columns are {some(table.headers, 12)}." if len(found) > 1 else ""
            raise InputError(
                f"{table.source} has no column {quoted(name)}. If another holds it, change that header cell.{seen}"
            )
    return found
