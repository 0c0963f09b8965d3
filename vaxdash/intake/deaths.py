"""A table of deaths: a line list, a cross-table, or several margins in one file."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.errors import InputError
from vaxdash.intake import margins, periods
from vaxdash.intake.corrections import UNKNOWN
from vaxdash.intake.death_counts import add_counts, refuse_more_deaths_than_people
from vaxdash.intake.labels import label_rows
from vaxdash.intake.levels import Levels
from vaxdash.intake.margins import Margin
from vaxdash.intake.reading import Source
from vaxdash.intake.reshape import recoded, reshape
from vaxdash.intake.roles import FACTOR_ROLES, is_row_number, offer, require
from vaxdash.intake.vocabulary import DEATH_DATE_HEADERS, NOT_A_COUNT, STATE_HEADERS
from vaxdash.places.tidy import DeathsTable
from vaxdash.tables.age_bands import overlap
from vaxdash.tables.headers import matching, words
from vaxdash.tables.numbers import looks_numeric, parse_numbers
from vaxdash.tables.table import ChoiceError, quoted, some

_IDENTIFIER = re.compile(r"(id|code)$|\b(id|zip|year|record|case|patient|certificate|mrn|ssn|phone|index|row)\b")
_OUTCOME_HEADER = re.compile(r"outcome|status|disposition")
_SURVIVED = re.compile(r"alive|living|recovered|survived|discharged|resolved|not (deceased|dead|resolved)|active")
_DIED = re.compile(r"died|dead|death|deceased|fatal|expired")
_DIED_HEADER = re.compile(rf"(is |patient |covid |covid 19 )?({_DIED.pattern})( yn| y n| flag)?")


@dataclass
class Deaths:
    """A file that has been understood, and waits for the window."""

    source: Source
    margins: list[Margin]
    line_list: bool


def read_deaths(source: Source, levels: Levels) -> Deaths:
    reshape(source, levels)
    only_a_total = "deaths" in source.roles and ("date" in source.roles or not source.unused())
    if not only_a_total and not any(role in source.roles for role in FACTOR_ROLES):
        require(source, "age")
    _join_age_unit(source)
    frame = label_rows(source, levels)
    periods.add_dates(source, frame)
    line_list = _is_line_list(source, frame)
    if line_list:
        _refuse_survivors(source, frame)
        frame["low"] = frame["high"] = parse_numbers(source["deaths"]) if "deaths" in source.roles else 1.0
        detailed = [max(margins.split_margins(frame)[0], key=lambda margin: len(margin.rows))]
        _widen_ages(source, detailed[0])
        _warn_of_several_states(source)
    else:
        detailed = _read_counts(source, frame, levels)
    for margin in detailed:
        margin.factors = tuple(factor for factor in margin.factors if (margin.rows[factor] != UNKNOWN).any())
        if "date" in frame and margin.rows["date"].nunique() < (1 if line_list else 2):
            margin.rows = margin.rows.rename(columns={"date": "reported"})  # One date is a report's, not the deaths'.
    found = Deaths(source, detailed, line_list)
    source.reading.summary = _summary(found, detailed[0].rows["low"].sum(), "")
    return found


def deaths_tables(deaths: Deaths, levels: Levels, start: date, end: date) -> list[DeathsTable]:
    source, tables = deaths.source, list[DeathsTable]()
    for margin in deaths.margins:
        rows = periods.fit_to_window(source, margin.rows, start, end)
        factors = margins.shared_factors(source, margin, levels)
        dates = rows["date"] if "date" in rows else pd.Series(pd.NaT, rows.index, "datetime64[s]")
        inside = rows[dates.isna() | dates.between(pd.Timestamp(start), pd.Timestamp(end))]
        if not inside["high"].sum() > 0:
            span = " Its dates run from {} to {}.".format(*source.reading.period) if source.reading.period else ""
            raise InputError(
                f"{source.name} has no deaths from {start} to {end}.{'' if deaths.line_list else span} Check the "
                "window, and which rows and columns are used.",
                "start",
            )
        refuse_more_deaths_than_people(source, inside, factors, levels)
        if not tables:
            source.reading.summary = _summary(deaths, inside["low"].sum(), " in the window" * ("date" in rows))
        by = [*factors, *(["date"] if "date" in rows else [])]
        frame = margins.tidy(Margin(margin.factors, rows), by, ["low", "high"])
        for factor in factors:
            frame[factor] = frame[factor].astype("category")
            frame[factor] = frame[factor].where(frame[factor] != UNKNOWN).cat.remove_unused_categories()
        frame = frame.assign(deaths=frame["low"], hidden_low=0.0, hidden_high=frame["high"] - frame["low"])
        name = f"{source.name} ({_by(margin)})" if len(deaths.margins) > 1 else source.name
        tables.append(DeathsTable(frame.drop(columns=["low", "high"]), name, deaths.line_list))
    return tables


def _is_line_list(source: Source, frame: pd.DataFrame) -> bool:
    """With no column of counts, a row is a death, unless the counts may be under a header that is not known."""
    keys = margins.key_columns(frame)
    if "deaths" in source.roles:
        return set(source["deaths"].values) <= {"0", "1"} and bool(frame.duplicated(keys).any())
    if source.corrections.line_list is not None:
        if not source.corrections.line_list:
            require(source, "deaths")
        return True
    repeats = frame.duplicated(keys).mean()
    dated_deaths = "date" in source.roles and bool(matching([source["date"].header], DEATH_DATE_HEADERS))
    if dated_deaths and (repeats or len(frame) < 0.9 * np.prod([frame[name].nunique() for name in keys], dtype=float)):
        return True
    ignored = {words(header) for header in source.corrections.columns}
    for header in source.unused():
        if words(header) in ignored or (_IDENTIFIER.search(words(header)) and "covid" not in words(header)):
            continue
        column = source.table[header]
        numeric = np.mean([looks_numeric(text) for text in column.values[:200]]) > 0.5
        if numeric and not is_row_number(column):
            raise ChoiceError(
                f"{source.name}: no column was recognised as the number of deaths, but {quoted(header)} holds numbers. "
                "Say which column counts the deaths, or that each row is one death.",
                "line_list",
                f"deaths={header}",
            )
    return True


def _refuse_survivors(source: Source, frame: pd.DataFrame) -> None:
    """A list of cases looks like a list of deaths, but for the column that says who died."""
    if source.corrections.undated == "leave_out" and "date" in frame:
        frame = frame[frame["date"].notna()]
    for header in () if "deaths" in source.roles else source.unused():
        if _DIED_HEADER.fullmatch(words(header)):
            died, survived = re.compile("yes|y|true|1"), re.compile("no|n|false|0")
        elif _OUTCOME_HEADER.search(words(header)):
            died, survived = _DIED, _SURVIVED
        else:
            continue
        column = source.table[header]
        values = column.take(frame.index.to_numpy()).values
        dead, alive = ([text for text in values if each.fullmatch(words(text))] for each in (died, survived))
        if dead and alive and header not in source.summed_over:
            offer(source, header)
            raise ChoiceError(
                f"{source.name}, column {quoted(header)}: rows marked {some(alive)} seem to be of people who did not "
                "die, and every row would count as a death. Choose which rows to keep.",
                "keep",
                f"{header}={dead[0]}",
            )


def _join_age_unit(source: Source) -> None:
    """Death certificates give an infant's age in days or months, with the unit in a column of its own."""
    for header in matching(source.unused(), ["age unit", "age units", "age type"])[:1] if "age" in source.roles else ():
        ages, units = source["age"], source.table[header]
        infant = units.spread([bool(re.match(r"(?i)minute|hour|day|week|month", text)) for text in units.values], bool)
        years = recoded(ages, [*ages.values, "0"], np.where(infant, len(ages.values), ages.codes))
        source.table = source.table.with_columns({ages.header: years})
        source.reading.remarks.append(f"Ages that {quoted(header)} gives in months or less count as under 1.")


