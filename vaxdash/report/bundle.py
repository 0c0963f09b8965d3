"""A briefing as files: in memory, in a zip or in a folder."""

import io
import os
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from vaxdash.cached import cached_property
from vaxdash.errors import InputError
from vaxdash.phrases import listing
from vaxdash.report.content import Content
from vaxdash.report.repeat import README, SCENARIO_FILE, Repeat
from vaxdash.tables.write import safe_file_name, spreadsheet_csv, workbook
from vaxdash.whole_files import write_all

PDF, FIRST_PAGE, WORKBOOK = "briefing.pdf", "briefing.png", "tables.xlsx"
_LATER_PAGE = re.compile(r"briefing-page-\d+\.png")


@dataclass(frozen=True, eq=False)
class Briefing:
    """Made by `vaxdash.report.briefing`. Nothing is drawn until its files are asked for."""

    content: Content
    tables: Mapping[str, pd.DataFrame]
    """Unrounded, by the name of their CSV file and their sheet."""
    scenario_json: str
    repeat: Repeat

    @property
    def link(self) -> str:
        return self.repeat.link

    @property
    def command(self) -> str:
        return self.repeat.command

    @property
    def file_name(self) -> str:
        return f"briefing-{safe_file_name(self.content.subject)}.zip"

    @cached_property
    def warnings(self) -> list[str]:
        """The cautions, after any about letters that could not be printed."""
        from vaxdash.report.paper.document import document
        from vaxdash.report.paper.lettering import Lettering

        return [*Lettering.of(document(self.content)).warnings, *self.content.warnings]

    @cached_property
    def files(self) -> Mapping[str, bytes]:
        """Each file's content by its name."""
        from vaxdash.report.paper.pages import print_pages

        pdf, images = print_pages(self.content)
        about = pd.DataFrame(self._facts(), columns=["item", "text"])
        return {
            PDF: pdf,
            FIRST_PAGE: images[0],
            **{f"briefing-page-{number}.png": image for number, image in enumerate(images[1:], start=2)},
            WORKBOOK: workbook({"about": about, **self.tables}),
            **{f"{name}.csv": spreadsheet_csv(table) for name, table in self.tables.items()},
            SCENARIO_FILE: self.scenario_json.encode(),
            README: "".join(f"{item}:\n{text}\n\n" for item, text in self._facts()).encode(errors="replace"),
        }

    def _facts(self) -> list[tuple[str, str]]:
        content, repeat = self.content, self.repeat
        return [
            ("Question", content.question),
            ("Answer", content.answer),
            ("Scenario", content.summary),
            *(("Caution", warning) for warning in self.warnings),
            ("Link", repeat.link),
            ("Command", repeat.command),
            *(("Note", note) for note in repeat.all_notes),
            ("Made on", content.day.isoformat()),
            ("Versions", ", ".join(f"{name} {number}" for name, number in repeat.versions.items())),
        ]

    def to_zip(self) -> bytes:
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.files.items():
                archive.writestr(name, content)
                archive.getinfo(name).external_attr = 0o644 << 16
        return output.getvalue()

    def write(self, folder: str | os.PathLike[str], overwrite: bool = False) -> list[Path]:
        """Write every file into a folder, which is made if need be. Unless `overwrite`, none of them may exist.

        All are written in full before any takes its place, so a full disk leaves the folder as it was.
        """
        folder = Path(folder)
        try:
            _check_free(folder, [PDF, FIRST_PAGE, WORKBOOK, SCENARIO_FILE, README], overwrite)  # Before the drawing.
            _check_free(folder, list(self.files), overwrite)
            write_all({folder / name: content for name, content in self.files.items()}, overwrite)
            for path in folder.iterdir() if overwrite else ():
                if _LATER_PAGE.fullmatch(path.name) and path.name not in self.files:
                    path.unlink()  # The end of an earlier, longer briefing would pass for part of this one.
        except OSError as error:
            raise InputError(
                f"The folder {folder} cannot be written: {error.strerror}. Choose another.", "out"
            ) from None
        return [folder / name for name in self.files]


def _check_free(folder: Path, names: list[str], overwrite: bool) -> None:
    if folders := [name for name in names if (folder / name).is_dir()]:
        raise InputError(f"{folder / folders[0]} is a folder. Move it, or write the briefing elsewhere.", "out")
    if not overwrite and (taken := [name for name in names if os.path.lexists(folder / name)]):
        raise InputError(
            f"{folder} already has {listing(taken)}. Nothing was written. Choose another folder, or add --overwrite.",
            "out",
        )
