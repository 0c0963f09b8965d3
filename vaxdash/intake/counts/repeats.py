"""Rows of counts that have the same levels: copies, parts to add up, or the table over again for another year."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake.columns.rows import only_one_named, which_rows
from vaxdash.intake.counts.age_schemes import bands_overlap
from vaxdash.intake.counts.margins import TOTALS, is_a_total, key_columns
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.source import Source
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import decimal_mark, least_total, parse_counts
from vaxdash.tables.table import ChoiceError, Column, Option, quoted, some

_MOST_COLUMNS_TRIED = 60
_FEW_VALUES = 30
_FEWEST_COUNTED = 20
_MOST_LABELS_TRIED = 10
_ALIKE = 0.95
_TIME = re.compile(r"(?i)(\d\d?):(\d\d)(?::\d\d)? ?(?:([ap])\.?m)?")
_LATEST = Option("latest", "a later row revises an earlier one, and only the last counts")
_CODES = frozenset(("1", "2", "9", "98", "99"))
"""How registers write yes, no and unknown."""


def without_repeats(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame without copies. Rows that still share their levels are to be added up."""
    frame = _without_unmarked_totals(source, frame)
    group = _groups(frame)
    if len(frame) == group.max(initial=-1) + 1:
        return frame
    said, value = source.corrections.repeats, source.kind.value
    if value and (said == "latest" or (said is None and _are_totals_at_several_times(source, frame, group))):
        return _latest(source, frame, group)
    refuse_a_repeated_table(source, frame)
    if source.reading.kind in ("surveillance", "weekly_doses"):
        return frame if said == "add" else _ask(source, frame, group, [Option("add", "they are parts of one count")])
    if value not in ("people", "deaths"):
        return _ask(source, frame, group, [])
    counts = source[value].take(frame.index.to_numpy())
    copy = pd.DataFrame({"group": group, "count": counts.codes}).duplicated().to_numpy()
    all_copies = bool((copy == pd.Series(group).duplicated()).all())
    totals = is_a_total(frame).to_numpy()
    if said != "add" and all_copies and (said == "once" or totals[copy].all() or bands_overlap(frame)):
        if said is None and totals.all():
            doubt = f"{copy.sum():,} rows repeat others exactly, and count once."
            source.note("warning", f"{doubt} If they are of other {value}, say that repeated rows are added up.")
        mark = source.corrections.decimal or decimal_mark(counts)
        source.account.leave_out(
            "Copies of other rows", source.unit * least_total(counts.take(np.flatnonzero(copy)), mark)
        )
        return frame[~copy]
    if said == "add" or (said is None and source.proposing and _are_reports(frame, group, counts)):
        source.decide(repeats="add")
        source.note(
            "measured" if said else "assumed", "rows with the same levels are separate reports, and are added up."
        )
        return frame
    once = [Option("once", "they are copies, and count once")] if all_copies else []
    options = [Option("add", f"they count different {value}, and are added up"), *once, _LATEST]
    return _ask(source, frame, group, options[::-1] if source.corrections.running_totals else options)


def _times(source: Source, frame: pd.DataFrame) -> np.ndarray:
    """By row: the minutes since midnight, or 0 where its date has no time."""
    if "date" not in source.roles:
        return np.zeros(len(frame), dtype=int)
    minutes = []
    for text in source["date"].values:
        found = _TIME.search(text)
        hour = 0 if not found else int(found[1]) % 12 + 12 * (found[3].lower() == "p") if found[3] else int(found[1])
        minutes.append(60 * hour + int(found[2]) if found else 0)
    return source["date"].spread(minutes, int).take(frame.index.to_numpy())


def _are_totals_at_several_times(source: Source, frame: pd.DataFrame, group: np.ndarray) -> bool:
    if not source.proposing or not source.corrections.running_totals:
        return False
    return not pd.DataFrame({"group": group, "time": _times(source, frame)}).duplicated().any()


