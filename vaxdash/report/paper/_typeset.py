"""Run as a script by pages.py. It reads a briefing as JSON, and writes a zip of its PDF and its pages as images."""

import io
import json
import sys
import zipfile
from pathlib import Path
from typing import Any

import typst

TEMPLATE = Path(__file__).with_name("templates") / "briefing.typ"
DOTS_PER_INCH = 170
SPACINGS = (1.0, 0.88, 1.15, 0.76, 1.3, 1.5)
"""How loosely charts, gaps and type are set, in the order in which they are tried."""
FULL_ENOUGH = 0.6


def best_spacing(briefing: str, fonts: typst.Fonts) -> float:
    """The first that leaves no page too empty, or else the one that comes nearest."""
    emptiest: dict[float, float] = {}
    for spacing in SPACINGS:
        inputs = {"briefing": briefing, "spacing": str(spacing), "trial": ""}
        trial = typst.Compiler(TEMPLATE, font_paths=fonts, sys_inputs=inputs)
        emptiest[spacing] = min(json.loads(trial.query("<fullness>", field="value", one=True)))
        if emptiest[spacing] >= FULL_ENOUGH:
            break
    return max(emptiest, key=emptiest.__getitem__)


def main() -> None:
    order = json.load(sys.stdin.buffer)
    fonts = typst.Fonts(order["installed_fonts"], True, order["font_folders"])
    briefing = json.dumps(order["briefing"])
    template = TEMPLATE.with_stem(order["template"])
    inputs = {"briefing": briefing, "spacing": str(best_spacing(briefing, fonts) if template == TEMPLATE else 1)}
    compiler = typst.Compiler(template, font_paths=fonts, sys_inputs=inputs)
    pdf: Any = compiler.compile(format="pdf", pdf_standards="ua-1")
    images: Any = compiler.compile(format="png", ppi=DOTS_PER_INCH)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for number, content in enumerate([pdf, *(images if isinstance(images, list) else [images])]):
            archive.writestr(str(number), content)
    sys.stdout.buffer.write(output.getvalue())


if __name__ == "__main__":
    try:
        main()
    except typst.TypstError as error:
        sys.exit(error.diagnostic)
