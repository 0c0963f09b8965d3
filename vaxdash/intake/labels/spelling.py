"""From a file's labels to the population's levels."""

from collections.abc import Collection
from difflib import get_close_matches

import numpy as np
import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.corrections import LEAVE_OUT, SPECIAL_LEVELS, TOTAL, UNKNOWN, Labelled
from vaxdash.intake.labels import regions
from vaxdash.intake.labels.ages import spell_ages
from vaxdash.intake.labels.names import USUAL_NAMES, is_neither_sex, race_of, says_hispanic, sex_of, usual_name
from vaxdash.intake.labels.totals import unmarked_totals
from vaxdash.intake.labels.unmatched import ask_about_unmatched_labels
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.headers import ERROR_CELL, MISSING, is_error, is_total, is_unknown
from vaxdash.tables.languages import key, words
from vaxdash.tables.table import quoted, some

LABELLED: tuple[Labelled, ...] = ("group", "condition", "region", "age", "sex", "race_ethnicity")
MOST_LABELS = {"region": 50_000, "age": 50_000, "sex": 30, "race_ethnicity": 300, "group": 300, "condition": 300}
MOST_LABELS_SHOWN = 400
_MOST_LEVELS = 0.8

Spelling = dict[str, str | None]


def label_rows(source: Source, names: Collection[str] = ()) -> pd.DataFrame:
    """A row for each of the table's, once those to be left out are gone from both.

    Each factor is a column of levels, `UNKNOWN` or `TOTAL`. Columns named `key…` tell apart the rows that may share
    their levels without being duplicates. The population sets the levels. `names` are
    groups and conditions that the parameters know.
    """
    _join_hispanic_origin(source)
    spellings = {role: _spell(source, role, names) for role in LABELLED if role in source.roles}
    ask_about_unmatched_labels(source, spellings)
    for role, spelling in spellings.items():
        column = source[role]
        unwanted = column.spread([spelling[text] == LEAVE_OUT for text in column.values], bool)
        if unwanted.all():
            raise InputError(f"{source.name}: every row is left out. Keep some of its {role} labels.", "labels")
        if unwanted.any():
            which = some([text for text in column.values if spelling[text] == LEAVE_OUT], 3)
            source.leave_out(unwanted, f"Rows for {which}")
            source.note("measured", f"the rows for {which} are left out ({unwanted.sum():,}).")

    frame = pd.DataFrame(index=range(len(source.table)))
    for role, spelling in spellings.items():
        column, said = source[role], _said(source, role)
        codes, found = pd.factorize(np.array([spelling[text] for text in column.values], dtype=object))
        frame[role] = pd.Categorical.from_codes(codes[column.codes], pd.Index(found, dtype=object))
        merges = [
            role == "race_ethnicity" or spelling[text] == UNKNOWN or text in said or _is_a_subtotal(role, text)
            for text in column.values
        ]
        keys = [
            f"\0{text.casefold()}" if merged else spelling[text]
            for text, merged in zip(column.values, merges, strict=True)
        ]
        frame[f"key {role}"] = pd.factorize(np.array(keys, dtype=object))[0][column.codes]
    for position, header in enumerate(source.summed_over):
        if header.startswith("\0") or source.reading.columns.get(header) in ("ignore", "hispanic_origin", "age_unit"):
            frame[f"key {position}"] = source.table[header].codes
    _blanks_as_totals(source, frame, [role for role in spellings if role not in ("group", "condition")])
    return frame


def _is_a_subtotal(role: Labelled, label: str) -> bool:
    """Such as `Total North`."""
    return role == "region" and is_total(label) and " " in label


def _said(source: Source, role: Labelled) -> dict[str, str]:
    """The user's own choices, by the labels as the file spells them."""
    exact = {label.strip(): level for label, level in source.corrections.labels.get(role, {}).items()}
    texts = source[role].values
    any_case = {label.casefold(): level for label, level in exact.items() if label not in texts}
    return {
        text: exact.get(text) or any_case[text.casefold()]
        for text in texts
        if exact.get(text) or text.casefold() in any_case
    }


