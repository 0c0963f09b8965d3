"""The official list beside ours, as part of "Why this advice?"."""

from typing import Any

from dash import html

from vaxdash.views.prioritization.official_list import NO_GUIDANCE, OfficialList
from vaxdash.web import parts
from vaxdash.web.prioritize.display import Shown


def beside_guidance(shown: Shown) -> list[Any]:
    compared = OfficialList.of(shown.result.table, shown.asked)
    if compared is None:
        return [html.P(NO_GUIDANCE, className="hint")]
    return [
        html.H3(compared.finding),
        html.P(compared.difference, id="who-differs"),
        parts.text_table(compared.table()),
        html.P(" ".join(compared.not_counted)),
        html.P(" ".join(compared.notes), className="hint"),
        html.H3("How our list was chosen"),
    ]
