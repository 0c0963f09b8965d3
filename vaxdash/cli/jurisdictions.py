"""Listing, inspecting, moving and rebuilding jurisdictions."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from vaxdash import phrases
from vaxdash.cli.output import Format, FormatOption, progress_bar, show, write_files
from vaxdash.errors import InputError
from vaxdash.resources import PRECOMPUTED

JurisdictionOption = Annotated[str, typer.Option(metavar="ID", help="An id from `vaxdash jurisdictions`.")]
IdArgument = Annotated[str, typer.Argument(metavar="ID", help="The jurisdiction's id.")]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]


def register(app: typer.Typer) -> None:
    for command in (hazards, notes, checks, export, delete, precompute):
        app.command()(command)
    app.command("import")(import_archive)


def hazards(
    jurisdiction: JurisdictionOption = "california",
    reference: Annotated[
        list[str] | None,
        typer.Option(metavar="FACTOR=LEVEL", help="A level to compare with, as in age=50-59. By default the first."),
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show the fitted hazard ratios of death, with 95% intervals."""
    from vaxdash.risk.fitting.hazards import hazard_ratios
    from vaxdash.storage.catalog import open_jurisdiction

    if any("=" not in entry for entry in reference or ()):
        raise InputError("Write --reference as a factor and a level, as in age=50-59.")
    references = {factor.strip(): level.strip() for factor, level in (entry.split("=", 1) for entry in reference or ())}
    opened = open_jurisdiction(jurisdiction)
    frame = hazard_ratios(opened.jurisdiction, opened.hazards, references)
    if output_format is Format.TABLE:  # Children's ratios and the baseline can be too small for the usual rounding.
        frame = frame.assign(**{name: frame[name].map(_ratio_text) for name in ("value", "low", "high")})
    show(frame, output_format)


def _ratio_text(value: float) -> str:
    return "" if math.isnan(value) else phrases.number(value) if value >= 0.1 else f"{value:.3g}"


def notes(jurisdiction: JurisdictionOption = "california", output_format: FormatOption = Format.TABLE) -> None:
    """Say what is measured, estimated and assumed for a jurisdiction, and credit its sources."""
    import pandas as pd

    from vaxdash.storage.catalog import load_jurisdiction

    place = load_jurisdiction(jurisdiction).place
    rows = [(note.status, note.text) for note in place.notes] + [("source", source) for source in place.sources]
    show(pd.DataFrame(rows, columns=["status", "text"]), output_format)


def checks(
    name: Annotated[str | None, typer.Argument(help="The check whose table to show.")] = None,
    jurisdiction: JurisdictionOption = "california",
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show what each model check found, or one check's table."""
    import pandas as pd

    from vaxdash.storage.catalog import load_jurisdiction

    found = load_jurisdiction(jurisdiction).epidemic.checks
    if name is None:
        rows = [(key, check.table is not None, check.statement) for key, check in found.items()]
        show(pd.DataFrame(rows, columns=["check", "available", "statement"]), output_format)
    elif name not in found:
        raise InputError(f"There is no check {name[:40]!r}. Use {phrases.listing(list(found), 'or') or 'none'}.")
    elif (table := found[name].table) is None:
        raise InputError(found[name].statement)
    else:
        show(table, output_format)


def export(
    id: IdArgument,
    out: Annotated[Path | None, typer.Option(help="By default ID.vaxdash.zip, in this folder.")] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a jurisdiction to one file, which another vaxdash can import."""
    from vaxdash.storage.archive import SUFFIX, to_archive
    from vaxdash.storage.catalog import load_jurisdiction

    content = to_archive(load_jurisdiction(id))
    out = out or Path()
    path = out / f"{id}{SUFFIX}" if out.is_dir() else out
    if path.exists() and not overwrite:
        raise InputError(f"{path} already exists. Choose another name with --out, or replace it with --overwrite.")
    write_files({path: content}, overwrite)
    print(path)


def import_archive(
    id: IdArgument,
    file: Annotated[Path, typer.Argument(help="A file from `vaxdash export`, or from the Data page.")],
    overwrite: OverwriteOption = False,
) -> None:
    """Store an exported jurisdiction under an id, listed for every visitor."""
    from vaxdash.storage import archive, store

    store.check_new_id(id, overwrite)
    try:
        with file.open("rb") as stream:
            content = stream.read(archive.MAX_ARCHIVE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check its name.") from None
    store.save_listed(archive.from_archive(content, id), overwrite)
    print(id)


def delete(id: IdArgument) -> None:
    """Delete a stored jurisdiction or an upload, for good."""
    from vaxdash.storage import store

    store.delete(id)
    print(f"Deleted {id}.", file=sys.stderr)


def precompute(
    reference_folder: Annotated[Path, typer.Argument(help="The folder that holds data/us/ and published/.")],
    out: Annotated[Path, typer.Option(help="Where to write.", show_default="precomputed/")] = PRECOMPUTED,
    only: Annotated[list[str] | None, typer.Option(metavar="ID", help="Build only this jurisdiction.")] = None,
    atlas: Annotated[Path | None, typer.Option(help="The unpacked package us-atlas, to rebuild the map too.")] = None,
) -> None:
    """Rebuild the built-in places, their contacts and the outside checks from the reference data."""
    from vaxdash.built_in.contacts import precompute_contacts
    from vaxdash.built_in.countries import precompute_countries
    from vaxdash.built_in.outside_checks import precompute_checks
    from vaxdash.built_in.precompute import precompute as build
    from vaxdash.built_in.pregnancy import precompute_pregnancy
    from vaxdash.built_in.prices import precompute_prices
    from vaxdash.built_in.regions import precompute_regions
    from vaxdash.storage.shapes import precompute_shapes

    if atlas:
        precompute_shapes(atlas, out / "shapes")
    with progress_bar("Building jurisdictions") as progress:
        build(reference_folder, out / "jurisdictions", only or (), progress)
    if not only:
        precompute_countries(reference_folder, out / "countries")
        precompute_regions(reference_folder, out / "regions")
        precompute_contacts(reference_folder, out / "contacts")
        precompute_pregnancy(reference_folder, out / "pregnancy")
        precompute_prices(reference_folder, out / "prices")
        precompute_checks(reference_folder, out / "outside_checks")
