"""What is declared of a setting beside its type. Controls, summaries, parameter tables and cache keys follow it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any, Literal

from pydantic import Field

Group = Literal[
    "main", "supply", "aim", "pace", "vaccine", "disease", "epidemic", "transmission", "prices", "plan", "regions"
]
Owner = Literal["place", "disease", "both", "neither"]


class Work(Flag):
    """The kinds of work that are kept between requests, and that a changed setting can make stale."""

    NOTHING = 0
    GAINS = auto()
    """What a dose does for each risk group, and each strategy's queue."""
    OUTBREAK = auto()
    """How the epidemic starts."""
    SEARCH = auto()
    """An order that is searched for, such as the recommended list. It is kept for each number of people."""
    RISKS = GAINS | OUTBREAK | SEARCH
    DOSE = GAINS | SEARCH
    SPREAD = OUTBREAK | SEARCH


@dataclass(frozen=True)
class Setting:
    label: str
    group: Group
    """Where its control is."""
    invalidates: Work
    phrase: str | Callable[[Any], str] | None = None
    """How a summary names a value that is not the usual one: a format for the value, or a function of it.

    Without one, the summary words it from more than its own value, or it moves no figure.
    """
    unit: str = ""
    """In a table. `share` is shown as a percentage in a control, and `money` stands for the scenario's currency."""
    belongs_to: Owner = "neither"
    """What a value loses its meaning without."""

    def in_words(self, value: object) -> str:
        if self.phrase is None:
            return ""
        return self.phrase.format(value) if isinstance(self.phrase, str) else self.phrase(value)


def declared(default: Any, description: str, setting: Setting, **limits: Any) -> Any:
    """A scenario's field that carries its `Setting`. A default of `dict` stands for an empty one."""
    usual = {"default_factory": dict} if default is dict else {"default": default}
    field = Field(description=description, **usual, **limits)
    field.metadata.append(setting)
    return field
