"""From a file's labels to the population's levels."""

import re
from collections.abc import Collection
from difflib import get_close_matches

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.corrections import LEAVE_OUT, SPECIAL_LEVELS, TOTAL, UNKNOWN, Labelled
from vaxdash.intake.levels import Levels
from vaxdash.intake.reading import Source
from vaxdash.intake.reshape import recoded
from vaxdash.intake.totals import unmarked_totals
from vaxdash.intake.vocabulary import USUAL_NAMES, race_of, says_hispanic, sex_of, usual_name
from vaxdash.tables.age_bands import age_band, parse_age_bands
from vaxdash.tables.headers import is_total, is_unknown, key, words
from vaxdash.tables.table import ChoiceError, Column, quoted, some

LABELLED: tuple[Labelled, ...] = ("group", "condition", "region", "age", "sex", "race_ethnicity")
MOST_LABELS = {"region": 50_000, "age": 50_000, "sex": 30, "race_ethnicity": 300, "group": 300, "condition": 300}
MOST_LABELS_SHOWN = 400
_WORDS = {"race_ethnicity": "race or ethnicity"}

Spelling = dict[str, str | None]


def label_rows(source: Source, levels: Levels | None, names: Collection[str] = ()) -> pd.DataFrame:
    """A row for each of the table's, once those to be left out are gone from both.

    Each factor is a column of levels, `UNKNOWN` or `TOTAL`. Columns named `key…` tell apart the rows that may share
    their levels without being duplicates. With no `levels`, the table is the population, and sets them. `names` are
    groups and conditions that the parameters know.
    """
    _join_hispanic_origin(source, levels)
    spellings = {role: _spell(source, role, levels, names) for role in LABELLED if role in source.roles}
    for role, spelling in spellings.items():
        _refuse_strangers(source, role, spelling)
    for role, spelling in spellings.items():
        column = source[role]
        unwanted = column.spread([spelling[text] == LEAVE_OUT for text in column.values], bool)
        if unwanted.all():
            raise InputError(f"{source.name}: every row is left out. Keep some of its {role} labels.", "labels")
        if unwanted.any():
            source.table = source.table.take(~unwanted)
            which = some([text for text in column.values if spelling[text] == LEAVE_OUT], 3)
            source.note("measured", f"the rows for {which} are left out ({unwanted.sum():,}).")

    frame = pd.DataFrame(index=range(len(source.table)))
    for role, spelling in spellings.items():
        column, said = source[role], _said(source, role)
        codes, found = pd.factorize(np.array([spelling[text] for text in column.values], dtype=object))
        frame[role] = pd.Categorical.from_codes(codes[column.codes], pd.Index(found, dtype=object))
        merges = [role == "race_ethnicity" or spelling[text] == UNKNOWN or text in said for text in column.values]
        keys = [key(text) if merged else spelling[text] for text, merged in zip(column.values, merges, strict=True)]
        frame[f"key {role}"] = pd.factorize(np.array(keys, dtype=object))[0][column.codes]
    for position, header in enumerate(source.summed_over):
        if header.startswith("\0") or source.reading.columns[header] in ("ignore", "hispanic_origin"):
            frame[f"key {position}"] = source.table[header].codes
    _blanks_as_totals(source, frame, [role for role in spellings if role not in ("group", "condition")])
    return frame


def _said(source: Source, role: Labelled) -> dict[str, str]:
    """The user's own choices, by the labels as the file spells them."""
    wanted = {label.strip().casefold(): level for label, level in source.corrections.labels.get(role, {}).items()}
    return {text: wanted[text.casefold()] for text in source[role].values if text.casefold() in wanted}


def _spell(source: Source, role: Labelled, levels: Levels | None, names: Collection[str]) -> Spelling:
    column, said = source[role], _said(source, role)
    if len(column.values) > MOST_LABELS[role]:
        raise ChoiceError(
            f"{source.name}, column {quoted(column.header)} has {len(column.values):,} different values, too many for "
            f"the {_WORDS.get(role, role)}. Say which column that is, or leave this one out.",
            "columns",
            f"ignore={column.header}",
        )
    known = [] if levels is None or role == "age" else levels.of(role)
    open_labels = [text for text in column.values if text not in said]
    if role == "age":
        spelling = _ages(column, said, levels, source.reading.kind)
    elif role in USUAL_NAMES:
        by_key = {key(name): name for name in names}
        own = _own_levels(open_labels)
        spelling = {text: by_key.get(key(text)) or usual_name(role, text) or own[text] for text in open_labels}
    elif levels and known:
        spelling = {text: _match(role, text, known, levels) for text in open_labels}
    else:
        spelling = {text: (role == "sex" and sex_of(text)) or level for text, level in _own_levels(open_labels).items()}
        if role == "region":
            spelling = _without_county(spelling)
    if role not in USUAL_NAMES:
        spelling |= dict.fromkeys(unmarked_totals(source, role, spelling, levels), TOTAL)
    spelling |= {text: _chosen(source, role, level, known) for text, level in said.items()}

    own_levels = [level for level in dict.fromkeys(spelling.values()) if level and level not in SPECIAL_LEVELS]
    source.reading.levels[role] = known or list(dict.fromkeys([*own_levels, *USUAL_NAMES.get(role, ())]))
    unsettled_first = sorted(column.values, key=lambda text: spelling[text] is not None)
    source.reading.labels[role] = {text: spelling[text] for text in unsettled_first[:MOST_LABELS_SHOWN]}
    if role == "race_ethnicity" and known:
        _note_other_races(source, {text: level for text, level in spelling.items() if text not in said})
    return spelling


