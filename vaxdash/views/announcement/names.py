"""The names in an announcement: of the place, the disease, groups and conditions. A user's own stay as typed."""

from vaxdash.diseases.profile import profiles
from vaxdash.places.countries import countries
from vaxdash.prioritization.settings import ResolvedScenario
from vaxdash.risk.table import RiskTable
from vaxdash.views.announcement.translator import N_, Translator
from vaxdash.views.prioritization.labels import disease_name
from vaxdash.views.prioritization.orders import group_words

KNOWN_NAMES = {
    N_("health workers"),
    N_("care-home residents"),
    N_("nursing home residents"),
    N_("assisted living residents"),
    N_("pregnant women"),
    N_("prisoners"),
    N_("education workers"),
    N_("homeless people"),
    N_("frontline workers"),
    N_("other essential workers"),
    N_("people in no special population"),
    N_("heart failure"),
    N_("hypertension"),
    N_("asthma"),
    N_("diabetes"),
    N_("heart disease"),
    N_("obesity"),
    N_("smoking"),
    N_("New pathogen"),
    N_("WHO"),
    N_("California"),
    N_("Democratic Republic of the Congo"),
}
"""Every catalogue also has the name of each disease's profile."""


def known_name(words: Translator, name: str) -> str:
    is_ours = name in KNOWN_NAMES or any(name == profile.name for profile in profiles().values())
    return words.gettext(name) if is_ours else name


def group_name(words: Translator, settings: ResolvedScenario, group: str) -> str:
    return known_name(words, group_words(settings, group))


def subject(words: Translator, table: RiskTable) -> str:
    """The place and the disease, side by side, so that no language needs an article or a preposition for them."""
    code, place = table.jurisdiction.id, table.place.name
    if place in KNOWN_NAMES:
        place = words.gettext(place)
    elif countries().get(code, {}).get("name") == place:
        place = words.country(code, place)
    return f"{place} · {known_name(words, disease_name(table))}"
