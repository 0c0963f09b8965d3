"""The commands that fit a jurisdiction to a department's own files, and give it files to start from."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vaxdash.cli.output import Format, FormatOption, progress_bar, show, warn
from vaxdash.errors import InputError

if TYPE_CHECKING:
    from vaxdash.intake.reading import Reading

_MOST_LABELS_PRINTED = 12


def _panel(name: str) -> Any:
    def option(form: str, explanation: str, *flags: str) -> Any:
        return typer.Option(*flags, metavar=form, help=explanation, rich_help_panel=name, show_default=False)

    return option


_table, _setting = _panel("Tables: CSV or Excel"), _panel("Settings")
_reading = _panel(
    "How files are read. Start a value with a file's name or kind, as in deaths:, to apply it to that alone"
)
Texts = list[str] | None


def fit(
    id: Annotated[str, typer.Argument(help="What --jurisdiction and links will call it, such as north-county.")],
    population: Annotated[Path, _table("FILE", "People by age, and any of region, sex and race or ethnicity.")],
    deaths: Annotated[list[Path], _table("FILE", "A line list or counts. Repeat it for several margins.")],
    groups: Annotated[list[Path] | None, _table("FILE", "Special populations. May be repeated.")] = None,
    conditions: Annotated[list[Path] | None, _table("FILE", "Prevalence of conditions. May be repeated.")] = None,
    regions: Annotated[Path | None, _table("FILE", "Regions' vulnerability, and how to pool them.")] = None,
    life_expectancy: Annotated[Path | None, _table("FILE", "Years of life left by age.")] = None,
    start: Annotated[str | None, _setting("DATE", "The first day of the deaths' window, as 2020-02-05.")] = None,
    end: Annotated[str | None, _setting("DATE", "Its last day. Both default to the deaths' own dates.")] = None,
    name: Annotated[str | None, _setting("TEXT", "What pages call the jurisdiction.")] = None,
    total_deaths: Annotated[float | None, _setting("N", "In the window, if not the first table's total.")] = None,
    long_term_care_death_share: Annotated[float | None, _setting("SHARE", "Residents' share of the deaths.")] = None,
    confirmed_cases: Annotated[float | None, _setting("N", "Outside long-term care; recalibrates fatality.")] = None,
    seroprevalence: Annotated[Texts, _setting("AGES=SHARE", "A survey to check against, as 18-49=0.05.")] = None,
    age_bands: Annotated[str | None, _setting("LIST", "The model's bands, as 0-19,20-64,65+.")] = None,
    overrides: Annotated[Texts, _setting("NAME=VALUE", "Override one of `vaxdash parameters`.", "--set")] = None,
    settings: Annotated[Path | None, _setting("FILE", "Any of these as JSON. Flags take precedence.")] = None,
    column: Annotated[Texts, _reading("ROLE=HEADER", "A column's role, as deaths=Fatalities or ignore=Sex.")] = None,
    where: Annotated[
        Texts, _reading("HEADER=VALUE", "Keep only these rows. Repeat it for more values; * is all but totals.")
    ] = None,
    label: Annotated[Texts, _reading("FACTOR.LABEL=LEVEL", "LEVEL may also be unknown, total or leave-out.")] = None,
    rows: Annotated[Texts, _reading("KIND", "Deaths are running-totals, counts or a line-list.")] = None,
    dates: Annotated[Texts, _reading("ORDER", "day-first or month-first.")] = None,
    decimal: Annotated[Texts, _reading("MARK", "point or comma.")] = None,
    blanks: Annotated[Texts, _reading("MEANING", "An empty count of deaths is suppressed or zero.")] = None,
    undated: Annotated[Texts, _reading("CHOICE", "count or leave-out deaths with no date.")] = None,
    sheet: Annotated[Texts, _reading("NAME", "The workbook's sheet.")] = None,
    encoding: Annotated[Texts, _reading("NAME", "Such as cp1250.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Read and fit, but store nothing.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace a stored jurisdiction of this id.")] = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fit a jurisdiction to your own files, and store it for every command and page to use."""
    import pandas as pd

    from vaxdash.cli.fit_corrections import Flags, pair, with_advice
    from vaxdash.intake.corrections import ROLES
    from vaxdash.intake.files import fit_understood, read_files
    from vaxdash.intake.reading import InputFile
    from vaxdash.intake.settings import FitOptions, override_value
    from vaxdash.storage import store
    from vaxdash.tables.read import file_bytes

    store.check_new_id(id, overwrite or check)
    base = FitOptions.from_json(file_bytes(settings), settings.name) if settings else FitOptions()
    options = base.changed(
        name=name,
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
        deaths,
        groups or [],
        conditions or [],
        [regions],
        [life_expectancy],
    ]
    flags = Flags(
        [InputFile.from_path(kind, path) for kind, some in zip(ROLES, paths, strict=True) for path in some if path]
    )
    given = {"sheet": sheet, "encoding": encoding, "column": column, "where": where, "label": label, "rows": rows}
    for flag, texts in (given | {"dates": dates, "decimal": decimal, "blanks": blanks, "undated": undated}).items():
        flags.add(flag, texts)

    with progress_bar("Reading and fitting") as advance:

        def progress(step: str, share: float) -> None:
            advance(round(100 * share), 100)

        understanding = read_files(flags.corrected(), options, progress)
        for reading in understanding.readings:
            if reading.error:
                raise with_advice(reading.error, reading, [file.kind for file in flags.files])
        jurisdiction = fit_understood(id, understanding, progress)
    if not check:
        store.save_listed(jurisdiction, overwrite)
    for reading in understanding.readings:
        print(*_report(reading), sep="\n  ", file=sys.stderr)
    warn(f"({note.status}) {note.text}" for note in jurisdiction.place.notes)
    summary = {"id": id, "name": jurisdiction.place.name, "people": jurisdiction.place.people}
    summary |= {
        "regions": len(jurisdiction.place.population.regions),
        "deaths": round(float(jurisdiction.epidemic.deaths.sum()), 6),
    }
    show(pd.DataFrame([summary]), output_format)
    print("Nothing was stored." if check else f"Stored. Try: vaxdash compare --jurisdiction {id}", file=sys.stderr)


