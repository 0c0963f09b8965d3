"""Filling pages, and printing them as PDF and PNG."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from threading import Lock

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from PIL import Image

from vaxdash.phrases import day_text
from vaxdash.report.content import Content
from vaxdash.report.paper.fonts import MISSING, can_print
from vaxdash.report.paper.layout import front_pieces, section_pieces
from vaxdash.report.paper.sheet import HEIGHT, SMALL, WIDTH, Piece, Sheet, stacked
from vaxdash.version import __version__
from vaxdash.views.colours import ACCENT

MARGIN, TOP, BOTTOM = 44.0, 52.0, 46.0
TEXT_WIDTH, TEXT_HEIGHT = WIDTH - 2 * MARGIN, HEIGHT - TOP - BOTTOM
SHORT_SECTION = 0.68
"""A section up to this share of a page is not split."""
DOTS_PER_INCH = 170

NO_FONT = (
    f"Some letters show as {MISSING}, because the computer that made this briefing has no font for them. The tables "
    "that come with it have the names in full. Installing a font such as Noto Sans for that script puts this right."
)

_STYLE = {"text.hinting": "no_hinting", "text.parse_math": False, "pdf.fonttype": 42}
_printing = Lock()
"""Matplotlib's settings and fonts belong to the process, so one briefing is drawn at a time."""


def print_pages(content: Content) -> tuple[bytes, list[bytes]]:
    """The PDF, and a PNG of each of its pages."""
    with _printing, matplotlib.style.context(["default", _STYLE]):
        if not can_print(" ".join(content.names)):
            content = replace(content, warnings=(NO_FONT, *content.warnings))
        pages, document, images = paginate(content), io.BytesIO(), []
        facts = {"Title": content.question, "Subject": content.answer, "Creator": f"vaxdash {__version__}"}
        with PdfPages(document, metadata=facts) as pdf:
            for number in range(len(pages)):
                sheet = draw_page(content, pages, number)
                pdf.savefig(sheet.figure)
                images.append(_png(sheet))
        return document.getvalue(), images


def paginate(content: Content) -> list[list[Piece]]:
    """The first page holds nothing but the message. Should that run over, the sections follow straight on."""
    front = front_pieces(content, TEXT_WIDTH, TEXT_HEIGHT)
    rest = [piece for section in content.sections for piece in _whole_if_short(section_pieces(section, TEXT_WIDTH))]
    first = fill(front)
    return first + fill(rest) if len(first) == 1 else fill(front + rest)


def _whole_if_short(section: list[Piece]) -> list[Piece]:
    if sum(piece.height for piece in section) > SHORT_SECTION * TEXT_HEIGHT:
        return section
    gap, *body, last, closing_gap = section
    return [gap, *(replace(piece, keep_with_next=True) for piece in body), last, closing_gap]


def fill(pieces: Sequence[Piece]) -> list[list[Piece]]:
    pages: list[list[Piece]] = [[]]
    room = TEXT_HEIGHT
    for run in _runs(pieces):
        whole = sum(piece.height for piece in run) <= TEXT_HEIGHT - 40
        for group in [run] if whole else [[piece] for piece in run]:
            height = sum(piece.height for piece in group)
            if not any(piece.draw for piece in group) and (height > room or not pages[-1]):
                continue
            if height > room and pages[-1]:
                pages.append([group[0].continued] if group[0].continued else [])
                room = TEXT_HEIGHT - sum(piece.height for piece in pages[-1])
            pages[-1] += group
            room -= height
    return pages


def _runs(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    run: list[Piece] = []
    for piece in pieces:
        run.append(piece)
        if not piece.keep_with_next:
            yield run
            run = []
    if run:
        yield run


def draw_page(content: Content, pages: Sequence[Sequence[Piece]], number: int) -> Sheet:
    """Every page names its subject and scenario, so that it still makes sense pasted into a slide."""
    sheet, right = Sheet(), WIDTH - MARGIN
    running = replace(SMALL, colour=ACCENT, bold=True)
    sheet.text(MARGIN, 30, running.wrap(f"Briefing · {content.subject}", TEXT_WIDTH - 100, 1), running)
    sheet.text(right, 30, [day_text(content.day)], SMALL, "right")
    sheet.rule(MARGIN, 44, TEXT_WIDTH)
    if draw := stacked(pages[number]).draw:
        draw(sheet, MARGIN, TOP)
    foot = replace(SMALL, size=6.4, spacing=1.25)
    sheet.rule(MARGIN, HEIGHT - 41, TEXT_WIDTH)
    scenario = f"{content.summary} Model estimates from vaxdash {__version__}."
    sheet.text(MARGIN, HEIGHT - 38, foot.wrap(scenario, TEXT_WIDTH - 56, 2), foot)
    sheet.text(right, HEIGHT - 38, [f"Page {number + 1} of {len(pages)}"], foot, "right")
    return sheet


def _png(sheet: Sheet) -> bytes:
    sheet.figure.set_dpi(DOTS_PER_INCH)
    pixels, size = FigureCanvasAgg(sheet.figure).print_to_buffer()  # type: ignore[no-untyped-call]
    image = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(image, "PNG", compress_level=3, dpi=(DOTS_PER_INCH,) * 2)
    return image.getvalue()
