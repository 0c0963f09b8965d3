"""Controls. Each is named after the scenario field that it sets, and keeps its value in the address bar."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.links import to_text
from vaxdash.web.widgets import Change, Control, ShownWith

SWITCHED_ON = ("true", "1", "yes", "on", "t", "y")
"""The values in a link for which a checkbox is ticked."""


def _control(kind: str, name: str, label: str, default: object, **settings: Any) -> Component:
    """Settings that any control takes:

    `hint`: a line of explanation, or the value's source.
    `always`: keep the value in the link even at its default.
    `also`: other values to set whenever this one is.
    `reload`: build the page again on a change, keeping only the values named here.
    `drops`: fields that a change removes, each with the words that name it in a notice that offers Undo.
    """
    identifier = settings.pop("id", name.replace("_", "-").replace(".", "-"))
    initial = None if default is None else to_text(default)
    return Control(key=identifier, inputId=identifier, kind=kind, name=name, label=label, initial=initial, **settings)


def slider(name: str, label: str, default: float, low: float, high: float, step: float, **settings: Any) -> Component:
    """A slider with a number box. Limits are in the link's units.

    `unit` follows the box, and `scale=100` shows a share as a percentage. With `open_ended=True` the box takes values
    above the slider's end.
    """
    return _control("slider", name, label, default, low=low, high=high, step=step, **settings)


def number(name: str, label: str, default: float | None, low: float, high: float, **settings: Any) -> Component:
    """A number box. With no default it may be left empty, and shows its `placeholder`."""
    return _control("number", name, label, default, low=low, high=high, **settings)


def share(name: str, label: str, default: float, **settings: Any) -> Component:
    """A slider from 0 to 100% for a value from 0 to 1."""
    return slider(name, label, default, 0, 1, 0.01, scale=100, unit="%", **settings)


def select(name: str, label: str, default: object, options: Mapping[str, str], **settings: Any) -> Component:
    """One of `options`, which maps values to labels.

    `hints` maps values to a line shown when they are chosen, and `needs` to a field without which they are not offered.
    `instead` maps values to the changes that choosing them makes, in place of setting this field.
    """
    return _control("select", name, label, default, options=list(options.items()), **settings)


def search(name: str, label: str, default: str, options: Sequence[Sequence[object]], **settings: Any) -> Component:
    """One of many options, found by typing. Each is its value, its label, its kind, and a list of its other names."""
    return _control("search", name, label, default, options=options, **settings)


def checkbox(name: str, label: str, default: bool, **settings: Any) -> Component:
    """Switching it off also removes the values in `clears`, and those in `resets` that hold one of its choices."""
    return _control("checkbox", name, label, default, **settings)


def checklist(name: str, label: str, default: object, options: Mapping[str, str], **settings: Any) -> Component:
    """Any of `options`, as a list."""
    return _control("checklist", name, label, default, options=list(options.items()), **settings)


def text(name: str, label: str, default: str | None, **settings: Any) -> Component:
    """A box for free text. `type="date"` makes it a date picker, and it shows `only` values that match."""
    return _control("text", name, label, default, **settings)


def change(label: str, values: Mapping[str, object], keep: tuple[str, ...] | None = None, **settings: Any) -> Component:
    """A button-like link that sets `values` (None removes one). With `keep`, every other value is reset."""
    texts = {name: None if value is None else to_text(value) for name, value in values.items()}
    return Change(label=label, values=texts, keep=keep, **settings)


def shown_with(name: str | None, *children: Any) -> Component:
    """Controls that apply only while a switch is on."""
    return ShownWith(name=name, children=list(children))


def folded(title: str, *children: Any) -> Component:
    """Controls or text that stay out of sight until asked for."""
    return html.Details([html.Summary(title), html.Div(list(children), className="folded-body")], className="folded")
