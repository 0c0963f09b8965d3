"""The page's controls. Most are named after a field of `ImpactScenario`."""

from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.errors import InputError
from vaxdash.impact import ImpactScenario, Surveillance
from vaxdash.impact.analysis import Data, holds_real_counts, variants
from vaxdash.impact.defaults import default
from vaxdash.impact.scenario import FREE_SETTINGS
from vaxdash.impact.variants import Variant
from vaxdash.phrases import day_text
from vaxdash.views.impact import wording
from vaxdash.web import controls
from vaxdash.web.impact import sources
from vaxdash.web.uploads import file_upload
from vaxdash.web.widgets import Widget

DEFAULTS = ImpactScenario()
UPLOAD = "impact-files"
MAX_PAGE_DRAWS = 2_000
"""One request may run every variant, so the page allows fewer draws than the command does."""


class FittedControl(Widget):
    """A `Control` that takes further properties from the latest `ControlFits`, such as options that follow the data."""


class ControlFits(Widget):
    """Part of the results: properties for each `FittedControl`, by name."""


class FilesInLink(Widget):
    """Puts the chosen files' fingerprint in the link, and warns if the page was opened with a link to other files."""


def _fitted(control: Component) -> Component:
    return FittedControl(**control.to_plotly_json()["props"])  # type: ignore[no-untyped-call]


def panel() -> list[Component]:
    choices = sources.choices()
    files_hint = (
        "Cases by week or day and age group, and any other tables, or one stored result. The server keeps none."
    )
    return [
        controls.select("data", "Data", next(iter(choices)), choices, always=True),
        controls.select(
            "model",
            "Model",
            DEFAULTS.model,
            {"primary": "Primary: compare ages", "alternative": "Alternative: count the protected"},
            hints=wording.MODEL_IDEAS,
            also={"variant": None},
        ),
        _fitted(controls.select("variant", "Analysis", DEFAULTS.variant, {"base": Variant.named("base").label})),
        controls.folded(
            "Your own files",
            file_upload(UPLOAD, "Tables or a stored result", files_hint, multiple=True, also_accept=[".json"]),
            _fitted(controls.text("name", "Name of the place", None)),
            html.Div(controls.change("Templates and help", {"view": "files"}), className="buttons"),
        ),
        _fitted(
            controls.checkbox(
                "with_counts",
                "Put the weekly counts in the briefing",
                False,
                hint="Small counts can identify people. A chart's own CSV always has those that it shows.",
            )
        ),
        controls.folded("Repairs to the method", *_repairs()),
        controls.folded(
            "Dates, ages and draws",
            html.P("These need the weekly counts: your own files, or the synthetic example.", className="hint"),
            *map(_fitted, _free_settings()),
        ),
        html.Div(controls.change("Reset", {}, keep=("view", "data", "files", "name")), className="buttons"),
    ]


def _repairs() -> list[Component]:
    hints = {
        "published": "As published. Treats every week and age group as erring together.",
        "draws": "Takes the middle 95% of each draw's total. Narrower, and for the primary model too narrow.",
        "bootstrap": "Resamples runs of weeks. Primary model only, and too narrow in our simulations.",
    }
    options = {str(name): label for name, label in wording.INTERVAL_LABELS.items()}
    return [
        controls.select("intervals", "Intervals", DEFAULTS.intervals, options, hints=hints),
        controls.checkbox(
            "clip",
            "Clip each week at zero averted",
            DEFAULTS.clip,
            hint="As published. It can only raise the estimate.",
        ),
        controls.checkbox(
            "lag_safe",
            "Lag-safe hospitalizations and deaths",
            DEFAULTS.lag_safe,
            hint="Counts them among averted cases only, so that late reports cannot pass for lives saved.",
        ),
    ]


def _free_settings() -> list[Component]:
    def text(name: str, if_empty: str, **settings: Any) -> Component:
        return controls.text(name, wording.SETTING_LABELS[name], None, hint=f"If empty, {if_empty}.", **settings)

    def number(name: str, low: int, high: int) -> Component:
        return controls.number(name, wording.SETTING_LABELS[name], getattr(DEFAULTS, name), low, high)

    return [
        text("start", "the week of the first dose", type="date"),
        text("end", "the last week", type="date"),
        text("calibration_start", f"{default('calibration_weeks')} weeks before the count", type="date"),
        text("reference", "the youngest, unvaccinated groups"),
        text("delta_start", day_text(default("delta_start")), type="date"),
        number("lag_months", 0, 12),
        number("severe_from_age", 0, 100),
        number("block_weeks", 1, 26),
        number("draws", 100, MAX_PAGE_DRAWS),
        number("seed", 0, 2**32 - 1),
    ]


def fit_controls(data: Data | None, scenario: ImpactScenario | None, own: bool) -> Component:
    """Offer the analyses that these data allow, and the free settings only where there are counts to apply them to."""
    counts = isinstance(data, Surveillance)
    fits: dict[str, dict[str, Any]] = {name: {"hidden": not counts} for name in FREE_SETTINGS}
    fits["name"] = {"hidden": not (counts and own)}
    fits["with_counts"] = {"hidden": not holds_real_counts(data)}
    if data is not None and scenario is not None:
        with suppress(InputError):
            names = dict.fromkeys([*variants(scenario, data), scenario.variant])
            fits["variant"] = {"options": [(name, Variant.named(name).label) for name in names]}
    return ControlFits(fits=fits)
