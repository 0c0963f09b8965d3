"""Which font has a letter, how wide text is, and where its lines break."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font, LoadFlags

from vaxdash.views.colours import INK

MISSING = "□"
"""Stands for a letter that no installed font has."""

_RIGHT_TO_LEFT = re.compile(r"([\u0590-\u08ff]+(?:[ \u200c-]+[\u0590-\u08ff]+)*)")
_BEARINGS = 0.12
"""The ems of space that a font leaves around a word's ink."""
_FILES = {
    (False, False): "DejaVuSans",
    (True, False): "DejaVuSans-Bold",
    (False, True): "DejaVuSansMono",
    (True, True): "DejaVuSansMono-Bold",
}


@dataclass(frozen=True)
class Style:
    size: float
    colour: str = INK
    bold: bool = False
    fixed_width: bool = False
    spacing: float = 1.38

    @property
    def leading(self) -> float:
        return self.size * self.spacing

    def width(self, text: str) -> float:
        return self.size * sum(_letter(letter, self.bold, self.fixed_width)[1] for letter in text)

    def runs(self, line: str) -> list[tuple[str, str, float]]:
        """A line's stretches of one font and direction, each with its family and width.

        They are placed one by one, so that a sentence which starts with an Arabic name still runs left to right.
        """
        own, runs = _own_font(self.bold, self.fixed_width), []
        line = "".join(letter if self._font(letter) else MISSING for letter in line)
        for stretch in _RIGHT_TO_LEFT.split(line):
            for font, letters in groupby(stretch, self._font):
                text = "".join(letters)
                runs.append((text, (font or own).family_name, font or own))
        if len(runs) == 1:
            return [(line, runs[0][1], self.width(line))]
        return [(text, family, self._shaped_width(text, font)) for text, family, font in runs]

    def _font(self, letter: str) -> FT2Font | None:
        return _letter(letter, self.bold, self.fixed_width)[0]

    def _shaped_width(self, text: str, font: FT2Font) -> float:
        """Joined scripts are narrower than the sum of their letters."""
        font.set_size(100, 72)
        font.set_text(inked := text.strip(" "), flags=LoadFlags.NO_HINTING)
        ink = font.get_width_height()[0] / 64 / 100 + _BEARINGS if inked else 0
        return self.size * ink + self.width(" ") * (len(text) - len(inked))

    def wrap(self, text: str, room: float, most_lines: int | None = None) -> list[str]:
        """Break at spaces, and inside a word only where it is wider than the room."""
        lines = [line for paragraph in text.split("\n") for line in self._lines(_tidy(paragraph), room + 0.01)]
        if most_lines is None or len(lines) <= most_lines:
            return lines
        last = " ".join(lines[most_lines - 1 :])
        return [*lines[: most_lines - 1], last[: self._fitting(last, room - self.width("…"))].rstrip() + "…"]

    def _lines(self, text: str, room: float) -> list[str]:
        lines = []
        while (end := self._fitting(text, room)) < len(text):
            space = text.rfind(" ", 0, end + 1)
            end = space if space > 0 else end
            lines.append(text[:end])
            text = text[end:].lstrip(" ")
        return [*lines, text]

    def _fitting(self, text: str, room: float) -> int:
        for position, letter in enumerate(text):
            if (room := room - self.width(letter)) < 0:
                return max(position, 1)
        return len(text)


def _tidy(text: str) -> str:
    spaced = (" " if unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") else letter for letter in text)
    return re.sub(" +", " ", unicodedata.normalize("NFC", "".join(spaced))).strip(" ")


def can_print(text: str) -> bool:
    return all(_letter(letter, False, False)[0] for letter in set(_tidy(text)))


@lru_cache(maxsize=20_000)
def _letter(letter: str, bold: bool, fixed_width: bool) -> tuple[FT2Font | None, float]:
    """The font that has a letter, and its width in ems."""
    font: FT2Font | None = _own_font(bold, fixed_width)
    if font and not font.get_char_index(ord(letter)):
        font = _other_font(ord(letter))
    if font is None:
        return None, _letter(MISSING, bold, fixed_width)[1]
    font.set_size(100, 72)
    return font, font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100


@cache
def _own_font(bold: bool, fixed_width: bool) -> FT2Font:
    return FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{_FILES[bold, fixed_width]}.ttf")))


def _other_font(code: int) -> FT2Font | None:
    return next((_registered(path) for path, codes in _installed() if code in codes), None)


@cache
def _installed() -> list[tuple[str, frozenset[int]]]:
    """One upright face of each installed family, sans-serif first. Read afresh: matplotlib's own list can be stale."""
    families: dict[str, tuple[str, frozenset[int]]] = {}
    for path in sorted(font_manager.findSystemFonts(), key=lambda path: ("sans" not in path.lower(), path)):
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        plain = font.style_name in ("Regular", "Book", "Normal", "Medium", "Roman")
        if font.scalable and plain and not re.search("Color|Last ?Resort|DejaVu", font.family_name):
            families.setdefault(font.family_name, (path, frozenset(font.get_charmap())))
    return list(families.values())


@cache
def _registered(path: str) -> FT2Font:
    """Its one face also serves for bold text."""
    font = FT2Font(path)
    for weight in (400, 700):
        font_manager.fontManager.ttflist.append(
            font_manager.FontEntry(path, name=font.family_name, weight=weight, size="scalable")
        )
    return font
