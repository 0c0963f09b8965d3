"""Keeping text as it was typed: every letter printed or named, and every name in its own direction."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from vaxdash.phrases import listing
from vaxdash.report.paper.fonts import families_for, what_to_install

_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_RIGHT_TO_LEFT_WORDS = f"{_RIGHT_TO_LEFT}+(?:[ \u200c\u200d-]+{_RIGHT_TO_LEFT}+)*"
_ISOLATED = "\u2068{}\u2069"
_UNBREAKABLE = re.compile("[!-~\u00a1-\u052f]{36,}")
_MAY_BREAK = "\u200b"
_MINUS_SIGN = re.compile(r"(?<![^\s(])-(?=\$)")
_MAY_NOT_BREAK = "\u2060"
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_DROPPED = re.compile("[\u202a-\u202e\u2066-\u2069\ufeff]")
"""Marks that would turn the rest of a sentence around, and one that a tagged PDF may not hold."""
_NOT_PROSE = ("url", "lines")
_MOST_CODES_NAMED = 4


@dataclass(frozen=True)
class Lettering:
    needs_installed_fonts: bool
    families: Sequence[str]
    missing: frozenset[str]

    @classmethod
    def of(cls, data: Any) -> "Lettering":
        """For every letter in this JSON. The computer's own fonts are searched only if need be."""
        letters = set("".join(_texts(data)))
        with_installed = False
        families, missing = families_for(letters, with_installed)
        if missing:
            with_installed = True
            families, missing = families_for(letters, with_installed)
        return cls(with_installed, families, frozenset(missing))

    @property
    def warnings(self) -> list[str]:
        if not self.missing:
            return []
        codes = [_code(letter) for letter in sorted(self.missing)[:_MOST_CODES_NAMED]]
        return [
            f"Some letters are printed as their codes, such as {listing(codes)}, because the computer that made this "
            "briefing has no font for them. The tables that come with it have the names in full. Install "
            f"{what_to_install(self.missing)}, and make the briefing again."
        ]

    def printable(self, data: Any, names: Sequence[str]) -> Any:
        """The same JSON, ready to be set. A name that runs right to left is kept from drawing in the figures by it."""
        mirrored = sorted((name for name in names if re.match(_RIGHT_TO_LEFT, name)), key=len, reverse=True)
        right_to_left = re.compile(
            "|".join([*(rf"{re.escape(name)}(?!\w)" for name in mirrored), _RIGHT_TO_LEFT_WORDS])
        )
        codes = {ord(letter): _code(letter) for letter in self.missing}

        def prepare(text: str, is_prose: bool) -> str:
            text = _DROPPED.sub("", _CONTROL.sub(" ", text)).translate(codes)
            if not is_prose:
                return text
            text = right_to_left.sub(lambda found: _ISOLATED.format(found[0]), text)
            text = _MINUS_SIGN.sub(f"-{_MAY_NOT_BREAK}", text)
            return _UNBREAKABLE.sub(lambda found: _breakable(found[0]), text)

        return _changed(data, prepare)


def _code(letter: str) -> str:
    return f"[U+{ord(letter):04X}]"


def _breakable(word: str) -> str:
    return "".join(letter if unicodedata.combining(letter) else _MAY_BREAK + letter for letter in word)


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list | tuple):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _texts(item)


def _changed(data: Any, change: Callable[[str, bool], str], is_prose: bool = True) -> Any:
    if isinstance(data, str):
        return change(data, is_prose)
    if isinstance(data, dict):
        return {name: _changed(item, change, name not in _NOT_PROSE) for name, item in data.items()}
    if isinstance(data, list | tuple):
        return [_changed(item, change, is_prose) for item in data]
    return data
