"""What becomes of every dose, and the same supply made larger or smaller."""

import math
from typing import Any

import numpy as np
import pandas as pd

from vaxdash.prioritization.settings import ResolvedScenario

FATES = ("given", "wasted", "expired", "unused")


def dose_account(settings: ResolvedScenario) -> pd.DataFrame:
    """`delivery, day, product, last_day, doses, people`, and then whole doses by their fate, which add up to `doses`.

    A supply that is all in hand is one delivery. If it was given in people, its doses are those that they need.
    """
    campaign, schedule = settings.campaign, settings.schedule
    rows: list[tuple[object, ...]] = []
    if schedule is None:
        people = round(settings.people_vaccinated)
        given = people * settings.doses_per_person
        needed = math.ceil(given / (1 - campaign.wastage) - 1e-9)
        doses = needed if settings.scenario.doses is None else settings.scenario.doses
        rows.append((1, 0, "", None, doses, people, given, min(needed, doses) - given, 0, max(doses - needed, 0)))
    else:
        by_lot = np.diff(schedule.people_by_lot.cumsum().round(), prepend=0).astype(int).tolist()
        for number, (lot, people) in enumerate(zip(campaign.lots, by_lot, strict=True)):
            product = campaign.products[lot.product]
            given = people * product.doses_per_person
            opened = min(round(given / (1 - campaign.wastage)), lot.doses)
            left, expires = lot.doses - opened, bool(schedule.expired[number])
            fates = (given, opened - given, left * expires, left * (not expires))
            rows.append((number + 1, lot.day, product.name, lot.last_day, lot.doses, people, *fates))
    frame = pd.DataFrame(rows, columns=["delivery", "day", "product", "last_day", "doses", "people", *FATES])
    return frame.astype({"last_day": "Int64"})


def supply_times(settings: ResolvedScenario, multiple: float) -> dict[str, Any]:
    """The changes to a scenario that multiply its supply."""
    if settings.scenario.deliveries is None:
        return {"quota": min(int(settings.quota * multiple), 10**10), "doses": None, "budget": None}
    scaled = [
        lot.model_copy(update={"doses": min(int(lot.doses * multiple), 10**11)}) for lot in settings.scenario.deliveries
    ]
    return {"deliveries": tuple(scaled)}
