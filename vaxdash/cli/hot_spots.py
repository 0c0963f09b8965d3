"""Risks by region from a table, for `--risk-by-region` and as a command of its own."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from vaxdash.cli.correction_flags import Said, with_correction_flags
from vaxdash.cli.output import warn
from vaxdash.errors import InputError
from vaxdash.intake.scenario_files import read_json

FIELD = "risk_by_region"


def _read(path: Path, jurisdiction: str, said: Said) -> dict[str, float]:
    from vaxdash.cli.saved_readings import read_as_said
    from vaxdash.intake.reading import InputFile
    from vaxdash.intake.region_counts import read_region_counts
    from vaxdash.storage.catalog import load_jurisdiction

    place, file = load_jurisdiction(jurisdiction), InputFile.from_path("region_counts", path)
    ratios, notes = read_as_said([file], said, lambda files, reader: read_region_counts(files[0], place, reader))
    warn(notes)
    return ratios


def ratios_flag(name: str, text: str) -> object:
    """A table is left as its path, until the jurisdiction is known."""
    if not text.strip() or "=" in text or text.lstrip().startswith("{"):
        return text
    return read_json(text) if text.lower().endswith(".json") else Path(text)


def read_named_table(values: dict[str, Any], usual_jurisdiction: str) -> None:
    """Put the ratios in place of a table's path, among a scenario's values."""
    if not isinstance(values.get(FIELD), Path):
        return
    jurisdiction = str(values.get("jurisdiction", usual_jurisdiction))
    try:
        values[FIELD] = _read(values[FIELD], jurisdiction, {})
    except InputError as error:
        if "--" not in str(error):
            raise
        command = f"vaxdash hot-spots FILE --jurisdiction {jurisdiction} > risks.json"
        raise InputError(
            f"{error}\nGive these flags to `{command}`, and use --risk-by-region risks.json.", FIELD
        ) from None


@with_correction_flags
def hot_spots(
    file: Annotated[Path, typer.Argument(help="Recent cases or deaths by region.")],
    jurisdiction: Annotated[str, typer.Option(metavar="ID", help="Whose regions they are.")],
    *,
    said: Said,
) -> None:
    """Turn a table of cases or deaths into risks by region, and print them as JSON for --risk-by-region."""
    print(json.dumps(_read(file, jurisdiction, said), ensure_ascii=False, indent=1))


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Your own data")(hot_spots)
