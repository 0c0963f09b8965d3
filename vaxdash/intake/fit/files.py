"""From a set of files to a jurisdiction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import get_args

import pandas as pd

from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.fit import agreement, optional
from vaxdash.intake.fit.deaths import Deaths, deaths_tables, read_deaths
from vaxdash.intake.fit.population import read_population
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.fit.shared_answers import with_shared_answers
from vaxdash.intake.fit.which_disease import ask_unless_covid_fits
from vaxdash.intake.kinds import FitKind
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.reader import ABOUT_THE_FILE, Reader, record
from vaxdash.intake.reading import MAX_FILES, InputFile, Reading, saved_readings, with_saved
from vaxdash.intake.source import Context, Source
from vaxdash.places.place import Note
from vaxdash.places.tidy import DeathsTable, FitSettings, Tables, TidyTable
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.tables.table import ChoiceError

FitProgress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is done."""
_ABOUT_DEATHS = (
    "disease",
    "pathogen",
    "total_deaths",
    "long_term_care_death_share",
    "confirmed_cases",
    "seroprevalence",
)
_WHATEVER_THE_LEVELS = ABOUT_THE_FILE | {"running_totals", "blanks", "undated"}


@dataclass
class Understanding:
    """How each file was read, in the order given; and what to build from, once nothing is in the way."""

    readings: list[Reading]
    window: tuple[date, date] | None = None
    place: str | None = None
    problem: InputError | None = None
    """What is wrong with the set as a whole."""
    ready: tuple[Tables, FitSettings] | None = field(default=None, repr=False)
    options: FitOptions = field(default_factory=FitOptions)

    def settings(self) -> FitOptions:
        """The options with every file's whole reading, which read the same files again with no guess."""
        return self.options.model_copy(update={"files": saved_readings(self.readings)})

    def require(self) -> tuple[Tables, FitSettings]:
        """The tidy tables and the build's settings, or else the first error."""
        if self.ready is None:
            raise next(error for error in (*(reading.error for reading in self.readings), self.problem) if error)
        return self.ready


def fit_files(
    id: str, files: Sequence[InputFile], options: FitOptions | None = None, progress: FitProgress | None = None
) -> Jurisdiction:
    """Read a population, any deaths and optional tables, and fit a jurisdiction to them. Nothing is stored."""
    return fit_understood(id, read_files(files, options, progress), progress)


def fit_understood(id: str, understanding: Understanding, progress: FitProgress | None = None) -> Jurisdiction:
    from vaxdash.risk.fitting.build import build_jurisdiction

    tables, settings = understanding.require()
    report = progress or (lambda step, share: None)
    named = replace(settings, name=settings.name or id)
    built = build_jurisdiction(id, tables, named, lambda done, total: report("Fitting", 0.5 + 0.5 * done / total))
    ask_unless_covid_fits(built)
    return replace(built, fit_settings=understanding.settings().as_json())


def read_files(
    files: Sequence[InputFile], options: FitOptions | None = None, progress: FitProgress | None = None
) -> Understanding:
    """Understand each file as far as it can be. Its faults and questions are in its reading, and are not raised."""
    options = options or FitOptions()
    result = Understanding([Reading(file.kind, file.name) for file in files], options=options)
    if problem := _wrong_set(files):
        result.problem = problem
        return result
    parts = _Parts(with_saved(files, options.files), options)
    order = sorted(range(len(files)), key=lambda position: files[position].kind != "population")
    for done, position in enumerate(order):
        if progress:
            progress(f"Reading {files[position].name}", 0.5 * done / len(files))
        result.readings[position] = parts.read(parts.files[position])
    if parts.population is None or parts.levels is None:
        return result
    result.place = parts.levels.place
    unsettled = any(reading.error for reading in result.readings)
    if not any(file.kind == "deaths" for file in files):
        result.problem = _needs_deaths(options)
        if not unsettled and result.problem is None:
            noted = tuple(note for reading in result.readings for note in reading.notes)
            settings = options.for_build(result.place or "", date.today(), date.today(), noted)
            result.ready = parts.tables(parts.levels, parts.population.name, []), settings
        return result
    try:
        result.window = _window(parts)
    except InputError as error:
        may_have_dates = any(reading.error and "date" in reading.columns.values() for reading in result.readings)
        result.problem = None if may_have_dates else error.with_traceback(None)
    if unsettled or result.window is None:
        return result

    start, end = result.window
    deaths = list[DeathsTable]()
    for found in parts.deaths:
        with _caught(found.source.reading):
            deaths += deaths_tables(found, parts.levels, start, end)
        found.source.reading.stated = found.source.stated()
    if not any(reading.error for reading in result.readings):
        with _caught(parts.population.reading):
            agreement.refuse_a_narrower_place(parts.population, [each.source for each in parts.deaths], parts.levels)
            agreement.check_death_rate(parts.population, parts.levels, deaths[0], start, end)
    if not any(reading.error for reading in result.readings):
        notes = [note for reading in result.readings for note in reading.notes]
        if options.start is None or options.end is None:
            notes.append(Note("assumed", "The window was not given in full, and follows the deaths' dates."))
        settings = options.for_build(result.place or "", start, end, tuple(notes))
        result.ready = parts.tables(parts.levels, parts.population.name, deaths), settings
    return result


def _needs_deaths(options: FitOptions) -> InputError | None:
    for name in _ABOUT_DEATHS:
        if getattr(options, name):
            message = f"The setting “{name.replace('_', ' ')}” is about deaths, but there is no table of them."
            return InputError(f"{message} Add one, or clear it and choose a disease afterwards.", name)
    return None