def _report(reading: "Reading") -> list[str]:
    from vaxdash.tables.table import quoted

    used = [f"{quoted(header)} as {role}" for header, role in reading.columns.items() if role != "ignore"]
    lines = [f"{reading.name}: {reading.summary}", f"Columns: {', '.join(used)}."]
    for factor, labels in reading.labels.items():
        changed = [
            f"{quoted(text)} as {level}" for text, level in labels.items() if text and text.replace("–", "-") != level
        ]
        if changed:
            more = ", …" if len(changed) > _MOST_LABELS_PRINTED else "."
            lines.append(f"Labels of {factor}: {', '.join(changed[:_MOST_LABELS_PRINTED])}{more}")
    return lines + reading.remarks


FolderArgument = Annotated[Path, typer.Argument(help="The folder to write to. It is made if need be.")]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")]


def templates(folder: FolderArgument, overwrite: OverwriteOption = False) -> None:
    """Write a short table of each kind that `fit` reads, to fill in."""
    from vaxdash.intake.examples import template_files

    _write(template_files(), folder, overwrite)


def example(folder: FolderArgument, overwrite: OverwriteOption = False) -> None:
    """Write the files and settings of a small invented country, ready for `fit`."""
    from vaxdash.intake.examples import example_files

    _write(example_files(), folder, overwrite)


def _write(files: dict[str, bytes], folder: Path, overwrite: bool) -> None:
    if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
        raise InputError(f"{folder / taken[0]} exists. Choose another folder, or replace it with --overwrite.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
            print(folder / name)
    except OSError as error:
        raise InputError(f"{folder} cannot be written to: {error.strerror}. Choose another folder.") from None
    print(f"\n{files['README.txt'].decode()}", end="", file=sys.stderr)


def parameters(output_format: FormatOption = Format.TABLE) -> None:
    """List the parameters that `fit --set` can override, with their defaults."""
    import pandas as pd

    from vaxdash.intake.settings import overridable

    frame = pd.DataFrame([each.model_dump() for each in overridable().values()])
    if output_format is Format.TABLE:
        for each in overridable().values():
            print(f"{each.name} = {json.dumps(each.value)}\n    {each.description} ({each.unit})")
    else:
        show(
            frame.assign(value=frame["value"].map(json.dumps)) if output_format is Format.CSV else frame, output_format
        )


def register(app: typer.Typer) -> None:
    for command in (fit, templates, example, parameters):
        app.command(rich_help_panel="Your own data")(command)
