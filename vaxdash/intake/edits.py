"""A reading's changes to single cells and rows. They go by position, so a saved one is checked against its rows."""

from dataclasses import replace

from vaxdash.errors import InputError
from vaxdash.intake.corrections import Corrections
from vaxdash.tables.cell_edits import by_row, cell_position, fingerprints
from vaxdash.tables.sheet import Sheet
from vaxdash.tables.table import ChoiceError, Option, quoted

FIELDS = ("cells", "skip_rows", "fingerprints", "changed_rows")
_MOST_NAMED = 8


def edited(sheet: Sheet, said: Corrections) -> Sheet:
    unedited = replace(sheet, row_per_line=True) if said.quotes else sheet
    return replace(unedited, edits=by_row(_in_force(unedited, said).cells)) if said.cells else unedited


def skipped_rows(sheet: Sheet, said: Corrections) -> frozenset[int]:
    return frozenset(_in_force(sheet, said).skip_rows)


def checked(sheet: Sheet, said: Corrections) -> Corrections:
    """The reading with the edits that are in force, and the fingerprints of their rows as this sheet has them."""
    if not said.cells and not said.skip_rows:
        return said.model_copy(update={"fingerprints": {}, "changed_rows": None})
    if said.changed_rows is None and (changed := _changed_rows(sheet, said)):
        options = [
            Option("forget", "read those rows as they now stand", likely=False),
            Option("apply", "they are still the rows to change or leave out", likely=False),
        ]
        raise ChoiceError(
            f"{sheet.source}: the saved reading changes or leaves out {_numbered(changed)}, where this file holds "
            "something else. Say whether that still applies.",
            "changed_rows",
            options,
        )
    said = _in_force(sheet, said)
    found = fingerprints(sheet.unedited_records(), _touched_rows(said))
    if beyond := _touched_rows(said) - found.keys():
        raise InputError(f"{sheet.source} has no {_numbered(beyond)} to change or leave out. Check its number.")
    return said.model_copy(update={"fingerprints": found, "changed_rows": None})


def without_saved_edits_of(earlier: Corrections, later: Corrections) -> Corrections:
    """A new edit is about the row as it now stands, so it replaces those that were saved for that row."""
    return _without_rows(earlier, _touched_rows(later) & earlier.fingerprints.keys())


def described(said: Corrections) -> list[str]:
    changes = [f"{address} as {quoted(text)}" for address, text in said.cells.items()]
    sentences = [f"as stated, it reads cell {_first_few(changes)}."] if changes else []
    if said.skip_rows:
        sentences.append(f"as stated, it leaves out {_numbered(set(said.skip_rows))}.")
    return sentences


def _touched_rows(said: Corrections) -> set[int]:
    return {*said.skip_rows, *by_row(said.cells)}


def _changed_rows(sheet: Sheet, said: Corrections) -> set[int]:
    saved = _touched_rows(said) & said.fingerprints.keys()
    found = fingerprints(sheet.unedited_records(), saved)
    return {row for row in saved if found.get(row) != said.fingerprints[row]}


def _in_force(sheet: Sheet, said: Corrections) -> Corrections:
    """Without the edits to rows that have changed, unless the user says that they still apply."""
    return said if said.changed_rows == "apply" else _without_rows(said, _changed_rows(sheet, said))


def _without_rows(said: Corrections, rows: set[int]) -> Corrections:
    kept = {
        "cells": {address: text for address, text in said.cells.items() if cell_position(address)[0] not in rows},
        "skip_rows": tuple(row for row in said.skip_rows if row not in rows),
        "fingerprints": {row: digest for row, digest in said.fingerprints.items() if row not in rows},
    }
    return said.model_copy(update=kept)


def _numbered(rows: set[int]) -> str:
    return f"row{'s' if len(rows) > 1 else ''} {_first_few([str(row) for row in sorted(rows)])}"


def _first_few(texts: list[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
