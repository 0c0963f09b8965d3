"""The announcement of the plan on screen, to copy or to save as a PDF."""

from typing import Any

from babel import Locale

from vaxdash.languages import ENGLISH, LANGUAGES
from vaxdash.links import to_query
from vaxdash.prioritization.scenario import ALWAYS_IN_LINK
from vaxdash.views.announcement.page import announcement
from vaxdash.views.prioritization.labels import capital
from vaxdash.web import parts
from vaxdash.web.prioritize.display import Shown, toolbar
from vaxdash.web.prioritize.setting_controls import control_for
from vaxdash.web.widgets import Widget


class Copyable(Widget):
    """Text in a language, with buttons that copy it and that save the PDF of the scenario in `query`."""


def announce(shown: Shown) -> list[Any]:
    said = announcement(shown.result)
    names = {code: capital(Locale.parse(code).display_name or code) for code in LANGUAGES}
    unreviewed = (
        [] if said.language == ENGLISH else ["Model-translated, not yet reviewed. Have a fluent reader check it."]
    )
    return [
        parts.card(
            "The announcement, to read aloud or hand to the press",
            toolbar(control_for("language", ENGLISH, names)),
            parts.notices([*unreviewed, *said.warnings], "warning"),
            Copyable(
                text=said.text,
                language=said.language.replace("_", "-"),
                query=to_query(shown.asked, ALWAYS_IN_LINK),
            ),
        )
    ]
