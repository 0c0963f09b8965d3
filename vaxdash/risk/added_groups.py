"""Groups that a place's data do not have: pregnant women, and those that a user types.

They are taken from the people of each cell who are in no group, and share those people's burden by their ratios. With a
share s of them at a ratio r, the group has r / (1 - s + s r) times the risk that they had. So every cell's burden, and
the risks of every other group, stay as they were.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vaxdash.age_spans import AgeSpan
from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio
from vaxdash.diseases.typed import MOST_RISK
from vaxdash.errors import InputError
from vaxdash.places.grid import AGE_AXIS, along
from vaxdash.places.place import Note, Place
from vaxdash.places.population import NO_GROUP
from vaxdash.places.pregnancy import PREGNANT, SOURCE, share_pregnant
from vaxdash.risk.by_band import shares_within
from vaxdash.risk.fitted import FittedRisks
from vaxdash.risk.groups import RiskGroups, risk_groups
from vaxdash.risk.own_groups import OwnGroup
from vaxdash.risk.profiled import ProfileRisks, share_out

if TYPE_CHECKING:
    from vaxdash.risk.table import RiskTable

FIELD = "own_groups"
_NO_CAP = 1e12


@dataclass(frozen=True, eq=False)
class _Added:
    name: str
    people: Floats
    """By cell: the group's members."""
    infection: float
    """The risk of infection, relative to that of the people who stay in no group."""
    death: float
    """The same ratio for death, per infection."""
    admission: float
    """The same ratio for admission, per infection."""
    note: Note


def with_added_groups(table: "RiskTable") -> "RiskTable":
    """The new groups come after the old ones. The table's jurisdiction stays as it was stored."""
    population = table.place.population
    ungrouped = population.people[..., population.groups.index(NO_GROUP)]
    added = _pregnant(table, ungrouped)
    for own in table.basis.own_groups:
        _check_name(own.name, [*population.groups, *(group.name for group in added)])
        added.append(_own(table, own, np.maximum(ungrouped - sum(group.people for group in added), 0)))
    if not added:
        return table
    groups = risk_groups(_place_with(table.place, added), table.named_conditions)
    parent = _parent_strata(table, groups)
    ratios = (
        np.array([1.0] * len(population.groups) + [getattr(group, event) for group in added])[groups.position("group")]
        for event in ("infection", "death", "admission")
    )
    inherited: Any = replace(table.risks, **_by_parent(table.risks, parent))
    share = _share_profile_risks if isinstance(inherited, ProfileRisks) else _share_fitted_risks
    risks: FittedRisks | ProfileRisks = share(inherited, groups, parent, *ratios)
    notes = (*groups.place.notes, *_capped_notes(risks, groups, table.basis.own_groups))
    return replace(
        table,
        place=replace(groups.place, notes=notes),
        positions=groups.positions,
        people=groups.people,
        risks=risks,
        life_expectancy=table.life_expectancy[parent],
        quality_adjusted_expectancy=table.quality_adjusted_expectancy[parent],
    )


def _pregnant(table: "RiskTable", ungrouped: Floats) -> list[_Added]:
    """Risks that are fitted to a place's own deaths have no such group, and a place that brought one keeps its own."""
    population, steps = table.place.population, share_pregnant(table.place, table.jurisdiction.year)
    known = {code_name(name) for name in (*population.groups, *(own.name for own in table.basis.own_groups))}
    if steps is None or not isinstance(table.risks, ProfileRisks) or PREGNANT in known:
        return []
    women = population.people.sum(axis=-1) * along(2, np.array(population.sexes) == "female")
    wanted = women * along(AGE_AXIS, table.jurisdiction.assumptions.by_band(steps, population.ages))
    people, profile = np.minimum(wanted, ungrouped), table.risks.profile
    if not people.any():
        return []
    death, admission = (profile.single(f"ratio_pregnant_{event}", 1) for event in ("death", "admission"))
    text = "The number of pregnant women follows the country's births by age. "
    if death == admission == 1:
        text += "Their risks are assumed to be those of other women."
    else:
        text += f"The ranges do not vary their relative risks: {admission:g} of admission and {death:g} of death."
    if people.sum() < 0.99 * wanted.sum():
        text += f" Only {people.sum() / wanted.sum():.0%} of them fit among the women who are in no other group."
    return [_Added(PREGNANT, people, 1, death, admission, Note("estimated", text))]


def code_name(name: str) -> str:
    """What a group is recognised by: "Weak immunity" is weak_immunity."""
    return "_".join(name.casefold().replace("-", " ").split())


def _check_name(name: str, taken: Sequence[str]) -> None:
    if code_name(name).removesuffix("s") in {code_name(other).removesuffix("s") for other in taken}:
        raise InputError(f"The name “{name}” is already in use for a group here. Give yours another.", FIELD)