def _special(label: str) -> str | None:
    return UNKNOWN if is_unknown(label) and race_of(label) != "other" else TOTAL if is_total(label) else None


def _own_levels(labels: list[str]) -> Spelling:
    """Labels that differ only in case and punctuation are one level, under its first spelling."""
    first: dict[str, str] = {}
    return {text: _special(text) or first.setdefault(_identity(text), text) for text in labels}


def _identity(label: str) -> str:
    return label.lstrip("0") if label.isdecimal() else words(label) or label


def _without_county(spelling: Spelling) -> Spelling:
    """Alameda County is Alameda, unless another region is already called so."""
    taken = {(level or "").casefold() for level in spelling.values()}
    short = {text: re.sub(r"(?i) county$", "", level or "") for text, level in spelling.items()}
    return {text: level if short[text].casefold() in taken else short[text] for text, level in spelling.items()}


def _ages(column: Column, said: Collection[str], levels: Levels | None, kind: str) -> Spelling:
    bands = parse_age_bands(column, skip=said)
    spelling: Spelling = {text: TOTAL if is_total(text) else UNKNOWN for text in column.values}
    for text, band in bands.items():
        outside = levels is not None and band.years.stop <= levels.ages[0].low
        spelling[text] = band.label if not outside else None if kind == "deaths" else LEAVE_OUT
    return spelling


def _match(role: str, label: str, known: list[str], levels: Levels) -> str | None:
    if role == "region":
        elsewhere = re.fullmatch("outof(state|county|country)|nonresidents?|international", key(label))
        special = UNKNOWN if is_unknown(label) else LEAVE_OUT if elsewhere else _special(label)
        return levels.region(label) or special
    by_key = {key(level): level for level in known}
    if found := by_key.get(key(label)) or _special(label):
        return found
    if role == "sex":
        unplaced = re.fullmatch("[uxo]|other.*|nonbinary|indeterminate|intersex|transgender.*", key(label))
        return by_key.get(sex_of(label) or "") or (UNKNOWN if unplaced else None)
    races: dict[str | None, list[str]] = {}
    for level in known:
        races.setdefault(race_of(level), []).append(level)
    race = race_of(label)
    if race is None and (len(label) < 3 or label.isdecimal() or get_close_matches(key(label)[:60], by_key, cutoff=0.8)):
        return None  # A code or a slip of the keyboard, which is not to be taken for another race.
    fitting = (races.get(race) if race else None) or races.get("other", [])
    return fitting[0] if len(fitting) == 1 else None


def _chosen(source: Source, role: str, level: str, known: list[str]) -> str:
    for option in (*([] if level in SPECIAL_LEVELS else known), *SPECIAL_LEVELS):
        if key(option) == key(level):
            return option
    band: AgeBand | None = age_band(level) if role == "age" else None
    if band:
        return band.label
    if known or role == "age" or not level.strip():
        choices = f"one of {some(known)}" if known else "a level"
        message = f"{source.name}: {quoted(level)} is no {role}. Use {choices}, or unknown, total or leave-out."
        raise InputError(message, "labels")
    return level.strip()


def _note_other_races(source: Source, spelling: Spelling) -> None:
    others = [text for text, level in spelling.items() if level and race_of(level) == "other" != race_of(text)]
    if usual := sorted({race for text in others if (race := race_of(text))}):
        source.note("assumed", f"races that the population does not list ({', '.join(usual)}) count as other.")
    if strange := [text for text in others if race_of(text) is None]:
        source.note("warning", f"race labels that were not recognised ({len(strange)}) count as other.")


def _refuse_strangers(source: Source, role: Labelled, spelling: Spelling) -> None:
    column = source[role]
    if strangers := [text for text in column.values if spelling[text] is None]:
        known = source.reading.levels[role]
        close = get_close_matches(strangers[0][:60].title(), known, 1, 0.7) if role not in ("age", "sex") else []
        has = f"Is it {quoted(close[0])}?" if close else f"It has {some(known, 6)}." if role != "age" else ""
        more = f" Other labels that are not there either: {len(strangers) - 1:,}." if len(strangers) > 1 else ""
        problem = (
            f"is not {'an' if role == 'age' else 'a'} {_WORDS.get(role, role)} of the population. {has} Correct it, "
            f"or say which level it stands for, that it is unknown or a total, or that its rows are left out.{more}"
        )
        example = f"{role}.{strangers[0][:60]}={close[0] if close else 'leave-out'}"
        raise ChoiceError(column.about(strangers[0], problem.replace("  ", " ")), "labels", example)


def _join_hispanic_origin(source: Source, levels: Levels | None) -> None:
    """Where race and Hispanic origin are two columns, Hispanic people of any race are one level."""
    if "hispanic_origin" not in source.roles or "race_ethnicity" not in source.roles:
        return
    origin = source["hispanic_origin"]
    totals = origin.spread([is_total(text) for text in origin.values], bool)
    if not totals.all():
        source.table = source.table.take(~totals)
    origin, race = source["hispanic_origin"], source["race_ethnicity"]
    source.table = source.table.with_columns({"\0race": race})
    source.summed_over += [source.roles["hispanic_origin"], "\0race"]
    if levels is None or "hispanic" in map(race_of, levels.of("race_ethnicity")):
        hispanic = origin.spread([says_hispanic(text) for text in origin.values], bool)
        hispanic &= ~race.spread([is_total(text) for text in race.values], bool)
        joined = recoded(race, [*race.values, "Hispanic"], np.where(hispanic, len(race.values), race.codes))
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