def _window(parts: "_Parts") -> tuple[date, date] | None:
    """None while a table of deaths that may have dates is still unread."""
    given = sum(file.kind == "deaths" for file in parts.files)
    periods = (each.source.reading.period for each in parts.deaths)
    first, last = next(filter(None, periods), (None, None))
    start, end = parts.options.start or first, parts.options.end or last
    if start is None or end is None:
        if len(parts.deaths) < given:
            return None
        message = "The deaths have no dates. Give the start and end of the period that they cover."
        raise InputError(message, "start" if start is None else "end")
    if end < start:
        raise InputError(f"The window ends on {end}, before it starts on {start}. Swap them.", "end")
    return start, end


def _decides_levels(question: ChoiceError) -> bool:
    """Of a question about the population. Its years, of which only one can be kept, all have the same levels."""
    return question.field not in ("decimal", "repeats", "unit", "accept") and (
        question.field != "keep" or question.several
    )


def _wrong_set(files: Sequence[InputFile]) -> InputError | None:
    kinds = [file.kind for file in files]
    if len(files) > MAX_FILES:
        return InputError(f"There are {len(files)} files, and the limit is {MAX_FILES}. Join some of them.")
    if others := set(kinds) - set(get_args(FitKind)):
        return InputError(f"A fit takes no table of {others.pop().replace('_', ' ')}. Remove it.")
    if "population" not in kinds:
        return InputError("There is no population. Add a table of people by age.", "population")
    for kind in ("population", "regions", "life_expectancy"):
        if kinds.count(kind) > 1:
            return InputError(f"There can be only one table of {kind.replace('_', ' ')}. Join them.", kind)
    return None


@contextmanager
def _caught(reading: Reading) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        record(reading, error)


@dataclass
class _Parts:
    """What the files have given so far."""

    files: list[InputFile]
    options: FitOptions
    reader: Reader = field(default_factory=Reader)
    population: Source | None = None
    levels: PopulationLevels | None = None
    in_doubt: bool = True
    """Whether the population's levels are missing, or rest on made-up answers."""
    deaths: list[Deaths] = field(default_factory=list)
    groups: list[TidyTable] = field(default_factory=list)
    conditions: list[TidyTable] = field(default_factory=list)
    ratios: dict[str, float] = field(default_factory=dict)
    regions: TidyTable | None = None
    life_expectancy: TidyTable | None = None

    def read(self, file: InputFile) -> Reading:
        context = Context(self.levels, lambda: self._labels_of_the_deaths, self.options.start, self.options.end)
        if file.kind != "population" and not file.corrections.whole:
            file = with_shared_answers(file, self._population_file, self.reader)
        reading = self.reader.read(file, context, self._add).reading
        if file.kind == "population":
            self.in_doubt = self.levels is None or any(map(_decides_levels, reading.questions))
        elif self.in_doubt:  # Its other faults may be only the population's.
            reading.questions = [question for question in reading.questions if question.field in _WHATEVER_THE_LEVELS]
            reading.error, reading.summary = next(iter(reading.questions), None), ""
        return reading

    @property
    def _population_file(self) -> InputFile:
        return next(file for file in self.files if file.kind == "population")

    @cached_property
    def _labels_of_the_deaths(self) -> list[Contents]:
        columns = []
        for file in (file for file in self.files if file.kind == "deaths"):
            with suppress(InputError):
                table = self.reader.table(file)
                columns += [Contents(table.peek(header)) for header in table.headers]
        return [column for column in columns if column.varies and column.distinct < 50_000 and column.names]

    def _add(self, source: Source) -> None:
        kind, levels = source.reading.kind, source.levels

        def named(*parameters: str) -> list[str]:
            return [name for parameter in parameters for name in self.options.overrides.get(parameter, ())]

        if kind == "population":
            self.population, self.levels = source, read_population(source)
            if self.options.country:
                agreement.check_against_country(source, self.levels, self.options.country)
        elif kind == "deaths":
            self.deaths.append(read_deaths(source))
        elif levels is None:
            return
        elif kind == "groups":
            earlier = [table.frame["group"].iloc[0] for table in self.groups]
            names = named("group_relative_risks", "first_groups", "long_term_care_groups", "group_age_profiles")
            self.groups += optional.read_groups(source, levels, [*earlier, *names])
        elif kind == "conditions":
            earlier = [table.frame["condition"].iloc[0] for table in self.conditions]
            tables, ratios = optional.read_conditions(source, levels, [*earlier, *named("condition_hazard_ratios")])
            self.conditions += tables
            self.ratios |= ratios
        elif kind == "regions":
            self.regions = optional.read_regions(source, levels)
        else:
            self.life_expectancy = optional.read_life_expectancy(source, levels)

    def tables(self, levels: PopulationLevels, name: str, deaths: list[DeathsTable]) -> Tables:
        regions = self.regions
        if levels.fips and (regions is None or "fips" not in regions.frame):
            codes = pd.DataFrame({"region": list(levels.fips), "fips": list(levels.fips.values())})
            regions = (
                TidyTable(regions.frame.merge(codes, how="outer"), regions.source)
                if regions
                else TidyTable(codes, name)
            )
        return Tables(
            population=TidyTable(levels.people, name),
            deaths=tuple(deaths),
            groups=tuple(self.groups),
            conditions=tuple(self.conditions),
            regions=regions,
            condition_hazard_ratios=self.ratios,
            life_expectancy=self.life_expectancy,
        )
