"""What a briefing says, before it is set on paper."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from vaxdash.views.announcement.page import Announcement
from vaxdash.views.base import Chart, TextTable


class HeadlineFigure(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Point:
    """A word or two in the margin, and paragraphs beside them."""

    lead: str
    texts: Sequence[str]
    small: bool = False


@dataclass(frozen=True)
class Finding:
    """The title of the table or paragraph that follows."""

    text: str


@dataclass(frozen=True)
class Row:
    """Charts side by side."""

    charts: Sequence[Chart]


@dataclass(frozen=True)
class Code:
    """A link, or a command in the parts between which its lines may break."""

    introduction: str
    url: str | None = None
    parts: Sequence[str] = ()


Block = str | Point | Finding | Row | Code | Chart | TextTable


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Content:
    subject: str
    """At the head of every page."""
    summary: str
    """The scenario in a line, at the foot of every page."""
    question: str
    answer: str
    figures: Sequence[HeadlineFigure]
    basis: str
    """The small print under the figures."""
    warnings: Sequence[str]
    front: Sequence[Block]
    """The rest of the first page, with what matters most first."""
    if_room: Sequence[Block] = ()
    """The first of these that fits ends the first page."""
    sections: Sequence[Section]
    names: Sequence[str] = ()
    """The user's own words. One that is written right to left is kept whole, with its digits and brackets."""
    announcement: Announcement | None = None
    """A last page."""
    day: date = field(default_factory=date.today)


def points(*pairs: tuple[str, Sequence[str]], small: bool = False) -> list[Point]:
    """A point for each lead that has something to say."""
    return [Point(lead, said, small) for lead, texts in pairs if (said := [text for text in texts if text])]


def sentences(*texts: str) -> str:
    """Charts' titles and the like, as one paragraph."""
    return " ".join(text if text.endswith((".", "?")) else f"{text}." for text in texts if text)


def in_pairs(charts: Sequence[Chart]) -> list[Row]:
    return [Row(charts[start : start + 2]) for start in range(0, len(charts), 2)]
