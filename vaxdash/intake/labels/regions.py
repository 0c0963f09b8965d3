"""Region labels. An exact name wins, and two labels are never silently taken for one place."""

import re
import unicodedata
from collections import Counter
from difflib import get_close_matches

import numpy as np
import pandas as pd

from vaxdash.intake.corrections import LEAVE_OUT, SPECIAL_LEVELS, TOTAL, UNKNOWN
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.source import Source
from vaxdash.tables.headers import is_total, is_unknown
from vaxdash.tables.languages import key, unpunctuated, words

Spelling = dict[str, str | None]
_MOST_COMPARED = 50
_ELSEWHERE = re.compile("outof(state|county|country)|nonresidents?|international")


def matched(labels: list[str], levels: PopulationLevels) -> Spelling:
    """The population's region for each label; None where there is none, or where it could be another."""
    regions = {text: levels.region(text) for text in labels}
    claims: dict[str, list[str]] = {}
    for text, region in regions.items():
        claims.setdefault(region or "", []).append(text)
    spelling: Spelling = {}
    for text, region in regions.items():
        if region is None:
            spelling[text] = _special(text) or (LEAVE_OUT if _ELSEWHERE.fullmatch(key(text)) else None)
        elif levels.is_written(text):
            spelling[text] = region
        else:
            unclaimed = [other for other in levels.namesakes(text) if other not in claims]
            rivals = [other for other in claims[region] if _could_be_two_places(text, other)]
            bare = key(text) in map(key, (region, re.sub(r"(?i) (county|city)$", "", region)))
            spelling[text] = None if (unclaimed and bare) or rivals else region
    return spelling


def own(source: Source, labels: list[str]) -> Spelling:
    """A table's own regions. Spellings of one name are one region, unless each has the same rows."""
    first: dict[str, str] = {}
    spelling: Spelling = {}
    codes = [text for text in labels if re.fullmatch("[A-Z]{1,2}", text)]
    for text in labels:
        is_a_place = text == "Nan" or (text == "NA" and 2 * len(codes) > len(labels) > 1)
        spelling[text] = (None if is_a_place else _special(text)) or first.setdefault(_identity(text), text)
    if source.reading.kind == "population":
        _join_or_doubt_variants(source, spelling)
    taken = {(level or "").casefold() for level in spelling.values()}
    short = {text: re.sub(r"(?i) county$", "", level or "") for text, level in spelling.items()}
    return {text: level if short[text].casefold() in taken else short[text] or None for text, level in spelling.items()}


def _special(label: str) -> str | None:
    return UNKNOWN if is_unknown(label) else TOTAL if is_total(label) else None


def _identity(label: str) -> str:
    label = unicodedata.normalize("NFKC", label)  # East Asian files mix letters and digits of two widths.
    return label.lstrip("0") if label.isdecimal() else unpunctuated(label.casefold()) or label


def _could_be_two_places(one: str, other: str) -> bool:
    """Habo and Håbo; or Baltimore and Baltimore County, written alike but for that word."""
    accents_differ = words(one) == words(other) and _identity(one) != _identity(other)
    return accents_differ or one.startswith(f"{other} ") or other.startswith(f"{one} ")


def _join_or_doubt_variants(source: Source, spelling: Spelling) -> None:
    """A name whose rows fill the gaps of a similar name's is that name: surely, if only accents differ."""
    if "age" not in source.roles:
        return
    column = source["region"]
    names = column.spread([spelling.get(text) for text in column.values])
    others = [source[role].codes for role in ("age", "sex", "race_ethnicity") if role in source.roles]
    cells = pd.MultiIndex.from_arrays(others).factorize()[0]
    sizes = Counter(name for name in names if name and name not in SPECIAL_LEVELS)
    fullest, combinations = max(sizes.values(), default=0), len(set(cells))
    if len(sizes) > _MOST_COMPARED:  # A few may come twice.
        fullest = Counter(sizes.values()).most_common(1)[0][0]
    short = [name for name, size in sizes.items() if size < max(fullest, combinations)]
    for name in sorted(short, key=sizes.__getitem__)[:_MOST_COMPARED]:
        larger = [other for other in short if (sizes[other], other) > (sizes[name], name)]
        for other in get_close_matches(name, larger, 3, 0.7):
            if not np.intersect1d(cells[names == name], cells[names == other]).size:
                numbered = re.sub(r"\d", "", name) == re.sub(r"\d", "", other)
                if words(name) == words(other):
                    spelling.update({text: other for text, level in spelling.items() if level == name})
                elif sizes[name] + sizes[other] == fullest and not numbered:
                    spelling.update({text: None for text, level in spelling.items() if level == name})
                break
