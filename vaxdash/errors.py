"""The one error that users are meant to see."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError


class InputError(ValueError):
    """Something a user gave cannot be used. The message names the cause and the remedy.

    `field` names the scenario field or setting at fault, so that a page can put the message beside its control.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def explain(error: ValidationError) -> list[InputError]:
    """Put each of pydantic's complaints into a plain sentence that starts with the field's name."""
    problems = []
    for detail in error.errors():
        cause = detail.get("ctx", {}).get("error")
        field = str(detail["loc"][0]) if detail["loc"] else getattr(cause, "field", None)
        place = ".".join(str(part) for part in detail["loc"])[:80]
        if cause is not None and detail["type"] == "value_error":
            message = str(cause)
        elif detail["type"] == "extra_forbidden":
            message = "this is not a known setting. Check its spelling, or remove it."
        elif detail["type"] == "missing":
            message = "this is missing. Give it a value."
        else:
            rule = re.sub(r", (unable to parse|got a number).*", "", detail["msg"].replace("Input should", "it should"))
            message = f"{rule.replace('valid integer', 'whole number')}, not {repr(detail['input'])[:40]}."
        problems.append(InputError(f"{place}: {message}" if place else message, field))
    return problems


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn a failed pydantic validation into the `InputError` for its first problem."""
    try:
        yield
    except ValidationError as error:
        raise explain(error)[0] from None
