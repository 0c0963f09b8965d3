"""Questions about labels that stand for no known level. They list the candidates, and suggest none."""

from collections.abc import Mapping
from difflib import get_close_matches

from vaxdash.ages import AgeBand
from vaxdash.intake.corrections import Labelled
from vaxdash.intake.questions import SPECIAL_OPTIONS, age_form_options
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import NOT_AN_AGE, age_band, in_order
from vaxdash.tables.table import ChoiceError, Option, quoted, some

_MOST_ASKED = 40
_MOST_CANDIDATES = 300


def ask_about_unmatched_labels(source: Source, spellings: Mapping[Labelled, Mapping[str, str | None]]) -> None:
    questions = []
    for role, spelling in spellings.items():
        unmatched = [text for text in source[role].values if spelling[text] is None]
        claimed = set(spelling.values())
        more = len(unmatched) - _MOST_ASKED
        for text in unmatched[:_MOST_ASKED]:
            problem, candidates = _doubt(source, role, text, claimed)
            if role == "age" and len(unmatched) == 1 and not age_band(text):
                candidates = list(dict.fromkeys([*_unclaimed_ages(claimed), *candidates]))
            problem += f" So are {more:,} more of its labels: is this the right column?" * (
                more > 0 and text == unmatched[0]
            )
            options = [*(_option(source, role, level) for level in candidates[:_MOST_CANDIDATES]), *SPECIAL_OPTIONS]
            if role == "age" and text.isdecimal() and text == unmatched[0]:
                options += age_form_options("fives_from_0", "fives_from_1", "tens_from_0", "tens_from_1", "years")
            typed = "ages, such as 20-59 or 60+" if role == "age" else ""
            message = source[role].about(text, problem)
            questions.append(ChoiceError(message, "labels", options, f"{role}.{text}", typed=typed))
    source.ask(questions)


def _option(source: Source, role: Labelled, level: str) -> Option:
    """A county goes by its short name, which a city may share."""
    is_a_county = role == "region" and source.levels is not None and f"{level} County" in source.levels.spellings
    return Option(f"{level} County" if is_a_county else level)


def _doubt(source: Source, role: Labelled, label: str, claimed: set[str | None]) -> tuple[str, list[str]]:
    """What is wrong with a label, and the levels that it could stand for, likeliest first."""
    known, levels = source.reading.levels[role], source.levels
    if role == "age":
        young = "is younger than anyone in the population. Say what becomes of its rows."
        bands = [band.label for band in levels.ages] if levels else []
        if levels and (band := age_band(label)) and band.years.stop > levels.ages[0].low:
            return "seems to be the number of an age band, not an age. Say which ages it stands for.", [*bands, label]
        if age_band(label):
            return young, []
        return f"{NOT_AN_AGE[:-1]}, or say what it stands for.", bands
    if levels is None and role == "sex":
        unclaimed = [sex for sex in ("female", "male") if sex not in claimed]
        return "is not known as female or male. Say which it is, or that it is a sex of its own.", [*unclaimed, label]
    close = get_close_matches(label[:60].title(), known, 3, 0.7) if role != "sex" else []
    if levels is None:
        rows = int(source[role].where(label.__eq__).sum())
        problem = f"has only {rows} row{'s' * (rows > 1)}, which {some(close[:1]) or 'a similar name'} lacks."
        return f"{problem} Correct it, or say whether it is a region of its own.", [*close, label]
    namesakes = [*levels.namesakes(label), *filter(None, [levels.region(label)])] if role == "region" else []
    ranked = list(dict.fromkeys([*namesakes, *close, *sorted(known, key=lambda level: level in claimed)]))
    if namesakes:
        places = [_option(source, role, level).value for level in dict.fromkeys(namesakes)]
        either = (
            f"any of {some(places)}" if len(places) > 1 else f"{some(places)}, as another label is, or another place"
        )
        return f"could be {either}. Say which region it stands for.", ranked
    what = role.replace("_", " or ")
    hint = f" Is it {quoted(close[0])}?" if close else ""
    return f"is not a {what} of the population.{hint} Correct it, or say what it stands for.", ranked


def _unclaimed_ages(claimed: set[str | None]) -> list[str]:
    """The ages below, between and above those that the other labels stand for."""
    bands = in_order(AgeBand.from_label(level) for level in claimed if level and level[0].isdigit())
    gaps, reached = [], 0
    for band in bands:
        if band.low > reached:
            gaps.append(AgeBand(reached, band.low - 1).label)
        if band.high is None:
            return gaps
        reached = max(reached, band.high + 1)
    return [AgeBand(reached).label, *gaps[:3]] if bands else []
