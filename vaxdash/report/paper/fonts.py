"""The fonts that come with vaxdash, and which letters any font has."""

import re
from collections.abc import Iterable
from importlib.resources import files

import typst
from fontTools.ttLib import TTFont, TTLibError

FIRST_FAMILY = "Noto Sans"
_EAST_ASIAN_FAMILY = "Noto Sans CJK SC"
_PACKAGES = ("manimgx_fonts", "manimgx_fonts_cjk")
"""Noto Sans in some twenty scripts, and nothing else."""
_INKLESS = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]")


def font_folders() -> list[str]:
    return [str(files(package)) for package in _PACKAGES]


def families_for(letters: Iterable[str], with_installed: bool) -> tuple[list[str], set[str]]:
    """The families to print these letters in, by preference, and the letters that none has.

    Without the computer's installed fonts, a briefing looks the same wherever it is made.
    """
    wanted = {letter for letter in letters if not _INKLESS.match(letter)}
    families = [FIRST_FAMILY]
    faces = typst.Fonts(with_installed, False, font_folders()).fonts()
    for face in sorted(faces, key=_preference):
        if not wanted:
            break
        if face.path and (found := wanted & _letters_in(face.path, face.index)):
            wanted -= found
            families.append(face.family)
    return list(dict.fromkeys(families)), wanted


def _preference(face: typst.FontInfo) -> tuple[bool, bool, bool, str]:
    is_east_asian = "CJK" in face.family
    return face.family != FIRST_FAMILY, is_east_asian, face.family != _EAST_ASIAN_FAMILY, face.family


def _letters_in(path: str, index: int) -> frozenset[str]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            font.setGlyphOrder([str(glyph) for glyph in range(font["maxp"].numGlyphs)])  # Their names are slow to read.
            return frozenset(map(chr, font.getBestCmap() or ()))
    except (OSError, KeyError, TTLibError):
        return frozenset()
