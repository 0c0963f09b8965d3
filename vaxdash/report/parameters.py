"""The workbook's parameters sheet: every setting and parameter behind a briefing, one value a row."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from vaxdash.arrays import Floats
from vaxdash.diseases.profile import QUANTITIES, SEXES, Profile
from vaxdash.parameters import load_parameters
from vaxdash.prioritization.declarations import Setting

COLUMNS = ["kind", "name", "entry", "value", "unit", "source", "status", "description"]

ParameterRow = tuple[Any, ...]

_UNITS = {
    "share": ("efficacy", "coverage", "coverage_by_age"),
    "share a year": ("discount_rate",),
    "people": ("people", "population"),
    "doses": ("doses_per_person",),
    "doses a week": ("weekly_doses",),
    "deaths a year": ("death_targets",),
    "weeks": ("block_weeks",),
    "months": ("lag_months",),
    "years": ("severe_from_age", "reference"),
    "ratio": ("undetected_ratio",),
    "dollars a dose": ("price", "administration_cost"),
    "dollars a QALY": ("willingness_to_pay",),
    "dollars": ("costs",),
    "draws": ("draws",),
}
"""Of the economic and impact scenarios. A prioritization setting declares its own."""
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names}


def parameter_sheet(
    scenario: BaseModel,
    usual: BaseModel,
    models: tuple[str, ...],
    overrides: Mapping[str, Any] | None = None,
    place: str = "",
) -> pd.DataFrame:
    """The scenario's settings, then the place's overrides, then the parameters of `models`.

    A parameter that the scenario or the place replaces is marked so in `kind`.
    """
    settings, defaults = scenario.model_dump(mode="json"), usual.model_dump(mode="json")
    chosen = {name for name, value in settings.items() if value != defaults[name]}
    parameters = {name: parameter for model in models for name, parameter in load_parameters(model).items()}
    overrides = overrides or {}
    rows: list[ParameterRow] = []
    for name, field in type(scenario).model_fields.items():
        source, status = ("This scenario", "chosen") if name in chosen else ("The default", "default")
        unit = next((about.unit for about in field.metadata if isinstance(about, Setting)), _UNIT_OF.get(name, ""))
        unit = unit.replace("money", settings.get("currency") or "dollars")
        rows += _rows("scenario", name, settings[name], unit, source, status, field.description)
    for name, value in overrides.items():
        kind = "override, replaced by the scenario" if name in chosen else "override"
        unit, description = parameters[name].unit, parameters[name].description
        rows += _rows(kind, name, value, unit, f"Stored with {place}: see the notes", "overridden", description)
    for name, each in parameters.items():
        replaced = ", replaced by the scenario" if name in chosen else ", replaced by an override" * (name in overrides)
        rows += _rows(f"parameter{replaced}", name, each.value, each.unit, each.source, each.status, each.description)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def profile_sheet(profile: Profile) -> pd.DataFrame:
    """A disease's values and the ends of their ranges, by the age at which each step starts."""
    rows: list[ParameterRow] = []
    for name, each in profile.quantities.items():
        for part, status in (("value", each.status), ("low", each.range_status), ("high", each.range_status)):
            by_sex = {sex: _steps(getattr(each, part)[:, index]) for index, sex in enumerate(SEXES)}
            steps = by_sex[SEXES[0]] if by_sex[SEXES[0]] == by_sex[SEXES[1]] else by_sex
            if status:
                rows += _rows(
                    "disease", name, {part: steps}, "", each.source, status, f"{QUANTITIES[name]}. {each.note}".strip()
                )
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def _steps(by_year: Floats) -> dict[str, float]:
    return {f"from {age}": float(by_year[age]) for age in np.flatnonzero(np.diff(by_year, prepend=-1))}


def _rows(kind: str, name: str, value: object, *about: str | None) -> list[ParameterRow]:
    entries = list(_entries(value, ())) or [((), None)]
    return [(kind, name, " / ".join(path), entry, *about) for path, entry in entries]


def _entries(value: object, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], object]]:
    """Each single value with the keys that lead to it. Items of a list are counted from 1."""
    if isinstance(value, Mapping):
        for key, entry in value.items():
            yield from _entries(entry, (*path, str(key)))
    elif isinstance(value, list | tuple):
        for position, entry in enumerate(value, start=1):
            yield from _entries(entry, (*path, str(position)))
    elif value is not None:
        yield path, value
