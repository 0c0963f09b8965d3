"""The one reader: from a file of any kind to a table whose columns have roles, or to all its open questions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Generic, TypeVar

from vaxdash.errors import InputError
from vaxdash.intake.columns import counts, dates, roles, rows
from vaxdash.intake.columns.names import HEADERS
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.kinds import KINDS
from vaxdash.intake.labels import ages
from vaxdash.intake.layouts import blocks, census, long, printed, wide
from vaxdash.intake.questions import changes_for, gathered
from vaxdash.intake.reading import InputFile, Reading
from vaxdash.intake.source import Context, Source
from vaxdash.tables.read import SheetError, read_table
from vaxdash.tables.table import ChoiceError, TextTable, some

Result = TypeVar("Result")

_MOST_ROUNDS = 8
ABOUT_THE_FILE = frozenset(("sheet", "table", "encoding", "measure", "columns", "day_first", "periods", "decimal"))
"""Questions that are worth asking whatever else turns out to be so."""
_STILL_SOUND = {
    **dict.fromkeys(("sheet", "table"), frozenset[str]()),
    **dict.fromkeys(("columns", "measure"), ABOUT_THE_FILE),
    **dict.fromkeys(("keep", "encoding"), ABOUT_THE_FILE | {"keep", "running_totals", "blanks", "undated"}),
}
"""What may be asked after a made-up answer to each of these, which decides much else."""


@dataclass
class Outcome(Generic[Result]):
    reading: Reading
    result: Result | None
    """While the reading has questions, it rests on made-up answers, and serves only to find other files' questions."""


class UnsettledError(InputError):
    """Every fault and question of some files. Its message is the first."""

    def __init__(self, readings: Iterable[Reading], others: Iterable[InputError] = ()) -> None:
        self.readings, self.others = list(readings), list(others)
        first = next(reading.error for reading in self.readings if reading.error)
        super().__init__(str(first), first.field)


@dataclass
class Reader:
    """Opens each file once, however many times it is read."""

    also_expected: tuple[str, ...] = ()
    """Headers that tell a header row, beyond those of the file's roles."""
    _opened: dict[tuple[object, ...], TextTable] = field(default_factory=dict)

    def table(self, file: InputFile, also_expected: Iterable[str] = ()) -> TextTable:
        said, kind = file.corrections, KINDS[file.kind]
        which = (id(file.data), file.name, file.kind, said.sheet, said.encoding, said.table)
        if which not in self._opened:
            names = chain(*(HEADERS.get(role, ()) for role in kind.roles), *kind.more_headers.values())
            expected = chain(names, said.columns, said.keep, self.also_expected, also_expected, ["male", "female"])
            self._opened[which] = read_table(
                file.data, file.name, expected, said.sheet, said.encoding, file.kind, said.table
            )
        return self._opened[which]

    def read(self, file: InputFile, context: Context, interpret: Callable[[Source], Result]) -> Outcome[Result]:
        """Read on past each question, with a made-up answer, so that one run finds them all."""
        first = outcome = self._attempt(file, context, interpret)
        asked, sound = first.reading.questions, None
        for _ in range(_MOST_ROUNDS):
            pending = outcome.reading.questions
            if not pending or not all(question.options for question in pending):
                break
            if limit := [_STILL_SOUND[question.field] for question in pending if question.field in _STILL_SOUND]:
                sound = frozenset.intersection(*limit, *([] if sound is None else [sound]))
            if sound is not None and not sound:
                break
            file = replace(file, corrections=_supposing(file.corrections, pending))
            outcome = self._attempt(file, context, interpret)
            known = {(question.field, question.subject) for question in asked}
            found = [each for each in outcome.reading.questions if (each.field, each.subject) not in known]
            asked += [question for question in found if sound is None or question.field in sound]
        return Outcome(first.reading, outcome.result)

    def _attempt(self, file: InputFile, context: Context, interpret: Callable[[Source], Result]) -> Outcome[Result]:
        reading = Reading(file.kind, file.name)
        try:
            source = _understood(printed.as_one_list(self.table(file)), file.corrections, reading, context)
            result = interpret(source)
        except InputError as error:
            record(reading, error)
            return Outcome(reading, None)
        if unused := [header for header in source.unused() if header not in source.summed_over]:
            reading.remarks.append(f"Columns that are not used: {some(unused, 30)}.")
        return Outcome(reading, result)


def record(reading: Reading, error: InputError) -> None:
    """Keep an error with its reading, without the frames that hold the file's rows."""
    error.__context__ = None
    reading.error = reading.error or error.with_traceback(None)
    if isinstance(error, SheetError):
        reading.sheets = error.sheets
    if isinstance(error, ChoiceError) and not any(error is question for question in reading.questions):
        reading.questions.append(error)


def _understood(table: TextTable, said: Corrections, reading: Reading, context: Context) -> Source:
    reading.sheets, reading.sheet, reading.remarks = table.sheets, table.sheet, list(table.remarks)
    reading.columns = dict.fromkeys(table.headers, "ignore")
    source = Source(table, said, reading, context)
    for warning in table.warnings:
        source.note("warning", warning)
    if reading.kind == "contacts":  # Ages run both down and across, so none of the usual layouts applies.
        rows.keep_chosen(source)
        roles.by_the_user(source)
        return source
    blocks.from_blocks(source)
    rows.keep_chosen(source)
    if census.is_census(source):
        census.from_census(source)
        return source
    roles.by_the_user(source)
    roles.by_name(source)
    long.find_categories(source)
    rows.drop_marked_totals(source)
    dates.find_dates(source)
    roles.by_values(source)
    wide.from_wide(source)
    long.from_long(source)
    counts.find_counts(source)
    ages.to_years(source)
    return source


def _supposing(said: Corrections, questions: list[ChoiceError]) -> Corrections:
    fields = said.model_dump(exclude_defaults=True)
    for question in questions:
        answers = [option.value for option in question.options]
        answer = question.example or ("unknown" if question.field == "labels" and "unknown" in answers else answers[0])
        fields = gathered(fields, changes_for(question.field, question.subject, answer))
    return Corrections.model_validate(fields)
