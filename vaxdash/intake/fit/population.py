"""The population table, which decides the levels of every factor."""

import re
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from vaxdash import phrases
from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import require
from vaxdash.intake.corrections import SPECIAL_LEVELS, UNKNOWN, Labelled
from vaxdash.intake.counts import margins
from vaxdash.intake.counts.age_schemes import settle_ages
from vaxdash.intake.counts.own_totals import check_totals
from vaxdash.intake.counts.repeats import refuse_a_repeated_table, without_repeats
from vaxdash.intake.counts.units import unit_of
from vaxdash.intake.fit import count_warnings
from vaxdash.intake.kinds import FACTOR_ROLES
from vaxdash.intake.labels.ages import NUMBERED
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.spelling import label_rows
from vaxdash.intake.questions import age_form_options
from vaxdash.intake.source import Source
from vaxdash.tables.languages import mentions
from vaxdash.tables.numbers import parse_counts
from vaxdash.tables.table import ChoiceError, Option, some

_OLDEST_EXPECTED = 79
_MOST_NUMBERED = 25
_MORE_THAN_LIVE = 1.1e10


def read_population(source: Source) -> PopulationLevels:
    require(source, "age", "people")
    frame = label_rows(source)
    set_aside = _unplaced(frame)
    if not frame[~set_aside & ~margins.is_a_total(frame)].duplicated().any():
        set_aside |= margins.is_a_total(frame) & frame.duplicated(keep=False)  # Each group may have its own `Subtotal`.
    refuse_a_repeated_table(source, frame[~set_aside])
    add_people(source, frame)
    frame = pd.concat([without_repeats(source, frame[~set_aside]), frame[set_aside]]).sort_index()
    detailed, sums = margins.split_margins(frame)
    if len(detailed) > 1 or "age" not in detailed[0].factors:
        raise InputError(
            f"{source.name}: the population needs a row for each combination of age and its other factors, not only "
            "totals. Give the full table, or keep only the rows by age.",
            "keep",
        )
    margin = detailed[0]
    margin.rows = _without_unknown(source, margin)
    settle_ages(source, margin, allow_gaps=False)
    _ask_if_bands_are_numbered(source, margin.rows)
    check_totals(source, margin, sums)
    factors = list(margin.factors)
    people = margins.tidy(margin, factors, ["people"]).astype(dict.fromkeys(factors, str))
    if not people["people"].sum() > 0:
        raise InputError(f"{source.name}: the people add up to 0. Check which column holds them.", "columns")
    if people["people"].sum() > _MORE_THAN_LIVE:
        message = f"the people add up to {people['people'].sum():,.0f}, more than are alive. Check its unit and rows."
        raise InputError(f"{source.name}: {message}", "unit")
    if total := source.corrections.total_people:
        source.note("estimated", f"its numbers are read as shares of {total:,} people.")
        source.account.leave_out("Scaled to the whole population", people["people"].sum() - total)
        people["people"] *= total / people["people"].sum()
    elif source.corrections.unit is None and source.unit == 1 and margins.are_shares(people, "people"):
        message = f"its numbers add up to {people['people'].sum():,.0f}, so they seem to be shares, not people."
        remedy = "Say how many people they are shares of, or which column counts people."
        raise ChoiceError(f"{source.name}: {message} {remedy}", "total_people", typed="the whole population")
    _warn_of_absent_rows(source, people, factors)
    count_warnings.warn_of_one_sex(source, "people")
    count_warnings.warn_of_overlapping_races(source)
    if "sex" in factors and not {"female", "male"} & set(people["sex"]):
        source.note("warning", "its sexes are not known as female and male, so all share one fatality rate.")
    fips = county_codes(source, margin.rows) if "region" in factors else {}
    if source.roles.get("region") == source.roles.get("fips") and fips:
        people["region"] = people["region"].map(lambda region: fips.get(region, region))
        fips = {code: code for code in fips.values()}
    source.reading.summary = f"{people['people'].sum():,.0f} people, {described(people, factors)}."
    source.account.leave_out(margins.TOTALS, sum(each.rows["low"].sum() for each in sums))
    source.account.leave_out("Suppressed counts, at their middle", (margin.rows["low"] - margin.rows["people"]).sum())
    source.account.used = float(people["people"].sum())
    source.reading.account = source.account
    spellings = _spellings(source, margin.rows) if "region" in factors and not fips.keys() & fips.values() else {}
    source.reading.people = people.groupby("age", as_index=False)[["people"]].sum()
    settled = {
        str(role): (
            source[role].header,
            {text: level for text in labels if (level := source.reading.labels[role].get(text))},
        )
        for role, labels in source.stated().labels.items()
        if role in source.roles
    }
    return PopulationLevels(people, fips, source.reading.place, spellings, _scope(source), settled)


