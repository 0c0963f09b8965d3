"""The supply: one slider, in whose place a table of deliveries can be opened."""

import math
from typing import Any

from vaxdash.phrases import count
from vaxdash.places.population import NO_GROUP
from vaxdash.prioritization.scenario import SETTINGS, SUPPLY_FIELDS
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.prioritization.supply import LATEST_DAY, MOST_DELIVERIES, MOST_PRODUCTS
from vaxdash.views.prioritization.campaign import DAYS_TO_PROTECTION
from vaxdash.views.prioritization.labels import level_label
from vaxdash.web import controls
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.widgets import Widget

ALREADY_VACCINATED = (
    "Count only this campaign's doses. A disease's usual risks already hold earlier seasons' immunity, and so do "
    "deaths fitted to a time when these people were protected."
)


class SupplyControl(Widget):
    """Shows one of its children, the controls for people, doses and a budget, or else the table of deliveries."""


def only_supply(name: str) -> dict[str, None]:
    """The changes that remove the other ways of giving the supply."""
    return dict.fromkeys(other for other in SUPPLY_FIELDS if other != name)


def supply_control(settings: ResolvedScenario) -> Any:
    everyone = max(math.ceil(settings.people_eligible), 1)
    step = 10 ** max(math.floor(math.log10(everyone / 300)), 0)
    others = list(only_supply("quota"))
    slider = controls.slider(
        "quota", SETTINGS["quota"].label, settings.quota, 0, everyone, step, open_ended=True, always=True, unless=others
    )
    return SupplyControl(
        children=[slider, control_for("doses"), control_for("budget", id="supply-budget")],
        eligible=count(everyone),
        usual={
            "quota": settings.quota,
            "doses_per_person": settings.doses_per_person,
            "interval_days": settings.scenario.interval_days,
        },
        daysToProtection=DAYS_TO_PROTECTION,
        limits={"deliveries": MOST_DELIVERIES, "products": MOST_PRODUCTS, "day": LATEST_DAY},
    )


def already_vaccinated(settings: ResolvedScenario, name: str) -> Any:
    table = settings.table
    who = {group: level_label("group", group) for group in table.levels("group") if group != NO_GROUP}
    who |= {band: f"Aged {band}" for band in reversed(table.levels("age"))}
    boxes = [
        controls.number(
            f"{name}.{key}",
            label,
            None,
            0,
            1,
            scale=100,
            unit="%",
            placeholder="none",
            id=f"already-vaccinated-{number}",
            hint=None if number else ALREADY_VACCINATED,
        )
        for number, (key, label) in enumerate(who.items())
    ]
    return controls.folded(SETTINGS[name].label, *boxes)


def admission_rates(settings: ResolvedScenario, name: str = "admission_rates", prefix: str = "admission-rates") -> Any:
    if not settings.table.basis.from_profile:
        return None
    hint = "Over the horizon, with no vaccine. Deaths at each age keep their ratio to admissions."
    boxes = [
        controls.number(
            f"{name}.{band}",
            f"Aged {band}",
            None,
            0,
            100_000,
            placeholder="as usual",
            id=f"{prefix}-{number}",
            hint=None if number else hint,
        )
        for number, band in enumerate(reversed(settings.table.levels("age")))
    ]
    return controls.folded(f"Your own {SETTINGS[name].label.lower()}", *boxes)
