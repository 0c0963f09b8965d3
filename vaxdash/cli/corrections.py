"""From the correction flags to each file's corrections, and from open questions to the flags that answer them."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from vaxdash.cli.correction_flags import FLAGS, Said
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.kinds import KINDS, ROLE_NAMES
from vaxdash.intake.questions import NONE, SPECIAL_OPTIONS, WORDED_ANSWERS, changes_for, gathered
from vaxdash.intake.reader import Reader, UnsettledError
from vaxdash.intake.reading import InputFile, Reading
from vaxdash.tables.languages import key
from vaxdash.tables.table import ChoiceError, Option, quoted

_FIELDS = {"column": "columns", "where": "keep", "label": "labels", "rows": "running_totals", "dates": "day_first"}
"""The corrections whose flags have other names."""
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
            "\n".join([str(problem), *_advice(problem, _target(reading, kinds))])
            for reading in unsettled.readings
            for problem in reading.problems
        ]
        found += map(str, unsettled.others)
        if len(found) == 1:
            raise InputError(found[0], unsettled.field) from None
        numbered = [f"{number}. {text}" for number, text in enumerate(found[:_MOST_PROBLEMS_PRINTED], 1)]
        more = [f"The other {len(found) - len(numbered)} follow once these are settled."] * (len(found) > len(numbered))
        raise InputError(
            "\n\n".join([f"{len(found)} things need settling.", *numbered, *more]), unsettled.field
        ) from None


def _target(reading: Reading, kinds: Sequence[str]) -> str:
    return reading.kind if reading.kind != "surveillance" and kinds.count(reading.kind) == 1 else reading.name


def _advice(problem: InputError, target: str) -> list[str]:
    """A whole flag is given only where the files prove it. Any other has a blank, and is refused as it stands."""
    if not isinstance(problem, ChoiceError):
        return []
    flag = next((flag for flag, name in _FIELDS.items() if name == problem.field), problem.field)
    start = f"{target}:{problem.subject}=" if problem.subject else f"{target}:"
    if problem.example:
        return [f"   Add --{flag} {shlex.quote(start + problem.example)}"]
    blank = FLAGS[flag][0].rpartition("=")[2]
    several = " Repeat the flag to add up several." * problem.several
    heading = f"   Answer with --{flag} {shlex.quote(start + blank)}, with one of these for {blank}.{several}"
    return [heading, *_listed(problem.options)]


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
        name, subject = _FIELDS.get(flag, flag), ""
        if name in WORDED_ANSWERS and answer not in WORDED_ANSWERS[name]:
            raise InputError(f"--{flag} takes {' or '.join(WORDED_ANSWERS[name])}, not {quoted(answer)}.")
        if flag in ("column", "where", "label"):
            subject, answer = pair(answer, flag)
        if flag == "label":
            factor, dot, label = subject.partition(".")
            if not dot:
                raise InputError("Write --label as FACTOR.LABEL=LEVEL, as in region.Downtown=Centre.")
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
            return replace(file, corrections=file.corrections.with_changes(self.said.get(position, {})))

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
        if flag not in ("column", "where"):
            return everyone
        header = subject if flag == "where" else answer
        if flag == "column" and subject != "ignore":
            everyone = [at for at in everyone if subject in KINDS[self.files[at].kind].roles]
        if found := [at for at in everyone if (flag, header) == ("column", NONE) or self._may_have(at, header)]:
            return found
        raise InputError(f"No file that this could apply to has a column {quoted(header)}. Check its spelling.")

    def _may_have(self, position: int, header: str) -> bool:
        try:
            return key(header) in map(key, self.reader.table(self.file(position), [header]).headers)
        except InputError:
            return True  # Reading it will say what is wrong.