def _ask_if_bands_are_numbered(source: Source, rows: pd.DataFrame) -> None:
    """Children's ages start at 0, and have about as many people each."""
    bands = margins.bands_by_level(rows)
    if (
        source.corrections.ages
        or not 2 < len(bands) <= _MOST_NUMBERED
        or any(band.low != band.high for band in bands.values())
    ):
        return
    first, last = (pick(bands, key=lambda level: bands[level].low) for pick in (min, max))
    people = rows.groupby("age", observed=True)["people"].sum()
    if first == "1" or (first == "0" and people[last] < people.max() / 2):
        forms = [form for form, (_, youngest) in NUMBERED.items() if str(youngest) == first]
        problem = f"its ages run from {first} to {last}, so they seem to number bands. Say what they stand for."
        raise ChoiceError(f"{source.name}: {problem}", "ages", age_form_options(*forms, "years"))


def _unplaced(frame: pd.DataFrame) -> pd.Series:
    """By row: whether a level is unknown. Such rows get a question of their own, unless the whole column is empty."""
    unknown = frame.isin([UNKNOWN])
    return unknown.loc[:, ~unknown.all()].any(axis=1)


def add_people(source: Source, frame: pd.DataFrame) -> None:
    """Add `people`, `low` and `high`. A suppressed count of people is too small to matter, and takes its middle."""
    column = source["people"]
    counts = parse_counts(column, decimal=source.corrections.decimal)
    empty = np.isnan(counts.printed)
    needed = empty & ~_unplaced(frame).to_numpy()
    if needed.any() and source.corrections.blanks != "zero":
        problem = f"needs a number of people ({needed.sum():,} rows do). Fill it in, or say that it means none."
        options = [Option("zero", "nobody has these levels", likely=False)]
        raise ChoiceError(column.about_row(int(needed.argmax()), problem), "blanks", options)
    counts = replace(counts, printed=np.nan_to_num(counts.printed))
    column.refuse(counts.printed < 0, "is negative. Correct the number of people.")
    source.unit = unit_of(source, "people")
    source.open_account("people")
    frame["low"] = (counts.printed + counts.hidden_low) * source.unit
    frame["high"] = (counts.printed + counts.hidden_high) * source.unit
    frame["people"] = (frame["low"] + frame["high"]) / 2
    if hidden := int((counts.hidden_high > 0).sum()):
        source.note("estimated", f"suppressed numbers of people ({hidden:,} rows) take the middle of their range.")


def county_codes(source: Source, rows: pd.DataFrame) -> dict[str, str]:
    """Each region's FIPS code, with its leading zero, where it has exactly one."""
    if "fips" not in source.roles:
        return {}
    column = source["fips"]
    codes = [
        found[1].zfill(5) if (found := re.fullmatch(r"([0-9]{4,5})(\.0)?", text)) else None for text in column.values
    ]
    pairs = pd.DataFrame({"region": rows["region"].astype(str), "code": column.spread(codes)[rows.index]})
    pairs = (
        pairs[~pairs["region"].isin(SPECIAL_LEVELS)].dropna().drop_duplicates().drop_duplicates("region", keep=False)
    )
    return dict(zip(pairs["region"], pairs["code"], strict=True))


def _warn_of_absent_rows(source: Source, people: pd.DataFrame, factors: list[str]) -> None:
    absent = int(np.prod([people[factor].nunique() for factor in factors], dtype=float)) - len(people)
    if absent:
        rows = people["region"].value_counts(ascending=True) if "region" in factors else pd.Series()
        fewest = [str(region) for region in rows.index[rows < rows.max()]]
        where = f" The regions with fewest rows are {some(fewest, 4)}." if fewest else ""
        text = f"combinations of levels that have no row ({absent:,}) are taken to have no people.{where}"
        source.note("warning", text)
    oldest = max(map(AgeBand.from_label, people["age"].unique()), key=lambda band: band.low)
    if oldest.high is not None and oldest.high < _OLDEST_EXPECTED:
        source.note("warning", f"it has nobody older than {oldest.high}. Check that its last age band was read.")


