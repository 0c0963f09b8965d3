"""The type of a scenario's `risk_by_region`."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from vaxdash.links import from_text
from vaxdash.phrases import listing

_MOST_NAMED = 4


def _from_pairs(value: object) -> object:
    """Read `Nairobi=3,Mombasa=2`, or JSON. A name may hold commas, since a ratio ends at the first one."""
    if not isinstance(value, str) or value.lstrip().startswith("{"):
        return from_text(value)
    pair = r"\s*([^=]*[^=\s])\s*=([^,=]+)(?:,|$)"
    pairs = [(name, number.strip()) for name, number in re.findall(pair, value)]
    if re.sub(pair, "", value).strip() or len(dict(pairs)) < len(pairs):
        raise ValueError("write each region once, as in Nairobi=3,Mombasa=0.5, with a point for decimals.")
    return dict(pairs)


def _no_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number, not true or false.")
    return value


def ratios_in_words(ratios: Mapping[str, float]) -> str:
    """From the highest."""
    ordered = sorted(ratios, key=lambda region: -ratios[region])
    named = [f"{region} ×{ratios[region]:g}" for region in ordered]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED - 1 :] = [f"{len(named) - _MOST_NAMED + 1} more"]
    return f"your risks by region ({listing(named)})"


RatiosByRegion = Annotated[
    dict[Annotated[str, Field(max_length=200)], Annotated[float, Field(ge=0, le=10**6), BeforeValidator(_no_switch)]],
    Field(max_length=5000),
    BeforeValidator(_from_pairs),
]
