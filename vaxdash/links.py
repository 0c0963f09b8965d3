"""Scenarios as links: `?v=1&quota=5000000&efficacy=0.95`, holding the values themselves.

A list is joined by commas, an entry of a mapping has a dotted name (`uptake_by_age.65-74=0.8`), and anything deeper is
JSON. Models that hold lists read them back with `from_text`.
"""

import json
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode

from pydantic import BaseModel, ValidationError

from vaxdash.errors import InputError, explain

LINK_VERSION = "1"

Query = Mapping[str, str]
Model = TypeVar("Model", bound=BaseModel)
Answer = TypeVar("Answer")


def parse_query(text: str) -> dict[str, str]:
    return dict(parse_qsl(text.removeprefix("?"), keep_blank_values=True))


def from_text(value: object) -> object:
    """A pydantic before-validator that reads a list or mapping from its form in a link or a flag."""
    if not isinstance(value, str):
        return value
    if not value.lstrip().startswith(("[", "{")):
        return [item.strip() for item in value.split(",") if item.strip()]
    try:
        return json.loads(value)
    except (ValueError, RecursionError):
        raise ValueError("this is cut short or is not JSON. Copy the whole link again, or remove this part.") from None


def to_query(model: BaseModel, always: Collection[str] = ()) -> str:
    """The query string for a model: the fields in `always`, and any that differ from their defaults."""
    changed = model.model_dump(mode="json", exclude_defaults=True)
    values = model.model_dump(mode="json", include=set(always)) | changed
    pairs = [("v", LINK_VERSION)]
    for name, value in values.items():
        if isinstance(value, dict):
            pairs += [(f"{name}.{key}", to_text(entry)) for key, entry in value.items()]
        elif value is not None:
            pairs.append((name, to_text(value)))
    return urlencode(pairs, safe=",")


def to_text(value: object) -> str:
    """One value as a link or a control holds it."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple) and all(isinstance(item, str | int | float) for item in value):
        items = [to_text(item) for item in value]
        if not any("," in item or item.startswith(("[", "{")) for item in items):
            return ",".join(items)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def read_query(
    model: type[Model], query: Query, run: Callable[[Model], Answer], ignore: Collection[str] = ("view",)
) -> tuple[Answer, dict[str, str]]:
    """Run the scenario in a link, with the default in place of each value that cannot be used.

    Returns the answer, and a message for each such field. `run` may refuse a field too, by raising an `InputError` that
    names it. Names in `ignore` belong to the page, not to the model.
    """
    problems: dict[str, str] = {}
    if query.get("v", LINK_VERSION) != LINK_VERSION:
        problems["v"] = "This link was made by another version of vaxdash, so check that its values were understood."
    values: dict[str, Any] = {}
    for key, text in query.items():
        name, dotted, entry = key.partition(".")
        if name == "v" or name in ignore:
            continue
        if not dotted:
            values[name] = text
        elif isinstance(values.setdefault(name, {}), dict):
            values[name][entry] = text
    while True:
        try:
            return run(model.model_validate(values)), problems
        except ValidationError as error:
            refusals = explain(error)
        except InputError as error:
            refusals = [error]
        at_fault = {refusal.field: str(refusal) for refusal in refusals if refusal.field in values}
        if not at_fault:
            raise refusals[0]
        for field, message in at_fault.items():
            problems[str(field)] = message
            del values[str(field)]
