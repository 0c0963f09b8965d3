"""The commands that fit a jurisdiction to a department's own files, and give it files to start from."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from vaxdash.cli.correction_flags import Said, with_correction_flags
from vaxdash.cli.flags import nested
from vaxdash.cli.output import Format, FormatOption, progress_bar, show, warn, write_files
from vaxdash.errors import InputError


def _panel(name: str) -> Any:
    def option(form: str, explanation: str, *flags: str) -> Any:
        return typer.Option(*flags, metavar=form, help=explanation, rich_help_panel=name, show_default=False)

    return option


_table, _setting = _panel("Tables: CSV or Excel"), _panel("Settings")
Texts = list[str] | None


@with_correction_flags
def fit(
    id: Annotated[str, typer.Argument(help="What --jurisdiction and links will call it, such as north-county.")],
    population: Annotated[Path, _table("FILE", "People by age, and any of region, sex and race or ethnicity.")],
    deaths: Annotated[list[Path] | None, _table("FILE", "A line list or counts. May be repeated.")] = None,
    groups: Annotated[list[Path] | None, _table("FILE", "Special populations. May be repeated.")] = None,
    conditions: Annotated[list[Path] | None, _table("FILE", "Prevalence of conditions. May be repeated.")] = None,
    regions: Annotated[Path | None, _table("FILE", "Regions' vulnerability, and how to pool them.")] = None,
    life_expectancy: Annotated[Path | None, _table("FILE", "Years of life left by age.")] = None,
    start: Annotated[str | None, _setting("DATE", "The first day of the deaths' window, as 2020-02-05.")] = None,
    end: Annotated[str | None, _setting("DATE", "Its last day. Both default to the deaths' own dates.")] = None,
    name: Annotated[str | None, _setting("TEXT", "What pages call the jurisdiction.")] = None,
    disease: Annotated[str | None, _setting("ID", "What they died of, from `vaxdash diseases`.")] = None,
    pathogen: Annotated[
        str | None, _setting("FILE", "Or a disease of your own: JSON, or name=X,fatality=0.01.")
    ] = None,
    country: Annotated[str | None, _setting("ID", "Where it is, as ken: gives the life table and contacts.")] = None,
    total_deaths: Annotated[float | None, _setting("N", "In the window, if not the first table's total.")] = None,
    long_term_care_death_share: Annotated[float | None, _setting("SHARE", "Residents' share of the deaths.")] = None,
    confirmed_cases: Annotated[float | None, _setting("N", "Outside long-term care; recalibrates fatality.")] = None,
    seroprevalence: Annotated[Texts, _setting("AGES=SHARE", "A survey to check against, as 18-49=0.05.")] = None,
    age_bands: Annotated[str | None, _setting("LIST", "The model's bands, as 0-19,20-64,65+.")] = None,
    overrides: Annotated[Texts, _setting("NAME=VALUE", "Override one of `vaxdash parameters`.", "--set")] = None,
    settings: Annotated[Path | None, _setting("FILE", "Any of these as JSON. Flags take precedence.")] = None,
    save_settings: Annotated[Path | None, _setting("FILE", "Write them, with every file's whole reading.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Read and fit, but store nothing.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace a stored jurisdiction of this id.")] = False,
    output_format: FormatOption = Format.TABLE,
    *,
    said: Said,
) -> None:
    """Fit a jurisdiction to your own files, and store it for every command and page to use."""
    import pandas as pd

    from vaxdash.cli.corrections import advising, pair, with_corrections
    from vaxdash.cli.readings import print_reading
    from vaxdash.cli.saved_readings import save_json
    from vaxdash.intake.fit.files import fit_understood, read_files
    from vaxdash.intake.fit.settings import FitOptions, override_value
    from vaxdash.intake.kinds import FitKind
    from vaxdash.intake.reader import UnsettledError
    from vaxdash.intake.reading import InputFile, with_saved
    from vaxdash.storage import store
    from vaxdash.storage.shapes import with_map_note
    from vaxdash.tables.read import file_bytes

    store.check_new_id(id, overwrite or check)
    base = FitOptions.from_json(file_bytes(settings), settings.name) if settings else FitOptions()
    options = base.changed(
        name=name,
        disease=disease,
        pathogen=nested("pathogen", pathogen) if pathogen else None,
        country=country,
        start=start,
        end=end,
        total_deaths=total_deaths,
        long_term_care_death_share=long_term_care_death_share,
        confirmed_cases=confirmed_cases,
        seroprevalence=dict(pair(text, "seroprevalence") for text in seroprevalence or ()),
        age_bands=age_bands.split(",") if age_bands else None,
        overrides={path: override_value(text) for path, text in (pair(each, "set") for each in overrides or ())},
    )
    paths: list[Sequence[Path | None]] = [
        [population],
        deaths or [],
        groups or [],
        conditions or [],
        [regions],
        [life_expectancy],
    ]
    given = zip(get_args(FitKind), paths, strict=True)
    files = [InputFile.from_path(kind, path) for kind, some in given for path in some if path]
    files = with_corrections(with_saved(files, options.files), said)
    with advising():
        understanding = read_files(files, options.model_copy(update={"files": {}}))
        if any(reading.error for reading in understanding.readings):
            raise UnsettledError(understanding.readings, filter(None, [understanding.problem]))
    understanding.require()
    for reading in understanding.readings:
        print_reading(reading)
    if save_settings:
        if save_settings.exists() and not overwrite and not _is_a_settings_file(save_settings):
            remedy = "Choose another name, or add --overwrite."
            raise InputError(f"{save_settings} exists, and is no settings file. {remedy}")
        save_json(understanding.settings().as_json(), save_settings, "--settings")
    with progress_bar("Fitting") as advance:
        fitted = fit_understood(id, understanding, lambda step, share: advance(round(200 * share) - 100, 100))
    jurisdiction = with_map_note(fitted)
    if not check:
        store.save_listed(jurisdiction, overwrite)
    warn(f"({note.status}) {note.text}" for note in jurisdiction.place.notes)
    summary = {"id": id, "name": jurisdiction.place.name, "people": jurisdiction.place.people}
    summary |= {
        "regions": len(jurisdiction.place.population.regions),
        "deaths": round(float(jurisdiction.fitted.deaths.sum()), 6) if jurisdiction.fitted else 0,
    }
    show(pd.DataFrame([summary]), output_format)
    print("Nothing was stored." if check else f"Stored. Try: vaxdash compare --jurisdiction {id}", file=sys.stderr)


def _is_a_settings_file(path: Path) -> bool:
    from vaxdash.intake.fit.settings import FitOptions
    from vaxdash.tables.read import file_bytes

    try:
        FitOptions.from_json(file_bytes(path), path.name)
    except InputError:
        return False
    return True


def fit_settings(id: Annotated[str, typer.Argument(help="A jurisdiction that was fitted to your own files.")]) -> None:
    """Print the settings and readings that a jurisdiction was fitted with, for `fit --settings`."""
    from vaxdash.storage.catalog import load_fit_settings

    print(json.dumps(load_fit_settings(id), indent=2, ensure_ascii=False))


FolderArgument = Annotated[Path, typer.Argument(help="The folder to write to. It is made if need be.")]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")]


def templates(folder: FolderArgument, overwrite: OverwriteOption = False) -> None:
    """Write a short table of each kind that `fit` reads, to fill in."""
    from vaxdash.intake.fit.examples import template_files

    _write(template_files(), folder, overwrite)


def example(folder: FolderArgument, overwrite: OverwriteOption = False) -> None:
    """Write the files and settings of a small invented country, ready for `fit`."""
    from vaxdash.intake.fit.examples import example_files

    _write(example_files(), folder, overwrite)


def _write(files: dict[str, bytes], folder: Path, overwrite: bool) -> None:
    if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
        raise InputError(f"{folder / taken[0]} exists. Choose another folder, or replace it with --overwrite.")
    write_files({folder / name: content for name, content in files.items()}, overwrite)
    print(*(folder / name for name in files), sep="\n")
    print(f"\n{files['README.txt'].decode()}", end="", file=sys.stderr)


def parameters(output_format: FormatOption = Format.TABLE) -> None:
    """List the parameters that `fit --set` can override, with their defaults."""
    import pandas as pd

    from vaxdash.intake.fit.settings import overridable

    frame = pd.DataFrame([parameter.model_dump() for parameter in overridable().values()])
    if output_format is Format.TABLE:
        for each in overridable().values():
            print(f"{each.name} = {json.dumps(each.value)}\n    {each.description} ({each.unit})")
    else:
        show(
            frame.assign(value=frame["value"].map(json.dumps)) if output_format is Format.CSV else frame, output_format
        )


def register(app: typer.Typer) -> None:
    for command in (fit, fit_settings, templates, example, parameters):
        app.command(rich_help_panel="Your own data")(command)
