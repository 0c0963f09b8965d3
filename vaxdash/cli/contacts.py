"""Reading a contact matrix, for `--contacts` and as a command of its own."""

from pathlib import Path
from typing import Annotated

import typer

from vaxdash.cli.correction_flags import Said, with_correction_flags
from vaxdash.cli.output import warn
from vaxdash.errors import InputError
from vaxdash.intake.scenario_files import read_json
from vaxdash.places.contact_table import ContactTable


def _read(path: Path, said: Said) -> ContactTable:
    from vaxdash.cli.saved_readings import read_as_said
    from vaxdash.intake.contacts import read_contacts
    from vaxdash.intake.reading import InputFile

    file = InputFile.from_path("contacts", path)
    table, notes = read_as_said([file], said, lambda files, reader: read_contacts(files[0], reader))
    warn(notes)
    return table


def contacts_flag(name: str, text: str) -> object:
    if text.lower().endswith(".json"):
        return read_json(text)
    try:
        return _read(Path(text), {})
    except InputError as error:
        if "--" not in str(error):
            raise
        remedy = "Give these flags to `vaxdash contacts FILE > contacts.json`, and then use --contacts contacts.json."
        raise InputError(f"{error}\n{remedy}", name) from None


@with_correction_flags
def contacts(file: Annotated[Path, typer.Argument(help="A square or long table.")], *, said: Said) -> None:
    """Read a contact matrix, and print it as JSON for --contacts or a scenario file."""
    print(_read(file, said).model_dump_json())


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Your own data")(contacts)