def _widen_ages(source: Source, margin: Margin) -> None:
    """A line list may give some ages in years and others in bands. The years go into those bands."""
    if "age" not in margin.factors:
        return
    bands = margins.bands_by_level(margin.rows)
    wide = [band for band in bands.values() if band.low != band.high]
    wider = {
        level: band.label
        for level, year in bands.items()
        if year.low == year.high
        for band in wide
        if overlap(year, band)
    }
    if wider:
        margin.rows = margin.rows.assign(age=margin.rows["age"].map(lambda level: wider.get(level, level)))
    margins.settle_ages(source, Margin(margin.factors, margin.rows[["age"]]), allow_gaps=True)


def _warn_of_several_states(source: Source) -> None:
    for header in matching(source.unused(), STATE_HEADERS[:2]):
        if header not in source.summed_over and len(source.table[header].values) > 1:
            offer(source, header)
            source.note("warning", f"its rows differ in {quoted(header)}, and all are counted.")


def _read_counts(source: Source, frame: pd.DataFrame, levels: Levels) -> list[Margin]:
    margins.refuse_duplicates(source, frame, levels)
    add_counts(source, frame)
    if others := [text for text in source.unused() if "deaths" in words(text) and not NOT_A_COUNT.search(words(text))]:
        source.reading.remarks.append(
            f"Deaths are taken from {quoted(source['deaths'].header)}, not {some(others, 3)}."
        )
    detailed, sums = margins.split_margins(periods.from_running_totals(source, frame))
    for margin in (*detailed, *sums):
        margins.settle_ages(source, margin, allow_gaps=margin.rows is not detailed[0].rows or _omits_zeros(margin))
    finest = detailed[0]
    for margin in reversed(sums):
        if margin.factors and set(margin.factors) < set(finest.factors) and len(detailed) == 1:
            _add_unlisted(source, finest, margin)
    margins.warn_of_totals(source, finest, sums)
    suppressed = (finest.rows["high"] > finest.rows["low"]).any()
    exact = [margin for margin in sums if suppressed and _pins_down(margin, finest)]
    return [*exact, *detailed]


