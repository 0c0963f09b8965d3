"""What was said about the population's file also holds for another that is the same, or has the same columns."""

from typing import Any

from vaxdash.errors import InputError
from vaxdash.intake import edits
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.kinds import FACTOR_ROLES, KINDS
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, corrected
from vaxdash.tables.headers import header_in
from vaxdash.tables.sheet import SheetError

_OF_THE_SHEET = {
    *("sheet", "encoding", "separator", "table", "header_rows", "data_rows"),
    *("carry_down", "layouts", "replace", "ages", "add_sheets", "quotes", "number_in"),
    *edits.FIELDS,
}


def with_shared_answers(file: InputFile, population: InputFile, reader: Reader) -> InputFile:
    """The file's own answers win. Labels are shared later, once it is known which are strange."""
    said, own = population.corrections, file.corrections
    shared: dict[str, Any] = {}
    try:
        if same := _is_the_same_table(file, population, reader):
            shared = said.model_dump(include=_OF_THE_SHEET, exclude_defaults=True)
        table = reader.table(_on_top_of(file, shared))
        roles = {
            header_in(reader.table(population), name, ""): role
            for name, role in said.columns.items()
            if role in FACTOR_ROLES
        }
        shared["columns"] = {
            header: role
            for header, role in roles.items()
            if header in table.headers and role in KINDS[file.kind].roles and not said.whole
            if header not in own.keep and not any(role in levels for levels in own.headings.values())
        }
        for name in ("keep", "drop") if same else ():
            chosen = {header_in(table, header, name): values for header, values in getattr(said, name).items()}
            shared[name] = {
                header: values for header, values in chosen.items() if not _says_when(Contents(table[header]))
            }
    except InputError:
        pass  # Reading it will say what is wrong.
    return _on_top_of(file, shared)


def _on_top_of(file: InputFile, shared: dict[str, Any]) -> InputFile:
    return corrected(file, {file.kind: Corrections.model_validate(shared)})


def _is_the_same_table(file: InputFile, population: InputFile, reader: Reader) -> bool:
    if file.data != population.data or file.corrections.table not in (None, population.corrections.table):
        return False
    try:
        return reader.sheet(file).name == reader.sheet(population).name
    except SheetError:
        return False
    except InputError:
        return True


def _says_when(column: Contents) -> bool:
    """The people are those of one date, and the deaths are not."""
    return bool(column.years or column.dates or column.whole_numbers_in(range(10**9)))
