"""Printing a briefing as a tagged PDF and as images."""

import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from vaxdash.report.content import Content
from vaxdash.report.paper.document import document, stationery
from vaxdash.report.paper.fonts import font_folders
from vaxdash.report.paper.lettering import Lettering
from vaxdash.views.announcement.page import Announcement

_SCRIPT = Path(__file__).with_name("_typeset.py")
_MOST_SECONDS = 100


def print_pages(content: Content) -> tuple[bytes, list[bytes]]:
    """The PDF, and a PNG of each of its pages."""
    data = document(content)
    lettering = Lettering.of(data)
    if lettering.warnings:
        data = document(replace(content, warnings=(*lettering.warnings, *content.warnings)))
    pdf, *images = _typeset(_order("briefing", data, lettering, content.names))
    return pdf, images


def print_announcement(announcement: Announcement) -> bytes:
    """As a PDF."""
    data = stationery(announcement)
    return _typeset(_order("announcement", data, Lettering.of(data), ()))[0]


def _order(template: str, data: dict[str, Any], lettering: Lettering, names: Sequence[str]) -> str:
    order = {
        "template": template,
        "briefing": lettering.printable(data, names) | {"families": lettering.families},
        "font_folders": font_folders(),
        "installed_fonts": lettering.needs_installed_fonts,
    }
    return json.dumps(order, allow_nan=False)


def _typeset(order: str) -> list[bytes]:
    """In a process of its own, since Typst would keep some hundreds of megabytes of a server's memory."""
    finished = subprocess.run(
        [sys.executable, "-P", _SCRIPT],
        input=order.encode(),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RAYON_NUM_THREADS": "2"},
        timeout=_MOST_SECONDS,
        check=False,
    )
    if finished.returncode:
        said = finished.stderr.decode(errors="replace")
        raise RuntimeError(f"Typst could not lay the briefing out (exit code {finished.returncode}). {said}")
    with zipfile.ZipFile(io.BytesIO(finished.stdout)) as archive:
        return [archive.read(name) for name in archive.namelist()]
