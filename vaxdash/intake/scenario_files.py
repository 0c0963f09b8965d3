"""Reading scenario and tier files, which are versioned JSON."""

import json
from pathlib import Path
from typing import Any

from vaxdash.errors import InputError, plain_errors
from vaxdash.prioritization.plans.tiers import Tier, TierFile

MOST_BYTES = 2_000_000


def read_json(path: Path | str) -> dict[str, Any]:
    """A file's JSON object. UTF-8, -16 and -32 are recognised, with or without a byte-order mark."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path.name} is over {MOST_BYTES // 10**6} MB, which no settings file is. Check its name.")
    try:
        values = json.loads(content)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path.name} is not valid JSON at {place}: {error.msg}. Correct it there.") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path.name} cannot be read as JSON. Save it as UTF-8 text.") from None
    if not isinstance(values, dict):
        raise InputError(f'{path.name} must hold one JSON object, which starts like {{"version": 1, ...')
    if values.get("version", 1) != 1:
        remedy = "Correct it, or open the file with the newer vaxdash that wrote it."
        raise InputError(f'{path.name}: "version" should be the number 1. {remedy}', "version")
    return values


def read_tiers(path: Path | str) -> tuple[Tier, ...]:
    with plain_errors():
        return TierFile.model_validate(read_json(path)).tiers
