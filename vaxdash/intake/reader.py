"""The one reader: from a file of any kind to a table whose columns have roles, or to all its open questions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Generic, TypeVar

from vaxdash.errors import InputError
from vaxdash.intake import edits
from vaxdash.intake.columns import counts, dates, roles, rows
from vaxdash.intake.columns.names import HEADERS
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.kinds import KINDS
from vaxdash.intake.labels import ages
from vaxdash.intake.layouts import blocks, census, long, printed, wide
from vaxdash.intake.questions import changes_for, gathered
from vaxdash.intake.reading import InputFile, Reading
from vaxdash.intake.source import Context, Source
from vaxdash.tables.joined_sheets import joined
from vaxdash.tables.languages import key
from vaxdash.tables.read import Bounds, table_in
from vaxdash.tables.sheet import Sheet, SheetError, open_sheet
from vaxdash.tables.table import CellTable, ChoiceError, some
from vaxdash.tables.unpack import unpack

Result = TypeVar("Result")

_MOST_ROUNDS = 8
ABOUT_THE_FILE = frozenset(("sheet", "table", "encoding", "measure", "columns", "day_first", "periods", "decimal"))
"""Questions that are worth asking whatever else turns out to be so."""
_ABOUT_THE_RESULT = ("accept",)
"""Doubts about a result that rests on made-up answers would be made up too."""
_STILL_SOUND = {
    **dict.fromkeys(("sheet", "table"), frozenset[str]()),
    **dict.fromkeys(("columns", "measure"), ABOUT_THE_FILE),
    **dict.fromkeys(("keep", "encoding"), ABOUT_THE_FILE | {"keep", "running_totals", "blanks", "undated"}),
}
"""What may be asked after a made-up answer to each of these, which decides much else."""
_SHAPE_THE_SHEET = {"sheet", "add_sheets", "encoding", "separator", "quotes", *edits.FIELDS}


@dataclass
class ReadResult(Generic[Result]):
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
    readings: list[Reading] = field(default_factory=list)
    """Of every file that it has read, in order."""
    _unpacked: dict[bytes, bytes | dict[str, bytes]] = field(default_factory=dict)
    _sheets: dict[tuple[object, ...], Sheet] = field(default_factory=dict)
    _tables: dict[tuple[object, ...], CellTable] = field(default_factory=dict)

    def sheet(self, file: InputFile, also_expected: Iterable[str] = ()) -> Sheet:
        said = file.corrections
        shaping = said.model_dump_json(include=_SHAPE_THE_SHEET | ({"header_rows"} if said.add_sheets else set()))
        which = (id(file.data), file.name, file.kind, shaping)
        if which not in self._sheets:
            self._sheets[which] = edits.edited(self._open(file, self._known(file, also_expected)), said)
        return self._sheets[which]

    def _open(self, file: InputFile, known: frozenset[str]) -> Sheet:
        said = file.corrections
        if file.data not in self._unpacked:
            self._unpacked[file.data] = unpack(file.data, file.name)
        content = self._unpacked[file.data]
        first = open_sheet(content, file.name, known, said.sheet, file.kind, said.encoding, said.separator)
        if said.add_sheets and not first.names:
            raise InputError(f"{file.name} is no workbook, so it has no sheets to add.", "add_sheets")
        others = (open_sheet(content, file.name, known, name) for name in said.add_sheets)
        sheets = {sheet.name: sheet for sheet in (first, *others)}
        return joined([*sheets.values()], known, said.header_rows) if len(sheets) > 1 else first

    def table(self, file: InputFile, also_expected: Sequence[str] = ()) -> CellTable:
        said, sheet = file.corrections, self.sheet(file, also_expected)
        bounds = Bounds(said.header_rows, said.data_rows, said.table, edits.skipped_rows(sheet, said))
        if (sheet, bounds) not in self._tables:
            self._tables[sheet, bounds] = table_in(sheet, self._known(file, also_expected), bounds)
        return self._tables[sheet, bounds]

    def _known(self, file: InputFile, also_expected: Iterable[str]) -> frozenset[str]:
        said, kind = file.corrections, KINDS[file.kind]
        names = chain(*(HEADERS.get(role, ()) for role in kind.roles), *kind.more_headers.values())
        expected = chain(names, said.columns, said.keep, self.also_expected, also_expected, ["male", "female"])
        return frozenset(map(key, expected))

    def read(self, file: InputFile, context: Context, interpret: Callable[[Source], Result]) -> ReadResult[Result]:
        """Read on past each question, with a made-up answer, so that one run finds them all."""
        first = outcome = self._attempt(file, context, interpret)
        asked, sound = first.reading.questions, None
        for _ in range(_MOST_ROUNDS):
            pending = outcome.reading.questions
            if not pending or not all(question.options and question.options[0].likely for question in pending):
                break
            if limit := [_STILL_SOUND[question.field] for question in pending if question.field in _STILL_SOUND]:
                sound = frozenset.intersection(*limit, *([] if sound is None else [sound]))
            if sound is not None and not sound:
                break
            file = replace(file, corrections=_supposing(file.corrections, pending))
            outcome = self._attempt(file, context, interpret)
            known = {(question.field, question.subject) for question in asked}
            found = [new for new in outcome.reading.questions if (new.field, new.subject) not in known]
            found = [question for question in found if question.field not in _ABOUT_THE_RESULT]
            asked += [question for question in found if sound is None or question.field in sound]
        self.readings.append(first.reading)
        return ReadResult(first.reading, outcome.result)

    def _attempt(self, file: InputFile, context: Context, interpret: Callable[[Source], Result]) -> ReadResult[Result]:
        reading = Reading(file.kind, file.name)
        try:
            reading.cells = sheet = self.sheet(file)
            reading.sheets, reading.sheet = sheet.names, sheet.name
            said = edits.checked(sheet, file.corrections)
            source = _opened(self.table(file), sheet, said, reading, context)
        except InputError as error:
            record(reading, error)
            return ReadResult(reading, None)
        result = None
        try:
            _give_roles(source)
            result = interpret(source)
        except InputError as error:
            record(reading, error)
        reading.stated = source.stated()
        if not reading.error and (unused := [name for name in source.unused() if name not in source.summed_over]):
            reading.remarks.append(f"Columns that are not used: {some(unused, 30)}.")
        return ReadResult(reading, result)


def record(reading: Reading, error: InputError) -> None:
    """Keep an error with its reading, without the frames that hold the file's rows."""
    error.__context__ = None
    reading.error = reading.error or error.with_traceback(None)
    if isinstance(error, SheetError):
        reading.sheets = error.sheets
    if isinstance(error, ChoiceError) and not any(error is question for question in reading.questions):
        reading.questions.append(error)


