"""The flags that correct how `vaxdash fit` reads a file, and the advice that names them."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.corrections import ROLE_NAMES, ROLES, Corrections, Kind
from vaxdash.intake.reading import InputFile, Reading
from vaxdash.intake.roles import open_table
from vaxdash.tables.headers import key
from vaxdash.tables.table import ChoiceError, quoted

_REMEDIES = {
    "columns": ("--column", "{example}"),
    "keep": ("--where", "{example}"),
    "labels": ("--label", "{example}"),
    "sheet": ("--sheet", "{example}"),
    "running_totals": ("--rows", "running-totals", "--rows", "counts"),
    "line_list": ("--column", "{example}", "--rows", "line-list"),
    "day_first": ("--dates", "day-first", "--dates", "month-first"),
    "decimal": ("--decimal", "comma", "--decimal", "point"),
    "blanks": ("--blanks", "suppressed", "--blanks", "zero"),
    "undated": ("--undated", "leave-out", "--undated", "count"),
    "encoding": ("--encoding", "{example}"),
}
_CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    "rows": {
        "running-totals": {"running_totals": True},
        "counts": {"running_totals": False, "line_list": False},
        "line-list": {"line_list": True},
    },
    "dates": {"day-first": {"day_first": True}, "month-first": {"day_first": False}},
    "decimal": {"comma": {"decimal": ","}, "point": {"decimal": "."}},
    "blanks": {"suppressed": {"blanks": "suppressed"}, "zero": {"blanks": "zero"}},
    "undated": {"count": {"undated": "count"}, "leave-out": {"undated": "leave_out"}},
}


@dataclass
class Flags:
    """Gathers `[FILE:]…` flags into each file's corrections. FILE is a file's name, or a kind such as `deaths`."""

    files: Sequence[InputFile]
    said: dict[int, dict[str, Any]] = field(default_factory=dict)
    _headers: dict[int, set[str]] = field(default_factory=dict)

    def add(self, flag: str, texts: Iterable[str] | None) -> None:
        for text in texts or ():
            named, value = self._split(text)
            if flag in _CHOICES:
                if value not in _CHOICES[flag]:
                    raise InputError(f"--{flag} takes {' or '.join(_CHOICES[flag])}, not {quoted(value)}.")
                self._set(named, _CHOICES[flag][value])
            elif flag in ("sheet", "encoding"):
                self._set(named, {flag: value})
            else:
                self._add_pair(flag, named, *pair(value, flag))

    def corrected(self) -> list[InputFile]:
        return [self._file(position) for position in range(len(self.files))]

    def _file(self, position: int) -> InputFile:
        with plain_errors():
            return replace(self.files[position], corrections=Corrections(**self.said.get(position, {})))

    def _split(self, text: str) -> tuple[list[int] | None, str]:
        for cut in (index for index, letter in enumerate(text) if letter == ":"):
            name = PurePath(text[:cut]).name
            if named := [at for at, file in enumerate(self.files) if name in (file.name, file.kind)]:
                return named, text[cut + 1 :]
        return None, text

    def _set(self, named: list[int] | None, values: dict[str, Any]) -> None:
        for position in range(len(self.files)) if named is None else named:
            self.said.setdefault(position, {}).update(values)

    def _add_pair(self, flag: str, named: list[int] | None, left: str, right: str) -> None:
        if flag == "label":
            factor, dot, label = left.partition(".")
            if not dot:
                raise InputError("Write --label as FACTOR.LABEL=LEVEL, as in region.Downtown=Centre.")
            for position in range(len(self.files)) if named is None else named:
                labels = self.said.setdefault(position, {}).setdefault("labels", {})
                labels.setdefault("race_ethnicity" if factor == "race" else factor, {})[label] = right
            return
        if flag == "column" and left not in ROLE_NAMES:
            raise InputError(f"--column takes ROLE=HEADER, and {quoted(left)} is no role. Use {', '.join(ROLE_NAMES)}.")
        header = right if flag == "column" else left
        for position in named or self._holding(header, left if flag == "column" else "ignore"):
            said = self.said.setdefault(position, {})
            if flag == "column":
                said.setdefault("columns", {})[header] = left
            else:
                said.setdefault("keep", {}).setdefault(header, []).append(right)

    def _holding(self, header: str, role: str) -> list[int]:
        """With no FILE, a flag is for every file that has its column."""
        for position in set(range(len(self.files))) - self._headers.keys():
            self._headers[position] = set(map(key, open_table(self._file(position), [header]).headers))
        suited = [at for at, file in enumerate(self.files) if role == "ignore" or role in ROLES[file.kind]]
        if found := [position for position in suited if key(header) in self._headers[position]]:
            return found
        raise InputError(f"No file that this could apply to has a column {quoted(header)}. Check its spelling.")


def pair(text: str, flag: str) -> tuple[str, str]:
    """The two sides of `a=b`. The left may hold the >= or <= of an age."""
    cut = next((at for at, letter in enumerate(text) if letter == "=" and text[at - 1 : at] not in ("<", ">")), None)
    if not cut:
        raise InputError(f"--{flag} needs two parts joined by =, not {quoted(text)}. See `vaxdash fit --help`.")
    return text[:cut].strip(), text[cut + 1 :].strip()


def with_advice(error: InputError, reading: Reading, kinds: Sequence[Kind]) -> InputError:
    """The error, followed by the very flags that would settle it."""
    if not isinstance(error, ChoiceError) or error.field not in _REMEDIES:
        return error
    target = reading.kind if kinds.count(reading.kind) == 1 else reading.name
    words = _REMEDIES[error.field]
    flags = [
        f"{flag} {shlex.quote(f'{target}:' + value.format(example=error.example))}"
        for flag, value in zip(words[::2], words[1::2], strict=True)
    ]
    return InputError(f"{error} For example, add {' or '.join(flags)}", error.field)
