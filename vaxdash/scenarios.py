"""What the scenarios of all analyses have in common."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from vaxdash.errors import plain_errors


class BaseScenario(BaseModel):
    """Validated and frozen. One model serves the page, the link, the file, the flags, the API and Python."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        with plain_errors():
            return self.model_validate(dict(self) | changes)


def is_switch(name: str, value: object) -> bool:
    """Whether a field is set by `--name` and `--no-name`. Scripts rely on `--rule-floor` taking true or false."""
    return isinstance(value, bool) and name != "rule_floor"
