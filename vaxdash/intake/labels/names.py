"""The usual names of sexes, races, groups, conditions and places."""

import re
from collections.abc import Collection, Mapping

from vaxdash.tables.languages import key, means, says_yes, words

_INITIALS = ("f m", "w m", "m h", "f h", "z m", "k m", "n m", "n f", "k e", "p l", "ж м", "ж ч", "d h")
"""Female then male. A letter alone proves nothing: M is a woman beside H, and F a man beside N."""
_EITHER_WAY_ROUND = frozenset("mv")
"""Man and vrouw, or mujer and varón."""
_RACES = {
    "multiple": r"multi|more than one|two or more|mixed",
    "white": r"\b(white|caucasian|nhw)\b",
    "black": r"\b(black|african american|nhb)\b",
    "asian": r"\basian\b",
    "native": r"american indian|alaskan? native|native american|\bai ?an\b",
    "pacific": r"hawaiian|pacific|\bnho?pi\b",
    "other": r"\bothers?\b",
}
_NOT_HISPANIC = re.compile(r"\b(non|not) ?(hispanic|latin[oax]+)( or latin[oax]+| latin[oax]+)?")

USUAL_NAMES: Mapping[str, Mapping[str, str]] = {
    "group": {
        "health_worker": "health(care)?(worker|personnel|staff)s?|hcws?",
        "prisoner": "prisoners?|inmates?|incarcerated(people|persons|adults)?",
        "education_worker": "education(worker|staff)s?|teachers?|schoolstaff",
        "homeless": "homeless(people|persons)?|(people|persons)experiencinghomelessness",
        "frontline_worker": "frontline(essential)?workers?",
        "other_essential_worker": "(other|nonfrontline)essentialworkers?",
        "nursing_resident": "(skilled)?nursing(home|facility)?residents?|snfresidents?",
        "assisted_living_resident": "assistedliving(facility)?(residents?)?",
        "none": "none|nogroup",
    },
    "condition": {
        "diabetes": "diabetes(mellitus)?",
        "heart_disease": "(coronary)?heartdisease|chd",
        "heart_failure": "(congestive)?heartfailure|chf",
        "obesity": "obesity|obese",
        "asthma": "(current)?asthma",
        "hypertension": "hypertension|highbloodpressure",
        "smoking": "(current)?smok(ing|ers?)",
    },
}


def usual_name(role: str, label: str) -> str | None:
    """The name under which the default parameters know a group or condition."""
    return next((name for name, pattern in USUAL_NAMES[role].items() if re.fullmatch(pattern, key(label))), None)


def sex_of(label: str, beside: Collection[str] = ()) -> str | None:
    """The sex that a label names, in a column that also holds the labels `beside`."""
    letter = key(label)
    if len(letter) > 1 or means(label, "female", "male"):
        return next((sex for sex in ("female", "male") if means(label, sex)), None)
    letters = {letter, *map(key, beside)}
    pairs = [pair.split() for pair in _INITIALS if letters.issuperset(pair.split())]
    if not pairs and letters >= _EITHER_WAY_ROUND:
        return None
    female, male = pairs[0] if pairs else ("w" if letter == "w" else "f", "m")
    return {female: "female", "w": "female", male: "male"}.get(letter)


def is_neither_sex(label: str) -> bool:
    others = "[uxodi]|nc|other.*|otro|outro|autre|altro|divers|nonbinary|indetermina[td].|intersex.*|transgender.*"
    return re.fullmatch(others, key(label)) is not None


def race_of(label: str) -> str | None:
    """The US category that a label names. Hispanic origin comes before race, as in the study."""
    text = _NOT_HISPANIC.sub("", words(label))
    if re.search(r"\b(hispanic|latin[oaxe])", text):
        return "hispanic"
    if re.search(r"\b(non|not) ?(white|black|asian)", text):
        return "other"
    return next((race for race, pattern in _RACES.items() if re.search(pattern, text)), None)


def says_hispanic(label: str) -> bool:
    return race_of(label) == "hispanic" or key(label) == "h" or says_yes(label)


def place_key(label: str) -> str:
    """The same for `St. Mary's County, MD` and `Saint Marys`, and for `08 Barcelona` and `Barcelona`.

    A FIPS code is the same with or without its leading zero.
    """
    if code := re.fullmatch(r"0*([0-9]+)(\.0)?", label):
        return code[1]
    text = words(re.sub(r"(?i)( county| parish),.*|, [a-z]{2}$|^\d{2,6}[ .:-]+(?=[^\W\d]{3})", "", label))
    return re.sub(r"^county of | (county|parish|borough|census area|co)$| ", "", re.sub(r"^st\b", "saint", text))


def place_stem(label: str) -> str:
    """The same for places that are easily taken for each other, such as Baltimore County and Baltimore city."""
    return re.sub(r"^(cityof|stadt|landkreis|kreis)|(city|town|township|stadt|land)$", "", place_key(label))
