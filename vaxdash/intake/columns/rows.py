"""Keeping the rows that the user chose."""

from collections.abc import Sequence

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.kinds import DATE_ROLES, FACTOR_ROLES, ROLE_NAMES, Role
from vaxdash.intake.labels.names import place_key
from vaxdash.intake.source import MOST_VALUES_OFFERED, Source
from vaxdash.tables.headers import header_in, is_total
from vaxdash.tables.languages import key, means, mentions, words
from vaxdash.tables.table import ChoiceError, Column, Option, quoted, some

ALL_BUT_TOTALS = "*"
FEW_VALUES = 12
_MOST_LOOKED_AT = 150


def keep_chosen(source: Source) -> None:
    chosen = {header_in(source.table, name, "keep"): values for name, values in source.corrections.keep.items()}
    dropped = {header_in(source.table, name, "drop"): values for name, values in source.corrections.drop.items()}
    for header in (*chosen, *dropped):
        source.offer(header)
    for header, unwanted in dropped.items():
        rows = source.table[header].where(set(unwanted).__contains__)
        if rows.all():
            raise InputError(f"{source.name}: every row is left out by its {quoted(header)}. Keep some.", "drop")
        source.leave_out(rows, f"Rows whose {quoted(header)} is {some(unwanted)}")
        if rows.any():
            source.note("measured", f"rows whose {quoted(header)} is {some(unwanted)} are left out.")
        elif unwanted:
            source.note("warning", f"no row's {quoted(header)} is {some(unwanted)}, so none is left out for that.")
    for header, wanted in chosen.items():
        if wanted:
            column = source.table[header]
            kept = {text for value in wanted for text in _spelled_as(column, value)}
            which = "not a total" if ALL_BUT_TOTALS in wanted else some(wanted)
            others = "is a total" if ALL_BUT_TOTALS in wanted else f"is not {which}"
            source.leave_out(~column.where(kept.__contains__), f"Rows whose {quoted(header)} {others}")
            if len(kept) > 1 and _of_times(source, header):
                message = f"each of {some(sorted(kept), 3)} repeats everyone. Keep only one of them."
                raise InputError(f"{source.name}, column {quoted(header)}: {message}", "keep")
            source.summed_over.append(header)
            source.note("measured", f"only rows whose {quoted(header)} is {which} are used.")


def which_rows(
    source: Source,
    header: str,
    problem: str,
    proven: str = "",
    all_is: str = "",
    first: Sequence[str] = (),
    or_roles: Sequence[Role] = (),
) -> ChoiceError:
    """Ask which values of a column to keep. `all_is` says what keeping them all means, where that can be right."""
    source.offer(header)
    values = list(dict.fromkeys([*first, *source.table[header].values]))
    rows = dict(zip(source.reading.values[header], source.reading.rows_with[header], strict=True))
    options = [Option(text, _rows(rows.get(text))) for text in values[:MOST_VALUES_OFFERED]]
    options += [Option(ALL_BUT_TOTALS, all_is)] if all_is else []
    options += [Option(header, f"this column is the {ROLE_NAMES[role]}", ("columns", role)) for role in or_roles]
    return ChoiceError(
        f"{source.name}, column {quoted(header)}: {problem}",
        "keep",
        options,
        header,
        proven,
        not _of_times(source, header),
    )


def _rows(count: int | None) -> str:
    return "" if count is None else f"{count:,} row{'s' * (count != 1)}"


def offer_few_valued(source: Source) -> None:
    """An unused column with a few values may mark survivors, negative tests or an ethnicity.

    One that only repeats a factor in codes is left aside.
    """
    factors = [source[role].codes for role in FACTOR_ROLES if role in source.roles]
    for header in source.unused()[:_MOST_LOOKED_AT]:
        column = source.contents(header)
        few = 1 < column.distinct <= min(FEW_VALUES, column.rows / 3)
        if few and not any(np.array_equal(source.table[header].codes, codes) for codes in factors):
            source.offer(header)


def only_one_named(values: Sequence[str], name: str) -> str:
    """The value that is this place, unless another may be a part of it, as New York City is of New York."""
    holding = [
        text for text in values if words(text).startswith(f"{words(name)} ") or place_key(text) == place_key(name)
    ]
    return holding[0] if len(holding) == 1 and place_key(holding[0]) == place_key(name) else ""


def drop_marked_totals(source: Source) -> None:
    """Totals that are marked outside the factors: in a first column of notes, of row numbers or of dates."""
    first = source.table.headers[0]
    if source.reading.columns[first] not in ("ignore", "fips", *DATE_ROLES) or first in source.summed_over:
        return
    column = source.table.peek(first)
    if len(column.values) > 1:
        late = {*column.values[:MOST_VALUES_OFFERED], *column.values[-MOST_VALUES_OFFERED:]}
        marked = column.where({text for text in late if _says_total(text)}.__contains__)
        last_only = marked.sum() == 1 and marked[-1]
        dated = marked.any() and (first in source.roles.values() or bool(source.contents(first).dates))
        if not marked.all() and (last_only or dated or key(first) == "notes"):
            source.leave_out(marked, "Totals of other rows")


def _of_times(source: Source, header: str) -> bool:
    """Whether it is a population's column of years or dates, whose rows cannot be added up."""
    column = source.contents(header)
    return source.reading.kind == "population" and bool(column.years or column.dates) and not mentions(header, "birth")


def _says_total(text: str) -> bool:
    return text.lower().rstrip(":") in ("total", "totals", "grand total") or (len(text) < 20 and means(text, "total"))


def _spelled_as(column: Column, value: str) -> list[str]:
    """The cells that a value stands for. Case is no difference; accents and suffixes are folded only onto one."""
    value = value.strip()
    if found := [text for text in column.values if text.casefold() == value.casefold()]:
        return found
    if value == ALL_BUT_TOTALS:
        found = [text for text in column.values if not is_total(text)]
    else:
        found = [text for text in column.values if place_key(text) == place_key(value)]
    place = f"{column.source}, column {quoted(column.header)}"
    if not found:
        message = f"none of the rows left holds {quoted(value)}. Check its spelling, and the other choices of rows."
        raise InputError(f"{place}: {message}", "keep")
    if value != ALL_BUT_TOTALS and len({text.casefold().lstrip("0") for text in found}) > 1:
        raise InputError(f"{place}: {quoted(value)} could be any of {some(found)}. Spell out the one meant.", "keep")
    return found