def _spellings(source: Source, rows: pd.DataFrame) -> dict[str, str]:
    """Each region's own labels, and its values in any unused column that has one for each region, such as a code."""
    regions = rows["region"].astype(str).to_numpy()
    spellings = dict(zip(source["region"].texts()[rows.index], regions, strict=True))
    count = len(set(regions))
    for header in source.unused() if count > 1 else ():
        column = source.contents(header)
        is_a_code = not column.numeric or mentions(header, "identifier", "region")
        if count <= column.distinct <= count + 2 and is_a_code:
            pairs = set(zip(source.table[header].texts()[rows.index], regions, strict=True))
            if len(pairs) == len(dict(pairs)) == count:
                spellings = dict(sorted(pairs)) | spellings
    return spellings


def _scope(source: Source) -> dict[str, tuple[str, ...]]:
    """The places that the rows were chosen by, or that all of them are in."""
    region = [header for header in [source.roles.get("region")] if header in source.reading.columns]
    columns = [source.contents(header) for header in [*source.unused(), *region] if header]
    return {
        column.header: tuple(column.labels)
        for column in columns
        if (column.distinct == 1 or column.header in source.summed_over) and column.names
    }


def described(frame: pd.DataFrame, factors: list[str]) -> str:
    plurals = {"region": "regions", "age": "age groups", "sex": "sexes", "race_ethnicity": "races or ethnicities"}
    sizes = {factor: frame[factor].nunique() for factor in factors}
    parts = [f"{size:,} {plurals[factor]}" for factor, size in sizes.items() if size > 1]
    return f"by {phrases.listing(parts)}" if parts else "in total"


def _without_unknown(source: Source, margin: margins.Margin) -> pd.DataFrame:
    rows, questions = margin.rows, list[ChoiceError]()
    for role in FACTOR_ROLES:
        if role in margin.factors and (unknown := rows[role] == UNKNOWN).any():
            if unknown.all() and role != "age":
                margin.factors = tuple(factor for factor in margin.factors if factor != role)
                continue
            unplaced = source[role].take(rows.index[unknown & (rows["people"] > 0)].to_numpy())
            problem = "is no level, and the population must place everyone. Fill it in, or say what it stands for."
            questions += [
                ChoiceError(unplaced.about(text, problem), "labels", _placings(role, text), f"{role}.{text}")
                for text in unplaced.values
                if source.corrections.labels.get(cast("Labelled", role), {}).get(text) != UNKNOWN
            ]
            rows = _spread(source, rows, unknown, [factor for factor in margin.factors if factor != role])
    source.ask(questions)
    return rows


def _spread(source: Source, rows: pd.DataFrame, unknown: pd.Series, alike: list[str]) -> pd.DataFrame:
    """The known rows, raised in proportion to hold those of unknown level who are `alike` in the other factors."""
    unplaced = rows["people"][unknown].sum()
    known = rows[~unknown]
    if not unplaced or not known["people"].sum():
        return known
    strata = rows.groupby(alike, observed=True).ngroup() if alike else pd.Series(0, rows.index)
    everyone = rows["people"].groupby(strata).transform("sum")
    placed = rows["people"].mask(unknown, 0).groupby(strata).transform("sum")
    raised = (known["people"] * (everyone / placed)[~unknown]).fillna(0)
    raised *= rows["people"].sum() / raised.sum()
    source.note("estimated", f"{unplaced:,.0f} people of unknown level are spread over the known levels.")
    added = raised - known["people"]
    return known.assign(people=raised, low=known["low"] + added, high=known["high"] + added)


def _placings(role: str, label: str) -> list[Option]:
    own = [Option(label, "it is a name, and a level of its own")] if label.isalpha() and role != "age" else []
    spread = Option("unknown", "these people count, and are spread over the known levels")
    return [*own, Option("leave-out", "these people are left out of the population"), spread]
