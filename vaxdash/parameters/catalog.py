"""Reading the parameter files."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Status = Literal["printed", "looked up", "derived", "inferred", "fitted", "assumed", "unverified"]


class Parameter(BaseModel):
    """One input of a model, with what an analyst needs to defend it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    description: str
    value: Any
    unit: str
    source: str
    status: Status


@cache
def load_parameters(model: str) -> Mapping[str, Parameter]:
    """The parameters in `<model>.toml`, by name."""
    tables = tomllib.loads((Path(__file__).parent / f"{model}.toml").read_text(encoding="utf-8"))
    return MappingProxyType({name: Parameter(name=name, **table) for name, table in tables.items()})