def _opened(table: CellTable, sheet: Sheet, said: Corrections, reading: Reading, context: Context) -> Source:
    reading.positions = {header: position for position, header in enumerate(table.headers)}
    reading.header_rows, reading.data_rows = table.header_rows, (int(table.rows[0]), int(table.rows[-1]))
    decided: dict[str, Any] = {"sheet": sheet.name, "separator": sheet.separator or None}
    if (said.table or 1) == 1:  # A later table moves down as the first grows.
        decided["header_rows"] = table.header_rows
    table, arrangement = printed.as_one_list(table, said)
    reading.remarks, reading.columns = list(table.remarks), dict.fromkeys(table.headers, "ignore")
    source = Source(table, said, reading, context, decided=decided | arrangement)
    for sentence in edits.described(said):
        source.note("measured", sentence)
    for warning in table.warnings:
        source.note("warning", warning)
    return source


def _give_roles(source: Source) -> None:
    """Each step applies what is stated, and proposes the rest only while `source.proposing`."""
    if source.reading.kind == "contacts":  # Ages run both down and across, so none of the usual layouts applies.
        rows.keep_chosen(source)
        roles.by_the_user(source)
        return
    blocks.from_blocks(source)
    rows.keep_chosen(source)
    if census.is_census(source):
        census.from_census(source)
        return
    roles.by_the_user(source)
    try:
        roles.by_name(source)
        long.find_categories(source)
        rows.drop_marked_totals(source)
        dates.find_dates(source)
        roles.by_values(source)
    finally:
        rows.offer_few_valued(source)
    wide.from_wide(source)
    long.from_long(source)
    counts.find_counts(source)
    ages.to_years(source)


def _supposing(said: Corrections, questions: list[ChoiceError]) -> Corrections:
    fields = said.model_dump(exclude_defaults=True)
    for question in questions:
        answers = [option.value for option in question.options if not option.answers]
        if not answers:
            continue
        answer = question.example or ("unknown" if question.field == "labels" and "unknown" in answers else answers[0])
        fields = gathered(fields, changes_for(question.field, question.subject, answer))
    return Corrections.model_validate(fields)
