"""Stored results: a data set's estimates without its counts, as versioned JSON that can be shared."""

import json
import zlib
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, ValidationError

from vaxdash.cached import cached_property
from vaxdash.errors import InputError, explain
from vaxdash.impact.defaults import INTERVALS, MODELS, ImpactModel
from vaxdash.impact.engine import run
from vaxdash.impact.results import Detail, Estimate, Label, StoredRecord
from vaxdash.impact.scenario import FREE_SETTINGS, REPAIRS, ImpactScenario
from vaxdash.impact.study import offered_variants
from vaxdash.impact.surveillance import Surveillance
from vaxdash.impact.variants import Variant
from vaxdash.resources import PRECOMPUTED
from vaxdash.version import __version__

FORMAT_VERSION = 1
SUFFIXES = (".json", ".json.gz")
MAX_BYTES = 20_000_000
_MAX_BYTES_READ = 64_000_000
"""Version 1.0 wrote larger files. Uploads never unpack to so much."""
SHIPPED = PRECOMPUTED / "impact" / "california.impact.json.gz"

_BYTES_OF_HEADING = 5_000
_BYTES_BESIDE_WEEKS = 60_000
_BYTES_A_GROUP_A_WEEK = 100

_PUBLISHED = ("published", True, False)
_EVERY_REPAIR = tuple(product(INTERVALS, (True, False), (False, True)))


def _repairs(scenario: ImpactScenario) -> tuple[Any, ...]:
    return tuple(getattr(scenario, name) for name in REPAIRS)


class StoredResult(StoredRecord):
    """Made by `store`, written by `to_json`, and opened by `read_data`."""

    format: Literal["vaxdash-impact"]
    version: Literal[1]
    made_with: Label
    name: Label
    estimates: Annotated[tuple[Estimate, ...], Field(min_length=1, max_length=500, repr=False)]

    @cached_property
    def _index(self) -> dict[tuple[Any, ...], Estimate]:
        return {
            (estimate.scenario.model, estimate.scenario.variant, _repairs(estimate.scenario)): estimate
            for estimate in self.estimates
        }

    def variants(self, model: ImpactModel) -> list[str]:
        return list(dict.fromkeys(variant for held, variant, _ in self._index if held == model))

    def find(self, scenario: ImpactScenario) -> Estimate:
        Variant.named(scenario.variant).check_model(scenario.model)
        for name in FREE_SETTINGS:
            allowed = (ImpactScenario.model_fields[name].default, getattr(self.estimates[0].scenario, name))
            if getattr(scenario, name) not in allowed:
                raise InputError(
                    f"{name}: changing this needs the weekly counts, and the result for {self.name} holds only "
                    "estimates. Give your own data, or try the synthetic example.",
                    name,
                )
        if not (variants := self.variants(scenario.model)):
            raise InputError(f"This result was stored without the {scenario.model} model. Choose the other.", "model")
        if scenario.variant not in variants:
            raise InputError(
                f"The result for {self.name} does not hold “{Variant.named(scenario.variant).label}”, which needs data "
                "with those ages and dates. Give such data, or choose another analysis.",
                "variant",
            )
        if (found := self._index.get((scenario.model, scenario.variant, _repairs(scenario)))) is None:
            raise InputError("This result does not hold that analysis with these repairs. Turn them off.", "variant")
        return found

    def to_json(self) -> str:
        return self.model_dump_json()


def store(data: Surveillance, scenario: ImpactScenario | None = None, *, every_repair: bool = False) -> StoredResult:
    """Run both models and every variant that the data allow, with the scenario's free settings.

    The main analyses are kept with every combination of repairs. The variants are kept as published, and as totals with
    the scenario's repairs or, given `every_repair`, with each combination. Where the whole would be
    too large to open again, the less central analyses keep only their totals.
    """
    scenario = scenario or ImpactScenario()
    run(data, scenario)  # The scenario's own fault is an error; other combinations are only left out.
    estimates = []
    for model in MODELS:
        main, variants = scenario.replace(model=model, variant="base"), []
        with suppress(InputError):
            variants = offered_variants(data, main)
        for variant in dict.fromkeys([*variants, *([scenario.variant] if model == scenario.model else [])]):
            wanted = _EVERY_REPAIR if every_repair or variant == "base" else (_PUBLISHED, _repairs(scenario))
            for repairs in dict.fromkeys(wanted):
                each = main.replace(variant=variant, **dict(zip(REPAIRS, repairs, strict=True)))
                detailed = variant == "base" or repairs == _PUBLISHED or each == scenario
                with suppress(InputError):
                    estimates.append(_without_counts(run(data, each), detailed))
    return StoredResult(
        format="vaxdash-impact",
        version=1,
        made_with=__version__,
        name=data.name,
        estimates=_fitted(estimates, scenario),
    )


