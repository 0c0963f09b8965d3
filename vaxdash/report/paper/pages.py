"""Printing a briefing as a tagged PDF and as images."""

import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from vaxdash.report.content import Content
from vaxdash.report.paper.document import document
from vaxdash.report.paper.fonts import font_folders
from vaxdash.report.paper.lettering import Lettering

_SCRIPT = Path(__file__).with_name("_typeset.py")
_MOST_SECONDS = 100


def print_pages(content: Content) -> tuple[bytes, list[bytes]]:
    """The PDF, and a PNG of each of its pages."""
    data = document(content)
    lettering = Lettering.of(data)
    if lettering.warnings:
        data = document(replace(content, warnings=(*lettering.warnings, *content.warnings)))
    order = {
        "briefing": lettering.printable(data, content.names) | {"families": lettering.families},
        "font_folders": font_folders(),
        "installed_fonts": lettering.needs_installed_fonts,
    }
    pdf, *images = _typeset(json.dumps(order, allow_nan=False))
    return pdf, images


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
