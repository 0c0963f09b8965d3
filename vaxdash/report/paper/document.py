"""A briefing's content as the data that the templates read."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from vaxdash.phrases import day_text
from vaxdash.report.content import Block, Code, Content, Finding, Point, Row
from vaxdash.report.paper.charts.drawing import drawing
from vaxdash.version import __version__
from vaxdash.views import colours
from vaxdash.views.announcement.page import Announcement
from vaxdash.views.base import Chart, TextTable

LETTERS_IN_CODE_LINE = 110
MOST_WARNING_LETTERS_IN_FRONT = 900
MOST_WARNINGS_IN_FRONT = 5
LONGEST_HEAD = 110
LONGEST_FOOT = 340


def stationery(announcement: Announcement | None) -> dict[str, Any]:
    """What both templates read. It is all that an announcement on its own needs."""
    return {
        "colours": {"ink": colours.INK, "muted": colours.MUTED, "grid": colours.GRID}
        | {"accent": colours.ACCENT, "navy": colours.NAVY},
        "maker": f"vaxdash {__version__}",
        "announcement": None if announcement is None else asdict(replace(announcement, warnings=())),
    }


def document(content: Content) -> dict[str, Any]:
    return stationery(content.announcement) | {
        "head": _shortened(f"Briefing · {content.subject}", LONGEST_HEAD),
        "day": day_text(content.day),
        "foot": f"{_shortened(content.summary, LONGEST_FOOT)} Model estimates from vaxdash {__version__}.",
        "question": content.question,
        "answer": content.answer,
        "figures": [figure._asdict() for figure in content.figures],
        "basis": content.basis,
        "warnings": _warnings_in_front(content.warnings),
        "front": [_block(block) for block in content.front],
        "if_room": [_block(block) for block in content.if_room],
        "sections": [
            {"title": section.title, "blocks": [_block(block) for block in section.blocks]}
            for section in content.sections
        ],
    }


def _shortened(text: str, longest: int) -> str:
    if len(text) <= longest:
        return text
    cut = text[: longest - 1]
    return f"{cut.rpartition(' ')[0] or cut}…"


def _warnings_in_front(warnings: Sequence[str]) -> list[str]:
    """As many as leave room for the findings. The last section has them all."""
    shown = [_shortened(text, MOST_WARNING_LETTERS_IN_FRONT) for text in warnings[:MOST_WARNINGS_IN_FRONT]]
    while sum(map(len, shown)) > MOST_WARNING_LETTERS_IN_FRONT:
        shown.pop()
    if more := len(warnings) - len(shown):
        shown.append(f"See {more} more caution{'s' * (more > 1)} under “Assumptions and limits”.")
    return shown


def _block(block: Block) -> dict[str, Any]:
    match block:
        case str():
            return {"kind": "paragraph", "text": block}
        case Finding():
            return {"kind": "finding", "text": block.text}
        case Point():
            return {"kind": "point", "lead": block.lead, "texts": list(block.texts), "small": block.small}
        case Chart():
            return {"kind": "charts", "charts": [drawing(block)]}
        case Row():
            return {"kind": "charts", "charts": [drawing(chart, 1 / len(block.charts)) for chart in block.charts]}
        case Code():
            return {"kind": "code", "introduction": block.introduction, "url": block.url, "lines": _code_lines(block)}
        case TextTable():
            return {
                "kind": "table",
                "caption": block.caption,
                "header": list(block.header),
                "rows": [list(row) for row in block.rows],
                "text_columns": block.text_columns,
                "marked": block.marked,
            }


def _code_lines(code: Code) -> list[str]:
    """A link breaks anywhere. A command breaks between its parts, as a shell allows."""
    if code.url:
        starts = range(0, len(code.url), LETTERS_IN_CODE_LINE)
        return [code.url[start : start + LETTERS_IN_CODE_LINE] for start in starts]
    lines = [code.parts[0]]
    for part in code.parts[1:]:
        if len(f"{lines[-1]} {part} \\") > LETTERS_IN_CODE_LINE:
            lines[-1] += " \\"
            lines.append(" ")
        lines[-1] += f" {part}"
    return lines
