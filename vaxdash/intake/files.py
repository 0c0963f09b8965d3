"""From a set of files to a jurisdiction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd

from vaxdash.errors import InputError
from vaxdash.intake import optional
from vaxdash.intake.corrections import Corrections
from vaxdash.intake.deaths import Deaths, deaths_tables, read_deaths
from vaxdash.intake.levels import Levels
from vaxdash.intake.population import read_population
from vaxdash.intake.reading import MAX_FILES, InputFile, Reading
from vaxdash.intake.roles import open_source
from vaxdash.intake.settings import FitOptions
from vaxdash.places.place import Note
from vaxdash.places.tidy import DeathsTable, FitSettings, Table, Tables
from vaxdash.risk.jurisdiction import Jurisdiction

Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is done."""


@dataclass
class Understanding:
    """How each file was read, in the order given; and what to build from, once nothing is in the way."""

    readings: list[Reading]
    window: tuple[date, date] | None = None
    place: str | None = None
    problem: InputError | None = None
    """What is wrong with the set as a whole."""
    ready: tuple[Tables, FitSettings] | None = field(default=None, repr=False)

    def require(self) -> tuple[Tables, FitSettings]:
        """The tidy tables and the build's settings, or else the first error."""
        if self.ready is None:
            raise next(error for error in (*(reading.error for reading in self.readings), self.problem) if error)
        return self.ready


def fit_files(
    id: str, files: Sequence[InputFile], options: FitOptions | None = None, progress: Progress | None = None
) -> Jurisdiction:
    """Read a population, deaths and any optional tables, and fit a jurisdiction to them. Nothing is stored."""
    return fit_understood(id, read_files(files, options, progress), progress)


def fit_understood(id: str, understanding: Understanding, progress: Progress | None = None) -> Jurisdiction:
    from vaxdash.risk.fitting.build import build_jurisdiction

    tables, settings = understanding.require()
    report = progress or (lambda step, share: None)
    named = replace(settings, name=settings.name or id)
    return build_jurisdiction(id, tables, named, lambda done, total: report("Fitting", 0.5 + 0.5 * done / total))


def read_files(
    files: Sequence[InputFile], options: FitOptions | None = None, progress: Progress | None = None
) -> Understanding:
    """Understand each file as far as it can be. A file's fault is in its reading, and is not raised."""
    options = options or FitOptions()
    result = Understanding([Reading(file.kind, file.name) for file in files])
    if problem := _wrong_set(files):
        result.problem = problem
        return result
    parts = _Parts()
    pairs = sorted(zip(files, result.readings, strict=True), key=lambda pair: pair[0].kind != "population")
    for done, (file, reading) in enumerate(pairs):
        if progress:
            progress(f"Reading {file.name}", 0.5 * done / len(files))
        with _caught(reading):
            parts.add(_corrected(file, options), reading, options)
        if parts.levels is None:
            break
    if parts.levels is None:
        return result
    result.place = parts.levels.place

    first, last = next(
        (each.source.reading.period for each in parts.deaths if each.source.reading.period), (None, None)
    )
    start, end = options.start or first, options.end or last
    if not any(file.kind == "deaths" for file in files):
        result.problem = InputError("There is no table of deaths. Add a line list, or counts by age.", "deaths")
    elif start is None or end is None:
        message = "The deaths have no dates. Give the start and end of the period that they cover."
        result.problem = InputError(message, "start" if start is None else "end")
    elif end < start:
        result.problem = InputError(f"The window ends on {end}, before it starts on {start}. Swap them.", "end")
    else:
        result.window, deaths = (start, end), list[DeathsTable]()
        for each in parts.deaths:
            with _caught(each.source.reading):
                deaths += deaths_tables(each, parts.levels, start, end)
        if not any(reading.error for reading in result.readings):
            notes = [note for reading in result.readings for note in reading.notes]
            if options.start is None or options.end is None:
                notes.append(Note("assumed", "The window was not given in full, and follows the deaths' dates."))
            settings = options.for_build(result.place or "", start, end, tuple(notes))
            result.ready = parts.tables(parts.levels, pairs[0][0].name, deaths), settings
    return result


def _wrong_set(files: Sequence[InputFile]) -> InputError | None:
    kinds = [file.kind for file in files]
    if len(files) > MAX_FILES:
        return InputError(f"There are {len(files)} files, and the limit is {MAX_FILES}. Join some of them.")
    if "population" not in kinds:
        return InputError("There is no population. Add a table of people by age.", "population")
    for kind in ("population", "regions", "life_expectancy"):
        if kinds.count(kind) > 1:
            return InputError(f"There can be only one table of {kind.replace('_', ' ')}. Join them.", kind)
    return None


def _corrected(file: InputFile, options: FitOptions) -> InputFile:
    """The settings' corrections for the file's kind, then for its name, then the file's own."""
    merged: dict[str, object] = {}
    for layer in (options.files.get(file.kind), options.files.get(file.name), file.corrections):
        for name, value in (layer.model_dump(exclude_defaults=True) if layer else {}).items():
            earlier = merged.get(name)
            merged[name] = earlier | value if isinstance(earlier, dict) else value
    return replace(file, corrections=Corrections.model_validate(merged))


@contextmanager
def _caught(reading: Reading) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        reading.error = error.with_traceback(None)


@dataclass
class _Parts:
    levels: Levels | None = None
    deaths: list[Deaths] = field(default_factory=list)
    groups: list[Table] = field(default_factory=list)
    conditions: list[Table] = field(default_factory=list)
    ratios: dict[str, float] = field(default_factory=dict)
    regions: Table | None = None
    life_expectancy: Table | None = None

    def add(self, file: InputFile, reading: Reading, options: FitOptions) -> None:
        source, levels = open_source(file, reading, self.levels), self.levels

        def named(*parameters: str) -> list[str]:
            return [name for parameter in parameters for name in options.overrides.get(parameter, ())]

        if levels is None:
            self.levels = read_population(source)
        elif file.kind == "deaths":
            self.deaths.append(read_deaths(source, levels))
        elif file.kind == "groups":
            earlier = [table.frame["group"].iloc[0] for table in self.groups]
            names = named("group_relative_risks", "first_groups", "long_term_care_groups", "group_age_profiles")
            self.groups += optional.read_groups(source, levels, [*earlier, *names])
        elif file.kind == "conditions":
            earlier = [table.frame["condition"].iloc[0] for table in self.conditions]
            tables, ratios = optional.read_conditions(source, levels, [*earlier, *named("condition_hazard_ratios")])
            self.conditions += tables
            self.ratios |= ratios
        elif file.kind == "regions":
            self.regions = optional.read_regions(source, levels)
        else:
            self.life_expectancy = optional.read_life_expectancy(source, levels)

    def tables(self, levels: Levels, name: str, deaths: list[DeathsTable]) -> Tables:
        regions = self.regions
        if levels.fips and (regions is None or "fips" not in regions.frame):
            codes = pd.DataFrame({"region": list(levels.fips), "fips": list(levels.fips.values())})
            regions = Table(regions.frame.merge(codes, how="outer"), regions.source) if regions else Table(codes, name)
        return Tables(
            population=Table(levels.people, name),
            deaths=tuple(deaths),
            groups=tuple(self.groups),
            conditions=tuple(self.conditions),
            regions=regions,
            condition_hazard_ratios=self.ratios,
            life_expectancy=self.life_expectancy,
        )
