"""Spreading special populations over the cells."""

from collections.abc import Iterable, Sequence

import numpy as np

from vaxdash import phrases
from vaxdash.age_weights import AgeWeights
from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.places.fit_parameters import FitParameters
from vaxdash.places.grid import AGE_AXIS, Strata, along
from vaxdash.places.layout import PlaceLayout
from vaxdash.places.place import Note
from vaxdash.places.population import NO_GROUP
from vaxdash.places.raking import CountBounds, rake
from vaxdash.places.tidy import Tables, TidyTable

LOSS_WORTH_REPORTING = 0.001


def names_in(tables: Iterable[TidyTable], column: str) -> tuple[str, ...]:
    """The groups or conditions that some tables name, in order of first appearance."""
    return tuple(dict.fromkeys(str(name) for table in tables for name in table.frame[column].dropna().unique()))


def rows_of(tables: Iterable[TidyTable], column: str, name: str) -> list[TidyTable]:
    """Each table's rows for one group or condition."""
    parts = [TidyTable(table.frame[table.frame[column] == name], table.source) for table in tables]
    return [part for part in parts if len(part.frame)]


def spoken(names: Sequence[str]) -> str:
    """Group or condition names as words in a sentence."""
    return phrases.listing([name.replace("_", " ") for name in names])


def group_names(tables: Tables) -> tuple[str, ...]:
    """The groups that have members, then `NO_GROUP`."""
    sizes: dict[str, float] = {}
    for table in tables.groups:
        for name, size in table.frame.groupby("group", sort=False)["people"].sum().items():
            sizes.setdefault(str(name), size)
    return (*(name for name, size in sizes.items() if size > 0 and name != NO_GROUP), NO_GROUP)


def spread_groups(
    tables: Tables, layout: PlaceLayout, parameters: FitParameters, age_weights: AgeWeights
) -> tuple[Floats, list[Note]]:
    """People by working cell and group, in the order of `group_names`.

    Each group is raked to its own tables. Where the groups together would exceed a cell, all are scaled down.
    """
    names = group_names(tables)[:-1]
    wanted = np.zeros((*layout.working.shape, len(names)))
    ageless = []
    for index, name in enumerate(names):
        parts = rows_of(tables.groups, "group", name)
        strata = [Strata(layout.working, part.frame, part.source) for part in parts]
        seed = layout.people * _affinity(tables.group_affinities, name, layout)
        if not any(AGE_AXIS in stratum.axes for stratum in strata):
            ageless.append(name)
            profile = parameters.group_age_profiles.get(name, parameters.working_age_profile)
            seed = seed * along(AGE_AXIS, age_weights.by_band(profile, layout.working.ages))
        wanted[..., index] = _spread(name, seed, parts, strata, float(layout.people.sum()))
    placed = wanted * np.minimum(ratio(layout.people, wanted.sum(axis=-1), 1.0), 1)[..., None]
    rest = np.maximum(layout.people - placed.sum(axis=-1), 0)

    notes = []
    if ageless:
        text = (
            f"No ages were given for {spoken(ageless)}. They follow US age patterns: working ages, or residents' ages."
        )
        notes.append(Note("assumed", text))
    lost = 1 - ratio(placed.sum(axis=(0, 1, 2, 3)), wanted.sum(axis=(0, 1, 2, 3)), 1.0)
    if losses := [
        f"{phrases.percent(x, 1)} of the group {name}"
        for name, x in zip(names, lost, strict=True)
        if x >= LOSS_WORTH_REPORTING
    ]:
        text = f"Groups were scaled down where they would outnumber the people, which loses {spoken(losses)}."
        notes.append(Note("warning" if lost.max() > 0.05 else "estimated", text))
    return np.concatenate([placed, rest[..., None]], axis=-1), notes


def _affinity(affinities: TidyTable | None, name: str, layout: PlaceLayout) -> Floats:
    for part in rows_of([affinities] if affinities else [], "group", name):
        strata = Strata(layout.working, part.frame, part.source)
        return strata.expand(np.nan_to_num(strata.mean(part.frame["relative_share"]), nan=1.0))
    return np.ones(1)


def _spread(name: str, seed: Floats, parts: Sequence[TidyTable], strata: Sequence[Strata], everyone: float) -> Floats:
    size = float(parts[0].frame["people"].sum())
    if size > everyone:
        raise InputError(
            f"{parts[0].source}: the group {name} has {size:,.0f} people, and the population only {everyone:,.0f}. "
            "Check that both are counts for the same place."
        )
    counts = [each.tally(part.frame["people"], each.total(seed)) for part, each in zip(parts, strata, strict=True)]
    shares = (
        rake(seed, [CountBounds(each, n, n) for each, n in zip(strata, counts, strict=True)])[0] if seed.any() else seed
    )
    if not shares.any():
        raise InputError(
            f"{parts[0].source}: the population has nobody of the ages and places given for the group {name}. "
            "Give the group's ages, and check that its tables agree with each other."
        )
    return shares * size