def _latest(source: Source, frame: pd.DataFrame, group: np.ndarray) -> pd.DataFrame:
    """By the time of day, and failing that by the order of the rows."""
    order = np.argsort(_times(source, frame), kind="stable")
    revised = np.zeros(len(frame), dtype=bool)
    revised[order] = pd.Series(group[order]).duplicated(keep="last")
    if (value := source.kind.value) in ("people", "deaths") and value:
        counts = source[value].take(frame.index.to_numpy()[revised])
        mark = source.corrections.decimal or decimal_mark(counts)
        source.account.leave_out("Rows that later ones revise", source.unit * least_total(counts, mark))
    source.decide(repeats="latest")
    source.note("measured", f"of rows with the same levels, the latest is used ({revised.sum():,} are not).")
    return frame[~revised]


def refuse_a_repeated_table(source: Source, frame: pd.DataFrame) -> None:
    """Ask which rows are meant, where an unused column starts the table over. Adding up years is never an answer."""
    group = _groups(frame)
    if source.corrections.repeats == "latest":
        return
    if len(frame) > group.max(initial=-1) + 1 and (header := _telling_column(source, frame.index.to_numpy(), group)):
        raise _which_copy(source, header)


def _without_unmarked_totals(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """Among rows that were chosen to be added up, one value may be the sum of the others without saying so."""
    value = source.kind.value
    chosen = [header for header in source.summed_over if header in source.reading.values]
    for header in chosen if value in ("people", "deaths") and value in source.roles else ():
        if value is None or source.reading.columns[header] != "ignore":
            continue
        labels, counts = (column.take(frame.index.to_numpy()) for column in (source.table[header], source[value]))
        parsed = parse_counts(counts, decimal=source.corrections.decimal)
        numbers = np.nan_to_num(parsed.printed) + parsed.hidden_low
        sums = np.bincount(labels.codes, numbers)
        own_key = f"key {source.summed_over.index(header)}"
        largest, excess = int(sums.argmax()), abs(2 * sums.max() - sums.sum())
        if len(sums) > 2 and sums.max() >= _FEWEST_COUNTED and excess <= 0.01 * sums.max():
            which = f"the rows for {quoted(labels.values[largest])} hold as many as all the others of {quoted(header)}"
            if len(sums) > 3 and excess < 0.5 and source.proposing:
                source.decide(drop={header: [labels.values[largest]]})
                source.note("assumed", f"{which}, and are left out as their total.")
                source.account.leave_out(TOTALS, source.unit * sums.max())
                frame = frame[labels.codes != largest]
            else:
                source.note("warning", f"{which}. If they are their total, everyone counts twice: keep only them.")
        elif twice := _counted_twice(labels, _groups(frame.drop(columns=own_key)), numbers):
            source.decide(drop={header: [labels.values[code] for code in twice]})
            which = some([labels.values[code] for code in twice])
            source.note(
                "assumed", f"the rows for {which} are left out, since others of {quoted(header)} hold them too."
            )
            source.account.leave_out(TOTALS, source.unit * sums[twice].sum())
            frame = frame[~np.isin(labels.codes, twice)]
        elif len(sums) > 1 and sums.min() >= max(_ALIKE * sums.max(), _FEWEST_COUNTED):
            alike = f"the rows for {some(labels.values, 4)} are added up, but each holds about as many {value}."
            source.note("warning", f"{alike} If they count the same {value} in different ways, keep only one.")
    return frame


def _counted_twice(labels: Column, group: np.ndarray, numbers: np.ndarray) -> list[int]:
    """The labels that say "of which", and those whose every count is the sum of some other labels'."""
    parts = [code for code, text in enumerate(labels.values) if mentions(text, "part")]
    rest = [code for code in range(len(labels.values)) if code not in parts]
    if not rest or len(labels.values) > _MOST_LABELS_TRIED:
        return parts if rest else []
    counts = np.array([np.bincount(group, numbers * (labels.codes == code)) for code in range(len(labels.values))])
    for code in sorted(rest, key=lambda each: -counts[each].sum()):
        within = [other for other in rest if other != code and counts[other].any()]
        within = [other for other in within if (counts[other] <= counts[code]).all()]
        subsets = (list(subset) for size in range(2, len(within) + 1) for subset in combinations(within, size))
        proven = np.count_nonzero(counts[code]) > 2 and counts[code].sum() >= _FEWEST_COUNTED
        if proven and any(np.allclose(counts[subset].sum(axis=0), counts[code]) for subset in subsets):
            rest.remove(code)
            parts.append(code)
    return parts


def _groups(frame: pd.DataFrame) -> np.ndarray:
    keys = key_columns(frame)
    return frame.groupby(keys, dropna=False).ngroup().to_numpy() if keys else np.zeros(len(frame), dtype=int)


def _are_reports(frame: pd.DataFrame, group: np.ndarray, counts: Column) -> bool:
    """A register has any number of small reports a day. Revisions of one count are alike, and a total is its parts'."""
    sizes = np.bincount(group)
    if "date" not in frame or sizes.max() < 4 or len(np.unique(sizes)) < 2 or _CODES.issuperset(counts.values):
        return False
    numbers = pd.Series(counts.spread([float(text) if text.isdecimal() else np.nan for text in counts.values], float))
    days = numbers.groupby(group).agg(["min", "max", "sum", "size"]).query("size > 1 and sum > 0")
    unlike, totalled = days["max"] >= 2 * days["min"], 2 * days["max"] == days["sum"]
    return bool(len(days) > 2 and unlike.mean() > 0.5 and totalled.mean() < 0.8)


def _ask(source: Source, frame: pd.DataFrame, group: np.ndarray, options: list[Option]) -> pd.DataFrame:
    again = int(pd.Series(group).duplicated().argmax())
    first, second = source.table.rows[frame.index[[int(np.argmax(group == group[again])), again]]]
    roles = (*FACTOR_ROLES, "group", "condition", "date", "period_start", "week")
    columns = list(dict.fromkeys(source[role].header for role in roles if role in source.roles))
    message = (
        f"{source.name}, row {second}{', columns ' + some(columns) if columns else ''}: it is a duplicate of row "
        f"{first}, with the same levels. Remove one, or say which column tells them apart"
    )
    if not options:
        raise InputError(f"{message}.")
    raise ChoiceError(f"{message}, or what such rows are.", "repeats", options)


def _telling_column(source: Source, positions: np.ndarray, group: np.ndarray) -> str | None:
    """An unused column, such as state or year, for each of whose values the table starts over. Never a count."""
    sizes = np.bincount(group)
    merits = {}
    for header in [header for header in source.free() if header not in source.summed_over][:_MOST_COLUMNS_TRIED]:
        contents = source.contents(header)
        worded = not contents.numeric or contents.years or bool(contents.dates)
        if contents.distinct <= min(max(sizes.max(), _FEW_VALUES), len(positions) / 2) and (worded or contents.even):
            codes = source.table.peek(header).codes[positions]
            distinct = len(pd.unique(group.astype(np.int64) * contents.distinct + codes))
            crossed = distinct >= 0.9 * len(sizes) * contents.distinct
            splits = distinct > 1.2 * len(sizes) or distinct == len(positions)
            if splits and (worded or crossed):
                merits[header] = (worded, distinct, -contents.distinct)
    return max(merits, key=merits.__getitem__, default=None)


def _which_copy(source: Source, header: str) -> ChoiceError:
    values, contents = source.table[header].values, source.contents(header)
    proven = only_one_named(values, source.levels.place) if source.levels and source.levels.place else ""
    people = source.reading.kind == "population"
    problem = f"the table is repeated for {some(values, 5)}. Choose which of these rows to keep."
    if people and (contents.years or contents.dates):
        return which_rows(source, header, problem)
    fits = {"region": True, "age": contents.ages, "sex": len(values) <= 4, "race_ethnicity": not contents.numeric}
    unclaimed = [role for role in FACTOR_ROLES if role in source.kind.roles and role not in source.roles and fits[role]]
    if people and "region" in unclaimed:
        problem += " If they are regions, say instead that this column is the region."
    all_is = "added up, without totals: right only if nobody is in two of them"
    return which_rows(source, header, problem, proven, all_is, or_roles=unclaimed)
