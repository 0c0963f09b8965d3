"""A briefing's content as pieces, from the top of its first page to the end."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vaxdash.report.content import Block, Code, Content, Figure, Point, Row, Section
from vaxdash.report.paper.charts import chart_parts
from vaxdash.report.paper.fonts import Style
from vaxdash.report.paper.sheet import BODY, FINDING, SMALL, TINT, Piece, Sheet, beside, panel, stacked, words
from vaxdash.report.paper.tables import table_pieces
from vaxdash.views.base import Chart, TextTable
from vaxdash.views.colours import ACCENT, MUTED, NAVY

GUTTER = 20.0
LEAD_WIDTH = 84.0
MOST_WARNINGS_IN_FRONT = 5
MOST_WARNING_LINES = 9

QUESTION = Style(16, NAVY, bold=True, spacing=1.22)
ANSWER = Style(12, NAVY, spacing=1.34)
HEADING = Style(12.5, NAVY, bold=True)
LEAD = replace(BODY, colour=ACCENT, bold=True)
SMALL_PRINT = Style(7.4)
NOTICE = Style(7.8)
CODE = Style(7.2, fixed_width=True)


def front_pieces(content: Content, width: float, height: float) -> list[Piece]:
    """The whole message, for a reader with two minutes."""
    question = QUESTION if len(QUESTION.wrap(content.question, width)) <= 2 else replace(QUESTION, size=12.5)
    pieces = [
        words(content.question, question, width, 4),
        Piece(8),
        panel(words(content.answer, ANSWER, width - 22, 12), width, TINT, ACCENT, 11),
        Piece(10),
        _headlines(content.figures, width),
        Piece(6),
        words(content.basis, SMALL, width, 10),
        Piece(7),
    ]
    if content.warnings:
        pieces += [_warnings(content.warnings, width), Piece(9)]
    pieces += _blocks(content.front, width)
    room = height - sum(piece.height for piece in pieces)
    extras = (stacked([Piece(8), *_blocks([block], width)][:-1]) for block in content.if_room)
    return pieces + [extra for extra in extras if extra.height <= room][:1]


def _headlines(figures: Sequence[Figure], width: float) -> Piece:
    step = (width + GUTTER) / max(len(figures), 1)
    room, columns = step - GUTTER, []
    for index, figure in enumerate(figures):
        value = Style(19, ACCENT, bold=True, spacing=1.25)
        smaller = replace(value, size=min(value.size, value.size * room / max(value.width(figure.value), 1)))
        parts = [
            words(figure.label, replace(NOTICE, bold=True), room),
            words(figure.value, replace(smaller, spacing=value.leading / smaller.size), room + 1),
            words(figure.detail, replace(NOTICE, size=7.4, colour=MUTED), room + 12 * (index < len(figures) - 1)),
        ]
        columns.append((index * step, stacked(parts)))
    return beside(columns) if columns else Piece(0)


def _warnings(warnings: Sequence[str], width: float) -> Piece:
    """As many as leave room for the findings. The last section has them all."""
    shown = [words(text, NOTICE, width - 16, MOST_WARNING_LINES) for text in warnings[:MOST_WARNINGS_IN_FRONT]]
    while sum(piece.height for piece in shown) > MOST_WARNING_LINES * NOTICE.leading + 1:
        shown.pop()
    if more := len(warnings) - len(shown):
        text = f"See {more} more caution{'s' * (more > 1)} under “Assumptions and limits”."
        shown.append(words(text, replace(NOTICE, bold=True), width - 16))
    return panel(stacked([part for piece in shown for part in (Piece(2), piece)][1:]), width, "#fdf4e0", "#b87700")


def section_pieces(section: Section, width: float) -> list[Piece]:
    def underline(sheet: Sheet, x: float, top: float) -> None:
        sheet.rule(x, top + 2, width, ACCENT, 0.9)

    heading = stacked([words(section.title, HEADING, width, 2), Piece(10, underline)], keep_with_next=True)
    return [Piece(10), heading, *_blocks(section.blocks, width)]


def _blocks(blocks: Sequence[Block], width: float) -> Iterator[Piece]:
    for block in blocks:
        if isinstance(block, Chart):
            yield from (stacked(chart_parts(block, width)), Piece(12))
        elif isinstance(block, Row):
            yield from (_row(block.charts, width), Piece(12))
        elif isinstance(block, TextTable):
            yield from (*table_pieces(block, width), Piece(14))
        elif isinstance(block, Point):
            yield from (*_point(block, width), Piece(4))
        elif isinstance(block, Code):
            yield from (_code(block, width), Piece(7))
        elif isinstance(block, str):
            yield from (*_paragraph(block, BODY, width), Piece(7))
        else:
            yield stacked([words(block.text, FINDING, width, 4), Piece(3)], keep_with_next=True)


def _row(charts: Sequence[Chart], width: float) -> Piece:
    step = (width + GUTTER) / len(charts)
    heads, plots = zip(*(chart_parts(chart, step - GUTTER) for chart in charts), strict=True)
    return stacked([beside([(index * step, piece) for index, piece in enumerate(row)]) for row in (heads, plots)])


def _paragraph(text: str, style: Style, width: float) -> list[Piece]:
    """A piece a line, which a page may break except beside the first and last two."""
    lines = style.wrap(text, width)
    return [
        replace(words(line, style, width), keep_with_next=row < len(lines) - 1 and not 2 <= row < len(lines) - 3)
        for row, line in enumerate(lines)
    ]


def _point(point: Point, width: float) -> Iterator[Piece]:
    lead = words(point.lead, replace(LEAD, size=SMALL_PRINT.size) if point.small else LEAD, LEAD_WIDTH - 4, 1)
    for number, text in enumerate(point.texts):
        if number:
            yield Piece(2.5)
        for line in _paragraph(text, SMALL_PRINT if point.small else BODY, width - LEAD_WIDTH):
            yield replace(beside([(0, lead), (LEAD_WIDTH, line)]), keep_with_next=line.keep_with_next)
            lead = Piece(0)


def _code(code: Code, width: float) -> Piece:
    """A link breaks anywhere. A command breaks between its parts, as a shell allows."""
    room = int((width - 16) / CODE.width("m"))
    if code.url:
        lines = [code.url[start : start + room] for start in range(0, len(code.url), room)]
    else:
        lines = [code.parts[0]]
        for part in code.parts[1:]:
            if len(lines[-1]) + len(part) + 3 > room:
                lines[-1:] = [f"{lines[-1]} \\", " "]
            lines[-1] += f" {part}"
    style = replace(CODE, colour=ACCENT) if code.url else CODE
    text = Piece(len(lines) * CODE.leading, lambda sheet, x, top: sheet.text(x, top, lines, style, url=code.url))
    return stacked([words(code.introduction, BODY, width), Piece(3), panel(text, width, "#f4f6f8")])