def _spell(source: Source, role: Labelled, names: Collection[str]) -> Spelling:
    column, levels = source[role], source.levels
    if len(column.values) > MOST_LABELS[role]:
        raise InputError(
            f"{source.name}, column {quoted(column.header)} has {len(column.values):,} different values, too many for "
            f"the {role.replace('_', ' or ')}. Say which column that is, or that this one is not used.",
            "columns",
        )
    said = _said(source, role)
    known = [] if levels is None or role == "age" else levels.of(role)
    open_labels = [text for text in column.values if text not in said]
    for text in open_labels:
        if is_error(text) and text.lower() not in MISSING:
            raise InputError(column.about(text, ERROR_CELL))
    spelling: Spelling
    if role == "age":
        spelling = spell_ages(source, said)
    elif role in USUAL_NAMES:
        by_key = {key(name): name for name in names}
        own = _own_levels(open_labels)
        spelling = {text: by_key.get(key(text)) or usual_name(role, text) or own[text] for text in open_labels}
    elif role == "region":
        spelling = regions.matched(open_labels, levels) if levels and known else regions.own(source, open_labels)
    elif known:
        spelling = {text: _match(role, text, known, column.values) for text in open_labels}
    else:
        spelling = _own_sexes(source, open_labels) if role == "sex" else _own_levels(open_labels)
    spelling |= {text: _chosen(source, role, level, known) for text, level in said.items()}
    guessed = _as_in_the_population(source, role, spelling, known)
    source.reading.levels[role] = known
    _show(source, role, spelling)
    if role not in USUAL_NAMES:
        guessed |= unmarked_totals(source, role, spelling | guessed, said)
    spelling |= guessed
    if role in ("sex", "race_ethnicity"):  # One label's meaning depends on the others, which another file may lack.
        guessed |= {text: level for text, level in spelling.items() if text and level and level != text}
    if guessed:
        source.decide(labels={role: guessed})

    own_levels = [level for level in dict.fromkeys(spelling.values()) if level and level not in SPECIAL_LEVELS]
    source.reading.levels[role] = known or list(dict.fromkeys([*own_levels, *USUAL_NAMES.get(role, ())]))
    _show(source, role, spelling)
    if role == "race_ethnicity" and known:
        _note_other_races(source, {text: level for text, level in spelling.items() if text not in said})
    return spelling


def _show(source: Source, role: Labelled, spelling: Spelling) -> None:
    unsettled_first = sorted(source[role].values, key=lambda text: spelling[text] is not None)
    source.reading.labels[role] = {text: spelling[text] for text in unsettled_first[:MOST_LABELS_SHOWN]}


def _as_in_the_population(source: Source, role: Labelled, spelling: Spelling, known: list[str]) -> dict[str, str]:
    """What was settled for the population's labels holds for the same strange labels here.

    A code such as 1 must also stand under the same header. A sum of regions is left out only beside most regions.
    """
    if source.levels is None or role not in source.levels.settled:
        return {}
    header, settled = source.levels.settled[role]
    covered = len(set(known).intersection(spelling.values()))
    found = {
        text: settled[text]
        for text, level in spelling.items()
        if level is None and text in settled and (not text.isdecimal() or key(header) == key(source[role].header))
        if settled[text] not in (LEAVE_OUT, TOTAL) or covered >= _MOST_LEVELS * len(known)
    }
    if found:
        source.note("assumed", f"{some(list(found), 4)} {'are' if len(found) > 1 else 'is'} read as in the population.")
    return found


def _special(label: str) -> str | None:
    return UNKNOWN if is_unknown(label) and race_of(label) != "other" else TOTAL if is_total(label) else None


def _own_levels(labels: list[str]) -> Spelling:
    """Labels that differ only in case and punctuation are one level, under its first spelling."""
    first: dict[str, str] = {}
    return {text: _special(text) or first.setdefault(_identity(text), text) for text in labels}


def _identity(label: str) -> str:
    return label.lstrip("0") if label.isdecimal() else words(label) or label


def _own_sexes(source: Source, labels: list[str]) -> Spelling:
    """In the population, a label beside one known sex may be the other one, and is asked about."""
    spelling = {text: sex_of(text, labels) or level for text, level in _own_levels(labels).items()}
    said = [level.casefold() for level in source.corrections.labels.get("sex", {}).values()]
    if source.reading.kind != "population" or len({"female", "male"} & {*spelling.values(), *said}) != 1:
        return spelling
    settled = ("female", "male", *SPECIAL_LEVELS)
    return {text: level if level in settled or is_neither_sex(text) else None for text, level in spelling.items()}


