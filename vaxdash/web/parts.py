"""The pieces that results are shown with, so that all pages look alike."""

import base64
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from vaxdash.parameters import Parameter
from vaxdash.tables.write import spreadsheet_csv, workbook
from vaxdash.views.base import Chart, TextTable
from vaxdash.web.controls import folded
from vaxdash.web.widgets import Plot, Save, Table


def answer(sentence: str) -> Component:
    """The page's answer, which a screen reader announces when it changes."""
    return html.P(sentence, id="answer", className="answer", role="status")


def headline(identifier: str, label: str, value: str, *details: str) -> Component:
    """One large figure. `identifier` is the id of the element that holds the value alone."""
    return html.Div(
        [
            html.Div(label, className="headline-label"),
            html.Div(value, id=identifier, className="headline-value"),
            html.Div("\n".join(details), id=f"{identifier}-detail", className="headline-detail"),
        ],
        className="headline",
    )


def headlines(*figures: Component) -> Component:
    return html.Div(list(figures), className="headlines")


def notices(messages: Iterable[str], kind: str = "note") -> Component:
    """Things that the reader must know about these results. `kind` is `note`, `warning` or `error`."""
    role = "alert" if kind == "error" else None
    return html.Div([html.P(message, className=f"notice notice-{kind}", role=role) for message in messages])


def plot(chart: Chart, footnote: str = "") -> Component:
    """A chart with its title, caption and downloads. The PNG also carries `footnote`, which names the scenario."""
    return Plot(
        id=chart.id,
        title=chart.title,
        caption=chart.caption,
        footnote=footnote,
        figure=chart.figure,
        csv=spreadsheet_csv(chart.columns).decode(),
    )


def side_by_side(*children: Any) -> Component:
    """Two columns where there is room."""
    return html.Div(list(children), className="side-by-side")


def card(title: str, *children: Any) -> Component:
    return html.Section([html.H2(title), *children], className="card")


def bullets(items: Iterable[str], **settings: Any) -> Component:
    return html.Ul([html.Li(item) for item in items], **settings)


def before_you_quote(limits: Sequence[str], *more: Any, saves: Sequence[Component], unfolded: int = 1) -> Component:
    """The card that closes an analysis: its chief limits, the others folded away, and its results as files."""
    return card(
        "Before you quote this",
        *map(html.P, limits[:unfolded]),
        folded("What else is assumed and left out", bullets(limits[unfolded:])),
        *more,
        html.Div(list(saves), className="buttons"),
        html.P("This page's address holds every setting, so it can be sent as a link.", className="hint"),
    )


def save_csv(label: str, name: str, data: pd.DataFrame) -> Component:
    return save(label, f"vaxdash-{name}.csv", spreadsheet_csv(data).decode())


def save_workbook(label: str, name: str, sheets: Mapping[str, pd.DataFrame]) -> Component:
    content = base64.b64encode(workbook(sheets)).decode()
    return Save(label=label, fileName=f"vaxdash-{name}.xlsx", content=content, inBase64=True)


def table(
    identifier: str,
    caption: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    data: pd.DataFrame | None = None,
    text_columns: int = 1,
    marked: int | None = None,
) -> Component:
    """A table of text. A cell's second line is shown smaller, which suits an interval.

    The first `text_columns` are set left and the rest right. `data` adds a CSV button, and `marked` highlights a row.
    """
    return Table(
        id=identifier,
        caption=caption,
        header=list(header),
        rows=[list(row) for row in rows],
        textColumns=text_columns,
        marked=marked,
        csv=None if data is None else spreadsheet_csv(data).decode(),
    )


def text_table(content: TextTable) -> Component:
    return table(
        content.id, content.caption, content.header, content.rows, content.data, content.text_columns, content.marked
    )


def save(label: str, file_name: str, content: str) -> Component:
    return Save(label=label, fileName=file_name, content=content)


def parameter_table(identifier: str, caption: str, parameters: Iterable[Parameter]) -> Component:
    """Every parameter with its value, source and status."""
    rows = [(item.description, item.status, f"{_spell(item.value)}\n{item.unit}", item.source) for item in parameters]
    header = ["Parameter", "Status", "Value", "Source"]
    return table(identifier, caption, header, rows, pd.DataFrame(rows, columns=header), text_columns=4)


def _spell(value: object) -> str:
    if isinstance(value, Mapping):
        entries = (
            f"{_spell(key)} ({_spell(entry)})" if isinstance(entry, Mapping) else f"{_spell(key)}: {_spell(entry)}"
            for key, entry in value.items()
        )
        return "; ".join(entries)
    if isinstance(value, list | tuple):
        return ", ".join(_spell(item) for item in value)
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}"
    return value.replace("_", " ") if isinstance(value, str) else json.dumps(value, default=str)
