"""The fonts in this folder, which letters any font has, and what to install for the rest."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

import typst
from fontTools.ttLib import TTFont, TTLibError
from fontTools.unicodedata import script, script_name

from vaxdash.phrases import listing

FIRST_FAMILY = "Noto Sans"
_PREFERRED_FAMILIES = (FIRST_FAMILY, "Noto Sans Math", "Noto Sans Symbols2")
_EAST_ASIAN_FAMILY = "Noto Sans CJK SC"
_EAST_ASIAN_SCRIPTS = ("Hani", "Hang", "Hira", "Kana", "Bopo")
_ONLY_PLACEHOLDERS = re.compile(r"last ?resort|adobe (blank|notdef)", re.IGNORECASE)
"""Families that claim every letter, and draw a box or nothing for it."""
_INKLESS = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]")
_MOST_SCRIPTS_NAMED = 4


def font_folders() -> list[str]:
    return [str(Path(__file__).parent)]


def families_for(letters: Iterable[str], with_installed: bool) -> tuple[list[str], set[str]]:
    """The families to print these letters in, by preference, and the letters that none has.

    Without the computer's installed fonts, a briefing looks the same wherever it is made.
    """
    wanted = {letter for letter in letters if not _INKLESS.match(letter)}
    made_for_them = {f"{FIRST_FAMILY} {script_name(script(letter))}" for letter in wanted}

    def preference(face: typst.FontInfo) -> tuple[bool, bool, bool, bool, bool, str]:
        family = face.family
        return (
            family != FIRST_FAMILY,
            family not in made_for_them,
            family not in _PREFERRED_FAMILIES,
            family != _EAST_ASIAN_FAMILY,
            not family.startswith(FIRST_FAMILY),
            family,
        )

    families = [FIRST_FAMILY]
    for face in sorted(typst.Fonts(with_installed, False, font_folders()).fonts(), key=preference):
        if not wanted:
            break
        if not face.path or _ONLY_PLACEHOLDERS.search(face.family):
            continue
        if found := wanted & _letters_in(face.path, face.index):
            wanted -= found
            families.append(face.family)
    return list(dict.fromkeys(families)), wanted


def what_to_install(letters: Collection[str]) -> str:
    """For letters that no font has. It completes a sentence that starts with "Install"."""
    codes = {script(letter) for letter in letters}
    scripts = sorted(script_name(code) for code in codes - {"Zyyy", "Zinh", "Zzzz"})  # Those are of no one script.
    if len(scripts) > _MOST_SCRIPTS_NAMED:
        scripts[_MOST_SCRIPTS_NAMED:] = ["other scripts"]
    packages = sorted(set(map(_debian_package, letters)))
    return f"Noto fonts for {listing(scripts) or 'these signs'} (on Debian or Ubuntu: {listing(packages)})"


def _debian_package(letter: str) -> str:
    if script(letter) in _EAST_ASIAN_SCRIPTS or "\u3000" <= letter <= "\u30ff" or "\uff00" <= letter <= "\uffef":
        return "fonts-noto-cjk"
    return "fonts-noto-color-emoji" if "\U0001f1e6" <= letter <= "\U0001faff" else "fonts-noto-core"


def _letters_in(path: str, index: int) -> frozenset[str]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            font.setGlyphOrder([str(glyph) for glyph in range(font["maxp"].numGlyphs)])  # Their names are slow to read.
            return frozenset(map(chr, font.getBestCmap() or ()))
    except (OSError, KeyError, TTLibError):
        return frozenset()
