"""`compare` over a grid of scenarios, on every core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from vaxdash import api
from vaxdash.errors import InputError, explain, plain_errors
from vaxdash.intake.scenario_files import read_json
from vaxdash.links import to_text
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.plans.strategies import available_strategies, check_strategy
from vaxdash.prioritization.scenario import Scenario
from vaxdash.storage.models import table_for
from vaxdash.threads import use_one_thread

MAX_SCENARIOS = 10_000

_SCENARIOS_WORTH_A_PROCESS = 5
_NOT_IN_A_COMPARISON = (
    "version",
    "strategy",
    "price",
    "administration_cost",
    "rule_floor",
    "admission_cost",
    "willingness_to_pay",
    "currency",
    "hospital_beds",
)


class Steps(BaseModel):
    """Evenly spaced numbers, up to and including `to`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    start: float = Field(alias="from", strict=True)
    to: float = Field(strict=True)
    step: float = Field(gt=0, strict=True)

    def values(self) -> list[float]:
        """Counted in decimals, so that three steps of 0.1 give 0.3."""
        start, stop, step = (Decimal(repr(number)) for number in (self.start, self.to, self.step))
        if not 0 <= (steps := (stop - start) / step) < MAX_SCENARIOS:
            raise InputError(f"`to` must be at least `from`, and fewer than {MAX_SCENARIOS:,} steps from it.")
        return [float(start + index * step) for index in range(int(steps) + 1)]


class SweepFile(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    scenario: dict[str, Any] = {}
    vary: dict[str, Any] = Field(min_length=1)


@dataclass(frozen=True)
class Sweep:
    varied: tuple[str, ...]
    scenarios: tuple[Scenario, ...]


def read_sweep(path: Path | str) -> Sweep:
    """Every combination of the values in `vary`, the last changing fastest. All are validated before any is run."""
    with plain_errors():
        file = SweepFile.model_validate(read_json(path))
    axes = {name: _values(name, given) for name, given in file.vary.items()}
    if (count := prod(map(len, axes.values()))) > MAX_SCENARIOS:
        raise InputError(
            f"vary: this makes {count:,} scenarios, and the limit is {MAX_SCENARIOS:,}. Use fewer values, or split "
            "the file.",
            "vary",
        )
    with plain_errors():
        points = (dict(zip(axes, point, strict=True)) for point in product(*axes.values()))
        return Sweep(tuple(axes), tuple(Scenario.model_validate(file.scenario | point) for point in points))


def _values(name: str, given: object) -> Sequence[object]:
    try:
        if name in _NOT_IN_A_COMPARISON:
            raise InputError("this changes nothing in a comparison, which covers every strategy. Remove it.")
        if isinstance(given, dict):
            return Steps.model_validate(given).values()
        if not isinstance(given, list) or not given:
            raise InputError('give a list of values, or steps such as {"from": 0.5, "to": 0.9, "step": 0.1}.')
    except ValidationError as error:
        raise InputError(f"vary.{name[:80]}.{explain(error)[0]}", "vary") from None
    except InputError as error:
        raise InputError(f"vary.{name[:80]}: {error}", "vary") from None
    return given


def run_sweep(
    sweep: Sweep, workers: int | None = None, progress: Callable[[int, int], None] | None = None
) -> pd.DataFrame:
    """The varied fields, then the columns of `compare`. Each distinct warning is in `attrs["warnings"]`.

    Every scenario is checked against its place and disease before the first is run.
    """
    # Only a few jurisdictions stay in memory, so each one's scenarios are run together.
    order = sorted(range(len(sweep.scenarios)), key=lambda index: sweep.scenarios[index].jurisdiction)
    for index in order:
        with _naming(sweep.scenarios[index], sweep.varied):
            _check(sweep.scenarios[index])
    answers = _compare_each([sweep.scenarios[index] for index in order], workers or available_cores())
    frames: dict[int, pd.DataFrame] = {}
    warnings: dict[str, None] = {}
    for index in order:
        labels = _labels(sweep.scenarios[index], sweep.varied)
        with _naming(sweep.scenarios[index], sweep.varied):
            frame = next(answers)
        warnings |= dict.fromkeys(frame.attrs.pop("warnings"))
        frames[index] = frame.assign(**labels)[[*labels, *frame.columns]]
        if progress is not None:
            progress(len(frames), len(order))
    next(answers, None)  # Lets the processes end.
    table = pd.concat([frames[index] for index in sorted(frames)], ignore_index=True)
    table.attrs["warnings"] = list(warnings)
    return table


def _check(scenario: Scenario) -> None:
    """Raise what `compare` would for these settings, without scoring any plan."""
    planner = Planner(table_for(scenario), scenario, keep=True)
    table = planner.settings.table
    check_strategy(table, scenario)
    for strategy in available_strategies(table, scenario):
        if strategy in ("custom", "tiers"):  # These name factors and levels, which the place may lack.
            planner.plan(strategy)


@contextmanager
def _naming(scenario: Scenario, varied: Sequence[str]) -> Iterator[None]:
    """Say which of the scenarios an error is about."""
    try:
        yield
    except InputError as error:
        values = ", ".join(f"{name}={to_text(value)[:60]}" for name, value in _labels(scenario, varied).items())
        raise InputError(f"With {values}: {error}", error.field) from None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 61)


def _labels(scenario: Scenario, names: Sequence[str]) -> dict[str, Any]:
    """A list or a mapping is spelled as in a link."""
    values = scenario.model_dump(mode="json", include=set(names))
    return {name: to_text(values[name]) if isinstance(values[name], list | dict) else values[name] for name in names}


def _compare_each(scenarios: Sequence[Scenario], workers: int) -> Iterator[pd.DataFrame]:
    workers = min(workers, len(scenarios) // _SCENARIOS_WORTH_A_PROCESS)
    if workers <= 1:
        yield from map(api.compare, scenarios)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield from pool.map(api.compare, scenarios)
    except BrokenProcessPool:
        raise InputError("a worker was stopped, perhaps for want of memory. Try fewer with --workers.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer.
    use_one_thread()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would otherwise wait for it for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