def _own(table: "RiskTable", own: OwnGroup, ungrouped: Floats) -> _Added:
    span, weights = AgeSpan.of_band(AgeBand.from_label(own.ages)), table.jurisdiction.assumptions.age_weights
    available = ungrouped * along(AGE_AXIS, shares_within(table.place.population.ages, span, weights))
    if own.people > available.sum() * (1 + 1e-12):
        raise InputError(
            f"“{own.name}” has {own.people:,.0f} people, but only {math.floor(available.sum()):,} people aged "
            f"{own.ages} here are in no other group. Make it smaller, or widen its ages.",
            FIELD,
        )
    note = Note("assumed", f"The size and risks of {own.words} are as you gave them. The ranges do not vary them.")
    return _Added(own.name, available * own.people / available.sum(), own.infection, own.severity, own.severity, note)


def _place_with(place: Place, added: Sequence[_Added]) -> Place:
    population, old = place.population, len(place.population.groups)
    rest = population.groups.index(NO_GROUP)
    people = np.concatenate([population.people, np.stack([group.people for group in added], axis=-1)], axis=-1)
    left = people[..., rest] - people[..., old:].sum(axis=-1)
    people[..., rest] = np.where(left > 1e-12 * people[..., rest], left, 0)
    population = replace(
        population,
        groups=(*population.groups, *(group.name for group in added)),
        people=people,
        life_expectancy=population.life_expectancy[..., [*range(old), *[rest] * len(added)]],
    )
    sources = (*place.sources, *[SOURCE] * (added[0].note.status == "estimated"))
    return replace(
        place, population=population, notes=(*place.notes, *(group.note for group in added)), sources=sources
    )


def _parent_strata(before: RiskGroups, after: RiskGroups) -> Integers:
    """For each new stratum, the old one that its people were in."""
    population, (*cell, group) = before.place.population, after.positions
    number = np.zeros(population.people.shape, dtype=np.intp)
    number[tuple(before.positions)] = np.arange(before.positions.shape[1])
    return np.asarray(
        number[(*cell, np.where(group < len(population.groups), group, population.groups.index(NO_GROUP)))]
    )


def _by_parent(risks: FittedRisks | ProfileRisks, parent: Integers) -> dict[str, Any]:
    values = {field.name: getattr(risks, field.name) for field in fields(risks)}
    return {name: value.take(parent, axis=-1) for name, value in values.items() if isinstance(value, np.ndarray)}


def _share_profile_risks(
    risks: ProfileRisks, groups: RiskGroups, parent: Integers, infection: Floats, death: Floats, admission: Floats
) -> ProfileRisks:
    most = max(MOST_RISK, float(risks.attack_rate.max()))
    infected = share_out(risks.attack_rate, infection[None], groups.stratum_people[None], parent, most)[0]
    infections = groups.people * np.maximum(infected, 1e-12)

    def per_infection(means: Floats, ratios: Floats) -> Floats:
        by_condition_set = zip(means, infections, strict=True)
        return np.vstack(
            [share_out(mean, ratios[None], weights[None], parent, 1) for mean, weights in by_condition_set]
        )

    return replace(
        risks,
        attack_rate=infected,
        relative_exposure=risks.relative_exposure * ratio(infected, risks.attack_rate, otherwise=1.0),
        fatality=per_infection(risks.fatality, death),
        hospitalization=per_infection(risks.hospitalization, admission),
    )


def _share_fitted_risks(
    risks: FittedRisks, groups: RiskGroups, parent: Integers, infection: Floats, death: Floats, admission: Floats
) -> FittedRisks:
    """A fit gives deaths, and the other events follow from them. So the risks per infection carry the severity."""
    people, fatality = groups.stratum_people, risks.infection_fatality_rate
    exposure = share_out(np.ones(len(people)), infection[None], people[None], parent, _NO_CAP)[0]
    dying, admitted = (
        share_out(mean, ratios[None], (people * exposure)[None], parent, 1)[0]
        for mean, ratios in ((fatality, death), (fatality * risks.admissions_per_death, admission))
    )
    return replace(
        risks,
        hazard=risks.hazard * (exposure * dying / fatality),
        infection_fatality_rate=dying,
        admissions_per_death=admitted / dying,
    )


def _capped_notes(risks: FittedRisks | ProfileRisks, groups: RiskGroups, own_groups: Sequence[OwnGroup]) -> list[Note]:
    """Where a typed ratio would take a risk past its limit, the group has less than was asked for."""
    if isinstance(risks, ProfileRisks):
        infected, severe = risks.attack_rate >= MOST_RISK, np.maximum(risks.fatality, risks.hospitalization).max(axis=0)
    else:
        infected, severe = (
            np.zeros(1, dtype=bool),
            risks.infection_fatality_rate * np.maximum(risks.admissions_per_death, 1),
        )
    notes = []
    for own in own_groups:
        at_limit = (infected & (own.infection > 1)) | ((severe >= 1 - 1e-9) & (own.severity > 1))
        if (at_limit & groups.strata_in("group", (own.name,))).any():
            text = (
                f"At your ratios, some of “{own.name}” would have a risk of infection, admission or death near or over "
                "100%. It is capped, so the group has less than those ratios. Check them."
            )
            notes.append(Note("warning", text))
    return notes
