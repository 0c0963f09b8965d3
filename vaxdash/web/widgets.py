"""The Python side of the components in `assets/*.js`.

They draw native form elements and tables, which Dash's own components do not: those lack accessible names, and a table
made of `html.Td` takes longer to render than the model takes to run.
"""

from typing import Any, Literal

import orjson
from dash.development.base_component import Component

Stage = Literal["headlined", "answered", "filled"]
"""How far a page has come: the headline without its ranges, the whole first answer, or the open question too."""


class Widget(Component):
    """A component of the `window.vaxdash` namespace, named by its class."""

    _namespace = "vaxdash"

    def __init__(self, **properties: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = self.available_properties = list(properties)
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__()  # type: ignore[no-untyped-call]
        vars(self).update(properties)  # Dash's check of each against its own list takes a third of a page's time.


class Address(Widget):
    """Reports the address bar as `path` and `query`, and under each `Stage` once that is shown."""


class Answered(Widget):
    """Tells the controls which query the results belong to, and what was wrong with it."""


class Filled(Widget):
    """Holds the part of a view that is worked out after the answer is shown."""


class Control(Widget):
    """One labelled input, whose value lives in the address bar."""


class ShownWith(Widget):
    """Shows its children while the address has a value."""


class Change(Widget):
    """A link that changes values in the address bar without loading the page again."""


class PageLink(Widget):
    """A link in the top menu. It leads to that page as it was left, unless the place has changed since."""


class Plot(Widget):
    """A titled figure with PNG and CSV buttons."""


class Table(Widget):
    """Rows of text, with an optional CSV button."""


class Save(Widget):
    """A button that saves text as a file."""


def as_json(tree: Any) -> Any:
    """Components as plain lists and dictionaries, which Dash sends several times as fast."""

    def plain(value: Any) -> Any:
        return value.to_plotly_json() if hasattr(value, "to_plotly_json") else value.tolist()

    return orjson.loads(orjson.dumps(tree, plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS))
