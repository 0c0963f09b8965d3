"""Timing and reporting, for the benchmarks to share."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")

Row = tuple[str, float, float | None]
"""What was measured, its value, and the most that it may be."""


def milliseconds(task: Callable[[Item], object], items: Iterable[Item]) -> list[float]:
    """The wall time of the task on each item."""
    times = []
    for item in items:
        started = time.perf_counter()
        task(item)
        times.append(1000 * (time.perf_counter() - started))
    return times


def report(rows: Iterable[Row]) -> int:
    """Print the rows. Returns the exit status: 1 if a target is missed."""
    missed = False
    print(f"{'':<66}{'measured':>10}{'target':>8}")
    for name, value, target in rows:
        over = bool(target is not None and value > target)
        missed |= over
        print(
            f"{name:<66}{value:>10,.{2 if value < 10 else 0}f}{'' if target is None else target:>8}{'  MISSED' * over}"
        )
    return int(missed)
