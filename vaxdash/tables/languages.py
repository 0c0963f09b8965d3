"""Text whatever its case, accents and punctuation; and the words of `languages.toml` within it."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

_ACCENTS = re.compile("[\u0300-\u036f\u064b-\u0655]")
"""Those of Latin, Greek, Cyrillic and Arabic letters. In other scripts a mark is a vowel, and makes another word."""
_STROKED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
EPIDEMICS = ("covid", "influenza", "other_epidemic")

_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]")
"""Scripts whose words run together."""
_JOINS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")


def folded(text: str) -> str:
    """In lower case, without accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).casefold().translate(_STROKED)


def unpunctuated(text: str) -> str:
    if text.isascii():
        return " ".join(re.findall(r"[^\W_]+", text))
    return " ".join("".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in text).split())


def words(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    return unpunctuated(folded(text))


def key(text: str) -> str:
    """The same for `Age group`, `AGE_GROUP` and `AgeGroup`."""
    return words(text).replace(" ", "")


def spaced(text: str) -> str:
    """Its words, with `AgeGroup2020` as three."""
    return words(_JOINS.sub(" ", text[:300]))


def means(text: str, *concepts: str) -> bool:
    """Whether the whole text is a word for one of these."""
    return pattern(*concepts).fullmatch(words(text[:300])) is not None


def mentions(text: str, *concepts: str) -> bool:
    found = pattern(*concepts)
    return bool(found.search(spaced(text)) or found.search(words(text[:300])))


def says_yes(text: str) -> bool:
    return re.fullmatch("yes|y|true|1|si|sim|oui|ja|tak|ano|да", words(text)) is not None


def says_no(text: str) -> bool:
    return re.fullmatch("no|n|false|0|nao|non|nein|nee|nej|nie|ne|нет", words(text)) is not None


def without(text: str, *concepts: str) -> str:
    """The words that are left once those for these concepts are gone."""
    return " ".join(pattern(*concepts).sub(" ", spaced(text)).split())


@cache
def pattern(*concepts: str) -> re.Pattern[str]:
    """Finds the longest word for any of these in folded text. A digit may touch it, and a letter may not."""
    entries = sorted({entry for concept in concepts for entry in _entries()[concept]}, key=lambda each: -len(each))
    loose = [entry for entry in entries if _UNSPACED.search(entry)]
    whole = "|".join(_expression(entry) for entry in entries if entry not in loose) or "(?!)"
    return re.compile("|".join([rf"(?<![^\W\d])(?:{whole})(?![^\W\d])", *loose]))


def _expression(entry: str) -> str:
    digits_end = r"(?!\d)" if entry[-1].isdigit() else ""
    digits_start = r"(?<!\d)" if entry[0].isdigit() else ""
    return digits_start + entry.replace("*", r"[^\W\d]*") + digits_end


@cache
def _entries() -> dict[str, list[str]]:
    listed = tomllib.loads(files(__package__).joinpath("languages.toml").read_text("utf-8"))
    return {concept: [" ".join(folded(entry).split()) for entry in text.split(",")] for concept, text in listed.items()}
