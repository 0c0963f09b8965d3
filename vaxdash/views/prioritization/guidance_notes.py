"""Where a disease's official guidance comes from, and how it was fitted to a place."""

from vaxdash.age_spans import AgeSpan
from vaxdash.ages import AgeBand
from vaxdash.diseases.guidance import Named
from vaxdash.phrases import listing
from vaxdash.prioritization.plans.guidance import CARE_HOME, PlacedGuidance
from vaxdash.views.prioritization.labels import level_label

_GROUPS = {CARE_HOME: "care-home residents", "weak_immunity": "people with weak immunity"}


def guidance_notes(official: PlacedGuidance) -> list[str]:
    guidance = official.guidance
    read = ", as read in reports and summaries" if guidance.second_hand else ""
    notes = [f"Source: {guidance.source} ({guidance.year}){read}. {guidance.assumed}".strip()]
    if official.left_out:
        names = listing([_named_words(named) for named in official.left_out])
        notes.append(f"The guidance also names {names}, whom this place's data cannot tell apart.")
    if any(named.group == "weak_immunity" for named in official.left_out):
        notes[-1] += " Add a group of your own called “Weak immunity” to count those."
    if official.moved:
        changes = listing([f"“{_ages(before)}” becomes “{_ages(after)}”" for before, after in official.moved])
        notes.append(f"To fit this place's age bands, {changes}.")
    return notes


def _ages(label: str) -> str:
    return "any age" if label == "0+" else AgeSpan.of_band(AgeBand.from_label(label)).words


def _named_words(named: Named) -> str:
    who = "people" if named.group is None else _GROUPS.get(named.group) or level_label("group", named.group).lower()
    ages = "" if named.ages == "0+" else f" aged {_ages(named.ages)}"
    return f"{who}{ages}{' with a health condition' if named.with_condition else ''}"