def _match(role: str, label: str, known: list[str], beside: list[str]) -> str | None:
    by_key = {key(level): level for level in known}
    if found := by_key.get(key(label)) or _special(label):
        return found
    if role == "sex":
        return by_key.get(sex_of(label, beside) or "") or (UNKNOWN if is_neither_sex(label) else None)
    races: dict[str | None, list[str]] = {}
    for level in known:
        races.setdefault(race_of(level), []).append(level)
    race = race_of(label)
    if race is None and (len(label) < 3 or label.isdecimal() or get_close_matches(key(label)[:60], by_key, cutoff=0.8)):
        return None  # A code or a slip of the keyboard, which is not to be taken for another race.
    fitting = (races.get(race) if race else None) or races.get("other", [])
    return fitting[0] if len(fitting) == 1 else None


def _chosen(source: Source, role: str, level: str, known: list[str]) -> str:
    if level in (*SPECIAL_LEVELS, *known):
        return level
    if role == "region" and source.levels and (region := source.levels.region(level)):
        return region
    for option in (*(known if role != "region" else ()), *SPECIAL_LEVELS):
        if key(option) == key(level):
            return option
    if role == "age" and (band := age_band(level)):
        return band.label
    if known or role == "age" or not level.strip() or level == "LEVEL":
        choices = f"one of {some(known)}" if known else "a level"
        message = f"{source.name}: {quoted(level)} is no {role}. Use {choices}, or unknown, total or leave-out."
        raise InputError(message, "labels")
    return (role == "sex" and len(level) > 1 and sex_of(level)) or level.strip()


def _note_other_races(source: Source, spelling: Spelling) -> None:
    others = [text for text, level in spelling.items() if level and race_of(level) == "other" != race_of(text)]
    if usual := sorted({race for text in others if (race := race_of(text))}):
        source.note("assumed", f"races that the population does not list ({', '.join(usual)}) count as other.")
    if strange := [text for text in others if race_of(text) is None]:
        source.note("warning", f"race labels that were not recognised ({len(strange)}) count as other.")


def _join_hispanic_origin(source: Source) -> None:
    """Where race and Hispanic origin are two columns, Hispanic people of any race are one level."""
    if "hispanic_origin" not in source.roles or "race_ethnicity" not in source.roles:
        return
    origin = source["hispanic_origin"]
    totals = origin.spread([is_total(text) for text in origin.values], bool)
    if not totals.all():
        source.leave_out(totals, "Totals of other rows")
    origin, race = source["hispanic_origin"], source["race_ethnicity"]
    source.table = source.table.with_columns({"\0race": race})
    source.summed_over += [source.roles["hispanic_origin"], "\0race"]
    if source.levels is None or "hispanic" in map(race_of, source.levels.of("race_ethnicity")):
        hispanic = origin.spread([says_hispanic(text) for text in origin.values], bool)
        hispanic &= ~race.spread([is_total(text) for text in race.values], bool)
        joined = race.recoded([*race.values, "Hispanic"], np.where(hispanic, len(race.values), race.codes))
        source.table = source.table.with_columns({"\0race and origin": joined})
        source.roles["race_ethnicity"] = "\0race and origin"
        source.note("assumed", "people of Hispanic origin count as Hispanic, and all others by their race.")


def _blanks_as_totals(source: Source, frame: pd.DataFrame, factors: list[Labelled]) -> None:
    """An empty factor means "all" beside a total, among stacked margins, and in any table but the deaths."""
    if not factors:
        return
    blank = np.column_stack([source[role].spread([not text for text in source[role].values], bool) for role in factors])
    stacked = "deaths" in source.roles and blank.any(axis=1).all()
    everywhere = stacked or source.reading.kind not in ("deaths", "population")
    beside_total = np.column_stack([frame[role] == TOTAL for role in factors]).any(axis=1)
    for position, role in enumerate(factors):
        meant = blank[:, position] & (everywhere or (beside_total & ("category" not in source.roles)))
        if meant.any():
            frame[role] = frame[role].astype(object).mask(meant, TOTAL).astype("category")
            if everywhere and "" in source.reading.labels[role]:
                source.reading.labels[role][""] = TOTAL