def _fitted(estimates: list[Estimate], scenario: ImpactScenario) -> tuple[Estimate, ...]:
    """Weekly figures go to the scenario asked for, then to the published method's analyses, while there is room."""
    if sum(map(_most_bytes, estimates)) <= MAX_BYTES:
        return tuple(estimates)

    def rank(index: int) -> tuple[bool, bool, bool]:
        own = estimates[index].scenario
        return own != scenario, _repairs(own) != _PUBLISHED, own.variant != "base"

    kept = [estimate.model_copy(update={"detail": None}) for estimate in estimates]
    room = MAX_BYTES - _BYTES_OF_HEADING - sum(map(_bytes, kept))
    for index in sorted(range(len(estimates)), key=rank):
        room -= _bytes(estimates[index]) - _bytes(kept[index])
        if room < 0:
            break
        kept[index] = estimates[index]
    return tuple(kept)


def _bytes(estimate: Estimate) -> int:
    return len(estimate.model_dump_json().encode()) + len(",")


def _most_bytes(estimate: Estimate) -> int:
    """A generous bound, far quicker than writing the numbers out."""
    courses = estimate.detail.courses.values() if estimate.detail else ()
    return _BYTES_BESIDE_WEEKS + _BYTES_A_GROUP_A_WEEK * sum(course.coverage.size for course in courses)


def _without_counts(estimate: Estimate, detailed: bool) -> Estimate:
    """Where an unclipped no-vaccine count or bound is zero, minus the averted count is the observed one."""
    assert estimate.observed is not None
    for outcome, course in estimate.require_detail().courses.items():
        observed = estimate.observed.counts[outcome][:, -len(estimate.weeks) :, None]
        detailed &= not ((observed > 0) & np.isclose(course.averted, -observed)).any()
    return estimate.model_copy(update={"observed": None, "detail": estimate.detail if detailed else None})


def as_shared(estimate: Estimate) -> Estimate:
    """An estimate from which no week's count can be read: with its curves as rounded as a stored result's."""
    if estimate.observed is None:
        return estimate
    shared = _without_counts(estimate, detailed=True)
    if shared.detail is None:
        return shared
    return shared.model_copy(update={"detail": Detail.model_validate_json(shared.detail.model_dump_json())})


def read_stored(content: bytes, source: str) -> StoredResult:
    again = "Download it again, or give tables of counts instead."
    try:
        if packed := content.startswith(b"\x1f\x8b"):
            content = zlib.decompressobj(wbits=31).decompress(content, MAX_BYTES + 1)
        if len(content) > (MAX_BYTES if packed else _MAX_BYTES_READ):
            raise InputError(f"{source} is too large to be a stored result. {again}")
        document = json.loads(content)
    except InputError:
        raise
    except (ValueError, RecursionError, zlib.error):
        raise InputError(f"{source} is cut short or is not a stored result. {again}") from None
    if not isinstance(document, dict) or document.get("format") != "vaxdash-impact":
        raise InputError(f"{source} is not a stored impact result. {again}")
    if document.get("version") != FORMAT_VERSION:
        raise InputError(
            f"{source} is in version {str(document.get('version'))[:10]} of the format, and this vaxdash reads version "
            f"{FORMAT_VERSION}. Upgrade vaxdash."
        )
    try:
        result = StoredResult.model_validate(document)
    except ValidationError as error:
        raise InputError(f"{source} is damaged ({str(explain(error)[0]).rstrip('.')}). {again}") from None
    if any(estimate.observed is not None for estimate in result.estimates):
        raise InputError(f"{source} holds observed counts, which no stored result does. {again}")
    return result


@cache
def california() -> StoredResult:
    """The estimates that ship with vaxdash, computed from the data of Tan et al. (2022)."""
    return read_stored(SHIPPED.read_bytes(), SHIPPED.name)
