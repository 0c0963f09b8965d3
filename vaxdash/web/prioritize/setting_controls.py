"""A control for any setting, from its declaration and the limits of its type."""

from functools import cache
from typing import Any

from dash.development.base_component import Component

from vaxdash.prioritization.declarations import Group
from vaxdash.prioritization.scenario import SETTINGS, Scenario
from vaxdash.web import controls

_SHOWN_UNITS = {"days": "days", "years": "years", "ratio": "×"}
_LARGEST_EXACT = 2**53
"""A browser rounds larger whole numbers."""


def names_in(group: Group) -> list[str]:
    return [name for name, about in SETTINGS.items() if about.group == group]


@cache
def _schemas() -> dict[str, dict[str, Any]]:
    fields = Scenario.model_json_schema()["properties"]
    return {name: field.get("anyOf", [field])[0] for name, field in fields.items()}


def _limit(schema: dict[str, Any], *names: str) -> float:
    return float(next(schema[name] for name in names if name in schema))


def control_for(name: str, usual: Any = None, options: dict[str, str] | None = None, **more: Any) -> Component:
    """A list of `options`, a tick box, a box for text or a box for a number. `usual` is shown until it is changed."""
    about, schema = SETTINGS[name], _schemas()[name]
    if options is not None:
        return (controls.checklist if schema.get("type") == "array" else controls.select)(
            name, about.label, usual, options, **more
        )
    if schema["type"] == "boolean":
        return controls.checkbox(name, about.label, bool(usual), **more)
    if schema["type"] == "string":
        return controls.text(name, about.label, usual, **more)
    low, high = _limit(schema, "minimum", "exclusiveMinimum"), _limit(schema, "maximum", "exclusiveMaximum")
    shown = {"scale": 100, "unit": "%"} if about.unit.startswith("share") else {"unit": _SHOWN_UNITS.get(about.unit)}
    return controls.number(name, about.label, usual, low, min(high, _LARGEST_EXACT), **shown | more)
