"""The boxes in which a user types groups of their own."""

from dash.development.base_component import Component

from vaxdash.prioritization.scenario import SETTINGS
from vaxdash.prioritization.settings import ResolvedScenario, usual_first_groups
from vaxdash.risk.own_groups import MOST_OWN_GROUPS
from vaxdash.web.widgets import Widget

SHARE_IN_A_NEW_GROUP = 0.001


class OwnGroups(Widget):
    """Edits the link's `own_groups`, and keeps `first_groups` and `tiers` in step with their names."""


def own_groups_control(settings: ResolvedScenario, name: str) -> Component:
    return OwnGroups(
        label=SETTINGS[name].label,
        most=MOST_OWN_GROUPS,
        people=max(round(float(f"{SHARE_IN_A_NEW_GROUP * settings.table.place.people:.1g}")), 1),
        usualFirst=list(usual_first_groups(settings.table, "recommended")),
    )