def _omits_zeros(margin: Margin) -> bool:
    """Whether a missing age is likelier a band with no deaths than a lost row."""
    rows = margin.rows
    if "age" not in margin.factors or sum(band.low == band.high for band in margins.bands_by_level(rows).values()) > 2:
        return True
    combinations = np.prod([rows[name].nunique() for name in margins.key_columns(rows)], dtype=float)
    return bool((rows["high"] > 0).all() and len(rows) < combinations)


def _add_unlisted(source: Source, finest: Margin, subtotals: Margin) -> None:
    """Publishers give only the subtotal of a small county. Its deaths count, with their other levels unknown."""
    by = [factor for factor in subtotals.factors if factor != "age"]
    if len(by) < len(subtotals.factors):
        return
    listed = pd.MultiIndex.from_frame(finest.rows[by].astype(object))
    alone = subtotals.rows[~pd.MultiIndex.from_frame(subtotals.rows[by].astype(object)).isin(listed)]
    if alone["high"].sum() > 0:
        unknown = {factor: UNKNOWN for factor in finest.factors if factor not in by}
        finest.rows = pd.concat([finest.rows, alone.assign(**unknown)])
        source.note("measured", "levels that have only a subtotal are counted by it.")


def _pins_down(subtotals: Margin, finest: Margin) -> bool:
    """Subtotals that lie within the bounds of the suppressed rows tell more than those rows do."""
    low, high = (subtotals.rows[limit].sum() for limit in ("low", "high"))
    complete = all(set(subtotals.rows[factor]) >= set(finest.rows.get(factor, ())) for factor in subtotals.factors)
    return bool(complete and finest.rows["low"].sum() <= low and high <= finest.rows["high"].sum())


def _by(margin: Margin) -> str:
    return f"by {phrases.listing([name.split('_')[0] for name in margin.factors])}" if margin.factors else "in total"


def _summary(deaths: Deaths, total: float, when: str) -> str:
    layout = "A line list, one row a death" if deaths.line_list else "Counts"
    least = "at least " if (deaths.margins[0].rows["high"] > deaths.margins[0].rows["low"]).any() else ""
    by = "; ".join(_by(margin) for margin in deaths.margins if margin.factors or len(deaths.margins) == 1)
    return f"{layout}: {least}{total:,.0f} death{'s' * int(total != 1)}{when}, {by}."
