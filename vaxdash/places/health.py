"""Each cell's prevalence of conditions, and its life expectancy."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from vaxdash.age_weights import AgeWeights
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, ratio
from vaxdash.errors import InputError
from vaxdash.places.fit_parameters import FitParameters
from vaxdash.places.grid import AGE_AXIS, Strata
from vaxdash.places.groups import names_in, rows_of, spoken
from vaxdash.places.layout import PlaceLayout
from vaxdash.places.place import Note
from vaxdash.places.raking import MAX_FITTING_PASSES, TOLERANCE
from vaxdash.places.tidy import TidyTable

_YEARS = np.arange(121)
_ALMOST_ALL = 1 - 1e-9


def prevalences(tables: Sequence[TidyTable], layout: PlaceLayout) -> tuple[dict[str, Floats], list[Note]]:
    """Each condition's prevalence in the model's cells."""
    result, ageless, filled = {}, [], []
    for name in names_in(tables, "condition"):
        parts = rows_of(tables, "condition", name)
        strata = [Strata(layout.given, part.frame, part.source) for part in parts]
        means = [each.mean(part.frame["prevalence"]) for part, each in zip(parts, strata, strict=True)]
        if any((mean > 1).any() for mean in means):
            raise InputError(f"{parts[0].source}: a prevalence of {name} is above 1. Write 12% as 0.12.")
        pattern = strata[0].expand(means[0])
        known = np.isfinite(pattern)
        covered = layout.given_people * known.any(axis=(0, 2, 3), keepdims=True)
        by_age = ratio(
            (np.nan_to_num(pattern) * covered).sum(axis=(0, 2, 3), keepdims=True),
            (known * covered).sum(axis=(0, 2, 3), keepdims=True),
        )
        values = _scale_odds(np.where(known, pattern, by_age), covered, strata[1:], means[1:])
        pooled = ratio(layout.pool(values * layout.given_people), layout.people)
        empty = layout.pool(values) / layout.pool(np.ones_like(values))
        result[name] = np.clip(layout.mean(np.where(layout.people > 0, pooled, empty), layout.people), 0, 1)
        ageless += [name] * (not any(AGE_AXIS in stratum.axes for stratum in strata))
        filled += [name] * bool(covered[~known].any())
    notes = []
    if ageless:
        notes.append(
            Note("assumed", f"No ages were given for {spoken(ageless)}, so children have the same prevalence.")
        )
    if filled:
        notes.append(Note("assumed", f"Where {spoken(filled)} had no row, the prevalence is the mean for that age."))
    return result, notes


def _scale_odds(values: Floats, people: Floats, strata: Sequence[Strata], targets: Sequence[Floats]) -> Floats:
    """Multiply the odds within each stratum until its mean prevalence is the target."""

    def odds(shares: Floats) -> Floats:
        capped = np.minimum(shares, _ALMOST_ALL)
        return ratio(capped, 1 - capped)

    for _ in range(MAX_FITTING_PASSES):
        before = values
        for each, target in zip(strata, targets, strict=True):
            current = ratio(each.total(values * people), each.total(people))
            scaled = odds(values) * each.expand(np.nan_to_num(ratio(odds(target), odds(current), 1.0), nan=1.0))
            values = scaled / (1 + scaled)
        if np.abs(values - before).max() < TOLERANCE:
            break
    return values


def life_expectancy(
    table: TidyTable | None, layout: PlaceLayout, parameters: FitParameters, age_weights: AgeWeights
) -> Floats:
    """Years of life left in each working cell: the mean over its band's years."""
    bands = layout.working.ages

    def by_band(points: Mapping[int, float]) -> Floats:
        ages = sorted(points)
        return age_weights.by_band(dict(enumerate(np.interp(_YEARS, ages, [points[age] for age in ages]))), bands)

    if table is None:
        female, male = by_band(parameters.life_expectancy_female), by_band(parameters.life_expectancy_male)
        by_sex = [{"female": female, "male": male}.get(sex, (female + male) / 2) for sex in layout.working.sexes]
        return np.broadcast_to(np.column_stack(by_sex)[None, :, :, None], layout.working.shape)

    frame = table.frame
    if "age" not in frame or frame["age"].nunique() < 2 or not frame["life_expectancy"].between(0, 130).all():
        raise InputError(f"{table.source}: give the years of life left, from 0 to 130, for at least two ages.")
    strata = Strata(layout.working, frame.drop(columns="age"), table.source)
    rows = pd.DataFrame({"age": frame["age"].to_numpy(), "years": frame["life_expectancy"].to_numpy()})

    def curve(part: pd.DataFrame) -> Floats:
        means = part.groupby("age")["years"].mean()
        return by_band({age: years for label, years in means.items() for age in AgeBand.from_label(str(label)).years})

    result = np.broadcast_to(curve(rows)[None, :, None, None], (strata.shape[0], len(bands), *strata.shape[2:])).copy()
    codes = strata.codes[[0, 2, 3]].T
    for region, sex, race in np.unique(codes[(codes >= 0).all(axis=1)], axis=0):
        result[region, :, sex, race] = curve(rows[(codes == (region, sex, race)).all(axis=1)])
    return np.broadcast_to(result, layout.working.shape)
