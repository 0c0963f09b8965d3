"""From the correction flags to each file's corrections, and from open questions to the flags that answer them."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from vaxdash.cli.correction_flags import FLAGS, Said
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.corrections import EVERY_DATE
from vaxdash.intake.kinds import KINDS, ROLE_NAMES
from vaxdash.intake.questions import NONE, SPECIAL_OPTIONS, WORDED_ANSWERS, changes_for, gathered
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile, Reading, edited
from vaxdash.tables.cell_edits import cell_address
from vaxdash.tables.date_forms import YEAR_FIRST
from vaxdash.tables.headers import headers_in
from vaxdash.tables.languages import key
from vaxdash.tables.table import CellError, ChoiceError, Option, quoted

_FIELDS = {flag: flag.replace("-", "_") for flag in FLAGS} | {
    "add-sheet": "add_sheets",
    "cell": "cells",
    "column": "columns",
    "heading": "headings",
    "layout": "layouts",
    "where": "keep",
    "label": "labels",
    "rows": "running_totals",
    "dates": "day_first",
}
"""The field of `Corrections` that each flag sets."""
_FLAG_FOR = {name: flag for flag, name in _FIELDS.items()} | {"date_forms": "dates"}
_WAYS_FORWARD = (
    "To say how a file is read, without editing it, use --header-rows, --data-rows, --column, --heading, --label, "
    "--where, --replace, --cell or --skip-rows. The command's --help explains them."
)
_MOST_PROBLEMS_PRINTED = 15
_MOST_OPTIONS_PRINTED = 12


def with_corrections(files: Sequence[InputFile], said: Said) -> list[InputFile]:
    """A flag's value may start with `FILE:`, a file's name or a kind such as `deaths`."""
    flags = _Flags(files)
    for flag in FLAGS:
        for text in said.get(flag, ()):
            flags.add(flag, text)
    return [flags.file(position) for position in range(len(files))]


def pair(text: str, flag: str) -> tuple[str, str]:
    """The two sides of `a=b`. The left may hold the >= or <= of an age."""
    cut = next((at for at, letter in enumerate(text) if letter == "=" and text[at - 1 : at] not in ("<", ">")), None)
    if not cut:
        raise InputError(f"--{flag} needs two parts joined by =, not {quoted(text)}. See the command's --help.")
    return text[:cut].strip(), text[cut + 1 :].strip()


@contextmanager
def advising() -> Iterator[None]:
    """Report every fault and question of the files as one error, with the flags that settle them."""
    try:
        yield
    except UnsettledError as unsettled:
        kinds = [reading.kind for reading in unsettled.readings]
        found = [
            "\n".join([str(problem), *_advice(problem, _target(reading, kinds)), *_address(problem, reading)])
            for reading in unsettled.readings
            for problem in reading.problems
        ]
        found += map(str, unsettled.others)
        stuck = any(
            reading.cells and any(map(_has_no_likely_answer, reading.problems)) for reading in unsettled.readings
        )
        closing = [_WAYS_FORWARD] if stuck else []
        if len(found) == 1:
            raise InputError("\n".join([*found, *closing]), unsettled.field) from None
        numbered = [f"{number}. {text}" for number, text in enumerate(found[:_MOST_PROBLEMS_PRINTED], 1)]
        more = [f"The other {len(found) - len(numbered)} follow once these are settled."] * (len(found) > len(numbered))
        raise InputError(
            "\n\n".join([f"{len(found)} things need settling.", *numbered, *more, *closing]), unsettled.field
        ) from None


def _has_no_likely_answer(problem: InputError) -> bool:
    if not isinstance(problem, ChoiceError):
        return True
    return problem.field == "columns" or not any(option.likely for option in problem.options)


def _target(reading: Reading, kinds: Sequence[str]) -> str:
    return reading.kind if reading.kind != "surveillance" and kinds.count(reading.kind) == 1 else reading.name


def _address(problem: InputError, reading: Reading) -> list[str]:
    if not isinstance(problem, CellError) or (column := reading.column_of(problem)) is None:
        return []
    return [f"   That is cell {cell_address(problem.row, column)}."]


def _advice(problem: InputError, target: str) -> list[str]:
    """A whole flag is given only where the files prove it. Any other has a blank, and is refused as it stands."""
    if not isinstance(problem, ChoiceError):
        return []
    flag = _FLAG_FOR[problem.field]
    start = f"{target}:{problem.subject}=" if problem.subject else f"{target}:"
    if problem.example:
        return [f"   Add --{flag} {shlex.quote(start + problem.example)}"]
    own = [option for option in problem.options if option.answers is None]
    lines = []
    blank = FLAGS[flag][0].rpartition("=")[2]
    if problem.typed and not own:
        lines = [f"   Answer with --{flag} {shlex.quote(start + blank)}, with {problem.typed} for {blank}."]
    if own:
        typed = f", or any {problem.typed}" if problem.typed else ""
        several = " Repeat the flag to add up several." * problem.several
        answer = f"--{flag} {shlex.quote(start + blank)}"
        lines = [f"   Answer with {answer}, with one of these for {blank}{typed}.{several}", *_listed(own)]
    for option in (option for option in problem.options if option.answers):
        name, subject = option.answers or ("", "")
        answer = shlex.quote(f"{target}:{subject}={option.value}" if subject else f"{target}:{option.value}")
        lines.append(f"   {'Or, if' if lines else 'If'} {option.hint}: --{_FLAG_FOR[name]} {answer}")
    return lines


def _listed(options: Sequence[Option]) -> list[str]:
    always = [option for option in options if option in SPECIAL_OPTIONS or option.value in (NONE, "*")]
    others = [option for option in options if option not in always]
    shown = [*others[:_MOST_OPTIONS_PRINTED], *always]
    names = ["".join(filter(str.isprintable, option.value)) for option in shown]
    width = min(max(map(len, names), default=0), 30)
    lines = [f"     {name:{width}}  {option.hint}".rstrip() for name, option in zip(names, shown, strict=True)]
    if len(others) > _MOST_OPTIONS_PRINTED:
        lines.insert(_MOST_OPTIONS_PRINTED, f"     … or any of {len(others) - _MOST_OPTIONS_PRINTED:,} more")
    return lines


@dataclass
class _Flags:
    files: Sequence[InputFile]
    said: dict[int, dict[str, Any]] = field(default_factory=dict)
    reader: Reader = field(default_factory=Reader)

    def add(self, flag: str, text: str) -> None:
        named, answer = self._split(text)
        name, subject = _FIELDS[flag], ""
        if flag == "dates" and answer not in WORDED_ANSWERS[name] and re.search("=|YY|year-first", answer):
            subject, answer = pair(answer, flag) if "=" in answer else (EVERY_DATE, answer)
            name, answer = "date_forms", YEAR_FIRST if answer == "year-first" else answer
        if name in WORDED_ANSWERS and answer not in WORDED_ANSWERS[name]:
            raise InputError(f"--{flag} takes {' or '.join(WORDED_ANSWERS[name])}, not {quoted(answer)}.")
        if flag in ("column", "where", "label", "heading", "replace", "cell", "number-in"):
            subject, answer = pair(answer, flag)
        if flag == "where" and subject.endswith("!"):
            name, subject = "drop", subject[:-1].strip()
        if flag in ("label", "heading"):
            factor, dot, label = subject.partition(".")
            if not dot:
                example = "region.Downtown=Centre" if flag == "label" else "age.Adults=20-59"
                raise InputError(f"Write --{flag} as {FLAGS[flag][0]}, as in {example}.")
            subject = f"{'race_ethnicity' if factor == 'race' else factor}.{label}"
        if flag == "column" and subject not in ROLE_NAMES:
            raise InputError(
                f"--column takes ROLE=HEADER, and {quoted(subject)} is no role. Use {', '.join(ROLE_NAMES)}."
            )
        for position in named or self._concerned(flag, subject, answer):
            self.said[position] = gathered(self.said.get(position, {}), changes_for(name, subject, answer))

    def file(self, position: int) -> InputFile:
        file = self.files[position]
        with plain_errors():
            return edited(file, self.said.get(position, {}))

    def _split(self, text: str) -> tuple[list[int], str]:
        for cut in (index for index, letter in enumerate(text) if letter == ":"):
            name = PurePath(text[:cut]).name
            if named := [at for at, file in enumerate(self.files) if name in (file.name, file.kind)]:
                return named, text[cut + 1 :]
        return [], text

    def _concerned(self, flag: str, subject: str, answer: str) -> list[int]:
        """With no FILE, a flag is for every file that it can apply to."""
        everyone = list(range(len(self.files)))
        if flag == "unit":
            return [at for at in everyone if self.files[at].kind in ("population", "surveillance")]
        if flag == "total-people":
            return [at for at in everyone if self.files[at].kind == "population"]
        if flag in ("cell", "skip-rows", "add-sheet") and len({file.data for file in self.files}) > 1:
            raise InputError(f"--{flag} is for one file. Start its value with that file's name and a colon.")
        if flag == "heading":
            header = subject.partition(".")[2]
        elif flag in ("where", "number-in") or (flag == "dates" and subject not in ("", EVERY_DATE)):
            header = subject
        elif flag in ("column", "carry-down"):
            header = answer
        else:
            return everyone
        if flag == "column" and subject != "ignore":
            everyone = [at for at in everyone if subject in KINDS[self.files[at].kind].roles]
        if found := [at for at in everyone if (header == NONE and flag != "where") or self._may_have(at, header)]:
            return found
        raise InputError(f"No file that this could apply to has a column {quoted(header)}. Check its spelling.")

    def _may_have(self, position: int, header: str) -> bool:
        try:
            table = self.reader.table(self.file(position), [header])
        except InputError:
            return True  # Reading it will say what is wrong.
        try:
            return key(header) in map(key, table.headers) or bool(headers_in(table, header, ""))
        except InputError:
            return False
