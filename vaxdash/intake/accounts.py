"""Where every count went: a file's total, less each thing left out, is what is used."""

from dataclasses import dataclass, field
from typing import Literal

_ROUNDING = 0.5


@dataclass
class Account:
    of: Literal["people", "deaths"]
    total: float = 0
    """Every row of the columns that hold the counts. A suppressed count is at its least."""
    left_out: dict[str, float] = field(default_factory=dict)
    """By reason, in the order applied. What is added, such as a guess at a hidden count, is negative."""
    used: float = 0
    suppressed: float = 0
    """The most that suppressed counts can add to `used`."""

    def leave_out(self, reason: str, count: float) -> None:
        if abs(count) > 1e-6:
            self.left_out[reason] = self.left_out.get(reason, 0) + float(count)

    @property
    def unexplained(self) -> float:
        """Zero, since the total, each reason and what is used are all counted separately."""
        difference = self.total - sum(self.left_out.values()) - self.used
        return difference if abs(difference) > _ROUNDING + 1e-9 * self.total else 0
