"""How a page is put together: controls write the address bar, and one callback answers it."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.links import Query, parse_query
from vaxdash.prioritization.scheduling import OverBudgetError
from vaxdash.web import parts
from vaxdash.web.widgets import Answered, Change, Stage, as_json

logger = logging.getLogger(__name__)

FAILURE = "Something went wrong on the server. Reset the controls, and tell whoever runs this site if it happens again."


@dataclass(frozen=True)
class Results:
    children: Sequence[Any]
    problems: Mapping[str, str] = field(default_factory=dict)
    """A message for each field whose value was replaced by its default."""
    reached: Stage | None = None
    """Where the page has later stages to ask for: the one that these results complete."""
    summary: str = ""
    """The scenario in a line, for the files that the page saves."""


def analysis_layout(
    name: str, question: str, controls: Sequence[Any], *extras: Any, beside: Any = None, below: Any = None
) -> Component:
    """Controls beside the results, which `answer_live` fills. `beside` shares the heading's line."""
    waiting = html.P("Working it out…", className="answer waiting")
    return html.Div(
        [
            html.Div([html.H1(question), beside], className="heading"),
            html.Div(list(controls), className="controls", role="group", **aria(label="Scenario")),
            html.Div([html.Div(waiting, id=f"{name}-results", className="results"), below], className="results"),
            *extras,
        ],
        className="analysis",
    )


def answer_live(app: Dash, name: str, respond: Callable[..., Results], *inputs: Input) -> None:
    """Fill a page's results with `respond(query, *values of the other inputs)` whenever one of those changes."""

    def update(query: str, *values: Any) -> Any:
        results = safely(name, lambda: respond(parse_query(query), *values))
        answered = Answered(
            query=query, problems=dict(results.problems), reached=results.reached, summary=results.summary
        )
        return as_json([answered, *results.children])

    app.callback(Output(f"{name}-results", "children"), Input("address", "query"), *inputs)(update)


def safely(name: str, respond: Callable[[], Results]) -> Results:
    try:
        return respond()
    except (InputError, OverBudgetError) as error:
        return Results([parts.notices([str(error)], "error")])
    except Exception:
        logger.exception("The %s page failed", name)
        return Results([parts.notices([FAILURE], "error")])


def chosen_view(query: Query, questions: Mapping[str, str]) -> str:
    """The question that the link asks for, or else the first."""
    return query["view"] if query.get("view") in questions else next(iter(questions))


def question_bar(questions: Mapping[str, str], view: str) -> Component:
    """Links to a page's questions. Only the open one is computed and drawn, which keeps the page calm and quick."""
    first = next(iter(questions))
    links = [
        Change(label=label, values={"view": None if name == first else name}, current=name == view, look="question")
        for name, label in questions.items()
    ]
    return html.Nav(links, className="questions", **aria(label="Questions"))


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}
